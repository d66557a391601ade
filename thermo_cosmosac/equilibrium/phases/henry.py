"""Dissolved gases, through thermo's Henry's-law support."""

import math
from collections.abc import Mapping, Sequence
from typing import Any, Self

import numpy as np
from thermo import GibbsExcessLiquid
from thermo.activity import GibbsExcess

from thermo_cosmosac._support import Floats
from thermo_cosmosac.equilibrium.pure.henry_constants import HenryFit, henry_terms
from thermo_cosmosac.equilibrium.storage import stored_as

_LEVELLING = 30.0  # K, over which a curved fit loses its slope outside its range
_LARGEST_SHIFT = 50.0  # in ln γ; only a trial liquid of almost pure gas comes near it


def henry_arguments(fits: Mapping[tuple[int, int], HenryFit], N: int) -> dict[str, Any]:
    """What a `HenryLiquid` takes, from the fits by the indices of gas and solvent."""
    matrix = np.zeros((N, N, 6))
    for pair, fit in fits.items():
        matrix[pair] = fit.coefficients
    return {
        "henry_components": [any(gas == index for gas, _ in fits) for index in range(N)],
        "henry_abcdef": matrix.tolist(),
        "henry_limits": [[*pair, *fit.limits] for pair, fit in fits.items() if fit.limits],
    }


@stored_as("equilibrium.henry.SolventModel")
class SolventModel(GibbsExcess):
    """An activity model for the solvents alone, among gases that follow Henry's law.

    thermo multiplies a Henry's constant by γ, so γ of a dissolved gas must be 1. Here
    GE = s g(x/s), where g is the model of the solvents and s the sum of their mole fractions.

    Attributes
    ----------
    solvents : GibbsExcess
        The model of the components that are not `dissolved`, on a gas-free basis.
    dissolved : list of bool
    """

    model_id = 990
    vectorized = False
    obj_references = ("solvents",)
    _model_attributes = ("dissolved", "_solvents_hash")

    def __init__(
        self, solvents: GibbsExcess, dissolved: Sequence[bool], T: float, xs: Sequence[float]
    ) -> None:
        self.dissolved, self.T, self.xs, self.N = list(dissolved), T, list(xs), len(xs)
        own = [x for x, gas in zip(xs, dissolved, strict=True) if not gas]
        self._share = share = sum(own)
        self.solvents = solvents.to_T_xs(T, [x / share if share else 1 / len(own) for x in own])

    def __repr__(self) -> str:
        return f"SolventModel({self.solvents!r}, {self.dissolved}, T={self.T}, xs={self.xs})"

    @property
    def _solvents_hash(self) -> int:
        return self.solvents.model_hash()

    def to_T_xs(self, T: float, xs: Sequence[float]) -> Self:
        return type(self)(self.solvents, self.dissolved, T, xs)

    def _spread(self, values: Sequence[Any], gas_value: Any = 0.0) -> list[Any]:
        remaining = iter(values)
        return [gas_value if gas else next(remaining) for gas in self.dissolved]

    def gammas(self) -> list[float]:
        return self._spread(self.solvents.gammas(), 1.0)

    def GE(self) -> float:
        return self._share * self.solvents.GE()

    def dGE_dT(self) -> float:
        return self._share * self.solvents.dGE_dT()

    def d2GE_dT2(self) -> float:
        return self._share * self.solvents.d2GE_dT2()

    def dGE_dxs(self) -> list[float]:
        return self._spread(self.solvents.dnGE_dns())

    def d2GE_dTdxs(self) -> list[float]:
        return self._spread(self.solvents.d2nGE_dTdns())

    def d2GE_dxixjs(self) -> list[list[float]]:
        xs = np.array(self.solvents.xs)
        project = np.eye(len(xs)) - xs[:, None]
        hessian = project.T @ np.array(self.solvents.d2GE_dxixjs()) @ project / (self._share or 1.0)
        return self._spread([self._spread(row) for row in hessian.tolist()], [0.0] * self.N)


