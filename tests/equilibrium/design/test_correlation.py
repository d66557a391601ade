import warnings

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from thermo import NRTL, UNIQUAC, Wilson

from thermo_cosmosac import COSMOSAC, CosmoSacWarning, make_flasher
from thermo_cosmosac.equilibrium import correlate, liquid_split, txy
from thermo_cosmosac.equilibrium.design.local_composition.differences import compare_pair
from thermo_cosmosac.equilibrium.design.local_composition.equations import Equation
from thermo_cosmosac.equilibrium.design.local_composition.samples import binary_sample
from thermo_cosmosac.errors import InputError, MissingDataError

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


@pytest.mark.parametrize("kind", [NRTL, Wilson, UNIQUAC])
@settings(max_examples=5)
@given(seed=st.integers(0, 1000))
def test_the_equations_of_the_fit_are_thermos(kind, seed):
    rng = np.random.default_rng(seed)
    parameters = rng.uniform(-1.0, 1.0, (3, 4, 4)) * [[[1.0]], [[300.0]], [[0.4]]] * (1 - np.eye(4))
    equation = Equation(kind, sizes=rng.uniform(1.0, 4.0, (2, 4)) if kind is UNIQUAC else None)
    xs = rng.dirichlet(np.ones(4), 3)
    theirs = [equation.model(parameters, 300.0).to_T_xs(340.0, x).gammas() for x in xs.tolist()]
    np.testing.assert_allclose(equation.lngammas(parameters, 340.0, xs), np.log(theirs), atol=1e-10)


def test_a_fit_to_the_mixture_keeps_the_split_at_the_heteroazeotrope():
    model = COSMOSAC.from_IDs(["ethanol", "water", "cyclohexane"], parameters="fit2026")
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        fit = correlate(model, "NRTL", 335.0)
    ours, theirs = (liquid_split(each, 335.0, [0.30, 0.17, 0.53]) for each in (model, fit.model))
    np.testing.assert_allclose([q.xs for q in theirs], [q.xs for q in ours], atol=0.05)
    assert fit.mixture.largest < 1.0
    assert fit.tie_lines.rms < 0.03
    said = " ".join(str(warning.message) for warning in caught)
    assert not any(" + " in sentence for sentence in fit.differences)  # No pair is spoiled.
    assert all(sentence in said for sentence in fit.differences)


def test_a_split_that_only_the_mixture_has_is_reported():
    # Two components attract so strongly that they drive out the third, which mixes with each.
    taus = [[0.0, -3.0, 0.6], [-3.0, 0.0, 0.6], [0.6, 0.6, 0.0]]
    island = NRTL(T=300.0, xs=[1 / 3] * 3, tau_as=taus)
    with pytest.warns(CosmoSacWarning, match="two liquids in the model but one liquid in the fit"):
        fit = correlate(island, "Wilson", 300.0, mixture=False)
    assert len(fit.differences) == 1


def test_a_lost_azeotrope_is_reported():
    model = COSMOSAC.from_IDs(["ethanol", "water"], parameters="fit2026")
    ideal, samples = np.zeros((3, 2, 2)), [binary_sample(model, 350.0, (0, 1))]
    [sentence] = compare_pair(model, Equation(NRTL), ideal, (0, 1), samples).differences
    assert "has an azeotrope in the model that the fitted NRTL lacks" in sentence
    assert correlate(model, "NRTL", 350.0).differences == []
