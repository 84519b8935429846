"""What must hold for any member, on seeded random ones, and a cross-check with Pynite."""

import itertools

import numpy as np
import pytest

import kernels
import sweep

DESIGNS = 200
KINDS = ("fixed", "roller", "spring", "pin")
PEAKS = ["max_deflection", "max_slope", "max_moment", "max_shear", "strain_energy"]
MODEL = sweep.Model(
    kernels.member(
        segments=[{"length": f"L{i}", "inertia_y": f"I{i}"} for i in range(4)],
        supports=[
            {"at": f"s{i}", "kind": kind} | ({"stiffness": "k"} if kind == "spring" else {})
            for i, kind in enumerate(KINDS)
        ],
        loads=[
            {"at": "a", "force": "F", "moment": "C"},
            {"from": "c", "to": "d", "distributed": ["q0", "q1"]},
        ],
        probes={"P": "p"},
    )
)


def solve(values):
    grid = sweep.Grid(row=sweep.Table(map(str, range(DESIGNS)), **values), youngs_modulus=2e11)
    found = sweep.run(MODEL, grid, lazy=False)
    assert np.isfinite(found.max_moment).all()
    return {name: found[name].values for name in found.data_vars}


@pytest.fixture
def v():
    """Random members, each 6 m long."""
    random = np.random.default_rng(7)
    values = {f"L{i}": x for i, x in enumerate(6 * random.dirichlet([4] * 4, DESIGNS).T)}
    values |= {f"I{i}": 10 ** random.uniform(-5.5, -4, DESIGNS) for i in range(4)}
    values |= {name: random.uniform(0, 6, DESIGNS) for name in ("s0", "s1", "s2", "s3", "a", "p")}
    values["c"], values["d"] = np.sort(random.uniform(0, 6, (2, DESIGNS)), axis=0)
    values["k"] = 10 ** random.uniform(5, 8, DESIGNS)
    return values | {name: random.normal(0, 1e4, DESIGNS) for name in ("F", "C", "q0", "q1")}


def test_equilibrium(v):
    found, run = solve(v), v["d"] - v["c"]
    reactions = np.array([found[f"reaction_{name}"] for name in "ABCD"])
    total = run * (v["q0"] + v["q1"]) / 2
    about_left = v["F"] * v["a"] + v["C"] + total * v["c"] + run**2 * (v["q0"] + 2 * v["q1"]) / 6
    held = sum(reactions[i] * v[f"s{i}"] for i in range(4)) - found["reaction_moment_A"]
    rounding = 1e-13 * abs(reactions).sum(axis=0)
    assert (abs(reactions.sum(axis=0) - v["F"] - total) < rounding).all()
    assert (abs(held - about_left) < 10 * rounding).all()


def test_reciprocity(v):
    v |= dict.fromkeys(("C", "q0", "q1"), np.zeros(DESIGNS))
    swapped = v | {"a": v["p"], "p": v["a"]}
    pushed, turned = solve(v), solve(swapped | {"F": v["C"], "C": v["F"]})
    np.testing.assert_allclose(pushed["deflection_P"], solve(swapped)["deflection_P"], rtol=1e-10)
    np.testing.assert_allclose(pushed["slope_P"], turned["deflection_P"], rtol=1e-10)


def test_mirror_symmetry(v):
    image = {name: 6 - v[name] for name in ("s0", "s1", "s2", "s3", "a", "p")}
    image |= {f"{name}{i}": v[f"{name}{3 - i}"] for name in "LI" for i in range(4)}
    image |= {"c": 6 - v["d"], "d": 6 - v["c"], "q0": v["q1"], "q1": v["q0"], "C": -v["C"]}
    found, mirrored = solve(v), solve(v | image)
    for name in [*PEAKS, "reaction_B", "reaction_C", "deflection_P"]:
        np.testing.assert_allclose(mirrored[name], found[name], rtol=1e-9, err_msg=name)
    np.testing.assert_allclose(mirrored["slope_P"], -found["slope_P"], rtol=1e-9)
    np.testing.assert_allclose(
        mirrored["max_deflection_at"], 6 - found["max_deflection_at"], 0, 1e-9
    )


