"""The equation of state solved at one T, P and composition, with its analytic derivatives.

In the terms of `cubic_equation`, and with θ = qT, all follows from

    A_residual = −RT ln(1 − 1/u) − Rθ I(u)        V = bu − Σ x_i c_i
"""

import math
from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np
from fluids.constants import R

from thermo_cosmosac._support import Floats
from thermo_cosmosac.equilibrium.phases.cubic.equation import (
    CRITICAL_Q,
    CRITICAL_U,
    attraction,
    fill_lnphis,
    reduced_volume,
)
from thermo_cosmosac.equilibrium.phases.cubic.mixture import CubicMixture
from thermo_cosmosac.equilibrium.pure.cubic import HURON_VIDAL
from thermo_cosmosac.errors import InputError
from thermo_cosmosac.models.core.state import MixtureState


class CubicState:
    """One volume of a mixture: `u` if that is given, else that of a root."""

    def __init__(
        self,
        mixture: CubicMixture,
        T: float,
        P: float,
        zs: Sequence[float] | Floats,
        root: int,
        u: float | None = None,
    ) -> None:
        if len(zs) != len(mixture.rows) or not 0.0 < P < math.inf:
            raise InputError(
                f"A phase needs P above 0 and {len(mixture.rows)} mole fractions; got {P=}, {zs=}."
            )
        self.mixture, self.T, self.P = mixture, T, float(P)
        self.x = x = np.array(zs, dtype=float) / sum(zs)
        self.partials = mixture.at(T).partials(x)
        b, self.q = (self.partials @ x).tolist()
        self.b, self.B = b * R * T, b * self.P
        self.u = u or reduced_volume(self.B, self.q, root)

    @property
    def V(self) -> float:
        return self.b * self.u - float(self.x @ self.mixture.pure.c)

    @property
    def is_liquid_alone(self) -> bool:
        """Whether to call this a liquid where it is the only phase: dense, and subcritical.

        The critical temperature is that of the equation's loop, or else a mean by volume.
        """
        pure = self.mixture.pure
        cold = self.q > CRITICAL_Q or bool((self.x * pure.b) @ (pure.Tc - self.T) > 0.0)
        return self.u < CRITICAL_U and cold

    @property
    def sensitivity(self) -> float:
        """The change in G/RT of this phase with that in GE/RT of the activity model."""
        return attraction(self.u) / HURON_VIDAL

    def response(self, lngammas: Floats) -> Floats:
        """The change in each ln φ (rows) with small changes in ln γ (columns of both)."""
        dqs = -lngammas / HURON_VIDAL
        return self._change(0.0, self.x @ dqs, dqs, 0.0)

    @cached_property
    def untranslated(self) -> Floats:
        """ln φ as `cubic_equation` gives it."""
        lnphis = np.empty(len(self.x))
        fill_lnphis(self.x, self.P, self.u, self.partials, lnphis)
        return lnphis

    @property
    def plane(self) -> Floats:
        """The untranslated ln(f/P), which is −∞ for a component that is absent."""
        absent = np.full(len(self.x), -np.inf)
        return np.log(self.x, out=absent, where=self.x > 0.0) + self.untranslated

    @cached_property
    def lnphis(self) -> Floats:
        return self.untranslated - self._shifts

    @cached_property
    def dlnphis_dT(self) -> Floats:
        slopes = self.mixture.thetas(self.T)[1] - self._excess.d2GE_dTdxs() / (R * HURON_VIDAL)
        dqs = slopes - self.partials[1]  # by ln T
        return (self._change(-1.0, self.x @ dqs, dqs[:, None], 0.0)[:, 0] + self._shifts) / self.T

    @cached_property
    def dlnphis_dP(self) -> Floats:
        return (self._change(1.0, 0.0, 0.0, 0.0)[:, 0] - self._shifts) / self.P

    @cached_property
    def dlnphis_dns(self) -> Floats:
        """n ∂ln φ_i/∂n_j."""
        sizes = self._sizes
        dsizes = 2.0 * self.mixture.covolumes / self.b - sizes - np.outer(sizes, sizes)
        dqs = -self._excess.d2GE_dxixjs() / (R * self.T * HURON_VIDAL)
        return self._change(sizes - 1.0, self.partials[1] - self.q, dqs, dsizes)

    def _change(self, dlnB: Any, dq: Any, dqs: Any, dsizes: Any) -> Floats:
        """The change in each ln φ (rows) with changes in ln B, q, each q̄ and each b̄/b."""
        u, B, sizes = self.u, self.B, self._sizes[:, None]
        free, pull = 1.0 / (u - 1.0), 1.0 / (u * (u + 2.0) - 1.0)
        du = (B * dlnB + pull * dq) / (2.0 * self.q * (u + 1.0) * pull * pull - free * free)
        repulsion = dsizes * (B * u - 1.0) + sizes * B * (u * dlnB + du) - dlnB - free * du
        return repulsion - dqs * attraction(u) + self.partials[1][:, None] * pull * du

    def dP(self, by_T: int = 0, by_V: int = 0) -> float:
        """A derivative of P(T, V), of up to the second order in each."""
        free, pull = 1.0 / (self.u - 1.0), 1.0 / (self.u * (self.u + 2.0) - 1.0)
        rate = 2.0 * (self.u + 1.0) * pull
        repulsion = (self.T, 1.0, 0.0)[by_T] * free * (1.0, -free, 2.0 * free * free)[by_V]
        cohesion = self._theta(by_T) * pull * (1.0, -rate, 2.0 * (rate * rate - pull))[by_V]
        return R * (repulsion - cohesion) / self.b ** (1 + by_V)

    @cached_property
    def H_dep(self) -> float:
        energy = R * (self.T * self._theta(1) - self._theta(0)) * attraction(self.u)
        return energy + self.P * self.V - R * self.T

    @property
    def Cv_dep(self) -> float:
        return R * self.T * self._theta(2) * attraction(self.u)

    def _theta(self, order: int) -> float:
        """θ, or its first or second derivative with respect to T."""
        if order == 0:
            return self.q * self.T
        excess = self._excess.dGE_dT() if order == 1 else self._excess.d2GE_dT2()
        return float(self.x @ self.mixture.thetas(self.T)[order] - excess / (R * HURON_VIDAL))

    @cached_property
    def _excess(self) -> MixtureState:
        return self.mixture.excess.to_T_xs(self.T, self.x)

    @property
    def _sizes(self) -> Floats:
        return self.partials[0] * (self.P / self.B)

    @property
    def _shifts(self) -> Floats:
        return self.mixture.pure.c * (self.P / (R * self.T))

    def __reduce__(self) -> tuple[type, tuple[Any, ...]]:
        return CubicState, (self.mixture, self.T, self.P, self.x.tolist(), 0, self.u)
