"""Compiled building blocks: the Numba options, exp, log and a matrix-vector product."""

import zlib
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
from numba import njit
from numpy.typing import NDArray

from thermo_cosmosac._support import Floats
from thermo_cosmosac.segments.caching import cache_for
from thermo_cosmosac.segments.lanes import LANES, load, store

Function = TypeVar("Function", bound=Callable[..., Any])

_STAMPS: dict[str, int] = {}


def _stamp(function: Callable[..., Any]) -> int:
    """A checksum of a function's file, and of those whose compiled functions that file imports.

    Numba notices changes only in a function's own file, not in the functions that it calls.
    """
    if function.__module__ not in _STAMPS:
        imported = {getattr(value, "__module__", "") for value in function.__globals__.values()}
        called = sorted(_STAMPS[module] for module in imported & _STAMPS.keys())
        files = Path(function.__code__.co_filename), Path(__file__).with_name("lanes.py")
        _STAMPS[function.__module__] = zlib.crc32(
            b"".join(map(Path.read_bytes, files)) + repr(called).encode()
        )
    return _STAMPS[function.__module__]


def compiled(function: Function) -> Function:
    """Compile a function on first use, and keep the result on disk where any folder allows it.

    Sums may be reordered, but NaN and infinity keep their meaning, since the convergence tests rely
    on them.
    """
    options = {"nogil": True, "error_model": "numpy", "fastmath": {"contract", "reassoc"}}
    function.__qualname__ += f"_{_stamp(function):x}"
    dispatcher: Any = njit(no_cfunc_wrapper=True, **options)(function)
    dispatcher._cache = cache_for(function)
    return dispatcher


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


_ATANH = tuple(2.0 / np.arange(21, 0, -2))


@compiled
def take_logarithms(values: Floats) -> None:
    """Replace each value by its logarithm, in a loop that compiles to vector instructions.

    The error is that of rounding. Values that are not finite and above 1e-300 become NaN.
    """
    for i in range(len(values)):
        bits = np.float64(values[i]).view(np.int64)
        whole = (bits - 0x3FE6A09E667F3BCD) >> 52  # which leaves a rest from √½ to √2
        rest = np.int64(bits - (whole << 52)).view(np.float64)
        ratio = (rest - 1.0) / (rest + 1.0)
        series = 0.0
        for coefficient in _ATANH:
            series = series * (ratio * ratio) + coefficient
        result = np.int32(whole) * 0.6931471805599453 + ratio * series
        values[i] = result if 1e-300 < values[i] < np.inf else np.nan


@compiled
def padded(size: int) -> int:
    """The next size that fills whole lanes."""
    return (size + LANES - 1) // LANES * LANES


@compiled
def combine_rows(weights: NDArray[Any], matrix: NDArray[Any], out: NDArray[Any]) -> None:
    """Set ``out = weights @ matrix``, for a square matrix of a padded size."""
    size = len(out)
    for n in range(0, size, LANES):
        store(out, n, 0.0)
    for m in range(0, size, 4):
        a, b, c, d = weights[m], weights[m + 1], weights[m + 2], weights[m + 3]
        for n in range(0, size, LANES):
            at = m * size + n
            upper = load(out, n) + a * load(matrix, at) + b * load(matrix, at + size)
            lower = c * load(matrix, at + 2 * size) + d * load(matrix, at + 3 * size)
            store(out, n, upper + lower)


@compiled
def sum_series(T: float, powers: Floats, matrices: Floats, factor: float, out: Floats) -> None:
    """Set `out` to `factor` times the sum over k of ``matrices[k] * T ** powers[k]``."""
    flat, terms = out.reshape(-1), matrices.reshape(-1)
    for m in range(len(flat)):
        flat[m] = 0.0
    for k in range(len(powers)):
        weight, term = factor * T ** powers[k], terms[k * len(flat) :]
        for m in range(len(flat)):
            flat[m] += weight * term[m]


@compiled
def dot(first: Floats, second: Floats) -> float:
    """The scalar product, without the cost of a call into BLAS."""
    total = 0.0
    for i in range(len(first)):
        total += first[i] * second[i]
    return total
