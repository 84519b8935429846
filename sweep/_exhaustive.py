"""Counts and optima by evaluating every design, fused into the loop: the grid is never built."""

import functools
import math
from collections.abc import Callable
from typing import Any

import numpy as np

from ._keepers import Keeper
from ._layout import boxes
from ._loop import Box, Integers, Loop
from ._schedule import map_chunks
from ._values import Floats

_BLOCK = 2**17  # designs whose values are sifted while they are still in the cache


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


def sift_all(loop: Loop, keeper: Keeper) -> None:
    """Offer the keeper every design of a loop that stores its objectives."""
    for _, kept in map_chunks(functools.partial(_sift_chunk, loop, keeper.fork()), loop):
        keeper.merge(kept)


def _sift_chunk(loop: Loop, known: Keeper, chunk: Box) -> Keeper:
    keeper = known.fork()
    cases = math.prod(loop.shape[axis] for axis in loop.for_all)
    for box in boxes(chunk, loop.chunk_shape(_BLOCK * cases)):
        starts = np.array([[positions.start for positions in box]], np.int64)
        sift(loop, keeper, starts, np.array([list(map(len, box))], np.int64))
    return keeper


def sift(
    loop: Loop,
    keeper: Keeper,
    starts: Integers,
    extents: Integers,
    on_grid: Callable[[Integers], Integers] = lambda places: places,
) -> None:
    """Offer the keeper the designs of these boxes. `on_grid` undoes a sorting of the axes."""
    values, extents = loop.compute_many(starts, extents), extents.copy()
    extents[:, list(loop.for_all)] = 1
    found = keeper.shortlist(values, starts, extents)
    if found.size:
        sizes = extents.prod(axis=1)
        ends = sizes.cumsum()
        owners = np.searchsorted(ends, found, side="right")
        places, rest = starts[owners], found - (ends - sizes)[owners]
        for axis in reversed(loop.free):
            rest, offsets = np.divmod(rest, extents[owners, axis])
            places[:, axis] += offsets
        keeper.offer(values[:, found], on_grid(places))
