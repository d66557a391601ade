"""Relax a conformer with GFN2-xTB in implicit water, the cheap stand-in for a conductor."""

from itertools import combinations
from typing import Any

import numpy as np
from scipy.optimize import minimize
from tblite.exceptions import TBLiteRuntimeError
from tblite.interface import Calculator

from thermo_cosmosac._support import Floats
from thermo_cosmosac.errors import ConvergenceError
from thermo_cosmosac.quantum.conformers import best_conformer
from thermo_cosmosac.quantum.molecule import Molecule
from thermo_cosmosac.surface import BOHR, find_neighbours

LARGEST_FORCE = 5e-4
"""In hartree/bohr, at convergence."""
MAX_STEPS = 400

# Rough force constants, in atomic units. They set the path to the minimum, not the minimum.
STRETCH, BEND, ANY_MOTION = 0.35, 0.05, 0.005


def relaxed_geometry(molecule: Molecule) -> Floats:
    """Return the molecule's coordinates in Å, with its bonds checked against its SMILES."""
    graph = molecule.graph()
    if molecule.atoms == 1:
        return np.zeros((1, 3))
    start = best_conformer(graph) if molecule.start is None else np.array(molecule.start)
    coordinates = _minimise(molecule, graph, start / BOHR) * BOHR
    elements = tuple(atom.GetSymbol() for atom in graph.GetAtoms())
    if find_neighbours(elements, coordinates) != _bonded_atoms(graph):
        raise ConvergenceError(
            f"Bonds formed or broke as the geometry relaxed, so it is no longer {molecule.smiles}. "
            "Start from another conformer, in a MOL or XYZ file."
        )
    return coordinates


def _bonded_atoms(graph: Any) -> tuple[tuple[int, ...], ...]:
    return tuple(tuple(sorted(n.GetIdx() for n in a.GetNeighbors())) for a in graph.GetAtoms())


def _minimise(molecule: Molecule, graph: Any, start: Floats) -> Floats:
    numbers = np.array([atom.GetAtomicNum() for atom in graph.GetAtoms()])
    xtb = Calculator("GFN2-xTB", numbers, start, molecule.charge, molecule.unpaired_electrons)
    xtb.set("verbosity", 0)
    xtb.add("alpb-solvation", "water")
    scaling = _scaling(_bonded_atoms(graph), start)
    positions, result, force = start, None, np.inf

    def energy(steps: Floats) -> tuple[float, Floats]:
        nonlocal positions, result, force
        positions = start + (scaling @ steps).reshape(-1, 3)
        xtb.update(positions)
        result = xtb.singlepoint(result)
        force = np.abs(result.get("gradient")).max()
        return float(result.get("energy")), scaling @ result.get("gradient").ravel()

    def stop_when_relaxed(_: Floats) -> None:
        if force < LARGEST_FORCE:
            raise StopIteration

    options = {"maxiter": MAX_STEPS, "gtol": 1e-7}
    try:
        minimize(
            energy, np.zeros(start.size), jac=True, callback=stop_when_relaxed, options=options
        )
    except TBLiteRuntimeError as error:
        raise ConvergenceError(f"xTB failed ({error}). Check the structure.") from error
    if force > LARGEST_FORCE:
        raise ConvergenceError(
            f"The geometry did not converge (force {force:.1e} hartree/bohr). "
            "Start from another conformer, in a MOL or XYZ file."
        )
    return positions


def _scaling(neighbours: tuple[tuple[int, ...], ...], positions: Floats) -> Floats:
    """Return H^-½ for springs along bonds and across angles, which makes all motions alike."""
    hessian = ANY_MOTION * np.eye(positions.size)
    springs = [(i, j, STRETCH) for i, bonded in enumerate(neighbours) for j in bonded if i < j]
    springs += [(i, j, BEND) for bonded in neighbours for i, j in combinations(bonded, 2)]
    for i, j, stiffness in springs:
        direction = np.zeros_like(positions)
        direction[i] = (positions[i] - positions[j]) / np.linalg.norm(positions[i] - positions[j])
        direction[j] = -direction[i]
        hessian += stiffness * np.outer(direction, direction)
    values, vectors = np.linalg.eigh(hessian)
    return vectors / np.sqrt(values) @ vectors.T
