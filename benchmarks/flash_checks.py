"""Judge a flash result from thermo's phases alone, with a brute-force tangent-plane search."""

from functools import cache
from itertools import combinations, product

import numpy as np
from scipy.special import softmax, xlogy


def problems(state, specs, same_as=None, lowest=None):
    """What is wrong with a state, as sentences. `lowest` may replace `lowest_distance`."""
    betas, xs = np.array(state.betas), np.array([phase.zs for phase in state.phases])
    present = np.array(state.zs) > 0.0
    fugacities = np.array([phase.fugacities() for phase in state.phases])[:, present]
    errors = {
        "a negative amount": (-min(betas.min(), xs.min()), 0.0),
        "mole fractions that do not sum to 1": (np.abs(xs.sum(axis=1) - 1.0).max(), 1e-12),
        "an open material balance": (np.abs(betas @ xs - state.zs).max(), 1e-10),
        "unequal fugacities": (np.abs(fugacities / fugacities[0] - 1.0).max(), 1e-6),
        "a more stable phase": (-(lowest or lowest_distance)(state), 1e-7),
    }
    for name, value in specs.items():
        scale = {"H": 1e4, "U": 1e4, "S": 30.0, "VF": 1.0}.get(name, value)
        found = state.gas_beta if name == "VF" else state.value(name)
        errors[f"a missed {name}"] = (abs(found - value) / scale, 1e-8)
    if same_as is not None:
        errors["another T than it came from"] = (abs(state.T - same_as.T), 1e-5)
        errors["another VF than it came from"] = (abs(state.VF - same_as.VF), 1e-5)
    return [f"{what} ({size:.2g})" for what, (size, limit) in errors.items() if not size <= limit]


@cache
def lattice(N):
    """Compositions that cover the simplex: evenly, and more finely towards its edges."""
    if N > 4:  # Too many to cover: each component, each pair, and a sample of sparse mixtures.
        pures, rng = np.eye(N), np.random.default_rng(N)
        pairs = [first + second for first, second in combinations(pures, 2)]
        sample = [rng.dirichlet(np.full(N, spread / N), 100) for spread in (1.0, 3.0, 10.0)]
        points = np.vstack([pures, pairs, *sample]) + 1e-10
    else:
        divisions, traces = {1: (1, 0), 2: (200, 12), 3: (24, 6), 4: (6, 2)}[N]
        even = [c for c in product(range(divisions + 1), repeat=N) if sum(c) == divisions]
        levels = [*np.logspace(-10, -1.5, traces), 0.3, 1.0]
        dilute = [c for c in product(levels, repeat=N) if max(c) == 1.0]
        points = np.array(even + dilute, dtype=float)
    return points / points.sum(axis=1, keepdims=True)


def lowest_distance(state):
    """The least height of G/RT over the state's tangent plane, among all gases and liquids."""
    present = np.flatnonzero(np.array(state.zs) > 0.0)
    plane = np.log(np.array(state.phases[0].fugacities())[present] / state.P)
    lowest, N = np.inf, len(present)
    for model in (state.flasher.gas, state.flasher.liquids[0]):
        if model.composition_independent and not model.is_liquid:
            lowest = min(lowest, -np.log(np.exp(plane).sum()))  # exact for an ideal gas
            continue
        lnphis = fugacity_coefficients(model.to_TP_zs(state.T, state.P, state.zs), present)
        points = lattice(N) if model.is_liquid else np.vstack([lattice(N)[::8], softmax(plane)])
        heights = (xlogy(points, points) + points * (lnphis(points) - plane)).sum(axis=1)
        # The lattice is coarse, so go downhill from its lowest points, away from one another and
        # from the phases that exist. With many components, go from each of them too.
        starts = [np.array(p.zs)[present] for p in state.phases if p.is_liquid == model.is_liquid]
        existing, free = len(starts), np.isfinite(heights)
        for count in range(existing + (min(2 * N - 2, 12) if model.is_liquid else 1)):
            if count >= existing and free.any():
                starts.append(points[free][heights[free].argmin()])
            free &= np.abs(points - starts[-1 if count >= existing else count]).max(axis=1) > 0.1
        starts = [*starts[existing:], *(points[:N] if N > 4 and model.is_liquid else ())]
        found = downhill(lnphis, plane, np.array(starts)) if starts else np.inf
        lowest = min(lowest, np.nanmin(heights, initial=found))
    return lowest


def fugacity_coefficients(model, present):
    """From rows of mole fractions to rows of ln φ, which are NaN where there is no such phase."""
    known = np.array(model.lnphis())  # Its copies then share what depends on T alone.

    def one(zs):
        phase = model.to_TP_zs(model.T, model.P, zs.tolist())
        may_be_dense = hasattr(phase, "exists") and phase.exists()  # as liquid CO2 over water
        if hasattr(phase, "eos_mix") and phase.Z() < 0.25 and not may_be_dense:
            return np.full(len(zs), np.nan)  # a liquid root of the gas's equation of state
        if phase.is_liquid and not np.any(zs * np.logical_not(phase.henry_components)):
            return np.full(len(zs), np.nan)  # dissolved gases without a solvent
        return phase.lnphis()

    def rows(points):
        whole = np.zeros((len(points), model.N))
        whole[:, present] = points
        if hasattr(activity := getattr(model, "GibbsExcessModel", None), "lngammas_at"):
            return (known - activity.lngammas() + activity.lngammas_at(model.T, whole))[:, present]
        return np.array([one(zs) for zs in whole])[:, present]

    return rows


def downhill(lnphis, plane, starts, steps=20):
    """The least height that gradient steps in ln x reach. A step that goes uphill is halved."""
    best, slopes = np.log(starts + 1e-12), np.zeros(starts.shape)
    heights, lengths = np.full(len(starts), np.inf), np.ones(len(starts))
    for _ in range(steps):
        points = np.maximum(softmax(best - lengths[:, None] * slopes, axis=1), 1e-300)
        gradients = np.log(points) + lnphis(points) - plane
        found = (points * gradients).sum(axis=1)
        lower = found < heights
        best[lower], slopes[lower], heights[lower] = (
            np.log(points[lower]),
            gradients[lower],
            found[lower],
        )
        lengths *= np.where(lower, 1.1, 0.5)
    return heights.min()
