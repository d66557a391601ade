"""Checks on what users pass in."""

import math
from collections.abc import Sequence
from numbers import Integral, Real
from typing import Any

from thermo_cosmosac.errors import InputError

_SUM_TOLERANCE = 1e-3


def mole_fractions(zs: Any, N: int, name: str = "zs") -> list[float]:
    """Check a user's composition, and scale away its rounding."""
    try:
        values = [float(z) for z in zs]
    except (TypeError, ValueError):
        values = []
    total = sum(values)
    if len(values) != N or not abs(total - 1.0) <= _SUM_TOLERANCE or min(values) < -1e-12:
        raise InputError(
            f"{name} must be {N} mole fractions, none negative, that sum to 1; got {zs!r}."
        )
    if abs(total - 1.0) < 1e-14 and min(values) >= 0.0:
        return values
    return [max(z, 0.0) / total for z in values]


def positive(value: Any, name: str, unit: str = "") -> float:
    if not isinstance(value, Real) or not 0.0 < float(value) < math.inf:
        zero = f"0 {unit}".strip()
        raise InputError(f"{name} must be a finite number above {zero}, not {value!r}.")
    return float(value)


def point_count(points: Any) -> int:
    if not isinstance(points, Integral) or int(points) < 2:
        raise InputError(f"points must be a whole number of at least 2, not {points!r}.")
    return int(points)


def require_count(names: Sequence[str], count: int) -> None:
    if len(names) != count:
        raise InputError(f"This needs {count} components, not {len(names)}: {', '.join(names)}.")
