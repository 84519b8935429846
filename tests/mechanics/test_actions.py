"""Sections under one action, against worked examples. Stresses are in MPa.

Where lecture notes print a wrong result, the value here is the corrected one.
"""

import numpy as np
import pytest
from pytest import approx

import kernels
import sweep
from kernels import angle, box, circle, ellipse, i_section, rectangle, triangle, tube

DIGITS = 5e-5  # the expected values have five


def test_isotropic_and_mass():
    steel = kernels.isotropic(youngs_modulus=210e9, poisson_ratio=0.3)
    assert steel.shear_modulus == approx(80.769e9, DIGITS)
    odd = kernels.isotropic(youngs_modulus=3, poisson_ratio=[-1, 0.5, 0.51]).shear_modulus
    np.testing.assert_array_equal(odd, [np.nan, 1, np.nan])
    flywheel = kernels.mass(circle(diameter=0.8), density=7800, length=0.05)
    assert flywheel.mass == approx(196.04, DIGITS)


def test_signs_of_each_action():
    """A 30 x 60 mm bar, 2 m long; E = 200 GPa and G = 80 GPa."""
    bar, sign = rectangle(width=0.03, height=0.06), np.array([1, -1])
    steel = {"length": 2, "shear_modulus": 80e9}
    axial = kernels.axial(bar, axial_force=90e3 * sign, length=2, youngs_modulus=200e9)
    assert np.array(axial) == approx(np.array([50e6 * sign, 5e-4 * sign, [1.8e8] * 2]))
    bending = kernels.bending(bar, moment=1080 * sign, youngs_modulus=200e9)
    assert np.array(bending) == approx(np.array([[60e6] * 2, 0.01 * sign]))
    shear = kernels.shear(bar, shear_force=36e3 * sign, **steel)
    assert np.array(shear) == approx(np.array([[30e6] * 2, [20e6] * 2, 6e-4 * sign, [10.8] * 2]))
    torsion = kernels.torsion(circle(diameter=0.1), torque=250 * np.pi * sign, **steel)
    expected = [[4e6] * 2, 2e-3 * sign, 1e-3 * sign, [125e3 * np.pi] * 2, [np.pi / 4] * 2]
    assert np.array(torsion) == approx(np.array(expected))


def test_bending_takes_properties_without_a_section():
    assert kernels.bending(moment=-6, section_modulus_y=2) == (3,)
    grid = sweep.Grid(moment=-6, section_modulus_y=2, inertia_y=[3, -3], youngs_modulus=4)
    data = sweep.run(sweep.Model(kernels.bending), grid, lazy=False)
    assert float(data.bending_stress) == 3
    np.testing.assert_array_equal(data.curvature, [-0.5, np.nan])


def test_a_thin_equal_angle_bends_about_its_principal_axes():
    """The principal moments are t b^3 / 3 and t b^3 / 12, and each takes M / sqrt(2)."""
    grid = sweep.Grid(width=1, height=1, thickness=[1e-6, 2], moment=1e-6, youngs_modulus=1)
    data = sweep.run(sweep.Model(angle, kernels.bending), grid, lazy=False)
    np.testing.assert_allclose(data.bending_stress, [1.5 + 3, np.nan], rtol=1e-5)
    np.testing.assert_allclose(data.curvature, [(3 + 12) / 2, np.nan], rtol=1e-5)


@pytest.mark.parametrize(
    ("section", "peak", "factor"),
    [
        (rectangle(width=2, height=3), 3 / 2, 6 / 5),
        (circle(diameter=2), 4 / 3, 10 / 9),
        (ellipse(width=2, height=3), 4 / 3, 10 / 9),
        (triangle(width=2, height=3), 3 / 2, 6 / 5),
        (tube(diameter=2, thickness=1), 4 / 3, 10 / 9),
        (tube(diameter=2, thickness=1e-9), 2, 2),
    ],
)
def test_jourawskys_peaks_and_shear_factors(section, peak, factor):
    ours = kernels.shear(section, shear_force=section.area, length=1, shear_modulus=1)
    assert (ours.shear_stress, ours.shear_deflection) == approx((peak, factor), rel=1e-12)


@pytest.mark.parametrize(("kernel", "webs"), [(i_section, 1), (box, 2)])
def test_the_shear_factor_of_flanged_shapes_is_about_area_over_web_area(kernel, webs):
    section = kernel(width=0.3, height=0.6, flange_thickness=0.02, web_thickness=0.008)
    assert section.shear_factor == approx(section.area / (webs * 0.008 * 0.6), rel=0.04)


