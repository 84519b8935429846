"""Each section's properties on 10^7 designs, beside NumPy and beside finite elements."""

import math
import warnings
from collections.abc import Callable, Iterator
from functools import reduce

import numpy as np

import sweep
from kernels._sections import SECTIONS
from kernels._sections.outline import outline

from .harness import Row, best_times, faster, ratio
from .peers import allocate_and_fill

DESIGNS, SLABS = 10**7, 200
RANGES = {  # every design is possible, so that NumPy can do without the checks
    "diameter": (0.1, 0.4),
    "width": (0.1, 0.4),
    "height": (0.1, 0.5),
    "thickness": (0.006, 0.014),
    "flange_thickness": (0.006, 0.014),
    "web_thickness": (0.004, 0.012),
    "root_radius": (0.005, 0.018),
    "toe_radius": (0.001, 0.006),
    "outer_radius": (0.006, 0.012),
    "inner_radius": (0.006, 0.012),
}
LIMITS = {  # a search that needs every property that takes work
    "inertia_y": 2e-5,
    "inertia_z": 2e-6,
    "section_modulus_y": 1e-4,
    "section_modulus_z": 2e-5,
    "plastic_modulus_y": 2e-4,
    "torsion_constant": 1e-7,
    "torsion_modulus": 1e-5,
    "peak_shear_area": 1e-3,
    "shear_factor": 1,
}


def measure() -> Iterator[Row]:
    searches, elements = [], []
    for name, kernel in SECTIONS.items():
        count = math.ceil(DESIGNS ** (1 / len(kernel.inputs)) - 1e-9)
        axes = {size: np.linspace(*RANGES[size], count) for size in kernel.inputs}
        stored = _stored(kernel, axes)
        ours, fill = stored.pop("ours"), stored.pop("fill")
        rate = count ** len(axes) / ours
        work = (
            f"`{name}`, all properties into memory: {ratio(rate / 1e6)} million designs a second, "
            f"{ours / fill:.1f}x the time of filling the arrays"
        )
        yield faster(work, ours, "NumPy", min(stored.values()), 5)
        searched = _searched(kernel, axes)
        work = f"`{name}`, the lightest under limits on nine properties"
        searches.append(faster(work, searched["ours"], "NumPy", searched["NumPy"], 5))
        theirs = _finite_elements(name)
        elements.append(faster(f"`{name}`, one design", 1 / rate, "sectionproperties", theirs))
    yield from searches + elements


def _slabs(kernel: sweep.Kernel, axes: dict, count: int) -> Iterator[tuple[slice, dict]]:
    """The kernel's own function on broadcast axes, so that NumPy too does shared work only once."""
    first, *others = np.ix_(*axes.values())
    step = -(-len(first) // count)
    for start in range(0, len(first), step):
        part = slice(start, start + step)
        yield part, kernel.__wrapped__(**dict(zip(axes, (first[part], *others), strict=True)))


def _times(ours: dict[str, Callable], theirs: dict[str, Callable], axes: dict) -> dict[str, float]:
    """NumPy takes seconds on the shapes with five sizes, so there it runs once."""
    return best_times(ours, rounds=3) | best_times(theirs, rounds=1 if len(axes) == 5 else 2)


def _stored(kernel: sweep.Kernel, axes: dict) -> dict[str, float]:
    model, grid = sweep.Model(kernel), sweep.Grid(**axes)
    coarse = {size: values[:: len(values) // 6] for size, values in axes.items()}
    data, (_, expected) = sweep.run(model, grid, lazy=False), next(_slabs(kernel, coarse, 1))
    for name, mine in data.sel(coarse).items():
        np.testing.assert_allclose(mine, np.broadcast_to(expected[name], mine.shape), rtol=1e-9)
    del data

    def in_slabs() -> dict:
        """Temporaries stay in the cache. An output keeps only the later axes that it needs."""
        results = {}
        for part, found in _slabs(kernel, axes, SLABS):
            for name in kernel.outputs:
                if name not in results:
                    shape = np.shape(found[name])
                    results[name] = np.empty((grid.shape[0], *shape[1:])) if shape else None
                if results[name] is not None:
                    results[name][part] = found[name]
        return results

    ours = {
        "ours": lambda: sweep.run(model, grid, lazy=False),
        "fill": lambda: allocate_and_fill(len(kernel.outputs), grid.size),
    }
    whole = {"whole": lambda: list(_slabs(kernel, axes, 1))} if len(axes) < 5 else {}
    return _times(ours, {"slabs": in_slabs} | whole, axes)


def _searched(kernel: sweep.Kernel, axes: dict) -> dict[str, float]:
    model, grid, answers = sweep.Model(kernel), sweep.Grid(**axes), []
    limits = [f"{name} >= {limit}" for name, limit in LIMITS.items()]

    def ours() -> None:
        best = sweep.minimize(model, grid, "area", subject_to=limits, method="exhaustive")
        answers.append(float(best.area))

    def numpy() -> None:
        least = np.inf
        for _, found in _slabs(kernel, axes, SLABS):
            feasible = reduce(np.logical_and, (found[name] >= x for name, x in LIMITS.items()))
            least = min(least, np.where(feasible, found["area"], np.inf).min())
        answers.append(least)

    times = _times({"ours": ours}, {"NumPy": numpy}, axes)
    np.testing.assert_allclose(answers, answers[0], rtol=1e-9, equal_nan=False)
    return times


def _finite_elements(name: str) -> float:
    """The time for one section on a coarse mesh, whose torsion constant is within 4% of ours."""
    from sectionproperties.analysis import Section
    from sectionproperties.pre import Geometry
    from shapely import Polygon

    sizes = {size: float(np.mean(RANGES[size])) for size in SECTIONS[name].inputs}
    outer, *holes = outline(name, **sizes)
    polygon = Polygon(outer, holes).simplify(2e-4)

    def solve() -> float:
        section = Section(Geometry(polygon).create_mesh(polygon.area / 50))
        section.calculate_geometric_properties()
        section.calculate_plastic_properties()
        section.calculate_warping_properties()
        return section.get_j()

    with warnings.catch_warnings(action="ignore"):
        np.testing.assert_allclose(solve(), SECTIONS[name](**sizes).torsion_constant, rtol=0.04)
        return best_times({"solve": solve}, rounds=1)["solve"]
