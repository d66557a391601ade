"""Which liquids a screening tries: our lists, a whole database, or the user's own."""

import csv
import warnings
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path
from typing import TypeAlias, cast

from thermo_cosmosac.compound import Compound
from thermo_cosmosac.database import Database, Entry, ions
from thermo_cosmosac.electrolytes import is_inorganic, refuse_ions, warn_of_salts
from thermo_cosmosac.equilibrium.components import CAS_by_name
from thermo_cosmosac.equilibrium.design.amounts import Blend, parts_of
from thermo_cosmosac.errors import (
    CosmoSacError,
    CosmoSacWarning,
    InputError,
    MissingSurfaceError,
    UnknownCompoundError,
)
from thermo_cosmosac.models.core.origins import user_level
from thermo_cosmosac.tables.reader import read_tables

COMMON, EVERYDAY, ALL, SALTS, EUTECTICS = "common", "everyday", "all", "salts", "eutectics"

_TABLES = (".csv", ".tsv", ".txt", ".xlsx", ".gz")
_UNSTABLE = ("[OH-]", "[F-]")  # anions that destroy organic cations when dry
_EUTECTICS = {
    "choline chloride": [
        "2 urea", "2 thiourea", "2 acetamide", "2 ethylene glycol", "2 propylene glycol",
        "3 1,4-butanediol", "3 triethylene glycol", "2 glycerol", "xylitol", "2 lactic acid",
        "2 levulinic acid", "2 glycolic acid", "oxalic acid", "malonic acid", "citric acid",
        "2 phenylacetic acid", "2 phenol",
    ],
    "tetrabutylammonium bromide": ["4 ethylene glycol", "4 levulinic acid", "7 sulfolane"],
    "tetrabutylammonium chloride": ["2 decanoic acid"],
    "betaine": ["2 glycerol", "2 lactic acid"],
    "menthol": ["thymol", "decanoic acid"],
    "thymol": ["decanoic acid"],
}  # fmt: skip
"""Well-known deep eutectic solvents: each acceptor with moles of donors. Model-labelled."""


@dataclass(frozen=True)
class Salts:
    """Every pairing of these cations and anions, named as in ``"bmim"`` and ``"NTf2"``.

    A list that is left out stands for all the singly charged ions of the database that can form an
    ionic liquid.
    """

    cations: Sequence[str] | None = None
    anions: Sequence[str] | None = None


Choice: TypeAlias = Blend | Salts | Iterable[Blend | Salts]


@dataclass(frozen=True)
class Liquid:
    """A candidate: its members and their mole fractions.

    A `trusted` one, such as the user's own, is taken as a liquid unless a table says otherwise.
    """

    name: str
    entries: tuple[Entry, ...]
    shares: tuple[float, ...] = (1.0,)
    trusted: bool = True

    @property
    def compounds(self) -> list[Compound]:
        return [entry.compound for entry in self.entries]

    @property
    def has_salt(self) -> bool:
        return any(entry.ions for entry in self.entries)

    @property
    def ions(self) -> tuple[str, ...]:
        """The short names of the ions of a pure salt."""
        parts = self.entries[0].ions if len(self.entries) == 1 else ()
        return tuple(dict.fromkeys(ions.label(ion.compound) for ion in parts))


@cache
def listed_solvents() -> dict[str, dict[str, str]]:
    """The rows of ``solvents.csv``, by InChIKey."""
    with Path(__file__).with_name("solvents.csv").open(encoding="utf-8", newline="") as stream:
        rows = csv.DictReader(line for line in stream if not line.startswith("#"))
        return {row["InChIKey"]: row for row in rows}


def is_listed(compound: Compound) -> bool:
    """Whether it is one of our solvents."""
    return compound.inchikey in listed_solvents()


def is_misprinted(compound: Compound, quantity: str) -> bool:
    """Whether the ``"Tm"`` or ``"Tb"`` that `chemicals` has for it cannot be right."""
    return quantity in listed_solvents().get(compound.inchikey or "", {}).get("misprinted", "")


