"""Measured constants from the tables of `chemicals`, never its estimates."""

from collections.abc import Callable
from functools import cache
from typing import Any

import chemicals
from fluids.constants import zero_Celsius

UNDER_VACUUM = 0.9
"""A boiling point below this share of another table's, or of Joback's, is seldom for 1 atm."""

_ABSURD = 0.4  # Below this share it is the other value that is wrong.


def measured(
    lookup: Callable[..., Any], methods: Callable[[str], list[str]], CAS: str | None
) -> float | None:
    """The first tabulated value in chemicals, which would otherwise fall back on an estimate."""
    sources = [method for method in methods(CAS) if method != "JOBACK"] if CAS else []
    return float(lookup(CAS, method=sources[0])) if sources else None


def boiling_sources(CAS: str) -> list[str]:
    """The methods of chemicals for the boiling point, less a value that holds under vacuum.

    CAS Common Chemistry lists many of those, and chemicals takes them without their pressure.
    """
    methods = chemicals.Tb_methods(CAS)
    if len(methods) > 1 and methods[0] == "COMMON_CHEMISTRY":
        listed, other = (chemicals.Tb(CAS, method=method) for method in methods[:2])
        if listed > zero_Celsius and _ABSURD * other < listed < UNDER_VACUUM * other:
            return methods[1:]
    return methods


@cache
def boiling_point(CAS: str | None) -> float | None:
    """The tabulated normal boiling point in K, or None."""
    return measured(chemicals.Tb, boiling_sources, CAS)


def melting_point(CAS: str | None) -> float | None:
    """The tabulated melting point in K, or None."""
    return measured(chemicals.Tm, chemicals.Tm_methods, CAS)
