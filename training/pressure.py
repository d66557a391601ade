"""Residuals of bubble pressures through Peng-Robinson with the residual Huron-Vidal rule.

A Margules term is added to the physics until the equation of state meets a measured point. The
error in ln P is then expanded about that state, in ln γ of the liquid and of the vapour. Training
ends near there, so it needs no solver for bubble points.
"""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import cache

import numpy as np
import pandas as pd
from chemicals.air import iapws04_Henry_air
from chemicals.solubility import Henry_pressure
from fluids.constants import R
from scipy.special import expit, logit
from thermo.interaction_parameters import IPDB

from thermo_cosmosac._support import Floats
from thermo_cosmosac.equilibrium.pure.cubic import HURON_VIDAL, CubicConstants, cubic_constants
from thermo_cosmosac.errors import MissingDataError
from training.measurements import WATER, WATER_MOLARITY, Measurements, System, importance
from training.residuals import Rows, binary, spread_out

ACID_GAS = "[$(C(=O)=O),$([SH2]),$([SX2](=O)=O),$(C(=O)=S),$([ClH])]"
BASE = "[NX3;!$(N[#6X3]);!$(N=O);!$(NS)]"
"""Pairs of these react, which no mixing rule describes."""

_KNOTS = np.linspace(-6.0, 6.0, 13)  # ln(y₁/y₂), at which the vapour's physics is tabulated
_LARGEST_MARGULES, _STEP, _ROOT2 = 8.0, 1e-5, np.sqrt(2.0)
_AIR = "7727-37-9", "7782-44-7", "7440-37-1"
_RANDOM_PAIRS = 5000
_FLATTEST = 0.25
"""Near a critical point, ln Σ x K hardly depends on ln P. A slope below this counts as this."""

_constants = cache(cubic_constants)


def high_pressures(data: Measurements) -> Iterator[Rows]:
    """Bubble points above 1 MPa or with a supercritical component."""
    return _linearised(data, data.systems("vle_high_pressure", "comp1", "comp2"), 24, 0.02)


def low_pressures(data: Measurements) -> Iterator[Rows]:
    """The other bubble points, so that the equation of state agrees with the activity route."""
    systems = data.systems("vle", "comp1", "comp2")
    plain = (s for s in systems if not any(data.roster.matches(n, "C(=O)[OH]") for n in s[0]))
    return _linearised(data, plain, 8, 0.012)


