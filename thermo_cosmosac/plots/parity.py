"""Parity plots: predicted against measured, a row a property and a column a model."""

from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from thermo_cosmosac._support import Floats
from thermo_cosmosac.errors import InputError
from thermo_cosmosac.plots._figure import BLUE, GREY, new_figure, plain

if TYPE_CHECKING:
    from thermo_cosmosac.fitting import Validation


class _Axis(NamedTuple):
    label: str
    logarithmic: bool = False
    factor: float = 1.0
    first_only: bool = False


_AXES = {
    "idac": _Axis("ln γ∞"),
    "gamma": _Axis("ln γ"),
    "vle": _Axis("log₁₀ (bubble P / kPa)", True, 1e-3, True),
    "azeotrope": _Axis("azeotrope's x₁", first_only=True),
    "henry": _Axis("ln (H / Pa)"),
    "lle": _Axis("LLE x"),
    "he": _Axis("HE / (kJ/mol)", factor=1e-3),
    "sle": _Axis("log₁₀ solubility", True),
    "kow": _Axis("log Kow"),
}
"""By the kind of table."""

_FEW = 200
"""Up to this many points are all in view. Among more, outliers do not set the scale."""


def plot_parity(validation: "Validation") -> Any:
    """Draw the points that all models predict, and return the Matplotlib figure.

    Each panel gives its model's score, and says how many predictions lie off the scale.
    """
    axes = {system.kind: _AXES[system.table] for system in validation.systems}
    scores = validation.scores()
    kinds = dict.fromkeys(score.kind for score in scores)
    rows = {kind: _points(validation, kind, axes[kind]) for kind in kinds}
    if not (rows := {kind: points for kind, points in rows.items() if points.size}):
        raise InputError("There is nothing to plot: no point is predicted by every model.")
    models = max(map(len, rows.values())) - 1
    abreast = max(4 // models, 1) if len(rows) > 4 else 1
    height = -(-len(rows) // abreast)
    figure = new_figure(0.5 + 3.1 * models * abreast, 3.5 * height)
    grid = figure.subplots(height, models * abreast, squeeze=False).reshape(-1, models)
    first = {(score.kind, score.model): score for score in reversed(scores)}
    for panels, (kind, points) in zip(grid, rows.items(), strict=False):
        shown = points if points.shape[1] <= _FEW else points[0]
        margin = 0.08 * np.ptp(shown) or 0.5
        limits = shown.min() - margin, shown.max() + margin
        labels = validation.compared(kind)
        for ax, label, predicted in zip(panels, labels, points[1:], strict=False):
            score = first[kind, label]
            caption = f"{score.measure}: {score.mean:.3g}"
            title = f"{plain(label)} (systems: {score.systems})\n{caption}"
            ax.set_title(title, fontsize="small")
            ax.set_xlabel(f"measured {axes[kind].label}")
            _scatter(ax, points[0], predicted, limits)
        panels[0].set_ylabel(f"predicted {axes[kind].label}")
    for ax in grid.flat:
        if not ax.has_data():
            ax.remove()
    return figure


def _points(validation: "Validation", kind: str, axis: _Axis) -> Floats:
    """Rows of the measured values and of each compared model's, where all are numbers."""
    compared = [validation.predictions[label] for label in validation.compared(kind)]
    blocks = [np.empty((1 + len(compared), 0))]
    for index in validation.common(kind):
        values = np.array([validation.systems[index].measured, *(p[index] for p in compared)])
        blocks.append(values[:, :, 0] if axis.first_only else values.reshape(len(values), -1))
    points = np.hstack(blocks) * axis.factor
    points = np.log10(points) if axis.logarithmic else points
    return points[:, np.isfinite(points).all(axis=0)]


def _scatter(ax: Any, measured: Floats, predicted: Floats, limits: tuple[float, float]) -> None:
    many = len(measured) > 5 * _FEW
    size, alpha = (4, 0.25) if many else (14, 0.7)
    ax.plot(limits, limits, color=GREY, linewidth=0.8)
    ax.scatter(measured, predicted, size, BLUE, alpha=alpha, linewidths=0, rasterized=many)
    ax.set(xlim=limits, ylim=limits, aspect=1)
    if beyond := np.count_nonzero((predicted < limits[0]) | (predicted > limits[1])):
        ax.text(0.03, 0.97, f"off scale: {beyond}", transform=ax.transAxes, va="top", size="small")
