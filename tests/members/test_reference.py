"""Members with known answers, solved in rational arithmetic and checked with PyCBA and Pynite."""

import json
from pathlib import Path

import pytest

import studies
from sweep import SweepError

CASES = sorted((Path(__file__).parent.parent / "data" / "members").glob("*.toml"))


def test_every_case_is_there():
    assert len(CASES) == 25


@pytest.mark.parametrize("path", CASES, ids=lambda path: path.stem)
def test_reference_case(path):
    expected = json.loads(path.with_suffix(".json").read_text())
    if "error" in expected:
        with pytest.raises(SweepError, match=expected["error"]):
            studies.load(path).run()
        return
    (row,) = studies.load(path).run(lazy=False).to_dict()["rows"]
    found = {name: row[name] for name in expected["row"]}
    assert found == pytest.approx(expected["row"], rel=1e-10, abs=0)
