"""The properties of a gas that follow from ln φ and its slopes in T and P."""

from collections.abc import Callable, Sequence

import numpy as np
from fluids.constants import R
from thermo.phases import Phase

from thermo_cosmosac._support import Floats

_STEP = 1e-4  # relative, of the differences that give higher derivatives


class GibbsPhase(Phase):
    """A subclass gives `to_TP_zs`, `lnphis`, `dlnphis_dT` and `dlnphis_dP`.

    Volume, enthalpy and entropy are then exact, and their derivatives are central differences.
    """

    def _mean(self, values: Sequence[float]) -> float:
        return sum(z * value for z, value in zip(self.zs, values, strict=True))

    def V(self) -> float:
        return R * self.T * (1.0 / self.P + self._mean(self.dlnphis_dP()))

    def H_dep(self) -> float:
        return -R * self.T * self.T * self._mean(self.dlnphis_dT())

    def S_dep(self) -> float:
        return self.H_dep() / self.T - R * self._mean(self.lnphis())

    def H(self) -> float:
        return self.H_ideal_gas() + self.H_dep()

    def S(self) -> float:
        return self.S_ideal_gas() + self.S_dep()

    def _by_T(self, function: Callable[["GibbsPhase"], float], wider: float = 1.0) -> float:
        step = 0.1 * wider * _STEP * self.T
        low, high = (function(self.to_TP_zs(self.T + dT, self.P, self.zs)) for dT in (-step, step))
        return (high - low) / (2.0 * step)

    def _by_P(self, function: Callable[["GibbsPhase"], float], wider: float = 1.0) -> float:
        step = wider * _STEP * self.P
        low, high = (function(self.to_TP_zs(self.T, self.P + dP, self.zs)) for dP in (-step, step))
        return (high - low) / (2.0 * step)

    def Cp(self) -> float:
        return self.Cp_ideal_gas() + self._by_T(GibbsPhase.H_dep)

    dH_dT = dH_dT_P = Cp

    def dS_dT(self) -> float:
        return self.Cp() / self.T

    dS_dT_P = dS_dT

    def dV_dT(self) -> float:
        return self._by_T(GibbsPhase.V)

    def dV_dP(self) -> float:
        return self._by_P(GibbsPhase.V)

    def dH_dP(self) -> float:
        return self._by_P(GibbsPhase.H_dep)

    def dS_dP(self) -> float:
        return -self.dV_dT()

    def dP_dT(self) -> float:
        return -self.dV_dT() / self.dV_dP()

    def dP_dV(self) -> float:
        return 1.0 / self.dV_dP()

    def d2P_dV2(self) -> float:
        return self._by_P(GibbsPhase.dP_dV) * self.dP_dV()

    def d2P_dTdV(self) -> float:
        return self._by_P(GibbsPhase.dP_dT) * self.dP_dV()

    def d2P_dT2(self) -> float:
        return self._by_T(GibbsPhase.dP_dT) + self._by_P(GibbsPhase.dP_dT) * self.dP_dT()

    def dH_dT_V(self) -> float:
        return self.Cp() + self.dH_dP() * self.dP_dT()

    def dH_dP_V(self) -> float:
        return self.dH_dT_V() / self.dP_dT()

    def dH_dV_T(self) -> float:
        return self.dH_dP() * self.dP_dV()

    def dH_dV_P(self) -> float:
        return self.Cp() / self.dV_dT()

    def dS_dT_V(self) -> float:
        return self.dS_dT() + self.dS_dP() * self.dP_dT()

    def dS_dP_V(self) -> float:
        return self.dS_dT_V() / self.dP_dT()

    dP_dT_V, dP_dV_T, d2P_dT2_V, d2P_dV2_T = dP_dT, dP_dV, d2P_dT2, d2P_dV2

    # thermo's names for the change of one derivative along an isobar or an isotherm.

    def d2H_dT2(self) -> float:
        return self._by_T(GibbsPhase.Cp, 30.0)

    def d2H_dTdP(self) -> float:
        return self._by_T(GibbsPhase.dH_dP, 30.0)

    def d2H_dP2(self) -> float:
        return self._by_P(GibbsPhase.dH_dP, 30.0)

    def d2S_dP2(self) -> float:
        return self._by_P(GibbsPhase.dS_dP)

    def d2P_dTdP(self) -> float:
        return self._by_P(GibbsPhase.dP_dT)

    def d2P_dVdP(self) -> float:
        return self._by_P(GibbsPhase.dP_dV)

    def d2P_dVdT_TP(self) -> float:
        return self._by_T(GibbsPhase.dP_dV)

    def d2P_dT2_PV(self) -> float:
        return self._by_T(GibbsPhase.dP_dT)

    # The departures are partial molar ones, which thermo projects on the mole numbers.

    def _partial_enthalpies(self) -> Floats:
        return -R * self.T * self.T * np.array(self.dlnphis_dT())

    def dV_dzs(self) -> list[float]:
        return (R * self.T * np.array(self.dlnphis_dP())).tolist()

    def dH_dzs(self) -> list[float]:
        return (self._partial_enthalpies() + self.Cpig_integrals_pure()).tolist()

    def dS_dzs(self) -> list[float]:
        mixing = R * (np.add(self.log_zs(), self.lnphis()) + 1.0)
        departures = self._partial_enthalpies() / self.T - mixing
        return (departures + self.Cpig_integrals_over_T_pure()).tolist()
