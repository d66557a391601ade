"""``cosmosac gamma``: the activity coefficients of one liquid."""

import argparse
from typing import Any

from thermo_cosmosac.cli import options, output
from thermo_cosmosac.cli.commands import _feed, _uncertainty, _units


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
    _feed.add_options(parser, "-x", "mole fractions (default: equal)")
    _uncertainty.add_option(parser)
    parser.add_argument("--parts", action="store_true", help="also print the terms of ln gamma")
    options.add_model_options(parser)
    output.add_format_option(parser)
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> None:
    """Print one row for each component."""
    import numpy as np

    from thermo_cosmosac.electrolytes import warn_of_salts
    from thermo_cosmosac.tables.units import parse_temperature

    model = options.model_from(args, args.IDs, T=parse_temperature(args.T), xs=args.x)
    columns: dict[str, Any] = {"compound": model.names}
    if args.masses:
        masses = _feed.molar_masses(model)
        model = model.to_T_xs(model.T, masses.mole_fractions(args.masses))
        warn_of_salts(model.compounds, [model.xs])
        columns["w"] = masses.mass_fractions(model.xs)
    columns |= {"x": model.xs, "gamma": model.gammas()}
    logarithms = {"ln gamma": model.lngammas()}
    if args.uncertainty:
        logarithms["half-width"] = widths = np.array(model.lngammas_uncertainty())
        ends = np.exp([model.lngammas() - widths, model.lngammas() + widths])
        columns |= dict(zip(_uncertainty.BOUNDS, ends, strict=True))
    logarithms |= model.lngamma_parts() if args.parts else {}
    columns |= logarithms
    rows = list(zip(*columns.values(), strict=True))
    if args.format != "table":
        output.print_table(list(columns), rows, args.format)
        return
    output.print_fields(
        {
            "Model": f"{type(model).__name__}, parameters {model.parameters.name}",
            "T": _units.twice(args, "T", model.T),
            "GE": f"{model.GE():z.1f} J/mol",
            "HE": f"{model.HE():z.1f} J/mol",
        }
    )
    print()
    output.print_table(list(columns), rows, specs=dict.fromkeys(logarithms, "z.4f"))
