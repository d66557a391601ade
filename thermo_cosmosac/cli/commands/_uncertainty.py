"""Error bars on request, and doubts unasked."""

import argparse
import warnings
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any

from thermo_cosmosac.errors import ConvergenceError, CosmoSacWarning, InputError

if TYPE_CHECKING:
    from thermo_cosmosac.equilibrium.uncertainty.results import Doubt, Interval

VALUE, PREDICTED, BOUNDS = "value", "predicted", ("90% low", "90% high")
"""The column that tells a row of results from the two rows of its bounds, and its entries."""


def add_option(parser: argparse.ArgumentParser, what: str = "") -> None:
    """Add ``--uncertainty``."""
    parser.add_argument("--uncertainty", action="store_true", help=f"add 90%% intervals{what}")


def bounds(intervals: Sequence["Interval"]) -> list[list[Any]]:
    """The row of the low ends and that of the high ends, each after its label."""
    return [[label, *(each[n] for each in intervals)] for n, label in enumerate(BOUNDS)]


def doubts(source: Any, find: Callable[[], list["Doubt"]]) -> "list[Doubt] | None":
    """What `find` gives, if a model or a flasher has error bars. It never stops a command."""
    from thermo_cosmosac.equilibrium.uncertainty.response import model_in

    model = model_in(source.liquids[0]) if hasattr(source, "flash") else source
    if not getattr(model, "has_uncertainty", False):
        return None
    try:
        with warnings.catch_warnings():  # These would be about states that nobody asked for.
            warnings.simplefilter("ignore", CosmoSacWarning)
            return find()
    except (ConvergenceError, InputError) as error:
        warnings.warn(f"Cannot tell what is in doubt. {error}", CosmoSacWarning, stacklevel=2)
        return None
