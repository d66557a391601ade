"""What a model says of its own errors, and how one pair of it is corrected."""

# mypy cannot see the slots of thermo's untyped base class.
# mypy: disable-error-code="misc"

import dataclasses
from collections.abc import Mapping
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from thermo_cosmosac._support import Floats
from thermo_cosmosac.compound import Compound
from thermo_cosmosac.errors import InputError, MissingDataError
from thermo_cosmosac.models.core.corrections import TERMS, PairCorrection, pair_basis
from thermo_cosmosac.models.core.parameters import Parameters
from thermo_cosmosac.models.core.state import MixtureState, Vector
from thermo_cosmosac.models.core.uncertainty import HALF_WIDTH, ErrorModes


class UncertainState(MixtureState):
    """A state with error bars. Its `_definition` has `compounds`, `parameters` and `ensemble`."""

    __slots__ = ()

    def _with_parameters(self, parameters: Parameters) -> Self:
        raise NotImplementedError

    @property
    def has_uncertainty(self) -> bool:
        """Whether the parameter set has an error model."""
        return self._definition.ensemble is not None

    def lngammas_uncertainty(self) -> Vector:
        """The half-width of the 90% interval of each ln γ.

        Raises
        ------
        MissingDataError
            If the parameter set has no error model.
        """
        return self._like_xs(np.linalg.norm(self.lngamma_errors(self.T, self.xs)[0], axis=1))

    def lngamma_errors(self, Ts: ArrayLike, xs: ArrayLike) -> Floats:
        """The independent modes of the error of ln γ, at states given as for `lngammas_at`.

        Apply any linear function of ln γ, at one state or across several, to each mode. The norm
        over the modes is then the half-width of that function's 90% interval.

        Returns
        -------
        ndarray, shape (states, N, modes)
        """
        return HALF_WIDTH * self._error_modes().lngammas(*self._checked_states(Ts, xs))

    def perturbed(self, weights: ArrayLike) -> Self:
        """The model whose ln γ is this one's plus ``lngamma_errors(T, xs) @ weights``."""
        modes, weights = self._error_modes(), np.asarray(weights, dtype=float)
        if weights.shape != (len(modes),):
            raise InputError(
                f"Give one weight for each of {len(modes)} modes, not {weights.shape}."
            )
        pairs = zip(modes.firsts.tolist(), modes.seconds.tolist(), strict=True)
        changes = zip(
            pairs, modes.coefficients(HALF_WIDTH * weights), modes.covariances(), strict=True
        )
        return self._corrected(
            {
                pair: (self._mean(*pair) + change, spread)
                for pair, change, spread in changes
                if change.any()
            }
        )

    def pair_prior(self, i: int, j: int) -> tuple[Floats, Floats]:
        """The coefficients that correct two components now, and the covariance of their error.

        The coefficients are 0 until the pair is calibrated. A set with no error model is given
        the errors that are typical of COSMO-SAC.
        """
        definition, (i, j) = self._definition, self._pair(i, j)
        ensemble = definition.ensemble and definition.ensemble.of([i, j])
        pair = [definition.compounds[i], definition.compounds[j]]
        modes = ErrorModes(ensemble, definition.parameters.corrections, pair)
        return self._mean(i, j), modes.covariances()[0]

    def pair_basis(self, i: int, j: int, Ts: ArrayLike, xs: ArrayLike) -> Floats:
        """∂ln γ/∂(each coefficient of a pair), in the shape (states, N, coefficients)."""
        first, second = np.array(self._pair(i, j))[:, None]
        return pair_basis(first, second, *self._checked_states(Ts, xs))[:, :, 0]

    def with_correction(self, i: int, j: int, mean: ArrayLike, covariance: ArrayLike) -> Self:
        """The model with these in place of `pair_prior`. Other pairs stay as they are."""
        return self._corrected({self._pair(i, j): (mean, covariance)})

    def _error_modes(self) -> ErrorModes:
        if not self.has_uncertainty:
            raise MissingDataError(
                f"The parameter set {self._definition.parameters.name!r} of {type(self).__name__} "
                "has no error model. For error bars, use COSMOSAC with its default set."
            )
        return self._definition.error_modes

    def _checked_states(self, Ts: ArrayLike, xs: ArrayLike) -> tuple[Floats, Floats]:
        Ts, xs = self._states(Ts, xs)
        usable = (Ts > 0.0) & (xs > -1e-9).all(axis=1) & (xs.sum(axis=1) > 0.0)
        if not (usable.all() and np.isfinite(Ts).all() and np.isfinite(xs).all()):
            raise InputError("Each state needs a T above 0 K, and mole fractions from 0 to 1.")
        return Ts, xs

    def _pair(self, i: int, j: int) -> tuple[int, int]:
        i, j = self._indices([i, j]).tolist()
        first, second = self._definition.compounds[i], self._definition.compounds[j]
        if first.is_same(second):
            raise InputError(f"A pair needs two different compounds, not {first.name} twice.")
        return i, j

    def _mean(self, i: int, j: int) -> Floats:
        compounds, known = self._definition.compounds, self._definition.parameters.corrections
        found = (each.oriented(compounds[i], compounds[j]) for each in known)
        return next((mean for mean, _ in filter(None, found)), np.zeros(TERMS))

    def _corrected(self, changes: Mapping[tuple[int, int], tuple[ArrayLike, ArrayLike]]) -> Self:
        compounds: tuple[Compound, ...] = self._definition.compounds
        parameters: Parameters = self._definition.parameters
        corrections = list(parameters.corrections)
        for (i, j), values in changes.items():
            corrections = [c for c in corrections if not c.oriented(compounds[i], compounds[j])]
            corrections.append(PairCorrection(compounds[i], compounds[j], *values))  # type: ignore[arg-type]
        name = f"{parameters.name.removesuffix(' (calibrated)')} (calibrated)"
        return self._with_parameters(
            dataclasses.replace(parameters, name=name, corrections=tuple(corrections))
        )
