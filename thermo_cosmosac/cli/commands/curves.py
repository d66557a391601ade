"""``cosmosac profile`` and ``excess``: a model's own curves."""

import argparse

from thermo_cosmosac.cli import options
from thermo_cosmosac.cli.commands import _equilibrium as shared
from thermo_cosmosac.cli.commands import _uncertainty


def register(subparsers: options.Subparsers) -> None:
    """Add the commands."""
    profile = shared.add_command(
        subparsers, "profile", "sigma profiles and potentials", "water acetone --plot sigma.png"
    )
    shared.add_temperature(profile)
    shared.add_plot(profile)
    profile.set_defaults(run=run_profile)

    excess = shared.add_command(
        subparsers, "excess", "gamma, GE and HE of a binary against x", "acetone chloroform", 2
    )
    shared.add_temperature(excess)
    excess.add_argument("--points", type=options.positive_integer, default=51, help="(default: 51)")
    shared.add_plot(excess, "x1, with gamma1, gamma2, GE or HE")
    excess.set_defaults(run=run_excess)


def run_profile(args: argparse.Namespace) -> None:
    """Print one row for each compound and charge density."""
    from thermo_cosmosac.equilibrium import sigma_curves

    model = options.model_from(args, args.IDs)
    curves = sigma_curves(model, shared.conditions(args)["T"])
    shared.draw(args, "plot_sigma", curves)
    columns = [
        "compound",
        "sigma",
        *(f"{q} {kind}" for q in ("area", "mu") for kind in curves.kinds),
    ]
    rows = [
        [name, round(sigma, 6), *areas[:, n], *potentials[:, n]]
        for name, areas, potentials in zip(
            curves.names, curves.areas, curves.potentials, strict=True
        )
        for n, sigma in enumerate(curves.sigmas)
    ]
    fields = {**shared.describe(model), "Units": "sigma in e/Å², area in Å², mu in J/mol"}
    shared.report(args, fields, columns, rows)


def run_excess(args: argparse.Namespace) -> None:
    """Print one row for each composition."""
    import numpy as np

    from thermo_cosmosac.equilibrium import excess_curves
    from thermo_cosmosac.equilibrium.uncertainty.gaps import split_doubts

    model = options.model_from(args, args.IDs)
    curves = excess_curves(model, shared.conditions(args)["T"], args.points)
    shared.draw(args, "plot_excess", curves)
    fields = {
        **shared.describe(model),
        "Component 1": model.names[0],
        "Not stable": "; ".join(f"x1 from {a:.5g} to {b:.5g}" for a, b in curves.gaps) or None,
    }
    rows = zip(
        curves.x, *curves.gammas.T, *(np.round([curves.GE, curves.HE], 9) + 0.0), strict=True
    )
    columns = ["x1", "gamma1", "gamma2", "GE (J/mol)", "HE (J/mol)"]
    doubts = _uncertainty.doubts(model, lambda: split_doubts(model, curves.T))
    shared.report(args, fields, columns, rows, doubts=doubts)
