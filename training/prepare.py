"""From the measurements to the arrays that the training reads."""

import io
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import NamedTuple

import numpy as np

from thermo_cosmosac import Database
from thermo_cosmosac._support import write_atomically
from training import facts, liquids, pressure, solids, splits
from training.measurements import Measurements
from training.residuals import Rows, Table, tabulate
from training.roster import Roster


class Kind(NamedTuple):
    """A kind of measurement: its source, its rows in each step, its weight in the loss, and which
    of its states are inside the equation of state."""

    rows: Callable[[Measurements], Iterable[Rows]]
    batch: int
    weight: float
    in_cubic: tuple[bool, bool] = (False, False)


KINDS = {
    "dilution": Kind(liquids.dilution, 768, 1.0),
    "bubble points": Kind(liquids.bubble_points, 768, 0.7),
    "enthalpies": Kind(liquids.enthalpies, 384, 0.4),
    "ternary enthalpies": Kind(liquids.ternary_enthalpies, 16, 0.01),
    "Henry's constants": Kind(liquids.henry_constants, 96, 0.1),
    "octanol-water": Kind(liquids.octanol_water, 96, 0.1),
    "salts": Kind(liquids.salts, 384, 0.35),
    "tie lines": Kind(splits.tie_lines, 128, 0.1),
    "traces": Kind(splits.traces, 16, 0.02),
    "ternary tie lines": Kind(splits.ternary_tie_lines, 192, 0.15),
    "stabilities": Kind(splits.stabilities, 256, 0.8),
    "miscible pairs": Kind(facts.miscible, 96, 0.2),
    "azeotropes": Kind(facts.azeotropes, 1, 0.003),
    "known solubilities": Kind(facts.saturated, 1, 0.004),
    "solvent pairs": Kind(solids.solvent_pairs, 256, 0.25),
    "melting": Kind(solids.melting, 96, 0.08),
    "high pressures": Kind(pressure.high_pressures, 256, 0.3, (True, True)),
    "low pressures": Kind(pressure.low_pressures, 192, 0.1, (True, True)),
    "two routes": Kind(pressure.two_routes, 192, 0.05, (True, False)),
    "gases in water": Kind(pressure.gases_in_water, 16, 0.015, (True, True)),
}


def prepare(folder: Path, database: Database, path: Path) -> None:
    """Evaluate the physics for every measurement, and save that with the compounds."""
    roster = Roster(folder, database)
    data, tables = Measurements(folder, roster), {}
    for name, kind in KINDS.items():
        tables[name] = table = tabulate(roster, kind.rows(data), kind.in_cubic)
        print(
            f"{name}: {len(set(table['system']))} systems, {len(table['system'])} points",
            flush=True,
        )
    labels = {
        "keys": [" ".join(keys) for keys in roster.keys],
        "names": [c.name for c in roster.compounds],
    }
    tables["compounds"] = roster.arrays() | {
        name: np.array(texts) for name, texts in labels.items()
    }
    save(
        path,
        {f"{name}/{key}": array for name, table in tables.items() for key, array in table.items()},
    )


def save(path: Path, arrays: dict[str, np.ndarray]) -> None:
    """Write arrays whole or not at all."""
    content = io.BytesIO()
    np.savez(content, allow_pickle=False, **arrays)
    write_atomically(path, content.getvalue())


def load(path: Path) -> dict[str, Table]:
    """What `prepare` saved, with the scales of the features of whole compounds."""
    tables: dict[str, Table] = {}
    with np.load(path) as arrays:
        for label, array in arrays.items():
            name, _, key = label.partition("/")
            tables.setdefault(name, {})[key] = array
    wholes = tables["compounds"]["wholes"]
    tables["compounds"] |= {"centre": wholes.mean(axis=0), "spread": 2.0 * wholes.std(axis=0) + 0.1}
    return tables
