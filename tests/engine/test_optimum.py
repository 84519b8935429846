import dask
import numpy as np
import pytest
from girder import LIMITS, girder, girder_grid

import sweep
from kernels import circle, torsion, tube
from sweep import Grid, Model, SweepError, span

SUM = Model(lambda a, b: {"total": a + b, "root": np.sqrt(a - 1)})


def test_the_box_girder_on_a_hundred_million_designs():
    """The values are those of an independent hand-written loop."""
    model, grid = Model(girder), girder_grid(100)
    best = sweep.minimize(model, grid, "area", subject_to=LIMITS, method="exhaustive")
    assert float(best.area) == pytest.approx(0.004770061422303847, rel=1e-14)
    place = np.unravel_index(59990200, grid.shape)
    assert float(best.b) == pytest.approx(np.linspace(0.08, 0.4, 100)[place[0]], rel=1e-14)
    assert float(best.tf) == pytest.approx(np.linspace(0.003, 0.02, 100)[place[2]], rel=1e-14)
    assert best.governing.item() == "deflection <= 0.015"
    assert best.attrs["evaluated"] == 10**8
    assert sweep.count(model, grid, LIMITS) == 40060809


@pytest.mark.parametrize("chunk", [1, 4, 1000])
def test_the_first_of_equal_designs_wins(chunk):
    grid = Grid(a=[3, 1, 2, 0], b=[3, 0, 1, 2], unused=[9, 8])
    with dask.config.set({"sweep.chunk_size": chunk}):
        best = sweep.minimize(SUM, grid, "total", subject_to="total >= 2")
    assert [float(best[name]) for name in grid.dims] == [1, 1, 9]


@pytest.mark.parametrize(
    ("constraint", "expected"),
    [
        ("total <= 300 mm", 2),  # 0.1 + 0.2 is above 0.3 in floats
        ("300 mm >= total", 2),
        ("-total >= -0.3", 2),
        ("total <= 299.99999999 mm", 1),
        ("total < 300 mm", 1),
        ("total > 300 mm", 1),
        ("total == 0.3 m", 1),
        ("total != 0.3 m", 2),
        ("250 mm <= total <= 300 mm", 1),
        ("total >= 250 mm and b <= 20 cm", 1),
        ("sqrt(a * b) <= 0.1 m", 1),
        ("sqrt(a * b) >= -1 m", 3),
        ("sqrt(a * (b - 150 mm)) <= 1 m", 2),
    ],
)
def test_a_constraint_holds_to_rounding(constraint, expected):
    grid = Grid(a="100 mm", b=["100 mm", "200 mm", "300 mm"])
    assert sweep.count(Model(lambda a, b: {"total": a + b}), grid, [constraint]) == expected


@pytest.mark.parametrize("constraint", ["root <= 9", "root >= 0", "root != 5", "max(root, 0) < 9"])
def test_nan_fails_every_constraint(constraint):
    assert sweep.count(SUM, Grid(a=[0, 2], b=0), [constraint]) == 1


def test_an_impossible_design_never_wins_even_if_the_goal_does_not_use_it():
    grid = Grid(diameter=[0.01, 0.02, 0.03], thickness=[-0.001, 0.008])
    assert sweep.count(Model(tube), grid) == 2
    best = sweep.minimize(Model(tube), grid, "diameter")
    assert (float(best.diameter), float(best.thickness)) == (0.02, 0.008)


def test_an_infinite_objective_is_still_a_design():
    best = sweep.minimize(Model(lambda a: {"y": 1 / a}), Grid(a=[0.0, 0.0]), "y")
    assert bool(best.feasible)
    assert float(best.y) == np.inf


def test_one_optimum_for_each_load_with_what_governs_it():
    grid = Grid(
        diameter=span("10 mm", "100 mm", step="1 mm"),
        torque=["0.1 kN*m", "10 kN*m", "1000 kN*m"],
        length="1 m",
        shear_modulus="80 GPa",
    )
    limits = ["torsion_stress <= 80 MPa", "twist <= 2 deg"]
    best = sweep.minimize(Model(circle, torsion), grid, "area", subject_to=limits, per="torque")
    for_twist = (32 * 100 / (np.pi * 80e9 * np.radians(2))) ** 0.25
    for_stress = (16 * 10e3 / (np.pi * 80e6)) ** (1 / 3)
    expected = [np.ceil(1e3 * for_twist), np.ceil(1e3 * for_stress), np.nan]
    np.testing.assert_array_equal(best.diameter, expected)
    assert best.governing.values[:2].tolist() == limits[::-1]
    assert best.feasible.values.tolist() == [True, True, False]
    assert best.diameter.units == "mm"


def test_a_lower_limit_can_govern():
    best = sweep.minimize(SUM, Grid(a=[1, 2, 3], b=0), "a", subject_to=["a <= 50", "total >= 1.9"])
    assert (float(best.a), best.governing.item()) == (2, "total >= 1.9")


def test_a_grid_of_one_design():
    assert float(sweep.maximize(SUM, Grid(a=1, b=2), "total / 2")["total / 2"]) == 1.5
    assert sweep.count(SUM, Grid(a=1, b=2), "total > 5") == 0


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"subject_to": ["totl <= 1"]}, "did you mean `total`"),
        ({"subject_to": ["total"]}, "comparison"),
        ({"subject_to": ["total <= 1 kN"]}, "cannot compare"),
        ({"subject_to": [True]}, "not text"),
        ({"per": ["b"]}, "not an axis"),
        ({"method": "guess"}, "exhaustive"),
    ],
)
def test_bad_goals(options, cause):
    with pytest.raises(SweepError, match=cause):
        sweep.minimize(SUM, Grid(a=["1 m", "2 m"], b="1 m"), "total", **options)
