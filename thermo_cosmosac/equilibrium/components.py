"""Who the components of a model are, for our models and for thermo's own."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

import chemicals
from thermo.activity import GibbsExcess

from thermo_cosmosac.compound import Compound
from thermo_cosmosac.database import Database, catalogue
from thermo_cosmosac.database.names import split_conformer
from thermo_cosmosac.equilibrium.checks import require_count
from thermo_cosmosac.errors import InputError, MissingSurfaceError, UnknownCompoundError
from thermo_cosmosac.models import DEFAULT_MODEL, MODELS, ActivityModel

ModelChoice = type[ActivityModel] | str | None
"""One of our classes, its short name, or None for the default."""


def compounds_of(model: GibbsExcess) -> list[Compound]:
    """The components of a model. One that came from a file gets the CAS number of its name."""
    if not isinstance(model, ActivityModel):
        return list(map(Compound, names_of(model)))
    return [
        each
        if each.CAS or each.is_salt
        else replace(each, CAS=CAS_by_name(each.name, each.formula))
        for each in model.compounds
    ]


def names_of(model: GibbsExcess, count: int | None = None) -> list[str]:
    """The names of a model's components, of which there must be `count` if that is given.

    Those of thermo's own models are numbered.
    """
    if not isinstance(model, GibbsExcess):
        raise InputError(
            f"Expected an activity model, as from COSMOSAC.from_IDs([...]), not {model!r}."
        )
    names = getattr(model, "names", [f"component {n + 1}" for n in range(model.N)])
    require_count(names, count or len(names))
    return names


def CAS_by_name(name: str, formula: str | None) -> str | None:
    """A name's CAS number, if the formula agrees. Without one, only our own names are trusted."""
    name = split_conformer(name)[0]
    if formula is None and not catalogue.is_listed(name):
        return None
    with suppress(UnknownCompoundError):
        CAS = catalogue.identify(name).CAS
        with suppress(ValueError):  # chemicals has no record of it
            if CAS and formula in (None, chemicals.search_chemical(CAS).formula):
                return CAS
    return None


def look_up(ID: str) -> Compound:
    """A compound that need not have a surface, resolved as a model's ``from_IDs`` would."""
    try:
        return Database.default().find(ID).compound
    except MissingSurfaceError:
        return catalogue.identify(ID.strip())


def index_of(key: str, labels: Sequence[Sequence[str | None]], argument: str) -> int:
    """Which component a user means, given the labels that each one answers to."""
    for index, known in enumerate(labels):
        if str(key).casefold() in [str(label).casefold() for label in known if label]:
            return index
    raise InputError(
        f"{argument} names {key!r}, which is not a component. "
        f"The components are {', '.join(str(known[0]) for known in labels)}."
    )


def model_class(model: ModelChoice) -> type[ActivityModel]:
    """The class that a user chose by itself or by its short name, or else the default."""
    chosen = DEFAULT_MODEL if model is None else MODELS.get(str(model).lower(), model)
    if isinstance(chosen, str) or not hasattr(chosen, "from_IDs"):
        raise InputError(
            f"There is no model {model!r}. Pass one of our classes, or one of {', '.join(MODELS)}."
        )
    return chosen
