"""Judge a flash result from thermo's phases alone, with a brute-force tangent-plane search."""

from functools import cache
from itertools import product

import numpy as np
from scipy.optimize import minimize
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
        scale = {"H": 1e4, "S": 30.0, "VF": 1.0}.get(name, value)
        found = state.gas_beta if name == "VF" else state.value(name)
        errors[f"a missed {name}"] = (abs(found - value) / scale, 1e-8)
    if same_as is not None:
        errors["another T than it came from"] = (abs(state.T - same_as.T), 1e-5)
        errors["another VF than it came from"] = (abs(state.VF - same_as.VF), 1e-5)
    return [f"{what} ({size:.2g})" for what, (size, limit) in errors.items() if not size <= limit]


@cache
def lattice(N):
    """Compositions that cover the simplex: evenly, and more finely towards its edges."""
    divisions, traces = {1: (1, 0), 2: (200, 12), 3: (24, 6)}.get(N, (6, 2))
    even = [c for c in product(range(divisions + 1), repeat=N) if sum(c) == divisions]
    levels = [*np.logspace(-10, -1.5, traces), 0.3, 1.0]
    dilute = [c for c in product(levels, repeat=N) if max(c) == 1.0]
    points = np.array(even + dilute, dtype=float)
    return points / points.sum(axis=1, keepdims=True)


def lowest_distance(state):
    """The least height of G/RT over the state's tangent plane, among all gases and liquids."""
    present = np.flatnonzero(np.array(state.zs) > 0.0)
    plane = np.log(np.array(state.phases[0].fugacities())[present] / state.P)
    points = lattice(len(present))
    lowest = np.inf
    for model in (state.flasher.gas, state.flasher.liquids[0]):
        model = model.to_TP_zs(state.T, state.P, state.zs)
        model.lnphis()  # so that its copies share what depends on T alone

        def distance(w, model=model):
            zs = np.zeros(state.N)
            zs[present] = w
            phase = model.to_TP_zs(state.T, state.P, zs.tolist())
            if hasattr(phase, "eos_mix") and phase.Z() < 0.25:
                return 1e3  # a liquid root of the gas's equation of state
            if phase.is_liquid and not np.any(zs * np.logical_not(phase.henry_components)):
                return 1e3  # dissolved gases without a solvent
            return xlogy(w, w).sum() + w @ (np.array(phase.lnphis())[present] - plane)

        if model.composition_independent and not model.is_liquid:
            lowest = min(lowest, -np.log(np.exp(plane).sum()))  # exact for an ideal gas
            continue
        heights = np.array([distance(w) for w in points])
        lowest = min(lowest, heights.min())
        # The lattice is coarse, so refine its lowest point away from the phases that exist.
        known = np.array([p.zs for p in state.phases if p.is_liquid == model.is_liquid] or [9.0])
        known = known[:, present] if known.ndim == 2 else known[:, None]
        apart = np.abs(points[:, None] - known).max(axis=2).min(axis=1) > 0.1
        if apart.any():
            start = np.log(points[apart][heights[apart].argmin()] + 1e-12)
            found = minimize(lambda u: distance(softmax(u)), start, options={"maxiter": 12})
            lowest = min(lowest, found.fun)
    return lowest
