"""What a regression aims at: each property's residuals, their usual size and their weight."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy.special import logit

from thermo_cosmosac._support import Floats
from thermo_cosmosac.fitting.activity_curves import activity_curves, coexisting_or_critical
from thermo_cosmosac.fitting.systems import KINDS, Predictor, System
from thermo_cosmosac.fitting.systems.solids import Solubility
from thermo_cosmosac.fitting.systems.two_liquids import TwoLiquids
from thermo_cosmosac.fitting.systems.vapors import bubble_errors

NARROWEST_GAP = 0.15
"""Closer to a critical point than this, equal activities say little about the compositions."""

LARGEST_TRACE = 1e-3

LEAST_STABILITY = 0.1
"""A miscible pair should keep ∂ln a₁/∂ln x₁ above this; at 0 it would split."""

_ACROSS = np.array([0.1, 0.2, 0.35, 0.5, 0.65, 0.8, 0.9])


class _Trace(Solubility):
    kind = "trace"


class _Branches(System):
    kind = "branches"


class _Miscible(System):
    kind = "miscible"


@dataclass(frozen=True)
class Target:
    """How one property enters the loss.

    Attributes
    ----------
    residuals : callable
        Takes a system and a model. Residuals are smooth in the parameters, and NaN if not measured.
    noise : float
        The size of residual at which the loss turns from squares to absolute values.
    weight : float
        What a mean residual of one `noise` adds to the loss.
    """

    residuals: Callable[[Any, Predictor], Floats]
    noise: float
    weight: float


def _difference(system: System, model: Predictor) -> Floats:
    return system.predict(model) - system.measured


def _bubble_point(system: System, model: Predictor) -> Floats:
    P, *ys = bubble_errors(system.predict(model), system.measured).T
    return np.concatenate([P, 2.0 * np.ravel(ys)])


def _misfit(system: System, model: Predictor) -> Floats:
    return system.misfit(model).ravel()


def _ln_activities(model: Predictor, T: Floats, x: Floats) -> Floats:
    xs = np.column_stack([x, 1.0 - x])
    return np.log(xs) + model.lngammas_at(T, xs)


def _equal_activities(system: System, model: Predictor) -> Floats:
    """Unlike predicted compositions, this exists whether or not the model splits the liquid."""
    rich, poor = system.measured.T
    difference = _ln_activities(model, system.T, rich) - _ln_activities(model, system.T, poor)
    return (difference / (rich - poor)[:, None]).ravel()


def _compositions(system: System, model: Predictor) -> Floats:
    """Where GE is flat, nearly equal activities still leave the phases far from their places."""
    phases = [coexisting_or_critical(curve) for curve in activity_curves(model, system.T)]
    return (np.array(phases) - system.measured).ravel()


def _instability(system: System, model: Predictor) -> Floats:
    first, second = _ln_activities(model, system.T, _ACROSS).T
    stability = np.diff(first - second) / np.diff(logit(_ACROSS))
    return np.array([max(LEAST_STABILITY - stability.min(), 0.0)])


TARGETS = {
    "idac": Target(_difference, noise=0.15, weight=0.56),
    "vle": Target(_bubble_point, noise=0.02, weight=0.4),
    "lle": Target(_equal_activities, noise=0.2, weight=0.08),
    "branches": Target(_compositions, noise=0.03, weight=0.3),
    "trace": Target(Solubility.excess_activity, noise=0.2, weight=0.02),
    "miscible": Target(_instability, noise=0.03, weight=1.2),
    "he": Target(_difference, noise=100.0, weight=0.14),
    "sle": Target(Solubility.excess_activity, noise=0.3, weight=0.01),
    "kow": Target(_difference, noise=0.15, weight=0.1),
}
TARGETS |= {kind: Target(_misfit, noise=5.0, weight=0.1) for kind in KINDS.keys() - TARGETS.keys()}
TARGETS["sle-tm"] = Target(Solubility.excess_activity, noise=0.6, weight=0.005)


def fitting_systems(systems: Sequence[System], points: int | None) -> Iterator[System]:
    """What a regression can use of the measurements, thinned evenly to `points` a system."""
    for system in systems:
        parts = [system]
        if isinstance(system, TwoLiquids):
            parts = [_Branches(**vars(system)), _tie_lines(system), *_traces(system)]
        yield from (part.thinned(points) for part in parts if len(part))


def miscible_pairs(systems: Sequence[System]) -> Iterator[System]:
    """Pairs with HE or VLE at both ends of the range of x and no LLE, each at its lowest T."""
    seen = {frozenset(system.compounds) for system in systems if system.kind == "lle"}
    for system in sorted(systems, key=lambda system: system.T.min()):
        pair, x = frozenset(system.compounds), system.abscissa[1]
        if system.kind in ("he", "vle") and x.min() < 0.3 and x.max() > 0.7 and pair not in seen:
            seen.add(pair)
            point = system.take([system.T.argmin()])
            yield _Miscible(point.compounds, point.T, np.zeros(1), point.datasets)


def _tie_lines(system: TwoLiquids) -> System:
    """Complete each cloud point with the other branch at its temperature, or else drop it."""
    phases = system.completed()
    return replace(system, measured=phases).take(phases[:, 0] - phases[:, 1] > NARROWEST_GAP)


def _traces(system: System) -> Iterator[System]:
    """Very low solubilities whose other phase was not measured, and so counts as pure."""
    rich, poor = system.measured.T
    for order, x, other in ((1, poor, rich), (-1, 1.0 - rich, poor)):
        whole = _Trace(system.compounds[::order], system.T, x, system.datasets, np.zeros_like(x))
        yield whole.take(np.isnan(other) & (x > 0.0) & (x < LARGEST_TRACE))
