"""A composition on the command line, by moles or by mass."""

import argparse
import math
import operator
import warnings
from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

from thermo_cosmosac.errors import CosmoSacWarning, InputError, MissingDataError

if TYPE_CHECKING:
    from thermo_cosmosac.models import ActivityModel


def add_options(parser: argparse.ArgumentParser, flag: str, text: str) -> None:
    """Add a flag for mole fractions, and ``-w`` for masses in its place."""
    group = parser.add_mutually_exclusive_group()
    group.add_argument(flag, nargs="+", type=float, help=text)
    group.add_argument(
        "-w",
        "--mass",
        nargs="+",
        type=float,
        dest="masses",
        metavar="W",
        help="or by mass: fractions, per cent, kg or kg/h",
    )


class MolarMasses(NamedTuple):
    """Converts between moles and mass."""

    values: list[float]

    @classmethod
    def of(cls, names: Sequence[str], values: Sequence[float | None]) -> "MolarMasses":
        for name, value in zip(names, values, strict=True):
            if not value:
                raise MissingDataError(
                    f"-w needs the molar mass of {name}, whose formula is unknown. "
                    "Give mole fractions."
                )
        return cls([float(value or 0.0) for value in values])

    def mole_fractions(self, masses: Sequence[float]) -> list[float]:
        total, count = sum(masses), len(self.values)
        if len(masses) != count or not 0.0 < total < math.inf or min(masses) < 0.0:
            raise InputError(
                f"-w needs {count} masses, none negative and not all 0; got "
                f"{' '.join(f'{mass:g}' for mass in masses)}."
            )
        if max(masses) < 1.0 and abs(total - 1.0) > 1e-3:
            message = f"The masses in -w sum to {total:g}, not 1. They are taken as a ratio."
            warnings.warn(message, CosmoSacWarning, stacklevel=2)
        return _normalised([mass / M for mass, M in zip(masses, self.values, strict=True)])

    def mass_fractions(self, xs: Sequence[float]) -> list[float]:
        return _normalised([x * M for x, M in zip(xs, self.values, strict=True)])

    def phases(self, phases: Sequence[Sequence[float]]) -> list[list[float]]:
        """The share of each phase followed by its composition, from moles to mass."""
        masses = [beta * sum(map(operator.mul, self.values, xs)) for beta, *xs in phases]
        pairs = zip(_normalised(masses), phases, strict=True)
        return [[share, *self.mass_fractions(phase[1:])] for share, phase in pairs]


def molar_masses(model: "ActivityModel", first: int = 0) -> MolarMasses:
    """Those of a model's components, from the `first` on."""
    from thermo_cosmosac.equilibrium.design.amounts import molar_mass

    values = [molar_mass([each], [1.0]) for each in model.compounds[first:]]
    return MolarMasses.of(model.names[first:], values)


def _normalised(amounts: list[float]) -> list[float]:
    return [amount / sum(amounts) for amount in amounts]
