"""Rank every compound of a database as a solvent, an entrainer or an extractant."""

import hashlib
import json
import math
import warnings
from collections.abc import Callable, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass, field, replace
from functools import cache, cached_property, partial
from pathlib import Path
from typing import Any

from thermo.activity import GibbsExcess

from thermo_cosmosac.database import Database, Entry, catalogue
from thermo_cosmosac.equilibrium.checks import positive
from thermo_cosmosac.equilibrium.components import CAS_by_name, compounds_of, model_class
from thermo_cosmosac.equilibrium.design.solids import solubility
from thermo_cosmosac.equilibrium.diagrams.lle import has_gap
from thermo_cosmosac.equilibrium.pure.cache import cached
from thermo_cosmosac.equilibrium.pure.melting import Melting, melting_data
from thermo_cosmosac.equilibrium.pure.tabulated import boiling_point, melting_point
from thermo_cosmosac.errors import CosmoSacError, CosmoSacWarning, InputError, MissingDataError
from thermo_cosmosac.sigma_profile import SigmaProfile

_BATCH = 25
_UNKNOWN = "melting or boiling point unknown"


@dataclass(frozen=True)
class Candidate:
    """A compound's merit. The γ∞ are those of the solute and of the other component in it.

    Attributes
    ----------
    name : str
    CAS : str or None
    Tb : float or None
        The normal boiling point, in K.
    capacity : float
        1/γ∞ of the solute.
    selectivity : float or None
        γ∞ of the other component over γ∞ of the solute, in a screening for a pair.
    solubility : float or None
        The mole fraction of a solid solute at saturation.
    """

    name: str
    CAS: str | None
    Tb: float | None
    capacity: float
    selectivity: float | None = None
    solubility: float | None = None


@dataclass(frozen=True)
class Screening:
    """The `candidates`, best first by the attribute `ranked_by`, and why others were `skipped`."""

    ranked_by: str
    candidates: list[Candidate] = field(repr=False)
    skipped: dict[str, str] = field(repr=False)


def screen_solvents(
    solute: str, T: float = 298.15, *, melting: Melting | None = None, **options: Any
) -> Screening:
    """Rank solvents by the solubility of a solid, or by the capacity for a liquid or a gas.

    Parameters
    ----------
    solute : str
    T : float
        In K.
    melting : Melting, optional
        The solute's melting data; by default from `chemicals`.
    **options
        ``model``, ``parameters``, ``database``
            As in `make_flasher`.
        ``liquids_only=True``
            Keep only compounds whose tabulated melting and normal boiling points lie around T.
        ``executor``
            A `concurrent.futures.Executor` that shares out the work.
        ``progress``
            Called with the number of compounds done, and their total.
    """
    job = _Job([solute], T, **options)
    [compound] = compounds_of(job.base)
    name, CAS = compound.name, compound.CAS
    if melting is None and (melting_point(CAS) or math.inf) > T:
        try:
            melting = melting_data(CAS, name)
        except MissingDataError as error:
            warnings.warn(f"{error} The ranking is by capacity.", CosmoSacWarning, stacklevel=2)
    if melting is None or melting.Tm <= T:
        return job.run("capacity")
    return job.run("solubility", melting=melting)


def screen_entrainers(
    solute: str, other: str, T: float = 298.15, *, rank_by: str = "selectivity", **options: Any
) -> Screening:
    """Rank entrainers that hold `solute` back while `other` distils off.

    `rank_by` is ``"selectivity"``, ``"capacity"`` or their ``"product"``. T and `options` are as
    in `screen_solvents`.
    """
    return _Job([solute, other], T, **options).run(_ranking(rank_by))


def screen_extractants(
    solute: str, carrier: str, T: float = 298.15, *, rank_by: str = "product", **options: Any
) -> Screening:
    """Rank extractants that take `solute` out of `carrier`, with which they must not mix fully.

    The other arguments are as in `screen_entrainers`.
    """
    return _Job([solute, carrier], T, **options).run(_ranking(rank_by), must_split=True)


def _ranking(rank_by: str) -> str:
    if rank_by not in ("selectivity", "capacity", "product"):
        raise InputError(f"rank_by must be selectivity, capacity or product, not {rank_by!r}.")
    return rank_by


def _liquid_range(CAS: str | None) -> Sequence[float | None]:
    """The tabulated melting and normal boiling points, in K."""
    return _bundled_ranges().get(CAS) or (melting_point(CAS), boiling_point(CAS))


@cache
def _bundled_ranges() -> dict[str | None, list[float | None]]:
    """Looking these up would take a third of every screening."""
    CASs = [compound.CAS for compound in catalogue.bundled_list() if compound.CAS]
    return cached(
        "liquid-ranges",
        lambda: {CAS: [melting_point(CAS), boiling_point(CAS)] for CAS in CASs},
        dict,
    )


