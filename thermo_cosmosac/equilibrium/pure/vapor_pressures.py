"""Which vapour pressure a compound gets."""

import csv
import math
from collections.abc import Sequence
from functools import cache
from pathlib import Path
from typing import TypeAlias

import chemicals
import thermo
from fluids.constants import atm

from thermo_cosmosac.compound import Compound
from thermo_cosmosac.equilibrium.pure.saturation_curve import COOLPROP, VaporPressure
from thermo_cosmosac.equilibrium.pure.tabulated import boiling_point, boiling_sources, melting_point
from thermo_cosmosac.errors import InputError

FITTED = "THERMOML_FIT"
FITS = Path(__file__).with_name("vapor_pressures.csv")
_ESTIMATES = ("AMBROSE_WALTON", "LEE_KESLER_PSAT", "EDALAT", "BOILING_CRITICAL", "EOS", "SANJARI")

VaporPressureChoice: TypeAlias = str | Sequence[float] | thermo.VaporPressure


@cache
def _coolprop_fluids() -> dict[str, str]:
    from CoolProp.CoolProp import FluidsList, get_fluid_param_string

    return {get_fluid_param_string(fluid, "CAS"): fluid for fluid in FluidsList()}


def coolprop_fluid(CAS: str | None) -> str | None:
    """CoolProp's name for a compound, if it has one."""
    return _coolprop_fluids().get(CAS or "")


def vapor_pressure(CAS: str | None) -> thermo.VaporPressure:
    """The vapour pressure of a compound: CoolProp's, our fit to measurements, or from chemicals.

    Outside the range of its method, the curve continues as ln P = A − B/T.

    Returns
    -------
    thermo.VaporPressure
        Call it with T in K for P in Pa. ``.method`` names the source, and is None when there is
        none. ``.all_methods`` lists the alternatives and ``.T_limits`` their ranges.
    """
    return vapor_pressure_of(Compound(str(CAS), CAS))


def vapor_pressure_of(compound: Compound) -> thermo.VaporPressure:
    """As `vapor_pressure`, but also for a structure that has no CAS number."""
    curve = library_curve(compound.CAS)
    select_fit(curve, compound)
    return curve


def select_fit(curve: thermo.VaporPressure, compound: Compound) -> None:
    """Switch a curve to our fit, which exists only where the libraries have none as good."""
    if row := _fits().get(compound.inchikey) or _fits().get(compound.CAS):
        values = {key: float(row[key]) for key in ("Tmin", "Tmax", *"ABCD")}
        curve.add_correlation(FITTED, "DIPPR101", E=6.0, **values)


@cache
def _fits() -> dict[str | None, dict[str, str]]:
    """The coefficients of ln(P/Pa) = A + B/T + C ln T + D T⁶, by InChIKey and by CAS number."""
    with FITS.open(encoding="utf-8", newline="") as stream:
        rows = list(csv.DictReader(line for line in stream if not line.startswith("#")))
    return {row[key]: row for row in rows for key in ("CAS", "inchikey") if row[key]}


def library_curve(CAS: str | None) -> thermo.VaporPressure:
    """The best that CoolProp and chemicals have."""
    if not CAS or not chemicals.identifiers.check_CAS(CAS):
        return VaporPressure(extrapolation="AntoineAB")
    curve = _best_curve(CAS, boiling_point(CAS))
    if curve.method is None and boiling_sources(CAS) == ["JOBACK"] != chemicals.Tb_methods(CAS):
        # Joback's estimate is far nearer than the listed boiling point, which is under vacuum.
        return _best_curve(CAS, chemicals.Tb(CAS, method="JOBACK"))
    return curve


