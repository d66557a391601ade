"""Excess properties and sigma curves."""

from itertools import cycle
from typing import TYPE_CHECKING, Any

import numpy as np

from thermo_cosmosac.plots._figure import (
    BLUE,
    GREEN,
    GREY,
    MEASURED,
    RED,
    Units,
    fraction_axis,
    legend,
    new_figure,
    plain,
    title,
    with_unit,
)
from thermo_cosmosac.plots.measured import Measured, measured_series

if TYPE_CHECKING:
    from thermo_cosmosac.equilibrium import ExcessCurves, SigmaCurves

_KIND_STYLES = ("-", "--", ":", "-.", (0, (6, 1, 1, 1, 1, 1)), (0, (1, 3)))


def plot_excess(curves: "ExcessCurves", measured: Measured = None, *, units: Units = None) -> Any:
    """Draw γ, GE and HE against x, and return the Matplotlib figure.

    `measured` has ``x1``, with any of ``gamma1``, ``gamma2``, ``GE`` and ``HE``. `units` is
    like ``{"T": "°C"}``.
    """
    figure = new_figure(9.6, 4.4)
    left, right = figure.subplots(1, 2)
    lines = {
        "gamma1": (left, curves.gammas[:, 0], BLUE, f"γ of {plain(curves.names[0])}"),
        "gamma2": (left, curves.gammas[:, 1], RED, f"γ of {plain(curves.names[1])}"),
        "GE": (right, curves.GE, BLUE, "$G^E$"),
        "HE": (right, curves.HE, RED, "$H^E$"),
    }
    series = measured_series(measured, *(("x1", column) for column in lines))
    for column, (ax, values, color, label) in lines.items():
        ax.plot(curves.x, values, color=color, label=label)
        if ("x1", column) in series:
            ax.plot(*series["x1", column], "o", color=color, label=f"{label}, measured", **MEASURED)
    left.set(ylabel="activity coefficient", yscale="log" if curves.gammas.max() > 20 else "linear")
    right.set(ylabel="excess property / (J/mol)")
    for ax, ideal in ((left, 1.0), (right, 0.0)):
        ax.axhline(ideal, color=GREY, linewidth=0.5)
        for gap in curves.gaps:
            ax.axvspan(*gap, color=GREEN, alpha=0.12, lw=0, label="splits into two liquids")
        fraction_axis(ax, curves.names[0])
        legend(ax)
    figure.suptitle(title(curves.names, with_unit(units, "T", curves.T)))
    return figure


def plot_sigma(curves: "SigmaCurves", *, units: Units = None) -> Any:
    """Draw sigma profiles beside the sigma potentials of the pure liquids; return the figure."""
    figure = new_figure(9.6, 4.4)
    left, right = figure.subplots(1, 2, sharex=True)
    for index, name in enumerate(curves.names):
        areas, potentials = curves.areas[index], curves.potentials[index]
        for row, style in zip(np.flatnonzero(areas.any(axis=1)), cycle(_KIND_STYLES)):
            label = f" {plain(name)}" + (f", {curves.kinds[row]}" if len(curves.kinds) > 1 else "")
            left.plot(curves.sigmas, areas[row], ls=style, color=f"C{index}", label=label)
            right.plot(curves.sigmas, potentials[row] / 1e3, ls=style, color=f"C{index}")
    left.set(ylabel="area / Å²", title="Sigma profile", ylim=(0.0, None))
    right.set(ylabel="μ / (kJ/mol)", title=f"Sigma potential at {with_unit(units, 'T', curves.T)}")
    for ax in (left, right):
        ax.set_xlabel("σ / (e/Å²)")
    legend(left)
    return figure
