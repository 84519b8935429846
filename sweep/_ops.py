"""The table of operations: how each is computed, what it costs and what it does to units."""

from collections.abc import Callable
from dataclasses import dataclass
from enum import Enum, auto
from typing import Any

import numpy as np


class Units(Enum):
    """What an operation asks of its operands' dimensions, and what it gives."""

    SAME = auto()  # operands agree, and the result has their dimension
    RATIO = auto()  # operands agree, and the result is a pure number
    PURE = auto()  # pure numbers in and out
    ANY = auto()  # anything in, a pure number out
    FIRST = auto()  # the first operand's dimension
    PRODUCT = auto()
    QUOTIENT = auto()
    SQUARE_ROOT = auto()
    CUBE_ROOT = auto()


@dataclass(frozen=True)
class Op:
    """One operation of the graph."""

    numpy: Callable[..., Any]
    emit: Callable[..., Any]
    """Writes the machine instructions, given an `Instructions` and the operands."""
    units: Units
    cycles: tuple[float, float] = (0.5, 1.0)
    """The rough cost for one value, and for one vector of lanes."""
    exact: bool = False
    """Whether the last bit of an operand can show in the result; see `_lower`."""
    boolean: bool = False
    logical: bool = False
    """Whether the operands are truth values."""


def _instruction(name: str) -> Callable[..., Any]:
    return lambda code, *operands: getattr(code.builder, name)(*operands)


def _intrinsic(name: str) -> Callable[..., Any]:
    return lambda code, *operands: code.intrinsic(name, *operands)


def _library(numpy: Any, name: str, units: Units = Units.PURE, exact: bool = False) -> Op:
    return Op(numpy, lambda code, *operands: code.library(name, *operands), units, (40, 320), exact)


def _comparison(numpy: Any, symbol: str) -> Op:
    def emit(code: Any, a: Any, b: Any) -> Any:
        return code.compare(symbol, a, b)

    return Op(numpy, emit, Units.RATIO, exact=True, boolean=True)


def _logic(numpy: Any, name: str) -> Op:
    return Op(numpy, _instruction(name), Units.ANY, (0.3, 0.3), boolean=True, logical=True)


def _rounding(numpy: Any, name: str) -> Op:
    return Op(numpy, _intrinsic(name), Units.SAME, exact=True)


OPS: dict[str, Op] = {
    "add": Op(np.add, _instruction("fadd"), Units.SAME),
    "subtract": Op(np.subtract, _instruction("fsub"), Units.SAME, exact=True),
    "multiply": Op(np.multiply, _instruction("fmul"), Units.PRODUCT),
    "divide": Op(np.divide, _instruction("fdiv"), Units.QUOTIENT, (5, 10)),
    "negative": Op(np.negative, _instruction("fneg"), Units.SAME),
    "absolute": Op(np.absolute, _intrinsic("fabs"), Units.SAME),
    "copysign": Op(np.copysign, _intrinsic("copysign"), Units.FIRST),
    "sqrt": Op(np.sqrt, _intrinsic("sqrt"), Units.SQUARE_ROOT, (9, 17)),
    "maximum": Op(np.maximum, lambda code, a, b: code.extreme(">", a, b), Units.SAME, (1, 2)),
    "minimum": Op(np.minimum, lambda code, a, b: code.extreme("<", a, b), Units.SAME, (1, 2)),
    "where": Op(np.where, _instruction("select"), Units.SAME),
    "floor": _rounding(np.floor, "floor"),
    "ceil": _rounding(np.ceil, "ceil"),
    "trunc": _rounding(np.trunc, "trunc"),
    "rint": _rounding(np.rint, "rint"),
    "less": _comparison(np.less, "<"),
    "less_equal": _comparison(np.less_equal, "<="),
    "equal": _comparison(np.equal, "=="),
    "logical_and": _logic(np.logical_and, "and_"),
    "logical_or": _logic(np.logical_or, "or_"),
    "logical_xor": _logic(np.logical_xor, "xor"),
    "logical_not": _logic(np.logical_not, "not_"),
    "power": _library(np.power, "pow"),
    "fmod": _library(np.fmod, "fmod", Units.SAME, exact=True),
    "cbrt": _library(np.cbrt, "cbrt", Units.CUBE_ROOT),
    "exp": Op(np.exp, lambda code, x: code.exp(x), Units.PURE, (15, 25)),
    "expm1": _library(np.expm1, "expm1"),
    "log": _library(np.log, "log", exact=True),
    "log2": _library(np.log2, "log2", exact=True),
    "log10": _library(np.log10, "log10", exact=True),
    "log1p": _library(np.log1p, "log1p", exact=True),
    "sin": _library(np.sin, "sin", exact=True),
    "cos": _library(np.cos, "cos", exact=True),
    "tan": _library(np.tan, "tan", exact=True),
    "arcsin": _library(np.arcsin, "asin", exact=True),
    "arccos": _library(np.arccos, "acos", exact=True),
    "arctan": _library(np.arctan, "atan"),
    "arctan2": _library(np.arctan2, "atan2", Units.RATIO),
    "sinh": _library(np.sinh, "sinh"),
    "cosh": _library(np.cosh, "cosh"),
    "tanh": _library(np.tanh, "tanh"),
    "arcsinh": _library(np.arcsinh, "asinh"),
    "arccosh": _library(np.arccosh, "acosh", exact=True),
    "arctanh": _library(np.arctanh, "atanh", exact=True),
}
