"""The grid of designs: every combination of its axes."""

import copy
import math
from collections import Counter
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from ._errors import SweepError, listing, suggest
from ._html import html_table
from ._values import Span, Values, read_values

if TYPE_CHECKING:
    from ._model import Part

_MOST_LISTED = 12


class Table:
    """One labelled axis whose columns vary together, such as materials or load cases.

    `Table(["steel", "aluminium"], density=[7850, 2700], youngs_modulus=["210 GPa", "70 GPa"])`
    is two designs, where the same two lists given to `Grid` would be four.
    """

    def __init__(self, labels: Iterable[str], /, **columns: object) -> None:
        if isinstance(labels, str):
            raise SweepError(f"a table's labels are a list; write [{labels!r}].")
        self._yields = False  # a built-in table's columns give way to values of the same name
        # What a table that was read from a file or a DataFrame adds:
        self._any_case = False  # a column answers to its name in any letter case
        self._needs_units = False  # a bare number is never SI
        self._texts: dict[str, str] = {}  # the columns left out, and why they are not numbers
        self._notices: list[str] = []
        self.labels = tuple(str(label) for label in labels)
        if not self.labels:
            raise SweepError("the table has no rows; give at least one.")
        repeated = [label for label, times in Counter(self.labels).items() if times > 1]
        if repeated:
            raise SweepError(f"duplicate label {listing(repeated)}; give each row its own.")
        self._columns = {name: _read(name, given) for name, given in columns.items()}
        for name, values in self._columns.items():
            if values.si.shape != (len(self.labels),):
                raise SweepError(
                    f"the column `{name}` has {values.si.size} values for {len(self.labels)} "
                    "labels; give a list with one value for each row."
                )

    def _completing(self, key: str, parts: "list[Part]", others: Collection[str]) -> "list[Part]":
        """The parts that it adds to a model; `others` are the names given or computed elsewhere."""
        return []

    def __len__(self) -> int:
        return len(self.labels)

    def __repr__(self) -> str:
        return f"Table({len(self)} rows of {', '.join(self._columns)})"


@dataclass(frozen=True)
class Axis:
    """One dimension of the grid. A table's axis has labels; any other is its own parameter."""

    name: str
    length: int
    labels: tuple[str, ...] | None = None
    span: Span | None = None


@dataclass(frozen=True)
class Parameter:
    """A named input, with the position of the axis that it varies along, if any."""

    name: str
    values: Values
    axis: int | None


