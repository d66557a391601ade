import numpy as np
import pytest
from thermo import (
    NRTL,
    PRMIX,
    UNIQUAC,
    CEOSGas,
    CEOSLiquid,
    ChemicalConstantsPackage,
    FlashVL,
    FlashVLN,
    GibbsExcessLiquid,
    VaporPressure,
    Wilson,
)

from thermo_cosmosac import COSMOSAC2010, CosmoSacWarning, make_flasher
from thermo_cosmosac.equilibrium import StableFlash, correlate, liquid_split, swap_model, txy
from thermo_cosmosac.errors import InputError, MissingDataError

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


def cubic(kind, packages):
    c, correlations = packages
    critical = {"Tcs": c.Tcs, "Pcs": c.Pcs, "omegas": c.omegas}
    return kind(PRMIX, critical, correlations.HeatCapacityGases)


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
    with pytest.raises(InputError, match="FlashVL of CEOSLiquid"):
        swap_model(FlashVL(*packages, cubic(CEOSGas, packages), cubic(CEOSLiquid, packages)))


A, B = [[0.0, 0.4], [-0.3, 0.0]], [[0.0, -210.0], [60.0, 0.0]]
SIZES = {"rs": [2.1, 0.92], "qs": [1.97, 1.4]}
AT = {"T": 330.0, "xs": [0.5, 0.5]}


@pytest.mark.parametrize(
    "source",
    [
        NRTL(tau_as=[[0, 0.4], [1.3, 0]], tau_bs=B, alpha_cs=[[0, 0.4], [0.4, 0]], **AT),
        Wilson(lambda_as=A, lambda_bs=B, **AT),
        UNIQUAC(tau_as=A, tau_bs=B, **SIZES, **AT),
    ],
    ids=lambda source: type(source).__name__,
)
def test_an_equation_fitted_to_itself_is_recovered(source):
    fit = correlate(source, type(source), (300.0, 360.0), **SIZES)
    assert fit.model.to_T_xs(**AT).HE() == pytest.approx(source.HE(), abs=2.0)
    np.testing.assert_allclose(fit.b, B, atol=10.0)
    assert max(misfit.largest for misfit in fit.pairs.values()) < 1e-3


@pytest.mark.parametrize("equation", ["NRTL", "wilson", "UNIQUAC"])
def test_the_reported_misfit_is_the_real_one(equation, model_of, flasher_of):
    IDs = ("acetone", "methanol")
    model = model_of(*IDs)
    fit = correlate(model, equation, 333.0)
    xs = [[x, 1.0 - x] for x in np.linspace(1e-9, 1.0 - 1e-9, 41)]
    errors = [
        np.log([fit.model.to_T_xs(T, x).gammas() for x in xs]) - model.lngammas_at(T, xs)
        for T in (323.0, 333.0, 343.0)
    ]
    assert np.abs(errors).max() == pytest.approx(fit.pairs[IDs].largest, rel=0.1)
    theirs, ours = txy(make_flasher(IDs, fit.model), points=5), txy(flasher_of(*IDs), points=5)
    np.testing.assert_allclose(theirs.T, ours.T, atol=0.3)


def test_a_gap_is_fitted_by_its_sides_and_wilson_warns(model_of):
    model = model_of("1-butanol", "water", "methanol")
    fit = correlate(model, "NRTL", 320.0)
    ours, theirs = (liquid_split(each, 320.0, [0.3, 0.7, 0.0]) for each in (model, fit.model))
    assert [liquid.xs[0] for liquid in theirs] == pytest.approx([q.xs[0] for q in ours], abs=0.03)
    assert 0.0 < fit.mixture.rms < fit.mixture.largest
    with pytest.warns(CosmoSacWarning, match="in the model but not in the fitted Wilson"):
        correlate(model_of("1-butanol", "water"), "Wilson", 320.0)


def test_bad_fits(margules):
    with pytest.raises(InputError, match="no equation 'Margules'"):
        correlate(margules(1.0), "Margules")
    with pytest.raises(MissingDataError, match="Pass rs and qs"):
        correlate(margules(1.0), "UNIQUAC")
    with pytest.raises(InputError, match="above 0 K"):
        correlate(margules(1.0), T=(-5.0, 300.0))
