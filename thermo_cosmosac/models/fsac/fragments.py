"""Dividing a molecule into F-SAC's subgroups, with RDKit."""

from collections import Counter
from functools import cache
from typing import Any

from thermo_cosmosac._support import require
from thermo_cosmosac.errors import InputError, MissingDataError

_CH3, _CH2, _CH, _C = (f"[CX4H{hydrogens}]" for hydrogens in (3, 2, 1, 0))
_CO = "[CX3!R](=[OX1])"
_O = "[OX2!R]"
_CL = "[ClX1]"
_AC3 = "[cX3]([cH])[cH]"  # A ring carbon with its two neighbours, both unsubstituted.

# A polar subgroup reaches to the carbons next to its function, which makes it neutral. Earlier
# patterns take their atoms first, so two functions that share a carbon are not covered.
_PATTERNS = {
    "triacetin": f"{_CH3}{_CO}O{_CH2}{_CH}(O{_CO}{_CH3}){_CH2}O{_CO}{_CH3}",
    "phthalate": f"{_CH2}{_O}{_CO}c1[cH][cH][cH][cH]c1{_CO}{_O}{_CH2}",
    "GBLactone": f"O=C1{_CH2}{_CH2}{_CH2}[OX2]1",
    "DMSO": f"{_CH3}[SX3](~[OX1]){_CH3}",
    "CCl4": f"{_C}({_CL})({_CL})({_CL}){_CL}",
    "CH3CCl3": f"{_CH3}{_C}({_CL})({_CL}){_CL}",
    "CHCl3": f"{_CH}({_CL})({_CL}){_CL}",
    "H2O": "[OX2H2]",
    "CH2COOAC3": f"{_CH2}{_O}{_CO}{_AC3}",
    "CH3COOCH3": f"{_CH3}{_CO}{_O}{_CH3}",
    "CH3COOCH2": f"{_CH3}{_CO}{_O}{_CH2}",
    "CH3COOCH": f"{_CH3}{_CO}{_O}{_CH}",
    "CH2COOCH2": f"{_CH2}{_CO}{_O}{_CH2}",
    "CH3COAC3": f"{_CH3}{_CO}{_AC3}",
    "CH3COCH3": f"{_CH3}{_CO}{_CH3}",
    "CH3COCH2": f"{_CH3}{_CO}{_CH2}",
    "CH3COCH": f"{_CH3}{_CO}{_CH}",
    "CH2COCH2": f"{_CH2}{_CO}{_CH2}",
    "CH2COCH": f"{_CH2}{_CO}{_CH}",
    "c-CH2COCH2": f"{_CH2}[CX3R](=[OX1]){_CH2}",
    "CH3CHO": f"{_CH3}[CX3H1]=[OX1]",
    "CH2CHO": f"{_CH2}[CX3H1]=[OX1]",
    "CH3OCH3": f"{_CH3}{_O}{_CH3}",
    "CH3OCH2": f"{_CH3}{_O}{_CH2}",
    "CH3OC": f"{_CH3}{_O}{_C}",
    "CH2OCH2": f"{_CH2}{_O}{_CH2}",
    "CHOCH": f"{_CH}{_O}{_CH}",
    "c-CH2OCH2": f"{_CH2}[OX2R]{_CH2}",
    "N(CH2)3": f"[NX3!R]({_CH2})({_CH2}){_CH2}",
    "CH3OH": f"{_CH3}[OX2H1]",
    "CH2OH": f"{_CH2}[OX2H1]",
    "CHOH": f"{_CH}[OX2H1]",
    "ClAC3": f"{_CL}{_AC3}",
    "CH2Cl": f"{_CH2}{_CL}",
    "c-CH=CH": "[CX3H1R]=[CX3H1R]",
    "CH2=CH": "[CX3H2]=[CX3H1]",
    "CH=CH": "[CX3H1]=[CX3H1]",
    "CH2=C": "[CX3H2]=[CX3H0!R]",
    "CH=C": "[CX3H1]=[CX3H0!R]",
    "ACH": "[cX3H1]",
    "AC": "[cX3H0]",
    "c-CH2": "[CX4H2R]",
    "c-CH": "[CX4H1R]",
    "CH3": _CH3,
    "CH2": _CH2,
    "CH": _CH,
    "C": "[CX4H0!R]",
}


def fragment(smiles: str, name: str | None = None) -> dict[str, int]:
    """Count the F-SAC subgroups of a molecule. This needs the extra ``[fsac]``.

    Parameters
    ----------
    smiles : str
    name : str, optional
        What errors call the molecule.

    Raises
    ------
    MissingDataError
        If the subgroups do not cover the molecule. It lists the atoms that are left.
    """
    Chem = require("rdkit.Chem", "fsac")
    with require("rdkit.rdBase", "fsac").BlockLogs():
        molecule = Chem.MolFromSmiles(smiles) if len(smiles.split()) == 1 else None
    if molecule is None:
        raise InputError(f"{smiles!r} is not a valid SMILES.")
    label = smiles if name in (None, smiles) else f"{name} ({smiles})"
    if len(Chem.GetMolFrags(molecule)) > 1 or Chem.GetFormalCharge(molecule):
        raise MissingDataError(f"F-SAC covers single neutral molecules, and {label} is not one.")
    free = set(range(molecule.GetNumAtoms()))
    counts: Counter[str] = Counter()
    for subgroup, query in _queries().items():
        for atoms in molecule.GetSubstructMatches(query, maxMatches=10 * molecule.GetNumAtoms()):
            if free.issuperset(atoms):
                free.difference_update(atoms)
                counts[subgroup] += 1
    if free:
        left = ", ".join(f"{molecule.GetAtomWithIdx(i).GetSymbol()}{i + 1}" for i in sorted(free))
        raise MissingDataError(
            f"F-SAC's subgroups do not cover {label}. These atoms are left, numbered as in the "
            f"SMILES: {left}. Use a COSMO-SAC model, or give your own counts to from_subgroups."
        )
    return dict(counts)


def formula(smiles: str) -> str:
    """The formula of a valid SMILES."""
    molecule = require("rdkit.Chem", "fsac").MolFromSmiles(smiles)
    return require("rdkit.Chem.rdMolDescriptors", "fsac").CalcMolFormula(molecule)


@cache
def _queries() -> dict[str, Any]:
    Chem = require("rdkit.Chem", "fsac")
    return {subgroup: Chem.MolFromSmarts(smarts) for subgroup, smarts in _PATTERNS.items()}
