"""Bounded, robust least squares for residuals whose Jacobian is costly."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.optimize import lsq_linear

from thermo_cosmosac._support import Floats

OUTLIER = 12.0
"""Beyond this size, a residual's pull fades away."""

TOLERANCE = 1e-3
"""The search ends with a step that lowers the loss by less than this share of it."""

_REWEIGHTINGS = 8
_RETRIES = 8


class Minimum(NamedTuple):
    """Where a search ended."""

    x: Floats
    converged: bool


@dataclass(frozen=True)
class Loss:
    """Σ w ρ(r) + ½ restraint |x|², where ρ grows as r²/2, then as |r|, and at last as ln |r|."""

    weights: Floats
    restraint: float

    def __call__(self, residuals: Floats, x: Floats) -> float:
        robust = OUTLIER * np.log1p((np.hypot(1.0, residuals) - 1.0) / OUTLIER)
        return float(self.weights @ robust + 0.5 * self.restraint * x @ x)

    def equivalent_weights(self, residuals: Floats) -> Floats:
        """The weights of a sum of squares that has the same gradient here."""
        size = np.hypot(1.0, residuals)
        return self.weights / (size * (1.0 + (size - 1.0) / OUTLIER))


def minimise(
    residuals: Callable[[Floats], Floats],
    jacobian: Callable[[Floats, Floats], Floats],
    loss: Loss,
    bounds: tuple[Floats, Floats],
    max_steps: int,
    progress: Callable[[int, float], None],
) -> Minimum:
    """Levenberg-Marquardt from x = 0. `residuals` gives NaN where a trial is unusable.

    SciPy's `least_squares` reweights the residuals once for each Jacobian. Here each step finds
    the robust minimum of the linearised model, which takes several times fewer Jacobians.
    """
    x, damping = np.zeros(len(bounds[0])), 1e-4
    current = residuals(x)
    progress(0, value := loss(current, x))
    for count in range(1, max_steps + 1):
        slopes = jacobian(x, current)
        for _ in range(_RETRIES):
            trial = _linearised_minimum(current, slopes, x, loss, bounds, damping)
            outcome = residuals(trial)
            if loss(outcome, trial) < value:
                break
            damping = 8.0 * damping + 1e-4
        else:
            return Minimum(x, bool(np.isfinite(outcome).all()))
        x, current, previous, damping = trial, outcome, value, damping / 4.0
        progress(count, value := loss(current, x))
        if previous - value < TOLERANCE * value:
            return Minimum(x, True)
    return Minimum(x, False)


def _linearised_minimum(
    residuals: Floats,
    slopes: Floats,
    x: Floats,
    loss: Loss,
    bounds: tuple[Floats, Floats],
    damping: float,
) -> Floats:
    step = np.zeros_like(x)
    for _ in range(_REWEIGHTINGS):
        weighted = slopes.T * loss.equivalent_weights(residuals + slopes @ step)
        normal = weighted @ slopes
        normal += np.diag(damping * np.diag(normal) + loss.restraint + 1e-12)
        factor = np.linalg.cholesky(normal)
        target = -np.linalg.solve(factor, weighted @ residuals + loss.restraint * x)
        step = lsq_linear(factor.T, target, (bounds[0] - x, bounds[1] - x), method="bvls").x
    return np.clip(x + step, *bounds)
