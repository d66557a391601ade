"""The spelling of identifiers: what kind a text is, and when two names are the same."""

import re
import unicodedata
from collections import Counter

from chemicals.elements import periodic_table

INCHIKEY = re.compile(r"[A-Z]{14}-[A-Z]{10}-[A-Z]")
CAS_NUMBER = re.compile(r"[1-9][0-9]{1,9}-[0-9]{2}-[0-9]")
SMILES_SPELLING = re.compile(r"(?:\[[^\[\]\s]+\]|Cl|Br|[BCNOPSFIbcnops0-9%=#$:/\\().-])+")

_FORMULA = re.compile(r"((?:[A-Z][a-z]?(?:[1-9][0-9]{0,3})?)+)([+-][0-9]?)?")
_SYMBOLS = frozenset(element.symbol for element in periodic_table)
_ISOMER_PREFIX = re.compile(
    r"(?:(?:cis|trans|meso|\([EZ]\)|[omp]|ortho|meta|para|sec|tert|alpha|beta|[0-9,]+)-)+", re.I
)
_STEREO_WORD = re.compile(r"\b(cis|trans|meso|endo|exo)\b|\([0-9]*([EZ])\)", re.I)
_CONFORMER = re.compile(r"(.+?)(?:_c|[_ -](?i:conf(?:ormer)?)[_-]?)([0-9]{1,4})")
_LETTERS = str.maketrans(
    {"α": "alpha", "β": "beta", "γ": "gamma", "δ": "delta", "ε": "epsilon", "_": " "}
    | dict.fromkeys("‐‑‒–—−", "-")
)  # fmt: skip
_SPELLINGS = {
    re.compile(pattern, re.I): usual
    for pattern, usual in {
        "sulph": "sulf",
        "^(?:H?C?F[CO]|freon|genetron|suva|forane|frigen|refrigerant)[ -]?(?=[0-9]{2})": "R",
        "^glycol ether (?=[a-z]{2,4}$)": "Dowanol ",
        "^a-": "alpha-",
        "^b-": "beta-",
        "^g-": "gamma-",
        r"\b(?:t|tertiary)[ -](?=butan|butyl|amyl)": "tert-",
        r"\b(?:s|secondary)[ -](?=butan|butyl)": "sec-",
        r"\bi-(?=prop|but|pent|amyl|oct)": "iso",
        r"^(?:(o)rtho|(m)eta|(p)ara)(?:[ -]|(?=xyl|cres|tolu|cym|(?:di)?chloro))": r"\1\2\3-",
    }.items()
}


def fold(name: str) -> str:
    """Reduce a name to lower-case letters and digits, with a dash only between two digits.

    "1,2-Dichloro ethane" and "1,2-DICHLOROETHANE" both give "1-2dichloroethane". Primes, and
    signs of charge and rotation, are kept.
    """
    text = re.sub("[′’]", "'", unicodedata.normalize("NFKC", name).casefold().strip())
    text = re.sub(r"-(?=\)|$)", "~", text)
    text = re.sub(r"(?<=\d)(?:[^\w+~']|_)+(?=\d)", "\0", text)
    return re.sub(r"[^\w+~'\0]|_", "", text).replace("\0", "-")


def slug(name: str) -> str:
    """A folded name that is short, and safe in a file name on every system."""
    return re.sub(r"[^a-z0-9-]", "", fold(name))[:28]


def same_name(first: str, second: str) -> bool:
    """Whether two names differ at most in case and punctuation, both of which count in a SMILES."""
    if first == second:
        return True
    return fold(first) == fold(second) != "" and not (is_smiles(first) and is_smiles(second))


def respell(name: str) -> str:
    """A name in the spelling of our lists: "γ", "sulph", "t-butyl" and "para" are made usual."""
    text = " ".join(unicodedata.normalize("NFKC", name).translate(_LETTERS).split())
    for pattern, usual in _SPELLINGS.items():
        text = pattern.sub(usual, text)
    return text


