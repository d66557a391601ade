"""Which parameter set suits which surfaces."""

import inspect
import math
import warnings
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from thermo_cosmosac.errors import CosmoSacWarning
from thermo_cosmosac.models.core.parameters import ParameterChoice, find_parameters
from thermo_cosmosac.models.core.sigma_parameters import SigmaParameters, SigmaSet
from thermo_cosmosac.sigma_profile import Averaging, SigmaProfile
from thermo_cosmosac.surface import BUNDLED_ORIGIN, Origin, Salt, Surface

DMOL3 = Origin("DMol3", "VWN-BP/DNP")
"""The origin of the VT-2005 and Delaware surfaces, for which the published sets were made."""

FIT_2026_LABELS: dict[str, Any] = {
    "name": "fit2026",
    "citation": "thermo-cosmosac 0.1, fitted to dilution, VLE, LLE, enthalpy and solubility data",
    "origins": (BUNDLED_ORIGIN,),
}
"""The labels of our fits of each form to the bundled surfaces."""


def choose_parameters(
    sets: Sequence[SigmaSet],
    choice: ParameterChoice,
    sources: Sequence[Surface | Salt | SigmaProfile],
) -> SigmaSet:
    """The set that the user chose, or else the one made for the sources. Warns at most once."""
    origins = [source.origin for source in sources]
    ready = [source for source in sources if isinstance(source, SigmaProfile)]
    if choice is None:
        # Ready profiles cannot be averaged again, so a set with their averaging goes first.
        usable = [each for each in sets if not _averaged_otherwise(each, ready)] or sets
        matches = (_made_for(usable, origin) for origin in dict.fromkeys(origins))
        chosen = next(filter(None, matches), usable[0])
    else:
        chosen = find_parameters(sets, choice)
    doubt = None if choice == "published" else _origin_doubt(sets, chosen, choice is None, sources)
    doubts = doubt or _averaging_doubt(chosen, ready), _correction_doubt(sources)
    if any(doubts):
        warnings.warn(" ".join(filter(None, doubts)), CosmoSacWarning, stacklevel=user_level())
    return chosen


def _compatible(first: Origin, second: Origin) -> bool:
    """Whether two origins agree in all that both of them state."""
    pairs = (first.program, second.program), (first.method, second.method)
    return all(not a or not b or a.casefold() == b.casefold() for a, b in pairs)


def suits(parameters: SigmaParameters, origin: Origin) -> bool:
    """Whether a set was made for surfaces that may be of an origin."""
    return any(_compatible(origin, own) for own in parameters.origins)


def _made_for(sets: Sequence[SigmaSet], origin: Origin) -> SigmaSet | None:
    """The first set for an origin; None if there is none, or if the origin says too little."""
    suitable = [parameters for parameters in sets if suits(parameters, origin)]
    methods = {own.method for each in suitable for own in each.origins if _compatible(origin, own)}
    return suitable[0] if len(methods) == 1 and (origin.program or origin.method) else None


def _origin_doubt(
    sets: Sequence[SigmaParameters],
    chosen: SigmaParameters,
    automatic: bool,
    sources: Sequence[Surface | Salt | SigmaProfile],
) -> str | None:
    examples: dict[Origin, str] = {}
    for source in sources:
        if source.origin.program or source.origin.method:
            examples.setdefault(source.origin, source.name)
    if not all(_compatible(first, second) for first in examples for second in examples):
        listing = ", ".join(f"{name} from {origin}" for origin, name in examples.items())
        return (
            f"The surfaces are of mixed origin ({listing}), and no parameter set suits them all; "
            f"using {chosen.name!r}. Take all surfaces from one database or one quantum method."
        )
    for origin in examples:
        better = _made_for(sets, origin)
        if automatic and not better and any(suits(each, origin) for each in sets):
            return (
                f"The surfaces from {origin} do not record their quantum method; using "
                f"{chosen.name!r}. Name the set for their method: see `cosmosac parameters`."
            )
        if chosen.origins and not suits(chosen, origin):
            advice = (
                f"Use parameters={better.name!r}."
                if better
                else "No set of this model is known to suit them. Name one from `cosmosac "
                "parameters`, fit one, or pass parameters='published' to accept the paper's."
                if sets[0].name == "published"
                else "Expect larger errors. Compute the surfaces with `cosmosac compute`, refit "
                "with `cosmosac fit`, or use COSMOSAC2010 (--model 2010)."
            )
            return (
                f"The parameter set {chosen.name!r} was made for surfaces from "
                f"{chosen.origins[0]}, but these are from {origin}. {advice}"
            )
    return None


def _correction_doubt(sources: Sequence[Surface | Salt | SigmaProfile]) -> str | None:
    examples = {source.origin.corrected: source.name for source in sources}
    if not {True, False} <= examples.keys():
        return None
    return (
        f"The charges of {examples[True]} are corrected for outlying charge, and those of "
        f"{examples[False]} are not, which shifts their profiles against each other. Take all "
        "surfaces from one kind of run."
    )


def _averaged_otherwise(
    parameters: SigmaParameters, profiles: Sequence[SigmaProfile]
) -> SigmaProfile | None:
    wanted = parameters.averaging
    return next((p for p in profiles if p.averaging and not _alike(p.averaging, wanted)), None)


def _alike(first: Averaging, second: Averaging) -> bool:
    pairs = (first.radius, second.radius), (first.decay, second.decay)
    return all(math.isclose(a, b, rel_tol=1e-4) for a, b in pairs)


def _averaging_doubt(chosen: SigmaParameters, profiles: Sequence[SigmaProfile]) -> str | None:
    odd = _averaged_otherwise(chosen, profiles)
    if odd is None:
        return None
    return (
        f"The profile of {odd.name} was made with {odd.averaging}, but the parameter set "
        f"{chosen.name!r} expects {chosen.averaging}. Give the COSMO file instead of the profile."
    )


def user_level() -> int:
    """The stack level of the first caller outside this package."""
    package = str(Path(__file__).parents[2])
    frame, level = inspect.currentframe(), 0
    while frame is not None and frame.f_code.co_filename.startswith(package):
        frame, level = frame.f_back, level + 1
    return level
