"""Phase diagrams of two components."""

from typing import TYPE_CHECKING, Any

import numpy as np

from thermo_cosmosac._support import Floats
from thermo_cosmosac.plots._figure import (
    BLUE,
    GREEN,
    GREY,
    MEASURED,
    RED,
    Units,
    axes,
    fraction_axis,
    legend,
    plain,
    shown_unit,
    title,
    with_unit,
)
from thermo_cosmosac.plots.measured import Measured, measured_series
from thermo_cosmosac.tables.units import Unit

if TYPE_CHECKING:
    from thermo_cosmosac.equilibrium import LLEDiagram, VLEDiagram

_MARK: dict[str, Any] = {"ls": "none", "color": "black", "marker": "o", "ms": 5, "zorder": 4}
_CRITICAL = _MARK | {"marker": "*", "ms": 9}
_ON_FRAME: dict[str, Any] = {"clip_on": False, "zorder": 3}  # as a nearly pure liquid is
_BAND: dict[str, Any] = {"alpha": 0.2, "linewidth": 0}


def plot_vle(
    diagram: "VLEDiagram", measured: Measured = None, ax: Any = None, *, units: Units = None
) -> Any:
    """Draw a T-x-y or P-x-y diagram, and return its Matplotlib figure.

    A diagram with error bars gets a band around each curve. `measured` has ``T`` or ``P``, with
    ``x1``, ``y1`` or both. `ax` is where to draw, and `units` is like ``{"T": "°C", "P": "bar"}``.
    """
    symbol = "T" if diagram.isobaric else "P"
    unit, ax = shown_unit(units, symbol), axes(ax)
    heights = unit.from_si(getattr(diagram, symbol))
    bubble = np.where(_in_gap(diagram), np.nan, heights)
    for line in diagram.three_phase_lines:
        ends = min(line.x_lean, line.y), max(line.x_rich, line.y)
        ax.plot(ends, [unit.from_si(getattr(line, symbol))] * 2, color=GREY, label="three phases")
        _draw_gap(ax, unit.from_si(line.gap[:, "TP".index(symbol)]), *line.gap[:, 2:].T)
    for rows in diagram.branches:
        ax.plot(diagram.x[rows], bubble[rows], color=BLUE, label="bubble point", **_ON_FRAME)
        ax.plot(diagram.y[rows], heights[rows], color=RED, label="dew point", **_ON_FRAME)
    marks = [("azeotrope", a.y, getattr(a, symbol), _MARK) for a in diagram.azeotropes]
    marks += [
        ("critical point", c.x, getattr(c, symbol), _CRITICAL) for c in diagram.critical_points
    ]
    for name, x, value, style in marks:
        text = with_unit(units, symbol, value, ".1f" if diagram.isobaric else ".5g")
        ax.plot(x, unit.from_si(value), label=f"{name}, {text}", **style)
    styles = {"x1": ("measured liquid", BLUE, "o"), "y1": ("measured vapour", RED, "s")}
    series = measured_series(measured, ("x1", symbol), ("y1", symbol))
    for (column, _), (fractions, values) in series.items():
        label, color, marker = styles[column]
        ax.plot(
            fractions, unit.from_si(values), marker=marker, color=color, label=label, **MEASURED
        )
    if diagram.dew_uncertainty is not None:
        _draw_bands(ax, diagram, symbol, unit)
    fraction_axis(ax, diagram.names[0], "x or y")
    ax.set(ylabel=f"{symbol} / {unit.symbol}", title=_title(diagram, units))
    legend(ax)
    return ax.figure


