"""``cosmosac txy`` and ``pxy``: the vapour-liquid equilibrium of a binary."""

import argparse
from dataclasses import asdict
from typing import TYPE_CHECKING

from thermo_cosmosac.cli import options
from thermo_cosmosac.cli.commands import _equilibrium as shared
from thermo_cosmosac.cli.commands import _uncertainty, _units

if TYPE_CHECKING:
    from thermo_cosmosac.equilibrium.diagrams.vle import Azeotrope, CriticalPoint, ThreePhaseLine
    from thermo_cosmosac.equilibrium.uncertainty.results import Doubt


def register(subparsers: options.Subparsers) -> None:
    """Add the commands."""
    txy = shared.add_command(
        subparsers, "txy", "bubble and dew curves at a pressure", "ethanol water --plot txy.png", 2
    )
    shared.add_pressure(txy, " (default: 1atm)")
    pxy = shared.add_command(
        subparsers, "pxy", "bubble and dew curves at a temperature", "ethanol water -T 60C", 2
    )
    shared.add_temperature(pxy)
    for parser in (txy, pxy):
        parser.add_argument(
            "--points", type=options.positive_integer, help="(default: 21 in a table, else 101)"
        )
        parser.add_argument("--xy", action="store_true", help="plot y against x")
        _uncertainty.add_option(parser, ", as half-widths at each x and as bands in the plot")
        shared.add_flasher_options(parser)
        shared.add_plot(parser, "T or P, x1, y1")
        parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> None:
    """Print the bubble point and the vapour of each liquid."""
    from thermo_cosmosac.equilibrium.diagrams.vle import vle_diagram
    from thermo_cosmosac.equilibrium.uncertainty.azeotropes import Judge

    flasher, condition = shared.flasher_from(args), shared.conditions(args)
    points = args.points or (21 if args.format == "table" and not args.plot else 101)
    diagram = vle_diagram(flasher, points=points, uncertainty=args.uncertainty, **condition)
    shared.draw(args, "plot_xy" if args.xy else "plot_vle", diagram)

    def where(point: "Azeotrope | CriticalPoint | ThreePhaseLine") -> str:
        return f"{_units.text(args, 'T', point.T)}, {_units.text(args, 'P', point.P)}"

    def doubts() -> "list[Doubt]":
        judge = Judge(flasher, **condition)
        return judge.boiling_split(diagram) + judge.binary(diagram).doubts

    azeotropes = [f"{each.kind} at {where(each)}, y1 = {each.y:.4f}" for each in diagram.azeotropes]
    lines = [
        f"{where(line)}, y1 = {line.y:.4f}, x1 = {line.x_lean:.5g} and {line.x_rich:.5g}"
        for line in diagram.three_phase_lines
    ]
    critical = [f"{where(point)}, x1 = {point.x:.4f}" for point in diagram.critical_points]
    fields = {
        **shared.describe(flasher),
        "Component 1": diagram.names[0],
        "Azeotrope": "; ".join(azeotropes) or "none",
        "Three phases": "; ".join(lines) or None,
        "Critical point": "; ".join(critical) or None,
    }
    details = {
        "compounds": diagram.names,
        "azeotropes": list(map(asdict, diagram.azeotropes)),
        "three_phase_lines": [
            {key: value for key, value in asdict(line).items() if key != "gap"}
            for line in diagram.three_phase_lines
        ],
        "critical_points": list(map(asdict, diagram.critical_points)),
        "breaks": diagram.breaks,
    }
    columns = {"x1": diagram.x, "y1": diagram.y, "T/K": diagram.T, "P/Pa": diagram.P}
    widths = {"half-width y1": diagram.y_uncertainty}
    widths |= (
        {"half-width T/K": diagram.T_uncertainty}
        if diagram.isobaric
        else {"half-width P/Pa": diagram.P_uncertainty}
    )
    mixed = (diagram.x > 0.0) & (diagram.x < 1.0)
    columns |= {title: values * mixed for title, values in widths.items() if values is not None}
    rows = zip(*columns.values(), strict=True)
    shared.report(args, fields, list(columns), rows, details, _uncertainty.doubts(flasher, doubts))
