"""The models that a validation compares, each able to build itself for any system."""

import warnings
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from thermo import unifac

from thermo_cosmosac._support import Floats
from thermo_cosmosac.compound import Compound
from thermo_cosmosac.database import Database, Entry
from thermo_cosmosac.errors import (
    CosmoSacError,
    CosmoSacWarning,
    InputError,
    MissingDataError,
    MissingExtraError,
    MissingSurfaceError,
    UnknownCompoundError,
)
from thermo_cosmosac.fitting.systems import Predictor, System
from thermo_cosmosac.fitting.systems.vapors import VAN_DER_WAALS
from thermo_cosmosac.models import MODELS, ActivityModel, SigmaModel
from thermo_cosmosac.models.core.activity_model import labels_of
from thermo_cosmosac.models.core.parameters import ParameterChoice, find_parameters
from thermo_cosmosac.surface import Origin

UNIFACS = {
    "dortmund": ("Dortmund UNIFAC", "MODIFIED_UNIFAC", "DOUFSG", "DOUFIP2016", 1),
    "unifac2": ("UNIFAC 2.0", "UNIFAC", "UFSG", "UF2IP", 0),
    "dortmund2": ("Dortmund UNIFAC 2.0", "MODIFIED_UNIFAC", "DOUFSG", "DOUF2IP", 1),
}
"""Each one's label, and thermo's assignments, subgroups, interactions and version for it."""

PLAIN_CUBIC = "pr"

_ABSURD = {("DOUFIP2016", 42, 18)}
"""Interactions that count as missing. This one gives ln γ∞ an error of 200 in pyridine +
cyclohexane, so that a few systems would decide Dortmund UNIFAC's mean."""


class Candidate:
    """A model with its parameters and database, ready to be scored on many systems.

    Parameters
    ----------
    model : str or class
        One of our classes or its command-line name; or ``"dortmund"``, ``"unifac2"`` or
        ``"dortmund2"`` for thermo's UNIFAC variants with the DDBST group assignments; or ``"pr"``
        for Peng-Robinson with k_ij = 0, which applies only to high pressures and gases.
    parameters : str, path or Parameters, optional
    database : Database, optional
    label : str, optional
        What tables and plots call it.
    """

    def __init__(
        self,
        model: type[ActivityModel] | str,
        parameters: ParameterChoice = None,
        database: Database | None = None,
        label: str | None = None,
    ) -> None:
        name = model.lower() if isinstance(model, str) else None
        self._unifac = UNIFACS.get(name or "")
        self._is_cubic = name == PLAIN_CUBIC
        self._parameters, self._database = parameters, database or Database.default()
        self._parts: dict[Compound, Any] = {}
        self._origins: set[Origin] = set()
        if self._unifac or self._is_cubic:
            if parameters is not None or database is not None:
                raise InputError(f"{model} takes neither parameters nor a database.")
            self.label = label or (self._unifac[0] if self._unifac else "Peng-Robinson, kij = 0")
            return
        if name is not None and name not in MODELS:
            choices = ", ".join([*MODELS, *UNIFACS, PLAIN_CUBIC])
            raise InputError(f"There is no model {model!r}. Choose from {choices}.")
        self._model = MODELS[model.lower()] if isinstance(model, str) else model
        chosen = find_parameters(self._model.parameter_sets, parameters)
        if parameters is not None and chosen not in self._model.parameter_sets:
            self._parameters = chosen  # A file is read once.
        self.label = label or self._model.__name__

    def __repr__(self) -> str:
        return f"<Candidate {self.label}>"

    def applies_to(self, system: System) -> bool:
        """Whether this sort of model can predict this kind of system at all."""
        return not self._unifac if system.through_eos else not self._is_cubic

    def build(self, compounds: tuple[Compound, ...]) -> Predictor:
        """The model of these compounds. Raises a `CosmoSacError` if it does not cover them."""
        if self._is_cubic:
            return VAN_DER_WAALS
        parts = [self._part(compound) for compound in compounds]
        if self._unifac:
            return _Unifac(parts, *self._unifac[2:])
        return joined(parts)

    def build_for(self, systems: Sequence[System]) -> tuple[ActivityModel, list[System]]:
        """One model of all compounds of some systems, and those with its names for them."""
        try:
            own = {c: self._part(c).compounds[0] for system in systems for c in system.compounds}
        except MissingSurfaceError as error:
            raise error.__cause__ or error from None  # The cause says how to compute it.
        model = joined(list({own[each]: self._part(each) for each in own}.values()))
        if all(each.is_same(own[each]) for each in own):
            return model, list(systems)
        # A file may say less of its compound than the table did, or be of its mirror image.
        known = {c: replace(c, name=its.name, inchikey=its.inchikey) for c, its in own.items()}
        return model, [
            replace(s, compounds=tuple(map(known.__getitem__, s.compounds))) for s in systems
        ]

    def _part(self, compound: Compound) -> Any:
        if compound not in self._parts:
            try:
                self._parts[compound] = (
                    self._groups(compound) if self._unifac else self._pure(compound)
                )
            except MissingExtraError:
                raise
            except CosmoSacError as error:
                self._parts[compound] = error
        if isinstance(part := self._parts[compound], CosmoSacError):
            raise part.with_traceback(None)
        return part

    def _groups(self, compound: Compound) -> dict[int, int]:
        assert self._unifac
        CAS = compound.CAS
        if groups := CAS and unifac.UNIFAC_group_assignment_DDBST(CAS, self._unifac[1]):
            return groups
        raise MissingDataError(f"thermo has no UNIFAC groups for {compound.name}.")

    def _pure(self, compound: Compound) -> ActivityModel:
        if issubclass(self._model, SigmaModel):
            entry = find_entry(self._database, compound)
            surface, labels = replace(entry.load(), name=entry.name), labels_of([entry.compound])
            with warnings.catch_warnings():
                if surface.origin in self._origins:  # One warning on the parameters is enough.
                    warnings.simplefilter("ignore", CosmoSacWarning)
                self._origins.add(surface.origin)
                return self._model.from_surfaces([surface], parameters=self._parameters, **labels)
        ID = f"smiles={compound.smiles}" if compound.smiles else compound.name
        return self._model.from_IDs([ID], parameters=self._parameters)


