"""The chemical family of a compound, by the group that governs how it mixes. Needs RDKit."""

from functools import cache

from thermo_cosmosac._support import require

OTHER = "other"

_PATTERNS = {
    "water": "[OH2]",
    "salts": "[+,+2,+3;!$(*~[-])]",
    "silicon compounds": "[Si]",
    "phosphorus compounds": "[#15]",
    "carboxylic acids": "[CX3](=O)[OX2H]",
    "amino alcohols": "[NX3;!$(NC=O);!$(N~O)].[OX2H][CX4]",
    "phenols": "c[OX2H]",
    "polyols": "[OX2H][CX4].[OX2H][CX4]",
    "ether alcohols": "[OX2H][CX4].[OX2]([CX4])[CX4]",
    "alcohols": "[OX2H][CX4]",
    "amides": "[#7X3][#6X3]=O",
    "sulfoxides and sulfones": "[#16](~[OX1])[#6]",
    "nitro compounds": "[#6][NX3](~[OX1])~[OX1]",
    "nitriles": "[NX1]#C",
    "anilines": "c[NX3]",
    "amines": "[$([NX3][CX4]),NH3]",
    "nitrogen heterocycles": "n",
    "esters": "[#6X3](=O)[#8X2][#6]",
    "aldehydes": "[CX3;H1,H2]=O",
    "ketones": "[#6][#6X3](=O)[#6]",
    "ethers": "[#8X2]([#6])[#6]",
    "thiols and sulfides": "[#16X2][#6]",
    "fluorinated": "[#6]F",
    "chlorinated": "[#6]Cl",
    "brominated and iodinated": "[#6][Br,I]",
    OTHER: "[!#6;!#1]",
    "aromatics": "c",
    "alkenes and alkynes": "C=,#C",
    "cycloalkanes": "[C;R]",
    "alkanes": "C",
}
FAMILIES = tuple(_PATTERNS)


@cache
def family(smiles: str | None) -> str:
    """The first family, from water down to the alkanes, whose group the molecule has."""
    Chem = require("rdkit.Chem", "fsac")
    with require("rdkit.rdBase", "fsac").BlockLogs():
        graph = Chem.MolFromSmiles(smiles or "")
    for name, pattern in _PATTERNS.items():
        if graph and graph.HasSubstructMatch(Chem.MolFromSmarts(pattern)):
            return name
    return OTHER
