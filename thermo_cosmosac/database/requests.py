"""What a user asks to have computed, turned into molecules before any long work starts."""

import os
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from thermo_cosmosac._support import StrPath
from thermo_cosmosac.compound import Compound
from thermo_cosmosac.database import catalogue, ions, names, stereo
from thermo_cosmosac.database.telling import describe
from thermo_cosmosac.electrolytes import NO_LONG_RANGE, is_inorganic
from thermo_cosmosac.errors import (
    CosmoSacError,
    InputError,
    MissingExtraError,
    UnknownCompoundError,
)
from thermo_cosmosac.quantum.molecule import Molecule, read_molecules
from thermo_cosmosac.tables.reader import read_tables
from thermo_cosmosac.text import read_text

STRUCTURE_SUFFIXES = (".mol", ".sdf", ".xyz")
LIST_SUFFIXES = (".txt", ".csv", ".tsv", ".xlsx", ".smi")

_COLUMNS = {
    "name": ["names", "compound", "compounds", "molecule", "chemical", "component", "ID"],
    "CAS": ["CAS number", "CAS no", "CASRN"],
    "SMILES": ["canonical SMILES", "isomeric SMILES"],
    "file": ["path"],
}

Request = StrPath | Molecule
Refusal = tuple[str, Exception]
"""What was asked for, and why it cannot be computed."""


def read_requests(requests: Iterable[Request]) -> Iterator[Molecule | Refusal]:
    """Yield a molecule or a refusal for each name, structure and row of a list, in order."""
    for request in requests:
        if isinstance(request, Molecule):
            yield from _attempt(request.name, partial(_checked, request))
        elif not isinstance(request, str | os.PathLike):
            raise InputError(f"Expected a name, a SMILES or a path, not {request!r}.")
        elif Path(request).suffix.lower() in LIST_SUFFIXES:
            yield from _read_list(Path(request))
        else:
            yield from _attempt(str(request), partial(_molecules, str(request), Path()))


def named(requests: Iterable[Request], name: str) -> Molecule:
    """The one molecule that was asked for, under a name of the user's choice."""
    items = list(read_requests(requests))
    if len(items) != 1 or not name.strip():
        raise InputError(
            "A name must not be empty, and fits one molecule. "
            "For several, list them in a CSV file with the columns name and SMILES."
        )
    if isinstance(items[0], tuple):
        raise items[0][1]
    return _agreeing(replace(items[0], name=name.strip()))


def structure_of(compound: Compound) -> Molecule:
    """Parse a compound's SMILES, and refuse what cannot be computed."""
    if compound.smiles is None:
        raise InputError(f"No structure is on record for {compound.name}. Give its SMILES.")
    if names.has_isotopes(compound.smiles):
        raise InputError(
            f"{compound.name} is isotope-labelled, which does not change a surface. "
            "Name the unlabelled compound."
        )
    return Molecule.from_smiles(compound.smiles, compound.name, compound.CAS)


def structures_of(compound: Compound) -> list[Molecule]:
    """The molecule to compute for a compound, or each ion of a salt."""
    if not (compound.is_salt and (parts := catalogue.ions_of(compound))):
        return [molecule_of(compound)]
    try:
        return [molecule_of(ion) for ion in dict.fromkeys(parts)]
    except InputError as error:
        caveat = f" {NO_LONG_RANGE}" if is_inorganic(compound) else ""
        raise InputError(f"A salt is computed ion by ion, but {error}{caveat}") from None


def molecule_of(compound: Compound) -> Molecule:
    """The molecule to compute for a compound, with its name and CAS number where known."""
    molecule = structure_of(compound)
    if compound.inchikey and compound.inchikey != molecule.inchikey:
        # Some SMILES of `chemicals` leave out stereochemistry that its InChI has.
        exact = catalogue.smiles_from_inchi(compound.inchikey)
        molecule = Molecule.from_smiles(exact or molecule.smiles, compound.name, compound.CAS)
    return _with_identifiers(molecule)


def _attempt(label: str, make: Callable[[], list[Molecule]]) -> Sequence[Molecule | Refusal]:
    try:
        return make()
    except MissingExtraError:
        raise
    except (CosmoSacError, OSError) as error:
        return [(label, error)]


