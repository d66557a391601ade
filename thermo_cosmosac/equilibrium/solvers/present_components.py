"""A feed, and thermo's phases seen as functions of the components that are in it."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from thermo.phases import CEOSGas, GibbsExcessLiquid, Phase

from thermo_cosmosac._support import Floats

TINY = 1e-300
_STEP = 1e-6


class Part(NamedTuple):
    """A phase and its share of the feed's moles."""

    phase: Phase
    beta: float


class Feed:
    """An overall composition. Arrays leave out the components that it lacks."""

    def __init__(self, zs: list[float]) -> None:
        self.zs = zs
        self.present = np.array([i for i, z in enumerate(zs) if z > TINY], dtype=np.int64)
        self.z = np.array([z for z in zs if z > TINY], dtype=float)

    def take(self, values: Sequence[float] | Floats) -> Floats:
        """The values of the components that are present."""
        return np.array(values)[self.present]

    def spread(self, values: Floats) -> list[float]:
        """A value for every component, with 0 for those that are absent."""
        if len(values) == len(self.zs):
            return values.tolist()
        full = np.zeros(len(self.zs))
        full[self.present] = values
        return full.tolist()

    def with_moles(self, phase: Phase, moles: Floats) -> Phase:
        """The phase at its T and P, with another composition."""
        return phase.to_TP_zs(phase.T, phase.P, self.spread(moles / moles.sum()))

    def gas(self, gas: Phase, T: float, P: float, moles: Floats) -> Phase | None:
        """The gas at a state, or None where its equation of state has none."""
        try:
            phase = gas.to_TP_zs(T, P, self.spread(moles / moles.sum()))
        except ValueError:  # as a virial gas says that it would condense
            return None
        return phase if exists(phase) else None

    def x(self, phase: Phase) -> Floats:
        return np.maximum(self.take(phase.zs), TINY)

    def lnphis(self, phase: Phase) -> Floats:
        return self.take(phase.lnphis())

    def potentials(self, phase: Phase) -> Floats:
        """ln(f/P) of each component: the tangent plane to the Gibbs energy at this phase."""
        return np.log(self.x(phase)) + self.lnphis(phase)

    def gibbs(self, parts: Sequence[Part]) -> float:
        """G/RT, from the pure ideal gases at the same T and P."""
        if not all(exists(part.phase) for part in parts):
            return np.inf
        return sum(beta * float(self.x(phase) @ self.potentials(phase)) for phase, beta in parts)

    def jacobian(self, phase: Phase, exact: bool = False) -> Floats:
        """n ∂ln φ_i/∂n_j, which thermo's activity liquid and ideal gas do not give themselves.

        Differences are the quicker, but a liquid's must be `exact` where two phases are alike.
        """
        x = self.x(phase)
        if phase.composition_independent:
            return np.zeros((len(x), len(x)))
        if not isinstance(phase, GibbsExcessLiquid):
            if type(phase).__module__.startswith("thermo_cosmosac."):
                return np.array(phase.dlnphis_dns())[self.present][:, self.present]
        elif exact and not phase.has_henry_components:
            slopes = np.array(phase.GibbsExcessModel.dgammas_dns())[self.present][:, self.present]
            return slopes / self.take(phase.gammas())[:, None]
        moved = [self.lnphis(self.with_moles(phase, x + step)) for step in _STEP * np.eye(len(x))]
        project = np.eye(len(x)) - x[:, None]  # restores Gibbs-Duhem, which differences spoil
        return project.T @ (np.array(moved) - self.lnphis(phase)).T @ project / _STEP


def exists(phase: Phase) -> bool:
    """False for a cubic gas that has only a liquid's volume, and would compete with our liquid."""
    if not isinstance(phase, CEOSGas) or phase.eos_mix.phase != "l":
        return True
    if hasattr(phase, "exists"):
        return phase.exists()
    return phase.composition_independent or np.dot(phase.zs, phase.eos_mix.Tcs) < phase.T
