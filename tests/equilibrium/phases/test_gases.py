import math

import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI
from flash_checks import problems
from thermo import SRKMIX, CEOSGas, VirialCSP, VirialGas
from thermo.activity import R

from thermo_cosmosac import COSMOSAC2010, CosmoSacWarning, make_flasher
from thermo_cosmosac.equilibrium.phases.henry import SolventModel
from thermo_cosmosac.errors import InputError, MissingDataError

IDS = ["nitrogen", "ethanol", "water"]
HENRY = {"nitrogen": {"ethanol": 2.8e8}}


def own_gases(flasher):
    c, Cps = flasher.constants, flasher.correlations.HeatCapacityGases
    critical = {"Tcs": c.Tcs, "Pcs": c.Pcs, "omegas": c.omegas}
    return {
        "cubic": CEOSGas(SRKMIX, critical),
        "virial": VirialGas(
            VirialCSP(Vcs=c.Vcs, C_model="VIRIAL_C_ZERO", **critical),
            Cps,
            T=400.0,
            P=1e5,
            zs=[0.5, 0.5],
        ),
    }


@pytest.mark.parametrize(
    "gas", ["PR", "prsv", "SRKTranslatedConsistent", SRKMIX, "cubic", "virial"]
)
def test_pure_liquids_boil_at_their_vapour_pressure_beside_any_gas(gas, flasher_of):
    IDs = ("ethanol", "water")
    flasher = make_flasher(IDs, COSMOSAC2010, gas=own_gases(flasher_of(*IDs)).get(gas, gas))
    for ID, zs in zip(IDs, np.eye(2), strict=True):
        state = flasher.flash(P=1e6, VF=0.0, zs=zs)
        assert pytest.approx(PropsSI("T", "P", 1e6, "Q", 0, ID), abs=1e-4) == state.T
        assert state.gas.Z() < 0.96
    state = flasher.flash(P=1e6, VF=0.4, zs=[0.2, 0.8])
    specs = {"P": 1e6, "H": state.H()}
    assert problems(flasher.flash(zs=[0.2, 0.8], **specs), specs, state) == []


def test_a_gas_on_a_liquid_root_is_refused():
    dense = CEOSGas(SRKMIX, {"Tcs": [900.0], "Pcs": [1.2e7], "omegas": [0.6]})
    with pytest.raises(InputError, match="liquid's density"):
        make_flasher(["ethanol"], gas=dense).flash(T=480.0, P=1e5)


def test_a_real_gas_mends_the_heat_of_vaporisation(flasher_of):
    def error(gas):
        state = flasher_of("hexane", gas=gas).flash(P=1e6, VF=0.5)
        liquid, vapour = (PropsSI("Hmolar", "P", 1e6, "Q", Q, "Hexane") for Q in (0, 1))
        return abs((state.gas.H() - state.liquid0.H()) / (vapour - liquid) - 1.0)

    assert error("PR") < 0.02 < 0.2 < error("ideal")


def test_poynting_term(flasher_of):
    low, high = (flasher_of("water", gas="PR").flash(T=300.0, P=P).liquid0 for P in (1e5, 1e7))
    V = 1.0 / PropsSI("Dmolar", "T", 300.0, "Q", 0, "water")
    expected = math.exp(V * (1e7 - 1e5) / (R * 300.0))
    assert high.fugacities()[0] / low.fugacities()[0] == pytest.approx(expected, rel=1e-5)


def test_kijs_reach_the_gas():
    kijs = [[0.0, 0.3], [0.3, 0.0]]
    assert make_flasher(["ethanol", "water"], gas="PR", kijs=kijs).gas.eos_mix.kijs == kijs


@pytest.mark.parametrize(
    ("IDs", "henry"), [(IDS, HENRY), (["ethanol", "water"], ()), (["methane", "benzene"], ())]
)
def test_the_liquids_enthalpy_is_consistent_with_its_fugacities(IDs, henry):
    liquid = make_flasher(IDs, COSMOSAC2010, gas="PR", henry=henry).liquid0
    zs = [0.01, 0.3, 0.69] if henry else [0.3, 0.7]
    cold, mid, hot = (liquid.to(T=400.0 + dT, P=2e6, zs=zs) for dT in (-0.01, 0.0, 0.01))
    slope = np.dot(zs, np.subtract(hot.lnphis(), cold.lnphis())) / 0.02
    assert mid.H_dep() == pytest.approx(-R * 400.0**2 * slope, rel=1e-6)
    assert mid.Cp() == pytest.approx((hot.H() - cold.H()) / 0.02, rel=1e-4)


