"""From the points of one mixture to systems, with the pure-component data that each needs."""

import math
from collections import Counter
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from thermo_cosmosac._support import Floats
from thermo_cosmosac.compound import Compound
from thermo_cosmosac.database.reactions import reactions
from thermo_cosmosac.fitting import systems
from thermo_cosmosac.fitting.pure_data import (
    critical_temperature,
    measured_curve,
    vapor_of,
    vapor_pressures,
)
from thermo_cosmosac.fitting.reading.points import Columns
from thermo_cosmosac.fitting.systems import System

Mixture = tuple[Compound, ...]

COLDEST = 10.0
"""A temperature in K below this is a slip of the pen."""

HIGH_PRESSURE = 1e6
"""Above this many Pa, or above a critical temperature, the equation of state takes over."""

END_POINT_TOLERANCE = 0.05
"""A VLE set whose pure end points miss our vapour pressures by more than this is left out."""

_NO_VAPOR_PRESSURE = "without a measured vapour pressure"


@dataclass
class Assembly:
    """Makes systems, and keeps count of what it leaves out.

    Attributes
    ----------
    kinds : collection of str
        Those that are wanted.
    gas : str or None
        As for `read_measurements`.
    end_points : bool
        Whether VLE keeps its pure end points, and the sets in which they are off.
    left_out : Counter
        The points that cannot test a model, by reason.
    doubts : dict
        For each doubt about data that were kept, the systems that raised it.
    """

    kinds: Collection[str]
    gas: str | None = None
    end_points: bool = False
    left_out: Counter[str] = field(default_factory=Counter)
    doubts: dict[str, list[str]] = field(default_factory=dict)

    def systems(self, table: str, compounds: Mixture, points: Columns) -> list[System]:
        """The wanted systems of the points of one kind of table, but for solubilities."""
        points = self.keep(points, ~(points["T"] < COLDEST), f"below {COLDEST:g} K")
        found = getattr(self, f"_{table}")(compounds, points) if len(points["T"]) else []
        return [system for system in found if len(system) and system.kind in self.kinds]

    def keep(self, points: Columns, rows: Any, reason: str = "") -> Columns:
        """Some of the points. With a reason, the others are counted."""
        if reason:
            self.left_out[reason] += int((~rows).sum())
        return {name: values[rows] for name, values in points.items()}

    def _idac(self, compounds: Mixture, points: Columns) -> Iterator[System]:
        salty = any(compound.is_salt for compound in compounds)
        yield (systems.DilutionInSalt if salty else systems.Dilution)(compounds, *common(points))

    def _gamma(self, compounds: Mixture, points: Columns) -> Iterator[System]:
        measured = np.column_stack([points["lngammas"], points["value"]])
        yield systems.ActivityCoefficients(compounds, *common(points, measured), _x(points))

    def _he(self, compounds: Mixture, points: Columns) -> Iterator[System]:
        points = self.keep(points, points["xs"].max(axis=1) < 1.0)
        kind = systems.ExcessEnthalpy if len(compounds) == 2 else systems.TernaryEnthalpy
        yield kind(compounds, *common(points), _x(points))

    def _lle(self, compounds: Mixture, points: Columns) -> Iterator[System]:
        if len(compounds) == 2:
            yield systems.TwoLiquids(compounds, *common(points, points["phases"][:, :, 0]))
        else:
            yield systems.TieLines(compounds, *common(points, points["phases"].reshape(-1, 6)))

    def _kow(self, compounds: Mixture, points: Columns) -> Iterator[System]:
        ambient = np.abs(points["T"] - 298.15) <= 10.0
        points = self.keep(points, ambient, "of log Kow over 10 K from 25 °C")
        yield systems.Partition(compounds, *common(points))

    def _azeotrope(self, compounds: Mixture, points: Columns) -> Iterator[System]:
        isobaric, curves = np.isnan(points["T"]), list(map(measured_curve, compounds))
        for row in np.flatnonzero(isobaric & all(curves)):
            boiling = [_boiling_point(curve, points["value"][row]) for curve in curves]
            points["T"][row] = points["xs"][row] @ boiling
        Psats = np.column_stack([vapor_pressures(each, points["T"]) for each in compounds])
        reason = f"of azeotropes {_NO_VAPOR_PRESSURE}"
        points = self.keep(points | {"isobaric": isobaric}, (Psats > 0.0).all(axis=1), reason)
        measured = np.column_stack([_x(points), points["value"]])
        yield systems.Azeotropes(
            compounds, *common(points, measured), points["isobaric"], self.gas != "ideal"
        )

    def _henry(self, compounds: Mixture, points: Columns) -> Iterator[System]:
        points = self._inert(compounds, points)
        T, solute = points["T"], compounds[0]
        points["Psat"] = vapor_pressures(solute, T)
        gas = (points["Psat"] > HIGH_PRESSURE) | (critical_temperature(solute) < T)
        yield systems.GasHenry(compounds, *common(self.keep(points, gas)))
        if "henry" in self.kinds:
            points = self.keep(points, ~gas)
            reason = f"of Henry's constants {_NO_VAPOR_PRESSURE}"
            points = self.keep(points, points["Psat"] > 0.0, reason)
            if len(T := points["T"]):
                Psats, ones = points["Psat"][:, None], np.ones((len(T), 1))
                # Near a vacuum, Φ is the liquid's fugacity coefficient turned over.
                ln_Phis = vapor_of((solute,)).ln_corrections(T, 1e-12 * ones[:, 0], ones, Psats)
                ln_fugacity = np.log(Psats) - ln_Phis * (self.gas != "ideal")
                yield systems.Henry(compounds, *common(points), ln_fugacity[:, 0])

    def _vle(self, compounds: Mixture, points: Columns) -> Iterator[System]:
        critical = np.array(list(map(critical_temperature, compounds)))
        supercritical = (points["T"][:, None] > critical).any(axis=1)
        high = (supercritical | (points["value"] > HIGH_PRESSURE)) & np.isnan(points["Psats"]).any(
            1
        )
        high |= self.gas == "eos"
        binary = len(compounds) == 2
        dense = systems.HighPressure if binary else systems.TernaryHighPressure
        if dense.kind in self.kinds and high.any():
            part = self._inert(compounds, self.keep(points, high & (points["xs"].max(1) < 1.0)))
            self._check_pressures(compounds, part, _tabulated(compounds, part))
            yield dense(compounds, *common(part, _bubbles(part)), _x(part))
        plain = systems.BubblePoints if binary else systems.TernaryBubblePoints
        if plain.kind in self.kinds and not high.all():
            part = self._with_vapor_pressures(compounds, self.keep(points, ~high))
            arrays = common(part, _bubbles(part))
            yield plain(compounds, *arrays, _x(part), part["Psats"], self.gas != "ideal")

    def _with_vapor_pressures(self, compounds: Mixture, points: Columns) -> Columns:
        given, ours = points["Psats"], _tabulated(compounds, points)
        if (np.abs(np.log(given / np.where(ours > 0.0, ours, np.nan))) > math.log(1.5)).any():
            self._doubt("A given vapour pressure is over 50% off the tabulated one", compounds)
        Psats = points["Psats"] = np.where(np.isnan(given), ours, given)
        if self.end_points:
            _fill_from_end_points(points)
        mixed, known = points["xs"].max(axis=1) < 1.0, ~np.isnan(Psats).any(axis=1)
        at_end = Psats[np.arange(len(Psats)), points["xs"].argmax(axis=1)]
        missed = ~mixed & (np.abs(at_end / points["value"] - 1.0) > END_POINT_TOLERANCE)
        agrees = ~np.isin(points["datasets"], points["datasets"][missed]) | self.end_points
        reason = f"of VLE {_NO_VAPOR_PRESSURE} (add columns Psat1 and Psat2)"
        self.left_out[reason] += (mixed & ~known).sum()
        reason = f"of VLE sets whose pure end points are over {END_POINT_TOLERANCE:.0%} off"
        self.left_out[f"{reason} (check the units)"] += (mixed & known & ~agrees).sum()
        points = self.keep(points, (mixed | self.end_points) & known & agrees)
        self._check_pressures(compounds, points, points["Psats"])
        return points

    def _check_pressures(self, compounds: Mixture, points: Columns, Psats: Floats) -> None:
        """No stable liquid boils above the sum of its vapour pressures, nor far below them."""
        known = ~np.isnan(Psats).any(axis=1)
        P, Psats = points["value"][known], Psats[known]
        wrong = (2.0 * Psats.sum(axis=1) < P) | (0.02 * Psats.min(axis=1) > P)
        if wrong.sum() > len(points["T"]) / 2:
            self._doubt("P is too far from the vapour pressures for a bubble point", compounds)

    def _inert(self, compounds: Mixture, points: Columns) -> Columns:
        rows = np.full(len(points["T"]), not reactions(compounds))
        return self.keep(points, rows, "of compounds that react")

    def _doubt(self, doubt: str, compounds: Mixture) -> None:
        self.doubts.setdefault(doubt, []).append(" + ".join(each.name for each in compounds))


