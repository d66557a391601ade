"""``cosmosac show``: describe one entry of a database."""

import argparse
from typing import Any

from thermo_cosmosac.cli.options import Subparsers, add_database_option, database_from
from thermo_cosmosac.cli.output import print_fields, print_json


def register(subparsers: Subparsers) -> None:
    parser = subparsers.add_parser(
        "show",
        help="describe a compound's entry",
        description="Show a compound's identifiers, its surface, and how and where that was made.",
    )
    parser.add_argument("compound", help="a name, formula, CAS number, SMILES or InChIKey")
    add_database_option(parser)
    parser.add_argument("--format", choices=["table", "json"], default="table")
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> None:
    entry = database_from(args).find(args.compound)
    surface = entry.load()
    areas = getattr(surface, "segment_areas", None)
    fields: dict[str, Any] = {
        "name": entry.name,
        "CAS": entry.CAS,
        "formula": entry.formula,
        "SMILES": entry.smiles,
        "computed isomer": entry.isomer,
        "InChIKey": entry.inchikey,
        "charge": getattr(surface, "charge", entry.charge),
        "area/Å²": surface.area,
        "volume/Å³": surface.volume,
        "segments": None if areas is None else len(areas),
        "origin": str(surface.origin),
        "bundled": entry.bundled,
        "source": entry.source,
        **entry.record,
    }
    if args.format == "json":
        print_json(fields)
    else:
        print_fields({label.replace("_", " "): _flat(value) for label, value in fields.items()})


def _flat(value: Any) -> Any:
    if isinstance(value, dict):
        return ", ".join(f"{key} {item}" for key, item in value.items())
    return ("yes" if value else "no") if isinstance(value, bool) else value
