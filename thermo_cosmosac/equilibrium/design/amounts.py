"""Blends of solvents, and the units in which people state a solubility."""

import math
import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from numbers import Real
from pathlib import Path
from typing import TypeAlias

from chemicals import molecular_weight, simple_formula_parser

from thermo_cosmosac.compound import Compound
from thermo_cosmosac.equilibrium.checks import positive
from thermo_cosmosac.equilibrium.pure.packages import load_package
from thermo_cosmosac.errors import InputError, MissingDataError

Blend: TypeAlias = str | Path | Mapping[str, float]
"""One compound, or several in a ratio of moles: ``"choline chloride + 2 urea"``, or a mapping."""

MOLE_FRACTION = "mole fraction"
_BY_MASS = {"g/kg": 1.0, "mg/g": 1.0, "g/100g": 10.0, "g/g": 1e3}  # in g/kg of solvent
_BY_VOLUME = {"g/L": 1.0, "mg/mL": 1.0, "mg/L": 1e-3, "g/100mL": 10.0}  # in g/L of solvent
UNITS = (MOLE_FRACTION, "wt%", *_BY_MASS, *_BY_VOLUME)

_PART = re.compile(r"(?:([0-9]*\.?[0-9]+)\s+)?(.+)", re.DOTALL)


def parts_of(blend: Blend) -> list[tuple[str | Path, float]]:
    """The identifier and the moles of each compound of a blend."""
    parts: list[tuple[str | Path, float]] = []
    if isinstance(blend, Path):
        parts = [(blend, 1.0)]
    elif isinstance(blend, Mapping):
        parts = list(blend.items())
    elif isinstance(blend, str):
        matches = map(_PART.fullmatch, re.split(r"\s+\+\s+", blend.strip()))
        parts = [(match[2], float(match[1] or 1.0)) for match in matches if match]
    if not parts or not all(isinstance(n, Real) and 0.0 < n < math.inf for _, n in parts):
        raise InputError(
            "A solvent is a name, or a blend with moles above 0 such as "
            f"'choline chloride + 2 urea' or {{'ethanol': 0.7, 'water': 0.3}}, not {blend!r}."
        )
    return parts


def molar_mass(compounds: Sequence[Compound], shares: Sequence[float]) -> float | None:
    """The mean molar mass in g/mol, or None if a compound that is present has no formula."""
    present = [(each.formula, n) for each, n in zip(compounds, shares, strict=True) if n]
    if all(formula for formula, _ in present):
        with suppress(ValueError):
            return sum(n * molecular_weight(simple_formula_parser(f)) for f, n in present)
    return None


def molar_volume(compound: Compound, T: float, advice: str) -> float:
    """That of the pure liquid, in m³/mol. `advice` says what to do if it is unknown."""
    volume = load_package(compound).VolumeLiquids[0].T_dependent_property(T)
    if volume is None:
        raise MissingDataError(f"No liquid density is known for {compound.name}. {advice}")
    return volume


def grams_per_kilogram(
    x: float, compounds: Sequence[Compound], shares: Sequence[float]
) -> float | None:
    """The first compound's mass in 1 kg of the others, which are mixed in these shares."""
    solute, solvent = molar_mass(compounds[:1], [1.0]), molar_mass(compounds[1:], shares)
    return 1e3 * x * solute / ((1.0 - x) * solvent) if solute and solvent else None


@dataclass(frozen=True)
class MeasuredSolubility:
    """How much of a solid was found to dissolve.

    Attributes
    ----------
    solvent : str or mapping
        A compound, or a blend by moles such as ``"0.7 ethanol + 0.3 water"``.
    value : float
    T : float
        In K.
    unit : str
        ``"mole fraction"`` or ``"wt%"`` of the solution; or for a mass or volume of solvent
        ``"g/kg"``, ``"mg/g"``, ``"g/100g"``, ``"g/g"``, ``"g/L"``, ``"mg/mL"``, ``"mg/L"`` or
        ``"g/100mL"``.
    """

    solvent: Blend
    value: float
    T: float = 298.15
    unit: str = MOLE_FRACTION

    def __post_init__(self) -> None:
        parts_of(self.solvent)
        positive(self.T, "The T of a measured solubility", "K")
        spelt = {unit.replace(" ", "").lower(): unit for unit in UNITS}
        if not (unit := spelt.get(str(self.unit).replace(" ", "").lower())):
            raise InputError(f"{self.unit!r} is no unit of solubility. Use {', '.join(UNITS)}.")
        object.__setattr__(self, "unit", unit)
        most = {MOLE_FRACTION: 1.0, "wt%": 100.0}.get(unit, math.inf)
        if positive(self.value, "A measured solubility") >= most:
            raise InputError(
                f"A solubility in {unit} is below {most:g}, not {self.value:g}. "
                "State its unit, such as g/kg or mg/mL."
            )

    def mole_fraction(self, compounds: Sequence[Compound], shares: Sequence[float]) -> float:
        """The value as x of the first compound, where the solvent has these shares of the rest."""
        if self.unit == MOLE_FRACTION:
            return float(self.value)
        solute, solvent = molar_mass(compounds[:1], [1.0]), molar_mass(compounds[1:], shares)
        if not (solute and solvent):
            raise MissingDataError(
                f"A solubility in {self.unit} needs the formulas of {compounds[0].name} and of "
                "its solvent. Give a mole fraction."
            )
        if self.unit in _BY_VOLUME:
            litres = 1e3 * sum(
                share * molar_volume(each, self.T, "Give the solubility by mass.")
                for each, share in zip(compounds[1:], shares, strict=True)
                if share
            )
            grams = self.value * _BY_VOLUME[self.unit] * litres
        elif self.unit in _BY_MASS:
            grams = self.value * _BY_MASS[self.unit] * 1e-3 * solvent
        else:
            grams = self.value / (100.0 - self.value) * solvent
        return grams / (grams + solute)
