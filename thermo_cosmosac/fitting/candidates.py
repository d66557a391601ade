"""The models that a validation compares, each able to build itself for any system."""

import warnings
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
from thermo_cosmosac.fitting.systems import Predictor
from thermo_cosmosac.models import MODELS, SigmaModel
from thermo_cosmosac.models.core.parameters import ParameterChoice, find_parameters
from thermo_cosmosac.surface import Origin

UNIFACS = {
    "dortmund": ("Dortmund UNIFAC", "MODIFIED_UNIFAC", "DOUFSG", "DOUFIP2016", 1),
    "unifac2": ("UNIFAC 2.0", "UNIFAC", "UFSG", "UF2IP", 0),
    "dortmund2": ("Dortmund UNIFAC 2.0", "MODIFIED_UNIFAC", "DOUFSG", "DOUF2IP", 1),
}
"""Each one's label, and thermo's assignments, subgroups, interactions and version for it."""

_ABSURD = {("DOUFIP2016", 42, 18)}
"""Interactions that count as missing. This one gives ln γ∞ an error of 200 in pyridine +
cyclohexane, so that a few systems would decide Dortmund UNIFAC's mean."""


class Candidate:
    """A model with its parameters and database, ready to be scored on many systems.

    Parameters
    ----------
    model : str or class
        One of our classes or its command-line name; or ``"dortmund"``, ``"unifac2"`` or
        ``"dortmund2"`` for thermo's UNIFAC variants with the DDBST group assignments.
    parameters : str, path or Parameters, optional
    database : Database, optional
    label : str, optional
        What tables and plots call it.
    """

    def __init__(
        self,
        model: Any,
        parameters: ParameterChoice = None,
        database: Database | None = None,
        label: str | None = None,
    ) -> None:
        name = model.lower() if isinstance(model, str) else None
        self._unifac = UNIFACS.get(name or "")
        self._parameters, self._database = parameters, database or Database.default()
        self._parts: dict[Compound, Any] = {}
        self._origins: set[Origin] = set()
        if self._unifac:
            if parameters is not None or database is not None:
                raise InputError(f"{model} takes neither parameters nor a database.")
            self.label = label or self._unifac[0]
            return
        if name is not None and name not in MODELS:
            choices = ", ".join([*MODELS, *UNIFACS])
            raise InputError(f"There is no model {model!r}. Choose from {choices}.")
        self._model = MODELS[name] if name else model
        find_parameters(self._model.parameter_sets, parameters)
        self.label = label or self._model.__name__

    def __repr__(self) -> str:
        return f"<Candidate {self.label}>"

    def build(self, compounds: tuple[Compound, ...]) -> Predictor:
        """The model of these compounds. Raises a `CosmoSacError` if it does not cover them."""
        parts = [self._part(compound) for compound in compounds]
        if self._unifac:
            return _Unifac(parts, *self._unifac[2:])
        return self._model([part.components[0] for part in parts], parameters=parts[0].parameters)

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

    def _pure(self, compound: Compound) -> Any:
        if issubclass(self._model, SigmaModel):
            surface = find_entry(self._database, compound).load()
            with warnings.catch_warnings():
                if surface.origin in self._origins:  # One warning on the parameters is enough.
                    warnings.simplefilter("ignore", CosmoSacWarning)
                self._origins.add(surface.origin)
                return self._model.from_surfaces([surface], parameters=self._parameters)
        ID = f"smiles={compound.smiles}" if compound.smiles else compound.name
        return self._model.from_IDs([ID], parameters=self._parameters)


def find_entry(database: Database, compound: Compound) -> Entry:
    """The entry for a measured compound, or `MissingSurfaceError`.

    Measurements on a mixture of stereoisomers are taken for the isomer that is stored under the
    mixture's name, without the usual warning.
    """
    IDs = [compound.inchikey, compound.smiles and f"smiles={compound.smiles}"]
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", ".*(stereoisomers|is taken as)", CosmoSacWarning)
        for ID in list(filter(None, IDs)) or [compound.CAS or compound.name]:
            try:
                return database.find(ID)
            except UnknownCompoundError:
                continue
            except MissingSurfaceError:
                break
    raise MissingSurfaceError(f"There is no surface for {compound.name} in {database}.")


class _Unifac:
    """thermo's UNIFAC, behind `lngammas_at`."""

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
        self._state = unifac.UNIFAC.from_subgroups(
            298.15, [1.0 / len(groups)] * len(groups), groups, known, interactions, version
        )

    def lngammas_at(self, Ts: ArrayLike, xs: ArrayLike) -> Floats:
        Ts, xs = np.broadcast_arrays(np.reshape(Ts, (-1, 1)), np.atleast_2d(xs))
        rows = []
        for T, zs in zip(Ts[:, 0].tolist(), xs.tolist(), strict=True):
            self._state = state = self._state.to_T_xs(T, zs)
            rows.append(np.add(state.lngammas_r(), state.lngammas_c()))
        return np.array(rows)
