"""A calibration must meet its data, and leave alone what they do not speak of."""

import csv
import io
import pickle
import warnings

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from thermo_cosmosac import COSMOSAC, FSAC, CosmoSacError, CosmoSacWarning, Database, make_flasher
from thermo_cosmosac.cli import main
from thermo_cosmosac.equilibrium import azeotropes, liquid_split, solubility
from thermo_cosmosac.fitting import calibrate, calibration_of, fit, read_measurements
from thermo_cosmosac.fitting.pairs.calibration import read_for_calibration
from thermo_cosmosac.fitting.pairs.posterior import Evidence, Normal, update
from thermo_cosmosac.fitting.reading.resolver import Resolver
from thermo_cosmosac.formats import write_cosmo
from thermo_cosmosac.plots.residuals import plot_residuals

PAIR = ["acetone", "methanol"]
X = np.linspace(0.0, 1.0, 13)


@pytest.fixture(scope="module")
def model():
    return COSMOSAC.from_IDs(PAIR, T=320.0, xs=[0.4, 0.6])


def shifted(model, *changes):
    """Another truth: each (i, j, A) adds A x_i x_j to GE/RT."""
    for i, j, A in changes:
        mean, covariance = model.pair_prior(i, j)
        model = model.with_correction(i, j, mean + A * np.eye(15)[6], covariance)
    return model


def bubble_points(model, xs=X, **condition):
    flasher = make_flasher(model.names, model=model)
    states = [flasher.flash(VF=0, zs=[x, 1 - x], **condition) for x in xs.tolist()]
    rows = [(s.T, s.P, x, s.gas.zs[0]) for s, x in zip(states, xs, strict=True)]
    return pd.DataFrame(rows, columns=["T", "P", "x1", "y1"])


@pytest.fixture(scope="module")
def vle(model):
    return bubble_points(shifted(model, (0, 1, 0.3)), P=101325.0)


@given(st.integers(0, 1000))
def test_a_linear_problem_gets_the_posterior_of_a_kalman_filter(seed):
    random = np.random.default_rng(seed)
    root, slopes = random.normal(size=(4, 4)), 30 * random.normal(size=(2, 4))
    prior = Normal(random.normal(size=4), root @ root.T + np.eye(4))
    measured = slopes @ (prior.mean + random.normal(size=4))
    evidence = Evidence(lambda c: slopes @ c - measured, np.zeros(2, int), np.ones(2))
    across = prior.covariance @ slopes.T
    gain = across @ np.linalg.inv(slopes @ across + np.eye(2))
    found = update(prior, evidence)
    expected = prior.mean + gain @ (measured - slopes @ prior.mean)
    np.testing.assert_allclose(found.mean, expected, atol=1e-3)
    np.testing.assert_allclose(found.covariance, prior.covariance - gain @ across.T, atol=1e-3)


def test_vle_is_met_and_the_enthalpy_stays(model, vle):
    with warnings.catch_warnings(action="error", category=CosmoSacWarning):
        better = calibrate(model, vle)
    assert (type(better), better.T, better.xs) == (COSMOSAC, 320.0, [0.4, 0.6])
    between = (X[1:] + X[:-1]) / 2
    truth = bubble_points(shifted(model, (0, 1, 0.3)), between, T=330.0)
    np.testing.assert_allclose(bubble_points(better, between, T=330.0), truth, rtol=4e-3, atol=2e-3)
    old, new = (each.to_T_xs(298.15, [0.5, 0.5]).HE() for each in (model, better))
    assert abs(new - old) < 100.0
    old, new = (each.to_T_xs(330.0, [0.5, 0.5]).lngammas_uncertainty() for each in (model, better))
    assert (np.array(new) < 0.5 * np.array(old)).all()


