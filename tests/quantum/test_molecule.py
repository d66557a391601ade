"""Structures from SMILES and files, and the refusals that come before any long work."""

import sys

import numpy as np
import pytest
from rdkit import Chem
from rdkit.Chem import rdDepictor, rdDistGeom, rdMolTransforms

from thermo_cosmosac.errors import FileFormatError, InputError, MissingExtraError
from thermo_cosmosac.quantum import Molecule, compute_surface, read_molecules
from thermo_cosmosac.quantum.geometry import relaxed_geometry


def embedded(smiles, name=""):
    graph = Chem.AddHs(Chem.MolFromSmiles(smiles))
    rdDistGeom.EmbedMolecule(graph, randomSeed=1)
    graph.SetProp("_Name", name)
    return graph


def test_identifiers():
    ethanol = Molecule.from_smiles("OCC", "ethanol")
    assert (ethanol.smiles, ethanol.formula, ethanol.atoms) == ("CCO", "C2H6O", 9)
    assert ethanol.inchikey == "LFQSCWFLJHTTHZ-UHFFFAOYSA-N"


@pytest.mark.parametrize(
    ("smiles", "cause"),
    [
        ("C1CC", "not a valid SMILES"),
        ("CC O", "not a valid SMILES"),
        ("", "not a valid SMILES"),
        ("C[NH3+].[Cl-]", "salt or a mixture"),
        ("C[Sn](C)(C)C", "contains Sn"),
        ("[CH3]", "closed-shell"),
        ("[H+]", "closed-shell"),
        ("C" * 41, "too large"),
    ],
)
def test_refusals(smiles, cause):
    with pytest.raises(InputError, match=cause):
        Molecule.from_smiles(smiles)


def test_a_missing_extra_names_the_install_command(monkeypatch):
    water = Molecule.from_smiles("O")
    monkeypatch.setitem(sys.modules, "tblite", None)
    with pytest.raises(MissingExtraError, match=r"pip install .thermo-cosmosac\[quantum\]"):
        compute_surface(water)


@pytest.mark.parametrize(
    ("suffix", "write"), [("xyz", Chem.MolToXYZBlock), ("mol", Chem.MolToMolBlock)]
)
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_file_keeps_its_conformer(suffix, write, encoding, tmp_path):
    gauche = embedded("ClCCCl")
    rdMolTransforms.SetDihedralDeg(gauche.GetConformer(), 0, 1, 2, 3, 65.0)
    path = tmp_path / f"gauche.{suffix}"
    path.write_text(
        write(Chem.RenumberAtoms(gauche, [7, 2, 0, 5, 1, 3, 4, 6])), encoding, newline="\r\n"
    )
    [molecule] = read_molecules(path)
    conformer = Chem.Conformer(8)
    conformer.SetPositions(relaxed_geometry(molecule))
    assert (molecule.name, molecule.smiles) == ("gauche", "ClCCCl")
    assert 50 < rdMolTransforms.GetDihedralDeg(conformer, 0, 1, 2, 3) < 80


def test_an_sdf_holds_several_molecules_and_drawings_get_a_search(tmp_path):
    drawing = Chem.MolFromSmiles(r"C/C=C\C")
    rdDepictor.Compute2DCoords(drawing)
    blocks = map(Chem.MolToMolBlock, [embedded("C[C@H](O)CC", "butanol"), drawing])
    (tmp_path / "two.sdf").write_text("".join(f"{block}$$$$\n" for block in blocks))
    first, second = read_molecules(tmp_path / "two.sdf")
    assert (first.name, first.smiles) == ("butanol", Chem.CanonSmiles("C[C@H](O)CC"))
    assert np.shape(first.start) == (15, 3)
    assert (second.name, second.smiles, second.start) == ("two-2", r"C/C=C\C", None)


def test_the_charge_of_an_xyz_file_is_in_its_comment(tmp_path):
    path = tmp_path / "acetate.xyz"
    path.write_text(Chem.MolToXYZBlock(embedded("CC(=O)[O-]", "Charge = -1")))
    assert read_molecules(path)[0].smiles == "CC(=O)[O-]"
    path.write_text(Chem.MolToXYZBlock(embedded("CC(=O)[O-]")))
    with pytest.raises(FileFormatError, match="charge=-1"):
        read_molecules(path)


@pytest.mark.parametrize("name", ["cut.xyz", "cut.mol"])
@pytest.mark.parametrize("lines", [0, 2, 6])
def test_a_cut_file_is_named(name, lines, tmp_path):
    write = Chem.MolToXYZBlock if name.endswith("xyz") else Chem.MolToMolBlock
    (tmp_path / name).write_text("\n".join(write(embedded("CCO")).splitlines()[:lines]))
    with pytest.raises(FileFormatError, match=name):
        read_molecules(tmp_path / name)
