"""Counts and optima by evaluating every design, fused into the loop: the grid is never built."""

from typing import Any

import numpy as np

from ._loop import Integers, Loop
from ._schedule import map_chunks
from ._values import Floats


def count_all(loop: Loop) -> int:
    """The designs that hold, among those that the loop runs over."""
    return sum(int(counted) for _, counted in map_chunks(loop.count, loop))


def least_of_all(loop: Loop) -> tuple[Floats, Integers]:
    """`Loop.least` for the whole grid."""
    shape = [loop.shape[axis] for axis in loop.per]
    values, places = np.full(shape, np.inf), np.full((*shape, max(len(loop.shape), 1)), -1)
    for box, (new_values, new_places) in map_chunks(loop.least, loop):
        region: Any = (*(slice(box[axis].start, box[axis].stop) for axis in loop.per), ...)
        keep_better(values[region], places[region], new_values, new_places)
    return values, places


def keep_better(values: Floats, places: Integers, new_values: Floats, new_places: Integers) -> None:
    """Merge in place: the lesser value wins, and of equal values the first in grid order."""
    difference = new_places - places
    first = (difference != 0).argmax(axis=-1)[..., None]
    earlier = np.take_along_axis(difference, first, axis=-1)[..., 0] < 0
    better = (places[..., 0] < 0) | (new_values < values) | ((new_values == values) & earlier)
    wins = (new_places[..., 0] >= 0) & better
    np.copyto(values, new_values, where=wins)
    np.copyto(places, new_places, where=wins[..., None])
