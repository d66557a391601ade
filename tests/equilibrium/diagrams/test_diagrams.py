import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import brentq
from thermo import NRTL
from thermo.activity import R

from thermo_cosmosac import FSAC, CosmoSacWarning, make_flasher
from thermo_cosmosac.equilibrium import (
    azeotropes,
    binary_lle,
    excess_curves,
    liquid_split,
    pxy,
    sigma_curves,
    ternary_lle,
    txy,
)
from thermo_cosmosac.errors import InputError

PAIR = ["benzene", "toluene"]


def margules_binodal(A):
    return brentq(lambda x: math.log((1 - x) / x) - A * (1 - 2 * x), 1e-30, 0.4999, xtol=1e-30)


def activities(model, T, xs):
    return np.multiply(xs, model.to_T_xs(T, list(xs)).gammas())


@pytest.mark.parametrize(
    ("IDs", "gas"),
    [
        (("ethanol", "water"), "PR"),
        (("hexane", "water"), "ideal"),
        (("water", "1-butanol"), "ideal"),
        (("acetone", "chloroform"), "ideal"),
        (("pentane", "nitromethane"), "ideal"),
    ],
)
def test_every_point_is_the_stable_bubble_point(IDs, gas, flasher_of):
    flasher = flasher_of(*IDs, gas=gas)
    for diagram, fixed in (
        (txy(flasher, 2e5, 41), {"P": 2e5}),
        (pxy(flasher, 340.0), {"T": 340.0}),
    ):
        assert (diagram.x[0], diagram.x[-1], diagram.y[0], diagram.y[-1]) == (0, 1, 0, 1)
        assert 0.0 <= np.diff(diagram.y).min() <= np.diff(diagram.y).max() < 0.1
        for x, *point in np.c_[diagram.x, diagram.y, diagram.T, diagram.P][::7]:
            state = flasher.flash(VF=0.0, zs=[x, 1.0 - x], **fixed)
            assert point == pytest.approx([state.gas.zs[0], state.T, state.P], rel=1e-5)


@pytest.mark.parametrize(("A", "kind"), [(1.5, "minimum-boiling"), (-2.0, "maximum-boiling")])
def test_an_azeotrope_lies_where_the_algebra_puts_it(A, kind, margules):
    flasher = make_flasher(PAIR, margules(A), gas="ideal")
    P1, P2 = flasher.liquid0.Psats_at(350.0)
    [azeotrope] = azeotropes(flasher, T=350.0)
    assert azeotrope.kind == kind
    assert azeotrope.y == pytest.approx(0.5 + math.log(P1 / P2) / (2.0 * A))
    [again] = azeotropes(flasher, P=azeotrope.P)
    assert (again.T, again.y) == pytest.approx((350.0, azeotrope.y))


@pytest.mark.parametrize(
    ("A", "kinds"),
    [(2.1, ["minimum-boiling"]), (3.0, ["heterogeneous"]), (25.0, ["heterogeneous"])],
)
def test_a_three_phase_line_lies_where_the_algebra_puts_it(A, kinds, margules):
    flasher = make_flasher(PAIR, margules(A), gas="ideal")
    diagram = pxy(flasher, 350.0, points=5)
    [line], x = diagram.three_phase_lines, margules_binodal(A)
    total = sum(flasher.liquid0.Psats_at(350.0)) * x * math.exp(A * (1.0 - x) ** 2)
    assert (line.x_lean, line.x_rich, line.P) == pytest.approx((x, 1.0 - x, total), rel=1e-6)
    assert set(diagram.P[(line.x_lean <= diagram.x) & (diagram.x <= line.x_rich)]) == {line.P}
    assert [azeotrope.kind for azeotrope in diagram.azeotropes] == kinds


def test_an_ideal_pair_follows_raoult(margules):
    flasher = make_flasher(PAIR, margules(0.0), gas="ideal")
    diagram, (P1, P2) = pxy(flasher, 350.0), flasher.liquid0.Psats_at(350.0)
    np.testing.assert_allclose(diagram.x, np.linspace(0.0, 1.0, 101))
    np.testing.assert_allclose(diagram.P, diagram.x * P1 + (1.0 - diagram.x) * P2)
    assert diagram.azeotropes == diagram.three_phase_lines == []


def test_measured_azeotropes(flasher_of):
    """Chloroform + acetone boils at 337.6 K, and water + benzene at 342.4 K with y = 0.30."""
    [maximum] = azeotropes(flasher_of("chloroform", "acetone"))
    [hetero] = azeotropes(flasher_of("water", "benzene", gas="ideal"))
    assert (maximum.kind, maximum.T) == ("maximum-boiling", pytest.approx(337.6, abs=2.5))
    assert (hetero.T, hetero.y) == (pytest.approx(342.4, abs=0.3), pytest.approx(0.30, abs=0.01))


def test_a_supercritical_end_warns(flasher_of):
    with pytest.warns(CosmoSacWarning, match="propane is extrapolated past its critical point"):
        txy(flasher_of("propane", "toluene"), 1e6)