@pytest.mark.parametrize("gas", ["ideal", "PR"])
def test_nitrogen_in_water(gas):
    """The measured mole fraction under 1 atm of nitrogen at 25 °C is 1.18e-5."""
    flasher = make_flasher(["nitrogen", "water"], gas=gas, henry=["nitrogen"])
    state = flasher.flash(T=298.15, P=101325.0 + 3170.0, zs=[0.5, 0.5])
    assert state.liquid0.zs[0] == pytest.approx(1.18e-5, rel=0.03)
    assert flasher.flash(T=298.15, P=1e5, zs=[1.0, 0.0]).phase == "V"
    with pytest.raises(InputError, match="without a solvent"):
        flasher.flash(P=1e5, VF=0.5, zs=[1.0, 0.0])


@pytest.mark.parametrize("gas", ["ideal", "PR"])
def test_henrys_law_in_a_mixed_solvent(gas):
    flasher = make_flasher(IDS, COSMOSAC2010, gas=gas, henry=HENRY)
    specs = {"T": 298.15, "P": 1e6}
    state = flasher.flash(zs=[0.3, 0.35, 0.35], **specs)
    assert problems(state, specs) == []
    specs = {"P": 1e6, "S": state.S()}
    assert problems(flasher.flash(zs=state.zs, **specs), specs, state) == []

    zs, step = np.array([0.05, 0.35, 0.6]), np.array([0.0, 1e-5, -1e-5])
    ends = [state.liquid0.lnphis_at_zs((zs + sign * step).tolist()) for sign in (1, -1)]
    assert zs @ np.subtract(*ends) == pytest.approx(0.0, abs=1e-11)  # Gibbs-Duhem

    in_ethanol = flasher.flash(T=298.15, P=1e6, zs=[0.5, 0.5, 0.0])
    assert in_ethanol.gas.fugacities()[0] / in_ethanol.liquid0.zs[0] == pytest.approx(2.8e8)


def test_the_solvents_model_has_exact_derivatives(model_of):
    xs = np.array([0.1, 0.3, 0.6])
    model = SolventModel(model_of("ethanol", "water"), [True, False, False], 330.0, xs)

    def by_x(name):
        pairs = [[model.to_T_xs(330.0, xs + s * h) for s in (1, -1)] for h in 1e-5 * np.eye(3)]
        return [np.subtract(getattr(a, name)(), getattr(b, name)()) / 2e-5 for a, b in pairs]

    for name, slope in [("GE", "dGE_dxs"), ("dGE_dT", "d2GE_dTdxs"), ("dGE_dxs", "d2GE_dxixjs")]:
        np.testing.assert_allclose(getattr(model, slope)(), by_x(name), rtol=1e-5, atol=1e-4)
    np.testing.assert_allclose(np.log(model.gammas()), model.lngammas(), atol=1e-12)


def test_hot_hydrogen_is_a_gas():
    flasher = make_flasher(["hydrogen", "water"], gas="PR", henry={"hydrogen": {"water": [22.7]}})
    assert flasher.flash(T=400.0, P=5e6, zs=[0.5, 0.5]).phase == "VL"


def test_a_missing_or_bad_henrys_constant():
    with pytest.raises(MissingDataError, match=r"nitrogen in ethanol.*henry=\{"):
        make_flasher(IDS, henry=["nitrogen"])
    with pytest.raises(InputError, match="pressure in Pa"):
        make_flasher(IDS, henry={"nitrogen": {"ethanol": -1.0}})


@pytest.mark.parametrize("gas", ["ideal", "PR"])
def test_a_supercritical_vapour_pressure_warns(gas, flasher_of):
    flasher = flasher_of("methane", "benzene", gas=gas)
    with pytest.warns(CosmoSacWarning, match="methane is extrapolated past its critical point"):
        assert flasher.flash(T=300.0, P=1e6, zs=[0.5, 0.5]).phase == "VL"
    with pytest.warns(CosmoSacWarning, match="critical point"):
        assert flasher.flash(T=1500.0, P=1e6, zs=[0.5, 0.5]).phase == "V"


@pytest.mark.parametrize("ID", ["butyraldehyde", "carbon disulfide"])
def test_a_liquids_volume_stays_a_liquids_past_its_critical_point(ID):
    [volume] = make_flasher([ID]).correlations.VolumeLiquids
    cold, hot = (volume.T_dependent_property(Tr * volume.Tc) for Tr in (0.6, 1.5))
    assert cold < hot < 5.0 * cold


@pytest.mark.filterwarnings("ignore::thermo_cosmosac.CosmoSacWarning")
def test_a_dew_point_near_the_light_components_critical_point(flasher_of):
    flasher = flasher_of("butyraldehyde", "3-hydroxypropionitrile", gas="PR")
    specs = {"P": 3.66e5, "VF": 1.0}
    assert problems(flasher.flash(zs=[0.2, 0.8], **specs), specs) == []
