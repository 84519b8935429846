"""The coefficients that `tools/fit_sections.py` finds."""

import functools
import json
from pathlib import Path
from typing import Any

PATH = Path(__file__).with_suffix(".json")


@functools.cache
def coefficients() -> dict[str, Any]:
    return json.loads(PATH.read_text(encoding="utf-8"))
