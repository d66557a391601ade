"""Corrections to single pairs of compounds, which leave every other pair as it is.

A correction is a sum of van Laar terms of fixed asymmetries r, each times a shape of T:

    GE/RT = x_i x_j Σ_r,p c_rp shape_p(T) · (√r + 1/√r)/2 / (√r x_i + x_j/√r + Σ_others x)

A pair's errors are expressed in the same basis, so measurements can update both.
"""

import dataclasses
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from thermo_cosmosac._support import Floats, Ints
from thermo_cosmosac.compound import Compound
from thermo_cosmosac.errors import InputError
from thermo_cosmosac.models.core.distances import BOUNDED_SHAPES, SHAPES, Distances, shapes

ROOTS = np.sqrt([1 / 16, 1 / 4, 1.0, 4.0, 16.0])
"""√r of each van Laar term."""

TERMS = len(ROOTS) * BOUNDED_SHAPES
"""The number of coefficients. They run over the shapes of the first r, then of the next."""

REVERSED = np.arange(TERMS).reshape(len(ROOTS), -1)[::-1].ravel()
"""The order of the coefficients when the two compounds change places."""

_HEIGHTS = 0.5 * (ROOTS + 1.0 / ROOTS)


@dataclass(frozen=True)
class PairCorrection:
    """What measurements have taught about one pair.

    Attributes
    ----------
    first, second : Compound
    mean : tuple of float
        The `TERMS` coefficients.
    covariance : tuple of tuple of float
        That of the error which remains, in the same basis.
    """

    first: Compound
    second: Compound
    mean: tuple[float, ...]
    covariance: tuple[tuple[float, ...], ...]

    def __post_init__(self) -> None:
        try:
            mean, covariance = np.array(self.mean, float), np.array(self.covariance, float)
            usable = (mean.shape, covariance.shape) == ((TERMS,), (TERMS, TERMS))
        except (TypeError, ValueError):
            usable = False
        if not (usable and np.isfinite(mean).all() and np.isfinite(covariance).all()):
            raise InputError(
                f"A pair's correction needs {TERMS} finite coefficients and their covariance."
            )
        object.__setattr__(self, "mean", tuple(mean.tolist()))
        object.__setattr__(self, "covariance", tuple(map(tuple, covariance.tolist())))

    def oriented(self, first: Compound, second: Compound) -> tuple[Floats, Floats] | None:
        """The mean and covariance for two compounds in this order, if they are the pair."""
        mean, covariance = np.array(self.mean), np.array(self.covariance)
        if self.first.is_same(first) and self.second.is_same(second):
            return mean, covariance
        if self.first.is_same(second) and self.second.is_same(first):
            return mean[REVERSED], covariance[np.ix_(REVERSED, REVERSED)]
        return None

    def to_dict(self) -> dict[str, Any]:
        """The correction as JSON data."""
        return {
            "pair": [dataclasses.asdict(self.first), dataclasses.asdict(self.second)],
            "mean": list(self.mean),
            "covariance": list(map(list, self.covariance)),
        }

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> Self:
        """The inverse of `to_dict`."""
        first, second = (Compound(**each) for each in data["pair"])
        return cls(first, second, data["mean"], data["covariance"])


def correction_term(
    corrections: Sequence[PairCorrection], compounds: Sequence[Compound]
) -> Distances:
    """The term of those corrections whose pairs are among the compounds."""
    term = Distances.none(len(compounds))
    for each in corrections:
        first, second = (
            np.array([[side.is_same(compound)] for compound in compounds], dtype=float)
            for side in (each.first, each.second)
        )
        if first.any() and second.any():
            series = np.zeros((SHAPES, 1, len(ROOTS)))
            series[:BOUNDED_SHAPES, 0] = np.reshape(each.mean, (len(ROOTS), -1)).T * _HEIGHTS
            ones = np.ones(len(ROOTS))
            sizes = ROOTS ** (first - second)
            term += Distances((first * ones)[:, None], sizes, (first + second) * ones, series)
    return term


def pair_basis(firsts: Ints, seconds: Ints, Ts: Floats, xs: Floats) -> Floats:
    """ln γ for a unit of each coefficient, in the shape (states, components, pairs, TERMS)."""
    first, second = (np.eye(xs.shape[1])[:, side, None] for side in (firsts, seconds))
    x_first, x_second = (xs[:, None, side, None] for side in (firsts, seconds))
    sizes = ROOTS ** (first - second)
    total = np.einsum("si,ipr->spr", xs, sizes)[:, None]
    gradient = first * x_second + second * x_first - sizes * x_first * x_second / total
    factors = np.array([shapes(T, 0)[:BOUNDED_SHAPES] for T in Ts.tolist()])
    basis = np.einsum("sipr,st->siprt", _HEIGHTS * gradient / total, factors.reshape(len(Ts), -1))
    return basis.reshape(*basis.shape[:3], TERMS)


def head_coefficients(term: Distances, firsts: Ints, seconds: Ints) -> Floats:
    """The corrections that imitate each head in each binary, in the shape (pairs, heads, TERMS)."""
    x = np.linspace(0.0, 1.0, 17)[:, None]
    fit = np.linalg.pinv(_HEIGHTS / (ROOTS * x + (1.0 - x) / ROOTS), rcond=3e-3)
    squares = (term.places[firsts] - term.places[seconds]) ** 2
    contacts = np.einsum("pkh,tkh->pht", squares, term.series[:BOUNDED_SHAPES])
    totals = x * term.sizes[firsts, None] + (1.0 - x) * term.sizes[seconds, None]
    curves = fit @ ((term.weights[firsts] * term.weights[seconds])[:, None] / totals)
    coefficients = np.einsum("prh,pht->phrt", curves, contacts)
    return coefficients.reshape(*contacts.shape[:2], TERMS)
