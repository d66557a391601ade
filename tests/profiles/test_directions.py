import dataclasses

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial.transform import Rotation

from thermo_cosmosac.formats import read_cosmo
from thermo_cosmosac.profiles import directional_profile, hydrogen_bond_centres
from thermo_cosmosac.surface import Surface


@pytest.fixture(scope="module")
def surfaces(reference):
    return {path.stem: read_cosmo(path) for path in sorted((reference / "surfaces").iterdir())}


def skeleton(smiles):
    """A surface without segments, with a force field's geometry."""
    from rdkit import Chem
    from rdkit.Chem import AllChem

    molecule = Chem.AddHs(Chem.MolFromSmiles(smiles))
    AllChem.EmbedMolecule(molecule, randomSeed=1)
    AllChem.MMFFOptimizeMolecule(molecule, mmffVariant="MMFF94s")
    elements = tuple(atom.GetSymbol() for atom in molecule.GetAtoms())
    positions, nothing = molecule.GetConformer().GetPositions(), np.empty(0)
    return Surface(smiles, elements, positions, np.full(len(elements), 1.7), *[nothing] * 4, 1.0)


def angle(first, second):
    cosine = first @ second / np.linalg.norm(first) / np.linalg.norm(second)
    return np.degrees(np.arccos(np.clip(cosine, -1, 1)))


def directions_and_bonds(surface, atom):
    directions = [c.direction for c in hydrogen_bond_centres(surface) if c.atom == atom]
    return directions, surface.coordinates[list(surface.neighbours[atom])] - surface.coordinates[
        atom
    ]


@pytest.mark.parametrize(
    ("smiles", "atom", "angles", "tolerance"),
    [
        ("O", 0, [109.5] * 2, 2),
        ("OC", 0, [109.5] * 2, 2),
        ("O(C)C", 0, [109.5] * 2, 2),
        ("NC", 0, [109.5], 4),
        ("O=C(C)C", 0, [120, 120, 180], 1e-4),
        ("n1ccccc1", 0, [120], 3),
        ("N#CC", 0, [180], 1e-4),
        ("O", 1, [180], 1e-4),
        ("N(C)(C)C=O", 0, [90, 90], 2),
        ("[N+](=O)([O-])C", 0, [], 0),
        ("O=[N+]([O-])C", 0, [120, 120, 180], 1e-4),
        ("O=S(C)C", 0, [109.5, 109.5, 180], 1e-4),
        ("O=P(C)(C)C", 0, [109.5, 109.5, 109.5, 180], 1e-4),
        ("FC", 0, [180], 1e-4),
        ("O=C=O", 0, [180], 1e-4),
        ("ClC", 0, [], 0),
        ("C", 1, [], 0),
    ],
)
def test_angles_between_centres_and_bonds(smiles, atom, angles, tolerance):
    pytest.importorskip("rdkit")
    directions, bonds = directions_and_bonds(skeleton(smiles), atom)
    for bond in bonds:
        found = sorted(angle(direction, bond) for direction in directions)
        assert found == pytest.approx(angles, abs=tolerance)


def test_lone_pairs_of_water_are_tetrahedral_and_those_of_a_ketone_in_its_plane(surfaces):
    water, acetone = surfaces["water"], surfaces["acetone"]
    assert angle(*directions_and_bonds(water, water.elements.index("O"))[0]) == pytest.approx(109.5)
    carbons = acetone.coordinates[[element == "C" for element in acetone.elements]]
    normal = np.cross(*(carbons[1:] - carbons[0]))
    for centre in hydrogen_bond_centres(acetone):
        assert angle(centre.direction, normal) == pytest.approx(90, abs=0.5)


def test_centres_lie_on_their_spheres_and_on_charges_of_the_right_sign(surfaces):
    for surface in surfaces.values():
        for centre in hydrogen_bond_centres(surface):
            distance = np.linalg.norm(centre.position - surface.coordinates[centre.atom])
            assert distance == pytest.approx(surface.radii[centre.atom])
            near = np.linalg.norm(surface.segment_positions - centre.position, axis=1) < 1.0
            assert (surface.segment_charges[near].sum() < 0) == centre.donor


def test_the_cutoff_selects_a_cap_of_known_area(surfaces):
    """On a sphere, the points within a distance d of one point cover π d²."""
    nitrile, steps = surfaces["acetonitrile"], np.arange(4000) + 0.5
    atom, heights, turns = (
        nitrile.elements.index("N"),
        1 - steps / 2000,
        np.pi * (1 + 5**0.5) * steps,
    )
    spiral = np.c_[np.sqrt(1 - heights**2)[:, None] * np.c_[np.cos(turns), np.sin(turns)], heights]
    sphere = dataclasses.replace(
        nitrile,
        segment_atoms=np.full(4000, atom),
        segment_positions=nitrile.coordinates[atom] + nitrile.radii[atom] * spiral,
        segment_areas=np.full(4000, np.pi * nitrile.radii[atom] ** 2 / 1000),
        segment_charges=np.zeros(4000),
    )
    bonding = directional_profile(sphere, r_cut=1.5).areas[1]
    assert bonding.sum() == pytest.approx(np.pi * 1.5**2, rel=0.01)
    assert not directional_profile(surfaces["hexane"]).areas[1].any()


@given(seed=st.integers(0, 10**6))
def test_profiles_survive_rotation_and_renumbering(surfaces, seed):
    random = np.random.default_rng(seed)
    surface = surfaces[random.choice(list(surfaces))]
    turn, shift = Rotation.from_rotvec(random.normal(size=3)), random.normal(size=3)
    order = random.permutation(len(surface.elements))
    moved = dataclasses.replace(
        surface,
        elements=tuple(surface.elements[atom] for atom in order),
        coordinates=turn.apply(surface.coordinates[order]) + shift,
        radii=surface.radii[order],
        segment_atoms=np.argsort(order)[surface.segment_atoms],
        segment_positions=turn.apply(surface.segment_positions) + shift,
    )
    expected = directional_profile(surface).areas
    np.testing.assert_allclose(directional_profile(moved).areas, expected, rtol=0, atol=1e-9)
