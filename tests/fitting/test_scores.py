import json
import math
from collections import Counter

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import brentq
from thermo.unifac import DOUFIP2016, DOUFSG, UNIFAC_gammas

from thermo_cosmosac import COSMOSAC2010, CosmoSacError, CosmoSacWarning, Database, make_flasher
from thermo_cosmosac.cli import main
from thermo_cosmosac.database.catalogue import identify
from thermo_cosmosac.fitting import Candidate, Validation, systems, validate
from thermo_cosmosac.plots import plot_parity


def make(kind, IDs, T, measured, **arrays):
    arrays = {name: np.array(values, dtype=float) for name, values in arrays.items()}
    compounds = tuple(map(identify, IDs))
    return kind(
        compounds, np.array(T, float), np.array(measured, float), np.array([""] * len(T)), **arrays
    )


class Margules:
    def __init__(self, A):
        self.A = A

    def lngammas_at(self, Ts, xs):
        return self.A * np.asarray(xs)[:, ::-1] ** 2


@given(st.floats(2.02, 25.0))
def test_the_gap_of_a_regular_solution(A):
    exact = brentq(lambda s: s - A * math.tanh(s / 2), 1e-3, 50.0)
    [[rich, poor]] = make(systems.TwoLiquids, "OC", [300], [[1, 0]]).predict(Margules(A))
    assert math.log((1 - poor) / poor) == pytest.approx(exact, abs=2e-3)
    assert rich + poor == pytest.approx(1.0, abs=1e-4)


@given(st.floats(-10.0, 1.99))
def test_no_gap_below_the_critical_constant(A):
    assert np.isnan(make(systems.TwoLiquids, "OC", [300], [[1, 0]]).predict(Margules(A))).all()


@given(st.floats(-4.0, 12.0), st.floats(-12.0, -0.001))
def test_solubility_is_saturated_and_stable(A, ln_activity):
    system = make(systems.Solubility, "OC", [300], [0.1], ln_activity=[ln_activity])
    [x] = system.predict(Margules(A))
    assert math.log(x) + A * (1 - x) ** 2 == pytest.approx(ln_activity, abs=1e-3)
    if A > 2.02:
        binodal = brentq(lambda s: s - A * math.tanh(s / 2), 1e-3, 50.0)
        assert abs(math.log(x / (1 - x))) > binodal - 0.01


@pytest.mark.parametrize(
    "IDs", [("1-butanol", "water"), ("hexane", "water"), ("nitromethane", "hexane")]
)
def test_gaps_agree_with_a_flash(IDs):
    system = make(systems.TwoLiquids, IDs, [290], [[1, 0]])
    [predicted] = system.predict(Candidate("2010").build(system.compounds))
    z = predicted.mean()
    state = make_flasher(list(IDs), model=COSMOSAC2010).flash(T=290.0, P=1e6, zs=[z, 1 - z])
    flashed = np.sort([liquid.zs[0] for liquid in state.liquids])[::-1]
    np.testing.assert_allclose([predicted, 1 - predicted], [flashed, 1 - flashed], rtol=2e-3)


def test_predictions_agree_with_the_models_own_methods():
    IDs = ["ethanol", "water"]
    model = COSMOSAC2010.from_IDs(IDs, 340.0, [0.3, 0.7])
    partial = np.array(model.gammas()) * [0.3 * 6e4, 0.7 * 3e4]
    for system, expected in [
        (make(systems.ExcessEnthalpy, IDs, [340], [0], x=[0.3]), [model.HE()]),
        (make(systems.Dilution, IDs, [340], [0]), [math.log(model.gammas_infinite_dilution()[0])]),
        (
            make(systems.BubblePoints, IDs, [340], [[1, 1]], x=[0.3], Psats=[[6e4, 3e4]]),
            [[partial.sum(), partial[0] / partial.sum()]],
        ),
    ]:
        predicted = system.predict(Candidate(COSMOSAC2010).build(system.compounds))
        np.testing.assert_allclose(predicted, expected, rtol=1e-5)