def choose(choice: Choice, database: Database) -> tuple[list[Liquid], dict[str, str]]:
    """The liquids that a user means, and why each of the others cannot be had."""
    several = isinstance(choice, Iterable) and not isinstance(choice, str | Mapping)
    given = cast(Iterable[Blend | Salts], choice if several else [choice])
    items = [each for item in given for each in _read(item)]
    liquids: list[Liquid] = []
    missing: dict[str, str] = {}
    failures: dict[str, CosmoSacError] = {}
    for item in items:
        if isinstance(item, Salts) or item == SALTS:
            liquids += _salts(item if isinstance(item, Salts) else Salts(), database)
        elif item == ALL:
            liquids += [Liquid(e.name, (_labelled(e),), trusted=False) for e in database]
        elif item in (COMMON, EVERYDAY, EUTECTICS):
            liquids += _our_list(str(item), database, missing)
        else:
            try:
                liquids.append(liquid := _liquid(item, database))
            except (UnknownCompoundError, MissingSurfaceError) as error:
                failures[str(item)] = error
            else:
                refuse_ions(liquid.compounds)
                warn_of_salts([each for each in liquid.compounds if each.is_salt])
    if not liquids:
        none = InputError(f"There is no candidate in {choice!r}, among {database}.")
        raise next(iter(failures.values()), none)
    if failures:
        message = f"These candidates are left out: {', '.join(map(repr, failures))}."
        first = next(iter(failures.values()))
        warnings.warn(f"{message} {first}", CosmoSacWarning, stacklevel=user_level())
    distinct = {(liquid.name, liquid.entries[0].inchikey): liquid for liquid in liquids}
    return list(distinct.values()), missing | {name: str(why) for name, why in failures.items()}


def _read(item: Blend | Salts) -> list[Blend | Salts]:
    """The names in a table, or else the item itself."""
    if not (isinstance(item, str | Path) and str(item).lower().endswith(_TABLES)):
        return [item]
    if not Path(item).is_file():
        raise InputError(f"There is no file {item} to read candidates from.")
    tables = read_tables(item, {"name": [], "CAS": [], "SMILES": []}, headerless="name")
    columns = (map(table.texts, ("CAS", "name", "SMILES")) for table in tables)
    return [
        next(filter(None, row)) for each in columns for row in zip(*each, strict=True) if any(row)
    ]


def _liquid(blend: Blend, database: Database) -> Liquid:
    IDs, moles = zip(*parts_of(blend), strict=True)
    entries = tuple(_labelled(database.find(ID)) for ID in IDs)
    words = [f"{n:g} {e.name}".removeprefix("1 ") for e, n in zip(entries, moles, strict=True)]
    name = " + ".join(words) if len(words) > 1 else entries[0].name
    return Liquid(name, entries, tuple(n / sum(moles) for n in moles))


def _our_list(kind: str, database: Database, missing: dict[str, str]) -> list[Liquid]:
    if kind == EUTECTICS:
        blends = (f"{first} + {donor}" for first, some in _EUTECTICS.items() for donor in some)
        IDs = {blend: blend for blend in blends}
    else:
        rows = listed_solvents().items()
        IDs = {row["name"]: key for key, row in rows if kind == COMMON or row["everyday"]}
    liquids = []
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", CosmoSacWarning)  # of isomers that the user did not name
        for name, ID in IDs.items():
            try:
                liquids.append(replace(_liquid(ID, database), trusted=kind == EUTECTICS))
            except (UnknownCompoundError, MissingSurfaceError):
                missing[name] = "not in the database"
    return liquids


def _salts(salts: Salts, database: Database) -> Iterator[Liquid]:
    anions = _ions(salts.anions, -1, database)
    for cation in _ions(salts.cations, 1, database):
        for anion in anions:
            entry = database.salt(cation, anion)
            if not is_inorganic(entry.compound) or salts.cations is not None:
                warn_of_salts([entry.compound])
                yield Liquid(entry.name, (entry,))


def _ions(names: Sequence[str] | None, sign: int, database: Database) -> list[Entry]:
    if names is None:
        return [e for e in database.ions(sign) if e.charge == sign and e.smiles not in _UNSTABLE]
    names = [names] if isinstance(names, str) else names
    known = [ions.by_name(f"{name}{'+' if sign > 0 else '-'}") for name in names]
    return [
        database.find((ion and ion.inchikey) or name)
        for ion, name in zip(known, names, strict=True)
    ]


def _labelled(entry: Entry) -> Entry:
    """A file that has only its name gets the CAS number of that."""
    if entry.CAS or entry.inchikey or entry.ions:
        return entry
    return replace(entry, CAS=CAS_by_name(entry.name, entry.formula))
