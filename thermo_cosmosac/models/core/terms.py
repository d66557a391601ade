"""The terms that add up to GE/RT: combinatorial, residual and dispersion.

Each is homogeneous of degree one in the mole fractions, so its gradient is its part of ln γ, also
where the fractions do not sum to 1. A dependence on temperature is written as a mapping from
powers of T to coefficients: ``{-1: a, -3: b}`` stands for a/T + b/T³.
"""

from collections.abc import Mapping

import numpy as np

from thermo_cosmosac._support import Floats
from thermo_cosmosac.models.core.evaluation import CONTACTS, add_dispersion
from thermo_cosmosac.segments.kernels import padded

PowerSeries = Mapping[float, Floats]


class _MatrixOfT:
    """A symmetric matrix that is a short sum of constant matrices times powers of T."""

    def __init__(self, series: PowerSeries, size: int) -> None:
        self.powers = np.array(list(series), dtype=float)
        self.matrices = np.zeros((len(series), size, size))
        for target, matrix in zip(self.matrices, series.values(), strict=True):
            target[: len(matrix), : len(matrix)] = matrix

    def derivative(self, T: float, order: int) -> Floats:
        """The matrix (order 0), or its first or second derivative with respect to T."""
        factors = T ** (self.powers - order)
        for done in range(order):
            factors *= self.powers - done
        return np.einsum("k,kmn->mn", factors, self.matrices)


class Combinatorial:
    """The effect of size and shape: Flory-Huggins with the Staverman-Guggenheim correction.

    Parameters
    ----------
    rs, qs : ndarray, shape (components,)
        Volumes and areas, divided by their standard values.
    z : float
        The coordination number. 0 switches the correction off.
    exponent : float
        The Flory-Huggins part uses ``rs ** exponent``.
    """

    def __init__(self, rs: Floats, qs: Floats, z: float = 10.0, exponent: float = 1.0) -> None:
        sizes = rs**exponent
        self.rows = np.array([sizes, rs, qs, 0.5 * z * qs, np.log(sizes), np.log(rs / qs)])

    def hessian(self, xs: Floats) -> Floats:
        """∂ln γ_i/∂x_j."""
        size, volume, area = self.rows[:CONTACTS] / (self.rows[:CONTACTS] @ xs)[:, None]
        total = xs.sum()
        flory = total * np.outer(size - 1.0 / total, size - 1.0 / total)
        return flory - (self.rows[CONTACTS] @ xs) * np.outer(volume - area, volume - area)


class Residual(_MatrixOfT):
    """Contacts between surface segments, of any set of types.

    Types that no component has are dropped, and types that interact alike are merged.

    Parameters
    ----------
    counts : ndarray, shape (components, types)
        The number of segments of each type on each molecule: its area over a_eff.
    energies : mapping of float to ndarray, shape (types, types)
        ΔW/RT, as a symmetric matrix for each power of T.

    Attributes
    ----------
    slots : ndarray, shape (types,)
        Where each occupied type of the input is in the merged and padded arrays.
    """

    def __init__(self, counts: Floats, energies: PowerSeries) -> None:
        occupied = np.flatnonzero(counts.any(axis=0))
        stack = np.stack([matrix[np.ix_(occupied, occupied)] for matrix in energies.values()], 1)
        seen: dict[bytes, int] = {}
        merged = [seen.setdefault(row.tobytes(), len(seen)) for row in stack + 0.0]
        kept = occupied[np.unique(merged, return_index=True)[1]]
        size = padded(len(kept))
        super().__init__({power: W[np.ix_(kept, kept)] for power, W in energies.items()}, size)
        self.slots = np.zeros(counts.shape[1], dtype=np.int64)
        self.slots[occupied] = merged
        self.counts = np.zeros((len(counts), size))
        np.add.at(self.counts.T, self.slots, counts.T)


class Dispersion(_MatrixOfT):
    """A regular-solution term, GE/RT = Σ_ij x_i x_j q_i q_j A_ij / Σ_k x_k q_k.

    The sum runs over both orders of each pair. With all q = 1 this is Margules's equation.

    Parameters
    ----------
    qs : ndarray, shape (components,)
    coefficients : mapping of float to ndarray, shape (components, components)
        A, as a symmetric matrix with a zero diagonal for each power of T. Empty for no term.
    """

    def __init__(self, qs: Floats, coefficients: PowerSeries) -> None:
        super().__init__(coefficients, len(qs))
        self.qs = np.array(qs, dtype=float)

    def lngammas_derivative(self, T: float, xs: Floats, order: int) -> Floats:
        """This part of ln γ (order 0), or its first or second derivative with respect to T."""
        values = np.zeros(len(xs))
        if len(self.powers):
            add_dispersion(xs, self.qs, self.derivative(T, order), values)
        return values

    def hessian(self, T: float, xs: Floats) -> Floats:
        """∂ln γ_i/∂x_j."""
        matrix, area = self.derivative(T, 0), self.qs @ xs
        fractions = self.qs * xs / area
        means = matrix @ fractions
        centred = matrix - means - means[:, None] + fractions @ means
        return 2.0 / area * np.outer(self.qs, self.qs) * centred
