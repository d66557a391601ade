"""Michelsen's tangent-plane test, for the gas and for liquids from all over the composition space.

thermo's successive substitution starts each search. It oscillates in mixtures with strong
attraction and creeps near critical points, so Newton steps finish whatever it leaves open.
"""

import contextlib
import math
from collections.abc import Sequence
from itertools import combinations
from typing import NamedTuple

import numpy as np
from fluids.numerics import UnconvergedError
from thermo.flash.flash_utils import stability_iteration_Michelsen
from thermo.phases import Phase

from thermo_cosmosac._support import Floats
from thermo_cosmosac.equilibrium.flash.present_components import Feed, Part, exists
from thermo_cosmosac.equilibrium.flash.secant import Extrapolating
from thermo_cosmosac.errors import ConvergenceError

_UNSTABLE_BELOW = -1e-8
_DEEP_BELOW = -1e-3
_SUBSTITUTIONS = 12
_PAIRED = 5
_ROUGH, _EXACT = 1e-5, 1e-9
_ROUNDING = 1e-11


class Trial(NamedTuple):
    """A phase, and the height of its Gibbs energy above a tangent plane, over RT."""

    phase: Phase
    distance: float


def find_unstable(
    feed: Feed, parts: Sequence[Part], gas: Phase | None, liquid: Phase | None
) -> Trial | None:
    """A phase whose appearance would lower the Gibbs energy of `parts`, if there is one."""
    plane = feed.potentials(parts[0].phase)
    liquids = [phase for phase, _ in parts if phase.is_liquid]
    if gas is not None and len(liquids) == len(parts):
        bubble = nearest_gas(feed, liquids[0], gas)
        if bubble and bubble.distance < _UNSTABLE_BELOW:
            return bubble
    if liquid is None:
        return None
    trials = []
    for start in _liquid_starts(feed, liquid):
        trials.append(_descend(feed, plane, liquid, start, _ROUGH, liquids))
        if trials[-1].distance < _DEEP_BELOW:  # A shallow one is a slow start for a split.
            break
    lowest = min(trials, key=lambda trial: trial.distance)
    return lowest if lowest.distance < _UNSTABLE_BELOW else None


def nearest_gas(feed: Feed, liquid: Phase, gas: Phase) -> Trial | None:
    """The gas that lies lowest over a liquid's tangent plane, if there can be a gas."""
    plane = feed.potentials(liquid)
    ideal = np.exp(plane - plane.max())
    start = feed.gas(gas, liquid.T, liquid.P, ideal)
    if start is None:
        return None
    if gas.composition_independent:
        return Trial(start, -float(plane.max() + np.log(ideal.sum())))
    with contextlib.suppress(ValueError):
        trial = _descend(feed, plane, start, ideal, _EXACT)
        if exists(trial.phase):
            return trial
    return None


def nearest_liquid(feed: Feed, plane: Floats, liquid: Phase) -> Trial:
    """The liquid that lies lowest over a tangent plane."""
    trials = [
        _descend(feed, plane, liquid, start, _ROUGH) for start in _liquid_starts(feed, liquid)
    ]
    lowest = min(trials, key=lambda trial: trial.distance)
    return _descend(feed, plane, liquid, feed.x(lowest.phase), _EXACT)


def _liquid_starts(feed: Feed, liquid: Phase) -> Floats:
    """Each solvent nearly pure, all in equal parts, and each pair of the most plentiful."""
    order = np.argsort(-feed.z, kind="stable")
    pures = np.eye(len(order))[order[~feed.take(liquid.henry_components).astype(bool)[order]]]
    pairs = [first + second for first, second in combinations(pures[:_PAIRED], 2)]
    return np.vstack([pures, *[pures.sum(axis=0)] * (len(pures) > 2), *pairs]) + 1e-9


def _descend(
    feed: Feed,
    plane: Floats,
    phase: Phase,
    start: Floats,
    tolerance: float,
    known: Sequence[Phase] = (),
) -> Trial:
    """Go down to a minimum of the distance from the plane, or to a phase that is `known`."""
    trial = _substitute(feed, plane, phase, start, tolerance, known)
    for _ in range(100):
        if _is_known(trial, known) or not exists(trial.phase):
            return trial
        x = feed.x(trial.phase)
        gradient = np.where(x > 1e-250, feed.potentials(trial.phase) - plane - trial.distance, 0.0)
        if np.abs(gradient).max() < tolerance:
            return trial
        step = _newton_step(x, gradient, feed.jacobian(trial.phase))
        for _ in range(30):
            moved = feed.with_moles(trial.phase, x * np.exp(step - step.max()))
            distance = float(feed.x(moved) @ (feed.potentials(moved) - plane))
            if distance < trial.distance + _ROUNDING:
                break
            step *= 0.5
        trial = Trial(moved, distance)
    raise ConvergenceError(
        f"The stability test did not converge at {phase.T:g} K and {phase.P:g} Pa for "
        f"zs = {feed.zs}. Check that these are in the range of the model."
    )


def _is_known(trial: Trial, known: Sequence[Phase]) -> bool:
    """Whether a trial has all but reached a phase that exists, without dipping below the plane."""
    return trial.distance > _UNSTABLE_BELOW and any(
        math.dist(trial.phase.zs, phase.zs) < 5e-3 for phase in known
    )


def _substitute(
    feed: Feed, plane: Floats, phase: Phase, start: Floats, tolerance: float, known: Sequence[Phase]
) -> Trial:
    """The lowest phase that thermo's substitution visits."""
    offsets, lowest, source = feed.spread(plane), Trial(phase, math.inf), Extrapolating(phase)

    def lnphis(zs: list[float]) -> list[float]:
        nonlocal lowest
        ahead = source.lnphis_at_zs(zs)
        terms = zip(zs, source.latest.lnphis(), offsets, strict=True)
        distance = sum(z * (math.log(z) + lnphi - offset) for z, lnphi, offset in terms if z)
        if distance < lowest.distance + _ROUNDING:
            lowest = Trial(source.latest, distance)
        if _is_known(lowest, known):
            raise UnconvergedError("The substitution need go no further.")
        return [lnphi - offset for lnphi, offset in zip(ahead, offsets, strict=True)]

    # Measured from the plane, all fugacities are 1 and none can underflow.
    ones, first = feed.spread(np.ones(len(start))), feed.spread(start / start.sum())
    with contextlib.suppress(UnconvergedError):
        stability_iteration_Michelsen(
            phase.T, 1.0, ones, ones, first, lnphis, _SUBSTITUTIONS, tolerance**2
        )
    return lowest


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
