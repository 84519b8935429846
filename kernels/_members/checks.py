"""Refuses a member that is impossible in every design, where NaN would hide a mistake."""

import functools
import math
import operator
from typing import NamedTuple

import numpy as np

from sweep import SweepError
from sweep._graph import Node
from sweep._loop import Loop
from sweep._problem import Problem
from sweep._symbol import Symbol, as_number, as_truth

_SAMPLES = 512
_MOST_CYCLES = 2e9  # about a second, and spent only if no sampled design is possible


class Fault(NamedTuple):
    """Where a design is impossible, and what to say if all are."""

    present: Symbol
    message: str


def refuse_everywhere(problem: Problem, faults: list[Fault]) -> None:
    """A sample nearly always shows a sound design. If not, try to prove that there is none."""
    if not faults:
        return
    anywhere = functools.reduce(operator.or_, (fault.present for fault in faults))
    shape, draw = problem.grid.shape, np.random.default_rng(0)
    count = _SAMPLES if shape else 1
    indices = {axis: draw.integers(length, size=count) for axis, length in enumerate(shape)}
    for axis, length in enumerate(shape):  # the first half are corners of the grid
        indices[axis][: count // 2] = draw.integers(2, size=count // 2) * (length - 1)
    points = problem.points(indices)
    if not (problem.evaluate([as_number(anywhere).node], points, count) == 1).all():
        return
    found = problem.evaluate([as_number(fault.present).node for fault in faults], points, count)
    seen = [fault for fault, row in zip(faults, found, strict=True) if (row == 1).any()]
    for fault, row in zip(faults, found, strict=True):
        if (row == 1).all() and _always(problem, as_truth(fault.present).node):
            raise SweepError(fault.message)
    messages = list(dict.fromkeys(fault.message for fault in seen))[:3]
    some = functools.reduce(operator.or_, (fault.present for fault in seen))
    proved = _always(problem, as_truth(some).node)
    if proved:
        raise SweepError("no design is possible. In some, " + " In others, ".join(messages))
    if proved is None:
        problem.caution(some, f"and in all that were sampled, {messages[0]}")


def _always(problem: Problem, condition: Node) -> bool | None:
    """Whether it holds in every design; None if there are too many to look through."""
    loop = Loop([condition], problem.columns, "count")
    if loop.cycles > _MOST_CYCLES:
        return None
    return int(loop.count(loop.whole)) == math.prod(loop.shape)
