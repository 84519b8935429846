"""A study: a model, a grid, and the question to ask of them."""

import os
import tomllib
from dataclasses import dataclass, field
from pathlib import Path

import sweep
from sweep import SweepError
from sweep._errors import nearest
from sweep._kernel import as_names
from sweep._problem import Problem

from ._alternatives import rank_alternatives
from ._goal import Goal, solve
from ._keys import brief, within
from ._result import Result


@dataclass(frozen=True)
class Study:
    """What `load` reads from a file. Without a goal, it asks for every design.

    Make one in Python to get a `Result`, with its plots, report and exports, for any model:
    `Study(model, grid, goal=Goal(minimize="area", subject_to=[...])).run()`.
    """

    model: sweep.Model
    grid: sweep.Grid
    title: str = ""
    outputs: tuple[str, ...] | None = None
    goal: Goal | None = None
    alternatives: dict[str, "Study"] = field(default_factory=dict)
    """Whole studies, each with the common parts added; if there are any, they are what is run."""
    text: str = field(default="", repr=False)
    files: tuple[Path, ...] = ()
    """The study file, then those that it reads."""

    def __post_init__(self) -> None:
        if not isinstance(self.goal, Goal | None):
            raise SweepError(f"`goal` is {brief(self.goal)}; give a `studies.Goal(...)`.")
        if self.outputs is not None:
            vars(self)["outputs"] = as_names(self.outputs)
        for name, study in self.alternatives.items():
            if not isinstance(study, Study) or study.goal is None:
                raise SweepError(f"the alternative `{name}` must be a `Study` with its own goal.")

    @property
    def designs(self) -> int:
        """How many designs it covers."""
        return sum(study.designs for study in self.alternatives.values()) or self.grid.size

    def check(self) -> None:
        """Raise any error of the input that running would, without evaluating a design."""
        if not self.alternatives:
            self._checked(exempt=set())
            return
        if self.goal is None:
            raise SweepError("alternatives are ranked by their optima; add a [goal].")
        with within("[goal]"), within("with alternatives, only common axes can be used"):
            self.grid._positions(self.goal.per, "per")
        used: set[str] = set()
        for name, study in self.alternatives.items():
            with within(f"[alternatives.{name}]"):
                if not name.strip() or "\0" in name:
                    raise SweepError("its name is blank or has a null character; rename it.")
                problem = study._checked(exempt=set(self.grid._given))
                if "alternative" in (*problem.values, *study.grid.dims):
                    raise SweepError("the result has its own `alternative`; rename that value.")
                used |= problem.used
        self._refuse_unused(used)

    def _checked(self, exempt: set[str]) -> Problem:
        problem = Problem(self.model, self.grid)
        if self.goal:
            with within("[goal]"):
                self.goal.check(problem)
        with within("outputs"):
            outputs = problem.outputs(self.outputs)
        if not self.goal and not outputs:
            if self.outputs is not None and self.model.outputs:
                raise SweepError("`outputs` is empty; name some, or leave it out to get them all.")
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

    def run(
        self,
        *,
        lazy: bool = True,
        store: str | os.PathLike[str] | None = None,
        overwrite: bool = False,
    ) -> Result:
        """The optima, the front or, with no goal, every design. The options are `sweep.run`'s."""
        from importlib.metadata import PackageNotFoundError, version

        try:
            source = f"beamsweep {version('beamsweep')}"
        except PackageNotFoundError:  # run from a checkout
            source = "beamsweep"
        attrs = {"title": self.title, "study": self.text, "source": source}
        attrs = {key: value for key, value in attrs.items() if value}
        with within(self.files[0] if self.files else self.title or "the study"):
            if self.goal is None:
                options = {"lazy": lazy, "store": store, "overwrite": overwrite, "attrs": attrs}
                return Result(self, sweep.run(self.model, self.grid, self.outputs, **options))  # type: ignore[arg-type]
            if store is not None:
                from sweep._store import check_destination

                check_destination(store, overwrite=overwrite, question=self._question)
            dataset = rank_alternatives(self) if self.alternatives else solve(self)
        dataset.attrs = attrs | dataset.attrs
        if store is not None:
            from sweep._store import store_answer

            store_answer(dataset, store, overwrite=overwrite, question=self._question)
        return Result(self, dataset)

    @property
    def _question(self) -> str:
        """The file without its title, comments and layout."""
        document = tomllib.loads(self.text) if self.files else {}
        return repr({key: value for key, value in document.items() if key != "title"})
