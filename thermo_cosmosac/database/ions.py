"""The ions of ionic liquids by name, and which salt a name or a dotted SMILES means."""

import difflib
import math
import operator
import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Mapping
from functools import cache

from thermo_cosmosac.compound import Compound
from thermo_cosmosac.database import listed, names
from thermo_cosmosac.database.graphs import graph_of
from thermo_cosmosac.database.telling import warn
from thermo_cosmosac.errors import UnknownCompoundError

_PART = r"\[((?:[^\[\]]|\[[^\[\]]*\])+)\]"
_BRACKETED_ION = re.compile(rf"{_PART}[0-9]?[+-]?")
BRACKETED_SALT = re.compile(rf"{_PART}[0-9]?\+?[ -]*(?:{_PART}[0-9]?-?|([A-Za-z][^\[\]]*))")
_PUNCTUATION = re.compile(r"[\W_]")
_SHORT_NAME = 10
"""A cation whose name has up to this many letters is spelt out, as in choline chloride."""

IonByName = Callable[[str], Compound | None]


def label(ion: Compound) -> str:
    """The usual abbreviation of an ion, such as ``bmim``, or else its name."""
    row = _rows().get(ion.inchikey or "")
    if row is None:
        return ion.name
    short = row["abbreviations"].partition(";")[0]
    return short if _bare(short) in _spellings(1 if ion.charge > 0 else -1) else row["name"]


def by_name(text: str) -> Compound | None:
    """One ion, as in ``[bmim]``, ``BF4-`` or ``triflate``. A bare ``TFA`` says too little."""
    text = unicodedata.normalize("NFKC", text).replace("−", "-")
    marked = _BRACKETED_ION.fullmatch(text)
    name = re.sub(r" (cation|anion|ion)$", "", marked[1] if marked else text)
    signs = [1] if "+" in text[-2:] else [-1] if "-" in text[-2:] else [1, -1]
    if marked or len(signs) == 1 or name != text or len(name) > 3 or name[-1:].isdigit():
        return next(filter(None, (_spellings(sign).get(_bare(name)) for sign in signs)), None)
    return None


def by_smiles(smiles: str) -> Compound | None:
    """The ion of our table, in any resonance form. Stereochemistry has to be spelt as there."""
    known = [*_ions(1), *_ions(-1)]
    exact = next((ion for ion in known if ion.smiles == smiles), None)
    if exact or names.states_stereo(smiles) or not (graph := graph_of(smiles)):
        return exact
    alike = (ion for ion in known if not names.has_stereo(ion.inchikey or ""))
    return next(
        (ion for ion in alike if (own := graph_of(ion.smiles)) and graph.is_same(own)), None
    )


def salt_by_name(text: str) -> Compound | None:
    """The salt with this CAS number, or whose name is a cation's and then an anion's."""
    if row := _registered().get(names.fold(text)):
        return salt_of(_ion(row["cation"], 1), _ion(row["anion"], -1))
    bare = _bare(text)
    for cut in range(4, len(bare)):
        if (cation := _spellings(1).get(bare[:cut])) and (anion := _spellings(-1).get(bare[cut:])):
            return salt_of(cation, anion)
    return None


def salt_by_brackets(text: str, own: IonByName) -> Compound | None:
    """The salt that is written as ``[bmim][BF4]`` or ``[bmim]Cl``. `own` knows further ions."""
    match = BRACKETED_SALT.fullmatch(unicodedata.normalize("NFKC", text).replace("−", "-"))
    if match is None:
        return None
    parts = match[1], match[2] or match[3]
    if graph_of(text) and _bare(parts[0]) not in _meanings(1):
        return None  # A SMILES such as [H][H].
    if _bare(parts[0]) in _spellings(-1) and _bare(parts[1]) in _spellings(1):
        parts = parts[::-1]
    if not match[2] and _bare(parts[0]) not in _meanings(1):
        return None  # A name such as [18]annulene.
    if parts[0] == "Hmim":
        warn("[Hmim] is taken as 1-hexyl-3-methylimidazolium. 1-Methylimidazolium is [C1Him].")
    return salt_of(_ion(parts[0], 1, own), _ion(parts[1], -1, own))


def salt_of(cation: Compound, anion: Compound) -> Compound:
    """The neutral formula unit of two ions."""
    return formula_unit(dict.fromkeys([cation, anion], 1))


