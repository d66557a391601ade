"""A fit must recover the parameters that made its data."""

import json

import numpy as np
import pytest
from scipy.optimize import minimize

from thermo_cosmosac import COSMOSAC, COSMOSAC2010, FSAC, CosmoSacError, CosmoSacWarning
from thermo_cosmosac.cli import main
from thermo_cosmosac.database.catalogue import identify
from thermo_cosmosac.fitting import fit, systems
from thermo_cosmosac.fitting.universal.minimiser import Loss, minimise

TRUTH = {"c_OH_OH": 2900.0, "A_ES": 5600.0}
X = np.linspace(0.1, 0.9, 9)


def simulated(kind, IDs, T, model=COSMOSAC2010, changes=TRUTH, **arrays):
    T = np.array(T, float)
    blank = kind(tuple(map(identify, IDs)), T, T, np.array([""] * len(T)), **arrays)
    values = blank.predict(model.from_IDs(IDs, **changes))
    return kind(blank.compounds, T, values, blank.datasets, **arrays)


@pytest.mark.parametrize(
    ("kind", "IDs", "T", "arrays"),
    [
        (systems.Dilution, ["ethanol", "hexane"], [280, 330, 380], {}),
        (systems.ExcessEnthalpy, ["ethanol", "hexane"], [298] * 9, {"x": X}),
        (
            systems.BubblePoints,
            ["ethanol", "benzene"],
            [330] * 9,
            {"x": X, "Psats": np.ones((9, 2))},
        ),
        (systems.TwoLiquids, ["1-hexanol", "water"], [290, 310, 330], {}),
    ],
)
def test_each_property_recovers_known_parameters(kind, IDs, T, arrays):
    fitted = fit([simulated(kind, IDs, T, **arrays)], COSMOSAC2010, vary=list(TRUTH), restraint=0)
    assert {name: getattr(fitted, name) for name in TRUTH} == pytest.approx(TRUTH, rel=0.01)


def test_one_branch_of_a_gap_is_enough():
    changes = {"c_OH_OH": 2900.0}
    system = simulated(systems.TwoLiquids, ["1-hexanol", "water"], [290, 330], changes=changes)
    system.measured[:, 1] = np.nan
    fitted = fit([system], COSMOSAC2010, vary=list(changes), restraint=0)
    assert fitted.c_OH_OH == pytest.approx(2900.0, rel=0.01)


def test_a_misprint_hardly_moves_the_fit():
    system = simulated(systems.ExcessEnthalpy, ["ethanol", "hexane"], [298] * 9, x=X)
    system.measured[4] *= 100
    fitted = fit([system], COSMOSAC2010, vary=list(TRUTH), restraint=0)
    assert fitted.c_OH_OH == pytest.approx(TRUTH["c_OH_OH"], rel=0.02)


def test_a_parameter_that_shapes_the_profiles_is_recovered_and_bounds_hold():
    changes = {"shift_H_aryl": 0.0}
    system = simulated(systems.Dilution, ["benzene", "methanol"], [300, 340], COSMOSAC, changes)
    free = fit([system], vary=["shift_H_aryl"], restraint=0)
    bound = fit([system], vary={"shift_H_aryl": (0.05, 0.3)}, restraint=0)
    assert free.shift_H_aryl == pytest.approx(0.0, abs=1e-3)
    assert bound.shift_H_aryl == pytest.approx(0.05)


def test_the_miscible_option_closes_a_gap():
    names, start = ["methanol", "cyclohexane"], COSMOSAC.parameter_sets[0]
    system = simulated(systems.ExcessEnthalpy, names, [298.15] * 9, COSMOSAC, {}, x=X)
    probe = systems.TwoLiquids(system.compounds, system.T, system.T, system.datasets)
    for miscible in (False, True):
        fitted = fit([system], vary=["bond", "polar"], parameters=start, miscible=miscible)
        assert (
            np.isnan(probe.predict(COSMOSAC.from_IDs(names, parameters=fitted))).all() == miscible
        )


def test_weights_decide_between_data_that_conflict():
    first = simulated(systems.Dilution, ["ethanol", "hexane"], [300], changes={"c_OH_OH": 2200.0})
    second = simulated(systems.Dilution, ["ethanol", "benzene"], [300], changes={"c_OH_OH": 2900.0})
    for key, expected in (("alkanes", 2200.0), ("alcohols+aromatics", 2900.0)):
        fitted = fit([first, second], COSMOSAC2010, vary=["c_OH_OH"], weights={key: 100})
        assert fitted.c_OH_OH == pytest.approx(expected, rel=0.01)
    with pytest.raises(CosmoSacError, match="one or two of: water"):
        fit([first], COSMOSAC2010, weights={"alkane": 2})


def test_the_minimiser_agrees_with_a_general_optimiser():
    random = np.random.default_rng(0)
    t = np.linspace(0, 2, 40)
    y = 5 * np.exp(0.7 * t) + random.standard_cauchy(40)
    loss, bounds = Loss(np.full(40, 1 / 40), 0.01), (np.array([-9.0, -1]), np.array([9.0, 1]))

    def residuals(x):
        return (1 + x[0]) * np.exp(x[1] * t) - y

    def jacobian(x, _):
        return np.column_stack([np.exp(x[1] * t), (1 + x[0]) * t * np.exp(x[1] * t)])

    found = minimise(residuals, jacobian, loss, bounds, 40, lambda *_: None)
    expected = minimize(lambda x: loss(residuals(x), x), [4.0, 0.7], method="Nelder-Mead")
    assert found.converged
    np.testing.assert_allclose(found.x, expected.x, rtol=0.01)


def test_refusals_and_warnings():
    data = [simulated(systems.Dilution, ["ethanol", "hexane"], [300])]
    with pytest.raises(CosmoSacError, match=r"'c_hb' cannot be fitted\. Choose from: a_eff"):
        fit(data, COSMOSAC2010, vary=["c_hb"])
    with pytest.raises(CosmoSacError, match="enclose its starting value"):
        fit(data, COSMOSAC2010, vary={"a_eff": (8.0, 9.0)})
    with pytest.raises(CosmoSacError, match="F-SAC"):
        fit(data, FSAC)
    with pytest.raises(CosmoSacError, match="no measurements"):
        fit([], COSMOSAC2010)
    with pytest.warns(CosmoSacWarning, match="not converged after 1 steps"):
        fit(data, COSMOSAC2010, max_steps=1)


def test_the_command_fits_twenty_points_and_its_file_builds_a_model(tmp_path, capsys):
    x, table, output = np.linspace(0.03, 0.97, 20), tmp_path / "vle.csv", tmp_path / "mine.json"
    gammas = np.exp(0.9 * np.column_stack([1 - x, x]) ** 2)
    P = 80 * x * gammas[:, 0] + 50 * (1 - x) * gammas[:, 1]
    rows = [f"50,{a},{b},80,50" for a, b in zip(x, P, strict=True)]
    table.write_text("\n".join(["T (C),x1,P (kPa),Psat1 (kPa),Psat2 (kPa)", *rows]))
    arguments = ["fit", str(table), "--compounds", "acetone", "methanol", "-o"]
    assert main([*arguments, str(output)]) == 0
    assert "bubble P" in capsys.readouterr().out
    assert json.loads(output.read_text(encoding="utf-8"))["name"] == "mine"
    model = COSMOSAC.from_IDs(["acetone", "methanol"], 323.15, [0.5, 0.5], parameters=output)
    np.testing.assert_allclose(model.lngammas(), 0.9 / 4, atol=0.02)
    assert main([*arguments, str(table)]) != 0
    assert table.read_text().startswith("T (C)")
