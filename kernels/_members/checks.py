"""Refuses a member that is impossible in every design, where NaN would hide a mistake."""

import functools
import math
import operator
from typing import NamedTuple

import numpy as np

from sweep import SweepError
from sweep._loop import Loop
from sweep._problem import Problem
from sweep._symbol import Symbol, as_number

_SAMPLES = 512
_MOST_CYCLES = 2e9  # about a second, and spent only if no sampled design is possible


class Fault(NamedTuple):
    """Where a design is impossible, and what to say if all are."""

    present: Symbol
    message: str
    expected: bool = False
    """Whether only a coincidence, such as a hinge at the very end, could spare a design."""


def refuse_everywhere(problem: Problem, faults: list[Fault]) -> None:
    """A sample nearly always shows a sound design. If not, try to prove that there is none."""
    shape, draw = problem.grid.shape, np.random.default_rng(0)
    count = _SAMPLES if shape else 1
    indices = {axis: draw.integers(length, size=count) for axis, length in enumerate(shape)}
    for axis, length in enumerate(shape):  # the first half are corners of the grid
        indices[axis][: count // 2] = draw.integers(2, size=count // 2) * (length - 1)
    points = problem.points(indices)
    if not (problem.evaluate([as_number(_any(faults)).node], points, count) == 1).all():
        return
    found = problem.evaluate([as_number(fault.present).node for fault in faults], points, count)
    times = (found == 1).sum(axis=1)
    for fault in (fault for fault, n in zip(faults, times, strict=True) if n == count):
        if _always(problem, fault.present):
            raise SweepError(fault.message)
    seen = [faults[i] for i in np.argsort(-times, kind="stable") if times[i]]
    messages = list(dict.fromkeys(fault.message for fault in seen))[:3]
    proved = _always(problem, _any(seen))
    if proved:
        raise SweepError("no design is possible. In some, " + " In others, ".join(messages))
    if proved is None:
        for fault in seen:
            if fault.expected:
                raise SweepError(fault.message)
        problem.caution(_any(seen), f"perhaps in all, {messages[0]}")


def _any(faults: list[Fault]) -> Symbol:
    return functools.reduce(operator.or_, (fault.present for fault in faults))


def _always(problem: Problem, condition: Symbol) -> bool | None:
    """Whether it holds in every design; None if there are too many, and bounds cannot tell."""
    loop = Loop([condition.node], problem.columns, "count")
    if loop.cycles <= _MOST_CYCLES:
        return int(loop.count(loop.whole)) == math.prod(loop.shape)
    from sweep._bounds import Bounds

    bounds = Bounds(problem.columns.tape([as_number(condition).node]), problem.columns)
    swept = [problem.columns.inputs[name][1] for name in bounds.swept]
    lows, highs = (np.array([[end(values)] for values in swept]) for end in (np.min, np.max))
    return True if bounds(lows, highs).low.item() >= 1 else None
