"""Newton's method on the Gibbs energy, for the states in which substitution stalls.

It works on thermo's phases. A step that overflows has no finite energy, and is simply refused.
"""

from collections.abc import Iterator, Sequence

import numpy as np
from thermo.phases import Phase

from thermo_cosmosac._support import Floats
from thermo_cosmosac.equilibrium.solvers.present_components import TINY, Feed, Part
from thermo_cosmosac.equilibrium.solvers.rachford_rice import ANY_FRACTION, distribute
from thermo_cosmosac.equilibrium.solvers.stability import convex_share
from thermo_cosmosac.errors import ConvergenceError

_TOLERANCE = 1e-9  # on ln f
_ROUNDING = 1e-11  # on G/RT
_HALVINGS = [0.5**n for n in range(40)]


@np.errstate(all="ignore")
def minimise(feed: Feed, parts: list[Part], trial: Phase) -> list[Part]:
    """Descend on the Gibbs energy, from a state to which a trial phase is added."""
    parts = [*parts, Part(trial, 0.0)]
    energy, imbalance = feed.gibbs(parts), np.inf
    for _ in range(200):
        for new in _steps(feed, parts):
            # Where the energy is too flat to tell, the fugacities decide.
            allowance = _ROUNDING if _imbalance(feed, new) < imbalance else 0.0
            if feed.gibbs(new) < energy + allowance:
                break
        else:
            break
        parts = merge_alike(feed, new, 1e-6)
        energy, imbalance = feed.gibbs(parts), _imbalance(feed, parts)
        if imbalance < _TOLERANCE:
            return parts
    raise unconverged(feed, trial.T, trial.P)


def _steps(feed: Feed, parts: list[Part]) -> Iterator[list[Part]]:
    """The states that a step downhill leads to, as it is halved again and again.

    A short Newton step moves the mole numbers. Any other step sets the phases' ln φ instead.
    Those always give amounts that are positive and balance, and none to a phase that is not
    wanted. So traces keep their precision, and phases come and go without special care.
    """
    xs = np.array([feed.x(phase) for phase, _ in parts])
    moles = xs * np.array([[beta] for _, beta in parts])
    target = np.array([feed.lnphis(phase) for phase, _ in parts])
    if parts[-1].beta and len(parts) <= len(feed.z):
        moves, change = _newton_step(feed, parts, np.maximum(moles, TINY))
        if (np.abs(moves) < 0.5 * moles).all():
            yield from (_with_amounts(feed, parts, moles + share * moves) for share in _HALVINGS)
        if np.abs(change).max() < 10.0:
            target += change
    present = feed.potentials(parts[0].phase) - np.log(xs)  # the ln φ that give this very state
    yield from (
        _distribute(feed, parts, present + share * (target - present)) for share in _HALVINGS
    )


def _with_amounts(feed: Feed, parts: Sequence[Part], moles: Floats) -> list[Part]:
    """The phases with a row of mole numbers each, less those that have none."""
    return [
        Part(feed.with_moles(phase, row), float(row.sum()))
        for (phase, _), row in zip(parts, moles, strict=True)
        if row.any()
    ]


def _imbalance(feed: Feed, parts: Sequence[Part]) -> float:
    """The largest difference in ln f between phases."""
    potentials = np.array([feed.potentials(phase) for phase, _ in parts])
    held = np.array([feed.x(phase) for phase, _ in parts]) > 1e-250
    highest = np.where(held, potentials, -np.inf).max(axis=0)
    return float(np.where(held, highest - potentials, 0.0).max())


def _newton_step(feed: Feed, parts: Sequence[Part], moles: Floats) -> tuple[Floats, Floats]:
    """The change in each phase's mole numbers, and the change in its ln φ that this predicts."""
    F, N = moles.shape
    # Each unknown moves a component out of the phase that holds most of it into another.
    home = moles.argmax(axis=0)
    phases, components = np.nonzero(np.arange(F)[:, None] != home)
    moves = np.zeros((F, N, len(phases)))
    unknowns, scale = np.arange(len(phases)), np.sqrt(moles[phases, components])
    moves[phases, components, unknowns] = scale
    moves[home[components], components, unknowns] = -scale

    betas = moles.sum(axis=1)
    response = np.array([feed.jacobian(phase, exact=True) / beta for phase, beta in parts]) @ moves
    totals = moves.sum(axis=1)
    ideal = np.einsum("jia,jib->ab", moves / moles[:, :, None], moves) - totals.T / betas @ totals
    excess = np.einsum("jia,jib->ab", moves, response)
    gradient = np.einsum("jia,ji->a", moves, [feed.potentials(phase) for phase, _ in parts])

    values, vectors = np.linalg.eigh(ideal)
    whiten = vectors / np.sqrt(np.maximum(values, 1e-14))
    share = convex_share(np.linalg.eigvalsh(whiten.T @ (excess + excess.T) @ whiten)[0] / 2.0)
    step = np.linalg.solve(ideal + share * excess + 1e-14 * np.eye(len(ideal)), -gradient)
    return moves @ step, share * response @ step


def _distribute(feed: Feed, parts: Sequence[Part], lnphis: Floats) -> list[Part]:
    """The equilibrium of phases with constant ln φ."""
    betas, xs = np.array([beta for _, beta in parts]), np.empty(lnphis.shape)
    if np.isnan(distribute(feed.z, lnphis, ANY_FRACTION, 0.0, betas, xs, np.empty(len(feed.z)))):
        raise unconverged(feed, parts[0].phase.T, parts[0].phase.P)
    return _with_amounts(feed, parts, betas[:, None] * xs)


def merge_alike(feed: Feed, parts: Sequence[Part], within: float) -> list[Part]:
    """Pool phases of one kind whose mole fractions all agree `within` a distance."""
    merged: list[Part] = []
    for phase, beta in parts:
        for index, (other, share) in enumerate(merged):
            x, y = feed.x(phase), feed.x(other)
            if phase.is_liquid == other.is_liquid and np.abs(x - y).max() < within:
                merged[index] = Part(feed.with_moles(other, beta * x + share * y), beta + share)
                break
        else:
            merged.append(Part(phase, beta))
    return merged


@np.errstate(all="ignore")
def even_out(feed: Feed, parts: list[Part]) -> list[Part] | None:
    """Equalise the fugacities of phases that are all but in equilibrium, or else return None.

    Near a pure or an azeotropic feed, the Gibbs energy is too flat to place every component.
    """
    damping, before = 1.0, np.inf
    for _ in range(200):
        if (imbalance := _imbalance(feed, parts)) < 1e-7:
            return parts
        damping, before = damping if imbalance < before else 0.5 * damping, imbalance
        potentials = np.array([feed.potentials(phase) for phase, _ in parts])
        moles = np.array([beta * feed.x(phase) for phase, beta in parts])
        moles *= np.exp(damping * (potentials.min(axis=0) - potentials))
        parts = _with_amounts(feed, parts, moles * feed.z / moles.sum(axis=0))
    return None


def unconverged(feed: Feed, T: float, P: float) -> ConvergenceError:
    return ConvergenceError(
        f"No stable state was found at {T:g} K and {P:g} Pa for zs = {feed.zs}. "
        "Check that these are in the range of the models of the gas and the liquid."
    )
