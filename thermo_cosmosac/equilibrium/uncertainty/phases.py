"""How nearly an equilibrium has one phase more, or one less.

A trial phase w appears if its height over the tangent plane, D = Σ w (ln w + ln φ − μ), is below 0.
The error of D is linear in the modes, so −D over its half-width says by what margin w appears.
Substitution seeks the trial with the greatest margin. Two phases that exist are judged by merging
them, and asking by what margin they part again.
"""

import math
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, combinations
from operator import attrgetter
from typing import NamedTuple

import numpy as np
from thermo.phases import Phase

from thermo_cosmosac._support import Floats
from thermo_cosmosac.equilibrium.phases.cubic.phases import CubicPhase
from thermo_cosmosac.equilibrium.solvers.present_components import TINY, Feed, exists
from thermo_cosmosac.equilibrium.solvers.stability import liquid_starts
from thermo_cosmosac.equilibrium.uncertainty.response import Response, moved
from thermo_cosmosac.equilibrium.uncertainty.results import in_half_widths

SECOND_LIQUID, _VAPOUR = "a second liquid", "a vapour"

_STEPS, _STEP = 12, 1e-6
_FACTORS = np.exp(_STEP * np.eye(2))  # on T and P
_SETTLED, _SAME, _APART = 1e-5, 2e-4, 0.03  # divergences; within the second, rounding spoils D
_ALIKE = 1.5  # in the logarithm of density
_SURE = 3.0  # the margin of a phase's share, beyond which its curvature cannot matter
_VALUE = attrgetter("value")


class Margin(NamedTuple):
    """By how many half-widths a phase exists, and the weights of the modes that favour it most."""

    value: float
    weights: Floats

    @classmethod
    def of(cls, amount: float, errors: Floats) -> "Margin":
        return cls(float(in_half_widths(amount, errors)), errors / (np.linalg.norm(errors) or 1.0))


def phase_margins(response: Response, gas: Phase | None, liquid: Phase) -> dict[str, Margin]:
    """The margins of the vapour, of the liquids and of one more. The phases are templates."""
    return _missing(response, gas, liquid) | _present(response)


def _missing(response: Response, gas: Phase | None, liquid: Phase) -> dict[str, Margin]:
    feed, phases = response.errors.feed, [phase for phase, _ in response.parts]
    plane, searches = _Plane(response, phases, response.lnxs, response.plane), []
    count, has_gas = sum(phase.is_liquid for phase in phases), phases[0].is_gas
    if gas is not None and not has_gas:
        searches.append(plane.search(gas, _normalised(plane.heights)[None]))
    if count < response.errors.solvents[feed.present].sum():  # the phase rule
        searches.append(plane.search(liquid, liquid_starts(feed, liquid)[:, :-2]))
    margins = {}
    for trial, margin in sorted(chain(*searches), key=lambda found: found[1].value):
        dense = trial.state.is_liquid_alone if isinstance(trial, CubicPhase) else trial.is_liquid
        subject = _liquid(count + 1) if dense or has_gas else _VAPOUR
        margins[subject] = margin._replace(value=min(margin.value, 0.0))
    return margins


def _present(response: Response) -> dict[str, Margin]:
    parts, margins = response.parts, {}
    liquids = [p for p, (phase, _) in enumerate(parts) if phase.is_liquid]
    if 0 < len(liquids) < len(parts) and "VF" not in response.specs:
        for subject, share, errors, pair in (
            (_VAPOUR, parts[0].beta, response.betas[0], [1, 0]),
            (_liquid(1), 1.0 - parts[0].beta, -response.betas[0], [0, 1]),
        ):
            margins[subject] = margin = Margin.of(share, errors)
            if len(parts) == 2 and not response.conditions.any() and margin.value < _SURE:
                margins[subject] = _parting(response, pair) or margin
    if splits := [_parting(response, list(pair)) for pair in combinations(liquids, 2)]:
        barely = Margin(TINY, np.zeros(response.betas.shape[1]))
        margins[_liquid(len(liquids))] = min((each or barely for each in splits), key=_VALUE)
    return margins


def _liquid(number: int) -> str:
    ordinals = {1: "", 2: "second ", 3: "third ", 4: "fourth "}
    return f"a {ordinals.get(number, f'{number}th ')}liquid"


def _parting(response: Response, pair: list[int]) -> Margin | None:
    """The margin by which a phase parts again from another that has taken it up, if it does."""
    xs, lnxs = response.xs[pair], response.lnxs[pair]
    host, guest = (response.parts[p].phase for p in pair)
    betas = np.array([max(response.parts[p].beta, 1e-12) for p in pair])[:, None]
    moles = (betas * xs).sum(axis=0)
    changes = (xs[..., None] * (betas[..., None] * lnxs + response.betas[pair, None])).sum(axis=0)
    shifts = changes / moles[:, None] - changes.sum(axis=0) / moles.sum()
    if (whole := _phase(response.errors.feed, host, host.T, host.P, moles)) is None:
        return None
    slopes, n = response.errors.slopes(whole), len(moles)
    errors = shifts + slopes[:, : n + 2] @ np.vstack([shifts, response.conditions])
    plane = _Plane(response, [whole], shifts[None], errors + slopes[:, n + 2 :])
    margins = (margin for _, margin in plane.search(guest, xs) if margin.value > 0.0)
    return max(margins, key=_VALUE, default=None)


