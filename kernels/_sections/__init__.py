"""Cross-sections, one in each file, and the kernels that need to know their shape."""

from .angle import angle
from .box import box
from .channel import channel
from .circle import circle
from .combined import combined
from .ellipse import ellipse
from .i_section import i_section
from .profiles import shear_profile, torsion_profile
from .rectangle import rectangle
from .rhs import rhs
from .tee import tee
from .triangle import triangle
from .tube import tube

_SOLID = (circle, rectangle, ellipse, triangle)
SECTIONS = {k.name: k for k in (*_SOLID, tube, box, rhs, i_section, channel, tee, angle)}

__all__ = [
    "angle",
    "box",
    "channel",
    "circle",
    "combined",
    "ellipse",
    "i_section",
    "rectangle",
    "rhs",
    "shear_profile",
    "tee",
    "torsion_profile",
    "triangle",
    "tube",
]
