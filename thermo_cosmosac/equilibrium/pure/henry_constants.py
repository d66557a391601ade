"""Henry's constants, as ln(H/Pa) = A + B/T + C ln T + D T + E/T² + F T² by mole fraction."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from chemicals.iapws import iapws92_Psat, iapws95_Tc
from fluids.constants import R

from thermo_cosmosac._support import Floats
from thermo_cosmosac.compound import Compound
from thermo_cosmosac.errors import InputError, MissingDataError

HenryConstant = float | Sequence[float]
"""H in Pa, or up to six coefficients of ln(H/Pa) = A + B/T + C ln T + D T + E/T² + F T²."""

GIVEN = "given"
_WATER = "7732-18-5"
# A, B, C and the range in K of IAPWS G7-04 (Fernández-Prini, Alvarez and Harvey, 2003):
# ln(H/P_sat) = A/Tr + B (1 − Tr)^0.355/Tr + C Tr^−0.41 exp(1 − Tr)
_IAPWS = {
    "7440-59-7": (-3.52839, 7.12983, 4.47770, 273.21, 553.18),  # helium
    "7440-01-9": (-3.18301, 5.31448, 5.43774, 273.20, 543.36),  # neon
    "7440-37-1": (-8.40954, 4.29587, 10.52779, 273.19, 568.36),  # argon
    "7439-90-9": (-8.97358, 3.61508, 11.29963, 273.19, 525.56),  # krypton
    "7440-63-3": (-14.21635, 4.00041, 15.60999, 273.22, 574.85),  # xenon
    "1333-74-0": (-4.73284, 6.08954, 6.06066, 273.15, 636.09),  # hydrogen
    "7727-37-9": (-9.67578, 4.72162, 11.70585, 278.12, 636.46),  # nitrogen
    "7782-44-7": (-9.44833, 4.43822, 11.42005, 274.15, 616.52),  # oxygen
    "630-08-0": (-10.52862, 5.13259, 12.01421, 278.15, 588.67),  # carbon monoxide
    "124-38-9": (-8.55445, 4.01195, 9.52345, 274.19, 642.66),  # carbon dioxide
    "7783-06-4": (-4.51499, 5.23538, 4.42126, 273.15, 533.09),  # hydrogen sulfide
    "74-82-8": (-10.44708, 4.66491, 12.12986, 275.46, 633.11),  # methane
    "74-84-0": (-19.67563, 4.51222, 20.62567, 275.44, 473.46),  # ethane
    "2551-62-4": (-16.56118, 2.15289, 20.35440, 283.14, 505.55),  # sulfur hexafluoride
}
_HOTTEST = 605.0  # K; nearer to water's critical point, six terms cannot follow that equation
# thermo's tables give no ranges. Sander's are slopes at 25 °C.
_TABLES = {"Sander T dep": (273.15, 323.15), "ChemSep Henry": (273.15, 348.15)}


class HenryFit(NamedTuple):
    """The six coefficients, their range in K if that is known, and their source."""

    coefficients: list[float]
    limits: tuple[float, float] | None = None
    source: str = GIVEN


def henry_terms(T: float | Floats) -> Floats:
    """What the coefficients multiply, in ln H and its two derivatives: shape (3, 6, ...)."""
    one, zero, r = T * 0.0 + 1.0, T * 0.0, 1.0 / T
    return np.array(
        [
            [one, r, np.log(T), T, r * r, T * T],
            [zero, -r * r, r, one, -2.0 * r**3, 2.0 * T],
            [zero, 2.0 * r**3, -r * r, zero, 6.0 * r**4, 2.0 * one],
        ]
    )


def given_constant(given: HenryConstant, gas: Compound, solvent: Compound) -> HenryFit:
    """Check a user's constant."""
    try:
        values = np.array(given, dtype=float)
        if values.ndim == 0 and values > 0.0:
            values = np.log(values)[None]
    except (TypeError, ValueError):
        values = np.array([])
    if values.ndim != 1 or not 1 <= len(values) <= 6 or not np.isfinite(values).all():
        raise InputError(
            f"Henry's constant of {gas.name} in {solvent.name} must be a pressure in Pa, or up to "
            f"six coefficients of ln(H/Pa) = A + B/T + C ln T + D T + E/T² + F T²; got {given!r}."
        )
    return HenryFit(np.pad(values, (0, 6 - len(values))).tolist())


def tabulated_constant(gas: Compound, solvent: Compound, volume: float = 0.0) -> HenryFit:
    """IAPWS's constant in water, or else one from thermo's tables.

    IAPWS's holds at water's vapour pressure. The dissolved gas's `volume` in m³/mol takes it from
    there to zero pressure.
    """
    if solvent.CAS == _WATER and gas.CAS in _IAPWS:
        return _iapws(volume, *_IAPWS[gas.CAS])
    from thermo.interaction_parameters import IPDB

    CASs = [gas.CAS, solvent.CAS]
    for table, limits in _TABLES.items():
        if all(CASs) and IPDB.has_ip_specific(table, CASs, "A"):
            coefficients = [IPDB.get_ip_specific(table, CASs, key) for key in "ABCDEF"]
            return HenryFit(coefficients, limits, f"{table.split()[0]} in thermo")
    raise MissingDataError(
        f"thermo has no Henry's constant of {gas.name} in {solvent.name}. Supply it in Pa, on the "
        f"basis of mole fraction: henry={{{gas.name!r}: {{{solvent.name!r}: H}}}}, or --henry "
        f"'{gas.name}:{solvent.name}=H'. Or leave out `henry`, and predict it with eos='PR'."
    )


def _iapws(volume: float, A: float, B: float, C: float, low: float, high: float) -> HenryFit:
    Ts = np.linspace(low, min(high, _HOTTEST), 40)
    Tr, Psats = Ts / iapws95_Tc, np.array([iapws92_Psat(T) for T in Ts.tolist()])
    lnHs = np.log(Psats) + (A + B * (1.0 - Tr) ** 0.355) / Tr + C * Tr**-0.41 * np.exp(1.0 - Tr)
    terms = henry_terms(Ts)[0].T
    scaled = np.linalg.lstsq(terms / terms[0], lnHs - volume * Psats / (R * Ts), rcond=None)[0]
    return HenryFit((scaled / terms[0]).tolist(), (low, float(Ts[-1])), "IAPWS G7-04")
