"""A specification met by secants on one set of phases, with one stability test at the end.

If the test finds a phase, that joins the set and the secants run again. While a feed boils, a
property is sought as a function of the vapour fraction. That is smooth even where the temperature
stands still, as it does for a pure fluid, an azeotrope or a binary's three phases.
"""

import math
from collections.abc import Callable, Sequence
from typing import Self

from thermo.phases import Phase

from thermo_cosmosac.equilibrium.flash.paths import LONGEST_STEP, Path
from thermo_cosmosac.equilibrium.solvers.present_components import Feed, Part
from thermo_cosmosac.equilibrium.solvers.secant import Lost, Secant
from thermo_cosmosac.equilibrium.solvers.splits import BALANCED, Split
from thermo_cosmosac.equilibrium.solvers.stability import find_unstable

_ROUNDS = 5
_ALMOST_DRY = 0.999  # the highest vapour fraction that is sought with several liquids


class Direct:
    """One attempt at a specification. Its methods raise `Lost` where the secants fail."""

    def __init__(self, path: Path, position: float, tolerance: float) -> None:
        self.path, self.position, self.tolerance = path, position, max(tolerance, BALANCED)
        self.evaluations = 0
        self._volatility = Secant(1.0, *path.limits(), LONGEST_STEP)
        self._parts: list[Part] = []

    def begin(self, feed: Feed, gas: Phase, liquid: Phase | None, near: Sequence[Part]) -> Self:
        self.split = Split.guess(feed, *self.path.conditions(self.position), gas, liquid, near)
        self._is_hot = bool(near)
        return self

    def one_liquid_bubble(self) -> list[Part]:
        """The bubble point of the feed as a single liquid, be that stable or not."""
        self._boil(0.0, self.tolerance)
        return self.split.parts()

    def vapor_fraction(self, VF: float) -> list[Part]:
        """The stable state with a vapour fraction. At 0 or 1 it includes the incipient phase."""
        split = self.split
        assert split.gas is not None
        assert split.liquid is not None
        if not split.has_gas:
            split.add(split.gas, split.feed.z)
        if len(split.rows) == 1:
            split.add(split.liquid, split.feed.z)
        for _ in range(_ROUNDS):
            if VF == 1.0:  # Only one liquid can be the first.
                split.keep([j in (0, len(split.rows) - 1) for j in range(len(split.rows))])
            self._boil(VF, self.tolerance)
            if len(split.rows) > 2:
                split.keep([not j or beta > 0.0 for j, beta in enumerate(split.betas)])
            if self._is_stable():
                return split.parts()
        raise Lost

    def value(self, molar: Callable[[Phase], float], target: float, scale: float) -> list[Part]:
        """The stable state with a value of a molar property that rises along the path."""
        split = self.split

        def miss() -> float:
            self._parts = [part for part in split.parts() if part.beta]
            return (sum(beta * molar(phase) for phase, beta in self._parts) - target) / scale

        for count in range(_ROUNDS):
            VF = split.betas[0] if count or self._is_hot else 0.5
            if not (self._can_boil() and self._by_fraction(miss, VF)):
                self._by_position(miss)
            split.drop_absent()
            if self._is_stable():
                return self._parts
        raise Lost

    def _can_boil(self) -> bool:
        """Whether the vapour fraction is a good variable, which a dissolved gas makes it not."""
        split = self.split
        both = split.has_gas and len(split.rows) > 1
        return both and split.liquid is not None and not any(split.liquid.template.henry_components)

    def _by_fraction(self, miss: Callable[[], float], VF: float) -> bool:
        """Meet the specification while boiling; or else leave only the liquids or only the gas."""
        split, highest = self.split, 1.0 if len(self.split.rows) == 2 else _ALMOST_DRY
        visits: list[tuple[float, float, float]] = []

        def evaluate(VF: float) -> float:
            tolerance = 1e-6 if self._is_hot else 1e-3
            if visits:  # Be as exact as the next miss is likely to be small.
                (before, start, first), (now, end, second) = visits[-2:][0], visits[-1]
                tolerance = min(tolerance, 1e-3 * abs(second) * min(abs(first), 1.0))
                if now != before:
                    shift = (end - start) * (VF - now) / (now - before)
                    self.position = end + max(-0.3, min(shift, 0.3))
            left, error = self._boil(VF, max(tolerance, self.tolerance)), miss()
            while left > max(0.02 * abs(error), self.tolerance):  # The miss is not yet known.
                left, error = self._boil(VF, max(1e-3 * abs(error), self.tolerance)), miss()
            visits.append((VF, self.position, error))
            return error

        if Secant(4.0, 0.0, highest, 1.0).solve(evaluate, min(VF, highest), self.tolerance):
            return True
        is_dry = visits[-1][0] > 0.0
        split.keep([is_dry == (j == 0) for j in range(len(split.rows))])
        return False

    def _by_position(self, miss: Callable[[], float]) -> None:
        def evaluate(position: float) -> float:
            self._move(position)
            return self.split.settle() or miss()

        secant = Secant(0.5, *self.path.limits(), LONGEST_STEP)
        if not secant.solve(evaluate, self.position, self.tolerance):
            raise Lost

    def _boil(self, VF: float, tolerance: float) -> float:
        """Go to where the phases have a vapour fraction, and return the error that is left."""
        split, goal = self.split, max(0.1 * tolerance, BALANCED)
        if self.path.T:
            self.evaluations += 1
            settled = not math.isnan(split.settle(VF, True, goal))
            self.position = self.path.position(self.path.T, split.P)
            if not (settled and self._volatility.low < self.position < self._volatility.high):
                raise Lost
            return goal

        def excess(position: float) -> float:
            self._move(position)
            return split.settle(VF, False, goal)

        if not self._volatility.solve(excess, self.position, tolerance):
            raise Lost
        return max(abs(self._volatility.error), goal)

    def _move(self, position: float) -> None:
        self.evaluations += 1
        self.position = position
        self.split.move(*self.path.conditions(position))

    def _is_stable(self) -> bool:
        """If not, the phase that shows it joins the others."""
        if trial := find_unstable(self.split):
            self.split.add(trial.fluid, trial.x)
        return trial is None
