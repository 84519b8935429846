"""Reference rows, random sizes, and the properties of a polygon by brute force."""

import csv
from pathlib import Path

import numpy as np

import kernels

SHAPES = [
    "circle",
    "tube",
    "rectangle",
    "ellipse",
    "triangle",
    "box",
    "rhs",
    "i_section",
    "channel",
    "tee",
    "angle",
]


def rows(name):
    def value(text):
        try:
            return float(text)
        except ValueError:
            return text

    with (Path(__file__).parent / "data" / name).open() as file:
        return [{k: value(v) for k, v in row.items() if v} for row in csv.DictReader(file)]


def sizes_in(row):
    return {name: row[name] for name in getattr(kernels, row["shape"]).inputs if name in row}


def random_sizes(shape, rng, slenderness=(2.2, 40)):
    """Any possible design, with radii from none to the largest that fits."""

    def spread(low, high):
        return float(np.exp(rng.uniform(np.log(low), np.log(high))))

    def share():
        return float(np.clip(rng.uniform(-0.2, 1.2), 0, 1))

    b, h = spread(0.05, 0.4), spread(0.05, 0.4)
    t, tf, tw = (size / spread(*slenderness) for size in (min(b, h), h, b))
    plain = {"width": b, "height": h}
    plates = plain | {"flange_thickness": tf, "web_thickness": tw}
    if shape in ("i_section", "channel", "tee"):
        room = (b - tw) / (1 if shape == "channel" else 2), h / (1 if shape == "tee" else 2) - tf
        return plates | {"root_radius": share() * min(*room, 3 * tf)}
    if shape == "rhs":
        inner = share() * min(min(b, h) / 2 - t, 5 * t)
        return plain | {
            "thickness": t,
            "inner_radius": inner,
            "outer_radius": share() * (inner + t),
        }
    if shape == "angle":
        toe = share() * t
        root = share() * min(min(b, h) - t - toe, 3 * t)
        return plain | {"thickness": t, "toe_radius": toe, "root_radius": root}
    special = {"circle": {"diameter": b}, "tube": {"diameter": b, "thickness": tw}, "box": plates}
    return special.get(shape, plain)


def slices(rings, count=4000):
    """Levels, heights and widths of thin horizontal slices, and their integrals of y and y^2."""
    start, end = (
        np.concatenate([ring[part] for ring in rings]) for part in (np.s_[:-1], np.s_[1:])
    )
    cuts = np.unique(np.r_[start[:, 1], np.linspace(0, start[:, 1].max(), count)].round(13))
    z = (cuts[1:] + cuts[:-1])[:, None] / 2
    rising = end[:, 1] != start[:, 1]
    (y0, z0), (y1, z1) = start[rising].T, end[rising].T
    sign = np.sign(z1 - z0) * ((z0 < z) != (z1 < z))
    y = y0 + (y1 - y0) * (z - z0) / (z1 - z0)
    return z[:, 0], np.diff(cuts), *((sign * y**n / n).sum(axis=1) for n in (1, 2, 3))


def brute_force(rings):
    z, dz, width, first, second = slices(rings)
    strips = width * dz
    area = strips.sum()
    yc, zc = first @ dz / area, strips @ z / area
    iy, iz = strips @ (z - zc) ** 2, second @ dz - area * yc**2
    moment = np.cumsum(strips * (zc - z)) - strips * (zc - z) / 2
    halving = np.interp(area / 2, np.cumsum(strips) - strips / 2, z)
    b, h = rings[0].max(axis=0)
    return {
        "area": area,
        "centroid_y": yc,
        "centroid_z": zc,
        "inertia_y": iy,
        "inertia_z": iz,
        "inertia_yz": ((first - yc * width) * (z - zc)) @ dz,
        "polar_inertia": iy + iz,
        "section_modulus_y": iy / max(zc, h - zc),
        "section_modulus_z": iz / max(yc, b - yc),
        "plastic_modulus_y": strips @ abs(z - halving),
        "peak_shear_area": iy / (moment / width).max(),
        "shear_factor": area * (moment**2 / width) @ dz / iy**2,
    }
