"""Which stereoisomers one surface may stand for. Needs RDKit."""

from collections.abc import Iterable, Sequence
from typing import Any

from thermo_cosmosac._support import Floats, require
from thermo_cosmosac.quantum.molecule import Molecule
from thermo_cosmosac.surface import Surface


def describe_stereo(molecule: Molecule, coordinates: Floats) -> dict[str, Any]:
    """Return the `equivalents` and the `isomer` of a computed molecule's `Entry`."""
    keys, definite = equivalent_keys(molecule.smiles)
    return {
        "equivalents": sorted(keys - {molecule.inchikey}),
        "isomer": None if definite else smiles_of_geometry(molecule, coordinates),
    }


def equivalent_keys(smiles: str) -> tuple[set[str], bool]:
    """The InChIKeys that share one surface, and whether the SMILES settles which isomer it is."""
    Chem = require("rdkit.Chem", "quantum")
    with require("rdkit.rdBase", "quantum").BlockLogs():
        if (parsed := Chem.MolFromSmiles(smiles)) is None:
            return set(), False
        graph, flat = Chem.AddHs(parsed), Chem.AddHs(parsed)
        Chem.RemoveStereochemistry(flat)
        pair = _only_mirror_pair(graph)
        keys = _mirror_keys(graph) | pair
        if pair and _only_mirror_pair(flat):
            keys.add(Chem.MolToInchiKey(flat))
    return keys, bool(pair)


def are_tautomers(first: str, second: str) -> bool:
    """Whether two SMILES with one InChIKey have their hydrogens on different atoms."""
    Chem = require("rdkit.Chem", "quantum")
    with require("rdkit.rdBase", "quantum").BlockLogs():
        graphs = [Chem.MolFromSmiles(smiles) for smiles in (first, second)]
        return len({Chem.MolToInchi(graph, "/FixedH /SNon") for graph in graphs if graph}) > 1


def smiles_of_geometry(molecule: Molecule, coordinates: Floats) -> str:
    """The molecule's SMILES, with the stereochemistry that the coordinates have."""
    return _shaped_smiles(molecule.graph(), coordinates)


def is_shaped_as(surface: Surface, smiles: str) -> bool:
    """Whether a geometry with the bonds of a SMILES is that stereoisomer, or its mirror image."""
    Chem = require("rdkit.Chem", "quantum")
    with require("rdkit.rdBase", "quantum").BlockLogs():
        graph = Chem.AddHs(Chem.MolFromSmiles(smiles))
        bonds = [[other.GetIdx() for other in atom.GetNeighbors()] for atom in graph.GetAtoms()]
        wanted = _frame([atom.GetSymbol() for atom in graph.GetAtoms()], bonds)
        if not (order := _frame(surface.elements, surface.neighbours).GetSubstructMatch(wanted)):
            return False
        shaped = Chem.MolFromSmiles(_shaped_smiles(graph, surface.coordinates[list(order)]))
        return Chem.MolToInchiKey(shaped) in equivalent_keys(smiles)[0]


def _frame(elements: Sequence[str], neighbours: Iterable[Sequence[int]]) -> Any:
    """A molecule of uncharged atoms and single bonds."""
    Chem = require("rdkit.Chem", "quantum")
    frame = Chem.RWMol()
    for atom, others in enumerate(neighbours):
        frame.AddAtom(Chem.Atom(elements[atom]))
        for other in others:
            if other < atom:
                frame.AddBond(other, atom, Chem.BondType.SINGLE)
    return frame


def _shaped_smiles(graph: Any, coordinates: Floats) -> str:
    Chem = require("rdkit.Chem", "quantum")
    conformer = Chem.Conformer(graph.GetNumAtoms())
    conformer.SetPositions(coordinates.copy())
    graph.AddConformer(conformer)
    Chem.AssignStereochemistryFrom3D(graph)
    return str(Chem.MolToSmiles(Chem.RemoveHs(graph)))


def _mirror_keys(graph: Any) -> set[str]:
    Chem = require("rdkit.Chem", "quantum")
    image = Chem.Mol(graph)
    for atom in image.GetAtoms():
        atom.InvertChirality()
    return {Chem.MolToInchiKey(graph), Chem.MolToInchiKey(image)}


def _only_mirror_pair(graph: Any) -> set[str]:
    """The keys of the one isomer and its image that a structure allows; empty if it allows more."""
    stereo = require("rdkit.Chem.rdEnumerateStereoisomers", "quantum")
    options = stereo.StereoEnumerationOptions()
    options.maxIsomers, options.randomSeed = 32, 1
    options.useRingSystemFilter = True  # Bridged rings have isomers that exist only on paper.
    isomers = iter(stereo.StereoisomerEnumerator(graph, options, False).next, None)
    pairs = {frozenset(_mirror_keys(isomer)) for isomer in isomers}
    return set(pairs.pop()) if len(pairs) == 1 else set()
