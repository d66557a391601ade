"""The bundled entries and their lists. ``tools/bundle.py`` holds the checks, and admits by them."""

import random
import shutil
import warnings
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from CoolProp.CoolProp import FluidsList, get_fluid_param_string
from thermo.interaction_parameters import SPDB

from thermo_cosmosac import COSMOSAC2010, Database
from thermo_cosmosac.compound import Compound
from thermo_cosmosac.database import compute, names
from thermo_cosmosac.database.entry import BUNDLED_FOLDER
from thermo_cosmosac.database.store import Store
from thermo_cosmosac.quantum import Molecule
from tools import bundle

pytestmark = pytest.mark.filterwarnings("error::thermo_cosmosac.CosmoSacWarning")

LISTED, WAITING = map(bundle.read_list, [bundle.BUNDLED_LIST, bundle.WAITING_LIST])


@pytest.fixture(scope="module")
def entries():
    return list(Database.bundled())


def test_every_surface_is_sound(entries):
    assert {e.name: found for e in entries if (found := bundle.surface_faults(e, e.load()))} == {}


def test_the_ions_and_a_sample_of_the_molecules_have_their_structures(entries):
    sample = [entry for entry in entries if entry.charge] + random.Random(1).sample(entries, 500)
    assert {e.name: found for e in sample if (found := bundle.structure_faults(e, e.load()))} == {}


def test_the_folder_holds_one_file_for_each_row_and_fits_the_wheel(entries):
    files = [file for file in BUNDLED_FOLDER.iterdir() if not file.name.startswith(".")]
    assert sorted(files) == sorted(Path(entry.source) for entry in entries)
    assert len(entries) == len(LISTED) and {entry.compound for entry in entries} == set(LISTED)
    assert sum(file.stat().st_size for file in files) < 40e6
    assert max(len(file.name) for file in files) <= 100


def test_every_element_and_the_coolprop_fluids_are_there(entries):
    elements = {symbol for entry in entries for symbol in names.atom_counts(entry.formula)}
    assert elements >= {*bundle.MCGOWAN, "He", "Ne", "Ar", "Kr"}
    assert {entry.charge for entry in entries} >= {-1, 0, 1}
    wanted = {
        get_fluid_param_string(fluid, "CAS")
        for fluid in FluidsList()
        if (smiles := get_fluid_param_string(fluid, "SMILES")) != "N/A" and "[2H]" not in smiles
    }
    assert wanted - {entry.CAS for entry in entries} == set()


def test_there_are_five_thousand_and_most_of_thermos_fluids():
    fluids = SPDB.tables["PRTwu_PinaMartinez"].keys()
    assert len(LISTED) >= 5000
    assert len(fluids & {compound.CAS for compound in LISTED}) > 0.85 * len(fluids)


def test_every_entry_is_found_by_each_of_its_identifiers(entries):
    warnings.filterwarnings("ignore", ".*stereoisomers that differ")
    database = Database.bundled()
    for entry in entries:
        for ID in filter(None, [entry.name.upper(), entry.CAS, entry.inchikey]):
            assert database.find(ID) == entry


def test_the_lists_have_no_duplicates(entries):
    for values in (
        [names.fold(c.name) for c in LISTED + WAITING],
        [c.CAS for c in LISTED + WAITING if c.CAS],
        [key for e in entries for key in (e.inchikey, *e.equivalents)]
        + [c.inchikey for c in WAITING],
    ):
        assert len(values) == len(set(values))


def test_the_lists_agree_with_chemicals():
    assert {c.name: found for c in LISTED + WAITING if (found := bundle.label_faults(c))} == {}


def test_the_checks_catch_a_wrong_label_and_a_wrong_structure():
    ethanol = Database.bundled().find("ethanol")
    assert bundle.faults(replace(ethanol, name="methanol", CAS="67-56-1")) == ["CAS number", "name"]
    assert "elements" in bundle.faults(replace(ethanol, smiles="COC"))


def test_bundling_admits_what_passes_and_resumes(tmp_path, monkeypatch, sketched):
    water, ethanol = (Database.bundled().find(name) for name in ("water", "ethanol"))
    sketch = Compound("a sketch", None, "FCCCCCF", Molecule.from_smiles("FCCCCCF").inchikey)
    renamed = replace(ethanol.compound, name="ethyl alcohol")
    for name, compounds in [("BUNDLED_LIST", []), ("WAITING_LIST", [sketch, renamed, water])]:
        monkeypatch.setattr(bundle, name, tmp_path / name)
        bundle.write_list(tmp_path / name, compounds)
    for folder in ("work", "bundled"):
        (tmp_path / folder).mkdir()
    monkeypatch.setattr(bundle, "BUNDLED_FOLDER", tmp_path / "bundled")
    shutil.copy(ethanol.source, tmp_path / "work")
    for count in (1, 0):
        assert list(bundle.bundle(Store(tmp_path / "work"), count, jobs=1)) == [sketch]
    [entry] = Database.open(tmp_path / "bundled")
    assert entry.compound == renamed == bundle.read_list(bundle.BUNDLED_LIST)[0]
    np.testing.assert_array_equal(entry.load().segment_charges, ethanol.load().segment_charges)
    assert bundle.read_list(bundle.WAITING_LIST) == [sketch, water.compound]


@pytest.mark.parametrize("name", ["water", "methanol", "acetonitrile"])
def test_recomputing_reproduces_the_profile(name, tmp_path):
    [outcome] = compute(name, tmp_path)
    assert outcome.status == "computed"
    fresh, stored = (
        COSMOSAC2010.profile(entry.load())
        for entry in (outcome.entry, Database.bundled().find(name))
    )
    np.testing.assert_allclose(fresh.areas, stored.areas, atol=0.02)
    assert fresh.volume == pytest.approx(stored.volume, abs=0.02)
