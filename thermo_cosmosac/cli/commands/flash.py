"""``cosmosac flash``: the stable phases of a feed."""

import argparse
from typing import TYPE_CHECKING, Any

from thermo_cosmosac.cli import options
from thermo_cosmosac.cli.commands import _equilibrium as shared
from thermo_cosmosac.cli.commands import _feed, _uncertainty, _units
from thermo_cosmosac.errors import InputError, MissingDataError

if TYPE_CHECKING:
    from thermo import EquilibriumState

    from thermo_cosmosac.equilibrium.uncertainty.flashes import FlashUncertainty


def register(subparsers: options.Subparsers) -> None:
    """Add the command."""
    parser = shared.add_command(
        subparsers,
        "flash",
        "the stable phases of a feed, from two of T, P, VF, H and S",
        "ethanol water -z 0.4 0.6 -T 82C -P 1atm",
    )
    _feed.add_options(parser, "-z", "mole fractions (default: equal)")
    shared.add_temperature(parser, None)
    shared.add_pressure(parser)
    parser.add_argument(
        "--VF", "--vf", type=float, help="molar vapour fraction: 0 bubble, 1 dew point"
    )
    parser.add_argument("-H", type=float, help="J/mol, from the ideal gas at 298.15 K")
    parser.add_argument("-S", type=float, help="J/(mol K), from the same at 1 atm")
    _uncertainty.add_option(parser)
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
    from thermo_cosmosac.equilibrium.uncertainty.flashes import flash_uncertainty, phase_doubts

    given = {name: value for name in ("VF", "H", "S") if (value := getattr(args, name)) is not None}
    specs = {**shared.conditions(args), **given}
    if len(specs) != 2 or len(given) == 2:
        raise InputError(
            "Give -T and -P, or one of them with --VF, -H or -S. For example: -T 82C -P 1atm, "
            "or -P 1atm --VF 0 for the bubble point."
        )
    flasher = shared.flasher_from(args, henry=_henry(args.henry))
    names, zs, masses = flasher.constants.names, args.z or [1.0 / flasher.N] * flasher.N, None
    if args.masses:
        masses = _feed.MolarMasses.of(names, flasher.constants.MWs)
        zs = masses.mole_fractions(args.masses)
    state = flasher.flash(zs=zs, **specs)
    bars = flash_uncertainty(state) if args.uncertainty else None
    doubts = bars.doubts if bars else _uncertainty.doubts(flasher, lambda: phase_doubts(state))

    H, S = _caloric(state)
    fields = {
        **shared.describe(flasher),
        "T": _condition(args, state, bars, "T"),
        "P": _condition(args, state, bars, "P"),
        "VF": _with_interval(state.VF, *bars.VF) if bars and args.VF is None else None,
        "H": None if H is None else f"{H:.1f} J/mol",
        "S": None if S is None else f"{S:.3f} J/(mol K)",
    }
    details = {"T": state.T, "P": state.P, "VF": state.VF, "H": H, "S": S}
    if bars:
        details["uncertainty"] = {"T": bars.T, "P": bars.P, "VF": bars.VF}
    columns = ["phase", *[_uncertainty.VALUE] * bool(bars), "fraction", *names]
    columns += ["T/K", "P/Pa"] * (args.format == "csv")
    rows = _rows(args, state, bars, None)
    if masses:
        by_mass = [["mass", *row] for row in _rows(args, state, bars, masses)]
        columns, rows = ["basis", *columns], by_mass + [["moles", *row] for row in rows]
    shared.report(args, fields, columns, rows, details, doubts)


def _rows(
    args: argparse.Namespace,
    state: "EquilibriumState",
    bars: "FlashUncertainty | None",
    masses: _feed.MolarMasses | None,
) -> list[list[Any]]:
    """One for each phase, by moles or else by mass, each followed by any bounds."""
    count, csv = state.liquid_count, args.format == "csv"
    labels = ["vapour"] * state.gas_count
    labels += ["liquid"] if count == 1 else [f"liquid {n + 1}" for n in range(count)]
    phases = [[beta, *phase.zs] for beta, phase in zip(state.betas, state.phases, strict=True)]
    feed, rows = [1.0, *state.zs], []
    if masses:
        phases, [feed] = masses.phases(phases), masses.phases([feed])
    for n, (label, values) in enumerate(zip(labels, phases, strict=True)):
        rows.append(
            [label, *[_uncertainty.PREDICTED] * bool(bars), *values, *[state.T, state.P] * csv]
        )
        if bars:
            betas, zs = (bars.betas_mass, bars.ws) if masses else (bars.betas, bars.zs)
            assert betas and zs
            ends = _uncertainty.bounds([betas[n], *zs[n], *[bars.T, bars.P] * csv])
            rows += [[None if args.format == "table" else label, *end] for end in ends]
    return rows + [["feed", *[None] * bool(bars), *feed]] * (args.format == "table")


def _condition(
    args: argparse.Namespace, state: "EquilibriumState", bars: "FlashUncertainty | None", name: str
) -> str:
    """T or P in the user's unit, with its interval if it has one, or else in a second unit."""
    value = getattr(state, name)
    if bars and getattr(args, name) is None:
        interval = _units.text(args, name, *getattr(bars, name))
        return f"{_units.text(args, name, value)} (90%: {interval})"
    return _units.twice(args, name, value)


def _with_interval(value: float, low: float, high: float) -> str:
    return f"{value:.4f} (90%: {low:.4f} to {high:.4f})"


def _caloric(state: "EquilibriumState") -> tuple[float | None, float | None]:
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