class _Job:
    """One screening: chooses the compounds, shares them out and gathers the results."""

    def __init__(
        self,
        IDs: list[str],
        T: float,
        *,
        model: Any = None,
        parameters: Any = None,
        database: Database | None = None,
        liquids_only: bool = True,
        executor: Executor | None = None,
        progress: Callable[[int, int], None] | None = None,
    ) -> None:
        self.IDs, self.T = IDs, positive(T, "T", "K")
        self.database = database or Database.default()
        self.base = model_class(model).from_IDs(IDs, database=database, parameters=parameters)
        self.parameters = parameters or self.base.parameters
        self.liquids_only, self.executor, self.progress = liquids_only, executor, progress

    def run(self, ranked_by: str, **task: Any) -> Screening:
        entries, candidates, skipped = [], [], {}
        for entry in self.database:
            if entry.CAS is None and entry.inchikey is None:  # a file that has only its name
                entry = replace(entry, CAS=CAS_by_name(entry.name, entry.formula))
            if reason := self._objection(entry):
                skipped[entry.name] = reason
            else:
                entries.append(entry)
        judge = _Judge(self.base, self.IDs, self.parameters, self.database, self.T, **task)
        batches = [entries[start : start + _BATCH] for start in range(0, len(entries), _BATCH)]
        results = (self.executor.map if self.executor else map)(judge, batches)
        for number, (batch, verdicts) in enumerate(zip(batches, results, strict=True)):
            for entry, verdict in zip(batch, verdicts, strict=True):
                if isinstance(verdict, str):
                    skipped[entry.name] = verdict
                else:
                    _, Tb = _liquid_range(entry.CAS)
                    candidates.append(Candidate(entry.name, entry.CAS, Tb, **verdict))
            if self.progress:
                self.progress(number * _BATCH + len(batch), len(entries))
        if not candidates and _UNKNOWN in skipped.values():
            warnings.warn(
                f"No compound of {self.database} is known to be liquid at {self.T:g} K. "
                "Set liquids_only=False (--all) to rank them all.",
                CosmoSacWarning,
                stacklevel=3,
            )
        factors = ["selectivity", "capacity"] if ranked_by == "product" else [ranked_by]
        candidates.sort(key=lambda each: -math.prod(getattr(each, name) for name in factors))
        return Screening(ranked_by, candidates, skipped)

    def _objection(self, entry: Entry) -> str | None:
        if entry.name in self.base.names or (entry.CAS and entry.CAS in self.base.CASs):
            return "in the mixture already"
        if entry.charge:
            return "an ion"
        if not self.liquids_only:
            return None
        Tm, Tb = _liquid_range(entry.CAS)
        if Tm is not None and Tm > self.T:
            return "solid"
        if Tb is not None and Tb < self.T:
            return "a gas"
        return _UNKNOWN if Tm is None or Tb is None else None


@dataclass(frozen=True)
class _Judge:
    """The work on a batch of compounds, which can be sent to another process."""

    base: Any
    IDs: list[str]
    parameters: Any
    database: Database
    T: float
    melting: Melting | None = None
    must_split: bool = False

    def __call__(self, entries: Sequence[Entry]) -> list[dict[str, float] | str]:
        verdicts: list[dict[str, float] | str] = []
        for entry in entries:
            try:
                verdicts.append(self._merit(self._with(entry)))
            except CosmoSacError as error:  # the model has no parameters for it, as a rule
                verdicts.append(str(error))
        return verdicts

    def _with(self, entry: Entry) -> GibbsExcess:
        kind = type(self.base)
        if hasattr(kind, "profile"):
            profiles = [*self.base.components, self._profile(entry)]
            return kind(
                profiles, parameters=self.base.parameters, CASs=[*self.base.CASs, entry.CAS]
            )
        IDs = [*self.IDs, entry.inchikey or entry.CAS or entry.name]
        return kind.from_IDs(IDs, database=self.database, parameters=self.parameters)

    def _profile(self, entry: Entry) -> SigmaProfile:
        """Averaging takes most of a screening's time, so its result is kept for the next one."""
        kind = type(self.base)
        make = partial(kind.profile, parameters=self.parameters)
        try:
            file = Path(entry.source).stat()
        except OSError:  # a member of an archive
            return make(entry.load())
        key = repr((self._recipe, entry.source, entry.name, file.st_mtime_ns, file.st_size))
        name = f"profiles/{hashlib.sha256(key.encode()).hexdigest()[:32]}"
        return make(cached(name, lambda: kind._encode(make(entry.load())), kind._decode))

    @cached_property
    def _recipe(self) -> str:
        return json.dumps([type(self.base).__full_path__, self.base.parameters.to_dict()])

    def _merit(self, model: GibbsExcess) -> dict[str, float] | str:
        if self.must_split and not has_gap(model, self.T, (1, 2)):
            return "mixes with the carrier"
        *gammas, _ = model.to_T_xs(self.T, [0.0] * len(self.IDs) + [1.0]).gammas()
        merit = {"capacity": 1.0 / gammas[0]}
        if len(gammas) == 2:
            merit["selectivity"] = gammas[1] / gammas[0]
        if self.melting:
            merit["solubility"] = solubility(model, self.T, melting=self.melting)
        return merit
