import numpy as np
import pytest
from thermo import NRTL, UNIQUAC, Wilson
from thermo.interaction_parameters import IPDB

from thermo_cosmosac import COSMOSAC2010, CosmoSacWarning
from thermo_cosmosac.equilibrium import fill_pairs
from thermo_cosmosac.errors import InputError

IDS = ["methanol", "ethanol", "acetone"]
STATE = {"T": 330.0, "xs": [0.2, 0.3, 0.5]}
KNOWN = np.array([[0.0, 1.0, 0.7], [-0.6, 0.0, 0.0], [0.0, 0.0, 0.0]])  # but ethanol + acetone
VOLUMES = np.array([40.7, 58.7, 74.0])


def incomplete(kind, form):
    b, more = form(60.0 * KNOWN), form(1e-4 * KNOWN)
    state = {"T": 330.0, "xs": form(np.array(STATE["xs"]))}
    if kind is NRTL:
        return NRTL(tau_bs=b, tau_fs=more, alpha_cs=form(np.full((3, 3), 0.3)), **state)
    if kind is Wilson:
        ratios = form(np.log(VOLUMES / VOLUMES[:, None]))
        return Wilson(lambda_as=ratios, lambda_bs=b, lambda_ds=more, **state)
    sizes = {"rs": form(np.array([1.43, 2.11, 2.57])), "qs": form(np.array([1.43, 1.97, 2.34]))}
    return UNIQUAC(tau_bs=b, tau_ds=more, **sizes, **state)


def gammas(model, xs):
    return model.to_T_xs(335.0, np.array(xs) if model.vectorized else xs).gammas()


@pytest.mark.parametrize("form", [np.ndarray.tolist, np.array], ids=["lists", "arrays"])
@pytest.mark.parametrize("kind", [NRTL, UNIQUAC, Wilson])
def test_only_the_missing_pair_changes(kind, form, model_of):
    trusted, model = incomplete(kind, form), model_of(*IDS)
    before = repr(trusted)
    fit = fill_pairs(trusted, model)
    assert repr(trusted) == before
    assert list(fit.pairs) == [("ethanol", "acetone")]
    assert (type(fit.model), type(fit.model.xs), fit.model.T) == (kind, type(trusted.xs), 330.0)
    for xs in ([0.4, 0.6, 1e-100], [0.4, 1e-100, 0.6]):
        np.testing.assert_array_equal(gammas(fit.model, xs)[0], gammas(trusted, xs)[0])
    for xs in ([1e-100, 0.1, 0.9], [1e-100, 0.7, 0.3]):
        assert gammas(fit.model, xs)[1:] == pytest.approx(gammas(model, xs)[1:], rel=0.03)


def test_thermos_own_table_is_completed():
    CASs = ["64-17-5", "7732-18-5", "616-38-6"]
    b, alpha = (IPDB.get_ip_asymmetric_matrix("ChemSep NRTL", CASs, k) for k in ("bij", "alphaij"))
    trusted = NRTL(tau_bs=b, alpha_cs=alpha, **STATE)
    fit = fill_pairs(trusted, CASs, (320.0, 360.0), alpha=0.25, model="2010")
    assert [second for _, second in fit.pairs] == ["dimethyl carbonate"] * 2
    assert (fit.model.tau_bs[1][0], fit.model.tau_as[1][0]) == (b[1][0], 0.0)
    assert fit.alpha[:, 0].tolist() == [alpha[0][0], alpha[1][0], 0.25]


def test_a_component_without_missing_pairs_needs_no_surface():
    trusted = incomplete(NRTL, np.ndarray.tolist)
    fit = fill_pairs(trusted, ["our secret", *IDS[1:]], model=COSMOSAC2010)
    assert list(fit.pairs) == [("ethanol", "acetone")]
    again = fill_pairs(fit.model, ["a", "b", "c"])
    assert (again.pairs, again.model.gammas()) == ({}, fit.model.gammas())


def test_nan_marks_a_pair_and_named_pairs_are_replaced(model_of):
    marked = incomplete(NRTL, np.array)
    marked.tau_bs[0, 1] = np.nan
    fit = fill_pairs(marked, model_of(*IDS))
    assert list(fit.pairs) == [("methanol", "ethanol"), ("ethanol", "acetone")]
    assert np.isfinite(fit.model.gammas()).all()
    fit = fill_pairs(incomplete(NRTL, np.array), model_of(*IDS), pairs=[("Acetone", 0)])
    assert list(fit.pairs) == [("methanol", "acetone")]
    assert (fit.model.tau_fs[0, 2], fit.model.tau_fs[0, 1], fit.b[1, 2]) == (0.0, 1e-4, 0.0)


def test_a_gap_that_the_equation_cannot_have_is_reported(model_of):
    with pytest.warns(CosmoSacWarning, match="not in the fitted Wilson"):
        fill_pairs(Wilson(T=300.0, xs=[0.5, 0.5]), model_of("1-butanol", "water"))


def test_bad_requests(model_of):
    trusted = incomplete(NRTL, np.array)
    with pytest.raises(InputError, match="Expected thermo's NRTL"):
        fill_pairs(model_of(*IDS), IDS)
    with pytest.raises(InputError, match="3 components"):
        fill_pairs(trusted, IDS[:2])
    with pytest.raises(InputError, match="not a component"):
        fill_pairs(trusted, IDS, pairs=[("water", "ethanol")])
    with pytest.raises(InputError, match="list of pairs"):
        fill_pairs(trusted, IDS, pairs=("methanol", "ethanol"))
