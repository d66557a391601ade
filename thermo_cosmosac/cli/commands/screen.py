"""``cosmosac screen``: the best solvents, entrainers, extractants or antisolvents."""

import argparse
import contextlib
import sys
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any

from thermo_cosmosac.cli import options
from thermo_cosmosac.cli.commands import _equilibrium as shared
from thermo_cosmosac.cli.commands import _ranking as ranking
from thermo_cosmosac.cli.commands import _solid as solid
from thermo_cosmosac.errors import InputError

if TYPE_CHECKING:
    from thermo_cosmosac.equilibrium.design.screening import Screening
    from thermo_cosmosac.models import ActivityModel

_LIMITS = {
    "Tb_min": ("--Tb-min", "the lowest normal boiling point, such as 60C"),
    "Tb_max": ("--Tb-max", "the highest"),
    "Tm_max": ("--Tm-max", "the highest melting point"),
    "T_flash_min": ("--flash-min", "the lowest flash point"),
}
_BAR = 30


def register(subparsers: options.Subparsers) -> None:
    """Add the command."""
    parser = shared.add_command(
        subparsers,
        "screen",
        "rank solvents for one compound, or entrainers that hold back the first of two",
        "benzene cyclohexane -T 60C",
    )
    shared.add_temperature(parser)
    add = parser.add_argument
    add("--top", type=options.positive_integer, help="how many (default: 20 in a table, else all)")
    add("--why", action="store_true", help="also list all that are left out, with the reason")
    add("--jobs", type=options.positive_integer, default=1, help="processes")
    shared.add_plot(parser)

    add = parser.add_argument_group("candidates").add_argument
    add(
        "--candidates",
        nargs="+",
        metavar="NAME",
        help="compounds, salts, blends such as 'choline chloride + 2 urea', a table of them, or "
        "the lists common (default), everyday, salts (ionic liquids), eutectics and all",
    )
    add("--cations", nargs="+", metavar="ION", help="salts of these cations, such as bmim emim")
    add("--anions", nargs="+", metavar="ION", help="salts of these anions, such as BF4 NTf2")
    for name, (flag, text) in _LIMITS.items():
        add(flag, dest=name, metavar="T", help=text)
    add("--all", action="store_true", help="the whole database, with what is not liquid at T")

    add = parser.add_argument_group("for a pair").add_argument
    add("--extract", action="store_true", help="rank extractants for the first out of the second")
    add(
        "--rank-by",
        choices=["selectivity", "capacity", "product"],
        help="default: selectivity, or with --extract the product",
    )
    add(
        "--no-rules", action="store_true", help="keep those that split, boil low or form azeotropes"
    )
    add("-P", help="the column's pressure, for an entrainer's rules (default: 1atm)")
    add("--boiling-margin", type=float, metavar="K", help="above the pair (default: 30)")

    group = parser.add_argument_group("to crystallise a solid that is saturated at T")
    add = group.add_mutually_exclusive_group().add_argument
    add("--cool-to", metavar="T", help="rank solvents by the yield on cooling")
    add(
        "--antisolvent",
        nargs="*",
        metavar="NAME",
        help="rank pairs, with these or any antisolvents",
    )
    add = group.add_argument
    add("--max-ratio", type=float, metavar="KG/KG", help="of antisolvent to solvent (default: 4)")
    add("--min-loading", type=float, metavar="G/KG", help="that must dissolve (default: 20)")
    solid.add_options(parser)
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> None:
    """Print the candidates, best first."""
    from concurrent.futures import ProcessPoolExecutor
    from multiprocessing import get_context

    from thermo_cosmosac.tables.units import parse_temperature

    _check(args)
    model = options.model_from(args, args.IDs)
    screen, own = _screen(args, model)
    limits = {name: parse_temperature(T) for name in _LIMITS if (T := getattr(args, name))}
    pool = ProcessPoolExecutor(args.jobs, get_context("spawn")) if args.jobs > 1 else None
    with pool or contextlib.nullcontext():
        result = screen(
            *args.IDs,
            parse_temperature(args.T),
            candidates=_candidates(args),
            liquids_only=not args.all,
            uncertainty=args.uncertainty,
            model=type(model),
            parameters=args.parameters,
            database=args.database and options.database_from(args),
            executor=pool,
            progress=show_progress if sys.stderr.isatty() else None,
            **limits,
            **{name: value for name, value in own.items() if value is not None},
        )
    _draw(args, model, result)
    ranking.report(args, model, result)


