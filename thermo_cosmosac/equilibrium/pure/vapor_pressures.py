"""Vapour pressures of pure liquids."""

import csv
import math
from bisect import bisect_left
from collections.abc import Callable, Sequence
from functools import cache
from itertools import pairwise
from pathlib import Path
from typing import Any, TypeAlias

import chemicals
import numpy as np
import thermo
from fluids.constants import atm
from fluids.numerics import brenth, chebval
from numpy.polynomial import Chebyshev
from thermo import utils

from thermo_cosmosac._support import Floats
from thermo_cosmosac.compound import Compound
from thermo_cosmosac.equilibrium.pure.spline import Spline, spline_at
from thermo_cosmosac.equilibrium.pure.tabulated import boiling_point, melting_point
from thermo_cosmosac.equilibrium.storage import stored_as
from thermo_cosmosac.errors import InputError

COOLPROP, FITTED = "COOLPROP", "THERMOML_FIT"
FITS = Path(__file__).with_name("vapor_pressures.csv")
_ESTIMATES = ("AMBROSE_WALTON", "LEE_KESLER_PSAT", "EDALAT", "BOILING_CRITICAL", "EOS", "SANJARI")
_LOWEST_COOLPROP_PRESSURE = 1e-3  # Pa; below it the saturation curves of some fluids are noise
_LARGEST_CP_STEP = 50.0  # in R, from gas to liquid; cold propylene glycol's curve implies hundreds
_SERIES_TOLERANCE, _SHORTEST_PIECE = 1e-7, 10.0  # in ln P, and in K
_TYPICAL_PC, _CRITICAL_PRESSURES = 3e6, (1e5, 3e7)  # Pa

VaporPressureChoice: TypeAlias = str | Sequence[float] | thermo.VaporPressure


@stored_as("equilibrium.pure.VaporPressure")
class VaporPressure(thermo.VaporPressure):
    """thermo's vapour pressure, with its ``COOLPROP`` method held as a series.

    Piecewise Chebyshev series of ln P follow CoolProp's saturation curve. They have exact
    derivatives, and a stored copy works without the seconds that CoolProp takes to load. The
    class keeps thermo's name because thermo finds its own data by that name.

    One method may be `refined` by a spline, which then gives the values of that method.
    """

    piece_ends: list[float]
    pieces: list[list[Any]]  # the coefficients of ln P and of its two derivatives
    refined: list[Any] | None = None  # a method, the T up to which it is, and the spline

    def refine(self, spline: Spline, below: float = 1e30) -> None:
        """Replace the present method `below` a temperature by a spline of ln P in −1/T."""
        self.refined, self.T_cached = [self.method, below, *spline], None

    def _by_spline(self, T: float) -> tuple[float, float, float] | None:
        """ln P and its two derivatives, where the curve is refined."""
        if self.refined is None:
            return None
        method, below, knots, pieces = self.refined
        if below <= T or method != self._method:
            return None
        lnP, slope, bend = spline_at(knots, pieces, -1.0 / T)
        return lnP, slope / (T * T), (bend / T - 2.0 * slope) / (T * T * T)

    def T_dependent_property(self, T: float) -> float:
        found = self._by_spline(T)
        return super().T_dependent_property(T) if found is None else math.exp(found[0])

    def T_dependent_property_derivative(self, T: float, order: int = 1) -> float:
        if order > 2 or (found := self._by_spline(T)) is None:
            return super().T_dependent_property_derivative(T, order)
        lnP, slope, bend = found
        return math.exp(lnP) * (slope if order == 1 else slope * slope + bend)

    def T_dependent_property_transform(self, T: float, transform: int) -> float:
        if (found := self._by_spline(T)) is None:
            return super().T_dependent_property_transform(T, transform)
        lnP, slope, bend = found
        if transform == utils.TRANSFORM_LOG:
            return lnP
        if transform == utils.TRANSFORM_SECOND_DERIVATIVE_RATIO:
            return slope * slope + bend
        return bend if transform == utils.TRANSFORM_SECOND_LOG_DERIVATIVE else slope

    def calculate(self, T: float, method: str) -> float:
        if method != COOLPROP:
            return super().calculate(T, method)
        return math.exp(self._ln_pressure(T, 0))

    def calculate_derivative(self, T: float, method: str, order: int = 1) -> float:
        if method != COOLPROP or order > 2:
            return super().calculate_derivative(T, method, order)
        slope = self._ln_pressure(T, 1)
        ratio = slope if order == 1 else slope * slope + self._ln_pressure(T, 2)
        return ratio * self.calculate(T, method)

    def _ln_pressure(self, T: float, order: int) -> float:
        index = bisect_left(self.piece_ends, T, 1, len(self.pieces))
        low, high = self.piece_ends[index - 1 : index + 1]
        return chebval((2.0 * T - low - high) / (high - low), self.pieces[index - 1][order])

    def _follow_coolprop(self, fluid: str) -> None:
        from CoolProp import CoolProp

        state = CoolProp.AbstractState("HEOS", fluid)

        @np.vectorize
        def ln_pressure(T: float) -> float:
            state.update(CoolProp.QT_INPUTS, 0.0, T)
            return math.log(state.p())

        low, high = state.Tmin(), state.T_critical()
        while low < 0.7 * high and not _is_physical(ln_pressure, low):
            low += 1.0
        # The pieces shrink towards the critical point, where the curve is least smooth.
        ends = [high - (high - low) * 0.7**k for k in range(20)] + [high]
        series = [piece for span in pairwise(ends) for piece in _series(ln_pressure, *span)]
        self.piece_ends = [low, *(float(piece.domain[1]) for piece in series)]
        self.pieces = [[piece.deriv(n).coef.tolist() for n in range(3)] for piece in series]
        self.T_limits[COOLPROP] = (low, high)
        self.all_methods.add(COOLPROP)


