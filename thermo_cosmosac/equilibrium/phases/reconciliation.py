"""Make a vapour pressure agree with the liquid's heat capacity.

The fugacity f° of a pure liquid fixes its heat capacity:

    Cp − Cp_ideal_gas = −R d/dT (T² d ln f°/dT)

Fits of vapour pressure seldom get that curvature right, and extrapolations have none. So ln f° is
found on a grid of temperatures by least squares: it follows the vapour pressure closely where that
is well known, and the heat capacity elsewhere. Fugacity, enthalpy and entropy stay consistent.
"""

import math
from typing import NamedTuple

import numpy as np
from fluids.constants import R
from thermo import PropertyCorrelationsPackage

from thermo_cosmosac._support import Floats
from thermo_cosmosac.equilibrium.phases.virial_gas import VaporCoefficients
from thermo_cosmosac.equilibrium.pure import heat_capacities
from thermo_cosmosac.equilibrium.pure.saturation_curve import (
    COOLPROP,
    VaporPressure,
    end_of_liquid,
    ln_pressure,
    ln_pressure_slope,
)
from thermo_cosmosac.equilibrium.pure.spline import Spline

_SPACING = 0.03  # of the grid, in ln T
_COLDEST, _HOTTEST_CP = 0.15, 0.85  # of the grid and of heat capacities, over Tc
_MEASURED, _ESTIMATED, _ROUGHNESS = 0.01, 0.1, 0.02  # errors to expect, as shares of Cp
_CONSISTENT = 0.1  # the largest such error of a reference equation that is kept as it is


class _Grid(NamedTuple):
    """A pure liquid and its vapour at the temperatures of the grid."""

    Ts: Floats
    vs: Floats  # V/RT
    vapor: VaporCoefficients

    def ln_fugacities(self, lnPs: Floats) -> tuple[Floats, Floats]:
        """ln f° at zero pressure if these are the vapour pressures, and its slope in ln P_sat."""
        Ps = np.exp(lnPs)
        lnphis, Zs, _ = np.transpose(
            [self.vapor.pure(0, T, P) for T, P in zip(self.Ts.tolist(), Ps.tolist(), strict=True)]
        )
        return lnPs + lnphis - self.vs * Ps, Zs - self.vs * Ps

    def ln_pressures(self, lnfs: Floats, lnPs: Floats) -> Floats | None:
        """The inverse of `ln_fugacities` from a guess, or None if a gas cannot match the liquid."""
        for _ in range(30):
            found, slopes = self.ln_fugacities(lnPs)
            if np.abs(lnfs - found).max() < 1e-9:
                return lnPs
            lnPs = np.minimum(lnPs + (lnfs - found) / np.maximum(slopes, 0.2), 18.0)
        return None

    def curvature(self) -> Floats:
        """The matrix from ln f° to Cp − Cp_ideal_gas, at all temperatures but the ends."""
        heats = np.diff(np.eye(len(self.Ts)), axis=0) / np.diff(1.0 / self.Ts)[:, None]
        return R * np.diff(heats, axis=0) / (0.5 * (self.Ts[2:] - self.Ts[:-2]))[:, None]


