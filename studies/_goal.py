"""A study's `[goal]`: what it asks, and the search that answers it."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from sweep import SweepError
from sweep._formula import Formula
from sweep._kernel import as_names
from sweep._optimize import optimize
from sweep._problem import Problem

from ._keys import table, text, texts

if TYPE_CHECKING:
    import xarray as xr

    from ._study import Study


@dataclass(frozen=True)
class Goal:
    minimize: tuple[str, ...] = ()
    maximize: tuple[str, ...] = ()
    subject_to: tuple[str, ...] = ()
    per: tuple[str, ...] = ()
    method: str = "auto"

    @property
    def objectives(self) -> tuple[str, ...]:
        return self.minimize + self.maximize

    def check(self, problem: Problem) -> None:
        """Refuse whatever the search would, without searching."""
        for objective in self.objectives:
            problem.complete(objective)
        problem.constraints(self.subject_to)
        problem.grid._positions(as_names(self.per), "per")

    def named_outputs(self, problem: Problem) -> list[str]:
        """The model's outputs that the goal mentions."""
        formulas = (Formula(formula) for formula in (*self.objectives, *self.subject_to))
        return [name for f in formulas for name in f.names if name in problem.model.outputs]


def read_goal(given: Any) -> Goal:
    given = dict(table(given, "goal", list(Goal.__dataclass_fields__)))
    method = text(given.pop("method", "auto"), "method")
    goal = Goal(**{key: texts(value, key) for key, value in given.items()}, method=method)
    if len(goal.objectives) != 1:
        raise SweepError('[goal] needs one objective; write one like `minimize = "area"`.')
    return goal


def solve(study: "Study") -> "xr.Dataset":
    """The optimum of a study that has a goal."""
    goal, problem = study.goal, Problem(study.model, study.grid)
    assert goal is not None
    outputs = None if study.outputs is None else [*study.outputs, *goal.named_outputs(problem)]
    return optimize(
        problem,
        goal.objectives[0],
        bool(goal.maximize),
        subject_to=goal.subject_to,
        per=goal.per,
        method=goal.method,
        outputs=outputs,
    )
