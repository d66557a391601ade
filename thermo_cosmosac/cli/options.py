"""Options that several commands share."""

import argparse
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias

from thermo_cosmosac.errors import InputError

if TYPE_CHECKING:
    from thermo_cosmosac.database import Database
    from thermo_cosmosac.fitting import System
    from thermo_cosmosac.models import ActivityModel
    from thermo_cosmosac.tables.units import Unit

Subparsers: TypeAlias = "argparse._SubParsersAction[argparse.ArgumentParser]"

PROPERTIES = [
    "idac", "salts", "gamma", "vle", "ternary-vle", "azeotrope", "high-pressure",
    "ternary-high-pressure", "henry", "gas-henry", "lle", "ternary-lle", "he", "ternary-he", "sle",
    "sle-tm", "sle-ref", "sle-blend", "kow",
]  # fmt: skip
"""The kinds of `fitting.systems`, which takes too long to import for a help text."""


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


def add_table_options(parser: argparse.ArgumentParser) -> None:
    """Add ``--compounds`` and ``--third``, which `compounds_from` reads."""
    parser.add_argument("--compounds", nargs=2, metavar="ID", help="for tables that name none")
    parser.add_argument("--third", metavar="ID", help="with --compounds, for ternary tables")


def compounds_from(args: argparse.Namespace) -> list[str] | None:
    """The compounds of tables that name none."""
    if args.third and not args.compounds:
        raise InputError("--third needs the first two compounds in --compounds.")
    return [*args.compounds, args.third] if args.third else args.compounds


def add_measurement_options(parser: argparse.ArgumentParser) -> None:
    """Add the options that choose among measurements, which `measurements_from` reads."""
    add_table_options(parser)
    parser.add_argument(
        "--properties",
        nargs="+",
        choices=PROPERTIES,
        metavar="NAME",
        help=f"only these, of: {', '.join(PROPERTIES)}",
    )
    parser.add_argument(
        "--gas",
        choices=["ideal", "eos"],
        help="the vapour of VLE up to 1 MPa (default: a real gas, with acid dimers)",
    )
    parser.add_argument(
        "--split",
        choices=["all", "training", "held-out"],
        default="all",
        help="held-out is the fifth of all mixtures that our fits never see (default: all)",
    )


def measurements_from(args: argparse.Namespace, every_level: bool = False) -> "list[System]":
    """The systems in the tables and folders of ``args.data``. A solubility has several levels."""
    from thermo_cosmosac.fitting import read_measurements

    asked = list(args.properties or ())
    if args.gas == "eos":  # which makes all VLE of that kind
        asked += [kind.replace("vle", "high-pressure") for kind in asked if "vle" in kind]
    return read_measurements(
        args.data,
        kinds=asked or (PROPERTIES if every_level else None),
        split=args.split,
        compounds=compounds_from(args),
        gas=args.gas,
        database=database_from(args),
    )


def check_output(path: str, inputs: Sequence[str]) -> Path:
    """Refuse a result's file before the work, if it cannot be written or holds the data."""
    output = Path(path)
    if output.is_dir() or not output.parent.is_dir():
        raise InputError(f"Cannot write {output}: name a file in a folder that exists.")
    if output.exists() and any(Path(each).exists() and output.samefile(each) for each in inputs):
        raise InputError(f"{output} holds your measurements. Name another file for the result.")
    return output


def check_plot(path: str) -> None:
    """Refuse a figure's file before the work, if it could not be written after it."""
    from tempfile import TemporaryDirectory

    from thermo_cosmosac.plots._figure import new_figure, save_figure

    if not Path(path).parent.is_dir():
        raise InputError(f"There is no folder {Path(path).parent} for the plot. Make it first.")
    with TemporaryDirectory() as scratch:
        save_figure(new_figure(1.0, 1.0), Path(scratch, Path(path).name))


def database_from(args: argparse.Namespace) -> "Database":
    """The database that ``--database`` names, or the default one."""
    from thermo_cosmosac.database import Database

    return Database.default() if args.database is None else Database.open(args.database)


def model_class(name: str | None) -> "type[ActivityModel]":
    """The class that ``--model`` names, or the default one."""
    from thermo_cosmosac.models import DEFAULT_MODEL, MODELS

    if name is None:
        return DEFAULT_MODEL
    if name.lower() not in MODELS:
        raise InputError(f"There is no model {name!r}. Choose from {', '.join(MODELS)}.")
    return MODELS[name.lower()]


def model_from(args: argparse.Namespace, IDs: list[str], **state: Any) -> "ActivityModel":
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
