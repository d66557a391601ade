"""``cosmosac validate``: score models against measurements."""

import argparse
from pathlib import Path
from typing import TYPE_CHECKING

from thermo_cosmosac.cli.options import (
    Subparsers,
    add_database_option,
    add_measurement_options,
    check_plot,
    database_from,
    measurements_from,
    model_class,
    positive_integer,
)
from thermo_cosmosac.cli.output import add_format_option, note, print_table
from thermo_cosmosac.errors import InputError

if TYPE_CHECKING:
    from thermo_cosmosac.fitting import Candidate, Score, System, Validation


def register(subparsers: Subparsers) -> None:
    parser = subparsers.add_parser(
        "validate",
        help="score models against measurements",
        description="Score models against measurements of mixtures. Errors are averaged "
        "by system, over the systems that all the models cover.",
    )
    parser.add_argument(
        "data",
        nargs="*",
        metavar="DATA",
        help="tables of measurements, or folders of them. With a folder, or with no data, "
        "the measured log Kow of `chemicals` is scored too",
    )
    parser.add_argument(
        "--model",
        action="append",
        metavar="NAME[:SET][@DATABASE]",
        help="may be repeated: one of our models, with a parameter set and a database of its "
        "own if wanted, as in dsp:published@UD; or dortmund, unifac2 or dortmund2. "
        "High pressures are also scored with pr, Peng-Robinson with kij = 0",
    )
    parser.add_argument("--parameters", metavar="SET", help="for our models that name no set")
    add_database_option(parser)
    add_measurement_options(parser)
    parser.add_argument(
        "--by",
        choices=["all", "water", "family", "pair", "system"],
        default="all",
        help="add the systems with water, or break the errors down by chemical family, pair of "
        "families or system",
    )
    parser.add_argument(
        "--points", type=positive_integer, metavar="N", help="score at most N points of a system"
    )
    parser.add_argument("--plot", metavar="FILE", help="parity plots, as PNG, SVG or PDF")
    add_format_option(parser)
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> None:
    from thermo_cosmosac.fitting import Candidate, validate
    from thermo_cosmosac.fitting.candidates import PLAIN_CUBIC
    from thermo_cosmosac.fitting.families import family
    from thermo_cosmosac.plots import plot_parity
    from thermo_cosmosac.plots._figure import save_figure

    # What would fail at the end fails before the work.
    if args.by in ("family", "pair"):
        family("O")
    if args.plot:
        check_plot(args.plot)
    candidates = [_candidate(spec, args) for spec in args.model or [None]]
    systems = [system.thinned(args.points) for system in _systems(args)]
    named = [spec.lower() for spec in args.model or []]
    if PLAIN_CUBIC not in named and any(system.through_eos for system in systems):
        candidates.append(Candidate(PLAIN_CUBIC))
    note(f"{sum(map(len, systems))} points in {len(systems)} systems")
    result = validate(candidates, systems, lambda label: note(f"scoring {label}"))
    _explain_gaps(result)
    scores = result.scores(args.by)
    _print(scores, args.by, args.format)
    if not any(score.systems for score in scores):
        raise InputError("No system is covered by every model. Leave out the model that lacks it.")
    if args.plot:
        save_figure(plot_parity(result), args.plot)


def _candidate(spec: str | None, args: argparse.Namespace) -> "Candidate":
    from thermo_cosmosac.database import Database
    from thermo_cosmosac.fitting.candidates import PLAIN_CUBIC, UNIFACS, Candidate

    head, _, place = (spec or "").partition("@")
    name, _, parameters = head.partition(":")
    if name.lower() in (*UNIFACS, PLAIN_CUBIC):
        return Candidate(name, parameters or None, Database.open(place) if place else None)
    database = Database.open(place) if place else database_from(args)
    model = name if spec else model_class(None)
    candidate = Candidate(model, parameters or args.parameters, database)
    candidate.label += f" {Path(parameters).name}" * bool(parameters)
    candidate.label += f" on {Path(place).resolve().name}" * bool(place)
    return candidate


def _systems(args: argparse.Namespace) -> "list[System]":
    from thermo_cosmosac.fitting import measured_log_kow

    systems = measurements_from(args, every_level=True)
    broad = not args.data or any(Path(path).is_dir() for path in args.data)
    own = any(system.kind == "kow" for system in systems)
    if not own and ("kow" in args.properties if args.properties else broad):
        systems += measured_log_kow(args.split)
    if not systems:
        raise InputError("No measurements are left to score. Check --properties and --split.")
    return systems


def _explain_gaps(result: "Validation") -> None:
    for label, reasons in result.gaps.items():
        if reasons:
            note(f"{label} does not cover {reasons.total()} of {len(result.systems)} systems:")
        for reason, count in reasons.most_common(3):
            note(f"  {count} × {reason}")
        if len(reasons) > 3:
            note(f"  and {len(reasons) - 3} other reasons")


def _print(scores: "list[Score]", by: str, format: str) -> None:
    columns = ["measure", by, "model", "mean", "median", "systems", "covered", "total"]
    rows = [
        [s.measure, s.group, s.model, s.mean, s.median, s.systems, s.covered, s.total]
        for s in scores
    ]
    if by == "water":
        columns[1] = "group"
    elif by == "all":
        columns.remove(by)
        rows = [[row[0], *row[2:]] for row in rows]
    print_table(columns, rows, format, {"mean": ".3f", "median": ".3f"})