class _Plane:
    """The tangent plane of some phases, with the modes of their ln x and of its own heights."""

    def __init__(
        self, response: Response, phases: Sequence[Phase], lnxs: Floats, errors: Floats
    ) -> None:
        self.response, self.feed = response, response.errors.feed
        self.phases, self.lnxs, self.errors = phases, lnxs, errors
        self.xs = np.array([self.feed.x(phase) for phase in phases])
        self.densities = np.array([_density(phase) for phase in phases])
        potentials = np.array([self.feed.potentials(phase) for phase in phases])
        self.heights = potentials[self.xs.argmax(axis=0), range(self.xs.shape[1])]

    def search(self, template: Phase, starts: Floats) -> Iterator[tuple[Phase, Margin]]:
        """The trials on the way from each start, with their margins, until one is sure to appear.

        Between two phases that are alike, a trial would only tell whether they merge. So beside
        such phases, none counts but a minimum of its own.
        """
        T, P, amounts = self.phases[0].T, self.phases[0].P, list(starts)
        minima_only = are_alike(self.phases)
        for _ in range(_STEPS):
            trials = [each for x in amounts if (each := _phase(self.feed, template, T, P, x))]
            amounts = []
            for trial, errors in zip(trials, self._errors(trials), strict=True):
                w, gradient = self.feed.x(trial), self.feed.potentials(trial) - self.heights
                distance, margin = self._judge(trial, w, gradient, errors)
                if distance < (_APART if minima_only else _SAME):
                    continue
                pull = 0.0 if minima_only else np.clip(margin.value, -1.0, 1.0)
                after = _normalised(np.log(w) - gradient + pull * errors @ margin.weights)
                settled = _divergence(after, w) < _SETTLED
                if settled or not minima_only:
                    yield trial, margin
                if margin.value > 1.0:
                    return
                if not settled and all(_divergence(after, x) > _SETTLED for x in amounts):
                    amounts.append(after)

    def _errors(self, trials: list[Phase]) -> Iterable[Floats]:
        """The modes of ln φ − μ, at the T and P of each mode."""
        if not trials:
            return []
        errors = self.response.errors.of(trials) - self.errors
        for (by_T, by_P), modes in zip(_FACTORS, self.response.conditions, strict=True):
            for row, trial in zip(errors, trials, strict=True):
                if modes.any() and exists(beside := moved(trial, by_T, by_P, trial.zs)):
                    row += np.outer(
                        self.feed.lnphis(beside) - self.feed.lnphis(trial), modes / _STEP
                    )
        return errors

    def _judge(
        self, trial: Phase, w: Floats, gradient: Floats, errors: Floats
    ) -> tuple[float, Margin]:
        """A trial's distance from the nearest phase, and its margin.

        That phase's own shift must not pass for a new phase. So the trial shifts with it, and D is
        taken relative to the distance, which is the D of an ideal solution.
        """
        logs = np.log(w) - np.log(self.xs)
        distances = logs @ w + (self.densities - _density(trial)) ** 2
        nearest, height = int(distances.argmin()), float(w @ gradient)
        distance, own, shifts = float(distances[nearest]), logs[nearest], self.lnxs[nearest]
        of_height = w @ errors + (w * (gradient - height)) @ shifts
        of_distance = (w * (own - w @ own - 1.0)) @ shifts
        return distance, Margin.of(-height, height * of_distance / max(distance, _SAME) - of_height)


def are_alike(phases: Sequence[Phase]) -> bool:
    """Whether any two are close enough in density to merge, as at a critical point."""
    return bool((np.diff(np.sort([_density(phase) for phase in phases])) < _ALIKE).any())


def _phase(feed: Feed, template: Phase, T: float, P: float, moles: Floats) -> Phase | None:
    if template.is_gas:
        return feed.gas(template, T, P, moles)
    return template.to_TP_zs(T, P, feed.spread(moles / moles.sum()))


def _normalised(logs: Floats) -> Floats:
    amounts = np.exp(logs - logs.max())
    return np.maximum(amounts / amounts.sum(), TINY)


def _divergence(a: Floats, b: Floats) -> float:
    return float((a - b) @ (np.log(a) - np.log(b)))


def _density(phase: Phase) -> float:
    """Its logarithm, as far as it tells the phases apart."""
    return -math.log(phase.state.u) if isinstance(phase, CubicPhase) else 100.0 * phase.is_liquid
