"""Coulomb, exchange and conductor terms of the Fock matrix, from one fitted density.

The three-centre integrals are computed once, for the pairs of shells that overlap, and held in
single precision. They are orthonormalised in double precision first: the fitting functions and
the diffuse orbitals are both nearly dependent, and together they magnify rounding without bound.
"""

from typing import Any

import numpy as np
from pyscf import df, gto
from pyscf.gto import moleintor
from scipy.linalg import blas, cholesky, solve_triangular

from thermo_cosmosac._support import Floats
from thermo_cosmosac.quantum.basis import Basis, runs, with_shells
from thermo_cosmosac.quantum.cavity import Cavity

FITTING_BASIS = "def2-universal-jfit"
LARGEST_MOMENTUM = 3
"""The g functions cost a tenth of the time, and move ln γ∞ by less than 0.02."""
NEGLIGIBLE_PAIR = 2e-4
"""Pairs are dropped below this size, once magnified by the leverage of both shells."""
NEGLIGIBLE_DENSITY = 5e-5
"""Pairs that hold less of the density are left to the fit when it is calibrated."""


class FittedCoulomb:
    """Products of basis functions, expanded in orthonormal fitting functions.

    Attributes
    ----------
    included : ndarray of bool, shape (functions, functions)
        The products that are kept.
    """

    def __init__(self, basis: Basis, fitting: gto.Mole, cavity: Cavity) -> None:
        self._basis, self._cavity = basis, cavity
        self._fitting = fitting
        self._wanted = basis.pair_sizes * np.outer(basis.leverage, basis.leverage) > NEGLIGIBLE_PAIR
        factor = cholesky(fitting.intor_symmetric("int2c2e"), lower=True)
        self._inverse = solve_triangular(factor, np.eye(len(factor)), lower=True)
        self._on_surface = self._inverse @ gto.intor_cross("int2c2e", fitting, cavity.gaussians)
        self._rows, self._columns, self._products = _three_centre(
            basis, fitting, self._wanted, np.asfortranarray(self._inverse)
        )
        self._index = np.full(basis.overlap.shape, -1)
        self._index[self._rows, self._columns] = np.arange(len(self._rows))
        self._index = np.maximum(self._index, self._index.T)
        self.included = self._index >= 0
        self._counts = np.bincount(self._index[self.included], minlength=len(self._rows))
        self._potential_error = np.zeros(len(cavity.points))
        self._matrix_error = np.zeros(basis.overlap.shape)
        self._latest: tuple[Any, ...] = (0.0, 0.0, 0.0, 0.0)
        self._half = np.empty((len(self._index), basis.mol.nelectron // 2, fitting.nao), np.float32)

    def charges(self, density: Floats) -> Floats:
        """Return the conductor's charges around a density."""
        return self._charges(self._fit(density))

    def electrostatic(self, density: Floats) -> Floats:
        """Return the matrix of the potential of the electrons and the conductor's charges."""
        # Only the change since the last call is rounded, so the noise dies away with it.
        before, fitted, source, matrix = self._latest
        fitted = fitted + self._fit(density - before)
        screened = fitted - self._on_surface @ self._charges(fitted)
        self._latest = density, fitted, screened, matrix + self._matrix(screened - source)
        return self._latest[3] + self._matrix_error

    def exchange(self, occupied: Floats) -> Floats:
        """Return the exchange matrix of one spin's orbitals."""
        orbitals = occupied.astype(np.float32)
        for half, index, included in zip(self._half, self._index, self.included, strict=True):
            np.matmul(orbitals[included].T, self._products[index[included]], out=half)
        flat = self._half.reshape(len(orbitals), -1)
        return (flat @ flat.T).astype(float)

    def calibrate(self, density: Floats) -> None:
        """Measure the fit's error in the conductor's terms once, and cancel it from now on.

        It is measured at the segments' centres, where exact integrals are three times cheaper
        than over their Gaussians.
        """
        basis, points = self._basis, self._cavity.points
        large = basis.pair_sizes * basis.shell_maxima(density) > NEGLIGIBLE_DENSITY
        sizes = np.diff(basis.starts)
        covered = large.repeat(sizes, axis=0).repeat(sizes, axis=1)
        charges = self.charges(density)
        potential, matrix = _exact_terms(basis, large, points, density, charges)
        centres = gto.fakemol_for_charges(points)
        at_centres = self._inverse @ gto.intor_cross("int2c2e", self._fitting, centres)
        self._potential_error = potential - self._fit(density * covered) @ at_centres
        self._matrix_error = (self._matrix(at_centres @ charges) - matrix) * covered * self.included

    def _fit(self, density: Floats) -> Floats:
        """Return the coefficients of a density matrix in the fitting functions."""
        weights = (self._counts * density[self._rows, self._columns]).astype(np.float32)
        # Summing block by block in double precision keeps the rounding error from growing.
        blocks = [slice(start, start + 256) for start in range(0, len(weights), 256)]
        return np.sum([weights[b] @ self._products[b] for b in blocks], axis=0, dtype=float)

    def _charges(self, fitted: Floats) -> Floats:
        return self._cavity.charges(fitted @ self._on_surface + self._potential_error)

    def _matrix(self, fitted: Floats) -> Floats:
        """Return the matrix of the potential of a fitted density."""
        packed = (self._products @ fitted.astype(np.float32)).astype(float)
        return packed[self._index] * self.included


def fitting_basis(mol: gto.Mole) -> gto.Mole:
    """Return the functions in which products of orbitals are fitted."""
    whole = df.make_auxmol(mol, FITTING_BASIS)
    return with_shells(whole, np.flatnonzero(whole._bas[:, gto.ANG_OF] <= LARGEST_MOMENTUM))


def _three_centre(
    basis: Basis, fitting: gto.Mole, wanted: np.ndarray, inverse: Floats
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Return i, j and the integrals (ij|P) times `inverse`, a row for each wanted pair."""
    mol, starts = basis.mol, basis.starts
    atm, bas, env = gto.conc_env(
        mol._atm, mol._bas, mol._env, fitting._atm, fitting._bas, fitting._env
    )
    name = "int3c2e_sph"
    optimiser = moleintor.make_cintopt(atm, bas, env, name)
    locations = moleintor.make_loc(bas, name)
    sizes = np.diff(starts)
    integrals = np.empty((sizes @ np.tril(wanted) @ sizes, fitting.nao), np.float32)
    rows, columns = np.empty((2, len(integrals)), int)
    scratch = np.empty(sizes.max() * starts[-1] * fitting.nao)
    done = 0
    for shell, first, end in runs(wanted):
        span = (first, end, shell, shell + 1, mol.nbas, len(bas))
        block = moleintor.getints3c(
            name, atm, bas, env, span, ao_loc=locations, cintopt=optimiser, out=scratch
        )
        here = slice(done, done := done + block.shape[0] * block.shape[1])
        flat = block.reshape(-1, fitting.nao, order="F")
        integrals[here] = blas.dtrmm(1, inverse, flat, side=1, lower=1, trans_a=1, overwrite_b=1)
        pairs = np.mgrid[starts[shell] : starts[shell + 1], starts[first] : starts[end]]
        rows[here], columns[here] = pairs.reshape(2, -1)
    return rows, columns, integrals


def _exact_terms(
    basis: Basis, wanted: np.ndarray, points: Floats, density: Floats, charges: Floats
) -> tuple[Floats, Floats]:
    """Return the density's potential at the points, and the matrix of the charges' potential."""
    mol, starts = basis.mol, basis.starts
    env = np.append(mol._env, points.ravel())
    env[gto.NGRIDS], env[gto.PTR_GRIDS] = len(points), len(mol._env)
    name = "int1e_grids_sph"
    optimiser = moleintor.make_cintopt(mol._atm, mol._bas, env, name)
    folded = 2 * np.tril(density) - np.diag(np.diag(density))
    potential, matrix = np.zeros(len(points)), np.zeros_like(density)
    for shell, first, end in runs(wanted):
        span = (first, end, shell, shell + 1)
        block = moleintor.getints(
            name, mol._atm, mol._bas, env, span, ao_loc=starts, cintopt=optimiser
        )
        here = np.s_[starts[shell] : starts[shell + 1], starts[first] : starts[end]]
        potential += folded[here].ravel() @ block.T.reshape(-1, len(points))
        matrix[here] = block.T @ charges
    return potential, np.tril(matrix) + np.tril(matrix, -1).T
