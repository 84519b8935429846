"""Where each number stands in the solver's three arrays."""

from collections.abc import Sequence
from typing import Any

# The four actions. A plane of bending and a bar are solved apart, since they are not coupled.
VERTICAL, LATERAL, TORSION, AXIAL = ACTIONS = (0, 1, 2, 3)
PLANES = (VERTICAL, LATERAL)
BOTH_PLANES = 1 << VERTICAL | 1 << LATERAL

# What varies along the member. A bar's torque or force is its SHEAR, and its motion DEFLECTION.
SHEAR, MOMENT, SLOPE, DEFLECTION = CURVES = (0, 1, 2, 3)

NO_SUPPORT, SPRING, ROLLER, PIN, FIXED = range(5)

SAME_PLACE = 2.0**-44
"""Positions closer than this share of the length differ only by rounding."""

# Inputs. After this header of counts, and a bit for each action, come:
#   the segments' lengths;
#   the positions of the supports, the hinges, the point loads, and both ends of each line load;
#   the supports' kinds;
#   each point load's action, whether it is a couple, and its size;
#   each line load's action, and its intensity at both ends;
#   for each action: in bending, the supports' stiffnesses and the segments' 1 / EI; then the
#       segments' shear flexibility, which for a bar is 1 / GJ or 1 / EA;
#   the probes' positions;
#   for the stress, where each segment's section begins, counted from here; then the sections.
SEGMENTS, SUPPORTS, HINGES, POINT_LOADS, LINE_LOADS, PROBES, ACTION_BITS, HEADER = range(8)

# A section has its number of points, its signs and 1 / A. A round one has no points, and then
# 1 / W, 1 / Wt and 1 / As. Any other has each point's stresses under unit actions.
POINTS, SIGNS, PER_AREA, COEFFICIENTS = range(4)
MIRROR_Y, MIRROR_Z, EITHER_TORQUE = 1, 2, 4
POINT = 6

# Results. A peak is a value and its position. From REACTIONS on come each support's force and
# couple, then each probe's four curves. All but the stress are those of the first action, except
# that with both planes the peaks are resultants.
STATUS, ENERGY, STRESS, PEAKS, REACTIONS = 0, 1, 2, 4, 12
SOUND, MECHANISM, SHARED_PLACE, HINGE_ON_FIXED, COUPLE_ON_HINGE = range(5)

# Work: scratch for the searches, two words for each position, and a row for each node. A row
# describes the node and the piece on its right, and holds a cell for each action.
SCRATCH = 128
X, LENGTH, SEGMENT, SUPPORT, HINGE, CELLS = range(6)
FORCE, COUPLE, STIFFNESS, LOAD_START, LOAD_END, FLEXIBILITY, SHEAR_FLEXIBILITY = range(7)
START, END = 7, 11  # the four curves at the piece's two ends
SIDES, SIDE = 15, 6  # what lies behind each end of the piece, coming from the left and the right
CELL = SIDES + 4 * SIDE
ROW = CELLS + len(ACTIONS) * CELL


def work_size(segments: int, positions: int) -> int:
    return SCRATCH + 2 * positions + (segments + positions + 1) * ROW


def positions(inputs: Sequence[Any]) -> int:
    """How many positions the header announces."""
    return int(inputs[SUPPORTS] + inputs[HINGES] + inputs[POINT_LOADS] + 2 * inputs[LINE_LOADS])
