"""Compiled building blocks: the Numba options, an exponential and a matrix-vector product."""

from collections.abc import Callable
from typing import Any, TypeVar

import numpy as np
from numba import njit

from thermo_cosmosac._support import Floats

LANES = 8
"""Rows of the matrices in the solver are padded to a multiple of this."""

Function = TypeVar("Function", bound=Callable[..., Any])


def compiled(function: Function) -> Function:
    """Compile a function on first use, and keep the result on disk where any folder allows it.

    Numba caches beside the source, or else in the user's cache folder. Sums may be reordered, but
    NaN and infinity keep their meaning, since the convergence tests rely on them.
    """
    options = {"nogil": True, "error_model": "numpy", "fastmath": {"contract", "reassoc"}}
    try:
        return njit(cache=True, **options)(function)
    except RuntimeError:
        return njit(**options)(function)


_TAYLOR = tuple(1.0 / np.cumprod([1.0, *range(1, 13)])[::-1])


@compiled
def exponentiate(values: Floats) -> None:
    """Replace each value by its exponential, in a loop that compiles to vector instructions.

    The relative error is 2e-16 (1 + |x|), as from rounding x itself. Results under 1e-300 become 0.
    """
    for i in range(len(values)):
        log2 = min(max(values[i] * 1.4426950408889634, -1000.0), 1024.0)
        whole = np.floor(log2 + 0.5)
        rest = (log2 - whole) * 0.6931471805599453
        series = 0.0
        for coefficient in _TAYLOR:
            series = series * rest + coefficient
        power = np.int64((np.int64(np.int32(whole)) + 1023) << 52).view(np.float64)
        values[i] = series * power if log2 > -997.0 else 0.0


@compiled
def combine_rows(weights: Floats, matrix: Floats, out: Floats) -> None:
    """Set ``out = weights @ matrix``."""
    for n in range(len(out)):
        out[n] = 0.0
    for m in range(len(weights)):
        for n in range(len(out)):
            out[n] += weights[m] * matrix[m, n]


@compiled
def dot(first: Floats, second: Floats) -> float:
    """The scalar product, without the cost of a call into BLAS."""
    total = 0.0
    for i in range(len(first)):
        total += first[i] * second[i]
    return total