def two_routes(data: Measurements) -> Iterator[Rows]:
    """ln γ that the equation of state implies at 1 bar, less that of our own activity model.

    No measurement enters. The pairs are drawn from the compounds with a critical point.
    """
    random, liquids = np.random.default_rng(0), {}
    for number, compound in enumerate(data.roster.compounds):
        with suppress(MissingDataError):
            if not compound.is_salt:
                liquids[number] = _constants(compound)
    usual = [
        n for _ in range(len(liquids) // 30) for n in liquids if data.roster.keys[n] == (WATER,)
    ]
    for _ in range(_RANDOM_PAIRS):
        numbers = tuple(random.choice([*liquids, *usual], 2).tolist())
        pure = CubicConstants.stack([liquids[number] for number in numbers])
        if numbers[0] == numbers[1] or 0.8 * pure.Tc.min() < 0.4 * pure.Tc.max():
            continue
        T = random.uniform(0.6, 0.8, 4) * pure.Tc.min()
        xs, qs, Bs = (
            binary(random.beta(0.6, 0.6, 4)),
            pure.q(T[:, None]),
            pure.b * 1e5 / (R * T[:, None]),
        )
        physics = data.roster.physics(numbers).for_mixing_rule().lngammas_at(T, xs)
        with np.errstate(invalid="ignore"):
            ends = [
                _lnphis(np.tile(end, (4, 1)), 0 * xs, qs, Bs, liquid=True) @ end
                for end in np.eye(2)
            ]
            at, *moved = (
                _lnphis(xs, physics + step, qs, Bs, liquid=True)
                for step in _STEP * np.eye(3, 2, -1)
            )
        slopes = np.stack([(each - at) / _STEP for each in moved], axis=2)
        constants = at - np.transpose(ends) - np.einsum("nri,ni->nr", slopes, physics)
        if np.abs(constants).max() < 3.0:
            factors = np.stack([slopes, np.broadcast_to(-np.eye(2), slopes.shape)], axis=2)
            keys = tuple(data.roster.keys[number][0] for number in numbers)
            yield Rows(
                numbers, keys, np.c_[T, T], xs[:, None], factors, constants, 0.03 + 0.05 * (1 - xs)
            )


def gases_in_water(data: Measurements) -> Iterator[Rows]:
    """Henry's constants of gases, as the bubble points of their solutions at 1 bar of the gas."""
    systems = []
    for row in data.table("henry_water").query("type != 'V' and Hcp_mol_m3_Pa < 2e-3").itertuples():
        if numbers := data.numbers(row.solute, WATER):
            with suppress(MissingDataError):
                gas = data.roster.compounds[numbers[0]]
                if _constants(gas).Tc < 450.0:
                    T, H = _henry_constants(
                        gas.CAS, WATER_MOLARITY / row.Hcp_mol_m3_Pa, row.dlnH_d1T_K
                    )
                    points = {
                        "T_K": T,
                        "P_Pa": 1e5 + data.vapor_pressures(numbers[1], T),
                        "x1": 1e5 / H,
                    }
                    systems.append((numbers, (row.solute, WATER), pd.DataFrame(points)))
    return _linearised(data, systems, 8, 0.04)


def _henry_constants(CAS: str | None, at_25C: float, slope: float) -> tuple[Floats, Floats]:
    """Temperatures and H in Pa. H follows IAPWS's curve of air, or ChemSep's, or Sander's slope."""
    if CAS in _AIR:
        T = np.array([298.15, 278.15, 323.15, 348.15, 373.15, 400.0])
        shape = np.array([1.0 / iapws04_Henry_air(each) for each in T.tolist()])
    elif IPDB.has_ip_specific("ChemSep Henry", pair := [CAS, "7732-18-5"], "A"):
        T = np.array([298.15, 278.15, 323.15, 348.15])
        terms = [IPDB.get_ip_specific("ChemSep Henry", pair, key) for key in "ABCDEF"]
        shape = np.array([Henry_pressure(each, *terms) for each in T.tolist()])
    else:
        T = np.array([298.15, 288.15, 313.15] if slope > 0.0 else [298.15])
        shape = np.exp(-np.nan_to_num(slope) / T)
    return T, at_25C * shape / shape[0]


def _linearised(
    data: Measurements, systems: Iterable[System], most: int, noise: float
) -> Iterator[Rows]:
    kept, columns = [], []
    for numbers, keys, rows in systems:
        rows = rows[(rows.x1 > 0.0) & (rows.x1 < 1.0)]
        if len(rows) and not _react(data, numbers):
            with suppress(MissingDataError):
                columns.append(
                    _points(data, numbers, rows.iloc[spread_out([rows.T_K, rows.x1], most)])
                )
                kept.append((numbers, keys))
    points = _Points(*map(np.concatenate, zip(*columns, strict=True)))
    with np.errstate(all="ignore"):
        ys, factors, constants = points.expand()
    ends = np.cumsum([len(column[0]) for column in columns])
    for (numbers, keys), own in zip(kept, np.split(np.arange(ends[-1]), ends[:-1]), strict=True):
        own = own[np.isfinite(constants[own])]
        T, states = points.T[own], np.stack([points.xs[own], ys[own]], axis=1)
        weight = importance(keys) ** 0.5
        yield Rows(
            numbers,
            keys,
            np.c_[T, T],
            states,
            factors[own, None],
            constants[own, None],
            noise,
            weight,
        )


def _react(data: Measurements, numbers: tuple[int, ...]) -> bool:
    matches = data.roster.matches
    return any(matches(a, ACID_GAS) and matches(b, BASE) for a, b in (numbers, numbers[::-1]))


def _points(data: Measurements, numbers: tuple[int, ...], rows: pd.DataFrame) -> tuple[Floats, ...]:
    pure = CubicConstants.stack([_constants(data.roster.compounds[n]) for n in numbers])
    T, x = rows.T_K.to_numpy(), rows.x1.to_numpy()
    grid = binary(np.column_stack([x, np.tile(expit(_KNOTS), (len(x), 1))]))
    physics = data.roster.physics(numbers).for_mixing_rule()
    lngammas = physics.lngammas_at(T.repeat(grid.shape[1]), grid.reshape(-1, 2)).reshape(grid.shape)
    Bs = pure.b * (rows.P_Pa.to_numpy() / (R * T))[:, None]
    return T, binary(x), pure.q(T[:, None]), Bs, lngammas[:, 0], lngammas[:, 1:]


@dataclass
class _Points:
    """Measured states with each component's a/(bRT) and bP/(RT), and the physics' ln γ."""

    T: Floats
    xs: Floats
    qs: Floats
    Bs: Floats
    in_liquid: Floats
    at_knots: Floats

    def expand(self) -> tuple[Floats, Floats, Floats]:
        """The vapours, ∂ln P/∂ln γ of both phases, and the residuals at ln γ = 0.

        A residual is NaN where the point is no bubble point, but a dew point or a second liquid.
        """
        margules = np.zeros(len(self.T))
        ys = self.xs * np.exp(_lnphis(self.xs, self.in_liquid, self.qs, self.Bs, liquid=True))
        for _ in range(60):
            ys /= ys.sum(axis=1, keepdims=True)
            miss, new = self._miss(ys, self._lngammas(ys, margules))
            rate = (self._miss(ys, self._lngammas(ys, margules + _STEP))[0] - miss) / _STEP
            margules -= (miss * rate / (rate**2 + 1e-4)).clip(-0.5, 0.5)
            margules, ys = margules.clip(-_LARGEST_MARGULES, _LARGEST_MARGULES), new
        lngammas = self._lngammas(ys, margules)
        miss = self._miss(ys, lngammas)[0]
        slope = (miss - self._miss(ys, lngammas, 1.0 + _STEP)[0]) / _STEP
        units = _STEP * np.eye(4).reshape(4, 2, 2)
        rates = np.transpose([self._miss(ys, lngammas + unit)[0] - miss for unit in units]) / _STEP
        factors = rates.reshape(-1, 2, 2) / np.maximum(slope, _FLATTEST)[:, None, None]
        constants = miss / np.maximum(slope, _FLATTEST) - (factors * lngammas).sum(axis=(1, 2))
        usable = (slope > 0.02) & (np.abs(miss) < 0.3)
        return np.nan_to_num(ys), factors, np.where(usable, constants, np.nan)

    def _lngammas(self, ys: Floats, margules: Floats) -> Floats:
        places = np.nan_to_num(np.interp(logit(ys[:, 0]), _KNOTS, np.arange(len(_KNOTS))))
        hats = (1.0 - np.abs(places[:, None] - np.arange(len(_KNOTS)))).clip(0.0)
        physics = np.stack([self.in_liquid, np.einsum("nk,nki->ni", hats, self.at_knots)], axis=1)
        return physics + margules[:, None, None] * np.stack([self.xs, ys], axis=1)[..., ::-1] ** 2

    def _miss(self, ys: Floats, lngammas: Floats, pressure: float = 1.0) -> tuple[Floats, Floats]:
        """ln Σ x K, and the next vapour."""
        Bs = pressure * self.Bs
        liquid = _lnphis(self.xs, lngammas[:, 0], self.qs, Bs, liquid=True)
        amounts = self.xs * np.exp(liquid - _lnphis(ys, lngammas[:, 1], self.qs, Bs, liquid=False))
        return np.log(amounts.sum(axis=1)), amounts / amounts.sum(axis=1, keepdims=True)


def _lnphis(xs: Floats, lngammas: Floats, qs: Floats, Bs: Floats, liquid: bool) -> Floats:
    crossed = (0.5 * (Bs[:, None] ** (2 / 3) + Bs[..., None] ** (2 / 3))) ** 1.5
    means, partial_qs = np.einsum("nij,nj->ni", crossed, xs), qs - lngammas / HURON_VIDAL
    B, q = ((xs * values).sum(axis=1, keepdims=True) for values in (means, partial_qs))
    Z = _root(B - 1.0, B * (q - 3.0 * B - 2.0), B * B * (1.0 + B - q), B, liquid)
    attraction = np.log((Z + (1.0 + _ROOT2) * B) / (Z + (1.0 - _ROOT2) * B)) / (2.0 * _ROOT2)
    return (2.0 * means / B - 1.0) * (Z - 1.0) - np.log(Z - B) - partial_qs * attraction


def _root(a: Floats, b: Floats, c: Floats, least: Floats, liquid: bool) -> Floats:
    """The smallest or largest root of Z³ + a Z² + b Z + c that is above `least`."""
    p, q = b / 3.0 - a * a / 9.0, a**3 / 27.0 - a * b / 6.0 + c / 2.0
    gap = np.sqrt(q * q + p**3)
    angle, radius = np.arccos(-q / np.sqrt(-(p**3))) / 3.0, 2.0 * np.sqrt(-p)
    largest = (
        np.where(gap >= 0.0, np.cbrt(gap - q) - np.cbrt(gap + q), radius * np.cos(angle)) - a / 3.0
    )
    smallest = radius * np.cos(angle + 2.0 * np.pi / 3.0) - a / 3.0
    Z = np.where(liquid & (smallest > least), smallest, largest)
    for _ in range(2):
        Z = Z - (((Z + a) * Z + b) * Z + c) / ((3.0 * Z + 2.0 * a) * Z + b)
    return Z
