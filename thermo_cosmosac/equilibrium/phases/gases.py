"""The gas phases on offer."""

import copy
from collections.abc import Sequence
from typing import Any, Self, TypeAlias

import numpy as np
import thermo.eos_mix
from thermo import CEOSGas, ChemicalConstantsPackage, IdealGas, PropertyCorrelationsPackage
from thermo.phases import Phase

from thermo_cosmosac.compound import Compound
from thermo_cosmosac.equilibrium.phases.virial_gas import VaporCoefficients, VirialGas
from thermo_cosmosac.equilibrium.pure.dimers import dimer_factor
from thermo_cosmosac.equilibrium.pure.roles import NONVOLATILE
from thermo_cosmosac.equilibrium.pure.virial import Fluid, virial_terms
from thermo_cosmosac.equilibrium.storage import stored_as
from thermo_cosmosac.errors import InputError, MissingDataError

GasChoice: TypeAlias = str | type | Phase | None

_CUBICS = {
    cubic.__name__.replace("MIX", "").upper(): cubic for cubic in thermo.eos_mix.eos_mix_list
}
_ANY_HEAVY_FLUID = {"Tcs": 700.0, "Pcs": 2e6, "omegas": 0.6}  # for what never enters the gas


@stored_as("equilibrium.phases.SoluteRichGas")
class SoluteRichGas(CEOSGas):
    """thermo's cubic gas, which may condense where it is mostly of gases that follow Henry's law.

    Those gases have no pure liquid in the activity model, so this phase stands for it: liquid
    carbon dioxide over water, say.
    """

    model_attributes = (*CEOSGas.model_attributes, "dissolved")
    dissolved: Sequence[bool] = ()

    def _is_solute_rich(self) -> bool:
        return sum(z for z, gas in zip(self.zs, self.dissolved, strict=True) if gas) > 0.5

    def exists(self) -> bool:
        """Whether this is a state that the activity model's liquid does not stand for."""
        if self.eos_mix.phase != "l" or self._is_solute_rich():
            return True
        return bool(np.dot(self.zs, self.eos_mix.Tcs) < self.T)

    def to_TP_zs(self, T: float, P: float, zs: list[float], other_eos: Any = None) -> Self:
        new = super().to_TP_zs(T, P, zs, other_eos)
        new.dissolved = self.dissolved
        if new.eos_mix.phase != "l" and new._is_solute_rich():
            dense = self.eos_mix.to_TP_zs_fast(T, P, zs, only_l=True)
            if getattr(dense, "G_dep_l", np.inf) < new.eos_mix.G_dep_g:
                new.eos_mix = dense
        return new

    def to(
        self, zs: list[float], T: float | None = None, P: float | None = None, V: Any = None
    ) -> Self:
        if T is not None and P is not None:
            return self.to_TP_zs(T, P, zs)
        new = super().to(zs, T, P, V)
        new.dissolved = self.dissolved
        return new


def is_virial(gas: GasChoice) -> bool:
    """Whether a choice means the default gas."""
    return gas is None or (isinstance(gas, str) and gas.lower() == "virial")


def vapor_coefficients(constants: ChemicalConstantsPackage) -> VaporCoefficients:
    """The virial coefficients and the dimers of some compounds."""
    columns = constants.Tcs, constants.Pcs, constants.omegas, constants.dipoles, constants.smiless
    factors = [dimer_factor(Compound("", smiles=smiles)) for smiles in constants.smiless]
    return VaporCoefficients(virial_terms(list(map(Fluid, *columns))), factors)


def build_gas(
    gas: GasChoice,
    package: PropertyCorrelationsPackage,
    kijs: Any = None,
    dissolved: Sequence[bool] = (),
) -> Phase:
    """The virial or the ideal gas, a cubic by name or class, or a copy of the user's phase."""
    constants = package.constants
    shared = {"HeatCapacityGases": package.HeatCapacityGases, **formation_data(package)}
    cubic = _CUBICS.get(gas.upper().replace("MIX", "")) if isinstance(gas, str) else gas
    if isinstance(cubic, type) and issubclass(cubic, thermo.eos_mix.GCEOSMIX):
        if not any(dissolved):
            return CEOSGas(cubic, _cubic_constants(package, kijs), **shared)
        rich = SoluteRichGas(cubic, _cubic_constants(package, kijs), **shared)
        rich.dissolved = list(dissolved)
        return rich
    if kijs is not None:
        raise InputError("kijs belong to a cubic gas. Name one, as in gas='PR', or leave them out.")
    if is_virial(gas):
        return VirialGas(vapor_coefficients(constants), **shared)
    if isinstance(gas, str) and gas.lower() == "ideal":
        return IdealGas(zs=[1.0 / constants.N] * constants.N, **shared)
    if not isinstance(gas, Phase) or gas.is_liquid:
        raise InputError(
            f"There is no gas {gas!r}. Choose virial, ideal, {', '.join(_CUBICS)}, "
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


def _cubic_constants(package: PropertyCorrelationsPackage, kijs: Any) -> dict[str, Any]:
    constants, values = package.constants, {}
    for key, heavy in _ANY_HEAVY_FLUID.items():
        column = values[key] = [
            heavy if curve.method == NONVOLATILE else value
            for value, curve in zip(getattr(constants, key), package.VaporPressures, strict=True)
        ]
        if None in column:
            raise MissingDataError(
                f"A cubic gas needs {key[:-1]} of {constants.names[column.index(None)]}, and none "
                "is known. Pass a thermo.CEOSGas with your own constants, or use the default gas."
            )
    if kijs is None:
        return values
    if np.shape(kijs) != (constants.N, constants.N):
        raise InputError(f"kijs must be a {constants.N} by {constants.N} matrix, not {kijs!r}.")
    return {**values, "kijs": np.array(kijs, dtype=float).tolist()}
