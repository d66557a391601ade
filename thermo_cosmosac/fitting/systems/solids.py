"""Solubilities of a solid, at three levels of knowledge of its activity."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from thermo_cosmosac._support import Floats
from thermo_cosmosac.compound import Compound
from thermo_cosmosac.equilibrium.design.solid_activity import Solid
from thermo_cosmosac.fitting.activity_curves import saturated, solution_curves
from thermo_cosmosac.fitting.held_out import compounds_held_out
from thermo_cosmosac.fitting.systems.base import Predictor, System, completed


@dataclass(frozen=True, eq=False)
class Saturation(System):
    """The mole fraction of the first compound, a solid, in the saturated liquid.

    Attributes
    ----------
    share : ndarray or None
        With two solvents, the first one's mole fraction in their blend.
    """

    table = "sle"
    quantities = ("solubility",)

    share: Floats | None = field(default=None, repr=False, kw_only=True)

    @property
    def pairs(self) -> list[tuple[int, int]]:
        return [(0, solvent) for solvent in range(1, len(self.compounds))]

    @classmethod
    def holds_out(cls, compounds: Sequence[Compound]) -> bool:
        return compounds_held_out(compounds[:1])

    @property
    def abscissa(self) -> tuple[str, Floats]:
        if self.share is None or len(self.subjects) == 2:
            return super().abscissa
        return "x1, solute-free", self.share

    @property
    def _solvents(self) -> Floats:
        return np.ones((len(self), 1)) if self.share is None else completed(self.share)


@dataclass(frozen=True, eq=False)
class Solubility(Saturation):
    """Solubility from a measured melting point and enthalpy of fusion.

    Attributes
    ----------
    ln_activity : ndarray
        ln(x γ) at saturation.
    """

    kind = "sle"

    ln_activity: Floats = field(repr=False)

    def predict(self, model: Predictor) -> Floats:
        pairs = zip(solution_curves(model, self.T, self._solvents), self.ln_activity, strict=True)
        return np.array([saturated(curve, target) for curve, target in pairs])

    def excess_activity(self, model: Predictor) -> Floats:
        """ln(x γ) at the measured solubility, less that of the solid."""
        x = self.measured
        lngammas = model.lngammas_at(self.T, np.c_[x, (1.0 - x[:, None]) * self._solvents])
        return np.log(x) + lngammas[:, 0] - self.ln_activity

    def misfit(self, model: Predictor) -> Floats:
        return self.excess_activity(model) / 0.03


class EstimatedSolubility(Solubility):
    """Solubility from the melting point alone, with an estimated entropy of fusion."""

    kind = "sle-tm"


@dataclass(frozen=True, eq=False)
class BlendSolubility(Saturation):
    """Solubility in blends of two solvents, from one measured solubility in either or a blend.

    Attributes
    ----------
    solid : Solid
        With that measurement, which is not among the points.
    """

    kind, by_lngammas = "sle-blend", False

    solid: Solid = field(repr=False)

    def predict(self, model: Any) -> Floats:
        states = zip(self.T.tolist(), self._solvents.tolist(), strict=True)
        return np.array([self.solid.solubility(model, T, shares).x for T, shares in states])

    def misfit(self, model: Predictor) -> Floats:
        return np.log(self.predict(model) / self.measured) / 0.03


class RelativeSolubility(BlendSolubility):
    """Solubility in the second compound, from one measured solubility in the third."""

    kind = "sle-ref"

    @property
    def subjects(self) -> tuple[Compound, ...]:
        return self.compounds[:2]
