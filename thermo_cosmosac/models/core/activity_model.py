"""The base class of all models: construction, identity and storage."""

# mypy cannot see the slots of thermo's untyped base class.
# mypy: disable-error-code="misc"

import hashlib
import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, ClassVar, Generic, Protocol, Self, TypeVar

import numpy as np
from thermo import ChemicalConstantsPackage
from thermo.serialize import object_lookups

from thermo_cosmosac.compound import Compound
from thermo_cosmosac.errors import FileFormatError, InputError
from thermo_cosmosac.models.core.corrections import correction_term
from thermo_cosmosac.models.core.distances import Distances
from thermo_cosmosac.models.core.error_bars import UncertainState
from thermo_cosmosac.models.core.kow import log_Kow
from thermo_cosmosac.models.core.mixture import Mixture, check_temperature
from thermo_cosmosac.models.core.parameters import (
    AnySet,
    ParameterChoice,
    Parameters,
    check_version,
    find_parameters,
)
from thermo_cosmosac.models.core.state import MixtureState, Vector
from thermo_cosmosac.models.core.uncertainty import Ensemble, ErrorModes

if TYPE_CHECKING:
    from thermo_cosmosac.database import Database

FORMAT_VERSION = 2
"""Version 1 had no structures, and no learned term."""

_SUM_TOLERANCE = 1e-3

Labels = Sequence[str | None] | None

LABELS = {"CASs": "CAS", "smiless": "smiles", "InChI_Keys": "inchikey", "formulas": "formula"}
"""thermo's name for a list of each identifier of a `Compound`."""


class Named(Protocol):
    """What every description of a component has."""

    @property
    def name(self) -> str: ...


AnyComponent = TypeVar("AnyComponent", bound=Named)


def labels_of(compounds: Sequence[Compound]) -> dict[str, Any]:
    """The arguments by which a model's constructor learns who its components are."""
    return {key: [getattr(each, field) for each in compounds] for key, field in LABELS.items()}


@dataclass(eq=False)
class _Definition:
    """What all states of one model have in common."""

    model: type["ActivityModel"]
    components: tuple[Named, ...]
    parameters: Parameters
    compounds: tuple[Compound, ...]

    def arguments(self) -> dict[str, Any]:
        """Plain data that the constructor accepts."""
        return {
            "parameters": self.parameters.to_dict(),
            **labels_of(self.compounds),
            "components": [self.model._encode(component) for component in self.components],
        }

    @cached_property
    def mixture(self) -> Mixture:
        mixture = self.model._build(self.components, self.parameters)
        if corrections := self.parameters.corrections:
            return mixture.plus(correction_term(corrections, self.compounds))
        return mixture

    @cached_property
    def mixing_rule(self) -> Mixture:
        mixture = self.mixture.without_combinatorial()
        term = self.model._mixing_rule_term(self.components, self.parameters)
        return mixture.plus(term) if term else mixture

    @cached_property
    def ensemble(self) -> Ensemble | None:
        return self.model._ensemble(self.components, self.parameters)

    @cached_property
    def error_modes(self) -> ErrorModes:
        return ErrorModes(self.ensemble, self.parameters.corrections, self.compounds)

    @cached_property
    def digest(self) -> int:
        """A hash that is the same in every process."""
        # A model that was stored without its structures equals one that has them.
        data = {**self.arguments(), "smiless": None, "InChI_Keys": None}
        text = json.dumps([self.model.__name__, data], sort_keys=True)
        return int(hashlib.sha256(text.encode()).hexdigest()[:15], 16)


