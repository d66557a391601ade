"""The default flasher's heats, against CoolProp, measured values and identities."""

import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI
from flash_checks import problems
from fluids.constants import R, atm
from scipy.interpolate import CubicSpline
from thermo import FlashVL, IdealGas

from thermo_cosmosac import make_flasher
from thermo_cosmosac.equilibrium import azeotropes, vapor_pressure
from thermo_cosmosac.equilibrium.pure.spline import Spline, spline_at

pytestmark = pytest.mark.filterwarnings("ignore:The vapour pressure of .* is extrapolated")


@pytest.mark.parametrize(
    ("ID", "fluid"),
    [
        ("difluoromethane", "R32"),
        ("methanol", "Methanol"),
        ("water", "Water"),
        ("propane", "Propane"),
    ],
)
def test_heats_are_those_of_the_reference_equation(ID, fluid, flasher_of):
    for T in np.linspace(PropsSI("Tmin", fluid) + 1.0, 0.8 * PropsSI("Tcrit", fluid), 4).tolist():
        state = flasher_of(ID).flash(T=T, VF=0.5)
        heat = PropsSI("Hmolar", "T", T, "Q", 1, fluid) - PropsSI("Hmolar", "T", T, "Q", 0, fluid)
        assert state.gas.H() - state.liquid0.H() == pytest.approx(heat, rel=0.03)
        assert state.liquid0.Cp() == pytest.approx(
            PropsSI("Cpmolar", "T", T, "Q", 0, fluid), rel=0.08
        )


@pytest.mark.parametrize(
    ("ID", "T", "Cp"),
    [
        ("dimethyl sulfoxide", 298.15, 153.0),
        ("NMP", 298.15, 170.0),  # estimated, as thermo has only a misprint
        ("propylene glycol", 298.15, 190.0),
        ("acetic acid", 298.15, 123.3),
        ("butylamine", 298.15, 185.0),  # one of thermo's tables has 294
        ("water", 263.15, 76.9),  # supercooled, as in antifreeze
    ],
)
def test_a_liquid_has_its_measured_heat_capacity(ID, T, Cp, flasher_of):
    assert flasher_of(ID).flash(T=T, P=atm).Cp() == pytest.approx(Cp, rel=0.08)


@pytest.mark.parametrize("ID", ["dimethyl sulfoxide", "acetic acid", "chloroform"])
def test_a_reconciled_liquid_keeps_its_boiling_point_and_obeys_clapeyron(ID, flasher_of):
    flasher = flasher_of(ID)
    [curve], state = flasher.correlations.VaporPressures, flasher.flash(P=atm, VF=0.5)
    assert curve(state.T) == pytest.approx(atm, rel=1e-7)
    assert vapor_pressure(curve.CASRN)(state.T) == pytest.approx(atm, rel=0.003)
    slope = (curve(state.T + 0.01) - curve(state.T - 0.01)) / 0.02
    assert curve.T_dependent_property_derivative(state.T) == pytest.approx(slope, rel=1e-6)
    assert state.gas.H() - state.liquid0.H() == pytest.approx(
        state.T * (state.gas.V() - state.liquid0.V()) * slope, rel=1e-6
    )


@pytest.mark.parametrize("T", [200.0, 300.0, 351.255, 400.0])  # the third is R32's critical point
def test_the_liquids_properties_are_derivatives_of_its_gibbs_energy(T, flasher_of):
    liquid, P, zs = (
        flasher_of("difluoromethane", "acetic acid", "water").liquid0,
        2e6,
        [0.2, 0.3, 0.5],
    )

    def slope(name, dT=0.0, dP=0.0):
        high, low = (getattr(liquid.to(zs, T + s * dT, P + s * dP), name)() for s in (1, -1))
        return np.subtract(high, low) / (2.0 * (dT + dP))

    state = liquid.to(zs, T, P)
    assert state.G() - state.G_ideal_gas() == pytest.approx(R * T * np.dot(zs, state.lnphis()))
    assert -state.S() == pytest.approx(slope("G", dT=1e-3), rel=1e-5)
    assert state.V() == pytest.approx(slope("G", dP=1e3), rel=1e-5)
    assert state.Cp() == pytest.approx(slope("H", dT=1e-3), rel=1e-3)
    assert state.dS_dT() == pytest.approx(slope("S", dT=1e-3), rel=1e-3)
    assert state.dH_dP() == pytest.approx(slope("H", dP=1e3), rel=1e-5)
    assert state.dS_dP() == pytest.approx(slope("S", dP=1e3), rel=1e-5)
    assert state.dlnphis_dT() == pytest.approx(slope("lnphis", dT=1e-3), rel=1e-4)
    assert state.dlnphis_dP() == pytest.approx(slope("lnphis", dP=1e2), rel=1e-5)
    factors = state.gammas(), state.Psats(), state.phis_sat(), state.Poyntings()
    assert state.phis() == pytest.approx(np.prod(factors, axis=0) / P)


