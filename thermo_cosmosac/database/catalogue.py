"""Which compound an identifier means, whether or not any database has its surface.

The bundled list and a short table of abbreviations answer first, then the small tables of
`chemicals`, and only then its large one, which takes seconds to load.
"""

import csv
import difflib
import re
import warnings
from collections.abc import Iterable
from functools import cache
from pathlib import Path
from typing import Any

from thermo_cosmosac._support import require
from thermo_cosmosac.compound import Compound
from thermo_cosmosac.database import names
from thermo_cosmosac.database.entry import Entry
from thermo_cosmosac.errors import CosmoSacWarning, MissingExtraError, UnknownCompoundError

FORMULAS_BEFORE_SMILES = {"CO": "methanol", "NO": "hydroxylamine", "COS": None}
"""Formulas that are SMILES too, with what that would mean. As in thermo, the formula wins."""


class AmbiguousError(UnknownCompoundError):
    """An identifier fits several compounds."""


def identify(ID: str, known: Iterable[Entry] = ()) -> Compound:
    """Resolve a name, synonym, abbreviation, formula, CAS number, SMILES, InChI or InChIKey.

    `known` is a database, read only if need be: its entries compete for a formula, and are
    offered as near matches of an unknown name.
    """
    kind, _, rest = ID.partition("=")
    if kind.lower() == "smiles":
        found = by_smiles(rest)
    elif kind.lower() == "inchi":
        found = _from_record(_search("search_InChI", rest.partition("/")[2])) or _by_inchi(ID)
    elif names.INCHIKEY.fullmatch(ID):
        found = by_inchikey(ID)
    elif names.CAS_NUMBER.fullmatch(ID):
        found = _by_CAS(ID)
    else:
        found = _by_text(ID, known)
    if found:
        return found
    raise UnknownCompoundError(_unknown(ID, known))


def is_listed(name: str) -> bool:
    """Whether a name or abbreviation is in our own tables, and so quick to resolve."""
    return names.fold(name) in _listed()


def by_inchikey(inchikey: str) -> Compound | None:
    """The compound with exactly this key."""
    return _listed().get(inchikey) or _from_record(_search("search_InChI_key", inchikey))


def by_smiles(smiles: str) -> Compound | None:
    """The compound with this structure. Without RDKit only listed spellings are recognised."""
    for compound in bundled_list():
        if compound.smiles == smiles:
            return compound
    try:
        return _by_structure("MolFromSmiles", smiles)
    except MissingExtraError:
        return _from_record(_search("search_smiles", smiles))


def smiles_from_inchi(inchikey: str) -> str | None:
    """The SMILES of the InChI that `chemicals` has for a key."""
    record = _search("search_InChI_key", inchikey)
    compound = record and _by_inchi(f"InChI=1S/{record.InChI}")
    return compound.smiles if compound else None


def synonyms(compound: Compound) -> list[str]:
    """The names by which a file without identifiers might be called."""
    record = _search("search_CAS", compound.CAS) if compound.CAS else None
    agrees = record and names.skeleton(record.InChI_key) == names.skeleton(compound.inchikey or "")
    others = record.synonyms if record and agrees else []
    family = {names.stem(name) for name in [compound.name, *others[:2]]}
    # "xylene" is on record as a synonym of o-xylene, and says too little.
    vague = family - {names.fold(name) for name in [compound.name, *others[:2]]}
    aliases = [alias for alias, listed in _listed().items() if listed == compound]
    usable = [name for name in others if not names.is_smiles(name.upper())]
    return [name for name in [compound.name, *aliases, *usable] if names.fold(name) not in vague]


def ambiguous(ID: str, candidates: Iterable[Compound | Entry]) -> AmbiguousError:
    """The refusal of an identifier that fits several compounds."""
    texts = list(dict.fromkeys(map(describe, candidates)))
    more = f"; and {len(texts) - 8} more" if len(texts) > 8 else ""
    return AmbiguousError(f"{ID!r} is ambiguous. Name one of: {'; '.join(texts[:8])}{more}.")


