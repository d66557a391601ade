"""Liquid splits and solubilities of binaries, at the many temperatures of a score.

A flash takes too long for thousands of points. Here a model is asked for 45 compositions at
each temperature, and the rest is read from a spline through its ln γ.
"""

from collections.abc import Iterator
from functools import cache
from itertools import combinations
from typing import Protocol

import numpy as np
from numpy.typing import ArrayLike
from scipy.interpolate import CubicSpline
from scipy.special import expit, log_expit, logit

from thermo_cosmosac._support import Floats


class Predictor(Protocol):
    """All that is asked of a model of a system's compounds."""

    def lngammas_at(self, Ts: ArrayLike, xs: ArrayLike) -> Floats: ...


def _mirrored(*parts: ArrayLike) -> Floats:
    half = np.concatenate(parts)
    return np.concatenate([-half[:0:-1], half])


# Compositions as ln(x₁/x₂). Beyond the last knot, ln γ is that of infinite dilution.
_KNOTS = _mirrored(np.arange(0, 3, 0.3), [3, 3.5, 4, 4.5, 5, 5.7, 6.5, 7.5, 8.5, 10, 12, 14.5, 18])
_FINE = _mirrored(np.arange(0, 3, 0.005), np.arange(3, 18, 0.03), np.geomspace(18, 300, 30))
_IDEAL = np.array([log_expit(_FINE), log_expit(-_FINE)])


def activity_curves(model: Predictor, Ts: Floats) -> Iterator[Floats]:
    """For each temperature, the two rows of ln(x γ) on a fine grid of compositions."""
    return solution_curves(model, Ts, np.ones((len(Ts), 1)))


def solution_curves(model: Predictor, Ts: Floats, solvents: Floats) -> Iterator[Floats]:
    """As `activity_curves`, with a blend of the other compounds in the place of the second."""
    for T, blend in zip(Ts, solvents, strict=True):
        lngammas = model.lngammas_at(T, np.c_[expit(_KNOTS), np.outer(expit(-_KNOTS), blend)])
        yield _IDEAL + np.array([lngammas[:, 0], lngammas[:, 1:] @ blend]) @ _spline()


def stability_margin(curve: Floats, x: float) -> float:
    """The least `height` of all other liquids. It is 0 on a binodal, and below 0 within it."""
    others = np.abs(_FINE - logit(x)) > 0.2
    return float(_heights(curve, x, _IDEAL[:, others], (curve - _IDEAL)[:, others]).min())


def height(curve: Floats, x: float, other: float) -> float:
    """How far GE of another liquid lies above the tangent at x₁, over that in an ideal solution."""
    return float(_heights(curve, x, np.log([[other], [1.0 - other]]), _lngammas(curve, other))[0])


def _heights(curve: Floats, x: float, ln_xs: Floats, lngammas: Floats) -> Floats:
    xs, ideal = np.exp(ln_xs), ln_xs - np.log([[x], [1.0 - x]])
    return 1.0 + (xs * (lngammas - _lngammas(curve, x))).sum(axis=0) / (xs * ideal).sum(axis=0)


def _lngammas(curve: Floats, x: float) -> Floats:
    return np.array([[np.interp(logit(x), _FINE, row)] for row in curve - _IDEAL])


def coexisting(curve: Floats) -> tuple[float, float]:
    """x₁ of the two stable liquids that lie furthest apart, richer first; NaN without a gap."""
    slope, intercept = curve[0] - curve[1], curve[1]
    rising = np.diff(slope) > 0
    pieces = np.split(np.arange(len(rising)), np.flatnonzero(np.diff(rising)) + 1)
    branches = [np.append(piece, piece[-1] + 1) for piece in pieces if rising[piece[0]]]
    gibbs = expit(_FINE) * curve[0] + expit(-_FINE) * curve[1]
    widest = (np.nan, np.nan)
    for left, right in combinations(branches, 2):
        # Two phases coexist where their tangents have the same slope and the same intercept.
        shared = np.sort(np.concatenate([slope[left], slope[right]]))
        shared = shared[(shared >= slope[right[0]]) & (shared <= slope[left[-1]])]
        shared = shared[(shared >= slope[left[0]]) & (shared <= slope[right[-1]])]
        first, second = (np.interp(shared, slope[side], intercept[side]) for side in (left, right))
        if not (len(shared) and (first - second).min() <= 0.0 <= (first - second).max()):
            continue
        tangent = np.interp(0.0, first - second, shared)
        height = np.interp(tangent, shared, first)
        poor, rich = (expit(np.interp(tangent, slope[side], _FINE[side])) for side in (left, right))
        stable = (gibbs - tangent * expit(_FINE) - height).min() > -1e-3
        if stable and not rich - poor < widest[0] - widest[1]:
            widest = (float(rich), float(poor))
    return widest


def coexisting_or_critical(curve: Floats) -> tuple[float, float]:
    """As `coexisting`, but without a gap both are the least stable x₁, where one would open."""
    rich, poor = coexisting(curve)
    if np.isnan(rich):
        stability = np.diff(curve[0] - curve[1]) / np.diff(_FINE)
        rich = poor = float(expit(_FINE[stability.argmin()]))
    return rich, poor


def saturated(curve: Floats, ln_activity: float) -> float:
    """x₁ of the stable liquid in which the first compound has this ln(x γ), which is below 0."""
    excess = curve[0] - ln_activity
    below = np.flatnonzero((excess[:-1] <= 0) & (excess[1:] > 0))
    if not len(below):
        return np.nan
    shares = excess[below] / (excess[below] - excess[below + 1])
    grid = np.arange(len(_FINE))
    # Among liquids with the same activity of the solute, the solvent's is least in the stable one.
    place = min(below + shares, key=lambda place: np.interp(place, grid, curve[1]))
    return float(expit(np.interp(place, grid, _FINE)))


@cache
def _spline() -> Floats:
    """The matrix that takes values at the knots to values on the fine grid."""
    basis = CubicSpline(_KNOTS, np.eye(len(_KNOTS)), bc_type="clamped")
    return basis(np.clip(_FINE, _KNOTS[0], _KNOTS[-1])).T