def test_log_kow_of_benzene_is_near_the_measurement():
    system = make(systems.Partition, ["benzene", "water", "1-octanol"], [298.15], [2.13])
    for name in ("2010", "dortmund", "unifac2", "dortmund2"):
        assert system.predict(Candidate(name).build(system.compounds)) == pytest.approx(
            2.13, abs=0.45
        )


def test_unifac_is_that_of_thermo_and_has_no_silent_zeros():
    model = Candidate("dortmund").build((identify("ethanol"), identify("hexane")))
    groups = [{1: 1, 2: 1, 14: 1}, {1: 2, 2: 4}]
    expected = UNIFAC_gammas(330.0, [0.2, 0.8], groups, None, DOUFSG, DOUFIP2016, modified=True)
    np.testing.assert_allclose(np.exp(model.lngammas_at(330.0, [0.2, 0.8])), [expected], rtol=1e-10)
    for pair in [("perfluorohexane", "water"), ("pyridine", "cyclohexane"), ("argon", "water")]:
        with pytest.raises(CosmoSacError, match="UNIFAC"):
            Candidate("dortmund").build(tuple(map(identify, pair)))


@pytest.mark.parametrize("name", ["dortmund", "unifac2", "dortmund2"])
def test_unifac_for_many_states_is_thermos_for_each(name):
    model = Candidate(name).build(tuple(map(identify, ["water", "ethyl acetate", "toluene"])))
    Ts, xs = [280.0, 330.0, 400.0], [[0.2, 0.3, 0.5], [1.0, 0.0, 0.0], [0.0, 0.9, 0.1]]
    expected = [model.to_T_xs(T, zs).gammas() for T, zs in zip(Ts, xs, strict=True)]
    np.testing.assert_allclose(np.exp(model.lngammas_at(Ts, xs)), expected, rtol=1e-10)


def test_scores_weigh_systems_alike_and_use_only_what_all_models_predict():
    nan = math.nan
    cases = [
        make(systems.Dilution, ["ethanol", "water"], [300] * 3, [1, 1, 1]),
        make(systems.Dilution, ["hexane", "water"], [300], [10]),
        make(systems.Dilution, ["benzene", "water"], [300], [8]),
        make(systems.TwoLiquids, ["1-butanol", "water"], [300, 390], [[0.5, nan], [0.3, 0.1]]),
        make(systems.BubblePoints, "OC", [300], [[100, nan]], x=[0.5], Psats=[[1, 1]]),
    ]
    first = [[2, 0, 2], [13], [0], [[0.6, 0.0], [0.9, 0.0]], [[110, 0.5]]]
    second = [[1, 1, 1], [9], None, [[0.3, 0.0], [nan, nan]], [[80, 0.5]]]
    predictions = {
        label: [None if p is None else np.array(p, float) for p in arrays]
        for label, arrays in {"a": first, "b": second}.items()
    }
    result = Validation(cases, predictions, {"a": Counter(), "b": Counter()})
    scores = {(s.measure, s.model): s for s in result.scores()}
    assert {key: score.mean for key, score in scores.items()} == pytest.approx(
        {
            ("ln γ∞, MAE", "a"): 2.0, ("ln γ∞, MAE", "b"): 0.5,
            ("ln γ∞, RMS", "a"): 5**0.5, ("ln γ∞, RMS", "b"): 0.5**0.5,
            ("bubble P, AARD/%", "a"): 10.0, ("bubble P, AARD/%", "b"): 20.0,
            ("LLE x, RMS", "a"): 0.1, ("LLE x, RMS", "b"): 0.2,
            ("LLE gaps found/%", "a"): 100.0, ("LLE gaps found/%", "b"): 50.0,
        }
    )  # fmt: skip
    counts = [(s.systems, s.covered, s.total) for s in result.scores()[:2]]
    assert counts == [(2, 3, 3), (2, 2, 3)]
    for by, expected in [
        ("family", {"alcohols": 1.0, "alkanes": 3.0, "water": 2.0}),
        ("pair", {"alcohols in water": 1.0, "alkanes in water": 3.0}),
    ]:
        rows = [s for s in result.scores(by) if (s.measure, s.model) == ("ln γ∞, MAE", "a")]
        assert {s.group: s.mean for s in rows if s.systems} == expected
    panels = plot_parity(result).axes
    assert len(panels) == 6 and [axes.get_title()[0] for axes in panels[:2]] == ["a", "b"]
    assert panels[0].collections[0].get_offsets().tolist() == [[1, 2], [1, 0], [1, 2], [10, 13]]


