"""Finding numbers and tables in a program's output, with errors that say what is missing."""

import math
import re
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from chemicals.elements import periodic_table

from thermo_cosmosac._support import Floats, StrPath
from thermo_cosmosac.errors import FileFormatError
from thermo_cosmosac.text import read_text

MAX_SEGMENTS = 200_000
"""Surfaces with more segments are refused. A molecule has about 70 to an atom."""

LARGEST = 1e9
"""No number in these files is as large, and none below it overflows in our arithmetic."""

NUMBER = r"[-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:[EeDd][-+]?\d+)?"
_NUMERIC_ROW = re.compile(r"^[ \t]*[-+]?\.?\d", re.MULTILINE)
_OTHER_ROW = re.compile(r"\n(?![ \t]*(?:[-+]?\.?\d|\n))")
_FORTRAN = str.maketrans("Dd", "ee")
_SYMBOLS = {
    key: element.symbol
    for element in periodic_table
    for key in (
        element.symbol.lower(),
        element.name.lower(),
        str(element.number),
        f"{element.number}.0",
    )
}


@dataclass(frozen=True)
class Document:
    """The text of a file, or of its later part, and the name under which errors report it.

    Patterns are regular expressions in which ``^`` and ``$`` match at each line.
    """

    source: str
    text: str
    read: Callable[[Path], str] = read_text
    """How to read its neighbours, which may be in an archive."""

    @classmethod
    def open(cls, path: StrPath, read: Callable[[Path], str] = read_text) -> "Document":
        """Read a whole file."""
        return cls(str(Path(path)), read(Path(path)).replace("\u00a0", " "), read)

    @property
    def stem(self) -> str:
        """The file's name without its folder and suffix."""
        return Path(self.source).stem

    def beside(self, name: str, folders_up: int = 0) -> "Document | None":
        """The file of that name in the same folder or up to `folders_up` above it, or None."""
        for folder in Path(self.source).absolute().parents[: folders_up + 1]:
            try:
                return Document.open(folder / name, self.read)
            except FileNotFoundError:
                continue
        return None

    def error(self, problem: str) -> FileFormatError:
        """An error about this file, for the caller to raise."""
        return FileFormatError(f"{self.source}: {problem}")

    def missing(self, part: str) -> FileFormatError:
        """The error for a part that should be there."""
        return self.error(
            f"{part} is missing. The file is cut off or damaged: copy it again, or rerun the job."
        )

    def search(self, pattern: str) -> re.Match[str] | None:
        """The first match of a pattern."""
        return re.search(pattern, self.text, re.MULTILINE)

    def word(self, label: str) -> str:
        """The word after ``label =``; empty if there is none."""
        match = self.search(rf"{label}[ \t]*=[ \t]*(\S+)")
        return match[1] if match else ""

    def after(self, pattern: str, part: str, *, last: bool = False) -> "Document":
        """The text below the first, or the last, line that matches."""
        match = self.search(pattern)
        if match is None:
            raise self.missing(part)
        if last:
            *_, match = re.finditer(pattern, self.text, re.MULTILINE)
        return Document(self.source, self.text[match.end() :].partition("\n")[2])

    def before(self, pattern: str, part: str) -> "Document":
        """The text up to the first match."""
        match = self.search(pattern)
        if match is None:
            raise self.missing(part)
        return Document(self.source, self.text[: match.start()])

    def value(self, label: str, part: str) -> float:
        """The number after ``label =``."""
        return self.number(self.word(label), part)

    def number(self, word: str, part: str) -> float:
        """One word as a number."""
        if not word:
            raise self.missing(part)
        value = float(word.translate(_FORTRAN)) if re.fullmatch(NUMBER, word) else math.nan
        if not abs(value) < LARGEST:
            raise self.error(f"{part} has {word[:40]!r} where a number belongs. It is damaged.")
        return value

    def segment_count(self, word: str) -> int:
        """One word as the number of segments, which must be within the limit."""
        count = int(self.number(word, "the number of segments"))
        if count > MAX_SEGMENTS:
            raise self.error(
                f"it has {count:,} segments, and the limit is {MAX_SEGMENTS:,}. "
                "Use a coarser cavity or a smaller molecule."
            )
        return count

    def element(self, word: str) -> str:
        """The symbol of an element, from its symbol in any case, its name, its number or a tag.

        A tag starts with the element, as O1, Cl_a and HW2 do. Bq is a ghost atom, not boron.
        """
        letters = re.split("[^a-z]", word.lower())[0]
        starts = [] if letters.startswith("bq") else [letters, letters[:2], letters[:1]]
        for key in (word.lower(), *starts):
            if key in _SYMBOLS:
                return _SYMBOLS[key]
        raise self.error(f"{word[:40]!r} in the table of atoms is not an element.")

    def rows(self, part: str, width: int) -> list[list[str]]:
        """The words of each line that is not empty or a comment; `width` of them at the least."""
        rows = [words for line in self.text.split("\n") if (words := line.split())]
        rows = [words for words in rows if not words[0].startswith("#")]
        if not rows:
            raise self.missing(part)
        for number, words in enumerate(rows, 1):
            if len(words) < width:
                raise self.missing(f"the end of row {number} of {part}")
        return rows

    def columns(self, rows: list[list[str]], start: int, stop: int, part: str) -> Floats:
        """Some columns of `rows`, as numbers."""
        return np.array([[self.number(word, part) for word in row[start:stop]] for row in rows])

    def block(self, part: str) -> "Document":
        """The first run of lines that start with a number."""
        first = _NUMERIC_ROW.search(self.text)
        if first is None:
            raise self.missing(part)
        end = _OTHER_ROW.search(self.text, first.start())
        return Document(self.source, self.text[first.start() : end.start() if end else None])

    def table(self, part: str, *widths: int, count: int | None = None) -> Floats:
        """The first run of numeric lines: `count` rows, all with one of `widths` as their width."""
        text = self.block(part).text.strip()
        if text.count("\n") >= MAX_SEGMENTS:
            self.segment_count(str(text.count("\n") + 1))
        lines = text.translate(_FORTRAN).split("\n")
        try:
            table = np.loadtxt(lines, ndmin=2, comments=None)
            sound = table.shape[1] in widths and bool((np.abs(table) < LARGEST).all())
        except ValueError:
            sound = False
        if not sound:
            table = self._table_by_rows(text, part, widths)
        if count is not None and len(table) < count:
            raise self.missing(f"the end of {part} (it has {len(table)} of {count} rows)")
        if count is not None and len(table) > count:
            raise self.error(f"{part} has {len(table)} rows, but {count} are announced.")
        return table

    def _table_by_rows(self, text: str, part: str, widths: tuple[int, ...]) -> Floats:
        """Slowly, to name the faulty row, and to part columns that a minus sign has joined."""
        rows = Document(self.source, re.sub(r"(?<=\d)-", " -", text)).rows(part, min(widths))
        width = len(rows[0]) if len(rows[0]) in widths else widths[0]
        for number, words in enumerate(rows, 1):
            if len(words) != width:
                raise self.error(
                    f"row {number} of {part} has {len(words)} columns, not {width}. "
                    "The file is cut off or damaged."
                )
        return self.columns(rows, 0, width, part)


def method_name(functional: str, basis: str = "") -> str:
    """Spell a method in one way whatever the program, as in ``"b3lyp/6-31+G(d,p)"``."""
    functional = functional.strip().lower()
    functional = {"b-p": "bp86", "b3-lyp": "b3lyp"}.get(functional, functional)
    basis = basis.strip().replace("**", "(d,p)").replace("*", "(d)")
    if basis[:1].isdigit():
        basis = basis.lower().replace("g", "G")
    return "/".join(filter(None, [functional, basis]))
