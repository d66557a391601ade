"""The one reader for the tables that users bring, and the one writer of CSV."""

import csv
import datetime
import io
import re
import unicodedata
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from thermo_cosmosac._support import Floats, StrPath
from thermo_cosmosac.errors import FileFormatError, InputError
from thermo_cosmosac.tables.grids import Cell, Grid, Row, read_grids
from thermo_cosmosac.tables.numbers import decimal_marks, parse_number
from thermo_cosmosac.tables.units import standard_unit, to_kelvin, to_pascal

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r", "\n")
_MISSING = {"", "-", "–", "—", "na", "n/a", "#n/a", "nan", "null", "none"}
_HEADER_ROWS = 50
_NO_DATA = re.compile(r"#(?!N/A)|```|(?:total|sum|mean|average):?$", re.IGNORECASE)
_WIDE = str.maketrans("（）［］／", "()[]/")
_UNIT_IN_BRACKETS = re.compile(r"(.*?)[(\[](.*)[)\]]")
_UNIT_AFTER_SLASH = re.compile(r"(.*?)(?:/|,| in )(.*)")
_UNIT_AS_LAST_WORD = re.compile(r"(.*)[ _](\S+)")

Found = dict[str, list[tuple[int, str]]]
"""For each column name, the position and unit of every heading that means it."""


@dataclass(frozen=True)
class Table:
    """The recognised columns of a user's table. Test for one with ``"T" in table``.

    Attributes
    ----------
    source : str
        The file's path.
    lines : list of int
        The line of the file that each row came from.
    units : dict
        The unit in each column's heading; empty where it has none.
    """

    source: str
    lines: list[int]
    units: dict[str, str]
    _cells: dict[str, list[Cell]] = field(repr=False)
    _marks: set[str] = field(repr=False)

    def __len__(self) -> int:
        return len(self.lines)

    def __contains__(self, column: str) -> bool:
        return column in self._cells

    def error(self, row: int, problem: str) -> FileFormatError:
        """An error that names the file and the line of a row, for the caller to raise."""
        return FileFormatError(f"{self.source}, line {self.lines[row]}: {problem}")

    def texts(self, column: str) -> list[str]:
        """A column as text. Empty cells, and all cells of an absent column, are ``""``."""
        texts = []
        for row, cell in enumerate(self._column(column)):
            if isinstance(cell, datetime.date):
                raise self.error(
                    row,
                    f"the spreadsheet turned the {column} into the date {cell:%Y-%m-%d}. "
                    "Format the column as text and type it again.",
                )
            text = cell if isinstance(cell, str) else f"{cell:.15g}"
            guarded = text.startswith("'") and text[1:].startswith(_FORMULA_STARTS)
            texts.append(text[1:] if guarded else text)
        return texts

    def numbers(self, column: str) -> Floats:
        """A column as numbers. Empty cells, and all cells of an absent column, are NaN.

        Percentages, marked in the heading or in the cell, become fractions.
        """
        values = np.full(len(self), np.nan)
        scale = 0.01 if "%" in self.units.get(column, "") else 1.0
        for row, cell in enumerate(self._column(column)):
            if isinstance(cell, float):
                values[row] = cell * scale
            elif (text := str(cell)).lower() not in _MISSING:
                try:
                    value = parse_number(text.removesuffix("%").rstrip(), self._marks)
                except ValueError as error:
                    raise self.error(row, f"in column {column}, {error}.") from None
                values[row] = value * (0.01 if text.endswith("%") else scale)
        return values

    def temperatures(self, column: str) -> Floats:
        """A column in K, from the unit in its heading. Without one it is in K already."""
        return self._converted(column, to_kelvin, "K")

    def pressures(self, column: str) -> Floats:
        """A column in Pa, from the unit in its heading. Without one it is in Pa already."""
        return self._converted(column, to_pascal, "Pa")

    def _column(self, column: str) -> list[Cell]:
        return self._cells.get(column, [""] * len(self))

    def _converted(
        self, column: str, convert: Callable[[Floats, str], Floats], si_unit: str
    ) -> Floats:
        try:
            values = convert(self.numbers(column), self.units.get(column) or si_unit)
        except InputError as error:
            raise FileFormatError(f"{self.source}, heading of {column}: {error}") from None
        if (values <= 0).any():
            row = int(np.argmax(values <= 0))
            raise self.error(
                row, f"{column} is {values[row]:g} {si_unit}. Check it and its heading's unit."
            )
        return values


