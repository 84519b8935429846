"""What the sections share."""

import numpy as np

from .._quantities import Value


def doubly_symmetric(width: Value, height: Value, **properties: Value) -> dict[str, Value]:
    """Complete the properties of a section whose centroid is the centre of its bounding box."""
    inertia_y, inertia_z = properties["inertia_y"], properties["inertia_z"]
    return properties | {
        "centroid_y": width / 2,
        "centroid_z": height / 2,
        "inertia_yz": 0,
        "polar_inertia": inertia_y + inertia_z,
        "section_modulus_y": 2 * inertia_y / height,
        "section_modulus_z": 2 * inertia_z / width,
    }


def plate_shear(width: Value, depth: Value, inner: Value) -> Value:
    """The integral of S^2 / b through an outermost plate that starts `inner` from the axis."""
    return width * depth**3 * (inner * (inner / 3 + 5 / 12 * depth) + 2 / 15 * depth**2)


def web_shear(width: Value, half_depth: Value, carried: Value) -> Value:
    """The integral of S^2 / b from the axis to the end of a web, where S is `carried`."""
    own = width * half_depth**2 / 2
    return (carried * (carried + 4 / 3 * own) + 8 / 15 * own**2) * half_depth / width


def is_zero(value: Value) -> bool:
    """Whether a value is zero in every design, as an input that is left out is."""
    if (node := getattr(value, "node", None)) is not None:
        return node.op == "constant" and node.value == 0
    return np.ndim(value) == 0 and bool(value == 0)
