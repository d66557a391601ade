"""Put one of our models into a simulation that exists."""

import copy
from collections.abc import Sequence
from typing import Any, TypeVar

from chemicals.utils import object_data
from thermo import CEOSGas, CEOSLiquid, FlashVL, FlashVLN, GibbsExcessLiquid
from thermo.activity import GibbsExcess
from thermo.phases import Phase

from thermo_cosmosac.electrolytes import refuse_ions
from thermo_cosmosac.equilibrium.components import ModelChoice, compounds_of, model_class
from thermo_cosmosac.equilibrium.flash.build import in_liquid
from thermo_cosmosac.equilibrium.flash.cubic.flasher import CubicFlash
from thermo_cosmosac.equilibrium.flash.flasher import StableFlash
from thermo_cosmosac.equilibrium.phases.cubic.mixture import CubicMixture
from thermo_cosmosac.equilibrium.phases.cubic.phases import CubicGas, CubicLiquid, CubicPhase
from thermo_cosmosac.equilibrium.phases.henry import HenryLiquid
from thermo_cosmosac.equilibrium.pure.cubic import constants_like
from thermo_cosmosac.errors import InputError

Target = TypeVar("Target", Phase, FlashVL)


def swap_model(
    target: Target,
    model: ModelChoice | GibbsExcess = None,
    *,
    IDs: Sequence[str] | None = None,
    stable: bool = True,
    **model_options: Any,
) -> Target:
    """Copy a liquid or a flasher of thermo, with our activity model and all else as it was.

    In a cubic equation of state, the model replaces the van der Waals rule and its k_ij. The result
    is our Peng-Robinson, fitted to each component's critical point, vapour pressure and volume in
    the old equation.

    Parameters
    ----------
    target : GibbsExcessLiquid, CEOSLiquid, CEOSGas, FlashVL or FlashVLN
        It is left unchanged.
    model : class, str or GibbsExcess, optional
        One of our classes or its short name, by default the recommended one; or a model that is
        already built. Components that follow Henry's law are left out of it, and have γ = 1.
    IDs : list of str, optional
        The components; by default the CAS numbers in the constants or the correlations.
    stable : bool
        Whether a flasher becomes a `StableFlash`, which may return several liquids. If False, or
        if it has liquids of different models, it keeps its class and its number of liquids.
    **model_options
        `database`, `parameters` and `compute`, for the model's ``from_IDs``.
    """
    liquids = target.liquids if isinstance(target, FlashVL) else [target]
    ours = [liquid for liquid in liquids if isinstance(liquid, GibbsExcessLiquid)]
    if not ours:
        phases = _cubic_phases(target)
        mixture = _mixture_like(phases[0], _model_for(phases[0], model, IDs, model_options))
        if not isinstance(target, FlashVL):
            return _in_mixture(target, mixture)
        gas, liquid = (_in_mixture(phase, mixture) for phase in phases[:2])
        return _flasher_like(target, [liquid] * len(liquids), gas, CubicFlash if stable else None)
    swapped = {}
    for liquid in ours:
        if id(liquid) not in swapped:
            swapped[id(liquid)] = _with_model(liquid, _model_for(liquid, model, IDs, model_options))
    liquids = [swapped.get(id(liquid), liquid) for liquid in liquids]
    if not isinstance(target, FlashVL):
        return liquids[0]
    alike = all(liquids[0].is_same_model(liquid) for liquid in liquids)
    return _flasher_like(target, liquids, target.gas, StableFlash if stable and alike else None)


def _flasher_like(
    target: FlashVL, liquids: list[Phase], gas: Phase, kind: type[StableFlash] | None
) -> FlashVL:
    """A flasher with other phases, of one of our kinds or else of the target's."""
    if kind is not None:
        flasher = kind(target.constants, target.correlations, liquids[:1] * max(2, target.N), gas)
        flasher.settings = target.settings
        return flasher
    flasher = copy.copy(target)
    flasher.gas, flasher.liquids, flasher.liquid0 = gas, liquids, liquids[0]
    if isinstance(gas, CubicPhase):
        flasher.ceos_gas_liquid_compatible = False  # thermo sets this, but never clears it
    if not isinstance(target, FlashVLN):
        flasher.liquid = liquids[0]
    flasher._finish_initialization()
    return flasher


def _cubic_phases(target: Phase | FlashVL) -> list[Phase]:
    """The gas and then the liquids, which must all be of one cubic equation."""
    phases = [target.gas, *target.liquids] if isinstance(target, FlashVL) else [target]
    cubic = (CEOSGas, CEOSLiquid, CubicPhase)
    if not all(isinstance(each, cubic) and not each.composition_independent for each in phases):
        kinds = " and ".join(dict.fromkeys(type(phase).__name__ for phase in phases))
        raise InputError(
            "Expected a GibbsExcessLiquid, a phase of a cubic equation, or a FlashVL or FlashVLN "
            f"that has the first or only the second; got {kinds}. See make_flasher."
        )
    if len({getattr(phase, "eos_class", None) for phase in phases}) > 1:
        raise InputError("The gas and the liquids must have the same equation of state.")
    return phases


def _mixture_like(phase: Phase, model: GibbsExcess) -> CubicMixture:
    if isinstance(phase, CubicPhase):
        return CubicMixture(model, phase.mixture.rows)
    pures = zip(phase.eos_mix.pures(), compounds_of(model), strict=True)
    return CubicMixture(model, [constants_like(*each) for each in pures])


def _in_mixture(phase: Phase, mixture: CubicMixture) -> CubicPhase:
    kind = CubicGas if phase.is_gas else CubicLiquid
    columns = (phase.Hfs, phase.Gfs, phase.Sfs, phase.zs)
    Hfs, Gfs, Sfs, zs = (None if each is None else list(each) for each in columns)
    return kind(mixture, phase.HeatCapacityGases, Hfs, Gfs, Sfs, phase.T, phase.P, zs)


def _model_for(
    liquid: Phase,
    model: ModelChoice | GibbsExcess,
    IDs: Sequence[str] | None,
    options: dict[str, Any],
) -> GibbsExcess:
    dissolved = getattr(liquid, "henry_components", [False] * liquid.N)
    count = liquid.N - sum(dissolved)
    built: GibbsExcess = model
    if not isinstance(model, GibbsExcess):
        IDs = _identify(liquid) if IDs is None else IDs
        if isinstance(IDs, str) or len(IDs) != liquid.N:
            raise InputError(f"IDs must name the liquid's {liquid.N} components; got {IDs!r}.")
        solvents = [ID for ID, gas in zip(IDs, dissolved, strict=True) if not gas]
        built = model_class(model).from_IDs(solvents, **options)
    if count != built.N:
        raise InputError(f"The model has {built.N} components, but the liquid needs {count}.")
    refuse_ions(compounds_of(built))
    return built


def _identify(liquid: Phase) -> list[str]:
    is_cubic = not isinstance(liquid, GibbsExcessLiquid)
    curves = liquid.HeatCapacityGases if is_cubic else liquid.VaporPressures
    columns = [[curve.CASRN for curve in curves] if curves else [""] * liquid.N]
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
