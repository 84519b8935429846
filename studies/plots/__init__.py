"""Pictures of results. Each function draws on the axes given, or on new ones, and returns them."""

from ._bars import sensitivity, utilisation
from ._curves import candidates, limits, outputs
from ._map import design_map
from ._member import member
from ._mohr import mohr_circle
from ._optima import front, ranking, sizing_curves
from ._section import section

__all__ = [
    "candidates",
    "design_map",
    "front",
    "limits",
    "member",
    "mohr_circle",
    "outputs",
    "ranking",
    "section",
    "sensitivity",
    "sizing_curves",
    "utilisation",
]
