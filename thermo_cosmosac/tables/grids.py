"""A table file as rows of cells, before anything is known of their meaning."""

import csv
import datetime
import gzip
import io
import os
import re
import warnings
import zipfile
import zlib
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from thermo_cosmosac._support import StrPath, require
from thermo_cosmosac.errors import CosmoSacWarning, FileFormatError, InputError
from thermo_cosmosac.text import check_size, decode, read_bytes

TableSource = StrPath | Mapping[str, Any]
"""A file, or columns by their headings: a dict or a pandas DataFrame."""

Cell = str | float | datetime.date
Row = tuple[int, list[Cell]]
"""A line number, counted from 1, and the cells up to the last filled one."""

MAX_BYTES, MAX_ROWS, MAX_CELLS = 50_000_000, 500_000, 5_000_000
"""The limits of a table, within which reading it takes under 1 GB of memory."""

_OTHER_CODE_PAGE = re.compile(r"[^\x00-\x7f\xa0]{4,}")  # Western words have no such runs.
_FORMAT_LITERAL = re.compile(r'"[^"]*"|\\.')


class Percentage(float):
    """The fraction in a cell that a workbook shows with a percent sign."""


@dataclass
class Grid:
    """One way to see a sheet: a workbook's cells, or text split at one delimiter."""

    cells: list[Row] = field(default_factory=list)
    text: str = ""
    delimiter: str = ""
    damage: str = ""
    """Why `rows` ended early, if it did."""

    def rows(self) -> Iterator[Row]:
        """The rows that are not empty. Text is split only as far as it is read."""
        if not self.delimiter:
            yield from self.cells
            return
        lines = (match[0] for match in re.finditer(r".*\n", self.text + "\n\n"))
        reader, start = csv.reader(lines, delimiter=self.delimiter, skipinitialspace=True), 1
        try:
            for values in reader:
                # A quote that is never closed would swallow the rest of the file.
                if values and values[-1].count("\n") > reader.line_num - start:
                    raise csv.Error("a quotation mark is never closed")
                if cells := _trim(values):
                    yield start, cells
                start = reader.line_num + 1
        except csv.Error as error:
            self.damage = f"line {start}: {error}"

    def single_column(self) -> list[Row]:
        """The rows, with each whole line of a text file as one cell."""
        if not self.delimiter:
            return self.cells
        return [
            (number, cells)
            for number, line in enumerate(self.text.split("\n"), 1)
            if (cells := _trim([_unquote(line.strip().rstrip(",;"))]))
        ]


@dataclass(frozen=True)
class Sheet:
    """A text file or one sheet of a workbook, with the ways to see it."""

    source: str
    grids: list[Grid]
    hidden: bool = False


def read_sheets(path: TableSource) -> list[Sheet]:
    """The sheets of a workbook that are not empty, or any other table as one sheet."""
    if not isinstance(path, str | os.PathLike):
        return [Sheet("The table", [Grid(_rows_of(path))])]
    data = read_bytes(path, MAX_BYTES)
    if data.startswith(b"\x1f\x8b"):
        data = _gunzip(data, str(path))
    if data.startswith(b"PK\x03\x04"):
        return _workbook(data, str(path))
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise FileFormatError(f"{path} is an old or encrypted Excel file. Save it as xlsx or CSV.")
    text = decode(data, str(path))
    if (odd := _OTHER_CODE_PAGE.search(text)) and odd[0].encode() not in data and b"\0" not in data:
        warnings.warn(
            f"{path} is not in UTF-8, and as Windows-1252 it has {odd[0][:20]!r}. If that is "
            "wrong, save it as CSV UTF-8.",
            CosmoSacWarning,
            stacklevel=3,
        )
    delimiters = [",", *(delimiter for delimiter in ";\t|" if delimiter in text[:20_000])]
    _check_extent(str(path), text.count("\n"), max(map(text.count, delimiters)))
    return [Sheet(str(path), [Grid(text=text, delimiter=each) for each in delimiters])]


