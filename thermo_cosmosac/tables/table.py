"""The recognised columns of a user's table, as text or as numbers in SI units."""

import datetime
import warnings
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import NDArray

from thermo_cosmosac._support import Floats
from thermo_cosmosac.errors import CosmoSacWarning, FileFormatError, InputError
from thermo_cosmosac.tables.grids import Cell, Percentage
from thermo_cosmosac.tables.headings import MOLE_FRACTION, POWER, Heading
from thermo_cosmosac.tables.numbers import parse_number
from thermo_cosmosac.tables.units import Unit, unit_of

FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r", "\n")

_MISSING = {
    "", "-", "--", "---", "–", "—", "?", "na", "n/a", "n.a.", "n.d.", "#n/a", "nan", "null",
    "none", "unknown", "not available",
}  # fmt: skip


@dataclass(frozen=True)
class Table:
    """The recognised columns of a user's table. Test for one with ``"T" in table``.

    Attributes
    ----------
    source : str
        The file's path, and the sheet if a workbook has several.
    lines : list of int
        The line of the file that each row came from.
    headings : dict
        The `Heading` of each column.
    ignored : list of str
        The headings that were not recognised.
    """

    source: str
    lines: list[int]
    headings: dict[str, Heading]
    ignored: list[str]
    _cells: dict[str, list[Cell]] = field(repr=False)
    _marks: set[str] = field(repr=False)

    def __len__(self) -> int:
        return len(self.lines)

    def __contains__(self, column: str) -> bool:
        return column in self._cells

    @property
    def units(self) -> dict[str, str]:
        """The unit in each column's heading; empty where it has none."""
        return {name: heading.unit for name, heading in self.headings.items()}

    def take(self, rows: Sequence[int]) -> "Table":
        """The same table with only some rows."""
        cells = {name: [column[row] for row in rows] for name, column in self._cells.items()}
        return replace(self, lines=[self.lines[row] for row in rows], _cells=cells)

    def error(self, row: int, problem: str) -> FileFormatError:
        """An error that names the file and the line of a row, for the caller to raise."""
        return FileFormatError(f"{self.source}, line {self.lines[row]}: {problem}")

    def warn_of_ignored(self, unused: Collection[str] = ()) -> None:
        """Name the columns that were not recognised, and those that the caller left `unused`."""
        if texts := [*self.ignored, *(self.headings[name].text for name in unused)]:
            message = f"{self.source}: these columns were ignored: {', '.join(map(repr, texts))}."
            warnings.warn(message, CosmoSacWarning, stacklevel=3)

    def filled(self, column: str) -> NDArray[np.bool_]:
        """Which rows have a value in a column."""
        return np.array([str(cell).lower() not in _MISSING for cell in self._column(column)])

    def texts(self, column: str) -> list[str]:
        """A column as text. Empty cells, ``n/a``, ``-`` and all of an absent column are ``""``."""
        texts = []
        for row, cell in enumerate(self._column(column)):
            if isinstance(cell, datetime.date):
                raise self.error(
                    row,
                    f"the spreadsheet turned the {column} into the date {cell:%Y-%m-%d}. "
                    "Format the column as text and type it again.",
                )
            text = cell if isinstance(cell, str) else f"{cell:.15g}"
            if text.startswith("'") and text[1:].startswith(FORMULA_STARTS):
                text = text[1:]
            texts.append("" if text.lower() in _MISSING and text != "Na" else text)
        return texts

    def numbers(self, column: str) -> Floats:
        """A column as numbers. Empty cells, and all cells of an absent column, are NaN.

        A power of ten in the heading is applied. Percentages, marked in the heading or in the
        cell, become fractions.
        """
        values = np.full(len(self), np.nan)
        heading = self.headings.get(column, Heading(column, column))
        if POWER.search(heading.unit):
            raise FileFormatError(
                f"{self.source}: {heading.text!r} does not say whether to multiply or divide. Put "
                f"the factor before the quantity, as in 10^3 {column}, or before its unit."
            )
        percent = "%" in heading.unit or "percent" in heading.unit.lower()
        scale = heading.factor * (0.01 if percent else 1.0)
        for row, cell in enumerate(self._column(column)):
            if isinstance(cell, float):
                values[row] = cell if isinstance(cell, Percentage) else cell * scale
            elif (text := str(cell)).lower() not in _MISSING:
                try:
                    value = parse_number(text.removesuffix("%").rstrip(), self._marks)
                except ValueError as error:
                    raise self.error(row, f"in column {column}, {error}.") from None
                values[row] = value * (0.01 if text.endswith("%") else scale)
        return values

    def unit(self, column: str, quantity: str) -> Unit:
        """The unit in a column's heading, which must be one of `quantity`. Without one, SI."""
        try:
            return unit_of(self.units.get(column, ""), quantity)
        except InputError as error:
            raise FileFormatError(f"{self.source}, heading of {column}: {error}") from None

    def temperatures(self, column: str) -> Floats:
        """A column in K."""
        return self.positive(column, "temperature")

    def pressures(self, column: str) -> Floats:
        """A column in Pa."""
        return self.positive(column, "pressure")

    def energies(self, column: str) -> Floats:
        """A column in J/mol."""
        return self._in_si(column, "molar energy")

    def positive(self, column: str, quantity: str) -> Floats:
        """A column of a quantity that is above 0, in SI units."""
        values = self._in_si(column, quantity)
        if (values <= 0).any():
            row, si = int(np.argmax(values <= 0)), unit_of("", quantity).symbol
            raise self.error(
                row, f"{column} is {values[row]:g} {si}. Check it and its heading's unit."
            )
        return values

    def fractions(self, column: str) -> Floats:
        """A column of mole fractions; mass fractions and values outside 0 to 1 are refused."""
        values, unit = self.numbers(column), self.units.get(column, "")
        if not MOLE_FRACTION.fullmatch(unit):
            raise FileFormatError(
                f"{self.source}: {column} is in {unit}. Convert it to mole fractions or mol%."
            )
        if (outside := (values < 0) | (values > 1)).any():
            row = int(np.argmax(outside))
            raise self.error(
                row,
                f"{column} is {values[row]:g}, which is no mole fraction. "
                f"For percentages, head the column {column} (mol%).",
            )
        return values

    def _in_si(self, column: str, quantity: str) -> Floats:
        values = self.numbers(column)
        return self.unit(column, quantity).to_si(values)

    def _column(self, column: str) -> list[Cell]:
        return self._cells.get(column) or [""] * len(self)
