import pytest
from thermo import (
    PRMIX,
    CEOSGas,
    CEOSLiquid,
    ChemicalConstantsPackage,
    FlashVL,
    FlashVLN,
    GibbsExcessLiquid,
    IdealGas,
    VaporPressure,
)
from thermo.eos_mix import SRKMIX, PRMIXTranslatedConsistent

from thermo_cosmosac import COSMOSAC2010
from thermo_cosmosac.equilibrium import StableFlash, swap_model
from thermo_cosmosac.equilibrium.flash.cubic.flasher import CubicFlash
from thermo_cosmosac.errors import InputError

STATE = {"T": 350.0, "P": 3e5, "zs": [0.3, 0.7]}


@pytest.fixture(scope="module")
def packages():
    return ChemicalConstantsPackage.from_IDs(["hexane", "water"])


@pytest.fixture
def liquid_with(packages):
    _, correlations = packages
    return lambda model, **more: GibbsExcessLiquid(
        correlations.VaporPressures,
        correlations.VolumeLiquids,
        correlations.HeatCapacityGases,
        model,
        EnthalpyVaporizations=correlations.EnthalpyVaporizations,
        equilibrium_basis="Poynting",
        caloric_basis="Hvap",
        **STATE,
        **more,
    )


def cubic(kind, packages, eos=PRMIX):
    c, correlations = packages
    critical = {"Tcs": c.Tcs, "Pcs": c.Pcs, "omegas": c.omegas}
    return kind(eos, critical, correlations.HeatCapacityGases)


@pytest.mark.parametrize("ideal", [False, True])
def test_a_swapped_liquid_equals_one_built_by_hand(ideal, liquid_with, margules, model_of):
    original = liquid_with(None if ideal else margules(1.0))
    before = original.H(), original.lnphis()
    swapped = swap_model(original, COSMOSAC2010)
    by_hand = liquid_with(model_of("hexane", "water").to_T_xs(STATE["T"], STATE["zs"]))
    assert type(swapped) is GibbsExcessLiquid
    assert swapped == by_hand
    assert (swapped.H(), swapped.S(), swapped.lnphis()) == (
        by_hand.H(),
        by_hand.S(),
        by_hand.lnphis(),
    )
    assert (original.to(**STATE).H(), original.to(**STATE).lnphis()) == before


@pytest.mark.parametrize("multiphase", [False, True])
def test_a_swapped_flasher_keeps_all_else(multiphase, packages, liquid_with, margules):
    gas, liquid = cubic(CEOSGas, packages), liquid_with(margules(1.0))
    original = (
        FlashVLN(*packages, [liquid] * 2, gas) if multiphase else FlashVL(*packages, gas, liquid)
    )
    stable, same = swap_model(original, "2010"), swap_model(original, "2010", stable=False)
    assert (type(stable), type(same)) == (StableFlash, type(original))
    assert same.max_phases == original.max_phases
    for swapped in (stable, same):
        for name in ("constants", "correlations", "gas", "settings"):
            assert getattr(swapped, name) is getattr(original, name)
        assert {type(each.GibbsExcessModel) for each in swapped.liquids} == {COSMOSAC2010}
    assert stable.flash(T=330.0, P=101325.0, zs=[0.5, 0.5]).phase == "LL"
    assert same.flash(T=330.0, P=1e6, zs=[1e-9, 1.0 - 1e-9]).liquid0.gammas()[0] > 1e4
    assert original.flash(T=330.0, P=1e6, zs=[0.5, 0.5]).phase == "L"


def test_a_swap_leaves_henrys_constants_as_they_were(liquid_with, margules):
    henry = {"henry_components": [True, False], "henry_as": [[0.0, 20.0], [0.0, 0.0]]}
    original = liquid_with(margules(0.0), **henry)
    assert swap_model(original).lnphis() == pytest.approx(original.lnphis())


def test_what_cannot_be_swapped(packages):
    nameless = GibbsExcessLiquid([VaporPressure(), VaporPressure()])
    with pytest.raises(InputError, match="Name them in IDs"):
        swap_model(nameless)
    assert swap_model(nameless, IDs=["hexane", "water"]).gammas()[0] > 1.0
    with pytest.raises(InputError, match="2 components"):
        swap_model(nameless, IDs=["water"])
    ideal = IdealGas(packages[1].HeatCapacityGases)
    with pytest.raises(InputError, match="got IdealGas and CEOSLiquid"):
        swap_model(FlashVL(*packages, ideal, cubic(CEOSLiquid, packages)))
    with pytest.raises(InputError, match="same equation"):
        swap_model(
            FlashVL(*packages, cubic(CEOSGas, packages, SRKMIX), cubic(CEOSLiquid, packages))
        )


@pytest.mark.parametrize("eos", [PRMIX, SRKMIX, PRMIXTranslatedConsistent])
def test_a_swapped_cubic_keeps_its_pure_components(eos, packages):
    original = FlashVL(*packages, *(cubic(kind, packages, eos) for kind in (CEOSGas, CEOSLiquid)))
    swapped = swap_model(original)
    for pure, zs in zip(original.liquid.eos_mix.pures(), ([1.0, 0.0], [0.0, 1.0]), strict=True):
        for T in (0.55 * pure.Tc, 0.7 * pure.Tc, 0.9 * pure.Tc):
            state = swapped.flash(T=T, VF=0.5, zs=zs)
            assert pytest.approx(pure.Psat(T), rel=0.006) == state.P
            if eos is not SRKMIX or 0.7 * pure.Tc == T:  # SRK's liquid expands otherwise
                assert state.liquid0.V() == pytest.approx(pure.V_l_sat(T), rel=0.005)


@pytest.mark.parametrize("multiphase", [False, True])
def test_a_swapped_cubic_has_our_mixing_rule(multiphase, packages):
    gas, liquid = cubic(CEOSGas, packages), cubic(CEOSLiquid, packages)
    original = (
        FlashVLN(*packages, [liquid] * 2, gas) if multiphase else FlashVL(*packages, gas, liquid)
    )
    stable, same = swap_model(original), swap_model(original, stable=False)
    assert (type(stable), type(same)) == (CubicFlash, type(original))
    assert type(original.gas) is CEOSGas
    state = stable.flash(T=330.0, P=1e6, zs=[0.5, 0.5])
    assert state.phase == "LL"
    assert 1e-8 < state.heaviest_liquid.zs[0] < 1e-3  # measured: 3e-6
    boiling = {"T": 400.0, "P": 3e5, "zs": [0.05, 0.95]}
    assert pytest.approx(stable.flash(**boiling).VF, rel=1e-4) == same.flash(**boiling).VF
    assert swap_model(liquid).to(**STATE).lnphis() == stable.liquid0.to(**STATE).lnphis()
    again = swap_model(stable, "2010").liquid0
    assert (type(again.GibbsExcessModel), again.mixture.rows) == (
        COSMOSAC2010,
        stable.gas.mixture.rows,
    )
