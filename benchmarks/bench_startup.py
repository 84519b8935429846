"""The example study as a command: its first run, and later ones."""

import itertools
import tempfile
from collections.abc import Iterator
from pathlib import Path

from .harness import ROOT, Row, best_times, run_python, seconds, within


def measure() -> Iterator[Row]:
    text = (ROOT / "studies" / "examples" / "box-girder.toml").read_text()
    with tempfile.TemporaryDirectory() as folder:
        study, cache, edits = Path(folder, "study.toml"), Path(folder, "cache"), itertools.count(1)

        def run(text: str) -> str:
            study.write_text(text)
            return run_python("-m", "studies", "run", str(study), BEAMSWEEP_CACHE_DIR=str(cache))

        def run_edited() -> str:
            n = next(edits)
            edited = text.replace("160 MPa", f"{160 + n} MPa").replace("20 mm", f"{20 + n} mm")
            return run(edited.replace("200 mm", f"{200 + n} mm").replace("3 m", f"{3 + n} m"))

        first = best_times({"first": lambda: run(text)}, rounds=1)["first"]
        entries = set(cache.rglob("*"))
        assert "4.9" in run(text)
        times = best_times(
            {
                "imports": lambda: run_python("-c", "import numba, xarray, dask.array, pint"),
                "again": lambda: run(text),
                "edited": run_edited,
            },
            rounds=7,
        )
        compiled = len(set(cache.rglob("*")) - entries)
    base = "importing numba, xarray, dask.array and pint"
    yield Row(
        "Example, first run", seconds(first), "", f"{seconds(first - times['again'])} compiling"
    )
    yield within("Example, second run", times["again"], base, times["imports"], 1.5)
    yield within("The same after its numbers change", times["edited"], base, times["imports"], 1.5)
    yield Row("Loops compiled after the first run", str(compiled), target="0", met=compiled == 0)
