"""``cosmosac residue``: the residue-curve map of a ternary."""

import argparse
from dataclasses import asdict
from typing import TYPE_CHECKING

from thermo_cosmosac.cli import options
from thermo_cosmosac.cli.commands import _equilibrium as shared

if TYPE_CHECKING:
    from thermo_cosmosac.equilibrium import ResidueMap, SingularPoint

_COLUMNS = ["T/K", "P/Pa", "x1", "x2", "x3"]


def register(subparsers: options.Subparsers) -> None:
    """Add the command."""
    parser = shared.add_command(
        subparsers,
        "residue",
        "the residue curves and distillation boundaries of a ternary, by default at 1 atm",
        "ethanol water cyclohexane --plot map.png",
        3,
    )
    shared.add_temperature(parser, None)
    shared.add_pressure(parser)
    parser.add_argument(
        "--curves", type=int, default=12, metavar="COUNT", help="(default: %(default)s)"
    )
    parser.add_argument(
        "--through",
        nargs=3,
        type=float,
        action="append",
        default=[],
        metavar="X",
        help="the mole fractions of a liquid whose curve is wanted; repeatable",
    )
    shared.add_flasher_options(parser)
    shared.add_plot(parser)
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> None:
    """Print the nodes and saddles; as CSV or JSON, every point of every line."""
    from thermo_cosmosac.equilibrium import residue_map

    flasher = shared.flasher_from(args)
    condition = shared.conditions(args)
    diagram = residue_map(flasher, curves=args.curves, through=args.through, **condition)
    shared.draw(args, "plot_residue_map", diagram)
    if args.format != "table":
        columns = ["line", "number", *_COLUMNS]
        shared.report(args, {}, columns, _lines(diagram), _details(diagram))
        return

    def number(point: "SingularPoint") -> int:
        return diagram.points.index(point) + 1

    ends = [f"{number(c.start)} to {number(c.end)}" for c in diagram.boundaries + diagram.curves]
    count = len(diagram.boundaries)
    fields = {
        **shared.describe(flasher),
        "Components": "; ".join(diagram.names),
        "Boundaries": "; ".join(f"from point {each}" for each in ends[:count]) or "none",
        "Your curves": "; ".join(f"from point {e}" for e in ends[count:][: len(args.through)])
        or None,
        "Two liquids": "yes" if diagram.regions else "no",
    }
    rows = [[number(p), p.stability, p.kind, p.T, p.P, *p.xs] for p in diagram.points]
    shared.report(args, fields, ["point", "stability", "kind", *_COLUMNS], rows)


def _lines(diagram: "ResidueMap") -> list[list[object]]:
    """A row for each singular point, each point of a curve, and each end of a tie line."""
    rows: list[list[object]] = [
        [point.stability, n, point.T, point.P, *point.xs]
        for n, point in enumerate(diagram.points, 1)
    ]
    for kind, curves in (("boundary", diagram.boundaries), ("residue curve", diagram.curves)):
        for n, curve in enumerate(curves, 1):
            states = zip(curve.T, curve.P, curve.xs, strict=True)
            rows += [[kind, n, T, P, *xs] for T, P, xs in states]
    ties = [tie for region in diagram.regions for tie in region]
    bubbles = [row for line in diagram.vapor_lines for row in line]
    for n, (tie, (T, P, *y)) in enumerate(zip(ties, bubbles, strict=True), 1):
        rows += [*(["tie line", n, T, P, *xs] for xs in tie), ["vapour", n, T, P, *y]]
    return rows


def _details(diagram: "ResidueMap") -> dict[str, object]:
    points = [
        asdict(point) | {"liquids": [liquid._asdict() for liquid in point.liquids]}
        for point in diagram.points
    ]
    return {
        "compounds": diagram.names,
        "points": points,
        "plait_points": diagram.plait_points,
        "triangles": diagram.triangles,
    }
