"""The constants and the activity model that all phases of one equation of state share."""

from collections.abc import Callable, Sequence
from functools import cached_property, lru_cache
from typing import Any, NamedTuple

import numpy as np
from fluids.constants import R
from thermo.activity import GibbsExcess
from thermo.serialize import JsonOptEncodable

from thermo_cosmosac._support import Floats
from thermo_cosmosac.equilibrium.phases.cubic.equation import mix, pack
from thermo_cosmosac.equilibrium.pure.cubic import CubicConstants
from thermo_cosmosac.equilibrium.storage import stored_as
from thermo_cosmosac.errors import ConvergenceError, FileFormatError, InputError
from thermo_cosmosac.models import ActivityModel
from thermo_cosmosac.models.core.mixture import check_temperature
from thermo_cosmosac.models.core.parameters import check_version
from thermo_cosmosac.models.core.state import MixtureState
from thermo_cosmosac.segments.liquids import TOLERANCE

FORMAT_VERSION = 1

_KEPT_ISOTHERMS = 8
_SIZE_EXPONENT = 2.0 / 3.0


class CubicIsotherm(NamedTuple):
    """What `cubic_equation` takes at one temperature."""

    T: float
    table: Floats
    vector: Floats

    @classmethod
    def van_der_waals(cls, pure: CubicConstants, T: float) -> "CubicIsotherm":
        """That of the classical mixing rule with k_ij = 0, which ours is compared with."""
        covolumes = 0.5 * np.add.outer(pure.b, pure.b) / (R * T)
        return cls(T, np.empty((0, 0)), pack(pure.q(T), covolumes, np.empty(0)))

    def partials(self, x: Floats) -> Floats:
        """b̄_i/RT and q̄_i, in two rows."""
        partials, memory = np.empty((2, len(x))), np.ones(self.table.shape[1])
        if not mix(x, self.table, self.vector, memory, TOLERANCE, partials):
            raise ConvergenceError(
                f"The mixing rule has no finite, converged result at {self.T:g} K and "
                f"zs = {x.tolist()}. Check that the temperature is in K."
            )
        return partials


@stored_as("equilibrium.phases.CubicMixture")
class CubicMixture(JsonOptEncodable):
    """Peng-Robinson for a list of components; `cubic_equation` has the mixing rule.

    Parameters
    ----------
    model : ActivityModel
        Any of ours, in any state.
    constants : list of CubicConstants
        One a component, as from `cubic_constants`.
    """

    vectorized = False
    obj_references = ("model",)
    non_json_attributes = ("pure", "covolumes", "excess", "at")

    def __init__(self, model: GibbsExcess, constants: Sequence[Sequence[float]]) -> None:
        if not isinstance(model, ActivityModel):
            raise InputError(
                "The mixing rule takes a model of this package, whose size term it can leave out, "
                f"not {type(model).__name__}. Use COSMOSAC, or leave out `eos`."
            )
        if len(constants) != model.N:
            raise InputError(f"The model has {model.N} components, not {len(constants)}.")
        self.model, self.version = model, FORMAT_VERSION
        self.rows = [[float(value) for value in CubicConstants(*row)] for row in constants]

    def __repr__(self) -> str:
        return f"CubicMixture({self.model!r}, {self.rows})"

    def model_hash(self) -> int:
        return hash((self.model.model_hash(), *map(tuple, self.rows)))

    @cached_property
    def pure(self) -> CubicConstants:
        """The constants, with an array in each field."""
        return CubicConstants.stack(self.rows)

    @cached_property
    def covolumes(self) -> Floats:
        """b_ij = [(b_i^⅔ + b_j^⅔)/2]^(3/2), in m³/mol."""
        areas = self.pure.b**_SIZE_EXPONENT
        return (0.5 * np.add.outer(areas, areas)) ** (1.0 / _SIZE_EXPONENT)

    @cached_property
    def excess(self) -> MixtureState:
        """The part of the model that the mixing rule takes."""
        return self.model.for_mixing_rule()

    @cached_property
    def at(self) -> Callable[[float], CubicIsotherm]:
        """Gives the `CubicIsotherm` at a temperature in K, and keeps the latest few."""
        pure, covolumes, mixture = self.pure, self.covolumes, self.excess.mixture

        @lru_cache(_KEPT_ISOTHERMS)
        def isotherm(T: float) -> CubicIsotherm:
            liquid = mixture.at(T := check_temperature(T))
            return CubicIsotherm(T, liquid.table, pack(pure.q(T), covolumes / (R * T), liquid.rows))

        return isotherm

    def thetas(self, T: float) -> tuple[Floats, Floats, Floats]:
        """θ_i = q_i T = a_i/(b_i R), and its first and second derivatives with respect to T."""
        pure = self.pure
        power, thetas = pure.M * pure.N, pure.q(T) * T
        decay = pure.L * power * (T / pure.Tc) ** power
        slope = power - pure.N - decay  # ∂ln α/∂ln T
        return thetas, thetas * slope / T, thetas * (slope * (slope - 1.0) - power * decay) / T**2

    def __getstate__(self) -> dict[str, Any]:
        return {"version": self.version, "model": self.model, "rows": self.rows}

    def __setstate__(self, state: dict[str, Any]) -> None:
        self.__dict__.update(state)
        self._custom_from_json()

    def _custom_as_json(self, *_: Any) -> None:
        """thermo calls this with other arguments than its own version takes."""

    def _custom_from_json(self, *_: Any) -> None:
        try:
            check_version(self.version, FORMAT_VERSION, "The stored equation of state")
            CubicMixture.__init__(self, self.model, self.rows)
        except (AttributeError, TypeError, InputError) as error:
            raise FileFormatError(f"The stored equation of state is damaged: {error}") from error
