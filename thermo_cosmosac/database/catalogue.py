"""Which compound an identifier means, whether or not any database has its surface.

Our own tables answer first. A synonym that only `chemicals` has is no proof of identity, so it
comes with a warning that says what it was taken for.
"""

import difflib
import re
from collections import Counter
from collections.abc import Callable, Collection, Iterable
from contextlib import suppress
from dataclasses import replace
from functools import cache, partial

from thermo_cosmosac._support import require
from thermo_cosmosac.compound import Compound
from thermo_cosmosac.database import doubtful, ions, listed, names, records
from thermo_cosmosac.database.entry import NO_KEY, Entry
from thermo_cosmosac.database.graphs import Graph, graph_of
from thermo_cosmosac.database.listed import bundled_list
from thermo_cosmosac.database.telling import AmbiguousError, describe, warn
from thermo_cosmosac.errors import MissingExtraError, UnknownCompoundError

__all__ = ["AmbiguousError", "bundled_list", "identify"]

FORMULAS_BEFORE_SMILES = {"CO": "methanol", "NO": "hydroxylamine", "COS": None}
"""Formulas that are SMILES too, with what that would mean. As in thermo, the formula wins."""

_GRADE = re.compile(
    r"^(?:anhydrous|pure|dry|glacial|absolute|liquid|gaseous)[ _]"
    r"|,? \(?(?:anhydrous|glacial|absolute|gas|liquid|monomer)\)?$",
    re.I,
)


def identify(ID: str, known: Iterable[Entry] = ()) -> Compound:
    """Resolve a name, synonym, abbreviation, formula, CAS number, SMILES, InChI or InChIKey.

    `known` is a database, read only if need be: its entries compete for a formula, may be the
    ions of a salt, and are offered as near matches of an unknown name.
    """
    own = cache(lambda: list(known))
    kind, _, rest = ID.partition("=")
    if kind.lower() == "smiles":
        found = by_smiles(rest)
    elif kind.lower() == "inchi":
        record = records.search("search_InChI", rest.partition("/")[2])
        found = records.compound_of(record) if record else _by_inchi(ID)
    elif names.INCHIKEY.fullmatch(ID):
        found = by_inchikey(ID)
    elif names.CAS_NUMBER.fullmatch(ID):
        found = _by_CAS(ID)
    else:
        found = _by_text(ID, own)
    if found is None:
        raise UnknownCompoundError(_unknown(ID, own()))
    return _as_salt(found) if found.is_salt and found.inchikey else found


def is_listed(name: str) -> bool:
    """Whether a name or abbreviation is in our own tables, and so quick to resolve."""
    return vouched(name) is not None


def by_inchikey(inchikey: str) -> Compound | None:
    """The compound with exactly this key."""
    if found := listed.by_inchikey(inchikey):
        return found
    record = records.search("search_InChI_key", inchikey)
    return records.compound_of(record) if record else None


def by_smiles(smiles: str) -> Compound | None:
    """The compound with this structure. Without RDKit, stereochemistry must be spelt as listed."""
    if found := listed.by_smiles(smiles):
        return found
    graph = graph_of(smiles)
    if graph and "." in smiles and any(Compound("", smiles=p).charge for p in smiles.split(".")):
        parts = ions_of(Compound(smiles, smiles=smiles))
        return ions.formula_unit(Counter(parts)) if parts else None
    if graph and graph.charge and (ion := ions.by_smiles(smiles)):
        return listed.by_inchikey(ion.inchikey or "") or ion
    with suppress(MissingExtraError):
        return _by_structure("MolFromSmiles", smiles)
    if graph and not names.states_stereo(smiles):
        alike = [c for c in by_bonds(graph) if not names.has_stereo(c.inchikey or "")]
        if alike or graph.charge:
            return alike[0] if alike else Compound(smiles, None, smiles, None, graph.formula)
    record = records.search("search_smiles", smiles)
    return records.compound_of(record) if record else None


def by_bonds(graph: Graph) -> list[Compound]:
    """The bundled compounds with these atoms and bonds: one, or several stereoisomers."""
    alike = listed.by_formula(graph.formula)
    return [c for c in alike if (own := graph_of(c.smiles)) and graph.is_same(own)]


