"""Corrections of single pairs."""

import json
import pickle

import numpy as np
import pytest

from thermo_cosmosac import COSMOSAC, COSMOSAC2010, FSAC
from thermo_cosmosac.errors import InputError, MissingDataError
from thermo_cosmosac.models.core.corrections import TERMS

NAMES = ["ethanol", "hexane", "acetone"]
RANDOM = np.random.default_rng(0)
MEAN, COVARIANCE = RANDOM.normal(0.0, 0.2, TERMS), np.diag(RANDOM.uniform(0.0, 1e-3, TERMS))
TS, XS = RANDOM.uniform(250.0, 450.0, 6), RANDOM.dirichlet(np.ones(3), 6)


@pytest.fixture(params=[COSMOSAC, COSMOSAC2010, FSAC], scope="module")
def model(request):
    return request.param.from_IDs(NAMES, T=320.0, xs=[0.2, 0.3, 0.5])


def test_a_correction_adds_its_basis_and_leaves_other_pairs(model):
    better = model.with_correction(1, 0, MEAN, COVARIANCE)
    change = better.lngammas_at(TS, XS) - model.lngammas_at(TS, XS)
    np.testing.assert_allclose(change, model.pair_basis(1, 0, TS, XS) @ MEAN, atol=1e-12)
    for xs in ([0.4, 0.0, 0.6], [0.0, 0.4, 0.6]):
        present = np.array(xs) > 0
        change = better.lngammas_at(TS, xs) - model.lngammas_at(TS, xs)
        np.testing.assert_allclose(change[:, present], 0.0, atol=1e-14)
    np.testing.assert_allclose(better.pair_prior(1, 0)[0], MEAN)
    np.testing.assert_allclose(better.pair_prior(1, 0)[1], COVARIANCE, atol=1e-15)
    assert not model.pair_prior(1, 0)[0].any()


def test_a_symmetric_term_is_margules(model):
    mean = np.zeros(TERMS)
    mean[TERMS // 2 - 1] = 0.7
    better, xs = model.with_correction(0, 1, mean, COVARIANCE), [0.3, 0.7, 0.0]
    change = better.lngammas_at(400.0, xs) - model.lngammas_at(400.0, xs)
    assert change[0, :2] == pytest.approx([0.7 * 0.7**2, 0.7 * 0.3**2])


def test_a_saved_correction_serves_any_mixture_with_the_pair(model, tmp_path):
    better = model.with_correction(0, 1, MEAN, COVARIANCE)
    better.parameters.save(tmp_path / "mine.json")
    assert json.loads((tmp_path / "mine.json").read_text())["version"] == 2
    other = type(model).from_IDs(
        ["n-hexane", "octane", "64-17-5"], parameters=tmp_path / "mine.json"
    )
    np.testing.assert_allclose(
        other.lngammas_at(TS, [0.3, 0.0, 0.7])[:, [2, 0]],
        better.lngammas_at(TS, [0.7, 0.3, 0.0])[:, :2],
        atol=1e-10,
    )
    for twin in (pickle.loads(pickle.dumps(better)), type(model).from_json(better.as_json())):
        assert (twin, twin.HE()) == (better, better.HE())
    assert better != model


def test_derivatives_of_a_corrected_model(model):
    better, h = model.with_correction(0, 2, MEAN, COVARIANCE), 1e-5
    hot, cold = (better.to_T_xs(320.0 + dT, better.xs) for dT in (0.01, -0.01))
    assert better.d2GE_dT2() == pytest.approx((hot.dGE_dT() - cold.dGE_dT()) / 0.02, rel=1e-6)
    assert better.dGE_dT() == pytest.approx((hot.GE() - cold.GE()) / 0.02, rel=1e-6)
    up, down = (
        np.array([better.to_T_xs(320.0, better.xs + step * e).dGE_dxs() for e in np.eye(3)])
        for step in (h, -h)
    )
    np.testing.assert_allclose(better.d2GE_dxixjs(), (up - down) / (2 * h), rtol=1e-6)


def test_the_part_for_a_mixing_rule_has_no_combinatorial_term():
    model = COSMOSAC2010.from_IDs(NAMES, T=320.0, xs=[0.2, 0.3, 0.5])
    assert model.for_mixing_rule().lngammas() == pytest.approx(model.lngamma_parts()["residual"])


def test_refusals():
    model = COSMOSAC.from_IDs(NAMES, parameters="fit2026")
    assert not model.has_uncertainty
    with pytest.raises(MissingDataError, match="'fit2026' of COSMOSAC has no error model"):
        model.lngammas_uncertainty()
    with pytest.raises(InputError, match="two different"):
        model.pair_prior(1, 1)
    with pytest.raises(InputError, match="finite coefficients"):
        model.with_correction(0, 1, [1.0], COVARIANCE)
