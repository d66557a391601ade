"""Specifications other than T and P, met by searching along an isobar or an isotherm.

The secants of `direct` get the first try. Failing that, the search keeps a bracket of stable
states, so it cannot run off to a temperature at which a model fails. Where a binary has three
phases, or a pure fluid or an azeotrope boils, the state jumps at one point; the lever rule between
its two sides then meets the specification.
"""

from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import NamedTuple

from fluids.numerics import brenth
from thermo.phases import Phase

from thermo_cosmosac.equilibrium.flash.direct import Direct
from thermo_cosmosac.equilibrium.flash.paths import LONGEST_STEP, Path
from thermo_cosmosac.equilibrium.solvers.gibbs_descent import even_out, merge_alike
from thermo_cosmosac.equilibrium.solvers.present_components import Feed, Part
from thermo_cosmosac.equilibrium.solvers.stability import nearest_gas, nearest_liquid
from thermo_cosmosac.equilibrium.solvers.stable_phases import stable_parts
from thermo_cosmosac.errors import ConvergenceError, InputError

__all__ = ["Path", "Search"]

_NARROWEST = 1e-8
_COLD = 50.0  # K; an activity model that fails below this has merely been left behind


class _Point(NamedTuple):
    position: float
    excess: float
    parts: list[Part]


Excess = Callable[[float, float], tuple[float, list[Part]]]
"""From T and P to how far the state is past its specification, and the state."""


