"""Bubble points of many single liquids of one of our models, from a few shared isotherms.

A new temperature costs several times as much as a new liquid. So liquids that boil near each other
are all evaluated at the same few temperatures, and Chebyshev series in 1/T give the rest. Where a
series does not converge, as at the end of a vapour pressure's range, the group is halved.
"""

from functools import cache

import numpy as np
from numpy.polynomial import chebyshev
from thermo.phases import Phase

from thermo_cosmosac._support import Floats, Ints
from thermo_cosmosac.equilibrium.flash.paths import Path
from thermo_cosmosac.equilibrium.solvers.acceleration import accelerate, new_history
from thermo_cosmosac.equilibrium.solvers.fugacities import Fluid
from thermo_cosmosac.equilibrium.solvers.present_components import Feed
from thermo_cosmosac.equilibrium.solvers.routines import Source, lnphis
from thermo_cosmosac.segments.kernels import compiled

_LAST_TERM = 1e-5  # in ln K
_WIDEST, _FEWEST, _MOST = 2.4, 3, 8192  # a group's positions, which span 70 K, and its liquids
_ISOBAR = Path(P=1.0)


class BubbleSeries:
    """Fills in the bubble points of liquids. Those that it cannot find stay NaN.

    Attributes
    ----------
    Ts, Ps, lnKs, lngammas : ndarray
    """

    def __init__(self, gas: Phase, liquid: Phase, xs: Floats, Ts: Floats, Ps: Floats) -> None:
        self._gas, self._liquid, self._xs = gas, liquid, xs
        self._feed = Feed([1.0 / liquid.N] * liquid.N)
        self._finds_P = bool(np.isnan(Ps).all())
        self.Ts, self.Ps, self.lnKs = Ts, Ps, np.full(xs.shape, np.nan)
        self.lngammas = self.lnKs.copy()

    def solve(self, T: float) -> None:
        """Find them all. `T` is a guess for any whose temperature is not given."""
        rows = np.arange(len(self._xs))
        if self._finds_P:
            self._solve(rows, _position(self.Ts), np.zeros(len(rows)), 0)
        else:
            excess = self._evaluate(rows, [T], 1e-3)[0, :, -1]
            self._solve(rows, _position(T) - excess, 0.03 + 0.25 * np.abs(excess), 3)

    def _solve(self, rows: Ints, guesses: Floats, margins: Floats, retries: int) -> None:
        first, last = _ISOBAR.limits()
        usable = (first < guesses - margins) & (guesses + margins < last) & (margins < _WIDEST)
        rows, guesses, margins = rows[usable], guesses[usable], margins[usable]
        if len(rows) < _FEWEST:
            return
        margins = np.minimum(margins, 0.25 * _WIDEST)
        low, high = (guesses - margins).min(), (guesses + margins).max()
        if high - low < _WIDEST and len(rows) <= _MOST:
            found = self._group(rows, guesses, 0.5 * (high + low), 0.5 * (high - low))
            if found is not None:
                if retries and (missed := np.isnan(self.Ts[rows])).any():
                    margins = 0.03 + 0.1 * np.abs(found - guesses)
                    self._solve(rows[missed], found[missed], margins[missed], retries - 1)
                return
            if high - low < 0.2:
                return
        for half in np.array_split(np.argsort(guesses), 2):
            self._solve(rows[half], guesses[half], margins[half], retries)

    def _group(self, rows: Ints, guesses: Floats, middle: float, half: float) -> Floats | None:
        """Solve the liquids that boil within a range of positions, and return better guesses."""
        nodes, fit = _grid(5 + int(3.0 * half) if half else 1)
        values = self._evaluate(rows, _temperature(middle + half * nodes).tolist(), 1e-8)
        series = np.tensordot(fit, values, 1)
        # The terms of a smooth function fall tenfold. Beside a kink, one may be small by chance.
        tails = np.abs(series[-1]) + 0.1 * np.abs(series[-2]) if half else 0.0 * series[0]
        converged = tails.max(axis=1) < _LAST_TERM
        if half and converged.mean() < 0.8:
            return None
        at, beyond = (guesses - middle) / (half or 1.0), np.zeros(len(rows))
        if not self._finds_P:
            at, beyond = _roots(series[:, :, -1], at)
        weights = chebyshev.chebvander(at, len(nodes) - 1)
        found = np.einsum("rk,kri->ri", weights, series)
        done = converged & (beyond == 0.0)
        N, solved, found = self._liquid.N, rows[done], found[done]
        if self._finds_P:
            self.Ps[solved] = np.exp(found[:, -1])
        else:
            self.Ts[solved] = _temperature(middle + half * at[done])
        self.lnKs[solved], self.lngammas[solved] = found[:, :N], found[:, N:-1]
        return middle + half * (at + beyond)

    def _evaluate(self, rows: Ints, Ts: list[float], tolerance: float) -> Floats:
        """ln K, ln γ and the excess of each liquid, at each T."""
        xs, N = self._xs[rows], self._liquid.N
        Ps = np.full(len(rows), np.nan) if self._finds_P else self.Ps[rows]
        values, memory = np.full((len(Ts), len(xs), 2 * N + 1), np.nan), None
        for T, out in zip(Ts, values, strict=True):
            gas, liquid = (Fluid(self._feed, kind, T, 1e5) for kind in (self._gas, self._liquid))
            if not len(terms := liquid.source[5]):
                break
            memory = np.ones((len(xs), liquid.width)) if memory is None else memory
            _lngammas(liquid.source, xs, tolerance, memory, out, N)
            _bubbles(gas.source, terms, xs, Ps, tolerance, out)
            gas.check()
        return values

    def rough_lngammas(self, T: float, xs: Floats) -> Floats:
        """ln γ of any liquids, good enough for GE/RT to 1e-4."""
        liquid, out = Fluid(self._feed, self._liquid, float(T), 1e5), np.full(xs.shape, np.nan)
        if len(liquid.source[5]):
            _lngammas(liquid.source, xs, 0.03, np.ones((len(xs), liquid.width)), out, 0)
        return out


