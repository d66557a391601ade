import shutil
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from multiprocessing import get_context

import numpy as np
import pytest

from thermo_cosmosac import COSMOSAC, COSMOSAC2010, CosmoSacWarning, Database
from thermo_cosmosac.equilibrium import (
    MeasuredSolubility,
    Melting,
    Salts,
    liquid_split,
    predict_solubility,
    screen_antisolvents,
    screen_cooling,
    screen_entrainers,
    screen_extractants,
    screen_solvents,
    solubility,
    solubility_over_blend,
)
from thermo_cosmosac.equilibrium.design.screening.candidates import choose, listed_solvents
from thermo_cosmosac.equilibrium.diagrams.lle import has_gap
from thermo_cosmosac.errors import InputError, MissingDataError, UnknownCompoundError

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
    result = screen_entrainers(
        "benzene", "cyclohexane", 300.0, rank_by=rank_by, rules=False, **small
    )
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
        assert calls[-1] == (12, 12)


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


def names(result):
    return [each.name for each in result.candidates]


def test_our_lists_are_bundled_and_leave_out_what_no_plant_would_use():
    liquids, missing = choose(["common", "eutectics"], Database.bundled())
    assert len(liquids) > 300 and not missing
    rows = listed_solvents()
    listed = {row["CAS"] for row in rows.values()}
    for [entry] in (liquid.entries for liquid in liquids if len(liquid.entries) == 1):
        assert rows[entry.inchikey]["CAS"] == entry.CAS
    for name in ("hydrazine", "hydrogen peroxide", "sulfuric acid", "benzene", "nitromethane"):
        assert Database.bundled().find(name).CAS not in listed


def test_every_default_candidate_has_a_boiling_point():
    boiling = {each.name: each.Tb for each in screen_solvents("acetone").candidates}
    assert len(boiling) > 250 and None not in boiling.values()
    assert boiling["N-methylcaprolactam"] == pytest.approx(510.0, abs=5.0)  # from its curve
    assert "1-ethyl-2-pyrrolidinone" not in boiling  # whose curve is an estimate
    assert names(screen_solvents("acetone", candidates=["1-ethyl-2-pyrrolidinone"]))


def test_the_default_screening_finds_the_entrainers_of_industry():
    assert {"ethylene glycol", "glycerol"} & set(names(screen_entrainers("water", "ethanol"))[:5])
    known = {"sulfolane", "N-methyl-2-pyrrolidone", "N,N-dimethylformamide", "N-formylmorpholine"}
    assert known & set(names(screen_entrainers("benzene", "cyclohexane"))[:5])


def test_an_entrainer_is_set_aside_with_its_reason():
    own = ["ethylene glycol", "acetone", "dodecane", "formic acid"]
    options = {"candidates": own, "model": COSMOSAC2010}
    result = screen_entrainers("water", "ethanol", **options)
    assert names(result) == ["ethylene glycol"]
    assert result.skipped == {
        "acetone": "boils too low",
        "formic acid": "boils too low",
        "dodecane": "splits from water",
    }
    assert {each.name: each.objection for each in result.set_aside} == result.skipped
    # Water and formic acid boil together above both; ethanol and toluene below.
    close = screen_entrainers("water", "ethanol", boiling_margin=0.0, **options)
    assert close.skipped["formic acid"] == "forms an azeotrope with water"
    options["candidates"] = ["toluene", "anisole"]
    close = screen_entrainers("ethanol", "acetone", **options)
    assert close.skipped == {"toluene": "forms an azeotrope with ethanol"}

    options["candidates"] = ["glycerol", "anisole"]
    result = screen_entrainers("benzene", "cyclohexane", **options)
    assert (names(result), result.skipped) == (["anisole"], {"glycerol": "splits from benzene"})
    assert "benzene and cyclohexane at 353 K" in result.notes[0]
    assert "at 318 K" in screen_entrainers("benzene", "cyclohexane", P=30e3, **options).notes[0]


def test_a_gas_need_not_mix_with_an_entrainer_as_a_liquid():
    result = screen_entrainers("ethane", "methane", 330.0, candidates=["sulfolane"])
    assert (names(result), "mix" in result.notes[0]) == (["sulfolane"], False)


def test_the_quick_test_for_a_split_agrees_with_the_full_one(model_of):
    result = screen_extractants("phenol", "water", candidates="everyday", model=COSMOSAC2010)
    assert min(len(result.candidates), len(result.set_aside)) > 5
    for each in (*result.candidates, *result.set_aside):
        assert has_gap(model_of("water", each.name), 298.15) == (each.objection is None), each.name


