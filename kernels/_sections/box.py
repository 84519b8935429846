import numpy as np

from .._quantities import SECTION_OUTPUTS, Value, library_kernel
from .common import doubly_symmetric


@library_kernel(
    SECTION_OUTPUTS,
    valid=[
        "flange_thickness > 0",
        "web_thickness > 0",
        "2 * flange_thickness < height",
        "2 * web_thickness < width",
    ],
)
def box(
    width: Value, height: Value, flange_thickness: Value, web_thickness: Value
) -> dict[str, Value]:
    """A box of two flanges and two webs, with sharp corners.

    Geometry is exact and shear is Jourawsky's. Torsion is Bredt's, on the walls' midline, with the
    stress in the thinner wall; it assumes thin walls.
    """
    tf, tw = flange_thickness, web_thickness
    web = height - 2 * tf
    mid_width, mid_height = width - tw, height - tf
    enclosed = mid_width * mid_height
    area = 2 * width * tf + 2 * web * tw
    inertia_y = width * tf * (tf**2 / 6 + mid_height**2 / 2) + tw * web**3 / 6
    flange_moment, web_moment = width * tf * mid_height / 2, tw * web**2 / 4
    first_moment = flange_moment + web_moment
    # The integral of S^2 / b over the height, in the webs and in the flanges.
    in_webs = flange_moment * (flange_moment + 4 / 3 * web_moment) + 8 / 15 * web_moment**2
    in_flanges = width * tf**3 * (web**2 / 6 + 5 / 12 * web * tf + 4 / 15 * tf**2)
    return doubly_symmetric(
        width,
        height,
        area=area,
        inertia_y=inertia_y,
        inertia_z=tf * width**3 / 6 + web * tw * (tw**2 / 6 + mid_width**2 / 2),
        plastic_modulus_y=2 * first_moment,
        torsion_constant=2 * enclosed**2 / (mid_width / tf + mid_height / tw),
        torsion_modulus=2 * enclosed * np.minimum(tf, tw),
        peak_shear_area=2 * tw * inertia_y / first_moment,
        shear_factor=area * (in_webs * web / (2 * tw) + in_flanges) / inertia_y**2,
    )
