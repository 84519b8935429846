import numpy as np
import pint
import pytest

import sweep
from sweep import Grid, SweepError, Table, span

ECHO = sweep.Model(lambda x: {"si": x})


def coordinate(given):
    result = sweep.run(ECHO, Grid(x=given), lazy=False)
    return result.x.values.tolist(), result.x.units, result.si.values.tolist()


def test_a_span_keeps_its_decimals_as_typed():
    typed, unit, si = coordinate(span("1 mm", "20 mm", step="0.1 mm"))
    assert typed == [float(f"{i // 10}.{i % 10}") for i in range(10, 201)]
    assert si == [float(f"{i}e-4") for i in range(10, 201)]
    assert unit == "mm"


@pytest.mark.parametrize(
    ("given", "typed", "unit", "si"),
    [
        (span("80 mm", "0.1 m", step="1 cm"), [80, 90, 100], "mm", [0.08, 0.09, 0.1]),
        (span(0, "1 in", step="0.4 in"), [0, 0.4, 0.8], "in", [0, 0.01016, 0.02032]),
        (span(0.1, 0.3, count=3), [0.1, 0.2, 0.3], "1", [0.1, 0.2, 0.3]),
        (span("1 kN", "100 kN", count=3, scale="log"), [1, 10, 100], "kN", [1e3, 1e4, 1e5]),
        (["4.9 mm", "1 cm", 0.02], [4.9, 10, 20], "mm", [0.0049, 0.01, 0.02]),
        (pint.UnitRegistry().Quantity([4.9, 7], "mm"), [4.9, 7], "mm", [0.0049, 0.007]),
        (np.array([3, 1]), [3, 1], "1", [3, 1]),
        (range(2), [0, 1], "1", [0, 1]),
        ("25 kN*m", 25, "kN*m", 25000),
    ],
)
def test_values_as_typed_and_in_si(given, typed, unit, si):
    assert coordinate(given) == (typed, unit, si)


def test_a_computed_step_reaches_the_end():
    assert Grid(x=span(0, 2, step=2 / 3)).shape == (4,)
    assert Grid(x=span(0, 5, step=5 / 3)).shape == (4,)


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        ([], "empty"),
        (span(2, 1, step=1), "reversed"),
        (span(1, 2, step=0), "not positive"),
        (span(1, 2), "step"),
        (span(1, 2, step=1, count=2), "exactly one"),
        (span(1, 2, count=2.5), "whole number"),
        (span(0, 1, count=3, scale="log"), "positive"),
        (span(0, 1, step=1e-15), "limit"),
        (span("1 mm", "2 kN", count=3), "different things"),
        ([1.0, float("nan")], "finite"),
        ("inf mm", "not a number"),
        ("3 blips", "blips"),
        ("20 degC", "K"),
        ([[1, 2], [3, 4]], "not a number"),
        (np.ones((2, 2)), "1-D"),
        (True, "not a number"),
        (None, "not a number"),
    ],
)
def test_bad_values_name_the_parameter_and_the_cause(given, cause):
    with pytest.raises(SweepError, match=f"`width`.*{cause}"):
        Grid(width=given)


def test_a_grid_may_be_larger_than_any_integer_type():
    assert Grid(**{name: range(10**4) for name in "abcde"}).size == 10**20


def test_the_columns_of_a_table_vary_together():
    material = Table(["steel", "alloy"], rho=[7850, 2700], E=["210 GPa", "70 GPa"])
    model = sweep.Model(lambda rho, E, k: {"y": k * rho / E})
    grid = Grid(material=material, k=[1, 2])
    result = sweep.run(model, grid)
    assert float(result.y.sel(material="alloy", k=2)) == pytest.approx(5400 / 70e9, rel=1e-14)
    assert result.E.dims == ("material",)
    best = sweep.minimize(model, grid, "y")
    assert (best.material.item(), float(best.E)) == ("steel", 210)


def test_bad_tables():
    with pytest.raises(SweepError, match="duplicate label `a`"):
        Table(["a", "a"], x=[1, 2])
    with pytest.raises(SweepError, match="one value for each row"):
        Table(["a", "b"], x=[1])
    with pytest.raises(SweepError, match="also given"):
        Grid(x=1, case=Table(["a"], x=[1]))
