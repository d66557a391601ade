"""The corrections of some pairs of a model as the unknowns of `posterior.update`."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike
from scipy.linalg import block_diag

from thermo_cosmosac._support import Floats
from thermo_cosmosac.fitting.candidates import joined
from thermo_cosmosac.fitting.pairs.posterior import Evidence, Normal, Spare, update
from thermo_cosmosac.fitting.systems import Predictor, System
from thermo_cosmosac.models import ActivityModel
from thermo_cosmosac.models.core.corrections import TERMS
from thermo_cosmosac.models.core.distances import BOUNDED_SHAPES
from thermo_cosmosac.models.core.uncertainty import OWN_MODES

Pair = tuple[int, int]

INDEPENDENT_POINTS = 25
"""A set of more points counts as this many, since they share their errors."""

_IS_CONSTANT = np.arange(TERMS) % BOUNDED_SHAPES == 0
CONSTANT_MODES, THERMAL_MODES = (np.diag(OWN_MODES**2 * s) for s in (_IS_CONSTANT, ~_IS_CONSTANT))
"""The covariance of an error of 1 in ln γ∞, in the part that is the same at any T and the rest."""

_KEPT_STATES = 2000


def places_of(system: System, model: ActivityModel) -> list[int] | None:
    """The index of each of a system's compounds in a model, if it has them all."""
    known = model.compounds
    places = [[own.is_same(each) for own in known] for each in system.compounds]
    return [row.index(True) for row in places] if all(map(any, places)) else None


def pairs_of(system: System, places: Sequence[int]) -> set[Pair]:
    """The pairs of the model that a system teaches about, the lower index first."""
    ends = ((places[i], places[j]) for i, j in system.pairs)
    return {(min(pair), max(pair)) for pair in ends if pair[0] != pair[1]}


def updated(model: ActivityModel, systems: Sequence[System]) -> ActivityModel:
    """The model with the posterior of the pairs of these systems. It has all their compounds."""
    pairs = sorted(set().union(*(pairs_of(each, places_of(each, model) or ()) for each in systems)))
    trials = [Trials(model, system, pairs) for system in systems]
    means, covariances = zip(*(model.pair_prior(*pair) for pair in pairs), strict=True)
    prior = Normal(np.concatenate(means), block_diag(*covariances))

    def residuals(point: Floats) -> Floats:
        misfits = [each.system.misfit(each.at(point - prior.mean)) for each in trials]
        return np.concatenate(misfits, axis=None)

    sets = [sets_of(each.system, each.system.misfit(each.model)) for each in trials]
    offsets = np.cumsum([0, *(blocks.max() + 1 for blocks, _ in sets)])
    blocks = np.concatenate([own + n for (own, _), n in zip(sets, offsets, strict=False)])
    evidence = Evidence(residuals, blocks, np.concatenate([worth for _, worth in sets]))
    # A surprise is put down to GE itself before its slope with T, unless that was measured.
    each_pair, has_enthalpies = np.eye(len(pairs)), any(each.table == "he" for each in systems)
    spares = [
        Spare(np.kron(each_pair, CONSTANT_MODES), 1.0),
        Spare(np.kron(each_pair, THERMAL_MODES), 1.0 if has_enthalpies else 4.0),
    ]
    mean, covariance = update(prior, evidence, spares)
    for n, pair in enumerate(pairs):
        own = slice(n * TERMS, (n + 1) * TERMS)
        model = model.with_correction(*pair, mean[own], covariance[own, own])
    return model


def sets_of(system: System, misfit: Floats) -> tuple[np.ndarray, Floats]:
    """The number of the data set of each of a system's residuals, and what it is worth."""
    _, sets, counts = np.unique(system.datasets.astype(str), False, True, True)
    blocks = sets.repeat(misfit.size // len(system))
    return blocks, (INDEPENDENT_POINTS / counts).clip(max=1.0)[blocks]


class Trials:
    """Models of one system's compounds, with the coefficients of some `pairs` changed.

    ln γ is linear in them, so a state is solved once for all trials.
    """

    def __init__(self, model: ActivityModel, system: System, pairs: Sequence[Pair]) -> None:
        places = places_of(system, model) or []
        self.system, self.model = system, joined([model], places)
        self._pairs = {
            number: (places.index(i), places.index(j))
            for number, (i, j) in enumerate(pairs)
            if i in places and j in places
        }
        self._states: dict[tuple[bytes, bytes], tuple[Floats, Floats]] = {}
        self._change = np.zeros((len(self._pairs), TERMS))

    def at(self, changes: Floats) -> Predictor:
        """The model for these changes of all the pairs' coefficients, until the next call."""
        self._change, model = changes.reshape(-1, TERMS)[list(self._pairs)], self.model
        if self.system.by_lngammas:
            return self
        for pair, change in zip(self._pairs.values(), self._change, strict=True):
            mean, covariance = self.model.pair_prior(*pair)
            model = model.with_correction(*pair, mean + change, covariance)
        return model

    def lngammas_at(self, Ts: ArrayLike, xs: ArrayLike) -> Floats:
        key = np.asarray(Ts, dtype=float).tobytes(), np.asarray(xs, dtype=float).tobytes()
        if key not in self._states:
            if len(self._states) > _KEPT_STATES:
                self._states.clear()
            bases = [self.model.pair_basis(*pair, Ts, xs) for pair in self._pairs.values()]
            self._states[key] = self.model.lngammas_at(Ts, xs), np.concatenate(bases, axis=2)
        lngammas, basis = self._states[key]
        return lngammas + basis @ self._change.ravel()
