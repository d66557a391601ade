"""The stable liquids of a model, which an equation is fitted to and judged by."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np
from thermo.activity import GibbsExcess

from thermo_cosmosac._support import Floats, Ints
from thermo_cosmosac.equilibrium.diagrams.lle import (
    TRACE,
    Pair,
    binary_gaps,
    in_pair,
    stable_liquids,
)
from thermo_cosmosac.models import ActivityModel

_STEP = 1e-6


@dataclass(frozen=True, eq=False)
class Sample:
    """Stable liquids at one temperature.

    Attributes
    ----------
    T : float
    xs, lngammas, weights : ndarray, shape (liquids, N)
        A weight is 0 for a component that is not counted.
    ties : ndarray, shape (tie lines, 2)
        The rows of the liquids that coexist.
    shifts : ndarray, shape (tie lines, 2 N, N)
        How both ends of a tie line move with an error in ln γ that differs between them.
    humps : ndarray, shape (tie lines,)
        What the middle of a tie line gains by splitting, in G/RT.
    trials : ndarray, shape (trials, N)
        Many more liquids, stable or not.
    energies : ndarray, shape (trials,)
        Their Gibbs energy of mixing, over RT.
    """

    T: float
    xs: Floats
    lngammas: Floats
    weights: Floats
    ties: Ints
    shifts: Floats
    humps: Floats
    trials: Floats
    energies: Floats

    def times(self, factor: float) -> "Sample":
        """The same liquids, with more weight."""
        return replace(self, weights=factor * self.weights)

    def subset(self, indices: list[int]) -> "Sample":
        """The same liquids, without components that none of them has."""
        xs, logs, weights = (each[:, indices] for each in (self.xs, self.lngammas, self.weights))
        ends = indices + [index + self.xs.shape[1] for index in indices]
        shifts, trials = self.shifts[:, ends][:, :, indices], self.trials[:, indices]
        return replace(self, xs=xs, lngammas=logs, weights=weights, shifts=shifts, trials=trials)


def join(samples: Sequence[Sample]) -> Sample:
    """One sample from several at the same temperature."""
    starts = np.cumsum([0] + [len(sample.xs) for sample in samples])
    return Sample(
        samples[0].T,
        np.vstack([sample.xs for sample in samples]),
        np.vstack([sample.lngammas for sample in samples]),
        np.vstack([sample.weights for sample in samples]),
        np.vstack([sample.ties + start for sample, start in zip(samples, starts, strict=False)]),
        np.vstack([sample.shifts for sample in samples]),
        np.concatenate([sample.humps for sample in samples]),
        np.vstack([sample.trials for sample in samples]),
        np.concatenate([sample.energies for sample in samples]),
    )


def lngammas(model: GibbsExcess, T: float, xs: Floats) -> Floats:
    """ln γ of any model, for each row of `xs`."""
    if isinstance(model, ActivityModel):
        return model.lngammas_at(T, xs)
    return np.log([model.to_T_xs(T, x).gammas() for x in np.maximum(xs, TRACE).tolist()])


def binary_sample(model: GibbsExcess, T: float, pair: Pair) -> Sample:
    """Liquids outside the gaps of a pair, crowded towards the ends of each stable range."""
    ends = np.r_[0.0, np.ravel(binary_gaps(model, T, pair)), 1.0].reshape(-1, 2)
    shares = 0.5 - 0.5 * np.cos(np.linspace(0.0, np.pi, 1 + 14 // len(ends)))
    xs = np.array([in_pair(model, pair, x) for x in (ends[:, :1] + np.diff(ends) * shares).flat])
    ties = [(row - 1, row) for row in range(len(shares), len(xs), len(shares))]
    weights = np.isin(range(model.N), pair).astype(float)
    return _sample(model, T, xs, weights, ties, edge_liquids(model.N, pair))


def mixture_sample(model: GibbsExcess, T: float, feeds: Floats, weight: float = 1.0) -> Sample:
    """The liquids that some feeds form."""
    xs: list[list[float]] = []
    ties: list[Pair] = []
    for feed in feeds:
        liquids = [liquid.xs for liquid in stable_liquids(model, T, feed)]
        ties += combinations(range(len(xs), len(xs) + len(liquids)), 2)
        xs += liquids
    trials = spread_feeds(model.N, 150 * model.N, seed=0)
    return _sample(model, T, np.array(xs), np.full(model.N, weight), ties, trials)


def spread_feeds(N: int, count: int, seed: int) -> Floats:
    """Compositions that cover the space evenly, with more near its sides than chance would put."""
    from scipy.special import gammaincinv
    from scipy.stats import qmc

    moles = gammaincinv(0.7, qmc.Halton(N, seed=seed).random(count))
    return moles / moles.sum(axis=1, keepdims=True)


def edge_liquids(N: int, pair: Pair) -> Floats:
    """Liquids of two components, down to traces of either."""
    along = 1.0 / (1.0 + np.exp(-np.sinh(np.linspace(-2.8, 2.8, 61))))
    return np.column_stack([along, 1.0 - along]) @ np.eye(N)[list(pair)]


def potentials(xs: Floats, lngammas: Floats) -> Floats:
    """ln(x γ): the tangent plane to the Gibbs energy at each liquid."""
    return np.log(np.maximum(xs, TRACE)) + lngammas


def _sample(
    model: GibbsExcess, T: float, xs: Floats, weights: Floats, ties: list[Pair], trials: Floats
) -> Sample:
    def energies(xs: Floats) -> Floats:
        return (xs * potentials(xs, lngammas(model, T, xs))).sum(axis=1)

    humps = [
        energies(np.vstack([xs[[a, b]], xs[[a, b]].mean(0)])) @ [-0.5, -0.5, 1] for a, b in ties
    ]
    return Sample(
        T,
        xs,
        lngammas(model, T, xs),
        np.tile(weights, (len(xs), 1)),
        np.array(ties, dtype=np.int64).reshape(-1, 2),
        np.reshape([_shifts(model, T, xs[list(tie)]) for tie in ties], (-1, 2 * model.N, model.N)),
        np.array(humps),
        trials,
        energies(trials),
    )


def _shifts(model: GibbsExcess, T: float, ends: Floats) -> Floats:
    """The response of a tie line to unequal errors in ln γ, up to a sign.

    An error e moves δn = (H₁ + H₂)⁻¹ e between equal amounts of the two liquids, where
    H = ∂ln(x γ)/∂n. Towards a plait point this grows without bound, so it is capped.
    """
    present = np.flatnonzero(ends.min(axis=0) > 0.0)
    unit, stiffness = np.eye(model.N)[:, present], np.zeros((len(present),) * 2)
    for x in ends:
        values = lngammas(model, T, np.vstack([x, (x + _STEP * unit.T) / (1.0 + _STEP)]))
        stiffness += np.diag(1.0 / x[present]) - 1.0 + (values[1:] - values[0])[:, present] / _STEP
    moved = unit @ np.linalg.inv(stiffness) @ unit.T
    response = np.vstack([moved - np.outer(x, moved.sum(axis=0)) for x in ends])
    left, gains, right = np.linalg.svd(response, full_matrices=False)
    return left * np.minimum(gains, 2.0) @ right
