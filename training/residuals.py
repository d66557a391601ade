"""Measurements of any kind in one form: residuals that are linear in ln γ at a few states.

The physics does not change in training, so it is evaluated here, once. No step of the training
then solves the segment equation.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from thermo_cosmosac._support import Floats
from training.roster import Roster

Table = dict[str, np.ndarray]
"""The rows of one kind of measurement: see `tabulate`."""


@dataclass(frozen=True)
class Rows:
    """The points of one system. A residual is ``constants + Σ factors · ln γ``.

    Attributes
    ----------
    numbers : tuple of int
        The compounds, in the roster.
    unit : tuple of str
        The keys that decide whether the system is held out.
    Ts : array_like, shape (points, states)
    xs : array_like, shape (points, states, compounds)
    factors : array_like, shape (points, residuals, states, compounds)
    constants, noise : array_like, shape (points, residuals)
        A residual whose constant is not finite was not measured.
    importance : float
        How many systems this one counts for.

    All arrays but `Ts` may leave out leading axes.
    """

    numbers: tuple[int, ...]
    unit: tuple[str, ...]
    Ts: ArrayLike
    xs: ArrayLike
    factors: ArrayLike
    constants: ArrayLike
    noise: ArrayLike
    importance: float = 1.0


def tabulate(roster: Roster, systems: Iterable[Rows], in_cubic: tuple[bool, ...]) -> Table:
    """Join systems into arrays with a row a point, and add the physics' ln γ at every state."""
    columns = defaultdict(list)
    for index, rows in enumerate(systems):
        Ts = np.asarray(rows.Ts, dtype=float)
        if not (points := len(Ts)):
            continue
        xs = np.broadcast_to(rows.xs, (*Ts.shape, len(rows.numbers)))
        model = roster.physics(rows.numbers)
        liquids = [model.for_mixing_rule() if cubic else model for cubic in in_cubic[: Ts.shape[1]]]
        physics = [liquid.lngammas_at(Ts[:, n], xs[:, n]) for n, liquid in enumerate(liquids)]
        factors = np.broadcast_to(rows.factors, (points, np.shape(rows.factors)[-3], *xs.shape[1:]))
        constants = np.broadcast_to(rows.constants, factors.shape[:2])
        measured = np.isfinite(constants)
        part = {
            "numbers": np.tile(rows.numbers, (points, 1)),
            "unit": np.full(points, " ".join(rows.unit)),
            "system": np.full(points, index),
            "share": np.full(points, rows.importance / points),
            "Ts": Ts,
            "xs": xs,
            "physics": np.stack(physics, axis=1),
            "factors": factors,
            "constants": np.where(measured, constants, 0.0),
            "precision": np.where(measured, 1.0 / np.asarray(rows.noise), 0.0),
        }
        for name, values in part.items():
            columns[name].append(values)
    return {name: np.concatenate(parts) for name, parts in columns.items()}


def binary(x: ArrayLike) -> Floats:
    """Both mole fractions, on a new last axis."""
    return np.stack([x, np.subtract(1.0, x)], axis=-1)


def spread_out(values: Sequence[ArrayLike], most: int) -> np.ndarray:
    """The indices of at most so many points, evenly through their order by the last key."""
    order = np.lexsort(values)
    count = min(most, len(order))
    return order[((np.arange(count) + 0.5) * len(order) / max(count, 1)).astype(int)]
