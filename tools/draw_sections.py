"""Draw each section with its sizes, into docs/sections/.

python -m tools.draw_sections
"""

from pathlib import Path

import matplotlib as mpl
import numpy as np
from matplotlib.figure import Figure
from matplotlib.patches import PathPatch
from matplotlib.path import Path as Curve

from kernels._sections import SECTIONS
from kernels._sections.outline import outline

FOLDER = Path(__file__).parent.parent / "docs" / "sections"
INK, STEEL, AXES = "#1f2933", "#cfdcea", "#b3412c"
PLAIN = {"width": 80, "height": 100}
PLATES = PLAIN | {"flange_thickness": 12, "web_thickness": 8}
ROLLED = PLATES | {"root_radius": 12}
SIZES = {
    "circle": {"diameter": 100},
    "tube": {"diameter": 100, "thickness": 11},
    "rectangle": PLAIN,
    "ellipse": PLAIN,
    "triangle": PLAIN,
    "box": PLATES,
    "rhs": PLAIN | {"thickness": 9, "outer_radius": 18, "inner_radius": 9},
    "i_section": ROLLED,
    "channel": ROLLED,
    "tee": ROLLED,
    "angle": PLAIN | {"thickness": 12, "root_radius": 14, "toe_radius": 8},
}
# A thickness runs between two points; a radius is pointed at. Then comes the label's height.
FLANGE = ("flange_thickness", (66, 88), (66, 100), 110)
WEB = ("web_thickness", (36, 32), (44, 32), 32)
MARKS = {
    "tube": [("thickness", (89, 50), (100, 50), 50)],
    "box": [FLANGE, ("web_thickness", (72, 30), (80, 30), 30)],
    "rhs": [
        ("thickness", (71, 30), (80, 30), 30),
        ("outer_radius", (74.7, 94.7), 102),
        ("inner_radius", (68.4, 88.4), 74),
    ],
    "i_section": [FLANGE, WEB, ("root_radius", (47.5, 84.5), 76)],
    "channel": [FLANGE, ("web_thickness", (0, 32), (8, 32), 32), ("root_radius", (11.5, 84.5), 76)],
    "tee": [("flange_thickness", (14, 88), (14, 100), 110), WEB, ("root_radius", (47.5, 84.5), 80)],
    "angle": [
        ("thickness", (0, 75), (12, 75), 75),
        ("root_radius", (16.1, 16.1), 22),
        ("toe_radius", (9.7, 97.7), 104),
    ],
}


def arrow(axes, start, end, style="-|>", colour=INK):
    line = {"color": colour, "lw": 0.7, "shrinkA": 0, "shrinkB": 0, "mutation_scale": 7}
    axes.annotate("", end, start, arrowprops={"arrowstyle": style, **line})


def mark(axes, right, name, *places):
    *points, level = places
    end, label = np.array(points[-1], float), (right + 12, level)
    if len(points) == 1:
        bend = (end[0] + abs(level - end[1]), level)
        arrow(axes, bend, end)
    else:
        outward = (end - points[0]) / np.hypot(*(end - points[0]))
        bend = end + 10 * outward
        arrow(axes, bend, end)
        arrow(axes, points[0] - 10 * outward, points[0])
    axes.plot(*np.transpose([bend, label]), color=INK, lw=0.7)
    axes.text(label[0] + 2, level, name, va="center")


def draw(axes, name):
    sizes = SIZES[name]
    rings = outline(name, **sizes)
    curve = Curve.make_compound_path(*(Curve(ring, closed=True) for ring in rings))
    axes.add_patch(PathPatch(curve, facecolor=STEEL, edgecolor=INK, lw=1.2))
    right, top = rings[0].max(axis=0)
    arrow(axes, (0, -10), (right, -10), "<|-|>")
    axes.plot([0, 0, np.nan, right, right], [-2, -13, np.nan, -2, -13], color=INK, lw=0.4)
    axes.text(right / 2, -13, "width" if "width" in sizes else "diameter", ha="center", va="top")
    if "height" in sizes:
        arrow(axes, (-15, 0), (-15, top), "<|-|>")
        axes.plot([-2, -18, np.nan, -2, -18], [0, 0, np.nan, top, top], color=INK, lw=0.4)
        axes.text(-17, top / 2, "height", ha="right", va="center", rotation=90)
    for entry in MARKS.get(name, []):
        mark(axes, right, *entry)
    section = SECTIONS[name](**sizes)
    centroid = np.array([section.centroid_y, section.centroid_z])
    axes.plot(*centroid, "o", color=AXES, ms=2.5)
    for letter, step in (("y", np.array([1, 0])), ("z", np.array([0, 1]))):
        arrow(axes, centroid, centroid + 15 * step, colour=AXES)
        axes.text(*centroid + 19 * step, letter, color=AXES, ha="center", va="center")
    axes.set(xlim=(-30, 165), ylim=(-26, 118), aspect="equal")
    axes.set_axis_off()


def main():
    FOLDER.mkdir(exist_ok=True)
    with mpl.rc_context({"svg.fonttype": "none", "svg.hashsalt": "sections", "font.size": 8}):
        for name in SECTIONS:
            figure = Figure(figsize=(2.9, 2.15))
            draw(figure.add_axes((0, 0, 1, 1)), name)
            figure.savefig(FOLDER / f"{name}.svg", metadata={"Date": None, "Creator": None})


if __name__ == "__main__":
    main()