def joined(models: Sequence[ActivityModel], indices: Sequence[int] = (0,)) -> ActivityModel:
    """One model of the components with these indices in each of several."""
    components = [model.components[index] for model in models for index in indices]
    labels = labels_of([model.compounds[index] for model in models for index in indices])
    return type(models[0])(components, parameters=models[0].parameters, **labels)


def find_entry(database: Database, compound: Compound) -> Entry:
    """The entry for a measured compound, or `MissingSurfaceError`.

    Measurements on a mixture of stereoisomers are taken for the isomer that is stored under the
    mixture's name, without the usual warning.
    """
    advice = None
    IDs = [compound.inchikey, compound.smiles and f"smiles={compound.smiles}"]
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", ".*(stereoisomers|is taken as)", CosmoSacWarning)
        for ID in list(filter(None, IDs)) or [compound.CAS or compound.name]:
            try:
                return database.find(ID)
            except UnknownCompoundError:
                continue
            except MissingSurfaceError as error:
                advice = error
                break
    raise MissingSurfaceError(f"There is no surface for {compound.name} in {database}.") from advice


class _Unifac:
    """thermo's UNIFAC. `lngammas_at` evaluates its equations for many states at once."""

    def __init__(
        self, groups: list[dict[int, int]], subgroups: str, table: str, version: int
    ) -> None:
        known, interactions = getattr(unifac, subgroups), getattr(unifac, table)
        if not all(group in known for counts in groups for group in counts):
            raise MissingDataError("thermo lacks a UNIFAC subgroup.")
        mains = {known[g].main_group_id: known[g].main_group for counts in groups for g in counts}
        for first, second in ((a, b) for a in mains for b in mains if a != b):
            # thermo would take a missing parameter as zero.
            if second not in interactions.get(first, {}) or (table, first, second) in _ABSURD:
                pair = f"{mains[first]} with {mains[second]}"
                raise MissingDataError(f"thermo has no usable UNIFAC parameter for {pair}.")
        self.N = len(groups)
        self._state = state = unifac.UNIFAC.from_subgroups(
            298.15, [1.0 / self.N] * self.N, groups, known, interactions, version
        )
        self._counts, self._Qs, self._rs = np.transpose(state.vs), state.Qs, np.array(state.rs)
        self._energies = np.array([state.psi_a, state.psi_b, state.psi_c])
        self._exponent = 0.75 if version else 1.0

    def to_T_xs(self, T: float, xs: list[float]) -> unifac.UNIFAC:
        self._state = self._state.to_T_xs(T, xs)
        return self._state

    def lngammas_at(self, Ts: ArrayLike, xs: ArrayLike) -> Floats:
        Ts, xs = np.reshape(Ts, (-1, 1, 1)), np.atleast_2d(xs)
        a, b, c = self._energies
        psis, areas = np.exp(-a / Ts - b - c * Ts), self._counts * self._Qs
        mixed, pure = self._groups((xs @ areas)[:, None], psis), self._groups(areas, psis)
        qs, sizes = areas.sum(axis=1), np.power(self._rs, self._exponent)
        size, volume, area = (each / (xs @ each)[:, None] for each in (sizes, self._rs, qs))
        shape = 1.0 - volume / area + np.log(volume / area)
        return 1.0 - size + np.log(size) - 5.0 * qs * shape + (areas * (mixed - pure)).sum(axis=2)

    @staticmethod
    def _groups(areas: Floats, psis: Floats) -> Floats:
        """ln Γ/Q of each group."""
        thetas = areas / areas.sum(axis=-1, keepdims=True)
        sums = thetas @ psis
        return 1.0 - np.log(sums) - (thetas / sums) @ psis.mT
