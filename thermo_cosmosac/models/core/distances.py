"""A term of GE from distances between molecules, at a cost in proportion to their number.

In each of several heads, a molecule has a size q, a weight w and coordinates e. A head adds

    GE/RT = Σ_{i<j} x_i w_i x_j w_j Σ_k s_k(T) (e_ik − e_jk)² / Σ_i x_i q_i

With w = q this is a regular solution, and for a binary van Laar's equation. The sum over pairs
is a variance of the coordinates, so no matrix of pairs is needed.
"""

from dataclasses import dataclass
from functools import cache, cached_property
from typing import Self

import numpy as np

from thermo_cosmosac._support import Floats, Ints
from thermo_cosmosac.segments.kernels import compiled

T0 = 298.15
BOUNDED_SHAPES, SHAPES = 3, 5
"""A strength s(T) is a sum of the shapes 1, t, t², u and u², where u = T0/T. The first three stay
bounded at any temperature: t = 2 (T0 − T)/(T0 + T), which is close to ln u."""


@compiled
def shapes(T: float, order: int) -> Floats:
    """The shapes (order 0), or their first or second derivatives with respect to T."""
    t, u = 2.0 * (T0 - T) / (T0 + T), T0 / T
    dt = -(t + 2.0) / (T0 + T)
    ddt = -2.0 * dt / (T0 + T)
    if order == 0:
        values = 1.0, t, t * t, u, u * u
    elif order == 1:
        values = 0.0, dt, 2.0 * t * dt, -u / T, -2.0 * u * u / T
    else:
        values = 0.0, ddt, 2.0 * (dt * dt + t * ddt), 2.0 * u / T / T, 6.0 * u * u / T / T
    return np.array(values)


@compiled
def sum_shapes(T: float, order: int, series: Floats, strengths: Floats) -> None:
    """Set `strengths` to s(T), or to a derivative of it."""
    factors = shapes(T, order)
    for k in range(strengths.shape[0]):
        for h in range(strengths.shape[1]):
            total = 0.0
            for p in range(SHAPES):
                total += factors[p] * series[p, k, h]
            strengths[k, h] = total


@compiled
def add_distances(xs: Floats, molecules: Floats, strengths: Floats, lngammas: Floats) -> None:
    """Add this part of ln γ. The arguments are laid out as in `Distances`."""
    depth, heads = strengths.shape
    work = np.zeros((depth + 3, heads))
    size, weight, square = depth, depth + 1, depth + 2  # Σ x q, Σ x w, Σ x w s e²; before: Σ x w e
    for i in range(len(xs)):
        if xs[i] > 0.0:
            for h in range(heads):
                work[size, h] += xs[i] * molecules[i, size, h]
                work[weight, h] += xs[i] * molecules[i, weight, h]
            for k in range(depth):
                for h in range(heads):
                    moment = xs[i] * molecules[i, weight, h] * molecules[i, k, h]
                    work[k, h] += moment
                    work[square, h] += moment * strengths[k, h] * molecules[i, k, h]
    other = np.empty((2, heads))  # each head's GE/RT over Σ x q, and one molecule's contacts
    for h in range(heads):
        work[size, h] = 1.0 / work[size, h]
        other[0, h] = work[weight, h] * work[square, h]
    for k in range(depth):
        for h in range(heads):
            other[0, h] -= strengths[k, h] * work[k, h] * work[k, h]
    for i in range(len(xs)):
        for h in range(heads):
            other[1, h] = work[square, h]
        for k in range(depth):
            for h in range(heads):
                place = molecules[i, k, h]
                other[1, h] += (
                    strengths[k, h] * place * (work[weight, h] * place - 2.0 * work[k, h])
                )
        total = 0.0
        for h in range(heads):
            dilution = molecules[i, size, h] * other[0, h] * work[size, h]
            total += (molecules[i, weight, h] * other[1, h] - dilution) * work[size, h]
        lngammas[i] += total


