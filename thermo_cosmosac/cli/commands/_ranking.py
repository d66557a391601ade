"""The report of ``cosmosac screen``."""

import argparse
from typing import TYPE_CHECKING

from thermo_cosmosac.cli import output
from thermo_cosmosac.cli.commands import _equilibrium as shared

if TYPE_CHECKING:
    from thermo_cosmosac.equilibrium.design.screening import Candidate, Screening
    from thermo_cosmosac.models import ActivityModel

_SOLID = ["solubility", "g/kg solvent"]
_ATTRIBUTES = {
    "compound": "name",
    "Tb/K": "Tb",
    "Tm/K": "Tm",
    "flash/K": "T_flash",
    "g/kg solvent": "grams_per_kg",
    "yield": "crystal_yield",
    "kg/kg solvent": "antisolvent_ratio",
    "90% low": "low",
    "90% high": "high",
    "left out": "objection",
}
_TOP, _NAMED = 20, 3
_PLAIN = ("boils too low", "dissolves too little", "mixes with the carrier")
"""Reasons for which nobody would miss a candidate."""


def report(args: argparse.Namespace, model: "ActivityModel", result: "Screening") -> None:
    """Print the candidates, and why others are left out."""
    from thermo_cosmosac.equilibrium.design.screening.job import tally

    table = args.format == "table"
    top = args.top or (_TOP if table else None)
    shown = result.candidates[:top]
    why = args.why or (table and args.candidates and 0 < len(result.skipped) <= _TOP)
    aside = list(result.set_aside[: None if why else 0 if shown else top])
    columns = [*_columns(args, result), *["left out"] * bool(why or aside)]
    rows = [[_cell(each, column) for column in columns] for each in shown + aside]
    if why:
        judged, blank = {each.label for each in aside}, [None] * (len(columns) - 2)
        rows += [
            [name, *blank, text] for name, text in result.skipped.items() if name not in judged
        ]
    last = result.merit(shown[-1]) if shown else 0.0
    rivals = [each for each in result.set_aside if result.merit(each) > last and not aside]
    rivals = [each for each in rivals if each.objection not in _PLAIN][:_NAMED]
    unfamiliar = "; ".join(each.label for each in shown if each.is_unfamiliar) or None
    fields = {
        **shared.describe(model),
        "Aim": _aim(args, model.names),
        "Ranked": f"{len(result.candidates)} by {result.ranked_by.replace('_', ' ')}",
        "From": result.basis,
        "Skipped": f"{tally(result.skipped.values())} (see --why)" if result.skipped else None,
        "Best of those": "; ".join(f"{each.label}: {each.objection}" for each in rivals) or None,
        "Less certain": unfamiliar and f"{unfamiliar} (unlike any compound in training)",
        "Note": " ".join(result.notes) or None,
    }
    for note in () if table else result.notes:
        output.note(note)
    shared.report(args, fields, columns, rows)


def _columns(args: argparse.Namespace, result: "Screening") -> list[str]:
    interval = ["90% low", "90% high"] * args.uncertainty
    if result.ranked_by == "crystal_yield":
        added = ["antisolvent", "kg/kg solvent"] * (args.antisolvent is not None)
        merits = [*added, "yield", *interval, *_SOLID]
    elif result.ranked_by == "solubility":
        merits = ["solubility", "capacity", *interval, "g/kg solvent"]
    else:
        merits = ["selectivity"] * (len(args.IDs) == 2) + ["capacity"]
        merits += ["product"] * (result.ranked_by == "product") + interval
    return ["compound", "CAS", "Tb/K", *merits, "Tm/K", "flash/K", "hazards"]


def _cell(candidate: "Candidate", column: str) -> object:
    value = getattr(candidate, _ATTRIBUTES.get(column, column))
    return ", ".join(value) if column == "hazards" else value


def _aim(args: argparse.Namespace, names: list[str]) -> str | None:
    if len(names) == 1:
        return None
    if args.extract:
        return f"to take {names[0]} out of {names[1]}"
    return f"to hold {names[0]} back while {names[1]} distils off"
