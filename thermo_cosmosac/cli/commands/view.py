"""``cosmosac view``: a molecule's surface as a rotatable, offline HTML page."""

import argparse
import webbrowser
from pathlib import Path

from thermo_cosmosac.cli.commands._files import add_source_options, file_stem, load_source
from thermo_cosmosac.cli.options import Subparsers
from thermo_cosmosac.cli.output import note
from thermo_cosmosac.errors import InputError


def register(subparsers: Subparsers) -> None:
    """Add the command."""
    parser = subparsers.add_parser(
        "view",
        help="write a rotatable 3D view of a surface as an HTML page",
        description="Write one HTML page, which needs no network, with the surface coloured by "
        "its charge density, its atoms and its hydrogen-bond centres.",
    )
    parser.add_argument("source", help="a COSMO file or a compound")
    parser.add_argument("-o", "--output", metavar="FILE", help="the page (default: NAME.html)")
    parser.add_argument("--open", action="store_true", help="open the page in the browser")
    add_source_options(parser)
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> None:
    """Write the page."""
    from thermo_cosmosac.plots.surface_view import view_surface

    if args.output and Path(args.output).suffix.lower() not in (".html", ".htm"):
        raise InputError(f"The view is a web page. Name it .html, not {args.output}.")
    surface = load_source(args)
    page = Path(args.output or f"{file_stem(args.source, surface.name)}.html")
    view_surface(surface, page)  # type: ignore[arg-type]  # It explains why a profile won't do.
    note(f"Wrote {page}")
    if args.open:
        webbrowser.open(page.absolute().as_uri())
