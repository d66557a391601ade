"""The bubble points and K-values of many liquids in one call, as the trays of a column need."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from thermo import EquilibriumState

from thermo_cosmosac._support import Floats, Ints
from thermo_cosmosac.equilibrium.checks import mole_fractions
from thermo_cosmosac.equilibrium.flash.bubble_series import BubbleSeries
from thermo_cosmosac.equilibrium.flash.direct import Direct
from thermo_cosmosac.equilibrium.flash.doubts import warn_of_state
from thermo_cosmosac.equilibrium.flash.flasher import StableFlash
from thermo_cosmosac.equilibrium.flash.paths import Path
from thermo_cosmosac.equilibrium.flash.specifications import Search
from thermo_cosmosac.equilibrium.solvers.fugacities import has_our_model
from thermo_cosmosac.equilibrium.solvers.miscibility import may_split
from thermo_cosmosac.equilibrium.solvers.present_components import Feed
from thermo_cosmosac.equilibrium.solvers.splits import Split
from thermo_cosmosac.equilibrium.solvers.stability import find_unstable
from thermo_cosmosac.errors import ConvergenceError, InputError


@dataclass(frozen=True, eq=False)
class BubblePoints:
    """Where liquids start to boil. Each array has a row for each liquid.

    Attributes
    ----------
    T, P : ndarray
        In K and Pa.
    ys, Ks : ndarray, shape (liquids, components)
        The first bubble, and y/x. A component that a liquid lacks has its K at infinite dilution.
    liquid_counts : ndarray of int
        More than 1 where a liquid splits. Its K-values then refer to its overall composition.
    """

    T: Floats
    P: Floats
    ys: Floats
    Ks: Floats
    liquid_counts: Ints


def bubble_points(
    flasher: StableFlash, xs: ArrayLike, *, T: ArrayLike | None = None, P: ArrayLike | None = None
) -> BubblePoints:
    """The stable bubble points of liquids, as from ``flasher.flash(VF=0)`` but sooner.

    Parameters
    ----------
    xs : array_like, shape (liquids, components)
        Mole fractions.
    T, P : float or array_like, shape (liquids,)
        Either the temperature in K or the pressure in Pa, of all liquids or of each.
    """
    if not isinstance(flasher, StableFlash):
        raise InputError(f"Expected a flasher from make_flasher, not {type(flasher).__name__}.")
    if (T is None) == (P is None):
        raise InputError("Give either T or P: at a bubble point the other follows from it.")
    xs, name = _liquids(xs, flasher.N), "P" if T is None else "T"
    given, unknown = _conditions(P if T is None else T, name, len(xs)), np.full(len(xs), np.nan)
    Ts, Ps = (unknown, given) if T is None else (given, unknown)
    Ks, counts = np.full(xs.shape, np.nan), np.ones(len(xs), dtype=np.int64)
    if len(xs) and has_our_model(flasher.liquid0):
        Ks = _single_liquids(flasher, xs, Ts, Ps)
        if (found := ~np.isnan(Ks).any(axis=1)).any():
            _warn(flasher, xs[found], (Ks * xs)[found], Ts[found], Ps[found])
    state = None
    for row in np.flatnonzero(np.isnan(Ks).any(axis=1)).tolist():
        state = flasher.flash(xs[row].tolist(), VF=0.0, hot_start=state, **{name: given.item(row)})
        Ts[row], Ps[row], Ks[row], counts[row] = state.T, state.P, _Ks(state), state.liquid_count
    Ks /= (Ks * xs).sum(axis=1, keepdims=True)
    return BubblePoints(Ts, Ps, Ks * xs, Ks, counts)


def _single_liquids(flasher: StableFlash, xs: Floats, Ts: Floats, Ps: Floats) -> Floats:
    """Fill in `Ts` or `Ps`, and return K; or NaN where a liquid splits or needs more care."""
    gas, liquid, guess = flasher.gas, flasher.liquid0, 340.0
    if np.isnan(Ts[0]):
        search = Search(Feed(xs.mean(axis=0).tolist()), gas, liquid, Path(P=Ps.mean()), None, 0.03)
        guess = parts[0].phase.T if (parts := search.directly(Direct.one_liquid_bubble)) else guess
    series = BubbleSeries(gas, liquid, xs, Ts, Ps)
    with np.errstate(all="ignore"):  # What is not finite is left to the flasher.
        series.solve(guess)
        Ks = np.exp(series.lnKs)
        rows = np.flatnonzero(~np.isnan(Ks[:, 0]))
        doubtful = may_split(series.rough_lngammas, Ts[rows], xs[rows], series.lngammas[rows])
    for row in rows[doubtful].tolist():
        split = Split.guess(Feed(xs[row].tolist()), Ts.item(row), Ps.item(row), None, liquid)
        try:
            if math.isnan(split.settle()) or find_unstable(split):
                Ks[row] = np.nan
        except ConvergenceError:
            Ks[row] = np.nan
    return Ks


def _warn(flasher: StableFlash, xs: Floats, ys: Floats, Ts: Floats, Ps: Floats) -> None:
    """Warn as a flash would, of the states that lie furthest out."""
    extremes = {Ps.argmax(), *xs.argmax(axis=0)}
    for holders in (xs > 0.0).T:
        extremes |= {np.where(holders, sign * Ts, -np.inf).argmax() for sign in (-1.0, 1.0)}
    for row in extremes:
        T, P, x = Ts.item(row), Ps.item(row), xs[row].tolist()
        gas, liquid = (
            flasher.gas.to_TP_zs(T, P, ys[row].tolist()),
            flasher.liquid0.to_TP_zs(T, P, x),
        )
        warn_of_state(flasher, T, x, gas, [liquid])


def _Ks(state: EquilibriumState) -> Floats:
    """y/x from the fugacity coefficients, which hold for absent components too."""
    # thermo's UNIQUAC would divide by a mole fraction of 0.
    gas, *liquids = (
        np.array(phase.to_TP_zs(state.T, state.P, [z or 1e-100 for z in phase.zs]).lnphis())
        for phase in state.phases
    )
    return 1.0 / (
        np.array(state.liquids_betas) @ np.exp(np.minimum(gas - np.array(liquids), 700.0))
    )


def _liquids(given: Any, N: int) -> Floats:
    try:
        xs = np.array(given, dtype=float, ndmin=2, order="C")
    except (TypeError, ValueError):
        xs = np.empty(0)
    if xs.shape[1:] != (N,):
        raise InputError(f"xs must have a row of {N} mole fractions for each liquid.")
    for row in np.flatnonzero(~((np.abs(xs.sum(axis=1) - 1.0) < 1e-6) & (xs >= 0.0).all(axis=1))):
        xs[row] = mole_fractions(xs[row].tolist(), N, f"xs[{row}]")
    return xs / xs.sum(axis=1, keepdims=True)


def _conditions(given: Any, name: str, count: int) -> Floats:
    try:
        values = np.broadcast_to(np.asarray(given, dtype=float), count).copy()
        if ((values > 0.0) & (values < np.inf)).all():
            return values
    except (TypeError, ValueError):
        pass
    raise InputError(
        f"{name} must be one finite number above 0, or one for each of {count} liquids."
    )
