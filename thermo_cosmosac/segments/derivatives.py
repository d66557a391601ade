"""Derivatives of a solved segment equation, by implicit differentiation."""

from functools import cached_property

import numpy as np

from thermo_cosmosac._support import Floats


class SolvedLiquid:
    """The response of a pool of segments to temperature and composition.

    Parameters
    ----------
    amounts : ndarray, shape (types,)
        The number of segments of each type.
    boltzmann : ndarray, shape (types, types)
        exp(−ΔW/RT).
    gammas : ndarray, shape (types,)
        The solution Γ.
    """

    def __init__(self, amounts: Floats, boltzmann: Floats, gammas: Floats) -> None:
        self.amounts = amounts
        self._total = amounts.sum()
        self._pairing = gammas[:, None] * boltzmann * gammas
        self._partners = self._pairing * (amounts / self._total)
        """P_mn, the chance that a segment of type m touches one of type n."""

    @cached_property
    def _jacobian(self) -> Floats:
        return self._partners + np.eye(len(self.amounts))

    def dlngammas_dT(self, slopes: Floats) -> Floats:
        """∂ln Γ/∂T of each type, given the first derivative of ΔW/RT."""
        return np.linalg.solve(self._jacobian, (self._partners * slopes).sum(axis=1))

    def dlngammas_dadded(self, added: Floats) -> Floats:
        """The change in ln Γ (rows) for each batch of added segments (columns of both)."""
        forcing = (added.sum(axis=0) - self._pairing @ added) / self._total
        return np.linalg.solve(self._jacobian, forcing)

    def curvature(self, slopes: Floats, bends: Floats) -> float:
        """∂²(amounts · ln Γ)/∂T², given the first and second derivatives of ΔW/RT."""
        direct = 0.5 * (self._partners * (bends - slopes**2)).sum(axis=1)
        relaxation = (self._partners * slopes).sum(axis=1) * self.dlngammas_dT(slopes)
        return float(self.amounts @ (direct + relaxation))


def energy_slopes(amounts: Floats, gammas: Floats, weighted_slopes: Floats) -> Floats:
    """∂(amounts · ln Γ)/∂T of one liquid, or of one liquid a row.

    The sum is stationary in Γ, so this needs no linear solve. `weighted_slopes` is exp(−ΔW/RT)
    times the temperature derivative of ΔW/RT.
    """
    contacts = amounts * gammas
    return 0.5 * ((contacts @ weighted_slopes) * contacts).sum(axis=-1) / amounts.sum(axis=-1)
