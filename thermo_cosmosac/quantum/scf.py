"""The self-consistent field of a closed-shell molecule in a conductor.

The equations are those of PySCF's RKS with C-PCM, and so are the integrals and the functional.
The time is saved by doing each costly thing as seldom as it can be done:

- The first cycles take local exchange in place of exact exchange.
- All cycles use a coarse grid. Its error hardly depends on the density, so one pass over the
  fine grid corrects it.
- The conductor sees the fitted density. One pass over exact integrals corrects that likewise.
"""

from collections import deque

import numpy as np
from pyscf import gto
from pyscf.dft import libxc
from pyscf.scf import hf

from thermo_cosmosac._support import Floats
from thermo_cosmosac.errors import ConvergenceError
from thermo_cosmosac.quantum import functional
from thermo_cosmosac.quantum.basis import Basis
from thermo_cosmosac.quantum.cavity import Cavity
from thermo_cosmosac.quantum.coulomb import FittedCoulomb, fitting_basis
from thermo_cosmosac.quantum.recipe import FUNCTIONAL

WITHOUT_EXACT_EXCHANGE = "0.28*LDA + 0.72*B88, 0.81*LYP + 0.19*VWN_RPA"
COARSE_GRID, FINE_GRID = 0, 1
MAX_CYCLES = 60

# The orbital gradient, as a root mean square over the occupied orbitals in hartree, at which:
START_EXACT_EXCHANGE = 2e-2
CORRECT_GRID = 3e-3
CONVERGED = 2e-4

LONGEST_ORBITAL = 10.0
"""A real orbital's coefficients have a norm near 1, and a faint combination's one of hundreds."""


def screening_charges(mol: gto.Mole, cavity: Cavity) -> tuple[Floats, int]:
    """Return the conductor's charges at self-consistency, and the number of cycles taken."""
    basis = Basis(mol)
    coulomb = FittedCoulomb(basis, fitting_basis(mol), cavity)
    coarse = list(functional.grid_blocks(basis, COARSE_GRID))
    order = np.ix_(basis.original, basis.original)
    # A product dropped from the electrons' repulsion must lose the nuclei's attraction too.
    fixed = hf.get_hcore(mol)[order] * coulomb.included
    density = np.asarray(hf.init_guess_by_minao(mol))[order]
    fock = fixed + coulomb.electrostatic(density)
    fock += functional.potential(coarse, WITHOUT_EXACT_EXCHANGE, density)
    history, share = _History(basis), libxc.hybrid_coeff(FUNCTIONAL)
    hybrid = corrected = penalised = False
    for cycle in range(2, MAX_CYCLES + 1):
        occupied = _lowest_orbitals(basis, fock)
        if not penalised and _has_spurious(occupied):
            penalised, fixed = True, fixed + basis.penalty
            history.shift(basis.penalty)
            occupied = _lowest_orbitals(basis, fock + basis.penalty)
        density = 2 * occupied @ occupied.T
        electrostatic = coulomb.electrostatic(density)
        name = FUNCTIONAL if hybrid else WITHOUT_EXACT_EXCHANGE
        local = functional.potential(coarse, name, density)
        exchange = share * coulomb.exchange(occupied) if hybrid else 0.0
        gradient = history.add(fixed + electrostatic + local - exchange, occupied)
        if corrected and gradient < CONVERGED:
            occupied = _lowest_orbitals(basis, history.extrapolate())
            if _has_spurious(occupied):
                raise ConvergenceError("The self-consistent field filled a spurious orbital.")
            return coulomb.charges(2 * occupied @ occupied.T), cycle
        if not hybrid and gradient < START_EXACT_EXCHANGE:
            hybrid, exchange = True, share * coulomb.exchange(occupied)
            history.shift(functional.potential(coarse, FUNCTIONAL, density) - exchange - local)
        elif hybrid and not corrected and gradient < CORRECT_GRID:
            corrected, fine = True, functional.grid_blocks(basis, FINE_GRID)
            correction = functional.potential(fine, FUNCTIONAL, density) - local
            fixed += correction
            coulomb.calibrate(density)
            history.shift(correction + coulomb.electrostatic(density) - electrostatic)
        fock = history.extrapolate()
    raise ConvergenceError(
        f"The self-consistent field did not converge in {MAX_CYCLES} cycles "
        f"(orbital gradient {gradient:.1e} hartree)."
    )


def _lowest_orbitals(basis: Basis, fock: Floats) -> Floats:
    X = basis.orthogonaliser
    return X @ np.linalg.eigh(X.T @ fock @ X)[1][:, : basis.mol.nelectron // 2]


def _has_spurious(occupied: Floats) -> bool:
    return bool(np.linalg.norm(occupied, axis=0).max() > LONGEST_ORBITAL)


class _History:
    """Pulay's extrapolation (DIIS), which stays valid when a constant joins the Fock matrix."""

    def __init__(self, basis: Basis) -> None:
        self._basis = basis
        self._steps: deque[tuple[Floats, Floats, Floats]] = deque(maxlen=10)

    def add(self, fock: Floats, occupied: Floats) -> float:
        """Record a cycle, and return the size of its orbital gradient."""
        error = self._commutator(fock, occupied)
        self._steps.append((fock, occupied, error))
        return float(np.linalg.norm(error) / np.sqrt(2 * occupied.shape[1]))

    def shift(self, change: Floats) -> None:
        """Add a constant to every recorded Fock matrix."""
        for fock, occupied, error in self._steps:
            fock += change
            error += self._commutator(change, occupied)

    def extrapolate(self) -> Floats:
        """Return the combination of recorded Fock matrices with the least gradient."""
        focks, _, errors = zip(*self._steps, strict=True)
        products = np.array([[np.vdot(a, b) for a in errors] for b in errors])
        scale = 1 / np.sqrt(np.diag(products) + 1e-30)
        scaled = products * np.outer(scale, scale) + 1e-10 * np.eye(len(scale))
        weights = scale * np.linalg.solve(scaled, scale)
        return np.tensordot(weights / weights.sum(), focks, axes=1)

    def _commutator(self, fock: Floats, occupied: Floats) -> Floats:
        X = self._basis.orthogonaliser
        product = (X.T @ (fock @ occupied)) @ (X.T @ (self._basis.overlap @ occupied)).T
        return product - product.T
