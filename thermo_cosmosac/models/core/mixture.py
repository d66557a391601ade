"""The sum of the terms as a function of T and x. It knows neither thermo nor chemistry."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache, partial

import numpy as np

from thermo_cosmosac._support import Floats
from thermo_cosmosac.errors import ConvergenceError, InputError
from thermo_cosmosac.models.core.distances import Distances
from thermo_cosmosac.models.core.evaluation import (
    DISPERSION,
    PURE_POTENTIAL,
    WEIGHT,
    Arrays,
    add_combinatorial,
    evaluate,
    pack,
    prepare,
    tidy,
    unpack,
)
from thermo_cosmosac.models.core.terms import Combinatorial, Dispersion, Residual
from thermo_cosmosac.segments.derivatives import SolvedLiquid, energy_slopes
from thermo_cosmosac.segments.liquids import blank_table, solve_mixture, solve_pure, split

_KEPT_ISOTHERMS = 8
_START_TEMPERATURE = 320.0


@dataclass(frozen=True, eq=False)
class Mixture:
    """The terms of one model for one list of components, shared by all its states and threads."""

    combinatorial: Combinatorial
    residual: Residual
    dispersion: Dispersion | None = None
    distances: Distances | None = None

    def plus(self, distances: Distances) -> "Mixture":
        """The mixture with more heads."""
        return replace(self, distances=self.distances + distances if self.distances else distances)

    def without_combinatorial(self) -> "Mixture":
        """The mixture as if its molecules had one size and shape."""
        ones = np.ones(len(self.residual.counts))
        return replace(self, combinatorial=Combinatorial(ones, ones, z=0.0))

    @cached_property
    def arrays(self) -> Arrays:
        """What `evaluation.prepare` takes, for compiled code that changes the temperature."""
        residual, components = self.residual, len(self.residual.counts)
        dispersion = self.dispersion or Dispersion(np.ones(components), {})
        distances = (self.distances or Distances.none(components)).compact()
        columns = np.zeros((DISPERSION + (components if self.dispersion else 0), components))
        columns[:PURE_POTENTIAL], columns[WEIGHT] = self.combinatorial.rows, dispersion.qs
        # Every temperature starts from the same one, so no result depends on earlier states.
        blank, unused = blank_table(residual.counts), np.empty(components)
        start = solve_pure(_START_TEMPERATURE, residual.powers, residual.matrices, blank, unused)
        rows, series = pack(columns, distances.molecules), np.ascontiguousarray(distances.series)
        return (
            residual.powers,
            residual.matrices,
            start,
            rows,
            dispersion.powers,
            dispersion.matrices,
            series,
        )

    @cached_property
    def at(self) -> Callable[[float], "Isotherm"]:
        """Gives the `Isotherm` at a temperature in K, and keeps the latest few."""
        molecular = [term for term in (self.dispersion, self.distances) if term]
        terms = self.combinatorial, self.residual, molecular
        return lru_cache(_KEPT_ISOTHERMS)(partial(Isotherm, *terms, self.arrays))


def check_temperature(T: float) -> float:
    """Return a temperature as a float, or raise if it is none."""
    try:
        if 0.0 < T < math.inf:
            return float(T)
    except (TypeError, ValueError):
        pass
    raise InputError(f"T must be a temperature in K above 0, not {T!r}.")


class Isotherm:
    """A mixture at one temperature, with its pure liquids solved. All results are of GE/RT.

    Attributes
    ----------
    table, rows : ndarray
        What `evaluation.evaluate` takes.
    """

    def __init__(
        self,
        combinatorial: Combinatorial,
        residual: Residual,
        molecular: Sequence[Dispersion | Distances],
        arrays: Arrays,
        T: float,
    ) -> None:
        self.T = T = check_temperature(T)
        self._combinatorial, self._residual, self._molecular = combinatorial, residual, molecular
        self.table, self.rows = prepare(T, arrays)

    def evaluate(self, states: Floats, exponential: bool = False) -> Floats:
        """Overwrite compositions, laid end to end, with their ln γ or else γ, and return them."""
        done = evaluate(states, exponential, self.table, self.rows)
        if done < len(states):
            raise self._failure(states[done : done + len(self._residual.counts)])
        return states

    def lngamma_parts(self, xs: Floats) -> dict[str, Floats]:
        """The terms of ln γ, by name."""
        combinatorial = np.zeros(len(xs))
        add_combinatorial(xs, self._combinatorial.rows, combinatorial)
        dispersion = self._dispersion(xs, 0)
        residual = self.evaluate(xs.copy()) - combinatorial - dispersion
        return {"combinatorial": combinatorial, "residual": residual, "dispersion": dispersion}

    def segment_gammas(self, xs: Floats) -> Floats:
        """Γ of each type of segment."""
        gammas = np.empty(self.table.shape[1])
        usable = tidy(xs) and self._pure_converged
        if not (usable and solve_mixture(xs, self.table, gammas) and np.isfinite(gammas).all()):
            raise self._failure(xs)
        return gammas

    def slope(self, xs: Floats, segment_gammas: Floats) -> float:
        """∂(GE/RT)/∂T."""
        mixed = energy_slopes(xs @ self._residual.counts, segment_gammas, self._weighted_slopes)
        dispersion = self._dispersion(xs, 1)
        return float(mixed + xs @ (dispersion - self._pure_slopes))

    def curvature(self, xs: Floats, segment_gammas: Floats) -> float:
        """∂²(GE/RT)/∂T²."""
        mixed = self._liquid(xs, segment_gammas).curvature(self._slopes, self._bends)
        dispersion = self._dispersion(xs, 2)
        return float(mixed + xs @ (dispersion - self._pure_curvatures))

    def dlngammas_dT(self, xs: Floats, segment_gammas: Floats) -> Floats:
        """∂ln γ_i/∂T."""
        segments = self._liquid(xs, segment_gammas).dlngammas_dT(self._slopes)
        dispersion = self._dispersion(xs, 1)
        return self._residual.counts @ segments - self._pure_slopes + dispersion

    def hessian(self, xs: Floats, segment_gammas: Floats) -> Floats:
        """∂ln γ_i/∂x_j."""
        counts = self._residual.counts
        residual = counts @ self._liquid(xs, segment_gammas).dlngammas_dadded(counts.T)
        molecular = sum(term.hessian(self.T, xs) for term in self._molecular)
        return residual + self._combinatorial.hessian(xs) + molecular

    def _dispersion(self, xs: Floats, order: int) -> Floats:
        """ln γ of the terms between whole molecules, or a derivative with respect to T."""
        parts = (term.lngammas_derivative(self.T, xs, order) for term in self._molecular)
        return sum(parts, np.zeros(len(xs)))

    def _liquid(self, xs: Floats, segment_gammas: Floats) -> SolvedLiquid:
        return SolvedLiquid(xs @ self._residual.counts, self._boltzmann, segment_gammas)

    @cached_property
    def _pure_converged(self) -> bool:
        return bool(np.isfinite(unpack(self.rows)[0][PURE_POTENTIAL]).all())

    @cached_property
    def _boltzmann(self) -> Floats:
        return split(self.table)[0]

    @cached_property
    def _pure_gammas(self) -> Floats:
        return np.array([self.segment_gammas(xs) for xs in np.eye(len(self._residual.counts))])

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
        if len(xs) != len(self._residual.counts) or not tidy(xs):
            return InputError(
                f"xs must be {len(self._residual.counts)} mole fractions that are finite, not "
                f"negative and not all 0; got {xs.tolist()}."
            )
        return ConvergenceError(
            f"The model has no finite, converged result at {self.T:g} K and xs = {xs.tolist()}. "
            "Check that the temperature is in K and that the parameters are in their usual range."
        )
