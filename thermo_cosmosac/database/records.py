"""What `chemicals` has on record, and how far a synonym there may be trusted.

Its small tables answer first, and only then its large one, which takes seconds to load.
"""

import re
from collections.abc import Iterable
from functools import cache
from typing import Any

from thermo_cosmosac.compound import Compound
from thermo_cosmosac.database import listed, names
from thermo_cosmosac.database.telling import ambiguous, warn
from thermo_cosmosac.errors import UnknownCompoundError


def search(method: str, text: str, large: bool = True) -> Any:
    """The record that one of the search methods of `chemicals` finds, or None."""
    from chemicals.identifiers import get_pubchem_db

    return getattr(get_pubchem_db(), method)(text, autoload=large) or None


def search_name(name: str, large: bool = True) -> Any:
    """The record with this name or synonym, in any of its likely spellings, or None."""
    lower = " ".join(name.lower().split())
    spellings = [name, lower, lower.replace("_", " "), re.sub(r"[ _-]", "", lower)]
    tries = (search("search_name", s, table) for table in sorted({False, large}) for s in spellings)
    return next(filter(None, tries), None)


def compound_of(record: Any) -> Compound:
    """The compound of a record, as we list it if we do. Some records lack stereochemistry."""
    key = record.InChI_key
    numbered = listed.by_CAS(record.CASs)
    if numbered and names.skeleton(numbered.inchikey or "") == names.skeleton(key):
        return numbered
    return (key and listed.by_inchikey(key)) or Compound(
        record.common_name, record.CASs, record.smiles or None, key or None, record.formula
    )


def is_own_name(name: str, record: Any) -> bool:
    """Whether a name is the record's common or IUPAC name, and not one of its many synonyms."""
    return names.fold(name) in map(names.fold, [record.common_name, record.iupac_name])


def by_formula(text: str, formula: str, known: Iterable[Compound]) -> Compound | None:
    """The one compound with a formula. From four carbons on, the rare ones compete too."""
    from chemicals.identifiers import get_pubchem_db

    own = (c for c in known if c.formula and names.hill_formula(c.formula) == formula)
    found = list({c.inchikey or c.name: c for c in [*listed.by_formula(formula), *own]}.values())

    def add(records: Iterable[Any]) -> None:
        for record in records:
            if record.formula == formula and record.InChI_key:
                taken = {names.skeleton(c.inchikey or "") for c in found} | {c.CAS for c in found}
                labels = names.skeleton(record.InChI_key), record.CASs
                if taken.isdisjoint(labels) and not names.has_isotopes(record.smiles):
                    found.append(compound_of(record))

    add(_common_records())
    if not found or (len(found) == 1 and re.match(r"C([4-9]|[0-9]{2})", formula)):
        add(get_pubchem_db())
    if len(found) > 1:
        raise ambiguous(text, found)
    return found[0] if found else None


def check_stereo(name: str, compound: Compound, ID: str) -> None:
    """Catch the synonyms and numbers by which `chemicals` puts one stereoisomer for another."""
    asked, given = names.stereo_word(name), names.stereo_word(compound.name)
    if asked and (given not in (None, asked) or not names.has_stereo(compound.inchikey or "")):
        raise UnknownCompoundError(
            f"The structure on record for {ID!r} does not say that it is the {asked} "
            "isomer. Give a SMILES with its stereochemistry."
        )


def check_family(name: str, meant: Compound | None) -> bool:
    """Refuse "xylene" and "2-butene". By custom "butanol" is 1-butanol: warn, and return True."""
    folded, root = names.fold(name), names.stem(name)
    word = max(re.findall("[a-z]*", name.lower()), key=len)
    family = [
        compound
        for compound in listed.containing(word)
        if names.stem(compound.name) == root and _extends(compound.name, folded)
    ]
    if meant and meant not in family and _extends(meant.name, folded):
        family.append(meant)
    customary = meant is not None and names.fold(meant.name) == f"1{folded}"
    if len(family) > 1 and not customary:
        raise ambiguous(name, family)
    if meant is None or meant not in family or not (family[1:] or names.stereo_word(meant.name)):
        return False
    warn(f"{name!r} has isomers, and is taken as {meant.name}.")
    return True


@cache
def _common_records() -> list[Any]:
    """The small tables alone, whether or not something else has loaded the large one."""
    from chemicals.identifiers import ChemicalMetadataDB

    return list(ChemicalMetadataDB(main_db=None))


def _extends(full: str, folded: str) -> bool:
    """Whether a name is another one with isomer prefixes in front."""
    parts = full.split("-")
    return any(
        names.fold("-".join(parts[start:])) == folded and names.stem(full) in folded
        for start in range(1, len(parts))
    )
