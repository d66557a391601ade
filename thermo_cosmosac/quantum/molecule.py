"""A molecule that is fit to compute: parsed, identified and checked before any long work."""

import re
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, Self

from thermo_cosmosac._support import StrPath, require
from thermo_cosmosac.errors import FileFormatError, InputError
from thermo_cosmosac.quantum.recipe import MAX_BASIS_FUNCTIONS, MAX_HEAVY_ATOMS, RADII
from thermo_cosmosac.text import read_text

Position = tuple[float, float, float]


@dataclass(frozen=True)
class Molecule:
    """One connected structure whose surface can be computed.

    Make one with `from_smiles` or `read_molecules`.

    Attributes
    ----------
    name, smiles, inchikey, formula : str
        The SMILES is RDKit's canonical one; a surface lists its atoms in that order, H last.
    charge : int
    atoms, heavy_atoms : int
        The number of atoms, with and without hydrogen.
    CAS : str or None
    start : tuple or None
        Atom positions in Å from the user's file. They replace the conformer search.
    """

    name: str
    smiles: str
    inchikey: str
    formula: str
    charge: int
    atoms: int
    heavy_atoms: int
    CAS: str | None = None
    start: tuple[Position, ...] | None = field(default=None, repr=False)

    @classmethod
    def from_smiles(cls, smiles: str, name: str | None = None, CAS: str | None = None) -> Self:
        """Parse a SMILES, and refuse a structure that the recipe does not cover."""
        Chem = _chem()
        parsed = _parse(smiles)
        name = name or smiles
        for atom in parsed.GetAtoms():
            atom.SetIsotope(0)
            atom.SetAtomMapNum(0)
        with require("rdkit.rdBase", "quantum").BlockLogs():
            canonical = Chem.MolToSmiles(Chem.RemoveHs(parsed))
        graph = Chem.AddHs(_parse(canonical))
        _check_chemistry(graph, name, canonical)
        molecule = cls(
            name=name,
            smiles=canonical,
            inchikey=Chem.MolToInchiKey(graph),
            formula=require("rdkit.Chem.rdMolDescriptors", "quantum").CalcMolFormula(graph),
            charge=Chem.GetFormalCharge(graph),
            atoms=graph.GetNumAtoms(),
            heavy_atoms=graph.GetNumHeavyAtoms(),
            CAS=CAS,
        )
        if molecule.heavy_atoms > MAX_HEAVY_ATOMS or molecule.basis_size > MAX_BASIS_FUNCTIONS:
            raise InputError(
                f"{name} is too large: it has {molecule.heavy_atoms} heavy atoms and about "
                f"{molecule.basis_size} basis functions, and the limits are {MAX_HEAVY_ATOMS} and "
                f"{MAX_BASIS_FUNCTIONS}. Compute it with another program and read its COSMO file."
            )
        return molecule

    @property
    def basis_size(self) -> int:
        """About how many basis functions the molecule has."""
        return 18 * self.heavy_atoms + 5 * (self.atoms - self.heavy_atoms)

    @property
    def cost(self) -> float:
        """The run time relative to other molecules; about 1 for heptane."""
        return 0.05 + (self.basis_size / 206) ** 2.5

    @property
    def unpaired_electrons(self) -> int:
        """Two for O₂, whose ground state is a triplet; other molecules are closed shells."""
        return 2 if self.smiles == "O=O" else 0

    def graph(self) -> Any:
        """Return a new RDKit molecule with explicit hydrogens."""
        return _chem().AddHs(_parse(self.smiles))


