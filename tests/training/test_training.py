"""The training computes what the package does, learns, and keeps its folds apart."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from thermo_cosmosac import COSMOSAC, Database, make_flasher
from thermo_cosmosac.models import cosmosac
from thermo_cosmosac.models.cosmosac.network import LAYERS
from thermo_cosmosac.models.cosmosac.parameters import LEARNED_2026

pytest.importorskip("jax", reason="needs the extra [train]")

from training import error_model, folds, liquids, network, pressure, splits
from training.export import export
from training.fit import fit
from training.loss import padded, residuals
from training.measurements import Measurements
from training.recipe import Recipe
from training.residuals import Rows, tabulate
from training.roster import Roster, key_of

ETHANOL, WATER, HEXANE, CO2 = map(key_of, ["CCO", "O", "CCCCCC", "O=C=O"])
SALT = key_of("CCCCn1cc[n+](C)c1"), key_of("F[B-](F)(F)F")
ACTIVITY, CUBIC = (False, False), (True, True)


@pytest.fixture(scope="module")
def roster(tmp_path_factory):
    roster = Roster(tmp_path_factory.mktemp("data"), Database.bundled())
    numbers = [roster.number(*keys) for keys in ([ETHANOL], [WATER], [HEXANE], [CO2], SALT)]
    assert numbers == [0, 1, 2, 3, 4]
    return roster


@pytest.fixture(scope="module")
def shipped(roster):
    """Each member's readings of the roster by JAX, from the weights in the package."""
    with np.load(Path(cosmosac.__file__).with_name("learned2026.npz")) as arrays:
        compounds = roster.arrays() | {name: arrays[name] for name in ("centre", "spread")}
        names = [*LAYERS, *(f"{layer}_bias" for layer in LAYERS)]
        columns = [arrays[name].astype(np.float32) for name in names]
    members = [dict(zip(names, each, strict=True)) for each in zip(*columns, strict=True)]
    return [network.read(weights, compounds) for weights in members]


def mean_residuals(readings, name, table):
    return np.mean([residuals(each, padded(name, table), Recipe()) for each in readings], axis=0)


def measurements(roster, folder, name, **columns):
    (folder / "experiments").mkdir()
    pd.DataFrame(columns).to_csv(folder / "experiments" / f"{name}.csv.gz", index=False)
    return Measurements(folder, roster)


@pytest.mark.parametrize("name", ["ternary tie lines", "high pressures"])
def test_jax_agrees_with_the_shipped_evaluation(roster, shipped, name):
    random, in_cubic = np.random.default_rng(0), name == "high pressures"
    Ts, xs = random.uniform(200.0, 600.0, (20, 1)), random.dirichlet([0.5] * 3, (20, 1))
    rows = Rows((0, 1, 4), (), Ts, xs, np.eye(3)[:, None], 0.0, 1.0)
    table = tabulate(roster, [rows], CUBIC if in_cubic else ACTIVITY)
    model = COSMOSAC.from_IDs(["ethanol", "water", "[bmim][BF4]"])
    expected = (model.for_mixing_rule() if in_cubic else model).lngammas_at(Ts[:, 0], xs[:, 0])
    np.testing.assert_allclose(mean_residuals(shipped, name, table), expected, atol=2e-4)


def test_the_residual_of_an_enthalpy_is_that_of_the_model(roster, shipped, tmp_path):
    HE = COSMOSAC.from_IDs(["ethanol", "hexane"], 310.0, [0.3, 0.7]).HE()
    data = measurements(
        roster,
        tmp_path,
        "he",
        comp1=[ETHANOL],
        comp2=HEXANE,
        T_K=310.0,
        x1=0.3,
        HE_J_mol=HE - 100.0,
    )
    table = tabulate(roster, liquids.enthalpies(data), ACTIVITY)
    assert mean_residuals(shipped, "enthalpies", table)[0, 0] == pytest.approx(100.0, abs=1.0)


def test_the_expansion_in_pressure_agrees_with_the_flasher(roster, shipped, tmp_path):
    flasher, x1 = make_flasher(["CO2", "ethanol"], eos="PR"), np.array([0.1, 0.3, 0.5])
    P = np.array([flasher.flash(T=313.0, VF=0.0, zs=[x, 1 - x]).P for x in x1])
    data = measurements(
        roster,
        tmp_path,
        "vle_high_pressure",
        comp1=CO2,
        comp2=ETHANOL,
        T_K=313.0,
        P_Pa=P / 1.03,
        x1=x1,
    )
    table = tabulate(roster, pressure.high_pressures(data), CUBIC)
    np.testing.assert_allclose(
        mean_residuals(shipped, "high pressures", table)[:, 0], 0.03, atol=0.01
    )


def test_a_blind_fit_sees_no_row_with_a_scored_pair(roster):
    def dilution(*numbers):
        return Rows(numbers, (), [[300.0]], [0, 1], [[[1, 0]]], 0.0, 1.0)

    def ternary(*numbers):
        return Rows(numbers, (), [[300.0]], [0.2, 0.3, 0.5], np.eye(3)[:, None], 0.0, 1.0)

    tables = {
        "binary": tabulate(roster, [dilution(0, 1), dilution(1, 0), dilution(0, 2)], ACTIVITY),
        "ternary": tabulate(roster, [ternary(1, 2, 0), ternary(1, 2, 3)], ACTIVITY),
    }
    scored = {"binary": np.array([True, False, False]), "ternary": np.array([False, False])}
    seen = folds.blind_to(tables, scored)
    assert (seen["binary"].tolist(), seen["ternary"].tolist()) == (
        [False, False, True],
        [False, True],
    )


def test_a_short_training_is_seeded_and_its_export_gives_what_it_learned(roster, tmp_path):
    rows = [
        Rows((0, 1), (), [[300.0]], [0, 1], [[[1, 0]]], -2.5, 0.05),
        splits.stability((0, 2), (), np.array([300.0]), np.array([0.4]), 1.0),
    ]
    tables = {
        name: tabulate(roster, [each], ACTIVITY)
        for name, each in zip(("dilution", "stabilities"), rows, strict=True)
    }
    seen = {name: np.array([True]) for name in tables}
    compounds = roster.arrays()
    compounds |= {
        "centre": compounds["wholes"].mean(axis=0),
        "spread": np.ones(compounds["wholes"].shape[1]),
    }
    recipe = Recipe(atom_width=8, width=8, steps=150, dropout=0.0, jitter=0.0)
    first, again, other = (fit(tables, compounds, seen, recipe, seed) for seed in (0, 0, 1))
    assert all(np.array_equal(first[name], again[name]) for name in first)

    known = error_model.memory(tables, compounds, seen)
    export(tmp_path / "weights.npz", [first, other], compounds, known, np.ones(3))
    parameters = LEARNED_2026.derive(network=str(tmp_path / "weights.npz"))
    model = COSMOSAC.from_IDs(["ethanol", "water"], 300.0, [0.0, 1.0], parameters=parameters)
    assert model.lngammas()[0] == pytest.approx(2.5, abs=0.05)
    floors = error_model.traits(compounds, known)[:2].sum(axis=1)
    assert [each.reading.floor for each in model.profiles] == pytest.approx(floors, abs=0.01)
