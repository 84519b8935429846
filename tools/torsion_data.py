"""Torsion constants of rolled shapes from sectionproperties, for `fit_sections` and the tests.

    python -m tools.torsion_data        # about 5 minutes; writes tests/data/torsion.csv

Sizes are seeded, and scaled so that the flange or the leg is 1 thick. The column `use` says
whether a row is fitted, held out to measure the error, or far outside the fitted range.
"""

import csv
from pathlib import Path

import numpy as np
from scipy.sparse.linalg import spsolve
from scipy.stats import qmc
from sectionproperties.analysis import Section
from sectionproperties.pre import library

DATA = Path(__file__).parent.parent / "tests" / "data" / "torsion.csv"
SIZES = [
    "width",
    "height",
    "flange_thickness",
    "web_thickness",
    "thickness",
    "root_radius",
    "toe_radius",
]
COLUMNS = ["shape", "use", *SIZES, "torsion_constant"]
COUNTS = {"fit": 256, "test": 128, "outside": 48}


def between(low, high, share):
    return low * (high / low) ** share


def flanged(shape, use, u):
    """Short plates are the hard cases, so most samples have them."""
    if use == "outside":
        tw, r = between(0.1, 10, u[0]), max(0, 8 * u[1] - 3)
        outstand, web = between(0.02, 2, u[2]), between(0.05, 4, u[3])
    else:
        tw, r = between(0.2, 2.5, u[0]), 3 * max(0, 1.12 * u[1] - 0.12) ** 1.3
        longest = 4 if use == "fit" else 8
        outstand = max(0, 0.75 - r) + 0.01 + longest * u[2] ** 2
        web = max(0, 1.5 * max(tw, 1) - r) + 0.01 + 2 * longest * tw * u[3] ** 2
    sides, flanges = 1 if shape == "channel" else 2, 1 if shape == "tee" else 2
    return {
        "width": tw + sides * (r + outstand),
        "height": flanges * (1 + r) + web,
        "flange_thickness": 1,
        "web_thickness": tw,
        "root_radius": r,
    }


def angle(use, u):
    r, toe = 3 * max(0, 1.12 * u[0] - 0.12) ** 1.3, np.clip(1.3 * u[1] - 0.25, 0, 0.999)
    least, longest = max(2.5, 1.01 + r + toe), 4 if use == "fit" else 12
    if use == "outside":
        r, toe = max(0, 12 * u[0] - 6), toe / 4
        least, longest = 1.05 + r + toe, 1
    return {
        "width": least + longest * u[2] ** 2,
        "height": least + longest * u[3] ** 2,
        "thickness": 1,
        "root_radius": r,
        "toe_radius": toe,
    }


def samples():
    for seed, (use, count) in enumerate(COUNTS.items()):
        for u in qmc.Halton(4, seed=seed).random(count):
            for shape in ("i_section", "channel", "tee"):
                yield shape, use, flanged(shape, use, u)
            yield "angle", use, angle(use, u)


def geometry(shape, sizes):
    """The outline and the largest element. A tiny fillet grades the mesh at a sharp corner."""
    b, h = sizes["width"], sizes["height"]
    tw = sizes.get("web_thickness", 1)
    r = max(sizes["root_radius"], 0.005 * min(tw, 1))
    points = int(np.clip(4 + 24 * np.sqrt(r), 4, 44))
    if shape == "angle":
        outline = library.angle_section(h, b, 1, r, sizes["toe_radius"], max(points, 12))
    else:
        make = getattr(library, shape.removesuffix("_section") + "_section")
        outline = make(d=h, b=b, t_f=1, t_w=tw, r=r, n_r=points)
    return outline, max(0.03, outline.calculate_area() / 800)


def solve(shape, sizes):
    outline, element = geometry(shape, sizes)
    section = Section(outline.align_center().create_mesh(element))
    section.calculate_geometric_properties()
    # Only the warping function is needed, which is a third of the whole analysis.
    stiffness, load = section.assemble_torsion()
    free = slice(1, len(load))
    warping = spsolve(stiffness[free, free], load[free])
    return sum(section.get_ic()[:2]) - warping @ load[free]


def main():
    with DATA.open("w", newline="", buffering=1) as file:
        writer = csv.DictWriter(file, COLUMNS, lineterminator="\n")
        writer.writeheader()
        for shape, use, drawn in samples():
            sizes = {name: round(float(value), 3) for name, value in drawn.items()}
            row = sizes | {"torsion_constant": solve(shape, sizes)}
            numbers = {name: f"{value:.6g}" for name, value in row.items()}
            writer.writerow({"shape": shape, "use": use} | numbers)


if __name__ == "__main__":
    main()
