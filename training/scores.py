"""Errors of an ensemble on the prepared rows. ``cosmosac validate`` gives the scores of record."""

import jax
import numpy as np

from training import network
from training.folds import Fold
from training.loss import padded, residuals
from training.network import Weights
from training.recipe import Recipe
from training.residuals import Table

REPORTED = (
    "dilution",
    "bubble points",
    "enthalpies",
    "salts",
    "octanol-water",
    "solvent pairs",
    "high pressures",
)


def member_residuals(
    members: list[Weights], compounds: Table, name: str, table: Table, recipe: Recipe
) -> np.ndarray:
    """The first residual of each row by the physics, then by each member."""
    readings = [network.read(weights, compounds) for weights in members]
    rows, evaluate = padded(name, table), jax.jit(residuals, static_argnames="recipe")
    physics = readings[0].at[..., :-1].set(0.0)
    return np.array([evaluate(each, rows, recipe)[:, 0] for each in (physics, *readings)])


def by_system(values: np.ndarray, table: Table, chosen: np.ndarray) -> np.ndarray:
    """The mean over the chosen rows of each system."""
    systems = np.unique(table["system"][chosen], return_inverse=True)[1]
    return np.bincount(systems, values[chosen]) / np.bincount(systems)


def report(
    members: list[Weights],
    compounds: Table,
    tables: dict[str, Table],
    folds: dict[str, Fold],
    recipe: Recipe,
) -> None:
    """Print the mean and the median error by system, of the physics and of the ensemble."""
    for name in REPORTED:
        physics, *learned = member_residuals(members, compounds, name, tables[name], recipe)
        for label, fold in folds.items():
            if fold[name].any():
                before, after = (
                    by_system(np.abs(each), tables[name], fold[name])
                    for each in (physics, np.mean(learned, axis=0))
                )
                print(
                    f"{label}, {name}, {len(before)} systems:"
                    f" {before.mean():.3g} ({np.median(before):.3g})"
                    f" -> {after.mean():.3g} ({np.median(after):.3g})"
                )