@pytest.mark.parametrize(
    ("section", "torque", "stress", "length", "twist"),
    [
        pytest.param(circle(diameter=0.04), 1507.96, 120, 0.6, 0.042353, id="worked 1"),
        pytest.param(circle(diameter=0.08), 9e3, 89.525, 1.5, 0.039496, id="worked 2"),
        pytest.param(tube(diameter=0.14, thickness=0.01), 24e3, 96.789, 1.3, 0.021147, id="4"),
        pytest.param(circle(diameter=0.08), 10e3, 99.472, 1.4, 0.040959, id="exercise 2"),
        pytest.param(tube(diameter=0.11, thickness=0.015), 7.5e3, 39.845, 0.8, 0.0068185, id="e4"),
    ],
)
def test_shafts_with_their_twist(section, torque, stress, length, twist):
    ours = kernels.torsion(section, torque=torque, length=length, shear_modulus=85e9)
    assert (ours.torsion_stress / 1e6, ours.twist) == approx((stress, twist), DIGITS)


@pytest.mark.parametrize(
    ("section", "torque", "stress"),
    [
        (circle(diameter=0.09), 11e3, 76.848),  # worked 5
        (tube(diameter=0.09, thickness=0.015), 11e3, 95.765),
        (rectangle(width=0.25, height=0.4), 11.34e3, 1.9357),  # worked 7
        (rectangle(width=0.15, height=0.6), 12e3, 3.1558),  # worked 8: equal areas
        (rectangle(width=0.45, height=0.2), 12e3, 2.6451),
        (rectangle(width=0.3, height=0.3), 12e3, 2.1351),
        (circle(diameter=0.338514), 12e3, 1.5755),
        (circle(diameter=0.08), 7.5e3, 74.604),  # exercise 1
        (tube(diameter=0.08, thickness=0.012), 6e3, 78.541),  # exercise 5
        (rectangle(width=0.19, height=0.35), 4.5e3, 1.4741),  # exercise 6
        (circle(diameter=0.291), 4.5e3, 0.93004),
        (rectangle(width=0.25, height=0.25), 6e3, 1.8447),  # exercise 7
        (rectangle(width=0.2, height=0.3125), 6e3, 2.0592),
    ],
)
def test_torsional_stresses(section, torque, stress):
    assert kernels.torsion(section, torque=torque).torsion_stress / 1e6 == approx(stress, DIGITS)


def test_fillets_raise_the_torsion_constant_of_he_240_b_by_about_a_fifth():
    plates = (2 * 240 * 17**3 + 206 * 10**3) / 3
    ours = i_section(width=240, height=240, flange_thickness=17, web_thickness=10, root_radius=21)
    assert ours.torsion_constant / plates == approx(1.2, abs=0.02)


def test_point_p_of_the_crank():
    shaft = circle(diameter=0.06)
    normal = kernels.axial(shaft, axial_force=-3e3).axial_stress
    normal -= kernels.bending(shaft, moment=1200).bending_stress
    assert normal / 1e6 == approx(-57.649, DIGITS)
    assert kernels.torsion(shaft, torque=800).torsion_stress / 1e6 == approx(18.863, DIGITS)
    assert kernels.shear(shaft, shear_force=2e3).shear_stress / 1e6 == approx(0.943, abs=5e-4)
    # P's normal stress, made uniform: on the rim the two shear stresses are both tangent, and add.
    ours = kernels.combined(shaft, axial_force=normal * shaft.area, shear_force=2e3, torque=800)
    assert ours.von_mises / 1e6 == approx(67.084, DIGITS)


@pytest.mark.filterwarnings("error")
def test_the_box_girder():
    plate = np.array([4.832731e-3, 4.8e-3])
    girder = box(width=0.21, height=0.14 + plate, flange_thickness=plate, web_thickness=0.01)
    ours = kernels.torsion(girder, torque=25e3, length=3, shear_modulus=80.77e9)
    assert 3**0.5 * ours.torsion_stress[0] == approx(160e6, rel=2e-7)
    assert 3**0.5 * ours.torsion_stress[1] > 160e6
    assert ours.twist == approx([0.032798, 0.032966], DIGITS)


def test_mistakes_that_other_tools_have_shipped():
    pipe = tube(diameter="300 mm", thickness="8 mm")
    assert kernels.shear(pipe, shear_force=100e3).shear_stress == approx(27.24e6, 2e-4)
    ipe = i_section(
        width=0.15, height=0.3, flange_thickness=0.0107, web_thickness=0.0071, root_radius=0.015
    )
    assert kernels.shear(ipe, shear_force=100e3).shear_stress == approx(52.96e6, 2e-4)
    square = rectangle(width=0.1, height=0.1)
    assert square.torsion_constant == approx(1.4058e-5, DIGITS)
    assert square.polar_inertia / square.torsion_constant == approx(1.186, abs=5e-4)
    assert kernels.torsion(square, torque=1e3).torsion_stress == approx(4.8039e6, DIGITS)
    thick = kernels.torsion(tube(diameter="2.4 in", thickness="0.2 in"), torque="5 kip*in")
    assert thick.torsion_stress / 6.894757e6 == approx(3.558, 2e-4)  # ksi