@pytest.mark.filterwarnings("ignore::thermo_cosmosac.CosmoSacWarning")
@pytest.mark.parametrize("ID", ["1,2-dimethoxybenzene", "L-phenylalanine", "dihexyl terephthalate"])
def test_poor_data_still_give_a_liquid_that_boils_and_stays_boiled(ID, flasher_of):
    """The first has a misprinted heat capacity, and the others' curves overshoot their Pc."""
    flasher = flasher_of(ID)
    state = flasher.flash(P=1e4, VF=0.5)
    assert 1.0 < state.liquid0.Cp() / state.gas.Cp() < 2.0
    assert {flasher.flash(T=T, P=1e6).phase for T in (900.0, 1500.0, 2500.0)} == {"V"}


def test_acetic_acid_boils_as_dimers_and_has_no_azeotrope_with_water():
    flasher = make_flasher(["acetic acid", "water"])
    state = flasher.flash(P=atm, VF=0.5, zs=[1.0, 0.0])
    assert state.gas.H() - state.liquid0.H() == pytest.approx(23700.0, rel=0.05)
    assert 0.55 < state.gas.Z() < 0.68
    assert azeotropes(flasher) == []
    for specs in ({"P": atm, "VF": 0.4}, {"P": atm, "H": -2e4}):
        assert problems(flasher.flash(zs=[0.5, 0.5], **specs), specs) == []


def test_the_default_phases_work_in_thermos_own_flasher(flasher_of):
    ours = flasher_of("acetic acid", "chloroform")
    theirs = FlashVL(ours.constants, ours.correlations, ours.gas, ours.liquid0)
    origin = ours.flash(P=atm, VF=0.5, zs=[0.5, 0.5])
    for specs in ({"T": origin.T}, {"H": origin.H()}, {"VF": 0.5}):
        state = theirs.flash(P=atm, zs=[0.5, 0.5], **specs)
        assert pytest.approx([origin.T, 0.5], rel=1e-4) == [state.T, state.VF]


def test_the_ideal_gas_is_modified_raoults_law_on_the_plain_curves(flasher_of):
    flasher = flasher_of("acetic acid", "chloroform", gas="ideal")
    state = flasher.flash(T=330.0, VF=0.0, zs=[0.5, 0.5])
    Psats = [vapor_pressure(CAS)(330.0) for CAS in flasher.constants.CASs]
    assert type(state.gas) is IdealGas
    assert pytest.approx(0.5 * np.dot(state.liquid0.gammas(), Psats), rel=1e-8) == state.P


def test_a_chosen_vapour_pressure_is_followed_exactly_even_if_chosen_later():
    flasher = make_flasher(["chloroform"])
    [curve] = flasher.correlations.VaporPressures
    method = min(curve.all_methods - {curve.method})
    assert pytest.approx(curve(320.0), rel=1e-8) == flasher.flash(T=320.0, VF=0.0).P
    curve.method = method
    for each in (flasher, make_flasher(["chloroform"], vapor_pressures={"chloroform": method})):
        assert (
            pytest.approx(curve.calculate(320.0, method), rel=1e-8) == each.flash(T=320.0, VF=0).P
        )


@pytest.mark.parametrize("slope", [None, 0.3])
def test_the_spline_is_scipys(slope):
    xs = np.array([0.0, 0.4, 1.1, 1.5, 3.0])
    theirs = CubicSpline(xs, np.sin(xs), bc_type=("natural", (1, slope) if slope else "natural"))
    ours = Spline.through(xs, np.sin(xs), slope)
    for x in (0.1, 1.1, 2.9):
        assert spline_at(*ours, x) == pytest.approx([float(theirs(x, n)) for n in range(3)])
    for end, x in ((0.0, -2.0), (3.0, 5.0)):
        assert spline_at(*ours, x)[0] == pytest.approx(theirs(end) + theirs(end, 1) * (x - end))
