"""All of ln γ in one compiled call.

Each array adds to the cost of a call. So besides the table of `segments.liquids`, all that the
other terms know at one temperature is packed into one flat array, `rows`.
"""

import numpy as np

from thermo_cosmosac._support import Floats
from thermo_cosmosac.models.core.distances import add_distances, sum_shapes
from thermo_cosmosac.segments.kernels import compiled, dot, sum_series
from thermo_cosmosac.segments.liquids import TOLERANCE, add_residual_near, solve_pure

SIZE, VOLUME, AREA, CONTACTS, LOG_SIZE, LOG_SHAPE, PURE_POTENTIAL, WEIGHT, DISPERSION = range(9)
"""The rows of `Combinatorial.rows`, then ln Γ summed over each molecule in its own liquid, then q
of the dispersion term. The matrix A of that term follows, if there is one."""

_ROUNDING = 1e-9
_HEADER = 4

Arrays = tuple[Floats, Floats, Floats, Floats, Floats, Floats, Floats]
"""What `prepare` needs of a mixture: the powers and matrices of ΔW/RT, a table and rows to start
from, the powers and matrices of the dispersion term, and the series of `Distances`."""


def pack(columns: Floats, molecules: Floats) -> Floats:
    """The rows of a mixture, with room for what depends on T. See `unpack`."""
    depth, heads = molecules.shape[1] - 2, molecules.shape[2]
    header = np.array([*columns.shape, depth, heads], dtype=float)
    return np.concatenate([header, columns.ravel(), np.zeros(depth * heads), molecules.ravel()])


@compiled
def unpack(rows: Floats) -> tuple[Floats, Floats, Floats]:
    """The named rows, with a column a component; and the strengths and molecules of `Distances`."""
    count, components, depth, heads = int(rows[0]), int(rows[1]), int(rows[2]), int(rows[3])
    middle = _HEADER + count * components
    last = middle + depth * heads
    return (
        rows[_HEADER:middle].reshape(count, components),
        rows[middle:last].reshape(depth, heads),
        rows[last:].reshape(components, depth + 2, heads),
    )


@compiled
def prepare(T: float, arrays: Arrays) -> tuple[Floats, Floats]:
    """Solve the pure liquids at a temperature; return the table and rows for `evaluate`."""
    powers, energies, start, blank, dispersion_powers, dispersion_matrices, series = arrays
    rows = blank.copy()
    columns, strengths, _ = unpack(rows)
    table = solve_pure(T, powers, energies, start, columns[PURE_POTENTIAL])
    sum_series(T, dispersion_powers, dispersion_matrices, 1.0, columns[DISPERSION:])
    sum_shapes(T, 0, series, strengths)
    return table, rows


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
def evaluate_near(
    xs: Floats, table: Floats, rows: Floats, memory: Floats, tolerance: float, lngammas: Floats
) -> bool:
    """Set ln γ of one liquid, and say whether it is finite. See `add_residual_near`."""
    columns, strengths, molecules = unpack(rows)
    for i in range(len(xs)):
        lngammas[i] = 0.0
    if not add_residual_near(xs, table, columns[PURE_POTENTIAL], memory, tolerance, lngammas):
        return False
    add_combinatorial(xs, columns, lngammas)
    add_dispersion(xs, columns[WEIGHT], columns[DISPERSION:], lngammas)
    if strengths.size:
        add_distances(xs, molecules, strengths, lngammas)
    return abs(dot(lngammas, lngammas)) < np.inf


@compiled
def evaluate(states: Floats, exponential: bool, table: Floats, rows: Floats) -> int:
    """Overwrite compositions, laid end to end, with their ln γ or else γ.

    Returns how many numbers it wrote. It stops at a composition that has no finite result.
    """
    components = unpack(rows)[0].shape[1]
    lngammas, memory = np.empty(components), np.empty(table.shape[1])
    done = 0
    while done + components <= len(states):
        xs = states[done : done + components]
        for m in range(len(memory)):
            memory[m] = 1.0
        if not (tidy(xs) and evaluate_near(xs, table, rows, memory, TOLERANCE, lngammas)):
            break
        for i in range(components):
            lngammas[i] = np.exp(lngammas[i]) if exponential else lngammas[i]
            if not abs(lngammas[i]) < np.inf:
                return done
        for i in range(components):
            xs[i] = lngammas[i]
        done += components
    return done
