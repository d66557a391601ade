"""Which pure-component data a compound has, and from where."""

from contextlib import suppress
from typing import Any, NamedTuple

import chemicals
from thermo import PropertyCorrelationsPackage

from thermo_cosmosac.compound import Compound
from thermo_cosmosac.equilibrium.pure import heat_capacities, roles
from thermo_cosmosac.equilibrium.pure.dimers import dimer_factor
from thermo_cosmosac.equilibrium.pure.heat_capacities import ROOM
from thermo_cosmosac.equilibrium.pure.henry_constants import tabulated_constant
from thermo_cosmosac.equilibrium.pure.melting import ESTIMATED, melting_of
from thermo_cosmosac.equilibrium.pure.packages import load_package
from thermo_cosmosac.equilibrium.pure.vapor_pressures import (
    COOLPROP,
    FITTED,
    coolprop_fluid,
    is_estimate,
)
from thermo_cosmosac.errors import MissingDataError

_WATER = Compound("water", "7732-18-5")
_OWN_SOURCES = {
    COOLPROP: "CoolProp",
    "COOLPROP_POLYNOMIAL": "CoolProp",
    FITTED: "our fit to the ThermoML Archive",
    roles.CAVITY: "the volume of the cavity",
}
_MEASURED_CONSTANTS = {"HEOS", "IUPAC", "MATTHEWS", "CRC", "PD", "WEBBOOK"}
_MEASURED_VOLUMES = ("HEOS", "DIPPR", "VDI", "CRC", "COMMON", "Fit", "MMSNM0FIT", "HTCOSTALDFIT")


class Datum(NamedTuple):
    """The source of one property: with its value if it is a constant, or else its range in K."""

    source: str
    estimated: bool = False
    value: float | None = None
    unit: str = ""
    limits: tuple[float, float] | None = None

    def __str__(self) -> str:
        value = "" if self.value is None else f"{self.value:.6g} {self.unit}, "
        limits = ", {:.0f} to {:.0f} K".format(*self.limits) if self.limits else ""
        return f"{value}{'estimated, ' * self.estimated}from {self.source}{limits}"


def pure_data(compound: Compound, cavity: float | None = None) -> dict[str, Datum | None]:
    """What flashes and solubilities would use, by property; None where nothing is known.

    `cavity` is the volume of the compound's surface, in Å³.
    """
    package = load_package(compound)
    [curve], [gas] = package.VaporPressures, package.HeatCapacityGases
    of_vapor = {
        "vapour pressure": _correlation(curve, is_estimate(curve)),
        "boiling point": _constant(compound, "Tb", curve.Tb, "K"),
        "critical temperature": _constant(compound, "Tc", package.constants.Tcs[0], "K"),
        "critical pressure": _constant(compound, "Pc", package.constants.Pcs[0], "Pa"),
        "gas heat capacity": _correlation(gas, heat_capacities.is_estimated(gas)),
    }
    if compound.is_salt:
        of_vapor = {"vapour pressure": Datum("its being a salt", value=0.0, unit="Pa")}
    data = {**of_vapor, "liquid heat capacity": _liquid_heat_capacity(compound, package)}
    if compound.is_salt:
        roles.as_nonvolatile(package)
    roles.complete_volume(package, cavity)
    [volume] = package.VolumeLiquids
    data["liquid volume"] = _correlation(
        volume, not str(volume.method).startswith(_MEASURED_VOLUMES)
    )
    return data | _melting(compound) | _extras(compound)


def _correlation(correlation: Any, estimated: bool) -> Datum | None:
    if (method := correlation.method) is None:
        return None
    limits = None if estimated else correlation.T_limits.get(method)
    return Datum(_OWN_SOURCES.get(method, f"{method} in thermo"), estimated, limits=limits)


def _constant(compound: Compound, name: str, value: float | None, unit: str) -> Datum | None:
    if value is None:
        return None
    CAS, lookup = compound.CAS, getattr(chemicals, name)
    methods = getattr(chemicals, f"{name}_methods")(CAS)
    method = next((each for each in methods if lookup(CAS, method=each) == value), None)
    if method is None and coolprop_fluid(CAS):
        return Datum("CoolProp", False, value, unit)
    estimated = method == "JOBACK" if name == "Tb" else _MEASURED_CONSTANTS.isdisjoint(methods)
    return Datum(f"{method} in chemicals" if method else "chemicals", estimated, value, unit)


def _liquid_heat_capacity(compound: Compound, package: PropertyCorrelationsPackage) -> Datum | None:
    [liquid], [gas] = package.HeatCapacityLiquids, package.HeatCapacityGases
    if package.VaporPressures[0].method == COOLPROP:
        return Datum("CoolProp")
    methods = heat_capacities.measured_methods(liquid)
    if ranges := {method: heat_capacities.limits(liquid, method) for method in methods}:
        at_room = (each for each, (low, high) in ranges.items() if low <= ROOM <= high)
        method = next(at_room, methods[0])
        return Datum(f"{method} in thermo", limits=ranges[method])
    if compound.is_salt or package.VaporPressures[0].method is None:
        known = "DADGOSTAR_SHAW" in liquid.all_methods
        return Datum("DADGOSTAR_SHAW in thermo", True) if known else None
    return Datum("the vapour pressure and the gas's", True) if gas.method else None


def _melting(compound: Compound) -> dict[str, Datum | None]:
    data: dict[str, Datum | None] = {"melting point": None, "enthalpy of fusion": None}
    with suppress(MissingDataError):
        point = melting_of(compound, Hfus=1.0)  # a stand-in, so that only Tm is looked for
        data["melting point"] = Datum(point.Tm_source, False, point.Tm, "K")
        melting = melting_of(compound)
        source = "the structure" if melting.Hfus_source == ESTIMATED else melting.Hfus_source
        data["enthalpy of fusion"] = Datum(source, melting.is_estimated, melting.Hfus, "J/mol")
    return data


def _extras(compound: Compound) -> dict[str, Datum]:
    """What only some kinds of compound have."""
    data = {}
    with suppress(MissingDataError):
        fit = tabulated_constant(compound, _WATER)
        data["Henry's constant in water"] = Datum(fit.source, limits=fit.limits)
    if dimer_factor(compound):
        data["dimers in the vapour"] = Datum("J. Chem. Eng. Data 44 (1999) 48, for C1 to C5 acids")
    return data
