import shutil
from pathlib import Path

import pytest

from thermo_cosmosac import quantum
from thermo_cosmosac.database import Database
from thermo_cosmosac.database.store import Store
from thermo_cosmosac.quantum import Calculation, Molecule


@pytest.fixture(autouse=True)
def user_store(tmp_path, monkeypatch):
    """An empty store in place of the user's own."""
    monkeypatch.setenv("COSMOSAC_STORE", str(tmp_path / "user store"))
    return tmp_path / "user store"


@pytest.fixture
def copy_bundled():
    def copy(folder, *names):
        folder.mkdir(exist_ok=True)
        return [Path(shutil.copy(Database.bundled().find(name).source, folder)) for name in names]

    return copy


def sketch(molecule):
    """A stand-in for the quantum chemistry: a real geometry with one segment on each atom."""
    import numpy as np
    from rdkit.Chem import AllChem

    from thermo_cosmosac.surface import Surface

    graph = molecule.graph()
    AllChem.EmbedMolecule(graph, randomSeed=1)
    positions = graph.GetConformer().GetPositions()
    ones = np.ones(len(positions))
    elements = tuple(atom.GetSymbol() for atom in graph.GetAtoms())
    segments = np.arange(len(ones)), positions + np.array([0.0, 0.0, 1.0]), ones / 50, 0 * ones
    surface = Surface(molecule.name, elements, positions, ones, *segments, volume=1.0)
    return Calculation(molecule, surface, {"converged": True, "seconds": 0.0})


@pytest.fixture
def sketched(monkeypatch):
    """Replaces the quantum chemistry in this process, and lists the names it was asked for."""
    asked = []

    def compute_surface(molecule):
        asked.append(molecule.name)
        if molecule.name == "doomed":
            raise ZeroDivisionError("no luck")
        return sketch(molecule)

    monkeypatch.setattr(quantum, "compute_surface", compute_surface)
    return asked


@pytest.fixture
def store_of(tmp_path):
    """A database of sketches, from names and SMILES."""

    def make(structures):
        store = Store(tmp_path / "sketches")
        for name, smiles in structures.items():
            calculation = sketch(Molecule.from_smiles(smiles, name))
            store.add(calculation.molecule, calculation.surface, calculation.record)
        return Database.open(store.folder)

    return make