class Grid:
    """Every combination of the given values; the last axis varies fastest in grid order.

    A list, a 1-D array, a `span` or a `Table` is an axis, and anything else is a constant.
    The grid holds only its axes, so it may have any number of designs.
    """

    def __init__(self, /, **parameters: object) -> None:
        self._given = parameters
        self._axes: list[Axis] = []
        self._parameters: dict[str, Parameter] = {}
        self._needs_units = False  # study files set this: there, a bare number is never SI
        tables = [given for given in parameters.values() if isinstance(given, Table)]
        self._firm = {*parameters, *(name for t in tables if not t._yields for name in t._columns)}
        # A file's `Width` is `width` too.
        loose = {name_key(name) for t in tables if t._any_case for name in t._columns}
        self._firm |= {name for t in tables for name in t._columns if name_key(name) in loose}
        for name, given in parameters.items():
            if isinstance(given, Table):
                for column, values in given._columns.items():
                    if given._yields and column in self._firm:
                        continue
                    if column in parameters or column in self._parameters:
                        raise SweepError(
                            f"`{column}` is a column of the table `{name}` and is also given "
                            "elsewhere; keep one of the two."
                        )
                    self._parameters[column] = Parameter(column, values, len(self._axes))
                self._axes.append(Axis(name, len(given), labels=given.labels))
                continue
            values = _read(name, given)
            axis = len(self._axes) if values.si.ndim else None
            self._parameters[name] = Parameter(name, values, axis)
            if axis is not None:
                span = given if isinstance(given, Span) else None
                self._axes.append(Axis(name, values.si.size, span=span))

    @property
    def dims(self) -> tuple[str, ...]:
        """The names of the axes, in order."""
        return tuple(axis.name for axis in self._axes)

    @property
    def shape(self) -> tuple[int, ...]:
        """The length of each axis."""
        return tuple(axis.length for axis in self._axes)

    @property
    def size(self) -> int:
        """The number of designs."""
        return math.prod(self.shape)

    def _giving_way_to(self, computed: Collection[str]) -> "Grid":
        """The grid without those columns of built-in tables that a model computes."""
        tables = (given for given in self._given.values() if isinstance(given, Table))
        dropped = {name for t in tables if t._yields for name in t._columns if name in computed}
        dropped -= self._firm
        return self._with({k: v for k, v in self._parameters.items() if k not in dropped})

    def _with(self, parameters: dict[str, Parameter]) -> "Grid":
        grid = copy.copy(self)
        grid._parameters = parameters
        return grid

    def _spelling(self, name: str) -> str:
        """The column of a user's file that this name stands for, or else the name itself."""
        if name in self._parameters or name in self.dims:
            return name
        loose = {
            axis
            for axis, key in enumerate(self.dims)
            if getattr(self._given[key], "_any_case", False)
        }
        columns = (p.name for p in self._parameters.values() if p.axis in loose)
        matches = [column for column in columns if name_key(column) == name_key(name)]
        # `d` and `D` are different symbols to an engineer.
        return matches[0] if len(matches) == 1 and len(name) > 1 else name

    def _spelt_as(self, inputs: Collection[str]) -> "Grid":
        """The grid with the columns of users' files named as a model's inputs are."""
        spellings = {self._spelling(name): name for name in inputs}
        names = {k: k if k in inputs else spellings.get(k, k) for k in self._parameters}
        return self._with(
            {names[k]: replace(v, name=names[k]) for k, v in self._parameters.items()}
        )

    def _positions(self, names: Iterable[str], argument: str) -> tuple[int, ...]:
        """The positions of the axes that `argument` names, in grid order."""
        names = list(names)
        for name in names:
            if name in self.dims:
                continue
            if name not in self._parameters:
                mend = suggest(name, self.dims)
            elif (axis := self._parameters[name].axis) is None:
                mend = "give it a list of values, or leave it out."
            else:
                mend = f"name its table, `{self.dims[axis]}`."
            raise SweepError(f"{argument}: `{name}` is not an axis of the grid; {mend}")
        return tuple(sorted({self.dims.index(name) for name in names}))

    def __repr__(self) -> str:
        axes = ", ".join(f"{axis.name}: {axis.length}" for axis in self._axes)
        return f"Grid({axes}; {self.size:,} designs)" if axes else "Grid(1 design)"

    def _repr_html_(self) -> str:
        return html_table(f"Grid of {self.size:,} designs", self._summary())

    def _summary(self) -> list[tuple[str, str, str]]:
        """The name, values and unit of each parameter; of a long table, only its labels."""
        rows = [(axis.name, _listed(axis.labels), "") for axis in self._axes if axis.labels]
        for name, parameter in self._parameters.items():
            values = parameter.values
            if name in self._given or values.si.size <= _MOST_LISTED:
                span = None if parameter.axis is None else self._axes[parameter.axis].span
                unit = values.unit.text if values.unit and values.unit.text != "1" else ""
                rows.append((name, _numbers(values, span), unit))
        return rows


def _numbers(values: Values, span: Span | None) -> str:
    typed = values.typed.ravel()
    if len(typed) <= (2 if span else _MOST_LISTED):
        return ", ".join(f"{value:.10g}" for value in typed)
    step = f" in steps of {typed[1] - typed[0]:.7g}" if span and span.scale == "linear" else ""
    return f"{typed.min():.7g} to {typed.max():.7g}{step} ({len(typed):,} values)"


def _listed(labels: tuple[str, ...]) -> str:
    if len(labels) <= _MOST_LISTED:
        return ", ".join(labels)
    return f"{', '.join(labels[:3])}, ..., {labels[-1]} ({len(labels):,} rows)"


def name_key(name: str) -> str:
    """What is left of a name without its letter case and underscores."""
    return name.casefold().replace("_", "")


def _read(name: str, given: object) -> Values:
    if not name.isidentifier():
        raise SweepError(f"`{name}` is not a usable name; use letters, digits and underscores.")
    if isinstance(given, Mapping):
        raise SweepError(f"`{name}`: {given!r} is not a value; use `sweep.span` for a range.")
    try:
        return read_values(given)
    except SweepError as error:
        raise SweepError(f"`{name}`: {error}") from None
