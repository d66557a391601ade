"""``cosmosac solubility``: how much of a solid dissolves."""

import argparse
from typing import TYPE_CHECKING

from thermo_cosmosac.cli import options
from thermo_cosmosac.cli.commands import _equilibrium as shared
from thermo_cosmosac.cli.commands import _feed, _units
from thermo_cosmosac.cli.commands import _solid as solid
from thermo_cosmosac.errors import InputError

if TYPE_CHECKING:
    from thermo_cosmosac.models import ActivityModel

_INTERVAL = ["90% low", "90% high"]


def register(subparsers: options.Subparsers) -> None:
    """Add the command."""
    parser = shared.add_command(
        subparsers,
        "solubility",
        "the solubility of the first compound, a solid, in the others",
        "naphthalene ethanol water -x 0.8 0.2 -T 10C 25C 40C",
    )
    parser.add_argument("-T", nargs="+", default=["298.15K"], help="one or more, such as 25C 40C")
    _feed.add_options(parser, "-x", "mole fractions of a mixed solvent")
    solid.add_options(parser)
    other = parser.add_mutually_exclusive_group()
    other.add_argument("--blend", action="store_true", help="across all blends of two solvents")
    other.add_argument("--eutectic", action="store_true", help="find the eutectic instead")
    other.add_argument(
        "--partition",
        action="store_true",
        help="find log P of the first compound between the two others instead",
    )
    shared.add_plot(parser, "T, x_solute")
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> None:
    """Print one row for each temperature, or for each blend."""
    from thermo_cosmosac import equilibrium
    from thermo_cosmosac.tables.units import parse_temperature

    Ts = [parse_temperature(text) for text in args.T]
    model = options.model_from(args, args.IDs)
    if args.masses:
        args.x = _feed.molar_masses(model, first=1).mole_fractions(args.masses)
    extras = args.plot or args.data or args.x or args.measured or args.uncertainty
    if (args.eutectic or args.partition) and extras:
        raise InputError(
            "--eutectic and --partition take neither a plot nor -x, --measured or --uncertainty."
        )
    if args.uncertainty:
        model.lngammas_uncertainty()  # It raises if the set has no error model.
    bars = args.uncertainty or (args.format == "table" and model.has_uncertainty)
    if args.partition:
        rows = [(T, equilibrium.log_partition(model, T)) for T in Ts]
        shared.report(args, shared.describe(model), ["T/K", "log P"], rows)
    elif args.eutectic:
        melting = {model.names[0]: solid.knowledge(args, model)["melting"]}
        T, xs = equilibrium.eutectic(model, melting)
        shared.report(args, shared.describe(model), ["T/K", *model.names], [[T, *xs]])
    elif args.blend:
        _over_blend(args, model, Ts, bars)
    else:
        _over_temperature(args, model, Ts, bars)


def _over_temperature(
    args: argparse.Namespace, model: "ActivityModel", Ts: list[float], bars: bool
) -> None:
    from thermo_cosmosac.equilibrium import predict_solubility

    shares = args.x or [1.0 / (model.N - 1) for _ in model.names[1:]]
    known = solid.knowledge(args, model, with_database=True)
    found = [predict_solubility(model, T, shares, **known) for T in Ts]
    intervals = [(each.low, each.high) for each in found]
    xs, band = [each.x for each in found], intervals if bars else None
    shared.draw(args, "plot_solubility", model.names, Ts, xs, intervals=band)
    fields = {
        **shared.describe(model),
        "Solid": f"{model.names[0]}, {solid.describe_melting(found[0].melting)}",
        "Solvent": "; ".join(map("{:.4g} {}".format, shares, model.names[1:])),
    }
    columns = ["T/K", "x_solute", "g/kg solvent", "ideal x", *_INTERVAL * bars, "from"]
    rows = [
        [each.T, each.x, each.grams_per_kg, each.ideal, *interval * bars, each.basis]
        for each, interval in zip(found, intervals, strict=True)
    ]
    shared.report(args, fields, columns, rows)


def _over_blend(
    args: argparse.Namespace, model: "ActivityModel", Ts: list[float], bars: bool
) -> None:
    from thermo_cosmosac.equilibrium import solubility_over_blend

    if len(Ts) > 1 or args.x or args.data:
        raise InputError("--blend takes one temperature, and neither -x nor --data.")
    known = solid.knowledge(args, model, with_database=True)
    blend = solubility_over_blend(model, Ts[0], **known)
    shared.draw(args, "plot_blend", blend)
    columns = {
        f"x {model.names[2]} in solvent": blend.shares,
        "x_solute": blend.x,
        "g/kg solvent": blend.grams_per_kg,
        **dict(zip(_INTERVAL * bars, (blend.low, blend.high), strict=False)),
        "yield": blend.yields,
        "liquids": 1 + blend.splits,
    }
    fields = {**shared.describe(model), "T": _units.text(args, "T", blend.T), "From": blend.basis}
    shared.report(args, fields, list(columns), zip(*columns.values(), strict=True))
