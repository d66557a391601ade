"""The successive substitutions that do nearly all the work of a flash, in compiled code.

They give up where they do not settle soon, as near a critical point. Newton's method then takes
over, in `stability` and `gibbs_descent`.
"""

import numpy as np

from thermo_cosmosac._support import Floats
from thermo_cosmosac.equilibrium.solvers.acceleration import accelerate, new_history
from thermo_cosmosac.equilibrium.solvers.compiling import internal
from thermo_cosmosac.equilibrium.solvers.rachford_rice import (
    ANY_FRACTION,
    distribute,
    normalise,
    vaporise,
)
from thermo_cosmosac.equilibrium.solvers.routines import Source, lnphis
from thermo_cosmosac.segments.kernels import compiled, dot

SETTLED, KNOWN, OPEN, FAILED = range(4)
"""How a trial ended: at a minimum, at a phase that was known, nowhere yet, or where ln φ is not."""

UNSTABLE_BELOW = -1e-8

_STEPS = 50
_ROUGHEST, _FINEST = 0.03, 1e-12  # on ln φ. The first leaves 1e-4 in a distance.
_NEAR, _NEAREST = 0.05, 1e-4


@compiled
def equilibrate(
    z: Floats,
    first: Source,
    liquid: Source,
    P: float,
    VF: float,
    moves_P: bool,
    goal: float,
    rows: Floats,
    plane: Floats,
) -> float:
    """Equalise ln f of a `first` phase and of any number of liquids, to within `goal`.

    `rows` has the mole fractions, β and memory of each phase, as a guess and then as the result.
    Returns the excess volatility at `VF`, which is 0 at `ANY_FRACTION` and NaN after a failure.
    If it `moves_P`, the phases are at equilibrium at P times the exponential of that result.
    """
    phases, n = len(rows), len(z)
    work, betas = np.empty((3, phases, n)), np.empty(phases)
    xs, assumed, actual = work[0], work[1], work[2]
    flat = work.reshape(3, phases * n)
    history, excess, tolerance = new_history(phases * n), 0.0, max(0.1 * goal, _FINEST)
    for j in range(phases):
        betas[j] = rows[j, n]
        for i in range(n):
            xs[j, i] = rows[j, i]
    for count in range(_STEPS):
        error, lift = 0.0 if count else np.inf, excess if moves_P else 0.0
        for j in range(phases):
            source, memory = liquid if j else first, rows[j][n + 1 :]
            if not lnphis(source, xs[j], P * np.exp(lift), tolerance, memory, actual[j]):
                if count or j or phases == 1:
                    return np.nan
                for i in range(n):  # The guess is no gas, but the next one may be.
                    actual[j, i] = 0.0
            for i in range(n):
                actual[j, i] += lift if j else 0.0  # so that the excess stays measured from P
                assumed[j, i] = assumed[j, i] if count else actual[j, i]
                error = max(error, abs(actual[j, i] - assumed[j, i]))
        if error < goal:
            for i in range(n):
                plane[i] -= lift
                for j in range(phases):
                    rows[j, i], rows[j, n] = xs[j, i], betas[j]
            return excess
        if count:
            accelerate(history, count - 1, flat[0], flat[1], flat[2])
        if VF == ANY_FRACTION or phases > 2:
            excess = distribute(z, assumed, VF, excess, betas, xs, plane)
        else:
            excess, betas[0], betas[1] = vaporise(z, assumed, VF, xs, plane), VF, 1.0 - VF
        if np.isnan(excess):
            break
    return np.nan


