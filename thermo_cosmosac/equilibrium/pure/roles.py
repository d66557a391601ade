"""Suit a compound's package to its role in a flash: volatile, dissolved gas or non-volatile."""

import math
import warnings

import numpy as np
from fluids.constants import N_A, atm
from thermo import HeatCapacityGas, PropertyCorrelationsPackage

from thermo_cosmosac.compound import Compound
from thermo_cosmosac.equilibrium.pure.heat_capacities import (
    ROOM,
    ideal_heat_capacities,
    measured_heat_capacities,
)
from thermo_cosmosac.equilibrium.pure.vapor_pressures import (
    FITTED,
    VaporPressure,
    VaporPressureChoice,
    choose_vapor_pressure,
    is_estimate,
    misses_boiling_point,
)
from thermo_cosmosac.errors import CosmoSacWarning, MissingDataError

NONVOLATILE, CAVITY, DISSOLVED = "NONVOLATILE", "CAVITY", "DISSOLVED"
_ASSOCIATING = ("7664-39-3", "10102-44-0", "10544-72-6")  # HF, NO₂ and N₂O₄
_NO_PRESSURE = 1e-60  # Pa; far below any that a flash looks at, yet with a logarithm
_EVERYWHERE = (1e-3, 1e6)  # K
_PER_CAVITY = 1.22  # a heavy liquid's volume over that of its molecules' cavities
_PER_CRITICAL = 0.37  # a gas's partial molar volume in water over its critical volume


def as_volatile(
    compound: Compound, package: PropertyCorrelationsPackage, choice: VaporPressureChoice | None
) -> None:
    """Apply a user's choice of vapour pressure, or else check the default."""
    name, [curve] = compound.name, package.VaporPressures
    if compound.CAS in _ASSOCIATING:
        message = (
            f"The vapour of {name} associates in a way that no gas here describes, so its density "
            "and heat of vaporisation are far off."
        )
        warnings.warn(message, CosmoSacWarning, stacklevel=3)
    if choice is not None:
        curve = choose_vapor_pressure(name, curve, choice)
        package.VaporPressures = [curve]
    fix = (
        f"Supply vapor_pressures={{{name!r}: (A, B, C)}} with log10(P/Pa) = A − B/(T/K + C), "
        f"or --psat '{name}=A,B,C'. If it does not evaporate, pass nonvolatile=[{name!r}] or "
        f"--nonvolatile '{name}'."
    )
    if curve.method is None:
        raise MissingDataError(
            f"No vapour pressure is known for {name}. {fix} "
            "Activity coefficients and liquid-liquid equilibria need none."
        )
    if choice is not None:
        return
    if is_estimate(curve):
        doubt = f"is an estimate by corresponding states ({curve.method})"
    elif curve.method != FITTED and misses_boiling_point(curve, 2.0):
        doubt = f"from {curve.method} is {curve(curve.Tb) / atm:.2g} atm at its boiling point"
    else:
        return
    warnings.warn(f"The vapour pressure of {name} {doubt}. {fix}", CosmoSacWarning, stacklevel=3)


def as_dissolved(package: PropertyCorrelationsPackage) -> None:
    """Give a gas its volume in solution, in place of that of a liquid that may not exist."""
    if Vc := package.constants.Vcs[0]:
        _set_volume(package, DISSOLVED, _PER_CRITICAL * Vc)


def as_nonvolatile(package: PropertyCorrelationsPackage) -> None:
    """Give a compound a vapour pressure that is negligible and constant.

    It then has no heat of vaporisation, so its enthalpy counts from the liquid, and the liquid's
    heat capacity stands in for the ideal gas's. What is known of the gas's formation is void.
    """
    curve = VaporPressure(CASRN=package.constants.CASs[0], load_data=False)
    curve.add_correlation(NONVOLATILE, "DIPPR101", *_EVERYWHERE, A=math.log(_NO_PRESSURE), B=0.0)
    package.VaporPressures, package.HeatCapacityGases = [curve], [_liquid_heat_capacity(package)]
    package.constants = package.constants.with_new_constants(Hfgs=[None], Gfgs=[None], Sfgs=[None])


def _liquid_heat_capacity(package: PropertyCorrelationsPackage) -> HeatCapacityGas:
    """A straight line through measured values, or else through Dadgostar and Shaw's estimate."""
    [liquid], line = package.HeatCapacityLiquids, HeatCapacityGas()
    Ts = np.linspace(280.0, 440.0, 17)
    ideal = ideal_heat_capacities(package.HeatCapacityGases[0], Ts)
    values, source = measured_heat_capacities(liquid, Ts, ideal), "MEASURED_LIQUID"
    known = np.isfinite(values)
    if "DADGOSTAR_SHAW" in liquid.all_methods and known.sum() < 4:
        estimates = np.array([liquid.calculate(T, "DADGOSTAR_SHAW") for T in Ts.tolist()])
        scale = np.mean((values / estimates)[known]) if known.any() else 1.0
        source = source if known.any() else "DADGOSTAR_SHAW"
        values, known = scale * estimates, estimates > 0.0
    if known.sum() > 1:
        B, A = np.polyfit(Ts[known], values[known], 1).tolist()
        # The line may never reach 0, or two temperatures would share an enthalpy.
        slope = min(max(B, 0.0), (A + B * ROOM) / ROOM)
        line.add_correlation(source, "DIPPR100", *_EVERYWHERE, A=A + (B - slope) * ROOM, B=slope)
    return line


def complete_volume(package: PropertyCorrelationsPackage, cavity: float | None) -> None:
    """Estimate a liquid's volume from its cavity in Å³, if it has none that can be believed.

    Corresponding states can be far off for a compound that has no real critical point.
    """
    if not cavity:
        return
    estimate, known = (
        _PER_CAVITY * cavity * 1e-30 * N_A,
        package.VolumeLiquids[0].T_dependent_property(ROOM),
    )
    heavy = package.VaporPressures[0].method == NONVOLATILE
    if package.VolumeLiquids[0].method is None or (
        heavy and not 0.7 < (known or 0.0) / estimate < 1.4
    ):
        _set_volume(package, CAVITY, estimate)


def _set_volume(package: PropertyCorrelationsPackage, method: str, V: float) -> None:
    package.VolumeLiquids[0].add_correlation(method, "DIPPR100", *_EVERYWHERE, A=V)
