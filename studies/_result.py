"""A study's answer, as a Dataset and as rows."""

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from sweep import SweepError
from sweep._notices import notices_of
from sweep._units import parse_unit
from sweep._values import values_in

if TYPE_CHECKING:
    import xarray as xr

    from ._study import Study

MAX_ROWS = 1_000_000


class Column(NamedTuple):
    """One variable over all the rows."""

    name: str
    values: Any
    unit: str
    long_name: str
    given: bool
    """Whether it is a parameter or a table's label, and not an output."""
    constant: bool


@dataclass(frozen=True)
class Result:
    """`dataset` holds the optima, the front, or every design."""

    study: "Study"
    dataset: "xr.Dataset"

    @property
    def evaluated(self) -> int:
        return int(self.dataset.attrs.get("evaluated", self.study.designs))

    @property
    def notices(self) -> list[str]:
        """What to look at before trusting the answer."""
        return notices_of(self.dataset)

    @property
    def feasible(self) -> bool:
        """False if there is a goal and no design meets it."""
        return self.study.goal is None or bool(self.dataset["feasible"].any())

    @property
    def row_dims(self) -> tuple[str, ...]:
        """The dimensions whose combinations are the rows."""
        dims = self.dataset["feasible"].dims if self.study.goal else self.study.grid.dims
        return tuple(map(str, dims))

    @property
    def row_count(self) -> int:
        return math.prod(self.dataset.sizes[dim] for dim in self.row_dims)

    def columns(self, **ranges: slice) -> list[Column]:
        """The rows, or those within these ranges of positions: the parameters, then the outputs."""
        dims = self.row_dims
        other = [n for n, v in self.dataset.variables.items() if not set(v.dims) <= set(dims)]
        data = self.dataset.drop_vars(other).isel(ranges)
        sizes = {dim: data.sizes[dim] for dim in dims}
        if math.prod(sizes.values()) > MAX_ROWS:
            raise SweepError(
                f"{self.row_count:,} rows are more than the limit of {MAX_ROWS:,}; write them "
                "to a file with `--out`, add a [goal], or use coarser ranges."
            )
        data = data.compute() if any(v.chunks for v in data.variables.values()) else data
        grids = [study.grid for study in (self.study, *self.study.alternatives.values())]
        given = [*dims, *(name for grid in grids for name in (*grid.dims, *grid._parameters))]
        names = [
            n for n in dict.fromkeys([*given, *map(str, data.variables)]) if n in data.variables
        ]
        return [
            Column(
                name,
                data.variables[name].set_dims(sizes).values.ravel(),
                data[name].attrs.get("units", "1"),
                data[name].attrs.get("long_name", name),
                given=name in given,
                constant=name in data.coords and not data[name].dims,
            )
            for name in names
        ]

    def to_dict(self, *, rows: bool = True) -> dict[str, Any]:
        """What `sweep run --json` prints: all in SI, with None for NaN."""
        columns = {column.name: _plain(column) for column in self.columns()} if rows else {}
        table = zip(*columns.values(), strict=True)
        answer = {
            "designs": self.study.designs,
            "evaluated": self.evaluated,
            "rows": [dict(zip(columns, row, strict=True)) for row in table],
        }
        return answer | ({"notices": self.notices} if self.notices else {})


def in_si(column: Column) -> Any:
    """The column's values; a parameter's are exactly those that were computed with."""
    if column.values.dtype.kind != "f" or not column.given:
        return column.values
    values, finite = column.values.copy(), np.isfinite(column.values)
    if finite.any():
        distinct, positions = np.unique(values[finite], return_inverse=True)
        values[finite] = values_in(distinct, parse_unit(column.unit)).si[positions]
    return values


def _plain(column: Column) -> list[Any]:
    """JSON has neither NaN nor infinity."""
    values = in_si(column).tolist()
    return [None if isinstance(v, float) and not math.isfinite(v) else v for v in values]