@stored_as("equilibrium.henry.HenryLiquid")
class HenryLiquid(GibbsExcessLiquid):
    """thermo's liquid, with Henry's law in a mixed solvent made to obey Gibbs-Duhem.

    thermo averages ln H over the solvents. A gas then draws towards it the solvent that dissolves
    it best, which thermo leaves out, and without which a flash has no Gibbs energy to minimise.
    G, H and S are unchanged, and so is everything in a single solvent.

    Attributes
    ----------
    henry_limits : list
        For each constant whose range is known: the indices of the gas and the solvent, and that
        range in K. A curved fit levels off outside it.
    """

    model_attributes = (*GibbsExcessLiquid.model_attributes, "henry_limits")
    henry_limits: Sequence[Sequence[Any]] = ()

    def __init__(self, *args: Any, henry_limits: Sequence[Sequence[Any]] = (), **more: Any) -> None:
        super().__init__(*args, **more)
        self.henry_limits = list(henry_limits)

    def transfer_data(self, new: Any, zs: list[float], T: float, T_equal: bool) -> Any:
        new.henry_limits = self.henry_limits
        return super().transfer_data(new, zs, T, T_equal)

    def _ln_henry(self, order: int) -> list[list[float]]:
        """ln H by gas and solvent, or a derivative in T, under the names that thermo hands on."""
        if not hasattr(self, "_d2lnHenry_matrix_dT2"):
            table = np.array([getattr(self, f"henry_{letter}s") for letter in "abcdef"])
            values = np.tensordot(henry_terms(self.T), table, 1)
            for gas, solvent, low, high in self.henry_limits:
                end = min(max(self.T, low), high)
                if end != self.T and table[2:, gas, solvent].any():
                    value, slope, _ = henry_terms(end) @ table[:, gas, solvent]
                    span = math.copysign(_LEVELLING, self.T - end)
                    left = slope * math.exp((end - self.T) / span)
                    values[:, gas, solvent] = value + span * (slope - left), left, -left / span
            matrices = values.tolist()
            self._lnHenry_matrix, self._dlnHenry_matrix_dT, self._d2lnHenry_matrix_dT2 = matrices
        return (self._lnHenry_matrix, self._dlnHenry_matrix_dT, self._d2lnHenry_matrix_dT2)[order]

    def lnHenry_matrix(self) -> list[list[float]]:
        return self._ln_henry(0)

    def dlnHenry_matrix_dT(self) -> list[list[float]]:
        return self._ln_henry(1)

    def d2lnHenry_matrix_dT2(self) -> list[list[float]]:
        return self._ln_henry(2)

    def _mixed(self, order: int) -> tuple[Floats, Floats]:
        """The gases' mean ln H and what it adds to the solvents' ln γ, or their slopes in T."""
        zs, dissolved = np.array(self.zs), np.array(self.henry_components)
        means, shifts = np.zeros(self.N), np.zeros(self.N)
        for gas in np.flatnonzero(dissolved):
            known = np.array(self._ln_henry(0)[gas]) != 0.0
            counted = ~dissolved & (known | (self.henry_mode == "solvents"))
            values = np.array(self._ln_henry(order)[gas])
            if share := zs @ counted:
                means[gas] = (zs * counted) @ values / share
                shifts += counted * zs[gas] / share * (values - means[gas])
            elif counted.any():
                means[gas] = values[counted].mean()
        return means, shifts

    def ln_henry_constants(self, order: int = 0) -> Floats:
        """ln(H/Pa) of each gas in this solvent or its derivative in T, and 0 for the solvents."""
        return self._mixed(order)[0]

    def gammas(self) -> list[float]:
        if not self.has_henry_components:
            return super().gammas()
        shifts = self._mixed(0)[1]
        shifts /= max(1.0, np.abs(shifts).max() / _LARGEST_SHIFT)
        return (super().gammas() * np.exp(shifts)).tolist()

    def dgammas_dT(self) -> list[float]:
        if not self.has_henry_components:
            return super().dgammas_dT()
        own = np.divide(super().dgammas_dT(), super().gammas())
        return (self.gammas() * (own + self._mixed(1)[1])).tolist()

    def dphis_dT(self) -> list[float]:
        """thermo's leaves out the shifts, as it asks the model for the slope of γ."""
        without = np.divide(super().dgammas_dT(), self.gammas())
        missing = np.divide(self.dgammas_dT(), self.gammas()) - without
        return (super().dphis_dT() + missing * self.phis()).tolist()

    def gammas_at(self, T: float, zs: list[float]) -> list[float]:
        return self.to_TP_zs(T, self.P, zs).gammas()

    def dgammas_dT_at(self, T: float, zs: list[float]) -> list[float]:
        return self.to_TP_zs(T, self.P, zs).dgammas_dT()