def ions_of(salt: Compound) -> list[Compound]:
    """Each ion of a salt's formula unit; none if one of them is no valid structure."""
    parts = [by_smiles(part) for part in (salt.smiles or "").split(".")]
    return [part for part in parts if part] if all(parts) else []


def smiles_from_inchi(inchikey: str) -> str | None:
    """The SMILES of the InChI that `chemicals` has for a key."""
    record = records.search("search_InChI_key", inchikey)
    compound = record and _by_inchi(f"InChI=1S/{record.InChI}")
    return compound.smiles if compound else None


def synonyms(compound: Compound) -> tuple[list[str], list[str]]:
    """The names by which a file might be called: those that we vouch for, and those on record."""
    record = records.search("search_CAS", compound.CAS) if compound.CAS else None
    agrees = record and names.skeleton(record.InChI_key) == names.skeleton(compound.inchikey or "")
    others = record.synonyms if record and agrees else []
    sure = [compound.name, *others[:2]]
    # "xylene" is on record as a synonym of o-xylene, and says too little.
    vague = set(map(names.stem, sure)) - set(map(names.fold, sure))
    usable = [n for n in others if not names.is_smiles(n.upper()) and names.fold(n) not in vague]
    return [compound.name, *listed.aliases_of(compound), *usable[:2]], usable[2:]


def other_owner(name: str, keys: Collection[str], thorough: bool = False) -> Compound | None:
    """The compound that a name surely means, if that is not the structure with these InChIKeys.

    A `thorough` search asks `chemicals` too, which may take seconds.
    """
    spelt = names.is_smiles(name) and not listed.meaning_of(name)
    owner = (by_smiles(name) if thorough and name[1:] else None) if spelt else vouched(name)
    if owner is None and thorough and not spelt and not names.hill_formula(name):
        record = records.search_name(name)
        if record and records.is_own_name(name, record):
            owner = records.compound_of(record)
        elif key := listed.key_of_synonym(name):
            owner = by_inchikey(key)
    if owner is None or not (key := owner.inchikey) or key in keys:
        return None
    same_bonds = any((each[:14], each[-1]) == (key[:14], key[-1]) for each in keys)
    other_isomer = names.stereo_word(name) and all(map(names.has_stereo, [key, *keys]))
    return owner if other_isomer or not same_bonds else None


def _as_salt(record: Compound) -> Compound:
    """A salt on record gets the name and the spelling that every other route gives it."""
    salt = by_smiles(record.smiles or "") or record
    named = replace(salt, name=record.name) if salt.name == salt.smiles else salt
    return replace(named, CAS=salt.CAS or record.CAS)


def _by_structure(parser: str, text: str) -> Compound | None:
    Chem = require("rdkit.Chem", "quantum")
    with require("rdkit.rdBase", "quantum").BlockLogs():
        graph = getattr(Chem, parser)(text) if len(text.split()) == 1 else None
        key = Chem.MolToInchiKey(graph) if graph else ""
    if not key:
        return None
    smiles = Chem.MolToSmiles(graph)
    bundled = listed.by_inchikey(key)
    if bundled and (bundled.smiles == smiles or bundled.charge):
        return bundled
    return Compound(text, None, smiles, key)


def _by_inchi(inchi: str) -> Compound | None:
    try:
        return _by_structure("MolFromInchi", inchi)
    except MissingExtraError:
        return None


def _by_CAS(CAS: str) -> Compound | None:
    if found := listed.by_CAS(CAS) or listed.by_name(CAS) or ions.salt_by_name(CAS):
        return found
    if not names.is_CAS(CAS):
        raise UnknownCompoundError(f"{CAS} is not a CAS number: its check digit is wrong.")
    if customary := doubtful.settle(CAS):
        return _meant(customary)
    doubtful.refuse_by_number(CAS)
    if not (record := records.search("search_CAS", CAS) or records.search("search_name", CAS)):
        return None
    compound = records.compound_of(record)
    records.check_stereo(record.common_name, compound, CAS)
    if (compound.CAS or record.CASs) != CAS:
        _tell_taken(CAS, compound)
    return compound