def test_other_pairs_stay_exactly_and_the_result_is_an_ordinary_model(vle, tmp_path):
    IDs = ["water", "methanol", "benzene", "acetone"]
    model = COSMOSAC.from_IDs(IDs)
    better = calibrate(model, vle, compounds=PAIR)
    change = better.dilution_matrix(330.0) - model.dilution_matrix(330.0)
    assert np.argwhere(np.abs(change) > 1e-13).tolist() == [[1, 3], [3, 1]]
    better.parameters.save(tmp_path / "mine.json")
    copies = [
        pickle.loads(pickle.dumps(better)),
        COSMOSAC.from_json(better.as_json()),
        COSMOSAC.from_IDs(IDs, parameters=tmp_path / "mine.json"),
    ]
    assert all(copy.gammas() == pytest.approx(better.gammas(), rel=1e-12) for copy in copies)


@pytest.mark.parametrize("cls", [COSMOSAC, FSAC])
@pytest.mark.parametrize("error", [-0.3, 0.2, 2.0])
def test_one_activity_coefficient_is_enough(cls, error):
    model = cls.from_IDs(PAIR)
    wanted = model.dilution_matrix(310.0)[1, 0] + error
    better = calibrate(model, {"T": 310.0, "gamma2_inf": np.exp(wanted)})
    assert better.dilution_matrix(310.0)[1, 0] == pytest.approx(wanted, abs=0.035)
    basis = model.pair_basis(0, 1, 310.0, [1.0, 0.0])[0, 1]
    old, new = (basis @ each.pair_prior(0, 1)[1] @ basis for each in (model, better))
    assert new < min(old, 0.031**2)


@pytest.mark.parametrize("known", [["P (atm)"], ["T (C)"], ["P (atm)", "T (C)"]])
def test_one_azeotrope_is_enough(known):
    state = {"P (atm)": 1.0, "T (C)": 78.15}
    model = COSMOSAC.from_IDs(["ethanol", "water"], parameters="fit2026")
    result = calibration_of(model, {"x_azeotrope": 0.894} | {name: state[name] for name in known})
    [found] = azeotropes(make_flasher(model.names, model=result.model), P=101325.0)
    assert found.y == pytest.approx(0.894, abs=0.003)
    assert result.after[0][0, 0] == pytest.approx(found.y, abs=1e-3)


def test_enthalpies_are_met_and_leave_the_activities_at_their_temperature(model):
    old = model.to_T_xs(298.15, [0.5, 0.5])
    better = calibrate(old, {"T": 298.15, "x1": 0.5, "HE": old.HE() + 700.0})
    assert better.HE() == pytest.approx(old.HE() + 700.0, abs=40.0)
    assert better.lngammas() == pytest.approx(old.lngammas(), abs=0.04)


@pytest.mark.parametrize(
    ("IDs", "phases"),
    [
        (["1-butanol", "water"], {"x1 I": 0.488, "x1 II": 0.0191}),
        (["toluene", "water"], {"x1 II": 1.1e-4}),
        (PAIR, {"x1'": 0.8, "x1''": 0.3}),
        (PAIR, {"x1 I": 0.85}),
    ],
)
def test_tie_lines_and_cloud_points_are_met_even_without_a_predicted_gap(IDs, phases):
    better = calibrate(COSMOSAC.from_IDs(IDs), {"T": 298.15} | phases)
    found = [liquid.xs[0] for liquid in liquid_split(better, 298.15, [0.4, 0.6])]
    for x in phases.values():
        assert min(abs(each / x - 1) for each in found) < 0.05


def test_a_wide_gap_is_not_met_by_two_narrow_ones():
    """Equal activities alone are also met by liquids that are not stable."""
    IDs, Ts = ["gamma-valerolactone", "dodecane"], np.linspace(285.0, 360.0, 6)
    model = COSMOSAC.from_IDs(IDs)
    truth = shifted(model, (0, 1, -0.4))
    phases = np.array([[each.xs[0] for each in liquid_split(truth, T, [0.6, 0.4])] for T in Ts])
    phases += 0.002 * np.random.default_rng(0).normal(size=phases.shape)
    result = calibration_of(model, {"T": Ts, "x1 a": phases[:, 0], "x1 b": phases[:, 1]})
    np.testing.assert_allclose(result.after[0], phases, atol=0.012)


