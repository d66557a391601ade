"""thermo's constants and correlations for a list of compounds, cached on disk.

thermo reads a hundred tables and loads CoolProp to describe one compound, which takes seconds.
Its own JSON of the result loads in milliseconds.
"""

from collections.abc import Sequence
from contextlib import suppress
from functools import partial
from typing import Any

import chemicals
import numpy as np
from fluids.constants import R
from numpy.polynomial import Polynomial
from thermo import (
    ChemicalConstantsPackage,
    HeatCapacityGas,
    PropertyCorrelationsPackage,
    VolumeLiquid,
)

from thermo_cosmosac.compound import Compound
from thermo_cosmosac.equilibrium.pure.cache import cached
from thermo_cosmosac.equilibrium.pure.deferred import DeferredPackage
from thermo_cosmosac.equilibrium.pure.heat_capacities import is_estimated
from thermo_cosmosac.equilibrium.pure.vapor_pressures import (
    COOLPROP,
    coolprop_fluid,
    library_curve,
    select_fit,
)

_CRITICAL_KEYS = ("Tcrit", "pcrit", "acentric", "rhomolar_critical")


def load_package(compound: Compound) -> PropertyCorrelationsPackage:
    """The package of one compound, which is the caller's own to change."""
    package = _library_package(compound)
    select_fit(package.VaporPressures[0], compound)
    if compound.smiles:
        package.constants = package.constants.with_new_constants(smiless=[compound.smiles])
    return package


def _library_package(compound: Compound) -> PropertyCorrelationsPackage:
    CAS = compound.CAS
    if CAS and chemicals.identifiers.check_CAS(CAS):
        describe = partial(_describe, compound)
        with suppress(ValueError):  # the libraries have no record of the compound
            return cached(f"packages/{CAS}", describe, PropertyCorrelationsPackage.from_json)
    return PropertyCorrelationsPackage(_from_formula(compound), VaporPressures=[library_curve(CAS)])


def _from_formula(compound: Compound) -> ChemicalConstantsPackage:
    atoms = chemicals.simple_formula_parser(compound.formula) if compound.formula else None
    MW = chemicals.molecular_weight(atoms) if atoms else None
    return ChemicalConstantsPackage(
        names=[compound.name],
        CASs=[compound.CAS],
        formulas=[compound.formula],
        atomss=[atoms],
        MWs=[MW],
        similarity_variables=[chemicals.similarity_variable(atoms, MW) if atoms else None],
    )


def _describe(compound: Compound) -> dict[str, Any]:
    fluid = coolprop_fluid(compound.CAS)
    try:
        constants = ChemicalConstantsPackage.constants_from_IDs([compound.CAS])
    except ValueError:
        if fluid is None:
            raise
        constants = _from_formula(compound)
    package = PropertyCorrelationsPackage(constants)
    if fluid and is_estimated(package.HeatCapacityGases[0]):
        package = _from_coolprop(constants, fluid)
    curve = package.VaporPressures[0] = library_curve(compound.CAS)
    curve.Tc = package.constants.Tcs[0]
    package.VolumeLiquids[0].Psat = package.ViscosityLiquids[0].Psat = curve
    _unlink_coolprop(package)
    _smooth_entropy(package.HeatCapacityGases[0])
    stop_short_of_critical(package.VolumeLiquids[0])
    return package.as_json()


def _from_coolprop(constants: ChemicalConstantsPackage, fluid: str) -> PropertyCorrelationsPackage:
    """The package of a fluid that CoolProp knows better than thermo does."""
    from CoolProp.CoolProp import PropsSI

    Tc, Pc, omega, rho = (PropsSI(key, fluid) for key in _CRITICAL_KEYS)
    critical = {"Tcs": [Tc], "Pcs": [Pc], "Vcs": [1.0 / rho], "Zcs": [Pc / (rho * R * Tc)]}
    package = PropertyCorrelationsPackage(constants.with_new_constants(omegas=[omega], **critical))
    Ts = np.linspace(150.0, 1000.0, 50)
    Cps = PropsSI("Cp0molar", "T|gas", Ts, "Dmolar", 1e-6, fluid)
    _add_polynomial(package.HeatCapacityGases[0], "COOLPROP_POLYNOMIAL", Ts.tolist(), Cps)
    return package


def stop_short_of_critical(volume: VolumeLiquid) -> None:
    """End a liquid's volume at 0.9 Tc, as thermo ends its fits to reference equations of state.

    Past its end a curve follows its tangent. At the critical point that is all but vertical, and
    would swamp the density and the Poynting term of a liquid in which the compound is dissolved.
    """
    if volume.method and volume.Tc:
        low, high = volume.T_limits[volume.method]
        if low < 0.9 * volume.Tc < high:
            volume.T_limits[volume.method] = (low, 0.9 * volume.Tc)
            volume.method = volume.method  # drops what was derived from the old range


def _smooth_entropy(Cp: HeatCapacityGas) -> None:
    """Refit a TRC equation whose entropy drowns in rounding, as for some long alkenes."""
    if Cp.method != "TRCIG":
        return
    low, high = Cp.T_limits[Cp.method]
    Ts = np.linspace(max(low, 150.0), min(high, 1500.0), 50).tolist()
    errors = [Cp.T_dependent_property_integral_over_T(T, T + 1e-6) - 1e-6 * Cp(T) / T for T in Ts]
    if np.abs(errors[:-1]).max() > 1e-8:
        _add_polynomial(Cp, "TRCIG_POLYNOMIAL", Ts, [Cp(T) for T in Ts])


def _add_polynomial(Cp: HeatCapacityGas, method: str, Ts: list[float], Cps: list[float]) -> None:
    coefficients = Polynomial.fit(Ts, Cps, 6).convert().coef.tolist()
    named = dict(zip("ABCDEFG", coefficients, strict=True))
    Cp.add_correlation(method, "DIPPR100", Ts[0], Ts[-1], **named)


def _unlink_coolprop(package: PropertyCorrelationsPackage) -> None:
    """Drop thermo's links to its table of CoolProp fluids, and the two methods that read them.

    With those links, neither JSON nor a pickle opens in a process that has yet to load CoolProp.
    """
    for kind in package.pure_correlations:
        vars(getattr(package, kind)[0]).pop("CP_f", None)
    [enthalpy], [conductivity] = package.EnthalpyVaporizations, package.ThermalConductivityGases
    enthalpy.all_methods.discard(COOLPROP)
    conductivity.all_methods_P.discard(COOLPROP)
    if enthalpy.method == COOLPROP:
        enthalpy.method = _first(enthalpy.ranked_methods, enthalpy.all_methods)
    if conductivity.method_P == COOLPROP:
        ranked = ["STIEL_THODOS_DENSE", *conductivity.ranked_methods_P]  # keeps the dilute value
        conductivity.method_P = _first(ranked, conductivity.all_methods_P)


def _first(ranked: Sequence[str], available: set[str]) -> str | None:
    return next((method for method in ranked if method in available), None)


def join_packages(
    packages: Sequence[PropertyCorrelationsPackage], names: Sequence[str]
) -> PropertyCorrelationsPackage:
    """The package of a mixture, from those of its compounds."""
    constants = sum((package.constants for package in packages[1:]), packages[0].constants)
    constants = constants.with_new_constants(names=list(names))
    correlations = {
        kind: [getattr(package, kind)[0] for package in packages]
        for kind in PropertyCorrelationsPackage.pure_correlations
    }
    return DeferredPackage(constants, **correlations)