def plot_xy(
    diagram: "VLEDiagram", measured: Measured = None, ax: Any = None, *, units: Units = None
) -> Any:
    """Draw the vapour's composition against the liquid's. `measured` has ``x1`` and ``y1``."""
    ax = axes(ax)
    ax.plot([0.0, 1.0], [0.0, 1.0], color=GREY, linewidth=0.8, label="y = x")
    for line in diagram.three_phase_lines:
        ax.plot([line.x_lean, line.x_rich], [line.y] * 2, "--", color=GREEN, label="two liquids")
    for rows in diagram.branches:
        x, y, hidden = diagram.x[rows], diagram.y[rows], _in_gap(diagram)[rows]
        ax.plot(x, np.where(hidden, np.nan, y), color=BLUE, label="one liquid", **_ON_FRAME)
        if diagram.y_uncertainty is not None:
            widths = diagram.y_uncertainty[rows]
            ax.fill_between(x, y - widths, y + widths, color=BLUE, label="90% interval", **_BAND)
    for azeotrope in diagram.azeotropes:
        ax.plot(azeotrope.y, azeotrope.y, label="azeotrope", **_MARK)
    for point in diagram.critical_points:
        ax.plot(point.x, point.x, label="critical point", **_CRITICAL)
    for x, y in measured_series(measured, ("x1", "y1")).values():
        ax.plot(x, y, marker="o", color=RED, label="measured", **MEASURED)
    fraction_axis(ax, diagram.names[0])
    ylabel = f"y, mole fraction of {plain(diagram.names[0])} in the vapour"
    ax.set(ylim=(0.0, 1.0), ylabel=ylabel, title=_title(diagram, units), aspect="equal")
    legend(ax)
    return ax.figure


def plot_lle(
    diagram: "LLEDiagram", measured: Measured = None, ax: Any = None, *, units: Units = None
) -> Any:
    """Draw a binary's miscibility gaps.

    `measured` has ``T``, with ``x1`` or with ``x1_phase_a`` and ``x1_phase_b``.
    """
    unit, ax = shown_unit(units, "T"), axes(ax)
    for gap in diagram.gaps:
        _draw_gap(ax, unit.from_si(gap[:, 0]), *gap[:, 1:].T)
    for T, x, kind in diagram.critical_points:
        label = f"{kind} critical point, {with_unit(units, 'T', T, '.1f')}"
        ax.plot(x, unit.from_si(T), label=label, **_MARK)
    if not diagram.gaps:
        ax.text(0.5, 0.5, "one liquid throughout", ha="center", transform=ax.transAxes)
        ax.set_ylim(*map(unit.from_si, diagram.T_range))
    wanted = [(column, "T") for column in ("x1", "x1_phase_a", "x1_phase_b")]
    for x, T in measured_series(measured, *wanted).values():
        ax.plot(
            x, unit.from_si(T), marker="o", color=RED, label="measured", clip_on=False, **MEASURED
        )
    fraction_axis(ax, diagram.names[0])
    ax.set(ylabel=f"T / {unit.symbol}", title=title(diagram.names))
    legend(ax)
    return ax.figure


def _draw_gap(ax: Any, heights: Floats, lean: Floats, rich: Floats) -> None:
    ax.fill_betweenx(heights, lean, rich, color=GREEN, alpha=0.15, lw=0, label="two liquids")
    for side in (lean, rich):
        ax.plot(side, heights, color=GREEN, **_ON_FRAME)


def _draw_bands(ax: Any, diagram: "VLEDiagram", symbol: str, unit: Unit) -> None:
    """Where a curve turns back its band has no end, so the curves set the limits of the axes."""
    heights, (low, high) = getattr(diagram, symbol), ax.get_ylim()
    for name, fractions, widths, color in (
        ("bubble", diagram.x, getattr(diagram, f"{symbol}_uncertainty"), BLUE),
        ("dew", diagram.y, diagram.dew_uncertainty, RED),
    ):
        factors = np.exp(np.minimum(widths / heights, 10.0))  # A pressure stays above 0.
        lower, upper = unit.from_si(heights / factors), unit.from_si(heights * factors)
        for rows in diagram.branches:
            label = f"90% interval, {name}"
            ax.fill_between(
                fractions[rows], lower[rows], upper[rows], color=color, label=label, **_BAND
            )
    (bottom, top), room = ax.get_ylim(), (0.15 if diagram.critical_points else 1.0) * (high - low)
    ax.set_ylim(max(bottom, low - room), min(top, high + room))


def _in_gap(diagram: "VLEDiagram") -> np.ndarray:
    """Whether each row's liquid is in fact two."""
    inside = np.zeros(len(diagram.x), dtype=bool)
    for line in diagram.three_phase_lines:
        on_line = np.isclose(diagram.T, line.T) & np.isclose(diagram.P, line.P)
        inside |= on_line & (line.x_lean < diagram.x) & (diagram.x < line.x_rich)
    return inside


def _title(diagram: "VLEDiagram", units: Units) -> str:
    symbol = "P" if diagram.isobaric else "T"
    return title(diagram.names, with_unit(units, symbol, getattr(diagram, symbol)[0]))
