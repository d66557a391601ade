"""Computed surfaces against PySCF's own driver, Born's formula and known geometries."""

import numpy as np
import pytest
from rdkit import Chem
from rdkit.Chem import rdMolTransforms

from thermo_cosmosac import COSMOSAC2010, Database, read_cosmo
from thermo_cosmosac.errors import ConvergenceError
from thermo_cosmosac.profiles.averaging import HSIEH, average_sigmas
from thermo_cosmosac.quantum import Molecule, basis, compute_surface, scf, stock
from thermo_cosmosac.quantum.basis import build_mole
from thermo_cosmosac.quantum.cavity import Cavity
from thermo_cosmosac.quantum.geometry import relaxed_geometry


def surface_at(template, solver=scf):
    mol = build_mole(template.elements, template.coordinates)
    cavity = Cavity(mol)
    return cavity.surface(template.name, solver.screening_charges(mol, cavity)[0])


def dilution(surface):
    """ln γ∞ of a compound in water and hexane, and of those in it."""
    others = [Database.bundled().find(name).load() for name in ("water", "hexane")]
    matrix = COSMOSAC2010.from_surfaces([surface, *others]).dilution_matrix(298.15)
    return np.r_[matrix[0, 1:], matrix[1:, 0]]


def measured(smiles, smarts, measure=rdMolTransforms.GetDihedralDeg):
    molecule = Molecule.from_smiles(smiles)
    conformer = Chem.Conformer(molecule.atoms)
    conformer.SetPositions(relaxed_geometry(molecule))
    matches = molecule.graph().GetSubstructMatches(Chem.MolFromSmarts(smarts))
    assert matches
    return np.abs([measure(conformer, *atoms) for atoms in matches])


@pytest.mark.parametrize("name", ["methanol", "hydrogen iodide"])
def test_the_fast_solver_agrees_with_stock_pyscf(name):
    template = Database.bundled().find(name).load()
    ours, theirs = surface_at(template), surface_at(template, stock)
    np.testing.assert_allclose(dilution(ours), dilution(theirs), atol=0.02)


@pytest.mark.parametrize("name", ["water", "acetonitrile"])
def test_reference_cavities_and_charges_are_reproduced(name, reference):
    template = read_cosmo(reference / "surfaces" / f"{name}.cosmo")
    surface = surface_at(template)
    assert surface.area == pytest.approx(template.area, abs=0.02)
    # Ours is the volume within the smoothed surface, about 1% below that of the references.
    assert surface.volume == pytest.approx(template.volume, rel=0.015)
    ours, theirs = (np.bincount(s.segment_atoms, s.segment_charges) for s in (surface, template))
    np.testing.assert_allclose(ours, theirs, atol=2e-3)


def test_a_one_atom_ion_has_a_uniform_screening_charge():
    calculation = compute_surface(Molecule.from_smiles("[Cl-]"))
    surface = calculation.surface
    sigmas = average_sigmas(surface, HSIEH)
    np.testing.assert_allclose(sigmas, 1 / (4 * np.pi * 2.05**2), rtol=0.01)
    assert surface.volume == pytest.approx(4 / 3 * np.pi * 2.05**3)
    assert 0.0 < calculation.record["outlying_charge"] < 0.3


def test_oxygen_is_a_triplet_and_has_no_dipole():
    calculation = compute_surface(Molecule.from_smiles("O=O"))
    surface = calculation.surface
    assert calculation.record["solver"] == "stock"
    assert np.abs(surface.segment_charges @ surface.segment_positions).max() < 2e-3


def test_the_stock_solver_takes_over_where_the_fast_one_stalls(monkeypatch):
    water = Molecule.from_smiles("O")
    fast = compute_surface(water).surface
    monkeypatch.setattr(scf, "MAX_CYCLES", 3)
    with pytest.raises(ConvergenceError, match="did not converge in 3 cycles"):
        surface_at(fast)
    rescued = compute_surface(water)
    assert rescued.record["solver"] == "stock"
    np.testing.assert_allclose(rescued.surface.segment_charges, fast.segment_charges, atol=5e-5)


def test_a_spurious_orbital_is_never_taken_for_a_result(monkeypatch):
    benzene, exact = Database.bundled().find("benzene").load(), scf.hf.get_hcore

    def with_error(mol):
        faintest = np.linalg.eigh(mol.intor("int1e_ovlp"))
        faintest = faintest[1][:, np.argmax(faintest[0] > basis.LINEAR_DEPENDENCE)]
        return exact(mol) - 1e-4 * np.outer(faintest, faintest)

    monkeypatch.setattr(scf.hf, "get_hcore", with_error)
    np.testing.assert_allclose(dilution(surface_at(benzene)), dilution(benzene), atol=0.02)
    monkeypatch.setattr(basis, "FAINT_PENALTY", 0.0)
    with pytest.raises(ConvergenceError):
        surface_at(benzene)


def test_a_converged_field_with_a_long_orbital_is_refused(monkeypatch):
    monkeypatch.setattr(scf, "LONGEST_ORBITAL", 0.5)
    with pytest.raises(ConvergenceError, match="spurious orbital"):
        surface_at(Database.bundled().find("water").load())


def test_chains_are_stretched_and_acids_and_esters_take_the_z_form():
    assert measured("CCCCCCCC", "CCCC").min() > 170
    assert measured("OCCO", "OCCO").min() > 170
    assert measured("CCC(=O)O", "O=CO[#1]").max() < 10
    assert measured("COC=O", "O=COC").max() < 10


def test_salicylaldehyde_keeps_its_internal_hydrogen_bond():
    assert measured("O=Cc1ccccc1O", "[#1]Oc:[$(cC=O)]").max() < 10
    assert measured("O=Cc1ccccc1O", "O=Cc:[$(cO)]").max() < 10


def test_awkward_shapes_are_found():
    angles = measured("FS(F)(F)(F)(F)F", "FSF", rdMolTransforms.GetAngleDeg)
    assert sorted(np.round(angles / 90)) == [1] * 12 + [2] * 3
    # Two of the four ways to fill in the open stereocentres of pinene cannot be built.
    assert measured("CC1=CCC2CC1C2(C)C", "C-C", rdMolTransforms.GetBondLength).max() < 1.6
