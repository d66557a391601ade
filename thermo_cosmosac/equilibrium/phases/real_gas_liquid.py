"""A liquid whose reference state agrees with its gas."""

from typing import Any

import numpy as np
from fluids.constants import R
from fluids.numerics import trunc_exp
from thermo import GibbsExcessLiquid
from thermo.phases import Phase

from thermo_cosmosac.equilibrium.phases.henry import HenryLiquid
from thermo_cosmosac.equilibrium.storage import stored_as
from thermo_cosmosac.errors import InputError

_LIQUID_BELOW_Z = 0.08


@stored_as("equilibrium.phases.RealGasLiquid")
class RealGasLiquid(HenryLiquid):
    """The liquid beside a real gas: f = x γ φ_sat P_sat exp(V (P − P_sat) / RT).

    thermo takes φ_sat at the vapour pressure of the equation of state. Here it comes from the gas
    phase itself at P_sat, so that a pure liquid boils at P_sat exactly. Past the critical point,
    both corrections keep the critical pressure as their reference. A Henry's constant is a
    fugacity already, and gets neither.
    """

    obj_references = (*GibbsExcessLiquid.obj_references, "saturated_gas")
    model_attributes = (*GibbsExcessLiquid.model_attributes, "saturated_gas")

    def __init__(self, saturated_gas: Phase, **arguments: Any) -> None:
        super().__init__(equilibrium_basis="Poynting&PhiSat", **arguments)
        self.saturated_gas = saturated_gas

    def transfer_data(self, new: Any, zs: list[float], T: float, T_equal: bool) -> Any:
        new.saturated_gas = self.saturated_gas
        if T_equal and hasattr(self, "_phis_sat"):
            new._phis_sat = self._phis_sat
        return super().transfer_data(new, zs, T, T_equal)

    def _saturated_vapors(self) -> dict[int, Phase]:
        """The vapour of each solvent at P_sat, or at its critical point if T is beyond that."""
        vapors = {}
        for i, (curve, zs) in enumerate(zip(self.VaporPressures, np.eye(self.N), strict=True)):
            T = min(self.T, curve.Tc or self.T)
            # Below a pascal a gas is ideal, and the volume solvers of the cubics fail.
            if not self.henry_components[i] and (Psat := curve.T_dependent_property(T)) > 1.0:
                vapors[i] = self.saturated_gas.to_TP_zs(T, Psat, zs.tolist())
                if vapors[i].Z() < _LIQUID_BELOW_Z:
                    raise InputError(
                        f"The gas gives a liquid's density for the saturated vapour of component "
                        f"{i + 1} at {T:g} K. Check its constants, or use a cubic gas."
                    )
        return vapors

    def _overshoot(self, i: int, vapor: Phase) -> float:
        """What takes an extrapolated P_sat out of the Poynting term, which it would swamp."""
        return (self.Psats()[i] - vapor.P) / (R * self.T)

    def phis_sat(self) -> list[float]:
        if not hasattr(self, "_phis_sat"):
            phis = [1.0] * self.N
            for i, vapor in self._saturated_vapors().items():
                phis[i] = trunc_exp(
                    vapor.lnphis()[i] + self.Vms_sat()[i] * self._overshoot(i, vapor)
                )
            self._phis_sat = phis
        return self._phis_sat

    def dphis_sat_dT(self) -> list[float]:
        slopes, T = [0.0] * self.N, self.T
        for i, vapor in self._saturated_vapors().items():
            dPsat = self.dPsats_dT()[i]
            if vapor.T == T:  # ∂ln φ/∂P = (Z − 1)/P and ∂ln φ/∂T = −H_dep/RT² for a pure gas
                rate = (vapor.Z() - 1.0) / vapor.P * dPsat - vapor.H_dep() / (R * T * T)
            else:
                V, dV = self.Vms_sat()[i], self.dVms_sat_dT()[i]
                rate = V * dPsat / (R * T) + (dV - V / T) * self._overshoot(i, vapor)
            slopes[i] = self.phis_sat()[i] * rate
        return slopes

    def d2phis_sat_dT2(self) -> list[float]:
        step = 1e-3
        below, above = (np.array(self.dphis_sat_dT_at(self.T + dT)) for dT in (-step, step))
        return ((above - below) / (2.0 * step)).tolist()

    def phis_sat_at(self, T: float) -> list[float]:
        return self.to_TP_zs(T, self.P, self.zs).phis_sat()

    def dphis_sat_dT_at(self, T: float) -> list[float]:
        return self.to_TP_zs(T, self.P, self.zs).dphis_sat_dT()

    def _of_solvents(self, values: list[float], otherwise: float = 0.0) -> list[float]:
        pairs = zip(values, self.henry_components, strict=True)
        return [otherwise if dissolved else value for value, dissolved in pairs]

    def Poyntings(self) -> list[float]:
        self._Poyntings = self._of_solvents(super().Poyntings(), 1.0)
        return self._Poyntings

    def dPoyntings_dT(self) -> list[float]:
        self._dPoyntings_dT = self._of_solvents(super().dPoyntings_dT())
        return self._dPoyntings_dT

    def d2Poyntings_dT2(self) -> list[float]:
        self._d2Poyntings_dT2 = self._of_solvents(super().d2Poyntings_dT2())
        return self._d2Poyntings_dT2

    def dPoyntings_dP(self) -> list[float]:
        self._dPoyntings_dP = self._of_solvents(super().dPoyntings_dP())
        return self._dPoyntings_dP

    def d2Poyntings_dPdT(self) -> list[float]:
        self._d2Poyntings_dPdT = self._of_solvents(super().d2Poyntings_dPdT())
        return self._d2Poyntings_dPdT

    d2Poyntings_dTdP = d2Poyntings_dPdT
