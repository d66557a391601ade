"""Names that mean no single compound: mixtures, polymers, solutions and shared abbreviations.

`chemicals` lists many of them as synonyms of a main component or a monomer.
"""

import re
from functools import cache

from thermo_cosmosac.database import listed, names
from thermo_cosmosac.database.telling import AmbiguousError, warn

_VERDICTS = {
    "mixture": "is a mixture, not one compound. Make each of its compounds a component",
    "cut": "is a mixture of many hydrocarbons. Stand in for it with one or more pure compounds",
    "family": "is a class of compounds. Name one of them",
    "solution": "is a solution. Make the solvent and each solute a component",
    "polymer": "is a polymer, not one compound. Stand in for it with the SMILES of a short chain",
}

_PATTERNS = {
    "polymer": r"poly(?!ol\b|dat|gal|myx)|^(peg|ppg|mpeg|nylon|tween|span|triton|brij|pluronic)"
    r"[ -]?(x-?)?[0-9]|\b(resins?|rubber|latex|gum|oligomers?)\b|^[a-z]+eth-[0-9]",
    "solution": r"%|\b(aqueous|aq|solution|soln|dilute|concentrated|conc|brine|liquor|syrup)\b",
    "cut": r"\b(naphtha|petroleum|distillates?|fuel|kerosi?ene|gasoline|diesel|bitumen|tar)\b"
    r"|^(isopar|exxsol|shellsol|solvesso|varsol|norpar)|\b(white|mineral) spirits?\b"
    r"|^c([5-9]|[1-3][0-9]) ?\+?$",
    "mixture": r"\b(mixed|mixture|mix|blend|isomers|crude|denatured|oils?|wax|fatty|extract)\b"
    r"|^(r|hfc|freon)[ -]?[45][0-9]{2}[a-z]?$|^c[0-9]+ ?-+ ?c?[0-9]+\b"
    r"|^(dowtherm|therminol|syltherm|marlotherm|aroclor)|[a-z]{3} ?[/+] ?[a-z]{3}",
}
_REGISTRY_BLOCKS = {"mixture": r"80[0-9]{2}-", "polymer": r"90[0-9]{2}-", "cut": r"6474[12]-"}


def settle(text: str) -> str | None:
    """Refuse a name of ``doubtful.csv``, or warn and return what it means by custom."""
    spelt, kind, means = _table().get(names.fold(text), ("", None, ""))
    if kind is None or not names.may_abbreviate(text, spelt):
        return None
    if kind == "ambiguous":
        raise AmbiguousError(f"{text!r} is ambiguous. Name one of: {means.replace(';', '; ')}.")
    if kind != "customary":
        raise _refusal(text, kind, means)
    name, _, remark = means.partition(";")
    warn(f"{text!r} is taken as {name}. {remark}")
    return name


def refuse_by_wording(text: str) -> None:
    """Refuse what is worded as a polymer, a solution, a petroleum cut or another mixture."""
    for kind, pattern in _PATTERNS.items():
        if re.search(pattern, text.lower().replace("_", " ")):
            raise _refusal(text, kind)
    if plural := re.fullmatch(r"(.+(?:ane|ene|yne|ol|ine|one|ate|ether|acid))s", text.lower()):
        stem = names.fold(plural[1])
        family = [c.name for c in listed.containing(plural[1]) if names.stem(c.name) == stem]
        raise _refusal(text, "mixture", ";".join(family[:6]))


def refuse_by_number(CAS: str) -> None:
    """Refuse a CAS number from the blocks of the registry that hold no single compounds."""
    for kind, pattern in _REGISTRY_BLOCKS.items():
        if re.match(pattern, CAS):
            raise _refusal(CAS, kind)


def _refusal(text: str, kind: str, examples: str = "") -> AmbiguousError:
    such = f", such as: {examples.replace(';', '; ')}" if examples else ""
    return AmbiguousError(f"{text!r} {_VERDICTS[kind]}{such}.")


@cache
def _table() -> dict[str, tuple[str, str, str]]:
    return {
        names.fold(name): (name, row["kind"], row["means"])
        for row in listed.rows_of("doubtful.csv")
        for name in row["names"].split(";")
    }
