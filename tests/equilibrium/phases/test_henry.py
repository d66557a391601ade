"""Henry's constants, dense gases over a solvent, and what dissolved gases do to transport."""

import json
import pickle

import numpy as np
import pytest
from chemicals.air import iapws04_Henry_air
from CoolProp.CoolProp import PropsSI

from thermo_cosmosac import COSMOSAC2010, CosmoSacWarning, make_flasher
from thermo_cosmosac.equilibrium import StableFlash


def constant(flasher, T):
    return flasher.liquid0.to([0.0, 1.0], T, 1e5).Henry_constants()[0]


@pytest.mark.parametrize(
    ("gas", "T", "MPa"),
    [("CO2", 300.0, 173.63), ("CO2", 500.0, 520.79), ("methane", 400.0, 6017.1)],
)
def test_constants_in_water_are_the_check_values_of_iapws(gas, T, MPa, flasher_of):
    flasher = flasher_of(gas, "water", henry=gas, gas="ideal")
    assert constant(flasher, T) == pytest.approx(1e6 * MPa, rel=0.005)


@pytest.mark.parametrize("T", [280.0, 400.0, 550.0])
def test_air_dissolves_as_chemicals_has_it(T, flasher_of):
    air = {"nitrogen": 0.7812, "oxygen": 0.2095, "argon": 0.0093}
    total = sum(
        y / constant(flasher_of(ID, "water", henry=ID, gas="ideal"), T) for ID, y in air.items()
    )
    assert total / 1.01325 == pytest.approx(iapws04_Henry_air(T), rel=0.005)


def test_a_constant_outside_its_range_warns_and_stays_bounded(flasher_of):
    with pytest.warns(CosmoSacWarning, match="propane in water is extrapolated outside its range"):
        flasher_of("propane", "water", henry="propane").flash(T=370.0, P=3e5, zs=[0.5, 0.5])
    flasher = flasher_of("nitrogen", "water", henry="nitrogen")
    assert all(1e8 < constant(flasher, T) < 2e10 for T in (10.0, 200.0, 700.0, 3000.0))


@pytest.mark.filterwarnings("error::thermo_cosmosac.CosmoSacWarning")
@pytest.mark.parametrize(
    ("T", "P", "x"), [(298.15, 100e5, 0.025), (308.15, 100e5, 0.0225), (323.15, 200e5, 0.023)]
)
def test_dense_carbon_dioxide_over_water(T, P, x, flasher_of):
    flasher = flasher_of("CO2", "water", henry="CO2", gas="PR")
    state = flasher.flash(T=T, P=P, zs=[0.5, 0.5])
    assert state.liquid0.zs[0] == pytest.approx(x, rel=0.08)
    assert state.gas.rho_mass() == pytest.approx(PropsSI("D", "T", T, "P", P, "CO2"), rel=0.05)
    assert pytest.approx(T) == flasher.flash(P=P, H=state.H(), zs=[0.5, 0.5]).T


def test_carbon_dioxide_condenses_over_water_at_its_vapour_pressure(flasher_of):
    flasher = flasher_of("CO2", "water", henry="CO2", gas="PR")
    Psat = PropsSI("P", "T", 280.0, "Q", 0, "CO2")
    below, above = (flasher.flash(T=280.0, P=f * Psat, zs=[0.5, 0.5]).gas for f in (0.96, 1.04))
    assert below.rho_mass() < 150.0 < 800.0 < above.rho_mass()


def test_the_default_gas_says_when_it_is_too_dense(flasher_of):
    with pytest.warns(CosmoSacWarning, match="too dense.*eos='PR'"):
        flasher_of("CO2", "water", henry="CO2").flash(T=298.15, P=100e5, zs=[0.5, 0.5])


@pytest.mark.parametrize("gas", ["ideal", None])
@pytest.mark.parametrize("T", [260.0, 330.0])
def test_slopes_in_a_mixed_solvent(gas, T):
    henry = {"nitrogen": {"ethanol": [19.0, 150.0]}}
    flasher = make_flasher(["nitrogen", "ethanol", "water"], COSMOSAC2010, gas=gas, henry=henry)
    cold, mid, hot = (flasher.liquid0.to([0.05, 0.35, 0.6], T + dT, 1e6) for dT in (-0.01, 0, 0.01))
    for name in ("gammas", "phis", "lnphis"):
        slopes = np.subtract(getattr(hot, name)(), getattr(cold, name)()) / 0.02
        assert getattr(mid, f"d{name}_dT")() == pytest.approx(slopes, rel=1e-5, abs=1e-9)
    assert mid.Cp() == pytest.approx((hot.H() - cold.H()) / 0.02, rel=1e-4)


@pytest.mark.filterwarnings("ignore::thermo_cosmosac.CosmoSacWarning")
@pytest.mark.parametrize(
    ("trace", "options"),
    [
        ("nitrogen", {"henry": "nitrogen"}),
        ("nitrogen", {"gas": "ideal"}),
        ("methane", {"eos": "PR"}),
        ("CO2", {"henry": "CO2", "gas": "PR"}),
        ("glucose", {"nonvolatile": "glucose"}),
        ("[bmim][BF4]", {}),
    ],
)
def test_a_dissolved_trace_leaves_waters_transport_properties(trace, options, flasher_of):
    flasher = flasher_of(trace, "water", **options)
    stored = StableFlash.from_json(json.loads(json.dumps(flasher.as_json())))
    for each in (flasher, stored, pickle.loads(pickle.dumps(flasher))):
        for x in (1.1e-5, 3e-4):
            liquid = each.flash(T=300.0, P=2e5, zs=[x, 1.0 - x]).liquid0
            found = [liquid.k(), liquid.mu(), liquid.sigma()]
            assert found == pytest.approx([0.6095, 8.54e-4, 0.0717], rel=0.02)


def test_much_dissolved_gas_thins_a_liquid_and_much_salt_has_no_value(flasher_of):
    flasher = flasher_of("methane", "decane", eos="PR")
    live, dead = (flasher.flash(T=300.0, P=5e6, zs=zs).liquid0 for zs in ([0.5, 0.5], [0.0, 1.0]))
    assert 0.4 < live.mu() / dead.mu() < 0.8
    assert 0.9 < live.k() / dead.k() < 1.0
    state = flasher_of("[bmim][BF4]", "water").flash(P=1e5, VF=0.3, zs=[0.3, 0.7])
    assert state.liquid0.k() is None
    assert state.gas.k() == pytest.approx(PropsSI("L", "T", state.T, "P", 1e5, "water"), rel=0.05)
