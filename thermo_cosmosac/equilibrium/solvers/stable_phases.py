"""The stable phases at a temperature and pressure.

From any first guess, phases are added one at a time until the stability test finds no more, so the
Gibbs energy falls in every round. Substitution solves each round where it can, and Newton's method
where it cannot.
"""

import math
from collections.abc import Callable, Sequence

import numpy as np
from thermo.phases import Phase

from thermo_cosmosac.equilibrium.solvers.gibbs_descent import minimise, unconverged
from thermo_cosmosac.equilibrium.solvers.present_components import Feed, Part
from thermo_cosmosac.equilibrium.solvers.splits import Split
from thermo_cosmosac.equilibrium.solvers.stability import Minimum, find_unstable
from thermo_cosmosac.errors import InputError

_ROUNDING = 1e-10  # on G/RT


def stable_parts(
    feed: Feed,
    T: float,
    P: float,
    gas: Phase | None,
    liquid: Phase | None,
    near: Sequence[Part] = (),
    test: Callable[[Split], Minimum | None] = find_unstable,
) -> list[Part]:
    """Split a feed into at most one `gas` and as many of `liquid` as it takes.

    The phases of a state `near` by only speed that up.
    """
    split = Split.guess(feed, float(T), float(P), gas, liquid, near)
    if math.isnan(split.settle()):
        _adopt(split, _one_phase(feed, T, P, gas, liquid))
    split.drop_absent()
    for _ in range(10 + 2 * len(feed.z)):
        trial = test(split)
        if trial is None:
            return split.parts()
        admit(split, trial)
    raise unconverged(feed, T, P)


def admit(split: Split, trial: Minimum) -> None:
    """Add an unstable trial phase, and settle at a lower Gibbs energy."""
    has_gas, rows, energy = split.has_gas, split.rows, split.gibbs()
    split.add(trial.fluid, trial.x)
    if not math.isnan(split.settle()):
        split.drop_absent()
        # A trace of a new phase lowers the energy by less than its rounding.
        if split.gibbs() < energy + (_ROUNDING if len(split.rows) > len(rows) else -_ROUNDING):
            return
    split.has_gas, split.rows = has_gas, rows
    _adopt(split, minimise(split.feed, split.parts(), trial.trial(split.P).phase))


def _adopt(split: Split, parts: list[Part]) -> None:
    split.take(parts)
    # A component is best known from the phase that is richest in it.
    xs = np.array([split.feed.x(phase) for phase, _ in parts])
    potentials = np.array([split.feed.potentials(phase) for phase, _ in parts])
    split.plane = potentials[xs.argmax(axis=0), range(xs.shape[1])]


def _one_phase(
    feed: Feed, T: float, P: float, gas: Phase | None, liquid: Phase | None
) -> list[Part]:
    phases = liquid and liquid.to_TP_zs(T, P, feed.zs), gas and feed.gas(gas, T, P, feed.z)
    if not any(phases):
        raise InputError(f"The gas zs = {feed.zs} condenses at {T:g} K, and has no solvent.")
    parts = min(([Part(phase, 1.0)] for phase in phases if phase), key=feed.gibbs)
    if not np.isfinite(parts[0].phase.lnphis()).all():
        raise unconverged(feed, T, P)
    return parts
