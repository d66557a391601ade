"""The bubble curve of a binary on the activity route, liquid by liquid."""

import math
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from fluids.numerics import brenth
from thermo import FlashVL
from thermo.phases import Phase

from thermo_cosmosac._support import Floats
from thermo_cosmosac.equilibrium.diagrams.vle_results import Azeotrope, ThreePhaseLine, VLEDiagram
from thermo_cosmosac.equilibrium.flash.doubts import component_names, warn_if_extrapolated
from thermo_cosmosac.equilibrium.flash.present_components import Feed
from thermo_cosmosac.equilibrium.flash.specifications import Path, Search
from thermo_cosmosac.equilibrium.flash.stable_phases import stable_parts
from thermo_cosmosac.errors import ConvergenceError, InputError

_LARGEST_STEP_IN_Y = 0.04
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
            raise InputError("A gas that follows Henry's law has no pure liquid to end a diagram.")

    def diagram(self, points: int) -> VLEDiagram:
        grid = np.linspace(0.0, 1.0, points).tolist()
        # A gap shows as a fall in y, which a coarse grid would step over.
        curve, bridges = self._trace(
            grid if points > 40 else np.union1d(grid, np.linspace(0, 1, 41))
        )
        found = [
            self._azeotrope(a, b, (a, b) in bridges)
            for a, b in pairwise(curve)
            if (a.ln_alpha > 0.0) != (b.ln_alpha > 0.0) and abs(a.ln_alpha - b.ln_alpha) > 1e-12
        ]
        curve = [point for point in curve if point.x in grid or any(point in b for b in bridges)]
        for a, b in list(pairwise(curve)):
            if (a, b) in bridges:
                curve += [a._replace(x=x) for x in grid if a.x < x < b.x]
            else:
                curve += self._between(a, b, max(_LARGEST_STEP_IN_Y, 4.0 / points))
        x, y, T, P, _ = np.array(sorted(curve)).T
        warn_if_extrapolated(self.flasher, T[x < 1.0], [0.0, 1.0])
        warn_if_extrapolated(self.flasher, T[x > 0.0], [1.0, 0.0])
        lines = [ThreePhaseLine(a.T, a.P, a.x, b.x, a.y, self._gap(a, b, T, P)) for a, b in bridges]
        names = component_names(self.flasher)
        return VLEDiagram(names, self.path.T is None, x, y, T, P, found, lines)

    def _trace(self, grid: Floats | list[float]) -> tuple[list[_Bubble], list[tuple[_Bubble, ...]]]:
        curve: list[_Bubble] = []
        bridges: list[tuple[_Bubble, ...]] = []
        for x in map(float, grid):
            if curve and x <= curve[-1].x:
                continue
            point, ends = self._step(x, curve)
            if ends:
                bridges = [*(bridge for bridge in bridges if bridge[1].x < ends[0].x), ends]
                curve = [*(known for known in curve if known.x < ends[0].x or not known.x), *ends]
            if not curve or point.x > curve[-1].x:
                curve.append(point)
        if curve[-1].y < 1.0:  # a liquid so pure that its x rounds to 1 has ended the loop
            curve.append(self._bubble(1.0, curve[-1:]))
        return curve, bridges

    def _step(self, x: float, curve: list[_Bubble]) -> tuple[_Bubble, tuple[_Bubble, ...]]:
        """The next point, and the ends of a gap if the step gives one away."""
        try:
            point = self._bubble(x, curve[-3:])
        except (InputError, ConvergenceError):  # deep in a gap, one liquid may never boil
            if curve and (ends := self._bridge([x], curve[-1])):
                return ends[0], ends
            raise
        if curve and _falls(last := curve[-1], point):
            return point, self._bridge([0.5 * (last.x + x), last.x, x], last)
        return point, ()

    def _bubble(self, x: float, near: list[_Bubble]) -> _Bubble:
        feed = Feed([x or _TRACE, (1.0 - x) or _TRACE])
        search = Search(feed, self.gas, self.liquid, self.path, self._guess(x, near), 1e-7)
        (gas, _), (liquid, _) = search.one_liquid_bubble()
        point = _bubble_point(gas, liquid)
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
                return tuple(sorted(_bubble_point(gas, liquid) for liquid in liquids))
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
