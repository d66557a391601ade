import math
import shutil
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from multiprocessing import get_context

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import brentq
from thermo.activity import IdealSolution, R

from thermo_cosmosac import COSMOSAC2010, CosmoSacWarning, Database
from thermo_cosmosac.equilibrium import (
    Melting,
    eutectic,
    liquid_split,
    log_partition,
    melting_data,
    screen_entrainers,
    screen_extractants,
    screen_solvents,
    solubility,
)
from thermo_cosmosac.errors import InputError

SOLID = Melting(400.0, 20000.0)
LIQUIDS = ["water", "hexane", "methanol", "toluene", "chloroform", "dimethyl sulfoxide", "acetone"]
OTHERS = ["naphthalene", "phenol", "methane", "benzene", "cyclohexane"]


def ideal(melting, T):
    return math.exp(melting.Hfus / R * (1.0 / melting.Tm - 1.0 / T))


@given(A=st.floats(-8.0, 12.0), T=st.floats(250.0, 399.9))
def test_a_saturated_liquid_has_the_solids_activity_and_is_stable(margules, A, T):
    x = solubility(margules(A), T, melting=SOLID)
    assert x * math.exp(A * (1.0 - x) ** 2) == pytest.approx(ideal(SOLID, T))
    assert len(liquid_split(margules(A), T, [x, 1.0 - x])) == 1


def test_the_stable_root_jumps_across_a_gap(margules):
    """With A = 3 both liquids have an activity of 0.9433, which the solid reaches at 396.15 K."""
    assert solubility(margules(3.0), 396.0, melting=SOLID) < 0.071
    assert solubility(margules(3.0), 396.3, melting=SOLID) > 0.929


def test_a_heat_capacity_of_fusion_obeys_gibbs_helmholtz():
    solid = Melting(400.0, 20000.0, dCp=60.0)
    slope = (solid.ln_activity(300.01) - solid.ln_activity(299.99)) / 0.02
    assert R * 300.0**2 * slope == pytest.approx(20000.0 - 60.0 * 100.0)
    assert solid.ln_activity(400.0) == 0.0


def test_naphthalene_against_measurements(model_of):
    """At 25 °C it saturates benzene at x = 0.295, and freezes out with it at 269.7 K."""
    model = model_of("naphthalene", "benzene")
    assert solubility(model) == pytest.approx(0.295, abs=0.02)
    T, xs = eutectic(model)
    assert pytest.approx(269.7, abs=1.0) == T
    assert xs[0] == pytest.approx(solubility(model, T))


def test_a_mixed_solvent(model_of):
    model = model_of("naphthalene", "acetone", "hexane")
    assert solubility(model, 298.15, [1, 0]) == pytest.approx(
        solubility(model_of("naphthalene", "acetone"))
    )
    x = solubility(model, 298.15, [0.7, 0.3])
    gamma = model.to_T_xs(298.15, [x, 0.7 * (1 - x), 0.3 * (1 - x)]).gammas()[0]
    assert x * gamma == pytest.approx(ideal(melting_data("91-20-3"), 298.15))
    with pytest.warns(CosmoSacWarning, match="splits into two liquids"):
        solubility(model_of("naphthalene", "hexane", "water"), 298.15, [0.5, 0.5])


def test_an_ideal_ternary_eutectic():
    solids = [Melting(400.0, 2e4), Melting(350.0, 1.5e4), Melting(300.0, 1e4)]
    melting = {f"component {n}": solid for n, solid in enumerate(solids, 1)}
    T, xs = eutectic(IdealSolution(T=300.0, xs=[1 / 3] * 3), melting)
    assert pytest.approx(brentq(lambda T: sum(ideal(s, T) for s in solids) - 1.0, 100, 300)) == T
    assert xs == pytest.approx([ideal(solid, T) for solid in solids])


def test_a_partition_coefficient_is_the_limit_of_a_split(model_of):
    model = model_of("phenol", "toluene", "water")
    organic, aqueous = liquid_split(model, 298.15, [1e-9, 0.5, 0.5 - 1e-9])
    by_fraction = log_partition(model, basis="mole fraction")
    assert by_fraction == pytest.approx(math.log10(organic.xs[0] / aqueous.xs[0]), abs=1e-5)
    assert by_fraction - log_partition(model) == pytest.approx(math.log10(106.9 / 18.07), abs=3e-3)
    assert log_partition(model_of("phenol", "water", "toluene")) == pytest.approx(
        -log_partition(model)
    )
    dry = model.dilution_matrix(298.15, [0], [1, 2])[0]
    assert log_partition(model, purities=(1, 1), basis="mole fraction") == pytest.approx(
        (dry[1] - dry[0]) / math.log(10.0)
    )


def test_bad_solids_and_partitions(model_of):
    for call, message in [
        (lambda: solubility(model_of("benzene", "water")), "melts at 278"),
        (lambda: solubility(model_of("phenol")), "second component"),
        (lambda: solubility(model_of("phenol", "toluene", "water")), "solvent must be 2 mole"),
        (lambda: solubility(model_of("phenol", "water"), melting=(300, 1e4)), "Melting"),
        (lambda: log_partition(model_of("water", "hexane", "benzene")), "mix completely"),
        (lambda: log_partition(model_of("phenol", "toluene", "water"), basis="kg"), "basis"),
        (lambda: screen_entrainers("benzene", "hexane", rank_by="price"), "rank_by"),
    ]:
        with pytest.raises(InputError, match=message):
            call()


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
