"""Pure solids in equilibrium with a liquid: solubility and eutectics."""

import math
import warnings
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from numbers import Real
from typing import NamedTuple, TypeAlias

import numpy as np
from fluids.numerics import brenth
from thermo.activity import GibbsExcess

from thermo_cosmosac.compound import Compound
from thermo_cosmosac.database import Database
from thermo_cosmosac.electrolytes import refuse_ions, warn_of_salts
from thermo_cosmosac.equilibrium.checks import mole_fractions, positive
from thermo_cosmosac.equilibrium.components import compounds_of, index_of
from thermo_cosmosac.equilibrium.design.amounts import (
    MeasuredSolubility,
    grams_per_kilogram,
    parts_of,
)
from thermo_cosmosac.equilibrium.design.extension import include
from thermo_cosmosac.equilibrium.design.saturation import solution
from thermo_cosmosac.equilibrium.design.solid_activity import TYPICAL, Point, Solid
from thermo_cosmosac.equilibrium.diagrams.lle import activity_phase, liquid_split
from thermo_cosmosac.equilibrium.pure.melting import (
    Melting,
    estimated_melting,
    melting_of,
    melting_point_of,
)
from thermo_cosmosac.equilibrium.solvers.present_components import Feed
from thermo_cosmosac.equilibrium.solvers.stability import Trial, nearest_liquid
from thermo_cosmosac.errors import ConvergenceError, CosmoSacWarning, InputError, MissingDataError
from thermo_cosmosac.models.core.origins import user_level

MeltingChoice: TypeAlias = Melting | float | None
Measurements: TypeAlias = MeasuredSolubility | Iterable[MeasuredSolubility] | None

_COLDEST = 20.0  # K
_TYPICAL_MELTING_POINT = 430.0  # K, among the solids whose solubility people measure
_IMPLAUSIBLE = 4.0  # standard deviations


class Saturated(NamedTuple):
    """A liquid in equilibrium with solids: T in K, and its mole fractions."""

    T: float
    xs: list[float]


@dataclass(frozen=True)
class PredictedSolubility:
    """A solubility, with what it rests on.

    Attributes
    ----------
    T : float
        In K.
    x : float
        The solute's mole fraction.
    low, high : float or None
        The ends of the 90% interval of x; None if the parameter set has no error model.
    grams_per_kg : float or None
        Of solvent; None if a formula is unknown.
    basis : str
        ``"melting data"``; ``"melting point"``, with an estimated entropy of fusion; or
        ``"measured solubility"``.
    melting : Melting or None
        With the source of each value; None if only solubilities are known.
    """

    T: float
    x: float
    low: float | None
    high: float | None
    grams_per_kg: float | None
    basis: str
    melting: Melting | None

    @property
    def ideal(self) -> float | None:
        """The mole fraction in an ideal solution, by the melting data."""
        return math.exp(self.melting.ln_activity(self.T)) if self.melting else None


def solubility(
    model: GibbsExcess,
    T: float = 298.15,
    solvent: Sequence[float] | None = None,
    *,
    melting: MeltingChoice = None,
    measured: Measurements = None,
    database: Database | None = None,
) -> float:
    """The mole fraction of a model's first component in a liquid saturated with its pure solid.

    It solves ln(x γ) = −(ΔH_fus/R)(1/T − 1/T_m). Where a miscibility gap gives that several
    roots, the result is the stable one. It warns if ΔH_fus had to be estimated.

    Parameters
    ----------
    model : GibbsExcess
        Of the solute and then the solvents.
    T : float
        In K, below the melting point.
    solvent : list of float, optional
        The mole fractions of a mixed solvent, without the solute.
    melting : Melting or float, optional
        The solute's melting data, or its melting point in K; by default the tabulated ones.
    measured : MeasuredSolubility or list of them, optional
        In any solvents and at any temperatures. With these no melting data are needed.
    database : Database, optional
        Where the solvents of `measured` are found, if they are not components.
    """
    joint, solid = solid_of(model, melting, measured, database)
    if not isinstance(melting, Melting):
        warn_of_estimate(solid)
    return _predict(model, joint, solid, T, solvent, uncertainty=False).x


def predict_solubility(
    model: GibbsExcess,
    T: float = 298.15,
    solvent: Sequence[float] | None = None,
    *,
    melting: MeltingChoice = None,
    measured: Measurements = None,
    database: Database | None = None,
) -> PredictedSolubility:
    """As `solubility`, with its error bar and the level of knowledge that it rests on."""
    joint, solid = solid_of(model, melting, measured, database)
    return _predict(model, joint, solid, T, solvent, getattr(model, "has_uncertainty", False))


def _predict(
    model: GibbsExcess,
    joint: GibbsExcess,
    solid: Solid,
    T: float,
    solvent: Sequence[float] | None,
    uncertainty: bool,
) -> PredictedSolubility:
    compounds, T = _compounds(model), positive(T, "T", "K")
    shares = mole_fractions([1.0] if solvent is None else solvent, model.N - 1, "solvent")
    x, low, high = solid.solubility(joint, T, shares + [0.0] * (joint.N - model.N), uncertainty)
    warn_of_salts(compounds, [solution(x, shares)])
    if np.count_nonzero(shares) > 1 and len(liquid_split(model, T, solution(x, shares))) > 1:
        _warn(
            f"The solution of {solid.name} splits into two liquids, so this solubility is that of "
            "a liquid that is not stable. Find the solvent's phases with liquid_split "
            "(cosmosac lle -z) and take each in turn."
        )
    melting = None if solid.melting.Tm_source == TYPICAL else solid.melting
    grams = grams_per_kilogram(x, compounds, shares)
    return PredictedSolubility(T, x, low, high, grams, solid.basis, melting)


