"""What the scores need to know of pure compounds, looked up once for each."""

import math
from functools import cache, lru_cache

import chemicals
import numpy as np
import thermo

from thermo_cosmosac._support import Floats
from thermo_cosmosac.compound import Compound
from thermo_cosmosac.equilibrium.phases.corrections import Vapor
from thermo_cosmosac.equilibrium.pure.cubic import CubicConstants, cubic_constants
from thermo_cosmosac.equilibrium.pure.vapor_pressures import is_estimate, vapor_pressure_of

EXTRAPOLATION = 20.0
"""How far in K a vapour-pressure curve may be followed beyond the range of its data."""

vapor_of = lru_cache(8)(Vapor)


@cache
def measured_curve(compound: Compound) -> thermo.VaporPressure | None:
    """The vapour pressure of a compound, unless it is unknown or an estimate."""
    curve = vapor_pressure_of(compound)
    return None if curve.method is None or is_estimate(curve) else curve


def vapor_pressures(compound: Compound, Ts: Floats) -> Floats:
    """Measured ones in Pa, NaN where there is none, and 0 for a salt."""
    if compound.is_salt or not len(Ts):
        return np.zeros(len(Ts))
    if (curve := measured_curve(compound)) is None:
        return np.full(len(Ts), np.nan)
    low, high = curve.T_limits[curve.method]
    low, high = low - EXTRAPOLATION, min(high + EXTRAPOLATION, curve.Tc or math.inf)
    distinct, places = np.unique(Ts, return_inverse=True)
    Ps = [curve(T) if low <= T <= high else None for T in distinct.tolist()]
    return np.array(Ps, dtype=float)[places]


@cache
def critical_temperature(compound: Compound) -> float:
    """In K, and infinite where it is unknown."""
    known = compound.CAS and chemicals.identifiers.check_CAS(compound.CAS)
    return (known and chemicals.Tc(compound.CAS)) or math.inf


@cache
def constants_of(compound: Compound) -> CubicConstants:
    """Those of Peng-Robinson, or `MissingDataError`."""
    return cubic_constants(compound, vapor_pressure_of(compound))
