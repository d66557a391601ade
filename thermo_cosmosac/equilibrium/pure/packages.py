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
from numpy.polynomial import Polynomial
from thermo import (
    ChemicalConstantsPackage,
    HeatCapacityGas,
    PropertyCorrelationsPackage,
    VolumeLiquid,
)

from thermo_cosmosac.compound import Compound
from thermo_cosmosac.equilibrium.pure.cache import cached
from thermo_cosmosac.equilibrium.pure.vapor_pressures import COOLPROP, library_curve, select_fit


def load_package(compound: Compound) -> PropertyCorrelationsPackage:
    """The package of one compound, which is the caller's own to change."""
    package = _library_package(compound)
    select_fit(package.VaporPressures[0], compound)
    return package


def _library_package(compound: Compound) -> PropertyCorrelationsPackage:
    name, CAS, formula = compound.name, compound.CAS, compound.formula
    if CAS and chemicals.identifiers.check_CAS(CAS):
        with suppress(ValueError):  # chemicals has no record of the compound
            return cached(
                f"pure/{CAS}", partial(_describe, CAS), PropertyCorrelationsPackage.from_json
            )
    atoms = chemicals.simple_formula_parser(formula) if formula else None
    MW = chemicals.molecular_weight(atoms) if atoms else None
    constants = ChemicalConstantsPackage(
        names=[name],
        CASs=[CAS],
        formulas=[formula],
        atomss=[atoms],
        MWs=[MW],
        similarity_variables=[chemicals.similarity_variable(atoms, MW) if atoms else None],
    )
    return PropertyCorrelationsPackage(constants, VaporPressures=[library_curve(CAS)])


def _describe(CAS: str) -> dict[str, Any]:
    _, package = ChemicalConstantsPackage.from_IDs([CAS])
    curve = package.VaporPressures[0] = library_curve(CAS)
    package.VolumeLiquids[0].Psat = package.ViscosityLiquids[0].Psat = curve
    _unlink_coolprop(package)
    _smooth_entropy(package.HeatCapacityGases[0])
    stop_short_of_critical(package.VolumeLiquids[0])
    return package.as_json()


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
        polynomial = Polynomial.fit(Ts, [Cp(T) for T in Ts], 6).convert()
        coefficients = dict(zip("ABCDEFG", polynomial.coef.tolist(), strict=True))
        Cp.add_correlation("TRCIG_POLYNOMIAL", "DIPPR100", Ts[0], Ts[-1], **coefficients)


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
    return PropertyCorrelationsPackage(constants, **correlations)