def is_abbreviation(text: str) -> bool:
    """Whether a name is too short to be told from another compound's initials."""
    if re.match(r"(?i)(R|H?C?F[CEO])[ -]?[CE]?[0-9]{2}", text):
        return False  # A refrigerant's number spells out its structure.
    letters = re.sub(r"[\W\d_]", "", text)
    return len(letters) <= (5 if letters.isupper() else 4)


def may_abbreviate(text: str, abbreviation: str) -> bool:
    """Whether a text that folds as an abbreviation may mean it. "Po" and "P=O" are not "PO"."""
    structure = is_smiles(text) and re.search(r"[=#()\[.]", text)
    return text == abbreviation or not (structure or text in _SYMBOLS)


def split_conformer(name: str) -> tuple[str, int]:
    """A file's name and its conformer number, as in "water_c0" and "water-conf2"; -1 for none."""
    match = _CONFORMER.fullmatch(name)
    return (match[1], int(match[2])) if match else (name, -1)


def stem(name: str) -> str:
    """A folded name without the prefixes that tell isomers apart: "p-xylene" gives "xylene"."""
    prefix = _ISOMER_PREFIX.match(name)
    return fold(name[prefix.end() :] if prefix else name)


def stereo_word(name: str) -> str | None:
    """The first of cis, trans, meso, endo and exo in a name, with Z as cis and E as trans."""
    match = _STEREO_WORD.search(name)
    if not match:
        return None
    return match[1].lower() if match[1] else {"z": "cis", "e": "trans"}[match[2].lower()]


def skeleton(inchikey: str) -> str:
    """The first block of an InChIKey, which stereoisomers share."""
    return inchikey[:14]


def has_stereo(inchikey: str) -> bool:
    """Whether an InChIKey specifies stereochemistry or isotopes."""
    return inchikey[15:23] != "UHFFFAOY"


def states_stereo(smiles: str) -> bool:
    """Whether a SMILES specifies stereochemistry or isotopes."""
    return bool(re.search(r"[@/\\]", smiles)) or has_isotopes(smiles)


def has_isotopes(smiles: str | None) -> bool:
    """Whether a SMILES labels an atom with a mass number."""
    return bool(re.search(r"\[[0-9]", smiles or ""))


def is_CAS(text: str) -> bool:
    """Whether a text is a CAS number with the right check digit."""
    from chemicals.identifiers import check_CAS

    return bool(CAS_NUMBER.fullmatch(text) and check_CAS(text))


def is_smiles(text: str) -> bool:
    """Whether a text is spelt like a SMILES and closes its rings, which CO2 and CCl4 do not."""
    if not SMILES_SPELLING.fullmatch(text) or not re.match(r"[A-Za-z\[]", text):
        return False
    rings = Counter(re.findall(r"%[0-9]{2}|[0-9]", re.sub(r"\[.*?\]", "", text)))
    return all(count % 2 == 0 for count in rings.values())


def atom_counts(formula: str) -> Counter[str]:
    """How many atoms of each element a formula without brackets has."""
    counts: Counter[str] = Counter()
    for symbol, count in re.findall(r"([A-Z][a-z]?)([0-9]*)", formula):
        counts[symbol] += int(count or 1)
    return counts


def charge_suffix(charge: int) -> str:
    """How the formula of an ion ends."""
    return {0: "", 1: "+", -1: "-"}.get(charge, f"{charge:+d}")


def hill_formula(text: str) -> str | None:
    """A formula in Hill's order, as "CH4O" for "CH3OH"; None if the text is no formula."""
    match = _FORMULA.fullmatch(unicodedata.normalize("NFKC", text))
    if not match:
        return None
    counts = atom_counts(match[1])
    if not counts.keys() <= _SYMBOLS:
        return None
    first = ("C", "H") if "C" in counts else ()
    order = sorted(counts, key=lambda symbol: (symbol not in first, symbol))
    atoms = "".join(
        symbol + (str(counts[symbol]) if counts[symbol] > 1 else "") for symbol in order
    )
    return atoms + (match[2] or "")