def _check(args: argparse.Namespace) -> None:
    """Refuse the options of another kind of screening, which would be ignored."""
    pair, drowning = len(args.IDs) == 2, args.antisolvent is not None
    crystallising = drowning or args.cool_to
    if len(args.IDs) > 2 or (not pair and (args.extract or args.rank_by or args.no_rules)):
        raise InputError(
            "Name one solute, or a pair. --extract, --rank-by and --no-rules need a pair."
        )
    if pair and (solid.is_described(args) or crystallising):
        raise InputError(
            "--Tm, --Hfus, --measured, --cool-to and --antisolvent belong to a screening of "
            "solvents for one solid."
        )
    if (args.P or args.boiling_margin is not None) and (not pair or args.extract or args.no_rules):
        raise InputError("-P and --boiling-margin belong to the rules for entrainers.")
    if args.max_ratio is not None and not drowning:
        raise InputError("--max-ratio needs --antisolvent.")
    if args.min_loading is not None and not crystallising:
        raise InputError("--min-loading needs --cool-to or --antisolvent.")


def _screen(
    args: argparse.Namespace, model: "ActivityModel"
) -> "tuple[Callable[..., Screening], dict[str, Any]]":
    """The function that the options ask for, and its own arguments."""
    from thermo_cosmosac.equilibrium.design import screening
    from thermo_cosmosac.tables.units import parse_temperature

    if len(args.IDs) == 2:
        own = {"rank_by": args.rank_by, "rules": not args.no_rules}
        if args.extract:
            return screening.screen_extractants, own
        column = {"P": shared.conditions(args).get("P"), "boiling_margin": args.boiling_margin}
        return screening.screen_entrainers, own | column
    own = solid.knowledge(args, model) | {"min_loading": args.min_loading}
    if args.cool_to:
        return screening.screen_cooling, own | {"T_cold": parse_temperature(args.cool_to)}
    if args.antisolvent is not None:
        more = {"antisolvents": args.antisolvent or None, "max_ratio": args.max_ratio}
        return screening.screen_antisolvents, own | more
    return screening.screen_solvents, own


def _candidates(args: argparse.Namespace) -> list[Any] | None:
    from thermo_cosmosac.equilibrium.design.screening import Salts

    chosen: list[Any] = [
        Path(text) if options.is_file(text) and Path(text).suffix else text
        for text in args.candidates or ()
    ]
    if args.cations or args.anions:
        chosen = [*(each for each in chosen if each != "salts"), Salts(args.cations, args.anions)]
    return chosen or (["all"] if args.all else None)


def _draw(args: argparse.Namespace, model: "ActivityModel", result: "Screening") -> None:
    """The blend of the best antisolvent, a heat map of salts, or else the ranking."""
    from thermo_cosmosac.equilibrium.design.amounts import parts_of
    from thermo_cosmosac.equilibrium.design.blends import solubility_over_blend

    found = [*result.candidates, *result.set_aside]
    best = result.candidates[0] if result.candidates else None
    pair = [best.name, best.antisolvent] if args.plot and best and best.antisolvent else []
    if pair and all(len(parts_of(name)) == 1 for name in pair):
        known = solid.knowledge(args, model, with_database=True)
        ternary = options.model_from(args, [*args.IDs, *pair])
        blend = solubility_over_blend(ternary, shared.conditions(args)["T"], **known)
        shared.draw(args, "plot_blend", blend)
    elif found and all(each.ions for each in found):
        shared.draw(args, "plot_salts", result, args.top or 40)
    else:
        shared.draw(args, "plot_screening", result, args.top or 15)


def show_progress(done: int, total: int) -> None:
    """Draw a bar on standard error, and wipe it at the end."""
    text = f"[{'#' * (_BAR * done // total):{_BAR}}] {done} of {total}"
    print(text if done < total else " " * len(text), end="\r", file=sys.stderr, flush=True)
