"""``cosmosac show``: describe one entry of a database."""

import argparse
from dataclasses import replace
from typing import Any

from thermo_cosmosac.cli.options import Subparsers, add_database_option, database_from
from thermo_cosmosac.cli.output import print_fields, print_json
from thermo_cosmosac.compound import Compound


def register(subparsers: Subparsers) -> None:
    parser = subparsers.add_parser(
        "show",
        help="describe a compound's entry",
        description="Show a compound's identifiers, its surface and how that was made, and which "
        "pure-component data it has, with their sources.",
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
        "ions": " + ".join(ion.name for ion in entry.ions) if entry.ions else None,
        "charge": getattr(surface, "charge", entry.charge),
        "area/Å²": surface.area,
        "volume/Å³": surface.volume,
        "segments": None if areas is None else len(areas),
        "origin": str(surface.origin),
        "bundled": entry.bundled,
        "source": entry.source,
        **entry.record,
    }
    data = {} if fields["charge"] else _pure_data(entry.compound, surface.volume)
    if args.format == "json":
        plain = {name: datum and datum._asdict() for name, datum in data.items()}
        print_json({**fields, "pure data": plain})
        return
    print_fields({label.replace("_", " "): _flat(value) for label, value in fields.items()})
    if data:
        print()
        print_fields({name: str(datum or "none") for name, datum in data.items()})


def _pure_data(compound: Compound, cavity: float) -> dict[str, Any]:
    from thermo_cosmosac.equilibrium.components import CAS_by_name
    from thermo_cosmosac.equilibrium.pure.sources import pure_data

    CAS = compound.CAS or (
        None if compound.is_salt else CAS_by_name(compound.name, compound.formula)
    )
    return pure_data(replace(compound, CAS=CAS), cavity)


def _flat(value: Any) -> Any:
    if isinstance(value, dict):
        return ", ".join(f"{key} {item}" for key, item in value.items())
    return ("yes" if value else "no") if isinstance(value, bool) else value
