"""One plane of bending, by condensing the member from both ends.

Seen from a cut, all that lies on one side acts as a rigid arm that reaches back to its elastic
centre, where a spring resists deflection and another rotation. A `Side` holds those two
stiffnesses, the arm, and the force and couple at the cut that stand for its loads. Adding a piece
in series or a support in parallel only adds and multiplies positive numbers. So nothing cancels
in the stiffnesses, however short, stiff or soft a part is, as it would in a stiffness matrix.
The loads' moment about the centre is carried too, since past a hinge it must be exactly zero.
A rigid support is an infinite stiffness, and a free direction an exact zero.

Each side is written as if it lay on the left: the right one's couples and slopes are mirrored.
"""

import math

from . import slots as s
from .native import Memory, inlined, native

Side = tuple[float, float, float, float, float, float]
_NOTHING = (0.0, 0.0, 0.0, 0.0, 0.0, 0.0)


@inlined
def _ratio(stiffness: float) -> tuple[float, float]:
    """As a numerator and a denominator, both finite."""
    return (1.0, 0.0) if stiffness == math.inf else (stiffness, 1.0)


@inlined
def _past_node(side: Side, kind: float, hinge: float, spring: float, P: float, C: float) -> Side:
    k, r, arm, force, couple, central = side
    if hinge:
        turning = 1 / (r + k * arm * arm)
        k, force = k * r * turning, (force * r + central * k * arm) * turning
        r = arm = couple = central = 0.0
    if kind == s.FIXED:
        return math.inf, math.inf, 0.0, 0.0, 0.0, 0.0
    if kind > s.SPRING:
        return math.inf, r + k * arm * arm, 0.0, 0.0, couple + C, couple + C
    if spring > 0:
        old, new = k / (k + spring), spring / (k + spring)
        k, r, arm = k + spring, r + old * spring * arm * arm, old * arm
        central = old * central + new * couple
    return k, r, arm, force + P, couple + C, central + C + P * arm


@inlined
def _past_piece(side: Side, L: float, flex: float, shear: float, q0: float, q1: float) -> Side:
    k, r, arm, force, couple, central = side
    turn = L * flex
    bend = turn * L * L * (1 / 12)
    sway = bend + L * shear
    end_force = end_couple = 0.0
    if q0 != 0 or q1 != 0:  # the loads that hold both ends of the piece still
        mean, tilt, bent = L * (q0 + q1) / 2, L * (q1 - q0) / 2, bend / sway
        tilt_force, tilt_couple = tilt * (1 / 6 + bent * (1 / 30)), tilt * bent * (1 / 60)
        P, C = mean / 2 - tilt_force, L * (mean * (1 / 12) - tilt_couple)
        force, couple, central = force + P, couple + C, central + C + P * arm
        end_force, end_couple = mean / 2 + tilt_force, -L * (mean * (1 / 12) + tilt_couple)
    k_over, k_under = _ratio(k)
    r_over, r_under = _ratio(r)
    apart = arm + L / 2
    scale = 1 / (r_under + r_over * turn)
    r, t = r_over * scale, r_under * scale  # t and u: the old springs' shares of the flexibility
    scale = 1 / (k_under + k_over * (sway + apart * apart * t * turn))
    k, u = k_over * scale, k_under * scale
    new_arm = L / 2 + t * apart
    end_central = end_couple + end_force * new_arm + t * central
    # By reciprocity, the loads move to the new cut as the old cut moves with the new one.
    slope_by_deflection = t * turn * apart * k
    slope_by_bending = t * k * (sway - turn * apart * L / 2)
    end_force += force * u + central * slope_by_deflection
    end_couple += central * slope_by_bending + u * (couple * t - force * (1 + t) * L / 2)
    return k, r, new_arm, end_force, end_couple, end_central


@inlined
def _join(near: Side, far: Side) -> tuple[float, float, float, float]:
    """The shear, moment, slope and deflection where two sides meet. Only `near` may be rigid."""
    k_a, r_a, arm_a, force_a, couple_a, central_a = near
    k_b, r_b, arm_b, force_b, couple_b, central_b = far
    k_over, k_under = _ratio(k_a)
    r_over, r_under = _ratio(r_a)
    scale = 1 / (k_over + k_under * k_b)
    share_a, share_b, give = k_over * scale, k_under * k_b * scale, k_under * scale
    apart = arm_a + arm_b
    lever = share_a * k_b * apart
    centre = share_a * arm_a - share_b * arm_b
    scale = 1 / (r_over + r_under * (r_b + lever * apart))
    turn, direct = r_under * scale, (r_over + r_under * r_b) * scale
    about_a = share_a * central_a + share_b * (couple_a - force_a * arm_b)
    about_b = share_a * (force_b * arm_a - couple_b) - share_b * central_b
    # What each side takes of the other's loads, so that its own never have to cancel.
    on_b = share_b * force_a * direct + lever * turn * central_a
    on_a = share_a * force_b * direct + lever * turn * central_b
    moment = r_b * turn * about_a + on_b * arm_b - r_over * scale * about_b + on_a * arm_a
    slope = (about_a + about_b) * turn
    return on_a - on_b, moment, slope, (force_a + force_b) * give + slope * centre


@native
def solve_beam(table: Memory, last: int, offset: int) -> None:
    """Fill in the curves at both ends of each piece. The member must be stable."""
    for step in range(0, last, s.ROW):
        for back in range(2):  # in turns, so that the processor overlaps the two chains
            row = last - s.ROW - step if back else step
            cell, node, sign = row + offset, row + back * s.ROW, 1 - 2 * back
            sides = cell + s.SIDES + 2 * s.SIDE * back
            side = _past_node(
                _kept(table, sides + s.SIDE - sign * s.ROW) if step else _NOTHING,
                table[node + s.SUPPORT],
                table[node + s.HINGE],
                table[node + offset + s.STIFFNESS],
                table[node + offset + s.FORCE],
                table[node + offset + s.COUPLE] * sign,
            )
            _keep(table, sides, side)
            side = _past_piece(
                side,
                table[row + s.LENGTH],
                table[cell + s.FLEXIBILITY],
                table[cell + s.SHEAR_FLEXIBILITY],
                table[cell + s.LOAD_START + back],
                table[cell + s.LOAD_END - back],
            )
            _keep(table, sides + s.SIDE, side)
    for cell in range(offset, last, s.ROW):
        for back in range(2):
            near = _kept(table, cell + s.SIDES + 2 * s.SIDE * back)
            shear, moment, slope, deflection = _join(
                near, _kept(table, cell + s.SIDES + s.SIDE * (3 - 2 * back))
            )
            at, sign = cell + (s.END if back else s.START), 1 - 2 * back
            table[at + s.SHEAR], table[at + s.MOMENT] = shear * sign, moment
            table[at + s.SLOPE], table[at + s.DEFLECTION] = slope * sign, deflection


@inlined
def _keep(table: Memory, at: int, side: Side) -> None:
    table[at], table[at + 1], table[at + 2], table[at + 3], table[at + 4], table[at + 5] = side


@inlined
def _kept(table: Memory, at: int) -> Side:
    return table[at], table[at + 1], table[at + 2], table[at + 3], table[at + 4], table[at + 5]
