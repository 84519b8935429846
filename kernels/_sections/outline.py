"""A section's outline, for drawings and plots."""

import numpy as np

from sweep import SweepError

from .._quantities import Value
from . import SECTIONS


def outline(name: str, **sizes: float) -> list[Value]:
    """Closed (n, 2) arrays of y and z from the bottom left of the bounding box, for SI sizes.

    The outer ring comes first and runs anticlockwise; holes run clockwise.
    """
    if name not in SECTIONS:
        raise SweepError(f"`{name}` is not a section; use one of {', '.join(SECTIONS)}.")
    section = SECTIONS[name](**sizes)
    if len(section) < len(SECTIONS[name].outputs) or np.ndim(section.area):
        raise SweepError(f"to draw `{name}`, give one value for each of its sizes.")
    if np.isnan(section.area):
        needs = "; ".join(SECTIONS[name].valid)
        raise SweepError(f"this `{name}` is impossible; its sizes must meet: {needs}.")
    return section._shape.outline()
