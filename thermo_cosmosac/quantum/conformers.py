"""Choose the one conformer that stands for a molecule in a liquid.

A force field in a vacuum prefers folded chains and internal hydrogen bonds, which a liquid
opens. So the candidates are ranked with electrostatics screened and a bonus for exposed area.
"""

import math
from typing import Any

import numpy as np
from rdkit import Chem, rdBase
from rdkit.Chem import rdDistGeom, rdForceFieldHelpers, rdFreeSASA, rdMolTransforms
from rdkit.Chem.rdEnumerateStereoisomers import StereoEnumerationOptions, StereoisomerEnumerator

from thermo_cosmosac._support import Floats
from thermo_cosmosac.errors import ConvergenceError

SEED = 2002
PERMITTIVITY = 80.0
AREA_BONUS = 0.03
"""In kcal/mol for each Å² of solvent-accessible area."""

ROTATABLE = Chem.MolFromSmarts("[!D1&!$(*#*)]-&!@[!D1&!$(*#*)]")
ECLIPSED = [
    Chem.MolFromSmarts("O=[#6X3]-!@[OX2]-*"),
    Chem.MolFromSmarts("[#1]-O-c:[$(c-[#6X3,#7X3+]=O)]"),
    Chem.MolFromSmarts("[$(c-[OH])]:c-!@[#6X3,#7X3+]=O"),
]
"""Torsions that electrostatics hold at 0° in any liquid: the Z form of acids and esters, and
both ends of the hydrogen bond from a phenol to a carbonyl or nitro group beside it."""
HYPERVALENT = {5: Chem.ChiralType.CHI_TRIGONALBIPYRAMIDAL, 6: Chem.ChiralType.CHI_OCTAHEDRAL}
"""Without its shape, RDKit puts the fluorines of SF₆ on top of each other."""


def best_conformer(graph: Any) -> Floats:
    """Return the coordinates, in Å, of the best conformer of a molecule with its hydrogens."""
    options = StereoEnumerationOptions()
    options.maxIsomers, options.randomSeed = 64, SEED
    with rdBase.BlockLogs():
        # Where the SMILES leaves stereocentres open, take the first choice that can exist.
        isomers = StereoisomerEnumerator(graph, options, False)
        for isomer in iter(isomers.next, None):
            if candidates := _embed(isomer):
                best = min(candidates, key=lambda candidate: _relax_and_score(isomer, candidate))
                return np.array(isomer.GetConformer(best).GetPositions())
    raise ConvergenceError(
        "RDKit found no three-dimensional structure. Check the stereochemistry, "
        "or give the structure as a MOL or XYZ file."
    )


def _force_field(graph: Any, conformer: int) -> Any:
    """Return MMFF94s for a conformer, or UFF where MMFF lacks an atom type, or else None."""
    copy = Chem.Mol(graph)  # MMFF rewrites aromaticity flags
    if properties := rdForceFieldHelpers.MMFFGetMoleculeProperties(copy, "MMFF94s"):
        properties.SetMMFFDielectricConstant(PERMITTIVITY)
        return rdForceFieldHelpers.MMFFGetMoleculeForceField(graph, properties, confId=conformer)
    if rdForceFieldHelpers.UFFHasAllMoleculeParams(graph):
        return rdForceFieldHelpers.UFFGetMoleculeForceField(graph, confId=conformer)
    return None


def _embed(graph: Any) -> list[int]:
    """Add seeded random conformers, and copies of them with every chain stretched."""
    torsions = _torsions(graph)
    ring_atoms = sum(atom.IsInRing() and not atom.GetIsAromatic() for atom in graph.GetAtoms())
    count = min(1 + 2 * len(torsions) + ring_atoms, 12)
    for atom in graph.GetAtoms():
        if shape := HYPERVALENT.get(atom.GetDegree()):
            atom.SetChiralTag(shape)
            atom.SetUnsignedProp("_chiralPermutation", 1)
    settings = rdDistGeom.ETKDGv3()
    settings.randomSeed = SEED
    candidates = list(rdDistGeom.EmbedMultipleConfs(graph, count, settings))
    if not candidates:
        settings.useRandomCoords, settings.useBasicKnowledge = True, False
        candidates = list(rdDistGeom.EmbedMultipleConfs(graph, count, settings))
    for original in candidates[: 4 if torsions else 0]:
        candidates.append(graph.AddConformer(graph.GetConformer(original), assignId=True))
        for torsion in torsions:
            rdMolTransforms.SetDihedralDeg(graph.GetConformer(candidates[-1]), *torsion, 180.0)
    eclipsed = [torsion for group in ECLIPSED for torsion in graph.GetSubstructMatches(group)]
    for conformer in graph.GetConformers():
        for torsion in eclipsed:
            rdMolTransforms.SetDihedralDeg(conformer, *torsion, 0.0)
    return candidates


def _torsions(graph: Any) -> list[tuple[int, int, int, int]]:
    """Return each rotatable bond, other than to a methyl group, between its longest branches."""
    steps = Chem.GetDistanceMatrix(graph)

    def longest_branch(atom: int, other: int) -> Any:
        branches = [a for a in graph.GetAtomWithIdx(atom).GetNeighbors() if a.GetIdx() != other]
        return max(branches, key=lambda a: np.sum(steps[a.GetIdx()] < steps[atom]))

    torsions = []
    for j, k in graph.GetSubstructMatches(ROTATABLE):
        hydrogens = [graph.GetAtomWithIdx(a).GetTotalNumHs(includeNeighbors=True) for a in (j, k)]
        if max(hydrogens) < 3:
            torsions.append((longest_branch(j, k).GetIdx(), j, k, longest_branch(k, j).GetIdx()))
    return torsions


def _relax_and_score(graph: Any, conformer: int) -> float:
    field = _force_field(graph, conformer)
    if field is None:
        return 0.0
    field.Minimize(maxIts=1000, forceTol=1e-3)
    table = Chem.GetPeriodicTable()
    radii = [table.GetRvdw(atom.GetAtomicNum()) for atom in graph.GetAtoms()]
    score = field.CalcEnergy() - AREA_BONUS * rdFreeSASA.CalcSASA(graph, radii, confIdx=conformer)
    return score if math.isfinite(score) else math.inf