def describe(compound: Compound | Entry) -> str:
    """A name, with one identifier that settles which compound it is."""
    detail = compound.CAS or compound.inchikey
    return f"{compound.name} ({detail})" if detail else str(compound.name)


@cache
def bundled_list() -> tuple[Compound, ...]:
    """The compounds of ``bundled.csv``, from which the bundled surfaces are computed."""
    return tuple(
        Compound(row["name"], row["CAS"] or None, row["SMILES"], row["InChIKey"])
        for row in _rows("bundled.csv")
    )


def _rows(file: str) -> list[dict[str, str]]:
    with Path(__file__).with_name(file).open(encoding="utf-8", newline="") as stream:
        return list(csv.DictReader(stream))


@cache
def _listed() -> dict[str, Compound]:
    """The bundled list by InChIKey, CAS number, folded name and folded abbreviation."""
    index = {
        key: compound
        for compound in bundled_list()
        for key in (compound.inchikey, compound.CAS, names.fold(compound.name))
        if key
    }
    for row in _rows("aliases.csv"):
        for alias in row["aliases"].split(";"):
            index[names.fold(alias)] = index[names.fold(row["name"])]
    return index


def _search(method: str, text: str, large: bool = True) -> Any:
    from chemicals.identifiers import get_pubchem_db

    return getattr(get_pubchem_db(), method)(text, autoload=large) or None


def _from_record(record: Any) -> Compound | None:
    if record is None:
        return None
    return _listed().get(record.InChI_key) or Compound(
        record.common_name,
        record.CASs,
        record.smiles or None,
        record.InChI_key or None,
        record.formula,
    )


def _by_structure(parser: str, text: str) -> Compound | None:
    Chem = require("rdkit.Chem", "quantum")
    with require("rdkit.rdBase", "quantum").BlockLogs():
        graph = getattr(Chem, parser)(text) if len(text.split()) == 1 else None
        key = Chem.MolToInchiKey(graph) if graph else ""
    if not key:
        return None
    smiles = Chem.MolToSmiles(graph)
    listed = _listed().get(key)
    if listed and listed.smiles == smiles:
        return listed
    return Compound(text, None, smiles, key)


def _by_inchi(inchi: str) -> Compound | None:
    try:
        return _by_structure("MolFromInchi", inchi)
    except MissingExtraError:
        return None


def _by_CAS(CAS: str) -> Compound | None:
    if CAS in _listed():
        return _listed()[CAS]
    if not names.is_CAS(CAS):
        raise UnknownCompoundError(f"{CAS} is not a CAS number: its check digit is wrong.")
    record = _search("search_CAS", CAS) or _search("search_name", CAS)
    return record and _checked(record.common_name, record, CAS)


def _by_text(text: str, known: Iterable[Entry]) -> Compound | None:
    if meaning := FORMULAS_BEFORE_SMILES.get(text):
        warnings.warn(
            f"{text!r} is taken as a formula. For {meaning}, write 'smiles={text}'.",
            CosmoSacWarning,
            stacklevel=2,
        )
    if names.is_smiles(text) and text not in FORMULAS_BEFORE_SMILES:
        if found := by_smiles(text):
            return found
        if not text.isalpha():
            return None
    if found := _listed().get(names.fold(text)):
        return found
    if text.lower().startswith("n-"):  # n-hexane is hexane, and n-butanol is 1-butanol.
        bare = names.fold(text[2:])
        if found := _listed().get(bare) or _listed().get(f"1{bare}"):
            return found
    if formula := names.hill_formula(text):
        # A condensed formula such as C2H5OH says more than its sum, and may be a known synonym.
        record = _search("search_name", text.lower(), large=False) if formula != text else None
        if record and names.hill_formula(record.formula) == formula:
            return _from_record(record)
        if found := _by_formula(text, formula, known):
            return found
    return _by_name(text)


