"""A liquid whose reference state agrees with its gas."""

import math
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from fluids.constants import R
from fluids.numerics import trunc_exp
from thermo import GibbsExcessLiquid
from thermo.phases import Phase

from thermo_cosmosac._support import Floats
from thermo_cosmosac.equilibrium.phases.henry import HenryLiquid
from thermo_cosmosac.equilibrium.phases.standard_states import StandardStates
from thermo_cosmosac.equilibrium.storage import stored_as

_STEP = 1e-3  # K, of the differences that give second derivatives


@stored_as("equilibrium.phases.RealGasLiquid")
class RealGasLiquid(HenryLiquid):
    """The liquid beside a real gas: f = x γ φ_sat P_sat exp(V (P − P_sat) / RT).

    `standard_states` has the pure liquids' part. A dissolved gas has f = x H, times exp(V P / RT)
    if its index is in `henry_poynting`. Enthalpy, entropy and heat capacity follow from these.
    """

    obj_references = (*GibbsExcessLiquid.obj_references, "saturated_gas")
    model_attributes = (*HenryLiquid.model_attributes, "saturated_gas", "henry_poynting")
    non_json_attributes = (*GibbsExcessLiquid.non_json_attributes, "_standard_states")

    henry_poynting: Sequence[int] = ()
    _standard_states: StandardStates | None = None

    def __init__(
        self, saturated_gas: Phase, henry_poynting: Sequence[int] = (), **arguments: Any
    ) -> None:
        super().__init__(equilibrium_basis="Poynting&PhiSat", **arguments)
        self.saturated_gas, self.henry_poynting = saturated_gas, list(henry_poynting)

    def transfer_data(self, new: Any, zs: list[float], T: float, T_equal: bool) -> Any:
        new.saturated_gas, new.henry_poynting = self.saturated_gas, self.henry_poynting
        new._standard_states = self._standard_states or self._states()
        return super().transfer_data(new, zs, T, T_equal)

    def _states(self) -> StandardStates:
        if self._standard_states is None:
            curves, dissolved = self.VaporPressures, self.henry_components
            volumes = [
                None if dissolved[i] and i not in self.henry_poynting else volume
                for i, volume in enumerate(self.VolumeLiquids)
            ]
            self._standard_states = StandardStates(self.saturated_gas, curves, volumes, dissolved)
        return self._standard_states

    def reference_terms(self, T: float) -> Floats:
        """The rows a and v of ln(f/Pa) = ln(x γ) + a + v P. Henry's ln H is not in them."""
        return self._states().terms(T)

    def reference_slopes(self, T: float) -> Floats:
        """The rows da/dT and dv/dT."""
        return self._states().slopes(T)

    def _ln_pure_phis(self) -> Floats:
        """ln(φ/γ)."""
        a, v = self.reference_terms(self.T)
        values = a + v * self.P - math.log(self.P)
        return values + self.ln_henry_constants(0) if self.has_henry_components else values

    def _dln_pure_phis_dT(self) -> Floats:
        da, dv = self.reference_slopes(self.T)
        values = da + dv * self.P
        return values + self.ln_henry_constants(1) if self.has_henry_components else values

    def lnphis(self) -> list[float]:
        if not hasattr(self, "_lnphis"):
            self._lnphis = (np.log(self.gammas()) + self._ln_pure_phis()).tolist()
        return self._lnphis

    lnphis_G_min = lnphis_lowest_Gibbs = lnphis

    def phis(self) -> list[float]:
        return [trunc_exp(lnphi) for lnphi in self.lnphis()]

    def dlnphis_dT(self) -> list[float]:
        return (np.divide(self.dgammas_dT(), self.gammas()) + self._dln_pure_phis_dT()).tolist()

    def dphis_dT(self) -> list[float]:
        return np.multiply(self.phis(), self.dlnphis_dT()).tolist()

    def dlnphis_dP(self) -> list[float]:
        return (self.reference_terms(self.T)[1] - 1.0 / self.P).tolist()

    def _condensation(self) -> float:
        """The enthalpy of the unmixed liquids, less that of their ideal gases."""
        return -R * self.T * self.T * float(self._dln_pure_phis_dT() @ self.zs)

    def H_dep(self) -> float:
        return self._condensation() + self.GibbsExcessModel.HE()

    def S_dep(self) -> float:
        unmixed = self._condensation() / self.T - R * float(self._ln_pure_phis() @ self.zs)
        return unmixed + self.GibbsExcessModel.SE()

    def G_dep(self) -> float:
        return R * self.T * float(np.dot(self.zs, self.lnphis()))

    def H(self) -> float:
        return self.H_ideal_gas() + self.H_dep()

    def S(self) -> float:
        return self.S_ideal_gas() + self.S_dep()

    def _by_T(self, function: Callable[["RealGasLiquid"], Any]) -> Any:
        low, high = (self.to_TP_zs(self.T + dT, self.P, self.zs) for dT in (-_STEP, _STEP))
        return (np.subtract(function(high), function(low)) / (2.0 * _STEP)).tolist()

    def Cp(self) -> float:
        unmixed = self.Cp_ideal_gas() + self._by_T(RealGasLiquid._condensation)
        return unmixed + self.GibbsExcessModel.CpE()

    dH_dT = Cp

    def dS_dT(self) -> float:
        return self.Cp() / self.T

    def dH_dP(self) -> float:
        return -R * self.T * self.T * float(self.reference_slopes(self.T)[1] @ self.zs)

    def dS_dP(self) -> float:
        return self.dH_dP() / self.T - R * float(self.reference_terms(self.T)[1] @ self.zs)

    # The same fugacity, in thermo's factors: f = x γ P_sat φ_sat Poynting.

    def _ln_Poyntings(self) -> Floats:
        above = self.P - np.where(self.henry_components, 0.0, self.Psats())
        return self.reference_terms(self.T)[1] * above

    def Poyntings(self) -> list[float]:
        return [trunc_exp(value) for value in self._ln_Poyntings().tolist()]

    def phis_sat(self) -> list[float]:
        values = self._ln_pure_phis() + math.log(self.P) - self.lnPsats() - self._ln_Poyntings()
        return [trunc_exp(value) for value in values.tolist()]

    def dPoyntings_dP(self) -> list[float]:
        return (self.reference_terms(self.T)[1] * self.Poyntings()).tolist()

    def dPoyntings_dT(self) -> list[float]:
        return self._by_T(RealGasLiquid.Poyntings)

    def d2Poyntings_dT2(self) -> list[float]:
        return self._by_T(RealGasLiquid.dPoyntings_dT)

    def d2Poyntings_dPdT(self) -> list[float]:
        return self._by_T(RealGasLiquid.dPoyntings_dP)

    d2Poyntings_dTdP = d2Poyntings_dPdT

    def dphis_sat_dT(self) -> list[float]:
        return self._by_T(RealGasLiquid.phis_sat)

    def d2phis_sat_dT2(self) -> list[float]:
        return self._by_T(RealGasLiquid.dphis_sat_dT)

    def phis_sat_at(self, T: float) -> list[float]:
        return self.to_TP_zs(T, self.P, self.zs).phis_sat()

    def dphis_sat_dT_at(self, T: float) -> list[float]:
        return self.to_TP_zs(T, self.P, self.zs).dphis_sat_dT()

    def phis_at(self, T: float, P: float, zs: list[float], **_: Any) -> list[float]:
        return self.to_TP_zs(T, P, zs).phis()