@compiled
def run_trials(
    source: Source,
    P: float,
    plane: Floats,
    known: Floats,
    trials: Floats,
    goal: float,
    enough: float,
) -> tuple[int, bool]:
    """Take trial phases down to minima of their distance from a tangent plane.

    A row of `trials` holds mole fractions, and receives those of the lowest point, its distance and
    how the trial ended. Rows of `known` start with the mole fractions of minima on the plane, which
    are of no interest. The search stops at a distance below `enough`.

    Returns the row of the lowest new minimum, or −1; and whether any trial ended open or failed.
    """
    n, count = len(plane), len(known)
    minima = np.empty((count + len(trials), 2, n + 1))  # x and the distance, then ln x
    for k in range(count):
        minima[k, 0, n] = 0.0
        for i in range(n):
            minima[k, 0, i], minima[k, 1, i] = known[k, i], np.log(max(known[k, i], 1e-300))
    memory, history, work = np.empty(source[3].shape[1]), new_history(n), np.empty((5, n))
    lowest, unfinished = -1, False
    for k in range(len(trials)):
        trial = trials[k]
        for m in range(len(memory)):
            memory[m] = 1.0
        ending = _descend(source, P, plane, minima[:count], trial, goal, memory, history, work)
        trial[n + 1], unfinished = ending, unfinished or ending >= OPEN
        if ending == SETTLED:
            for i in range(n + 1):
                minima[count, 0, i], minima[count, 1, i] = trial[i], np.log(max(trial[i], 1e-300))
            count += 1
            lowest = k if lowest < 0 or trial[n] < trials[lowest, n] else lowest
            if trial[n] < enough:
                return lowest, False
    return lowest, unfinished


@internal
def _descend(
    source: Source,
    P: float,
    plane: Floats,
    minima: Floats,
    trial: Floats,
    goal: float,
    memory: Floats,
    history: Floats,
    work: Floats,
) -> int:
    """One trial. It ends where the gradient is below `goal` times its distance, or than 1e-9."""
    n = len(plane)
    x, lnx, gradient, ahead, ln_ahead = work[0], work[1], work[2], work[3], work[4]
    for i in range(n):
        x[i], lnx[i] = trial[i], np.log(max(trial[i], 1e-300))
    trial[n], tolerance, slack, steps = np.inf, _ROUGHEST, 0.0, np.intp(-1)
    for _ in range(_STEPS):
        if not lnphis(source, x, P, tolerance, memory, gradient):
            return FAILED
        for i in range(n):
            gradient[i] += lnx[i] - plane[i]
        distance, steepest = dot(x, gradient), 0.0
        if distance > trial[n] + slack:  # The step has crossed the valley. Go back by half.
            for i in range(n):
                x[i] = 0.5 * (x[i] + trial[i])
                lnx[i] = np.log(max(x[i], 1e-300))
            continue
        trial[n], slack = distance, tolerance * tolerance + 1e-11
        for i in range(n):
            trial[i], gradient[i] = x[i], gradient[i] - distance
            ln_ahead[i], steepest = lnx[i] - gradient[i], max(steepest, abs(gradient[i]))
        _fractions(ln_ahead, ahead)
        for k in range(len(minima)):
            if distance > minima[k, 0, n] + UNSTABLE_BELOW and _is_falling_into(minima[k], work):
                return KNOWN
        if max(steepest, tolerance) < max(goal * abs(distance), 1e-9):
            return SETTLED
        tolerance = max(min(tolerance, 0.1 * steepest * steepest), _FINEST)
        if steps < 0:  # A start is too far from the rest for a secant.
            for i in range(n):
                lnx[i] = ln_ahead[i]
        else:
            accelerate(history, int(steps), x, lnx, ln_ahead)
        _fractions(lnx, x)
        steps += 1
    return OPEN


@internal
def _is_falling_into(minimum: Floats, work: Floats) -> bool:
    """Whether the substitution leads so close to a minimum that no other can lie there.

    Closeness is Σ Δx Δln x. Two minima that close would make the surface between them flat, so
    the limit shrinks with its stiffness, which is 1 for an ideal mixture.
    """
    x, lnx, gradient, ahead, ln_ahead = work[0], work[1], work[2], work[3], work[4]
    apart = apart_ahead = rise = 0.0
    for i in range(len(x)):
        apart += (x[i] - minimum[0, i]) * (lnx[i] - minimum[1, i])
        apart_ahead += (ahead[i] - minimum[0, i]) * (ln_ahead[i] - minimum[1, i])
        rise += (x[i] - minimum[0, i]) * gradient[i]
    limit = max(_NEAR * min(rise / apart, 1.0), _NEAREST) if rise > 0.0 else 1e-12
    return min(apart, apart_ahead) < limit


@internal
def _fractions(logarithms: Floats, x: Floats) -> None:
    """Set mole fractions from the logarithms of amounts, which become those of the fractions."""
    largest = -np.inf
    for i in range(len(x)):
        largest = max(largest, logarithms[i])
    for i in range(len(x)):
        x[i] = np.exp(logarithms[i] - largest)
    shift = largest + np.log(normalise(x))
    for i in range(len(x)):
        logarithms[i] -= shift
