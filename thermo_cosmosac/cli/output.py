"""Printing results as a table for people, or as CSV or JSON for programs."""

import argparse
import codecs
import json
import math
import os
import re
import sys
import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from numbers import Real
from typing import Any, TextIO

_CONTROL = re.compile(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]")
_SIGNS = {"∞": "_inf", "−": "-", "±": "+/-", "×": "x", "≥": ">=", "≤": "<=", "→": "->"}


def add_format_option(parser: argparse.ArgumentParser) -> None:
    """Add ``--format``, which `print_table` takes."""
    parser.add_argument(
        "--format",
        choices=["table", "csv", "json"],
        default="table",
        help="csv and json keep every digit (default: table)",
    )


def note(message: str) -> None:
    """Print to standard error, which keeps standard output fit for a pipe."""
    print(_printable(message, sys.stderr), file=sys.stderr, flush=True)


def print_table(
    columns: Sequence[str],
    rows: Iterable[Sequence[Any]],
    format: str = "table",
    specs: Mapping[str, str] | None = None,
) -> None:
    """Print rows as aligned text, CSV, or a JSON list of objects.

    In text, floats have five significant digits unless `specs` gives their column a format
    such as ``".2f"``. None and NaN are empty in text and CSV, and null in JSON.
    """
    cells = [[_plain(value) for value in row] for row in rows]
    if format == "json":
        print_json([dict(zip(columns, row, strict=True)) for row in cells])
    elif format == "csv":
        from thermo_cosmosac.tables.reader import format_csv

        _write_for_spreadsheets(format_csv(columns, cells))
    else:
        print(_aligned(columns, cells, specs or {}))


def print_json(value: Any) -> None:
    """Print strict JSON: NumPy values become plain ones, and NaN and infinities null."""
    print(json.dumps(_plain(value, finite=True), indent=2))


def print_fields(fields: Mapping[str, Any]) -> None:
    """Print one ``label  value`` line for each value that is not None."""
    width = max(map(len, fields))
    for label, value in fields.items():
        if value is not None:
            print(_printable(f"{label:<{width}}  {_text(_plain(value), '.5g')}", sys.stdout))


def _plain(value: Any, finite: bool = False) -> Any:
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {key: _plain(item, finite) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item, finite) for item in value]
    if isinstance(value, float) and (math.isnan(value) or (finite and math.isinf(value))):
        return None
    return value


def _text(value: Any, spec: str) -> str:
    if value is None:
        return ""
    return f"{value:{spec}}" if isinstance(value, float) else " ".join(str(value).splitlines())


def _aligned(columns: Sequence[str], rows: list[list[Any]], specs: Mapping[str, str]) -> str:
    padded = []
    for index, title in enumerate(columns):
        values = [row[index] for row in rows]
        spec = specs.get(title, ".5g")
        texts = [_printable(_text(value, spec), sys.stdout) for value in [title, *values]]
        pad = str.rjust if any(isinstance(value, Real) for value in values) else str.ljust
        width = max(map(len, texts))
        padded.append([pad(text, width) for text in texts])
    return "\n".join("  ".join(line).rstrip() for line in zip(*padded, strict=True))


def _write_for_spreadsheets(text: str) -> None:
    """Where a legacy code page is the default, a spreadsheet needs UTF-8 with a byte-order mark."""
    stream = sys.stdout
    legacy = os.name == "nt" or codecs.lookup(stream.encoding or "utf-8").name != "utf-8"
    if text.isascii() or not legacy or stream.isatty() or not hasattr(stream, "buffer"):
        stream.write(text)
    else:
        stream.flush()
        stream.buffer.write(text.replace("\n", os.linesep).encode("utf-8-sig"))


def _printable(text: str, stream: TextIO) -> str:
    """Names come from users' files, and must not steer the terminal. A code page may lack γ."""
    text = _CONTROL.sub(" ", text)
    if text.isascii():
        return text
    encoding = stream.encoding or "utf-8"
    return "".join(sign if sign.encode(encoding, "ignore") else _spelt(sign) for sign in text)


def _spelt(sign: str) -> str:
    if (name := unicodedata.name(sign, "")).startswith("GREEK"):
        return name.partition("LETTER ")[2].lower() or sign
    return _SIGNS.get(sign) or unicodedata.normalize("NFKC", sign)
