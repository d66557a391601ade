"""What is tabulated of a candidate, and the limits that a user sets on it."""

import hashlib
import math
from collections.abc import Sequence
from dataclasses import astuple, dataclass

from chemicals import safety
from fluids.constants import atm

from thermo_cosmosac.compound import Compound
from thermo_cosmosac.equilibrium.checks import positive
from thermo_cosmosac.equilibrium.design.screening.candidates import Liquid, is_listed, is_misprinted
from thermo_cosmosac.equilibrium.design.screening.volatility import (
    tabulated_boiling_point,
    volatility,
)
from thermo_cosmosac.equilibrium.pure.cache import cached
from thermo_cosmosac.equilibrium.pure.melting import melting_point_of
from thermo_cosmosac.errors import InputError

UNKNOWN = "melting or boiling point unknown"

_WATER = "7732-18-5"
_LOWEST_FLASH = 2.0 / 3.0  # of Tb. No flash point tabulated for a solvent of our list is lower.
_EASY_IGNITION = 473.15  # K, below which steam pipes can ignite a vapour
_IARC_GROUPS = {"(1)": "1", "(2A)": "2A", "(2B)": "2B"}


@dataclass(frozen=True)
class Facts:
    """The fields of a `Candidate` that come from tables."""

    Tm: float | None = None
    Tb: float | None = None
    T_flash: float | None = None
    hazards: tuple[str, ...] = ()


def facts_of(liquids: Sequence[Liquid]) -> list[Facts]:
    """Those of each liquid. They are cached, since `chemicals` is slow to load its tables."""
    known = {c: Facts() for liquid in liquids for c in liquid.compounds if c.CAS or c.inchikey}
    if known:
        key = repr([(each.CAS, each.inchikey) for each in known]).encode()
        found = cached(
            f"facts/{hashlib.sha256(key).hexdigest()[:32]}",
            lambda: [astuple(_look_up(each)) for each in known],
            lambda rows: [Facts(Tm, Tb, flash, tuple(words)) for Tm, Tb, flash, words in rows],
        )
        known = dict(zip(known, found, strict=True))
    return [_blended([known.get(c, Facts()) for c in liquid.compounds]) for liquid in liquids]


def _look_up(compound: Compound) -> Facts:
    Tm = None if is_misprinted(compound, "Tm") else melting_point_of(compound)
    Tb = tabulated_boiling_point(compound)
    if Tb is None and is_listed(compound) and (curve := volatility(compound)):
        Tb = curve.boils_at(atm)
    if not (CAS := compound.CAS):
        return Facts(Tm, Tb)
    return Facts(Tm, Tb, safety.T_flash(CAS), tuple(_hazards(CAS)))


def _hazards(CAS: str) -> list[str]:
    hazards, cancer = [], safety.Carcinogen(CAS)
    if group := _IARC_GROUPS.get(cancer[safety.IARC].rpartition(" ")[2]):
        hazards.append(f"IARC {group}")
    if cancer[safety.NTP] != safety.UNLISTED:
        hazards.append(f"NTP {'known' if cancer[safety.NTP] == 'Known' else 'anticipated'}")
    for label, look_up in (("TWA", safety.TWA), ("STEL", safety.STEL), ("ceiling", safety.Ceiling)):
        if limit := look_up(CAS):
            hazards.append(f"{label} {float(f'{limit[0]:.3g}'):g} {limit[1].replace('^3', '³')}")
            break
    if safety.Skin(CAS):
        hazards.append("skin")
    if (ignition := safety.T_autoignition(CAS) or math.inf) < _EASY_IGNITION:
        hazards.append(f"ignites at {ignition:.0f} K")
    return hazards


def _blended(members: Sequence[Facts]) -> Facts:
    if len(members) == 1:
        return members[0]
    Tb, flash = (
        min(filter(None, (getattr(each, name) for each in members)), default=None)
        for name in ("Tb", "T_flash")
    )
    return Facts(None, Tb, flash, tuple(dict.fromkeys(h for m in members for h in m.hazards)))


def state_objection(liquid: Liquid, facts: Facts, cold: float, hot: float) -> str | None:
    """Why a candidate is not known to be liquid between two temperatures, at 1 atm."""
    if facts.Tm is not None and facts.Tm > cold:
        return "solid"
    if facts.Tb is not None and facts.Tb < hot:
        return "a gas"
    melts = facts.Tm is not None or is_listed(liquid.compounds[0])
    return None if liquid.trusted or (melts and facts.Tb is not None) else UNKNOWN


@dataclass(frozen=True)
class Limits:
    """Bounds in K on the normal boiling point, the melting point and the flash point."""

    Tb_min: float | None = None
    Tb_max: float | None = None
    Tm_max: float | None = None
    T_flash_min: float | None = None

    def __post_init__(self) -> None:
        for name, value in vars(self).items():
            if value is not None:
                positive(value, name, "K")
        if (self.Tb_min or 0.0) > (self.Tb_max or math.inf):
            raise InputError(f"Tb_min ({self.Tb_min:g} K) is above Tb_max ({self.Tb_max:g} K).")

    def objection(self, liquid: Liquid, facts: Facts) -> str | None:
        """Which limit a candidate is not known to meet."""
        Tb, flash = facts.Tb or (math.inf if liquid.has_salt else None), facts.T_flash
        if [each.CAS for each in liquid.entries] == [_WATER]:
            flash = math.inf
        elif flash is None and Tb and _LOWEST_FLASH * Tb >= (self.T_flash_min or 0.0):
            flash = _LOWEST_FLASH * Tb
        for what, value, low, high in (
            ("boiling point", Tb, self.Tb_min, self.Tb_max),
            ("melting point", facts.Tm, None, self.Tm_max),
            ("flash point", flash, self.T_flash_min, None),
        ):
            if value is None:
                if low or high:
                    return f"{what} unknown"
            elif not (low or 0.0) <= value <= (high or math.inf):
                return f"{what} too {'low' if value < (low or 0.0) else 'high'}"
        return None
