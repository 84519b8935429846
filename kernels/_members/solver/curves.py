"""What is read from a solved member: curves, their peaks, reactions and energy."""

import math

from . import slots as s
from .native import Memory, native
from .polynomial import TIE, ZERO, Polynomial, inner_peak, value


@native
def curve(table: Memory, row: int, offset: int, which: int, backward: bool) -> Polynomial:
    """A curve over a piece, in the share of the way from its start, or back from its end."""
    cell, h = row + offset, table[row + s.LENGTH]
    at, q0, q1 = cell + s.START, table[cell + s.LOAD_START], table[cell + s.LOAD_END]
    if backward:
        at, h, q0, q1 = cell + s.END, -h, q1, q0
    v0, v1, v2 = table[at + s.SHEAR], -h * q0, h * (q0 - q1) / 2
    if which == s.SHEAR:
        return v0, v1, v2, 0.0, 0.0, 0.0
    m0, m1, m2, m3 = table[at + s.MOMENT], h * v0, h * v1 / 2, h * v2 * (1 / 3)
    if which == s.MOMENT:
        return m0, m1, m2, m3, 0.0, 0.0
    k = -h * table[cell + s.FLEXIBILITY]
    t0, t1, t2, t3, t4 = table[at + s.SLOPE], k * m0, k * m1 / 2, k * m2 * (1 / 3), k * m3 / 4
    if which == s.SLOPE:
        return t0, t1, t2, t3, t4, 0.0
    g = table[cell + s.SHEAR_FLEXIBILITY]
    w1, w2, w3 = h * (t0 + g * v0), h * (t1 + g * v1) / 2, h * (t2 + g * v2) * (1 / 3)
    return table[at + s.DEFLECTION], w1, w2, w3, h * t3 / 4, h * t4 * 0.2


@native
def peak(
    table: Memory, last: int, offset: int, which: int, both: bool, scratch: Memory
) -> tuple[float, float]:
    """A curve's largest magnitude and its position; with `both`, of the two planes' resultant."""
    best = where = 0.0
    for row in range(0, last, s.ROW):
        for end in range(2):
            at = row + offset + s.START + end * (s.END - s.START) + which
            height = abs(table[at])
            if both:
                height = math.sqrt(height * height + table[at + s.CELL] * table[at + s.CELL])
            if height > best * TIE:
                where = table[row + end * s.ROW + s.X]
            best = max(best, height)
    for row in range(0, last, s.ROW):
        p, q = curve(table, row, offset, which, False), ZERO
        if both:
            q = curve(table, row, offset + s.CELL, which, False)
        height, t = inner_peak(p, q, ZERO, best, scratch)
        if height > best * TIE:
            where = table[row + s.X] + t * table[row + s.LENGTH]
        best = max(best, height)
    return best, where


@native
def probe(table: Memory, last: int, offset: int, which: int, x: float) -> float:
    """A curve's value at a position. Where it jumps, that of the larger side."""
    near, row = s.SAME_PLACE * table[last + s.X], 0
    while row < last and table[row + s.ROW + s.X] <= x + near:
        row += s.ROW
    if row == last or x <= table[row + s.X] + near:
        left = table[row - s.ROW + offset + s.END + which] if row > 0 else 0.0
        right = table[row + offset + s.START + which] if row < last else 0.0
        return left if abs(left) * TIE >= abs(right) else right
    ahead, behind = x - table[row + s.X], table[row + s.ROW + s.X] - x
    polynomial = curve(table, row, offset, which, behind < ahead)
    return value(polynomial, min(ahead, behind) / table[row + s.LENGTH])


@native
def reaction(table: Memory, last: int, offset: int, row: int, which: int) -> float:
    """What the support at a node applies: a force against the loads, or a couple like them."""
    cell = row + offset
    if table[row + s.SUPPORT] == s.SPRING:  # the jump in shear would lose a soft spring's force
        at = cell + s.START if row < last else cell - s.ROW + s.END
        return table[cell + s.STIFFNESS] * table[at + s.DEFLECTION]
    left = table[cell - s.ROW + s.END + which] if row > 0 else 0.0
    right = table[cell + s.START + which] if row < last else 0.0
    return right - left + (table[cell + s.FORCE] if which == s.SHEAR else -table[cell + s.COUPLE])


@native
def energy(table: Memory, last: int, offset: int) -> float:
    """The strain energy of one action, with that of the springs."""
    twice = 0.0
    for row in range(0, last + 1, s.ROW):
        cell = row + offset
        if table[cell + s.STIFFNESS] > 0:
            force = reaction(table, last, offset, row, int(s.SHEAR))
            twice += force * force / table[cell + s.STIFFNESS]
        for which in range(2 if row < last else 0):
            # The mean square of a cubic, from its coefficients in Legendre's polynomials.
            c0, c1, c2, c3, _, _ = curve(table, row, offset, which, False)
            a0, a1 = c0 + c1 / 2 + c2 / 3 + c3 / 4, (c1 + c2) / 2 + 0.45 * c3
            a2, a3 = c2 / 6 + c3 / 4, c3 / 20
            square = a0 * a0 + a1 * a1 / 3 + a2 * a2 / 5 + a3 * a3 / 7
            flex = table[cell + (s.SHEAR_FLEXIBILITY if which == s.SHEAR else s.FLEXIBILITY)]
            twice += square * flex * table[row + s.LENGTH]
    return twice / 2
