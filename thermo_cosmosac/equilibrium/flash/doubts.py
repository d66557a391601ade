"""What a flasher cannot know, or knows less well than usual."""

import math
import warnings
from collections.abc import Mapping, Sequence
from typing import Any

from thermo import CEOSGas, FlashVLN, GibbsExcessLiquid
from thermo.phases import Phase

from thermo_cosmosac.compound import Compound
from thermo_cosmosac.electrolytes import warn_of_salts
from thermo_cosmosac.equilibrium.pure.roles import NONVOLATILE
from thermo_cosmosac.errors import CosmoSacError, CosmoSacWarning, InputError, MissingDataError

_SAFE_EXTRAPOLATION, _SAFE_HENRY = 30.0, 6.0  # K
_NEAR_CRITICAL = 0.92  # a liquid's T over the mean of its components' Tc
_LOW_PRESSURE = 4e5  # Pa, below which no gas is dense
_DENSE, _COMPRESSED = 0.25, 1.5  # the largest B P/RT and Pr/Tr of a gas that is not a cubic
_CONCENTRATED = 0.1  # the mole fraction of dissolved gases at which Henry's law is doubtful
_USE_EOS = "Use eos='PR' (--eos PR), which holds through the critical region."


def component_names(flasher: FlashVLN) -> list[str]:
    return [name or f"component {n}" for n, name in enumerate(flasher.constants.names, 1)]


def nonvolatile_components(flasher: FlashVLN) -> list[bool]:
    """Whether each component stays out of the gas."""
    liquid = flasher.liquids[0]
    if not isinstance(liquid, GibbsExcessLiquid):
        return [False] * flasher.N
    return [curve.method == NONVOLATILE for curve in liquid.VaporPressures]


def require_heat_capacities(flasher: FlashVLN) -> None:
    """Raise unless enthalpies and entropies can be computed."""
    heat_capacities = flasher.liquids[0].HeatCapacityGases
    for index in range(flasher.N):
        if not heat_capacities or heat_capacities[index].method is None:
            kind = "liquid" if nonvolatile_components(flasher)[index] else "ideal-gas"
            raise MissingDataError(
                f"Enthalpy and entropy need the {kind} heat capacity of "
                f"{component_names(flasher)[index]}, and none is known. Supply it in J/(mol K) "
                f"with flasher.correlations.HeatCapacityGases[{index}].add_method(Cp)."
            )


def check_request(flasher: FlashVLN, zs: Sequence[float], specs: Mapping[str, Any]) -> None:
    """Raise if non-volatile components put a vapour fraction out of reach."""
    VF = specs.get("VF")
    if VF is None or not any(stays := nonvolatile_components(flasher)):
        return
    volatile = sum(z for z, heavy in zip(zs, stays, strict=True) if not heavy)
    if volatile < VF + 1e-12 and (names := _present(flasher, zs, stays)):
        limit = f"Ask for a vapour fraction below {volatile:.6g}, or give T and P."
        raise InputError(
            f"No state has a vapour fraction of {VF:g}, since the feed has non-volatile {names}. "
            + (f"It has no dew point. {limit}" if volatile else "Nothing in it can boil.")
        )


def add_advice(
    flasher: FlashVLN, zs: Sequence[float], specs: Mapping[str, Any], error: CosmoSacError
) -> None:
    """Add the likely cause to the error of a flash that found no state."""
    if not isinstance(flasher.liquids[0], GibbsExcessLiquid):
        return
    stays, constants = nonvolatile_components(flasher), flasher.constants
    T, P = specs.get("T") or 0.0, specs.get("P") or 0.0
    light = [
        not heavy and (_NEAR_CRITICAL * (Tc or math.inf) < T or 0.4 * (Pc or math.inf) < P)
        for Tc, Pc, heavy in zip(constants.Tcs, constants.Pcs, stays, strict=True)
    ]
    advice = ""
    if specs.get("VF") is not None and (names := _present(flasher, zs, stays)):
        advice = f" The liquid has non-volatile {names}, and may hold the rest too firmly to boil."
    elif names := _present(flasher, zs, light):
        advice = f" This is near or past the critical point of {names}. {_USE_EOS}"
    error.args = (f"{error}{advice}",)


def _present(flasher: FlashVLN, zs: Sequence[float], chosen: Sequence[bool]) -> str:
    columns = zip(component_names(flasher), zs, chosen, strict=True)
    return " and ".join(name for name, z, wanted in columns if z and wanted)


