"""Measured constants from the tables of `chemicals`, never its estimates."""

from collections.abc import Callable
from functools import cache
from typing import Any

import chemicals


def measured(
    lookup: Callable[..., Any], methods: Callable[[str], list[str]], CAS: str | None
) -> float | None:
    """The first tabulated value in chemicals, which would otherwise fall back on an estimate."""
    sources = [method for method in methods(CAS) if method != "JOBACK"] if CAS else []
    return float(lookup(CAS, method=sources[0])) if sources else None


@cache
def boiling_point(CAS: str | None) -> float | None:
    """The tabulated normal boiling point in K, or None."""
    return measured(chemicals.Tb, chemicals.Tb_methods, CAS)


def melting_point(CAS: str | None) -> float | None:
    """The tabulated melting point in K, or None."""
    return measured(chemicals.Tm, chemicals.Tm_methods, CAS)
