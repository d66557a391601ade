"""The check of every bundled entry, and of the list that they are computed from."""

import warnings
from pathlib import Path

import numpy as np
import pytest
from chemicals.identifiers import get_pubchem_db
from CoolProp.CoolProp import FluidsList, get_fluid_param_string
from rdkit import Chem

from thermo_cosmosac import COSMOSAC2010, Database
from thermo_cosmosac.database import catalogue, compute, names
from thermo_cosmosac.database.entry import BUNDLED_FOLDER
from thermo_cosmosac.database.stereo import equivalent_keys, smiles_of_geometry
from thermo_cosmosac.quantum import Molecule
from thermo_cosmosac.surface import BUNDLED_ORIGIN

pytestmark = pytest.mark.filterwarnings("error::thermo_cosmosac.CosmoSacWarning")

LISTED = {compound.inchikey: compound for compound in catalogue.bundled_list()}

# Abraham and McGowan's atomic volumes in cm³/mol, from which each bond takes 6.56. They
# do not hold for atoms and diatomics, and fluorine's 10.48 is raised to suit its wide sphere.
MCGOWAN = {
    "H": 8.71, "C": 16.35, "N": 14.39, "O": 12.43, "F": 13.0, "Si": 26.83, "P": 24.87,
    "S": 22.91, "Cl": 20.95, "Br": 26.21, "I": 34.53,
}  # fmt: skip


@pytest.fixture(scope="module")
def entries():
    return list(Database.bundled())


def faults(entry):
    surface, molecule = entry.load(), Molecule.from_smiles(entry.smiles)
    graph = molecule.graph()
    bonds = tuple(tuple(sorted(n.GetIdx() for n in a.GetNeighbors())) for a in graph.GetAtoms())
    shaped = Chem.MolToInchiKey(
        Chem.MolFromSmiles(smiles_of_geometry(molecule, surface.coordinates))
    )
    listed = LISTED.get(entry.inchikey)
    # The divergence theorem gives the volume that the stored segments enclose.
    offsets = surface.segment_positions - surface.coordinates[surface.segment_atoms]
    normals = offsets / surface.radii[surface.segment_atoms, None]
    reach = ((surface.segment_positions - surface.coordinates.mean(axis=0)) * normals).sum(axis=1)
    additive = sum(MCGOWAN.get(e, np.nan) for e in surface.elements) - 6.56 * graph.GetNumBonds()
    checks = {
        "listed": listed and (listed.name, listed.CAS) == (entry.name, entry.CAS),
        "identifiers": (molecule.inchikey, molecule.formula) == (entry.inchikey, entry.formula),
        "equivalents": {entry.inchikey, *entry.equivalents} == equivalent_keys(entry.smiles)[0],
        "converged": entry.record["converged"] is True,
        "record": entry.record["recipe"] and "pyscf" in entry.record["versions"],
        "origin": surface.origin == BUNDLED_ORIGIN,
        "elements": surface.elements == tuple(atom.GetSymbol() for atom in graph.GetAtoms()),
        "bonds": surface.neighbours == bonds,
        "stereochemistry": entry.stands_for(shaped)
        or (entry.isomer and not names.has_stereo(entry.inchikey)),
        "charge": abs(surface.segment_charges.sum() + molecule.charge) < 1e-4,
        "outlying charge": 0.0 < entry.record["outlying_charge"] < 0.1,
        "roundness": 0.99 < surface.area / (36 * np.pi * surface.volume**2) ** (1 / 3) < 2.2,
        "enclosed volume": 0.93 < surface.segment_areas @ reach / 3 / surface.volume < 1.07,
        "additive volume": len(bonds) <= 2 or 0.75 < surface.volume * 0.6022 / additive < 1.25,
    }
    return [check for check, passed in checks.items() if not passed]


def test_every_entry_is_sound(entries):
    assert {entry.name: found for entry in entries if (found := faults(entry))} == {}


def test_the_folder_holds_one_file_an_entry_and_fits_the_wheel(entries):
    files = [file for file in BUNDLED_FOLDER.iterdir() if not file.name.startswith(".")]
    assert sorted(files) == sorted(Path(entry.source) for entry in entries)
    assert sum(file.stat().st_size for file in files) < 10e6
    assert max(len(file.name) for file in files) <= 100


def test_there_are_a_thousand_with_every_element_and_the_coolprop_fluids(entries):
    assert len(entries) >= 1000
    elements = {symbol for entry in entries for symbol in entry.load().elements}
    assert elements >= {*MCGOWAN, "He", "Ne", "Ar", "Kr", "Xe"}
    assert {entry.charge for entry in entries} == {-1, 0, 1}
    wanted = {
        get_fluid_param_string(fluid, "CAS")
        for fluid in FluidsList()
        if (smiles := get_fluid_param_string(fluid, "SMILES")) != "N/A" and "[2H]" not in smiles
    }
    assert wanted - {entry.CAS for entry in entries} == set()


def test_every_entry_is_found_by_each_of_its_identifiers(entries):
    warnings.filterwarnings("ignore", ".*stereoisomers that differ")
    database = Database.bundled()
    for entry in entries:
        for ID in filter(None, [entry.name, entry.name.upper(), entry.CAS, entry.inchikey]):
            assert database.find(ID) == entry


def test_the_list_has_no_duplicates():
    compounds = catalogue.bundled_list()
    for values in (
        [names.fold(c.name) for c in compounds],
        [c.CAS for c in compounds if c.CAS],
        [key for c in compounds for key in equivalent_keys(c.smiles)[0]],
    ):
        assert len(values) == len(set(values))


def test_the_list_agrees_with_chemicals():
    known = get_pubchem_db()
    known.finish_loading()
    compared = 0
    for compound in catalogue.bundled_list():
        assert Molecule.from_smiles(compound.smiles).inchikey == compound.inchikey
        assert compound.CAS is None or names.is_CAS(compound.CAS)
        for record in (
            compound.CAS and known.search_CAS(compound.CAS),
            known.search_name(compound.name.lower()),
        ):
            if record and record.InChI_key:
                assert record.InChI_key[:14] == compound.inchikey[:14], compound
                compared += 1
    assert compared > 2000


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
