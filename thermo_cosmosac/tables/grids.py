"""A table file as rows of cells, before anything is known of their meaning."""

import csv
import datetime
import gzip
import io
import re
import warnings
import zipfile
import zlib
from collections.abc import Iterator
from dataclasses import dataclass

from thermo_cosmosac._support import StrPath, require
from thermo_cosmosac.errors import CosmoSacWarning, FileFormatError
from thermo_cosmosac.text import MAX_FILE_BYTES, check_size, decode, read_bytes

Cell = str | float | datetime.date
Row = tuple[int, list[Cell]]
"""A line number, counted from 1, and the cells up to the last filled one."""

_MAX_SHEET_CELLS = 5_000_000
_OTHER_CODE_PAGE = re.compile(r"[^\x00-\x7f\xa0]{4,}")  # Western words have no such runs.


@dataclass(frozen=True)
class Grid:
    """One way to see a file: one sheet of a workbook, or the text split at one delimiter."""

    rows: list[Row]
    delimiter: str = ""
    text: str = ""
    damage: str = ""
    """Why `rows` ends early, if it does."""

    def single_column(self) -> list[Row]:
        """The rows, with each whole line of a text file as one cell."""
        if not self.delimiter:
            return self.rows
        return [
            (number, cells)
            for number, line in enumerate(self.text.split("\n"), 1)
            if (cells := _trim([_unquote(line.strip().rstrip(",;"))]))
        ]


def read_grids(path: StrPath) -> list[Grid]:
    """List the ways to see a file. Empty rows are left out."""
    data = read_bytes(path)
    if data.startswith(b"\x1f\x8b"):
        data = _gunzip(data, str(path))
    if data.startswith(b"PK\x03\x04"):
        return _sheets(data, str(path))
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
    used = [delimiter for delimiter in ";\t|" if delimiter in text[:20_000]]
    return [_split(text, delimiter) for delimiter in [",", *used]]


def _gunzip(data: bytes, source: str) -> bytes:
    try:
        with gzip.open(io.BytesIO(data)) as stream:
            unpacked = stream.read(MAX_FILE_BYTES + 1)
    except (OSError, EOFError, zlib.error) as error:
        raise FileFormatError(f"{source} is a cut or damaged gzip file ({error}).") from None
    check_size(len(unpacked), f"{source}, unpacked,")
    return unpacked


def _unquote(line: str) -> str:
    if len(line) > 1 and line[0] == line[-1] == '"':
        return line[1:-1].replace('""', '"')
    return line


def _trim(values: list[str] | tuple[object, ...]) -> list[Cell]:
    cells = [_cell(value) for value in values]
    while cells and cells[-1] == "":
        cells.pop()
    return cells


def _cell(value: object) -> Cell:
    if isinstance(value, str):
        return value.replace("\u200b", "").strip()
    if isinstance(value, datetime.date):
        return value
    if isinstance(value, int | float) and not isinstance(value, bool):
        return float(value)
    return "" if value is None else str(value)


def _split(text: str, delimiter: str) -> Grid:
    reader = csv.reader(io.StringIO(text + "\n"), delimiter=delimiter, skipinitialspace=True)
    rows: list[Row] = []
    start = 1
    try:
        for values in reader:
            # A quote that is never closed would swallow the rest of the file.
            if values and values[-1].count("\n") > reader.line_num - start:
                raise csv.Error("a quotation mark is never closed")
            if cells := _trim(values):
                rows.append((start, cells))
            start = reader.line_num + 1
    except csv.Error as error:
        return Grid(rows, delimiter, text, f"line {start}: {error}")
    return Grid(rows, delimiter, text)


def _sheets(data: bytes, source: str) -> list[Grid]:
    openpyxl = require("openpyxl", "excel")
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            check_size(sum(item.file_size for item in archive.infolist()), f"{source}, unpacked,")
        book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
        grids = []
        for sheet in book.worksheets:
            if sheet.sheet_state == "visible":
                sheet.reset_dimensions()  # Some programs record the wrong ones.
                grids.append(Grid(list(_sheet_rows(sheet.iter_rows(values_only=True), source))))
    except FileFormatError:
        raise
    except Exception as error:  # openpyxl passes on whatever its ZIP and XML readers raise.
        raise FileFormatError(
            f"{source} is not a readable xlsx workbook ({error}). Save it again as xlsx or CSV."
        ) from error
    return grids


def _sheet_rows(rows: Iterator[tuple[object, ...]], source: str) -> Iterator[Row]:
    seen = 0
    for number, values in enumerate(rows, 1):
        seen += len(values) + 1
        if seen > _MAX_SHEET_CELLS:
            raise FileFormatError(f"{source} has a sheet of over {_MAX_SHEET_CELLS:,} cells.")
        if cells := _trim(values):
            yield number, cells
