"""The compositions of two liquids in equilibrium."""

import numpy as np
from scipy.special import expit, logit, xlogy

from thermo_cosmosac._support import Floats
from thermo_cosmosac.fitting.activity_curves import (
    activity_curves,
    coexisting,
    height,
    stability_margin,
)
from thermo_cosmosac.fitting.systems.base import Predictor, System

_MOST_STEPS, _TOLERANCE, _NUDGE, _SMALLEST = 100, 1e-6, 1e-5, 1e-12
_REACH = 3.0  # K by which a branch of a gap stands in beyond its last measured point

# Liquids all over a ternary, closer together towards its edges.
_TRIANGLE = np.array([(i, j, 18 - i - j) for i in range(19) for j in range(19 - i)]) ** 1.5
_TRIANGLE /= _TRIANGLE.sum(axis=1, keepdims=True)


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

        Unlike the compositions, this exists whether or not the model splits the liquid. Where the
        other liquid is unknown, it is the one that comes closest. Equal activities could also be
        met by liquids that are not stable, so two more columns say how far any liquid lies below.
        And where GE is flat they leave the phases far from their places: the last two are that.
        """
        phases, known = self.completed(), (self.measured > 0.0) & (self.measured < 1.0)
        Ts, places = np.unique(self.T, return_inverse=True)
        curves, residuals = list(activity_curves(model, Ts)), np.full((len(self), 3, 2), np.nan)
        gaps = np.array(list(map(coexisting, curves)))[places]
        for row, side in np.argwhere(known):
            curve, x, other = curves[places[row]], phases[row, side], phases[row, 1 - side]
            margin = stability_margin(curve, x)
            if abs(x - other) > 0.0:
                residuals[row, :2, side] = height(curve, x, other), min(margin, 0.0)
            else:
                residuals[row, 0, side] = margin
            residuals[row, 2, side] = min(gaps[row] - x, key=abs)
        return (residuals / [[0.004], [0.004], [0.005]]).reshape(-1, 6)

    def completed(self) -> Floats:
        """The phases, with each cloud point's other liquid from that branch at its temperature."""
        phases = np.where((self.measured > 0.0) & (self.measured < 1.0), self.measured, np.nan)
        for branch in phases.T:
            if len(known := np.flatnonzero(~np.isnan(branch))):
                known = known[np.argsort(self.T[known])]
                Ts = self.T[known]
                near = np.isnan(branch) & (np.abs(self.T - self.T.clip(Ts[0], Ts[-1])) <= _REACH)
                branch[near] = expit(np.interp(self.T[near], Ts, logit(branch[known])))
        return phases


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
        """The difference of each ln(x γ) between the liquids, of which a small x is known poorly.

        Two more columns say how far below their common tangent the middle of the tie line lies,
        and all other liquids together.
        """
        phases = self.measured.reshape(-1, 2, 3)
        activities = np.log(phases.clip(_SMALLEST)) + _lngammas(model, self.T, phases)
        widths, least = np.abs(phases[:, 0] - phases[:, 1]).max(axis=1), phases.min(axis=1)
        errors = (0.001 + 0.01 * widths)[:, None] + 5e-4 / np.where(least > 0.0, least, np.nan)
        shares = phases + _SMALLEST
        planes = (shares * activities).sum(axis=1) / shares.sum(axis=1)
        middles = phases.mean(axis=1, keepdims=True)
        middle = _gibbs(model, self.T, middles)[:, 0] - (middles[:, 0] * planes).sum(axis=1)
        Ts, places = np.unique(self.T, return_inverse=True)
        surfaces = _gibbs(model, Ts, np.broadcast_to(_TRIANGLE, (len(Ts), *_TRIANGLE.shape)))
        depths = np.linalg.norm((surfaces[places] - planes @ _TRIANGLE.T).clip(max=0.0), axis=1)
        below = np.c_[middle.clip(max=0.0), depths / 2.0] / (2e-4 + 0.003 * widths**2)[:, None]
        return np.c_[(activities[:, 0] - activities[:, 1]) / errors, below]


def _lngammas(model: Predictor, T: Floats, phases: Floats) -> Floats:
    rows = phases.reshape(-1, phases.shape[2])
    return model.lngammas_at(T.repeat(phases.shape[1]), rows).reshape(phases.shape)


def _gibbs(model: Predictor, T: Floats, phases: Floats) -> Floats:
    return (xlogy(phases, phases) + phases * _lngammas(model, T, phases)).sum(axis=2)


def _flash(model: Predictor, T: Floats, feeds: Floats, start: Floats) -> tuple[Floats, Floats]:
    """Two liquids from each feed, and the second one's share, by substitution from `start`.

    Newton's method takes over where substitution contracts, so it finds no saddle. A feed that
    does not settle gets a share of NaN, and so counts as not split.
    """
    lngammas = _lngammas(model, T, start)
    lnKs, rows = lngammas[:, 0] - lngammas[:, 1], np.arange(len(T))
    nudges = _NUDGE * np.eye(4, 3, -1)
    for count in range(_MOST_STEPS):
        trials = (lnKs[rows, None] + nudges).reshape(-1, 3)
        phases, _ = _divided(feeds[rows].repeat(4, axis=0), trials)
        lngammas = _lngammas(model, T[rows].repeat(4), phases)
        images = (lngammas[:, 0] - lngammas[:, 1]).reshape(-1, 4, 3)
        step, slopes = images[:, 0] - lnKs[rows], (images[:, 1:] - images[:, :1]).mT / _NUDGE
        size = np.abs(step).max(axis=1)
        fastest = np.linalg.eigvals(slopes).real.max(axis=1, keepdims=True)
        matrices = np.maximum(1.0, fastest + 0.01)[..., None] * np.eye(3) - slopes
        newton = np.linalg.solve(matrices, step[..., None])[..., 0]
        newton /= np.maximum(np.abs(newton).max(axis=1, keepdims=True) / 0.3, 1.0)
        lnKs[rows] += np.where((size < 0.3)[:, None] & (count > 2), newton, step)
        if not len(rows := rows[size > _TOLERANCE]):
            break
    phases, shares = _divided(feeds, lnKs)
    shares[rows] = np.nan
    return phases, shares


def _divided(feeds: Floats, lnKs: Floats) -> tuple[Floats, Floats]:
    Ks = np.exp(lnKs.clip(-60.0, 60.0))
    shares = _rachford_rice(feeds, Ks)
    first = feeds / (1.0 + shares[:, None] * (Ks - 1.0))
    both = np.stack([first, first * Ks], axis=1)
    return both / both.sum(axis=2, keepdims=True), shares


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
