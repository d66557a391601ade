import shutil
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from multiprocessing import get_context

import numpy as np
import pytest

from thermo_cosmosac import COSMOSAC2010, CosmoSacWarning, Database
from thermo_cosmosac.equilibrium import (
    Melting,
    screen_entrainers,
    screen_extractants,
    screen_solvents,
    solubility,
)

SOLID = Melting(400.0, 20000.0)
LIQUIDS = ["water", "hexane", "methanol", "toluene", "chloroform", "dimethyl sulfoxide", "acetone"]
OTHERS = ["naphthalene", "phenol", "methane", "benzene", "cyclohexane"]


@pytest.fixture(scope="module")
def small(store_of):
    return {"database": Database.open(store_of(*LIQUIDS, *OTHERS)), "model": COSMOSAC2010}


def test_solvents_are_ranked_by_the_solubility_of_a_solid(small, model_of):
    for _ in range(2):  # The second run reads its profiles from the cache.
        result = screen_solvents("naphthalene", **small)
        found = {each.name: each.solubility for each in result.candidates}
        assert set(found) == {*LIQUIDS, "benzene", "cyclohexane"}
        assert list(found.values()) == sorted(found.values(), reverse=True)
        assert found == pytest.approx({n: solubility(model_of("naphthalene", n)) for n in found})
    assert list(found)[-1] == "water"
    assert result.skipped == {
        "naphthalene": "in the mixture already",
        "phenol": "solid",
        "methane": "a gas",
    }


def test_what_is_liquid_depends_on_the_temperature(small):
    hot = screen_solvents("naphthalene", 375.0, **small)
    assert hot.ranked_by == "capacity"
    assert {each.name for each in hot.candidates} == {"toluene", "dimethyl sulfoxide", "phenol"}
    assert len(screen_solvents("acetone", liquids_only=False, **small).candidates) == 11


@pytest.mark.parametrize("rank_by", ["selectivity", "capacity", "product"])
def test_entrainers_match_the_dilution_matrix(rank_by, small, model_of):
    result = screen_entrainers("benzene", "cyclohexane", 300.0, rank_by=rank_by, **small)
    gammas = np.exp(model_of("benzene", "cyclohexane", *LIQUIDS).dilution_matrix(300.0)[:2, 2:])
    merits = {"selectivity": gammas[1] / gammas[0], "capacity": 1.0 / gammas[0]}
    merits["product"] = merits["selectivity"] * merits["capacity"]
    order = np.argsort(-merits[rank_by])
    assert [each.name for each in result.candidates] == [LIQUIDS[n] for n in order]
    assert [c.selectivity for c in result.candidates] == pytest.approx(merits["selectivity"][order])


def test_extractants_must_split_from_the_carrier(small):
    result = screen_extractants("acetone", "water", **small)
    assert result.candidates[0].name == "chloroform"
    assert result.skipped["methanol"] == "mixes with the carrier"


@pytest.mark.parametrize("model", ["dsp", "fsac"])
def test_what_a_model_cannot_describe_is_skipped_with_the_reason(model, small):
    result = screen_solvents("acetone", model=model, database=small["database"])
    described = {each.name for each in result.candidates}
    assert {"hexane", "methanol"} < described
    assert described | set(result.skipped) == {*LIQUIDS, *OTHERS}
    assert model != "dsp" or "dispersion" in result.skipped["dimethyl sulfoxide"]


def test_executors_and_progress(small):
    alone = screen_extractants("acetone", "water", **small)
    for executor in (ThreadPoolExecutor(2), ProcessPoolExecutor(1, get_context("spawn"))):
        calls = []
        with executor:
            options = {"executor": executor, "progress": lambda *done, c=calls: c.append(done)}
            assert screen_extractants("acetone", "water", **options, **small) == alone
        assert calls[-1] == (7, 7)


def test_compounds_without_melting_data(reference, tmp_path):
    for name, file in (("solute", "benzene"), ("solvent", "hexane")):
        shutil.copy(reference / "sigma3" / f"{file}.sigma", tmp_path / f"{name}.sigma")
    options = {"model": COSMOSAC2010, "database": Database.open(tmp_path)}
    options["parameters"] = "published"
    with pytest.warns(CosmoSacWarning, match="known to be liquid.*liquids_only=False"):
        assert screen_solvents("solute", melting=SOLID, **options).candidates == []
    options["liquids_only"] = False
    assert screen_solvents("solute", melting=SOLID, **options).ranked_by == "solubility"
    with pytest.warns(CosmoSacWarning, match="enthalpy of fusion.*ranking is by capacity"):
        assert screen_solvents("solute", 250.0, **options).ranked_by == "capacity"


def test_files_that_are_called_by_their_compounds_have_melting_data(reference):
    options = {"database": Database.open(reference / "sigma3"), "parameters": "published"}
    result = screen_solvents("benzene", 250.0, model=COSMOSAC2010, **options)
    assert result.ranked_by == "solubility"
    assert (result.skipped["water"], result.skipped["difluoromethane"]) == ("solid", "a gas")
