import json
import pickle
from functools import cache

import numpy as np
import pytest
from fluids.constants import R
from hypothesis import given, settings
from hypothesis import strategies as st
from thermo import FlashVL, FlashVLN
from thermo.eos import PRTranslatedTwu
from thermo.eos_mix import PRMIXTranslatedConsistent

from thermo_cosmosac import COSMOSAC, COSMOSAC2010, FSAC
from thermo_cosmosac.equilibrium.phases.cubic import equation as cubic_equation
from thermo_cosmosac.equilibrium.phases.cubic.mixture import CubicIsotherm, CubicMixture
from thermo_cosmosac.equilibrium.phases.cubic.phases import CubicGas, CubicLiquid, CubicPhase
from thermo_cosmosac.equilibrium.pure.cubic import HURON_VIDAL, cubic_constants
from thermo_cosmosac.equilibrium.pure.packages import join_packages, load_package
from thermo_cosmosac.errors import FileFormatError, InputError

MIXTURE = "carbon dioxide", "ethanol", "water"
ZS = [0.2, 0.5, 0.3]
STATES = [
    (CubicLiquid, 320.0, 8e6, ZS),
    (CubicLiquid, 450.0, 3e6, [0.0, 0.4, 0.6]),
    (CubicGas, 450.0, 1e6, ZS),
    (CubicGas, 330.0, 1.2e7, [0.95, 0.04, 0.01]),
]


@cache
def build(IDs=MIXTURE, model=COSMOSAC):
    model = model.from_IDs(IDs)
    package = join_packages([load_package(each) for each in model.compounds], IDs)
    return CubicMixture(model, [cubic_constants(each) for each in model.compounds]), package


def phase(kind, T=300.0, P=1e5, zs=None, **options):
    mixture, package = build(**options)
    return kind(mixture, package.HeatCapacityGases, T=T, P=P, zs=zs)


def slope(function, value):
    step = 1e-5 * value
    return (np.array(function(value + step)) - function(value - step)) / (2.0 * step)


@settings(max_examples=300, deadline=None, derandomize=True)
@given(st.floats(-30.0, 2.0), st.floats(-5.0, 200.0))
def test_each_root_is_the_one_that_was_asked_for(log_B, q):
    B = 10.0**log_B
    least, stable, greatest = (cubic_equation.reduced_volume(B, q, root) for root in (-1, 0, 1))
    assert 1.0 < least <= greatest * (1.0 + 1e-12)
    assert stable in (least, greatest)
    for u in (least, greatest):
        assert B + q / (u * u + 2.0 * u - 1.0) == pytest.approx(1.0 / (u - 1.0), rel=1e-9)
    if B > 1e-6:
        roots = np.roots([B, B - 1.0, q - 3.0 * B - 2.0, 1.0 + B - q])
        real = roots.real[(roots.imag == 0.0) & (roots.real > 1.0)]
        assert (least, greatest) == pytest.approx((real.min(), real.max()), rel=1e-6)


@pytest.mark.parametrize(("kind", "side"), [(CubicLiquid, "l"), (CubicGas, "g")])
def test_a_pure_fluid_is_thermos(kind, side):
    ours = phase(kind, 400.0, 5e5, [0.0, 1.0, 0.0])
    Tc, Pc, L, M, N, c, _ = ours.mixture.rows[1]
    theirs = PRTranslatedTwu(Tc, Pc, 0.0, alpha_coeffs=(L, M, N), c=c, T=400.0, P=5e5)
    for name in ("V", "H_dep", "S_dep", "Cp_dep", "dP_dT", "dP_dV", "d2P_dT2", "d2P_dV2", "PIP"):
        assert ours.value(name) == pytest.approx(getattr(theirs, f"{name}_{side}"), rel=1e-8), name
    assert ours.d2P_dTdV() == pytest.approx(getattr(theirs, f"d2P_dTdV_{side}"), rel=1e-8)
    assert (ours.Tmc(), ours.Pmc()) == pytest.approx((Tc, Pc))
    assert ours.lnphis()[1] == pytest.approx(getattr(theirs, f"lnphi_{side}"), rel=1e-8)


def test_the_classical_rule_is_thermos():
    pure, x, found = build()[0].pure, np.array(ZS), np.empty(3)
    partials = CubicIsotherm.van_der_waals(pure, 350.0).partials(x)
    cubic_equation.on_root(x, 5e6, cubic_equation.LIQUID, partials, found)
    theirs = PRMIXTranslatedConsistent(
        *(pure.Tc.tolist(), pure.Pc.tolist(), [0.0] * 3, ZS),
        cs=[0.0] * 3,
        alpha_coeffs=np.transpose([pure.L, pure.M, pure.N]).tolist(),
        T=350.0,
        P=5e6,
    )
    assert found == pytest.approx(theirs.lnphis_l, rel=1e-9)


def test_the_attraction_follows_the_huron_vidal_rule():
    liquid = phase(CubicLiquid, 320.0, 8e6, ZS)
    excess = liquid.GibbsExcessModel.for_mixing_rule().GE() / (R * 320.0)
    assert liquid.state.q == pytest.approx(liquid.mixture.pure.q(320.0) @ ZS - excess / HURON_VIDAL)
    assert cubic_equation.attraction(1.0) == pytest.approx(HURON_VIDAL)


