"""The fugacity of each pure liquid beside a real gas: ln(f°/Pa) = a(T) + v(T) P.

    a = ln(φ_sat P_sat) − v P_sat        v = V/RT

φ_sat is that of the gas phase itself at P_sat, so that a pure liquid boils at P_sat exactly. Past
the critical point, a goes on in a straight line in 1/T, so that the enthalpy makes no jump.
"""

import math
from collections.abc import Sequence

import numpy as np
from fluids.constants import R
from thermo import VaporPressure, VolumeLiquid
from thermo.phases import Phase

from thermo_cosmosac._support import Floats
from thermo_cosmosac.equilibrium.phases.virial_gas import VirialGas
from thermo_cosmosac.equilibrium.pure.saturation_curve import (
    end_of_liquid,
    ln_pressure,
    ln_pressure_slope,
)
from thermo_cosmosac.errors import InputError

_LIQUID_BELOW_Z = 0.08


class StandardStates:
    """a and v of a liquid's components. The copies of a phase share one, and its latest values.

    A component that is `dissolved` by Henry's law has a = 0. One whose volume is None, or has no
    method, has v = 0.
    """

    def __init__(
        self,
        gas: Phase,
        curves: Sequence[VaporPressure],
        volumes: Sequence[VolumeLiquid | None],
        dissolved: Sequence[bool],
    ) -> None:
        self.gas, self.curves, self.volumes, self.dissolved = gas, curves, volumes, dissolved
        self._ends = [
            math.inf if gaseous else end_of_liquid(curve)
            for curve, gaseous in zip(curves, dissolved, strict=True)
        ]
        self._latest: dict[bool, tuple[object, Floats]] = {}

    def terms(self, T: float) -> Floats:
        """The rows a and v."""
        return self._rows(T, False)

    def slopes(self, T: float) -> Floats:
        """The rows da/dT and dv/dT."""
        return self._rows(T, True)

    def _rows(self, T: float, slopes: bool) -> Floats:
        # A user may give a curve another method between two flashes.
        key = T, [(curve, curve.method) for curve in self.curves]
        latest = self._latest.get(slopes)
        if latest is None or latest[0] != key:
            column = self._slopes if slopes else self._terms
            rows = np.array(list(zip(*[column(i, T) for i in range(len(self._ends))], strict=True)))
            latest = self._latest[slopes] = key, rows
        return latest[1]

    def _terms(self, i: int, T: float) -> tuple[float, float]:
        v, end = self._v(i, T), self._ends[i]
        if self.dissolved[i]:
            return 0.0, v
        if end < T:
            return self._terms(i, end)[0] + self._slopes(i, end)[0] * end * (1.0 - end / T), v
        lnP = ln_pressure(self.curves[i], T)
        P = math.exp(lnP)
        return lnP + self._vapor(i, T, P)[0] - v * P, v

    def _slopes(self, i: int, T: float) -> tuple[float, float]:
        v, end, volume = self._v(i, T), self._ends[i], self.volumes[i]
        dv = volume.T_dependent_property_derivative(T) / (R * T) - v / T if volume and v else 0.0
        if self.dissolved[i]:
            return 0.0, dv
        if end < T:
            return self._slopes(i, end)[0] * (end / T) ** 2, dv
        P = math.exp(ln_pressure(self.curves[i], T))
        _, Z, dlnphi_dT = self._vapor(i, T, P)
        return (Z - v * P) * ln_pressure_slope(self.curves[i], T) + dlnphi_dT - dv * P, dv

    def _v(self, i: int, T: float) -> float:
        volume = self.volumes[i]
        return 0.0 if volume is None else (volume.T_dependent_property(T) or 0.0) / (R * T)

    def _vapor(self, i: int, T: float, P: float) -> tuple[float, float, float]:
        """ln φ, Z and ∂ln φ/∂T of a pure vapour."""
        if isinstance(self.gas, VirialGas):
            return self.gas.coefficients.pure(i, T, P)
        if P < 1.0:  # a gas is ideal here, and the volume solvers of the cubics fail
            return 0.0, 1.0, 0.0
        vapor = self.gas.to_TP_zs(T, P, [float(i == j) for j in range(self.gas.N)])
        if vapor.Z() < _LIQUID_BELOW_Z:
            raise InputError(
                f"The gas gives a liquid's density for the saturated vapour of component "
                f"{i + 1} at {T:g} K. Check its constants, or use a cubic gas."
            )
        return vapor.lnphis()[i], vapor.Z(), -vapor.H_dep() / (R * T * T)
