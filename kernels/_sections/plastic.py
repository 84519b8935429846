"""The plastic modulus of an L, which is also half of a tee."""

import numpy as np

from .._quantities import Value
from . import spandrel
from .common import is_zero


def plastic_modulus(
    width: Value, foot: Value, stem: Value, root: Value, toe: Value, area: Value, centroid: Value
) -> Value:
    """Of a foot and a stem with these thicknesses, whose centroid is so far above the sole.

    It is the least value of the integral of |z - level|. The area below a level is concave, so
    Newton's steps approach the level that halves the area from below.
    """
    rounding = spandrel.AREA * toe**2
    foot_area = width * foot + spandrel.AREA * root**2 - rounding
    level = np.maximum(area / (2 * width), foot + (area / 2 - foot_area) / stem)
    for _ in range(1 if is_zero(root) and is_zero(toe) else 3):
        low, high = np.minimum(level, foot), np.maximum(level - foot, 0)
        added, kept = spandrel.within(root, high), spandrel.within(toe, foot - level)
        lost, lost_moment = rounding - kept.area, rounding * spandrel.CENTROID * toe - kept.moment
        lacking = area / 2 - (width * low + stem * high + added.area - lost)
        step = lacking / np.where(level < foot, width - kept.width, stem + added.width)
        below = width * low * (level - low / 2) + stem * high**2 / 2
        below = below + added.area * high - added.moment - lost * (level - foot) - lost_moment
        modulus = area * (centroid - level) + 2 * below - lacking * step
        level = level + step
    return modulus