def read_table(
    path: StrPath,
    columns: Mapping[str, Collection[str]],
    *,
    required: Collection[str] = (),
    headerless: str | None = None,
) -> Table:
    """Read a CSV, TSV or xlsx table as people save it, gzipped or not.

    The header is the row that names most of `columns`, so a title may stand above it. Letter
    case, spaces and punctuation in headings are free. A unit may follow a heading, as in
    ``T (°C)``, ``P/kPa`` or ``T_K``, or stand in the row below. Other columns, empty rows,
    rows that start with ``#`` and a row of totals are skipped.

    Parameters
    ----------
    path : path
    columns : mapping
        Each column's name, and the other headings that mean it: ``{"T": ["temperature"]}``.
    required : collection of str
        The columns that must be there.
    headerless : str, optional
        If given, a file with no known heading is a plain list of this column, one value a line.

    Raises
    ------
    FileFormatError
        With the file, the line and the fix.
    """
    names = {_key(alias): name for name, aliases in columns.items() for alias in (name, *aliases)}
    grids = read_grids(path)
    candidates = [
        (grid, index, found)
        for grid in grids
        for index, (_, cells) in enumerate(grid.rows[:_HEADER_ROWS])
        if (found := _match_headings(cells, names))
    ]
    if not candidates:
        if headerless is None:
            raise FileFormatError(
                f"{path} has no header row. Add one that names its columns: {', '.join(columns)}."
            )
        rows = next((grid.single_column() for grid in grids if grid.rows), [])
        return _build(str(path), rows, {headerless: [(0, "")]}, 1, "")

    grid, index, found = max(candidates, key=lambda c: (len(c[2]), -c[0].rows[c[1]][0]))
    line, headings = grid.rows[index]
    if missing := [name for name in required if name not in found]:
        raise FileFormatError(
            f"{path}, line {line}: the header has no column {' or '.join(missing)}. "
            f"It has {', '.join(repr(str(heading)) for heading in headings)}."
        )
    for name, places in found.items():
        if len(places) > 1:
            twins = " and ".join(repr(headings[position]) for position, _ in places)
            raise FileFormatError(f"{path}, line {line}: {twins} both mean {name}. Rename one.")
    rows = _body(str(path), grid, index)
    return _build(str(path), rows, found, len(headings) if grid.delimiter else None, grid.delimiter)


def format_csv(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """Write rows as CSV in which text stays text.

    Text that a spreadsheet would run as a formula gets a leading apostrophe, which `read_table`
    takes off again. None becomes an empty cell.
    """
    lines = []
    for row in (header, *rows):
        stream = io.StringIO()
        # The default line ending makes the writer quote carriage returns as well as line feeds.
        csv.writer(stream).writerow(_guard(cell) for cell in row)
        lines.append(stream.getvalue().removesuffix("\r\n") + "\n")
    return "".join(lines)


def _guard(cell: object) -> object:
    if isinstance(cell, str) and cell.lstrip(" ").startswith(_FORMULA_STARTS):
        return f"'{cell}"
    return cell


def _key(heading: str) -> str:
    return re.sub(r"[^\w∞]|_", "", unicodedata.normalize("NFKC", heading).casefold())


def _is_unit(text: str) -> bool:
    return text.endswith("%") or standard_unit(text) is not None


def _match_headings(cells: list[Cell], names: dict[str, str]) -> Found:
    found: Found = {}
    for position, cell in enumerate(cells):
        if isinstance(cell, str) and len(cell) < 100:
            for label, unit in _readings(" ".join(cell.translate(_WIDE).split())):
                if name := names.get(_key(label)):
                    found.setdefault(name, []).append((position, unit.strip()))
                    break
    return found


def _readings(heading: str) -> list[tuple[str, str]]:
    """The ways to see a heading as a label and a unit, the likeliest first."""
    splits = [
        (match[1], match[2])
        for pattern in (_UNIT_IN_BRACKETS, _UNIT_AFTER_SLASH, _UNIT_AS_LAST_WORD)
        if (match := pattern.fullmatch(heading))
    ]
    known = [(label, unit) for label, unit in splits if _is_unit(unit.strip())]
    # "P (barg)" and "HE/(J/mol)" hold units too, if none that we know.
    unknown = splits[:1] if re.search(r"[(\[/]", heading) else []
    return [*known, (heading, ""), *unknown]


def _body(source: str, grid: Grid, index: int) -> list[Row]:
    line, headings = grid.rows[index]
    if len(headings) == 1:
        # In a single column, the commas of 1,2-dichloroethane separate nothing.
        return [row for row in grid.single_column() if row[0] > line]
    if grid.damage:
        raise FileFormatError(f"{source}, {grid.damage}. Correct that line.")
    return [row for row in grid.rows[index + 1 :] if row[1] != headings]


def _build(source: str, rows: list[Row], found: Found, width: int | None, delimiter: str) -> Table:
    rows = [row for row in rows if not _NO_DATA.match(str(row[1][0]))]
    for line, cells in rows:
        if width is not None and len(cells) > width:
            raise FileFormatError(
                f"{source}, line {line}: there are {len(cells)} cells under {width} headings. "
                "Give every column a heading, and put quotes around values such as "
                '"1,2-dichloroethane".'
            )
    units = {name: places[0][1] for name, places in found.items()}
    columns = {
        name: [cells[position] if position < len(cells) else "" for _, cells in rows]
        for name, [(position, _)] in found.items()
    }
    first = {
        name: str(cells[0]).strip("()[] ").rstrip("-") for name, cells in columns.items() if cells
    }
    if len(first) > 1 and _is_unit_row(first.values()):
        units = {name: unit or first[name] for name, unit in units.items()}
        columns = {name: cells[1:] for name, cells in columns.items()}
        rows = rows[1:]
    if not rows:
        raise FileFormatError(f"{source} has no rows of data. Add them below the header.")
    texts = (cell for cells in columns.values() for cell in cells if isinstance(cell, str))
    marks = decimal_marks(texts) or ({".", ","} if delimiter == ";" else {"."})
    return Table(source, [line for line, _ in rows], units, columns, marks)


def _is_unit_row(cells: Collection[str]) -> bool:
    if not any(cells):
        return True
    # A lone C or F could be the SMILES of methane or hydrogen fluoride.
    certain = any(standard_unit(cell) and cell not in ("C", "F") for cell in cells)
    return certain and not any(re.search(r"^[-+.,]?\d", cell) for cell in cells)
