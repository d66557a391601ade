"""The liquid-liquid diagram of three components at one temperature."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from itertools import combinations, product

import numpy as np
from thermo.activity import GibbsExcess

from thermo_cosmosac._support import Floats
from thermo_cosmosac.equilibrium.checks import positive
from thermo_cosmosac.equilibrium.diagrams.lle import (
    Liquid,
    binary_gaps,
    check_components,
    in_pair,
    stable_liquids,
)
from thermo_cosmosac.errors import ConvergenceError, InputError

_SMALLEST_STEP = 2e-5
_SCAN_DIVISIONS = 12


@dataclass(frozen=True, eq=False)
class TernaryDiagram:
    """The regions in which three components form two or three liquids.

    Attributes
    ----------
    names : list of str
    T : float
        In K.
    regions : list of ndarray, shape (tie lines, 2, 3)
        The tie lines of each two-liquid region in order, as the mole fractions at both ends.
        The ends trace the binodal. The list is empty if the liquids mix throughout.
    triangles : list of ndarray, shape (3, 3)
        The corners of each three-liquid region.
    plait_points : list of ndarray, shape (3,)
        Where a region's tie lines shrink to nothing.
    """

    names: list[str]
    T: float
    regions: list[Floats] = field(repr=False)
    triangles: list[Floats]
    plait_points: list[Floats]


def ternary_lle(model: GibbsExcess, T: float = 298.15, spacing: float = 0.02) -> TernaryDiagram:
    """The tie lines of a ternary at T in K, about `spacing` apart in mole fraction."""
    names, T = check_components(model, 3), positive(T, "T", "K")
    if not 1e-3 <= spacing <= 0.2:
        raise InputError(f"spacing must be a mole fraction from 0.001 to 0.2, not {spacing!r}.")
    edges = [
        np.array([in_pair(model, pair, x) for x in gap])
        for pair in combinations(range(3), 2)
        for gap in binary_gaps(model, T, pair)
    ]
    sweep = Sweep(names, partial(stable_liquids, model, T), edges, spacing)
    return TernaryDiagram(names, T, sweep.regions, sweep.triangles, sweep.plait_points)


class Sweep:
    """Moves a tie line sideways from each gap on the `edges`, until it ends.

    `split` gives the liquids of a feed. The results are as in `TernaryDiagram`.
    """

    def __init__(
        self,
        names: list[str],
        split: Callable[[Floats], list[Liquid]],
        edges: list[Floats],
        spacing: float,
    ) -> None:
        self.names, self.split, self.spacing = names, split, spacing
        self.regions: list[Floats] = []
        self.triangles: list[Floats] = []
        self.plait_points: list[Floats] = []
        # Each start is a tie line, and a direction away from it.
        self.starts = [(tie, 1.0 / 3.0 - tie.mean(axis=0)) for tie in edges]
        while self.starts:
            self.regions.append(np.array(self._follow(*self.starts.pop())))
        if not self.regions:
            self._find_island()

    def _find_island(self) -> None:
        """Look for a region that touches no edge."""
        for i, j in product(range(1, _SCAN_DIVISIONS), repeat=2):
            if i + j < _SCAN_DIVISIONS:
                tie = self._split(np.array([i, j, _SCAN_DIVISIONS - i - j]) / _SCAN_DIVISIONS)
                if len(tie) == 2:
                    one, other = (self._follow(tie, sign * _normal(tie)) for sign in (1.0, -1.0))
                    self.regions.append(np.array(one[:0:-1] + other))
                    return

    def _split(self, zs: Floats) -> Floats:
        return np.array([liquid.xs for liquid in self.split(zs)])

    def _follow(self, tie: Floats, direction: Floats) -> list[Floats]:
        ties, step = [tie], self.spacing / 4.0
        for _ in range(round(50.0 / self.spacing)):
            last = ties[-1]
            normal = _normal(last)
            direction = normal * np.sign(normal @ direction)
            feed = last.mean(axis=0) + step * direction
            found = self._split(feed) if feed.min() >= 0.0 else np.empty((0, 3))
            if len(found) == 3:
                return [*ties, self._enter_triangle(found, last)]
            if len(found) == 2 and _apart(found, last) < 2.0 * self.spacing:
                ties.append(_aligned(found, last))
                step = min(1.5 * step, self.spacing)
            elif (
                not len(found) and (edge := self._take_start(last, 3.0 * self.spacing)) is not None
            ):
                return [*ties, _aligned(edge, last)]
            elif (step := step / 3.0) < _SMALLEST_STEP:
                if np.abs(last[0] - last[1]).max() < 0.1:
                    self.plait_points.append(last.mean(axis=0))
                    return ties
                if (edge := self._take_start(last, 0.5)) is not None:
                    return [*ties, _aligned(edge, last)]
                break
        raise ConvergenceError(
            f"The tie lines of {', '.join(self.names)} could not be followed past "
            f"{ties[-1].round(4).tolist()}. Try a smaller spacing, or single feeds in liquid_split."
        )

    def _enter_triangle(self, corners: Floats, last: Floats) -> Floats:
        """Note a three-liquid region and its other sides, and return the side that was reached."""
        sides = [(np.delete(corners, n, axis=0), corners[n]) for n in range(3)]
        reached, *others = sorted(sides, key=lambda side: _apart(side[0], last))
        if any(np.abs(corners - known).max() < 1e-4 for known in self.triangles):
            self._take_start(reached[0], 1e-4)
        else:
            self.triangles.append(corners)
            self.starts += [(side, side.mean(axis=0) - opposite) for side, opposite in others]
        return _aligned(reached[0], last)

    def _take_start(self, tie: Floats, within: float) -> Floats | None:
        """Remove and return the start that a tie line has come up to, if there is one."""
        distances = [_apart(start, tie) for start, _ in self.starts]
        if not distances or min(distances) > within:
            return None
        return self.starts.pop(int(np.argmin(distances)))[0]


def _normal(tie: Floats) -> Floats:
    across = np.cross(tie[1] - tie[0], np.ones(3))
    return across / np.linalg.norm(across)


def _aligned(tie: Floats, other: Floats) -> Floats:
    """The tie line with its ends in the order of the other's."""
    return min(tie, tie[::-1], key=lambda ends: np.square(ends - other).sum())


def _apart(tie: Floats, other: Floats) -> float:
    return float(np.abs(_aligned(tie, other) - other).max())
