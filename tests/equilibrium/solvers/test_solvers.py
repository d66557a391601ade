"""The quick solvers, against the safe ones that take over from them and against definitions."""

import math

import numpy as np
import pytest
from chemicals.rachford_rice import flash_inner_loop
from flash_checks import problems
from hypothesis import given
from hypothesis import strategies as st
from thermo import GibbsExcessLiquid

from thermo_cosmosac import make_flasher
from thermo_cosmosac.equilibrium import StableFlash
from thermo_cosmosac.equilibrium.flash.specifications import Search
from thermo_cosmosac.equilibrium.solvers import splits, stability, substitution
from thermo_cosmosac.equilibrium.solvers.rachford_rice import ANY_FRACTION, distribute
from thermo_cosmosac.equilibrium.solvers.secant import Lost, Secant

ATM = 101325.0
IDS, ZS = ("ethanol", "water", "cyclohexane"), [0.2, 0.4, 0.4]
SPECS = [
    {"T": 300.0, "P": ATM},
    {"T": 338.0, "P": ATM},
    *({"P": ATM, "VF": VF} for VF in (0.0, 0.3, 1.0)),
    {"T": 330.0, "VF": 0.9},
    *({"P": ATM, "H": H} for H in (-3.9e4, -2e4, 8e3)),
]


def numbers(state):
    return [state.T, state.P, *state.betas, *(z for phase in state.phases for z in phase.zs)]


def divide(z, lnphis, VF=ANY_FRACTION):
    betas, xs, plane = np.ones(len(lnphis)), np.empty(lnphis.shape), np.empty(len(z))
    return distribute(z, lnphis, VF, 0.0, betas, xs, plane), betas, xs, plane


def test_two_phases_divide_as_in_chemicals():
    z, Ks = np.array([0.5, 0.3, 0.2]), np.array([1.685, 0.742, 0.532])
    _, betas, xs, _ = divide(z, np.array([np.zeros(3), np.log(Ks)]))
    VF, x, y = flash_inner_loop(z.tolist(), Ks.tolist())
    assert [betas[0], *xs.ravel()] == pytest.approx([VF, *y, *x])


@given(seed=st.integers(0, 10**6), VF=st.sampled_from([ANY_FRACTION, 0.0, 0.2, 0.9]))
def test_any_phases_divide_at_equal_fugacities_and_absent_ones_lie_above(seed, VF):
    rng = np.random.default_rng(seed)
    z, lnphis = rng.dirichlet(np.ones(5)), rng.normal(0.0, 3.0, (4, 5))
    excess, betas, xs, plane = divide(z, lnphis, VF)
    lnphis[0] += excess
    heights = np.log(xs) + lnphis - plane
    assert betas @ xs == pytest.approx(z, abs=1e-12)
    assert np.abs(heights[betas > 0.0]).max() < 1e-11
    assert heights.min() > -1e-11
    assert VF in (ANY_FRACTION, betas[0])


def test_the_secant_finds_a_root_stops_at_a_limit_or_gives_up():
    visits = []

    def rising(x):
        visits.append(x)
        return math.exp(x) - 2.0

    assert Secant(1.0, -5.0, 5.0, 1.0).solve(rising, 0.0, 1e-12)
    assert (visits[-1], len(visits) < 9) == (pytest.approx(math.log(2.0)), True)
    assert not Secant(1.0, -5.0, 0.5, 1.0).solve(rising, 0.0, 1e-12)
    with pytest.raises(Lost):
        Secant(1.0, -5.0, 5.0, 1.0).solve(lambda x: x * x + 1.0, 0.5, 1e-12)


@pytest.mark.parametrize("specs", SPECS, ids=str)
def test_the_safe_methods_reach_the_same_state(specs, flasher_of, monkeypatch):
    def leave_open(source, P, plane, known, trials, goal, enough):
        trials[:, -1] = substitution.OPEN
        return -1, True

    quick = flasher_of(*IDS).flash(ZS, **specs)
    assert problems(quick, specs) == []
    monkeypatch.setattr(Search, "directly", lambda *_: None)
    if "T" in specs and "P" in specs:
        monkeypatch.setattr(splits, "equilibrate", lambda *_: math.nan)
        monkeypatch.setattr(stability, "run_trials", leave_open)
    assert numbers(flasher_of(*IDS).flash(ZS, **specs)) == pytest.approx(numbers(quick), rel=1e-6)


def test_a_hot_start_never_changes_the_state(flasher_of):
    flasher = flasher_of(*IDS)
    states = [flasher.flash(ZS, **specs) for specs in SPECS]
    others = [flasher.flash([0.0, 1.0, 0.0], 300.0, ATM), flasher_of("water").flash(T=300.0, P=ATM)]
    for specs, cold in zip(SPECS, states, strict=True):
        for earlier in states + others:
            hot = flasher.flash(ZS, hot_start=earlier, **specs)
            assert numbers(hot) == pytest.approx(numbers(cold), rel=1e-7)


def test_a_hot_start_saves_steps(flasher_of):
    flasher = flasher_of(*IDS)
    cold = flasher.flash(ZS, P=ATM, H=-2e4)
    hot = flasher.flash(ZS, P=ATM, H=-2.001e4, hot_start=cold)
    assert hot.flash_convergence["iterations"] < 0.6 * cold.flash_convergence["iterations"]


def with_liquid(flasher, lnphis):
    """The flasher with a user's own subclass of liquid."""
    old = flasher.liquid0
    kind = type("Own", (GibbsExcessLiquid,), {"lnphis": lnphis, "__module__": __name__})
    liquid = kind(
        old.VaporPressures,
        old.VolumeLiquids,
        old.HeatCapacityGases,
        old.GibbsExcessModel,
        T=old.T,
        zs=old.zs,
    )
    return StableFlash(flasher.constants, flasher.correlations, [liquid] * 2, flasher.gas)


def test_a_users_own_liquid_is_obeyed(flasher_of):
    ours = flasher_of(*IDS, gas="ideal")
    doubled = with_liquid(ours, lambda self: np.add(GibbsExcessLiquid.lnphis(self), math.log(2.0)))
    expected = 2.0 * ours.flash(ZS, T=330.0, VF=0.4).P
    assert pytest.approx(expected, rel=1e-9) == doubled.flash(ZS, T=330.0, VF=0.4).P


@pytest.mark.parametrize("error", [KeyboardInterrupt, KeyError])
def test_what_a_phase_raises_reaches_the_caller(error, flasher_of):
    def lnphis(self):
        raise error

    with pytest.raises(error):
        with_liquid(flasher_of(*IDS, gas="ideal"), lnphis).flash(ZS, T=330.0, P=ATM)


@pytest.mark.parametrize("A", [2.002, 2.05, 2.5, 6.0])
def test_a_feed_splits_just_inside_its_gap_and_not_just_outside(A, margules):
    flasher = make_flasher(["benzene", "toluene"], margules(A))
    edge = min(liquid.zs[0] for liquid in flasher.flash([0.5, 0.5], 300.0, ATM).liquids)
    assert math.log(edge / (1.0 - edge)) == pytest.approx(A * (2.0 * edge - 1.0), abs=1e-8)
    for factor, count in ((0.999, 1), (1.001, 2)):
        assert flasher.flash([factor * edge, 1.0 - factor * edge], 300.0, ATM).liquid_count == count
