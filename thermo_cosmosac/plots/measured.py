"""A user's measured points, to draw over a diagram."""

import os
from collections.abc import Mapping
from typing import Any

import numpy as np

from thermo_cosmosac._support import Floats, StrPath
from thermo_cosmosac.errors import InputError

Measured = StrPath | Mapping[str, Any] | None
"""A table's path, or columns in SI units by name: a dict or a pandas DataFrame."""

_OWN_COLUMNS = {
    "x2": [],
    "x2_phase_a": ["x2 a", "x2 I", "x2 alpha", "x2 phase 1"],
    "x2_phase_b": ["x2 b", "x2 II", "x2 beta", "x2 phase 2"],
    "gamma1": ["γ1"],
    "gamma2": ["γ2"],
    "GE": ["excess Gibbs energy"],
}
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
    from thermo_cosmosac.fitting.points import COLUMNS, check_unit, energies, fractions
    from thermo_cosmosac.tables.reader import read_table

    table = read_table(path, {**COLUMNS, **_OWN_COLUMNS})
    columns = {}
    for heading in table.units:
        name = _SHORT_NAMES.get(heading, heading)
        if name not in needed:
            continue
        if name == "T":
            columns[name] = table.temperatures(heading)
            check_unit(table, name, any(columns[name] < 150.0), "T (K) or T (°C)")
        elif name == "P":
            columns[name] = table.pressures(heading)
            check_unit(table, name, not (columns[name] > 2000.0).any(), "P (Pa) or P (kPa)")
        elif name in ("GE", "HE"):
            columns[name] = energies(table, heading)
        elif name.startswith("gamma"):
            columns[name] = table.numbers(heading)
        else:
            columns[name] = fractions(table, heading)
    return columns
