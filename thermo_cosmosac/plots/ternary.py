"""The triangular diagram of three liquids."""

from typing import TYPE_CHECKING, Any

import numpy as np

from thermo_cosmosac._support import Floats
from thermo_cosmosac.plots._figure import BLUE, GREEN, GREY, MEASURED, RED, axes, legend, plain
from thermo_cosmosac.plots.measured import Measured, measured_series

if TYPE_CHECKING:
    from thermo_cosmosac.equilibrium import TernaryDiagram

_CORNERS = np.array([[0.0, 0.0], [0.5, np.sqrt(0.75)], [1.0, 0.0]])
_TIE_LINES_APART = 0.05


def plot_ternary(diagram: "TernaryDiagram", measured: Measured = None, ax: Any = None) -> Any:
    """Draw binodals, tie lines, plait points and three-liquid regions; return the figure.

    `measured` has points of the binodal as ``x1`` and ``x2``, or tie lines as ``x1_phase_a``,
    ``x2_phase_a``, ``x1_phase_b`` and ``x2_phase_b``. `ax` is where to draw.
    """
    ax = axes(ax)
    _draw_frame(ax, diagram.names)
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
        ax.plot(*point @ _CORNERS, "o", color="black", markersize=5, label="plait point")
    if not diagram.regions:
        ax.text(0.5, 0.3, "one liquid throughout", ha="center")

    ties = ("x1_phase_a", "x2_phase_a", "x1_phase_b", "x2_phase_b")
    for rows in measured_series(measured, ("x1", "x2"), ties).values():
        x, y = np.stack([_place(*pair) for pair in rows.reshape(-1, 2, rows.shape[1])], axis=1)
        style = {**MEASURED, "linestyle": "--" if len(x) == 2 else "none", "linewidth": 0.7}
        ax.plot(x, y, marker="o", color=RED, label="measured", **style)
    ax.set_title(f"Mole fractions at {diagram.T:g} K")
    legend(ax, loc="upper right")
    return ax.figure


def _place(x1: Floats, x2: Floats) -> Floats:
    return _CORNERS.T @ [x1, x2, 1.0 - x1 - x2]


def _draw_frame(ax: Any, names: list[str]) -> None:
    ax.fill(*_CORNERS.T, fill=False, color="black", linewidth=0.8)
    for index, name in enumerate(names):
        own, after, before = np.roll(_CORNERS, -index, axis=0)
        outward = (own + before) / 2.0 - after
        for share in (0.2, 0.4, 0.6, 0.8):
            line = share * own + (1.0 - share) * np.array([before, after])
            ax.plot(*line.T, color=GREY, linewidth=0.3, zorder=0)
            where = line[0] + 0.045 * outward
            ax.text(*where, f"{share:g}", ha="center", va="center", fontsize="small", color=GREY)
        ax.text(own[0], own[1] + (0.04 if own[1] else -0.08), plain(name), ha="center", va="center")
    ax.set(xlim=(-0.15, 1.15), ylim=(-0.12, 0.96), aspect="equal")
    ax.set_axis_off()
