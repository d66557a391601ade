"""Which pairs of thermo's specifications a flash accepts."""

import inspect
import math
from numbers import Real
from typing import Any

from thermo import FlashVLN

from thermo_cosmosac.equilibrium.checks import positive
from thermo_cosmosac.errors import InputError

_KINDS = {
    **{name: name for name in ("T", "P", "VF", "SF", *"VHSGUA")},
    **{f"{name}_mass": name for name in "HSGUA"},
    **{"rho": "V", "rho_mass": "V", "H_reactive": "H"},
}
_POSITIVE = {"T": "K", "P": "Pa", "V": "m³/mol", "rho": "mol/m³", "rho_mass": "kg/m³"}
_PAIRS = {
    frozenset((first, second))
    for first, seconds in (("T", ["P", "VF", *"VHSU"]), ("P", ["VF", *"VHSU"]), ("V", "HSU"))
    for second in seconds
}

AFTER_VF = list(inspect.signature(FlashVLN.flash).parameters)[5:]
"""The names of thermo's further arguments, in their order."""


def specifications(arguments: dict[str, Any]) -> dict[str, float]:
    """The two specifications among the arguments of a flash, or else an error."""
    given = {
        name: value for name, value in arguments.items() if value is not None and name in _KINDS
    }
    for name, value in given.items():
        if name in _POSITIVE:
            given[name] = positive(value, name, _POSITIVE[name])
        elif isinstance(value, (float, Real)) and math.isfinite(value):
            given[name] = float(value)
        else:
            raise InputError(f"{name} must be a finite number, not {value!r}.")
    is_pair = len(given) == 2 and frozenset(map(_KINDS.get, given)) in _PAIRS
    if is_pair and 0.0 <= given.get("VF", 0.0) <= 1.0:
        return given
    got = ", ".join(f"{name}={value:g}" for name, value in given.items()) or "none"
    if "VF" in given:
        raise InputError(f"VF must be from 0 to 1 and come with either T or P; got {got}.")
    if "SF" in given:
        raise InputError("A flash has no solids, so SF cannot be given. See `solubility`.")
    raise InputError(
        "A flash needs two specifications: T and P; either of them with VF, V, H, S or U; or V "
        f"with H, S or U. Got {got}."
    )