def formula_unit(counts: Mapping[Compound, int]) -> Compound:
    """The smallest neutral unit of these ions, cations first. A single pair is balanced."""
    ions = sorted(counts, key=lambda ion: (ion.charge < 0, ion.smiles))
    charges, numbers = [ion.charge for ion in ions], [counts[ion] for ion in ions]
    if numbers == [1, 1] and charges[0] > 0 > charges[1]:
        numbers = [-charges[1], charges[0]]
    if 0 in charges or sum(map(operator.mul, charges, numbers)):
        raise UnknownCompoundError(
            f"{' + '.join(ion.name for ion in ions)} is not a salt, which has only ions, whose "
            "charges sum to 0. Make each neutral molecule a component of its own."
        )
    unit = Counter({i: n // math.gcd(*numbers) for i, n in zip(ions, numbers, strict=True)})
    smiles = ".".join(ion.smiles or "" for ion in unit.elements())
    formula = names.hill_formula("".join(_atoms(ion) for ion in unit.elements()))
    return Compound(
        _name(unit), _CASs().get(tuple(i.inchikey for i in ions)), smiles, None, formula
    )


def _atoms(ion: Compound) -> str:
    graph = None if ion.formula else graph_of(ion.smiles)
    return re.split("[+-]", ion.formula or (graph.formula if graph else ""))[0]


def _name(unit: Counter[Compound]) -> str:
    rows = [_rows().get(ion.inchikey or "") for ion in unit]
    full = [row["name"] if row else ion.name for row, ion in zip(rows, unit, strict=True)]
    if any(map(names.is_smiles, full)):
        return ".".join(ion.smiles or "" for ion in unit.elements())
    if len(full[0]) <= _SHORT_NAME or any(label(ion) in full for ion in unit):
        return " ".join(full)
    return "".join(f"[{label(ion)}]{count if count > 1 else ''}" for ion, count in unit.items())


def _ion(name: str, sign: int, own: IonByName = lambda _: None) -> Compound:
    known = _spellings(sign)
    ion = known.get(_bare(name)) or own(name)
    if ion and ion.charge * sign > 0:
        return ion
    close = [known[each] for each in difflib.get_close_matches(_bare(name), known, 5)]
    near = dict.fromkeys(_meanings(sign).get(_bare(name), close))
    hint = " or ".join(f"[{label(each)}] ({each.name})" for each in list(near)[:4])
    raise UnknownCompoundError(
        f"[{name}] is no {'cation' if sign > 0 else 'anion'} that we know by one meaning."
        f"{f' Did you mean {hint}?' if hint else ''} Give the salt as a SMILES, cation.anion."
    )


def _bare(name: str) -> str:
    """Papers write one ion as P66614, P6,6,6,14 and P₆₆₆₁₄⁺."""
    return _PUNCTUATION.sub("", unicodedata.normalize("NFKC", name).casefold()).replace("lph", "lf")


@cache
def _rows() -> dict[str, dict[str, str]]:
    return {row["InChIKey"]: row for row in listed.rows_of("ions.csv")}


@cache
def _ions(sign: int) -> list[Compound]:
    ions = (Compound(row["name"], None, row["SMILES"], key) for key, row in _rows().items())
    return [ion for ion in ions if ion.charge * sign > 0]


@cache
def _meanings(sign: int) -> dict[str, list[Compound]]:
    """The ions that each spelling may mean. Some abbreviations are in use for several."""
    meanings: dict[str, list[Compound]] = {}
    for ion in _ions(sign):
        row = _rows()[ion.inchikey or ""]
        spellings = ";".join([row["name"], row["abbreviations"], row["synonyms"]]).split(";")
        for spelling in set(map(_bare, filter(None, spellings))):
            meanings.setdefault(spelling, []).append(ion)
    return meanings


@cache
def _spellings(sign: int) -> dict[str, Compound]:
    return {spelling: ions[0] for spelling, ions in _meanings(sign).items() if len(ions) == 1}


@cache
def _registered() -> dict[str, dict[str, str]]:
    """The rows of ``salts.csv``, by CAS number and by alias."""
    rows = listed.rows_of("salts.csv")
    return {names.fold(ID): row for row in rows for ID in row["identifiers"].split(";")}


@cache
def _CASs() -> dict[tuple[str | None, ...], str]:
    return {
        (_ion(row["cation"], 1).inchikey, _ion(row["anion"], -1).inchikey): first
        for row in listed.rows_of("salts.csv")
        if (first := row["identifiers"].partition(";")[0])
    }
