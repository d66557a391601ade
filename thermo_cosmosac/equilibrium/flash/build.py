"""From names to a flasher."""

import warnings
from collections.abc import Mapping, Sequence
from typing import Any

from fluids.constants import atm
from thermo import BulkSettings, GibbsExcessLiquid, PropertyCorrelationsPackage
from thermo.activity import GibbsExcess
from thermo.phases import Phase

from thermo_cosmosac.compound import Compound
from thermo_cosmosac.equilibrium.components import (
    compounds_of,
    index_of,
    look_up,
    model_class,
    names_of,
)
from thermo_cosmosac.equilibrium.flash.flasher import StableFlash
from thermo_cosmosac.equilibrium.phases.gases import GasChoice, build_gas, formation_data
from thermo_cosmosac.equilibrium.phases.henry import (
    HenryConstant,
    HenryLiquid,
    SolventModel,
    henry_coefficients,
)
from thermo_cosmosac.equilibrium.phases.real_gas_liquid import RealGasLiquid
from thermo_cosmosac.equilibrium.pure.packages import join_packages, load_package
from thermo_cosmosac.equilibrium.pure.vapor_pressures import (
    FITTED,
    VaporPressureChoice,
    choose_vapor_pressure,
    is_estimate,
    misses_boiling_point,
)
from thermo_cosmosac.errors import CosmoSacWarning, InputError, MissingDataError


def make_flasher(
    IDs: Sequence[str] | GibbsExcess,
    model: Any = None,
    *,
    gas: GasChoice = "ideal",
    kijs: Sequence[Sequence[float]] | None = None,
    vapor_pressures: Mapping[str, VaporPressureChoice] | None = None,
    henry: Sequence[str] | Mapping[str, Mapping[str, HenryConstant]] = (),
    **model_options: Any,
) -> StableFlash:
    """Build a thermo flasher that returns the stable state of a mixture.

    Parameters
    ----------
    IDs : list of str, or a model
        Names, CAS numbers, SMILES or InChIKeys; or one of our models, as from ``from_files``.
    model : class, str or GibbsExcess, optional
        One of our classes or its short name, by default the recommended one; or any activity
        model of thermo that is already built for these components.
    gas : str, class or Phase
        ``"ideal"``; one of thermo's cubic mixtures, by name (``"PR"``, ``"SRK"``) or class; or
        a gas phase. A real gas brings saturation fugacity and Poynting terms into the liquid.
    kijs : matrix, optional
        The binary parameters of a cubic gas; 0 by default.
    vapor_pressures : dict, optional
        By component: the name of another method, Antoine's (A, B, C) of
        log10(P/Pa) = A − B/(T/K + C), or a `thermo.VaporPressure`. The default is CoolProp where
        it has the fluid and `chemicals` otherwise; see ``flasher.correlations.VaporPressures``.
    henry : list or dict
        The components that dissolve by Henry's law. They need no surface, and a model that is
        already built leaves them out. ``{gas: {solvent: H}}`` replaces thermo's tables with H in
        Pa, or with the coefficients of ln(H/Pa) = A + B/T + C ln T + D T + E/T² + F T².
    **model_options
        `database`, `parameters` and `compute`, for the model's ``from_IDs``.

    Raises
    ------
    MissingDataError
        If a vapour pressure, a Henry's constant or a constant of the gas is unknown.
    """
    if isinstance(IDs, GibbsExcess):
        IDs, model = names_of(IDs), IDs
    if isinstance(IDs, str) or not len(IDs):
        raise InputError(
            f"IDs must be a list of compounds, as in ['ethanol', 'water'], not {IDs!r}."
        )
    henry = [henry] if isinstance(henry, str) else henry
    gases = {index_of(key, [[ID] for ID in IDs], "henry"): key for key in henry}
    dissolved = [index in gases for index in range(len(IDs))]
    model, compounds = _build_model(IDs, dissolved, model, model_options)
    labels = [
        [ID, compound.name, compound.CAS] for ID, compound in zip(IDs, compounds, strict=True)
    ]

    packages = [load_package(compound) for compound in compounds]
    choices = {
        index_of(k, labels, "vapor_pressures"): v for k, v in (vapor_pressures or {}).items()
    }
    for index, (compound, package) in enumerate(zip(compounds, packages, strict=True)):
        _settle_vapor_pressure(compound, package, choices.get(index), dissolved[index])
    package = join_packages(packages, [compound.name for compound in compounds])

    options: dict[str, Any] = {}
    if gases:
        given = henry if isinstance(henry, Mapping) else {}
        by_index = {
            index: {index_of(k, labels, "henry"): H for k, H in (given.get(key) or {}).items()}
            for index, key in gases.items()
        }
        coefficients = henry_coefficients(package.constants, by_index)
        options = {"henry_components": dissolved, "henry_abcdef": coefficients}
    gas_phase = build_gas(gas, package, kijs)
    liquid = _build_liquid(model, package, gas_phase, options)
    liquids = [liquid] * max(2, len(IDs))
    return StableFlash(package.constants, package, liquids, gas_phase, settings=_settings(package))