def test_limits_and_hazards():
    own = ["water", "methanol", "toluene", "sulfolane", "dimethyl sulfoxide", "dichloromethane"]

    def kept(**limits):
        return screen_solvents("acetone", 305.0, candidates=own, **limits)

    assert set(names(kept(Tb_min=330.0, Tb_max=390.0))) == {"water", "methanol", "toluene"}
    assert kept(Tm_max=280.0).skipped["dimethyl sulfoxide"] == "melting point too high"
    safe = kept(T_flash_min=333.15)
    assert set(names(safe)) == {"water", "sulfolane", "dimethyl sulfoxide"}
    assert safe.skipped["toluene"] == "flash point too low"
    assert safe.skipped["dichloromethane"] == "flash point unknown"
    found = {each.name: each for each in kept().candidates}
    assert found["methanol"].hazards == ("TWA 200 ppm", "skin")
    assert "IARC 2A" in found["dichloromethane"].hazards
    assert found["toluene"].T_flash == pytest.approx(277.0, abs=1.0)
    with pytest.warns(CosmoSacWarning, match="No candidate is left: 6 boiling point too low"):
        kept(Tb_min=900.0)


def test_a_solvent_that_reacts_with_the_solute_is_left_out():
    result = screen_solvents("ibuprofen", candidates=["triethylamine", "ethanol"])
    assert (names(result), result.basis) == (["ethanol"], "melting data")
    assert result.skipped == {"triethylamine": "reacts with ibuprofen"}


@pytest.mark.parametrize("rank_by", ["selectivity", "capacity", "product"])
def test_the_interval_of_a_merit_is_that_of_the_perturbed_models(rank_by):
    options = {"candidates": ["sulfolane"], "rules": False, "rank_by": rank_by}
    [found] = screen_entrainers("benzene", "hexane", 330.0, uncertainty=True, **options).candidates
    model = COSMOSAC.from_IDs(["benzene", "hexane", "sulfolane"], 330.0, [0, 0, 1])
    logs = []
    for weights in np.eye(model.lngamma_errors(330.0, model.xs).shape[2]):
        solute, other, _ = model.perturbed(weights).gammas()
        merits = {
            "selectivity": other / solute,
            "capacity": 1 / solute,
            "product": other / solute**2,
        }
        logs.append(np.log(merits[rank_by] / getattr(found, rank_by)))
    factor = np.exp(np.linalg.norm(logs))
    assert [found.low * factor, found.high / factor] == pytest.approx([getattr(found, rank_by)] * 2)


def test_error_bars_of_solids_agree_with_single_predictions():
    options = {"candidates": ["acetonitrile"], "uncertainty": True}
    [found] = screen_solvents("paracetamol", 330.0, **options).candidates
    alone = predict_solubility(COSMOSAC.from_IDs(["paracetamol", "acetonitrile"]), 330.0)
    assert (found.low, found.high) == pytest.approx((alone.low, alone.high))
    # Most of that error is the same at both temperatures, and cancels in a yield.
    [cooled] = screen_cooling("paracetamol", 330.0, 280.0, min_loading=0, **options).candidates
    assert cooled.low < cooled.crystal_yield < cooled.high
    assert (1.0 - cooled.low) / (1.0 - cooled.high) < alone.high / alone.low


def test_a_users_own_candidates(save):
    table = save("Solvent\nMeOH\n108-88-3\nno such thing\n0.5 ethanol + 0.5 water\n", "mine.csv")
    with pytest.warns(CosmoSacWarning, match="left out: 'no such thing'"):
        result = screen_solvents("acetone", candidates=table)
    assert set(names(result)) == {"methanol", "toluene", "0.5 ethanol + 0.5 water"}
    assert "no known name" in result.skipped["no such thing"]


@pytest.mark.filterwarnings("ignore:Unlike any compound")
def test_bad_screenings_are_refused():
    for call, error, message in [
        (lambda: screen_entrainers("benzene", "hexane", rank_by="price"), InputError, "rank_by"),
        (lambda: screen_entrainers("water", "H2O"), InputError, "twice"),
        (lambda: screen_entrainers("water", "ethanol", boiling_margin=-1), InputError, "margin"),
        (lambda: screen_solvents("chloride"), InputError, "is an ion"),
        (lambda: screen_solvents("water", candidates=["chloride"]), InputError, "is an ion"),
        (lambda: screen_solvents("water", candidates=[]), InputError, "no candidate"),
        (lambda: screen_solvents("water", candidates=[3]), InputError, "A solvent is a name"),
        (lambda: screen_solvents("water", candidates="absent.csv"), InputError, "no file"),
        (lambda: screen_solvents("water", candidates="comon"), UnknownCompoundError, "comon"),
        (lambda: screen_solvents("water", Tb_min=400, Tb_max=300), InputError, "is above"),
        (
            lambda: screen_solvents("water", model="2010", uncertainty=True),
            MissingDataError,
            "error",
        ),
        (lambda: screen_cooling("phenol", 280.0, 300.0), InputError, "must end below"),
        (lambda: screen_cooling("phenol", 330.0, 280.0), InputError, "melts at"),
    ]:
        with pytest.raises(error, match=message):
            call()


