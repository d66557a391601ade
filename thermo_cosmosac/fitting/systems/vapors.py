"""Liquids with a vapour: by activity coefficients, or through an equation of state."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, ClassVar

import numpy as np

from thermo_cosmosac._support import Floats
from thermo_cosmosac.compound import Compound
from thermo_cosmosac.equilibrium.flash.cubic.bubbles import bubble_pressures
from thermo_cosmosac.equilibrium.phases.cubic.mixture import CubicMixture
from thermo_cosmosac.errors import ConvergenceError
from thermo_cosmosac.fitting.pure_data import constants_of, measured_curve, vapor_of
from thermo_cosmosac.fitting.systems.base import OfLiquids, Predictor, System, completed

VAN_DER_WAALS: Any = "van der Waals"
"""Stands for the model where Peng-Robinson is to have its classical rule, with k_ij = 0."""

_TRACE = 1e-10
_ACROSS = np.concatenate([[1e-4], np.linspace(0.005, 0.995, 199), [1.0 - 1e-4]])


@dataclass(frozen=True, eq=False)
class BubblePoints(OfLiquids):
    """Columns of pressure in Pa and of y₁, which is NaN where it was not measured.

    y_i P Φ_i = x_i γ_i Psat_i, where Φ is 1 for an ideal gas.

    Attributes
    ----------
    Psats : ndarray, shape (points, compounds)
        The vapour pressures of the pure liquids, in Pa.
    real_gas : bool
        Whether Φ is that of a default flasher, with virial coefficients and acid dimers.
    """

    kind = table = "vle"
    quantities: ClassVar[tuple[str, ...]] = ("P/Pa", "y1")

    Psats: Floats = field(repr=False)
    real_gas: bool = field(default=False, repr=False)

    def predict(self, model: Predictor) -> Floats:
        xs = self.xs
        activities = xs * np.exp(model.lngammas_at(self.T, xs))
        partial = activities * self.Psats
        if self.real_gas:
            ln_Phis = vapor_of(self.compounds).bubble(self.T, activities, self.Psats)[2]
            # A prediction too wild for the virial equation still counts, as an ideal gas.
            partial *= np.exp(-np.nan_to_num(ln_Phis))
        P = partial.sum(axis=1)
        return np.column_stack([P, partial[:, :-1] / P[:, None]])

    def misfit(self, model: Predictor) -> Floats:
        return bubble_errors(self.predict(model), self.measured) / 0.005


class TernaryBubblePoints(BubblePoints):
    """Columns of pressure, y₁ and y₂."""

    kind = "ternary-vle"
    quantities = ("P/Pa", "y1", "y2")


class HighPressure(OfLiquids):
    """As `BubblePoints`, through Peng-Robinson. A liquid without a bubble point gets NaN."""

    kind, table, through_eos, by_lngammas = "high-pressure", "vle", True, False
    quantities: ClassVar[tuple[str, ...]] = ("P/Pa", "y1")

    def predict(self, model: Predictor) -> Floats:
        Ps, ys = _through_eos(model, self.compounds, self.T, self.xs)
        return np.column_stack([Ps, ys[:, :-1]])

    def misfit(self, model: Predictor) -> Floats:
        return bubble_errors(self.predict(model), self.measured) / 0.01


class TernaryHighPressure(HighPressure):
    """Columns of pressure, y₁ and y₂."""

    kind = "ternary-high-pressure"
    quantities = ("P/Pa", "y1", "y2")


@dataclass(frozen=True, eq=False)
class Azeotropes(System):
    """Columns of x₁ and of the pressure in Pa of a homogeneous azeotrope.

    The prediction is the azeotrope at the same T that lies nearest; NaN if there is none.

    Attributes
    ----------
    isobaric : ndarray of bool
        Where only P was measured. There `T` is a guess, and the model's bubble point is used.
    real_gas : bool
    """

    kind = table = "azeotrope"
    quantities = ("x1", "P/Pa")

    isobaric: Any = field(repr=False)
    real_gas: bool = field(default=False, repr=False)

    def predict(self, model: Predictor) -> Floats:
        found = np.full(self.measured.shape, np.nan)
        for row, T, x in zip(found, self._temperatures(model), self.measured[:, 0], strict=True):
            P, volatility = self._bubbles(model, np.full(len(_ACROSS), T), _ACROSS)
            before = np.flatnonzero(volatility[:-1] * volatility[1:] < 0.0)
            shares = volatility[before] / (volatility[before] - volatility[before + 1])
            if len(roots := _ACROSS[before] + shares * np.diff(_ACROSS)[before]):
                row[0] = roots[np.abs(roots - x).argmin()]
                row[1] = np.interp(row[0], _ACROSS, P)
        return found

    def misfit(self, model: Predictor) -> Floats:
        """ln(K₁/K₂) at the measured x, and the error of ln P."""
        P, volatility = self._bubbles(model, self._temperatures(model), self.measured[:, 0])
        errors = np.where(self.isobaric, np.nan, np.log(P / self.measured[:, 1]))
        return np.column_stack([volatility / 0.002, errors / 0.005])

    def _bubbles(self, model: Predictor, T: Floats, x: Floats) -> tuple[Floats, Floats]:
        points = BubblePoints(self.compounds, T, T, None, x, self._Psats(T), self.real_gas)
        P, y = points.predict(model).T
        return P, np.log(y / x * (1.0 - x) / (1.0 - y))

    def _temperatures(self, model: Predictor) -> Floats:
        T, (x, P) = self.T, self.measured.T
        for _ in range(100 * self.isobaric.any()):
            errors = np.where(self.isobaric, np.log(self._bubbles(model, T, x)[0] / P), 0.0)
            if np.abs(errors).max() < 1e-11:
                return T
            slopes = np.log(self._Psats(T + 1.0) / self._Psats(T)).mean(axis=1)
            T = T - (errors / slopes).clip(-30.0, 30.0)
        if self.isobaric.any():
            raise ConvergenceError(f"No boiling point of {self.name} was found. Give its T.")
        return T

    def _Psats(self, T: Floats) -> Floats:
        curves: Any = map(measured_curve, self.compounds)
        return np.array([list(map(curve, T.tolist())) for curve in curves]).T


@dataclass(frozen=True, eq=False)
class Henry(System):
    """ln(H/Pa) of the first compound in the second, where H = f/x at infinite dilution.

    Attributes
    ----------
    ln_fugacity : ndarray
        That of the solute's pure liquid, in Pa.
    """

    kind = table = "henry"
    quantities = ("ln(H/Pa)",)

    ln_fugacity: Floats = field(repr=False)

    def predict(self, model: Predictor) -> Floats:
        return self.ln_fugacity + model.lngammas_at(self.T, [0.0, 1.0])[:, 0]

    def misfit(self, model: Predictor) -> Floats:
        return (self.predict(model) - self.measured) / 0.03


class GasHenry(System):
    """ln(H/Pa) of a gas, through Peng-Robinson at the solvent's vapour pressure."""

    kind, table, through_eos, by_lngammas = "gas-henry", "henry", True, False
    quantities = ("ln(H/Pa)",)

    def predict(self, model: Predictor) -> Floats:
        xs = completed(np.full(len(self), _TRACE))
        Ps, ys = _through_eos(model, self.compounds, self.T, xs)
        lnphis = vapor_of(self.compounds).lnphis(self.T, Ps, ys)
        return np.log(ys[:, 0] * Ps / _TRACE) + lnphis[:, 0]

    def misfit(self, model: Predictor) -> Floats:
        return (self.predict(model) - self.measured) / 0.03


def bubble_errors(predicted: Floats, measured: Floats) -> Floats:
    """Columns of the errors of ln P and of y."""
    return np.c_[np.log(predicted[:, 0] / measured[:, 0]), (predicted - measured)[:, 1:]]


def _through_eos(
    model: Any, compounds: Sequence[Compound], T: Floats, xs: Floats
) -> tuple[Floats, Floats]:
    pure = list(map(constants_of, compounds))
    return bubble_pressures(pure if model is VAN_DER_WAALS else CubicMixture(model, pure), T, xs)
