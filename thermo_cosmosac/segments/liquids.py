"""Pure liquids and their mixtures as pools of segments, on top of the solver.

`counts[i, m]` is the number of segments of type m on a molecule of component i.
"""

import numpy as np

from thermo_cosmosac._support import Floats
from thermo_cosmosac.segments.kernels import compiled, dot, exponentiate
from thermo_cosmosac.segments.solver import solve


@compiled
def solve_pure(
    T: float, powers: Floats, energies: Floats, counts: Floats
) -> tuple[bool, Floats, Floats, Floats]:
    """Do all the work that depends on temperature alone.

    ΔW/RT is the sum over k of ``energies[k] * T ** powers[k]``.

    Returns
    -------
    converged : bool
    boltzmann : ndarray, shape (types, types)
        exp(−ΔW/RT).
    pure_gammas : ndarray, shape (components, types)
        Γ in each pure liquid.
    pure_potentials : ndarray, shape (components,)
        The sum of ln Γ over the segments of a molecule in its own liquid.
    """
    components, size = counts.shape
    flat = np.zeros(size * size)
    for k in range(len(powers)):
        factor, energy = T ** powers[k], energies[k].reshape(size * size)
        for m in range(size * size):
            flat[m] -= factor * energy[m]
    exponentiate(flat)
    boltzmann = flat.reshape(size, size)
    pure_gammas, pure_potentials = np.empty((components, size)), np.zeros(components)
    shares = np.empty(size)
    for i in range(components):
        total = 0.0
        for m in range(size):
            total += counts[i, m]
        for m in range(size):
            shares[m] = counts[i, m] / total
            pure_gammas[i, m] = 1.0
        if not solve(boltzmann, shares, pure_gammas[i]):
            return False, boltzmann, pure_gammas, pure_potentials
        for m in range(size):
            if shares[m] > 0.0:
                pure_potentials[i] += counts[i, m] * np.log(pure_gammas[i, m])
    return True, boltzmann, pure_gammas, pure_potentials


@compiled
def solve_mixture(
    xs: Floats, counts: Floats, boltzmann: Floats, pure_gammas: Floats
) -> tuple[bool, Floats]:
    """Whether the segment equation of a mixture converged, and Γ of every type.

    The first guess blends the pure liquids, so it never depends on an earlier state.
    """
    components, size = counts.shape
    shares, gammas = np.zeros(size), np.zeros(size)
    for i in range(components):
        for m in range(size):
            amount = xs[i] * counts[i, m]
            shares[m] += amount
            gammas[m] += amount * pure_gammas[i, m] if amount > 0.0 else 0.0
    total = 0.0
    for m in range(size):
        total += shares[m]
    for m in range(size):
        gammas[m] = gammas[m] / shares[m] if gammas[m] > 0.0 else 1.0
        shares[m] /= total
    return solve(boltzmann, shares, gammas), gammas


@compiled
def add_residual(
    xs: Floats,
    counts: Floats,
    boltzmann: Floats,
    pure_gammas: Floats,
    pure_potentials: Floats,
    lngammas: Floats,
) -> bool:
    """Add the residual part of ln γ, and say whether its equation converged."""
    converged, logs = solve_mixture(xs, counts, boltzmann, pure_gammas)
    for m in range(len(logs)):
        logs[m] = np.log(logs[m])
    for i in range(len(xs)):
        lngammas[i] += dot(counts[i], logs) - pure_potentials[i]
    return converged
