"""One table of measurements: which property it holds, and its points in SI units."""

import re
from dataclasses import dataclass
from typing import Any

import numpy as np

from thermo_cosmosac._support import Floats, StrPath
from thermo_cosmosac.errors import FileFormatError
from thermo_cosmosac.tables.reader import read_table
from thermo_cosmosac.tables.table import Table

COLUMNS = {
    "comp1": ["component 1", "compound 1", "name 1", "solute", "compound", "solid"],
    "comp2": ["component 2", "compound 2", "name 2", "solvent"],
    "T": ["temperature", "temp"],
    "P": ["pressure"],
    "x1": ["x"],
    "y1": ["y"],
    "ln_gamma_inf": ["ln γ∞", "ln gamma∞", "ln γ inf", "ln gamma infinity"],
    "gamma_inf": ["γ∞", "gamma∞", "γ inf", "gamma infinity", "IDAC"],
    "x1_phase_a": ["x1 a", "x1 I", "x1 alpha", "x1 phase 1"],
    "x1_phase_b": ["x1 b", "x1 II", "x1 beta", "x1 phase 2"],
    "HE": ["HE_J_mol", "excess enthalpy"],
    "x_solute": ["solubility"],
    "log_Kow": ["log P"],
    "Psat1": [],
    "Psat2": [],
    "Tm": ["melting point"],
    "Hfus": ["Hfus_J_mol", "enthalpy of fusion"],
    "dataset": ["source", "reference"],
}

_JOULES = {"": 1.0, "jmol": 1.0, "kjmol": 1e3, "calmol": 4.184, "kcalmol": 4184.0}


@dataclass(frozen=True)
class Points:
    """The rows of one table for one property. `columns` has an array for each quantity."""

    kind: str
    table: Table
    columns: dict[str, Any]


def read_points(path: StrPath, optional: bool = False) -> list[Points]:
    """Read a table; with `optional`, one that has neither temperatures nor a property is none."""
    table = read_table(path, COLUMNS)
    has = table.__contains__
    kinds = {
        "idac": has("ln_gamma_inf") or has("gamma_inf"),
        "lle": has("x1_phase_a") or has("x1_phase_b"),
        "he": has("HE"),
        "sle": has("x_solute"),
        "kow": has("log_Kow"),
    }
    # Tables of other properties often state their pressure too.
    kinds["vle"] = has("P") and has("x1") and (has("y1") or not any(kinds.values()))
    if not any(kinds.values()):
        if optional and not has("T"):
            return []
        raise FileFormatError(
            f"{path} holds no property that can be scored. Give it the columns ln_gamma_inf or "
            "gamma_inf; P and x1; x1_phase_a and x1_phase_b; HE and x1; x_solute; or log_Kow."
        )
    return [Points(kind, table, _columns(table, kind)) for kind, found in kinds.items() if found]


def _columns(table: Table, kind: str) -> dict[str, Any]:
    if kind == "kow" and "T" not in table:
        T = np.full(len(table), 298.15)
    else:
        T = _complete(table, "T", table.temperatures("T"))
    check_unit(table, "T", T.min() < 150.0, "T (K) or T (°C)")
    columns = {"T": T, "datasets": np.array(table.texts("dataset"), dtype=object)}
    if kind in ("vle", "he"):
        columns["x"] = _complete(table, "x1", fractions(table, "x1"))
    if kind == "idac":
        columns["measured"] = _ln_gammas(table)
    elif kind == "vle":
        P = _complete(table, "P", table.pressures("P"))
        check_unit(table, "P", P.max() < 2000.0, "P (Pa), P (kPa) or P (mmHg)")
        columns["measured"] = np.column_stack([P, fractions(table, "y1")])
        columns["Psats"] = np.column_stack([table.pressures("Psat1"), table.pressures("Psat2")])
    elif kind == "lle":
        phases = np.column_stack([fractions(table, f"x1_phase_{side}") for side in "ab"])
        _complete(table, "x1_phase_a or x1_phase_b", np.fmax(*phases.T), present=True)
        columns["measured"] = _richer_first(phases)
    elif kind == "he":
        columns["measured"] = _complete(table, "HE", energies(table, "HE"))
    elif kind == "sle":
        columns["measured"] = _positive(table, "x_solute", fractions(table, "x_solute"))
        columns["Tm"], columns["Hfus"] = table.temperatures("Tm"), energies(table, "Hfus")
    else:
        columns["measured"] = _complete(table, "log_Kow", table.numbers("log_Kow"))
    return columns


def check_unit(table: Table, column: str, doubtful: bool, examples: str) -> None:
    """Refuse a column without a unit whose values are doubtful as SI."""
    if doubtful and not table.units.get(column):
        raise FileFormatError(
            f"{table.source}: {column} has no unit, and is too low to be taken for SI. "
            f"Head the column {examples}."
        )


def _richer_first(phases: Floats) -> Floats:
    """A table may have its phases in either order. Rows with both tell which it is."""
    both = ~np.isnan(phases).any(axis=1)
    swapped = phases[:, 0] < phases[:, 1]
    flip = np.where(both, swapped, both.any() and swapped[both].all())
    return np.where(flip[:, None], phases[:, ::-1], phases)


def _ln_gammas(table: Table) -> Floats:
    if "ln_gamma_inf" in table:
        return _complete(table, "ln_gamma_inf", table.numbers("ln_gamma_inf"))
    return np.log(_positive(table, "gamma_inf", table.numbers("gamma_inf")))


def _complete(table: Table, column: str, values: Floats, present: bool = False) -> Floats:
    if not present and column not in table:
        raise FileFormatError(f"{table.source} needs a column {column}.")
    if not np.isfinite(values).all():
        row = int(np.argmin(np.isfinite(values)))
        raise table.error(row, f"there is no value for {column}. Add it, or remove the row.")
    return values


def _positive(table: Table, column: str, values: Floats) -> Floats:
    if (_complete(table, column, values) <= 0).any():
        raise table.error(int(np.argmax(values <= 0)), f"{column} must be above 0.")
    return values


def fractions(table: Table, column: str) -> Floats:
    """A column of mole fractions; mass fractions and values outside 0 to 1 are refused."""
    unit = table.units.get(column, "")
    if not re.fullmatch(r"(mole?)? ?(%|frac(tion)?\.?|/ ?mol)?|-|1", unit.lower()):
        raise FileFormatError(
            f"{table.source}: {column} is in {unit}. Convert it to mole fractions or mol%."
        )
    values = table.numbers(column)
    if (outside := (values < 0) | (values > 1)).any():
        row = int(np.argmax(outside))
        raise table.error(
            row,
            f"{column} is {values[row]:g}, which is no mole fraction. "
            f"For percentages, head the column {column} (mol%).",
        )
    return values


def energies(table: Table, column: str) -> Floats:
    """A column in J/mol, from the unit in its heading."""
    unit = table.units.get(column, "")
    factor = _JOULES.get(re.sub(r"[^a-z]", "", unit.lower()))
    if factor is None:
        raise FileFormatError(
            f"{table.source}: {column} is in {unit}. Use J/mol, kJ/mol, cal/mol or kcal/mol."
        )
    return table.numbers(column) * factor
