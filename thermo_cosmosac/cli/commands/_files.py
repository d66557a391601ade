"""What the commands that take a file or a compound share."""

import argparse
import re
from pathlib import Path
from typing import TYPE_CHECKING

from thermo_cosmosac.cli.options import add_database_option, database_from, is_file
from thermo_cosmosac.errors import InputError, UnknownCompoundError

if TYPE_CHECKING:
    from thermo_cosmosac.sigma_profile import SigmaProfile
    from thermo_cosmosac.surface import Surface


def add_source_options(parser: argparse.ArgumentParser) -> None:
    """Add ``--allow-unsuitable`` and ``--database``."""
    parser.add_argument(
        "--allow-unsuitable",
        action="store_true",
        help="accept surfaces that the parameters were not made for, such as xtb's",
    )
    add_database_option(parser)


def file_stem(source: str, name: str) -> str:
    """What to call the output: as the source file, or else as the compound, made safe."""
    if is_file(source):
        return Path(source).stem
    return re.sub(r"[^\w,()+=#@'-]+", "_", name)[:200]


def load_source(args: argparse.Namespace) -> "Surface | SigmaProfile":
    """Read the file ``args.source``, or else look it up as a compound."""
    from thermo_cosmosac.formats import read_file
    from thermo_cosmosac.surface import Salt

    if is_file(args.source):
        return read_file(args.source, allow_unsuitable=args.allow_unsuitable)
    try:
        content = database_from(args).find(args.source).load()
    except UnknownCompoundError as error:
        raise InputError(f"There is no file {args.source}. As a compound: {error}") from None
    if isinstance(content, Salt):
        ions = " or ".join(dict.fromkeys(repr(ion.name) for ion in content.ions))
        raise InputError(f"{content.name} is a salt, with a surface for each ion. Name {ions}.")
    return content
