"""The columns that a table of measurements may have, and the values that make sense in each."""

import re
import warnings
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from thermo_cosmosac._support import Floats
from thermo_cosmosac.errors import CosmoSacWarning, FileFormatError
from thermo_cosmosac.tables.table import Table

_NUMBERS = "1234"
_SIDES = {"a": ["a", "I", "alpha", "α", "phase 1"], "b": ["b", "II", "beta", "β", "phase 2"]}
_PSATS = ["P{}sat", "Ps{}", "P{}s", "Pvap{}", "P{}vap", "vapor pressure {}", "vapour pressure {}"]
_INFINITE = ["γ∞", "gamma∞", "γ inf", "gamma inf", "gamma infinity"]


def _at_dilution(number: str, prefix: str = "") -> list[str]:
    """γ1∞ and γ∞1, in all their spellings."""
    inside = [re.sub("(γ|gamma)", rf"\g<1>{number}", name) for name in _INFINITE]
    return [prefix + name for name in (*inside, *(name + number for name in _INFINITE))]


COLUMNS: dict[str, list[str]] = {
    "comp1": ["component 1", "compound 1", "name 1", "solute", "compound", "comp", "solid"],
    "comp2": ["component 2", "compound 2", "name 2", "solvent", "solvent 1"],
    "T": ["temperature", "temp"],
    "P": ["pressure"],
    "x1": ["x"],
    "y1": ["y"],
    "ln_gamma_inf": [*_at_dilution("", "ln "), *_at_dilution("1", "ln ")],
    "gamma_inf": [*_at_dilution(""), *_at_dilution("1"), "IDAC"],
    "ln_gamma2_inf": _at_dilution("2", "ln "),
    "gamma2_inf": _at_dilution("2"),
    "comp3": ["component 3", "compound 3", "name 3", "solvent 2", "antisolvent", "cosolvent"],
    "comp4": ["component 4", "compound 4", "name 4", "solvent 3"],
    "cation": [],
    "anion": [],
    "n_cation": [],
    "n_anion": [],
    **{f"{phase}{n}": [] for phase in "xy" for n in _NUMBERS[1:]},
    **{
        f"x{n}_phase_{side}": [f"x{n} {word}" for word in words]
        for n in _NUMBERS
        for side, words in _SIDES.items()
    },
    **{f"Psat{n}": [name.format(n) for name in _PSATS] for n in _NUMBERS[:3]},
    **{f"gamma{n}": [f"γ{n}"] for n in "12"},
    **{f"ln_gamma{n}": [f"ln γ{n}"] for n in "12"},
    "x1_azeotrope": ["x azeotrope", "x az", "x1 az", "x azeo", "x1 azeo", "azeotrope"],
    "GE": ["excess Gibbs energy"],
    "HE": ["excess enthalpy", "heat of mixing", "enthalpy of mixing", "Hmix", "ΔHmix"],
    "x_solute": ["solubility"],
    "x1_solute_free": ["x solute free", "solvent 1 fraction", "x solvent 1"],
    "Henry": [
        "Henry's constant",
        "Henrys constant",
        "Henry constant",
        "Henry's law constant",
        "kH",
        "Hpx",
    ],
    "Hcp": [],
    "log_Kow": ["log P"],
    "Tm": ["melting point", "Tfus"],
    "Hfus": ["enthalpy of fusion", "heat of fusion", "ΔHfus"],
    "dataset": ["source", "reference"],
}


class _Range(NamedTuple):
    """The sizes that a quantity has in SI units, and the least that needs no unit to be trusted."""

    quantity: str
    low: float
    high: float
    doubtful: float
    units: str


