"""The error of a prediction, as independent modes in the basis of the pair corrections.

The modes that all pairs share are the deviations of an ensemble's members from their mean. Each
pair also has modes of its own, for the error that no member knows of. A pair that was calibrated
has only its own, from the covariance of its correction.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from thermo_cosmosac._support import Floats
from thermo_cosmosac.compound import Compound
from thermo_cosmosac.models.core.corrections import (
    TERMS,
    PairCorrection,
    head_coefficients,
    pair_basis,
)
from thermo_cosmosac.models.core.distances import Distances

HALF_WIDTH = 1.6448536269514722
"""That of the 90% interval of a normal distribution, in standard deviations."""

OWN_MODES = np.outer([0.12, 0.3, 0.7, 0.3, 0.12], [1.0, 2.0, 3.0]).ravel()
"""The standard deviation of each coefficient, for one of 1.46 in ln γ∞ at 25 °C."""

UNKNOWN_ERROR = 0.4
"""The standard deviation of ln γ∞ that a calibration assumes of a set with no error model."""


@dataclass(frozen=True, eq=False)
class Ensemble:
    """What a set knows of its own errors.

    Attributes
    ----------
    term : Distances
        Its heads are those of the first member, then of the next. Their sum is the members' mean.
    members : int
    scale : float
        The standard deviation of the error for each unit of that of the members.
    floors : ndarray, shape (components,)
        A pair's own modes have the root mean square of its two values as their size.
    """

    term: Distances
    members: int
    scale: float
    floors: Floats

    def of(self, components: list[int]) -> "Ensemble":
        """The same for some of the components."""
        term = self.term
        part = Distances(
            term.places[components], term.sizes[components], term.weights[components], term.series
        )
        return Ensemble(part, self.members, self.scale, self.floors[components])


class ErrorModes:
    """The modes of all pairs of a model, in standard deviations.

    Attributes
    ----------
    firsts, seconds : ndarray, shape (pairs,)
        The indices of the components of each pair.
    shared : ndarray, shape (pairs, TERMS, members)
    own : ndarray, shape (pairs, TERMS, TERMS)
    """

    def __init__(
        self,
        ensemble: Ensemble | None,
        corrections: Sequence[PairCorrection],
        compounds: Sequence[Compound],
    ) -> None:
        self.firsts, self.seconds = firsts, seconds = np.triu_indices(len(compounds), 1)
        if ensemble is None:
            self.shared, floors = (
                np.zeros((len(firsts), TERMS, 0)),
                np.full(len(firsts), UNKNOWN_ERROR),
            )
        else:
            count, heads = ensemble.members, head_coefficients(ensemble.term, firsts, seconds)
            members = count * heads.reshape(len(firsts), count, heads.shape[1] // count, TERMS).sum(
                2
            )
            deviations = members - members.mean(axis=1, keepdims=True)
            self.shared = ensemble.scale / np.sqrt(max(count - 1, 1)) * deviations.mT
            floors = np.hypot(ensemble.floors[firsts], ensemble.floors[seconds]) / np.sqrt(2.0)
        self.own = floors[:, None, None] * np.diag(OWN_MODES)
        for pair, (i, j) in enumerate(zip(firsts.tolist(), seconds.tolist(), strict=True)):
            if compounds[i].is_same(compounds[j]):
                self.shared[pair] = self.own[pair] = 0.0
            for correction in corrections:
                if found := correction.oriented(compounds[i], compounds[j]):
                    variances, directions = np.linalg.eigh(found[1])
                    self.shared[pair], self.own[pair] = 0.0, directions * np.sqrt(variances.clip(0))

    def __len__(self) -> int:
        return self.shared.shape[2] + TERMS * len(self.firsts)

    def lngammas(self, Ts: Floats, xs: Floats) -> Floats:
        """ln γ of each mode, in the shape (states, components, modes)."""
        basis = pair_basis(self.firsts, self.seconds, Ts, xs)
        own = np.einsum("sipc,pcm->sipm", basis, self.own).reshape(*xs.shape, -1)
        return np.concatenate([np.tensordot(basis, self.shared), own], axis=2)

    def coefficients(self, weights: Floats) -> Floats:
        """The correction of each pair for a weighted sum of the modes."""
        shared, own = np.split(weights, [self.shared.shape[2]])
        return self.shared @ shared + np.einsum("pcm,pm->pc", self.own, own.reshape(-1, TERMS))

    def covariances(self) -> Floats:
        """That of each pair's coefficients, in the shape (pairs, TERMS, TERMS)."""
        return self.shared @ self.shared.mT + self.own @ self.own.mT