def _molecules(text: str, folder: Path) -> list[Molecule]:
    if Path(text).suffix.lower() in STRUCTURE_SUFFIXES:
        return [_agreeing(_with_identifiers(each)) for each in read_molecules(folder / text)]
    try:
        return structures_of(catalogue.identify(text.strip()))
    except catalogue.AmbiguousError:
        raise
    except UnknownCompoundError:
        if (
            names.SMILES_SPELLING.fullmatch(text)
            and text[0] in "BCNOPSFIcnos["
            and not _is_salt(text)
        ):
            Molecule.from_smiles(text)  # Its message says more about a broken SMILES.
        raise


def _checked(molecule: Molecule) -> list[Molecule]:
    return [_agreeing(molecule)]


def _is_salt(text: str) -> bool:
    return "." in text or bool(ions.BRACKETED_SALT.fullmatch(text))


def _with_identifiers(molecule: Molecule) -> Molecule:
    """Add the CAS number, by which vapour pressures are found, and a name in place of a SMILES."""
    nameless = names.is_smiles(molecule.name) or molecule.name.startswith("InChI=")
    known = catalogue.by_inchikey(molecule.inchikey) if nameless or not molecule.CAS else None
    if known is None:
        return molecule
    return replace(
        molecule, CAS=molecule.CAS or known.CAS, name=known.name if nameless else molecule.name
    )


def _read_list(path: Path) -> Iterator[Molecule | Refusal]:
    if path.suffix.lower() == ".smi":
        split = [[*line.split(None, 1), "", ""] for line in read_text(path).splitlines()]
        rows = [
            (line, cells[1].strip(), "", cells[0], "")
            for line, cells in enumerate(split, 1)
            if cells[0][:1] not in ("", "#") and cells[0].upper() != "SMILES"
        ]
    else:
        rows = []
        for table in read_tables(path, _COLUMNS, headerless="name"):
            table.warn_of_ignored()
            rows += zip(table.lines, *map(table.texts, _COLUMNS), strict=True)
    if not rows:
        raise InputError(f"{path} lists no molecules. Write one name or SMILES a line.")
    for line, name, CAS, smiles, file in rows:
        label = f"{name or smiles or CAS or file} ({path.name}, line {line})"
        yield from _attempt(label, partial(_row, name, CAS, smiles, file, path.parent))


def _row(name: str, CAS: str, smiles: str, file: str, folder: Path) -> list[Molecule]:
    if CAS and not names.is_CAS(CAS):
        raise InputError(f"{CAS!r} is not a valid CAS number. Correct it or leave it out.")
    if Compound(name, smiles=smiles).is_salt:
        return _molecules(f"smiles={smiles}", folder)
    if smiles:
        return [_agreeing(molecule_of(Compound(name or smiles, CAS or None, smiles, None)))]
    if not (file or CAS or name):
        raise InputError("The row has no name, CAS number, SMILES or file.")
    molecules = _molecules(file or CAS or name, folder)
    if len(molecules) == 1 and (file or CAS):
        first = molecules[0]
        return [_agreeing(replace(first, name=name or first.name, CAS=CAS or first.CAS))]
    return molecules


def _agreeing(molecule: Molecule) -> Molecule:
    """A wrong name or CAS number would put this surface in another compound's place."""
    keys = {molecule.inchikey, *stereo.equivalent_keys(molecule.smiles)[0]}
    if named := catalogue.other_owner(molecule.name, keys, thorough=True):
        raise InputError(
            f"The name {molecule.name!r} belongs to {describe(named)}, {named.smiles}, not to "
            f"{molecule.smiles}. Correct the structure, or choose another name."
        )
    try:
        owner = catalogue.identify(molecule.CAS) if molecule.CAS else None
    except UnknownCompoundError:
        return molecule
    if (
        owner
        and owner.inchikey
        and names.skeleton(owner.inchikey) != names.skeleton(molecule.inchikey)
    ):
        raise InputError(
            f"The CAS number {molecule.CAS} belongs to {owner.name} ({owner.smiles}), not to "
            f"{molecule.smiles}. Correct it or leave it out."
        )
    return molecule
