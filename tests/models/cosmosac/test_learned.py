"""The learned set: its documented term, its storage, its limits and its error bars."""

import dataclasses
import gzip
import io
import itertools
import json
import pickle
import warnings
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from thermo_cosmosac import COSMOSAC, CosmoSacWarning, Database, make_flasher
from thermo_cosmosac.equilibrium import azeotropes, solubility
from thermo_cosmosac.errors import FileFormatError, InputError, MissingDataError
from thermo_cosmosac.fitting.activity_curves import activity_curves, coexisting
from thermo_cosmosac.models.cosmosac import network
from thermo_cosmosac.models.cosmosac.parameters import LEARNED_2026
from thermo_cosmosac.surface import Origin

MOLECULES = [entry for entry in Database.bundled() if not entry.charge]


def documented_members(model):
    """Each member's GE/RT as a function of amounts, by the manual's sum over pairs."""
    t = 2 * (298.15 - model.T) / (298.15 + model.T)
    half = [np.cos(a) + 3 * t * np.sin(a) for a in np.radians(range(0, 180, 30))]
    half += [1 + t + t * t / 2, 5 * t * t]
    strengths = np.r_[half, np.negative(half)]
    heads = np.array([profile.reading.heads[:, :-1] for profile in model.profiles])
    trusts = [profile.reading.trust for profile in model.profiles]
    e, q = heads[..., :-1], heads[..., -1]

    def energy(n):
        pairs = (
            n[i] * n[j] * trusts[i] * trusts[j] * q[i] * q[j] * ((e[i] - e[j]) ** 2 @ strengths)
            for i, j in itertools.combinations(range(model.N), 2)
        )
        return (sum(pairs) / np.tensordot(n, q, 1)).sum(axis=1)

    return np.array([energy(model.xs + 1e-20j * unit).imag * 1e20 for unit in np.eye(model.N)])


@pytest.mark.parametrize("count", [2, 3, 6, 8])
def test_the_term_follows_the_documented_equation(count):
    names = ["water", "[bmim][BF4]", "ethanol", "hexane", "acetone", "DMSO", "phenol", "chloroform"]
    xs = np.random.default_rng(count).dirichlet(np.ones(count))
    model, physics = (
        COSMOSAC.from_IDs(names[:count], 345.0, xs, parameters=name) for name in (None, "fit2026")
    )
    expected = physics.lngammas() + documented_members(model).mean(axis=1)
    np.testing.assert_allclose(model.lngammas(), expected, atol=1e-9)


@pytest.mark.parametrize("names", [("ethanol", "water"), ("aniline", "octane", "DMSO")])
def test_error_bars_are_the_members_spread_and_a_floor(names):
    model = COSMOSAC.from_IDs(names, xs=np.eye(len(names))[1])
    first, second = (profile.reading for profile in model.profiles[:2])
    spread = first.scale * documented_members(model)[0].std(ddof=1)
    floor = 1.46 * np.hypot(first.floor, second.floor) / np.sqrt(2)
    widths = model.lngammas_uncertainty()
    assert widths[0] == pytest.approx(1.645 * np.hypot(spread, floor), rel=0.1)
    assert widths[1] == pytest.approx(0.0, abs=1e-12)


def test_a_set_without_an_error_model_says_so():
    with pytest.raises(MissingDataError, match=r"'fit2026'.*no error model"):
        COSMOSAC.from_IDs(["ethanol", "water"], parameters="fit2026").lngammas_uncertainty()


def test_a_stored_model_needs_no_weights(monkeypatch):
    model = COSMOSAC.from_IDs(["thiophene", "[bmim][BF4]", "water"], 330.0, [0.2, 0.3, 0.5])
    text, pickled = json.dumps(model.as_json()), pickle.dumps(model)
    monkeypatch.setattr(network.Network, "read", None)
    monkeypatch.setattr(network.Network, "__init__", None)
    for copy in (COSMOSAC.from_json(json.loads(text)), pickle.loads(pickled)):
        assert copy.lngammas() == model.lngammas()
        assert copy.lngammas_uncertainty() == model.lngammas_uncertainty()
        assert copy.for_mixing_rule().lngammas() == model.for_mixing_rule().lngammas()


def test_a_stored_calibrated_model_opens_and_the_shipped_weights_still_give_its_numbers():
    stored = Path(__file__).parents[2] / "data" / "stored"
    text = gzip.decompress((stored / "calibrated-model-v2.json.gz").read_bytes())
    model = COSMOSAC.from_json(json.loads(text))
    path = stored / "calibrated-parameters-v2.json"
    fresh = COSMOSAC.from_IDs(model.names, model.T, model.xs, parameters=path)
    np.testing.assert_allclose(fresh.lngammas(), model.lngammas(), atol=1e-5)
    np.testing.assert_allclose(fresh.lngammas_uncertainty(), model.lngammas_uncertainty(), 1e-4)
    assert model.to_T_xs(298.15, [0.0, 1.0, 0.0]).gammas()[0] == pytest.approx(5.0, rel=0.1)


