"""Strength of materials as plain formulas in SI, for `sweep.Model` or to call directly.

x runs along the member, y across the width and z along the height. Sizes are outer sizes.
"""

from ._actions import axial, bending, shear, torsion
from ._material import isotropic, mass
from ._sections.box import box
from ._sections.circle import circle
from ._sections.rectangle import rectangle
from ._sections.tube import tube

__all__ = [
    "axial",
    "bending",
    "box",
    "circle",
    "isotropic",
    "mass",
    "rectangle",
    "shear",
    "torsion",
    "tube",
]
