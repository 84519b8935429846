"""Polynomials of degree five on [0, 1], and where they are largest."""

import math

from .native import Memory, native

Polynomial = tuple[float, float, float, float, float, float]
"""The coefficients, from the constant up."""

ZERO = (0.0, 0.0, 0.0, 0.0, 0.0, 0.0)

TIE = 1 + 1e-12
"""A later peak must be this much higher to count as another place, so ties go to the left."""

_WIDTH = 11  # of a row of scratch: the roots are the first, and each derivative has one after


@native
def value(p: Polynomial, t: float) -> float:
    return p[0] + t * (p[1] + t * (p[2] + t * (p[3] + t * (p[4] + t * p[5]))))


@native
def _bound(p: Polynomial) -> float:
    """No less than its largest magnitude: that of its Bernstein coefficients."""
    c0, c1, c2, c3, c4, c5 = p
    b1 = c0 + 0.2 * c1
    b2 = c0 + 0.4 * c1 + 0.1 * c2
    b3 = c0 + 0.6 * c1 + 0.3 * c2 + 0.1 * c3
    b4 = c0 + 0.8 * c1 + 0.6 * c2 + 0.4 * c3 + 0.2 * c4
    return max(abs(c0), abs(b1), abs(b2), abs(b3), abs(b4), abs(c0 + c1 + c2 + c3 + c4 + c5))


@native
def inner_peak(
    p: Polynomial, q: Polynomial, r: Polynomial, floor: float, scratch: Memory
) -> tuple[float, float]:
    """The highest turning point of hypot(p, q, r), and where. Any up to `floor` may be missed."""
    others = _bound(q) ** 2 + _bound(r) ** 2
    if _bound(p) ** 2 + others <= floor * floor:
        return 0.0, 0.0
    if others == 0:
        degree = 4
        for i in range(5):
            scratch[_WIDTH + i] = (i + 1) * p[i + 1]
    else:
        degree = 9
        for i in range(10):
            scratch[_WIDTH + i] = 0.0
        for i in range(6):
            for j in range(1, 6):
                scratch[_WIDTH + i + j - 1] += j * (p[i] * p[j] + q[i] * q[j] + r[i] * r[j])
    while degree > 2 and scratch[_WIDTH + degree] == 0:
        degree -= 1
    best = where = 0.0
    for i in range(_roots(scratch, degree)):
        t = scratch[i]
        height = math.sqrt(value(p, t) ** 2 + value(q, t) ** 2 + value(r, t) ** 2)
        if height > best * TIE:
            where = t
        best = max(best, height)
    return best, where


@native
def _roots(scratch: Memory, degree: int) -> int:
    """Find the sign changes in (0, 1), in order, of the polynomial in the second row.

    Those of its derivative part it into monotonic stretches, and so on down to a quadratic.
    """
    row = _WIDTH
    for order in range(degree, 2, -1):
        for i in range(order):
            scratch[row + _WIDTH + i] = (i + 1) * scratch[row + i + 1]
        row += _WIDTH
    c, b, a = scratch[row], scratch[row + 1], scratch[row + 2]
    count, discriminant = 0, b * b - 4 * a * c
    if discriminant > 0:
        half = -(b + math.copysign(math.sqrt(discriminant), b)) / 2
        for root in (min(c / half, half / a), max(c / half, half / a)):
            if 0 < root < 1:
                scratch[count] = root
                count += 1
    for order in range(3, degree + 1):
        row -= _WIDTH
        scratch[count] = 1.0
        found, left, at_left = 0, 0.0, scratch[row]
        for i in range(count + 1):
            right = scratch[i]
            at_right = _with_slope(scratch, row, order, right)[0]
            if (at_left < 0) != (at_right < 0):
                scratch[found] = _root_between(scratch, row, order, left, right, at_left, at_right)
                found += 1
            left, at_left = right, at_right
        count = found
    return count


@native
def _with_slope(scratch: Memory, row: int, degree: int, t: float) -> tuple[float, float]:
    height, slope = scratch[row + degree], 0.0
    for i in range(degree - 1, -1, -1):
        slope = slope * t + height
        height = height * t + scratch[row + i]
    return height, slope


@native
def _root_between(
    scratch: Memory, row: int, degree: int, left: float, right: float, low: float, high: float
) -> float:
    """Newton's method, which bisects whenever it would leave the bracket."""
    t = left + (right - left) * (low / (low - high))
    for _ in range(100):
        height, slope = _with_slope(scratch, row, degree, t)
        if height == 0:
            break
        if (height < 0) == (low < 0):
            left = t
        else:
            right = t
        step = height / slope
        if abs(step) < 1e-11 or right - left < 1e-14:
            return t - step if left <= t - step <= right else t
        t = t - step if left < t - step < right else (left + right) / 2
    return t