def read_molecules(path: StrPath) -> list[Molecule]:
    """Read the structures of a MOL, SDF or XYZ file.

    A three-dimensional structure keeps its conformer, relaxed by xTB; a drawing gets a
    conformer search. An XYZ file holds one molecule in Å, with every hydrogen; an ion needs
    ``charge=-1`` or the like in the comment line.
    """
    file = Path(path)
    text = read_text(file)
    if file.suffix.lower() == ".xyz":
        return [_from_structure(_parse_xyz(text, file), file.stem)]
    Chem = _chem()
    blocks = [block for block in f"\n{text}".split("\n$$$$") if block.strip()]
    if not blocks:
        raise FileFormatError(f"{file} is empty; expected a MOL or SDF file.")
    molecules = []
    for number, block in enumerate(blocks, 1):
        with require("rdkit.rdBase", "quantum").BlockLogs():
            structure = Chem.MolFromMolBlock(block.partition("\n")[2], removeHs=False)
        if structure is None or structure.GetNumAtoms() == 0:
            raise FileFormatError(
                f"Structure {number} of {file} is not a valid MOL block. "
                "Save it again as MOL or SDF, or give its SMILES."
            )
        unnamed = file.stem if len(blocks) == 1 else f"{file.stem}-{number}"
        molecules.append(_from_structure(structure, structure.GetProp("_Name").strip() or unnamed))
    return molecules


def _chem() -> Any:
    return require("rdkit.Chem", "quantum")


def _parse(smiles: str) -> Any:
    with require("rdkit.rdBase", "quantum").BlockLogs():
        # RDKit would take whatever follows a space as a title, and "CC O" as ethane.
        graph = _chem().MolFromSmiles(smiles.strip()) if len(smiles.split()) == 1 else None
    if graph is None:
        raise InputError(
            f"{smiles!r} is not a valid SMILES. Check its brackets, ring numbers and valences."
        )
    return graph


def _check_chemistry(graph: Any, name: str, smiles: str) -> None:
    if "." in smiles:
        raise InputError(
            f"{name} is a salt or a mixture ({smiles}). Compute each molecule or ion on its own."
        )
    if foreign := {atom.GetSymbol() for atom in graph.GetAtoms()} - RADII.keys():
        raise InputError(
            f"{name} contains {', '.join(sorted(foreign))}; surfaces can be computed for "
            f"{', '.join(RADII)}. Compute it with another program and read its COSMO file."
        )
    electrons = sum(atom.GetAtomicNum() - atom.GetFormalCharge() for atom in graph.GetAtoms())
    if electrons == 0 or any(atom.GetNumRadicalElectrons() for atom in graph.GetAtoms()):
        raise InputError(
            f"{name} ({smiles}) is not a closed-shell molecule, and O₂ is the only open shell "
            "covered. Check its hydrogens and charges."
        )


def _parse_xyz(text: str, file: Path) -> Any:
    Chem = _chem()
    lines = text.strip().splitlines()
    with require("rdkit.rdBase", "quantum").BlockLogs():
        structure = Chem.MolFromXYZBlock("\n".join(lines) + "\n") if len(lines) > 2 else None
    if structure is None:
        raise FileFormatError(
            f"{file} is not a valid XYZ file: expected the number of atoms, a comment line, and "
            "for each atom its symbol and x, y, z in Å."
        )
    stated = re.search(r"charge\s*=\s*([+-]?\d+)", lines[1], re.IGNORECASE)
    try:
        require("rdkit.Chem.rdDetermineBonds", "quantum").DetermineBonds(
            structure, charge=int(stated[1]) if stated else 0
        )
    except (ValueError, IndexError, RuntimeError) as error:
        raise FileFormatError(
            f"The atoms of {file} do not form a molecule ({error}). It needs every hydrogen and "
            "coordinates in Å; for an ion, write charge=-1 or the like in the comment line."
        ) from error
    return structure


def _from_structure(structure: Any, name: str) -> Molecule:
    Chem = _chem()
    molecule = Molecule.from_smiles(Chem.MolToSmiles(structure), name)
    if not structure.GetConformer().Is3D():
        return molecule
    complete = Chem.AddHs(structure, addCoords=True)
    order = complete.GetSubstructMatch(molecule.graph(), useChirality=True)
    if not order:
        raise FileFormatError(
            f"The atoms of {name} do not match its own SMILES, {molecule.smiles}. "
            "Give the SMILES instead of the file."
        )
    positions = complete.GetConformer().GetPositions()[list(order)]
    return replace(molecule, start=tuple(map(tuple, positions.tolist())))
