from collections import Counter

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from thermo import NRTL, UNIQUAC

from thermo_cosmosac import CosmoSacWarning, make_flasher
from thermo_cosmosac.equilibrium import azeotropes, singular_points
from thermo_cosmosac.equilibrium.diagrams.singular_points import Census
from thermo_cosmosac.errors import InputError

pytestmark = pytest.mark.filterwarnings("error:The nodes and saddles")

IDS = ["ethanol", "benzene", "cyclohexane", "water"]
ANTOINE = (9.0, 1200.0, -50.0)


def twins(N, A):
    """N liquids with one vapour pressure, and GE/RT = A Σ x_i x_j over their pairs."""
    taus = (0.5 * A * (1.0 - np.eye(N))).tolist()
    model = NRTL(T=350.0, xs=[1.0 / N] * N, tau_as=taus)
    return make_flasher(
        IDS[:N], model, gas="ideal", vapor_pressures=dict.fromkeys(IDS[:N], ANTOINE)
    )


def assert_ternary_rule(points):
    """Doherty and Perkins: 2 N₃ + N₂ + N₁ = 2 S₃ + S₂ + 2."""
    nodes = Counter(len(p.names) for p in points if p.stability != "saddle")
    saddles = Counter(len(p.names) for p in points if p.stability == "saddle")
    assert 2 * nodes[3] + nodes[2] + nodes[1] == 2 * saddles[3] + saddles[2] + 2


@pytest.mark.parametrize("A, kind", [(1.2, "minimum-boiling"), (-1.0, "maximum-boiling")])
def test_every_equal_blend_of_symmetric_liquids_is_an_azeotrope(A, kind):
    found = azeotropes(twins(4, A), T=350.0)
    assert Counter(len(point.names) for point in found) == {2: 6, 3: 4, 4: 1}
    assert [point.P for point in found] == sorted((point.P for point in found), reverse=True)
    for point in found:
        n = len(point.names)
        assert [x for x in point.xs if x] == pytest.approx([1.0 / n] * n, abs=1e-6)
        assert np.log(point.P / 1e5) == pytest.approx(A * (n - 1) / (2 * n), abs=1e-6)
        assert point.eigenvalues == pytest.approx([A / n] * (n - 1), abs=1e-3)
        node = "unstable node" if A > 0.0 else "stable node"
        assert (point.kind, point.stability) == (kind, node if n == 4 else "saddle")


def test_three_liquids_boil_as_one_azeotrope():
    lowest = singular_points(twins(3, 4.0), T=350.0)[0]
    assert (lowest.kind, lowest.stability) == ("heterogeneous", "unstable node")
    assert [liquid.beta for liquid in lowest.liquids] == pytest.approx([1 / 3] * 3, abs=1e-6)


def test_the_measured_heteroazeotrope_of_ethanol_water_and_cyclohexane():
    flasher = make_flasher(["ethanol", "water", "cyclohexane"])
    points = singular_points(flasher)
    lowest = points[0]
    assert (lowest.kind, lowest.stability) == ("heterogeneous", "unstable node")
    assert abs(lowest.T - 335.5) < 2.0
    assert lowest.xs == pytest.approx([0.30, 0.17, 0.53], abs=0.06)
    assert sum(beta * np.array(xs) for beta, xs in lowest.liquids) == pytest.approx(lowest.xs)
    below, above = (flasher.flash(zs=lowest.xs, P=101325.0, T=lowest.T + d) for d in (-0.01, 0.01))
    assert (below.VF, below.liquid_count, above.VF) == (0.0, 2, 1.0)
    assert_ternary_rule(points)


def test_the_measured_saddle_of_acetone_chloroform_and_methanol():
    points = singular_points(make_flasher(["acetone", "chloroform", "methanol"]))
    [saddle] = [point for point in points if len(point.names) == 3]
    assert (saddle.kind, saddle.stability) == ("intermediate-boiling", "saddle")
    assert abs(saddle.T - 330.6) < 1.5
    assert len(points) == 7
    assert_ternary_rule(points)


@settings(max_examples=4)
@given(st.randoms(use_true_random=True))
def test_the_azeotropes_of_any_liquid_boil_unchanged_and_obey_the_rule(random):
    taus = [[random.uniform(-0.7, 1.7) * (i != j) for j in range(3)] for i in range(3)]
    model = NRTL(T=350.0, xs=[1 / 3] * 3, tau_as=taus, alpha_cs=[[0.3] * 3] * 3)
    flasher = make_flasher(IDS[:3], model)
    points = singular_points(flasher, P=8e4)
    assert_ternary_rule(points)
    for point in points:
        dew = flasher.flash(zs=point.xs, P=8e4, VF=1.0)
        assert abs(dew.T - point.T) < 1e-4


def test_both_azeotropes_of_a_binary_are_found():
    model = NRTL(T=350.0, xs=[0.5] * 2, tau_as=[[0, -1.6], [2.6, 0]], alpha_cs=[[0.3] * 2] * 2)
    flasher = make_flasher(IDS[:2], model, vapor_pressures=dict.fromkeys(IDS[:2], ANTOINE))
    ours = sorted((p.xs[0], p.kind) for p in singular_points(flasher) if p.kind != "pure")
    assert len(ours) == 2
    assert ours == [(pytest.approx(a.y, abs=1e-5), a.kind) for a in azeotropes(flasher)]


def test_uniquac_which_cannot_take_a_mole_fraction_of_zero():
    taus = (-0.25 * (1.0 - np.eye(3))).tolist()
    model = UNIQUAC(T=350.0, xs=[1 / 3] * 3, rs=[2.0] * 3, qs=[2.0] * 3, tau_as=taus)
    flasher = make_flasher(IDS[:3], model, vapor_pressures=dict.fromkeys(IDS[:3], ANTOINE))
    assert [len(point.names) for point in azeotropes(flasher)] == [3, 2, 2, 2]


def test_a_missed_azeotrope_is_noticed(monkeypatch):
    monkeypatch.setattr(Census, "_settle", lambda *_: None)
    with pytest.warns(CosmoSacWarning, match="break the topological rule"):
        singular_points(twins(3, 1.0))


def test_bad_requests(flasher_of, model_of):
    with pytest.raises(InputError, match="either T or P"):
        singular_points(flasher_of("ethanol", "water"), T=300.0, P=1e5)
    with pytest.raises(InputError, match="Expected a flasher"):
        azeotropes(model_of("ethanol", "water", "acetone"))
    with pytest.raises(InputError, match="Pure nitrogen has no boiling point"):
        azeotropes(make_flasher(["nitrogen", "oxygen", "water"], henry=["nitrogen", "oxygen"]))
