"""The compositions of two liquids in equilibrium."""

import numpy as np
from scipy.special import xlogy

from thermo_cosmosac._support import Floats
from thermo_cosmosac.fitting.activity_curves import activity_curves, coexisting, stability_margin
from thermo_cosmosac.fitting.systems.base import Predictor, System, completed

_MOST_STEPS, _TOLERANCE, _SMALLEST = 300, 1e-7, 1e-12


class TwoLiquids(System):
    """Columns of x₁ in the richer and in the poorer phase.

    A phase that was not measured is NaN, and so are both where a model predicts one liquid.
    """

    kind = table = "lle"
    quantities = ("x1, rich phase", "x1, poor phase")

    def predict(self, model: Predictor) -> Floats:
        Ts, rows = np.unique(self.T, return_inverse=True)
        return np.array([coexisting(curve) for curve in activity_curves(model, Ts)])[rows]

    def misfit(self, model: Predictor) -> Floats:
        """How far GE of the other liquid lies above each one's tangent, over that if ideal.

        Unlike the compositions, this exists whether or not the model splits the liquid. For a
        cloud point, the other liquid is the one that comes closest.
        """
        phases = np.where((self.measured > 0.0) & (self.measured < 1.0), self.measured, np.nan)
        both, margins = np.abs(phases[:, 0] - phases[:, 1]) > 0.0, np.full(phases.shape, np.nan)
        xs = np.array([completed(side) for side in phases[both].T])
        if both.any():
            ideal = np.log(xs[::-1] / xs)
            lngammas = np.array([model.lngammas_at(self.T[both], side) for side in xs])
            excess = (xs[::-1] * (lngammas[::-1] - lngammas)).sum(axis=2)
            margins[both] = (1.0 + excess / (xs[::-1] * ideal).sum(axis=2)).T
        rows, sides = np.nonzero(~both[:, None] & ~np.isnan(phases))
        curves = zip(activity_curves(model, self.T[rows]), phases[rows, sides], strict=True)
        margins[rows, sides] = [stability_margin(curve, x) for curve, x in curves]
        return margins / 0.002


class TieLines(System):
    """Columns of the three mole fractions of one liquid, and then of the other.

    A prediction is the flash of a tie line's midpoint. If that is one liquid, both are the same.
    """

    kind, table = "ternary-lle", "lle"
    quantities = tuple(f"x{i}, phase {side}" for side in "ab" for i in "123")

    @property
    def abscissa(self) -> tuple[str, Floats]:
        return "x1, phase a", self.measured[:, 0]

    def predict(self, model: Predictor) -> Floats:
        phases = self.measured.reshape(-1, 2, 3)
        feeds = phases.mean(axis=1)
        split, share = _flash(model, self.T, feeds.clip(_SMALLEST), phases)
        first, second, whole = _gibbs(model, self.T, np.hstack([split, feeds[:, None]])).T
        gain = whole - (1.0 - share) * first - share * second
        splits = (gain > 1e-9) & (np.minimum(share, 1.0 - share) > 1e-4)
        return np.where(splits[:, None, None], split, feeds[:, None]).reshape(-1, 6)

    def misfit(self, model: Predictor) -> Floats:
        """The difference of each ln(x γ) between the liquids. A small x is known poorly."""
        phases = self.measured.reshape(-1, 2, 3)
        lngammas, known = _lngammas(model, self.T, phases), np.where(phases > 0.0, phases, np.nan)
        activities = np.log(known) + lngammas
        return (activities[:, 0] - activities[:, 1]) / (0.02 + 0.001 / known.min(axis=1))


def _lngammas(model: Predictor, T: Floats, phases: Floats) -> Floats:
    rows = phases.reshape(-1, phases.shape[2])
    return model.lngammas_at(T.repeat(phases.shape[1]), rows).reshape(phases.shape)


def _gibbs(model: Predictor, T: Floats, phases: Floats) -> Floats:
    return (xlogy(phases, phases) + phases * _lngammas(model, T, phases)).sum(axis=2)


def _flash(model: Predictor, T: Floats, feeds: Floats, start: Floats) -> tuple[Floats, Floats]:
    """Two liquids from each feed, and the second one's share, by substitution from `start`.

    Every third step is extrapolated by the ratio of the last two (Crowe and Nishio, 1975).
    """
    phases, shares = start.copy(), np.full(len(T), 0.5)
    lnKs, last, rows = np.zeros(feeds.shape), np.zeros(feeds.shape), np.arange(len(T))
    for count in range(_MOST_STEPS):
        lngammas = _lngammas(model, T[rows], phases[rows])
        step = lngammas[:, 0] - lngammas[:, 1] - lnKs[rows]
        size, ratio = np.abs(step).max(axis=1), np.zeros(len(rows))
        if count % 3 == 2:
            ratio = (step * last[rows]).sum(axis=1) / (last[rows] ** 2).sum(axis=1)
            ratio = ratio.clip(-3.0, np.maximum(1.0 - size / 0.3, 0.0).clip(max=0.98))
        lnKs[rows], last[rows] = lnKs[rows] + step / (1.0 - ratio[:, None]), step
        Ks = np.exp(lnKs[rows].clip(-60.0, 60.0))
        shares[rows] = _rachford_rice(feeds[rows], Ks)
        first = feeds[rows] / (1.0 + shares[rows, None] * (Ks - 1.0))
        both = np.stack([first, first * Ks], axis=1)
        phases[rows] = both / both.sum(axis=2, keepdims=True)
        if not len(rows := rows[size > _TOLERANCE]):
            break
    return phases, shares


def _rachford_rice(feeds: Floats, Ks: Floats) -> Floats:
    """The root of Σ z (K − 1)/(1 + β (K − 1)), or the nearer of 0 and 1."""
    shares, excess = np.full(len(feeds), 0.5), Ks - 1.0
    for _ in range(20):
        terms = excess / (1.0 + shares[:, None] * excess)
        step = (feeds * terms).sum(axis=1) / ((feeds * terms**2).sum(axis=1) + 1e-300)
        shares = (shares + step).clip(shares / 2.0, (1.0 + shares) / 2.0)
        if np.abs(step).max() < 1e-12:
            break
    return shares
