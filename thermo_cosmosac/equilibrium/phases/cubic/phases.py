"""The gas and the liquid of one equation of state, as phases of thermo.

Departures from the ideal gas depend only on the ratios of `zs`, so their derivatives by `zs` equal
those by mole numbers.
"""

import copy
from collections.abc import Sequence
from functools import cached_property
from typing import Any, ClassVar, Self, TypeVar

import numpy as np
from fluids.constants import R
from fluids.numerics import brenth
from thermo import HeatCapacityGas
from thermo.phases import Phase
from thermo.serialize import JsonOptEncodable

from thermo_cosmosac._support import Floats
from thermo_cosmosac.equilibrium.phases.cubic import equation as cubic_equation
from thermo_cosmosac.equilibrium.phases.cubic.mixture import CubicMixture
from thermo_cosmosac.equilibrium.phases.cubic.state import CubicState
from thermo_cosmosac.equilibrium.phases.gibbs_phase import GibbsPhase
from thermo_cosmosac.equilibrium.pure.cubic import OMEGA_B
from thermo_cosmosac.equilibrium.storage import stored_as
from thermo_cosmosac.errors import InputError
from thermo_cosmosac.models import ActivityModel

Kind = TypeVar("Kind", bound="CubicPhase")

_T_RANGE = (1.0, 1e4)


