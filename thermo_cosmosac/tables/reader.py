"""The one reader for the tables that users bring, and the one writer of CSV."""

import csv
import io
import re
import warnings
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import islice

from thermo_cosmosac.errors import CosmoSacWarning, FileFormatError
from thermo_cosmosac.tables.grids import Cell, Grid, Row, Sheet, TableSource, read_sheets
from thermo_cosmosac.tables.headings import Heading, Vocabulary, is_list_title
from thermo_cosmosac.tables.numbers import decimal_marks
from thermo_cosmosac.tables.table import FORMULA_STARTS, Table

_HEADER_ROWS = 50
_NO_DATA = re.compile(r"#(?!N/A)|```|(?:total|sum|mean|average):?$", re.IGNORECASE)


@dataclass(frozen=True)
class _Header:
    """A row that may be a sheet's header, and the headings understood in it, by position."""

    grid: Grid
    line: int
    cells: list[Cell]
    found: dict[int, Heading]

    @property
    def names(self) -> set[str]:
        return {heading.name for heading in self.found.values()}


def read_tables(
    path: TableSource,
    columns: Mapping[str, Collection[str]],
    *,
    required: Collection[str] = (),
    headerless: str | None = None,
) -> list[Table]:
    """Read a CSV or TSV table, or every sheet of a workbook, as people save them, gzipped or not.

    The header is the row that names most of `columns`, so a title may stand above it. Letter
    case, spaces and punctuation in headings are free. A unit may follow a heading, as in
    ``T (°C)``, ``P/kPa`` or ``T_K``, or stand in the row below. Other columns, empty rows,
    rows that start with ``#`` and a row of totals are skipped. A warning names each sheet that
    is hidden or holds no such table.

    Parameters
    ----------
    path : path, or mapping of headings to columns
    columns : mapping
        Each column's name, and the other headings that mean it: ``{"T": ["temperature"]}``.
    required : collection of str
        The columns that must be there.
    headerless : str, optional
        The column of a list of compounds, which any heading such as ``Solvent`` then means.
        A file with no known heading is a plain list of this column, one value a line.

    Raises
    ------
    FileFormatError
        With the file, the line and the fix.
    """
    sheets, vocabulary = read_sheets(path), Vocabulary(columns)
    headers = [_header(sheet, vocabulary, headerless) for sheet in sheets]
    plain = None if any(headers) else headerless
    tables, skipped = [], []
    for sheet, header in zip(sheets, headers, strict=True):
        if sheet.hidden:
            skipped.append(f"{sheet.source} is hidden.")
        elif header and header.names >= set(required) and _has_body(header):
            tables.append(_table(sheet.source, header))
        elif plain and (rows := sheet.grids[0].single_column()):
            tables.append(_build(sheet.source, rows, {0: Heading(plain, "")}, [], ""))
        else:
            skipped.append(_why_skipped(sheet.source, header, required or columns, required))
    if not tables:
        raise FileFormatError(" ".join(skipped) or f"{path} has no rows of data. Add some.")
    for reason in skipped:
        warn_of_skipped_sheet(reason)
    return tables


def read_table(
    path: TableSource,
    columns: Mapping[str, Collection[str]],
    *,
    required: Collection[str] = (),
    headerless: str | None = None,
) -> Table:
    """The one of `read_tables` that has most of the columns. A warning names the others."""
    tables = read_tables(path, columns, required=required, headerless=headerless)
    best = max(tables, key=lambda table: len(table.headings))
    for table in tables:
        if table is not best:
            warn_of_skipped_sheet(f"{table.source} needs a file of its own.")
    return best


def warn_of_skipped_sheet(reason: str) -> None:
    """Say that a sheet was not read, and why."""
    warnings.warn(f"A sheet is skipped: {reason}", CosmoSacWarning, stacklevel=3)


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
    if isinstance(cell, str) and cell.lstrip(" ").startswith(FORMULA_STARTS):
        return f"'{cell}"
    return cell


def _header(sheet: Sheet, vocabulary: Vocabulary, listed: str | None) -> _Header | None:
    candidates = [
        _Header(grid, line, cells, found)
        for grid in sheet.grids
        for line, cells in islice(grid.rows(), _HEADER_ROWS)
        if (found := _understand(cells, vocabulary, listed))
    ]
    return max(candidates, key=lambda header: (len(header.names), -header.line), default=None)


