"""The box girder on 100^4 designs, through the public API, beside the peers."""

from collections.abc import Iterator

import numpy as np

import kernels
import sweep

from . import peers
from .girder import CONSTRAINTS, LOADS, MODEL, OUTPUTS, axes, grid, lightest
from .harness import Row, best_times, faster, within

AXES, GRID = axes(100), grid(100)


def measure() -> Iterator[Row]:
    jax = peers.Jax(AXES)
    yield from _optimum(jax)
    yield from _count(jax)
    yield from _in_memory(jax)
    yield from _lazy()
    yield from _small()


def _with_library_kernels() -> object:
    model = sweep.Model(
        kernels.box,
        kernels.bending,
        kernels.shear,
        kernels.torsion,
        formulas={
            "flow": "torsion_stress * min(flange_thickness, web_thickness)",
            "stress": "sqrt(max(bending_stress**2 + 3 * (flow / flange_thickness)**2,"
            " 3 * (flow / web_thickness + shear_stress)**2))",
            "deflection": "shear_force * length**3 / (3 * youngs_modulus * inertia_y)",
        },
    )
    names = "width height flange_thickness web_thickness torque moment shear_force length"
    names += " youngs_modulus shear_modulus"
    return lightest(
        model, sweep.Grid(**dict(zip(names.split(), (AXES | LOADS).values(), strict=True)))
    )


def _optimum(jax: peers.Jax) -> Iterator[Row]:
    calls = {
        "ours": lambda: lightest(MODEL, GRID),
        "library": _with_library_kernels,
        "JAX argmin": jax.argmin,
        "JAX min alone": jax.min,
        "Numba prange": lambda: peers.numba_argmin(*AXES.values()),
        "xarray + dask": lambda: peers.xarray_argmin(AXES),
    }
    answers = {name: call() for name, call in calls.items()}
    best = answers.pop("ours")
    place = [np.flatnonzero(axis == float(best[name]))[0] for name, axis in AXES.items()]
    areas = [answers.pop("JAX min alone"), answers.pop("library").area]
    np.testing.assert_allclose(areas, float(best.area), rtol=1e-12)
    assert {int(index) for index in answers.values()} == {np.ravel_multi_index(place, GRID.shape)}
    times = best_times(calls, rounds=7)
    work = "Optimum, every design evaluated"
    targets = {"JAX argmin": 10, "JAX min alone": 3, "Numba prange": 5, "xarray + dask": 20}
    for peer, target in targets.items():
        yield faster(work, times["ours"], peer, times[peer], target)
    yield within("The same from library kernels", times["library"], "one function", times["ours"])


def _count(jax: peers.Jax) -> Iterator[Row]:
    calls = {"ours": lambda: sweep.count(MODEL, GRID, CONSTRAINTS), "JAX": jax.count}
    assert calls["ours"]() == int(jax.count())
    times = best_times(calls, rounds=7)
    yield faster("Count of feasible designs", times["ours"], "JAX", times["JAX"], 3)


def _in_memory(jax: peers.Jax) -> Iterator[Row]:
    calls = {
        "ours": lambda: sweep.run(MODEL, GRID, lazy=False),
        "JAX": jax.outputs,
        "fill": lambda: peers.allocate_and_fill(len(OUTPUTS), GRID.size),
    }
    _check(calls["ours"](), dict(zip(OUTPUTS, jax.outputs(), strict=True)))
    times, work = best_times(calls, rounds=9), "Four outputs into memory"
    yield faster(work, times["ours"], "JAX", times["JAX"], 2.5)
    yield within(work, times["ours"], "allocating and filling", times["fill"], 1.5)


def _lazy() -> Iterator[Row]:
    for work, finish in (
        ("Lazy Dataset, computed", lambda data: data.compute()),
        ("Lazy Dataset, reduced to its maxima", lambda data: data.max().compute()),
    ):
        calls = {
            "ours": lambda finish=finish: finish(sweep.run(MODEL, GRID)),
            "xarray": lambda finish=finish: finish(peers.xarray_outputs(AXES)),
        }
        _check(*(call() for call in calls.values()))
        times = best_times(calls)
        yield faster(work, times["ours"], "xarray + dask", times["xarray"], 3)


def _small() -> Iterator[Row]:
    calls = {
        "ours": lambda: sweep.run(MODEL, grid(20), lazy=False),
        "xyzpy": lambda: peers.xyzpy_outputs(axes(20)),
    }
    _check(*(call() for call in calls.values()))
    times = best_times(calls, rounds=3)
    yield faster("Four outputs of 20^4 designs", times["ours"], "xyzpy", times["xyzpy"])


def _check(ours: object, theirs: object) -> None:
    for name in OUTPUTS:
        mine, other = np.atleast_1d(ours[name]), np.atleast_1d(theirs[name])
        assert all(np.abs(a / b - 1).max() < 1e-12 for a, b in zip(mine, other, strict=True))
