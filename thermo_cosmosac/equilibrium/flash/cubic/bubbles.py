"""The first bubble or drop of one phase of the equation of state, in compiled code.

No test is made of whether that phase would split in another way. The flasher adds it.
"""

from collections.abc import Sequence
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from thermo_cosmosac._support import Floats
from thermo_cosmosac.equilibrium.phases.cubic.equation import (
    CRITICAL_U,
    GAS,
    LIQUID,
    is_liquid,
    mix,
    on_root,
)
from thermo_cosmosac.equilibrium.phases.cubic.mixture import CubicIsotherm, CubicMixture
from thermo_cosmosac.equilibrium.pure.cubic import CubicConstants
from thermo_cosmosac.equilibrium.solvers.acceleration import accelerate, new_history
from thermo_cosmosac.equilibrium.solvers.rachford_rice import normalise
from thermo_cosmosac.errors import InputError
from thermo_cosmosac.segments.kernels import compiled, dot
from thermo_cosmosac.segments.liquids import TOLERANCE

DISTINCT = 2e-3
"""Phases that differ by less in ln u, and in every mole fraction, count as one."""

_LN_HIGHEST = np.log(1e9)


def bubble_pressures(
    mixture: CubicMixture | Sequence[CubicConstants], Ts: ArrayLike, xs: ArrayLike
) -> tuple[Floats, Floats]:
    """The bubble pressure in Pa, and the vapour, of each of many single liquids.

    Parameters
    ----------
    mixture : CubicMixture, or list of CubicConstants
        Constants alone are mixed by van der Waals's rule with k_ij = 0.
    Ts : array_like, shape (states,)
        In K.
    xs : array_like, shape (states, N)

    Returns
    -------
    Ps, ys : ndarray
        NaN where a liquid has no bubble point, as past the mixture's critical point.
    """
    if isinstance(mixture, CubicMixture):
        pure, isotherm = mixture.pure, mixture.at
    else:
        pure = CubicConstants.stack(mixture)
        isotherm = partial(CubicIsotherm.van_der_waals, pure)
    Ts, xs = np.asarray(Ts, dtype=float), np.array(xs, dtype=float, order="C")
    if xs.shape != (*Ts.shape, len(pure.Tc)) or not ((xs >= 0.0).all() and (Ts > 0.0).all()):
        raise InputError(f"Each state needs a T above 0 K and {len(pure.Tc)} mole fractions.")
    xs /= xs.sum(axis=1, keepdims=True)
    Ps, ys = np.empty(len(Ts)), np.empty(xs.shape)
    for T in np.unique(Ts).tolist():
        _, table, vector = isotherm(T)
        for row in np.flatnonzero(Ts == T).tolist():
            Ps[row] = _bubble_pressure(xs[row], table, vector, ys[row])
    ys[np.isnan(Ps)] = np.nan
    return Ps, ys


@compiled
def incipient(
    plane: Floats,
    P: float,
    table: Floats,
    vector: Floats,
    root: int,
    steps: int,
    lnphis: Floats,
    y: Floats,
) -> tuple[float, float, float, bool]:
    """Substitute towards the phase on one root whose distance from a tangent plane is stationary.

    `lnphis` holds a guess at its ln φ, and is updated. `y` receives its mole fractions. Returns
    the distance, u and q of that phase, and whether it has settled.
    """
    n = len(y)
    partials, actual = np.empty((2, n)), np.empty(n)
    history, memory = new_history(n), np.ones(table.shape[1])
    distance = u = error = np.nan
    for count in range(steps):
        largest = -np.inf
        for i in range(n):
            largest = max(largest, plane[i] - lnphis[i])
        for i in range(n):
            y[i] = np.exp(plane[i] - lnphis[i] - largest)
        shift = largest + np.log(normalise(y))
        if not mix(y, table, vector, memory, TOLERANCE, partials):
            return np.nan, np.nan, np.nan, False
        u = on_root(y, P, root, partials, actual)
        distance, error = dot(y, actual) - dot(y, lnphis) - shift, 0.0
        for i in range(n):
            error = max(error, abs(actual[i] - lnphis[i]))
        if error < 1e-10:
            break
        if count:
            accelerate(history, count - 1, y, lnphis, actual)
        else:  # A guess is too far from the rest for a secant.
            for i in range(n):
                lnphis[i] = actual[i]
    return distance, u, dot(y, partials[1]), error < 1e-8


@compiled
def _bubble_pressure(x: Floats, table: Floats, vector: Floats, y: Floats) -> float:
    """Newton's method on the distance of the bubble, within a bracket of ln P."""
    n = len(x)
    partials, work = np.empty((2, n)), np.zeros((4, n))
    plane, moved, guess, best = work[0], work[1], work[2], work[3]
    if not mix(x, table, vector, np.ones(table.shape[1]), TOLERANCE, partials):
        return np.nan
    lnP, low, high, seen = np.log(1e5), -np.inf, np.inf, np.nan
    if on_root(x, 1e5, LIQUID, partials, plane) < CRITICAL_U:
        raoult = 0.0
        for i in range(n):
            raoult += x[i] * np.exp(plane[i])
        lnP += np.log(min(raoult, 30.0))
    for _ in range(100):
        P = np.exp(lnP)
        u = on_root(x, P, LIQUID, partials, plane)
        on_root(x, P * (1.0 + 1e-6), LIQUID, partials, moved)
        for i in range(n):
            moved[i] = 1.0 + 1e6 * (moved[i] - plane[i])  # P v̄/RT
            plane[i], guess[i] = plane[i] + np.log(x[i]), best[i]
        distance, u_gas, q, settled = incipient(plane, P, table, vector, GAS, 100, guess, y)
        lighter = u_gas > u * (1.0 + DISTINCT) and not is_liquid(y, u_gas, q, x, vector)
        if lighter and (settled or distance < 0.0):
            b = 0.0
            for i in range(n):
                b, best[i] = b + y[i] * dot(y, vector[n + i * n :]), guess[i]
            step, seen = -distance / max(b * P * u_gas - dot(y, moved), 1e-12), lnP
            if abs(step) < 1e-9 and settled:
                return P
        else:  # The bubble has merged with the liquid, which is too dense or no liquid at all.
            step = -1.0 if lnP > seen or (np.isnan(seen) and u < CRITICAL_U) else 1.0
        low, high = (lnP, high) if step > 0.0 else (low, lnP)
        if high - low < 1e-9 or low > _LN_HIGHEST:
            break
        lnP += min(step, 1.0)
        if not low < lnP < high:
            lnP = 0.5 * (low + high)
    return np.nan