@dataclass(frozen=True, eq=False)
class Distances:
    """The heads of the term. Adding two of these gives the heads of both.

    Attributes
    ----------
    places : ndarray, shape (components, coordinates, heads)
    sizes, weights : ndarray, shape (components, heads)
    series : ndarray, shape (SHAPES, coordinates, heads)
        The coefficient of each shape in the strength of each coordinate.
    """

    places: Floats
    sizes: Floats
    weights: Floats
    series: Floats

    @classmethod
    def none(cls, components: int) -> Self:
        """The term without any head."""
        flat = np.zeros((components, 0))
        return cls(np.zeros((components, 0, 0)), flat, flat, np.zeros((SHAPES, 0, 0)))

    def __add__(self, other: "Distances") -> "Distances":
        return Distances(
            _joined(self.places, other.places),
            np.hstack([self.sizes, other.sizes]),
            np.hstack([self.weights, other.weights]),
            _joined(self.series, other.series),
        )

    def compact(self) -> "Distances":
        """The same term with a coordinate for each pair of components, if those are fewer.

        Each coordinate sets one or two components apart from the rest, and its strengths are
        solved for so that every pair keeps its distance.
        """
        count, depth, heads = self.places.shape
        if not 0 < count * (count - 1) // 2 < depth:
            return self
        firsts, seconds, places, inverse = _pair_coordinates(count)
        squares = (self.places[firsts] - self.places[seconds]) ** 2
        series = inverse @ np.einsum("pkh,skh->sph", squares, self.series)
        return Distances(
            np.repeat(places[:, :, None], heads, axis=2), self.sizes, self.weights, series
        )

    @cached_property
    def molecules(self) -> Floats:
        """The places of each component, followed by a row of sizes and one of weights."""
        rows = [self.places, self.sizes[:, None], self.weights[:, None]]
        return np.ascontiguousarray(np.concatenate(rows, axis=1), dtype=float)

    def strengths(self, T: float, order: int = 0) -> Floats:
        """s(T) (order 0), or its first or second derivative."""
        values = np.empty(self.series.shape[1:])
        sum_shapes(T, order, np.ascontiguousarray(self.series), values)
        return values

    def lngammas_derivative(self, T: float, xs: Floats, order: int) -> Floats:
        """This part of ln γ (order 0), or its first or second derivative with respect to T."""
        values = np.zeros(len(xs))
        if self.series.size:
            add_distances(xs, self.molecules, self.strengths(T, order), values)
        return values

    def hessian(self, T: float, xs: Floats) -> Floats:
        """∂ln γ_i/∂x_j."""
        offsets = self.places[:, None] - self.places
        contacts = np.einsum("ijkh,ijkh,kh->ijh", offsets, offsets, self.strengths(T))
        total = xs @ self.sizes
        contacts *= self.weights[:, None] * self.weights / total
        shares, means = self.sizes / total, np.einsum("ijh,j->ih", contacts, xs)
        crossed = means @ shares.T
        return contacts.sum(axis=2) - crossed - crossed.T + shares * (xs @ means) @ shares.T


@cache
def _pair_coordinates(count: int) -> tuple[Ints, Ints, Floats, Floats]:
    """All pairs, places of 0 or 1, and the map from the pairs' distances to the strengths."""
    firsts, seconds = np.triu_indices(count, 1)
    places = np.eye(count)[:, firsts] + np.eye(count)[:, seconds]
    places[0] = 0.0
    inverse = np.linalg.inv((places[firsts] - places[seconds]) ** 2).astype(float)
    return firsts.astype(np.int64), seconds.astype(np.int64), places, inverse


def _joined(first: Floats, second: Floats) -> Floats:
    """The heads of two arrays side by side, with zeros for the coordinates that one lacks."""
    (rows, depth, heads), (_, other_depth, other_heads) = first.shape, second.shape
    both = np.zeros((rows, max(depth, other_depth), heads + other_heads))
    both[:, :depth, :heads], both[:, :other_depth, heads:] = first, second
    return both
