"""The choice between an activity model beside a gas, and one equation of state for all phases."""

import warnings
from collections.abc import Sequence
from typing import Any

from thermo import PropertyCorrelationsPackage

from thermo_cosmosac.compound import Compound
from thermo_cosmosac.equilibrium.pure.hydroxyls import hydroxyls
from thermo_cosmosac.errors import CosmoSacWarning, InputError

_PERMANENT = 230.0  # K, the highest critical temperature of a permanent gas
_APART = 0.7  # the ratio of two critical temperatures below which their liquids barely overlap


def check_route(eos: str | None, critical: object, **of_activity_route: Any) -> None:
    """Refuse arguments of the route that is not taken."""
    if eos is None and critical:
        raise InputError("`critical` belongs to an equation of state. Add eos='PR' (--eos PR).")
    for name, value in of_activity_route.items():
        if eos is not None and value is not None and (not hasattr(value, "__len__") or len(value)):
            raise InputError(
                f"`eos` describes every component in every phase, so it cannot take `{name}`. "
                "Leave out one of the two."
            )


def eos_for_gases(
    compounds: Sequence[Compound], packages: Sequence[PropertyCorrelationsPackage]
) -> str | None:
    """The equation of state for a mixture that holds a permanent gas, with a warning, or None.

    Water, alcohols and acids keep the activity route, since a cubic misses their heat capacities.
    """
    Tcs = [package.constants.Pcs[0] and package.constants.Tcs[0] for package in packages]
    bonded = (
        each.is_salt or each.formula == "H2O" or any(hydroxyls(each.smiles)) for each in compounds
    )
    if not all(Tcs) or min(Tcs) > min(_PERMANENT, _APART * max(Tcs)) or any(bonded):
        return None
    warnings.warn(
        f"{compounds[Tcs.index(min(Tcs))].name} is a permanent gas, so the flasher uses an "
        "equation of state. Pass eos='PR' (--eos PR) to confirm that, or gas='virial' "
        "(--gas virial) for the activity route.",
        CosmoSacWarning,
        stacklevel=3,
    )
    return "PR"
