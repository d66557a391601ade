"""The orbital basis of a molecule, and which parts of it are too small to matter."""

from functools import cached_property

import numpy as np
from pyscf import gto
from pyscf.scf import _vhf

from thermo_cosmosac._support import Floats, Ints
from thermo_cosmosac.quantum import recipe
from thermo_cosmosac.surface import BOHR

LINEAR_DEPENDENCE = 1e-5
"""Combinations of basis functions with a smaller squared norm are left out."""

FAINT, FAINT_PENALTY = 1e-4, 2e-4
"""Those that are kept but fainter than this magnify the errors of the fit and the grid, enough to
sink below the occupied orbitals. The penalty, in hartree on their coefficients, lifts them."""


def build_mole(
    elements: tuple[str, ...], coordinates: Floats, charge: int = 0, spin: int = 0
) -> gto.Mole:
    """Describe a molecule, with coordinates in Å, to PySCF in the recipe's basis."""
    return gto.M(
        atom=list(zip(elements, (coordinates / BOHR).tolist(), strict=True)),
        unit="Bohr",
        basis={symbol: recipe.HEAVY_BASIS.get(symbol, recipe.BASIS) for symbol in elements},
        ecp={symbol: ecp for symbol, ecp in recipe.CORE_POTENTIALS.items() if symbol in elements},
        charge=charge,
        spin=spin,
        verbose=0,
    )


def with_shells(mol: gto.Mole, shells: Ints) -> gto.Mole:
    """Return the molecule with only these shells, in this order."""
    part = mol.copy(deep=False)
    part._bas = mol._bas[shells]
    return part


class Basis:
    """A molecule's shells, ordered so that those which overlap a given one come in few runs.

    Attributes
    ----------
    mol : pyscf.gto.Mole
        The molecule with its shells in the new order.
    original : ndarray
        For each function, its index in PySCF's own order.
    orthogonaliser : ndarray
        X, with Xᵀ S X = 1.
    penalty : ndarray
        A term of the Fock matrix that keeps electrons out of the faint combinations.
    leverage : ndarray
        For each shell, how much X magnifies an error in it. Diffuse shells are nearly linearly
        dependent, so an integral may be dropped only if it is small times this.
    """

    def __init__(self, mol: gto.Mole) -> None:
        centred = mol.atom_coords() - mol.atom_coords().mean(axis=0)
        along = centred @ np.linalg.eigh(centred.T @ centred)[1][:, -1]
        widest = np.array([mol.bas_exp(shell).min() for shell in range(mol.nbas)])
        order = np.lexsort((along[mol._bas[:, gto.ATOM_OF]], np.digitize(widest, [0.1, 0.4])))
        starts = mol.ao_loc
        self.mol = with_shells(mol, order)
        self.original = np.concatenate([np.arange(starts[s], starts[s + 1]) for s in order])
        self.starts = self.mol.ao_loc
        self.overlap = self.mol.intor_symmetric("int1e_ovlp")
        norms, vectors = np.linalg.eigh(self.overlap)
        kept = norms > LINEAR_DEPENDENCE
        self.orthogonaliser = vectors[:, kept] / np.sqrt(norms[kept])
        self.penalty = FAINT_PENALTY * (vectors * np.exp(-norms / FAINT)) @ vectors.T
        self.leverage = np.maximum.reduceat(
            np.linalg.norm(self.orthogonaliser, axis=1), self.starts[:-1]
        )

    @cached_property
    def pair_sizes(self) -> Floats:
        """For each two shells, Schwarz's bound (ij|ij)^½ on their product."""
        screen = _vhf._VHFOpt(self.mol, "int2e", "CVHFnrs8_prescreen", "CVHFnr_int2e_q_cond")
        return np.array(screen.q_cond)

    def shell_maxima(self, matrix: Floats) -> Floats:
        """Return the largest magnitude in each block of two shells."""
        rows = np.maximum.reduceat(np.abs(matrix), self.starts[:-1], axis=0)
        return np.maximum.reduceat(rows, self.starts[:-1], axis=1)


def runs(wanted: np.ndarray) -> list[tuple[int, int, int]]:
    """Cover the lower triangle of a mask of shell pairs with (shell, first, past the last)."""
    steps = np.diff(np.tril(wanted).astype(int), prepend=0, append=0)
    shells, firsts = np.nonzero(steps == 1)
    ends = np.nonzero(steps == -1)[1]
    return list(zip(shells.tolist(), firsts.tolist(), ends.tolist(), strict=True))
