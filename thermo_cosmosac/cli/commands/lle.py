"""``cosmosac lle``: where liquids do not mix."""

import argparse
from itertools import groupby
from typing import TYPE_CHECKING, Any

from thermo_cosmosac.cli import options
from thermo_cosmosac.cli.commands import _equilibrium as shared
from thermo_cosmosac.cli.commands import _feed, _uncertainty, _units
from thermo_cosmosac.errors import InputError

if TYPE_CHECKING:
    from thermo_cosmosac.equilibrium.uncertainty.results import Doubt
    from thermo_cosmosac.models import ActivityModel


def register(subparsers: options.Subparsers) -> None:
    """Add the command."""
    parser = shared.add_command(
        subparsers,
        "lle",
        "miscibility gaps of a binary, tie lines of a ternary, or the liquids of one feed",
        "water acetone toluene -T 25C --plot ternary.png",
    )
    parser.add_argument(
        "-T",
        nargs="+",
        default=[],
        help="one temperature, such as 25C, or for a binary a lowest and a highest "
        "(default: 250K 600K for a binary, else 298.15K)",
    )
    _feed.add_options(parser, "-z", "split the feed with these mole fractions, of any size")
    parser.add_argument(
        "--points", type=options.positive_integer, default=36, help="temperatures (default: 36)"
    )
    shared.add_plot(parser, "T, x1, x2, or x1_phase_a and so on")
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> None:
    """Print the liquids, or one row for each tie line."""
    from thermo_cosmosac.tables.units import parse_temperature

    Ts = [parse_temperature(text) for text in args.T]
    model = options.model_from(args, args.IDs)
    has_feed = bool(args.z or args.masses)
    binary = not has_feed and model.N == 2
    if len(Ts) > 1 + binary:
        raise InputError("Give one temperature; a binary without -z also takes a range of two.")
    if (args.plot or args.data) and (has_feed or (binary and len(Ts) == 1)):
        raise InputError("A plot needs a ternary without -z, or a binary over a range of T.")
    if binary:
        _binary(args, model, Ts)
    elif has_feed:
        _split(args, model, *Ts)
    elif model.N == 3:
        _ternary(args, model, *Ts)
    else:
        raise InputError("A diagram has two or three compounds. For others, give a feed with -z.")


def _split(args: argparse.Namespace, model: "ActivityModel", T: float = 298.15) -> None:
    from thermo_cosmosac.equilibrium import liquid_split

    masses = _feed.molar_masses(model) if args.masses else None
    zs = masses.mole_fractions(args.masses) if masses else args.z
    liquids = [[beta, *xs] for beta, xs in liquid_split(model, T, zs)]

    def labelled(liquids: list[list[float]], *basis: str) -> list[list[Any]]:
        return [[*basis, f"liquid {number}", *each] for number, each in enumerate(liquids, 1)]

    columns, rows = ["phase", "fraction", *model.names], labelled(liquids)
    if masses:
        columns = ["basis", *columns]
        rows = labelled(masses.phases(liquids), "mass") + labelled(liquids, "moles")
    fields = {**shared.describe(model), "T": _units.twice(args, "T", T)}
    shared.report(args, fields, columns, rows, doubts=_doubts(model, T, zs))


def _binary(args: argparse.Namespace, model: "ActivityModel", Ts: list[float]) -> None:
    from thermo_cosmosac.equilibrium.diagrams.lle import binary_gaps, binary_lle

    points, rows = [], []
    if len(Ts) == 1:
        rows = [(Ts[0], *gap) for gap in binary_gaps(model, Ts[0])]
        doubts = _doubts(model, Ts[0])
    else:
        T_min, T_max = sorted(Ts) or (250.0, 600.0)
        diagram = binary_lle(model, T_min, T_max, args.points)
        shared.draw(args, "plot_lle", diagram)
        points, rows = diagram.critical_points, [row for gap in diagram.gaps for row in gap]
        doubts = _uncertainty.doubts(model, lambda: _doubtful_ranges(args, model, T_min, T_max))
    critical = [f"{kind}, {_units.text(args, 'T', T)}, x1 = {x:.4f}" for T, x, kind in points]
    fields = {
        **shared.describe(model),
        "Component 1": model.names[0],
        "Result": None if rows else "one liquid throughout",
        "Critical point": "; ".join(critical) or None,
    }
    details = {"compounds": model.names, "critical_points": [point._asdict() for point in points]}
    rows = [(T, rich, lean) for T, lean, rich in rows]
    shared.report(args, fields, ["T/K", "x1_phase_a", "x1_phase_b"], rows, details, doubts)


def _ternary(args: argparse.Namespace, model: "ActivityModel", T: float = 298.15) -> None:
    from thermo_cosmosac.equilibrium import ternary_lle

    diagram = ternary_lle(model, T)
    shared.draw(args, "plot_ternary", diagram)

    def listed(points: Any) -> str:
        return "; ".join(" ".join(f"{x:.4f}" for x in point) for point in points)

    fields = {
        **shared.describe(model),
        "Components": "; ".join(model.names),
        "T": _units.twice(args, "T", T),
        "Result": None if diagram.regions else "one liquid throughout",
        "Plait point": listed(diagram.plait_points) or None,
        "Three liquids": " | ".join(map(listed, diagram.triangles)) or None,
    }
    columns = ["region", *(f"x{n}_phase_{side}" for side in "ab" for n in (1, 2, 3))]
    rows = [[n, *tie.ravel()] for n, region in enumerate(diagram.regions, 1) for tie in region]
    details = {
        "compounds": model.names,
        "T": T,
        "plait_points": diagram.plait_points,
        "triangles": diagram.triangles,
    }
    shared.report(args, fields, columns, rows, details, _doubts(model, T))


def _doubts(
    model: "ActivityModel", T: float, zs: list[float] | None = None
) -> "list[Doubt] | None":
    from thermo_cosmosac.equilibrium.uncertainty.gaps import split_doubts

    return _uncertainty.doubts(model, lambda: split_doubts(model, T, zs))


def _doubtful_ranges(
    args: argparse.Namespace, model: "ActivityModel", T_min: float, T_max: float
) -> "list[Doubt]":
    """One doubt for each stretch of T that has the same verdict, with the chance at its middle."""
    import numpy as np

    from thermo_cosmosac.equilibrium.uncertainty.gaps import gap_margin
    from thermo_cosmosac.equilibrium.uncertainty.results import doubts_among

    margins = {T: gap_margin(model, T) for T in np.linspace(T_min, T_max, args.points).tolist()}
    ranges = {}
    for _, stretch in groupby(margins, key=lambda T: np.floor(margins[T])):
        Ts = list(stretch)
        where = _units.text(args, "T", *sorted({Ts[0], Ts[-1]}))
        ranges[f"a split at {where}"] = margins[Ts[len(Ts) // 2]]
    return doubts_among(ranges)
