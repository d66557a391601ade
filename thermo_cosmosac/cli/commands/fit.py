"""``cosmosac fit``: regress parameters to measurements."""

import argparse
from typing import TYPE_CHECKING, Any

from thermo_cosmosac.cli.options import (
    Subparsers,
    add_measurement_options,
    add_model_options,
    check_output,
    database_from,
    measurements_from,
    model_class,
    positive_integer,
)
from thermo_cosmosac.cli.output import note, print_table

if TYPE_CHECKING:
    from thermo_cosmosac.fitting import Candidate, System

FEWEST_PAIRS_TO_SPLIT = 10


def register(subparsers: Subparsers) -> None:
    parser = subparsers.add_parser(
        "fit",
        help="fit parameters to measurements",
        description="Fit parameters to measurements of mixtures, and write a parameter "
        f"file. From {FEWEST_PAIRS_TO_SPLIT} pairs of compounds on, a fifth of the pairs is kept "
        "out of the fit and scored beside it. Parameters are shared by all pairs: to correct one "
        "pair alone, use calibrate.",
    )
    parser.add_argument("data", nargs="+", metavar="DATA", help="tables, or folders of them")
    parser.add_argument("--output", "-o", required=True, metavar="FILE", help="the new set, JSON")
    add_model_options(parser)
    parser.add_argument(
        "--vary",
        nargs="+",
        type=_varied,
        metavar="NAME[=LOW:HIGH]",
        help="the parameters to fit (default: all that the set has bounds for)",
    )
    add_measurement_options(parser)
    parser.add_argument("--all", action="store_true", help="keep no pairs out of the fit")
    parser.add_argument(
        "--points", type=positive_integer, metavar="N", help="use at most N points of a system"
    )
    parser.add_argument(
        "--weight",
        nargs="+",
        type=_weight,
        default=[],
        metavar="FAMILY[+FAMILY]=W",
        help="count such a system W times, as in water=3 water+alcohols=2",
    )
    parser.add_argument(
        "--miscible",
        action="store_true",
        help="penalise a liquid split in pairs with HE or VLE data and no LLE data",
    )
    parser.add_argument(
        "--restraint",
        type=float,
        default=2e-3,
        metavar="K",
        help="the pull toward the starting values (default: 0.002)",
    )
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> None:
    from thermo_cosmosac.fitting import Candidate, fit

    output = check_output(args.output, args.data)
    model, database = model_class(args.model), database_from(args)
    before = Candidate(model, args.parameters, database, "before")
    systems = measurements_from(args)
    pairs = {frozenset(system.compounds[:2]) for system in systems}
    split = len(pairs) >= FEWEST_PAIRS_TO_SPLIT and not args.all
    held_out = [system for system in systems if split and system.held_out]
    training = [system for system in systems if not (split and system.held_out)]
    note(f"fitting to {len(training)} systems; {len(held_out)} are held out")
    fitted = fit(
        training,
        model,
        vary=dict(args.vary) if args.vary else None,
        parameters=args.parameters,
        database=database,
        name=output.stem,
        points=args.points,
        weights=dict(args.weight),
        miscible=args.miscible,
        restraint=args.restraint,
        progress=lambda step, loss: note(f"step {step}: loss {loss:.5f}"),
    )
    fitted.save(output)
    note(f"wrote {output}; use it with --parameters, or parameters= in Python")
    candidates = [before, Candidate(model, fitted, database, "after")]
    rows = _scores("fitted", training, candidates) + _scores("held out", held_out, candidates)
    print_table(["measure", "data", "systems", "before", "after"], rows, "table")


def _varied(text: str) -> tuple[str, tuple[float, float] | None]:
    name, _, bounds = text.partition("=")
    try:
        low, high = map(float, bounds.split(":")) if bounds else (0.0, 0.0)
    except ValueError:
        raise argparse.ArgumentTypeError(f"expected NAME or NAME=LOW:HIGH, not {text!r}") from None
    return name, (low, high) if bounds else None


def _weight(text: str) -> tuple[str, float]:
    families, _, weight = text.partition("=")
    try:
        return families, float(weight)
    except ValueError:
        raise argparse.ArgumentTypeError(f"expected FAMILY=NUMBER, not {text!r}") from None


def _scores(label: str, systems: "list[System]", candidates: "list[Candidate]") -> list[list[Any]]:
    from thermo_cosmosac.fitting import validate

    means: dict[str, list[Any]] = {}
    for score in validate(candidates, systems).scores():
        if score.systems:
            means.setdefault(score.measure, [score.measure, label, score.systems]).append(
                score.mean
            )
    return [row for row in means.values() if len(row) == 5]