# Generic comes first because thermo's base class does not pass `__init_subclass__` on.
class ActivityModel(Generic[AnyComponent, AnySet], UncertainState):
    """A `thermo.activity.GibbsExcess` model built from segments, in one immutable state.

    Most users call `from_IDs`. A subclass sets `model_id` and `parameter_sets`, and implements
    `from_IDs`, `_build`, `_encode` and `_decode`.

    Parameters
    ----------
    components : sequence
        A description of each component, or the plain data that `repr` shows for it.
    T : float
        Temperature, in K.
    xs : list of float or ndarray, optional
        Mole fractions; equal by default. Lists give lists as results, and arrays give arrays.
    parameters : str, path or Parameters, optional
        A set, its name or its file. The first of `parameter_sets` by default.
    CASs, formulas, smiless, InChI_Keys : sequence of str or None, optional
        Labels by which `make_flasher` finds the properties of the pure components.
    """

    __slots__ = ("_stored",)

    model_id: ClassVar[int]
    parameter_sets: ClassVar[Sequence[AnySet]]
    """The named parameter sets of this model."""

    _model_attributes = ("components", "parameters", "CASs", "formulas")

    def __init_subclass__(cls) -> None:
        super().__init_subclass__()
        if cls.__module__.startswith("thermo_cosmosac."):
            # Stored models name the public class, so that they outlive a move of its module.
            cls.__full_path__ = f"thermo_cosmosac.{cls.__name__}"
        object_lookups[cls.__full_path__] = cls

    def __init__(
        self,
        components: Sequence[AnyComponent | Mapping[str, Any]],
        T: float = 298.15,
        xs: Vector = None,
        *,
        parameters: ParameterChoice = None,
        CASs: Labels = None,
        formulas: Labels = None,
        smiless: Labels = None,
        InChI_Keys: Labels = None,
    ) -> None:
        T, xs = check_temperature(T), _check_fractions(xs, len(components))
        self._define(components, parameters, CASs, smiless, InChI_Keys, formulas)
        self.T, self.xs, self.vectorized = T, xs, isinstance(xs, np.ndarray)

    def _define(
        self,
        components: Sequence[AnyComponent | Mapping[str, Any]],
        parameters: ParameterChoice,
        *labels: Labels,
    ) -> None:
        self.N, self._known_gammas = len(components), None
        columns = [(None,) * self.N if each is None else tuple(each) for each in labels]
        if any(len(column) != self.N for column in columns):
            raise InputError(f"{', '.join(LABELS)} need one entry for each of {self.N} components.")
        decoded = tuple(self._decode(c) if isinstance(c, Mapping) else c for c in components)
        sets = self._defaults(decoded) if parameters is None else self.parameter_sets
        chosen = find_parameters(sets, parameters)
        names = [getattr(component, "name", "") for component in decoded]  # `_build` refuses others
        compounds = tuple(map(Compound, names, *columns))
        self._definition = _Definition(type(self), decoded, chosen, compounds)
        self._mixture = self._definition.mixture

    def _with_parameters(self, parameters: Parameters) -> Self:
        new = self.to_T_xs(self.T, self.xs)
        new._definition = replace(self._definition, parameters=parameters)
        new._mixture = new._definition.mixture
        return new

    @classmethod
    def _defaults(cls, components: Sequence[object]) -> Sequence[AnySet]:
        """The sets that may be taken unasked for these components."""
        return cls.parameter_sets

    @classmethod
    def _build(cls, components: Sequence[AnyComponent], parameters: AnySet) -> Mixture:
        """The terms of the model for these components."""
        raise NotImplementedError

    @classmethod
    def _ensemble(cls, components: Sequence[AnyComponent], parameters: AnySet) -> Ensemble | None:
        """The error model, where the set has one."""
        return None

    @classmethod
    def _mixing_rule_term(
        cls, components: Sequence[AnyComponent], parameters: AnySet
    ) -> Distances | None:
        """What the set adds inside an equation of state."""
        return None

    @staticmethod
    def _encode(component: AnyComponent, /) -> dict[str, Any]:
        """A component as JSON data."""
        raise NotImplementedError

    @staticmethod
    def _decode(data: Mapping[str, Any], /) -> AnyComponent:
        """The inverse of `_encode`."""
        raise NotImplementedError

    @classmethod
    def from_IDs(
        cls,
        IDs: Sequence[str],
        T: float = 298.15,
        xs: Vector = None,
        *,
        database: "Database | None" = None,
        parameters: ParameterChoice = None,
        compute: bool = False,
    ) -> Self:
        """Build the model from names, CAS numbers, formulas, SMILES or InChIKeys."""
        raise NotImplementedError

    @classmethod
    def from_constants(
        cls,
        constants: ChemicalConstantsPackage,
        T: float = 298.15,
        xs: Vector = None,
        **options: Any,
    ) -> Self:
        """Build the model for the components of a `thermo.ChemicalConstantsPackage`.

        Each is looked up by its CAS number, or else by its InChIKey, SMILES or name. `options` are
        those of `from_IDs`.
        """
        columns = [getattr(constants, key) for key in ("CASs", "InChI_Keys", "smiless", "names")]
        rows = zip(*filter(None, columns), strict=True)
        IDs = [next(filter(None, row), "") for row in rows]
        if not IDs or not all(IDs):
            raise InputError("The constants need a CAS number or a name for every component.")
        return cls.from_IDs(IDs, T, xs, **options)

    @property
    def components(self) -> tuple[AnyComponent, ...]:
        """What the model knows of each component: its sigma profile, or its subgroups."""
        return self._definition.components

    @property
    def parameters(self) -> AnySet:
        """The parameter set in use."""
        return self._definition.parameters

    @property
    def compounds(self) -> list[Compound]:
        """The identity of each component."""
        return list(self._definition.compounds)

    @property
    def names(self) -> list[str]:
        """The name of each component."""
        return [component.name for component in self.components]

    @property
    def CASs(self) -> list[str | None]:
        """The CAS number of each component; None where it is unknown."""
        return [compound.CAS for compound in self.compounds]

    @property
    def formulas(self) -> list[str | None]:
        """The formula of each component; None where it is unknown."""
        return [compound.formula for compound in self.compounds]

    def for_mixing_rule(self) -> MixtureState:
        """The part of GE that the residual Huron-Vidal rule takes, in the same state.

        An equation of state has an effect of size of its own, so the combinatorial term is left
        out. A learned set adds what it was taught through Peng-Robinson.
        """
        part = object.__new__(MixtureState)
        part._definition, part._mixture, part.N = None, self._definition.mixing_rule, self.N
        return part.to_T_xs(self.T, self.xs)

    def log_Kow(self, water: int | None = None, octanol: int | None = None) -> Vector:
        """log₁₀ of each component's octanol-water partition coefficient at 298.15 K.

        Kow = 8.37 γ∞(water) / (55.5 γ∞(wet octanol)), with x(octanol) = 0.725 (Chen 2016). Water
        and 1-octanol must be components. Give their indices if their CAS numbers are unknown.
        """
        try:
            water = self.CASs.index("7732-18-5") if water is None else water
            octanol = self.CASs.index("111-87-5") if octanol is None else octanol
        except ValueError:
            raise InputError(
                "log Kow needs a model with water and 1-octanol among its components. If they "
                "came from files, give their indices as water= and octanol=."
            ) from None
        solvents = np.eye(self.N)[self._indices([water, octanol])]
        return self._like_xs(log_Kow(self.lngammas_at, *solvents))

    def __repr__(self) -> str:
        arguments = {"T": self.T, "xs": self.xs, **self._definition.arguments()}
        if self.vectorized:
            arguments["xs"] = self.xs.tolist()
        if self.parameters in self.parameter_sets:
            arguments["parameters"] = self.parameters.name
        return f"{type(self).__name__}({', '.join(f'{k}={v!r}' for k, v in arguments.items())})"

    def model_hash(self) -> int:
        """A hash of the class, components and parameters, but not of T and xs."""
        return self._definition.digest

    def state_hash(self) -> int:
        """A hash of the model and its state."""
        return hash((self._definition.digest, self.T, *self.xs))

    __hash__ = state_hash

    def __eq__(self, other: object) -> bool:
        return isinstance(other, ActivityModel) and hash(self) == hash(other)

    def __getstate__(self) -> dict[str, Any]:
        return {
            "version": FORMAT_VERSION,
            "T": float(self.T),
            "xs": [float(x) for x in self.xs],
            "vectorized": self.vectorized,
            **self._definition.arguments(),
        }

    def __setstate__(self, state: Mapping[str, Any]) -> None:
        try:
            check_version(state["version"], FORMAT_VERSION, "The stored model")
            if state["version"] < 2:
                state = {"smiless": None, "InChI_Keys": None, **state}
            labels = [state[key] for key in LABELS]
            self._define(state["components"], state["parameters"], *labels)
            self.T, self.vectorized = check_temperature(state["T"]), bool(state["vectorized"])
            self.xs = np.array(state["xs"], dtype=float) if self.vectorized else list(state["xs"])
            self._check_length(self.xs)
        except (KeyError, TypeError) as error:
            raise FileFormatError(f"The stored model is damaged: {error!r}") from error

    def as_json(self, cache: Any = None, option: int = 0) -> dict[str, Any]:
        """The model as JSON data in thermo's layout, with its components and parameters."""
        data = {"py/object": self.__full_path__, "json_version": 1, "_stored": self.__getstate__()}
        return {"pyid_0": data} if cache is None else data

    @classmethod
    def from_json(cls, json_repr: Mapping[str, Any], cache: Any = None) -> Self:
        """Rebuild a model from `as_json`. The data is left as it was."""
        try:
            copy = {"pyid_0": dict(json_repr["pyid_0"])}
            return super().from_json(copy, cache)
        except (KeyError, TypeError, AttributeError) as error:
            raise FileFormatError(f"This is not the JSON of a known model: {error!r}") from error

    def _custom_from_json(self, *_: Any) -> None:
        self.__setstate__(self._stored)
        del self._stored


def _check_fractions(xs: Vector, N: int) -> Vector:
    """A copy of the mole fractions that a user gave, as a list of floats or as an array."""
    if N == 0:
        raise InputError("A model needs at least one component.")
    if xs is None:
        return [1.0 / N] * N
    try:
        values = np.array(xs, dtype=float)
    except (TypeError, ValueError) as error:
        raise InputError(f"xs must be a list of mole fractions, not {xs!r}.") from error
    if values.shape != (N,):
        raise InputError(f"xs needs one mole fraction for each of the {N} components; got {xs!r}.")
    if not np.isfinite(values).all():
        raise InputError(f"Mole fractions must be finite numbers; got {values.tolist()}.")
    if (values < 0.0).any():
        raise InputError(f"Mole fractions cannot be negative; got {values.tolist()}.")
    if abs(values.sum() - 1.0) > _SUM_TOLERANCE * (1.0 + 1e-9):
        raise InputError(
            f"Mole fractions must sum to 1, but {values.tolist()} sum to {values.sum():.6g}. "
            "Divide them by their sum."
        )
    return values if isinstance(xs, np.ndarray) else values.tolist()
