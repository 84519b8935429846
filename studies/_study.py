"""A study: a model, a grid, and the question to ask of them."""

from dataclasses import dataclass, field
from pathlib import Path

import sweep
from sweep import SweepError
from sweep._errors import nearest
from sweep._problem import Problem

from ._goal import Goal, solve
from ._keys import within
from ._result import Result


@dataclass(frozen=True)
class Study:
    """What `load` reads from a file. Without a goal, it asks for every design."""

    model: sweep.Model
    grid: sweep.Grid
    title: str = ""
    outputs: tuple[str, ...] | None = None
    goal: Goal | None = None
    alternatives: dict[str, "Study"] = field(default_factory=dict)
    """Whole studies, each with the common parts added; if there are any, they are what is run."""
    text: str = field(default="", repr=False)
    path: Path | None = None

    @property
    def designs(self) -> int:
        """How many designs it covers."""
        return sum(study.designs for study in self.alternatives.values()) or self.grid.size

    def check(self) -> None:
        """Raise any error of the input that running would, without evaluating a design."""
        used: set[str] = set()
        for name, study in self.alternatives.items():
            with within(f"[alternatives.{name}]"):
                used |= study._checked(exempt=set(self.grid._given)).used
        if self.alternatives:
            self._refuse_unused(used)
        else:
            self._checked(exempt=set())

    def _checked(self, exempt: set[str]) -> Problem:
        problem = Problem(self.model, self.grid)
        if self.goal:
            with within("[goal]"):
                self.goal.check(problem)
        with within("outputs"):
            outputs = problem.outputs(self.outputs)
        if not self.goal and not outputs:
            raise SweepError('there is nothing to compute; add a model, like `model = ["circle"]`.')
        self._refuse_unused(problem.used | exempt)
        return problem

    def _refuse_unused(self, used: set[str]) -> None:
        for name, given in self.grid._given.items():
            if name not in used and not isinstance(given, sweep.Table):
                wanted = (n for n in self.model.inputs if n not in self.grid._parameters)
                meant = nearest(name, wanted)
                mend = f"did you mean `{meant}`?" if meant else "remove it, or use it in a formula."
                raise SweepError(f"[parameters]: nothing uses `{name}`; {mend}")

    def run(self, *, lazy: bool = True) -> Result:
        """The optimum, or with no goal every design; `lazy` is as in `sweep.run`."""
        with within(self.path or self.title):
            if self.goal:
                return Result(self, solve(self))
            return Result(self, sweep.run(self.model, self.grid, self.outputs, lazy=lazy))
