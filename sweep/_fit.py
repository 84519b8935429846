"""Fits a model and a grid to each other, before the model is traced."""

import dataclasses
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from ._dimension import PURE
from ._errors import SweepError, nearest
from ._grid import Grid, Table, name_key
from ._kernel import Kernel
from ._model import Model, Part
from ._rates import refuse_cyclic_speed
from ._units import parse_unit

if TYPE_CHECKING:
    from ._problem import Problem


class Caution:
    """A part that only warns: always, or where the first of two values exceeds the second."""

    _provides = ()

    def __init__(self, message: str, exceeds: tuple[str, ...] = ()) -> None:
        self.name, self.message, self.inputs = "caution", message, exceeds
        self.defaults: dict[str, Any] = {}
        self.units: dict[str, str] = {}
        self.long_names: dict[str, str] = {}

    def _trace(self, problem: "Problem") -> dict[str, Any]:
        sizes = [problem.values[name] for name in self.inputs]
        if not sizes:
            problem.caution(1, self.message)
        elif sizes[0].dimension in (None, sizes[1].dimension):
            problem.caution(sizes[0] > sizes[1] * (1 + 1e-12), self.message)
        return {}


def fitted(model: Model, grid: Grid) -> tuple[Model, Grid]:
    """The model with its lists sized and its tables' own parts, and the grid that then holds."""
    tables = {key: given for key, given in grid._given.items() if isinstance(given, Table)}
    grid = grid._spelt_as(model.inputs)
    names = {*grid._parameters, *model._providers}
    parts = [part._fitted(names) if hasattr(part, "_fitted") else part for part in model._parts]
    provided = {name for part in parts for name in part._provides}
    grid = grid._giving_way_to(provided)
    for key, table in tables.items():
        others = {name for name, p in grid._parameters.items() if p.axis != grid.dims.index(key)}
        parts += table._completing(key, parts, provided | others)
    if parts != model._parts:
        model = Model(*parts)
    grid = grid._spelt_as(model.inputs)
    cautions = [c for key, t in tables.items() if not t._yields for c in _checked(key, model, grid)]
    for part in model._parts:
        for name in set(part.inputs) - set(part.units) if isinstance(part, Kernel) else ():
            if name in grid._parameters and (unit := grid._parameters[name].values.unit):
                refuse_cyclic_speed(name, unit.rate)
    grid = _with_pure_numbers(grid, tables)
    return Model(model, *cautions) if cautions else model, grid


def _checked(key: str, model: Model, grid: Grid) -> list[Part]:
    """Refuse, or warn of, a user's column that does not reach the input it seems meant for."""
    table = grid._given[key]
    assert isinstance(table, Table)
    units = {k: parse_unit(v) for part in model._parts for k, v in part.units.items()}
    used = {name for part in model._parts for name in part.inputs}
    lacking = [name for name in model.inputs if name not in grid._parameters]
    defaults = {k: v for part in model._parts for k, v in part.defaults.items() if k in lacking}
    for name, cause in table._texts.items():
        if meant := nearest(name, lacking, cutoff=0.9):
            raise SweepError(
                f"`{key}`: the column `{name}` cannot give `{meant}`, because {cause}; "
                "give a number in every row."
            )
    cautions: list[Part] = [Caution(notice) for notice in table._notices]
    for name, parameter in grid._parameters.items():
        if parameter.axis != grid.dims.index(key):
            continue
        unit, declared = parameter.values.unit, units.get(name)
        if name in used:
            bare = unit is None and (table._needs_units or grid._needs_units)
            if bare and parameter.values.si.any() and declared and declared.text != "1":
                raise SweepError(
                    f"`{key}`: the column `{name}` has no unit; put it in the header, "
                    f"like `{name} [{declared.text}]`."
                )
            continue
        alike = [
            n for n in defaults if n in units and (unit or units[n]).dimension == units[n].dimension
        ]
        contained = (n for n in alike if _words(n) <= _words(name) or _words(name) <= _words(n))
        if meant := nearest(name, defaults, cutoff=0.8) or next(contained, None):
            raise SweepError(
                f"`{key}`: no kernel uses the column `{name}`, so `{meant}` would take its "
                f"default; did you mean `{meant}`? If not, give `{meant} = {defaults[meant]}`."
            )
        if alike and unit and unit.dimension != PURE:
            message = f"no kernel uses the column `{name}` of `{key}`, and `{alike[0]}` takes its"
            cautions.append(Caution(f"{message} default, {defaults[alike[0]]}."))
    return cautions


def _words(name: str) -> set[str]:
    return {name_key(word) for word in name.split("_")}


def _with_pure_numbers(grid: Grid, tables: Mapping[str, Table]) -> Grid:
    """A file's column without a unit is a pure number, so formulas cannot take it for SI."""
    strict = {grid.dims.index(key) for key, table in tables.items() if table._needs_units}
    parameters = dict(grid._parameters)
    for name, given in parameters.items():
        if given.axis in strict and given.values.unit is None and given.values.si.any():
            values = dataclasses.replace(given.values, unit=parse_unit("1"))
            parameters[name] = dataclasses.replace(given, values=values)
    return grid._with(parameters)