def _best_curve(CAS: str, Tb: float | None) -> thermo.VaporPressure:
    curve = VaporPressure(
        CASRN=CAS,
        Tb=Tb,
        Tc=chemicals.Tc(CAS),
        Pc=chemicals.Pc(CAS),
        omega=chemicals.omega(CAS),
        extrapolation="AntoineAB",
    )
    if fluid := coolprop_fluid(CAS):
        curve.follow_coolprop(fluid)
        curve.method = COOLPROP
        return curve
    wide = _wide_methods(curve, CAS)
    for method in [*wide, curve.method, *curve.ranked_methods]:
        if method in curve.all_methods:
            curve.method = method
            if _is_plausible(curve) and (method in wide or not _is_outvoted(curve)):
                return curve
    curve.method = None
    return curve


def _wide_methods(curve: thermo.VaporPressure, CAS: str) -> list[str]:
    """thermo's best-ranked fits, if they reach down to 280 K or to the melting point."""
    coldest = max(melting_point(CAS) or 0.0, 275.0) + 5.0
    fits = curve.ranked_methods[: curve.ranked_methods.index(COOLPROP)]
    return [fit for fit in fits if fit in curve.all_methods and curve.T_limits[fit][0] <= coldest]


def _is_plausible(curve: thermo.VaporPressure) -> bool:
    """Whether the curve rises and, if it is an estimate, passes by the measured boiling point."""
    low, high = curve.T_limits[curve.method]
    pressures = [curve(T) for T in (max(low, 0.4 * high), high, 1.2 * high)]
    if not all(pressures) or pressures != sorted(pressures):
        return False
    return not (is_estimate(curve) and misses_boiling_point(curve, 1.1))


def _is_outvoted(curve: thermo.VaporPressure) -> bool:
    """Whether a fit is far from a boiling point that another method bears out.

    Some tabulated fits are misprinted, or belong to the solid; but so are some boiling points.
    """
    if not misses_boiling_point(curve, 5.0):
        return False
    others = curve.all_methods - {curve.method, "BOILING_CRITICAL"}  # which meets any Tb
    return any(
        low <= curve.Tb <= high + 5.0 and atm / 1.5 < curve.calculate(curve.Tb, other) < 1.5 * atm
        for other in others
        for low, high in [curve.T_limits[other]]
    )


def misses_boiling_point(curve: thermo.VaporPressure, factor: float) -> bool:
    """Whether a curve is off by more than a factor at the tabulated normal boiling point."""
    return bool(curve.Tb) and not atm / factor < (curve(curve.Tb) or 0.0) < atm * factor


def is_estimate(curve: thermo.VaporPressure) -> bool:
    """Whether a vapour pressure comes from corresponding states and not from measurements."""
    return curve.method in _ESTIMATES


def choose_vapor_pressure(
    name: str, default: thermo.VaporPressure, choice: VaporPressureChoice
) -> thermo.VaporPressure:
    """Apply a user's choice: a method of `default`, Antoine's (A, B, C), or a thermo object."""
    if isinstance(choice, thermo.VaporPressure):
        return choice
    if isinstance(choice, str):
        methods = {method.upper(): method for method in default.all_methods}
        if choice.upper() not in methods:
            raise InputError(
                f"{name} has no vapour-pressure method {choice!r}. Its methods are: "
                f"{', '.join(sorted(default.all_methods)) or 'none'}."
            )
        default.method = methods[choice.upper()]
        return default
    try:
        A, B, C = map(float, choice)
    except (TypeError, ValueError):
        A = B = C = math.nan
    if not (math.isfinite(A + B + C) and B > 0.0):
        raise InputError(
            f"The vapour pressure of {name} must be a method's name, a thermo.VaporPressure, or "
            f"(A, B, C) with log10(P/Pa) = A − B/(T/K + C) and B > 0, not {choice!r}."
        )
    # The equation has a pole at T = −C, so it is continued below the T at which P is 1e-20 Pa.
    low = max(B / (abs(A) + 20.0) - C, 1.0)
    default.add_correlation("ANTOINE", "Antoine", low, low + 2000.0, A=A, B=B, C=C, base=10.0)
    return default