def _by_formula(text: str, formula: str, known: Iterable[Entry]) -> Compound | None:
    """The one compound with a formula. From four carbons on, the rare ones compete too."""
    from chemicals.identifiers import get_pubchem_db

    found = [c.compound for c in known if c.formula and names.hill_formula(c.formula) == formula]

    def add(records: Iterable[Any]) -> None:
        for record in records:
            if record.formula == formula and (new := _from_record(record)) and new.inchikey:
                taken = {names.skeleton(c.inchikey or "") for c in found} | {c.CAS for c in found}
                if taken.isdisjoint([names.skeleton(new.inchikey), new.CAS]):
                    found.append(new)

    add(record for record in _common_records() if not names.has_isotopes(record.smiles))
    if not found or (len(found) == 1 and re.match(r"C([4-9]|[0-9]{2})", formula)):
        add(record for record in get_pubchem_db() if not names.has_isotopes(record.smiles))
    if len(found) > 1:
        raise ambiguous(text, found)
    return found[0] if found else None


@cache
def _common_records() -> list[Any]:
    """The small tables alone, whether or not something else has loaded the large one."""
    from chemicals.identifiers import ChemicalMetadataDB

    return list(ChemicalMetadataDB(main_db=None))


def _by_name(name: str) -> Compound | None:
    lower = " ".join(name.lower().split())
    spellings = [name, lower, lower.replace("_", " "), re.sub(r"[ _-]", "", lower)]
    for large in (False, True):
        for spelling in spellings:
            if record := _search("search_name", spelling, large):
                return _checked(name, record)
    _refuse_family(name, None)
    return None


def _checked(name: str, record: Any, CAS: str | None = None) -> Compound | None:
    """Catch the synonyms and numbers by which `chemicals` puts one isomer for another."""
    compound = _from_record(record)
    if compound is None:
        return None
    asked, given = names.stereo_word(name), names.stereo_word(compound.name)
    if asked and (given not in (None, asked) or not names.has_stereo(compound.inchikey or "")):
        raise UnknownCompoundError(
            f"The structure on record for {CAS or name!r} does not say that it is the {asked} "
            "isomer. Give a SMILES with its stereochemistry."
        )
    if CAS is None:
        _refuse_family(name, compound)
    return compound


def _refuse_family(name: str, meant: Compound | None) -> None:
    """Refuse "xylene" and "2-butene". By custom "butanol" is 1-butanol, which gets a warning."""
    folded, root = names.fold(name), names.stem(name)
    family = [
        compound
        for compound in bundled_list()
        if names.stem(compound.name) == root and _extends(compound.name, folded)
    ]
    if meant and meant not in family and _extends(meant.name, folded):
        family.append(meant)
    customary = meant is not None and names.fold(meant.name) == f"1{folded}"
    if len(family) > 1 and not customary:
        raise ambiguous(name, family)
    if meant in family and (len(family) > 1 or names.stereo_word(meant.name)):
        warnings.warn(
            f"{name!r} has isomers, and is taken as {meant.name}.", CosmoSacWarning, stacklevel=2
        )


def _extends(full: str, folded: str) -> bool:
    """Whether a name is another one with isomer prefixes in front."""
    parts = full.split("-")
    return any(
        names.fold("-".join(parts[start:])) == folded and names.stem(full) in folded
        for start in range(1, len(parts))
    )


def _unknown(ID: str, known: Iterable[Entry]) -> str:
    if names.INCHIKEY.fullmatch(ID) or names.CAS_NUMBER.fullmatch(ID):
        return f"No compound with the identifier {ID} is known. Give its SMILES instead."
    listed = [compound.name for compound in bundled_list()] + [entry.name for entry in known]
    spelt = {names.fold(name): name for name in listed}
    near = difflib.get_close_matches(names.fold(ID)[:200], spelt, n=4, cutoff=0.75)
    hint = f" Did you mean {' or '.join(repr(spelt[name]) for name in near)}?" if near else ""
    try:
        require("rdkit.Chem", "quantum")
    except MissingExtraError as error:
        if names.is_smiles(ID) or ID.lower().startswith(("smiles=", "inchi=")):
            return f"{ID!r} is no known name, and no listed spelling of a structure. {error}"
    return (
        f"{ID!r} is no known name, formula or CAS number, and no valid SMILES.{hint} "
        "`cosmosac list` shows the compounds."
    )
