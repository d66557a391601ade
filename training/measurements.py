"""The tables of measurements, system by system, and what is left out of them."""

from collections.abc import Iterator
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from thermo_cosmosac._support import Floats
from thermo_cosmosac.compound import Compound
from thermo_cosmosac.equilibrium.pure import vapor_pressures
from training.roster import Roster

WATER = "XLYOFNOQVPJJNP-UHFFFAOYSA-N"
OCTANOL = "KBPLFHHGFOOTCA-UHFFFAOYSA-N"

WATER_MOLARITY = 55344.0  # mol/m³

COLDEST = 60.0
"""In K. The few rows below it are misprints."""

EXTRAPOLATION = 15.0
"""How far past its data a vapour pressure is used, in K."""

System = tuple[tuple[int, ...], tuple[str, ...], pd.DataFrame]
"""The compounds' numbers in the roster, their keys, and the rows."""


class Measurements:
    """The folders ``experiments`` and ``more-experiments``, and the compounds that they name."""

    def __init__(self, folder: Path, roster: Roster) -> None:
        self.roster, self._folder = roster, folder
        self._left_out = pd.read_csv(Path(__file__).with_name("left_out.csv"))

    def table(self, name: str) -> pd.DataFrame:
        """The rows of both folders' tables of a name."""
        files = sorted(self._folder.glob(f"*experiments/{name}.csv.gz"))
        if not files:
            raise FileNotFoundError(f"{self._folder} has no */{name}.csv.gz.")
        rows = pd.concat(map(pd.read_csv, files), ignore_index=True)
        return rows[rows.T_K > COLDEST] if "T_K" in rows else rows

    def systems(self, name: str, *columns: str) -> Iterator[System]:
        """A table by the compounds in some columns, for those that have surfaces."""
        doubtful = self._left_out[[name in tables.split() for tables in self._left_out.tables]]
        left_out = [set(keys.split()) for keys in doubtful.skeletons]
        for keys, rows in self.table(name).groupby(list(columns)):
            skeletons = {key[:14] for key in keys}
            if not any(map(skeletons.issuperset, left_out)) and (numbers := self.numbers(*keys)):
                yield numbers, keys, rows

    def numbers(self, *keys: str) -> tuple[int, ...] | None:
        """Those of some molecules, if all have surfaces and differ."""
        numbers = tuple(number for key in keys if (number := self.roster.number(key)) is not None)
        return numbers if len(set(numbers)) == len(keys) else None

    def vapor_pressures(self, number: int, Ts: ArrayLike) -> Floats:
        """Measured ones, in Pa; NaN where there is none."""
        curve, Ts = _curve(self.roster.compounds[number]), np.asarray(Ts, dtype=float)
        if curve.method is None or vapor_pressures.is_estimate(curve):
            return np.full(len(Ts), np.nan)
        low, high = curve.T_limits[curve.method]
        low, high = low - EXTRAPOLATION, min(high + EXTRAPOLATION, curve.Tc or np.inf)
        return np.array([curve(T) if low <= T <= high else None for T in Ts.tolist()], dtype=float)


@cache
def _curve(compound: Compound) -> vapor_pressures.VaporPressure:
    return vapor_pressures.vapor_pressure_of(compound)


def importance(keys: tuple[str, ...]) -> float:
    """Aqueous systems are few, hard and much used."""
    return 3.0 if WATER in keys else 1.0