def test_a_measured_solubility_carries_through_a_screening(model_of):
    measured = MeasuredSolubility("ethanol", 0.055)
    options = {"candidates": ["ethanol", "acetone"], "model": COSMOSAC2010}
    result = screen_solvents("paracetamol", measured=measured, **options)
    found = {each.name: each.solubility for each in result.candidates}
    assert (result.basis, found["ethanol"]) == ("measured solubility", pytest.approx(0.055, 0.01))
    alone = solubility(model_of("paracetamol", "acetone"), measured=measured)
    assert found["acetone"] == pytest.approx(alone)


def test_the_yield_on_cooling_closes_the_balance(model_of):
    own = ["methanol", "toluene", "water", "acetone", "cyclohexane"]
    result = screen_cooling("naphthalene", 333.15, 273.65, candidates=own, model=COSMOSAC2010)
    assert names(result) == ["methanol", "toluene"]
    assert result.skipped == {
        "water": "dissolves too little",
        "acetone": "a gas",
        "cyclohexane": "solid",
    }
    for each in result.candidates:
        hot, cold = (solubility(model_of("naphthalene", each.name), T) for T in (333.15, 273.65))
        crystals = each.crystal_yield * hot
        assert (hot - crystals) / (1.0 - crystals) == pytest.approx(cold)


def test_a_solute_that_melts_under_its_solvent_oils_out():
    """Benzoic acid and water form two liquids from about 95 °C, far below its melting point."""
    options = {"candidates": ["water", "o-xylene"], "liquids_only": False}
    result = screen_cooling("benzoic acid", 392.0, 290.0, model=COSMOSAC2010, **options)
    assert result.skipped == {"water": "oils out"}


def test_antisolvents_agree_with_the_curve_over_the_blend(model_of):
    options = {"candidates": ["methanol", "water"], "antisolvents": ["water", "hexadecane"]}
    result = screen_antisolvents(
        "benzoic acid", max_ratio=3 * 18.015 / 32.042, model="2010", **options
    )
    [best] = result.candidates
    assert (best.name, best.antisolvent) == ("methanol", "water")
    curve = solubility_over_blend(model_of("benzoic acid", "methanol", "water"), points=5)
    assert best.crystal_yield == pytest.approx(curve.yields[3], rel=1e-3)
    assert result.skipped == {
        "water": "dissolves too little",
        "methanol / hexadecane": "the solvents do not mix",
    }


def test_salts_are_screened_over_cations_and_anions():
    salts = Salts(["bmim", "[emim]", "1-octyl-3-methylimidazolium"], ["OAc", "PF6-", "Cl"])
    result = screen_entrainers("water", "ethanol", 351.0, candidates=salts, liquids_only=False)
    found = {each.ions: each for each in (*result.candidates, *result.set_aside)}
    assert len(found) == 9
    assert found["emim", "OAc"].objection is None
    assert found["omim", "PF6"].objection == "splits from water"
    assert "Melting points of salts" in result.notes[1]
    model = COSMOSAC.from_IDs(["water", "ethanol", "[bmim][PF6]"], 351.0, [0, 0, 1])
    water, ethanol, _ = model.gammas()
    assert found["bmim", "PF6"].selectivity == pytest.approx(ethanol / water)
    extractants = screen_extractants("phenol", "water", candidates=salts)
    assert extractants.skipped["[emim][OAc]"] == "mixes with the carrier"
    with pytest.warns(CosmoSacWarning, match="inorganic"):
        screen_solvents("water", candidates=Salts("ammonium", "Cl"), liquids_only=False)


def test_a_deep_eutectic_is_its_members_in_their_ratio():
    own = ["choline chloride + 2 ethylene glycol", {"menthol": 1, "thymol": 1}]
    result = screen_extractants("phenol", "heptane", candidates=own)
    [glycol], [terpenes] = result.candidates, result.set_aside
    assert (glycol.name, terpenes.objection) == (own[0], "mixes with the carrier")
    model = COSMOSAC.from_IDs(["phenol", "heptane", "choline chloride", "ethylene glycol"])
    gammas = model.to_T_xs(298.15, [0, 0, 1 / 3, 2 / 3]).gammas()
    assert glycol.capacity == pytest.approx(1.0 / gammas[0])
    assert len(liquid_split(model, 298.15, [0, 0.4, 0.2, 0.4])) > 1
    [solvent] = screen_solvents("benzoic acid", candidates=own[:1]).candidates
    model = COSMOSAC.from_IDs(["benzoic acid", "choline chloride", "ethylene glycol"])
    assert solvent.solubility == pytest.approx(solubility(model, solvent=[1 / 3, 2 / 3]))
