"""Newton's method for the segment equation, Γ_m Σ_n E_mn p_n Γ_n = 1.

E holds the symmetric Boltzmann factors exp(−ΔW/RT), and p the share of each segment type. With
y = p Γ and s = E y, the solution minimises the convex function ½ y·s − p·ln y. The Newton step d
in ln Γ solves (I + P) d = 1/(Γ s) − 1, where P_mn = E_mn y_n / s_m has rows that sum to 1. Nothing
is divided by p, so types with no share, or with a share of 1e-300, need no special treatment.
"""

import numpy as np

from thermo_cosmosac._support import Floats
from thermo_cosmosac.segments.kernels import combine_rows, compiled, dot

TOLERANCE = 1e-12
"""The largest |Γ s − 1| that any occupied type has in a solution."""

_QUICK_STEPS = 12
_SAFE_STEPS = 200


@compiled
def solve(boltzmann: Floats, shares: Floats, gammas: Floats) -> bool:
    """Solve the segment equation in place, and say whether that succeeded.

    Steps from conjugate gradients solve ordinary liquids in a few dozen matrix-vector products.
    They are blind to a trace of strongly bonding segments in a cold liquid, so the later steps
    come from elimination, damped such that the convex function must fall.

    Parameters
    ----------
    boltzmann : ndarray, shape (types, types)
    shares : ndarray, shape (types,)
    gammas : ndarray, shape (types,)
        A positive first guess. It becomes Γ of every type, occupied or not.
    """
    size = len(shares)
    work = np.empty((9, size))
    amounts, sums, defects, step = work[0], work[1], work[2], work[3]
    for count in range(_QUICK_STEPS + 2 * _SAFE_STEPS):
        for m in range(size):
            amounts[m] = shares[m] * gammas[m]
        combine_rows(amounts, boltzmann, sums)
        squares = 0.0
        for m in range(size):
            defects[m] = 1.0 / (gammas[m] * sums[m]) - 1.0 if shares[m] > 0.0 else 0.0
            squares += defects[m] * defects[m]
        if squares < TOLERANCE**2:
            for m in range(size):
                gammas[m] = 1.0 / sums[m]
            return True
        if np.isnan(squares):
            break
        safe = count >= _QUICK_STEPS
        if count % 2 == 0 if safe else count == 0 and squares > 1e-3:
            # The geometric mean of Γ and 1/s always lowers the function, and tames any guess.
            for m in range(size):
                gammas[m] *= np.sqrt(1.0 + defects[m])
        elif safe:
            _eliminate(boltzmann, amounts, sums, defects, step)
            _take_damped_step(step, gammas)
        else:
            _conjugate_gradients(boltzmann, work)
            for m in range(size):
                # exp(asinh d): exp(d) to second order, and gentle with long steps.
                factor = abs(step[m]) + np.sqrt(1.0 + step[m] * step[m])
                factor = factor if step[m] > 0.0 else 1.0 / factor
                gammas[m] *= factor if shares[m] > 0.0 else 1.0
    return False


@compiled
def _conjugate_gradients(boltzmann: Floats, work: Floats) -> None:
    """Solve (I + P) step = defects, as exactly as Newton's method can use.

    I + P is symmetric and positive in the scalar product with weights y s. All but about ten of
    its eigenvalues are close to 1, because E is a smooth kernel.
    """
    amounts, sums, defects, step = work[0], work[1], work[2], work[3]
    remainder, direction, weighted, image, weights = work[4], work[5], work[6], work[7], work[8]
    size = len(step)
    norm = 0.0
    for m in range(size):
        weights[m] = amounts[m] * sums[m]
        step[m] = 0.0
        remainder[m] = direction[m] = defects[m]
        weighted[m] = amounts[m] * defects[m]
        norm += weights[m] * defects[m] * defects[m]
    goal = max(norm * min(norm, 1e-2), 1e-4 * TOLERANCE**2)
    for _ in range(30):
        if not norm > goal:
            break
        combine_rows(weighted, boltzmann, image)
        curvature = 0.0
        for m in range(size):
            image[m] = direction[m] + image[m] / sums[m]
            curvature += weights[m] * direction[m] * image[m]
        length, previous, norm = norm / curvature, norm, 0.0
        for m in range(size):
            step[m] += length * direction[m]
            remainder[m] -= length * image[m]
            norm += weights[m] * remainder[m] * remainder[m]
        for m in range(size):
            direction[m] = remainder[m] + norm / previous * direction[m]
            weighted[m] = amounts[m] * direction[m]
    # One free Jacobi sweep settles the types whose weight is too small to be seen.
    for m in range(size):
        step[m] += remainder[m]


@compiled
def _eliminate(
    boltzmann: Floats, amounts: Floats, sums: Floats, defects: Floats, step: Floats
) -> None:
    """Solve (I + P) step = defects. The diagonal dominates each row, so no pivots are needed."""
    size = len(step)
    system = np.empty((size, size))
    for m in range(size):
        for n in range(size):
            system[m, n] = boltzmann[m, n] * amounts[n] / sums[m]
        system[m, m] += 1.0 + 1e-14
        step[m] = defects[m] if amounts[m] > 0.0 else 0.0
    for k in range(size):
        pivot = system[k, k:]
        for m in range(k + 1, size):
            row = system[m, k:]
            factor = row[0] / pivot[0]
            step[m] -= factor * step[k]
            for n in range(len(row)):
                row[n] -= factor * pivot[n]
    for m in range(size - 1, -1, -1):
        step[m] = (step[m] - dot(system[m, m + 1 :], step[m + 1 :])) / system[m, m]


@compiled
def _take_damped_step(step: Floats, gammas: Floats) -> None:
    """Move ln Γ as far along a Newton step as is sure to lower the function.

    Along the step, the curvature grows no faster than exp(2 max|d|). That bound gives the length.
    """
    growth = 0.0
    for m in range(len(step)):
        growth = max(growth, 2.0 * abs(step[m]))
    length = 1.0 if growth < 1.0 else np.log1p(growth) / growth
    for m in range(len(step)):
        gammas[m] *= np.exp(length * step[m])
