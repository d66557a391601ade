"""Residuals of two liquids, and of liquids that are known not to split."""

from collections.abc import Iterator

import numpy as np
from scipy.special import expit, logit

from training.measurements import Measurements, importance
from training.residuals import Rows, binary, spread_out

BRANCH_REACH = 3.0
"""How far, in K, one branch of a binodal is continued to meet a cloud point on the other."""

LARGEST_TRACE = 0.01
"""Below this solubility, the other liquid counts as nearly pure where it was not measured."""

MARGIN = 0.04
"""How far from 0 the stability, ∂ln(a₁/a₂)/∂ln(x₁/x₂), is asked to be. It is 1 if ideal."""

_HALF_STEP = 0.15  # in ln(x₁/x₂)


def tie_lines(data: Measurements) -> Iterator[Rows]:
    """Equal activities in the two liquids of a binary."""
    for numbers, keys, T, phases in _binodals(data):
        xs = binary(phases)
        constants = np.log(xs[:, 0] / xs[:, 1])
        # Near a critical point a small error in the activities moves the compositions far.
        noise = 0.01 + 0.03 * np.abs(constants)
        yield Rows(
            numbers,
            keys,
            np.c_[T, T],
            xs,
            _differences(2),
            constants,
            noise,
            importance(keys) ** 0.5,
        )


def traces(data: Measurements) -> Iterator[Rows]:
    """Very low solubilities whose other phase was not measured."""
    for numbers, keys, rows in data.systems("lle", "comp1", "comp2"):
        rich, poor = rows.x1_phase_a, rows.x1_phase_b
        for order, x, other in ((1, poor, rich), (-1, 1.0 - rich, poor)):
            chosen = other.isna() & (x > 0.0) & (x < LARGEST_TRACE)
            x, T = x[chosen].to_numpy()[:, None], rows[chosen][["T_K"]]
            yield Rows(numbers[::order], keys, T, binary(x), [[[1, 0]]], np.log(x), 0.2)


def ternary_tie_lines(data: Measurements) -> Iterator[Rows]:
    """Equal activities in the two liquids of a ternary. A small mole fraction is known poorly."""
    for numbers, keys, rows in data.systems("lle_ternary", "comp1", "comp2", "comp3"):
        xs = np.stack([rows[[f"x{i}_{phase}" for i in "123"]] for phase in "ab"], axis=1)
        usable = np.isfinite(xs).all(axis=(1, 2)) & (xs >= 0.0).all(axis=(1, 2))
        xs, T = xs[usable], rows.T_K.to_numpy()[usable]
        known = np.where(xs > 0.0, xs, np.nan)
        constants = np.log(known[:, 0] / known[:, 1])
        noise = 0.04 + 0.002 / known.min(axis=1)
        yield Rows(numbers, keys, np.c_[T, T], xs, _differences(3), constants, noise)


def stabilities(data: Measurements) -> Iterator[Rows]:
    """Residuals that count only above 0: measured liquids are stable, and gaps are not."""
    for numbers, keys, T, phases in _binodals(data):
        yield stability(numbers, keys, T, phases.mean(axis=1), -1.0)
    splitting = _splitting_pairs(data)
    for name in ("he", "vle"):
        for numbers, keys, rows in data.systems(name, "comp1", "comp2"):
            rows = rows[(rows.x1 > 0.02) & (rows.x1 < 0.98)]
            if frozenset(keys) in splitting or not len(rows):
                continue
            rows = rows.iloc[spread_out([rows.T_K, rows.x1], 12)]
            # Some of these sets cross a gap. Far beyond the physics' errors, that is the likelier.
            dilute = data.roster.physics(numbers).dilution_matrix(rows.T_K.mean())
            if dilute.sum() < 6.5:
                weight = importance(keys) * (1.0 if dilute.sum() > 2.5 else 0.1)
                yield stability(numbers, keys, rows.T_K.to_numpy(), rows.x1.to_numpy(), 1.0, weight)


def stability(
    numbers: tuple[int, ...],
    keys: tuple[str, ...],
    T: np.ndarray,
    x: np.ndarray,
    sign: float,
    weight: float = 1.0,
) -> Rows:
    """The shortfall of the stability of a binary, or with a sign of −1 of its instability."""
    xs = binary(expit(np.add.outer(logit(x), [-_HALF_STEP, _HALF_STEP])))
    factors = sign * np.array([[[1.0, -1.0], [-1.0, 1.0]]]) / (2.0 * _HALF_STEP)
    return Rows(numbers, keys, np.c_[T, T], xs, factors, MARGIN * (sign > 0) - sign, 0.03, weight)


def _splitting_pairs(data: Measurements) -> set[frozenset[str]]:
    """Those with a measured gap, of their own or at the edge of a ternary."""
    pairs = {frozenset(keys) for _, keys, _ in data.systems("lle", "comp1", "comp2")}
    for _, keys, rows in data.systems("lle_ternary", "comp1", "comp2", "comp3"):
        for n, third in enumerate(keys, start=1):
            if (rows[[f"x{n}_a", f"x{n}_b"]].max(axis=1) < 0.01).any():
                pairs.add(frozenset(keys) - {third})
    return pairs


def _differences(count: int) -> np.ndarray:
    return np.stack([np.eye(count), -np.eye(count)], axis=1)


def _binodals(
    data: Measurements,
) -> Iterator[tuple[tuple[int, ...], tuple[str, ...], np.ndarray, np.ndarray]]:
    """Tie lines of binaries, each cloud point completed by the other branch at its temperature."""
    for numbers, keys, rows in data.systems("lle", "comp1", "comp2"):
        rows = rows.sort_values("T_K")
        T, phases = rows.T_K.to_numpy(), rows[["x1_phase_a", "x1_phase_b"]].to_numpy().copy()
        phases[(phases <= 0.0) | (phases >= 1.0)] = np.nan
        for branch in phases.T:
            if (known := ~np.isnan(branch)).any():
                near = ~known & (np.abs(T - T.clip(T[known][0], T[known][-1])) <= BRANCH_REACH)
                branch[near] = expit(np.interp(T[near], T[known], logit(branch[known])))
        wide = phases[:, 0] - phases[:, 1] > 0.1
        yield numbers, keys, T[wide], phases[wide]