def test_splitting_a_segment_changes_nothing(v):
    v["I2"] = v["I1"]
    both = v["L1"] + v["L2"]
    found, split = solve(v), solve(v | {"L1": both * 1e-7, "L2": both * (1 - 1e-7)})
    for name in [*PEAKS, "reaction_A", "reaction_moment_A", "deflection_P", "slope_P"]:
        np.testing.assert_allclose(split[name], found[name], rtol=1e-10, err_msg=name)


def test_a_hundred_segments_on_many_supports():
    """Far from the ends, equal spans under one load are each fixed at both ends."""
    member = kernels.member(
        segments=[{"length": 0.7}] * 100,
        supports=[{"name": f"S{i}", "at": 1.4 * i, "kind": "roller"} for i in range(51)],
        loads=[{"distributed": 1e3}],
        probes={"P": 35.7},
    )
    grid = sweep.Grid(youngs_modulus=2e11, inertia_y=1e-6)
    found = sweep.run(sweep.Model(member), grid, ["deflection_P", "reaction_S25", "reaction_S50"])
    assert float(found.deflection_P) == pytest.approx(1e3 * 1.4**4 / 384 / 2e5, rel=1e-11)
    assert float(found.reaction_S25) == pytest.approx(1400, rel=1e-11)
    assert float(found.reaction_S50) == pytest.approx(1400 * (3 + 3**0.5) / 12, rel=1e-11)


def test_agrees_with_pynite(v):
    from Pynite import FEModel3D

    found, compared = solve(v), 0
    for i in range(DESIGNS):
        one = {name: float(values[i]) for name, values in v.items()}
        steps = np.cumsum([0] + [one[f"L{j}"] for j in range(4)])
        places = [one[name] for name in ("s0", "s1", "s2", "s3", "a", "c", "d", "p")]
        nodes = sorted([*steps, *places])
        if min(np.diff(nodes)) < 0.05:  # a stiffness matrix loses digits on short elements
            continue
        frame, name = FEModel3D(), {x: f"N{j}" for j, x in enumerate(nodes)}
        frame.add_material("steel", 2e11, 8e10, 0.25, 0)
        for j in range(4):
            frame.add_section(f"S{j}", 1, 1, one[f"I{j}"], 1)
        for x in nodes:
            frame.add_node(name[x], x, 0, 0)
        for a, b in itertools.pairwise(nodes):
            section = f"S{np.searchsorted(steps, a, 'right') - 1}"
            frame.add_member(name[a], name[a], name[b], "steel", section)
            if one["c"] <= a < one["d"]:
                q = np.interp([a, b], [one["c"], one["d"]], [one["q0"], one["q1"]])
                frame.add_member_dist_load(name[a], "FY", *-q)
        frame.def_support(name[one["s0"]], *[True] * 6)
        frame.def_support(name[one["s1"]], support_DY=True)
        frame.def_support_spring(name[one["s2"]], "DY", one["k"])
        frame.def_support(name[one["s3"]], support_DY=True)
        frame.add_node_load(name[one["a"]], "FY", -one["F"])
        frame.add_node_load(name[one["a"]], "MZ", -one["C"])
        frame.analyze_linear(check_stability=False)
        at = {x: frame.nodes[name[x]] for x in nodes}
        expected = {f"reaction_{n}": at[one[f"s{j}"]].RxnFY for j, n in enumerate("ABCD")}
        expected = {key: value["Combo 1"] for key, value in expected.items()}
        expected["reaction_moment_A"] = -at[one["s0"]].RxnMZ["Combo 1"]
        assert {key: found[key][i] for key in expected} == pytest.approx(expected, 1e-6, 1e-3)
        assert found["deflection_P"][i] == pytest.approx(-at[one["p"]].DY["Combo 1"], rel=1e-6)
        assert found["slope_P"][i] == pytest.approx(-at[one["p"]].RZ["Combo 1"], rel=1e-6)
        compared += 1
    assert compared >= 30
