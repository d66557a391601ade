"""The residuals of a calibration, before and after: a panel for each measured quantity."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from thermo_cosmosac._support import Floats
from thermo_cosmosac.plots._figure import BLUE, GREY, MEASURED, RED, new_figure, plain

if TYPE_CHECKING:
    from thermo_cosmosac.fitting.pairs.calibration import Calibration

_COLUMNS, _MOST_PANELS = 3, 24


class _Panel(NamedTuple):
    title: str
    xlabel: str
    ylabel: str
    x: Floats
    before: Floats
    after: Floats


def plot_residuals(calibration: "Calibration") -> Any:
    """Draw predicted less measured values, and return the Matplotlib figure.

    Of more than 24 panels, the first are drawn, and the title says so.
    """
    every = list(_panels(calibration))
    panels = every[:_MOST_PANELS]
    columns = min(len(panels), _COLUMNS)
    rows = -(-len(panels) // columns)
    figure = new_figure(0.4 + 3.8 * columns, 0.3 + 3.0 * rows)
    for number, panel in enumerate(panels, 1):
        ax = figure.add_subplot(rows, columns, number)
        ax.axhline(0.0, color=GREY, linewidth=0.8)
        ax.plot(panel.x, panel.before, marker="o", color=RED, label="predicted", **MEASURED)
        ax.plot(panel.x, panel.after, "o", markersize=4, color=BLUE, label="calibrated")
        ax.set(xlabel=panel.xlabel, ylabel=panel.ylabel)
        ax.set_title(plain(panel.title), fontsize="medium")
    figure.legend(*ax.get_legend_handles_labels(), loc="outside lower center", ncols=2)
    if len(every) > len(panels):
        figure.suptitle(f"The first {len(panels)} of {len(every)} quantities")
    return figure


def _panels(calibration: "Calibration") -> Iterator[_Panel]:
    for system, *arrays in zip(
        calibration.systems, calibration.before, calibration.after, strict=True
    ):
        values = np.reshape([system.measured, *arrays], (3, len(system), -1))
        xlabel, x = system.abscissa
        for column, quantity in enumerate(system.quantities):
            measured, predicted = values[0, :, column], values[1:, :, column]
            errors, ylabel = predicted - measured, f"error in {quantity}"
            if quantity in ("P/Pa", "solubility"):
                errors, ylabel = 100.0 * errors / measured, f"{ylabel.removesuffix('/Pa')} / %"
            if not np.isnan(measured).all():
                yield _Panel(system.name, xlabel, ylabel, x, *errors)
