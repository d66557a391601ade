"""The bubble curve of a binary on the activity route, liquid by liquid.

Liquids that have no bubble point are left out: those past their mean critical temperature, and
those that a non-volatile component holds too firmly.
"""

import math
from contextlib import suppress
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from fluids.numerics import brenth
from thermo import FlashVL
from thermo.phases import Phase

from thermo_cosmosac._support import Floats
from thermo_cosmosac.equilibrium.diagrams.vle_results import Azeotrope, ThreePhaseLine, VLEDiagram
from thermo_cosmosac.equilibrium.flash.doubts import (
    component_names,
    nonvolatile_components,
    warn_if_extrapolated,
    warn_of_state,
)
from thermo_cosmosac.equilibrium.flash.paths import Path
from thermo_cosmosac.equilibrium.flash.specifications import Search
from thermo_cosmosac.equilibrium.solvers.present_components import Feed
from thermo_cosmosac.equilibrium.solvers.stable_phases import stable_parts
from thermo_cosmosac.errors import ConvergenceError, InputError

_LARGEST_STEP_IN_Y = 0.04
_HOTTEST_SOLUTION = 0.9  # of a non-volatile solute, over the solvent's critical temperature
_HALVINGS = 4  # of a step of the grid, towards where the curve ends
_TRACE = 1e-100  # in place of 0, by which thermo's UNIQUAC would divide


class _Bubble(NamedTuple):
    x: float
    y: float
    T: float
    P: float
    ln_alpha: float
    """The logarithm of the relative volatility, which is defined for the pure liquids too."""


