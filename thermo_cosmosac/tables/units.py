"""Temperatures, pressures and molar energies as people write them, to SI and back."""

import math
import re
import unicodedata
from dataclasses import dataclass
from typing import TypeVar

from thermo_cosmosac._support import Floats
from thermo_cosmosac.errors import InputError

Value = TypeVar("Value", float, Floats)

ATMOSPHERE = 101325.0
"""What a gauge pressure is counted from, in Pa."""


@dataclass(frozen=True)
class Unit:
    """A unit in which the SI value is (value + offset) × scale. `symbol` suits an axis's label."""

    symbol: str
    quantity: str
    scale: float = 1.0
    offset: float = 0.0

    def to_si(self, value: Value) -> Value:
        """Convert from this unit."""
        return (value + self.offset) * self.scale

    def from_si(self, value: Value) -> Value:
        """Convert to this unit. For a difference, divide by `scale` instead."""
        return value / self.scale - self.offset


_PRESSURES = {
    "Pa": 1.0,
    "hPa": 1e2,
    "kPa": 1e3,
    "MPa": 1e6,
    "mbar": 1e2,
    "bar": 1e5,
    "atm": ATMOSPHERE,
    "torr": ATMOSPHERE / 760,
    "mmHg": 133.322387415,
    "inHg": 25.4 * 133.322387415,
    "psi": 6894.757293168361,
    "kgf/cm²": 98066.5,
}
_ENERGIES = {
    "J/mol": 1.0,
    "kJ/mol": 1e3,
    "cal/mol": 4.184,
    "kcal/mol": 4184.0,
    "J/kmol": 1e-3,
    "kJ/kmol": 1.0,
    "kcal/kmol": 4.184,
    "Btu/lbmol": 2.326,
}
_SOLUBILITIES = {"mol/(m³ Pa)": 1.0, "M/atm": 1e3 / ATMOSPHERE, "mol/(L atm)": 1e3 / ATMOSPHERE}
_UNITS = [
    Unit("K", "temperature"),
    Unit("°C", "temperature", offset=273.15),
    Unit("°F", "temperature", 5 / 9, 459.67),
    Unit("°R", "temperature", 5 / 9),
    *(Unit(symbol, "pressure", scale) for symbol, scale in _PRESSURES.items()),
    *(Unit(f"{name}g", "pressure", size, ATMOSPHERE / size) for name, size in _PRESSURES.items()),
    *(Unit(symbol, "molar energy", scale) for symbol, scale in _ENERGIES.items()),
    *(Unit(symbol, "gas solubility", scale) for symbol, scale in _SOLUBILITIES.items()),
]
_WORDS = {
    "kelvin": "k",
    "celsius|^oc$": "c",
    "fahrenheit": "f",
    "rankine": "r",
    "pascals?": "pa",
    "gauge|gage": "g",
    "abs(olute)?": "a",
    "mole": "mol",
    "^kg(?=cm)": "kgf",
}
_QUANTITY = re.compile(r"([-+]?(?:\d+(?:[.,]\d*)?|[.,]\d+)(?:[eE][-+]?\d+)?)\s*((?![\d.,]).*)")


def _spelling(text: str) -> str:
    """What the ways to write a unit share: ``J·mol⁻¹``, ``J/mol`` and ``J_mol`` give ``jmol``."""
    plain = unicodedata.normalize("NFKC", text.replace("º", "").replace("˚", "")).lower()
    plain = re.sub(r"(?<=[a-z])\^?[-−–]1|°|deg(?:rees?)?|[\s._·⋅∙*/^()\[\]−–-]", "", plain)
    for words, short in _WORDS.items():
        plain = re.sub(words, short, plain)
    return plain


_SPELLINGS = {_spelling(unit.symbol): unit for unit in _UNITS}
_SPELLINGS |= {f"{_spelling(symbol)}a": _SPELLINGS[_spelling(symbol)] for symbol in _PRESSURES}


def find_unit(text: str) -> Unit | None:
    """The unit that a text such as ``"°c"``, ``"kPa(g)"`` or ``"kJ mol-1"`` names, or None."""
    # Letter case is free, but must not turn milli into mega; and K⁻¹ is not K.
    if re.match(r"mPa|(1?/\W*\w+|\w+\^?[-−⁻][1¹])$", text.strip("()[] ")):
        return None
    return _SPELLINGS.get(_spelling(text))


def unit_of(text: str, quantity: str) -> Unit:
    """The unit of a quantity that `text` names, SI if it is empty; or else an `InputError`."""
    choices = [unit for unit in _UNITS if unit.quantity == quantity]
    unit = find_unit(text) if text else choices[0]
    if unit is None or unit not in choices:
        symbols = ", ".join(u.symbol for u in choices if quantity != "pressure" or not u.offset)
        gauge = "; add g for a gauge pressure, as in barg" * (quantity == "pressure")
        raise InputError(f"{text!r} is not a unit of {quantity}. Use {symbols}{gauge}.")
    return unit


def to_kelvin(value: Value, unit: str) -> Value:
    """Convert temperatures from K, C, F or R."""
    return unit_of(unit, "temperature").to_si(value)


def to_pascal(value: Value, unit: str) -> Value:
    """Convert pressures from kPa, bar, mmHg, psi and the like, or from gauge units such as barg."""
    return unit_of(unit, "pressure").to_si(value)


def parse_temperature(text: str) -> float:
    """Read a temperature such as ``"78C"`` or ``"351.2 K"``, in K. A bare number is in K."""
    value, unit = _split(text, "temperature")
    return _positive(unit.to_si(value), text, "K")


def parse_pressure(text: str) -> float:
    """Read a pressure such as ``"1atm"`` or ``"2 barg"``, in Pa. A bare number is in Pa."""
    value, unit = _split(text, "pressure")
    return _positive(unit.to_si(value), text, "Pa")


def typed_unit(text: str, quantity: str) -> Unit:
    """The unit in which a ``"temperature"`` or ``"pressure"`` such as ``"78C"`` was typed."""
    return _split(text, quantity)[1]


def _split(text: str, quantity: str) -> tuple[float, Unit]:
    match = _QUANTITY.fullmatch(text.strip().replace("−", "-"))
    if match is None:
        example = "298.15K or 25C" if quantity == "temperature" else "1atm or 101.325kPa"
        raise InputError(f"Cannot read {text!r}. Give a number and its unit, as in {example}.")
    number, unit = match.groups()
    if re.fullmatch(r"[-+]?[1-9]\d{0,2},\d{3}", number):
        raise InputError(
            f"The comma in {text!r} could mark decimals or thousands. Write "
            f"{number.replace(',', '.')} or {number.replace(',', '')}."
        )
    return float(number.replace(",", ".")), unit_of(unit, quantity)


def _positive(value: float, text: str, unit: str) -> float:
    if not 0 < value < math.inf:
        raise InputError(
            f"{text!r} is {value:g} {unit}, but must be finite and above 0 {unit}. Check its unit."
        )
    return value
