"""The sum of the terms as a function of T and x. It knows neither thermo nor chemistry."""

import math
from functools import cached_property, lru_cache, partial

import numpy as np

from thermo_cosmosac._support import Floats
from thermo_cosmosac.errors import ConvergenceError, InputError
from thermo_cosmosac.models.core.evaluation import (
    DISPERSION,
    PURE_POTENTIAL,
    WEIGHT,
    add_combinatorial,
    evaluate,
    tidy,
)
from thermo_cosmosac.models.core.terms import Combinatorial, Dispersion, Residual
from thermo_cosmosac.segments.derivatives import SolvedLiquid, energy_slopes
from thermo_cosmosac.segments.kernels import sum_series
from thermo_cosmosac.segments.liquids import blank_table, solve_mixture, solve_pure, split

_KEPT_ISOTHERMS = 8
_START_TEMPERATURE = 320.0


class Mixture:
    """The terms of one model for one list of components, shared by all its states and threads.

    Attributes
    ----------
    at : callable
        Gives the `Isotherm` at a temperature in K, and keeps the latest few.
    """

    def __init__(
        self, combinatorial: Combinatorial, residual: Residual, dispersion: Dispersion | None = None
    ) -> None:
        self.residual = residual
        components = len(residual.counts)
        rows = np.zeros((DISPERSION + (components if dispersion else 0), components))
        dispersion = dispersion or Dispersion(np.ones(components), {})
        rows[:PURE_POTENTIAL], rows[WEIGHT] = combinatorial.rows, dispersion.qs
        isotherm = partial(Isotherm, combinatorial, residual, dispersion, rows)
        # Every temperature starts from the same one, so no result depends on earlier states.
        start = isotherm(blank_table(residual.counts), _START_TEMPERATURE).table
        self.at = lru_cache(_KEPT_ISOTHERMS)(partial(isotherm, start))


def check_temperature(T: float) -> float:
    """Return a temperature as a float, or raise if it is none."""
    try:
        if 0.0 < T < math.inf:
            return float(T)
    except (TypeError, ValueError):
        pass
    raise InputError(f"T must be a temperature in K above 0, not {T!r}.")


class Isotherm:
    """A mixture at one temperature, with its pure liquids solved. All results are of GE/RT."""

    def __init__(
        self,
        combinatorial: Combinatorial,
        residual: Residual,
        dispersion: Dispersion,
        rows: Floats,
        start: Floats,
        T: float,
    ) -> None:
        self.T = T = check_temperature(T)
        self._combinatorial, self._residual, self._dispersion = combinatorial, residual, dispersion
        self._rows = rows = rows.copy()
        self.table = solve_pure(T, residual.powers, residual.matrices, start, rows[PURE_POTENTIAL])
        if len(rows) > DISPERSION:
            sum_series(T, dispersion.powers, dispersion.matrices, 1.0, rows[DISPERSION:])

    def evaluate(self, states: Floats, exponential: bool = False) -> Floats:
        """Overwrite compositions, laid end to end, with their ln γ or else γ, and return them."""
        done = evaluate(states, exponential, self.table, self._rows)
        if done < len(states):
            raise self._failure(states[done : done + self._rows.shape[1]])
        return states

    def lngamma_parts(self, xs: Floats) -> dict[str, Floats]:
        """The terms of ln γ, by name."""
        combinatorial = np.zeros(len(xs))
        add_combinatorial(xs, self._rows, combinatorial)
        dispersion = self._dispersion.lngammas_derivative(self.T, xs, 0)
        residual = self.evaluate(xs.copy()) - combinatorial - dispersion
        return {"combinatorial": combinatorial, "residual": residual, "dispersion": dispersion}

    def segment_gammas(self, xs: Floats) -> Floats:
        """Γ of each type of segment."""
        gammas = np.empty(self.table.shape[1])
        usable = tidy(xs) and np.isfinite(self._rows[PURE_POTENTIAL]).all()
        if not (usable and solve_mixture(xs, self.table, gammas) and np.isfinite(gammas).all()):
            raise self._failure(xs)
        return gammas

    def slope(self, xs: Floats, segment_gammas: Floats) -> float:
        """∂(GE/RT)/∂T."""
        mixed = energy_slopes(xs @ self._residual.counts, segment_gammas, self._weighted_slopes)
        dispersion = self._dispersion.lngammas_derivative(self.T, xs, 1)
        return float(mixed + xs @ (dispersion - self._pure_slopes))

    def curvature(self, xs: Floats, segment_gammas: Floats) -> float:
        """∂²(GE/RT)/∂T²."""
        mixed = self._liquid(xs, segment_gammas).curvature(self._slopes, self._bends)
        dispersion = self._dispersion.lngammas_derivative(self.T, xs, 2)
        return float(mixed + xs @ (dispersion - self._pure_curvatures))

    def dlngammas_dT(self, xs: Floats, segment_gammas: Floats) -> Floats:
        """∂ln γ_i/∂T."""
        segments = self._liquid(xs, segment_gammas).dlngammas_dT(self._slopes)
        dispersion = self._dispersion.lngammas_derivative(self.T, xs, 1)
        return self._residual.counts @ segments - self._pure_slopes + dispersion

    def hessian(self, xs: Floats, segment_gammas: Floats) -> Floats:
        """∂ln γ_i/∂x_j."""
        counts = self._residual.counts
        residual = counts @ self._liquid(xs, segment_gammas).dlngammas_dadded(counts.T)
        return residual + self._combinatorial.hessian(xs) + self._dispersion.hessian(self.T, xs)

    def _liquid(self, xs: Floats, segment_gammas: Floats) -> SolvedLiquid:
        return SolvedLiquid(xs @ self._residual.counts, self._boltzmann, segment_gammas)

    @cached_property
    def _boltzmann(self) -> Floats:
        return split(self.table)[0]

    @cached_property
    def _pure_gammas(self) -> Floats:
        return np.array([self.segment_gammas(xs) for xs in np.eye(self._rows.shape[1])])

    @cached_property
    def _slopes(self) -> Floats:
        return self._residual.derivative(self.T, 1)

    @cached_property
    def _bends(self) -> Floats:
        return self._residual.derivative(self.T, 2)

    @cached_property
    def _weighted_slopes(self) -> Floats:
        return self._boltzmann * self._slopes

    @cached_property
    def _pure_slopes(self) -> Floats:
        return energy_slopes(self._residual.counts, self._pure_gammas, self._weighted_slopes)

    @cached_property
    def _pure_curvatures(self) -> Floats:
        liquids = zip(self._residual.counts, self._pure_gammas, strict=True)
        return np.array(
            [
                SolvedLiquid(counts, self._boltzmann, gammas).curvature(self._slopes, self._bends)
                for counts, gammas in liquids
            ]
        )

    def _failure(self, xs: Floats) -> Exception:
        if len(xs) != self._rows.shape[1] or not tidy(xs):
            return InputError(
                f"xs must be {self._rows.shape[1]} mole fractions that are finite, not negative "
                f"and not all 0; got {xs.tolist()}."
            )
        return ConvergenceError(
            f"The model has no finite, converged result at {self.T:g} K and xs = {xs.tolist()}. "
            "Check that the temperature is in K and that the parameters are in their usual range."
        )
