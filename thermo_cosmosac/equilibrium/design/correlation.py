"""NRTL, Wilson and UNIQUAC parameters that imitate a model, for simulators with only those."""

import warnings
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import partial
from itertools import combinations
from typing import Any, NamedTuple

import numpy as np
from thermo import NRTL, UNIQUAC, Wilson
from thermo.activity import GibbsExcess

from thermo_cosmosac._support import Floats
from thermo_cosmosac.equilibrium.checks import positive
from thermo_cosmosac.equilibrium.components import compounds_of, names_of
from thermo_cosmosac.equilibrium.diagrams.lle import (
    Pair,
    binary_gaps,
    has_gap,
    in_pair,
    liquid_split,
)
from thermo_cosmosac.equilibrium.pure.packages import load_package
from thermo_cosmosac.errors import CosmoSacWarning, InputError, MissingDataError

_EQUATIONS = {"nrtl": NRTL, "wilson": Wilson, "uniquac": UNIQUAC}
_STARTS = ((0.0, 0.0), (1.5, -0.5), (-0.5, 1.5), (3.0, 3.0), (-1.5, -1.5))
_ALPHA_RANGE = (0.1, 0.7)


class Misfit(NamedTuple):
    """The root-mean-square and the largest error in ln γ."""

    rms: float
    largest: float


@dataclass(frozen=True, eq=False)
class Correlation:
    """Binary parameters, and how closely they follow the model that they were fitted to.

    ``a[i, j] + b[i, j]/T`` is τ_ij of NRTL, ln Λ_ij of Wilson, or ln τ_ij of UNIQUAC.

    Attributes
    ----------
    model : GibbsExcess
        thermo's `NRTL`, `Wilson` or `UNIQUAC` with these parameters.
    a, b : ndarray, shape (N, N)
        Without a unit, and in K.
    alpha : ndarray, shape (N, N), or None
        NRTL's non-randomness.
    pairs : dict
        The `Misfit` of each binary over its stable liquids, by the two names.
    mixture : Misfit or None
        With three or more components, that of liquids with all of them, which were not fitted.
    """

    model: GibbsExcess = field(repr=False)
    a: Floats
    b: Floats
    alpha: Floats | None
    pairs: dict[tuple[str, str], Misfit]
    mixture: Misfit | None


def correlate(
    model: GibbsExcess,
    equation: str | type = "NRTL",
    T: float | tuple[float, float] = 298.15,
    *,
    alpha: float | None = None,
    rs: Sequence[float] | None = None,
    qs: Sequence[float] | None = None,
) -> Correlation:
    """Fit NRTL, Wilson or UNIQUAC to a model's ln γ, one binary at a time.

    Only stable liquids count, so a miscibility gap is fitted by its two sides. A warning says
    where the fitted equation and the model disagree on whether a pair splits.

    Parameters
    ----------
    model : GibbsExcess
    equation : str or class
        ``"NRTL"``, ``"Wilson"`` or ``"UNIQUAC"``.
    T : float, or a lowest and a highest
        In K. One temperature stands for 10 K on either side.
    alpha : float, optional
        NRTL's non-randomness; by default it is fitted, between 0.1 and 0.7.
    rs, qs : list of float, optional
        UNIQUAC's volumes and areas; by default the sums over UNIFAC's groups. The parameters hold
        only with these, so pass those of your simulator.
    """
    names = names_of(model)
    kind = _EQUATIONS.get(getattr(equation, "__name__", str(equation)).lower())
    if kind is None:
        raise InputError(f"There is no equation {equation!r}. Choose NRTL, Wilson or UNIQUAC.")
    if np.shape(T) not in ((), (2,)) or model.N < 2:
        raise InputError("This needs two or more components, and one temperature or a range.")
    ends = [positive(end, "T", "K") for end in np.ravel(T).tolist()]
    middle, half = float(np.mean(ends)), float(np.ptp(ends)) / 2.0 or 10.0
    Ts = [middle - half, middle, middle + half]
    alpha = None if alpha is None else positive(alpha, "alpha")
    sizes = _sizes(model, rs, qs) if kind is UNIQUAC else np.zeros((2, model.N))

    def build(matrices: Floats, chosen: Any = slice(None)) -> GibbsExcess:
        a, b, alphas = matrices
        state = {"T": middle, "xs": [1.0 / len(a)] * len(a)}
        if kind is Wilson:
            return Wilson(lambda_as=a.tolist(), lambda_bs=b.tolist(), **state)
        taus = {"tau_as": a.tolist(), "tau_bs": b.tolist(), **state}
        if kind is NRTL:
            return NRTL(alpha_cs=alphas.tolist(), **taus)
        return UNIQUAC(rs=sizes[0, chosen].tolist(), qs=sizes[1, chosen].tolist(), **taus)

    matrices, pairs = np.zeros((3, model.N, model.N)), {}
    for i, j in combinations(range(model.N), 2):
        fitted, errors = _fit_pair(model, (i, j), Ts, partial(build, chosen=[i, j]), alpha)
        matrices[:, [[i], [j]], [i, j]] = fitted
        pairs[names[i], names[j]] = _misfit(errors)
        _compare_gaps(model, (i, j), build(fitted, [i, j]), Ts)
    result = build(matrices)
    mixture = _misfit(_mixture_errors(model, result, Ts)) if model.N > 2 else None
    a, b, alphas = matrices
    return Correlation(result, a, b, alphas if kind is NRTL else None, pairs, mixture)


