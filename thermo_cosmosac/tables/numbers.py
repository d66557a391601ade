"""Numbers as spreadsheets write them in different countries."""

import math
import re
from collections.abc import Iterable

_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}([.,' ])\d{3}(?:\1\d{3})*(?:(?!\1)[.,]\d*)?")
_AMBIGUOUS = re.compile(r"[-+]?[1-9]\d{0,2}([.,])\d{3}")
_PLAIN = re.compile(r"[-+]?(?:\d+(?:[.,]\d*)?|[.,]\d+)(?:[eEdD][-+]?\d+)?")
_SIMPLE = re.compile(r"-?[0-9]{1,20}(?:\.[0-9]+)?")
_TYPOGRAPHY = str.maketrans("−–－．，’\u00a0\u202f\u2009", "---.,'   ")


def decimal_marks(cells: Iterable[str]) -> set[str]:
    """The decimal marks that some cell proves to be in use: ``0,5`` does, ``1,234`` does not."""
    marks: set[str] = set()
    for cell in cells:
        if "," not in cell and ("." in marks or "." not in cell):
            continue  # It can prove nothing new.
        text = cell.translate(_TYPOGRAPHY)
        if not _AMBIGUOUS.fullmatch(text) and _PLAIN.fullmatch(text := _ungroup(text)):
            marks.update(mark for mark in ".," if mark in text)
    return marks


def parse_number(cell: str, marks: set[str]) -> float:
    """Read a number of a table whose decimal marks are `marks`, or raise ValueError with why."""
    if "." in marks and _SIMPLE.fullmatch(cell):
        return float(cell)
    text = cell.translate(_TYPOGRAPHY)
    if ambiguous := _AMBIGUOUS.fullmatch(text):
        if ambiguous[1] not in marks:
            raise ValueError(
                f"the {ambiguous[1]!r} in {cell!r} could mark decimals or thousands. Write "
                f"{text}0 or {text.replace(ambiguous[1], '')}"
            )
    else:
        text = _ungroup(text)
    if _PLAIN.fullmatch(text):
        value = float(text.lower().replace(",", ".").replace("d", "e"))
        if math.isfinite(value):
            return value
    raise ValueError(f"{cell!r} is not a number. Correct it, and give any unit in the header")


def _ungroup(text: str) -> str:
    grouped = _GROUPED.fullmatch(text)
    return text.replace(grouped[1], "") if grouped else text