def test_ternary_tie_lines_correct_their_three_pairs():
    model = COSMOSAC.from_IDs(["water", "ethanol", "toluene", "hexane"])
    truth = shifted(model, (0, 1, 0.3), (1, 2, -0.3))
    rows = []
    for z in (0.05, 0.1, 0.2, 0.3):
        a, b = liquid_split(truth, 298.15, [0.5 - z / 2, z, 0.5 - z / 2, 0.0])
        rows.append([298.15, *a.xs[:3], *b.xs[:3]])
    table = pd.DataFrame(rows, columns=["T", *(f"x{i} {side}" for side in "ab" for i in "123")])
    result = calibration_of(model, table, compounds=model.names[:3])
    before, after = (
        np.abs(p[0] - table.values[:, 1:]).max() for p in (result.before, result.after)
    )
    assert after < before / 5 and len(result.model.parameters.corrections) == 3


def test_solubility_henry_and_partition():
    model = COSMOSAC.from_IDs(["naphthalene", "1-octanol", "water", "ethanol"])
    tables = [
        {"solute": "naphthalene", "solvent": "ethanol", "T": 298.15, "x_solute": 0.02},
        {"solute": "naphthalene", "log Kow": 3.9},
        {"solute": "ethanol", "solvent": "water", "T": 298.15, "Henry (kPa)": 45.0},
    ]
    better = calibrate(model, tables)
    assert solubility(better, 298.15, [0, 0, 1]) == pytest.approx(0.02, rel=0.04)
    assert better.log_Kow()[0] == pytest.approx(3.9, abs=0.03)
    assert np.exp(better.dilution_matrix(298.15)[3, 2]) * 7.87 == pytest.approx(45.0, rel=0.04)
    assert better.dilution_matrix(298.15)[1, 2] == model.dilution_matrix(298.15)[1, 2]


def test_high_pressures_are_met_by_the_equation_of_state():
    model = COSMOSAC.from_IDs(["carbon dioxide", "toluene"])
    truth, xs = shifted(model, (0, 1, 0.3)), [0.2, 0.4, 0.6]

    def pressures(model):
        flasher = make_flasher(model.names, model=model, eos="PR")
        return [flasher.flash(T=350.0, VF=0, zs=[x, 1 - x]).P for x in xs]

    better = calibrate(model, {"T": 350.0, "x1": xs, "P": pressures(truth)})
    assert pressures(better) == pytest.approx(pressures(truth), rel=0.01)


def test_a_second_calibration_keeps_what_the_first_learned(model, vle):
    first = calibrate(model, vle)
    second = calibrate(first, {"T": 298.15, "x1": 0.5, "HE": 900.0})
    assert second.to_T_xs(298.15, [0.5, 0.5]).HE() == pytest.approx(900.0, abs=50.0)
    states = 330.0, [[0.3, 0.7], [0.7, 0.3]]
    np.testing.assert_allclose(second.lngammas_at(*states), first.lngammas_at(*states), atol=0.02)


def test_a_model_from_files_is_calibrated_too(vle, tmp_path):
    paths = [tmp_path / f"{name}.cosmo" for name in PAIR]
    for name, path in zip(PAIR, paths, strict=True):
        write_cosmo(path, Database.bundled().find(name).load())
    result = calibration_of(COSMOSAC.from_files(paths), vle)
    np.testing.assert_allclose(result.after[0][:, 0], vle.P, rtol=5e-3)


def test_an_isotherms_own_ends_stand_in_for_unknown_vapour_pressures():
    table = {"T": 320.0, "x1": [0.0, 0.5, 1.0], "P (kPa)": [48.0, 30.0, 0.5]}
    resolver = Resolver(Database.default(), ["NCC(F)CCCCCCCO", "methanol"])
    [system] = read_for_calibration(table, resolver)
    assert system.Psats[:, 0].tolist() == [500.0] * 3


def failed(model, table):
    return {check.test for check in calibration_of(model, table).checks if check.passed is False}


