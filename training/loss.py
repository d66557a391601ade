"""The loss: rows of all kinds in two stacks, one of binaries and one of ternaries."""

from collections import defaultdict

import jax
import jax.numpy as jnp
import numpy as np

from training.folds import Fold, compounds_in
from training.network import lngammas
from training.prepare import KINDS
from training.recipe import Recipe
from training.residuals import Table, binary

OUTLIER = 8.0
"""The loss grows as the square of a residual up to its noise, then in proportion, and from about
this many times the noise as its logarithm."""

_STATES, _PULLED, _PULL_BATCH = 2, 100_000, 512


def padded(name: str, table: Table) -> Table:
    """A kind's rows with two states and a residual for each compound, and the physics taken in."""
    kind, (rows, states, count) = KINDS.get(name), table["xs"].shape
    missing = count - table["constants"].shape[1]
    constants = table["constants"] + np.einsum("nrsi,nsi->nr", table["factors"], table["physics"])
    repeated = np.minimum(np.arange(_STATES), states - 1)
    return {
        "numbers": table["numbers"],
        "Ts": table["Ts"][:, repeated],
        "xs": table["xs"][:, repeated],
        "factors": np.pad(table["factors"], [(0, 0), (0, missing), (0, _STATES - states), (0, 0)]),
        "constants": np.pad(constants, [(0, 0), (0, missing)]),
        "precision": np.pad(table["precision"], [(0, 0), (0, missing)]),
        "in_cubic": np.tile(kind.in_cubic if kind else (False, False), (rows, 1)),
        "summed": np.full(rows, name == "bubble points"),
        "one_sided": np.full(rows, name in ("stabilities", "miscible pairs")),
    }


def residuals(readings: jax.Array, rows: Table, recipe: Recipe) -> jax.Array:
    """Those of padded rows, in their own units."""
    used = rows["in_cubic"][..., None] | (np.arange(readings.shape[1]) < recipe.heads)
    learned = lngammas(readings[rows["numbers"]], rows["Ts"], rows["xs"], used)
    values = rows["constants"] + (rows["factors"] * learned[:, None]).sum(axis=(2, 3))
    total = jnp.logaddexp(values[:, :1], values[:, 1:2]) * (np.arange(values.shape[1]) == 0)
    values = jnp.where(rows["summed"][:, None], total, values)
    return jnp.where(rows["one_sided"][:, None], jax.nn.relu(values), values)


def loss(readings: jax.Array, rows: Table, recipe: Recipe) -> jax.Array:
    """The weighted sum over padded rows."""
    sizes = jnp.sqrt(1.0 + (residuals(readings, rows, recipe) * rows["precision"]) ** 2) - 1.0
    return rows["weight"] @ (OUTLIER * jnp.log1p(sizes / OUTLIER)).sum(axis=1)


def stacks(
    tables: dict[str, Table], seen: Fold, recipe: Recipe, random: np.random.Generator
) -> list[tuple[Table, np.ndarray]]:
    """Each stack of rows, with the indices that each step draws from it, evenly by system."""
    pulled = _random_pairs(compounds_in(tables, seen), random)
    parts, draws = defaultdict(list), defaultdict(list)
    for name, table in (tables | {"pull": pulled}).items():
        shares, count = table["share"] * seen.get(name, True), table["numbers"].shape[1]
        batch, weight = KINDS[name][1:3] if name in KINDS else (_PULL_BATCH, recipe.pull)
        if shares.any():
            start = sum(len(part["Ts"]) for part in parts[count])
            draws[count].append(start + _evenly(shares, recipe.steps, batch, random))
            parts[count].append(
                padded(name, table) | {"weight": np.full(len(shares), weight / batch)}
            )
    return [(_joined(parts[count]), np.hstack(draws[count])) for count in parts]


def _joined(parts: list[Table]) -> Table:
    return {field: np.concatenate([part[field] for part in parts]) for field in parts[0]}


def _evenly(shares: np.ndarray, steps: int, batch: int, random: np.random.Generator) -> np.ndarray:
    """A stratified sample for each step, which has less noise than a free one."""
    places = (np.arange(batch) + random.random((steps, batch))) / batch
    return np.searchsorted(np.cumsum(shares) / shares.sum(), places * (1.0 - 1e-12), side="right")


def _random_pairs(compounds: np.ndarray, random: np.random.Generator) -> Table:
    """Rows that ask for a small term, and for little change of it out to 150 and 650 K."""
    Ts = np.column_stack(
        [random.uniform(280.0, 380.0, _PULLED), random.uniform(150.0, 650.0, _PULLED)]
    )
    xs = binary(random.random((_PULLED, 1)).repeat(2, axis=1) ** 3)
    factors = np.broadcast_to(
        [[[1.0, 0.0], [0.0, 0.0]], [[-1.0, 0.0], [1.0, 0.0]]], (_PULLED, 2, 2, 2)
    )
    return {
        "numbers": random.choice(compounds, (_PULLED, 2)),
        "share": np.ones(_PULLED),
        "Ts": Ts,
        "xs": xs,
        "physics": np.zeros_like(xs),
        "factors": factors,
        "constants": np.zeros((_PULLED, 2)),
        "precision": np.tile([1 / 0.3, 1 / 0.3], (_PULLED, 1)),
    }