def _understand(
    cells: list[Cell], vocabulary: Vocabulary, listed: str | None
) -> dict[int, Heading]:
    texts = {place: cell for place, cell in enumerate(cells) if cell and isinstance(cell, str)}
    found = {place: each for place, text in texts.items() if (each := vocabulary.understand(text))}
    if listed and all(heading.name != listed for heading in found.values()):
        titles = [place for place in texts if place not in found and is_list_title(texts[place])]
        found |= {place: Heading(listed, texts[place]) for place in titles}
    return found


def _has_body(header: _Header) -> bool:
    return any(line > header.line for line, _ in header.grid.rows()) or bool(header.grid.damage)


def _why_skipped(
    source: str, header: _Header | None, wanted: Iterable[str], required: Collection[str]
) -> str:
    if header is None:
        names = ", ".join(islice(wanted, 6))
        return f"{source} has no header row. Add one that names its columns, such as {names}."
    if missing := [name for name in required if name not in header.names]:
        return (
            f"{source}, line {header.line}: the header has no column {' or '.join(missing)}. "
            f"It has {', '.join(repr(str(cell)) for cell in header.cells)}."
        )
    return f"{source} has no rows of data. Add them below the header."


def _table(source: str, header: _Header) -> Table:
    grid, width = header.grid, len(header.cells)
    for name in header.names:
        if len(twins := [repr(h.text) for h in header.found.values() if h.name == name]) > 1:
            raise FileFormatError(
                f"{source}, line {header.line}: {' and '.join(twins)} both mean {name}. Rename one."
            )
    # In a single column, the commas of 1,2-dichloroethane separate nothing.
    everything = grid.single_column() if width == 1 else list(grid.rows())
    if width > 1 and grid.damage:
        raise FileFormatError(f"{source}, {grid.damage}. Correct that line.")
    rows = [row for row in everything if row[0] > header.line and row[1] != header.cells]
    rows = [row for row in rows if not _NO_DATA.match(str(row[1][0]))]
    for line, cells in rows:
        if grid.delimiter and len(cells) > width:
            raise FileFormatError(
                f"{source}, line {line}: there are {len(cells)} cells under {width} headings. "
                "Give every column a heading, and put quotes around values such as "
                '"1,2-dichloroethane".'
            )
    filled = {place for _, cells in rows for place, cell in enumerate(cells) if cell != ""}
    ignored = [
        str(header.cells[place] if place < width else "") or f"column {place + 1}"
        for place in sorted(filled - header.found.keys())
    ]
    return _build(source, rows, header.found, ignored, grid.delimiter)


def _build(
    source: str, rows: list[Row], found: dict[int, Heading], ignored: list[str], delimiter: str
) -> Table:
    rows = [row for row in rows if not _NO_DATA.match(str(row[1][0]))]
    headings = {heading.name: heading for heading in found.values()}
    columns = {
        heading.name: [cells[place] if place < len(cells) else "" for _, cells in rows]
        for place, heading in found.items()
    }
    first = {name: str(cells[0]).strip("()[] -") for name, cells in columns.items() if cells}
    if len(first) > 1 and _is_unit_row(first.values()):
        for name, heading in headings.items():
            unit = str(columns[name].pop(0))
            headings[name] = (
                heading.with_unit(unit) if first[name] and not heading.unit else heading
            )
        rows = rows[1:]
    if not rows:
        raise FileFormatError(f"{source} has no rows of data. Add them below the header.")
    texts = (cell for cells in columns.values() for cell in cells if isinstance(cell, str))
    marks = decimal_marks(texts) or ({".", ","} if delimiter == ";" else {"."})
    return Table(source, [line for line, _ in rows], headings, ignored, columns, marks)


def _is_unit_row(cells: Collection[str]) -> bool:
    if not any(cells):
        return True
    numbers = [cell for cell in cells if re.match(r"[-+.,]?\d[^^]*$", cell)]
    # A lone C or F could be the SMILES of methane or hydrogen fluoride.
    units = [Heading("", "").with_unit(cell) for cell in cells if cell not in ("C", "F")]
    return not numbers and any(unit.has_known_unit for unit in units)
