"""The stable phases of the equation of state at a temperature and pressure.

Every phase is a `CubicFluid`, whose Gibbs energy is that of its lowest root, and is named a gas or
a liquid only at the end. The lowest root may change within a sliver of composition, as it does
near an azeotrope, so trial phases are also sought on each root alone, and between those found.
"""

from collections.abc import Sequence
from itertools import permutations

import numpy as np
from fluids.constants import R

from thermo_cosmosac._support import Floats
from thermo_cosmosac.equilibrium.flash.cubic.bubbles import DISTINCT, incipient
from thermo_cosmosac.equilibrium.phases.cubic.equation import (
    CRITICAL_U,
    GAS,
    LIQUID,
    attraction,
    is_liquid,
    on_root,
)
from thermo_cosmosac.equilibrium.phases.cubic.phases import (
    CubicFluid,
    CubicGas,
    CubicLiquid,
    CubicPhase,
)
from thermo_cosmosac.equilibrium.phases.cubic.state import CubicState
from thermo_cosmosac.equilibrium.solvers.present_components import TINY, Feed, Part
from thermo_cosmosac.equilibrium.solvers.splits import Split
from thermo_cosmosac.equilibrium.solvers.stability import Minimum, find_unstable, lowest
from thermo_cosmosac.equilibrium.solvers.stable_phases import stable_parts
from thermo_cosmosac.equilibrium.solvers.substitution import UNSTABLE_BELOW

_STEPS = 30
_TYPICAL_U = 1.2  # of a liquid
_ROUGH = 0.01  # the gradient at which a trial ends, over its distance
_COMPRESSIBLE = 2.0  # the u above which a much denser phase may lie close in composition


def cubic_parts(
    feed: Feed, T: float, P: float, template: CubicPhase, near: Sequence[Part] = ()
) -> list[Part]:
    """Split a feed into at most one gas and as many liquids as it takes."""
    fluid = template.as_kind(CubicFluid, T, P, feed.zs)
    tested: list[Part] = []

    def test(split: Split) -> Minimum | None:
        if trial := find_unstable(split):
            return trial
        tested[:] = split.parts()
        return _hidden(split, tested)

    stable_parts(feed, T, P, None, fluid, near, test)
    return named(tested)  # whose states are already solved


def intruder(feed: Feed, parts: Sequence[Part]) -> CubicPhase | None:
    """A phase whose appearance would lower the Gibbs energy of `parts`, if there is one."""
    main = max(parts, key=lambda part: part.beta).phase
    fluid = main.as_kind(CubicFluid, main.T, main.P, feed.zs)
    split = Split.guess(feed, main.T, main.P, None, fluid, parts)
    split.plane = feed.take(_plane(parts) + main.state.lnphis - main.state.untranslated)
    trial = find_unstable(split) or _hidden(split, parts)
    return trial.trial(main.P).phase if trial else None


def _hidden(split: Split, parts: Sequence[Part]) -> Minimum | None:
    """An unstable phase on another root, or between two others, as a liquefied gas may lie."""
    feed, fluid, n = split.feed, split.liquid, len(split.plane)
    assert fluid is not None
    others = [Minimum(fluid, feed.take(x), distance) for distance, x in others_on_roots(parts)]
    best = min(others, key=lambda other: other.distance, default=None)
    if best is None or best.distance >= UNSTABLE_BELOW:
        xs = [*split.rows[:, :n], *(other.x for other in others)]
        if len(xs) == 1:
            return None
        between = np.array([a * np.cbrt(b / a) for a, b in permutations(np.maximum(xs, TINY), 2)])
        starts = np.zeros((len(between), n + 2))
        starts[:, :n] = between / between.sum(axis=1, keepdims=True)
        best = lowest(fluid, split.P, split.plane, starts, split.rows, _ROUGH)
    return best if best and best.distance < UNSTABLE_BELOW else None


def others_on_roots(parts: Sequence[Part]) -> list[tuple[float, Floats]]:
    """The distance and composition of each further phase that a search on one root reaches."""
    states = [phase.state for phase, _ in parts]
    first = parts[0].phase
    _, table, vector = first.mixture.at(first.T)
    plane, P = _plane(parts), first.state.P
    roots = (GAS, LIQUID) if first.state.u > _COMPRESSIBLE else (GAS,)
    starts = [(root, first_guess(first.state, root)) for root in roots]
    for state in states:
        root, own = LIQUID if state.u > CRITICAL_U else GAS, np.empty(first.N)
        if on_root(state.x, P, root, state.partials, own) != state.u:
            starts.append((root, own))
        elif state.u > _COMPRESSIBLE:  # The start lies as far beyond it as the ideal gas before.
            starts.append((LIQUID, 2.0 * own))
    found = []
    for root, guess in starts:
        y = np.empty(first.N)
        distance, u, _, _ = incipient(plane, P, table, vector, root, _STEPS, guess, y)
        if distance < np.inf and not any(is_alike(state, y, u) for state in states):
            found.append((distance, y))
    return found


def first_guess(state: CubicState, root: int) -> Floats:
    """ln φ of the ideal gas, or of an ideal solution of liquids with a typical volume."""
    if root == GAS:
        return np.zeros(len(state.x))
    pure = state.mixture.pure
    Bs, u = pure.b * (state.P / (R * state.T)), _TYPICAL_U
    return Bs * u - np.log(Bs * (u - 1.0)) - pure.q(state.T) * attraction(u)


def _plane(parts: Sequence[Part]) -> Floats:
    """The untranslated ln(f/P) of each component, from the phase that is richest in it."""
    planes = np.array([phase.state.plane for phase, _ in parts])
    return planes[np.argmax([phase.zs for phase, _ in parts], axis=0), range(planes.shape[1])]


def is_alike(state: CubicState, x: Floats, u: float) -> bool:
    """Whether a composition and a reduced volume are all but those of a state."""
    return abs(u / state.u - 1.0) < DISTINCT and bool(np.abs(x - state.x).max() < DISTINCT)


def named(parts: Sequence[Part]) -> list[Part]:
    """The same phases as a gas and liquids, from the least dense to the densest."""
    (first, beta), *rest = sorted(parts, key=lambda part: -part.phase.state.u)
    state = first.state
    if rest:
        others = np.mean([phase.state.x for phase, _ in rest], axis=0)
        liquid = is_liquid(state.x, state.u, state.q, others, first.mixture.at(first.T).vector)
    else:
        liquid = state.is_liquid_alone
    lightest = Part(first.called(CubicLiquid if liquid else CubicGas), beta)
    return [lightest, *(Part(phase.called(CubicLiquid), beta) for phase, beta in rest)]
