"""Triangular diagrams: the liquids of three components, and their residue curves."""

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
    legend,
    new_figure,
    plain,
    with_unit,
)
from thermo_cosmosac.plots.measured import Measured, measured_series

if TYPE_CHECKING:
    from thermo_cosmosac.equilibrium import ResidueMap, TernaryDiagram

_CORNERS = np.array([[0.0, 0.0], [0.5, np.sqrt(0.75)], [1.0, 0.0]])
_TIE_LINES_APART = 0.05
_MARKERS = {"unstable node": ("o", "white"), "stable node": ("o", "black"), "saddle": ("D", "gold")}


def plot_ternary(
    diagram: "TernaryDiagram", measured: Measured = None, ax: Any = None, *, units: Units = None
) -> Any:
    """Draw binodals, tie lines, plait points and three-liquid regions; return the figure.

    `measured` has points of the binodal as ``x1`` and ``x2``, or tie lines as ``x1_phase_a``,
    ``x2_phase_a``, ``x1_phase_b`` and ``x2_phase_b``. `ax` is where to draw, and `units` is
    like ``{"T": "°C"}``.
    """
    ax = axes(ax)
    _draw_frame(ax, diagram.names)
    _draw_gaps(ax, diagram)
    if not diagram.regions:
        ax.text(0.5, 0.3, "one liquid throughout", ha="center")

    ties = ("x1_phase_a", "x2_phase_a", "x1_phase_b", "x2_phase_b")
    for rows in measured_series(measured, ("x1", "x2"), ties).values():
        x, y = np.stack([_place(*pair) for pair in rows.reshape(-1, 2, rows.shape[1])], axis=1)
        style = {**MEASURED, "linestyle": "--" if len(x) == 2 else "none", "linewidth": 0.7}
        ax.plot(x, y, marker="o", color=RED, label="measured", **style)
    ax.set_title(f"Mole fractions at {with_unit(units, 'T', diagram.T)}")
    legend(ax, loc="upper right")
    return ax.figure


def plot_residue_map(diagram: "ResidueMap", ax: Any = None, *, units: Units = None) -> Any:
    """Draw residue curves, boundaries, nodes, saddles and the boiling gap; return the figure.

    Arrows point the way that the liquid in a still moves. `ax` is where to draw, and `units` is
    like ``{"T": "°C", "P": "bar"}``.
    """
    ax = new_figure(7.6, 5.8).subplots() if ax is None else ax
    _draw_frame(ax, diagram.names, margin=0.05)
    _draw_gaps(ax, diagram)
    for vapors in (line[:, 2:] for line in diagram.vapor_lines):
        ax.plot(
            *(vapors @ _CORNERS).T, ":", color="black", zorder=2.5, label="vapour over two liquids"
        )
    for curve in diagram.curves:
        _draw_path(ax, curve.xs, color=BLUE, linewidth=0.8, label="residue curve")
    for curve in diagram.boundaries:
        _draw_path(ax, curve.xs, color=RED, linewidth=1.8, label="boundary")
    fixed, free, spec = ("P", "T", ".1f") if diagram.isobaric else ("T", "P", ".5g")
    for point in diagram.points:
        place, (marker, fill) = point.xs @ _CORNERS, _MARKERS[point.stability]
        ax.plot(*place, marker, color="black", markerfacecolor=fill, label=point.stability)
        _label_point(ax, np.array(point.xs), with_unit(units, free, getattr(point, free), spec))
    condition = with_unit(units, fixed, getattr(diagram.points[0], fixed))
    ax.set_title(f"Residue curves in mole fractions at {condition}")
    legend(ax, loc="upper right")
    return ax.figure


def _draw_path(ax: Any, xs: Floats, **style: Any) -> None:
    """A line with an arrowhead halfway along it."""
    path = xs @ _CORNERS
    ax.plot(*path.T, **style)
    lengths = np.r_[0.0, np.hypot(*np.diff(path, axis=0).T).cumsum()]
    if lengths[-1] > 0.05:
        around = 0.5 * lengths[-1] + np.array([-0.005, 0.005])
        tail, head = np.transpose([np.interp(around, lengths, axis) for axis in path.T])
        arrow = {"arrowstyle": "-|>", "color": style["color"], "shrinkA": 0, "shrinkB": 0}
        ax.annotate("", head, tail, arrowprops=arrow)


def _label_point(ax: Any, xs: Floats, text: str) -> None:
    """A corner's text goes beyond it, a side's just inside it, and any other above its point."""
    place, absent = xs @ _CORNERS, xs == 0.0
    if absent.sum() == 2:
        place = place + np.array([0.0, 0.04 if xs[1] else -0.07])
    elif absent.any():
        place = place + (_CORNERS[absent][0] - _CORNERS[~absent].mean(axis=0)) * [0.085, 0.04]
    else:
        place = place + np.array([0.0, 0.035])
    box = {"boxstyle": "round,pad=0.1", "facecolor": "white", "alpha": 0.8, "linewidth": 0}
    ax.text(*place, text, ha="center", va="center", fontsize="small", bbox=box)


def _draw_gaps(ax: Any, diagram: "TernaryDiagram | ResidueMap") -> None:
    for region in diagram.regions:
        ends = region @ _CORNERS
        outline = np.r_[ends[:, 0], ends[::-1, 1]]
        ax.fill(*outline.T, color=GREEN, alpha=0.12, lw=0, label="two liquids")
        for side in (0, 1):
            ax.plot(*ends[:, side].T, color=GREEN, label="binodal")
        drawn = ends[0]
        for tie in ends:
            if np.abs(tie - drawn).max() > _TIE_LINES_APART:
                ax.plot(*tie.T, color=GREEN, linewidth=0.6, label="tie line")
                drawn = tie
    for triangle in diagram.triangles:
        ax.fill(*(triangle @ _CORNERS).T, color=BLUE, alpha=0.3, label="three liquids")
    for point in diagram.plait_points:
        ax.plot(*point @ _CORNERS, "s", color=GREEN, markersize=5, label="plait point")


def _place(x1: Floats, x2: Floats) -> Floats:
    return _CORNERS.T @ [x1, x2, 1.0 - x1 - x2]


def _draw_frame(ax: Any, names: list[str], margin: float = 0.0) -> None:
    ax.fill(*_CORNERS.T, fill=False, color="black", linewidth=0.8)
    for index, name in enumerate(names):
        own, after, before = np.roll(_CORNERS, -index, axis=0)
        outward = (own + before) / 2.0 - after
        for share in (0.2, 0.4, 0.6, 0.8):
            line = share * own + (1.0 - share) * np.array([before, after])
            ax.plot(*line.T, color=GREY, linewidth=0.3, zorder=0)
            where = line[0] + 0.045 * outward
            ax.text(*where, f"{share:g}", ha="center", va="center", fontsize="small", color=GREY)
        height = own[1] + (0.04 + margin if own[1] else -0.08 - margin)
        ax.text(own[0], height, plain(name), ha="center", va="center")
    ax.set(xlim=(-0.15, 1.15), ylim=(-0.12 - margin, 0.96 + margin), aspect="equal")
    ax.set_axis_off()
