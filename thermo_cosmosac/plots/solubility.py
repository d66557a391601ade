"""The solubility of a solid against temperature, and across the blends of two solvents."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from thermo_cosmosac.plots._figure import (
    BLUE,
    GREEN,
    MEASURED,
    RED,
    Units,
    axes,
    legend,
    new_figure,
    plain,
    shown_unit,
    title,
    with_unit,
)
from thermo_cosmosac.plots.measured import Measured, measured_series

if TYPE_CHECKING:
    from thermo_cosmosac.equilibrium.design.blends import BlendSolubility

_BAND: dict[str, Any] = {"color": BLUE, "alpha": 0.15, "label": "90% interval"}


def plot_solubility(
    names: list[str],
    Ts: Sequence[float],
    solubilities: Sequence[float],
    measured: Measured = None,
    ax: Any = None,
    *,
    intervals: Sequence[Sequence[float | None]] | None = None,
    units: Units = None,
) -> Any:
    """Draw the mole fraction of the first of `names` at saturation against T in K.

    `measured` has ``T``, with ``x1`` or ``x_solute``. `intervals` has a low and a high for each T.
    `units` is like ``{"T": "°C"}``.
    """
    unit, ax, order = shown_unit(units, "T"), axes(ax), np.argsort(Ts)
    temperatures = unit.from_si(np.take(Ts, order))
    ax.semilogy(temperatures, np.take(solubilities, order), ".-", color=BLUE, label="predicted")
    if intervals is not None:
        ax.fill_between(temperatures, *np.asarray(intervals, dtype=float)[order].T, **_BAND)
    for T, x in measured_series(measured, ("T", "x1")).values():
        ax.plot(unit.from_si(T), x, marker="o", color=RED, label="measured", **MEASURED)
    ax.set(xlabel=f"T / {unit.symbol}", ylabel=f"solubility, mole fraction of {plain(names[0])}")
    ax.set_title(f"{plain(names[0])} in {title(names[1:])}")
    legend(ax)
    return ax.figure


def plot_blend(blend: "BlendSolubility", *, units: Units = None) -> Any:
    """Draw the solubility across a blend beside the yield of crystals, and return the figure."""
    figure = new_figure(9.6, 4.4)
    left, right = figure.subplots(1, 2)
    solute, solvent, antisolvent = map(plain, blend.names)
    left.semilogy(blend.shares, blend.x, color=BLUE, label=f"from the {blend.basis}")
    if np.isfinite(blend.low).all():
        left.fill_between(blend.shares, blend.low, blend.high, **_BAND)
    left.set_ylabel(f"solubility, mole fraction of {solute}")
    right.plot(blend.shares[:-1], 100.0 * blend.yields[:-1], color=BLUE, clip_on=False)
    right.set(ylabel=f"yield / %, from saturated {solvent}", ylim=(0.0, 100.0))
    for ax in (left, right):
        ax.set(xlim=(0.0, 1.0), xlabel=f"mole fraction of {antisolvent} in the solvent")
        if blend.splits.any():
            shade = {"color": GREEN, "alpha": 0.15, "lw": 0, "transform": ax.get_xaxis_transform()}
            ax.fill_between(blend.shares, 0, 1, where=blend.splits, label="two liquids", **shade)
    legend(left)
    figure.suptitle(f"{solute} in {title(blend.names[1:], with_unit(units, 'T', blend.T))}")
    return figure