def warn_of_state(
    flasher: FlashVLN, T: float, zs: Sequence[float], gas: Phase | None, liquids: Sequence[Phase]
) -> None:
    """Warn of whatever makes a result of the activity route doubtful."""
    model = flasher.liquids[0]
    if not isinstance(model, GibbsExcessLiquid):
        return
    warn_if_extrapolated(flasher, (T,), zs)
    if gas is not None and gas.P > _LOW_PRESSURE:
        _warn_if_dense(flasher, gas)
    for liquid in liquids:
        _warn_if_critical(flasher, liquid)
        if model.has_henry_components:
            _warn_of_henry(flasher, liquid)
    if any(smiles and "." in smiles for smiles in flasher.constants.smiless):
        labels = zip(component_names(flasher), flasher.constants.smiless, strict=True)
        compounds = [Compound(name, smiles=smiles) for name, smiles in labels]
        warn_of_salts(compounds, [liquid.zs for liquid in liquids])


def warn_if_extrapolated(flasher: FlashVLN, Ts: Any, zs: Sequence[float]) -> None:
    """Warn of each vapour pressure that is used past its critical point or far from its data."""
    liquid = flasher.liquids[0]
    if not isinstance(liquid, GibbsExcessLiquid) or not len(Ts):
        return
    coldest, hottest, Tcs = min(Ts), max(Ts), flasher.constants.Tcs
    for index, curve in enumerate(liquid.VaporPressures):
        method, Tc = curve.method, Tcs[index]
        if not zs[index] or liquid.henry_components[index] or method == NONVOLATILE:
            continue
        low, high = curve.T_limits.get(method, (0.0, math.inf))
        if Tc and hottest > Tc:
            doubt = (
                f"past its critical point, {Tc:.1f} K. {_USE_EOS} If it is a dissolved gas, you "
                "may name it in `henry` (--henry) instead."
            )
        elif coldest < low - _SAFE_EXTRAPOLATION or hottest > high + _SAFE_EXTRAPOLATION:
            doubt = (
                f"far from the range of {method}, {low:.0f} to {high:.0f} K. Choose another in "
                "`vapor_pressures` (--psat)."
            )
        else:
            continue
        _warn(f"The vapour pressure of {component_names(flasher)[index]} is extrapolated {doubt}")


def _warn_if_dense(flasher: FlashVLN, gas: Phase) -> None:
    """Judge by Abbott's second virial coefficient at the mean critical constants."""
    if isinstance(gas, CEOSGas) and not gas.composition_independent:
        return
    Tr = gas.T / _mean(gas.zs, flasher.constants.Tcs)
    if not Tr:
        return
    density = gas.P / _mean(gas.zs, flasher.constants.Pcs) / Tr
    if density > _COMPRESSED or density * (0.422 / Tr**1.6 - 0.083) > _DENSE:
        _warn(f"The gas is too dense for its equation, or is near a critical point. {_USE_EOS}")


def _warn_if_critical(flasher: FlashVLN, liquid: Phase) -> None:
    if _NEAR_CRITICAL * _mean(liquid.zs, flasher.constants.Tcs) < liquid.T:
        _warn(f"The liquid is near its critical point, which an activity model lacks. {_USE_EOS}")


def _mean(zs: Sequence[float], values: Sequence[float | None]) -> float:
    """The mean of a critical constant. It is infinite if much has none that is known."""
    total = 0.0
    for z, value in zip(zs, values, strict=True):
        total += z * value if value else math.inf if z > 0.05 else 0.0
    return total or math.inf


def _warn_of_henry(flasher: FlashVLN, liquid: GibbsExcessLiquid) -> None:
    names, zs = component_names(flasher), liquid.zs
    for gas, solvent, low, high in getattr(liquid, "henry_limits", ()):
        if zs[gas] and zs[solvent] and not low - _SAFE_HENRY < liquid.T < high + _SAFE_HENRY:
            _warn(
                f"Henry's constant of {names[gas]} in {names[solvent]} is extrapolated outside its "
                f"range, {low:.0f} to {high:.0f} K. Supply your own in `henry`, or use eos='PR'."
            )
    if sum(z for z, gas in zip(zs, liquid.henry_components, strict=True) if gas) > _CONCENTRATED:
        _warn(
            f"Over {_CONCENTRATED:.0%} of the liquid is dissolved gas, but Henry's law holds for "
            f"dilute solutions. {_USE_EOS}"
        )


def _warn(message: str) -> None:
    warnings.warn(message, CosmoSacWarning, stacklevel=3)
