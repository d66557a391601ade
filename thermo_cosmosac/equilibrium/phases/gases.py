"""The gas phases on offer."""

import copy
from typing import Any, TypeAlias

import numpy as np
import thermo.eos_mix
from thermo import CEOSGas, IdealGas, PropertyCorrelationsPackage
from thermo.phases import Phase

from thermo_cosmosac.errors import InputError, MissingDataError

GasChoice: TypeAlias = str | type | Phase | None

_CUBICS = {
    cubic.__name__.replace("MIX", "").upper(): cubic for cubic in thermo.eos_mix.eos_mix_list
}


def build_gas(gas: GasChoice, package: PropertyCorrelationsPackage, kijs: Any = None) -> Phase:
    """An ideal gas, a cubic equation of state by name or class, or a copy of the user's phase."""
    constants = package.constants
    shared = {"HeatCapacityGases": package.HeatCapacityGases, **formation_data(package)}
    cubic = _CUBICS.get(gas.upper().replace("MIX", "")) if isinstance(gas, str) else gas
    if isinstance(cubic, type) and issubclass(cubic, thermo.eos_mix.GCEOSMIX):
        return CEOSGas(cubic, _cubic_constants(constants, kijs), **shared)
    if kijs is not None:
        raise InputError("kijs belong to a cubic gas. Name one, as in gas='PR', or leave them out.")
    if gas is None or (isinstance(gas, str) and gas.lower() == "ideal"):
        return IdealGas(zs=[1.0 / constants.N] * constants.N, **shared)
    if not isinstance(gas, Phase) or gas.is_liquid:
        raise InputError(
            f"There is no gas {gas!r}. Choose ideal, {', '.join(_CUBICS)}, "
            "a class of thermo.eos_mix, or a gas phase of thermo."
        )
    if gas.N != constants.N:
        raise InputError(f"The gas has {gas.N} components, but the liquid has {constants.N}.")
    own = copy.copy(gas)
    own.constants = own.correlations = None  # a flasher claims its phases
    # Enthalpies of the two phases are comparable only if they share the ideal gas.
    own.HeatCapacityGases = gas.HeatCapacityGases or package.HeatCapacityGases
    return own


def formation_data(package: PropertyCorrelationsPackage) -> dict[str, Any]:
    """What a phase needs for the properties that include formation."""
    constants = package.constants
    return {"Hfs": constants.Hfgs, "Gfs": constants.Gfgs, "Sfs": constants.Sfgs}


def _cubic_constants(constants: Any, kijs: Any) -> dict[str, Any]:
    values = {"Tcs": constants.Tcs, "Pcs": constants.Pcs, "omegas": constants.omegas}
    for key, column in values.items():
        if None in column:
            raise MissingDataError(
                f"A cubic gas needs {key[:-1]} of {constants.names[column.index(None)]}, and none "
                "is known. Pass a thermo.CEOSGas with your own constants, or use the ideal gas."
            )
    if kijs is None:
        return values
    if np.shape(kijs) != (constants.N, constants.N):
        raise InputError(f"kijs must be a {constants.N} by {constants.N} matrix, not {kijs!r}.")
    return {**values, "kijs": np.array(kijs, dtype=float).tolist()}
