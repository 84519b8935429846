"""Beams, shafts and bars."""

from .handbook import (
    cantilever_point_load,
    cantilever_uniform_load,
    fixed_ends_point_load,
    fixed_ends_uniform_load,
    overhanging_point_load,
    overhanging_uniform_load,
    propped_point_load,
    propped_uniform_load,
    simply_supported_point_load,
    simply_supported_uniform_load,
)
from .member import member

__all__ = [
    "cantilever_point_load",
    "cantilever_uniform_load",
    "fixed_ends_point_load",
    "fixed_ends_uniform_load",
    "member",
    "overhanging_point_load",
    "overhanging_uniform_load",
    "propped_point_load",
    "propped_uniform_load",
    "simply_supported_point_load",
    "simply_supported_uniform_load",
]
