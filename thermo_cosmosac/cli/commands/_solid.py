"""What ``solubility`` and ``screen`` share: the options that say what is known of a solid."""

import argparse
import re
from typing import TYPE_CHECKING, Any

from thermo_cosmosac.cli import options
from thermo_cosmosac.errors import InputError, MissingDataError

if TYPE_CHECKING:
    from thermo_cosmosac.equilibrium.design.amounts import MeasuredSolubility
    from thermo_cosmosac.equilibrium.pure.melting import Melting
    from thermo_cosmosac.models import ActivityModel

_AMOUNT = re.compile(r"\s*([0-9]*\.?[0-9]+(?:[eE][-+]?[0-9]+)?)\s*(.*)")


def add_options(parser: argparse.ArgumentParser) -> None:
    """Add ``--Tm``, ``--Hfus``, ``--measured`` and ``--uncertainty``."""
    group = parser.add_argument_group("what is known of a solid")
    group.add_argument("--Tm", help="its melting point, such as 80C (default: tabulated)")
    group.add_argument(
        "--Hfus",
        type=float,
        metavar="J/MOL",
        help="its enthalpy of fusion (default: tabulated, or else estimated)",
    )
    group.add_argument(
        "--measured",
        action="append",
        default=[],
        metavar="SOLVENT=AMOUNT[@T]",
        help="a solubility in any solvent, as in ethanol=0.055 (a mole fraction at 25C) or "
        "water=21g/kg@35C; also wt%%, g/100g and mg/mL; repeatable",
    )
    parser.add_argument("--uncertainty", action="store_true", help="add the 90%% interval")


def is_described(args: argparse.Namespace) -> bool:
    """Whether any of those options speaks of the solid."""
    return args.Tm is not None or args.Hfus is not None or bool(args.measured)


def knowledge(
    args: argparse.Namespace, model: "ActivityModel", with_database: bool = False
) -> dict[str, Any]:
    """The arguments ``melting`` and ``measured``, for the first component of a model."""
    from thermo_cosmosac.equilibrium.components import compounds_of
    from thermo_cosmosac.equilibrium.pure.melting import melting_of
    from thermo_cosmosac.tables.units import parse_temperature

    melting: Melting | float | None = None if args.Tm is None else parse_temperature(args.Tm)
    if args.Hfus is not None:
        try:
            melting = melting_of(compounds_of(model)[0], Tm=melting, Hfus=args.Hfus)  # type: ignore[arg-type]
        except MissingDataError:
            raise InputError(f"--Hfus needs the melting point of {model.names[0]}: --Tm.") from None
    known: dict[str, Any] = {"melting": melting, "measured": list(map(_measured, args.measured))}
    if with_database:
        known["database"] = options.database_from(args)
    return known


def _measured(text: str) -> "MeasuredSolubility":
    from thermo_cosmosac.equilibrium.design.amounts import MOLE_FRACTION, MeasuredSolubility
    from thermo_cosmosac.tables.units import parse_temperature

    solvent, _, rest = text.rpartition("=")
    amount, _, T = rest.partition("@")
    if not solvent or not (match := _AMOUNT.fullmatch(amount)):
        raise InputError(
            f"Write --measured as SOLVENT=AMOUNT@T, such as ethanol=190g/kg@25C, not {text!r}."
        )
    unit = match[2] or MOLE_FRACTION
    return MeasuredSolubility(solvent, float(match[1]), parse_temperature(T or "25C"), unit)


def describe_melting(melting: "Melting | None") -> str:
    """Each value with its source."""
    if melting is None:
        return "no melting data"
    Tm, Hfus = (each.partition(":")[0] for each in (melting.Tm_source, melting.Hfus_source))
    return f"Tm {melting.Tm:.2f} K ({Tm}), Hfus {melting.Hfus:.0f} J/mol ({Hfus})"
