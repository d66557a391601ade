"""``cosmosac screen``: the best solvents, entrainers or extractants in the database."""

import argparse
import contextlib
import sys
from collections import Counter
from typing import Any

from thermo_cosmosac.cli import options
from thermo_cosmosac.cli.commands import _equilibrium as shared
from thermo_cosmosac.errors import InputError


def register(subparsers: options.Subparsers) -> None:
    """Add the command."""
    parser = shared.add_command(
        subparsers,
        "screen",
        "rank solvents for one compound, or entrainers that hold back the first of two",
        "benzene cyclohexane -T 60C",
    )
    shared.add_temperature(parser)
    parser.add_argument(
        "--extract", action="store_true", help="rank extractants for the first out of the second"
    )
    parser.add_argument(
        "--rank-by",
        choices=["selectivity", "capacity", "product"],
        help="for a pair (default: selectivity, or with --extract the product)",
    )
    parser.add_argument(
        "--top", type=options.positive_integer, help="how many (default: 20 in a table, else all)"
    )
    parser.add_argument("--all", action="store_true", help="include compounds not liquid at T")
    parser.add_argument("--jobs", type=options.positive_integer, default=1, help="processes")
    shared.add_melting_options(parser)
    shared.add_plot(parser)
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> None:
    """Print the candidates, best first."""
    pair = len(args.IDs) == 2
    if len(args.IDs) > 2 or (not pair and (args.extract or args.rank_by)):
        raise InputError("Name one solute, or a pair. --extract and --rank-by need a pair.")
    if pair and (args.Tm or args.Hfus):
        raise InputError("--Tm and --Hfus belong to a screening of solvents for one solid.")
    model = options.model_from(args, args.IDs)
    result = _screen(args, model)
    shared.draw(args, "plot_screening", result, args.top or 15)

    merits = ["selectivity"] * pair + ["solubility"] * (result.ranked_by == "solubility")
    merits.append("capacity")
    shown = result.candidates[: args.top or (20 if args.format == "table" else None)]
    rows = [[c.name, c.CAS, c.Tb, *(getattr(c, merit) for merit in merits)] for c in shown]
    # Short reasons are shared; the others are messages about one compound.
    reasons = Counter(r if len(r) < 40 else "outside the model" for r in result.skipped.values())
    fields = {
        **shared.describe(model),
        "Ranked": f"{len(result.candidates)} by {result.ranked_by}",
        "Skipped": "; ".join(f"{count} {reason}" for reason, count in reasons.most_common())
        or None,
    }
    shared.report(args, fields, ["compound", "CAS", "Tb/K", *merits], rows)


def _screen(args: argparse.Namespace, model: Any) -> Any:
    from concurrent.futures import ProcessPoolExecutor
    from multiprocessing import get_context

    from thermo_cosmosac import equilibrium

    screen: Any
    if len(args.IDs) == 1:
        screen, own = equilibrium.screen_solvents, {"melting": shared.melting_from(args, model)}
    else:
        screen = equilibrium.screen_extractants if args.extract else equilibrium.screen_entrainers
        own = {"rank_by": args.rank_by} if args.rank_by else {}
    pool = ProcessPoolExecutor(args.jobs, get_context("spawn")) if args.jobs > 1 else None
    with pool or contextlib.nullcontext():
        return screen(
            *args.IDs,
            shared.conditions(args)["T"],
            model=type(model),
            parameters=args.parameters,
            database=options.database_from(args),
            liquids_only=not args.all,
            executor=pool,
            progress=_show_progress if sys.stderr.isatty() else None,
            **own,
        )


def _show_progress(done: int, total: int) -> None:
    text = f"{done} of {total} compounds"
    print(text if done < total else " " * len(text), end="\r", file=sys.stderr, flush=True)
