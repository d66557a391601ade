"""The vapour-liquid diagram of a binary in the equation of state.

A curve starts at a pure component that can boil, or else at a tie line that a scan finds. It ends
at the other component, at a critical point, where its gas turns liquid, or at the limits below.
"""

import math
import warnings
from dataclasses import dataclass, field
from itertools import pairwise, product

import numpy as np

from thermo_cosmosac._support import Floats
from thermo_cosmosac.equilibrium.diagrams.tie_lines import (
    FRACTIONS,
    HEIGHT,
    PURE,
    TieLines,
    critical_point,
    fractions,
    width,
)
from thermo_cosmosac.equilibrium.diagrams.vle_results import (
    Azeotrope,
    CriticalPoint,
    ThreePhaseLine,
    VLEDiagram,
)
from thermo_cosmosac.equilibrium.flash.cubic.parts import cubic_parts
from thermo_cosmosac.equilibrium.flash.paths import Path
from thermo_cosmosac.equilibrium.phases.cubic.phases import CubicFluid, CubicPhase
from thermo_cosmosac.equilibrium.solvers.present_components import Feed
from thermo_cosmosac.errors import ConvergenceError, CosmoSacWarning, InputError

_HIGHEST_P = 1e8  # Pa
_NARROWEST = 0.03
_FIRST_LIQUID, _SECOND_LIQUID, _LIQUIDS = [0, 1, 4, 5, 6], [2, 3, 4, 5, 6], [0, 1, 2, 3, 6]
"""The tie lines within a point of two liquids and a gas, in that order."""

Curve = list[Floats]
"""Tie lines of a liquid and a gas. Two in a row with the same gas are a three-phase line."""


def cubic_diagram(names: list[str], template: CubicPhase, path: Path, points: int) -> VLEDiagram:
    """The diagram of the equation that a phase belongs to."""
    lines = TieLines(template, path)
    if not (curves := _Tracer(lines).curves()):
        where = f"{path.T:g} K" if path.T else f"{path.P:g} Pa"
        Tcs, Pcs = template.mixture.pure.Tc, template.mixture.pure.Pc
        raise InputError(
            f"No mixture of {names[0]} and {names[1]} boils at {where}. Their critical points are "
            f"{Tcs[0]:.1f} K, {Pcs[0]:.4g} Pa and {Tcs[1]:.1f} K, {Pcs[1]:.4g} Pa."
        )
    return _Drawing(lines, curves).diagram(names, points)


