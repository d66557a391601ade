"""The fugacities of a vapour with second virial coefficients and dimers, in Numba.

The residual Gibbs energy over RT is v(u) + d, both explicit in pressure.

With u = B P/RT and B = Σ Σ y_i y_j B_ij, v is the integral from 0 of v' = 1/(1 + u + 1.6 u²). To
second order in P that is the virial series in density. Unlike that series it has one volume at
every pressure, which falls as P rises, and it is bounded, so no dense gas undercuts a liquid.

Dimers form ideally, with K_ij = 2 √(K_i K_j) between two acids. With κ_i = √(K_i P), d is the
least value over σ of ln(1 + σ²) − Σ y_i ln(1 + 2 κ_i σ), where σ² is the dimers' share of the
pressure. Mole fractions count monomers, whether free or paired.

Every function takes b = B_ij/RT and k = √K_i. Zeros give the ideal gas.
"""

import math

from thermo_cosmosac._support import Floats
from thermo_cosmosac.segments.kernels import compiled

_CLOSURE = 1.6
_ROOT = math.sqrt(4.0 * _CLOSURE - 1.0)


@compiled
def _virial(y: Floats, P: float, b: Floats) -> tuple[float, float, float, float]:
    """u, and v with its two derivatives."""
    u = 0.0
    for i in range(len(y)):
        u += y[i] * _mean(y, b, i) * P
    slope = 1.0 / (1.0 + u + _CLOSURE * u * u)
    v = 2.0 / _ROOT * math.atan2(_ROOT * u, 2.0 + u)
    return u, v, slope, -(1.0 + 2.0 * _CLOSURE * u) * slope * slope


@compiled
def _mean(y: Floats, b: Floats, i: int) -> float:
    total = 0.0
    for j in range(len(y)):
        total += y[j] * b[i, j]
    return total


@compiled
def _dimers(y: Floats, root_P: float, k: Floats) -> tuple[float, float]:
    """σ, and ∂²d/∂σ² there. ∂d/∂σ rises and is concave, so Newton's steps from below are safe."""
    mean = largest = 0.0
    for i in range(len(y)):
        mean += y[i] * k[i] * root_P
        largest = max(largest, k[i] * root_P)
    sigma, curvature = 2.0 * mean / (1.0 + math.sqrt(1.0 + 8.0 * largest * mean)), 2.0
    for _ in range(200 if largest else 0):
        square = 1.0 + sigma * sigma
        slope, curvature = 2.0 * sigma / square, 2.0 * (2.0 - square) / (square * square)
        for i in range(len(y)):
            pull = 2.0 * k[i] * root_P / (1.0 + 2.0 * k[i] * root_P * sigma)
            slope -= y[i] * pull
            curvature += y[i] * pull * pull
        sigma -= slope / curvature
        if abs(slope) <= 1e-14 * sigma * curvature:
            break
    return sigma, curvature


@compiled
def _dlnphi_dsigma(sigma: float, kappa: float) -> float:
    return 2.0 * sigma / (1.0 + sigma * sigma) - 2.0 * kappa / (1.0 + 2.0 * kappa * sigma)


@compiled
def lnphis(y: Floats, P: float, b: Floats, k: Floats, out: Floats) -> None:
    """Fill `out` with ln φ."""
    root_P = math.sqrt(P)
    u, v, slope, _ = _virial(y, P, b)
    sigma, _ = _dimers(y, root_P, k)
    shared = v + math.log1p(sigma * sigma)
    for i in range(len(y)):
        out[i] = shared + 2.0 * slope * (P * _mean(y, b, i) - u)
        if k[i]:
            out[i] -= math.log1p(2.0 * k[i] * root_P * sigma)


@compiled
def pure(P: float, b: float, k: float, db: float, dlnk: float) -> tuple[float, float, float]:
    """ln φ and Z of a pure vapour, and the change in ln φ as b and ln k change."""
    u, root = b * P, math.sqrt(1.0 + 4.0 * k * k * P)
    slope, paired = 1.0 / (1.0 + u + _CLOSURE * u * u), 1.0 - 1.0 / root
    lnphi = 2.0 / _ROOT * math.atan2(_ROOT * u, 2.0 + u) - math.log(0.5 + 0.5 * root)
    return lnphi, 1.0 + u * slope - 0.5 * paired, slope * db * P - paired * dlnk


@compiled
def jacobian(y: Floats, P: float, b: Floats, k: Floats, out: Floats) -> None:
    """Fill `out` with n ∂ln φ_i/∂n_j."""
    root_P = math.sqrt(P)
    u, _, slope, bend = _virial(y, P, b)
    sigma, curvature = _dimers(y, root_P, k)
    for i in range(len(y)):
        out[i, i] = 2.0 * (P * _mean(y, b, i) - u)  # n ∂u/∂n_i, until its row is done
    for i in range(len(y)):
        w_i, t_i = out[i, i], _dlnphi_dsigma(sigma, k[i] * root_P)
        for j in range(i, len(y)):
            w_j = out[j, j]
            out[i, j] = out[j, i] = (
                bend * w_i * w_j
                + slope * (2.0 * (P * b[i, j] - u) - w_i - w_j)
                - t_i * _dlnphi_dsigma(sigma, k[j] * root_P) / curvature
            )


@compiled
def slopes(y: Floats, P: float, b: Floats, k: Floats, db: Floats, dlnk: float, out: Floats) -> None:
    """Fill `out` with the change in ln φ as b and ln k change. `b` and 0.5 give ∂/∂ln P."""
    root_P = math.sqrt(P)
    u, _, slope, bend = _virial(y, P, b)
    sigma, curvature = _dimers(y, root_P, k)
    du = dsigma = 0.0
    for i in range(len(y)):
        kappa = k[i] * root_P
        du += y[i] * _mean(y, db, i) * P
        dsigma += y[i] * 2.0 * kappa / (1.0 + 2.0 * kappa * sigma) ** 2 * dlnk / curvature
    for i in range(len(y)):
        kappa = k[i] * root_P
        out[i] = (
            slope * (2.0 * P * _mean(y, db, i) - du)
            + 2.0 * bend * du * (P * _mean(y, b, i) - u)
            + _dlnphi_dsigma(sigma, kappa) * dsigma
            - 2.0 * kappa * sigma / (1.0 + 2.0 * kappa * sigma) * dlnk
        )


@compiled
def lnphis_of_states(ys: Floats, Ps: Floats, bs: Floats, ks: Floats, out: Floats) -> None:
    """Fill each row of `out` with ln φ of a state."""
    for n in range(len(Ps)):
        lnphis(ys[n], Ps[n], bs[n], ks[n], out[n])
