"""`run`: every design of a grid, as a Dataset."""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from ._errors import SweepError
from ._grid import Grid
from ._label import Output, coordinates, labelled
from ._lazy import lazy_arrays
from ._loop import Loop
from ._model import Model
from ._notices import announce, cautions_over_grid
from ._problem import Problem
from ._schedule import map_chunks
from ._values import Floats

if TYPE_CHECKING:
    import xarray as xr

_CHEAP_DESIGNS = 2**18


def run(
    model: Model,
    grid: Grid,
    outputs: str | Iterable[str] | None = None,
    *,
    lazy: bool = True,
    units: Mapping[str, str] | None = None,
) -> "xr.Dataset":
    """Evaluate every design. Each output has only the dimensions that it depends on.

    outputs: names or formulas; by default, every output whose inputs are given.
    lazy: return dask arrays, which compute only the chunks that are used. With False, compute
        straight into memory, which is faster than `.compute()` because nothing is copied.
    units: other units than SI for some outputs, as in `{"twist": "deg"}`.
    """
    return run_problem(Problem(model, grid), outputs, lazy=lazy, units=units)


def run_problem(
    problem: Problem,
    outputs: str | Iterable[str] | None,
    *,
    lazy: bool,
    units: Mapping[str, str] | None = None,
) -> "xr.Dataset":
    import xarray as xr

    wanted = labelled(problem, problem.outputs(outputs), units)
    loops = plan_loops(problem, wanted, separately=lazy)
    if not lazy:
        _refuse_past_memory(loops)
    variables: dict[str, Any] = dict.fromkeys(wanted)
    for names, loop in loops.items():
        dims = tuple(problem.grid.dims[axis] for axis in loop.free)
        for name, array in zip(names, lazy_arrays(loop) if lazy else _fill(loop), strict=True):
            variables[name] = (dims, array, wanted[name].attrs)
    coords = coordinates(problem, [*range(len(problem.grid.dims)), None])
    return announce(xr.Dataset(variables, coords), cautions_over_grid(problem))


def plan_loops(
    problem: Problem, outputs: Mapping[str, Output], separately: bool = False
) -> dict[tuple[str, ...], Loop]:
    """One fused loop for each set of dimensions, with the names of its outputs.

    `separately` gives large outputs a loop each, so that using one does not compute the rest;
    those that share an opaque call still share a loop.
    """
    shape = problem.grid.shape
    tape = problem.columns.tape([output.node for output in outputs.values()])
    opaque: list[bool] = []
    for step in tape.steps:
        opaque.append(step.op == "call" or any(opaque[arg] for arg in step.args))
    groups: dict[object, list[str]] = defaultdict(list)
    for name, root in zip(outputs, tape.roots, strict=True):
        mask = tape.steps[root].mask
        designs = math.prod(n for axis, n in enumerate(shape) if mask >> axis & 1)
        if separately and designs > _CHEAP_DESIGNS and not opaque[root]:
            groups[name].append(name)
        else:
            groups[mask].append(name)
    return {
        tuple(names): Loop([outputs[name].node for name in names], problem.columns, "store")
        for names in groups.values()
    }


def _refuse_past_memory(loops: Mapping[tuple[str, ...], Loop]) -> None:
    import psutil

    needed = sum(8 * len(names) * math.prod(loop.shape) for names, loop in loops.items())
    if needed > 2**27 and needed > (free := psutil.virtual_memory().available):
        raise SweepError(
            f"the result needs {needed / 1e9:,.1f} GB and {free / 1e9:,.1f} GB of memory is free; "
            "ask for fewer outputs or designs, keep it lazy, or write it to a Zarr store."
        )


def _fill(loop: Loop) -> list[Floats]:
    arrays = [np.empty([loop.shape[axis] for axis in loop.free]) for _ in loop.tape.roots]
    for _ in map_chunks(lambda box: loop.store(box, arrays), loop, local=True):
        pass
    return arrays
