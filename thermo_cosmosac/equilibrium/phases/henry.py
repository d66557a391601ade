"""Dissolved gases, through thermo's Henry's-law support."""

from collections.abc import Mapping, Sequence
from typing import Any, Self

import numpy as np
from thermo import ChemicalConstantsPackage, GibbsExcessLiquid
from thermo.activity import GibbsExcess

from thermo_cosmosac._support import Floats
from thermo_cosmosac.equilibrium.storage import stored_as
from thermo_cosmosac.errors import InputError, MissingDataError

HenryConstant = float | Sequence[float]
"""H in Pa, or up to six coefficients of ln(H/Pa) = A + B/T + C ln T + D T + E/T² + F T²."""

_TABLES = ("Sander T dep", "ChemSep Henry")


def henry_coefficients(
    constants: ChemicalConstantsPackage, gases: Mapping[int, Mapping[int, HenryConstant]]
) -> list[list[list[float]]]:
    """thermo's ``henry_abcdef``: the user's constants by gas and solvent, else tabulated ones."""
    matrix = np.zeros((constants.N, constants.N, 6))
    for gas, given in gases.items():
        for solvent in (index for index in range(constants.N) if index not in gases):
            names = constants.names[gas], constants.names[solvent]
            if solvent in given:
                matrix[gas, solvent] = _coefficients(given[solvent], *names)
            else:
                CASs = constants.CASs[gas], constants.CASs[solvent]
                matrix[gas, solvent] = _tabulated(CASs, *names)
    return matrix.tolist()


def _coefficients(given: HenryConstant, gas: str, solvent: str) -> Floats:
    try:
        values = np.array(given, dtype=float)
        if values.ndim == 0 and values > 0.0:
            values = np.log(values)[None]
    except (TypeError, ValueError):
        values = np.array([])
    if values.ndim != 1 or not 1 <= len(values) <= 6 or not np.isfinite(values).all():
        raise InputError(
            f"Henry's constant of {gas} in {solvent} must be a pressure in Pa, or up to six "
            f"coefficients of ln(H/Pa) = A + B/T + C ln T + D T + E/T² + F T²; got {given!r}."
        )
    return np.pad(values, (0, 6 - len(values)))


def _tabulated(CASs: tuple[str, str], gas: str, solvent: str) -> list[float]:
    from thermo.interaction_parameters import IPDB

    for table in _TABLES:
        if all(CASs) and IPDB.has_ip_specific(table, list(CASs), "A"):
            return [IPDB.get_ip_specific(table, list(CASs), key) for key in "ABCDEF"]
    raise MissingDataError(
        f"thermo has no Henry's constant of {gas} in {solvent}. Supply it in Pa, on the basis of "
        f"mole fraction: henry={{{gas!r}: {{{solvent!r}: H}}}}, or --henry '{gas}:{solvent}=H'."
    )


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
    """

    def gammas(self) -> list[float]:
        if not self.has_henry_components:
            return super().gammas()
        zs, dissolved = np.array(self.zs), np.array(self.henry_components)
        shifts = np.zeros(self.N)
        for x, lnHs in zip(zs[dissolved], np.array(self.lnHenry_matrix())[dissolved], strict=True):
            counted = ~dissolved & ((lnHs != 0.0) | (self.henry_mode == "solvents"))
            if share := zs @ counted:
                shifts += counted * x / share * (lnHs - (zs * counted) @ lnHs / share)
        # Only a trial liquid of almost pure gas comes near this limit.
        shifts /= max(1.0, np.abs(shifts).max() / 50.0)
        return (super().gammas() * np.exp(shifts)).tolist()
