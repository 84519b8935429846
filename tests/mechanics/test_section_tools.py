"""What the scripts under tools/ generate is current."""

import runpy
from pathlib import Path

from pytest import approx

from kernels._sections import SECTIONS, fitted

ROOT = Path(__file__).parent.parent.parent


def tool(name):
    return runpy.run_path(str(ROOT / "tools" / f"{name}.py"))


def test_the_kernel_reference_is_current():
    written = (ROOT / "docs" / "kernels.md").read_text(encoding="utf-8")
    current = written == tool("kernel_reference")["page"]()
    assert current, "run `python -m tools.kernel_reference`"


def test_every_section_has_a_drawing_that_names_its_sizes():
    for name, kernel in SECTIONS.items():
        drawing = (ROOT / "docs" / "sections" / f"{name}.svg").read_text(encoding="utf-8")
        assert [size for size in kernel.inputs if f">{size}<" not in drawing] == []


def test_the_shipped_coefficients_follow_from_the_data():
    found, shipped = tool("fit_sections")["fit"](), fitted.coefficients()
    pairs = [(found[part], shipped[part]) for part in ("gains", "triangle")]
    for ours, theirs in [*pairs, *zip(found["outline"], shipped["outline"], strict=True)]:
        for name in theirs.keys() - {"edge"}:
            assert ours[name] == approx(theirs[name], rel=1e-3, abs=2e-5), name