@pytest.mark.parametrize(("kind", "T", "P", "zs"), STATES)
def test_derivatives_by_temperature_pressure_and_volume(kind, T, P, zs):
    here = phase(kind, T, P, zs)
    V = here.V()
    moves = {
        "T": (lambda T: here.to(zs, T=T, P=P), T),
        "P": (lambda P: here.to(zs, T=T, P=P), P),
        "T_V": (lambda T: here.to(zs, T=T, V=V), T),
        "P_V": (lambda P: here.to(zs, P=P, V=V), P),
        "V_T": (lambda V: here.to(zs, T=T, V=V), V),
        "V_P": (lambda V: here.to(zs, P=P, V=V), V),
    }
    cases = [(f"d{name}_d{by}", name, by) for name in "HS" for by in moves]
    cases += [(f"d{name}_d{by}", name, by) for name in ("lnphis", "V") for by in "TP"]
    cases += [
        ("d2P_dT2", "dP_dT", "T_V"),
        ("d2P_dV2", "dP_dV", "V_T"),
        ("d2P_dTdV", "dP_dT", "V_T"),
    ]
    for derivative, name, by in cases:
        move, value = moves[by]
        expected = slope(lambda value: move(value).value(name), value)  # noqa: B023
        assert here.value(derivative) == pytest.approx(expected, rel=2e-6), derivative
    assert here.d2H_dT2() == pytest.approx(slope(lambda T: here.to(zs, T=T, P=P).Cp(), T), rel=0.01)
    for identity in ("H_dep", "S_dep", "V"):
        assert here.value(f"{identity}_phi_consistency") < 1e-9


@pytest.mark.parametrize(("kind", "T", "P", "zs"), [STATES[0], *STATES[2:]])
def test_derivatives_by_composition(kind, T, P, zs):
    here = phase(kind, T, P, zs)

    def by_zs(function):
        def moved(j):
            return lambda z: function(here.to_TP_zs(T, P, [*zs[:j], z, *zs[j + 1 :]]))

        return np.transpose([slope(moved(j), zs[j]) for j in range(3)])

    for name in ("lnphis", "V", "H", "S"):
        expected = by_zs(getattr(kind, name))
        assert np.array(here.value(f"d{name}_dzs")) == pytest.approx(expected, rel=1e-5), name
    extensive = by_zs(lambda moved: sum(moved.zs) * moved.G_dep() / (R * T))
    assert here.lnphis() == pytest.approx(extensive, abs=1e-6)


def test_the_response_to_the_activity_model():
    liquid = phase(CubicLiquid, 320.0, 8e6, ZS)
    model = liquid.mixture.model
    mean, covariance = model.pair_prior(0, 1)
    change = 1e-6 * np.ones(len(mean))
    mixture = CubicMixture(model.with_correction(0, 1, change, covariance), liquid.mixture.rows)
    moved = np.subtract(CubicLiquid(mixture, T=320.0, P=8e6, zs=ZS).lnphis(), liquid.lnphis())
    response = liquid.state.response(model.pair_basis(0, 1, 320.0, ZS)[0])
    assert response @ change == pytest.approx(moved, rel=1e-4)


@pytest.mark.parametrize("kind", [COSMOSAC2010, FSAC])
def test_other_models_mix_too(kind):
    liquid = phase(CubicLiquid, 330.0, 1e6, [0.05, 0.95], IDs=("ethanol", "hexane"), model=kind)
    assert liquid.gammas()[0] > 3.0
    assert liquid.H_dep_phi_consistency() < 1e-9


@pytest.mark.parametrize("multiphase", [False, True])
def test_thermos_own_flashers_take_the_phases(multiphase):
    IDs, zs = ("carbon dioxide", "ethanol"), [0.5, 0.5]
    gas, liquid, package = phase(CubicGas, IDs=IDs), phase(CubicLiquid, IDs=IDs), build(IDs)[1]
    if multiphase:
        flasher = FlashVLN(package.constants, package, [liquid, liquid], gas)
    else:
        flasher = FlashVL(package.constants, package, gas, liquid)
    state = flasher.flash(T=330.0, P=4e6, zs=zs)
    assert state.phase == "VL"
    assert state.gas.fugacities() == pytest.approx(state.liquid0.fugacities(), rel=1e-5)
    for specs in ({"H": state.H()}, {"S": state.S()}, {"VF": state.VF}):
        assert pytest.approx(330.0, abs=1e-3) == flasher.flash(P=4e6, zs=zs, **specs).T
    assert pytest.approx(4e6, rel=1e-5) == flasher.flash(T=330.0, VF=0.0, zs=state.liquid0.zs).P
    assert pytest.approx(330.0, abs=1e-3) == flasher.flash(P=4e6, VF=1.0, zs=state.gas.zs).T
    assert state.gas.mu() < state.liquid0.mu()


def test_a_phase_is_stored_whole():
    liquid = phase(CubicLiquid, 320.0, 8e6, ZS)
    expected, data = (liquid.H(), liquid.lnphis()), json.loads(json.dumps(liquid.as_json()))
    for copy in (pickle.loads(pickle.dumps(liquid)), CubicPhase.from_json(data)):
        assert copy == liquid
        moved = copy.to_TP_zs(320.0, 8e6, ZS)
        assert (moved.H(), moved.lnphis()) == expected
    [stored] = [each for each in data.values() if each["py/object"].endswith("CubicMixture")]
    stored["version"] += 1
    with pytest.raises(FileFormatError, match="Upgrade"):
        CubicPhase.from_json(data)


def test_what_makes_no_phase(margules):
    liquid = phase(CubicLiquid)
    with pytest.raises(InputError, match="not NRTL"):
        CubicMixture(margules(), liquid.mixture.rows[:2])
    with pytest.raises(InputError, match="3 components"):
        CubicMixture(liquid.mixture.model, liquid.mixture.rows[:2])
    with pytest.raises(InputError, match="least volume"):
        liquid.to(ZS, T=300.0, V=1e-6)
    with pytest.raises(InputError, match="no positive pressure"):
        liquid.to(ZS, T=300.0, V=1e-4)
    with pytest.raises(InputError, match="P above 0"):
        liquid.to(ZS, T=300.0, P=-1.0).V()
