"""Which stereoisomers one surface may stand for. Needs RDKit."""

import math
from typing import Any

from thermo_cosmosac._support import Floats, require
from thermo_cosmosac.quantum.molecule import Molecule

IMPOSSIBLE_STRAIN = 30.0
"""In kcal/mol. A bridged ring such as camphor's has stereoisomers that exist only on paper."""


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
    stereo = require("rdkit.Chem.EnumerateStereoisomers", "quantum")
    options = stereo.StereoEnumerationOptions(maxIsomers=32)
    isomers = {
        frozenset(_mirror_keys(isomer)): isomer
        for isomer in stereo.EnumerateStereoisomers(graph, options)
    }
    bridged = require("rdkit.Chem.rdMolDescriptors", "quantum").CalcNumBridgeheadAtoms(graph)
    possible = list(isomers)
    if bridged and len(isomers) > 1:
        strains = {keys: _strain(isomer) for keys, isomer in isomers.items()}
        limit = min(strains.values()) + IMPOSSIBLE_STRAIN
        possible = [keys for keys, strain in strains.items() if strain <= limit]
    return set(possible[0]) if len(possible) == 1 else set()


def _strain(isomer: Any) -> float:
    AllChem = require("rdkit.Chem.AllChem", "quantum")
    if AllChem.EmbedMolecule(isomer, maxAttempts=10, randomSeed=1) < 0:
        return math.inf
    return float(AllChem.UFFOptimizeMoleculeConfs(isomer, maxIters=1000)[0][1])
