"""A box girder as a user would write it, in plain NumPy."""

import numpy as np

import sweep

LOADS = {"T": 25e3, "M": 40e3, "V": 60e3, "L": 3.0, "E": 210e9, "G": 80.77e9}
LIMITS = ["stress <= 160e6", "twist <= 0.02", "deflection <= 0.015"]


def girder(b, h, tf, tw, T, M, V, L, E, G):
    hi, bm, hm = h - 2 * tf, b - tw, h - tf
    q = T / (2 * bm * hm)
    inertia = b * tf * (tf**2 / 6 + hm**2 / 2) + tw * hi**3 / 6
    S = b * tf * hm / 2 + tw * hi**2 / 4
    flange = (M * h / (2 * inertia)) ** 2 + 3 * (q / tf) ** 2
    web = 3 * (q / tw + V * S / (2 * inertia * tw)) ** 2
    return {
        "area": 2 * b * tf + 2 * hi * tw,
        "stress": np.sqrt(np.maximum(flange, web)),
        "twist": T * L * (2 * bm / tf + 2 * hm / tw) / (4 * G * (bm * hm) ** 2),
        "deflection": V * L**3 / (3 * E * inertia),
    }


def girder_grid(count):
    return sweep.Grid(
        b=sweep.span(0.08, 0.4, count=count),
        h=sweep.span(0.08, 0.5, count=count),
        tf=sweep.span(0.003, 0.02, count=count),
        tw=sweep.span(0.003, 0.02, count=count),
        **LOADS,
    )
