"""The names that we vouch for: the bundled compounds, their aliases and their proven synonyms.

No look-up parses a long table whole. The store finds a name, a CAS number or a key, and the
other tables are searched as text.
"""

import csv
import re
from collections.abc import Iterator
from functools import cache
from pathlib import Path

from thermo_cosmosac.compound import Compound
from thermo_cosmosac.database import names
from thermo_cosmosac.database.entry import BUNDLED_FOLDER, Entry
from thermo_cosmosac.database.store import lines_with, store_at


@cache
def text_of(file: str) -> str:
    """One of the tables that ship with the package."""
    return Path(__file__).with_name(file).read_text(encoding="utf-8")


def rows_of(file: str) -> list[dict[str, str]]:
    """The rows of one of those tables."""
    return list(csv.DictReader(text_of(file).splitlines()))


@cache
def bundled_list() -> tuple[Compound, ...]:
    """The compounds of ``bundled.csv``, from which the bundled surfaces are computed."""
    return tuple(containing(""))


def containing(part: str) -> Iterator[Compound]:
    """The bundled compounds whose row has this text in it, in any case."""
    table, lower = _bundled_rows()
    rows = (table[line] for line in lines_with(lower, part.lower()))
    for name, CAS, smiles, key in csv.reader(rows):
        yield Compound(name, CAS or None, smiles, key)


def ions() -> list[Compound]:
    """The bundled ions."""
    return [c for c in dict.fromkeys([*containing("+"), *containing("-]")]) if c.charge]


def tagged(tag: str) -> list[Compound]:
    """The bundled compounds with a tag, as in `Store.files`."""
    return [e.compound for e in store_at(BUNDLED_FOLDER).entries(tag) if isinstance(e, Entry)]


def by_inchikey(inchikey: str) -> Compound | None:
    """The bundled compound with exactly this key."""
    return next((c for c in tagged(names.skeleton(inchikey)) if c.inchikey == inchikey), None)


def by_CAS(CAS: str) -> Compound | None:
    """The bundled compound with this CAS number."""
    return next((c for c in tagged(CAS) if CAS == c.CAS), None)


def by_formula(formula: str) -> list[Compound]:
    """The bundled compounds with a formula in Hill's order. File names put H first, as in HCl."""
    return tagged(re.sub(r"^(?!C[^a-z])(.+?)(H(?![a-z])[0-9]*)", r"\2\1", formula))


def by_smiles(smiles: str) -> Compound | None:
    """The bundled compound whose SMILES is spelt so."""
    return next((c for c in containing(f",{smiles},") if c.smiles == smiles), None)


def by_name(name: str) -> Compound | None:
    """The bundled compound with this name or alias."""
    name = meaning_of(name) or name
    return next((c for c in tagged(names.slug(name)) if names.same_name(c.name, name)), None)


def meaning_of(alias: str) -> str | None:
    """The name that an abbreviation, a trade name or a second CAS number stands for."""
    spelt, name = _aliases().get(names.fold(alias), ("", None))
    return name if names.may_abbreviate(alias, spelt) else None


def aliases_of(compound: Compound) -> list[str]:
    """The aliases and the proven synonyms of a compound."""
    _, _, rest = text_of("synonyms.txt").partition(f"{compound.inchikey} ")
    aliases = [alias for alias, name in _aliases().values() if name == compound.name]
    return aliases + rest.partition("\n")[0].split()


def key_of_synonym(name: str) -> str | None:
    """The InChIKey of a name for which ``tools/synonyms.py`` has found evidence."""
    table = text_of("synonyms.txt")
    line = next(lines_with(table, f" {names.fold(name)} "), None)
    return table[line].partition(" ")[0] if line else None


@cache
def _bundled_rows() -> tuple[str, str]:
    table = text_of("bundled.csv").partition("\n")[2]
    return table, table.lower()


@cache
def _aliases() -> dict[str, tuple[str, str]]:
    """The spelling of each folded alias, and the name that it stands for."""
    return {
        names.fold(alias): (alias, row["name"])
        for row in rows_of("aliases.csv")
        for alias in row["aliases"].split(";")
    }
