"""Anderson's acceleration of a successive substitution, u ← g(u).

The next u is the combination of recent g for which the same combination of the residuals, g − u,
is least. That speeds up a substitution that creeps, and damps one that oscillates.
"""

import numpy as np

from thermo_cosmosac._support import Floats
from thermo_cosmosac.equilibrium.solvers.compiling import internal
from thermo_cosmosac.segments.kernels import compiled

DEPTH = 4
"""The number of earlier steps that count."""

_LONGEST_LEAP = 0.3
_INDEPENDENT = 1e-3  # of a step's squared length must be new, or it and older ones are left out


@compiled
def new_history(size: int) -> Floats:
    """Room for the past of a substitution with `size` unknowns."""
    return np.empty((4, DEPTH + 1, size))


@compiled
def accelerate(history: Floats, count: int, weights: Floats, us: Floats, gs: Floats) -> None:
    """Replace `us` by the next guess, given `gs` = g(`us`) and the `count` of earlier calls.

    The substitution must lead downhill in the scalar product with `weights`. So will the guess.
    """
    past_residuals, past_values, basis, moves = history[0], history[1], history[2], history[3]
    size, now = len(us), count % (DEPTH + 1)
    residuals, leap = past_residuals[now], moves[DEPTH]
    for i in range(size):
        residuals[i], past_values[now, i], leap[i] = gs[i] - us[i], gs[i], 0.0
    for k in range(min(count, DEPTH)):  # Gram-Schmidt, from the newest step back
        then = (count - 1 - k) % (DEPTH + 1)
        for i in range(size):
            basis[k, i] = residuals[i] - past_residuals[then, i]
            moves[k, i] = gs[i] - past_values[then, i]
        whole = _product(weights, basis[k], basis[k])
        for j in range(k):
            overlap = _product(weights, basis[k], basis[j])
            for i in range(size):
                basis[k, i] -= overlap * basis[j, i]
                moves[k, i] -= overlap * moves[j, i]
        rest = _product(weights, basis[k], basis[k])
        if not rest > _INDEPENDENT * whole:
            break
        share, scale = _product(weights, basis[k], residuals) / rest, 1.0 / np.sqrt(rest)
        for i in range(size):
            leap[i] -= share * moves[k, i]
            basis[k, i] *= scale
            moves[k, i] *= scale
    longest, allowed = 1e-300, _LONGEST_LEAP
    for i in range(size):
        longest, allowed = max(longest, abs(leap[i])), max(allowed, abs(residuals[i]))
    length = min(1.0, allowed / longest)
    if _product(weights, residuals, leap) < -_product(weights, residuals, residuals):
        length = -length  # The substitution is leaving a maximum, to which the leap would return.
    for i in range(size):
        us[i] = gs[i] + length * leap[i]


@internal
def _product(weights: Floats, first: Floats, second: Floats) -> float:
    total = 0.0
    for i in range(len(weights)):
        total += weights[i] * first[i] * second[i]
    return total
