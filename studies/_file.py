"""Reads a study file."""

import os
import tomllib
from pathlib import Path
from typing import Any

import sweep
from sweep import SweepError

from ._goal import read_goal
from ._keys import table, text, texts, within
from ._library import find_kernel
from ._study import Study

_KEYS = ("title", "model", "outputs", "parameters", "formulas", "goal")
_SPAN_KEYS = ("from", "to", "step", "count", "scale")


def load(path: str | os.PathLike[str]) -> Study:
    """Read and check a study file. `.run()` gives its answer."""
    path = Path(path)
    with within(path):
        try:
            source = path.read_text(encoding="utf-8-sig")
            document = tomllib.loads(source)
        except (OSError, ValueError) as error:
            raise SweepError(f"cannot read it: {error}") from None
        study = _study(table(document, "the study", _KEYS), source, path)
        study.check()
    return study


def _study(document: dict[str, Any], source: str, path: Path) -> Study:
    with within("model"):
        parts = [find_kernel(name) for name in texts(document.get("model", []), "model")]
    formulas = table(document.get("formulas", {}), "formulas")
    parameters = table(document.get("parameters", {}), "parameters")
    with within("[parameters]"):
        grid = sweep.Grid(**{name: _parameter(name, value) for name, value in parameters.items()})
    grid._needs_units = True
    return Study(
        sweep.Model(*parts, formulas=formulas),
        grid,
        title=text(document.get("title", path.stem), "title"),
        outputs=texts(document["outputs"], "outputs") if "outputs" in document else None,
        goal=read_goal(document["goal"]) if "goal" in document else None,
        text=source,
        path=path,
    )


def _parameter(name: str, value: Any) -> Any:
    if not isinstance(value, dict):
        return value
    given = dict(table(value, f"the span `{name}`", _SPAN_KEYS))
    if "from" not in given or "to" not in given:
        raise SweepError(f"the span `{name}` lacks an end; give both `from` and `to`.")
    return sweep.span(given.pop("from"), given.pop("to"), **given)
