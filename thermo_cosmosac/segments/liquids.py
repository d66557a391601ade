"""Pure liquids and their mixtures as pools of segments, on top of the solver.

`counts[i, m]` is the number of segments of type m on a molecule of component i. All that is known
at one temperature is kept in one array, the table, since each array adds to the cost of a call.
"""

import numpy as np

from thermo_cosmosac._support import Floats
from thermo_cosmosac.segments.kernels import (
    compiled,
    dot,
    exponentiate,
    padded,
    sum_series,
    take_logarithms,
)
from thermo_cosmosac.segments.lanes import LANES, load, spread, store
from thermo_cosmosac.segments.solver import solve

TOLERANCE = 1e-12
_PURE_TOLERANCE = 1e-7  # ln γ needs only p·ln Γ of a pure liquid, which is then good to 1e-14.


@compiled
def split(table: Floats) -> tuple[Floats, Floats, Floats]:
    """The parts of a table.

    Returns
    -------
    boltzmann : ndarray, shape (types, types)
        exp(−ΔW/RT).
    counts : ndarray, shape (components, types)
    pure_gammas : ndarray, shape (components, types)
        A close guess at Γ of the types that each pure liquid has, and 1 for the others.
    """
    size = table.shape[1]
    middle = (len(table) + size) // 2
    return table[:size], table[size:middle], table[middle:]


def blank_table(counts: Floats) -> Floats:
    """A table that holds only the counts, for `solve_pure` to start from."""
    size = counts.shape[1]
    return np.vstack([np.zeros((size, size)), counts, np.ones_like(counts)])


@compiled
def solve_pure(
    T: float, powers: Floats, energies: Floats, start: Floats, potentials: Floats
) -> Floats:
    """Make the table for a temperature, where ΔW/RT is the sum of ``energies * T ** powers``.

    `start` is a blank table, or that of another temperature. `potentials` receives the sum of
    ln Γ over each molecule in its own liquid, or NaN where that did not converge.
    """
    _, counts, guesses = split(start)
    components, size = counts.shape
    table = np.empty((size + 2 * components, size))
    boltzmann, own_counts, pure_gammas = split(table)
    sum_series(T, powers, energies, -1.0, boltzmann)
    exponentiate(boltzmann.reshape(-1))
    own = np.empty(size, np.uint64)
    for i in range(components):
        # A pure liquid has far fewer types than a mixture, so it gets a matrix of its own.
        kept, total = 0, 0.0
        for m in range(size):
            own_counts[i, m], pure_gammas[i, m], own[kept] = counts[i, m], 1.0, m
            kept += counts[i, m] > 0.0
            total += counts[i, m]
        width = padded(kept)
        work = np.empty((width + 2, width))
        shares, gammas = work[width], work[width + 1]
        for m in range(width):
            own[m] = own[min(m, kept - 1)]
            shares[m] = counts[i, own[m]] / total if m < kept else 0.0
            gammas[m] = guesses[i, own[m]]
        for m in range(width):
            row = boltzmann[own[m]]
            for n in range(width):
                work[m, n] = row[own[n]]
        potentials[i] = 0.0 if solve(work[:width], shares, gammas, _PURE_TOLERANCE) else np.nan
        for m in range(kept):
            pure_gammas[i, own[m]] = gammas[m]
            potentials[i] += counts[i, own[m]] * np.log(gammas[m])
    return table


@compiled
def _blend(xs: Floats, table: Floats, shares: Floats, gammas: Floats) -> None:
    """Set the share of each type in a mixture, and guess its Γ from the pure liquids."""
    _, counts, pure_gammas = split(table)
    size = len(gammas)
    for m in range(0, size, LANES):
        amounts = contacts = spread(0.0)
        for i in range(len(xs)):
            amount = xs[i] * load(counts, i * size + m)
            amounts += amount
            contacts += amount * load(pure_gammas, i * size + m)
        store(shares, m, amounts)
        store(gammas, m, contacts / amounts)
    total = 0.0
    for m in range(size):
        total += shares[m]
    for m in range(size):
        gammas[m] = gammas[m] if gammas[m] > 0.0 else 1.0
        shares[m] /= total


@compiled
def solve_mixture(xs: Floats, table: Floats, gammas: Floats) -> bool:
    """Set `gammas` to Γ of every type in a mixture, and say whether they converged."""
    shares = np.empty(len(gammas))
    _blend(xs, table, shares, gammas)
    return solve(split(table)[0], shares, gammas, TOLERANCE)


@compiled
def add_residual_near(
    xs: Floats, table: Floats, potentials: Floats, memory: Floats, tolerance: float, out: Floats
) -> bool:
    """Add the residual part of ln γ to `out`, and say whether its equation converged.

    `memory` holds for each type the factor by which the first guess at Γ was off, and is updated.
    That of a similar liquid saves steps. With ones, the result depends on no earlier state.
    """
    boltzmann, counts, _ = split(table)
    work = np.empty((3, len(memory)))
    shares, guesses, gammas = work[0], work[1], work[2]
    _blend(xs, table, shares, guesses)
    for m in range(len(gammas)):
        gammas[m] = guesses[m] * memory[m]
    converged = solve(boltzmann, shares, gammas, tolerance)
    for m in range(len(gammas)):
        memory[m] = gammas[m] / guesses[m] if converged else 1.0
    take_logarithms(gammas)
    for i in range(len(xs)):
        out[i] += dot(counts[i], gammas) - potentials[i]
    return converged


@compiled
def add_residual(xs: Floats, table: Floats, potentials: Floats, lngammas: Floats) -> bool:
    """Add the residual part of ln γ, and say whether its equation converged."""
    return add_residual_near(xs, table, potentials, np.ones(table.shape[1]), TOLERANCE, lngammas)
