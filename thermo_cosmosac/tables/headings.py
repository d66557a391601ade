"""What the heading of a column says: its quantity, its unit and any power of ten."""

import re
import unicodedata
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, replace

from thermo_cosmosac.tables.units import find_unit

POWER = re.compile(r"10(?:\^|\*\*|(?=-))[({]?([-+]?\d\d?)[)}]?|1[eE]([-+]?\d\d?)|1(0{2,9})(?!\d)")
"""A power of ten, as ``10^3``, ``1e3`` or ``1000``."""

MOLE_FRACTION = re.compile(r"(mole?)?[ .-]?(%|percent|frac(tion)?\.?|/ ?mole?)?|-|1", re.IGNORECASE)

_TYPOGRAPHY = str.maketrans("（）［］／−–⋅∙·×", "()[]/--****")
_SUPERSCRIPT = re.compile("[⁻⁺]?[⁰¹²³⁴-⁹]+")
_MEASURED = re.compile(
    r"(?:exp(?:erimental|er|tl?)?|meas(?:ured)?|obs(?:erved)?)(?![a-z])\.?", re.I
)
_CALCULATED = re.compile(r"calc|pred|model|fitted|nrtl|wilson|uniquac|unifac|cosmo-", re.I)
_LEADING_POWER = re.compile(rf"(?:{POWER.pattern}) ?[*.]? ?(?=[^\W\d]|$)")
_TRAILING_POWER = re.compile(rf"(?: ?\*| x) ?(?:{POWER.pattern})$")
_BREAK = re.compile(r" in |[ _,/]|(?=[%(\[])")
_NOUN = (
    "(?:name|compound|component|chemical|substance|molecule|material|solvent|antisolvent|solute|"
    "candidate|entrainer|extractant|ingredient|product|reagent|fluid|specie|identifier|ID)s?"
)
_LIST_TITLE = re.compile(rf"(?:(?:{_NOUN}|list|of|the|my|common|IUPAC|trade|full)[\W_]*)+", re.I)


@dataclass(frozen=True)
class Heading:
    """A heading that was understood. A cell times `factor` is a value in `unit`."""

    name: str
    text: str
    unit: str = ""
    factor: float = 1.0

    def with_unit(self, text: str) -> "Heading":
        """This heading with a unit, which may start with a power of ten: ``10^3 J/mol``."""
        unit = _plain(text).strip(" ,_/")
        if re.fullmatch(r"\(.*\)|\[.*\]", unit):
            unit = unit[1:-1].strip(" ,")
        if power := _LEADING_POWER.match(unit):
            return replace(self, unit=unit[power.end() :], factor=self.factor * _value(power))
        return replace(self, unit=unit)

    @property
    def has_known_unit(self) -> bool:
        """Whether the unit is one that we convert, or a mere power of ten."""
        if not self.unit:
            return self.factor != 1.0
        return find_unit(self.unit) is not None or "%" in self.unit


class Vocabulary:
    """The columns that a reader asks for, each with the other headings that mean it."""

    def __init__(self, columns: Mapping[str, Collection[str]]) -> None:
        self._names = {_key(text): name for name in columns for text in (name, *columns[name])}

    def understand(self, text: str) -> Heading | None:
        """The column that a heading names. One of calculated values names none."""
        if len(text) >= 100 or _CALCULATED.search(text):
            return None
        bare = re.sub(r"\(\s*\)|\[\s*\]", "", _MEASURED.sub(" ", _plain(text))).strip(" _,^")
        # A unit that we do not know counts last, and is refused when the column is read.
        splits = list(self._splits(text, " ".join(bare.split())))
        known = [split for split, rest in splits if rest and split.has_known_unit]
        whole = [split for split, rest in splits if not rest]
        odd = [split for split, rest in splits if _holds_unit(rest)]
        return next(iter([*known, *whole, *odd]), None)

    def _splits(self, text: str, heading: str) -> Iterator[tuple[Heading, str]]:
        """Each way to see a known label and then a unit, the longest label first."""
        breaks = [match.span() for match in _BREAK.finditer(heading)]
        for end, start in [(len(heading), len(heading)), *reversed(breaks)]:
            label, factor = heading[:end].strip(), 1.0
            if "%" in label or len(re.findall(r"[(\[]", label)) != len(re.findall(r"[)\]]", label)):
                continue
            if power := _LEADING_POWER.match(label) or _TRAILING_POWER.search(label):
                label, factor = label.replace(power[0], "", 1), 1.0 / _value(power)
            if name := self._names.get(_key(label)):
                yield Heading(name, text, factor=factor).with_unit(heading[start:]), heading[end:]


def is_list_title(text: str) -> bool:
    """Whether a cell heads a list of compounds, as ``Solvent`` and ``Compound name`` do."""
    return len(text) < 100 and bool(_LIST_TITLE.fullmatch(text) and re.search(_NOUN, text, re.I))


def _holds_unit(rest: str) -> bool:
    return bool(re.search(r"[(\[/]", rest) or (rest and MOLE_FRACTION.fullmatch(rest[1:])))


def _plain(text: str) -> str:
    text = _SUPERSCRIPT.sub(lambda match: "^" + unicodedata.normalize("NFKC", match[0]), text)
    return " ".join(text.translate(_TYPOGRAPHY).split())


def _key(label: str) -> str:
    """Primes mark the phases of a tie line, as I and II do."""
    plain = re.sub("['′’]", "i", unicodedata.normalize("NFKC", label).replace('"', "ii"))
    return re.sub(r"[^\w∞]|_", "", plain.casefold())


def _value(power: re.Match[str]) -> float:
    return 10.0 ** (len(power[3]) if power[3] else int(power[1] or power[2]))
