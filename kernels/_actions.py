"""A prismatic, linearly elastic member under one action that is constant along it."""

from ._quantities import Value, library_kernel
from ._sections.shape import Shape


def _positive(names: str) -> list[str]:
    return [f"{name} > 0" for name in names.split()]


@library_kernel(
    "axial_stress elongation axial_stiffness", domain=_positive("area length youngs_modulus")
)
def axial(
    area: Value, axial_force: Value, length: Value, youngs_modulus: Value
) -> dict[str, Value]:
    """Tension (positive) or compression: sigma = N / A, and k = E A / L. Ignores buckling."""
    stiffness = youngs_modulus * area / length
    return {
        "axial_stress": axial_force / area,
        "elongation": axial_force / stiffness,
        "axial_stiffness": stiffness,
    }


@library_kernel(
    "bending_stress curvature", domain=_positive("inertia_y section_modulus_y youngs_modulus")
)
def bending(
    inertia_y: Value,
    section_modulus_y: Value,
    moment: Value,
    youngs_modulus: Value,
    _shape: Shape | None = None,
) -> dict[str, Value]:
    """Bending about y, positive when sagging: sigma = |M| / W, and curvature M / (E I).

    An `angle` is free to bend sideways too. Its stress is the largest of
    |M (Iz z - Iyz y)| / (Iy Iz - Iyz^2), and its vertical curvature M Iz / (E (Iy Iz - Iyz^2)).
    Properties that are given without a library section are taken to be about principal axes.
    """
    stress, curvature = abs(moment) / section_modulus_y, moment / (youngs_modulus * inertia_y)
    if _shape and (factors := _shape.skew()):
        stress, curvature = stress * factors[0], curvature * factors[1]
    return {"bending_stress": stress, "curvature": curvature}


@library_kernel(
    "shear_stress mean_shear_stress shear_deflection shear_energy",
    domain=_positive("area peak_shear_area shear_factor length shear_modulus"),
)
def shear(
    area: Value,
    peak_shear_area: Value,
    shear_factor: Value,
    shear_force: Value,
    length: Value,
    shear_modulus: Value,
) -> dict[str, Value]:
    """Vertical shear: Jourawsky's peak |V| S / (I b), and the deflection chi V L / (G A)."""
    deflection = shear_factor * shear_force * length / (shear_modulus * area)
    return {
        "shear_stress": abs(shear_force) / peak_shear_area,
        "mean_shear_stress": abs(shear_force) / area,
        "shear_deflection": deflection,
        "shear_energy": shear_force * deflection / 2,
    }


@library_kernel(
    "torsion_stress twist twist_rate torsional_stiffness torsion_energy",
    domain=_positive("torsion_constant torsion_modulus length shear_modulus"),
)
def torsion(
    torsion_constant: Value,
    torsion_modulus: Value,
    torque: Value,
    length: Value,
    shear_modulus: Value,
) -> dict[str, Value]:
    """Uniform torsion, free to warp: tau = |T| / Wt, and the twist T L / (G J)."""
    rigidity = shear_modulus * torsion_constant
    twist = torque * length / rigidity
    return {
        "torsion_stress": abs(torque) / torsion_modulus,
        "twist": twist,
        "twist_rate": torque / rigidity,
        "torsional_stiffness": rigidity / length,
        "torsion_energy": torque * twist / 2,
    }