class _Tracer:
    """Finds the stable curves."""

    def __init__(self, lines: TieLines) -> None:
        self.lines = lines
        self.Tcs = lines.template.mixture.pure.Tc

    def curves(self) -> list[Curve]:
        curves: list[Curve] = []
        for index, sign in ((1, 1.0), (0, -1.0)):
            if curves and _pure(curves[0][-1]) == 1.0:
                break
            start = self.lines.pure_end(index)
            if start is not None:
                curve = self._from(start, sign * np.array([1.0, 0.0, 1.0, 0.0, 0.0]))
                curves.append(curve[:: int(sign)])
        if not curves and (seed := self._seed()) is not None:
            up = self.lines.tangent(seed)
            curve = self._from(seed, -up)[:0:-1] + self._from(seed, up)
            curves.append(curve if curve[0][0] < curve[-1][0] else curve[::-1])
        return curves

    def _from(self, start: Floats, direction: Floats) -> Curve:
        curve = [start]
        try:
            self._extend(curve, direction)
        except ConvergenceError as error:  # as where the model fails, far below any melting point
            if len(curve) == 1:
                raise
            warnings.warn(f"{error} The curve ends there.", CosmoSacWarning, stacklevel=2)
        return curve

    def _extend(self, curve: Curve, direction: Floats) -> None:
        steps = self.lines.follow(curve[0], direction)
        while True:
            last, point = curve[-1], next(steps)
            if (intruder := self.lines.intruder(point)) is not None:
                three = self._three_phases(last, point, intruder)
                curve += [three[_FIRST_LIQUID], three[_SECOND_LIQUID]]
                steps = self.lines.follow(curve[-1], _away(self.lines, curve[-1], three[0]))
                continue
            if not self.lines.parts(point)[0].phase.is_gas:
                return
            curve.append(point)
            if width(point) < min(_NARROWEST, 0.9 * width(last)):
                curve.append(critical_point(last, point))
                return
            leaving = self._is_beyond(point) and not self._is_beyond(last)
            if leaving or (_pure(point) is not None and abs(point[0]) > abs(last[0])):
                return

    def _is_beyond(self, point: Floats) -> bool:
        T, P = self.lines.conditions(point)
        return P > _HIGHEST_P if self.lines.path.T else self.lines.coldest > T

    def _three_phases(self, stable: Floats, unstable: Floats, intruder: CubicPhase) -> Floats:
        """The old liquid, the new one and the gas, between two tie lines."""
        lines, normal = self.lines, unstable - stable
        for _ in range(12):
            middle = lines.solve(0.5 * (stable + unstable), normal)
            if middle is None:
                break
            if (found := lines.intruder(middle)) is None:
                stable = middle
            else:
                unstable, intruder = middle, found
        three = lines.solve(np.r_[unstable[:2], lines.point(intruder)[:2], unstable[2:]])
        if three is None or min(width(three[_LIQUIDS]), width(three[_SECOND_LIQUID])) < 1e-4:
            T, P = lines.conditions(unstable)
            raise ConvergenceError(f"The three phases near {T:g} K and {P:g} Pa did not converge.")
        # What was taken for the gas may be a liquid, and the intruder the gas.
        return three if three[5] > three[3] else three[[0, 1, 4, 5, 2, 3, 6]]

    def _seed(self) -> Floats | None:
        """A tie line of a gas and a liquid, where neither component can boil."""
        path = self.lines.path
        states = [
            (path.T or T, path.P or P)
            for T, P in zip(
                np.linspace(self.Tcs.max(), max(0.8 * self.Tcs.min(), 0.3 * self.Tcs.max()), 25),
                np.geomspace(1e6, _HIGHEST_P, 25),
                strict=True,
            )
        ]
        for step in (6, 1):  # Most regions are wide.
            for (T, P), x in product(
                states[1::step], np.linspace(0.04, 0.96, 24)[2::step].tolist()
            ):
                parts = cubic_parts(Feed([x, 1.0 - x]), float(T), float(P), self.lines.template)
                if len(parts) == 2 and parts[0].phase.is_gas:
                    point = self.lines.point(parts[1].phase, parts[0].phase)
                    return self.lines.solve(point, np.eye(5)[HEIGHT])
        return None


def _away(lines: TieLines, point: Floats, third: float) -> Floats:
    """The direction in which a tie line at a three-phase point is stable.

    `third` is ln(x₁/x₂) of the remaining phase, which must rise above the tangent plane.
    """
    up = lines.tangent(point)
    up *= 1e-4 / np.linalg.norm(up)
    heights = []
    for side in (point - up, point + up):
        near = lines.solve(side, up)
        first = lines.parts(point if near is None else near)[-1].phase
        other = first.as_kind(
            CubicFluid, first.T, first.P, fractions([third, -third]).tolist()
        ).state
        heights.append(other.x @ (other.plane - first.state.plane))
    return up if heights[1] > heights[0] else -up


def _pure(point: Floats) -> float | None:
    """0 or 1 where both phases are all but one pure component."""
    return 1.0 if point[FRACTIONS].min() > PURE else 0.0 if point[FRACTIONS].max() < -PURE else None


def _is_bridge(a: Floats, b: Floats) -> bool:
    return bool((a[2:] == b[2:]).all())