class CubicPhase(GibbsPhase):
    """A fluid of translated Peng-Robinson, whose mixing rule takes an activity model.

    Where the equation has only one volume, a gas and a liquid both take it, as in thermo's own
    cubics. The arguments after `mixture` are those of `thermo.IdealGas`. Results are lists.
    """

    root: ClassVar[int]
    phase: ClassVar[str]
    ideal_gas_basis, has_henry_components = True, False
    pure_references = ("HeatCapacityGases",)
    pure_reference_types = (HeatCapacityGas,)
    # With the root among these, thermo does not take the phases for those of its own cubics.
    model_attributes = ("root", "mixture", "Hfs", "Gfs", "Sfs", *pure_references)
    obj_references = (*Phase.obj_references, "result", "mixture", *pure_references)
    non_json_attributes = (*Phase.non_json_attributes, "state")

    _u: float | None = None  # where the volume was given, and may be any of the three

    def __init__(
        self,
        mixture: CubicMixture,
        HeatCapacityGases: Sequence[HeatCapacityGas] | None = None,
        Hfs: Sequence[float] | None = None,
        Gfs: Sequence[float] | None = None,
        Sfs: Sequence[float] | None = None,
        T: float = Phase.T_DEFAULT,
        P: float = Phase.P_DEFAULT,
        zs: list[float] | None = None,
    ) -> None:
        self.mixture, self.HeatCapacityGases = mixture, HeatCapacityGases
        self.Hfs, self.Gfs, self.Sfs = Hfs, Gfs, Sfs
        self.N = N = mixture.model.N
        self.T, self.P, self.zs = T, P, [1.0 / N] * N if zs is None else zs

    def __repr__(self) -> str:
        return f"<{type(self).__name__}, T={self.T:g} K, P={self.P:g} Pa, zs={self.zs}>"

    @classmethod
    def from_json(cls, json_repr: dict[str, Any], cache: Any = None) -> Self:
        """Rebuild a phase from `as_json`. Unlike thermo's, this leaves the data as it was."""
        return JsonOptEncodable.from_json(copy.deepcopy(json_repr), cache)

    def as_kind(self, kind: type[Kind], T: float, P: float, zs: list[float]) -> Kind:
        """A gas, a liquid or a fluid of the same equation."""
        new = object.__new__(kind)
        new.T, new.P, new.zs, new.N = T, P, zs, self.N
        new.mixture, new.HeatCapacityGases = self.mixture, self.HeatCapacityGases
        new.Hfs, new.Gfs, new.Sfs = self.Hfs, self.Gfs, self.Sfs
        return new

    def called(self, kind: type[Kind]) -> Kind:
        """This very state as a gas or a liquid, which thermo then does not rename."""
        new = self.as_kind(kind, self.T, self.P, self.zs).with_state(self.state)
        new.force_phase = kind.phase
        return new

    def with_state(self, state: CubicState) -> Self:
        """Give a new phase its state, whichever root that is on."""
        self.state, self._u = state, state.u
        return self

    def to_TP_zs(self, T: float, P: float, zs: list[float]) -> Self:
        return self.as_kind(type(self), T, P, zs)

    def to(
        self,
        zs: list[float],
        T: float | None = None,
        P: float | None = None,
        V: float | None = None,
    ) -> Self:
        if T is not None and P is not None:
            return self.to_TP_zs(T, P, zs)
        if V is None or (T is None and P is None):
            raise InputError("A phase needs two of T, P and V.")
        x = np.divide(zs, sum(zs))
        b, c = x @ self.mixture.covolumes @ x, x @ self.mixture.pure.c
        if not (u := float((V + c) / b)) > 1.0:
            raise InputError(f"V must be above {b - c:.4g} m³/mol, the least volume; got {V!r}.")

        def pressure(T: float) -> float:
            q = x @ self.mixture.at(T).partials(x)[1]
            return float(R * T / b * (1.0 / (u - 1.0) - q / (u * (u + 2.0) - 1.0)))

        if T is None:
            assert P is not None
            low = high = max(P * b * (u - 1.0) / R, 0.25 * float(x @ self.mixture.pure.Tc))
            while pressure(low) > P and low > _T_RANGE[0]:
                low, high = 0.7 * low, low
            while pressure(high) < P and high < _T_RANGE[1]:
                low, high = high, 1.5 * high
            if not pressure(low) <= P <= pressure(high):
                raise InputError(f"No temperature gives {V:g} m³/mol at {P:g} Pa.")
            T = brenth(lambda T: pressure(T) - P, low, high, xtol=1e-13)
        elif not (P := pressure(T)) > 0.0:
            raise InputError(f"One phase of {V:g} m³/mol at {T:g} K has no positive pressure.")
        new = self.to_TP_zs(T, P, zs)
        new._u = u
        return new

    @cached_property
    def state(self) -> CubicState:
        """The solved equation."""
        return CubicState(self.mixture, self.T, self.P, self.zs, self.root, self._u)

    @property
    def GibbsExcessModel(self) -> ActivityModel:
        """The activity model that the mixing rule is built on, at this T and composition."""
        return self.mixture.model.to_T_xs(self.T, self.zs)

    @property
    def henry_components(self) -> list[bool]:
        """No component follows Henry's law."""
        return [False] * self.N

    def arrays(self, T: float, P: float) -> tuple[Floats, Floats, Floats]:
        """The table and vector of `cubic_equation`, and what the translation adds to ln φ."""
        _, table, vector = self.mixture.at(T)
        return table, vector, self.mixture.pure.c * (-P / (R * T))

    def lnphis(self) -> list[float]:
        return self.state.lnphis.tolist()

    def lnphis_lowest_Gibbs(self) -> list[float]:
        return self.as_kind(CubicFluid, self.T, self.P, self.zs).lnphis()

    lnphis_G_min = lnphis_lowest_Gibbs

    def fugacities_lowest_Gibbs(self) -> list[float]:
        return self.as_kind(CubicFluid, self.T, self.P, self.zs).fugacities()

    def dlnphis_dT(self) -> list[float]:
        return self.state.dlnphis_dT.tolist()

    def dlnphis_dP(self) -> list[float]:
        return self.state.dlnphis_dP.tolist()

    def dlnphis_dns(self) -> list[list[float]]:
        return self.state.dlnphis_dns.tolist()

    dlnphis_dzs = dlnphis_dns

    def V(self) -> float:
        return self.state.V

    def dP_dT(self) -> float:
        return self.state.dP(by_T=1)

    def dP_dV(self) -> float:
        return self.state.dP(by_V=1)

    def d2P_dT2(self) -> float:
        return self.state.dP(by_T=2)

    def d2P_dV2(self) -> float:
        return self.state.dP(by_V=2)

    def d2P_dTdV(self) -> float:
        return self.state.dP(by_T=1, by_V=1)

    dP_dT_V, dP_dV_T, d2P_dT2_V, d2P_dV2_T = dP_dT, dP_dV, d2P_dT2, d2P_dV2

    def H_dep(self) -> float:
        return self.state.H_dep

    def Cp_dep(self) -> float:
        return self.state.Cv_dep + self.T * self.dP_dT() * self.dV_dT() - R

    def Cp(self) -> float:
        return self.Cp_ideal_gas() + self.Cp_dep()

    dH_dT = dH_dT_P = Cp

    def dV_dT(self) -> float:
        return -self.dP_dT() / self.dP_dV()

    def dV_dP(self) -> float:
        return 1.0 / self.dP_dV()

    def dH_dP(self) -> float:
        return self.V() - self.T * self.dV_dT()

    def dV_dzs(self) -> list[float]:
        return self._centred(R * self.T * self.state.dlnphis_dP)

    def dH_dep_dzs(self) -> list[float]:
        return self._centred(-R * self.T**2 * self.state.dlnphis_dT)

    def dS_dep_dzs(self) -> list[float]:
        return self._centred(-R * (self.state.lnphis + self.T * self.state.dlnphis_dT))

    def dH_dzs(self) -> list[float]:
        return np.add(self.Cpig_integrals_pure(), self.dH_dep_dzs()).tolist()

    def dS_dzs(self) -> list[float]:
        ideal = np.array(self.Cpig_integrals_over_T_pure()) - R * np.add(self.log_zs(), 1.0)
        return (ideal + self.dS_dep_dzs()).tolist()

    def _mean(self, values: Sequence[float] | Floats) -> float:
        return float(self.state.x @ values)

    def _centred(self, partials: Floats) -> list[float]:
        return (partials - self._mean(partials)).tolist()

    def _set_mechanical_critical_point(self) -> tuple[float, float, float]:
        """Where this composition would be critical if it were a pure fluid."""
        x, pure = self.state.x, self.mixture.pure

        def excess(T: float) -> float:
            return float(x @ self.mixture.at(T).partials(x)[1]) - cubic_equation.CRITICAL_Q

        T = brenth(excess, 0.5 * float(x @ pure.Tc), 2.0 * float(pure.Tc.max()), xtol=1e-11)
        b = self.state.b
        P, V = OMEGA_B * R * T / b, b * cubic_equation.CRITICAL_U - float(x @ pure.c)
        self._mechanical_critical_T, self._mechanical_critical_P = T, P
        self._mechanical_critical_V = V
        return T, P, V

    def mu(self) -> float:
        return self._transport("Viscosity")

    def k(self) -> float:
        return self._transport("ThermalConductivity")

    def _transport(self, name: str) -> float:
        label = getattr(self, "assigned_phase", None) or self.force_phase
        liquid = label == "l" if label else self.state.is_liquid_alone
        correlation = getattr(self.correlations, f"{name}{'Liquid' if liquid else 'Gas'}Mixture")
        return correlation.mixture_property(self.T, self.P, self.zs, self.ws())


@stored_as("equilibrium.phases.CubicGas")
class CubicGas(CubicPhase):
    """The greatest volume of the equation; see `CubicPhase`."""

    root, phase, is_gas, is_liquid = cubic_equation.GAS, "g", True, False


@stored_as("equilibrium.phases.CubicLiquid")
class CubicLiquid(CubicPhase):
    """The least volume of the equation; see `CubicPhase`."""

    root, phase, is_gas, is_liquid = cubic_equation.LIQUID, "l", False, True


class CubicFluid(CubicPhase):
    """The volume of lowest Gibbs energy. The flasher treats it as a liquid, and names it later."""

    root, phase, is_gas, is_liquid = cubic_equation.STABLE, "l", False, True
