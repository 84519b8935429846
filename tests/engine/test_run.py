import dask
import numpy as np
import pytest

import sweep
from kernels import box, circle, isotropic, torsion, tube
from sweep import Grid, Model, SweepError, span

MODEL = Model(box, torsion)
GIVEN = {
    "width": span("80 mm", "400 mm", step="5 mm"),
    "height": span("80 mm", "500 mm", count=10),
    "flange_thickness": ["4 mm", "5 mm", "45 mm"],
    "web_thickness": "10 mm",
    "torque": ["25 kN*m", "-5 kN*m"],
    "length": ["3 m", "-1 m"],
    "shear_modulus": "80.77 GPa",
}
GRID = Grid(**GIVEN)


def test_nothing_is_computed_until_it_is_asked_for():
    def refuse(*args, **kwargs):
        raise AssertionError("computed early")

    with dask.config.set(scheduler=refuse):
        result = sweep.run(MODEL, GRID)
        chosen = result.twist.sel(width=120)
    assert all(variable.chunks for variable in result.data_vars.values())
    assert chosen.compute().shape == (10, 3, 2, 2)


def test_an_output_has_the_dimensions_of_its_formula_and_its_validity():
    result = sweep.run(MODEL, GRID)
    section = ("width", "height", "flange_thickness")
    assert result.area.dims == result.centroid_y.dims == section
    assert result.torsion_stress.dims == (*section, "torque")
    assert result.twist.dims == (*section, "torque", "length")


def test_an_impossible_design_is_nan_in_all_that_depends_on_it():
    result = sweep.run(MODEL, GRID, lazy=False).sel(width=120, height=80, torque=25)
    overlapping = result.sel(flange_thickness=45, length=3)
    assert all(np.isnan(value) for value in overlapping.data_vars.values())
    negative = result.sel(flange_thickness=4, length=-1)
    assert np.isnan(negative.twist)
    assert float(negative.torsion_stress) == pytest.approx(25e3 / (2 * 0.11 * 0.076 * 0.004))


def test_every_variable_is_labelled_and_other_units_can_be_asked_for():
    result = sweep.run(MODEL, GRID, ["area", "twist"], units={"twist": "deg"})
    assert all(v.attrs["units"] and v.attrs["long_name"] for v in result.variables.values())
    assert (result.area.units, result.twist.units, result.width.units) == ("m^2", "deg", "mm")
    np.testing.assert_allclose(result.twist, np.degrees(sweep.run(MODEL, GRID).twist), rtol=1e-14)
    with pytest.raises(SweepError, match="cannot be given in mm"):
        sweep.run(MODEL, GRID, units={"area": "mm"})


def test_by_default_it_gives_the_outputs_whose_inputs_are_given():
    model, grid = Model(torsion, circle), Grid(diameter=0.08, torque=1e3)
    result = sweep.run(model, grid)
    assert "torsion_stress" in result
    assert "twist" not in result
    assert result.diameter.units == "m"
    with pytest.raises(SweepError, match="`twist` needs `length`, `shear_modulus`"):
        sweep.run(model, grid, ["twist"])


def test_slices_of_a_huge_lazy_result():
    grid = Grid(**{name: np.arange(1000.0) for name in "abc"})
    y = sweep.run(Model(lambda a, b, c: {"y": a * 1e6 + b * 1e3 + c}), grid).y
    assert float(y.sel(a=123, b=456, c=789)) == 123456789
    np.testing.assert_array_equal(
        y[7, 900:100:-400, [5, 2]], [[7900005, 7900002], [7500005, 7500002]]
    )


def test_a_result_past_the_memory_is_refused():
    grid = Grid(**{name: np.arange(1e4) for name in "abcd"})
    with pytest.raises(SweepError, match="GB"):
        sweep.run(Model(lambda a, b, c, d: {"y": a + b + c + d}), grid, lazy=False)


def test_units_flow_through_a_plain_function():
    def function(force, size):
        return {"stress": 4 * force / size**2, "ratio": size / (size + 0.01), "root": size**0.5}

    result = sweep.run(Model(function), Grid(force="1 kN", size=["10 mm"]))
    assert [result[name].units for name in result] == ["Pa", "1", "m^(1/2)"]


def test_a_material_constant_in_the_code_is_not_taken_for_a_pure_number():
    model = Model(lambda force, size: {"stretch": force * size / (210e9 * size**2)})
    grid = Grid(force="210 kN", size=["0.5 mm", "2 mm"])
    assert sweep.count(model, grid, ["stretch <= 1 mm"]) == 1


@pytest.mark.parametrize(
    ("model", "changes", "cause"),
    [
        (lambda: Model(lambda width, torque: {"y": width + torque}), {}, "cannot add"),
        (lambda: Model(lambda width: {"y": np.sin(width)}), {}, "pure numbers"),
        (lambda: Model(sweep.kernel(lambda width: {"y": width}, units={"y": "N"})), {}, "must be"),
        (lambda: Model(sweep.kernel(lambda width: {"y": width}, units={"y": "mm"})), {}, "SI"),
        (lambda: MODEL, {"length": "3 kN"}, "`length`.*3 kN.*like m"),
        (lambda: MODEL, {"area": 1}, "also computed by `box`"),
        (lambda: Model(box, tube), {}, "both `box` and `tube`"),
        (lambda: Model(box, formulas={"a": "b", "b": "a"}), {}, "cycle"),
        (lambda: Model(box, formulas={"a": "hieght"}), {}, "did you mean `height`"),
        (lambda: Model(isotropic), {"shear_modulus": None, "poison_ratio": 0.3}, "poisson_ratio"),
    ],
)
def test_a_wrong_model_is_refused_before_it_runs(model, changes, cause):
    grid = Grid(**{name: value for name, value in (GIVEN | changes).items() if value is not None})
    with pytest.raises(SweepError, match=cause):
        sweep.run(model(), grid)


def test_a_caution_is_a_warning_and_stays_with_the_result():
    fitted = sweep.kernel(lambda x: {"y": x}, cautions={"x > 2": "the fit is extrapolated."})
    with pytest.warns(sweep.SweepWarning, match="extrapolated"):
        assert "extrapolated" in sweep.run(Model(fitted), Grid(x=[1, 3])).notices
    assert (
        "notices"
        not in sweep.minimize(Model(fitted), Grid(x=[3, 1, 2, 0.5, 2.5]), "(y - 1)**2").attrs
    )