def common(points: Columns, measured: Floats | None = None) -> tuple[Floats, Floats, Any]:
    """The arrays that every system has."""
    return points["T"], points["value"] if measured is None else measured, points["datasets"]


def _x(points: Columns) -> Floats:
    xs = points["xs"]
    return xs[:, 0] if xs.shape[1] == 2 else xs[:, :2]


def _bubbles(points: Columns) -> Floats:
    return np.column_stack([points["value"], points["ys"][:, :-1]])


def _tabulated(compounds: Mixture, points: Columns) -> Floats:
    return np.column_stack([vapor_pressures(compound, points["T"]) for compound in compounds])


def _fill_from_end_points(points: Columns) -> None:
    """An isotherm that reaches a pure compound has measured a vapour pressure that we lack."""
    for x, Psats in zip(points["xs"].T, points["Psats"].T, strict=True):
        for T, P in zip(points["T"][x == 1.0], points["value"][x == 1.0], strict=True):
            Psats[np.isnan(Psats) & (np.abs(points["T"] - T) < 0.05)] = P


def _boiling_point(curve: Any, P: float) -> float:
    low, high = curve.T_limits[curve.method]
    Ts = np.linspace(low, high, 50)
    return float(np.interp(np.log(P), np.log([curve(T) or 1e-300 for T in Ts.tolist()]), Ts))