@cache
def _grid(count: int) -> tuple[Floats, Floats]:
    """Chebyshev's nodes, and the matrix that turns the values there into a series."""
    nodes = chebyshev.chebpts1(count)
    return nodes, np.linalg.inv(chebyshev.chebvander(nodes, count - 1)).astype(float)


def _position(T: Floats | float) -> Floats:
    return _ISOBAR.position(1.0, 1.0) / np.asarray(T)


_temperature = _position  # which is its own inverse


def _roots(series: Floats, at: Floats) -> tuple[Floats, Floats]:
    """The root of each column's series from −1 to 1, and how much further it seems to lie."""
    slopes = chebyshev.chebder(series)
    for _ in range(8):
        basis = chebyshev.chebvander(at, len(series) - 1).T
        slope = (basis[:-1] * slopes).sum(axis=0)
        step = -(basis * series).sum(axis=0) / np.where(slope > 0.0, slope, np.nan)
        before, at = at, np.clip(at + step, -1.0, 1.0)
        if not (np.abs(at - before) > 1e-7).any():
            break
    return at, np.where(np.abs(step) < 1e-7, 0.0, step)


@compiled
def _lngammas(
    source: Source, xs: Floats, tolerance: float, memory: Floats, out: Floats, column: int
) -> None:
    """Write ln γ of each liquid into its row of `out`, from a column on."""
    address, values, present, matrix, vector, terms = source
    source = address, values, present, matrix, vector, terms[:0]
    for row in range(len(xs)):
        if not lnphis(source, xs[row], 1.0, tolerance, memory[row], out[row][column:]):
            out[row, column] = np.nan


@compiled
def _bubbles(
    gas: Source, terms: Floats, xs: Floats, Ps: Floats, tolerance: float, values: Floats
) -> None:
    """From ln γ in the middle of each row to ln K before it, and ln Σ x K after it.

    The K-values are scaled so that Σ x K is 1. Where P is NaN, ln P takes the place of that sum.
    """
    n = xs.shape[1]
    work, history = np.empty((5, n)), new_history(n)
    y, assumed, actual, fugacities, memory = work[0], work[1], work[2], work[3], work[4]
    for row in range(len(xs)):
        out, given = values[row], Ps[row]
        out[2 * n] = np.nan
        for i in range(n):
            assumed[i], fugacities[i] = 0.0, out[n + i] + terms[0, i]
        for count in range(50):  # on ln φ of the gas, less the liquid's v P
            total = error = 0.0
            for i in range(n):
                y[i] = xs[row, i] * np.exp(fugacities[i] - assumed[i])
                total += y[i]
            for i in range(n):
                y[i] /= total
            P = total if np.isnan(given) else given
            if not lnphis(gas, y, P, tolerance, memory, actual):
                break
            for i in range(n):
                actual[i] -= terms[1, i] * P
                error = max(error, abs(actual[i] - assumed[i]))
                out[i] = fugacities[i] - assumed[i] - np.log(total)
            if error < 0.1 * tolerance:
                out[2 * n] = np.log(total if np.isnan(given) else total / given)
                break
            accelerate(history, count, y, assumed, actual)
