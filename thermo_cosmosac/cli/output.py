"""Printing results as a table for people, or as CSV or JSON for programs."""

import argparse
import json
import math
import re
import sys
from collections.abc import Iterable, Mapping, Sequence
from numbers import Real
from typing import Any

_CONTROL = re.compile(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]")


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
    print(_printable(message), file=sys.stderr, flush=True)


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

        sys.stdout.write(format_csv(columns, cells))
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
            print(_printable(f"{label:<{width}}  {_text(_plain(value), '.5g')}"))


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
        texts = [_text(value, specs.get(title, ".5g")) for value in [title, *values]]
        pad = str.rjust if any(isinstance(value, Real) for value in values) else str.ljust
        width = max(map(len, texts))
        padded.append([pad(text, width) for text in texts])
    return _printable("\n".join("  ".join(line).rstrip() for line in zip(*padded, strict=True)))


def _printable(text: str) -> str:
    """Names come from users' files, and must not steer the terminal."""
    return _CONTROL.sub(" ", text)
