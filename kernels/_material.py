"""What follows from the material."""

from ._quantities import Value, library_kernel


@library_kernel("shear_modulus", valid=["youngs_modulus > 0", "-1 < poisson_ratio <= 0.5"])
def isotropic(youngs_modulus: Value, poisson_ratio: Value) -> dict[str, Value]:
    """The shear modulus of an isotropic material: G = E / 2(1 + nu). Not for timber."""
    return {"shear_modulus": youngs_modulus / (2 * (1 + poisson_ratio))}


@library_kernel("mass", domain=["area > 0", "density >= 0", "length > 0"])
def mass(area: Value, density: Value, length: Value) -> dict[str, Value]:
    """The mass of a prismatic member: m = rho L A."""
    return {"mass": density * length * area}
