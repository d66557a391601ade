"""A vapour pressure with exact derivatives: a series that follows CoolProp, or a spline."""

import math
from bisect import bisect_left
from collections.abc import Callable
from itertools import pairwise
from typing import Any

import numpy as np
import thermo
from fluids.numerics import brenth, chebval
from numpy.polynomial import Chebyshev
from thermo import utils

from thermo_cosmosac._support import Floats
from thermo_cosmosac.equilibrium.pure.spline import Spline, spline_at
from thermo_cosmosac.equilibrium.storage import stored_as
from thermo_cosmosac.errors import InputError

COOLPROP = "COOLPROP"
_LOWEST_COOLPROP_PRESSURE = 1e-3  # Pa; below it the saturation curves of some fluids are noise
_LARGEST_CP_STEP = 50.0  # in R, from gas to liquid; cold propylene glycol's curve implies hundreds
_SERIES_TOLERANCE, _SHORTEST_PIECE = 1e-7, 10.0  # in ln P, and in K
_TYPICAL_PC, _CRITICAL_PRESSURES = 3e6, (1e5, 3e7)  # Pa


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

    def follow_coolprop(self, fluid: str) -> None:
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
