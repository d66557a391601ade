"""``cosmosac parameters``: list, show, change and save parameter sets."""

import argparse
import json
from typing import TYPE_CHECKING, Any

from thermo_cosmosac.cli import options, output
from thermo_cosmosac.errors import FileFormatError, InputError

if TYPE_CHECKING:
    from thermo_cosmosac.models.core.parameters import Parameters


def register(subparsers: options.Subparsers) -> None:
    """Add the command."""
    parser = subparsers.add_parser(
        "parameters",
        help="list, show, change and save parameter sets",
        description="List the parameter sets and the surfaces they were made for, or show one.",
        epilog="Example: cosmosac parameters published --model 2010 --set c_OH_OH=3800 "
        "--save mine.json",
    )
    parser.add_argument("name", nargs="?", metavar="SET", help="the name or file of a set to show")
    parser.add_argument("--model", metavar="NAME", help="the model whose sets are meant")
    parser.add_argument(
        "--set", action="append", default=[], metavar="KEY=VALUE", help="change a value; repeatable"
    )
    parser.add_argument("--save", metavar="FILE", help="write the set as JSON, for --parameters")
    output.add_format_option(parser)
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> None:
    """Print the list of sets, or one set."""
    if args.name is None:
        if args.set or args.save:
            raise InputError("Name the set to start from: cosmosac parameters SET --set ...")
        _print_list(args)
        return
    parameters = _find(args.name, args.model)
    if args.set:
        parameters = parameters.derive(**dict(map(_change, args.set)))
    if args.save:
        parameters.save(args.save)
        output.note(f"Wrote {args.save}. Use it with --parameters {args.save}")
    _print_set(parameters, args.format)


def _find(name: str, model: str | None) -> "Parameters":
    """A set of the named model, or else of the first model that has it, the default one first."""
    from thermo_cosmosac.models import MODELS
    from thermo_cosmosac.models.core.parameters import find_parameters

    errors = []
    for candidate in [model] if model else [None, *MODELS]:
        sets = options.model_class(candidate).parameter_sets
        try:
            return find_parameters(sets, name)
        except (InputError, FileFormatError) as error:
            errors.append(error)
    raise errors[0]


def _change(text: str) -> tuple[str, Any]:
    key, _, value = (part.strip() for part in text.partition("="))
    if key in ("name", "citation"):
        return key, value
    try:
        return key, float(value)
    except ValueError:
        if value.lower() in ("true", "false"):
            return key, value.lower() == "true"
        raise InputError(f"Write --set as KEY=NUMBER or KEY=true, not {text!r}.") from None


def _surfaces(parameters: "Parameters") -> str:
    from thermo_cosmosac.surface import BUNDLED_ORIGIN

    origins = [
        f"{origin} (bundled)" if origin == BUNDLED_ORIGIN else str(origin)
        for origin in parameters.origins
    ]
    return "; ".join(origins) or ("not stated" if hasattr(parameters, "r_av") else "none needed")


def _print_list(args: argparse.Namespace) -> None:
    from thermo_cosmosac.models import MODELS

    wanted = options.model_class(args.model) if args.model else None
    rows = [
        [name, parameters.name, _surfaces(parameters), parameters.citation]
        for name, model in MODELS.items()
        if wanted in (None, model)
        for parameters in model.parameter_sets
    ]
    columns = ["model", "set", "surfaces", "citation"][: 3 if args.format == "table" else 4]
    output.print_table(columns, [row[: len(columns)] for row in rows], args.format)


def _print_set(parameters: "Parameters", format: str) -> None:
    if format == "json":
        output.print_json(parameters.to_dict())
        return
    values = parameters.values()
    if format == "csv":
        cells = [(key, json.dumps(v) if isinstance(v, list) else v) for key, v in values.items()]
        output.print_table(["parameter", "value"], cells, format)
        return
    lists = {key: getattr(parameters, key) for key in values if isinstance(values[key], list)}
    tables = {key: rows for key, rows in lists.items() if rows and hasattr(rows[0], "_fields")}
    calibrated = [f"{each.first.name} + {each.second.name}" for each in parameters.corrections]
    output.print_fields(
        {
            "model": parameters.form,
            "set": parameters.name,
            "surfaces": _surfaces(parameters),
            "citation": parameters.citation,
            "learned term": parameters.network or None,
            "calibrated pairs": "; ".join(calibrated) or None,
            **{key: str(value) for key, value in values.items() if key not in tables},
        }
    )
    for rows in tables.values():
        print()
        output.print_table(rows[0]._fields, rows, specs=dict.fromkeys(rows[0]._fields, ".8g"))
