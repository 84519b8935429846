"""Chosen designs as a Dataset: their parameters, their outputs and what governs them."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from ._constraint import Constraint
from ._errors import SweepError
from ._label import Output, coordinates, label_attrs, text_array
from ._loop import Integers
from ._notices import announce
from ._problem import Problem

if TYPE_CHECKING:
    import xarray as xr


def refuse_reserved_names(problem: Problem, *names: str) -> None:
    for name in names:
        if name in problem.values or name in problem.grid.dims:
            raise SweepError(f"the result has its own `{name}`; rename that parameter or output.")


def describe(
    problem: Problem,
    places: Integers,
    per: tuple[int, ...],
    outputs: Mapping[str, Output],
    constraints: Sequence[Constraint],
) -> "xr.Dataset":
    """The designs at these places, one for each value of the `per` axes; -1 stands for none."""
    import xarray as xr

    grid, found = problem.grid, places[..., 0] >= 0
    dims = tuple(grid.dims[axis] for axis in per)
    indices = {axis: places[found][:, axis] for axis in range(len(grid.dims))}

    def spread(values: Any, attrs: dict[str, str], absent: Any = np.nan) -> tuple[Any, ...]:
        full = np.full(found.shape, absent, dtype=object if absent == "" else np.float64)
        full[found] = values
        return dims, full, attrs

    variables: dict[str, Any] = {}
    for position, axis in enumerate(grid._axes):
        if axis.labels is not None and position not in per:
            labels = text_array(axis.labels)[indices[position]]
            variables[axis.name] = spread(labels, label_attrs(axis.name), "")
    for name, parameter in grid._parameters.items():
        if parameter.axis is not None and parameter.axis not in per:
            typed = parameter.values.typed[indices[parameter.axis]]
            variables[name] = spread(typed, problem.attrs(name))
    roots = [output.node for output in outputs.values()]
    roots += [constraint.utilisation for constraint in constraints]
    roots += [condition for condition, _ in problem.cautions]
    results = problem.evaluate(roots, problem.points(indices), int(found.sum()))
    values, used, applies = np.split(results, np.cumsum([len(outputs), len(constraints)]))
    for (name, output), row in zip(outputs.items(), values, strict=True):
        variables[name] = spread(row, output.attrs)
    texts = text_array(constraint.text for constraint in constraints)
    governing = texts[np.nan_to_num(used, nan=1.0).argmax(axis=0)] if constraints else ""
    variables["feasible"] = (dims, found, label_attrs("feasible"))
    variables["governing"] = spread(governing, label_attrs("governing constraint"), "")
    cautions = zip(problem.cautions, applies, strict=True)
    notices = [f"In the chosen design, {message}" for (_, message), row in cautions if row.any()]
    return announce(xr.Dataset(variables, coordinates(problem, [*per, None])), notices)