@given(st.lists(st.sampled_from(MOLECULES), min_size=2, max_size=2))
def test_the_term_stays_smooth_and_modest_from_150_to_650_K(entries):
    with warnings.catch_warnings(action="ignore", category=CosmoSacWarning):
        profiles = COSMOSAC.from_entries(entries).profiles
    Ts, xs = np.linspace(150.0, 650.0, 51), np.full((51, 2), 0.5)
    learned, physics = (
        COSMOSAC(profiles, parameters=name).lngammas_at(Ts, xs).mean(axis=1)
        for name in (None, "fit2026")
    )
    term = learned - physics
    assert np.abs(term).max() < 0.7 + 0.5 * np.abs(physics).max()
    assert np.abs(np.diff(term, 2)).max() < 0.01


def test_an_odd_compound_warns_once_and_falls_back_toward_the_physics():
    with pytest.warns(CosmoSacWarning, match="Unlike any compound in training: silane") as caught:
        odd = COSMOSAC.from_IDs(["silane", "toluene"], xs=[0.0, 1.0])
    assert len(caught) == 1
    assert odd.profiles[0].reading.trust < 0.5
    usual = COSMOSAC.from_IDs(["hexane", "toluene"], xs=[0.0, 1.0])
    assert odd.lngammas_uncertainty()[0] > 3 * usual.lngammas_uncertainty()[0]


def test_free_ions_are_left_to_the_physics():
    with pytest.warns(CosmoSacWarning, match="Unlike any"):
        model = COSMOSAC.from_IDs(["choline", "chloride", "water"])
    physics = COSMOSAC(model.profiles, parameters="fit2026")
    np.testing.assert_allclose(model.lngammas(), physics.lngammas(), atol=1e-12)


def test_profiles_without_a_reading_and_foreign_surfaces_take_the_physics():
    surfaces = [Database.bundled().find(name).load() for name in ("ethanol", "water")]
    profiles = [COSMOSAC.profile(surface, "fit2026") for surface in surfaces]
    assert COSMOSAC(profiles).parameters.name == "fit2026"
    assert COSMOSAC.from_surfaces(profiles).parameters.name == "fit2026"
    with pytest.raises(InputError, match="made with other parameters"):
        COSMOSAC(profiles, parameters="learned2026")
    foreign = [dataclasses.replace(each, origin=Origin("ORCA", "bp86")) for each in surfaces]
    with pytest.warns(CosmoSacWarning, match="ORCA"):
        assert COSMOSAC.from_surfaces(foreign).parameters.name == "fit2026"


def npz(**arrays):
    np.savez(content := io.BytesIO(), **arrays)
    return content.getvalue()


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "does not hold"),
        (pickle.dumps([1.0]), "does not hold"),
        (npz(version=1), "does not hold"),
        (npz(version=np.array([None])), "does not hold"),
        (npz(version=2), "Upgrade"),
    ],
    ids=["empty", "pickle", "no weights", "objects", "newer"],
)
def test_a_file_that_is_no_network_is_refused(save, content, message):
    parameters = LEARNED_2026.derive(network=str(save(content, "weights.npz")))
    with pytest.raises(FileFormatError, match=message):
        COSMOSAC.from_IDs(["ethanol", "water"], parameters=parameters)


def test_a_missing_network_names_the_way_out():
    with pytest.raises(MissingDataError, match=r"'learned2099'.*fit2026"):
        COSMOSAC.from_IDs(["ethanol"], parameters=LEARNED_2026.derive(network="learned2099"))


def test_ethanol_and_water():
    [found] = azeotropes(make_flasher(["ethanol", "water"]), P=101325.0)
    assert found.y == pytest.approx(0.894, abs=0.015)
    model = COSMOSAC.from_IDs(["ethanol", "water"])
    assert all(model.to_T_xs(298.15, [x, 1 - x]).HE() < 0.0 for x in np.linspace(0.05, 0.95, 10))


@pytest.mark.parametrize(
    ("first", "second", "splits"),
    [
        ("tetrahydrofuran", "water", False),
        ("tert-butanol", "water", False),
        ("piperidine", "water", False),
        ("diethylamine", "water", False),
        ("ethyl lactate", "water", False),
        ("butyric acid", "water", False),
        ("hexane", "acetic acid", False),
        ("[emim][OAc]", "water", False),
        ("[bmim][PF6]", "water", True),
        ("2-butanol", "water", True),
        ("2-butanone", "water", True),
        ("pentanoic acid", "water", True),
    ],
)
def test_miscibility_at_25_degrees(first, second, splits):
    [curve] = activity_curves(COSMOSAC.from_IDs([first, second]), [298.15])
    assert np.isfinite(coexisting(curve)).all() == splits


def test_paracetamol_in_ethanol():
    assert 0.5 < solubility(COSMOSAC.from_IDs(["paracetamol", "ethanol"]), 298.15) / 0.055 < 2.0
