"""A study's `[goal]`: what it asks, and the search that answers it."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from sweep import SweepError
from sweep._explain import explain_design
from sweep._formula import Formula
from sweep._optimize import check_front, check_optimum, front, optimize
from sweep._problem import Problem
from sweep._question import Question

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
    for_all: tuple[str, ...] = ()
    continuous: tuple[str, ...] | bool = ()
    top: int | None = None
    method: str = "auto"

    @property
    def objectives(self) -> tuple[str, ...]:
        return self.minimize + self.maximize

    def question(self, problem: Problem) -> Question:
        return Question(
            problem, self.minimize, self.maximize, self.subject_to, self.per, self.for_all
        )

    def check(self, problem: Problem) -> None:
        """Refuse whatever the search would, without searching."""
        if len(self.objectives) > 1:
            check_front(self.question(problem), self.method)
        else:
            check_optimum(self.question(problem), self.continuous, self.method, self.top)

    def named_outputs(self, problem: Problem) -> list[str]:
        """The model's outputs that the goal mentions."""
        formulas = (Formula(formula) for formula in (*self.objectives, *self.subject_to))
        return [name for f in formulas for name in f.names if name in problem.model.outputs]


def read_goal(given: Any) -> Goal:
    given = dict(table(given, "goal", list(Goal.__dataclass_fields__)))
    options: dict[str, Any] = {"top": given.pop("top", None)}
    options["method"] = text(given.pop("method", "auto"), "method")
    if isinstance(given.get("continuous"), bool):
        options["continuous"] = given.pop("continuous")
    options |= {key: texts(value, key) for key, value in given.items()}
    goal = Goal(**options)
    if not goal.objectives:
        raise SweepError('[goal] needs an objective; write one like `minimize = "area"`.')
    for key in ("per", "continuous", "top"):
        if len(goal.objectives) > 1 and getattr(goal, key) not in (None, (), False):
            raise SweepError(
                f"[goal]: several objectives give the Pareto front, which takes no `{key}`; "
                "leave it out, or keep one objective."
            )
    return goal


def solve(study: "Study") -> "xr.Dataset":
    """The optimum or the front of a study that has a goal."""
    goal, question, outputs = _asked(study)
    if len(goal.objectives) > 1:
        return front(question, goal.method, outputs)
    return optimize(question, goal.continuous, goal.method, goal.top, outputs)


def explain(study: "Study", row: "xr.Dataset") -> "xr.Dataset":
    """`sweep.explain` for one row of the study's result, which needs no attributes."""
    _, question, outputs = _asked(study)
    return explain_design(question, row, outputs)


def _asked(study: "Study") -> tuple[Goal, Question, list[str] | None]:
    goal, problem = study.goal, Problem(study.model, study.grid)
    assert goal is not None
    outputs = None if study.outputs is None else [*study.outputs, *goal.named_outputs(problem)]
    return goal, goal.question(problem), outputs
