"""Fit chosen parameters of a set to measurements."""

import math
import warnings
from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from thermo_cosmosac._support import Floats
from thermo_cosmosac.database import Database
from thermo_cosmosac.errors import (
    CosmoSacError,
    CosmoSacWarning,
    InputError,
    MissingExtraError,
)
from thermo_cosmosac.fitting.candidates import Candidate, find_entry
from thermo_cosmosac.fitting.families import FAMILIES, family
from thermo_cosmosac.fitting.systems import System
from thermo_cosmosac.fitting.universal.minimiser import Loss, minimise
from thermo_cosmosac.fitting.universal.problem import Problem, Range
from thermo_cosmosac.fitting.universal.side_effects import side_effects
from thermo_cosmosac.fitting.universal.targets import TARGETS, fitting_systems, miscible_pairs
from thermo_cosmosac.models import DEFAULT_MODEL, Parameters, SigmaModel
from thermo_cosmosac.models.core.parameters import ParameterChoice


def fit(
    systems: Iterable[System],
    model: type[SigmaModel] = DEFAULT_MODEL,
    *,
    vary: Sequence[str] | Mapping[str, Range | None] | None = None,
    parameters: ParameterChoice = None,
    database: Database | None = None,
    name: str = "fitted",
    points: int | None = None,
    weights: Mapping[str, float] | None = None,
    miscible: bool = False,
    restraint: float = 2e-3,
    max_steps: int = 40,
    progress: Callable[[int, float], None] = lambda step, loss: None,
) -> Parameters:
    """Regress parameters of a COSMO-SAC model to measurements, with a robust loss.

    Each system of a property counts alike, however many points it has. A weak pull toward the
    starting values settles what the data leave open, so a few points may move many parameters.
    A warning names what else that has moved. `calibrate` corrects single pairs instead.

    Parameters
    ----------
    systems : iterable of System
        From `read_measurements`. Those that the model does not cover are left out with a warning.
    model : class
    vary : sequence of str, or mapping of str to (lower, upper), optional
        The parameters to fit. By default all that have bounds in the set's `bounds`.
    parameters : str, path or Parameters, optional
        The set to start from; by default the one made for the surfaces.
    database : Database, optional
    name : str
        Of the new set.
    points : int, optional
        Use at most this many points of each system.
    weights : mapping of str to float, optional
        How many systems one counts for if it has a family, such as ``"water"``, or a pair of
        them, such as ``"water+alcohols"``. All factors that apply are multiplied.
    miscible : bool
        Whether to penalise a liquid split in pairs that have HE or VLE across the range of
        compositions, and no LLE data.
    restraint : float
        Twice the loss of moving a parameter by a quarter of its usual range.
    max_steps : int
        A search that has not converged by then returns its best values with a warning.
    progress : callable
        Called with the number of each step and the loss after it.

    Returns
    -------
    Parameters
        A set that every constructor takes, and that its `save` writes to a file.
    """
    if not (isinstance(model, type) and issubclass(model, SigmaModel)):
        raise InputError("Only the COSMO-SAC models can be fitted; F-SAC's tables cannot.")
    if not 0.0 <= restraint < math.inf:
        raise InputError(f"The restraint must be 0 or more, not {restraint!r}.")
    database = Database.default() if database is None else database
    systems = list(systems)
    wanted = [*fitting_systems(systems, points), *miscible_pairs(systems if miscible else [])]
    before = Candidate(model, parameters, database)
    usable, start = _covered(wanted, before)
    compounds = {compound for system in usable for compound in system.compounds}
    sources = {compound: find_entry(database, compound).load() for compound in compounds}
    problem = Problem(model, start, _ranges(start, vary), usable, sources)
    loss = Loss(problem.weights(_importance(usable, weights or {})), restraint)
    x, converged = minimise(
        problem.residuals, problem.jacobian, loss, problem.bounds, max_steps, progress
    )
    if not converged:
        warnings.warn(
            f"The fit had not converged after {max_steps} steps; these are its best values. "
            "Fit again from them, or vary fewer parameters.",
            CosmoSacWarning,
            stacklevel=2,
        )
    citation = f"Fitted to data on {len(compounds)} compounds, from the set {start.name}"
    known = {each.origin for each in sources.values() if each.origin.program or each.origin.method}
    origins = tuple(sorted(known, key=str))
    fitted = problem.parameters(x).derive(name, citation=citation, origins=origins)
    with warnings.catch_warnings(action="ignore", category=CosmoSacWarning):
        moved = side_effects(systems, before, Candidate(model, fitted, database))
    if moved:
        warnings.warn(moved, CosmoSacWarning, stacklevel=2)
    return fitted


def _covered(systems: list[System], candidate: Candidate) -> tuple[list[System], Any]:
    """The systems that can be fitted, and the parameter set that the model takes for them."""
    usable, chosen, reasons = [], None, Counter[str]()
    for system in systems:
        try:
            built: Any = candidate.build(system.compounds)
            TARGETS[system.kind].residuals(system, built)
        except MissingExtraError:
            raise
        except CosmoSacError as error:
            reasons[str(error)] += 1
        else:
            usable.append(system)
            chosen = chosen or built.parameters
    why = " ".join(reason for reason, _ in reasons.most_common(3))
    if not usable:
        problem = f"There are no measurements that {candidate.label} can be fitted to."
        raise InputError(f"{problem} {why}".strip())
    if reasons:
        message = f"{reasons.total()} systems are left out of the fit. Commonest reasons: {why}"
        warnings.warn(message, CosmoSacWarning, stacklevel=3)
    return usable, chosen


def _importance(systems: list[System], weights: Mapping[str, float]) -> Floats:
    importance = np.ones(len(systems))
    for key, weight in weights.items():
        wanted = {part.strip() for part in key.split("+")}
        if not (wanted <= set(FAMILIES) and 0.0 < weight < math.inf):
            raise InputError(
                f"Cannot weight {key!r} by {weight}. A weight is above 0, and is for one or two "
                f"of: {', '.join(FAMILIES)}."
            )
        for index, system in enumerate(systems):
            if wanted <= {family(compound.smiles) for compound in system.subjects}:
                importance[index] *= weight
    return importance


def _ranges(
    start: Any, vary: Sequence[str] | Mapping[str, Range | None] | None
) -> dict[str, Range]:
    """The bounds of each parameter to fit: the user's, or else the set's, or else the widest."""
    names = [vary] if isinstance(vary, str) else start.bounds if vary is None else vary
    numbers = {name: value for name, value in start.values().items() if type(value) is float}
    if not names:
        raise InputError(f"Name at least one parameter to vary: {', '.join(numbers)}.")
    ranges = {}
    for name in names:
        if name not in numbers:
            raise InputError(f"{name!r} cannot be fitted. Choose from: {', '.join(numbers)}.")
        value = numbers[name]
        widest = (1e-3 * value if name in start.positive else -math.inf, math.inf)
        low, high = start.bounds.get(name, widest)
        given = vary[name] if isinstance(vary, Mapping) else None
        low, high = ranges[name] = given or (min(low, value), max(high, value))
        if not (low <= value <= high and low < high):
            raise InputError(f"The bounds of {name} must enclose its starting value, {value:g}.")
    return ranges
