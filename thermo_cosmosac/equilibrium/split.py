"""The stable phases at a temperature and pressure.

Phases are added one at a time until the stability test finds no more, so the Gibbs energy falls
in every round. thermo's successive substitution solves each round where it can. It cannot drop
a phase and it may oscillate or creep; then a Newton descent on the Gibbs energy takes over.
"""

from collections.abc import Sequence

import numpy as np
from thermo.flash.flash_utils import sequential_substitution_2P
from thermo.phases import Phase

from thermo_cosmosac._support import Floats, Ints
from thermo_cosmosac.equilibrium.feed import TINY, Feed, Part
from thermo_cosmosac.equilibrium.secant import Extrapolating
from thermo_cosmosac.equilibrium.stability import Trial, convex_share, find_unstable
from thermo_cosmosac.errors import ConvergenceError, InputError

_TOLERANCE = 1e-9  # on ln f
_ROUNDING = 1e-11  # on G/RT
_SUBSTITUTIONS = 40


def stable_parts(
    feed: Feed, T: float, P: float, gas: Phase | None, liquid: Phase | None
) -> list[Part]:
    """Split a feed into at most one `gas` and as many of `liquid` as it takes."""
    liquid = liquid and liquid.to_TP_zs(T, P, feed.zs)
    alone = [[Part(each, 1.0)] for each in (liquid, gas and feed.gas(gas, T, P, feed.z)) if each]
    if not alone:
        raise InputError(f"The gas zs = {feed.zs} condenses at {T:g} K, and has no solvent.")
    parts = min(alone, key=feed.gibbs)
    for _ in range(10 + 2 * len(feed.z)):
        trial = find_unstable(feed, parts, gas, liquid)
        if trial is None:
            return parts
        parts = _substitute(feed, parts, trial) or _minimise(feed, parts, trial)
    raise _unconverged(feed, parts)


def _substitute(feed: Feed, parts: list[Part], trial: Trial) -> list[Part] | None:
    """thermo's split of one phase into two, or None if that is not an improvement."""
    if len(parts) > 1:
        return None
    old, new = parts[0].phase, trial.phase
    try:
        beta, _, _, old, new, *_ = sequential_substitution_2P(
            *(old.T, old.P, None, feed.zs, old.zs, new.zs),
            *(Extrapolating(old), Extrapolating(new), _SUBSTITUTIONS, (0.1 * _TOLERANCE) ** 2),
        )
    except Exception:  # thermo and chemicals signal failure with many unrelated classes
        return None
    split = [Part(old, 1.0 - beta), Part(new, beta)]
    xs = np.array([feed.x(old), feed.x(new)])
    errors = np.r_[[1.0 - beta, beta] @ xs / feed.z, xs.sum(axis=1)] - 1.0
    if 0.0 < beta < 1.0 and np.abs(errors).max() < 1e-13 and _imbalance(feed, split) < _TOLERANCE:
        return split if feed.gibbs(split) < feed.gibbs(parts) + _ROUNDING else None
    return None


def _minimise(feed: Feed, parts: list[Part], trial: Trial) -> list[Part]:
    """Descend on the Gibbs energy, with the phases' ln φ as the unknowns.

    Any ln φ gives amounts that are positive and balance, and a phase that is not wanted gets
    none. So traces keep their precision, and phases vanish without special care.
    """
    parts = [*parts, Part(trial.phase, 0.0)]
    target = np.array([feed.lnphis(phase) for phase, _ in parts])
    lnphis = target.copy()
    lnphis[-1] -= trial.distance  # the value at which the new phase is just absent
    energy = feed.gibbs(parts)
    for _ in range(200):
        for _ in range(40):
            new, kept = _distribute(feed, parts, target)
            if (new_energy := feed.gibbs(new)) < energy + _ROUNDING:
                break
            target = 0.5 * (lnphis + target)
        else:
            break
        parts, lnphis, energy = merge_alike(feed, new, 1e-6), target[kept], new_energy
        if _imbalance(feed, parts) < _TOLERANCE:
            return parts
        if len(parts) < len(new) or len(parts) > len(feed.z):
            target = np.array([feed.lnphis(phase) for phase, _ in parts])
            lnphis = feed.potentials(parts[0].phase) - np.log([feed.x(p.phase) for p in parts])
        else:
            target = _newton_lnphis(feed, parts)
    raise _unconverged(feed, parts)


def _imbalance(feed: Feed, parts: Sequence[Part]) -> float:
    """The largest difference in ln f between phases."""
    potentials = np.array([feed.potentials(phase) for phase, _ in parts])
    held = np.array([feed.x(phase) for phase, _ in parts]) > 1e-250
    highest = np.where(held, potentials, -np.inf).max(axis=0)
    return float(np.where(held, highest - potentials, 0.0).max())


