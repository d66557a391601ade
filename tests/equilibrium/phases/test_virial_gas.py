"""The default gas, against identities, a direct solution of the dimers' equilibria and CoolProp."""

import numpy as np
import pytest
from fluids.constants import R
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import fsolve
from thermo import HeatCapacityGas, IdealGas

from thermo_cosmosac.compound import Compound
from thermo_cosmosac.equilibrium.phases.corrections import Vapor
from thermo_cosmosac.equilibrium.phases.virial_gas import VirialGas
from thermo_cosmosac.equilibrium.pure.dimers import dimer_constant
from thermo_cosmosac.equilibrium.pure.hydroxyls import hydroxyls

ACETIC = Compound("acetic acid", "64-19-7", "CC(=O)O")
FORMIC = Compound("formic acid", "64-18-6", "O=CO")
WATER = Compound("water", "7732-18-5", "O")
HEXANE = Compound("hexane", "110-54-3", "CCCCCC")
NITROGEN = Compound("nitrogen", "7727-37-9", "N#N")


def gas_of(*compounds):
    Cps = [HeatCapacityGas(poly_fit=(1.0, 2000.0, [0.1, 30.0])) for _ in compounds]
    return VirialGas(Vapor(compounds).coefficients, Cps)


@pytest.fixture(scope="module")
def gas():
    return gas_of(ACETIC, FORMIC, WATER, HEXANE, NITROGEN)


@pytest.mark.parametrize(
    ("smiles", "counts"),
    [
        ("OC(=O)c1ccccc1O", (1, 1)),
        ("C(CC(=O)O)C(O)=O", (2, 0)),
        ("C[C@H](O)C(=O)[OH]", (1, 1)),
        ("O=C(C(F)(F)F)O", (1, 0)),
        ("CC(=O)OC", (0, 0)),
        ("CC(=O)OO", (0, 0)),
        ("O=C1CCCO1", (0, 0)),
        ("CC(=O)[O-]", (0, 0)),
        ("CS(=O)(=O)O", (0, 0)),
        ("CC(=O)CO", (0, 1)),
    ],
)
def test_acids_are_found_however_they_are_written(smiles, counts):
    assert hydroxyls(smiles) == counts


def test_mixed_dimers_are_those_of_the_chemical_equilibria():
    T, P, ys = 380.0, 1e5, np.array([0.5, 0.3, 0.2])
    Ka, Kf = (dimer_constant(acid, T) for acid in (ACETIC, FORMIC))

    def species(shares):
        a, f, inert = P * np.exp(shares)
        aa, ff, af = Ka * a * a, Kf * f * f, 2.0 * np.sqrt(Ka * Kf) * a * f
        return a + f + inert + aa + ff + af, np.array([a + 2 * aa + af, f + 2 * ff + af, inert])

    def errors(shares):
        total, monomers = species(shares)
        return [total / P - 1.0, *(monomers / monomers.sum() - ys)[:2]]

    shares = fsolve(errors, np.log(ys), xtol=1e-12)
    state = gas_of(ACETIC, FORMIC, Compound("inert")).to_TP_zs(T, P, ys.tolist())
    assert state.fugacities() == pytest.approx(P * np.exp(shares), rel=1e-9)
    assert state.V() == pytest.approx(R * T / species(shares)[1].sum(), rel=1e-9)


