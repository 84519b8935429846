"""Strength of materials as plain formulas in SI, for `sweep.Model` or to call directly.

x runs along the member, y across the width and z along the height. Sizes are outer sizes.
"""

from . import _members, _sections, _theory
from ._actions import axial, bending, shear, torsion
from ._material import isotropic, mass
from ._members import *  # noqa: F403
from ._sections import *  # noqa: F403
from ._theory import *  # noqa: F403

__all__ = ["axial", "bending", "isotropic", "mass", "shear", "torsion"]
__all__ += _sections.__all__
__all__ += _theory.__all__
__all__ += _members.__all__
