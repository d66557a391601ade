"""``cosmosac export``: NRTL, UNIQUAC or Wilson parameters for another simulator."""

import argparse
import sys
from pathlib import Path

from thermo_cosmosac.cli import options, output
from thermo_cosmosac.errors import InputError

_SUFFIXES = {".inp": "aspen", ".csv": "dwsim", ".ipd": "chemsep", ".json": "thermo"}


def register(subparsers: options.Subparsers) -> None:
    """Add the command."""
    parser = subparsers.add_parser(
        "export",
        help="NRTL, UNIQUAC or Wilson parameters for Aspen Plus, DWSIM, ChemSep or thermo",
        description="Fit NRTL, UNIQUAC or Wilson to the model, and write the parameters with "
        "their errors in a simulator's own convention and units.",
        epilog="Example: cosmosac export ethanol water cyclohexane --to aspen -T 40C 80C",
    )
    options.add_compounds(parser)
    parser.add_argument(
        "--to",
        type=str.lower,
        choices=list(_SUFFIXES.values()),
        help=f"(default: by the file's ending, {', '.join(_SUFFIXES)}; without a file, thermo)",
    )
    parser.add_argument("--equation", default="NRTL", help="NRTL (default), UNIQUAC or Wilson")
    parser.add_argument(
        "-T",
        nargs="+",
        default=["25C", "100C"],
        help="a lowest and a highest temperature, or one for 10 K on either side "
        "(default: 25C 100C)",
    )
    parser.add_argument("-o", "--output", metavar="FILE", help="(default: standard output)")
    parser.add_argument("--alpha", type=float, help="NRTL's non-randomness (default: fitted)")
    for flag, meaning in {
        "--rs": "UNIQUAC's r of each compound in your simulator",
        "--qs": "UNIQUAC's q likewise",
        "--volumes": "Wilson's molar volumes in DWSIM or ChemSep, in m3/mol",
    }.items():
        parser.add_argument(flag, nargs="+", type=float, metavar="VALUE", help=meaning)
    parser.add_argument(
        "--pairs-only", action="store_true", help="fit each binary alone, and not the mixture too"
    )
    options.add_model_options(parser)
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> None:
    """Print the parameters, or write them and print the errors of the fit."""
    from thermo_cosmosac._support import write_atomically
    from thermo_cosmosac.equilibrium.design.export import export_parameters
    from thermo_cosmosac.tables.units import parse_temperature

    to = args.to or (_SUFFIXES.get(Path(args.output).suffix.lower()) if args.output else "thermo")
    if to is None:
        raise InputError(f"Cannot tell a simulator from {args.output!r}. Name one with --to.")
    if len(args.T) > 2:
        raise InputError("Give one temperature, or a lowest and a highest.")
    Ts = [parse_temperature(text) for text in args.T]
    text, fit = export_parameters(
        options.model_from(args, args.IDs),
        to,
        args.equation,
        (Ts[0], Ts[-1]),
        alpha=args.alpha,
        rs=args.rs,
        qs=args.qs,
        volumes=args.volumes,
        mixture=not args.pairs_only,
    )
    if args.output is None:
        sys.stdout.write(text)
        return
    write_atomically(args.output, text)
    errors = {f"ln gamma, {' + '.join(names)}": misfit for names, misfit in fit.pairs.items()}
    errors |= {"ln gamma, the mixture": fit.mixture} if fit.mixture else {}
    errors |= {"x of coexisting liquids": fit.tie_lines} if fit.tie_lines else {}
    rows = [[what, *misfit] for what, misfit in errors.items()]
    output.print_table(["error in", "rms", "largest"], rows, specs={"rms": ".3f", "largest": ".3f"})
    output.note(f"Wrote {args.output}.")
