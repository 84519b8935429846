"""`count`, `minimize` and `maximize`."""

import math
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any

from ._designs import describe, refuse_reserved_names
from ._errors import SweepError
from ._exhaustive import count_all, least_of_all
from ._graph import node
from ._grid import Grid
from ._kernel import as_names
from ._label import labelled
from ._loop import Loop
from ._model import Model
from ._problem import Problem

if TYPE_CHECKING:
    import xarray as xr


def count(model: Model, grid: Grid, subject_to: str | Iterable[str] = ()) -> int:
    """The number of designs that are possible and meet every constraint."""
    problem = Problem(model, grid)
    loop = Loop([problem.feasible(problem.constraints(subject_to))], problem.columns, "count")
    return count_all(loop) * (grid.size // math.prod(loop.shape))


def minimize(model: Model, grid: Grid, objective: str, **options: Any) -> "xr.Dataset":
    """The feasible design with the least objective; of equal ones, the first in grid order.

    objective: a name or a formula.
    subject_to: constraints, such as `"twist <= 1 deg"`.
    per: axes that get an optimum for each of their values.
    outputs, units: as for `run`.

    The Dataset holds the winner's parameters and outputs, `feasible`, and `governing`: the
    constraint closest to its limit. Where nothing is feasible, the numbers are NaN.
    """
    return optimize(Problem(model, grid), objective, False, **options)


def maximize(model: Model, grid: Grid, objective: str, **options: Any) -> "xr.Dataset":
    """The feasible design with the greatest objective; see `minimize`."""
    return optimize(Problem(model, grid), objective, True, **options)


def optimize(
    problem: Problem,
    objective: str,
    largest: bool,
    *,
    subject_to: str | Iterable[str] = (),
    per: str | Iterable[str] = (),
    method: str = "auto",
    outputs: str | Iterable[str] | None = None,
    units: Mapping[str, str] | None = None,
) -> "xr.Dataset":
    if method not in ("auto", "exhaustive"):
        raise SweepError(f'the method {method!r} is unknown; use "auto" or "exhaustive".')
    refuse_reserved_names(problem, "feasible", "governing")
    goal = problem.complete(objective)
    constraints = problem.constraints(subject_to)
    axes = problem.grid._positions(as_names(per), "per")
    wanted = labelled(problem, problem.outputs(outputs) | {objective: goal}, units)
    key = node("negative", goal.node) if largest else goal.node
    loop = Loop([key, problem.feasible(constraints)], problem.columns, "least", per=axes)
    best = describe(problem, least_of_all(loop)[1], axes, wanted, constraints)
    return best.assign_attrs(evaluated=problem.grid.size)
