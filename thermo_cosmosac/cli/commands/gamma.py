"""``cosmosac gamma``: the activity coefficients of one liquid."""

import argparse
from typing import Any

from thermo_cosmosac.cli import options, output


def register(subparsers: options.Subparsers) -> None:
    """Add the command."""
    parser = subparsers.add_parser(
        "gamma",
        help="activity coefficients of a liquid",
        description="Activity coefficients of a liquid. A mole fraction of 0 is infinite dilution.",
        epilog="Example: cosmosac gamma ethanol water -T 78C -x 0.4 0.6",
    )
    options.add_compounds(parser)
    parser.add_argument("-T", default="298.15K", help="such as 351K or 78C (default: %(default)s)")
    parser.add_argument(
        "-x", nargs="+", type=float, metavar="X", help="mole fractions (default: equal)"
    )
    parser.add_argument("--parts", action="store_true", help="also print the terms of ln gamma")
    options.add_model_options(parser)
    output.add_format_option(parser)
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> None:
    """Print one row for each component."""
    from thermo_cosmosac.tables.units import parse_temperature

    model = options.model_from(args, args.IDs, T=parse_temperature(args.T), xs=args.x)
    columns: dict[str, Any] = {
        "compound": model.names,
        "x": model.xs,
        "gamma": model.gammas(),
        "ln gamma": model.lngammas(),
        **(model.lngamma_parts() if args.parts else {}),
    }
    rows = list(zip(*columns.values(), strict=True))
    if args.format != "table":
        output.print_table(list(columns), rows, args.format)
        return
    output.print_fields(
        {
            "Model": f"{type(model).__name__}, parameters {model.parameters.name}",
            "T": f"{model.T:.2f} K",
            "GE": f"{model.GE():z.1f} J/mol",
            "HE": f"{model.HE():z.1f} J/mol",
        }
    )
    print()
    output.print_table(list(columns), rows, specs=dict.fromkeys(list(columns)[3:], "z.4f"))
