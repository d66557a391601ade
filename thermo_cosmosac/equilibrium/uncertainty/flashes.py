"""The error bars of a flash."""

import math
import warnings
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

import numpy as np
from thermo import EquilibriumState

from thermo_cosmosac._support import Floats
from thermo_cosmosac.equilibrium.flash.swap import swap_model
from thermo_cosmosac.equilibrium.solvers.present_components import TINY
from thermo_cosmosac.equilibrium.uncertainty.phases import Margin, phase_margins
from thermo_cosmosac.equilibrium.uncertainty.response import Response
from thermo_cosmosac.equilibrium.uncertainty.results import Doubt, Interval, doubts_among
from thermo_cosmosac.errors import CosmoSacWarning, InputError

_PARALLEL = 0.99  # the cosine above which two directions need only one flash


@dataclass(frozen=True)
class FlashUncertainty:
    """The 90% intervals of a flash. That of a specification has no width.

    Attributes
    ----------
    T, P, VF : Interval
        In K and Pa. They allow for the phases that are in doubt.
    betas : list of Interval
        The share of each of ``state.phases``, by moles.
    zs : list of list of Interval
        The mole fractions in each of them, as long as it exists.
    betas_mass, ws : list or None
        The same by mass, if the molar masses are known.
    doubts : list of Doubt
        The phases that may be missing, and those that may not exist.
    """

    T: Interval
    P: Interval
    VF: Interval
    betas: list[Interval]
    zs: list[list[Interval]]
    betas_mass: list[Interval] | None = field(repr=False)
    ws: list[list[Interval]] | None = field(repr=False)
    doubts: list[Doubt]


def flash_uncertainty(state: EquilibriumState) -> FlashUncertainty:
    """How far the errors of the activity model may move the result of ``flasher.flash(...)``.

    The feed and the two specifications stay fixed, and the pure components' data count as exact.

    Raises
    ------
    MissingDataError
        If the parameter set has no error model.
    """
    response, MWs = Response.of(state), state.constants.MWs
    margins = _margins(state, response)
    bases = [np.ones(state.N), *([np.array(MWs)] if MWs and all(MWs) else [])]
    extremes = [state, *_flashes(state, response, _directions(response, bases, margins.values()))]
    T, P = map(Interval.of_positive, (state.T, state.P), response.conditions)
    T = Interval.around([*T, *(each.T for each in extremes)])
    P = Interval.around([*P, *(each.P for each in extremes)])
    VF = Interval.around([each.VF for each in extremes])
    betas, zs = _phases(extremes, response, bases[0])
    betas_mass, ws = _phases(extremes, response, bases[1]) if bases[1:] else (None, None)
    return FlashUncertainty(T, P, VF, betas, zs, betas_mass, ws, _doubts(margins))


def phase_doubts(state: EquilibriumState) -> list[Doubt]:
    """The `doubts` of `flash_uncertainty` alone."""
    return _doubts(_margins(state, Response.of(state)))


def _margins(state: EquilibriumState, response: Response) -> dict[str, Margin]:
    return phase_margins(response, state.flasher.gas, state.flasher.liquids[0])


def _doubts(margins: dict[str, Margin]) -> list[Doubt]:
    return doubts_among({subject: margin.value for subject, margin in margins.items()})


def _directions(response: Response, bases: list[Floats], margins: Iterable[Margin]) -> list[Floats]:
    """The weights of the modes that most move each phase's share, or most oppose each verdict.

    These are worth a flash of their own: a share is far from linear in the error, and all else
    has a kink where a phase comes or goes.
    """
    wanted = [
        -weights if value > 0.0 else weights for value, weights in margins if abs(value) < 1.0
    ]
    for sizes in map(response.errors.feed.take, bases):
        for (_, beta), xs, lnxs, errors in zip(
            response.parts, response.xs, response.lnxs, response.betas, strict=True
        ):
            changes = errors + beta * (sizes * xs) @ lnxs / (sizes @ xs)
            wanted += [changes, -changes]
    directions: list[Floats] = []
    for weights in wanted:
        size = np.linalg.norm(weights)
        if size > 1e-9 and all(weights @ known < _PARALLEL * size for known in directions):
            directions.append(weights / size)
    return directions


def _flashes(
    state: EquilibriumState, response: Response, directions: list[Floats]
) -> Iterator[EquilibriumState]:
    specs = {name: state.flash_specs[name] for name in response.specs}
    for weights in directions:
        flasher = swap_model(state.flasher, response.errors.model.perturbed(weights))
        try:
            yield flasher.flash(zs=state.zs, hot_start=state, **specs)
        except InputError:
            message = "Within the error bars, there may be no state with these specifications."
            warnings.warn(f"{message} The intervals are too narrow.", CosmoSacWarning, stacklevel=3)


def _phases(
    states: list[EquilibriumState], response: Response, sizes: Floats
) -> tuple[list[Interval], list[list[Interval]]]:
    """The share and the composition of each phase, where a mole of each component has a size."""
    phases, feed = states[0].phases, response.errors.feed
    shares = np.zeros((len(states), len(phases)))
    for row, state in zip(shares, states, strict=True):
        for phase, beta in zip(state.phases, state.betas, strict=True):
            alike = [p for p, known in enumerate(phases) if known.is_gas == phase.is_gas]
            if alike:
                nearest = min(alike, key=lambda p: math.dist(phases[p].zs, phase.zs))
                row[nearest] += beta * (sizes @ phase.zs) / (sizes @ feed.zs)
    compositions = []
    for xs, lnxs in zip(response.xs, response.lnxs, strict=True):
        intervals = iter(Interval.of_fractions(xs * feed.take(sizes), lnxs))
        absent = Interval(0.0, 0.0)
        compositions.append([next(intervals) if z > TINY else absent for z in feed.zs])
    return list(map(Interval.around, shares.clip(0.0, 1.0).T)), compositions
