"""From names to a flasher."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from thermo import BulkSettings, GibbsExcessLiquid, PropertyCorrelationsPackage
from thermo.activity import GibbsExcess
from thermo.phases import Phase

from thermo_cosmosac.compound import Compound
from thermo_cosmosac.database.reactions import warn_of_reactions
from thermo_cosmosac.electrolytes import refuse_ions
from thermo_cosmosac.equilibrium.components import (
    ModelChoice,
    compounds_of,
    index_of,
    look_up,
    model_class,
    names_of,
)
from thermo_cosmosac.equilibrium.flash.cubic.flasher import cubic_flasher
from thermo_cosmosac.equilibrium.flash.flasher import StableFlash
from thermo_cosmosac.equilibrium.flash.routes import check_route, eos_for_gases
from thermo_cosmosac.equilibrium.phases.gases import (
    GasChoice,
    build_gas,
    formation_data,
    is_virial,
    vapor_coefficients,
)
from thermo_cosmosac.equilibrium.phases.henry import HenryLiquid, SolventModel, henry_arguments
from thermo_cosmosac.equilibrium.phases.real_gas_liquid import RealGasLiquid
from thermo_cosmosac.equilibrium.phases.reconciliation import reconcile
from thermo_cosmosac.equilibrium.pure import roles
from thermo_cosmosac.equilibrium.pure.henry_constants import (
    GIVEN,
    HenryConstant,
    HenryFit,
    given_constant,
    tabulated_constant,
)
from thermo_cosmosac.equilibrium.pure.packages import join_packages, load_package
from thermo_cosmosac.equilibrium.pure.vapor_pressures import VaporPressureChoice
from thermo_cosmosac.errors import InputError
from thermo_cosmosac.models import ActivityModel
from thermo_cosmosac.models.core.sigma_model import SigmaModel

Labels = Sequence[Sequence[str | None]]
"""What each component answers to."""


def make_flasher(
    IDs: Sequence[str] | GibbsExcess,
    model: ModelChoice | GibbsExcess = None,
    *,
    gas: GasChoice = None,
    kijs: Sequence[Sequence[float]] | None = None,
    vapor_pressures: Mapping[str, VaporPressureChoice] | None = None,
    henry: Sequence[str] | Mapping[str, Mapping[str, HenryConstant]] = (),
    nonvolatile: Sequence[str] = (),
    eos: str | None = None,
    critical: Mapping[str, Sequence[float]] | None = None,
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
    gas : str, class or Phase, optional
        By default ``"virial"``: second virial coefficients and the dimers of acids, beside liquids
        that have their measured heat capacities. Else ``"ideal"``; one of thermo's cubic mixtures,
        by name (``"PR"``, ``"SRK"``) or class; or a gas phase. Any but the ideal gas brings
        saturation fugacity and Poynting terms into the liquid.
    kijs : matrix, optional
        The binary parameters of a cubic gas; 0 by default.
    vapor_pressures : dict, optional
        By component: the name of another method, Antoine's (A, B, C) of
        log10(P/Pa) = A − B/(T/K + C), or a `thermo.VaporPressure`. The default is CoolProp where
        it has the fluid and `chemicals` otherwise; see ``flasher.correlations.VaporPressures``.
    henry : list or dict
        The components that dissolve by Henry's law. They need no surface, and a model that is
        already built leaves them out. ``{gas: {solvent: H}}`` replaces the tables with H in Pa, or
        with the coefficients of ln(H/Pa) = A + B/T + C ln T + D T + E/T² + F T².
    nonvolatile : list of str
        The components that stay in the liquid, such as a sugar. Salts do so unasked.
    eos : str, optional
        ``"PR"`` for one equation of state for all phases, with the model in its mixing rule.
        Unless `gas` is given, a permanent gas among compounds without OH groups gets it unasked,
        with a warning.
    critical : dict, optional
        With `eos`, by component: (Tc, Pc) in K and Pa, in place of the tabulated ones.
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
    check_route(eos, critical, gas=gas, kijs=kijs, henry=henry, nonvolatile=nonvolatile)
    constants_of = _by_index(henry, [[ID] for ID in IDs], "henry")
    dissolved = [index in constants_of for index in range(len(IDs))]
    by_name = not isinstance(model, GibbsExcess)
    model, compounds = _build_model(IDs, dissolved, model, model_options)
    refuse_ions(compounds)
    if not (by_name and isinstance(model, SigmaModel)):  # whose from_IDs has warned
        warn_of_reactions(compounds)
    labels = [[ID, each.name, each.CAS] for ID, each in zip(IDs, compounds, strict=True)]

    choices = _by_index(vapor_pressures, labels, "vapor_pressures")
    heavy = _by_index(nonvolatile, labels, "nonvolatile")
    if twice := sorted(heavy.keys() & {*choices, *constants_of}):
        raise InputError(
            f"{IDs[twice[0]]} is non-volatile, so leave it out of `vapor_pressures` and `henry`."
        )
    packages = [load_package(compound) for compound in compounds]
    unasked = all(each is None for each in (eos, gas, kijs)) and not (choices or heavy)
    if unasked and isinstance(model, ActivityModel):
        eos = eos_for_gases(compounds, packages)
    for index, (compound, package) in enumerate(zip(compounds, packages, strict=True)):
        if dissolved[index]:
            roles.as_dissolved(package)
        elif index in heavy or (compound.is_salt and index not in choices):
            roles.as_nonvolatile(package)
        else:
            roles.as_volatile(compound, package, choices.get(index))
            if eos is None and is_virial(gas) and index not in choices:
                reconcile(package, vapor_coefficients(package.constants))
        roles.complete_volume(package, _cavity(model, dissolved, index))
    package = join_packages(packages, [compound.name for compound in compounds])

    if eos is not None:
        points = _by_index(critical, labels, "critical")
        return cubic_flasher(eos, model, compounds, package, points, _settings(package))
    gas_phase = build_gas(gas, package, kijs, dissolved)
    fits = _henry_fits(constants_of, compounds, labels, package, gas_phase)
    liquids = [_build_liquid(model, package, gas_phase, fits)] * max(2, len(IDs))
    return StableFlash(package.constants, package, liquids, gas_phase, settings=_settings(package))


def _by_index(given: Iterable[str] | None, labels: Labels, argument: str) -> dict[int, Any]:
    """The values of an argument by the index of their component. A list's values are None."""
    keys = [given] if isinstance(given, str) else () if given is None else given
    values = given if isinstance(given, Mapping) else {}
    return {index_of(key, labels, argument): values.get(key) for key in keys}