class BubbleCurve:
    """Follows the bubble curve of a single liquid, and bridges the parts that are unstable."""

    def __init__(self, flasher: FlashVL, path: Path) -> None:
        self.flasher, self.path = flasher, path
        self.gas, self.liquid = flasher.gas, flasher.liquids[0]
        if any(self.liquid.henry_components):
            raise InputError(
                "A gas that follows Henry's law has no pure liquid to end a diagram. "
                "Use eos='PR' (--eos PR) in place of `henry`."
            )
        self.nonvolatile = nonvolatile_components(flasher)
        self.missing: list[float] = []

    def diagram(self, points: int) -> VLEDiagram:
        grid = np.linspace(0.0, 1.0, points).tolist()
        # A gap shows as a fall in y, which a coarse grid would step over.
        curve, bridges = self._trace(
            grid if points > 40 else np.union1d(grid, np.linspace(0, 1, 41))
        )
        if not curve:
            raise self._nothing_boils()
        found = [
            self._azeotrope(a, b, (a, b) in bridges)
            for a, b in self._joined(curve)
            if (a.ln_alpha > 0.0) != (b.ln_alpha > 0.0) and abs(a.ln_alpha - b.ln_alpha) > 1e-12
        ]
        edges = self._edges(curve)
        curve = [point for point in curve if point.x in grid or any(point in b for b in bridges)]
        curve = sorted({*curve, *edges})
        for a, b in self._joined(curve):
            if (a, b) in bridges:
                curve += [a._replace(x=x) for x in grid if a.x < x < b.x]
            else:
                curve += self._between(a, b, max(_LARGEST_STEP_IN_Y, 4.0 / points))
        x, y, T, P, _ = np.array(sorted(curve)).T
        self._warn(curve)
        lines = [ThreePhaseLine(a.T, a.P, a.x, b.x, a.y, self._gap(a, b, T, P)) for a, b in bridges]
        breaks = {row for row in np.searchsorted(x, self.missing).tolist() if 0 < row < len(x)}
        names, isobaric = component_names(self.flasher), self.path.T is None
        return VLEDiagram(names, isobaric, x, y, T, P, found, lines, (), tuple(sorted(breaks)))

    def _trace(self, grid: Floats | list[float]) -> tuple[list[_Bubble], list[tuple[_Bubble, ...]]]:
        curve: list[_Bubble] = []
        bridges: list[tuple[_Bubble, ...]] = []
        for x in map(float, grid):
            if curve and x <= curve[-1].x:
                continue
            try:
                point, ends = self._step(x, curve)
            except InputError:
                self.missing.append(x)
                continue
            if ends:
                bridges = [*(bridge for bridge in bridges if bridge[1].x < ends[0].x), ends]
                curve = [*(known for known in curve if known.x < ends[0].x or not known.x), *ends]
                self.missing = [x for x in self.missing if not ends[0].x < x < ends[1].x]
            if not curve or point.x > curve[-1].x:
                curve.append(point)
        if curve and curve[-1].x == 1.0 > curve[-1].y:  # a liquid so pure that its x rounds to 1
            with suppress(InputError):
                curve.append(self._bubble(1.0, curve[-1:]))
        return curve, bridges

    def _step(self, x: float, curve: list[_Bubble]) -> tuple[_Bubble, tuple[_Bubble, ...]]:
        """The next point, and the ends of a gap if the step gives one away."""
        try:
            point = self._bubble(x, curve[-3:])
        except (InputError, ConvergenceError):  # deep in a gap, one liquid may never boil
            if curve and 0.0 < x < 1.0 and (ends := self._bridge([x], curve[-1])):
                return ends[0], ends
            raise
        if curve and _falls(last := curve[-1], point):
            return point, self._bridge([0.5 * (last.x + x), last.x, x], last)
        return point, ()

    def _joined(self, curve: list[_Bubble]) -> list[tuple[_Bubble, _Bubble]]:
        """The neighbours between which every liquid boils."""
        return [(a, b) for a, b in pairwise(curve) if not any(a.x < x < b.x for x in self.missing)]

    def _edges(self, curve: list[_Bubble]) -> list[_Bubble]:
        """The last points before the liquids that are missing."""
        known, edges = {point.x: point for point in curve}, []
        for ends in pairwise(sorted([*known, *self.missing])):
            inside, outside = ends if ends[0] in known else ends[::-1]
            if inside in known and outside not in known:
                point = known[inside]
                for _ in range(_HALVINGS):
                    try:
                        point = self._bubble(x := 0.5 * (point.x + outside), [point])
                    except (InputError, ConvergenceError):
                        outside = x
                edges.append(point)
        return edges

    def _warn(self, curve: list[_Bubble]) -> None:
        """Give the doubts that a flash would have at the extremes of the curve."""
        Ts, xs = np.transpose([(point.T, point.x) for point in curve])
        warn_if_extrapolated(self.flasher, Ts[xs < 1.0], [0.0, 1.0])
        warn_if_extrapolated(self.flasher, Ts[xs > 0.0], [1.0, 0.0])
        mixed = sorted(point for point in curve if 0.0 < point.x < 1.0)
        for x, y, T, P, _ in mixed[:1] + mixed[-1:]:
            gas = self.gas.to_TP_zs(T, P, [y, 1.0 - y])
            warn_of_state(
                self.flasher, T, [0.0, 0.0], gas, [self.liquid.to_TP_zs(T, P, [x, 1.0 - x])]
            )

    def _nothing_boils(self) -> InputError:
        where = f"{self.path.T:g} K" if self.path.T else f"{self.path.P:g} Pa"
        advice = "" if any(self.nonvolatile) else " Near a critical point, use eos='PR' (--eos PR)."
        names = " and ".join(component_names(self.flasher))
        return InputError(f"No mixture of {names} boils at {where}. Check the units.{advice}")

    def _checked(self, point: _Bubble) -> _Bubble:
        """The point, unless it is hotter than the mean critical temperature of what can boil."""
        shares = np.where(self.nonvolatile, 0.0, [point.x, 1.0 - point.x])
        T = point.T / (_HOTTEST_SOLUTION if any(self.nonvolatile) else 1.0)
        if shares @ [(Tc or 1e9) - T for Tc in self.flasher.constants.Tcs] <= 0.0:
            raise InputError("The liquid is past its critical point.")
        return point

    def _bubble(self, x: float, near: list[_Bubble]) -> _Bubble:
        feed = Feed([x or _TRACE, (1.0 - x) or _TRACE])
        search = Search(feed, self.gas, self.liquid, self.path, self._guess(x, near), 1e-7)
        (gas, _), (liquid, _) = search.one_liquid_bubble()
        point = self._checked(_bubble_point(gas, liquid))
        return point if x else point._replace(x=0.0, y=0.0)

    def _guess(self, x: float, near: list[_Bubble]) -> float | None:
        """The position of the polynomial through some neighbours, if it stays close to them."""
        if not near:
            return None
        positions = [self.path.position(point.T, point.P) for point in near]
        guess = sum(
            position * math.prod((x - b.x) / (a.x - b.x) for b in near if b.x != a.x)
            for a, position in zip(near, positions, strict=True)
        )
        return guess if abs(guess - positions[-1]) < 0.5 else positions[-1]

    def _bridge(self, feeds: list[float], near: _Bubble) -> tuple[_Bubble, ...]:
        """The two liquids of the first of some feeds that boils as three phases."""
        start = self.path.position(near.T, near.P)
        for x in feeds:
            search = Search(Feed([x, 1.0 - x]), self.gas, self.liquid, self.path, start)
            gas, *liquids = (part.phase for part in search.vapor_fraction(0.0))
            if len(liquids) == 2:
                return tuple(sorted(self._checked(_bubble_point(gas, each)) for each in liquids))
        return ()

    def _azeotrope(self, a: _Bubble, b: _Bubble, bridged: bool) -> Azeotrope:
        if bridged:
            return Azeotrope(a.T, a.P, a.y, (a.x, b.x), "heterogeneous")
        x = brenth(
            lambda x: self._bubble(x, [a, b]).ln_alpha,
            a.x,
            b.x,
            fa=a.ln_alpha,
            fb=b.ln_alpha,
            xtol=1e-9,
        )
        point = self._bubble(x, [a, b])
        kind = "minimum-boiling" if a.ln_alpha > 0.0 else "maximum-boiling"
        return Azeotrope(point.T, point.P, x, (x,), kind)

    def _between(self, a: _Bubble, b: _Bubble, largest: float) -> list[_Bubble]:
        """Enough points to draw the dew curve, which can lie over a sliver of x."""
        if b.y - a.y < largest or b.x - a.x < 1e-13:
            return []
        y = 0.5 * (a.y + b.y)
        x = y / (y + (1.0 - y) * math.exp(0.5 * (a.ln_alpha + b.ln_alpha)))
        point = self._bubble(x if a.x < x < b.x else 0.5 * (a.x + b.x), [a, b])
        return [*self._between(a, point, largest), point, *self._between(point, b, largest)]

    def _gap(self, a: _Bubble, b: _Bubble, Ts: Floats, Ps: Floats) -> Floats:
        """The two liquids from a three-phase point to just beyond the rest of the diagram."""
        rows = [(a.T, a.P, a.x, b.x)]
        if self.path.T:  # pressure does not move a gap in an activity model
            return np.array([*rows, (a.T, Ps.max() + 0.2 * np.ptp(Ps), a.x, b.x)])
        coldest = max(Ts.min() - max(0.2 * np.ptp(Ts), 5.0), 0.8 * Ts.min())
        for T in np.linspace(a.T, coldest, 6)[1:].tolist():
            x = 0.5 * (rows[-1][2] + rows[-1][3])
            parts = stable_parts(Feed([x, 1.0 - x]), T, a.P, None, self.liquid)
            if len(parts) < 2:
                break
            lean, rich = sorted(phase.zs[0] for phase, _ in parts)
            rows.append((T, a.P, lean, rich))
        return np.array(rows)


def _bubble_point(gas: Phase, liquid: Phase) -> _Bubble:
    first, second = (a - b for a, b in zip(liquid.lnphis(), gas.lnphis(), strict=True))
    return _Bubble(liquid.zs[0], gas.zs[0], gas.T, gas.P, first - second)


def _falls(a: _Bubble, b: _Bubble) -> bool:
    """Whether y falls from one point to the next, judged by ln(y₁/y₂), which does not saturate."""
    if a.x == 0.0 or b.x == 1.0:
        return False
    return math.log(b.x * (1.0 - a.x) / (a.x * (1.0 - b.x))) < a.ln_alpha - b.ln_alpha
