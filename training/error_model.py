"""What an ensemble knows of its limits: the atoms that it has seen, and the size of its errors."""

from typing import NamedTuple

import numpy as np
from scipy.optimize import minimize

from thermo_cosmosac.models.core.corrections import pair_basis
from thermo_cosmosac.models.core.uncertainty import HALF_WIDTH, OWN_MODES
from training.residuals import Table

COVER_RADIUS = 0.9
"""Every atom in training is within this distance of one that the network's file keeps."""

COVERAGE = 0.9


class Misses(NamedTuple):
    """Blind predictions of ln γ∞, a row a point."""

    errors: np.ndarray
    spreads: np.ndarray  # the members' standard deviation
    novelties: np.ndarray  # of both compounds
    reaches: np.ndarray  # the standard deviation of a pair's own modes, for a floor of 1
    shares: np.ndarray

    @classmethod
    def of(
        cls, residuals: np.ndarray, table: Table, novelties: np.ndarray, chosen: np.ndarray
    ) -> "Misses":
        """From each member's residuals for the table of dilution."""
        basis = pair_basis(np.array([0]), np.array([1]), table["Ts"][:, 0], table["xs"][:, 0])
        columns = (
            np.abs(residuals.mean(axis=0)),
            residuals.std(axis=0, ddof=1),
            novelties[table["numbers"]],
            np.linalg.norm(basis[:, 0, 0] * OWN_MODES, axis=1),
            1.0 / np.bincount(table["system"])[table["system"]],
        )
        return cls(*(column[chosen] for column in columns))

    def half_widths(self, errors: np.ndarray) -> np.ndarray:
        """Those that the package gives with a network's ``errors``."""
        scale, least, growth = errors
        floors = np.sqrt(((least + growth * self.novelties) ** 2).mean(axis=1))
        return HALF_WIDTH * np.hypot(scale * self.spreads, floors * self.reaches)

    def coverage(self, errors: np.ndarray) -> float:
        """The share of the measurements inside their intervals, by system."""
        return float(np.average(self.errors <= self.half_widths(errors), weights=self.shares))


def calibrate(new_pairs: Misses, new_compounds: Misses) -> np.ndarray:
    """The scale, the least floor and its growth with novelty, by the interval score of Winkler."""
    both = Misses(*map(np.concatenate, zip(new_pairs, new_compounds, strict=True)))

    def score(logarithms: np.ndarray) -> float:
        widths = both.half_widths(np.exp(logarithms))
        return float(both.shares @ (widths + (both.errors - widths).clip(0.0) / (1.0 - COVERAGE)))

    return np.exp(minimize(score, np.log([1.5, 0.05, 0.05]), method="Nelder-Mead").x)


def known_atoms(compounds: Table, seen: np.ndarray) -> np.ndarray:
    """Atoms of the compounds with these numbers, such that all their others are near one."""
    parts = compounds["parts"][np.isin(compounds["part_owners"], seen)]
    atoms = compounds["atoms"][np.isin(compounds["atom_parts"], parts)].astype(np.float32)
    kept, left = [], np.random.default_rng(0).permutation(atoms)
    while len(left):
        kept.append(left[0])
        left = left[np.linalg.norm(left - left[0], axis=1) > COVER_RADIUS]
    return np.array(kept)


def novelties(compounds: Table, known: np.ndarray) -> np.ndarray:
    """For each compound, the root mean square distance from its atoms to the nearest known ones."""
    atoms = compounds["atoms"]
    squares = ((known**2).sum(axis=1) - 2.0 * atoms @ known.T).min(axis=1) + (atoms**2).sum(axis=1)
    parts = np.bincount(compounds["atom_parts"], compounds["atom_weights"] * squares.clip(0.0))
    return np.sqrt(
        np.bincount(compounds["part_owners"], parts[compounds["parts"]])
        / compounds["total_weights"]
    )
