"""Showing T and P in the units that the user typed. CSV and JSON stay in SI."""

import argparse
import re
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from thermo_cosmosac.cli import options

if TYPE_CHECKING:
    from thermo_cosmosac.tables.units import Unit

_SYMBOLS = {"temperature": "T", "pressure": "P"}
_FORMATS = {"T": "z.2f", "P": "z.6g"}
_COLUMN = re.compile(r"(?P<width>half-width )?(?P<name>\w+)/(?P<unit>K|Pa)")


def add_option(parser: argparse.ArgumentParser) -> None:
    """Add ``--units``."""
    parser.add_argument(
        "--units",
        nargs="+",
        type=_unit,
        default=[],
        metavar="UNIT",
        help="of T and P in the table and the plot, such as C barg (default: as in -T and -P)",
    )


def _unit(text: str) -> "Unit":
    from thermo_cosmosac.tables.units import find_unit

    if (unit := find_unit(text)) is None or unit.quantity not in _SYMBOLS:
        raise argparse.ArgumentTypeError(
            f"{text!r} is no unit of T or P, such as C, F, bar or psig"
        )
    return unit


def shown(args: argparse.Namespace) -> "dict[str, Unit]":
    """The units of ``"T"`` and ``"P"``, as far as the user chose them."""
    chosen = {_SYMBOLS[unit.quantity]: unit for unit in getattr(args, "units", [])}
    return options.typed_units(args) | chosen


def text(args: argparse.Namespace, symbol: str, *values: float) -> str:
    """A T or P, or a range of them, such as ``"25.00 °C"``. It is in K or kPa by default."""
    unit = shown(args).get(symbol) or _unit({"T": "K", "P": "kPa"}[symbol])
    numbers = (format(_converted(value, unit), _FORMATS[symbol]) for value in values)
    return f"{' to '.join(numbers)} {unit.symbol}"


def twice(args: argparse.Namespace, symbol: str, value: float) -> str:
    """A T or P in the user's unit, and then in K, °C or kPa."""
    first = text(args, symbol, value)
    others = (
        [f"{value:.2f} K", f"{value - 273.15:.2f} °C"]
        if symbol == "T"
        else [f"{value / 1e3:.6g} kPa"]
    )
    return next((f"{first} ({other})" for other in others if other != first), first)


def table(
    args: argparse.Namespace, columns: Sequence[str], rows: Sequence[Sequence[Any]]
) -> tuple[list[str], list[list[Any]], dict[str, str]]:
    """A table with such columns as ``T/K`` and ``half-width P/Pa`` converted, and their formats."""
    units, titles, cells, formats = shown(args), list(columns), [list(row) for row in rows], {}
    for index, title in enumerate(columns):
        if not (match := _COLUMN.fullmatch(title)):
            continue
        symbol, is_width = "T" if match["unit"] == "K" else "P", bool(match["width"])
        if unit := units.get(symbol):
            titles[index] = title.removesuffix(match["unit"]) + unit.symbol
            for row in (row for row in cells if row[index] is not None):
                row[index] = row[index] / unit.scale if is_width else _converted(row[index], unit)
        formats[titles[index]] = _FORMATS[symbol] if match["name"] == symbol else "z.1f"
    return titles, cells, formats


def _converted(value: float, unit: "Unit") -> float:
    """One atmosphere is 0 barg, and not 2e-16."""
    number = unit.from_si(float(value))
    return round(number, 10) if unit.offset else number