def test_doubtful_data_are_flagged(model, vle):
    noise = np.random.default_rng(0).normal(size=(2, 11))
    inner = vle[1:-1]
    assert not failed(model, inner.assign(P=inner.P * (1 + 0.003 * noise[0])))
    assert not failed(model, inner.assign(y1=inner.y1 + 0.004 * noise[1]))
    bent = vle.assign(y1=vle.y1 + 0.2 * vle.y1 * (1 - vle.y1))
    assert "Gibbs-Duhem" in failed(model, bent) and "end points" not in failed(model, bent)
    for table in (vle, inner):
        found = failed(model, table.assign(P=1.06 * table.P))
        assert "end points" in found and "Gibbs-Duhem" not in found
    with pytest.warns(CosmoSacWarning, match=r"end points: .* \+6.0% for acetone"):
        calibrate(model, vle.assign(P=1.06 * vle.P))


def test_a_misprint_is_flagged_and_has_little_pull(model, vle):
    wrong = vle.assign(P=vle.P * np.where(vle.index == 5, 1.5, 1.0))
    with pytest.warns(CosmoSacWarning) as caught:
        better = calibrate(model, wrong)
    assert any("1 of 13 points stay far" in str(warning.message) for warning in caught)
    assert better.lngammas() == pytest.approx(calibrate(model, vle).lngammas(), abs=3e-3)


def test_refusals(model):
    point = {"solute": "hexane", "solvent": "methanol", "T": 300, "gamma_inf": 25}
    with pytest.raises(CosmoSacError, match=r"no measurements.*no hexane"):
        calibrate(model, point)
    with pytest.warns(CosmoSacWarning, match="not used.*no hexane"):
        calibrate(model, [point, {"T": 300, "gamma_inf": 2}])
    with pytest.raises(CosmoSacError, match="compounds"):
        calibrate(COSMOSAC.from_IDs([*PAIR, "water"]), {"T": 300, "gamma_inf": 2})
    with pytest.raises(CosmoSacError, match="our own models"):
        calibrate(COSMOSAC, point)
    for data in (3, {"T": [300, 310], "gamma_inf": [1, 2, 3]}):
        with pytest.raises(CosmoSacError, match="dict or DataFrame"):
            calibrate(model, data)


def test_the_plot_shows_the_reported_residuals(model, vle):
    result = calibration_of(model, vle)
    rows = pd.DataFrame(result.residuals()).query("quantity == 'P/Pa'")
    pressure, _ = plot_residuals(result).axes
    for line, column in zip(pressure.lines[1:], ["before", "after"], strict=True):
        np.testing.assert_allclose(line.get_ydata(), 100 * (rows[column] / vle.P - 1), atol=1e-9)


def test_the_command_writes_a_file_for_any_mixture_with_the_pair(model, vle, tmp_path, capsys):
    table, output, plot = (str(tmp_path / name) for name in ("vle.csv", "mine.json", "r.svg"))
    vle.to_csv(table, index=False)
    argv = ["calibrate", table, "--compounds", "propanone", "67-56-1", "-o", output]
    assert main([*argv, "--plot", plot]) == 0
    out = capsys.readouterr().out
    assert "bubble P" in out and out.count("passed") == 2 and (tmp_path / "r.svg").is_file()
    assert main([*argv, "--residuals", "--format", "csv"]) == 0
    assert len(list(csv.DictReader(io.StringIO(capsys.readouterr().out)))) == 26
    ternary = COSMOSAC.from_IDs(["methanol", "water", "acetone"], parameters=output)
    expected = calibrate(model, vle).dilution_matrix(330.0)[0, 1]
    assert ternary.dilution_matrix(330.0)[2, 0] == pytest.approx(expected, abs=1e-4)
    assert main([*argv[:-1], table]) == 1


def test_a_fit_says_what_else_it_moved():
    point = {"solute": "benzene", "solvent": "hexane", "T": 298.15, "gamma_inf": 3}
    message = r"not given.*HE of benzene \+ hexane.*ln γ∞ of.*calibrate"
    with pytest.warns(CosmoSacWarning, match=message):
        fitted = fit(read_measurements(point), vary=["misfit"], restraint=0)
    assert fitted.network == COSMOSAC.parameter_sets[0].network
    model = COSMOSAC.from_IDs(["benzene", "hexane"], xs=[0, 1], parameters=fitted)
    assert model.gammas()[0] == pytest.approx(3, rel=0.01) and model.has_uncertainty
