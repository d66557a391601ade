"""What the commands for phase equilibria share."""

import argparse
import inspect
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import asdict
from typing import TYPE_CHECKING, Any, TypedDict

from thermo_cosmosac.cli import options, output
from thermo_cosmosac.cli.commands import _units
from thermo_cosmosac.errors import InputError

if TYPE_CHECKING:
    from thermo_cosmosac.equilibrium import StableFlash
    from thermo_cosmosac.equilibrium.uncertainty.results import Doubt


class Conditions(TypedDict, total=False):
    T: float
    P: float


def add_command(
    subparsers: options.Subparsers, name: str, summary: str, example: str, count: int | str = "+"
) -> argparse.ArgumentParser:
    """Add a command that takes compounds, a model and an output format."""
    parser = subparsers.add_parser(
        name,
        help=summary,
        description=f"{summary[0].upper()}{summary[1:]}.",
        epilog=f"Example: cosmosac {name} {example}",
    )
    options.add_compounds(parser, count)
    options.add_model_options(parser)
    output.add_format_option(parser)
    _units.add_option(parser)
    return parser


def add_temperature(parser: argparse.ArgumentParser, default: str | None = "298.15K") -> None:
    tail = " (default: %(default)s)" if default else ""
    parser.add_argument("-T", default=default, help=f"such as 351K, 78C or -T=-20C{tail}")


def add_pressure(parser: argparse.ArgumentParser, tail: str = "") -> None:
    parser.add_argument("-P", help=f"such as 1atm, 50kPa, 2barg or -P=-0.5barg{tail}")


def conditions(args: argparse.Namespace) -> Conditions:
    """Those of ``-T`` and ``-P`` that are given, in K and Pa."""
    from thermo_cosmosac.tables.units import parse_pressure, parse_temperature

    given = Conditions()
    if getattr(args, "T", None) is not None:
        given["T"] = parse_temperature(args.T)
    if getattr(args, "P", None) is not None:
        given["P"] = parse_pressure(args.P)
    return given


def add_plot(parser: argparse.ArgumentParser, columns: str | None = None) -> None:
    """Add ``--plot``, and ``--data`` if measured `columns` can be drawn."""
    parser.add_argument("--plot", metavar="FILE", help="draw it in a .png, .svg or .pdf file")
    if columns:
        parser.add_argument("--data", metavar="TABLE", help=f"measured points to draw: {columns}")


def draw(args: argparse.Namespace, function: str, *arguments: Any, **more: Any) -> None:
    """Write the figure that ``--plot`` asks for, with a function of `plots`."""
    measured = {"measured": args.data} if getattr(args, "data", None) else {}
    if args.plot is None:
        if measured:
            raise InputError("--data is drawn on the figure, so it needs --plot FILE.")
        return
    from thermo_cosmosac import plots
    from thermo_cosmosac.plots._figure import save_figure

    plot = getattr(plots, function)
    units = {"units": _units.shown(args)} if "units" in inspect.signature(plot).parameters else {}
    save_figure(plot(*arguments, **measured, **units, **more), args.plot)


def add_flasher_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--gas", help="virial, with acid dimers (default); ideal; or a cubic: PR, SRK, ..."
    )
    parser.add_argument("--eos", help="PR: one equation of state for all phases, at any pressure")
    parser.add_argument(
        "--critical",
        action="append",
        default=[],
        metavar="COMPOUND=TC,PC",
        help="a critical point for --eos, as in acetone=508K,47bar; repeatable",
    )
    parser.add_argument(
        "--nonvolatile",
        action="append",
        default=[],
        metavar="COMPOUND",
        help="a compound that stays in the liquid, as salts do; repeatable",
    )
    parser.add_argument(
        "--psat",
        action="append",
        default=[],
        metavar="COMPOUND=CHOICE",
        help="another vapour pressure: a method of thermo, or A,B,C of "
        "log10(P/Pa) = A - B/(T/K + C); repeatable",
    )