def _build_model(
    IDs: Sequence[str],
    dissolved: list[bool],
    model: ModelChoice | GibbsExcess,
    options: dict[str, Any],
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


def _cavity(model: GibbsExcess, dissolved: list[bool], index: int) -> float | None:
    """The volume of a component's cavity in Å³, if its model has one."""
    components = getattr(getattr(model, "solvents", model), "components", None)
    if dissolved[index] or not components:
        return None
    return getattr(components[index - sum(dissolved[:index])], "volume", None)


def _henry_fits(
    constants_of: Mapping[int, Any],
    compounds: Sequence[Compound],
    labels: Labels,
    package: PropertyCorrelationsPackage,
    gas: Phase,
) -> dict[tuple[int, int], HenryFit]:
    """The constant of each gas in each solvent: the user's, or else a tabulated one."""
    fits = {}
    for index, constants in constants_of.items():
        given = _by_index(constants, labels, "henry")
        volume = package.VolumeLiquids[index].T_dependent_property(298.15)
        V = 0.0 if given or gas.composition_independent else volume or 0.0
        for solvent in (other for other in range(len(compounds)) if other not in constants_of):
            pair = compounds[index], compounds[solvent]
            fits[index, solvent] = (
                given_constant(given[solvent], *pair)
                if solvent in given
                else tabulated_constant(*pair, V)
            )
    return fits


def _build_liquid(
    model: GibbsExcess,
    package: PropertyCorrelationsPackage,
    gas: Phase,
    fits: Mapping[tuple[int, int], HenryFit],
) -> GibbsExcessLiquid:
    arguments = {
        "VaporPressures": package.VaporPressures,
        "VolumeLiquids": package.VolumeLiquids,
        "HeatCapacityGases": gas.HeatCapacityGases,
        "GibbsExcessModel": model,
        "T": model.T,
        "zs": model.xs,
        **formation_data(package),
        **(henry_arguments(fits, model.N) if fits else {}),
    }
    if gas.composition_independent:
        return (HenryLiquid if fits else GibbsExcessLiquid)(**arguments)
    # A user's constant is taken as it is, for the pressure at hand.
    own = {index for (index, _), fit in fits.items() if fit.source == GIVEN}
    return RealGasLiquid(gas, sorted({index for index, _ in fits} - own), **arguments)


def _settings(package: PropertyCorrelationsPackage) -> BulkSettings:
    """thermo orders liquids by density; where that is unknown, they stay in the flasher's order."""
    if all(volume.method for volume in package.VolumeLiquids) and all(package.constants.MWs):
        return BulkSettings()
    return BulkSettings(liquid_sort_method=None)
