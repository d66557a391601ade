"""Excess properties, sigma curves and rankings."""

from itertools import cycle
from typing import TYPE_CHECKING, Any

import numpy as np

from thermo_cosmosac.plots._figure import (
    BLUE,
    GREEN,
    GREY,
    MEASURED,
    RED,
    axes,
    fraction_axis,
    legend,
    new_figure,
    plain,
    title,
)
from thermo_cosmosac.plots.measured import Measured, measured_series

if TYPE_CHECKING:
    from thermo_cosmosac.equilibrium import ExcessCurves, Screening, SigmaCurves

_KIND_STYLES = ("-", "--", ":", "-.", (0, (6, 1, 1, 1, 1, 1)), (0, (1, 3)))


def plot_excess(curves: "ExcessCurves", measured: Measured = None) -> Any:
    """Draw γ, GE and HE against x, and return the Matplotlib figure.

    `measured` has ``x1``, with any of ``gamma1``, ``gamma2``, ``GE`` and ``HE``.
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
    figure.suptitle(title(curves.names, f"{curves.T:g} K"))
    return figure


def plot_sigma(curves: "SigmaCurves") -> Any:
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
    right.set(ylabel="μ / (kJ/mol)", title=f"Sigma potential at {curves.T:g} K")
    for ax in (left, right):
        ax.set_xlabel("σ / (e/Å²)")
    legend(left)
    return figure


def plot_screening(screening: "Screening", top: int = 15, ax: Any = None) -> Any:
    """Draw the `top` candidates: bars for solvents, or selectivity against capacity for a pair."""
    ax = axes(ax)
    best, rest = screening.candidates[:top], screening.candidates[top:]
    if best and best[0].selectivity is not None:
        points = np.array([(each.capacity, each.selectivity) for each in best + rest])
        ax.loglog(*points[len(best) :].T, ".", color=GREY, alpha=0.4, markersize=4)
        for rank, (candidate, point) in enumerate(zip(best, points, strict=False), 1):
            ax.plot(*point, "o", color=BLUE, markersize=4, label=f"{rank}  {plain(candidate.name)}")
            ax.annotate(rank, point, xytext=(3, 3), textcoords="offset points", fontsize="x-small")
        ax.set(xlabel="capacity, 1/γ∞", ylabel="selectivity")
        legend(ax, loc="upper left", bbox_to_anchor=(1.0, 1.0), handlelength=0, markerscale=0)
    else:
        solid = screening.ranked_by == "solubility"
        values = [each.solubility if solid else each.capacity for each in best]
        ax.barh(
            range(len(best)), values, color=BLUE, tick_label=[plain(c.name) for c in best] or None
        )
        ax.invert_yaxis()
        ax.set_xlabel("solubility, mole fraction" if solid else "capacity, 1/γ∞")
    ax.set_title(f"The best {len(best)} of {len(screening.candidates)} by {screening.ranked_by}")
    return ax.figure
