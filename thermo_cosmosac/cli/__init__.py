"""The ``cosmosac`` command. Each module of `commands` adds one subcommand."""

import argparse
import atexit
import gc
import importlib
import logging
import os
import pkgutil
import sys
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from importlib.metadata import version
from typing import Any

from thermo_cosmosac.cli import commands
from thermo_cosmosac.cli.output import note
from thermo_cosmosac.errors import CosmoSacError, CosmoSacWarning

__all__ = ["main"]


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command and return its exit status.

    The status is 0 after success, 1 after an error, 2 for a wrong command line and 130 after
    Ctrl-C. Errors and warnings go to standard error, one message each.
    """
    if argv is None:  # The process is ours.
        argv = sys.argv[1:]
        _spare_the_collector()
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):  # A legacy code page has no γ or Å.
            stream.reconfigure(errors="backslashreplace")
    try:
        args = build_parser(*argv[:1]).parse_args(argv)
    except SystemExit as stop:
        return int(stop.code or 0)
    with warnings.catch_warnings(), _notices():
        warnings.simplefilter("default", CosmoSacWarning)
        warnings.showwarning = partial(_show_warning, set())
        try:
            status = args.run(args) or 0
            sys.stdout.flush()
            return int(status)
        except BrokenPipeError:  # As in `cosmosac list | head`.
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            return 0
        except CosmoSacError as error:
            note(f"error: {error}")
        except OSError as error:
            where = f"{error.filename}: " if error.filename else ""
            note(f"error: {where}{error.strerror or error}")
        except KeyboardInterrupt:
            note("interrupted")
            return 130
    return 1


def build_parser(command: str | None = None) -> argparse.ArgumentParser:
    """Collect the subcommands, or only `command` if it is one.

    Each sets ``run``, a function of the parsed arguments.
    """
    parser = argparse.ArgumentParser(
        prog="cosmosac", description="Predict how liquids mix, from molecular structure alone."
    )
    parser.add_argument("--version", action="version", version=version("thermo-cosmosac"))
    subparsers = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    names = [module.name for module in pkgutil.iter_modules(commands.__path__)]
    names = [name for name in names if not name.startswith("_")]
    for name in [command] if command in names else names:
        importlib.import_module(f"{commands.__name__}.{name}").register(subparsers)
    return parser


def _spare_the_collector() -> None:
    """Searching the libraries' million objects for cycles would take a third of a short run."""
    gc.set_threshold(500_000)
    atexit.register(gc.freeze)


@contextmanager
def _notices() -> Iterator[None]:
    """Show what the package logs, such as that it is compiling."""
    logger, handler = logging.getLogger("thermo_cosmosac"), logging.StreamHandler()
    level = logger.level
    logger.setLevel(logging.INFO)
    logger.addHandler(handler)
    try:
        yield
    finally:
        logger.removeHandler(handler)
        logger.setLevel(level)


def _show_warning(shown: set[str], message: Warning | str, *details: Any, **more: Any) -> None:
    if (text := " ".join(str(message).split())) not in shown:
        shown.add(text)
        note(f"warning: {text}")