def reconcile(package: PropertyCorrelationsPackage, vapor: VaporCoefficients) -> None:
    """Refine the vapour pressure in the package of one compound, whose gas is `vapor`.

    A curve from CoolProp is only continued below its range. A compound without an ideal-gas heat
    capacity is left as it is.
    """
    [curve], [volume] = package.VaporPressures, package.VolumeLiquids
    Tc = end_of_liquid(curve)
    if package.HeatCapacityGases[0].method is None or math.isinf(Tc):
        return
    low, high = curve.T_limits[curve.method]
    low = min(max(low, 1.1 * _COLDEST * Tc), 0.8 * Tc)
    first = round(math.log(low / (_COLDEST * Tc)) / _SPACING)  # the place of `low` in the grid
    last = math.log(min(max(high, _HOTTEST_CP * Tc), Tc) / low) // _SPACING
    Ts = low * np.exp(_SPACING * np.arange(-first, last + 1))
    Vs = np.array([volume.T_dependent_property(T) or 0.0 for T in Ts.tolist()])
    grid = _Grid(Ts, Vs / (R * Ts), vapor)
    lnPs = np.array([ln_pressure(curve, T) for T in Ts.tolist()])
    lnfs, slopes = grid.ln_fugacities(lnPs)

    matrix = grid.curvature()
    steps, Cps, shares = _wanted_steps(package, Ts[1:-1], Tc)
    steps -= np.exp(lnPs[1:-1]) * (matrix @ grid.vs)  # from saturation to zero pressure
    implied = matrix @ lnfs
    judged = (Ts[1:-1] > low) & (Ts[1:-1] < 0.7 * Tc) & (shares == _MEASURED)
    exact = curve.method == COOLPROP and (
        package.HeatCapacityLiquids[0].method == "HEOS_FIT"  # a fit to the same equation
        or not (np.abs(steps - implied) > _CONSISTENT * Cps)[judged].any()
    )
    if exact:
        steps = np.where(Ts[1:-1] > low, implied, implied[first])
    misses = (steps - implied) / Cps
    known = (Ts >= low) & (Ts < max(high, Ts[first + 1]) * 1.001)
    pulls = known / (1e-7 if exact else slopes * _pressure_errors(lnPs))

    rows = matrix / Cps[:, None]
    smooth = (Ts[2:-1] < (low if exact else _HOTTEST_CP * Tc)) / _ROUGHNESS
    system = [np.diag(pulls), rows / shares[:, None], np.diff(rows, axis=0) * smooth[:, None]]
    wanted = [np.zeros(len(Ts)), misses / shares, np.diff(misses) * smooth]
    shifts = np.linalg.lstsq(np.vstack(system), np.concatenate(wanted), rcond=None)[0]
    refined = grid.ln_pressures(lnfs + shifts, lnPs)
    if refined is not None and (np.diff(refined) > 0.0).all():
        _refine(curve, Ts, refined, first if exact else None)


def _pressure_errors(lnPs: Floats) -> Floats:
    """The error to expect of ln P: 0.1% from 30 kPa up, 0.5% at 1 kPa and 5% at 10 Pa."""
    return 1e-3 * np.exp(np.clip(0.5 * (math.log(3e4) - lnPs), 0.0, 7.0))


def _wanted_steps(
    package: PropertyCorrelationsPackage, Ts: Floats, Tc: float
) -> tuple[Floats, Floats, Floats]:
    """The liquid's heat capacity less the ideal gas's, the liquid's, and its relative error."""
    [gas], [liquid] = package.HeatCapacityGases, package.HeatCapacityLiquids
    ideal = heat_capacities.ideal_heat_capacities(gas, Ts)
    steps = heat_capacities.measured_heat_capacities(liquid, Ts, ideal) - ideal
    measured = np.isfinite(steps) & (Ts < _HOTTEST_CP * Tc)
    if measured.any():
        steps = np.interp(Ts, Ts[measured], steps[measured])
    else:
        steps = np.full(len(Ts), heat_capacities.estimated_step(np.interp(0.5 * Tc, Ts, ideal)))
    shares = np.where(measured, _MEASURED, np.where(Ts < _HOTTEST_CP * Tc, _ESTIMATED, 3.0))
    return steps, ideal + steps, shares


def _refine(curve: VaporPressure, Ts: Floats, lnPs: Floats, joint: int | None) -> None:
    """Lay a spline through the points, or through those up to where it joins the curve."""
    if joint is None:
        curve.refine(Spline.through(-1.0 / Ts, lnPs))
        return
    T = float(Ts[joint])
    values = np.append(lnPs[:joint], ln_pressure(curve, T))
    slope = T * T * ln_pressure_slope(curve, T)
    curve.refine(Spline.through(-1.0 / Ts[: joint + 1], values, slope), below=T)
