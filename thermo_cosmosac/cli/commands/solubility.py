"""``cosmosac solubility``: how much of a solid dissolves."""

import argparse
import math
from typing import Any

from thermo_cosmosac.cli import options
from thermo_cosmosac.cli.commands import _equilibrium as shared
from thermo_cosmosac.errors import InputError


def register(subparsers: options.Subparsers) -> None:
    """Add the command."""
    parser = shared.add_command(
        subparsers,
        "solubility",
        "the solubility of the first compound, a solid, in the others",
        "naphthalene ethanol water -x 0.8 0.2 -T 10C 25C 40C",
    )
    parser.add_argument("-T", nargs="+", default=["298.15K"], help="one or more, such as 25C 40C")
    parser.add_argument("-x", nargs="+", type=float, help="mole fractions of a mixed solvent")
    shared.add_melting_options(parser)
    other = parser.add_mutually_exclusive_group()
    other.add_argument("--eutectic", action="store_true", help="find the eutectic instead")
    other.add_argument(
        "--partition",
        action="store_true",
        help="find log P of the first compound between the two others instead",
    )
    shared.add_plot(parser, "T, x_solute")
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> None:
    """Print one row for each temperature."""
    from thermo_cosmosac import equilibrium
    from thermo_cosmosac.equilibrium.components import compounds_of
    from thermo_cosmosac.tables.units import parse_temperature

    Ts = [parse_temperature(text) for text in args.T]
    model = options.model_from(args, args.IDs)
    fields, melting = shared.describe(model), shared.melting_from(args, model)
    if (args.eutectic or args.partition) and (args.plot or args.data or args.x):
        raise InputError("--eutectic and --partition take neither a plot nor -x.")
    if args.partition:
        rows = [(T, equilibrium.log_partition(model, T)) for T in Ts]
        shared.report(args, fields, ["T/K", "log P"], rows)
    elif args.eutectic:
        T, xs = equilibrium.eutectic(model, melting and {model.names[0]: melting})
        shared.report(args, fields, ["T/K", *model.names], [[T, *xs]])
    else:
        solute = compounds_of(model)[0]
        melting = melting or equilibrium.melting_data(solute.CAS, solute.name)
        shares = args.x or [1.0 / (model.N - 1) for _ in model.names[1:]]
        found = [equilibrium.solubility(model, T, shares, melting=melting) for T in Ts]
        shared.draw(args, "plot_solubility", model.names, Ts, found)
        fields["Solid"] = f"{model.names[0]}, Tm {melting.Tm:.2f} K, Hfus {melting.Hfus:.0f} J/mol"
        fields["Solvent"] = "; ".join(map("{:.4g} {}".format, shares, model.names[1:]))
        ideal = [math.exp(melting.ln_activity(T)) for T in Ts]
        masses = [_grams_per_kilogram(model, shares, x) for x in found]
        columns = ["T/K", "x_solute", "g/kg solvent", "ideal x"]
        shared.report(args, fields, columns, zip(Ts, found, masses, ideal, strict=True))


def _grams_per_kilogram(model: Any, shares: list[float], x: float) -> float | None:
    from chemicals import molecular_weight, simple_formula_parser

    if not all(model.formulas):
        return None
    solute, *solvents = (molecular_weight(simple_formula_parser(f)) for f in model.formulas)
    solvent = sum(share * mass for share, mass in zip(shares, solvents, strict=True))
    return 1e3 * x * solute / ((1.0 - x) * solvent)
