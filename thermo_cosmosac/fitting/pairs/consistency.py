"""Tests of whether a set of bubble points can be right, whatever the model.

Both fit a GE that is nearly free, and factors on the vapour pressures. Any GE obeys Gibbs-Duhem,
so vapour compositions that none can meet together with the pressures do not (Van Ness's test).
The factors tell where the set would end at the pure compounds.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
from scipy.linalg import block_diag

from thermo_cosmosac._support import Floats
from thermo_cosmosac.errors import ConvergenceError
from thermo_cosmosac.fitting.pairs.pair_update import (
    CONSTANT_MODES,
    THERMAL_MODES,
    Trials,
    pairs_of,
    places_of,
    sets_of,
)
from thermo_cosmosac.fitting.pairs.posterior import Evidence, Normal, update
from thermo_cosmosac.fitting.systems.vapors import BubblePoints, bubble_errors
from thermo_cosmosac.models import ActivityModel

GIBBS_DUHEM, END_POINTS = "Gibbs-Duhem", "end points"

LARGEST_IN_Y, LARGEST_IN_P = 0.01, 0.02
"""The mean errors that a consistent set leaves; the second is also the limit at an end point."""

FEWEST_POINTS = 5

_UNKNOWN_END, _MEASURED_END = 0.3, 1e-3  # standard deviations of ln Psat


@dataclass(frozen=True)
class Check:
    """The result of one test of one data set. `passed` is None if the data do not allow it."""

    system: str
    dataset: str
    test: str
    passed: bool | None
    detail: str


def check_bubble_points(system: BubblePoints, model: ActivityModel) -> Iterator[Check]:
    """Both tests, for each data set of a system."""
    for dataset in dict.fromkeys(system.datasets):
        points = system.take(system.datasets == dataset)
        ends = _measured_ends(points)
        mixed = points.take(points.xs.max(axis=1) < 1.0)
        gibbs_duhem: tuple[bool | None, str] = None, f"needs {FEWEST_POINTS} points with y"
        if len(mixed) >= FEWEST_POINTS:
            try:
                ends, errors = _free_fit(mixed, model, ends)
            except ConvergenceError:
                gibbs_duhem = False, "no smooth GE was found for the points"
            else:
                if np.isfinite(errors[:, 1]).sum() >= FEWEST_POINTS:
                    gibbs_duhem = _judge_errors(errors)
        yield Check(system.name, dataset, GIBBS_DUHEM, *gibbs_duhem)
        yield Check(system.name, dataset, END_POINTS, *_judge_ends(points, ends))


def _measured_ends(points: BubblePoints) -> Normal:
    """ln(P/Psat) of each pure compound."""
    mean, deviations = np.zeros((2, len(points.compounds)))
    for i, (x, Psat) in enumerate(zip(points.xs.T, points.Psats.T, strict=True)):
        pure = (x == 1.0) & (Psat > 0.0)
        mean[i] = np.log(points.measured[pure, 0] / Psat[pure]).mean() if pure.any() else 0.0
        deviations[i] = _MEASURED_END if pure.any() else _UNKNOWN_END
    return Normal(mean, np.diag(deviations**2))


def _free_fit(points: BubblePoints, model: ActivityModel, ends: Normal) -> tuple[Normal, Floats]:
    """The ends that the points lead to, and the errors of ln P and y that remain."""
    pairs = sorted(pairs_of(points, places_of(points, model) or ()))
    trials, count = Trials(model, points, pairs), len(ends.mean)
    free = np.kron(np.eye(len(pairs)), 4.0 * CONSTANT_MODES + 0.25 * THERMAL_MODES)
    prior = Normal(np.r_[ends.mean, np.zeros(len(free))], block_diag(ends.covariance, free))

    def moved(point: Floats) -> BubblePoints:
        return replace(points, Psats=points.Psats * np.exp(point[:count]))

    def residuals(point: Floats) -> Floats:
        return moved(point).misfit(trials.at(point[count:])).ravel()

    mean, covariance = update(prior, Evidence(residuals, *sets_of(points, points.measured)))
    errors = bubble_errors(moved(mean).predict(trials.at(mean[count:])), points.measured)
    return Normal(mean[:count], covariance[:count, :count]), errors


def _judge_errors(errors: Floats) -> tuple[bool, str]:
    in_P, in_y = np.abs(errors[:, 0]).mean(), np.nanmean(np.abs(errors[:, 1:]))
    passed = bool(in_y <= LARGEST_IN_Y and in_P <= LARGEST_IN_P)
    return passed, f"the best GE misses y by {in_y:.4f} and P by {in_P:.1%} in the mean"


def _judge_ends(points: BubblePoints, ends: Normal) -> tuple[bool | None, str]:
    deviations, misses = np.sqrt(np.diag(ends.covariance)), np.expm1(ends.mean)
    off = (np.abs(misses) > LARGEST_IN_P) & (np.abs(ends.mean) > 3.0 * deviations)
    if not (tested := off | (deviations < LARGEST_IN_P)).any():
        return None, "needs points at or near a pure compound"
    parts = [f"{misses[i]:+.1%} for {points.compounds[i].name}" for i in np.flatnonzero(tested)]
    return not off.any(), f"P is off the vapour pressure by {' and '.join(parts)}"
