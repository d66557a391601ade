"""``cosmosac lle``: where liquids do not mix."""

import argparse
from typing import Any

from thermo_cosmosac.cli import options
from thermo_cosmosac.cli.commands import _equilibrium as shared
from thermo_cosmosac.errors import InputError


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
    parser.add_argument("-z", nargs="+", type=float, help="split this feed, of any size")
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
    binary = args.z is None and model.N == 2
    if len(Ts) > 1 + binary:
        raise InputError("Give one temperature; a binary without -z also takes a range of two.")
    if (args.plot or args.data) and (args.z is not None or (binary and len(Ts) == 1)):
        raise InputError("A plot needs a ternary without -z, or a binary over a range of T.")
    if binary:
        _binary(args, model, Ts)
    elif args.z is not None:
        _feed(args, model, *Ts)
    elif model.N == 3:
        _ternary(args, model, *Ts)
    else:
        raise InputError("A diagram has two or three compounds. For others, give a feed with -z.")


def _feed(args: argparse.Namespace, model: Any, T: float = 298.15) -> None:
    from thermo_cosmosac.equilibrium import liquid_split

    liquids = enumerate(liquid_split(model, T, args.z), 1)
    rows = [[f"liquid {number}", beta, *xs] for number, (beta, xs) in liquids]
    fields = {**shared.describe(model), "T": f"{T:.2f} K"}
    shared.report(args, fields, ["phase", "fraction", *model.names], rows)


def _binary(args: argparse.Namespace, model: Any, Ts: list[float]) -> None:
    from thermo_cosmosac.equilibrium.diagrams.lle import binary_gaps, binary_lle

    points, rows = [], []
    if len(Ts) == 1:
        rows = [(Ts[0], *gap) for gap in binary_gaps(model, Ts[0])]
    else:
        T_min, T_max = sorted(Ts) or (250.0, 600.0)
        diagram = binary_lle(model, T_min, T_max, args.points)
        shared.draw(args, "plot_lle", diagram)
        points, rows = diagram.critical_points, [row for gap in diagram.gaps for row in gap]
    fields = {
        **shared.describe(model),
        "Component 1": model.names[0],
        "Result": None if rows else "one liquid throughout",
        "Critical point": "; ".join(f"{kind}, {T:.2f} K, x1 = {x:.4f}" for T, x, kind in points)
        or None,
    }
    details = {"compounds": model.names, "critical_points": [point._asdict() for point in points]}
    rows = [(T, rich, lean) for T, lean, rich in rows]
    shared.report(args, fields, ["T/K", "x1_phase_a", "x1_phase_b"], rows, details)


def _ternary(args: argparse.Namespace, model: Any, T: float = 298.15) -> None:
    from thermo_cosmosac.equilibrium import ternary_lle

    diagram = ternary_lle(model, T)
    shared.draw(args, "plot_ternary", diagram)

    def listed(points: Any) -> str:
        return "; ".join(" ".join(f"{x:.4f}" for x in point) for point in points)

    fields = {
        **shared.describe(model),
        "Components": "; ".join(model.names),
        "T": f"{T:.2f} K",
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
    shared.report(args, fields, columns, rows, details)
