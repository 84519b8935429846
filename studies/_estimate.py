"""How large a study's result is and how long it takes, found without running it."""

import math
import time
from typing import TYPE_CHECKING, NamedTuple

from sweep._label import labelled
from sweep._loop import Loop
from sweep._problem import Problem
from sweep._run import plan_loops
from sweep._schedule import workers

if TYPE_CHECKING:
    from ._study import Study

_SAMPLE_CYCLES = 3e7


class Size(NamedTuple):
    rows: int
    """For a front, whose length only the search finds, 1."""
    columns: int
    bytes: int


def size_of(study: "Study") -> Size:
    if study.alternatives:
        each = list(zip(*map(size_of, study.alternatives.values()), strict=True))
        return Size(sum(each[0]), max(each[1]), sum(each[2]))
    problem, grid = Problem(study.model, study.grid), study.grid
    columns = len(problem.outputs(study.outputs)) + len(grid._parameters)
    if study.goal:
        rows = math.prod(grid.shape[axis] for axis in grid._positions(study.goal.per, "per"))
        rows = min(rows * (study.goal.top or 1), grid.size)
        return Size(rows, columns, 8 * rows * columns)
    values = sum(len(loop.tape.roots) * math.prod(loop.shape) for loop in _loops(study))
    return Size(grid.size, columns, 8 * values)


def seconds_for(study: "Study") -> float:
    """The time to evaluate every design, from a timed chunk in the middle of the grid."""
    if study.alternatives:
        return sum(map(seconds_for, study.alternatives.values()))
    total = 0.0
    for loop in _loops(study):
        designs = math.prod(loop.shape)
        chunk = loop.chunk_shape(math.ceil(designs * (_SAMPLE_CYCLES / loop.cycles)))
        box = [range((n - m) // 2, (n + m) // 2) for n, m in zip(loop.shape, chunk, strict=True)]
        loop.compile()
        started = time.perf_counter()
        loop.least(box) if study.goal else loop.compute(box)
        total += (time.perf_counter() - started) * (designs / math.prod(chunk))
    return total / workers()


def _loops(study: "Study") -> list[Loop]:
    problem = Problem(study.model, study.grid)
    if not study.goal:
        outputs = labelled(problem, problem.outputs(study.outputs), None)
        return list(plan_loops(problem, outputs).values())
    objective = problem.complete(study.goal.objectives[0]).node
    feasible = problem.feasible(problem.constraints(study.goal.subject_to))
    return [Loop([objective, feasible], problem.columns, "least")]
