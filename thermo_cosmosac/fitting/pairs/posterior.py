"""Bayes's rule for a few coefficients and residuals that are smooth in them, by Gauss-Newton.

The prior is normal, and residuals r have Student's distribution of a scale σ for each block:

    −ln p(c) = ½ (c − m)ᵀ C⁻¹ (c − m) + Σ (ν + 1)/2 · ln(1 + r²/(ν σ²))

So a misprint has little pull. Data that the prior cannot explain are not taken for misprints:
C gains as much of some spare covariances as makes the data most probable.
"""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import product
from typing import NamedTuple

import numpy as np

from thermo_cosmosac._support import Floats, Ints
from thermo_cosmosac.errors import ConvergenceError

DEGREES = 4.0
"""ν."""

_WIDENINGS = np.array([0.0, 0.05, 0.1, 0.2, 0.4, 0.8, 1.6, 3.2])
_TRUSTING_STEPS, _ADAPTING_STEPS, _WEIGHING_STEPS, _MOST_STEPS = 3, 8, 14, 80
_STEP, _TOLERANCE = 1e-5, 0.02
_PRIOR_POINTS = 2.0  # how many residuals the belief that σ is 1 is worth


class Normal(NamedTuple):
    """A normal distribution of the coefficients."""

    mean: Floats
    covariance: Floats


class Spare(NamedTuple):
    """A covariance of which the prior may gain w², at a cost of `reluctance` × ln(1 + 10 w)."""

    covariance: Floats
    reluctance: float


@dataclass(frozen=True)
class Evidence:
    """Residuals as a function of the coefficients.

    Attributes
    ----------
    residuals : callable
        In units of their usual error, and NaN where there is none.
    blocks : ndarray of int
        For each residual, the number of the set with which it shares its scatter.
    worth : ndarray
        What each counts for, up to 1. The points of a long series are not independent.
    """

    residuals: Callable[[Floats], Floats]
    blocks: Ints
    worth: Floats

    def linearised(self, point: Floats) -> tuple[Floats, Floats]:
        """The residuals and their Jacobian, which is 0 where it does not exist."""
        values = self.residuals(point)
        shifted = [self.residuals(point + unit) for unit in _STEP * np.eye(len(point))]
        return values, np.nan_to_num((np.array(shifted) - values).T / _STEP)


def update(prior: Normal, evidence: Evidence, spares: Sequence[Spare] = ()) -> Normal:
    """The posterior's mode, and its covariance there.

    Raises
    ------
    ConvergenceError
    """
    point, covariance = prior
    weights, scales = np.ones(len(evidence.blocks)), np.ones(len(evidence.blocks))
    for count in range(_MOST_STEPS):
        values, slopes = evidence.linearised(point)
        known, values = np.isfinite(values), np.nan_to_num(values)
        at_prior = values + slopes @ (prior.mean - point)
        for _ in range(8 if _TRUSTING_STEPS <= count < _WEIGHING_STEPS else 1):
            precisions = known * evidence.worth * weights / scales**2
            information, pull = (slopes.T * precisions) @ slopes, (precisions * at_prior) @ slopes
            if count < _ADAPTING_STEPS:
                covariance = _widened(prior.covariance, spares, information, pull)
            spread = np.linalg.solve(np.eye(len(point)) + covariance @ information, covariance)
            if _TRUSTING_STEPS - 1 <= count < _WEIGHING_STEPS:
                left = at_prior - slopes @ spread @ pull
                leverages = precisions * ((slopes @ spread) * slopes).sum(axis=1)
                scales = _scales(evidence.blocks, known * weights * left**2, known - leverages)
                weights = ((DEGREES + 1.0) / (DEGREES + (left / scales) ** 2)).clip(max=1.0)
        step = _descent(evidence, Normal(prior.mean, covariance), precisions, point, values, slopes)
        point = point + step
        if count >= _TRUSTING_STEPS and (np.abs(slopes @ step) < _TOLERANCE * scales).all():
            return Normal(point, 0.5 * (spread + spread.T))
    raise ConvergenceError(f"The calibration had not settled after {_MOST_STEPS} steps.")


def _widened(
    covariance: Floats, spares: Sequence[Spare], information: Floats, pull: Floats
) -> Floats:
    """The covariance under which the linearised data are most probable."""

    def widened(sizes: Sequence[float]) -> Floats:
        pairs = zip(sizes, spares, strict=True)
        return covariance + sum(size**2 * spare.covariance for size, spare in pairs)

    def cost(sizes: Sequence[float]) -> float:
        trial = widened(sizes)
        matrix = np.eye(len(pull)) + trial @ information
        surprise = np.linalg.slogdet(matrix)[1] - pull @ np.linalg.solve(matrix, trial @ pull)
        reluctances = [spare.reluctance for spare in spares]
        return float(0.5 * surprise + np.log1p(10.0 * np.array(sizes)) @ reluctances)

    return widened(min(product(_WIDENINGS, repeat=len(spares)), key=cost))


def _scales(blocks: Ints, squares: Floats, freedom: Floats) -> Floats:
    variances = (_PRIOR_POINTS + np.bincount(blocks, squares)) / (
        _PRIOR_POINTS + np.bincount(blocks, freedom)
    )
    return np.sqrt(variances)[blocks]


def _descent(
    evidence: Evidence,
    prior: Normal,
    precisions: Floats,
    point: Floats,
    now: Floats,
    slopes: Floats,
) -> Floats:
    """The least damped step that lowers the weighted squares (Levenberg), or else none."""
    stiffness = np.linalg.pinv(prior.covariance, hermitian=True)
    information = (slopes.T * precisions) @ slopes
    gradient = (precisions * now) @ slopes + stiffness @ (point - prior.mean)

    def cost(place: Floats, values: Floats) -> float:
        squares = np.where(np.isfinite(values), values**2, now**2 + 1.0)  # A solution was lost.
        return float(precisions @ squares + (place - prior.mean) @ stiffness @ (place - prior.mean))

    for damping in 4.0 ** np.arange(16):
        matrix = damping * np.eye(len(point)) + prior.covariance @ information
        step = -np.linalg.solve(matrix, prior.covariance @ gradient)
        with suppress(ConvergenceError):
            if cost(point + step, evidence.residuals(point + step)) <= cost(point, now):
                return step
    return np.zeros(len(point))
