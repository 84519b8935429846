"""Cross-sections, one in each file."""

from .box import box
from .circle import circle
from .rectangle import rectangle
from .tube import tube

__all__ = ["box", "circle", "rectangle", "tube"]
