"""Shear stresses round isosceles triangles from sectionproperties, for `fit_sections` and tests.

    python -m tools.triangle_data       # about 4 minutes; writes tests/data/triangle.csv

The base is 1 wide. Each row is a point of the right half of the outline, with the anticlockwise
stress there under a unit torque and unit shear forces (downward and leftward).
"""

import csv
from pathlib import Path

import numpy as np
from sectionproperties.analysis import Section
from sectionproperties.pre import Geometry

DATA = Path(__file__).parent.parent / "tests" / "data" / "triangle.csv"
BASE = [0, 0.07, 0.15, 0.25, 0.37, 0.5, 0.65, 0.82]  # from the middle to the corner
SIDE = [0.02, 0.05, 0.09, 0.14, 0.19, 0.25, 0.31, 0.37, 0.44, 0.5, 0.56, 0.63, 0.7, 0.77, 0.84]
SIDE += [0.9, 0.95, 0.98, 0.995]  # from the corner to the apex
COLUMNS = ["use", "height", "torsion_constant", "side_peak", "edge", "share", "t", "vz", "vy"]


def solve(height):
    base = [(share / 2, 0) for share in BASE]
    side = [((1 - share) / 2, share * height) for share in SIDE]
    right = [*base, (0.5, 0), *side, (0, height)]
    ring = right + [(-y, z) for y, z in right[-2:0:-1]]
    facets = [(i, (i + 1) % len(ring)) for i in range(len(ring))]
    outline = Geometry.from_points(ring, facets, [(0, height / 3)])
    section = Section(outline.create_mesh(height / 1600))
    section.calculate_geometric_properties()
    section.calculate_warping_properties()
    stress = section.calculate_stress(mzz=1, vx=-1, vy=-1).get_stress()[0]
    nodes = section.mesh["vertices"]
    on_side = np.abs(2 * nodes[:, 0] + nodes[:, 1] / height - 1) < 1e-9
    slope = np.array([-0.5, height]) / np.hypot(0.5, height)
    edges = ("base", BASE, base, (1, 0)), ("side", SIDE, side, slope)
    for edge, shares, points, (cos, sin) in edges:
        for share, point in zip(shares, points, strict=True):
            node = np.argmin(np.hypot(*(nodes - point).T))
            along = [
                cos * stress[f"sig_zx_{load}"][node] + sin * stress[f"sig_zy_{load}"][node]
                for load in ("mzz", "vy", "vx")
            ]
            peak = stress["sig_zxy_mzz"][on_side].max()
            yield height, section.get_j(), peak, edge, share, *along


def main():
    with DATA.open("w", newline="", buffering=1) as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(COLUMNS)
        for index, angle in enumerate(np.linspace(np.pi, 0, 33)):
            share = 0.5 + 0.46 * np.cos(angle)  # Chebyshev's points suit polynomial fits
            for row in solve(float(f"{share / (1 - share):.4g}")):
                cells = (cell if isinstance(cell, str) else f"{cell:.5g}" for cell in row)
                writer.writerow([("fit", "test")[index % 2], *cells])


if __name__ == "__main__":
    main()
