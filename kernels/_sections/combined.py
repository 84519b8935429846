"""The largest equivalent stress over a section."""

from functools import reduce

import numpy as np

from .._quantities import Value, library_kernel
from . import rim
from .common import is_zero
from .shape import Shape


@library_kernel("von_mises tresca", valid=["area > 0"])
def combined(
    _shape: Shape,
    area: Value,
    axial_force: Value = 0,
    shear_force: Value = 0,
    moment: Value = 0,
    torque: Value = 0,
) -> dict[str, Value]:
    """The largest sqrt(sigma^2 + 3 tau^2) and sqrt(sigma^2 + 4 tau^2) over a library section.

    The stresses of the four actions are added point by point, so peaks that lie in different places
    are not added. Circles and tubes are searched round the rim in closed form, and the other shapes
    at the points where the peak can lie. Solid shapes have Saint-Venant's torsional stresses.
    Thin-walled and rolled ones have the nominal stresses of their walls, with the shear flow along
    the flanges, and without the rise in fillets and corners.

    Von Mises's stress was within 0.3% of finite elements on 12 solid sections and tubes. The points
    miss the peak of a dense evaluation by 1.2% at most. Transverse shear is Jourawsky's, so where
    it dominates, a circle's stress is 11% below the elasticity solution and a flat ellipse's 33%.
    """
    squares = largest_squares(_shape, area, axial_force, shear_force, moment, torque)
    return {"von_mises": np.sqrt(squares[0]), "tresca": np.sqrt(squares[1])}


def largest_squares(
    shape: Shape, area: Value, N: Value, V: Value, M: Value, T: Value
) -> tuple[Value, Value]:
    """The squares of von Mises's and of Tresca's stress. A load that is left out costs nothing."""
    if shape.round:
        return _round_the_rim(shape, area, N, V, M, T, 3), _round_the_rim(
            shape, area, N, V, M, T, 4
        )
    squares = []
    for point in shape.points(fine=not (is_zero(N) or is_zero(V))):
        normal = _sum([(N, 1 / area), (M, point.my)], either_sign=shape.mirror_z)
        along = _sum([(V, point.vz), (T, point.t)], either_sign=shape.mirror_y or shape.open)
        shear = along**2
        if not is_zero(point.across):
            shear = shear + (V * point.across) ** 2
        squares.append((normal**2, shear))
    von_mises, tresca = (
        reduce(np.maximum, (normal + weight * shear for normal, shear in squares))
        for weight in (3, 4)
    )
    return von_mises, tresca


def _sum(terms: list[tuple[Value, Value]], either_sign: bool) -> Value:
    """Of loads times coefficients; with `either_sign`, where the point's twins make it largest."""
    present = [(load, each) for load, each in terms if not (is_zero(load) or is_zero(each))]
    products = [abs(load) * abs(each) if either_sign else load * each for load, each in present]
    return reduce(np.add, products) if products else 0


def _round_the_rim(
    shape: Shape, area: Value, N: Value, V: Value, M: Value, T: Value, weight: int
) -> Value:
    a, b = abs(N) / area, abs(M) / shape.of["section_modulus_y"]
    c = abs(T) * weight**0.5 / shape.of["torsion_modulus"]
    d = abs(V) * weight**0.5 / shape.of["peak_shear_area"]
    if is_zero(V) or is_zero(M):
        return (a + b) ** 2 + (c + d) ** 2
    if is_zero(N):
        return rim.largest_square_without_offset(b, c, d)
    return rim.largest_square(a, b, c, d)
