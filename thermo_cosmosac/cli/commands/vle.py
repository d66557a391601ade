"""``cosmosac txy``, ``pxy`` and ``azeotrope``: the vapour-liquid equilibrium of a binary."""

import argparse
from dataclasses import asdict
from typing import Any

from thermo_cosmosac.cli import options
from thermo_cosmosac.cli.commands import _equilibrium as shared


def register(subparsers: options.Subparsers) -> None:
    """Add the commands."""
    txy = shared.add_command(
        subparsers, "txy", "bubble and dew curves at a pressure", "ethanol water --plot txy.png", 2
    )
    shared.add_pressure(txy, "1atm")
    pxy = shared.add_command(
        subparsers, "pxy", "bubble and dew curves at a temperature", "ethanol water -T 60C", 2
    )
    shared.add_temperature(pxy)
    azeotrope = shared.add_command(
        subparsers,
        "azeotrope",
        "the azeotropes of a binary, by default at 1 atm",
        "hexane water",
        2,
    )
    shared.add_temperature(azeotrope, None)
    shared.add_pressure(azeotrope)
    for parser in (txy, pxy):
        parser.add_argument(
            "--points", type=options.positive_integer, help="(default: 21 in a table, else 101)"
        )
        parser.add_argument("--xy", action="store_true", help="plot y against x")
    for parser in (txy, pxy, azeotrope):
        shared.add_flasher_options(parser)
        shared.add_plot(parser, "T or P, x1, y1")
        parser.set_defaults(run=run_azeotrope if parser is azeotrope else run_diagram)


def run_diagram(args: argparse.Namespace) -> None:
    """Print the bubble point and the vapour of each liquid."""
    flasher = shared.flasher_from(args)
    brief = args.format == "table" and not args.plot
    diagram = _diagram(flasher, args, args.points or (21 if brief else 101))
    shared.draw(args, "plot_xy" if args.xy else "plot_vle", diagram)
    lines = [
        {key: value for key, value in asdict(line).items() if key != "gap"}
        for line in diagram.three_phase_lines
    ]
    fields = {
        **shared.describe(flasher),
        "Component 1": diagram.names[0],
        "Azeotrope": "; ".join(f"{a.kind} at {_where(a)}" for a in diagram.azeotropes) or "none",
        "Three phases": "; ".join(
            f"{_where(line)}, x1 = {line.x_lean:.5g} and {line.x_rich:.5g}"
            for line in diagram.three_phase_lines
        )
        or None,
    }
    details = {
        "compounds": diagram.names,
        "azeotropes": [asdict(azeotrope) for azeotrope in diagram.azeotropes],
        "three_phase_lines": lines,
    }
    rows = zip(diagram.x, diagram.y, diagram.T, diagram.P, strict=True)
    shared.report(args, fields, ["x1", "y1", "T/K", "P/Pa"], rows, details)


def run_azeotrope(args: argparse.Namespace) -> None:
    """Print one row for each azeotrope."""
    flasher = shared.flasher_from(args)
    diagram = _diagram(flasher, args, 101)
    shared.draw(args, "plot_vle", diagram)
    rows = [[a.kind, a.T, a.P, a.y, a.liquids[0], a.liquids[-1]] for a in diagram.azeotropes]
    fields = {
        **shared.describe(flasher),
        "Component 1": diagram.names[0],
        "Azeotrope": None if rows else "none",
    }
    shared.report(args, fields, ["kind", "T/K", "P/Pa", "y1", "x1_phase_a", "x1_phase_b"], rows)


def _diagram(flasher: Any, args: argparse.Namespace, points: int) -> Any:
    from thermo_cosmosac.equilibrium.diagrams.vle import vle_diagram

    return vle_diagram(flasher, points=points, **shared.conditions(args))


def _where(point: Any) -> str:
    return f"{point.T:.2f} K, {point.P / 1e3:.6g} kPa, y1 = {point.y:.4f}"
