"""The benchmark problem: the lightest box girder that is strong and stiff enough.

Every contender runs these same formulas, with its own array module as `xp`.
"""

from typing import Any

import numpy as np

import sweep

RANGES = {"b": (0.08, 0.4), "h": (0.08, 0.5), "tf": (0.003, 0.02), "tw": (0.003, 0.02)}
LOADS = {"T": 25e3, "M": 40e3, "V": 60e3, "L": 3.0, "E": 210e9, "G": 80.77e9}
LIMITS = {"stress": 160e6, "twist": 0.02, "deflection": 0.015}
CONSTRAINTS = [f"{name} <= {limit}" for name, limit in LIMITS.items()]


def formulas(xp: Any) -> Any:
    def girder(b, h, tf, tw, T, M, V, L, E, G):
        hi, bm, hm = h - 2 * tf, b - tw, h - tf
        enclosed = bm * hm
        q = T / (2 * enclosed)
        area = 2 * b * tf + 2 * hi * tw
        inertia = b * tf * (tf**2 / 6 + hm**2 / 2) + tw * hi**3 / 6
        S = b * tf * hm / 2 + tw * hi**2 / 4
        flange = (M * h / (2 * inertia)) ** 2 + 3 * (q / tf) ** 2
        web = 3 * (q / tw + V * S / (2 * inertia * tw)) ** 2
        stress = xp.sqrt(xp.maximum(flange, web))
        twist = T * L * (2 * bm / tf + 2 * hm / tw) / (4 * G * enclosed**2)
        return area, stress, twist, V * L**3 / (3 * E * inertia)

    return girder


OUTPUTS = ("area", *LIMITS)
MODEL = sweep.Model(sweep.kernel(formulas(np), outputs=OUTPUTS))


def feasible(stress: Any, twist: Any, deflection: Any) -> Any:
    within = stress <= LIMITS["stress"], twist <= LIMITS["twist"]
    return within[0] & within[1] & (deflection <= LIMITS["deflection"])


def axes(*counts: int) -> dict[str, Any]:
    """The four axes, with one count for all or a count for each."""
    counts = counts * (4 // len(counts))
    return {name: np.linspace(*RANGES[name], n) for name, n in zip(RANGES, counts, strict=True)}


def grid(*counts: int) -> sweep.Grid:
    return sweep.Grid(**axes(*counts), **LOADS)


def lightest(model: sweep.Model, designs: sweep.Grid, method: str = "exhaustive") -> Any:
    return sweep.minimize(model, designs, "area", subject_to=CONSTRAINTS, method=method)
