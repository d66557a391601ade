"""A model with further components, which keeps its class, its parameters and its calibrations."""

from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from thermo.activity import GibbsExcess

from thermo_cosmosac.compound import Compound
from thermo_cosmosac.database import Database
from thermo_cosmosac.equilibrium.components import compounds_of, index_of
from thermo_cosmosac.errors import InputError
from thermo_cosmosac.models import ActivityModel
from thermo_cosmosac.models.core.activity_model import labels_of


def extended(
    model: ActivityModel, components: Sequence[object], compounds: Sequence[Compound]
) -> tuple[ActivityModel, list[int]]:
    """The model with those of the components that it lacks, and the index of each."""
    own, known, places = list(model.components), model.compounds, []
    for component, compound in zip(components, compounds, strict=True):
        places.append(next((n for n, c in enumerate(known) if c.is_same(compound)), len(known)))
        if places[-1] == len(known):
            own.append(component)
            known.append(compound)
    if len(known) > model.N:
        model = type(model)(own, parameters=model.parameters, **labels_of(known))
    return model, places


def include(
    model: GibbsExcess, IDs: Sequence[str | Path], database: Database | None
) -> tuple[GibbsExcess, list[int]]:
    """As `extended`, by identifier. thermo's own models must have the components already."""
    labels = [(compound.name, compound.CAS) for compound in compounds_of(model)]
    if not isinstance(model, ActivityModel):
        return model, [index_of(str(ID), labels, "measured") for ID in IDs]
    places = []
    for ID in IDs:
        with suppress(InputError):
            places.append(index_of(str(ID), labels, "measured"))
            continue
        other = type(model).from_IDs([ID], database=database, parameters=model.parameters)  # type: ignore[list-item]
        model, found = extended(model, other.components, other.compounds)
        places += found
    return model, places
