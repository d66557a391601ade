"""Properties that follow from ln γ of known liquids."""

from collections.abc import Sequence

import numpy as np
from fluids.constants import R

from thermo_cosmosac._support import Floats
from thermo_cosmosac.compound import Compound
from thermo_cosmosac.fitting.held_out import compounds_held_out
from thermo_cosmosac.fitting.systems.base import OfLiquids, Predictor, System
from thermo_cosmosac.models.core.kow import log_Kow


class Dilution(System):
    """ln γ∞ of the first compound in the second."""

    kind = table = "idac"
    quantities = ("ln γ∞",)

    def predict(self, model: Predictor) -> Floats:
        return model.lngammas_at(self.T, [0.0, 1.0])[:, 0]

    def misfit(self, model: Predictor) -> Floats:
        return (self.predict(model) - self.measured) / 0.03


class DilutionInSalt(Dilution):
    """ln γ∞ in a salt, whose formula unit counts as one molecule."""

    kind = "salts"


class ActivityCoefficients(OfLiquids):
    """Columns of ln γ₁, ln γ₂ and GE/RT, each NaN where it was not measured."""

    kind = table = "gamma"
    quantities = ("ln γ1", "ln γ2", "GE/RT")

    def predict(self, model: Predictor) -> Floats:
        lngammas = model.lngammas_at(self.T, self.xs)
        return np.column_stack([lngammas, (self.xs * lngammas).sum(axis=1)])

    def misfit(self, model: Predictor) -> Floats:
        return (self.predict(model) - self.measured) / [0.02, 0.02, 0.005]


class ExcessEnthalpy(OfLiquids):
    """HE in J/mol."""

    kind = table = "he"
    quantities = ("HE/(J/mol)",)

    def predict(self, model: Predictor) -> Floats:
        xs, step = self.xs, 0.05
        change = model.lngammas_at(self.T + step, xs) - model.lngammas_at(self.T - step, xs)
        return -R * self.T**2 * (xs * change).sum(axis=1) / (2 * step)

    def misfit(self, model: Predictor) -> Floats:
        return (self.predict(model) - self.measured) / (10.0 + 0.02 * np.abs(self.measured))


class TernaryEnthalpy(ExcessEnthalpy):
    """HE of three compounds."""

    kind = "ternary-he"


class Partition(System):
    """log₁₀ Kow at 25 °C. The compounds are the solute, water and 1-octanol."""

    kind = table = "kow"
    quantities = ("log Kow",)

    @property
    def subjects(self) -> tuple[Compound, ...]:
        return self.compounds[:1]

    @property
    def pairs(self) -> list[tuple[int, int]]:
        return [(0, 1), (0, 2)]

    @classmethod
    def holds_out(cls, compounds: Sequence[Compound]) -> bool:
        return compounds_held_out(compounds[:2])

    def predict(self, model: Predictor) -> Floats:
        return np.full(len(self), log_Kow(model.lngammas_at, *np.eye(3)[1:])[0])

    def misfit(self, model: Predictor) -> Floats:
        return (self.predict(model) - self.measured) / 0.03
