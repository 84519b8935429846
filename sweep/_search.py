"""The searches, each by the method that suits it."""

import math
from typing import NamedTuple

from ._errors import SweepError
from ._exhaustive import count_all, least_of_all, sift_all
from ._keepers import Front, Ranking
from ._loop import Integers, Loop
from ._question import Target


class Found(NamedTuple):
    places: Integers
    """A row of positions for each design: by value of the `per` axes, then best first."""
    evaluated: int
    exact: bool = True


def check_method(method: str) -> None:
    if method not in ("auto", "exhaustive"):
        raise SweepError(f'the method {method!r} is unknown; use "auto" or "exhaustive".')


def count_feasible(target: Target, method: str) -> int:
    loop = Loop([target.feasible], target.columns, "count")
    return count_all(loop) * (math.prod(target.columns.shape) // math.prod(loop.shape))


def find_least(target: Target, method: str, top: int = 1) -> Found:
    """The `top` best designs for each value of the `per` axes."""
    shape = target.columns.shape
    if top == 1:
        roots = [*target.keys, target.feasible]
        loop = Loop(roots, target.columns, "least", per=target.per, for_all=target.for_all)
        places = least_of_all(loop)[1].reshape(-1, max(len(shape), 1))
        return Found(places[places[:, 0] >= 0, : len(shape)], math.prod(shape))
    axes = [axis for axis in range(len(shape)) if axis not in target.for_all]
    loop = Loop(target.masked_keys, target.columns, "store", axes=axes, for_all=target.for_all)
    sift_all(loop, keeper := Ranking(shape, target.per, top))
    return Found(keeper.places, math.prod(shape))


def find_roughly(target: Target, rows: Integers) -> Found:
    return find_least(target, "auto")


def find_front(target: Target, method: str) -> Found:
    shape = target.columns.shape
    loop = Loop(target.masked_keys, target.columns, "store", for_all=target.for_all)
    sift_all(loop, keeper := Front(len(target.keys), len(shape)))
    return Found(keeper.places, math.prod(shape))
