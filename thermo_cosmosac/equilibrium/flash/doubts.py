"""What a flasher cannot know, or knows less well than usual."""

import math
import warnings
from collections.abc import Sequence
from typing import Any

from thermo import FlashVLN

from thermo_cosmosac.errors import CosmoSacWarning, MissingDataError

_SAFE_EXTRAPOLATION = 30.0  # K


def component_names(flasher: FlashVLN) -> list[str]:
    return [name or f"component {n}" for n, name in enumerate(flasher.constants.names, 1)]


def require_heat_capacities(flasher: FlashVLN) -> None:
    """Raise unless enthalpies and entropies can be computed."""
    for index, name in enumerate(component_names(flasher)):
        heat_capacities = flasher.liquids[0].HeatCapacityGases
        if not heat_capacities or heat_capacities[index].method is None:
            raise MissingDataError(
                f"Enthalpy and entropy need the ideal-gas heat capacity of {name}, and none is "
                "known. Supply it in J/(mol K) with "
                f"flasher.correlations.HeatCapacityGases[{index}].add_method(Cp)."
            )


def warn_if_extrapolated(flasher: FlashVLN, Ts: Any, zs: Sequence[float]) -> None:
    """Warn of each vapour pressure that is used past its critical point or far from its data."""
    liquid = flasher.liquids[0]
    for index, curve in enumerate(liquid.VaporPressures):
        if not zs[index] or liquid.henry_components[index]:
            continue
        name, Tc = component_names(flasher)[index], flasher.constants.Tcs[index]
        low, high = curve.T_limits.get(curve.method, (0.0, math.inf))
        if Tc and max(Ts) > Tc:
            message = (
                f"The vapour pressure of {name} is extrapolated past its critical point, "
                f"{Tc:.1f} K. If it is a dissolved gas, name it in `henry` (--henry)."
            )
        elif min(Ts) < low - _SAFE_EXTRAPOLATION or max(Ts) > high + _SAFE_EXTRAPOLATION:
            message = (
                f"The vapour pressure of {name} is extrapolated far from the range of "
                f"{curve.method}, {low:.0f} to {high:.0f} K. Choose another in `vapor_pressures` "
                "(--psat)."
            )
        else:
            continue
        warnings.warn(message, CosmoSacWarning, stacklevel=2)
