"""Train one member."""

from functools import partial

import jax
import jax.numpy as jnp
import numpy as np
import optax

from training import network
from training.folds import Fold
from training.loss import loss, stacks
from training.network import Weights
from training.recipe import Recipe
from training.residuals import Table


def fit(
    tables: dict[str, Table],
    compounds: Table,
    seen: Fold,
    recipe: Recipe,
    seed: int,
    start: Weights | None = None,
) -> Weights:
    """The weights after `recipe.steps` steps of Muon, from random ones unless `start` is given."""
    first, noise = jax.random.split(jax.random.key(seed))
    weights = start or network.initial(first, compounds, recipe)
    rows, draws = zip(*stacks(tables, seen, recipe, np.random.default_rng(seed)), strict=True)
    settings = {
        name: getattr(recipe, name) for name in ("steps", "rate", "decay", "dropout", "jitter")
    }
    shape = Recipe(recipe.atom_width, recipe.width, recipe.heads, recipe.cubic_heads)
    state = _optimiser(1.0, 0.0).init(weights)
    fixed = jax.device_put((compounds, rows, settings))
    for step in range(recipe.steps):
        weights, state = _step(
            weights, state, *fixed, [each[step] for each in draws], noise, step, shape
        )
    return weights


def _optimiser(rate: float, decay: float) -> optax.GradientTransformation:
    muon = optax.contrib.muon(rate, weight_decay=decay, ns_steps=4, beta=0.9, adam_b2=0.99)
    return optax.chain(optax.clip_by_global_norm(5.0), muon)


@partial(jax.jit, static_argnames="shape")
def _step(weights, state, compounds, rows, settings, draws, noise, step, shape):
    keys, count = jax.random.split(jax.random.fold_in(noise, step), 3), len(compounds["areas"])
    kept = 1.0 - settings["dropout"]

    def mask(key: jax.Array, width: int) -> jax.Array:
        # A few rows of noise, dealt out to the compounds, cost far less than a row each.
        first, second = jax.random.split(key)
        return jax.random.uniform(first, (64, width))[jax.random.randint(second, (count,), 0, 64)]

    masks = (
        (mask(keys[0], shape.atom_width) < kept) / kept,
        (mask(keys[1], shape.width) < kept) / kept,
        (mask(keys[2], compounds["wholes"].shape[1]) - 0.5) * 3.46 * settings["jitter"],
    )

    def total(weights: Weights) -> jax.Array:
        readings = network.read(weights, compounds, masks)
        drawn = [
            jax.tree.map(lambda column, at=at: column[at], stack)
            for stack, at in zip(rows, draws, strict=True)
        ]
        return sum(loss(readings, each, shape) for each in drawn)

    rate = settings["rate"] * jnp.minimum((step + 1) / 30, 1.0) * (1.0 - step / settings["steps"])
    updates, state = _optimiser(rate, settings["decay"]).update(
        jax.grad(total)(weights), state, weights
    )
    return optax.apply_updates(weights, updates), state