def _newton_lnphis(feed: Feed, parts: Sequence[Part]) -> Floats:
    """The ln φ that a Newton step in the mole numbers predicts."""
    F, N = len(parts), len(feed.z)
    moles = np.maximum([beta * feed.x(phase) for phase, beta in parts], TINY)
    # Each unknown moves a component out of the phase that holds most of it into another.
    home = moles.argmax(axis=0)
    phases, components = np.nonzero(np.arange(F)[:, None] != home)
    moves = np.zeros((F, N, len(phases)))
    unknowns, scale = np.arange(len(phases)), np.sqrt(moles[phases, components])
    moves[phases, components, unknowns] = scale
    moves[home[components], components, unknowns] = -scale

    betas = moles.sum(axis=1)
    exact = sum(phase.is_liquid for phase, _ in parts) > 1
    response = np.array([feed.jacobian(phase, exact) / beta for phase, beta in parts]) @ moves
    totals = moves.sum(axis=1)
    ideal = np.einsum("jia,jib->ab", moves / moles[:, :, None], moves) - totals.T / betas @ totals
    excess = np.einsum("jia,jib->ab", moves, response)
    gradient = np.einsum("jia,ji->a", moves, [feed.potentials(phase) for phase, _ in parts])

    values, vectors = np.linalg.eigh(ideal)
    whiten = vectors / np.sqrt(np.maximum(values, 1e-14))
    share = convex_share(np.linalg.eigvalsh(whiten.T @ (excess + excess.T) @ whiten)[0] / 2.0)
    step = np.linalg.solve(ideal + share * excess + 1e-14 * np.eye(len(ideal)), -gradient)
    change = share * response @ step
    lnphis = np.array([feed.lnphis(phase) for phase, _ in parts])
    return lnphis + change if np.abs(change).max() < 10.0 else lnphis


def _distribute(feed: Feed, parts: Sequence[Part], lnphis: Floats) -> tuple[list[Part], Ints]:
    """The equilibrium of phases with constant ln φ, and which of the phases are in it."""
    Ks = np.exp(np.maximum(lnphis.min(axis=0) - lnphis, -300.0))
    betas = _phase_fractions(feed.z, Ks, np.array([beta for _, beta in parts]))
    moles = betas[:, None] * Ks * (feed.z / (betas @ Ks))
    kept = moles.sum(axis=1) > 0.0
    return [
        Part(feed.with_moles(part.phase, row), float(row.sum()))
        for part, row, keep in zip(parts, moles, kept, strict=True)
        if keep
    ], np.flatnonzero(kept)


def _phase_fractions(z: Floats, Ks: Floats, guess: Floats) -> Floats:
    """Rachford-Rice for any number of phases: Michelsen's convex function, least over β ≥ 0."""
    betas = guess if guess.all() else 0.9 * guess + 0.1 / len(guess)
    for _ in range(200):
        ratios = Ks / (betas @ Ks)
        gradient = 1.0 - ratios @ z
        free = (betas > 0.0) | (gradient < 0.0)
        if np.abs(gradient[free]).max() < 1e-14:
            break
        hessian = (ratios * z) @ ratios.T
        hessian[np.diag_indices(len(betas))] *= 1.0 + 1e-13
        while True:
            step = np.zeros(len(betas))
            step[free] = np.linalg.solve(hessian[free][:, free], -gradient[free])
            if not (blocked := (betas == 0.0) & (step < 0.0)).any():
                break
            free &= ~blocked
        room = np.divide(betas, -step, out=np.full(len(betas), np.inf), where=step < 0.0)
        length = min(1.0, room.min())
        # No component may lose more than half of its room in one step, which ensures descent.
        shrink = -(step @ ratios).min()
        length = min(length, 0.5 / shrink) if shrink > 0.0 else length
        betas = np.where(room <= length, 0.0, betas + length * step)
    return betas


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


def even_out_traces(feed: Feed, parts: Sequence[Part]) -> list[Part]:
    """Share out anew the components that are too dilute for the Gibbs energy to have placed."""
    moles = np.array([beta * feed.x(phase) for phase, beta in parts])
    potentials = np.array([feed.potentials(phase) for phase, _ in parts])
    uneven = np.ptp(potentials, axis=0) > 1e-7
    room = moles * np.exp(potentials.min(axis=0) - potentials)
    moles[:, uneven] = (room * feed.z / room.sum(axis=0))[:, uneven]
    return [
        Part(feed.with_moles(phase, row), float(row.sum()))
        for (phase, _), row in zip(parts, moles, strict=True)
    ]


def _unconverged(feed: Feed, parts: Sequence[Part]) -> ConvergenceError:
    phase = parts[0].phase
    return ConvergenceError(
        f"No stable state was found at {phase.T:g} K and {phase.P:g} Pa for zs = {feed.zs}. "
        "Check that these are in the range of the models of the gas and the liquid."
    )
