"""How a feed divides among phases whose ln φ are constant.

Both functions fill in a row of `xs` for each row of `lnphis`, and the `plane`, ln(f/P) of each
component. A phase with no moles gets the composition that lies lowest over that plane.

A given vapour fraction takes K-values which are all lower by one factor. Its logarithm is the
excess volatility, which is 0 at equilibrium. The gas comes first, and the plane is the liquids'.
"""

import numpy as np

from thermo_cosmosac._support import Floats
from thermo_cosmosac.equilibrium.solvers.compiling import internal
from thermo_cosmosac.segments.kernels import compiled, dot

ANY_FRACTION = -1.0

_WIDEST = 300.0  # in ln K, so that no square overflows


@compiled
def distribute(
    z: Floats, lnphis: Floats, VF: float, excess: float, betas: Floats, xs: Floats, plane: Floats
) -> float:
    """Divide a feed among any number of phases, at `ANY_FRACTION` of vapour or a `VF` below 1.

    `excess` is a guess at the result, which is NaN after a failure. `betas` holds a guess too.
    """
    phases, components = lnphis.shape
    ratios, work = np.empty((phases, components)), np.empty((phases + 2, phases))
    held = int(VF != ANY_FRACTION)
    low, high, step, before = -np.inf, np.inf, 0.0, 0.0
    for _ in range(100):
        for i in range(components):
            plane[i] = first = lnphis[0, i] + excess
            for j in range(1, phases):
                plane[i] = min(plane[i], lnphis[j, i])
            for j in range(phases):
                xs[j, i] = np.exp(max(plane[i] - (lnphis[j, i] if j else first), -_WIDEST))
        betas[0] = VF if held else betas[0]
        if not _phase_fractions(z, xs, held, betas, ratios, work):
            break
        for i in range(components):
            room = 0.0
            for j in range(phases):
                room += betas[j] * xs[j, i]
            plane[i] += np.log(z[i] / room)
            for j in range(phases):
                xs[j, i] *= z[i] / room
        error = 0.0
        for j in range(phases):
            total = normalise(xs[j])
            error = np.log(total) if j < held else error
            betas[j] *= 1.0 if j < held else total
        if abs(error) < 1e-13:
            return excess
        low, high = (excess, high) if error > 0.0 else (low, excess)
        slope = (before - error) / step if step else 1.0  # It is from 0 to 1.
        step = error / max(slope, abs(error) / (1.0 + 2.0 * abs(step)) if step else 0.0)
        if not low < excess + step < high:
            step = 0.5 * (low + high) - excess
        excess, before = excess + step, error
    return np.nan


@internal
def vaporise(z: Floats, lnphis: Floats, VF: float, xs: Floats, plane: Floats) -> float:
    """Divide a feed between a gas and one liquid, and return the excess volatility or NaN."""
    ys, lnKs = xs[0], plane
    low, high = np.inf, -np.inf
    for i in range(len(z)):
        lnKs[i] = min(max(lnphis[1, i] - lnphis[0, i], -_WIDEST), _WIDEST)
        low, high = min(low, lnKs[i]), max(high, lnKs[i])
    excess = dot(z, lnKs)
    for _ in range(200):
        gas_slope = liquid_slope = 0.0
        for i in range(len(z)):
            K = np.exp(lnKs[i] - excess)
            inverse = 1.0 / ((1.0 - VF) + VF * K)
            ys[i], xs[1, i] = z[i] * (K * inverse), z[i] * inverse
            gas_slope += ys[i] * ((1.0 - VF) * inverse)
            liquid_slope += xs[1, i] * (VF * K * inverse)
        gas, liquid = normalise(ys), normalise(xs[1])
        error = np.log(gas / liquid)
        if abs(error) < 1e-15 * (4.0 + abs(excess)):
            break
        low, high = (excess, high) if error > 0.0 else (low, excess)
        excess += error / (gas_slope / gas + liquid_slope / liquid)
        if not low - 1e-9 <= excess <= high + 1e-9:
            excess = 0.5 * (low + high)
    else:
        return np.nan
    for i in range(len(z)):
        room = (1.0 - VF) + VF * np.exp(lnKs[i] - excess)
        plane[i] = np.log(z[i]) - np.log(room) + lnphis[1, i]
    return excess


@internal
def normalise(amounts: Floats) -> float:
    """Turn amounts into mole fractions, and return their sum."""
    total = 0.0
    for i in range(len(amounts)):
        total += amounts[i]
    for i in range(len(amounts)):
        amounts[i] /= total
    return total


@internal
def _phase_fractions(
    z: Floats, Ks: Floats, held: int, betas: Floats, ratios: Floats, work: Floats
) -> bool:
    """Minimise Michelsen's convex function, Σ β_j − Σ z_i ln Σ β_j K_ji, over β ≥ 0.

    The first `held` fractions stay as they are. Says whether it converged.
    """
    phases, components = Ks.shape
    gradient, step = work[phases], work[phases + 1]
    for j in range(held, phases):
        betas[j] = betas[j] if betas[j] > 0.0 else 0.1
    for _ in range(200):
        for i in range(components):
            room = 0.0
            for j in range(phases):
                room += betas[j] * Ks[j, i]
            for j in range(phases):
                ratios[j, i] = Ks[j, i] / room
        largest = 0.0
        for j in range(phases):
            gradient[j] = 1.0 - dot(ratios[j], z) if j >= held else 0.0
            largest = max(largest, abs(gradient[j]) if betas[j] > 0.0 else -gradient[j])
        if not largest > 1e-14:
            return True
        _newton_step(z, ratios, held, betas, work)
        # No component may lose more than half of its room in one step, which ensures descent.
        length, emptied = 1.0, -1
        for i in range(components):
            shrink = 0.0
            for j in range(phases):
                shrink -= step[j] * ratios[j, i]
            length = 0.5 / shrink if length * shrink > 0.5 else length
        for j in range(phases):
            if betas[j] + length * step[j] < 0.0:
                length, emptied = -betas[j] / step[j], j
        for j in range(phases):
            betas[j] = 0.0 if j == emptied else max(betas[j] + length * step[j], 0.0)
    return False


@internal
def _newton_step(z: Floats, ratios: Floats, held: int, betas: Floats, work: Floats) -> None:
    """From the gradient in `work` to the step there. A β that would fall below 0 is held at it."""
    phases = len(betas)
    hessian, gradient, step = work[:phases], work[phases], work[phases + 1]
    blocked = True
    while blocked:
        for j in range(phases):
            step[j] = -gradient[j]
            for k in range(j, phases):
                hessian[j, k] = 0.0
                for i in range(len(z)):
                    hessian[j, k] += z[i] * ratios[j, i] * ratios[k, i]
            fixed = j < held or (betas[j] == 0.0 and gradient[j] >= 0.0)
            hessian[j, j] = np.inf if fixed else hessian[j, j] * (1.0 + 1e-13)
        for j in range(phases):
            for k in range(j + 1, phases):
                factor = hessian[j, k] / hessian[j, j]
                step[k] -= factor * step[j]
                for m in range(k, phases):
                    hessian[k, m] -= factor * hessian[j, m]
        blocked = False
        for j in range(phases - 1, -1, -1):
            for k in range(j + 1, phases):
                step[j] -= hessian[j, k] * step[k]
            step[j] /= hessian[j, j]
            if betas[j] == 0.0 and step[j] < 0.0:
                gradient[j], blocked = 0.0, True
