"""Parity plots: predicted against measured, a row a property and a column a model."""

import io
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from thermo_cosmosac._support import Floats, StrPath, require, write_atomically
from thermo_cosmosac.errors import InputError
from thermo_cosmosac.fitting.scores import MEASURES, Validation

_SUFFIXES = (".png", ".svg", ".pdf")


class _Axis(NamedTuple):
    label: str
    scale: str = "linear"
    factor: float = 1.0


_AXES = {
    "idac": _Axis("ln γ∞"),
    "vle": _Axis("bubble P / kPa", "log", 1e-3),
    "lle": _Axis("LLE x₁"),
    "he": _Axis("HE / (kJ/mol)", factor=1e-3),
    "sle": _Axis("solubility x", "log"),
    "kow": _Axis("log Kow"),
}


def parity_figure(validation: Validation) -> Any:
    """Draw the points that all models predict, and return the matplotlib figure.

    The axes span the measurements; a panel says how many predictions lie beyond them.
    """
    rows = {kind: points for kind in _AXES if (points := _points(validation, kind)).size}
    if not rows:
        raise InputError("There is nothing to plot: no point is predicted by every model.")
    labels = list(validation.predictions)
    figure = require("matplotlib.figure", "plot").Figure(
        (0.6 + 3.0 * len(labels), 3.1 * len(rows) + 0.3), layout="constrained"
    )
    grid = figure.subplots(len(rows), len(labels), squeeze=False)
    scores = {(score.measure, score.model): score for score in validation.scores()}
    for panels, (kind, (measured, *predictions)) in zip(grid, rows.items(), strict=True):
        measure = next(measure.name for measure in MEASURES if measure.kind == kind)
        for axes, label, predicted in zip(panels, labels, predictions, strict=True):
            score = scores[measure, label]
            caption = f"{measure}: {score.mean:.3g}\nsystems: {score.systems}"
            _panel(axes, _AXES[kind], measured, predicted, caption)
        panels[0].set_ylabel(f"predicted {_AXES[kind].label}")
    for axes, label in zip(grid[0], labels, strict=True):
        axes.set_title(label, parse_math=False, fontsize="medium", fontweight="bold", wrap=True)
    return figure


def check_target(path: StrPath) -> None:
    """Refuse a file that `save_parity` could not write, before the work of a validation."""
    require("matplotlib", "plot")
    if Path(path).suffix.lower() not in _SUFFIXES or not Path(path).parent.is_dir():
        raise InputError(f"{path} must be in an existing folder and end in {', '.join(_SUFFIXES)}.")


def save_parity(validation: Validation, path: StrPath) -> None:
    """Write the parity plots as PNG, SVG or PDF."""
    check_target(path)
    stream = io.BytesIO()
    parity_figure(validation).savefig(stream, format=Path(path).suffix[1:].lower(), dpi=130)
    write_atomically(path, stream.getvalue())


def _points(validation: Validation, kind: str) -> Floats:
    """Rows of the measured values and of each model's, where all are numbers."""
    blocks = [np.empty((1 + len(validation.predictions), 0))]
    for index in validation.common(kind):
        predicted = (arrays[index] for arrays in validation.predictions.values())
        values = np.array([validation.systems[index].measured, *predicted])
        blocks.append(values[:, :, 0] if kind == "vle" else values.reshape(len(values), -1))
    points = np.hstack(blocks)
    return points[:, np.isfinite(points).all(axis=0)] * _AXES[kind].factor


def _panel(axes: Any, axis: _Axis, measured: Floats, predicted: Floats, caption: str) -> None:
    logarithmic = axis.scale == "log"
    # A handful of points should all be in view; among thousands, outliers must not set the scale.
    shown = measured if len(measured) > 200 else np.concatenate([measured, predicted])
    span = np.log(shown) if logarithmic else shown
    margin = 0.08 * np.ptp(span) or 0.5
    ends = np.array([span.min() - margin, span.max() + margin])
    low, high = np.exp(ends) if logarithmic else ends
    if beyond := np.count_nonzero((predicted < low) | (predicted > high)):
        caption += f"\npoints off scale: {beyond}"
    many = len(measured) > 1000
    axes.plot([low, high], [low, high], color="0.3", linewidth=0.8)
    axes.scatter(
        measured, predicted, 4 if many else 14, alpha=0.25 if many else 0.7, lw=0, rasterized=many
    )
    axes.set(xscale=axis.scale, yscale=axis.scale, xlim=(low, high), ylim=(low, high), aspect=1)
    axes.set_xlabel(f"measured {axis.label}")
    backing = {"facecolor": "white", "alpha": 0.8, "linewidth": 0, "pad": 1.5}
    axes.text(0.03, 0.97, caption, transform=axes.transAxes, va="top", size=8, bbox=backing)
