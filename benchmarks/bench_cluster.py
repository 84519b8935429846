"""The box girder on threads and on worker processes, and a lazy Dataset of 10^12 designs."""

import contextlib
import pickle
from collections.abc import Iterator
from functools import partial
from typing import Any

import dask
import numpy as np
from dask.system import CPU_COUNT
from distributed import Client, LocalCluster

import sweep

from .girder import LOADS, MODEL, axes, formulas, grid, lightest
from .harness import Row, best_times, faster, seconds, within

DESIGNS = grid(200, 200, 200, 125)


def measure() -> Iterator[Row]:
    yield from _lazy()
    yield from _scaling()


def _on(**settings: Any) -> Any:
    with dask.config.set(**settings):
        return lightest(MODEL, DESIGNS)


def _scaling() -> Iterator[Row]:
    counts = sorted({1, min(2, CPU_COUNT), CPU_COUNT})
    calls = {}
    with contextlib.ExitStack() as stack:
        for n in counts:
            cluster = LocalCluster(
                n_workers=n,
                threads_per_worker=1,
                host="127.0.0.1",
                dashboard_address=None,
                scheduler_kwargs={"dashboard_address": "127.0.0.1:0"},
            )
            client = Client(stack.enter_context(cluster), set_as_default=False)
            calls[f"threads {n}"] = partial(_on, scheduler="threads", num_workers=n)
            calls[f"processes {n}"] = partial(_on, scheduler=stack.enter_context(client))
        first, *others = (call() for call in calls.values())
        assert all(first.identical(other) for other in others)
        times = best_times(calls, rounds=7)
    work = "Optimum of 10^9 designs, every one evaluated,"
    yield within(f"{work} on 1 process", times["processes 1"], "1 thread", times["threads 1"])
    for n in counts[1:]:
        for kind, one in (("threads", "1 thread"), ("processes", "1 process")):
            yield faster(f"The same on {n} {kind}", times[f"{kind} {n}"], one, times[f"{kind} 1"])
    # No measurement: it assumes cores like these, and that their efficiency stays as it is here.
    core_seconds = times[f"processes {counts[-1]}"] * counts[-1] * 1000
    work = "Projection, not measured: 10^12 designs on 64 processes"
    yield Row(work, seconds(core_seconds / 64), "", f"if it scales as on {counts[-1]}")


def _lazy() -> Iterator[Row]:
    place = {"b": 123, "h": 456, "tf": 789, "tw": 999}
    data = sweep.run(MODEL, grid(1000))
    sizes = {name: axis[place[name]] for name, axis in axes(1000).items()}
    point = data.isel(place).compute().to_dataarray()
    np.testing.assert_allclose(point, formulas(np)(**sizes, **LOADS), rtol=1e-12)
    calls = {
        "make": lambda: sweep.run(MODEL, grid(1000)),
        "point": lambda: data.isel(place).compute(),
    }
    times, graph = best_times(calls), data.stress.data.dask
    size = f"{len(graph):,} tasks for each output, {len(pickle.dumps(graph)) / 1e3:.0f} kB pickled"
    yield Row("Making a lazy Dataset of 10^12 designs", seconds(times["make"]), "", size)
    yield Row("Four outputs at one of its points", seconds(times["point"]))