def test_each_model_has_its_own_database_and_reasons(reference):
    cases = [
        make(systems.Dilution, [ID, "water"], [300], [0]) for ID in ("ethanol", "toluene", "DMSO")
    ]
    folder = Database.open(reference / "surfaces")
    result = validate([Candidate("dsp", "published", folder), Candidate("2010")], cases)
    assert [p is not None for p in result.predictions["COSMOSACdsp"]] == [True, False, False]
    assert [reason[:20] for reason in result.gaps["COSMOSACdsp"]] == [
        "There is no surface ",
        "COSMO-SAC-dsp has no",
    ]
    assert result.common("idac") == [0] and not result.gaps["COSMOSAC2010"]


def test_a_doubt_about_parameters_is_voiced_once(reference):
    cases = [make(systems.Dilution, [ID, "water"], [300], [0]) for ID in ("ethanol", "acetone")]
    with pytest.warns(CosmoSacWarning, match="Gaussian") as caught:
        validate([Candidate("2010", database=Database.open(reference / "surfaces"))], cases)
    assert sum(warning.category is CosmoSacWarning for warning in caught) == 1


@pytest.fixture
def table(tmp_path):
    path = tmp_path / "mine.csv"
    path.write_text(
        "solute,solvent,T (°C),gamma_inf\nethanol,water,25,3.9\nhexane,methanol,25,27\n"
    )
    return str(path)


def test_the_command_compares_models_and_plots(table, reference, tmp_path, capsys):
    models = ["2010", f"2010:published@{reference / 'surfaces'}", "dortmund"]
    argv = ["validate", table, "--format", "json", "--plot", str(tmp_path / "parity.svg")]
    assert main([*argv, *(f"--model={model}" for model in models)]) == 0
    rows = json.loads(capsys.readouterr().out)[:3]
    labels = ["COSMOSAC2010", "COSMOSAC2010 published on surfaces", "Dortmund UNIFAC"]
    assert [row["model"] for row in rows] == labels
    ours = COSMOSAC2010.from_IDs(["ethanol", "water", "hexane", "methanol"]).dilution_matrix(298.15)
    errors = np.abs([ours[0, 1] - math.log(3.9), ours[2, 3] - math.log(27)])
    assert rows[0]["mean"] == pytest.approx(errors.mean()) and rows[0]["systems"] == 2
    assert b"<svg" in (tmp_path / "parity.svg").read_bytes()


@pytest.mark.parametrize(
    ("options", "reason"),
    [
        (["--model", "nrtl"], "Choose from"),
        (["--model", "2010:nonesuch"], "nonesuch"),
        (["--model", "dortmund:published"], "neither parameters"),
        (["--model", "2010", "--model", "2010"], "label of its own"),
        (["--plot", "parity.doc"], ".png"),
        (["--properties", "lle"], "No measurements"),
    ],
)
def test_the_command_refuses_before_it_scores(options, reason, table, capsys):
    assert main(["validate", table, *options]) == 1
    err = capsys.readouterr().err
    assert reason in err and "scoring" not in err
