"""Peng-Robinson with the residual Huron-Vidal rule, in compiled code.

With u = v/b, B = bP/RT and q = a/(bRT), and γ from a model's `for_mixing_rule`:

    B = 1/(u − 1) − q/(u² + 2u − 1)
    b = Σ x_i x_j b_ij        b̄_i = 2 Σ x_j b_ij − b
    q = Σ x_i q̄_i             q̄_i = q_i − ln γ_i / I(1)
    ln φ_i = (b̄_i/b)(Bu − 1) − ln(Bu − B) − q̄_i I(u)

The translation of the volume is left out here, since it moves no equilibrium.
"""

import math

import numpy as np

from thermo_cosmosac._support import Floats
from thermo_cosmosac.equilibrium.pure.cubic import HURON_VIDAL, OMEGA_A, OMEGA_B
from thermo_cosmosac.models.core.evaluation import evaluate_near
from thermo_cosmosac.segments.kernels import compiled, dot

LIQUID, STABLE, GAS = -1, 0, 1
"""Which volume is meant where there are three: the least, that of lowest G, or the greatest."""

CRITICAL_Q, CRITICAL_U = OMEGA_A / OMEGA_B, (1.0 - OMEGA_B) / (3.0 * OMEGA_B)

_ROOT2 = math.sqrt(2.0)


def pack(qs: Floats, covolumes: Floats, rows: Floats) -> Floats:
    """The `vector` of one temperature: each q_i, each b_ij/RT, and the activity model's rows.

    Without any rows, q follows van der Waals's rule with k_ij = 0.
    """
    return np.concatenate([qs, covolumes.ravel(), rows])


@compiled
def attraction(u: float) -> float:
    """I(u), the integral of 1/(u² + 2u − 1) from u to infinity."""
    return math.log1p(2.0 * _ROOT2 / (u + 1.0 - _ROOT2)) / (2.0 * _ROOT2)


@compiled
def reduced_volume(B: float, q: float, root: int) -> float:
    """The u of a pressure."""
    inflection = (1.0 - B) / (3.0 * B)
    least, greatest = 1.0, 1.0 + (1.0 + max(-q, 0.0)) / B
    first = _approach(B, q, greatest if root == GAS else least, inflection, root == GAS)
    if root != STABLE and first > 0.0:
        return first
    second = _approach(B, q, least if root == GAS else greatest, inflection, root != GAS)
    if first > 0.0 and second > 0.0:
        return first if _gibbs(B, q, first) <= _gibbs(B, q, second) else second
    return max(first, second) or inflection


@compiled
def _approach(B: float, q: float, u: float, inflection: float, from_above: bool) -> float:
    """The root on one side of the cubic's inflection, or 0. Newton's steps never pass it."""
    side = 1.0 if from_above else -1.0
    for _ in range(100):
        square, rest = u * (u + 2.0) - 1.0, B * (u - 1.0) - 1.0
        slope = B * square + 2.0 * rest * (u + 1.0) + q
        if not (slope > 0.0 and side * (u - inflection) >= 0.0):
            return 0.0
        step = (rest * square + q * (u - 1.0)) / slope
        u -= step
        if side * step < 1e-12 * (u - 1.0):
            break
    return u


@compiled
def _gibbs(B: float, q: float, u: float) -> float:
    return B * u - np.log(u - 1.0) - q * attraction(u)


@compiled
def mix(
    x: Floats, table: Floats, vector: Floats, memory: Floats, tolerance: float, partials: Floats
) -> bool:
    """Set two rows to b̄_i/RT and q̄_i, and say whether the activity model converged."""
    n = len(x)
    bs, qs, rows = partials[0], partials[1], vector[n + n * n :]
    for i in range(n):
        bs[i] = 2.0 * dot(x, vector[n + i * n :])
    b = 0.5 * dot(x, bs)
    for i in range(n):
        bs[i] -= b
    if len(rows):
        converged = evaluate_near(x, table, rows, memory, tolerance, qs)
        for i in range(n):
            qs[i] = vector[i] - qs[i] / HURON_VIDAL
        return converged
    for i in range(n):
        qs[i] = np.sqrt(vector[i] * bs[i])
    mean = dot(x, qs) / b
    for i in range(n):
        qs[i] = mean * (2.0 * qs[i] - mean * bs[i])
    return True


@compiled
def fill_lnphis(x: Floats, P: float, u: float, partials: Floats, out: Floats) -> None:
    """Set `out` to ln φ, given a volume of the pressure and the result of `mix`."""
    b = dot(x, partials[0])
    size, free, pull = (b * P * u - 1.0) / b, np.log(b * P * (u - 1.0)), attraction(u)
    for i in range(len(x)):
        out[i] = partials[0, i] * size - free - partials[1, i] * pull


@compiled
def on_root(x: Floats, P: float, root: int, partials: Floats, out: Floats) -> float:
    """Set `out` to ln φ on a root, and return its u."""
    u = reduced_volume(dot(x, partials[0]) * P, dot(x, partials[1]), root)
    fill_lnphis(x, P, u, partials, out)
    return u


@compiled
def lnphis(
    x: Floats,
    P: float,
    table: Floats,
    vector: Floats,
    memory: Floats,
    tolerance: float,
    out: Floats,
) -> bool:
    """Set `out` to ln φ on the stable root, and say whether the activity model converged."""
    partials = np.empty((2, len(x)))
    converged = mix(x, table, vector, memory, tolerance, partials)
    on_root(x, P, STABLE, partials, out)
    return converged


@compiled
def is_liquid(x: Floats, u: float, q: float, others: Floats, vector: Floats) -> bool:
    """Whether the least dense of several phases is a liquid, beside `others` in composition.

    It must be dense and have a van der Waals loop. What it is richer in, weighted by size, must
    also be below its critical temperature, or the gas of a near-critical mixture would count.
    """
    n, cold = len(x), 0.0
    for i in range(n):
        cold += max(x[i] - others[i], 0.0) * vector[n + i * n + i] * (vector[i] - CRITICAL_Q)
    return u < CRITICAL_U and q > CRITICAL_Q and cold >= 0.0
