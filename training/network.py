"""One member of the ensemble and its term of ln γ, in JAX. The package has the same in NumPy."""

import jax
import jax.numpy as jnp
import numpy as np

from thermo_cosmosac.models.core.distances import BOUNDED_SHAPES, T0
from thermo_cosmosac.models.cosmosac.learned import FAN
from thermo_cosmosac.models.cosmosac.network import AREA_UNIT, PLACE_UNIT
from training.recipe import Recipe
from training.residuals import Table

Weights = dict[str, jax.Array]

DEPTH = FAN.shape[1]


def initial(key: jax.Array, compounds: Table, recipe: Recipe) -> Weights:
    """Random weights, whose term is small."""
    pooled = recipe.atom_width + compounds["wholes"].shape[1]
    shapes = {
        "atom": (compounds["atoms"].shape[1], recipe.atom_width),
        "atom2": (recipe.atom_width, recipe.atom_width),
        "whole": (pooled, recipe.width),
        "whole2": (recipe.width, recipe.width),
        "output": (pooled + recipe.width, (recipe.heads + recipe.cubic_heads) * (DEPTH + 1)),
    }
    weights = {}
    for (name, shape), own in zip(shapes.items(), jax.random.split(key, len(shapes)), strict=True):
        gain = {"atom": 2.0, "output": 0.3}.get(name, 1.0)
        weights[name] = gain * jax.random.normal(own, shape) / np.sqrt(shape[0])
        weights[f"{name}_bias"] = jnp.zeros(shape[1])
    return weights


def read(
    weights: Weights, compounds: Table, masks: tuple[jax.Array, ...] = (1.0, 1.0, 0.0)
) -> jax.Array:
    """Each compound's coordinates in each head, then its size."""

    def layer(name: str, inputs: jax.Array) -> jax.Array:
        return inputs @ weights[name] + weights[f"{name}_bias"]

    atoms = jax.nn.silu(layer("atom", compounds["atoms"]))
    atoms += jax.nn.silu(layer("atom2", atoms))
    parts = jax.ops.segment_sum(
        atoms * compounds["atom_weights"][:, None],
        compounds["atom_parts"],
        len(compounds["parts"]),
        indices_are_sorted=True,
    )
    pooled = jax.ops.segment_sum(
        parts[compounds["parts"]], compounds["part_owners"], len(compounds["areas"])
    )
    pooled = jnp.hstack(
        [
            masks[0] * pooled / compounds["total_weights"][:, None],
            (compounds["wholes"] - compounds["centre"]) / compounds["spread"] + masks[2],
        ]
    )
    hidden = jax.nn.silu(layer("whole", pooled))
    hidden += jax.nn.silu(layer("whole2", hidden))
    outputs = layer("output", jnp.hstack([pooled, masks[1] * hidden])).reshape(
        len(pooled), -1, DEPTH + 1
    )
    sizes = (
        compounds["areas"][:, None, None]
        / AREA_UNIT
        * jnp.exp(2.0 * jnp.tanh(outputs[..., -1:] / 2.0))
    )
    return jnp.concatenate([PLACE_UNIT * outputs[..., :-1], sizes], axis=-1)


def lngammas(readings: jax.Array, Ts: jax.Array, xs: jax.Array, used: jax.Array) -> jax.Array:
    """The term's ln γ in the shape of `xs`, (rows, states, compounds).

    `readings` has the shape (rows, compounds, heads, coordinates + 1). `used` marks the heads that
    count in each row and state.
    """
    count, sizes = xs.shape[2], readings[..., -1]
    t = (2.0 * (T0 - Ts) / (T0 + Ts))[..., None]
    areas = [xs[:, :, i, None] * sizes[:, None, i] for i in range(count)]
    shares = [area / sum(areas) for area in areas]
    means = [0.0] * count
    for i, j in zip(*np.triu_indices(count, 1), strict=True):
        series = (readings[:, i, :, :-1] - readings[:, j, :, :-1]) ** 2 @ FAN[:BOUNDED_SHAPES].T
        contact = sum(series[:, None, :, power] * t**power for power in range(BOUNDED_SHAPES))
        means[i] += shares[j] * contact
        means[j] += shares[i] * contact
    overall = 0.5 * sum(share * mean for share, mean in zip(shares, means, strict=True))
    return jnp.stack(
        [(used * sizes[:, None, i] * (means[i] - overall)).sum(axis=2) for i in range(count)],
        axis=2,
    )
