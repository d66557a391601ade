"""Put one of our models into a simulation that exists."""

import copy
from collections.abc import Sequence
from typing import Any, TypeVar

from chemicals.utils import object_data
from thermo import FlashVL, FlashVLN, GibbsExcessLiquid
from thermo.activity import GibbsExcess

from thermo_cosmosac.equilibrium.components import model_class
from thermo_cosmosac.equilibrium.flash.build import in_liquid
from thermo_cosmosac.equilibrium.flash.flasher import StableFlash
from thermo_cosmosac.equilibrium.phases.henry import HenryLiquid
from thermo_cosmosac.errors import InputError

Target = TypeVar("Target", GibbsExcessLiquid, FlashVL)


def swap_model(
    target: Target,
    model: Any = None,
    *,
    IDs: Sequence[str] | None = None,
    stable: bool = True,
    **model_options: Any,
) -> Target:
    """Copy a liquid or a flasher of thermo, with our activity model and all else as it was.

    Parameters
    ----------
    target : GibbsExcessLiquid, FlashVL or FlashVLN
        It is left unchanged.
    model : class, str or GibbsExcess, optional
        One of our classes or its short name, by default the recommended one; or a model that is
        already built. Components that follow Henry's law are left out of it, and have γ = 1.
    IDs : list of str, optional
        The components; by default the CAS numbers in the constants or the vapour pressures.
    stable : bool
        Whether a flasher becomes a `StableFlash`, which may return several liquids. If False, or
        if it has liquids of different models, it keeps its class and its number of liquids.
    **model_options
        `database`, `parameters` and `compute`, for the model's ``from_IDs``.
    """
    liquids = target.liquids if isinstance(target, FlashVL) else [target]
    ours = [liquid for liquid in liquids if isinstance(liquid, GibbsExcessLiquid)]
    if not ours:
        raise InputError(
            "Expected a GibbsExcessLiquid, or a FlashVL or FlashVLN that has one, not a "
            f"{type(target).__name__} of {type(liquids[0]).__name__}. See make_flasher."
        )
    swapped = {}
    for liquid in ours:
        if id(liquid) not in swapped:
            swapped[id(liquid)] = _with_model(liquid, _model_for(liquid, model, IDs, model_options))
    liquids = [swapped.get(id(liquid), liquid) for liquid in liquids]
    if not isinstance(target, FlashVL):
        return liquids[0]

    if stable and all(liquids[0].is_same_model(liquid) for liquid in liquids):
        liquids = liquids[:1] * max(2, target.N)
        flasher = StableFlash(target.constants, target.correlations, liquids, target.gas)
        flasher.settings = target.settings
        return flasher
    flasher = copy.copy(target)
    flasher.liquids, flasher.liquid0 = liquids, liquids[0]
    if not isinstance(target, FlashVLN):
        flasher.liquid = liquids[0]
    flasher._finish_initialization()
    return flasher


def _model_for(
    liquid: GibbsExcessLiquid, model: Any, IDs: Sequence[str] | None, options: dict[str, Any]
) -> GibbsExcess:
    count = liquid.N - sum(liquid.henry_components)
    if not isinstance(model, GibbsExcess):
        IDs = _identify(liquid) if IDs is None else IDs
        if isinstance(IDs, str) or len(IDs) != liquid.N:
            raise InputError(f"IDs must name the liquid's {liquid.N} components; got {IDs!r}.")
        solvents = [ID for ID, gas in zip(IDs, liquid.henry_components, strict=True) if not gas]
        model = model_class(model).from_IDs(solvents, **options)
    if count != model.N:
        raise InputError(f"The model has {model.N} components, but the liquid needs {count}.")
    return model


def _identify(liquid: GibbsExcessLiquid) -> list[str]:
    columns = [[curve.CASRN for curve in liquid.VaporPressures]]
    if constants := getattr(liquid, "constants", None):
        columns = [
            constants.CASs,
            *columns,
            constants.InChI_Keys,
            constants.smiless,
            constants.names,
        ]
    IDs = [next(filter(None, row), "") for row in zip(*columns, strict=True)]
    if not all(IDs):
        raise InputError("The liquid does not say what its components are. Name them in IDs.")
    return IDs


def _with_model(liquid: GibbsExcessLiquid, model: GibbsExcess) -> GibbsExcessLiquid:
    needs_repair = type(liquid) is GibbsExcessLiquid and liquid.has_henry_components
    new: Any = object.__new__(HenryLiquid if needs_repair else type(liquid))
    for name, value in object_data(liquid).items():
        if not name.startswith("_") or "Tait" in name or name == "_Cpgs_data":  # others are results
            setattr(new, name, value)
    new.GibbsExcessModel = in_liquid(model, liquid.henry_components, liquid.T, liquid.zs)
    new.composition_independent = False
    new.model_id += new.GibbsExcessModel.model_id - liquid.GibbsExcessModel.model_id
    return new