def solid_of(
    model: GibbsExcess, melting: MeltingChoice, measured: Measurements, database: Database | None
) -> tuple[GibbsExcess, Solid]:
    """The model with the measurements' solvents too, and what is known of its first component."""
    refuse_ions(compounds_of(model))
    solute, points = compounds_of(model)[0], []
    for each in _listed(measured):
        IDs, moles = zip(*parts_of(each.solvent), strict=True)
        model, places = include(model, IDs, database)
        if 0 in places:
            raise InputError(f"{solute.name} cannot be the solvent of its own solubility.")
        shares = (np.bincount(places, moles, model.N)[1:] / sum(moles)).tolist()
        refuse_ions(compounds := compounds_of(model))
        points.append(Point(float(each.T), each.mole_fraction(compounds, shares), shares))
    solid = Solid(solute.name, best_melting(solute, melting, optional=bool(points)), tuple(points))
    if points:
        solid.check_solid_at(max(point.T for point in points))
        if (surprises := np.abs(solid.surprises(model))).max() > _IMPLAUSIBLE:
            odd = points[surprises.argmax()]
            _warn(
                f"The measured solubility x = {odd.x:.3g} at {odd.T:g} K is far from what all else "
                f"says of {solute.name}. Check its unit, and that the solid is of one form."
            )
    return model, solid


def warn_of_estimate(solid: Solid) -> None:
    """Say so if a result that has no `basis` of its own rests on the melting point alone."""
    if solid.melting.is_estimated and not solid.points:
        _warn(
            f"No enthalpy of fusion is tabulated for {solid.name}, so it is estimated as "
            f"{solid.melting.Hfus / 1e3:.0f} kJ/mol. predict_solubility gives the error bar."
        )


def eutectic(model: GibbsExcess, melting: Mapping[str, MeltingChoice] | None = None) -> Saturated:
    """The coldest liquid of any number of components that crystallise as pure solids.

    `melting` holds, by name, the melting data that should replace the tabulated ones.
    """
    refuse_ions(compounds := _compounds(model))
    labels = [(compound.name, compound.CAS) for compound in compounds]
    given = {index_of(name, labels, "melting"): data for name, data in (melting or {}).items()}
    solids = [best_melting(compound, given.get(index)) for index, compound in enumerate(compounds)]
    for compound, solid in zip(compounds, solids, strict=True):
        warn_of_estimate(Solid(compound.name, solid))
    feed = Feed([1.0 / model.N] * model.N)

    def lowest(T: float) -> Trial:
        """The liquid that is closest to forming from the solids."""
        plane = np.array([solid.ln_activity(T) for solid in solids])
        return nearest_liquid(feed, plane, activity_phase(model, T))

    warm = cold = min(solid.Tm for solid in solids) + 1e-6
    while lowest(cold).distance < 0.0:
        warm, cold = cold, 0.85 * cold
        if cold < _COLDEST:
            raise ConvergenceError(
                f"The liquid is still stable at {warm:.0f} K. Components that attract each other "
                "this strongly form a compound, which the model of pure solids leaves out."
            )
    T = brenth(lambda T: lowest(T).distance, cold, warm, xtol=1e-9)
    xs = lowest(T).phase.zs
    warn_of_salts(compounds, [xs])
    return Saturated(T, xs)


def _compounds(model: GibbsExcess) -> list[Compound]:
    compounds = compounds_of(model)
    if len(compounds) < 2:
        raise InputError(f"A solution needs a second component besides {compounds[0].name}.")
    return compounds


def _listed(measured: Measurements) -> list[MeasuredSolubility]:
    several = isinstance(measured, Iterable)
    items = list(measured) if several else [] if measured is None else [measured]  # type: ignore[arg-type]
    if not all(isinstance(each, MeasuredSolubility) for each in items):
        raise InputError(
            f"Give measured solubilities as MeasuredSolubility(solvent, x, T), not {measured!r}."
        )
    return items  # type: ignore[return-value]


def best_melting(compound: Compound, given: MeltingChoice, optional: bool = False) -> Melting:
    """The given or tabulated data. Where they are `optional`, typical values fill any gap."""
    if isinstance(given, Melting):
        return given
    if given is not None and not isinstance(given, Real):
        raise InputError(f"Give melting data as Melting(Tm, Hfus) or as Tm, not {given!r}.")
    try:
        return melting_of(compound, Tm=given)
    except MissingDataError:
        if not optional:
            raise
    if Tm := given or melting_point_of(compound):
        return estimated_melting(compound, Tm)
    return estimated_melting(compound, _TYPICAL_MELTING_POINT, TYPICAL)


def _warn(message: str) -> None:
    warnings.warn(message, CosmoSacWarning, stacklevel=user_level())
