"""All of ln γ in one compiled call.

Besides the table of `segments.liquids`, a call takes a table with one column for each component,
whose rows are named here.
"""

import numpy as np

from thermo_cosmosac._support import Floats
from thermo_cosmosac.segments.kernels import compiled, dot
from thermo_cosmosac.segments.liquids import add_residual

SIZE, VOLUME, AREA, CONTACTS, LOG_SIZE, LOG_SHAPE, PURE_POTENTIAL, WEIGHT, DISPERSION = range(9)
"""The rows of `Combinatorial.rows`, then ln Γ summed over each molecule in its own liquid, then q
of the dispersion term. The matrix A of that term follows, if there is one."""

_ROUNDING = 1e-9


@compiled
def tidy(xs: Floats) -> bool:
    """Set mole fractions that are negative by rounding to 0, and say whether all are usable."""
    total = 0.0
    for i in range(len(xs)):
        if not xs[i] >= -_ROUNDING:
            return False
        xs[i] = max(xs[i], 0.0)
        total += xs[i]
    return 0.0 < total < np.inf


@compiled
def add_combinatorial(xs: Floats, rows: Floats, lngammas: Floats) -> None:
    """Add the combinatorial part of ln γ."""
    total = size = volume = area = 0.0
    for i in range(len(xs)):
        total += xs[i]
        size += xs[i] * rows[SIZE, i]
        volume += xs[i] * rows[VOLUME, i]
        area += xs[i] * rows[AREA, i]
    log_size, log_shape = np.log(size / total), np.log(volume / area)
    for i in range(len(xs)):
        flory = rows[LOG_SIZE, i] - log_size + 1.0 - rows[SIZE, i] * total / size
        shape = rows[VOLUME, i] * area / (rows[AREA, i] * volume)
        lngammas[i] += flory - rows[CONTACTS, i] * (rows[LOG_SHAPE, i] - log_shape + 1.0 - shape)


@compiled
def add_dispersion(xs: Floats, qs: Floats, matrix: Floats, lngammas: Floats) -> None:
    """Add the dispersion part of ln γ. The matrix may have no rows."""
    area, mean = dot(xs, qs), 0.0
    for j in range(len(matrix)):
        if xs[j] > 0.0:
            for i in range(len(xs)):
                contact = xs[j] * qs[j] / area * matrix[j, i] * qs[i]
                lngammas[i] += 2.0 * contact
                mean += contact * xs[i]
    for i in range(len(xs)):
        lngammas[i] -= mean / area * qs[i]


@compiled
def evaluate(states: Floats, exponential: bool, table: Floats, rows: Floats) -> int:
    """Overwrite compositions, laid end to end, with their ln γ or else γ.

    Returns how many numbers it wrote. It stops at a composition that has no finite result.
    """
    components = rows.shape[1]
    lngammas = np.empty(components)
    done = 0
    while done + components <= len(states):
        xs = states[done : done + components]
        for i in range(components):
            lngammas[i] = 0.0
        if not (tidy(xs) and add_residual(xs, table, rows[PURE_POTENTIAL], lngammas)):
            break
        add_combinatorial(xs, rows, lngammas)
        add_dispersion(xs, rows[WEIGHT], rows[DISPERSION:], lngammas)
        for i in range(components):
            lngammas[i] = np.exp(lngammas[i]) if exponential else lngammas[i]
            if not abs(lngammas[i]) < np.inf:
                return done
        for i in range(components):
            xs[i] = lngammas[i]
        done += components
    return done
