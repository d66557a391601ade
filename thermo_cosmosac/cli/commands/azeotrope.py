"""``cosmosac azeotrope``: the azeotropes of two or more compounds."""

import argparse
from collections.abc import Callable
from string import ascii_lowercase
from typing import TYPE_CHECKING, Any

from thermo_cosmosac.cli import options
from thermo_cosmosac.cli.commands import _equilibrium as shared
from thermo_cosmosac.cli.commands import _uncertainty
from thermo_cosmosac.errors import InputError

if TYPE_CHECKING:
    from thermo_cosmosac.equilibrium import SingularPoint, StableFlash
    from thermo_cosmosac.equilibrium.uncertainty.azeotropes import AzeotropeUncertainty, Judge

Row = dict[str, Any]


def register(subparsers: options.Subparsers) -> None:
    """Add the command."""
    parser = shared.add_command(
        subparsers,
        "azeotrope",
        "the azeotropes of two or more compounds, by default at 1 atm",
        "ethanol water cyclohexane",
    )
    shared.add_temperature(parser, None)
    shared.add_pressure(parser)
    _uncertainty.add_option(parser)
    shared.add_flasher_options(parser)
    shared.add_plot(parser, "T or P, x1, y1")
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> None:
    """Print one row for each azeotrope."""
    count = len(args.IDs)
    if count < 2:
        raise InputError("An azeotrope needs two or more compounds.")
    if (args.plot and count > 3) or (args.data and count > 2):
        raise InputError("--plot draws two or three compounds, and --data goes with two.")
    (_binary if count == 2 else _mixture)(args, shared.flasher_from(args))


def _binary(args: argparse.Namespace, flasher: "StableFlash") -> None:
    from thermo_cosmosac.equilibrium.diagrams.vle import vle_diagram

    diagram = vle_diagram(flasher, uncertainty=args.uncertainty, **shared.conditions(args))
    shared.draw(args, "plot_vle", diagram)
    columns = ["kind", "T/K", "P/Pa", "y1", "x1_phase_a", "x1_phase_b"]
    values = [[a.kind, a.T, a.P, a.y, a.liquids[0], a.liquids[-1]] for a in diagram.azeotropes]
    rows = [dict(zip(columns, row, strict=True)) for row in values]
    fields = {"Component 1": diagram.names[0]}
    _report(args, flasher, fields, columns, rows, lambda judge: judge.binary(diagram))


def _mixture(args: argparse.Namespace, flasher: "StableFlash") -> None:
    from thermo_cosmosac.equilibrium import residue_map, singular_points

    if args.plot:
        diagram = residue_map(flasher, **shared.conditions(args))
        shared.draw(args, "plot_residue_map", diagram)
    points = diagram.points if args.plot else singular_points(flasher, **shared.conditions(args))
    found, names = [point for point in points if point.kind != "pure"], flasher.constants.names
    numbers, rows = range(1, len(names) + 1), [_row(point) for point in found]
    columns = ["stability", "liquid", "kind", "T/K", "P/Pa", *(f"y{n}" for n in numbers)]
    fields = {
        "Components": "; ".join(f"{n} {name}" for n, name in enumerate(names, 1)),
        "When pure": "; ".join(f"{p.names[0]}: {p.stability}" for p in points if p.kind == "pure"),
    }
    if args.format == "table":
        fields |= {
            f"Liquids of no. {n}": "; ".join(
                f"{beta:.3f} of ({', '.join(f'{x:.4g}' for x in xs)})" for beta, xs in point.liquids
            )
            for n, point in enumerate(found, 1)
            if len(point.liquids) > 1
        }
    else:
        sides = ascii_lowercase[: max([2, *(len(point.liquids) for point in found)])]
        columns += [f"x{n}_phase_{side}" for side in sides for n in numbers]
    rows = [{"no.": n, **row} for n, row in enumerate(rows, 1)]
    _report(args, flasher, fields, ["no.", *columns], rows, lambda judge: judge.mixture(found))


def _row(point: "SingularPoint") -> Row:
    split = len(point.liquids) > 1
    boiling = "minimum-boiling" if min(point.eigenvalues) > 0.0 else "intermediate-boiling"
    liquids = zip(ascii_lowercase, point.liquids * (1 if split else 2), strict=False)
    return {
        "stability": point.stability,
        "liquid": "heterogeneous" if split else "homogeneous",
        "kind": boiling if split else point.kind,
        "T/K": point.T,
        "P/Pa": point.P,
        **{f"y{n}": y for n, y in enumerate(point.xs, 1)},
        **{f"x{n}_phase_{side}": x for side, each in liquids for n, x in enumerate(each.xs, 1)},
    }


def _report(
    args: argparse.Namespace,
    flasher: "StableFlash",
    fields: Row,
    columns: list[str],
    rows: list[Row],
    assess: "Callable[[Judge], AzeotropeUncertainty]",
) -> None:
    from thermo_cosmosac.equilibrium.uncertainty.azeotropes import Judge

    def judged() -> "AzeotropeUncertainty":
        return assess(Judge(flasher, **shared.conditions(args)))

    fields = {**shared.describe(flasher), **fields, "Azeotrope": None if rows else "none"}
    bars = judged() if args.uncertainty else None
    doubts = bars.doubts if bars else _uncertainty.doubts(flasher, lambda: judged().doubts)
    if bars:
        columns.insert(columns.index("T/K"), _uncertainty.VALUE)
        titles = [_uncertainty.VALUE, "T/K", "P/Pa", *(f"y{n + 1}" for n in range(flasher.N))]
        predicted, rows = rows, []
        for row, each in zip(predicted, bars.intervals, strict=True):
            labels = columns[: columns.index(_uncertainty.VALUE)] * (args.format != "table")
            rows.append(row | {_uncertainty.VALUE: _uncertainty.PREDICTED})
            for ends in _uncertainty.bounds([each.T, each.P, *each.xs]):
                rows.append(
                    {key: row[key] for key in labels} | dict(zip(titles, ends, strict=True))
                )
    cells = [[row.get(column) for column in columns] for row in rows]
    shared.report(args, fields, columns, cells, doubts=doubts)
