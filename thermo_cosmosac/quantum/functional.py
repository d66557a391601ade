"""The semi-local part of the exchange-correlation potential, on a grid cut into compact blocks."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np
from pyscf import gto
from pyscf.dft import gen_grid, libxc, radi
from scipy.spatial import KDTree
from scipy.spatial.distance import cdist

from thermo_cosmosac._support import Floats, Ints
from thermo_cosmosac.quantum.basis import Basis, with_shells

BLOCK_POINTS = 512
NEGLIGIBLE_VALUE = 1e-2
"""A shell is left out of a block where it stays below this, once magnified by its leverage."""


class Block(NamedTuple):
    """Nearby grid points, with the values and gradients of the functions that reach them."""

    weights: Floats
    functions: Ints
    values: np.ndarray  # single precision, shape (4, functions, points)


def grid_blocks(basis: Basis, level: int) -> Iterator[Block]:
    """Evaluate the basis on a grid of one of PySCF's levels, a block at a time."""
    mol = basis.mol
    points, weights = _grid(mol, level)
    reach, sizes = _reach(basis), np.diff(basis.starts)
    centres, atoms = mol.atom_coords(), mol._bas[:, gto.ATOM_OF]
    scratch = np.empty(4 * basis.starts[-1] * BLOCK_POINTS)
    for members in _leaves(KDTree(points, leafsize=BLOCK_POINTS).tree):
        near = cdist(centres, points[members]).min(axis=1)[atoms] < reach
        if near.any():
            part = with_shells(mol, np.flatnonzero(near))
            values = part.eval_gto("GTOval_sph_deriv1", points[members], out=scratch)
            functions = np.flatnonzero(near.repeat(sizes))
            yield Block(weights[members], functions, values.transpose(0, 2, 1).astype(np.float32))


def potential(blocks: Iterable[Block], functional: str, density: Floats) -> Floats:
    """Return the matrix of a gradient-corrected functional's potential, for a closed shell."""
    single = density.astype(np.float32)
    half = np.zeros_like(density)
    for weights, functions, values in blocks:
        rho = np.einsum("xig,ig->xg", values, single[functions][:, functions] @ values[0])
        rho[1:] *= 2
        by_rho, by_gradient = libxc.eval_xc1(functional, rho.astype(float))[1:3]
        factors = np.vstack([by_rho / 2, 2 * by_gradient * rho[1:]]) * weights
        factors[:, rho[0] < 1e-9] = 0  # rounding noise, which has no meaningful gradient
        scaled = np.einsum("xig,xg->ig", values, factors.astype(np.float32))
        half[np.ix_(functions, functions)] += values[0] @ scaled.T
    return half + half.T


def _grid(mol: gto.Mole, level: int) -> tuple[Floats, Floats]:
    """Join atomic grids with the partition of Franchini, Philipsen and Visscher (2013).

    Its cost grows with the square of the number of atoms, where Becke's grows with the cube.
    """
    spheres = gen_grid.gen_atomic_grids(mol, radi_method=radi.treutler, level=level)
    centres = mol.atom_coords()
    strengths = np.where(mol.atom_charges() == 1, 0.3, 1.0)
    points, weights = [], []
    for atom, centre in enumerate(centres):
        offsets, volumes = spheres[mol.atom_symbol(atom)]
        distances = cdist(offsets + centre, centres) + 1e-12
        shares = strengths * np.exp(-2 * distances) / (distances * distances * distances)
        share = shares[:, atom] / shares.sum(axis=1)
        kept = share > 1e-7
        points.append(offsets[kept] + centre)
        weights.append((volumes * share)[kept])
    return np.vstack(points), np.concatenate(weights)


def _reach(basis: Basis) -> Floats:
    """Return the distance, in bohr, past which each shell is negligible."""
    mol, radii = basis.mol, np.linspace(0.25, 30, 120)
    reach = np.empty(mol.nbas)
    for shell in range(mol.nbas):
        radial = np.exp(-np.outer(radii**2, mol.bas_exp(shell))) @ mol._libcint_ctr_coeff(shell)
        size = np.abs(radial).max(axis=1) * radii ** mol.bas_angular(shell) * basis.leverage[shell]
        reach[shell] = radii[size > NEGLIGIBLE_VALUE].max(initial=0) + radii[0]
    return reach


def _leaves(node: KDTree.node) -> Iterator[Ints]:
    if isinstance(node, KDTree.leafnode):
        yield node.idx
    else:
        yield from _leaves(node.less)
        yield from _leaves(node.greater)
