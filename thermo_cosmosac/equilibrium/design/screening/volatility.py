"""A compound's vapour pressure, as a few points that are quick to cache and to read."""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass

import chemicals
import numpy as np
from fluids.constants import atm

from thermo_cosmosac.compound import Compound
from thermo_cosmosac.equilibrium.design.screening.candidates import is_misprinted
from thermo_cosmosac.equilibrium.pure.cache import cached
from thermo_cosmosac.equilibrium.pure.tabulated import boiling_point
from thermo_cosmosac.equilibrium.pure.vapor_pressures import is_estimate, vapor_pressure_of

_TS = np.geomspace(20.0, 900.0, 77)
_TROUTON = 11.0  # the entropy of vaporisation at Tb, in R
_TRUSTED = 60.0  # K beyond its range that a curve may boil, where no boiling point is tabulated


@dataclass(frozen=True)
class Volatility:
    """ln(P/Pa) at rising temperatures in K, and linear in 1/T between them."""

    Ts: Sequence[float]
    logs: Sequence[float]

    def pressure(self, T: float) -> float:
        """The vapour pressure at T, in Pa."""
        return float(np.exp(np.interp(-1.0 / T, -1.0 / np.array(self.Ts), self.logs)))

    def boils_at(self, P: float) -> float:
        """The temperature in K at which the vapour pressure is P."""
        return float(1.0 / np.interp(np.log(P), self.logs, 1.0 / np.array(self.Ts)))


def tabulated_boiling_point(compound: Compound) -> float | None:
    """The normal boiling point in K, unless it is known to be misprinted."""
    unknown = compound.is_salt or is_misprinted(compound, "Tb")
    return None if unknown else boiling_point(compound.CAS)


def volatility(compound: Compound, boiling: bool = False) -> Volatility | None:
    """That of a compound, or None if it is unknown or a salt.

    For a compound that is only wanted `boiling` or hotter, the line from the boiling point to the
    critical point will do. It spares the seconds that CoolProp takes to load.
    """
    if compound.is_salt or not (compound.CAS or compound.inchikey):
        return None
    key = repr((compound.CAS, compound.inchikey, boiling)).encode()
    return cached(
        f"volatilities/{hashlib.sha256(key).hexdigest()[:32]}",
        lambda: (boiling and _line(compound)) or _points(compound),
        lambda points: None if points is None else Volatility(*points),
    )


def _line(compound: Compound) -> list[list[float]] | None:
    if not (compound.CAS and (Tb := tabulated_boiling_point(compound))):
        return None
    Tc, Pc = chemicals.Tc(compound.CAS), chemicals.Pc(compound.CAS)
    if not (Tc and Pc and Tc > Tb and Pc > atm):
        return None
    logs = np.log(atm) + np.log(Pc / atm) * (1.0 - Tb / _TS) / (1.0 - Tb / Tc)
    return [_TS.tolist(), logs.tolist()]


def _points(compound: Compound) -> list[list[float]] | None:
    """From the best curve, if that agrees with the boiling point; else from that point alone."""
    curve, Tb = vapor_pressure_of(compound), tabulated_boiling_point(compound)
    if curve.method and (Tb or not is_estimate(curve)):
        pressures = np.array([curve(T) or 0.0 for T in _TS.tolist()])
        usable = np.isfinite(pressures) & (pressures > 0.0)
        if usable.any():
            logs = np.maximum.accumulate(np.log(pressures[usable]))
            points = [_TS[usable].round(3).tolist(), logs.round(4).tolist()]
            own = Volatility(*points).boils_at(atm)
            if (
                abs(own - Tb) < 0.05 * Tb
                if Tb
                else own < curve.T_limits[curve.method][1] + _TRUSTED
            ):
                return points
    if Tb is None:
        return None
    logs = np.log(atm) - _TROUTON * (1.8 * (Tb / _TS - 1.0) - 0.8 * np.log(Tb / _TS))
    return [_TS.tolist(), np.maximum.accumulate(logs).tolist()]
