"""Options that several commands share."""

import argparse
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias

from thermo_cosmosac.errors import InputError

if TYPE_CHECKING:
    from thermo_cosmosac.database import Database
    from thermo_cosmosac.fitting import System
    from thermo_cosmosac.tables.units import Unit

Subparsers: TypeAlias = "argparse._SubParsersAction[argparse.ArgumentParser]"


def add_compounds(parser: argparse.ArgumentParser, count: int | str = "+") -> None:
    """Add ``IDs``, in which a file with a suffix becomes a path."""
    parser.add_argument(
        "IDs",
        nargs=count,
        type=lambda text: Path(text) if is_file(text) and Path(text).suffix else text,
        metavar="COMPOUND",
        help="a name, CAS number or SMILES, or a COSMO or sigma file",
    )


def is_file(source: str) -> bool:
    """Whether an argument names a file. A long SMILES is not even a valid file name."""
    try:
        return Path(source).is_file()
    except OSError:
        return False


def add_database_option(parser: argparse.ArgumentParser) -> None:
    """Add ``--database``."""
    parser.add_argument(
        "--database",
        metavar="PATH",
        help="a store, or a folder or ZIP of COSMO or sigma files "
        "(default: your store over the bundled compounds)",
    )


def add_model_options(parser: argparse.ArgumentParser) -> None:
    """Add ``--model``, ``--parameters`` and ``--database``."""
    parser.add_argument(
        "--model",
        metavar="NAME",
        help="cosmosac, 2002, 2010, dsp, dhb or fsac (default: the recommended model)",
    )
    parser.add_argument(
        "--parameters",
        metavar="SET",
        help="a named parameter set, 'published', or a parameter file "
        "(default: the set made for the surfaces)",
    )
    add_database_option(parser)


def add_measurement_options(parser: argparse.ArgumentParser) -> None:
    """Add the options that choose among measurements, which `measurements_from` reads."""
    parser.add_argument("--compounds", nargs=2, metavar="ID", help="for tables that name none")
    parser.add_argument(
        "--properties", nargs="+", choices=["idac", "vle", "lle", "he", "sle", "kow"]
    )
    parser.add_argument(
        "--split",
        choices=["all", "training", "held-out"],
        default="all",
        help="held-out is the fifth of all pairs that our fits never see (default: all)",
    )


def measurements_from(args: argparse.Namespace) -> "list[System]":
    """The systems in the tables and folders of ``args.data``."""
    from thermo_cosmosac.fitting import read_measurements

    return read_measurements(
        args.data,
        kinds=args.properties,
        split=args.split,
        compounds=args.compounds,
        database=database_from(args),
    )


def database_from(args: argparse.Namespace) -> "Database":
    """The database that ``--database`` names, or the default one."""
    from thermo_cosmosac.database import Database

    return Database.default() if args.database is None else Database.open(args.database)


def model_class(name: str | None) -> Any:
    """The class that ``--model`` names, or the default one."""
    from thermo_cosmosac.models import DEFAULT_MODEL, MODELS

    if name is None:
        return DEFAULT_MODEL
    if name.lower() not in MODELS:
        raise InputError(f"There is no model {name!r}. Choose from {', '.join(MODELS)}.")
    return MODELS[name.lower()]


def model_from(args: argparse.Namespace, IDs: list[str], **state: Any) -> Any:
    """Build the model that the shared options ask for; `state` may hold ``T`` and ``xs``."""
    database = None if args.database is None else database_from(args)
    return model_class(args.model).from_IDs(
        IDs, database=database, parameters=args.parameters, **state
    )


def typed_units(args: argparse.Namespace) -> "dict[str, Unit]":
    """The unit of each of ``-T`` and ``-P`` that was typed with one; of several, the first's."""
    from thermo_cosmosac.tables.units import typed_unit

    units = {}
    for name, quantity in (("T", "temperature"), ("P", "pressure")):
        given = getattr(args, name, None) or []
        texts = [given] if isinstance(given, str) else given
        if marked := [text for text in texts if not text.strip()[-1:].isdigit() or "cm" in text]:
            units[name] = typed_unit(marked[0], quantity)
    return units


def positive_integer(text: str) -> int:
    """An argparse type for counts."""
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError(f"expected a whole number of at least 1, not {text!r}")
    return int(text)
