"""What an ensemble knows of its limits: the compounds it has seen, and the size of its errors."""

from typing import NamedTuple

import numpy as np
from scipy.optimize import minimize

from thermo_cosmosac.models.core.corrections import pair_basis
from thermo_cosmosac.models.core.uncertainty import HALF_WIDTH, OWN_MODES
from thermo_cosmosac.models.cosmosac.network import unfamiliarity
from training.folds import Fold, compounds_in
from training.residuals import Table

COVER_RADIUS = 0.9
"""Every atom in training is within this distance of one that the network's file keeps."""

COVERAGE = 0.9

_TEACHING = {"dilution": 1.0, "bubble points": 1.0, "enthalpies": 1.0, "salts": 0.2}
"""What a system of each kind counts for, in making its compounds familiar."""


class Misses(NamedTuple):
    """Blind predictions of ln γ∞, a row a point."""

    errors: np.ndarray
    spreads: np.ndarray  # the members' standard deviation
    traits: np.ndarray  # of both compounds: the unfamiliarity, and 1 for a salt
    reaches: np.ndarray  # the standard deviation of a pair's own modes, for a floor of 1
    shares: np.ndarray

    @classmethod
    def of(
        cls, residuals: np.ndarray, table: Table, traits: np.ndarray, chosen: np.ndarray
    ) -> "Misses":
        """From each member's residuals for a table of dilution."""
        basis = pair_basis(np.array([0]), np.array([1]), table["Ts"][:, 0], table["xs"][:, 0])
        columns = (
            np.abs(residuals.mean(axis=0)),
            residuals.std(axis=0, ddof=1),
            traits[table["numbers"]],
            np.linalg.norm(basis[:, 0, 0] * OWN_MODES, axis=1),
            1.0 / np.bincount(table["system"])[table["system"]],
        )
        return cls(*(column[chosen] for column in columns))

    def half_widths(self, errors: np.ndarray) -> np.ndarray:
        """Those that the package gives with a network's ``errors``."""
        floors = np.sqrt(((self.traits @ errors[1:]) ** 2).mean(axis=1))
        return HALF_WIDTH * np.hypot(errors[0] * self.spreads, floors * self.reaches)

    def coverage(self, errors: np.ndarray) -> float:
        """The share of the measurements inside their intervals, by system."""
        return float(np.average(self.errors <= self.half_widths(errors), weights=self.shares))

    def score(self, errors: np.ndarray) -> float:
        """Winkler's interval score, which is least for the narrowest honest intervals."""
        widths = self.half_widths(errors)
        outside = (self.errors - widths).clip(0.0) / (1.0 - COVERAGE)
        return float(np.average(widths + outside, weights=self.shares))


def calibrate(*cases: Misses) -> np.ndarray:
    """The factor on the members' spread, the floor of a strange compound, and a salt's addition."""

    def score(logarithms: np.ndarray) -> float:
        return sum(misses.score(np.exp(logarithms)) for misses in cases)

    return np.exp(minimize(score, np.log([3.0, 0.2, 0.1]), method="Nelder-Mead").x)


def memory(tables: dict[str, Table], compounds: Table, seen: Fold) -> Table:
    """What the network's file keeps of the compounds in some rows."""
    counts = np.zeros(len(compounds["areas"]))
    for name in _TEACHING.keys() & tables.keys():
        firsts = np.unique(tables[name]["system"][seen[name]], return_index=True)[1]
        np.add.at(counts, tables[name]["numbers"][seen[name]][firsts], _TEACHING[name])
    parts = compounds["parts"][np.isin(compounds["part_owners"], compounds_in(tables, seen))]
    return {
        "known_atoms": _cover(compounds["atoms"][np.isin(compounds["atom_parts"], parts)]),
        "known_wholes": _scaled(compounds)[counts > 0.0],
        "known_counts": counts[counts > 0.0],
    }


def traits(compounds: Table, known: Table) -> np.ndarray:
    """For each compound, its unfamiliarity and whether it is a salt."""
    strange = [
        unfamiliarity(whole, known["known_wholes"], known["known_counts"])
        for whole in _scaled(compounds)
    ]
    return np.column_stack([strange, np.bincount(compounds["part_owners"]) > 1])


def _scaled(compounds: Table) -> np.ndarray:
    return (compounds["wholes"] - compounds["centre"]) / compounds["spread"]


def _cover(atoms: np.ndarray) -> np.ndarray:
    """Some of the atoms, such that each of the others is near one."""
    kept, left = [], np.random.default_rng(0).permutation(atoms.astype(np.float32))
    while len(left):
        kept.append(left[0])
        left = left[np.linalg.norm(left - left[0], axis=1) > COVER_RADIUS]
    return np.array(kept)
