"""A user's measured points, to draw over a diagram."""

import os
from collections.abc import Mapping
from typing import Any

import numpy as np

from thermo_cosmosac._support import Floats, StrPath
from thermo_cosmosac.errors import InputError

Measured = StrPath | Mapping[str, Any] | None
"""A table's path, or columns in SI units by name: a dict or a pandas DataFrame."""

_SHORT_NAMES = {"x": "x1", "y": "y1", "x_solute": "x1"}


def measured_series(measured: Measured, *wanted: tuple[str, ...]) -> dict[tuple[str, ...], Floats]:
    """For each wanted set of columns that the data has, its values as the rows of an array."""
    if measured is None:
        return {}
    needed = {name for names in wanted for name in names}
    if isinstance(measured, str | os.PathLike):
        columns = _read(measured, needed)
    elif hasattr(measured, "items"):
        columns = {_SHORT_NAMES.get(name, name): values for name, values in measured.items()}
    else:
        raise InputError(f"Give measured points as a table's path or a dict, not {measured!r}.")
    try:
        found = {
            names: np.array([np.ravel(columns[name]) for name in names], dtype=float)
            for names in wanted
            if all(name in columns for name in names)
        }
    except (TypeError, ValueError):
        raise InputError("The measured columns must be numbers, and of equal length.") from None
    if not found:
        choices = "; or ".join(", ".join(names) for names in wanted)
        raise InputError(f"For this diagram the measured points need the columns {choices}.")
    return found


def _read(path: StrPath, needed: set[str]) -> dict[str, Floats]:
    """The columns of all sheets, one after another. What a sheet lacks is NaN."""
    from thermo_cosmosac.fitting.reading.columns import COLUMNS, read_column
    from thermo_cosmosac.tables.reader import read_tables

    tables, parts = read_tables(path, COLUMNS), []
    for table in tables:
        names = {_SHORT_NAMES.get(name, name): name for name in table.headings}
        parts.append({name: read_column(table, names[name]) for name in needed & names.keys()})
        table.warn_of_ignored()
    return {
        name: np.concatenate(
            [
                part.get(name, np.full(len(table), np.nan))
                for part, table in zip(parts, tables, strict=True)
            ]
        )
        for name in needed
        if any(name in part for part in parts)
    }
