"""Specifications other than T and P in the equation of state.

H, S, U and V rise along a path, and are bracketed as on the activity route. A vapour fraction need
not: it is first sought as if it did, and then in a survey of the whole path.
"""

import copy
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import combinations, pairwise
from typing import Any, Self

import numpy as np

from thermo_cosmosac._support import Floats
from thermo_cosmosac.equilibrium.flash.cubic.bubbles import DISTINCT, incipient
from thermo_cosmosac.equilibrium.flash.cubic.parts import (
    cubic_parts,
    first_guess,
    intruder,
    is_alike,
    named,
)
from thermo_cosmosac.equilibrium.flash.cubic.survey import CubicPath, Station, Survey
from thermo_cosmosac.equilibrium.flash.paths import Path
from thermo_cosmosac.equilibrium.flash.specifications import Search
from thermo_cosmosac.equilibrium.phases.cubic.equation import (
    CRITICAL_Q,
    CRITICAL_U,
    GAS,
    LIQUID,
)
from thermo_cosmosac.equilibrium.phases.cubic.phases import CubicGas, CubicLiquid, CubicPhase
from thermo_cosmosac.equilibrium.solvers.present_components import Feed, Part
from thermo_cosmosac.errors import ConvergenceError, InputError

_STEPS = 200
_ORDINARY = 1e8  # Pa, the highest that is tried without a survey
_INSIDE = 1e-6  # more than a boundary may miss by
_TRACE = 0.01
_EDGE = 1e-12  # A vapour fraction this close to 0 or 1 is a bubble or a dew point.