def _is_physical(ln_pressure: Callable[[Floats], Floats], T: float) -> bool:
    step = 0.1
    Ts = T + step * np.arange(3)
    values = ln_pressure(Ts)
    enthalpies = -np.diff(values) / np.diff(1.0 / Ts)
    steady = abs(enthalpies[1] - enthalpies[0]) / step < _LARGEST_CP_STEP
    return steady and values[0] > math.log(_LOWEST_COOLPROP_PRESSURE)


def _series(function: Callable[[Floats], Floats], low: float, high: float) -> list[Chebyshev]:
    """One series for a range, or several if one does not converge."""
    piece, middle = Chebyshev.interpolate(function, 11, (low, high)), 0.5 * (low + high)
    if np.abs(piece.coef[-2:]).max() < _SERIES_TOLERANCE or middle - low < _SHORTEST_PIECE:
        return [piece]
    return _series(function, low, middle) + _series(function, middle, high)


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
    curve = VaporPressure(
        CASRN=CAS,
        Tb=boiling_point(CAS),
        Tc=chemicals.Tc(CAS),
        Pc=chemicals.Pc(CAS),
        omega=chemicals.omega(CAS),
        extrapolation="AntoineAB",
    )
    if fluid := coolprop_fluid(CAS):
        curve._follow_coolprop(fluid)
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


def ln_pressure(curve: thermo.VaporPressure, T: float) -> float:
    """ln(P/Pa), also where P underflows."""
    P = curve.T_dependent_property(T)
    if P and P > 1e-290:
        return math.log(P)
    lnP = curve.T_dependent_property_transform(T, utils.TRANSFORM_LOG)
    if lnP is None:
        raise InputError(f"The vapour pressure {curve.method} has no value at {T:g} K.")
    return lnP


def ln_pressure_slope(curve: thermo.VaporPressure, T: float) -> float:
    """d ln P/dT."""
    return curve.T_dependent_property_transform(T, utils.TRANSFORM_DERIVATIVE_RATIO)


def end_of_liquid(curve: thermo.VaporPressure) -> float:
    """The critical temperature, or else where the curve reaches the critical pressure, if ever.

    An estimated Tc and an extrapolated curve can be far from each other.
    """
    low, high = (0.3 * curve.Pc, 1.5 * curve.Pc) if curve.Pc else _CRITICAL_PRESSURES
    if curve.Tc and low < (curve.T_dependent_property(curve.Tc) or 0.0) < high:
        return float(curve.Tc)
    P = curve.Pc or _TYPICAL_PC

    def excess(T: float) -> float:
        return math.log(curve.T_dependent_property(T) or 1e-300) - math.log(P)

    for cold, hot in pairwise(np.geomspace(2.0, 3000.0, 16).tolist()):
        if excess(hot) > 0.0:
            return brenth(excess, cold, hot, xtol=1e-6) if excess(cold) < 0.0 else cold
    return math.inf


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