@settings(max_examples=25, deadline=None, derandomize=True)
@given(st.floats(250.0, 600.0), st.floats(2.0, 7.0), st.integers(0, 1000))
def test_derivatives_are_those_of_the_gibbs_energy(gas, T, log_P, seed):
    P, ys = 10.0**log_P, np.random.default_rng(seed).dirichlet(np.ones(5))

    def slope(function, dT=0.0, dP=0.0, dns=0.0):
        sides = [(T + s * dT, P + s * dP, ys + s * dns) for s in (-1e-6, 1e-6)]
        low, high = (
            np.array(function(gas.to_TP_zs(T, P, (ns / ns.sum()).tolist()), ns.sum()))
            for T, P, ns in sides
        )
        return (high - low) / 2e-6

    state = gas.to_TP_zs(T, P, ys.tolist())
    close = {"rel": 1e-5, "abs": 1e-6}
    assert state.lnphis() == pytest.approx(
        [slope(lambda g, n: n * g.G_dep() / (R * T), dns=dns) for dns in np.eye(5)], **close
    )
    assert np.array(state.dlnphis_dns()) == pytest.approx(
        np.array([slope(lambda g, n: g.lnphis(), dns=dns) for dns in np.eye(5)]), **close
    )
    assert T * np.array(state.dlnphis_dT()) == pytest.approx(
        slope(lambda g, n: g.lnphis(), dT=T), **close
    )
    assert P * state.V() == pytest.approx(slope(lambda g, n: g.G(), dP=P), rel=1e-5)
    assert -T * state.S() == pytest.approx(slope(lambda g, n: g.G(), dT=T), rel=1e-5, abs=0.01)
    assert T * state.Cp() == pytest.approx(slope(lambda g, n: g.H(), dT=T), rel=1e-5)


@pytest.mark.parametrize("compound", [WATER, HEXANE, ACETIC, NITROGEN], ids=lambda each: each.name)
def test_the_volume_falls_at_every_pressure_and_can_be_specified(compound):
    gas = gas_of(compound)
    Vs = np.array([gas.to_TP_zs(350.0, P, [1.0]).V() for P in np.logspace(0, 9, 300)])
    assert (np.diff(Vs) < 0.0).all()
    assert Vs[-1] > 0.0
    assert gas.to([1.0], T=450.0, V=0.01).V() == pytest.approx(0.01, rel=1e-10)
    assert gas.to([1.0], P=3e5, V=0.01).V() == pytest.approx(0.01, rel=1e-10)


@pytest.mark.parametrize(
    ("compound", "T", "P"), [(WATER, 450.0, 9e5), (HEXANE, 400.0, 4.5e5), (NITROGEN, 300.0, 5e6)]
)
def test_the_compressibility_is_that_of_the_reference_equation(compound, T, P):
    from CoolProp.CoolProp import PropsSI

    Z = gas_of(compound).to_TP_zs(T, P, [1.0]).Z()
    assert pytest.approx(PropsSI("Z", "T", T, "P", P, compound.CAS), abs=0.012) == Z


def test_pure_liquids_boil_at_their_vapor_pressures_in_the_arrays():
    Psats = np.array([[5.7e4, 1.0e5]] * 2)
    Ps, ys, ln_Phis = Vapor([ACETIC, WATER]).bubble(np.full(2, 373.0), np.eye(2), Psats)
    assert Ps == pytest.approx(Psats[0], rel=1e-9)
    assert ys == pytest.approx(np.eye(2))
    assert ln_Phis[1, 0] > 0.5  # a trace of acid in steam finds no partner


def test_it_has_every_property_of_thermos_ideal_gas():
    own = {name for name, method in vars(IdealGas).items() if callable(method) and name[0] != "_"}
    assert {name for name in own if not hasattr(VirialGas, name)} == set()


def test_derivatives_in_mole_numbers_and_of_the_heat_capacity(gas):
    T, P, ys = 400.0, 2e5, np.array([0.3, 0.1, 0.3, 0.1, 0.2])
    state = gas.to_TP_zs(T, P, ys.tolist())

    def slope(name, dT=0.0, dP=0.0, dns=0.0):
        sides = [(T + s * dT, P + s * dP, ys + s * dns) for s in (1, -1)]
        high, low = (gas.to_TP_zs(T, P, (ns / ns.sum()).tolist()).value(name) for T, P, ns in sides)
        return (high - low) / (2.0 * (dT + dP + np.sum(dns)))

    for name in "VHS":
        expected = [slope(name, dns=dns) for dns in 1e-5 * np.eye(5)]
        assert getattr(state, f"d{name}_dns")() == pytest.approx(expected, rel=1e-5)
    assert state.dCv_dT_P() == pytest.approx(slope("Cv", dT=0.1), rel=1e-3)
    assert state.dCv_dP_T() == pytest.approx(slope("Cv", dP=500.0), rel=1e-3)
    assert state.d2H_dP2() == pytest.approx(slope("dH_dP", dP=500.0), rel=1e-3)
