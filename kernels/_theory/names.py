"""The names that these kernels add to the library's vocabulary."""

from collections.abc import Callable
from typing import Any

import sweep

from .._quantities import library_kernel

NAMES: dict[str, tuple[str, str]] = {
    # Torsion of solid sections
    "aspect_ratio": ("1", "one side over the other"),
    "torsion_alpha": ("1", "stress coefficient alpha"),
    "torsion_beta": ("1", "twist coefficient beta"),
    "shortcut_alpha": ("1", "alpha by the shortcut"),
    "shortcut_beta": ("1", "beta by the shortcut"),
    "compact_torsion_constant": ("m^4", "torsion constant estimated as a compact section's"),
    # Thin walls
    "plate_length": ("m", "length of plate"),
    "plate_thickness": ("m", "thickness of plate"),
    "plate_stress": ("Pa", "torsional stress in plate"),
    "plate_thickness_ratio": ("1", "thickness over length of the plates"),
    "enclosed_area": ("m^2", "area inside the walls' midline"),
    "midline_length": ("m", "length of the midline"),
    "wall_length": ("m", "midline length of wall"),
    "wall_thickness": ("m", "thickness of wall"),
    "wall_stress": ("Pa", "torsional stress in wall"),
    "cell_thickness_ratio": ("1", "thickest wall over the cell's hydraulic diameter"),
    "torsion_shear_flow": ("N/m", "shear flow round the cell"),
    # Sizing
    "allowable_stress": ("Pa", "allowable normal stress"),
    "allowable_shear_stress": ("Pa", "allowable shear stress"),
    "least_thickness": ("m", "least wall thickness"),
    "bore_ratio": ("1", "bore over outer diameter"),
    "least_diameter": ("m", "least outer diameter"),
    "allowable_torque": ("N*m", "allowable torque"),
    "allowable_lever_force": ("N", "allowable force on the lever"),
    # Built-up members
    "part_area": ("m^2", "area of the attached part"),
    "part_offset": ("m", "attached part's centroid from the neutral axis"),
    "joint_first_moment": ("m^3", "first moment of the area beyond the joint"),
    "joint_shear_flow": ("N/m", "shear flow in the joint"),
    "glue_width": ("m", "total width of the glue lines"),
    "glue_strength": ("Pa", "allowable shear stress of the glue"),
    "glue_stress": ("Pa", "shear stress in the glue"),
    "glued_shear_capacity": ("N", "shear force that the glue allows"),
    "least_glue_width": ("m", "least width of the glue lines"),
    "nail_spacing": ("m", "nail spacing along the member"),
    "nail_strength": ("N", "allowable shear force of one nail"),
    "nail_rows": ("1", "rows of nails side by side"),
    "nail_force": ("N", "shear force in one nail"),
    "nailed_shear_capacity": ("N", "shear force that the nails allow"),
    "max_nail_spacing": ("m", "largest nail spacing"),
    # Stiffnesses together
    "series_axial_stiffness": ("N/m", "axial stiffness in series"),
    "series_elongation": ("m", "elongation in series"),
    "parallel_axial_stiffness": ("N/m", "axial stiffness in parallel"),
    "parallel_elongation": ("m", "elongation in parallel"),
    "axial_share": ("1", "share of the axial force"),
    "series_torsional_stiffness": ("N*m/rad", "torsional stiffness in series"),
    "series_twist": ("rad", "twist in series"),
    "parallel_torsional_stiffness": ("N*m/rad", "torsional stiffness in parallel"),
    "parallel_twist": ("rad", "twist in parallel"),
    "torque_share": ("1", "share of the torque"),
    "torque_position": ("m", "torque's distance from the left end"),
    "left_torque": ("N*m", "torque carried to the left end"),
    "right_torque": ("N*m", "torque carried to the right end"),
    "fixed_ends_stress": ("Pa", "peak torsional stress between fixed ends"),
    "fixed_ends_twist": ("rad", "twist where the torque acts"),
    "slab_load": ("Pa", "load per area of the slab"),
    "slab_overhang": ("m", "overhang of the slab"),
    "slab_torque": ("N*m/m", "slab's torque per length"),
    "balcony_torque": ("N*m", "torque at each end"),
    "balcony_stress": ("Pa", "torsional stress at each end"),
    "balcony_twist": ("rad", "twist at midspan"),
    # Sources of torque
    "lever_force": ("N", "force on the lever"),
    "lever_arm": ("m", "lever arm"),
    "power": ("W", "power"),
    "angular_speed": ("rad/s", "angular speed"),
    "flywheel_diameter": ("m", "flywheel diameter"),
    "flywheel_thickness": ("m", "flywheel thickness"),
    "flywheel_mass": ("kg", "flywheel mass"),
    "flywheel_inertia": ("kg*m^2", "flywheel's moment of inertia"),
    "kinetic_energy": ("J", "kinetic energy"),
    # At a point
    **{f"normal_stress_{axis}": ("Pa", f"normal stress along {axis}") for axis in "xyz"},
    **{f"shear_stress_{axes}": ("Pa", f"shear stress {axes}") for axes in ("xy", "xz", "yz")},
    "major_stress": ("Pa", "larger principal stress in the plane"),
    "minor_stress": ("Pa", "smaller principal stress in the plane"),
    "principal_angle": ("rad", "angle from x to the major stress"),
    "in_plane_shear_stress": ("Pa", "largest shear stress in the plane"),
    "principal_stress_1": ("Pa", "largest principal stress"),
    "principal_stress_2": ("Pa", "middle principal stress"),
    "principal_stress_3": ("Pa", "smallest principal stress"),
    "point_von_mises": ("Pa", "von Mises stress at the point"),
    "point_tresca": ("Pa", "Tresca stress at the point"),
    "surface_angle": ("rad", "angle round the surface, from y towards z"),
    "lateral_moment": ("N*m", "bending moment about z"),
    "lateral_bending_stress": ("Pa", "peak bending stress about z"),
    "lateral_curvature": ("1/m", "curvature about z"),
    "lateral_shear_force": ("N", "shear force along y"),
    "axial_strain": ("1", "axial strain"),
    "shear_strain": ("1", "peak shear strain"),
    "mean_shear_strain": ("1", "mean shear strain"),
    "torsion_strain": ("1", "peak torsional strain"),
}


def theory_kernel(
    outputs: str, positive: str = "", **options: Any
) -> Callable[[Callable[..., Any]], sweep.Kernel]:
    """A library kernel that may use these names, and whose `positive` inputs must be so."""
    domain = [f"{name} > 0" for name in positive.split()] + options.pop("domain", [])
    return library_kernel(outputs, NAMES, domain=domain, **options)
