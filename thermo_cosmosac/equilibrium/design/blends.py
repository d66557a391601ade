"""The solubility of a solid across the blends of two solvents, and what an antisolvent yields."""

from dataclasses import dataclass, field

import numpy as np
from thermo.activity import GibbsExcess

from thermo_cosmosac._support import Floats
from thermo_cosmosac.database import Database
from thermo_cosmosac.electrolytes import warn_of_salts
from thermo_cosmosac.equilibrium.checks import point_count, positive
from thermo_cosmosac.equilibrium.components import compounds_of, names_of
from thermo_cosmosac.equilibrium.design.amounts import grams_per_kilogram
from thermo_cosmosac.equilibrium.design.saturation import solution
from thermo_cosmosac.equilibrium.design.solids import Measurements, MeltingChoice, solid_of
from thermo_cosmosac.equilibrium.diagrams.lle import liquid_split


@dataclass(frozen=True, eq=False)
class BlendSolubility:
    """The solubility of the first of `names` in blends of the two others, at T in K.

    Attributes
    ----------
    basis : str
        As in `PredictedSolubility`.
    shares : ndarray
        The mole fraction of the second solvent in the blend, without the solute.
    x, grams_per_kg : ndarray
        The solubility as a mole fraction, and in 1 kg of the blend.
    low, high : ndarray
        The 90% interval of x; NaN if the parameter set has no error model.
    yields : ndarray
        The share of the solute that crystallises from a saturated solution in the first solvent,
        when the second is added up to this blend.
    splits : ndarray of bool
        Where the solution would form two liquids, so that the other values do not hold.
    """

    names: list[str]
    T: float
    basis: str
    shares: Floats = field(repr=False)
    x: Floats = field(repr=False)
    low: Floats = field(repr=False)
    high: Floats = field(repr=False)
    grams_per_kg: Floats = field(repr=False)
    yields: Floats = field(repr=False)
    splits: np.ndarray = field(repr=False)


def solubility_over_blend(
    model: GibbsExcess,
    T: float = 298.15,
    points: int = 41,
    *,
    melting: MeltingChoice = None,
    measured: Measurements = None,
    database: Database | None = None,
) -> BlendSolubility:
    """The solubility in evenly spaced blends, for a model of a solid and two solvents.

    The other arguments are as in `solubility`.
    """
    names, T, compounds = names_of(model, 3), positive(T, "T", "K"), compounds_of(model)
    joint, solid = solid_of(model, melting, measured, database)
    warn_of_salts(compounds)
    shares, rows = np.linspace(0.0, 1.0, point_count(points)), []
    uncertainty, absent = getattr(model, "has_uncertainty", False), [0.0] * (joint.N - 3)
    for share in shares.tolist():
        blend = [1.0 - share, share]
        found = solid.solubility(joint, T, blend + absent, uncertainty)
        splits = 0.0 < share < 1.0 and len(liquid_split(model, T, solution(found.x, blend))) > 1
        rows.append([*found, grams_per_kilogram(found.x, compounds, blend), splits])
    x, low, high, grams, unstable = np.array(rows, dtype=float).T
    yields = np.array([crystal_yield(x[0], *each) for each in zip(x, 1.0 - shares, strict=True)])
    return BlendSolubility(names, T, solid.basis, shares, x, low, high, grams, yields, unstable > 0)


def crystal_yield(start: float, end: float, kept: float = 1.0) -> float:
    """The share of a solute that leaves as its mole fraction falls from `start` to `end`.

    `kept` is the share of the final solvent, by moles, that was there at the start.
    """
    dissolved, left = kept * start / (1.0 - start), end / (1.0 - end)
    return 1.0 - left / dissolved if left < dissolved else 0.0
