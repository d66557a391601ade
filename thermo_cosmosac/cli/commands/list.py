"""``cosmosac list``: search the compounds of a database."""

import argparse
from pathlib import Path

from thermo_cosmosac.cli.options import Subparsers, add_database_option, database_from
from thermo_cosmosac.cli.output import add_format_option, note, print_table


def register(subparsers: Subparsers) -> None:
    parser = subparsers.add_parser(
        "list",
        help="list or search the compounds that have a surface",
        description="List the compounds that have a surface, by name.",
    )
    parser.add_argument(
        "text",
        nargs="?",
        default="",
        help="part of a name; or a whole formula, CAS number, abbreviation or other identifier",
    )
    add_database_option(parser)
    add_format_option(parser)
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> None:
    entries = database_from(args).search(args.text)
    rows = [
        [e.name, e.CAS, e.formula, "bundled" if e.bundled else str(Path(e.source).parent), e.smiles]
        for e in entries
    ]
    if rows or args.format != "table":
        print_table(["name", "CAS", "formula", "source", "SMILES"], rows, args.format)
    if args.format == "table":
        note(f"{len(rows)} compound{'' if len(rows) == 1 else 's'}")
