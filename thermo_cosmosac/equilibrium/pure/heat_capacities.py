"""The heat capacities of pure liquids: thermo's measured ones, and an estimate for the rest."""

import math

import numpy as np
from fluids.constants import R
from thermo import HeatCapacityGas, HeatCapacityLiquid

from thermo_cosmosac._support import Floats

ROOM = 298.15  # K
_NOT_TABLES = ("DADGOSTAR_SHAW", "ROWLINSON_POLING", "ROWLINSON_BONDI", "COOLPROP")
_AT_ROOM = ("POLING_CONST", "CRCSTD")  # single values, to which thermo gives a range of 100 K
_GAS_ESTIMATES = ("JOBACK", "LASTOVKA_SHAW")


def measured_methods(Cp: HeatCapacityLiquid) -> list[str]:
    """thermo's methods that rest on measurements of this liquid, best first."""
    return [each for each in Cp.ranked_methods if each in Cp.all_methods - {*_NOT_TABLES}]


def limits(Cp: HeatCapacityLiquid, method: str) -> tuple[float, float]:
    """The range in K in which a method holds."""
    return (ROOM - 12.0, ROOM + 12.0) if method in _AT_ROOM else Cp.T_limits[method]


def measured_heat_capacities(Cp: HeatCapacityLiquid, Ts: Floats, ideal: Floats) -> Floats:
    """The best measured value at each temperature in J/(mol K), or NaN where there is none.

    The tables have misprints, which show beside the `ideal` gas's values.
    """
    values = np.full(len(Ts), math.nan)
    for method in measured_methods(Cp):
        low, high = limits(Cp, method)
        # A narrow range reaches a little further, so that it holds some of the temperatures.
        for n in np.flatnonzero(np.isnan(values) & (Ts > 0.98 * low) & (Ts < 1.02 * high)):
            value = _value(Cp, method, min(max(float(Ts[n]), low), high))
            largest = (2.5 if method in _AT_ROOM else 4.5) * estimated_step(ideal[n])
            if 0.0 < value - ideal[n] < largest:
                values[n] = value
    return values


def _value(Cp: HeatCapacityLiquid, method: str, T: float) -> float:
    if method in Cp.tabular_data:  # for which thermo would take 0.3 s to import SciPy's splines
        return float(np.interp(T, *Cp.tabular_data[method]))
    return Cp.calculate(T, method)


def ideal_heat_capacities(Cp: HeatCapacityGas, Ts: Floats) -> Floats:
    """The ideal gas's values, kept above an atom's where they are extrapolated or unknown."""
    return np.array([max(Cp.T_dependent_property(T) or 0.0, 2.5 * R) for T in Ts.tolist()])


def is_estimated(Cp: HeatCapacityGas) -> bool:
    """Whether an ideal-gas heat capacity comes from groups or from the formula."""
    return Cp.method in _GAS_ESTIMATES


def estimated_step(Cp_gas: float) -> float:
    """The liquid's heat capacity less the ideal gas's, in J/(mol K) near room temperature.

    It is Chickos's 10.58 + 0.26 Cp_liquid, solved for the gas's.
    """
    return (10.58 + 0.26 * Cp_gas) / 0.74
