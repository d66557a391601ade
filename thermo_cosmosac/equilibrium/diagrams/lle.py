"""Liquid-liquid equilibria. They need only an activity model, and ignore boiling and freezing."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import groupby, pairwise
from typing import NamedTuple

import numpy as np
from fluids.numerics import brenth
from thermo import UNIQUAC, GibbsExcessLiquid, VaporPressure
from thermo.activity import GibbsExcess
from thermo.phases import Phase

from thermo_cosmosac._support import Floats
from thermo_cosmosac.compound import Compound
from thermo_cosmosac.electrolytes import refuse_ions, warn_of_salts
from thermo_cosmosac.equilibrium.checks import mole_fractions, point_count, positive
from thermo_cosmosac.equilibrium.components import names_of
from thermo_cosmosac.equilibrium.solvers.present_components import Feed
from thermo_cosmosac.equilibrium.solvers.stable_phases import stable_parts
from thermo_cosmosac.errors import InputError

Pair = tuple[int, int]

TRACE = 1e-100  # in place of 0, by which thermo's UNIQUAC would divide

_LOGITS = np.linspace(-7.0, 7.0, 29)  # ln(x₁/x₂)
_NEAR_CRITICAL = (0.01, 0.05, 0.12, 0.25, 0.45, 0.7, 1.1, 1.6)  # in steps of the temperature
_ONE_PASCAL = VaporPressure()
_ONE_PASCAL.add_method(1.0)


class Liquid(NamedTuple):
    """One liquid phase: its share of all moles, and its mole fractions."""

    beta: float
    xs: list[float]


class CriticalPoint(NamedTuple):
    """Where a gap closes: T in K, x of the first component, and ``"upper"`` or ``"lower"``."""

    T: float
    x: float
    kind: str


@dataclass(frozen=True, eq=False)
class LLEDiagram:
    """The miscibility gaps of a binary over a range of temperature.

    Attributes
    ----------
    names : list of str
    T_range : tuple of float
        In K.
    gaps : list of ndarray, shape (rows, 3)
        For each gap, T and the mole fraction of the first component in the lean and in the rich
        liquid. The list is empty if the liquids mix throughout.
    critical_points : list of CriticalPoint
    """

    names: list[str]
    T_range: tuple[float, float]
    gaps: list[Floats] = field(repr=False)
    critical_points: list[CriticalPoint]


def activity_phase(model: GibbsExcess, T: float) -> GibbsExcessLiquid:
    """A liquid at 1 Pa whose fugacity coefficients are its γ."""
    xs = [1.0 / model.N] * model.N
    state = model.to_T_xs(T, xs)
    return GibbsExcessLiquid([_ONE_PASCAL] * model.N, GibbsExcessModel=state, T=T, P=1.0, zs=xs)


def liquid_split(model: GibbsExcess, T: float, zs: list[float] | Floats) -> list[Liquid]:
    """The stable liquids of a feed at T in K, the richest in the first component first."""
    zs, T = mole_fractions(zs, len(names_of(model))), positive(T, "T", "K")
    refuse_ions(compounds := _compounds(model))
    liquids = stable_liquids(model, T, zs)
    warn_of_salts(compounds, [liquid.xs for liquid in liquids])
    return liquids


def stable_liquids(model: GibbsExcess, T: float, zs: list[float] | Floats) -> list[Liquid]:
    """`liquid_split` without its checks, for loops that have called `check_components`."""
    zs = np.asarray(zs).tolist()
    parts = stable_parts(Feed(accepted_by(model, zs)), T, 1.0, None, activity_phase(model, T))
    return liquids_of(zs, parts)


def check_components(model: GibbsExcess, count: int | None = None) -> list[str]:
    """The names of components that may be split at any composition."""
    names = names_of(model, count)
    refuse_ions(compounds := _compounds(model))
    warn_of_salts(compounds)
    return names


def _compounds(model: GibbsExcess) -> list[Compound]:
    return getattr(model, "compounds", [])


def accepted_by(model: GibbsExcess | None, xs: list[float]) -> list[float]:
    """Mole fractions, with a trace in place of 0 if the model needs that."""
    return [x or TRACE for x in xs] if isinstance(model, UNIQUAC) else xs


def liquids_of(zs: list[float], parts: Iterable[tuple[Phase, float]]) -> list[Liquid]:
    """The liquids of a feed in order, and without those traces."""
    liquids = [
        Liquid(float(beta), [x if z else 0.0 for x, z in zip(phase.zs, zs, strict=True)])
        for phase, beta in parts
    ]
    return sorted(liquids, key=lambda liquid: liquid.xs, reverse=True)


def in_pair(model: GibbsExcess, pair: Pair, x: float) -> list[float]:
    """The composition of a model with only two of its components, the first of them at x."""
    xs = [0.0] * model.N
    xs[pair[0]], xs[pair[1]] = float(x), float(1.0 - x)
    return xs


def _stiffness(model: GibbsExcess, T: float, pair: Pair, logits: Floats) -> Floats:
    """d ln(a₁/a₂) / d ln(x₁/x₂) between points. It is 1 if ideal, and below 0 if unstable."""
    xs = 1.0 / (1.0 + np.exp(-logits))
    liquids = (accepted_by(model, in_pair(model, pair, x)) for x in xs)
    gammas = np.array([model.to_T_xs(T, liquid).gammas() for liquid in liquids])
    return 1.0 + np.diff(np.log(gammas[:, pair[0]] / gammas[:, pair[1]])) / np.diff(logits)


def _weak_spots(model: GibbsExcess, T: float, pair: Pair) -> list[tuple[float, float]]:
    """The stiffness and x at each minimum of the stiffness, precise wherever it is close to 0."""
    coarse = _stiffness(model, T, pair, _LOGITS)
    padded = np.r_[np.inf, coarse, np.inf]
    spots = []
    for index in np.flatnonzero((coarse < padded[:-2]) & (coarse <= padded[2:])):
        value, logit, width = coarse[index], _LOGITS[index : index + 2].mean(), 0.5
        while abs(value) < 0.1 and width > 2e-3:
            logits = logit + np.linspace(-width, width, 9)
            fine = _stiffness(model, T, pair, logits)
            value, logit, width = fine.min(), logits[fine.argmin() :][:2].mean(), width / 4.0
        spots.append((float(value), float(1.0 / (1.0 + np.exp(-logit)))))
    return spots


def has_gap(model: GibbsExcess, T: float, pair: Pair = (0, 1)) -> bool:
    """Whether two components fail to mix in some proportion."""
    return min(_weak_spots(model, T, pair))[0] < 0.0


def binary_gaps(model: GibbsExcess, T: float, pair: Pair = (0, 1)) -> list[tuple[float, float]]:
    """The mole fraction of the first of two components on either side of each of their gaps."""
    gaps: list[tuple[float, float]] = []
    for stiffness, x in _weak_spots(model, T, pair):
        if stiffness < 0.0 and not any(lean < x < rich for lean, rich in gaps):
            refuse_ions([each for index, each in enumerate(_compounds(model)) if index in pair])
            liquids = stable_liquids(model, T, in_pair(model, pair, x))
            ends = [liquid.xs[pair[0]] for liquid in liquids]
            gaps += [(min(ends), max(ends))] if len(ends) > 1 else []
    return gaps


def binary_lle(
    model: GibbsExcess, T_min: float = 250.0, T_max: float = 600.0, points: int = 51
) -> LLEDiagram:
    """The miscibility gaps of a binary between two temperatures in K, and where they close.

    There are `points` evenly spaced temperatures, and a few more towards a critical point.
    """
    names = check_components(model, 2)
    if positive(T_min, "T_min", "K") >= positive(T_max, "T_max", "K"):
        raise InputError(f"T_min ({T_min:g} K) must be below T_max ({T_max:g} K).")

    def weakest(T: float) -> tuple[float, float]:
        return min(_weak_spots(model, T, (0, 1)))

    Ts = np.linspace(T_min, T_max, point_count(points)).tolist()
    rows = {T: binary_gaps(model, T) for T in Ts}
    critical_points = []
    for cold, hot in pairwise(Ts):
        if bool(rows[cold]) != bool(rows[hot]):
            inside = cold if rows[cold] else hot
            # A gap can be too slight to resolve at the outer temperature, so look a little beyond.
            outside = inside + 1.05 * (cold + hot - 2.0 * inside)
            Tc = brenth(lambda T: weakest(T)[0], inside, outside, xtol=1e-5)
            x = weakest(Tc)[1]
            critical_points.append(CriticalPoint(Tc, x, "upper" if rows[cold] else "lower"))
            step = math.copysign(hot - cold, inside - Tc)
            nearer = [Tc + share * step for share in _NEAR_CRITICAL]
            rows |= {
                T: gaps for T in nearer if T_min < T < T_max and (gaps := binary_gaps(model, T))
            } | {Tc: [(x, x)]}
    binodals: list[Floats] = []
    for count, stretch in groupby(sorted(rows), key=lambda T: len(rows[T])):
        Ts = list(stretch)
        binodals += [np.array([(T, *rows[T][n]) for T in Ts]) for n in range(count)]
    return LLEDiagram(names, (float(T_min), float(T_max)), binodals, critical_points)
