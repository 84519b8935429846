"""The textbook formulas that need no particular section."""

from .built_up import attached_part, glued_joint, nailed_joint, shear_flow
from .lateral import lateral_bending
from .point import plane_stress, shaft_surface, strains, stress_tensor
from .shafts import (
    allowable_shear,
    drive,
    flywheel,
    lever,
    seizure,
    shaft_diameter,
    torque_capacity,
)
from .sharing import (
    axial_parallel,
    axial_series,
    balcony_torsion,
    fixed_ends_torsion,
    torsional_parallel,
    torsional_series,
)
from .solid_torsion import compact_section, rectangle_coefficients, rectangle_shortcuts
from .thin_walls import bredt_thickness, closed_cell, open_plates

__all__ = [
    "allowable_shear",
    "attached_part",
    "axial_parallel",
    "axial_series",
    "balcony_torsion",
    "bredt_thickness",
    "closed_cell",
    "compact_section",
    "drive",
    "fixed_ends_torsion",
    "flywheel",
    "glued_joint",
    "lateral_bending",
    "lever",
    "nailed_joint",
    "open_plates",
    "plane_stress",
    "rectangle_coefficients",
    "rectangle_shortcuts",
    "seizure",
    "shaft_diameter",
    "shaft_surface",
    "shear_flow",
    "strains",
    "stress_tensor",
    "torque_capacity",
    "torsional_parallel",
    "torsional_series",
]
