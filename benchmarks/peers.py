"""The box girder in other tools, each on all cores and in the fastest plain form that we found."""

import math
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import numba
import numpy as np
import xarray as xr
from dask.system import CPU_COUNT

from .girder import LIMITS, LOADS, OUTPUTS, feasible, formulas


class Jax:
    """Jitted over broadcast axes, in float64, with the loads as compile-time constants.

    Reductions go one width at a time under `lax.map`, which keeps XLA's temporaries in the cache
    and is up to twice as fast as reducing the whole grid.
    """

    def __init__(self, axes: dict[str, Any]) -> None:
        import jax
        import jax.numpy as jnp

        jax.config.update("jax_enable_x64", True)
        girder = formulas(jnp)
        arrays = [jnp.asarray(axis) for axis in np.ix_(*axes.values())]

        def outputs(*sizes: Any) -> Any:
            return girder(*sizes, **LOADS)

        def masked(*sizes: Any) -> Any:
            area, *checks = outputs(*sizes)
            return jnp.where(feasible(*checks), area, jnp.inf)

        def ready(function: Any) -> Any:
            compiled = jax.jit(function)
            return lambda: jax.block_until_ready(compiled(*arrays))

        def by_width(reduce: Any, widths: Any, *rest: Any) -> Any:
            return jax.lax.map(lambda width: reduce(width, *rest), widths.ravel())

        def least(*sizes: Any) -> Any:
            areas = masked(*sizes).ravel()
            return areas[place := areas.argmin()], place

        def argmin(*sizes: Any) -> Any:
            areas, places = by_width(least, *sizes)
            return areas.argmin() * math.prod(s.size for s in sizes[1:]) + places[areas.argmin()]

        def count(*sizes: Any) -> Any:
            return feasible(*outputs(*sizes)[1:]).sum(dtype=jnp.int32)

        self.outputs = ready(outputs)
        self.argmin = ready(argmin)
        self.min = ready(lambda *sizes: by_width(lambda *s: masked(*s).min(), *sizes).min())
        self.count = ready(lambda *sizes: by_width(count, *sizes).sum())


_design = numba.njit(formulas(np), inline="always", error_model="numpy")
_LOADS, _LIMITS = tuple(LOADS.values()), tuple(LIMITS.values())


@numba.njit(parallel=True, error_model="numpy")
def numba_argmin(bs, hs, tfs, tws):
    """Nested loops under `prange`, with a best design for each outer value."""
    T, M, V, L, E, G = _LOADS
    least, where = np.full(bs.size, np.inf), np.zeros(bs.size, np.int64)
    for i in numba.prange(bs.size):
        best, place, flat = np.inf, -1, np.int64(i) * hs.size * tfs.size * tws.size
        for h in hs:
            for tf in tfs:
                for tw in tws:
                    area, stress, twist, deflection = _design(bs[i], h, tf, tw, T, M, V, L, E, G)
                    holds = (stress <= _LIMITS[0]) & (twist <= _LIMITS[1])
                    if holds & (deflection <= _LIMITS[2]) & (area < best):
                        best, place = area, flat
                    flat += 1
        least[i], where[i] = best, place
    return where[least.argmin()]


def xarray_outputs(axes: dict[str, Any]) -> xr.Dataset:
    """Lazy, in chunks of about a million designs, which was the fastest size."""
    rows = max(1, 10**6 * len(axes["b"]) // np.prod([len(axis) for axis in axes.values()]))
    arrays = {name: xr.DataArray(axis, dims=name) for name, axis in axes.items()}
    arrays["b"] = arrays["b"].chunk(rows)
    results = zip(OUTPUTS, formulas(np)(**arrays, **LOADS), strict=True)
    return xr.Dataset({name: values.transpose(*axes) for name, values in results})


def xarray_argmin(axes: dict[str, Any]) -> int:
    data = xarray_outputs(axes)
    masked = data.area.where(feasible(data.stress, data.twist, data.deflection), np.inf)
    return int(masked.data.argmin().compute())


def allocate_and_fill(arrays: int, size: int) -> list[Any]:
    """The least that any tool must do to return its results."""
    results = [np.empty(size) for _ in range(arrays)]
    parts = [part for array in results for part in np.array_split(array, CPU_COUNT)]
    with ThreadPoolExecutor(CPU_COUNT) as pool:
        list(pool.map(lambda part: part.fill(1.0), parts))
    return results


def xyzpy_outputs(axes: dict[str, Any]) -> xr.Dataset:
    """One Python call for each design; serial, which beats its process pool on such short calls."""
    import xyzpy

    runner = xyzpy.Runner(formulas(np), var_names=OUTPUTS, constants=LOADS)
    return runner.run_combos({name: axis.tolist() for name, axis in axes.items()}, verbosity=0)