@dataclass
class _Drawing:
    """Picks the rows of a diagram from its curves, and finds what is notable on them."""

    lines: TieLines
    curves: list[Curve]
    azeotropes: list[Azeotrope] = field(default_factory=list)
    three_phase_lines: list[ThreePhaseLine] = field(default_factory=list)

    def diagram(self, names: list[str], points: int) -> VLEDiagram:
        column = 3 if self.lines.path.T else 2
        heights = [self._row(point)[column] for curve in self.curves for point in curve]
        scale = np.zeros(4)
        scale[:2], scale[column] = 1.0, 1.0 / max(np.ptp(heights), 1e-9)
        grid, largest = np.linspace(0.0, 1.0, points)[1:-1], max(0.03, 3.0 / points)
        branches = [self._rows(curve, grid, scale / largest) for curve in self.curves]
        for a, b in (pair for curve in self.curves for pair in pairwise(curve)):
            self._note(a, b, min(heights), max(heights))
        ends = [self._row(end) for c in self.curves for end in (c[0], c[-1]) if not width(end)]
        x, y, T, P = np.vstack(branches).T
        return VLEDiagram(
            *(names, self.lines.path.T is None, x, y, T, P),
            *(self.azeotropes, self.three_phase_lines),
            critical_points=tuple(CriticalPoint(T, P, x) for x, _, T, P in ends),
            breaks=tuple(np.cumsum([len(rows) for rows in branches[:-1]], dtype=int).tolist()),
        )

    def _row(self, point: Floats) -> tuple[float, float, float, float]:
        x, y = fractions(point[FRACTIONS]).tolist()
        return x, y, *self.lines.conditions(point)

    def _rows(self, curve: Curve, grid: Floats, scale: Floats) -> Floats:
        """The liquids of a grid, all corners, and enough more to keep each step below 1/`scale`."""
        rows, kept = [self._row(curve[0])], [True]
        for a, b in pairwise(curve):
            low, high = sorted(fractions([a[0], b[0]]))
            inside = grid[(low < grid) & (grid < high)][:: 1 if a[0] < b[0] else -1].tolist()
            if bridge := _is_bridge(a, b):
                kept[-1], found = True, [(x, *rows[-1][1:]) for x in inside]
            else:
                between = [
                    (x, self._between(a, b, np.eye(5)[0], math.log(x / (1.0 - x)))) for x in inside
                ]
                found = [(x, *self._row(point)[1:]) for x, point in between if point is not None]
            rows += [*found, self._row(b)]
            kept += [*[True] * len(found), bridge]
        table, last = np.array(rows), 0
        for index in range(1, len(rows) - 1):
            kept[index] |= np.abs((table[index + 1] - table[last]) * scale).max() > 1.0
            last = index if kept[index] else last
        for end in (0, -1):
            if (x := _pure(curve[end])) is not None and width(curve[end]):
                table[end, :2] = x
        return table[[*kept[:-1], True]]

    def _between(self, a: Floats, b: Floats, normal: Floats, value: float) -> Floats | None:
        """The tie line between two whose product with `normal` has a value."""
        guess = a + (b - a) * (value - normal @ a) / (normal @ (b - a))
        if min(width(a), width(b)) == 0.0:  # too close to the critical point to solve
            return None
        found = self.lines.solve(guess, normal)
        return found if found is not None and math.dist(found, guess) < math.dist(a, b) else None

    def _note(self, a: Floats, b: Floats, lowest: float, highest: float) -> None:
        """Record the three-phase line and the azeotrope between two tie lines, if any."""
        volatility = np.array([-1.0, 0.0, 1.0, 0.0, 0.0])
        before, after = volatility @ a, volatility @ b
        crossing = before * after < 0.0 and abs(before - after) > 1e-9
        if _is_bridge(a, b):
            (x_lean, y, T, P), (x_rich, *_) = sorted([self._row(a), self._row(b)])
            gap = self._gap(np.r_[a[:2], b[:2], a[HEIGHT]], a[2], lowest, highest)
            self.three_phase_lines.append(ThreePhaseLine(T, P, x_lean, x_rich, y, gap))
            if crossing:
                self.azeotropes.append(Azeotrope(T, P, y, (x_lean, x_rich), "heterogeneous"))
        elif crossing and (point := self._between(a, b, volatility, 0.0)) is not None:
            x, _, T, P = self._row(point)
            kind = "minimum-boiling" if before * (b[0] - a[0]) > 0.0 else "maximum-boiling"
            self.azeotropes.append(Azeotrope(T, P, x, (x,), kind))

    def _gap(self, liquids: Floats, gas: float, lowest: float, highest: float) -> Floats:
        """The two liquids from a three-phase point to just beyond the rest of the diagram."""
        margin, points = 0.2 * (highest - lowest), [liquids]
        low, high = max(lowest - margin, 0.8 * lowest), highest + margin
        for point in self.lines.follow(liquids, _away(self.lines, liquids, gas)):
            points.append(point)
            T, P = self.lines.conditions(point)
            if width(point) < _NARROWEST or not low < (P if self.lines.path.T else T) < high:
                break
        return np.array([(T, P, *sorted((x, y))) for x, y, T, P in map(self._row, points)])
