import numpy as np
import pytest
from thermo import (
    NRTL,
    UNIQUAC,
    Wilson,
)

from thermo_cosmosac import CosmoSacWarning, make_flasher
from thermo_cosmosac.equilibrium import correlate, liquid_split, txy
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