@given(A=st.floats(2.02, 30.0), z=st.floats(0.45, 0.55))
def test_a_split_matches_the_algebra(margules, A, z):
    rich, lean = liquid_split(margules(A), 300.0, [z, 1.0 - z])
    assert [lean.xs[0], rich.xs[1]] == pytest.approx([margules_binodal(A)] * 2, rel=1e-6)
    assert rich.beta * rich.xs[0] + lean.beta * lean.xs[0] == pytest.approx(z)


@pytest.mark.parametrize(("a", "b", "kind"), [(0.0, 740.0, "upper"), (4.0, -740.0, "lower")])
def test_a_gap_closes_where_A_is_2(a, b, kind, margules):
    diagram = binary_lle(margules(a, b), 300.0, 450.0, points=7)
    [gap], [critical] = diagram.gaps, diagram.critical_points
    assert critical == (pytest.approx(370.0, abs=1e-3), pytest.approx(0.5, abs=1e-3), kind)
    for T, lean, _ in gap[gap[:, 1] < gap[:, 2]]:
        assert lean == pytest.approx(margules_binodal(a + b / T), abs=1e-6)


def test_an_asymmetric_critical_point_separates_one_liquid_from_two(model_of):
    model = model_of("hexane", "methanol")
    [(T, x, _)] = binary_lle(model, points=8).critical_points
    assert [len(liquid_split(model, T + dT, [x, 1.0 - x])) for dT in (-0.2, 0.2)] == [2, 1]
    assert binary_lle(model_of("hexane", "benzene"), points=3).gaps == []


def island():
    """No pair splits, but the strong attraction of two squeezes out the third."""
    taus = [[0.0, -3.5, 0.5], [-3.5, 0.0, 0.5], [0.5, 0.5, 0.0]]
    return NRTL(T=300.0, xs=[1 / 3] * 3, tau_as=taus, alpha_cs=[[0.0] * 3] * 3)


@pytest.mark.parametrize(
    ("IDs", "counts"),
    [
        (("water", "acetone", "toluene"), (1, 0, 1)),
        (("water", "hexane", "benzene"), (1, 0, 0)),
        (("water", "hexane", "nitromethane"), (3, 1, 0)),
        (("hexane", "benzene", "toluene"), (0, 0, 0)),
        (None, (1, 0, 2)),
    ],
)
def test_ternary_topology_and_tie_lines(IDs, counts, model_of):
    model = model_of(*IDs) if IDs else island()
    diagram = ternary_lle(model, 298.15, spacing=0.05)
    assert (len(diagram.regions), len(diagram.triangles), len(diagram.plait_points)) == counts
    for ends in [*(tie for region in diagram.regions for tie in region), *diagram.triangles]:
        first, *others = (activities(model, 298.15, xs) for xs in ends)
        np.testing.assert_allclose(others, [first] * len(others), rtol=1e-7)


def test_excess_curves_match_the_algebra(margules):
    curves = excess_curves(margules(1.0, 600.0), 300.0, points=11)
    x = curves.x
    np.testing.assert_allclose(np.log(curves.gammas), 3.0 * np.c_[1 - x, x] ** 2, atol=1e-12)
    np.testing.assert_allclose(curves.GE, 900.0 * R * x * (1 - x), atol=1e-9)
    np.testing.assert_allclose(curves.HE, 600.0 * R * x * (1 - x), atol=1e-9)
    assert curves.gaps[0][0] == pytest.approx(margules_binodal(3.0))


def test_sigma_curves_give_the_residual_activity_coefficient(model_of):
    model = model_of("acetone", "water")
    curves = sigma_curves(model, 320.0)
    transfer = (curves.areas[0] * (curves.potentials[1] - curves.potentials[0])).sum()
    residual = model.to_T_xs(320.0, [0.0, 1.0]).lngamma_parts()["residual"][0]
    assert transfer / model.parameters.a_eff / (R * 320.0) == pytest.approx(residual)
    with pytest.raises(InputError, match="FSAC has no sigma profiles"):
        sigma_curves(FSAC.from_IDs(["hexane"]))


def test_bad_diagrams(flasher_of, model_of):
    flasher, model = flasher_of("ethanol", "water"), model_of("ethanol", "water")
    for call, message in [
        (lambda: txy(flasher_of("water")), "needs 2 components, not 1"),
        (lambda: txy(model), "make_flasher"),
        (lambda: txy(flasher, points=1), "at least 2"),
        (lambda: pxy(flasher, -3.0), "above 0 K"),
        (lambda: azeotropes(flasher, T=300.0, P=1e5), "either T or P"),
        (lambda: txy(make_flasher(["nitrogen", "water"], henry=["nitrogen"])), "Henry"),
        (lambda: binary_lle(model, 400.0, 300.0), "below T_max"),
        (lambda: binary_lle(flasher), "activity model"),
        (lambda: ternary_lle(model), "needs 3 components"),
        (lambda: ternary_lle(island(), spacing=0.0), "spacing"),
    ]:
        with pytest.raises(InputError, match=message):
            call()
