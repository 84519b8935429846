"""Chosen designs as a Dataset: their parameters, their outputs and what governs them."""

import math
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from ._errors import SweepError
from ._keepers import ranks, row_numbers
from ._label import Output, coordinates, label_attrs, text_array
from ._loop import Integers
from ._problem import Problem
from ._question import Points, Question
from ._values import Floats

if TYPE_CHECKING:
    import xarray as xr


class Designs(NamedTuple):
    """Places on the grid, and the SI values there; refining moves the values off the grid."""

    places: Integers
    points: Points

    def typed(self, problem: Problem, name: str) -> Floats:
        """A swept parameter in the unit that it was given in."""
        parameter = problem.grid._parameters[name]
        values, positions = parameter.values, self.places[:, parameter.axis]
        moved = self.points[name] / float(values.unit.factor if values.unit else 1)
        return np.where(self.points[name] == values.si[positions], values.typed[positions], moved)

    def in_cases(self, question: Question, cases: Integers) -> "Designs":
        places = self.places.copy()
        for axis, positions in question.case_places(cases).items():
            places[:, axis] = positions
        return Designs(places, question.in_cases(self.points, cases))

    def words(self, problem: Problem, index: int, axes: Iterable[int]) -> str:
        """One design's values along these axes, as in `width = 120 mm, material = S355`."""
        parts = []
        for position in axes:
            axis = problem.grid._axes[position]
            if axis.labels is not None:
                label = " ".join(axis.labels[self.places[index, position]].split())
                parts.append(f"{axis.name} = {label}")
            else:
                value, unit = self.typed(problem, axis.name)[index], problem.attrs(axis.name)
                parts.append(f"{axis.name} = {value:.7g} {unit['units']}".removesuffix(" 1"))
        return ", ".join(parts)


def refuse_reserved_names(problem: Problem, *names: str) -> None:
    for name in names:
        if name in problem.values or name in problem.grid.dims:
            raise SweepError(f"the result has its own `{name}`; rename that parameter or output.")


def most_utilised(question: Question, used: Floats) -> Any:
    """The text of the constraint that each design uses most, or "" if there is none."""
    texts = text_array(constraint.text for constraint in question.constraints)
    return texts[np.nan_to_num(used, nan=1.0).argmax(axis=0)] if len(texts) else ""


def describe(
    question: Question, designs: Designs, outputs: Mapping[str, Output], ranked: int | None
) -> tuple["xr.Dataset", list[str]]:
    """The designs along the `per` axes and any `design` axis of length `ranked`; their cautions."""
    import xarray as xr

    problem, grid, per = question.problem, question.grid, question.per
    dims, shape = [grid.dims[axis] for axis in per], [grid.shape[axis] for axis in per]
    slots, coords = row_numbers(designs.places, grid.shape, per), coordinates(problem, [*per, None])
    if ranked is not None:
        dims, shape, slots = [*dims, "design"], [*shape, ranked], slots * ranked + ranks(slots)
        coords["design"] = ("design", np.arange(ranked), label_attrs("design"))

    def spread(values: Any, attrs: dict[str, str], absent: Any = np.nan) -> tuple[Any, ...]:
        full = np.full(math.prod(shape), absent, dtype=object if absent == "" else type(absent))
        full[slots] = values
        return dims, full.reshape(shape), attrs

    designs, values, used, applies = _evaluate(question, designs, outputs)
    variables: dict[str, Any] = {}
    for position, axis in enumerate(grid._axes):
        if axis.labels is not None and position not in per:
            labels = text_array(axis.labels)[designs.places[:, position]]
            variables[axis.name] = spread(labels, label_attrs(axis.name), "")
    for name, parameter in grid._parameters.items():
        if parameter.axis is not None and parameter.axis not in per:
            variables[name] = spread(designs.typed(problem, name), problem.attrs(name))
    for (name, output), row in zip(outputs.items(), values, strict=True):
        variables[name] = spread(row, output.attrs)
    variables["feasible"] = spread(True, label_attrs("feasible"), False)
    governing = most_utilised(question, used)
    variables["governing"] = spread(governing, label_attrs("governing constraint"), "")
    where = "the chosen design" if len(slots) == 1 else "some of the chosen designs"
    cautions = zip(problem.cautions, applies, strict=True)
    notices = [f"In {where}, {message}" for (_, message), row in cautions if (row > 0).any()]
    return xr.Dataset(variables, coords), notices


def _evaluate(
    question: Question, designs: Designs, outputs: Mapping[str, Output]
) -> tuple[Designs, Floats, Floats, Floats]:
    """The designs in their governing cases, with outputs, utilisations and cautions."""
    problem, count, limits = question.problem, len(designs.places), len(question.constraints)
    roots = [output.node for output in outputs.values()]
    cautions = [condition for condition, _ in problem.cautions]
    if not question.for_all:
        results = problem.evaluate(
            [*roots, *question.utilisations, *cautions], designs.points, count
        )
        values, used, applies = np.split(results, np.cumsum([len(roots), limits]))
        return designs, values, used, applies
    worst, cases = question.worst(
        [*question.utilisations, *question.keys, *cautions], designs.points, count
    )
    designs = designs.in_cases(question, question.governing_cases(worst, cases))
    values = problem.evaluate(roots, designs.points, count)
    for text, own in zip(question.objectives, cases[limits:], strict=False):
        if text in outputs:
            row, points = list(outputs).index(text), question.in_cases(designs.points, own)
            values[row] = problem.evaluate(roots, points, count)[row]
    return designs, values, worst[:limits], worst[limits + len(question.keys) :]