def _fit_pair(
    model: GibbsExcess,
    pair: Pair,
    Ts: list[float],
    build: Callable[[Floats], GibbsExcess],
    alpha: float | None,
) -> tuple[Floats, Floats]:
    """The 2 by 2 matrices a, b and alpha of a binary, and its errors in ln γ."""
    from scipy.optimize import least_squares

    states = [(T, x) for T in Ts for x in _stable_fractions(model, pair, T)]
    wanted = _lngammas(model, [(T, in_pair(model, pair, x)) for T, x in states])[:, pair]
    binaries = [(T, [x, 1.0 - x]) for T, x in states]

    def matrices(unknowns: Floats) -> Floats:
        # The value in the middle of the range and its slope are less correlated than a and b.
        values, slopes, alphas = unknowns[:2], unknowns[2:4], [alpha or unknowns[4]] * 2
        rows = (values - slopes, slopes * Ts[1], alphas)
        return np.array([[[0.0, upper], [lower, 0.0]] for upper, lower in rows])

    def errors(unknowns: Floats) -> Floats:
        return (_lngammas(build(matrices(unknowns)), binaries) - wanted).ravel()

    def residuals(unknowns: Floats) -> Floats:
        return np.r_[errors(unknowns), 1e-3 * unknowns[:4], 1e-3 * (unknowns[4] - 0.3)]

    bounds = np.array([(-25.0, 25.0)] * 4 + [_ALPHA_RANGE]).T
    fits = (
        least_squares(residuals, [*start, 0.0, 0.0, 0.3], bounds=bounds, ftol=1e-6, max_nfev=60)
        for start in _STARTS
    )
    best = min(fits, key=lambda fit: fit.cost).x
    return matrices(best), errors(best)


def _stable_fractions(model: GibbsExcess, pair: Pair, T: float) -> list[float]:
    """Compositions outside the gaps, crowded towards the ends of each stable range."""
    ends = np.r_[0.0, np.ravel(binary_gaps(model, T, pair)), 1.0].reshape(-1, 2)
    shares = 0.5 - 0.5 * np.cos(np.linspace(0.0, np.pi, 1 + 14 // len(ends)))
    return (ends[:, :1] + np.diff(ends) * shares).ravel().tolist()


def _lngammas(model: GibbsExcess, states: list[tuple[float, list[float]]]) -> Floats:
    # thermo's UNIQUAC divides by each mole fraction.
    return np.log([model.to_T_xs(T, [x or 1e-100 for x in xs]).gammas() for T, xs in states])


def _misfit(errors: Floats) -> Misfit:
    return Misfit(float(np.sqrt(np.mean(errors**2))), float(np.abs(errors).max()))


def _mixture_errors(model: GibbsExcess, fitted: GibbsExcess, Ts: list[float]) -> Floats:
    rng = np.random.default_rng(0)
    feeds = [(T, zs) for T in Ts for zs in rng.dirichlet(np.ones(model.N), 10)]
    states = [(T, liquid.xs) for T, zs in feeds for liquid in liquid_split(model, T, zs)]
    return _lngammas(fitted, states) - _lngammas(model, states)


def _compare_gaps(model: GibbsExcess, pair: Pair, fitted: GibbsExcess, Ts: list[float]) -> None:
    binary = " + ".join(names_of(model)[index] for index in pair)
    for T in Ts:
        if (splits := has_gap(model, T, pair)) != has_gap(fitted, T):
            two, one = ("the model", f"the fitted {type(fitted).__name__}")[:: 1 if splits else -1]
            warnings.warn(
                f"At {T:g} K, {binary} can form two liquids in {two} but not in {one}. "
                "Try another equation or a narrower range of T.",
                CosmoSacWarning,
                stacklevel=3,
            )
            return


def _sizes(model: GibbsExcess, rs: Any, qs: Any) -> Floats:
    if rs is None and qs is None:
        constants = [load_package(compound).constants for compound in compounds_of(model)]
        rs, qs = [c.UNIFAC_Rs[0] for c in constants], [c.UNIFAC_Qs[0] for c in constants]
        for name, r in zip(names_of(model), rs, strict=True):
            if not r:
                raise MissingDataError(f"UNIQUAC's r and q of {name} are unknown. Pass rs and qs.")
    if np.shape(rs) != (model.N,) or np.shape(qs) != (model.N,):
        raise InputError(f"rs and qs must each have {model.N} values; got {rs!r} and {qs!r}.")
    return np.array([[positive(size, "Each r and q") for size in row] for row in (rs, qs)])
