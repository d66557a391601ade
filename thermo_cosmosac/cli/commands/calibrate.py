"""``cosmosac calibrate``: correct single pairs with measurements."""

import argparse
from typing import TYPE_CHECKING

from thermo_cosmosac.cli import options
from thermo_cosmosac.cli.output import add_format_option, note, print_table
from thermo_cosmosac.errors import InputError

if TYPE_CHECKING:
    from thermo_cosmosac.fitting.pairs.calibration import Calibration

_RESULTS = {True: "passed", False: "FAILED", None: "not tested"}


def register(subparsers: options.Subparsers) -> None:
    parser = subparsers.add_parser(
        "calibrate",
        help="correct single pairs with your own measurements",
        description="Correct each measured pair of compounds, and leave all others as they are. "
        "One point is enough, such as an azeotrope or a γ∞. The result is a file for --parameters.",
        epilog="Example: cosmosac calibrate vle.csv --compounds ethanol water -o mine.json",
    )
    parser.add_argument("data", nargs="+", metavar="DATA", help="tables, or folders of them")
    parser.add_argument("--output", "-o", required=True, metavar="FILE", help="the new set, JSON")
    options.add_model_options(parser)
    options.add_table_options(parser)
    parser.add_argument("--residuals", action="store_true", help="list every point")
    parser.add_argument("--plot", metavar="FILE", help="the residuals, as PNG, SVG or PDF")
    add_format_option(parser)
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> None:
    from thermo_cosmosac.fitting import Candidate
    from thermo_cosmosac.fitting.pairs.calibration import calibration_of, read_for_calibration
    from thermo_cosmosac.fitting.reading.resolver import Resolver
    from thermo_cosmosac.plots._figure import save_figure
    from thermo_cosmosac.plots.residuals import plot_residuals

    output = options.check_output(args.output, args.data)
    if args.plot:
        options.check_plot(args.plot)
    database = options.database_from(args)
    candidate = Candidate(options.model_class(args.model), args.parameters, database)
    systems = read_for_calibration(
        args.data, Resolver(database, options.compounds_from(args) or ())
    )
    if not systems:
        raise InputError("There are no measurements to calibrate with.")
    result = calibration_of(*candidate.build_for(systems))
    result.model.parameters.save(output)
    note(f"wrote {output}; use it with --parameters, or parameters= in Python")
    result.warn()
    if args.residuals:
        columns = ["system", "dataset", "quantity", "T/K", "x1", "measured", "before", "after"]
        print_table(columns, result.residuals(), args.format, {"T/K": ".2f"})
    else:
        _print_scores(result, args.format)
    if result.checks and args.format == "table":
        print()
        rows = [[c.system, c.dataset, c.test, _RESULTS[c.passed], c.detail] for c in result.checks]
        print_table(["system", "dataset", "test", "result", "detail"], rows)
    if args.plot:
        save_figure(plot_residuals(result), args.plot)


def _print_scores(result: "Calibration", format: str) -> None:
    from thermo_cosmosac.fitting import Validation

    rows = []
    for system, *predicted in zip(result.systems, result.before, result.after, strict=True):
        # Each is scored alone, as a gap that only one of them finds would hide the other's error.
        both = [Validation([system], {"": [each]}, {}).scores() for each in predicted]
        for before, after in zip(*both, strict=True):
            if not before.measure.endswith(("RMS", "up to 100")) or system.table == "lle":
                rows.append([system.name, before.measure, len(system), before.mean, after.mean])
    columns = ["system", "measure", "points", "before", "after"]
    print_table(columns, rows, format, {"before": ".4g", "after": ".4g"})
