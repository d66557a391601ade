"""One state of a mixture, with the methods that thermo asks of a `GibbsExcess` model."""

# mypy cannot see the slots of thermo's untyped base class.
# mypy: disable-error-code="misc"

import math
from typing import Any, Self

import numpy as np
from fluids.constants import R
from numpy.typing import ArrayLike
from thermo.activity import GibbsExcess

from thermo_cosmosac._support import Floats, Ints
from thermo_cosmosac.errors import InputError
from thermo_cosmosac.models.core.mixture import Isotherm, Mixture, check_temperature

Vector = Any
"""A list of floats or an array. Results are of the same type as the state's `xs`."""


class MixtureState(GibbsExcess):
    """GE and its analytic derivatives, computed when first asked for.

    GE is homogeneous of degree one in `xs`, so ∂GE/∂x_i = RT ln γ_i, and γ depends only on the
    ratios of the mole fractions.
    """

    __slots__ = ("_definition", "_known_gammas", "_lngammas", "_mixture", "_segments")

    _definition: Any
    _mixture: Mixture
    _segments: tuple[Isotherm, Floats, Floats] | None
    _lngammas: Floats | None
    _known_gammas: Vector

    @property
    def mixture(self) -> Mixture:
        """The terms of the model, for compiled code: see `evaluation`."""
        return self._mixture

    def to_T_xs(self, T: float, xs: Vector) -> Self:
        """The same model at another temperature, in K, and other mole fractions."""
        if len(xs) != self.N or not 0.0 < T < math.inf:
            check_temperature(T)
            self._check_length(xs)
        new = object.__new__(type(self))
        new._definition, new._mixture = self._definition, self._mixture
        new.T, new.xs, new.N = T, xs, self.N
        new.vectorized, new._known_gammas = type(xs) is np.ndarray, None
        return new

    def _check_length(self, xs: Vector) -> None:
        if len(xs) != self.N:
            raise InputError(f"xs has {len(xs)} mole fractions, but there are {self.N} components.")

    def _fractions(self) -> Floats:
        self._check_length(self.xs)
        return np.array(self.xs, float)

    def _like_xs(self, values: Floats) -> Vector:
        return values if self.vectorized else values.tolist()

    def _logs(self) -> Floats:
        logs = getattr(self, "_lngammas", None)
        if logs is None:
            logs = self._lngammas = self._mixture.at(self.T).evaluate(self._fractions())
        return logs

    def _solved(self) -> tuple[Isotherm, Floats, Floats]:
        """The isotherm, the mole fractions and Γ, from which all derivatives follow."""
        solved = getattr(self, "_segments", None)
        if solved is None:
            isotherm, xs = self._mixture.at(self.T), self._fractions()
            solved = self._segments = isotherm, xs, isotherm.segment_gammas(xs)
        return solved

    def gammas(self) -> Vector:
        """The activity coefficients. They are exact at infinite dilution, x = 0."""
        gammas = self._known_gammas
        if gammas is None:
            gammas = self._mixture.at(self.T).evaluate(np.array(self.xs, float), True)
            gammas = gammas if self.vectorized else gammas.tolist()
            # Phases look for `_gammas`, which must be absent until now, and a miss is slow.
            self._known_gammas = self._gammas = gammas
        return gammas

    def lngammas(self) -> Vector:
        """The natural logarithms of the activity coefficients."""
        return self._like_xs(self._logs().copy())

    def lngamma_parts(self) -> dict[str, Vector]:
        """The ``"combinatorial"``, ``"residual"`` and ``"dispersion"`` parts of ln γ.

        The last holds all terms between whole molecules, so the learned one and calibrations too.
        """
        isotherm, xs, _ = self._solved()
        return {name: self._like_xs(part) for name, part in isotherm.lngamma_parts(xs).items()}

    def gammas_infinite_dilution(self) -> Vector:
        """γ∞ of each component in the others, in their present ratios or else in equal parts."""
        others = 1.0 - np.eye(self.N) if self.N > 1 else np.ones((1, 1))
        rows = others * self._fractions()
        rows = np.where(rows.any(axis=1, keepdims=True), rows, others)
        gammas = self._mixture.at(self.T).evaluate(rows.ravel(), True)
        return self._like_xs(gammas[:: self.N + 1].copy())

    def GE(self) -> float:
        """The excess Gibbs energy, in J/mol."""
        return float(R * self.T * np.dot(self.xs, self._logs()))

    def dGE_dT(self) -> float:
        """∂GE/∂T, in J/(mol K)."""
        if not hasattr(self, "_dGE_dT"):
            isotherm, xs, segments = self._solved()
            self._dGE_dT = self.GE() / self.T + R * self.T * isotherm.slope(xs, segments)
        return self._dGE_dT

    def d2GE_dT2(self) -> float:
        """∂²GE/∂T², in J/(mol K²)."""
        if not hasattr(self, "_d2GE_dT2"):
            isotherm, xs, segments = self._solved()
            slope, curvature = isotherm.slope(xs, segments), isotherm.curvature(xs, segments)
            self._d2GE_dT2 = R * (2.0 * slope + self.T * curvature)
        return self._d2GE_dT2

    def dGE_dxs(self) -> Vector:
        """∂GE/∂x_i with the mole fractions taken as independent, in J/mol."""
        return self._like_xs(R * self.T * self._logs())

    def d2GE_dTdxs(self) -> Vector:
        """∂²GE/∂T∂x_i, in J/(mol K)."""
        if not hasattr(self, "_d2GE_dTdxs"):
            isotherm, xs, segments = self._solved()
            slopes = isotherm.dlngammas_dT(xs, segments)
            self._d2GE_dTdxs = self._like_xs(R * (self._logs() + self.T * slopes))
        return self._d2GE_dTdxs

    def d2GE_dxixjs(self) -> Vector:
        """∂²GE/∂x_i∂x_j with the mole fractions taken as independent, in J/mol."""
        if not hasattr(self, "_d2GE_dxixjs"):
            isotherm, xs, segments = self._solved()
            self._d2GE_dxixjs = self._like_xs(R * self.T * isotherm.hessian(xs, segments))
        return self._d2GE_dxixjs

    def lngammas_at(self, Ts: ArrayLike, xs: ArrayLike) -> Floats:
        """ln γ at many states, with one compiled call for all states of a temperature.

        Parameters
        ----------
        Ts : float or array_like, shape (states,)
            In K.
        xs : array_like, shape (states, N) or (N,)

        Returns
        -------
        ndarray, shape (states, N)
        """
        Ts, xs = self._states(Ts, xs)
        order = np.argsort(Ts, kind="stable")
        rows = xs[order].ravel()
        temperatures, repeats = np.unique(Ts, return_counts=True)
        start = 0
        for T, end in zip(temperatures.tolist(), (repeats.cumsum() * self.N).tolist(), strict=True):
            self._mixture.at(T).evaluate(rows[start:end])
            start = end
        return rows.reshape(xs.shape)[np.argsort(order)]

    def _states(self, Ts: ArrayLike, xs: ArrayLike) -> tuple[Floats, Floats]:
        Ts, xs = np.atleast_1d(np.asarray(Ts, float)), np.atleast_2d(np.asarray(xs, float))
        states = len(Ts) if len(xs) == 1 else len(xs)
        if Ts.shape not in ((1,), (states,)) or xs.shape[1:] != (self.N,):
            raise InputError(
                f"Ts must have the shape (states,) and xs the shape (states, {self.N}); "
                f"got {Ts.shape} and {xs.shape}."
            )
        return np.broadcast_to(Ts, states), np.broadcast_to(xs, (states, self.N))

    def dilution_matrix(
        self, T: float, solutes: ArrayLike | None = None, solvents: ArrayLike | None = None
    ) -> Floats:
        """ln γ∞ of each solute (rows) in each pure solvent (columns) at `T`, in K.

        `solutes` and `solvents` are indices of components; all of them by default.
        """
        solutes, solvents = self._indices(solutes), self._indices(solvents)
        xs = np.zeros((len(solvents), self.N))
        xs[np.arange(len(solvents)), solvents] = 1.0
        return self.lngammas_at(T, xs).T[solutes]

    def _indices(self, chosen: ArrayLike | None) -> Ints:
        everything = np.arange(self.N)
        try:
            return everything if chosen is None else np.ravel(everything[list(np.ravel(chosen))])
        except IndexError as error:
            raise InputError(
                f"Components are chosen by their index, from 0 to {self.N - 1}; got {chosen!r}."
            ) from error
