"""From the solubilities of one solid to systems, at each level of what is known of it."""

import hashlib
import math
from collections.abc import Iterator, Mapping
from functools import cache

import numpy as np

from thermo_cosmosac.compound import Compound
from thermo_cosmosac.equilibrium.design.solid_activity import TYPICAL, Point, Solid
from thermo_cosmosac.equilibrium.design.solids import best_melting
from thermo_cosmosac.equilibrium.pure.melting import Melting, estimated_melting, melting_of
from thermo_cosmosac.errors import MissingDataError
from thermo_cosmosac.fitting import systems
from thermo_cosmosac.fitting.reading.assembly import Assembly, Mixture, common
from thermo_cosmosac.fitting.reading.points import Columns
from thermo_cosmosac.fitting.systems import System

_AMBIENT = 298.15


def solubility_systems(
    assembly: Assembly,
    solutions: Mapping[Mixture, Columns],
    listed: tuple[float, float] = (math.nan, math.nan),
    every_level: bool = False,
) -> Iterator[System]:
    """The systems of one solid, whose Tm and Hfus another table may have `listed`.

    Without `every_level`, a point appears once, with the best melting data that it has.
    """
    if {"sle", "sle-tm"} & set(assembly.kinds):
        for compounds, points in solutions.items():
            yield from _from_melting(assembly, compounds, points, listed, every_level)
    if every_level and {"sle-ref", "sle-blend"} & set(assembly.kinds):
        yield from _from_a_measurement(solutions, listed)


def _from_melting(
    assembly: Assembly, compounds: Mixture, points: Columns, listed: tuple[float, float], both: bool
) -> Iterator[System]:
    given = np.column_stack([points["Tm"], points["Hfus"]])
    given = np.nan_to_num(np.where(np.isnan(given), listed, given))
    ln_activities = np.full((len(given), 2), np.nan)
    for row, T, (Tm, Hfus) in zip(ln_activities, points["T"], given.tolist(), strict=True):
        levels = _meltings(compounds[0], Tm or None, Hfus or None)
        row[:] = [melting.ln_activity(T) if melting else np.nan for melting in levels]
    if not both:
        ln_activities[~np.isnan(ln_activities[:, 0]), 1] = np.nan
    kinds = systems.Solubility, systems.EstimatedSolubility
    best = np.fmin.reduce(ln_activities[:, [kind.kind in assembly.kinds for kind in kinds]], axis=1)
    assembly.left_out["of solubility without melting data"] += np.isnan(best).sum()
    assembly.left_out["of solubility above the melting point"] += (best >= 0.0).sum()
    for kind, column in zip(kinds, ln_activities.T, strict=True):
        whole = kind(compounds, *common(points), column, share=points.get("share"))
        yield whole.take(column < 0.0)


@cache
def _meltings(
    solid: Compound, Tm: float | None, Hfus: float | None
) -> tuple[Melting | None, Melting | None]:
    """The measured melting data, and those from the melting point alone."""
    try:
        best = melting_of(solid, Tm=Tm, Hfus=Hfus)
    except MissingDataError:
        return None, None
    return (None, best) if best.is_estimated else (best, estimated_melting(solid, best.Tm))


def _from_a_measurement(
    solutions: Mapping[Mixture, Columns], listed: tuple[float, float]
) -> Iterator[System]:
    """Each pure solvent is predicted from the next in a ring, whose order is arbitrary but fixed.

    A set of blends is predicted from its own point with the most of the first solvent.
    """
    solute = next(iter(solutions))[0]
    given = np.vstack([*(np.c_[each["Tm"], each["Hfus"]] for each in solutions.values()), listed])
    Tm, Hfus = (next(iter(column[column > 0.0].tolist()), None) for column in given.T)
    melting = next(filter(None, _meltings(solute, Tm, Hfus)), None) or best_melting(
        solute, Tm, True
    )
    hottest = math.inf if melting.Tm_source == TYPICAL else melting.Tm
    cool = {
        compounds: {name: values[points["T"] < hottest] for name, values in points.items()}
        for compounds, points in solutions.items()
        if points["T"].min() < hottest
    }
    ring: list[Mixture] = sorted((each for each in cool if len(each) == 2), key=_shuffled)
    for compounds, other in zip(ring, ring[1:] + ring[:1], strict=True):
        if other != compounds:
            solid = Solid(solute.name, melting, (_known(cool[other]),))
            arrays = (*compounds, other[1]), *common(cool[compounds]), solid
            yield systems.RelativeSolubility(*arrays, share=np.ones(len(arrays[1])))
    for compounds, points in cool.items():
        if len(compounds) == 3:
            known, share = _known(points), points["share"]
            solid = Solid(solute.name, melting, (known,))
            whole = systems.BlendSolubility(compounds, *common(points), solid, share=share)
            yield whole.take(share < known.shares[0])


def _known(points: Columns) -> Point:
    """Of the points with the most of the first solvent, the one nearest 25 °C."""
    shares = points.get("share", np.zeros(len(points["T"])))
    row = np.lexsort((np.abs(points["T"] - _AMBIENT), -shares))[0]
    T, x, share = (float(values[row]) for values in (points["T"], points["value"], shares))
    return Point(T, x, (share, 1.0 - share))


def _shuffled(compounds: Mixture) -> bytes:
    return hashlib.sha256(" ".join(c.inchikey or c.name for c in compounds).encode()).digest()
