"""One table of measurements: which property each row holds, and its points in SI units."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from chemicals.iapws import iapws92_rhol_sat, iapws95_MW
from fluids.constants import R

from thermo_cosmosac._support import Floats
from thermo_cosmosac.errors import FileFormatError
from thermo_cosmosac.fitting.reading.columns import read_column, refuse
from thermo_cosmosac.tables.table import Table

Columns = dict[str, Any]
"""An array for each quantity, with a row a point."""

BY_COMPOUND = ("xs", "ys", "Psats", "phases", "lngammas")
"""The columns whose last axis runs over the compounds."""

NEEDED_COLUMNS = (
    "Give it the columns gamma_inf or ln_gamma_inf; P and x1; x1_azeotrope; x1_phase_a and "
    "x1_phase_b; HE and x1; x_solute; Henry; or log_Kow."
)

_SUM_TOLERANCE = 0.02
_MARKS = {
    "idac": ["ln_gamma_inf", "gamma_inf"],
    "idac2": ["ln_gamma2_inf", "gamma2_inf"],
    "lle": [f"x{n}_phase_{side}" for n in "123" for side in "ab"],
    "he": ["HE"],
    "sle": ["x_solute"],
    "kow": ["log_Kow"],
    "henry": ["Henry", "Hcp"],
    "azeotrope": ["x1_azeotrope"],
    "gamma": ["gamma1", "gamma2", "ln_gamma1", "ln_gamma2", "GE"],
}
_TERNARY = ["x3", "y3", "x3_phase_a", "x3_phase_b", "x1_solute_free", "Psat3"]
_QUATERNARY = ["comp4", "x4", "y4", "x4_phase_a", "x4_phase_b"]
_ALWAYS_USED = {"comp1", "comp2", "comp3", "cation", "anion", "n_cation", "n_anion", "P", "dataset"}


@dataclass(frozen=True)
class Points:
    """The rows of a table that hold one property of mixtures of `count` compounds."""

    kind: str
    count: int
    table: Table


def properties_of(table: Table) -> dict[str, list[str]]:
    """The kinds of measurement that a table has columns for, and the columns that show each."""
    marks = {kind: [name for name in names if name in table] for kind, names in _MARKS.items()}
    marks = {kind: names for kind, names in marks.items() if names}
    vapors = [name for name in ("y1", "y2") if name in table]
    # Tables of other properties often state their pressure too, and those of VLE their γ.
    if "P" in table and ("x1" in table or "x2" in table) and (vapors or marks.keys() <= {"gamma"}):
        marks.pop("gamma", None)
        marks["vle"] = vapors if marks else ["P"]
    return marks


def split_rows(table: Table, three: bool = False) -> Iterator[Points]:
    """The rows of each property, binary and ternary ones apart.

    With `three` compounds given for a table that names none, x₁ and x₂ need not sum to 1.
    """
    refuse(table, _filled(table, _QUATERNARY), "at most three compounds can be scored or fitted.")
    marks = properties_of(table)
    filled = {kind: _filled(table, names) for kind, names in marks.items()}
    other = np.any([rows for kind, rows in filled.items() if kind != "vle"], axis=0)
    if "vle" in filled:
        filled["vle"] |= ~other & _filled(table, ["P"])
    wanted = " or ".join(names[0] for names in marks.values())
    empty = ~np.any(list(filled.values()), axis=0)
    refuse(table, empty, f"there is no value for {wanted}. Add it, or remove the row.")
    seconds = ["x2", "x2_phase_a"] * (three and "comp1" not in table)
    ternary = _filled(table, ["comp3"] if "comp3" in table else _TERNARY + seconds)
    for kind, rows in filled.items():
        for count, chosen in ((2, rows & ~ternary), (3, rows & ternary)):
            if chosen.any():
                part = table if chosen.all() else table.take(np.flatnonzero(chosen).tolist())
                yield Points(kind, count, part)


def unused_columns(table: Table, used: set[str]) -> list[str]:
    """The columns that were recognised and have values, but that no property needed."""
    unused = [name for name in table.headings if name not in used | _ALWAYS_USED]
    return [name for name in unused if _filled(table, [name]).any()]


def _filled(table: Table, names: Sequence[str]) -> Any:
    columns = [table.filled(name) for name in names if name in table]
    return np.any([np.zeros(len(table), dtype=bool), *columns], axis=0)


class Reader:
    """Turns points into `Columns`, and notes in `used` which columns of the table that took."""

    def __init__(self, points: Points) -> None:
        self._kind, self._count, self._table = points.kind, points.count, points.table
        self.used: set[str] = set()

    def columns(self) -> Columns:
        """The quantities of the points' kind."""
        kind, table = self._kind, self._table
        if self._count == 3 and kind not in ("vle", "lle", "he", "sle"):
            raise table.error(0, f"{kind} is read only for two compounds. Remove the third.")
        optional = kind in ("kow", "azeotrope")
        T = self._read("T") if optional else self._complete("T")
        datasets = np.array([text or table.source for text in table.texts("dataset")], dtype=object)
        return {"T": T, "datasets": datasets, **getattr(self, f"_{kind}")(T)}

    def _idac(self, T: Floats, name: str = "gamma_inf") -> Columns:
        return {"value": self._logarithm(name)}

    def _idac2(self, T: Floats) -> Columns:
        return self._idac(T, "gamma2_inf")

    def _gamma(self, T: Floats) -> Columns:
        lngammas = np.column_stack([self._logarithm("gamma1"), self._logarithm("gamma2")])
        return {"xs": self._liquid(), "lngammas": lngammas, "value": self._read("GE") / (R * T)}

    def _vle(self, T: Floats) -> Columns:
        xs, P, ys = self._liquid(), self._complete("P"), self._composition("y{}")
        Psats = np.column_stack([self._read(f"Psat{n + 1}") for n in range(self._count)])
        return {"xs": xs, "value": P, "ys": ys, "Psats": Psats}

    def _azeotrope(self, T: Floats) -> Columns:
        x, P = self._read("x1_azeotrope"), self._read("P")
        refuse(self._table, np.isnan(T) & np.isnan(P), "an azeotrope needs its T, its P or both.")
        refuse(self._table, (x == 0.0) | (x == 1.0), "an azeotrope has both compounds in it.")
        return {"xs": np.column_stack([x, 1.0 - x]), "value": P}

    def _lle(self, T: Floats) -> Columns:
        phases = np.stack([self._composition(f"x{{}}_phase_{side}") for side in "ab"], axis=1)
        if self._count == 3:
            problem = "a ternary tie line needs two mole fractions of each phase."
            refuse(self._table, np.isnan(phases).any(axis=(1, 2)), problem)
            return {"phases": phases}
        # A table may have its phases in either order. Rows with both tell which it is.
        both, swapped = ~np.isnan(phases).any(axis=(1, 2)), phases[:, 0, 0] < phases[:, 1, 0]
        flip = np.where(both, swapped, both.any() and swapped[both].all())
        return {"phases": np.where(flip[:, None, None], phases[:, ::-1], phases)}

    def _he(self, T: Floats) -> Columns:
        return {"xs": self._liquid(), "value": self._read("HE")}

    def _sle(self, T: Floats) -> Columns:
        x = self._read("x_solute")
        refuse(self._table, x <= 0.0, "x_solute must be above 0.")
        blend = {"share": self._complete("x1_solute_free")} if self._count == 3 else {}
        return {"value": x, "Tm": self._read("Tm"), "Hfus": self._read("Hfus"), **blend}

    def _henry(self, T: Floats) -> Columns:
        H, solubility = self._read("Henry"), self._read("Hcp")
        given = ~np.isnan(solubility) & np.isnan(H)
        refuse(self._table, given & (T > 640.0), "Hcp is read for liquid water, below 640 K.")
        densities = np.array([iapws92_rhol_sat(each) for each in T[given].tolist()])
        H[given] = 1e3 * densities / iapws95_MW / solubility[given]
        return {"value": np.log(H)}

    def _kow(self, T: Floats) -> Columns:
        return {"T": np.nan_to_num(T, nan=298.15), "value": self._read("log_Kow")}

    def _read(self, name: str) -> Floats:
        self.used.add(name)
        if name not in self._table:
            return np.full(len(self._table), np.nan)
        return read_column(self._table, name)

    def _complete(self, name: str) -> Floats:
        self._require(name, np.isnan(values := self._read(name)))
        return values

    def _require(self, name: str, missing: Any) -> None:
        table = self._table
        if missing.all() and name not in table:
            others = f" Not understood: {', '.join(map(repr, table.ignored))}." * any(table.ignored)
            raise FileFormatError(f"{table.source} needs a column {name}.{others}")
        refuse(table, missing, f"there is no value for {name}. Add it, or remove the row.")

    def _logarithm(self, name: str) -> Floats:
        given = self._read(f"ln_{name}")
        return np.where(np.isnan(given), np.log(self._read(name)), given)

    def _liquid(self) -> Floats:
        xs = self._composition("x{}")
        for n in range(self._count - 1):
            self._require(f"x{n + 1}", np.isnan(xs[:, n]))
        return xs

    def _composition(self, pattern: str) -> Floats:
        """The mole fractions of a phase, of which one may be left to the sum."""
        names = [pattern.format(n + 1) for n in range(3)]
        values = np.column_stack(list(map(self._read, names)))
        if self._count == 2:
            refuse(self._table, values[:, 2] > 0.0, f"{names[2]} is given, but comp3 is not.")
        values, names = values[:, : self._count], names[: self._count]
        missing, totals = np.isnan(values), np.nansum(values, axis=1)
        wrong = (totals - 1.0 > _SUM_TOLERANCE) | (
            (1.0 - totals > _SUM_TOLERANCE) & ~missing.any(axis=1)
        )
        third = " For a third compound, add the columns comp3 and x3." * (self._count == 2)
        refuse(self._table, wrong, f"{' + '.join(names)} must be 1.{third}")
        last = missing & (missing.sum(axis=1) == 1)[:, None]
        values = np.where(last, (1.0 - totals).clip(0.0)[:, None], values)
        return values / np.nan_to_num(values.sum(axis=1), nan=1.0)[:, None]
