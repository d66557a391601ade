"""Newton's method for the segment equation, Γ_m Σ_n E_mn p_n Γ_n = 1.

E holds the symmetric Boltzmann factors exp(−ΔW/RT), and p the share of each segment type. With
y = p Γ and s = E y, the solution minimises the convex function ½ y·s − p·ln y. The Newton step d
in ln Γ solves (I + P) d = 1/(Γ s) − 1, where P_mn = E_mn y_n / s_m has rows that sum to 1. Nothing
is divided by p, so types with no share, or with a share of 1e-300, need no special treatment.
"""

import numpy as np
from numpy.typing import NDArray

from thermo_cosmosac._support import Floats
from thermo_cosmosac.segments.kernels import combine_rows, compiled
from thermo_cosmosac.segments.lanes import LANES, load, spread, store, total

_QUICK_STEPS = 12
_SAFE_STEPS = 300


@compiled
def solve(boltzmann: Floats, shares: Floats, gammas: Floats, tolerance: float) -> bool:
    """Solve the segment equation in place, and say whether that succeeded.

    Steps from conjugate gradients solve ordinary liquids in a few dozen matrix-vector products.
    They are blind to a trace of strongly bonding segments in a cold liquid, so any later steps
    come from elimination, damped such that the convex function must fall.

    Parameters
    ----------
    boltzmann : ndarray, shape (types, types)
        The number of types is padded to whole lanes.
    shares : ndarray, shape (types,)
    gammas : ndarray, shape (types,)
        A positive first guess. It becomes Γ of every type, occupied or not.
    tolerance : float
        The largest |Γ s − 1| to accept. The error of p·ln Γ is of the order of its square.
    """
    size = len(shares)
    work = np.empty((8, size))
    amounts, sums, defects, step = work[0], work[1], work[2], work[3]
    # Single precision is ample for a step, and lets the matrix stay in the fastest cache.
    coarse = np.empty((size + 2, size), np.float32)
    for m in range(0, size * size, LANES):
        store(coarse, m, load(boltzmann, m))
    for count in range(_QUICK_STEPS + _SAFE_STEPS):
        for m in range(0, size, LANES):
            store(amounts, m, load(shares, m) * load(gammas, m))
        combine_rows(amounts, boltzmann, sums)
        squares = 0.0
        for m in range(size):
            # Close to −ln(Γ s), which suits a poor guess better than 1/(Γ s) − 1.
            defects[m] = 4.0 / (1.0 + gammas[m] * sums[m]) - 2.0 if shares[m] > 0.0 else 0.0
            squares += defects[m] * defects[m]
        converged, safe = squares < tolerance * tolerance, count >= _QUICK_STEPS
        if count == _QUICK_STEPS and not squares < 1.0:
            # The quick steps are lost, or have left the range of floats. Start afresh.
            for m in range(size):
                gammas[m] = 1.0
        elif safe and np.isnan(squares):
            break
        elif converged or (count % 2 == 1 if safe else count == 0 and squares > 1e-3):
            # The geometric mean of Γ and 1/s always lowers the function, and tames any guess.
            for m in range(size):
                inverse = 1.0 / sums[m]
                gammas[m] = np.sqrt(gammas[m] * inverse) if shares[m] > 0.0 else inverse
            if converged:
                return True
        elif safe:
            _take_safe_step(boltzmann, amounts, sums, gammas)
        else:
            _conjugate_gradients(coarse, work, tolerance)
            for m in range(size):
                # exp(asinh d): exp(d) to second order, and gentle with long steps.
                gammas[m] *= step[m] + np.sqrt(1.0 + step[m] * step[m])
    return False


@compiled
def _conjugate_gradients(coarse: NDArray[np.float32], work: Floats, tolerance: float) -> None:
    """Solve (I + P) step = defects, as exactly as Newton's method can use.

    I + P is symmetric and positive in the scalar product with weights y s. All but about ten of
    its eigenvalues are close to 1, because E is a smooth kernel.
    """
    amounts, sums, remainder, step = work[0], work[1], work[2], work[3]
    direction, image, weights, inverses = work[4], work[5], work[6], work[7]
    size = len(step)
    weighted, product = coarse[size], coarse[size + 1]
    partial = spread(0.0)
    for m in range(0, size, LANES):
        store(weights, m, load(amounts, m) * load(sums, m))
        store(inverses, m, 1.0 / load(sums, m))
        store(step, m, 0.0)
        store(direction, m, 0.0)
        partial += load(weights, m) * load(remainder, m) * load(remainder, m)
    norm = previous = total(partial)
    goal = max(norm * min(norm, 1e-2), 1e-4 * tolerance * tolerance)
    for _ in range(30):
        if not norm > goal:
            break
        for m in range(0, size, LANES):
            heading = load(remainder, m) + norm / previous * load(direction, m)
            store(direction, m, heading)
            store(weighted, m, load(amounts, m) * heading)
        combine_rows(weighted, coarse, product)
        partial = spread(0.0)
        for m in range(0, size, LANES):
            store(image, m, load(direction, m) + load(product, m) * load(inverses, m))
            partial += load(weights, m) * load(direction, m) * load(image, m)
        length, partial = norm / total(partial), spread(0.0)
        for m in range(0, size, LANES):
            rest = load(remainder, m) - length * load(image, m)
            store(remainder, m, rest)
            store(step, m, load(step, m) + length * load(direction, m))
            partial += load(weights, m) * rest * rest
        previous, norm = norm, total(partial)
    # One free Jacobi sweep settles the types whose weight is too small to be seen.
    for m in range(0, size, LANES):
        store(step, m, load(step, m) + load(remainder, m))


@compiled
def _take_safe_step(boltzmann: Floats, amounts: Floats, sums: Floats, gammas: Floats) -> None:
    """Move ln Γ as far along the exact Newton step as is sure to lower the function."""
    size = len(gammas)
    system, step = np.empty((size, size)), np.empty(size)
    for m in range(size):
        occupied = amounts[m] > 0.0
        scale = 1.0 / sums[m] if occupied else 0.0
        for n in range(0, size, LANES):
            store(system, m * size + n, load(boltzmann, m * size + n) * load(amounts, n) * scale)
        system[m, m] += 1.0 + 1e-14
        step[m] = scale / gammas[m] - 1.0 if occupied else 0.0
    # The diagonal dominates each row, so elimination needs no pivots.
    for k in range(size):
        for m in range(k + 1, size):
            factor = system[m, k] / system[k, k]
            step[m] -= factor * step[k]
            for n in range(k - k % LANES, size, LANES):
                reduced = load(system, m * size + n) - factor * load(system, k * size + n)
                store(system, m * size + n, reduced)
    # Along the step, the curvature grows no faster than exp(2 max|d|). That gives the length.
    growth = 0.0
    for m in range(size - 1, -1, -1):
        step[m] /= system[m, m]
        for k in range(m):
            step[k] -= system[k, m] * step[m]
        growth = max(growth, 2.0 * abs(step[m]))
    length = 1.0 if growth < 1.0 else np.log1p(growth) / growth
    for m in range(size):
        gammas[m] *= np.exp(length * step[m])