def _build_model(
    IDs: Sequence[str], dissolved: list[bool], model: Any, options: dict[str, Any]
) -> tuple[GibbsExcess, list[Compound]]:
    solvents = [ID for ID, gas in zip(IDs, dissolved, strict=True) if not gas]
    if not solvents:
        raise InputError("Henry's law needs a solvent: leave at least one component out of henry.")
    if not isinstance(model, GibbsExcess):
        model = model_class(model).from_IDs(solvents, **options)
    elif options:
        raise InputError(f"A model that is already built cannot take {', '.join(options)}.")
    elif len(solvents) != model.N:
        raise InputError(f"The model has {model.N} components, but must have those of {solvents}.")
    known = iter(compounds_of(model) if hasattr(model, "names") else map(look_up, solvents))
    compounds = [
        look_up(ID) if gas else next(known) for ID, gas in zip(IDs, dissolved, strict=True)
    ]
    return in_liquid(model, dissolved, 298.15, [1.0 / len(IDs)] * len(IDs)), compounds


def in_liquid(model: GibbsExcess, dissolved: list[bool], T: float, zs: list[float]) -> GibbsExcess:
    """A model of the solvents as one of the whole liquid, at a state."""
    return SolventModel(model, dissolved, T, zs) if any(dissolved) else model.to_T_xs(T, zs)


def _settle_vapor_pressure(
    compound: Compound,
    package: PropertyCorrelationsPackage,
    choice: VaporPressureChoice | None,
    dissolved: bool,
) -> None:
    name, [curve] = compound.name, package.VaporPressures
    if package.constants.charges[0]:
        raise InputError(
            f"{name} is an ion, and the models do not describe electrolytes. Leave it out."
        )
    if choice is not None:
        curve = choose_vapor_pressure(name, curve, choice)
        package.VaporPressures = [curve]
    if dissolved or (choice is not None and curve.method is not None):
        return
    fix = (
        f"Supply vapor_pressures={{{name!r}: (A, B, C)}} with log10(P/Pa) = A − B/(T/K + C), "
        f"or --psat '{name}=A,B,C'."
    )
    if curve.method is None:
        raise MissingDataError(
            f"No vapour pressure is known for {name}. {fix} "
            "Activity coefficients and liquid-liquid equilibria need none."
        )
    if is_estimate(curve):
        doubt = f"is an estimate by corresponding states ({curve.method})"
    elif curve.method != FITTED and misses_boiling_point(curve, 2.0):
        doubt = f"from {curve.method} is {curve(curve.Tb) / atm:.2g} atm at its boiling point"
    else:
        return
    warnings.warn(f"The vapour pressure of {name} {doubt}. {fix}", CosmoSacWarning, stacklevel=3)


def _build_liquid(
    model: GibbsExcess, package: PropertyCorrelationsPackage, gas: Phase, options: dict[str, Any]
) -> GibbsExcessLiquid:
    arguments = {
        "VaporPressures": package.VaporPressures,
        "VolumeLiquids": package.VolumeLiquids,
        "HeatCapacityGases": gas.HeatCapacityGases,
        "GibbsExcessModel": model,
        "T": model.T,
        "zs": model.xs,
        **formation_data(package),
        **options,
    }
    if gas.composition_independent:
        return (HenryLiquid if options else GibbsExcessLiquid)(**arguments)
    for name, volume in zip(package.constants.names, package.VolumeLiquids, strict=True):
        if volume.method is None:
            raise MissingDataError(
                f"The Poynting term beside a real gas needs the liquid volume of {name}, and none "
                "is known. Use the ideal gas, or build the phases yourself and call swap_model."
            )
    return RealGasLiquid(gas, **arguments)


def _settings(package: PropertyCorrelationsPackage) -> BulkSettings:
    """thermo orders liquids by density; where that is unknown, they stay in the flasher's order."""
    if all(volume.method for volume in package.VolumeLiquids) and all(package.constants.MWs):
        return BulkSettings()
    return BulkSettings(liquid_sort_method=None)