def _by_text(text: str, known: Callable[[], list[Entry]]) -> Compound | None:
    if meaning := FORMULAS_BEFORE_SMILES.get(text):
        warn(f"{text!r} is taken as a formula. For {meaning}, write 'smiles={text}'.")
    if name := listed.meaning_of(text) or doubtful.settle(text):
        return _meant(name)
    if found := ions.salt_by_brackets(text, partial(_own_ion, known)):
        return found
    if names.is_smiles(text) and text not in FORMULAS_BEFORE_SMILES:
        if found := by_smiles(text):
            return found
        if not text.isalpha():
            return _ion(text)
    if found := listed.by_name(text):
        return found
    if formula := names.hill_formula(text):
        # A condensed formula such as C2H5OH says more than its sum, and may be a known synonym.
        record = records.search("search_name", text.lower(), False) if formula != text else None
        if record and names.hill_formula(record.formula) == formula:
            return records.compound_of(record)
        if found := records.by_formula(text, formula, (entry.compound for entry in known())):
            return found
    return _by_name(text)


def vouched(name: str) -> Compound | None:
    """The bundled compound that a name means beyond doubt, in any spelling and grade."""
    plain = _GRADE.sub("", names.respell(name))
    spellings = list(dict.fromkeys([name, plain, re.sub("(?i)^mono-?(?=[a-z]{5})", "", plain)]))
    if straight := re.fullmatch(r"(?:n-|normal )(.+)", plain, re.I):
        spellings += [straight[1], f"1-{straight[1]}"]  # n-Hexane is hexane, n-butanol 1-butanol.
    if found := next(filter(None, map(listed.by_name, spellings)), None):
        return found
    key = next(filter(None, map(listed.key_of_synonym, spellings)), None)
    return listed.by_inchikey(key) if key else None


def _by_name(text: str) -> Compound | None:
    name = names.respell(text)
    if found := vouched(text) or ions.salt_by_name(name):
        return found
    if name != text and (customary := doubtful.settle(name)):
        return _meant(customary)
    doubtful.refuse_by_wording(text)
    if key := listed.key_of_synonym(name):
        return by_inchikey(key)
    short = names.is_abbreviation(text)
    record = records.search_name(text, large=False) or records.search_name(name, large=False)
    if (record is None or short) and (ion := _ion(text)) and not re.search(r"yl ?\w+ate$", name):
        return ion
    record = record or records.search_name(text) or records.search_name(name)
    compound = records.compound_of(record) if record else None
    if compound:
        records.check_stereo(name, compound, text)
    if records.check_family(name, compound) or compound is None:
        return compound
    own = records.is_own_name(name, record) or records.is_own_name(text, record)
    # Of a bundled compound we have all the names for which there is evidence.
    if not own or listed.by_inchikey(compound.inchikey or NO_KEY):
        if short and not own:
            raise AmbiguousError(
                f"{text!r} is no abbreviation that we know by one meaning. `chemicals` lists it "
                f"for {describe(compound)}: name that, or the compound that you mean."
            )
        _tell_taken(text, compound)
    return compound


def _meant(name: str) -> Compound | None:
    """The compound that one of our tables names, which may still wait to be bundled."""
    return listed.by_name(name) or _by_name(name)


def _ion(name: str) -> Compound | None:
    ion = ions.by_name(name)
    return ion and (listed.by_inchikey(ion.inchikey or "") or ion)


def _own_ion(known: Callable[[], list[Entry]], name: str) -> Compound | None:
    ions = (entry for entry in known() if entry.charge and entry.smiles)
    return next((ion.compound for ion in ions if names.same_name(ion.name, name)), None)


def _tell_taken(ID: str, compound: Compound) -> None:
    warn(
        f"{ID!r} is taken as {describe(compound)}, {compound.smiles}, on the word of a "
        "list of synonyms alone. If that is right, use that name or number."
    )


def _unknown(ID: str, known: Iterable[Entry]) -> str:
    if names.INCHIKEY.fullmatch(ID) or names.CAS_NUMBER.fullmatch(ID):
        return f"No compound with the identifier {ID} is known. Give its SMILES instead."
    compounds = [*bundled_list(), *(entry.compound for entry in known)]
    spelt = {names.fold(each.name): each.name for each in compounds}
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
