"""Temperatures and pressures as people write them, to kelvin and pascal."""

import math
import re
import unicodedata
from typing import TypeVar

from thermo_cosmosac._support import Floats
from thermo_cosmosac.errors import InputError

Value = TypeVar("Value", float, Floats)

# Kelvin = (value + offset) * scale.
_TEMPERATURE_UNITS = {
    "K": (0.0, 1.0),
    "C": (273.15, 1.0),
    "F": (459.67, 5 / 9),
    "R": (0.0, 5 / 9),
}
_PRESSURE_UNITS = {
    "Pa": 1.0,
    "hPa": 1e2,
    "kPa": 1e3,
    "MPa": 1e6,
    "mbar": 1e2,
    "bar": 1e5,
    "atm": 101325.0,
    "torr": 101325.0 / 760,
    "mmHg": 133.322387415,
    "psi": 6894.757293168361,
}
_SPELLINGS = {unit.lower(): unit for unit in [*_TEMPERATURE_UNITS, *_PRESSURE_UNITS]} | {
    "kelvin": "K",
    "celsius": "C",
    "oc": "C",
    "fahrenheit": "F",
    "rankine": "R",
    "pascal": "Pa",
    "bara": "bar",
    "psia": "psi",
}
_QUANTITY = re.compile(r"([-+]?(?:\d+(?:[.,]\d*)?|[.,]\d+)(?:[eE][-+]?\d+)?)\s*(\D*)")


def standard_unit(unit: str) -> str | None:
    """Our spelling of a unit of temperature or pressure (``"°c"`` gives ``"C"``), or None."""
    if unit == "mPa":  # Letter case is free, but must not turn milli into mega.
        return None
    plain = unicodedata.normalize("NFKC", unit.replace("º", "").replace("˚", "")).lower()
    return _SPELLINGS.get(re.sub(r"°|deg(?:rees?)?|[\s._]", "", plain))


def to_kelvin(value: Value, unit: str) -> Value:
    """Convert temperatures from K, C, F or R."""
    offset, scale = _TEMPERATURE_UNITS[_known(unit, "temperature", list(_TEMPERATURE_UNITS))]
    return (value + offset) * scale


def to_pascal(value: Value, unit: str) -> Value:
    """Convert absolute pressures from Pa, hPa, kPa, MPa, mbar, bar, atm, torr, mmHg or psi."""
    return value * _PRESSURE_UNITS[_known(unit, "absolute pressure", list(_PRESSURE_UNITS))]


def parse_temperature(text: str) -> float:
    """Read a temperature such as ``"78C"`` or ``"351.2 K"``, in K. A bare number is in K."""
    value, unit = _split(text, "298.15K or 25C")
    return _positive(to_kelvin(value, unit or "K"), text, "K")


def parse_pressure(text: str) -> float:
    """Read a pressure such as ``"1atm"`` or ``"50 kPa"``, in Pa. A bare number is in Pa."""
    value, unit = _split(text, "1atm or 101.325kPa")
    return _positive(to_pascal(value, unit or "Pa"), text, "Pa")


def _known(unit: str, quantity: str, choices: list[str]) -> str:
    standard = standard_unit(unit)
    if standard is None or standard not in choices:
        raise InputError(f"{unit!r} is not a unit of {quantity}. Use {', '.join(choices)}.")
    return standard


def _split(text: str, example: str) -> tuple[float, str]:
    match = _QUANTITY.fullmatch(text.strip().replace("−", "-"))
    if match is None:
        raise InputError(f"Cannot read {text!r}. Give a number and its unit, as in {example}.")
    number, unit = match.groups()
    if re.fullmatch(r"[-+]?[1-9]\d{0,2},\d{3}", number):
        raise InputError(
            f"The comma in {text!r} could mark decimals or thousands. Write "
            f"{number.replace(',', '.')} or {number.replace(',', '')}."
        )
    return float(number.replace(",", ".")), unit


def _positive(value: float, text: str, unit: str) -> float:
    if not 0 < value < math.inf:
        raise InputError(
            f"{text!r} is {value:g} {unit}, but must be finite and above 0 {unit}. Check its unit."
        )
    return value
