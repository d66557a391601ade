"""Which stereoisomers one surface may stand for. Needs RDKit."""

from typing import Any

from thermo_cosmosac._support import Floats, require
from thermo_cosmosac.quantum.molecule import Molecule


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
    Chem = require("rdkit.Chem", "quantum")
    graph = molecule.graph()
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
