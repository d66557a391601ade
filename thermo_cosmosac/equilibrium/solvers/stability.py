"""Michelsen's tangent-plane test, for the gas and for liquids from all over the composition space.

Substitution in compiled code takes each trial downhill. It creeps near critical points, so Newton
steps on thermo's phases finish whatever it leaves open.
"""

import contextlib
import math
from functools import lru_cache
from itertools import combinations
from typing import NamedTuple

import numpy as np
from thermo.phases import Phase

from thermo_cosmosac._support import Floats
from thermo_cosmosac.equilibrium.solvers.fugacities import Fluid
from thermo_cosmosac.equilibrium.solvers.present_components import Feed, exists
from thermo_cosmosac.equilibrium.solvers.splits import Split
from thermo_cosmosac.equilibrium.solvers.substitution import OPEN, UNSTABLE_BELOW, run_trials
from thermo_cosmosac.errors import ConvergenceError

_DEEP_BELOW = -1e-3  # A shallow trial is a slow start for a split, so the search goes on.
_PAIRED = 5
_ROUGH, _EXACT = 0.01, 0.0  # the gradient at which a trial ends, over its distance
_ROUNDING = 1e-11
_NONE_KNOWN = np.empty((0, 0))


class Trial(NamedTuple):
    """A phase, and the height of its Gibbs energy above a tangent plane, over RT."""

    phase: Phase
    distance: float


class Minimum(NamedTuple):
    """A `Trial` as its kind and mole fractions."""

    fluid: Fluid
    x: Floats
    distance: float

    def trial(self, P: float) -> Trial:
        return Trial(self.fluid.phase(P, self.x), self.distance)


def find_unstable(split: Split) -> Minimum | None:
    """A phase whose appearance would lower the Gibbs energy of a settled split, if there is one."""
    if split.gas and not split.has_gas:
        bubble = _lowest_gas(split.gas, split.P, split.plane, _ROUGH)
        if bubble and bubble.distance < UNSTABLE_BELOW:
            return bubble
    if split.liquid:
        starts, known = liquid_starts(split.feed, split.liquid.template), split.liquid_rows
        drop = lowest(split.liquid, split.P, split.plane, starts, known, _ROUGH, _DEEP_BELOW)
        if drop and drop.distance < UNSTABLE_BELOW:
            return drop
    return None


def nearest_gas(feed: Feed, liquid: Phase, gas: Phase) -> Trial | None:
    """The gas that lies lowest over a liquid's tangent plane, if there can be a gas."""
    fluid = Fluid(feed, gas, liquid.T, liquid.P)
    bubble = _lowest_gas(fluid, liquid.P, feed.potentials(liquid), _EXACT)
    return bubble.trial(liquid.P) if bubble else None


def nearest_liquid(feed: Feed, plane: Floats, liquid: Phase) -> Trial:
    """The liquid that lies lowest over a tangent plane."""
    fluid, plane = Fluid(feed, liquid, liquid.T, liquid.P), np.array(plane, dtype=float)
    drop = lowest(fluid, liquid.P, plane, liquid_starts(feed, liquid))
    if drop is None:
        raise _unconverged(feed, liquid)
    return drop.trial(liquid.P)


def lowest(
    fluid: Fluid,
    P: float,
    plane: Floats,
    starts: Floats,
    known: Floats = _NONE_KNOWN,
    goal: float = _EXACT,
    enough: float = -math.inf,
) -> Minimum | None:
    """The lowest new minimum that trials from `starts` reach. See `substitution.run_trials`."""
    n, trials = len(plane), starts.copy()
    best, unfinished = run_trials(fluid.source, P, plane, known, trials, goal, enough)
    fluid.check()
    if not unfinished:
        return Minimum(fluid, trials[best, :n], trials.item(best, n)) if best >= 0 else None
    found = [Minimum(fluid, trials[best, :n], trials.item(best, n))] if best >= 0 else []
    for row in trials[trials[:, n + 1] >= OPEN]:
        # A ValueError is how thermo's virial gas says that it would condense.
        with contextlib.suppress(*() if fluid.template.is_liquid else (ValueError,)):
            phase, distance = _descend(fluid.feed, plane, fluid.phase(P, row[:n]), goal)
            if exists(phase):
                found.append(Minimum(fluid, fluid.feed.x(phase), distance))
    return min(found, key=lambda minimum: minimum.distance, default=None)