def flasher_from(args: argparse.Namespace, **more: Any) -> "StableFlash":
    """The flasher that the options describe."""
    from thermo_cosmosac.equilibrium import make_flasher

    choices = {}
    for text in args.psat:
        name, _, choice = text.rpartition("=")
        if not name:
            raise InputError(f"Write --psat as COMPOUND=METHOD or COMPOUND=A,B,C, not {text!r}.")
        choices[name] = choice.split(",") if "," in choice else choice
    return make_flasher(
        args.IDs,
        options.model_class(args.model),
        gas=args.gas,
        vapor_pressures=choices,
        nonvolatile=args.nonvolatile,
        eos=args.eos,
        critical=dict(map(_critical_point, args.critical)),
        parameters=args.parameters,
        database=options.database_from(args),
        **more,
    )


def _critical_point(text: str) -> tuple[str, tuple[float, float]]:
    from thermo_cosmosac.tables.units import parse_pressure, parse_temperature

    name, _, point = text.rpartition("=")
    if not name or point.count(",") != 1:
        raise InputError(f"Write --critical as COMPOUND=TC,PC, not {text!r}.")
    Tc, Pc = point.split(",")
    return name, (parse_temperature(Tc), parse_pressure(Pc))


def describe(source: Any) -> dict[str, str]:
    """The heading of a report: what a model, or a flasher, rests on."""
    if not hasattr(source, "flash"):
        return {"Model": f"{type(source).__name__}, parameters {source.parameters.name}"}
    liquid, names = source.liquid0, source.constants.names
    model = liquid.GibbsExcessModel
    methods = [
        f"{name}: {'Henry' if dissolved else curve.method}"
        for name, curve, dissolved in zip(
            names, source.correlations.VaporPressures, liquid.henry_components, strict=True
        )
    ]
    return {
        **describe(getattr(model, "solvents", model)),
        **_describe_gas(source.gas, names),
        "Psat": "; ".join(methods),
    }


def _describe_gas(gas: Any, names: Sequence[str]) -> dict[str, str]:
    from thermo_cosmosac.equilibrium.phases.cubic.phases import CubicPhase
    from thermo_cosmosac.equilibrium.phases.virial_gas import VirialGas

    if isinstance(gas, CubicPhase):
        return {"Equation of state": "Peng-Robinson with the Huron-Vidal rule, for all phases"}
    if not isinstance(gas, VirialGas):
        return {"Gas": gas.eos_class.__name__ if hasattr(gas, "eos_class") else "ideal"}
    acids = [name for name, K in zip(names, gas.coefficients.dimer_factors, strict=True) if K]
    return {"Gas": f"virial, with dimers of {' and '.join(acids)}" if acids else "virial"}


def report(
    args: argparse.Namespace,
    fields: Mapping[str, Any],
    columns: Sequence[str],
    rows: Iterable[Sequence[Any]],
    details: Mapping[str, Any] | None = None,
    doubts: "Sequence[Doubt] | None" = None,
) -> None:
    """Print a table between a heading of `fields` and any `doubts`; CSV has the table alone.

    JSON is a list of the rows, or with `details` an object that has them and ``rows``. Doubts that
    have no place in the format go to standard error.
    """
    rows = list(rows)
    if args.format == "json" and details is not None:
        judged = {} if doubts is None else {"doubts": list(map(asdict, doubts))}
        records = [dict(zip(columns, row, strict=True)) for row in rows]
        output.print_json({**details, **judged, "rows": records})
    elif args.format != "table":
        output.print_table(columns, rows, args.format)
        for doubt in doubts or ():
            output.note(f"in doubt: {doubt}")
    else:
        output.print_fields(fields)
        if rows:
            print()
            titles, cells, formats = _units.table(args, columns, rows)
            output.print_table(titles, cells, specs=formats)
        if doubts:
            print()
            for doubt in doubts:
                output.print_fields({"In doubt": f"{doubt}"})
