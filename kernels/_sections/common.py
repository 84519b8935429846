"""What the sections share."""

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
