"""A loop's results as dask arrays, whose chunks are computed when they are asked for."""

import math
import uuid
from typing import Any

import numpy as np

from ._loop import Loop
from ._schedule import configured_chunk_size

_CHUNK_VALUES = 2**21
_LONGEST_CHUNK = 1e9  # cycles


class _Results:
    """Looks to dask like a stored array over the roots and the free axes."""

    dtype = np.dtype(np.float64)

    def __init__(self, loop: Loop) -> None:
        self.loop = loop
        self.several = len(loop.tape.roots) > 1
        lengths = tuple(loop.shape[axis] for axis in loop.free)
        self.shape = (len(loop.tape.roots), *lengths) if self.several else lengths
        self.ndim = len(self.shape)

    def __getitem__(self, key: Any) -> Any:
        key = key if isinstance(key, tuple) else (key,)
        key += (slice(None),) * (self.ndim - len(key))
        box = list(self.loop.whole)
        within = [key[0] if self.several else 0]
        for axis, index in zip(self.loop.free, key[self.several :], strict=True):
            chosen = box[axis][index]
            if isinstance(chosen, int):
                box[axis] = range(chosen, chosen + 1)
                within.append(0)
            else:
                ends = sorted((chosen[0], chosen[-1])) if chosen else (0, -1)
                box[axis] = range(ends[0], ends[1] + 1)
                within.append(slice(None, None, chosen.step))
        return self.loop.compute(box)[(*within, ...)]


def lazy_arrays(loop: Loop) -> list[Any]:
    """A dask array for each root."""
    import dask.array as da

    results = _Results(loop)
    quick = math.ceil(math.prod(loop.shape) * (_LONGEST_CHUNK / loop.cycles))
    designs = configured_chunk_size() or min(quick, _CHUNK_VALUES // len(loop.tape.roots))
    chunk = loop.chunk_shape(designs)
    array = da.from_array(
        results,
        chunks=(-1,) * results.several + tuple(chunk[axis] for axis in loop.free),
        name=f"sweep-{uuid.uuid4().hex}",
        fancy=False,
        meta=np.empty((0,) * results.ndim),
    )
    return [array[i] for i in range(array.shape[0])] if results.several else [array]
