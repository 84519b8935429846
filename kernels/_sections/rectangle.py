import numpy as np

from .._quantities import SECTION_OUTPUTS, Value, library_kernel
from .common import doubly_symmetric

_ODD_FIFTH_POWERS = 1.0045237627951396  # the sum of 1 / n^5 over odd n: 31/32 zeta(5)
_TERMS = 11

# Saint-Venant's sums of tanh and sech, as power series in exp(-pi long / short). That is at most
# 0.0433, so these terms reach the last bit, and a section costs one exponential.
_TANH_SERIES = [
    sum((-1) ** (k // n + 1) / n**5 for n in range(1, k + 1, 2) if k % n == 0)
    for k in range(_TERMS, 0, -1)
]
_SECH_SERIES = [
    sum((-1) ** (k // n // 2) / n**2 for n in range(1, k + 1, 2) if k % n == 0)
    for k in range(2 * _TERMS + 1, 0, -2)
]


def saint_venant(long: Value, short: Value) -> tuple[Value, Value]:
    """The torsion constant and modulus, as shares of the thin strip's a b^3 / 3 and a b^2 / 3."""
    root = np.exp(-np.pi / 2 * (long / short))
    decay = root * root
    tanh_sum = _ODD_FIFTH_POWERS - 2 * decay * np.polyval(_TANH_SERIES, decay)
    sech_sum = 2 * root * np.polyval(_SECH_SERIES, decay)
    stiffness = 1 - 192 / np.pi**5 * (short / long) * tanh_sum
    return stiffness, stiffness / (1 - 8 / np.pi**2 * sech_sum)


@library_kernel(SECTION_OUTPUTS, valid=["width > 0", "height > 0"])
def rectangle(width: Value, height: Value) -> dict[str, Value]:
    """A solid rectangle of any proportions.

    Torsion is Saint-Venant's series, to full precision; the stress peaks in the middle of the
    long sides. The peak shear stress, 3V / 2A, and the shear factor, 6/5, are Jourawsky's.
    """
    area = width * height
    long, short = np.maximum(width, height), np.minimum(width, height)
    stiffness, strength = saint_venant(long, short)
    return doubly_symmetric(
        width,
        height,
        area=area,
        inertia_y=area * height**2 / 12,
        inertia_z=area * width**2 / 12,
        plastic_modulus_y=area * height / 4,
        torsion_constant=stiffness * area * short**2 / 3,
        torsion_modulus=strength * area * short / 3,
        peak_shear_area=2 / 3 * area,
        shear_factor=6 / 5,
    )
