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


_AXES = {
    "idac": _Axis("ln γ∞"),
    "vle": _Axis("log₁₀ (bubble P / kPa)", True, 1e-3),
    "lle": _Axis("LLE x₁"),
    "he": _Axis("HE / (kJ/mol)", factor=1e-3),
    "sle": _Axis("log₁₀ solubility", True),
    "kow": _Axis("log Kow"),
}

_FEW = 200
"""Up to this many points are all in view. Among more, outliers do not set the scale."""


def plot_parity(validation: "Validation") -> Any:
    """Draw the points that all models predict, and return the Matplotlib figure.

    Each panel gives its model's score, and says how many predictions lie off the scale.
    """
    rows = {kind: points for kind in _AXES if (points := _points(validation, kind)).size}
    if not rows:
        raise InputError("There is nothing to plot: no point is predicted by every model.")
    labels = list(validation.predictions)
    figure = new_figure(0.5 + 3.1 * len(labels), 3.5 * len(rows))
    grid = figure.subplots(len(rows), len(labels), squeeze=False)
    scores = {(score.kind, score.model): score for score in reversed(validation.scores())}
    for panels, (kind, points) in zip(grid, rows.items(), strict=True):
        shown = points if points.shape[1] <= _FEW else points[0]
        margin = 0.08 * np.ptp(shown) or 0.5
        limits = shown.min() - margin, shown.max() + margin
        for ax, label, predicted in zip(panels, labels, points[1:], strict=True):
            score = scores[kind, label]
            caption = f"{score.measure}: {score.mean:.3g} (systems: {score.systems})"
            ax.set_title(f"{plain(label)}\n{caption}", fontsize="small")
            ax.set_xlabel(f"measured {_AXES[kind].label}")
            _scatter(ax, points[0], predicted, limits)
        panels[0].set_ylabel(f"predicted {_AXES[kind].label}")
    return figure


def _points(validation: "Validation", kind: str) -> Floats:
    """Rows of the measured values and of each model's, where all are numbers."""
    blocks = [np.empty((1 + len(validation.predictions), 0))]
    for index in validation.common(kind):
        predicted = (arrays[index] for arrays in validation.predictions.values())
        values = np.array([validation.systems[index].measured, *predicted])
        blocks.append(values[:, :, 0] if kind == "vle" else values.reshape(len(values), -1))
    points = np.hstack(blocks) * _AXES[kind].factor
    points = np.log10(points) if _AXES[kind].logarithmic else points
    return points[:, np.isfinite(points).all(axis=0)]


def _scatter(ax: Any, measured: Floats, predicted: Floats, limits: tuple[float, float]) -> None:
    many = len(measured) > 5 * _FEW
    size, alpha = (4, 0.25) if many else (14, 0.7)
    ax.plot(limits, limits, color=GREY, linewidth=0.8)
    ax.scatter(measured, predicted, size, BLUE, alpha=alpha, linewidths=0, rasterized=many)
    ax.set(xlim=limits, ylim=limits, aspect=1)
    if beyond := np.count_nonzero((predicted < limits[0]) | (predicted > limits[1])):
        ax.text(0.03, 0.97, f"off scale: {beyond}", transform=ax.transAxes, va="top", size="small")
