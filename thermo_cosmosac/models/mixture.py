"""The sum of the terms as a function of T and x. It knows neither thermo nor chemistry."""

import math
from functools import cached_property

import numpy as np

from thermo_cosmosac._support import Floats
from thermo_cosmosac.errors import ConvergenceError, InputError
from thermo_cosmosac.models.terms import (
    Combinatorial,
    Dispersion,
    Residual,
    add_combinatorial,
    add_dispersion,
)
from thermo_cosmosac.segments.derivatives import SolvedLiquid, energy_slopes
from thermo_cosmosac.segments.kernels import compiled
from thermo_cosmosac.segments.liquids import add_residual, solve_mixture, solve_pure

_KEPT_ISOTHERMS = 8
_ROUNDING = 1e-9
_DONE, _BAD_FRACTIONS, _UNCONVERGED = range(3)


class Mixture:
    """The terms of one model for one list of components, shared by all its states and threads."""

    def __init__(
        self, combinatorial: Combinatorial, residual: Residual, dispersion: Dispersion | None = None
    ) -> None:
        self.combinatorial = combinatorial
        self.residual = residual
        self.dispersion = dispersion or Dispersion(np.ones(len(residual.counts)), {})
        self._isotherms: dict[float, Isotherm] = {}

    def at(self, T: float) -> "Isotherm":
        """The mixture at a temperature in K. The latest few are kept."""
        isotherm = self._isotherms.get(T)
        if isotherm is None:
            if len(self._isotherms) >= _KEPT_ISOTHERMS:
                self._isotherms = {}
            isotherm = self._isotherms[T] = Isotherm(self, T)
        return isotherm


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

    def __init__(self, mixture: Mixture, T: float) -> None:
        self.T = T = check_temperature(T)
        self._combinatorial = mixture.combinatorial
        self._residual = residual = mixture.residual
        self._dispersion = dispersion = mixture.dispersion
        converged, self._boltzmann, self._pure_gammas, self._pure_potentials = solve_pure(
            T, residual.powers, residual.matrices, residual.counts
        )
        if not converged:
            raise self._unconverged("a pure liquid")
        self._arguments = (
            T,
            mixture.combinatorial.table,
            residual.counts,
            self._boltzmann,
            self._pure_gammas,
            self._pure_potentials,
            dispersion.qs,
            dispersion.powers,
            dispersion.matrices,
        )

    def evaluate(self, xs: Floats, exponential: bool = False) -> Floats:
        """Overwrite compositions, laid end to end, with their ln γ or else γ, and return them."""
        status, row = _evaluate_rows(xs, exponential, *self._arguments)
        if status:
            components = len(self._pure_potentials)
            raise self._failure(status, xs[row * components : (row + 1) * components])
        return xs

    def lngamma_parts(self, xs: Floats) -> dict[str, Floats]:
        """The terms of ln γ, by name."""
        combinatorial, dispersion = np.zeros((2, len(xs)))
        total = self.evaluate(xs.copy())
        add_combinatorial(xs, self._combinatorial.table, combinatorial)
        add_dispersion(self.T, xs, *self._arguments[-3:], dispersion)
        return {
            "combinatorial": combinatorial,
            "residual": total - combinatorial - dispersion,
            "dispersion": dispersion,
        }

    def segment_gammas(self, xs: Floats) -> Floats:
        """Γ of each type of segment."""
        if not _tidy(xs):
            raise self._failure(_BAD_FRACTIONS, xs)
        converged, gammas = solve_mixture(
            xs, self._residual.counts, self._boltzmann, self._pure_gammas
        )
        if not converged:
            raise self._failure(_UNCONVERGED, xs)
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

    def _failure(self, status: int, xs: Floats) -> Exception:
        if status == _BAD_FRACTIONS:
            return InputError(
                f"Mole fractions must be finite, not negative and not all 0; got {xs.tolist()}."
            )
        return self._unconverged(f"xs = {xs.tolist()}")

    def _unconverged(self, liquid: str) -> ConvergenceError:
        return ConvergenceError(
            f"The segment equation has no finite, converged solution for {liquid} at {self.T:g} K. "
            "Check that the temperature is in K and that the parameters are in their usual range."
        )


@compiled
def _tidy(xs: Floats) -> bool:
    """Set fractions that are negative by rounding to 0, and say whether all are usable."""
    total = 0.0
    for i in range(len(xs)):
        if not xs[i] >= -_ROUNDING:
            return False
        xs[i] = max(xs[i], 0.0)
        total += xs[i]
    return 0.0 < total < np.inf


@compiled
def _evaluate_rows(
    rows: Floats,
    exponential: bool,
    T: float,
    shapes: Floats,
    counts: Floats,
    boltzmann: Floats,
    pure_gammas: Floats,
    pure_potentials: Floats,
    qs: Floats,
    powers: Floats,
    matrices: Floats,
) -> tuple[int, int]:
    """All of ln γ in one call, for rows laid end to end. Returns a status and the row at fault."""
    components = len(counts)
    if len(rows) % components:
        return _BAD_FRACTIONS, 0
    for row in range(len(rows) // components):
        xs = rows[row * components : (row + 1) * components]
        if not _tidy(xs):
            return _BAD_FRACTIONS, row
        lngammas = np.zeros(components)
        if not add_residual(xs, counts, boltzmann, pure_gammas, pure_potentials, lngammas):
            return _UNCONVERGED, row
        add_combinatorial(xs, shapes, lngammas)
        add_dispersion(T, xs, qs, powers, matrices, lngammas)
        for i in range(components):
            lngammas[i] = np.exp(lngammas[i]) if exponential else lngammas[i]
            if not np.isfinite(lngammas[i]):
                return _UNCONVERGED, row
        for i in range(components):
            xs[i] = lngammas[i]
    return _DONE, 0
