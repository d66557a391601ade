"""Phase diagrams of two components."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from thermo_cosmosac._support import Floats
from thermo_cosmosac.plots._figure import (
    BLUE,
    GREEN,
    GREY,
    MEASURED,
    RED,
    axes,
    fraction_axis,
    legend,
    plain,
    title,
)
from thermo_cosmosac.plots.measured import Measured, measured_series

if TYPE_CHECKING:
    from thermo_cosmosac.equilibrium import LLEDiagram, VLEDiagram

_MARK: dict[str, Any] = {"linestyle": "none", "color": "black", "marker": "o", "markersize": 5}


def plot_vle(diagram: "VLEDiagram", measured: Measured = None, ax: Any = None) -> Any:
    """Draw a T-x-y or P-x-y diagram, and return its Matplotlib figure.

    `measured` has ``T`` or ``P``, with ``x1``, ``y1`` or both. `ax` is where to draw.
    """
    ax = axes(ax)
    symbol, unit, scale = ("T", "K", 1.0) if diagram.isobaric else ("P", "kPa", 1e-3)
    heights = getattr(diagram, symbol) * scale
    bubble = heights.copy()
    for line in diagram.three_phase_lines:
        bubble[(line.x_lean < diagram.x) & (diagram.x < line.x_rich)] = np.nan
        ends = min(line.x_lean, line.y), max(line.x_rich, line.y)
        ax.plot(ends, [getattr(line, symbol) * scale] * 2, color=GREY, label="three phases")
        _draw_gap(ax, line.gap[:, "TP".index(symbol)] * scale, *line.gap[:, 2:].T)
    # A nearly pure liquid lies on the frame, and must show over it.
    on_frame = {"clip_on": False, "zorder": 3}
    ax.plot(diagram.x, bubble, color=BLUE, label="bubble point", **on_frame)
    ax.plot(diagram.y, heights, color=RED, label="dew point", **on_frame)
    for azeotrope in diagram.azeotropes:
        height = getattr(azeotrope, symbol) * scale
        ax.plot(azeotrope.y, height, label=f"azeotrope, {height:.1f} {unit}", zorder=4, **_MARK)
    styles = {"x1": ("measured liquid", BLUE, "o"), "y1": ("measured vapour", RED, "s")}
    series = measured_series(measured, ("x1", symbol), ("y1", symbol))
    for (column, _), (fractions, values) in series.items():
        label, color, marker = styles[column]
        ax.plot(fractions, values * scale, marker=marker, color=color, label=label, **MEASURED)
    fraction_axis(ax, diagram.names[0], "x or y")
    ax.set(ylabel=f"{symbol} / {unit}", title=_title(diagram))
    legend(ax)
    return ax.figure


def plot_xy(diagram: "VLEDiagram", measured: Measured = None, ax: Any = None) -> Any:
    """Draw the vapour's composition against the liquid's. `measured` has ``x1`` and ``y1``."""
    ax = axes(ax)
    ax.plot([0.0, 1.0], [0.0, 1.0], color=GREY, linewidth=0.8, label="y = x")
    y = diagram.y.copy()
    for line in diagram.three_phase_lines:
        y[(line.x_lean < diagram.x) & (diagram.x < line.x_rich)] = np.nan
        ax.plot([line.x_lean, line.x_rich], [line.y] * 2, "--", color=GREEN, label="two liquids")
    ax.plot(diagram.x, y, color=BLUE, label="one liquid", clip_on=False, zorder=3)
    for azeotrope in diagram.azeotropes:
        ax.plot(azeotrope.y, azeotrope.y, label="azeotrope", zorder=4, **_MARK)
    for x, y in measured_series(measured, ("x1", "y1")).values():
        ax.plot(x, y, marker="o", color=RED, label="measured", **MEASURED)
    fraction_axis(ax, diagram.names[0])
    ylabel = f"y, mole fraction of {plain(diagram.names[0])} in the vapour"
    ax.set(ylim=(0.0, 1.0), ylabel=ylabel, title=_title(diagram), aspect="equal")
    legend(ax)
    return ax.figure


def plot_lle(diagram: "LLEDiagram", measured: Measured = None, ax: Any = None) -> Any:
    """Draw a binary's miscibility gaps.

    `measured` has ``T``, with ``x1`` or with ``x1_phase_a`` and ``x1_phase_b``.
    """
    ax = axes(ax)
    for gap in diagram.gaps:
        _draw_gap(ax, *gap.T)
    for T, x, kind in diagram.critical_points:
        ax.plot(x, T, label=f"{kind} critical point, {T:.1f} K", zorder=4, **_MARK)
    if not diagram.gaps:
        ax.text(0.5, 0.5, "one liquid throughout", ha="center", transform=ax.transAxes)
        ax.set_ylim(diagram.T_range)
    wanted = [(column, "T") for column in ("x1", "x1_phase_a", "x1_phase_b")]
    for x, T in measured_series(measured, *wanted).values():
        ax.plot(x, T, marker="o", color=RED, label="measured", clip_on=False, **MEASURED)
    fraction_axis(ax, diagram.names[0])
    ax.set(ylabel="T / K", title=title(diagram.names))
    legend(ax)
    return ax.figure


def plot_solubility(
    names: list[str],
    Ts: Sequence[float],
    solubilities: Sequence[float],
    measured: Measured = None,
    ax: Any = None,
) -> Any:
    """Draw the mole fraction of the first of `names` at saturation against T in K.

    `measured` has ``T``, with ``x1`` or ``x_solute``.
    """
    ax = axes(ax)
    order = np.argsort(Ts)
    ax.semilogy(np.take(Ts, order), np.take(solubilities, order), ".-", label="predicted")
    for T, x in measured_series(measured, ("T", "x1")).values():
        ax.plot(T, x, marker="o", color=RED, label="measured", **MEASURED)
    ax.set(xlabel="T / K", ylabel=f"solubility, mole fraction of {plain(names[0])}")
    ax.set_title(f"{plain(names[0])} in {title(names[1:])}")
    legend(ax)
    return ax.figure


def _draw_gap(ax: Any, heights: Floats, lean: Floats, rich: Floats) -> None:
    ax.fill_betweenx(heights, lean, rich, color=GREEN, alpha=0.15, lw=0, label="two liquids")
    for side in (lean, rich):
        ax.plot(side, heights, color=GREEN, clip_on=False, zorder=3)


def _title(diagram: "VLEDiagram") -> str:
    fixed = f"{diagram.P[0] / 1e3:g} kPa" if diagram.isobaric else f"{diagram.T[0]:g} K"
    return title(diagram.names, fixed)
