"""The stable phases of the equation of state at a temperature and pressure.

Every phase is a `CubicFluid`, whose Gibbs energy is that of its lowest root, and is named a gas or
a liquid only at the end. The lowest root may change within a sliver of composition, as it does
near an azeotrope, so trial phases are also sought on each root alone.
"""

from collections.abc import Sequence

import numpy as np

from thermo_cosmosac.equilibrium.flash.present_components import Feed, Part
from thermo_cosmosac.equilibrium.flash.stable_phases import stable_parts
from thermo_cosmosac.equilibrium.phases.cubic_equation import is_liquid
from thermo_cosmosac.equilibrium.phases.cubic_phases import (
    CubicFluid,
    CubicGas,
    CubicLiquid,
    CubicPhase,
)


def cubic_parts(feed: Feed, T: float, P: float, template: CubicPhase) -> list[Part]:
    """Split a feed into at most one gas and as many liquids as it takes."""
    return named(stable_parts(feed, T, P, None, template.as_kind(CubicFluid, T, P, feed.zs)))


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