def _lowest_gas(gas: Fluid, P: float, plane: Floats, goal: float) -> Minimum | None:
    ideal, start = np.exp(plane - plane.max()), np.zeros((1, len(plane) + 2))
    start[0, :-2] = ideal / ideal.sum()
    return lowest(gas, P, plane, start, goal=goal)


def liquid_starts(feed: Feed, liquid: Phase) -> Floats:
    """Each solvent nearly pure, all in equal parts, and each pair of the most plentiful."""
    dissolved = liquid.henry_components
    paired = solvents = [k for k, i in enumerate(feed.present.tolist()) if not dissolved[i]]
    if len(solvents) > _PAIRED:
        paired = sorted(sorted(solvents, key=feed.z.item, reverse=True)[:_PAIRED])
    return _starts(len(feed.z), tuple(solvents), tuple(paired))


@lru_cache(64)
def _starts(n: int, solvents: tuple[int, ...], paired: tuple[int, ...]) -> Floats:
    groups = [*zip(solvents), *[solvents] * (len(solvents) > 2), *combinations(paired, 2)]
    amounts = np.array([np.isin(range(n), group) for group in groups]) + 1e-9
    return np.pad(amounts / amounts.sum(axis=1, keepdims=True), ((0, 0), (0, 2)))


@np.errstate(all="ignore")  # A step that overflows has no finite distance, and is refused.
def _descend(feed: Feed, plane: Floats, phase: Phase, goal: float) -> Trial:
    """Go down to a minimum of the distance from the plane, by Newton's method."""

    def measure(phase: Phase) -> Trial:
        return Trial(phase, float(feed.x(phase) @ (feed.potentials(phase) - plane)))

    trial = measure(phase)
    for _ in range(100):
        if not exists(trial.phase):
            return trial
        x = feed.x(trial.phase)
        gradient = np.where(x > 1e-250, feed.potentials(trial.phase) - plane - trial.distance, 0.0)
        if np.abs(gradient).max() < (1e-5 if goal else 1e-9):
            return trial
        if not np.isfinite(gradient).all():
            break
        step = _newton_step(x, gradient, feed.jacobian(trial.phase))
        for _ in range(30):
            moved = measure(feed.with_moles(trial.phase, x * np.exp(step - step.max())))
            if moved.distance < trial.distance + _ROUNDING:
                break
            step *= 0.5
        trial = moved
    raise _unconverged(feed, phase)


def _unconverged(feed: Feed, phase: Phase) -> ConvergenceError:
    return ConvergenceError(
        f"The stability test did not converge at {phase.T:g} K and {phase.P:g} Pa for "
        f"zs = {feed.zs}. Check that these are in the range of the model."
    )


def _newton_step(x: Floats, gradient: Floats, jacobian: Floats) -> Floats:
    """A change in ln x that leads downhill, and not so far as to leap a valley."""
    root = np.sqrt(x)
    curvature = root[:, None] * jacobian * root
    lowest = np.linalg.eigvalsh(curvature + curvature.T)[0] / 2.0
    step = np.linalg.solve(np.eye(len(x)) + convex_share(lowest) * jacobian * x, -gradient)
    return step / max(1.0, np.abs(root * step).max() / 0.3)


def convex_share(lowest: float) -> float:
    """How much of a non-ideal curvature to use, given its lowest eigenvalue over the ideal one."""
    return 1.0 if lowest > -1.0 else -1.0 / (lowest * min(-lowest + 1e-6, 1.5))
