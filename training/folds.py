"""Which rows a fit may see."""

import hashlib
from collections.abc import Callable
from functools import cache
from itertools import combinations

import numpy as np

from thermo_cosmosac.fitting.held_out import is_held_out
from training.measurements import OCTANOL, WATER
from training.residuals import Table

Fold = dict[str, np.ndarray]
"""For each kind of measurement, a mark on some of its rows."""


def units(tables: dict[str, Table], chosen: Callable[[list[str]], bool] = is_held_out) -> Fold:
    """The rows of the held-out fifth, or of the systems that another rule chooses."""
    decide = cache(lambda unit: chosen(unit.split()))
    return {
        name: np.array([decide(u) for u in table["unit"].tolist()])
        for name, table in tables.items()
    }


def with_compounds(tables: dict[str, Table], numbers: np.ndarray) -> Fold:
    """The rows that hold any of some compounds."""
    return {name: np.isin(table["numbers"], numbers).any(axis=1) for name, table in tables.items()}


def every_eighth(keys: list[str]) -> np.ndarray:
    """The numbers of a fixed eighth of the molecules, and of the salts of an eighth of the ions."""

    def is_chosen(key: str) -> bool:
        return key not in (WATER, OCTANOL) and hashlib.sha256(key.encode()).digest()[0] % 8 == 0

    return np.flatnonzero([any(map(is_chosen, each.split())) for each in keys])


def compounds_in(tables: dict[str, Table], fold: Fold) -> np.ndarray:
    """The numbers of the compounds in some rows."""
    return np.unique(
        np.concatenate([table["numbers"][fold[name]].ravel() for name, table in tables.items()])
    )


def blind_to(tables: dict[str, Table], scored: Fold) -> Fold:
    """The rows that are not scored, and say nothing of a pair whose binary is scored."""
    hidden = [
        _pairs(table)[scored[name]].ravel()
        for name, table in tables.items()
        if table["numbers"].shape[1] == 2
    ]
    pairs = np.setdiff1d(np.concatenate(hidden), [-1])
    return {
        name: ~scored[name] & ~np.isin(_pairs(table), pairs).any(axis=1)
        for name, table in tables.items()
    }


def _pairs(table: Table) -> np.ndarray:
    """A number for each pair of a row that meets in a state where ln γ of either counts, or −1."""
    counted, present, numbers = (
        (table["factors"] != 0).any(axis=1),
        table["xs"] > 0,
        table["numbers"],
    )
    columns = []
    for i, j in combinations(range(numbers.shape[1]), 2):
        meets = (counted[..., i] & present[..., j] | counted[..., j] & present[..., i]).any(axis=1)
        columns.append(np.where(meets, np.sort(numbers[:, [i, j]]) @ [1 << 20, 1], -1))
    return np.transpose(columns)