_TEMPERATURE = _Range("temperature", 0.0, 2000.0, 150.0, "(K) or {} (°C)")
_PRESSURE = _Range("pressure", 0.0, 2e9, 2000.0, "(Pa), {} (kPa) or {} (mmHg)")
_EXCESS = _Range("molar energy", 0.0, 6e4, 10.0, "(J/mol) or {} (kJ/mol)")
_RANGES = {
    "T": _TEMPERATURE,
    "Tm": _TEMPERATURE._replace(high=4000.0),
    "P": _PRESSURE,
    "Psat": _PRESSURE._replace(doubtful=0.0),
    "Henry": _Range("pressure", 0.0, 1e13, np.inf, "(Pa) or {} (bar)"),
    "Hcp": _Range("gas solubility", 0.0, np.inf, np.inf, "(mol/(m3 Pa)) or {} (M/atm)"),
    "HE": _EXCESS,
    "GE": _EXCESS,
    "Hfus": _Range("molar energy", 100.0, 5e5, 500.0, "(J/mol) or {} (kJ/mol)"),
}
_LARGEST_LOGARITHM = {"ln_gamma": 100.0, "log_Kow": 30.0}


def read_column(table: Table, name: str) -> Floats:
    """A column in SI units, with NaN for empty cells. Values that cannot be right are refused."""
    if name[0] in "xy":
        values = table.fractions(name)
        if (
            len(name) == 2
            and "%" in table.units.get(name, "")
            and 0.0 < np.fmax.reduce(values) <= 0.01
        ):
            message = f"{table.source}: all of {name} is below 1%. For fractions, drop the % sign."
            warnings.warn(message, CosmoSacWarning, stacklevel=2)
        return values
    if limits := _RANGES.get(name.rstrip(_NUMBERS)):
        energy = limits.quantity == "molar energy"
        values = table.energies(name) if energy else table.positive(name, limits.quantity)
        _check_size(table, name, values, limits)
        if name == "Tm" or name.startswith("Psat"):
            _check_beside(table, name, values, "T" if name == "Tm" else "P", limits)
        return values
    if table.units.get(name, "").strip("-1"):
        raise FileFormatError(f"{table.source}: {name} has no unit. Remove {table.units[name]!r}.")
    values = table.numbers(name)
    largest = next((size for key, size in _LARGEST_LOGARITHM.items() if key in name), None)
    if largest:
        refuse(table, np.abs(values) > largest, f"{name} is too large for a logarithm. Check it.")
    else:
        refuse(table, values <= 0.0, f"{name} must be above 0.")
    return values


def refuse(table: Table, wrong: ArrayLike, problem: str) -> None:
    """Raise for the first row that is wrong, if there is one."""
    if np.any(wrong):
        raise table.error(int(np.argmax(wrong)), problem)


def _check_size(table: Table, name: str, values: Floats, limits: _Range) -> None:
    sizes = np.abs(values[~np.isnan(values)])
    # One cold row shows degrees Celsius, but a pressure or an enthalpy may well pass through 0.
    typical = min if limits.quantity == "temperature" else max
    if not table.units.get(name) and 0.0 < typical(sizes, default=0.0) < limits.doubtful:
        raise _needs_unit(table, name, limits, "cannot be taken for SI")
    lowest = limits.low or -limits.high
    if (wrong := (values < lowest) | (values > limits.high)).any():
        si = table.unit("", limits.quantity).symbol
        problem = f"{name} would be {values[wrong][0]:g} {si}. Check it and its heading's unit."
        refuse(table, wrong, problem)


def _check_beside(table: Table, name: str, values: Floats, other: str, limits: _Range) -> None:
    """A column without a unit may be meant to share that of its neighbour."""
    unit, known = table.unit(other, limits.quantity), ~np.isnan(values)
    if table.units.get(name) or not known.any() or (unit.scale, unit.offset) == (1.0, 0.0):
        return
    neighbour, same = table.positive(other, limits.quantity)[known], unit.to_si(values[known])
    if other == "P" and (same > 100.0 * neighbour).all():
        return
    if other == "P" or (values[known] < neighbour).any():
        raise _needs_unit(table, name, limits, f"stands beside {other} in {unit.symbol}")
    message = f"{table.source}: {name} has no unit, and is taken in K, not in {unit.symbol}."
    warnings.warn(message, CosmoSacWarning, stacklevel=2)


def _needs_unit(table: Table, name: str, limits: _Range, why: str) -> FileFormatError:
    examples = f"{name} {limits.units}".replace("{}", name)
    return FileFormatError(
        f"{table.source}: {name} has no unit, and {why}. Head the column {examples}."
    )