class Search:
    """Finds states of one feed on one path, from a position and perhaps the phases `near` it."""

    def __init__(
        self,
        feed: Feed,
        gas: Phase,
        liquid: Phase | None,
        path: Path,
        start: float | None = None,
        tolerance: float = 1e-10,
        near: Sequence[Part] = (),
    ) -> None:
        self.feed, self.gas, self.liquid, self.path = feed, gas, liquid, path
        self.start = path.position(340.0, 1e4) if start is None else start
        self.tolerance, self.near = tolerance, near
        self.evaluations = 0

    def state_at(self, T: float, P: float) -> list[Part]:
        """The stable state at a point of the path."""
        return stable_parts(self.feed, T, P, self.gas, self.liquid)

    def directly(self, solve: Callable[[Direct], list[Part]]) -> list[Part] | None:
        """What a method of `Direct` finds, or None if it loses its way."""
        if self.gas is None:
            return None
        direct = Direct(self.path, self.start, self.tolerance)
        try:
            return solve(direct.begin(self.feed, self.gas, self.liquid, self.near))
        except (ConvergenceError, ValueError, ArithmeticError):
            return None
        finally:
            self.evaluations += direct.evaluations

    def vapor_fraction(self, VF: float) -> list[Part]:
        """The state with a molar vapour fraction. At 0 or 1 it includes the incipient phase."""
        wanted = f"a vapour fraction of {VF:g}"
        if self.liquid is None:
            raise InputError(f"A feed without a solvent cannot have {wanted}.")
        if parts := self.directly(lambda direct: direct.vapor_fraction(VF)):
            return parts
        smaller = min(VF, 1.0 - VF)
        if smaller < 1e-12:
            return self._boundary(self._dew if VF > 0.5 else self._bubble, wanted)
        # On this scale, even a trace of a phase is not within the tolerance of none.
        scale = min(1.0, 1e4 * smaller)
        return self._bracket(lambda phase: float(not phase.is_liquid), VF, scale, wanted)

    def value(
        self, molar: Callable[[Phase], float], target: float, scale: float, wanted: str
    ) -> list[Part]:
        """The state with a value of a molar property that rises along the path."""
        parts = self.directly(lambda direct: direct.value(molar, target, scale))
        return parts or self._bracket(molar, target, scale, wanted)

    def _bracket(
        self, molar: Callable[[Phase], float], target: float, scale: float, wanted: str
    ) -> list[Part]:
        def judge(parts: list[Part]) -> tuple[float, list[Part]]:
            return (sum(beta * molar(phase) for phase, beta in parts) - target) / scale, parts

        low, high = self._solve(lambda T, P: judge(self.state_at(T, P)), wanted)
        if low is high:
            return low.parts
        share = low.excess / (low.excess - high.excess)
        for _ in range(10):
            if not 0.0 < share < 1.0 or not (parts := self._blend(low, high, share)):
                break
            if abs(excess := judge(parts)[0]) < max(50.0 * self.tolerance, 1e-15 / scale):
                return parts
            share += excess / (low.excess - high.excess)
        raise self._no_state(wanted)

    def _blend(self, low: _Point, high: _Point, share: float) -> list[Part] | None:
        """A mixture of the states on two sides of a jump, if they are in equilibrium."""
        T, P = self.path.conditions(low.position + share * (high.position - low.position))
        parts = [
            Part(phase.to_TP_zs(T, P, phase.zs), weight * beta)
            for side, weight in ((low, 1.0 - share), (high, share))
            for phase, beta in side.parts
        ]
        return even_out(self.feed, merge_alike(self.feed, parts, 2e-3))

    def _bubble(self, T: float, P: float) -> tuple[float, list[Part]]:
        return self._past_boiling(stable_parts(self.feed, T, P, None, self.liquid))

    def _past_boiling(self, liquids: list[Part]) -> tuple[float, list[Part]]:
        bubble = nearest_gas(self.feed, liquids[0].phase, self.gas)
        return (-bubble.distance, [Part(bubble.phase, 0.0), *liquids]) if bubble else (-1.0, [])

    def _one_liquid(self, T: float, P: float) -> Phase:
        assert self.liquid is not None
        return self.liquid.to_TP_zs(T, P, self.feed.zs)

    def _dew(self, T: float, P: float) -> tuple[float, list[Part]]:
        gas = self.feed.gas(self.gas, T, P, self.feed.z)
        if gas is None:
            return -1.0, []
        liquid = self._one_liquid(T, P)
        drop, distance = nearest_liquid(self.feed, self.feed.potentials(gas), liquid)
        return distance, [Part(gas, 1.0), Part(drop, 0.0)]

    def one_liquid_bubble(self) -> list[Part]:
        """The bubble point of the feed as a single liquid, be that stable or not."""

        def excess(T: float, P: float) -> tuple[float, list[Part]]:
            return self._past_boiling([Part(self._one_liquid(T, P), 1.0)])

        return self.directly(Direct.one_liquid_bubble) or self._boundary(excess, "a bubble point")

    def _boundary(self, excess: Excess, wanted: str) -> list[Part]:
        point = min(self._solve(excess, wanted), key=lambda point: abs(point.excess))
        if abs(point.excess) > 5e-7:  # the gas has ceased to exist, as past a critical point
            raise self._no_state(wanted)
        return point.parts

    def _solve(self, excess: Excess, wanted: str) -> tuple[_Point, _Point]:
        """The points on either side of the solution; the same one twice if it is a solution."""
        points = []

        def evaluate(position: float) -> float:
            self.evaluations += 1
            points.append(_Point(position, *excess(*self.path.conditions(position))))
            return points[-1].excess if abs(points[-1].excess) > self.tolerance else 0.0

        first, last = self.path.limits()
        a = b = self.start
        fa = fb = evaluate(b)
        step = max(-LONGEST_STEP, min(-1.2 * fb, LONGEST_STEP))
        while fa * fb > 0.0:
            position = min(max(b + step, first), last)
            if position == b:
                raise self._no_state(wanted)
            try:
                a, fa, b, fb = b, fb, position, evaluate(position)
                step = self.path.limited(2.0 * step, b)
            except (ConvergenceError, ValueError) as error:
                step /= 4.0  # It may have gone far past the solution.
                if self.path.conditions(position)[0] < _COLD and not self.path.T:
                    raise self._no_state(wanted) from error
                if abs(step) < 0.01 or self.evaluations > 60:
                    raise
        if fb:
            brenth(evaluate, a, b, fa=fa, fb=fb, xtol=_NARROWEST, maxiter=200)
        best = min(points, key=lambda point: abs(point.excess))
        if abs(best.excess) <= self.tolerance:
            return best, best
        neighbours = pairwise(sorted(points, key=lambda point: point.position))
        brackets = [(low, high) for low, high in neighbours if low.excess * high.excess < 0.0]
        return min(brackets, key=lambda ends: ends[1].position - ends[0].position)

    def _no_state(self, wanted: str) -> InputError:
        return InputError(
            f"The feed zs = {self.feed.zs} has no state with {wanted} {self.path}. "
            "Check the units, which are SI and per mole, and whether the feed is supercritical."
        )