class CubicSearch(Search):
    """Finds states of one feed on one path.

    `start` is the T and P of a state near by. Of several states with one vapour fraction, the most
    expanded is returned, or else the `densest`.
    """

    path: CubicPath

    def __init__(
        self,
        feed: Feed,
        template: CubicPhase,
        path: Path,
        start: tuple[float, float] | None = None,
        densest: bool | None = None,
    ) -> None:
        self.Tcs, self.densest = feed.take(template.mixture.pure.Tc), densest
        self.stations: list[Station] = []
        own = CubicPath(path.T, path.P, float(feed.z @ self.Tcs))
        # Much hydrogen lowers the mean to where the model of a heavy component fails.
        self.warm = own.position(max(own.Tc, 0.5 * self.Tcs.max()), 1e5)
        first = self.warm if start is None else own.position(*start)
        super().__init__(feed, template, template, own, first)

    def state_at(self, T: float, P: float) -> list[Part]:
        return cubic_parts(self.feed, T, P, self.gas)

    def directly(self, solve: Any) -> None:
        """The secants tell a gas from a liquid by its model, so they are of no use here."""

    def vapor_fraction(self, VF: float) -> list[Part]:
        """The state with a molar vapour fraction. At 0 or 1 it includes the incipient phase."""
        self.start = self.warm  # An earlier state must not choose.
        failure = None
        for attempt in self._attempts(VF):
            try:
                if self._is_right(parts := attempt(), VF):
                    return parts
            except InputError:
                continue
            except ConvergenceError as error:
                failure = error
        # A failure counts only where the survey has nothing better to say.
        raise failure if failure and not self.stations else self._none_found(VF)

    def _attempts(self, VF: float) -> Iterator[Callable[[], list[Part]]]:
        root = GAS if VF < _EDGE else LIQUID if VF > 1.0 - _EDGE else None
        if self.densest is None:
            if self.path.T:  # A long step could land on a boundary beyond the first.
                span = self.path.position(self.path.T, _ORDINARY), self.path.limits()[1]
                self.path = replace(self.path, span=span)
            yield partial(self._first_edge, root) if root else partial(self._between, VF)
            self.path = replace(self.path, span=None)
        survey = Survey(lambda position: self._counted(*self.path.conditions(position)))
        self.stations = survey.stations(self.path.landmarks(self.Tcs.max()), VF)
        for low, high in list(pairwise(self.stations))[:: 1 if self.densest else -1]:
            if root:
                yield from self._edges(root, low, high)
            elif (low.VF - VF) * (high.VF - VF) <= 0.0:
                near, sign = self._from(low, high), 1.0 if high.VF > low.VF else -1.0
                yield partial(near._between, VF, sign)

    def _edges(self, root: int, low: Station, high: Station) -> Iterator[Callable[[], list[Part]]]:
        """Attempts at the bubble or dew point between two stations, if their phases suggest one."""
        for inside, outside, rising in ((low, high, root == LIQUID), (high, low, root == GAS)):
            if inside.is_split:
                # Where the last bubble goes, a near-critical liquid may inherit the name of gas.
                goes = len(outside.parts) < len(inside.parts) and inside.VF < _TRACE
                lacks_it = not outside.is_split or (root == GAS and (goes or not outside.has_gas))
                fits = inside.has_gas and lacks_it
            else:  # The state jumps, as where a pure fluid boils.
                fits = inside.is_dense == (root == LIQUID) != outside.is_dense
            if fits:
                drops = inside.parts[1:] or inside.parts
                new = inside.parts[0] if root == GAS else max(drops, key=lambda part: part.beta)
                liquids = outside.parts if root == GAS and outside.is_split else []
                near = self._from(outside if liquids else inside)
                guess, sign = new.phase.state.untranslated, 1.0 if rising else -1.0
                yield partial(near._edge, root, guess, sign, liquids)

    def _from(self, first: Station, last: Station | None = None) -> Self:
        """This search, starting at one station and perhaps going no further than another."""
        near = copy.copy(self)
        near.start, near.evaluations = first.position, 0
        if last is not None:
            near.path = replace(self.path, span=(first.position, last.position))
        return near

    def _counted(self, T: float, P: float) -> list[Part]:
        self.evaluations += 1
        return self.state_at(T, P)

    def _between(self, VF: float, sign: float = 1.0) -> list[Part]:
        # On this scale, even a trace of a phase is not within the tolerance of none.
        scale = sign * min(1.0, 1e4 * min(VF, 1.0 - VF))
        return self._bracket(lambda phase: float(phase.is_gas), VF, scale, "that vapour fraction")

    def _first_edge(self, root: int) -> list[Part]:
        """The boundary of the feed as one phase; or if another liquid forms first, that beyond."""
        parts = self._edge(root)
        if (other := intruder(self.feed, parts)) is None:
            return parts
        near = self._from(Station(self.path.position(other.T, other.P), parts))
        if root == LIQUID:
            return near._edge(root, other.state.untranslated)
        liquids = [parts[-1], Part(other, 0.0)]
        return near._edge(root, parts[0].phase.state.untranslated, liquids=liquids)

    def _edge(
        self,
        root: int,
        guess: Floats | None = None,
        sign: float = 1.0,
        liquids: Sequence[Part] = (),
    ) -> list[Part]:
        """Where a first bubble or drop, on `root`, touches the tangent plane of the feed.

        With a `guess` at its ln φ the search starts close by, and an unstable result is dropped.
        `sign` is −1 if the boundary is retrograde. A split feed has `liquids` to start from.
        """
        is_close, kind = guess is not None, CubicLiquid if root == GAS else CubicGas

        def excess(T: float, P: float) -> tuple[float, list[Part]]:
            nonlocal guess
            hosts = [Part(self.gas.as_kind(kind, T, P, self.feed.zs), 1.0)]
            if liquids:  # From them, even a split too slight for the stability test is kept.
                hosts = cubic_parts(self.feed, T, P, self.gas, liquids)
                is_new = len(hosts) > len(liquids) or liquids[0].phase.is_liquid
                if hosts[0].phase.is_gas and is_new:
                    return sign * max(hosts[0].beta, _INSIDE), []
            host = hosts[0].phase.state
            side = 1.0 if host.u > CRITICAL_U else -1.0
            if not is_close and side == root and host.q > CRITICAL_Q:
                return side, []  # The feed has no volume of its own kind.
            _, table, vector = host.mixture.at(T)
            lnphis = first_guess(host, root) if guess is None else guess.copy()
            x = np.empty(len(lnphis))
            distance, u, _, settled = incipient(
                host.plane, P, table, vector, root, _STEPS, lnphis, x
            )
            if not (settled and root * (u / host.u - 1.0) > DISTINCT):
                return -root * sign if is_close else side, []
            guess = lnphis if is_close else None
            new = self.gas.as_kind(CubicGas if root == GAS else CubicLiquid, T, P, x.tolist())
            return -root * sign * distance, [*hosts, Part(new, 0.0)]

        parts = named(self._boundary(excess, "a phase boundary"))
        return [] if is_close and intruder(self.feed, parts) else parts

    @staticmethod
    def _is_right(parts: list[Part], VF: float) -> bool:
        """Whether a state has the vapour fraction, and not merely one phase under two names."""
        gases = [beta for phase, beta in parts if phase.is_gas]
        states = [phase.state for phase, _ in parts]
        return (
            len(gases) == 1 < len(parts)
            and abs(gases[0] - VF) < 1e-6
            and not any(is_alike(a, b.x, b.u) for a, b in combinations(states, 2))
        )

    def _none_found(self, VF: float) -> InputError:
        where = f"{self.path.T:g} K" if self.path.T else f"{self.path.P:g} Pa"
        fractions = [each.VF for each in self.stations if each.is_split and each.has_gas]
        if fractions:
            low, high = min(fractions), max(fractions)
            cause = f"Where it has a gas and a liquid, VF runs from {low:.3f} to {high:.3f}."
        else:
            cause = "It never has both a gas and a liquid there, as past its critical point."
        return InputError(
            f"The feed zs = {self.feed.zs} has no state with a vapour fraction of {VF:g} at "
            f"{where}. {cause} Give both T and P, or check the units, which are SI."
        )

    def _no_state(self, wanted: str) -> InputError:
        (T, P), (last_T, last_P) = map(self.path.conditions, self.path.limits())
        where = (
            f"{T:g} K between {last_P:g} and {P:g} Pa"
            if self.path.T
            else f"{P:g} Pa between {T:.0f} and {last_T:.0f} K"
        )
        return InputError(
            f"The feed zs = {self.feed.zs} has no state with {wanted} at {where}. "
            "Check the units, which are SI and per mole."
        )