def _rows_of(columns: Mapping[str, Any]) -> list[Row]:
    """A single value stands for a whole column."""
    try:
        headings = [heading for heading, _ in columns.items()]
        arrays = [np.array(columns[heading], dtype=object, ndmin=1) for heading in headings]
        rows = [headings, *np.stack(np.broadcast_arrays(*arrays), axis=1).tolist()]
    except (AttributeError, ValueError):
        raise InputError(
            "Give a table as a path, or as a dict or DataFrame with columns of one length."
        ) from None
    return [(line, cells) for line, row in enumerate(rows, 1) if (cells := _trim(row))]


def _check_extent(source: str, rows: int, cells: int) -> None:
    if rows > MAX_ROWS or cells > MAX_CELLS:
        raise FileFormatError(
            f"{source} is too large: a table may have {MAX_ROWS:,} rows and {MAX_CELLS:,} cells. "
            "Split it into several files."
        )


def _gunzip(data: bytes, source: str) -> bytes:
    try:
        with gzip.open(io.BytesIO(data)) as stream:
            unpacked = stream.read(MAX_BYTES + 1)
    except (OSError, EOFError, zlib.error) as error:
        raise FileFormatError(f"{source} is a cut or damaged gzip file ({error}).") from None
    check_size(len(unpacked), f"{source}, unpacked,", MAX_BYTES)
    return unpacked


def _unquote(line: str) -> str:
    if len(line) > 1 and line[0] == line[-1] == '"':
        return line[1:-1].replace('""', '"')
    return line


def _trim(values: Iterable[object]) -> list[Cell]:
    cells = [_cell(value) for value in values]
    while cells and cells[-1] == "":
        cells.pop()
    return cells


def _cell(value: object) -> Cell:
    if isinstance(value, str):
        return value.replace("\u200b", "").strip()
    if isinstance(value, datetime.date | Percentage):
        return value
    if isinstance(value, int | float) and not isinstance(value, bool):
        return "" if value != value else float(value)
    return "" if value is None else str(value)


def _workbook(data: bytes, source: str) -> list[Sheet]:
    openpyxl = require("openpyxl", "excel")
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            unpacked = sum(item.file_size for item in archive.infolist())
        check_size(unpacked, f"{source}, unpacked,", MAX_BYTES)
        book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
        filled = [(sheet, rows) for sheet, rows in _sheet_rows(book, source) if rows]
    except FileFormatError:
        raise
    except Exception as error:  # openpyxl passes on whatever its ZIP and XML readers raise.
        raise FileFormatError(
            f"{source} is not a readable xlsx workbook ({error}). Save it again as xlsx or CSV."
        ) from error
    return [
        Sheet(
            source + f", sheet {sheet.title!r}" * (len(filled) > 1),
            [Grid(rows)] if sheet.sheet_state == "visible" else [],
            sheet.sheet_state != "visible",
        )
        for sheet, rows in filled
    ]


def _sheet_rows(book: Any, source: str) -> Iterator[tuple[Any, list[Row]]]:
    kept = seen = 0
    for sheet in book.worksheets:
        sheet.reset_dimensions()  # Some programs record the wrong ones.
        rows = []
        for number, row in enumerate(sheet.iter_rows(), 1):
            if cells := _trim(map(_shown, row)):
                rows.append((number, cells))
            kept, seen = kept + bool(cells), seen + len(row) + 1
            _check_extent(source, kept, seen)
        yield sheet, rows


def _shown(cell: Any) -> object:
    """0.1 in the format ``0%`` and 10 in the format ``0"%"`` both show as 10%."""
    if type(cell.value) not in (int, float) or "%" not in cell.number_format:
        return cell.value
    scaled = "%" in _FORMAT_LITERAL.sub("", cell.number_format)
    return Percentage(cell.value if scaled else cell.value / 100)
