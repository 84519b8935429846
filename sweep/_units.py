"""The boundary with pint: text and quantities in, exact factors to SI out."""

import functools
import math
import numbers
import re
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from ._dimension import Dimension
from ._errors import SweepError

NUMBER = r"(?:\d+(?:_\d+)*\.?\d*|\.\d+)(?:[eE][+-]?\d+)?"
_QUANTITY = re.compile(rf"\s*([+-]?{NUMBER})\s*(.*?)\s*", re.DOTALL)
_EXPONENT = re.compile(
    r"(?:\^|\*\*)(?:-?\d{1,2}(?:\.\d+)?|\(-?\d{1,2}(?:/\d{1,2})?\))(?![\d^]|\*\*)"
)
_UNIT_WITHOUT_EXPONENTS = re.compile(r"(?:1\s*/|/)?(?:[^\W\d]|[°%·*/() ])+")


@dataclass(frozen=True)
class Unit:
    """A unit as it was typed, with its size in SI."""

    text: str
    factor: Fraction
    dimension: Dimension


@dataclass(frozen=True)
class Quantity:
    """A number with its decimals as typed, and its unit; a bare number has none."""

    magnitude: Fraction
    unit: Unit | None

    @property
    def si(self) -> Fraction:
        return self.magnitude * self.unit.factor if self.unit else self.magnitude


@functools.cache
def _registry() -> Any:
    import pint

    return pint.UnitRegistry()


@functools.lru_cache(maxsize=1024)
def parse_unit(text: str) -> Unit:
    """Read a unit such as `kN*m` or `N/mm^2`."""
    text = text.strip()
    if text in ("", "1"):
        return Unit("1", Fraction(1), Dimension())
    unknown = SweepError(f"`{text}` is not a known unit; write units like `mm`, `kN*m`, `N/mm^2`.")
    # pint evaluates arithmetic in a unit, so only names and small exponents may reach it.
    bare = _EXPONENT.sub("", text)
    if len(text) > 100 or "**" in bare or not _UNIT_WITHOUT_EXPONENTS.fullmatch(bare):
        raise unknown
    text = "1" + text if text.startswith("/") else text
    try:
        unit = _registry().parse_units(text)
        zero, factor = (_registry().Quantity(x, unit).to_base_units().magnitude for x in (0.0, 1.0))
        powers = {
            base.strip("[]"): Fraction(power).limit_denominator(1000)
            for base, power in unit.dimensionality.items()
        }
    except Exception:  # pint raises many kinds, assertion and tokenizer errors among them
        raise unknown from None
    if zero != 0:
        raise SweepError(
            f"`{text}` does not start at zero; write `K`, or `delta_degC` for a change."
        )
    if not 0 < factor < math.inf:
        raise unknown
    # pint's factors carry the rounding of a chain of products; 15 digits restore 0.0254.
    return Unit(text, Fraction(f"{factor:.15g}"), Dimension.of(**powers))


def is_pint(value: object) -> bool:
    """Whether this is a pint quantity, of any registry."""
    return type(value).__module__.startswith("pint") and hasattr(value, "magnitude")


def unit_of(quantity: Any) -> Unit:
    """The unit of a pint quantity, under its short name where that means the same."""
    full = parse_unit(format(quantity.units, "C"))
    try:
        short = parse_unit(format(quantity.units, "~C"))
    except SweepError:
        return full
    return short if (short.factor, short.dimension) == (full.factor, full.dimension) else full


def parse_quantity(value: object) -> Quantity:
    """Read one number, text such as `25 kN*m`, or a scalar pint quantity."""
    if isinstance(value, Quantity):
        return value
    if is_pint(value):
        return Quantity(parse_quantity(getattr(value, "magnitude")).magnitude, unit_of(value))  # noqa: B009
    if isinstance(value, str):
        match = _QUANTITY.fullmatch(value)
        if not match:
            raise SweepError(f'{value!r} is not a number with a unit; write it like "25 mm".')
        return Quantity(_decimal(match[1]), parse_unit(match[2]) if match[2] else None)
    if getattr(value, "shape", None) == ():
        value = getattr(value, "item")()  # noqa: B009
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        raise SweepError(f'{value!r} is not a number; give a number or text like "25 mm".')
    return Quantity(_decimal(value), None)


def _decimal(value: Any) -> Fraction:
    """The shortest decimal that rounds to the same float: 0.1 is one tenth."""
    try:
        number = float(value)
    except OverflowError:
        number = math.inf
    if not abs(number) < 1e200:
        raise SweepError(f"{number} is not finite or is too large; give an ordinary number.")
    return Fraction(repr(number))
