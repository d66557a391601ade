"""``cosmosac flash``: the stable phases of a feed."""

import argparse
from typing import Any

from thermo_cosmosac.cli import options
from thermo_cosmosac.cli.commands import _equilibrium as shared
from thermo_cosmosac.errors import InputError, MissingDataError


def register(subparsers: options.Subparsers) -> None:
    """Add the command."""
    parser = shared.add_command(
        subparsers,
        "flash",
        "the stable phases of a feed, from two of T, P, VF, H and S",
        "ethanol water -z 0.4 0.6 -T 82C -P 1atm",
    )
    parser.add_argument("-z", nargs="+", type=float, help="mole fractions (default: equal)")
    shared.add_temperature(parser, None)
    shared.add_pressure(parser)
    parser.add_argument("--VF", "--vf", type=float, help="vapour fraction: 0 bubble, 1 dew point")
    parser.add_argument("-H", type=float, help="J/mol, from the ideal gas at 298.15 K")
    parser.add_argument("-S", type=float, help="J/(mol K), from the same at 1 atm")
    shared.add_flasher_options(parser)
    parser.add_argument(
        "--henry",
        action="append",
        default=[],
        metavar="GAS[:SOLVENT=H]",
        help="a compound that dissolves by Henry's law, and optionally its constant, as in "
        "nitrogen:ethanol=2800bar; repeatable",
    )
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> None:
    """Print one row for each phase."""
    given = {name: value for name in ("VF", "H", "S") if (value := getattr(args, name)) is not None}
    specs = {**shared.conditions(args), **given}
    if len(specs) != 2 or len(given) == 2:
        raise InputError(
            "Give -T and -P, or one of them with --VF, -H or -S. For example: -T 82C -P 1atm, "
            "or -P 1atm --VF 0 for the bubble point."
        )
    flasher = shared.flasher_from(args, henry=_henry(args.henry))
    state = flasher.flash(zs=args.z or [1.0 / flasher.N] * flasher.N, **specs)

    count = state.liquid_count
    labels = ["vapour"] * state.gas_count
    labels += ["liquid"] if count == 1 else [f"liquid {n + 1}" for n in range(count)]
    H, S = _caloric(state)
    fields = {
        **shared.describe(flasher),
        "T": f"{state.T:.2f} K ({state.T - 273.15:.2f} °C)",
        "P": f"{state.P / 1e3:.6g} kPa",
        "H": None if H is None else f"{H:.1f} J/mol",
        "S": None if S is None else f"{S:.3f} J/(mol K)",
    }
    columns = ["phase", "fraction", *flasher.constants.names]
    rows = [
        [label, beta, *phase.zs]
        for label, beta, phase in zip(labels, state.betas, state.phases, strict=True)
    ]
    if args.format == "csv":
        columns, rows = [*columns, "T/K", "P/Pa"], [[*row, state.T, state.P] for row in rows]
    elif args.format == "table":
        rows.append(["feed", 1.0, *state.zs])
    details = {"T": state.T, "P": state.P, "VF": state.VF, "H": H, "S": S}
    shared.report(args, fields, columns, rows, details)


def _caloric(state: Any) -> tuple[float | None, float | None]:
    from thermo_cosmosac.equilibrium.flash.doubts import require_heat_capacities

    try:
        require_heat_capacities(state.flasher)
    except MissingDataError:
        return None, None
    return state.H(), state.S()


def _henry(texts: list[str]) -> dict[str, dict[str, float]]:
    from thermo_cosmosac.tables.units import parse_pressure

    gases: dict[str, dict[str, float]] = {}
    for text in texts:
        gas, colon, rest = text.partition(":")
        solvent, _, constant = rest.rpartition("=")
        if colon and not solvent:
            raise InputError(f"Write --henry as GAS or GAS:SOLVENT=H, not {text!r}.")
        gases.setdefault(gas, {}).update({solvent: parse_pressure(constant)} if colon else {})
    return gases
