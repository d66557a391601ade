"""Entrainers and extractants for a pair of compounds."""

import math
import warnings
from collections.abc import Iterator
from dataclasses import dataclass, replace
from numbers import Real
from typing import Any

import numpy as np
from fluids.constants import atm

from thermo_cosmosac.equilibrium.checks import positive
from thermo_cosmosac.equilibrium.design.screening.job import Job, Merits
from thermo_cosmosac.equilibrium.design.screening.results import Screening
from thermo_cosmosac.equilibrium.design.screening.trials import Trial, pure, splits
from thermo_cosmosac.equilibrium.design.screening.volatility import Volatility, volatility
from thermo_cosmosac.errors import CosmoSacWarning, InputError

_POWERS = {"selectivity": (-1.0, 1.0), "capacity": (-1.0, 0.0), "product": (-2.0, 1.0)}
"""Of γ∞ of the solute and of the other component, in each merit."""

_CRITICAL = 1.6  # a critical temperature over the normal boiling point


def screen_entrainers(
    solute: str,
    other: str,
    T: float = 298.15,
    *,
    rank_by: str = "selectivity",
    rules: bool = True,
    P: float = atm,
    boiling_margin: float = 30.0,
    **options: Any,
) -> Screening:
    """Rank entrainers that hold `solute` back while `other` distils off.

    Parameters
    ----------
    solute, other : str
    T : float
        At which the merits are taken, in K.
    rank_by : str
        ``"selectivity"``, ``"capacity"`` or their ``"product"``.
    rules : bool
        Whether an entrainer must boil `boiling_margin` K above both, form no azeotrope with
        either, and mix with each where the pair starts to boil, or at T if that is higher.
    P : float
        The column's pressure in Pa, for those rules.
    **options
        As in `screen_solvents`.
    """
    T, P = positive(T, "T", "K"), positive(P, "P", "Pa")
    if not (isinstance(boiling_margin, Real) and 0.0 <= boiling_margin < math.inf):
        raise InputError(f"boiling_margin must be 0 K or more, not {boiling_margin!r}.")
    job = _job(solute, other, rank_by, options)
    merits = _Dilution(T, rank_by, job.uncertainty)
    if not rules:
        return job.run(merits, rank_by, [T])
    known = {each.name: volatility(each, boiling=0.9 * atm < P) for each in job.compounds}
    if unknown := [name for name, curve in known.items() if curve is None]:
        warnings.warn(
            f"No vapour pressure is known for {unknown[0]}, so the entrainers' boiling points and "
            "azeotropes are not checked.",
            CosmoSacWarning,
            stacklevel=2,
        )
    pair = () if unknown else tuple(filter(None, known.values()))
    boiling = tuple(each.boils_at(P) for each in pair)
    column = _Column(merits, max(T, min(boiling, default=T)), P, pair, boiling, boiling_margin)
    result = job.run(column, rank_by, [T])
    liquids = " and ".join(job.compounds[index].name for index in column.liquids)
    demands = [f"mix with {liquids} at {column.T:.0f} K"] if liquids else []
    if boiling:
        demands += [f"boil above {max(boiling) + boiling_margin:.0f} K and form no azeotrope"]
    return replace(result, notes=(f"An entrainer must {', '.join(demands)}.", *result.notes))


def screen_extractants(
    solute: str,
    carrier: str,
    T: float = 298.15,
    *,
    rank_by: str = "product",
    rules: bool = True,
    **options: Any,
) -> Screening:
    """Rank extractants that take `solute` out of `carrier`.

    With `rules` they must not mix fully with the carrier. The rest is as in `screen_entrainers`.
    """
    T, job = positive(T, "T", "K"), _job(solute, carrier, rank_by, options)
    merits = _Dilution(T, rank_by, job.uncertainty)
    return job.run(_Extraction(merits) if rules else merits, rank_by, [T])


def _job(solute: str, other: str, rank_by: str, options: dict[str, Any]) -> Job:
    if rank_by not in _POWERS:
        raise InputError(f"rank_by must be selectivity, capacity or product, not {rank_by!r}.")
    job = Job([solute, other], **options)
    if job.compounds[0].is_same(job.compounds[1]):
        raise InputError(f"A separation needs two compounds, not {job.compounds[0].name} twice.")
    return job


@dataclass(frozen=True)
class _Dilution:
    """The merits of a candidate in which the pair is infinitely dilute."""

    T: float
    rank_by: str
    uncertainty: bool

    def __call__(self, trial: Trial) -> Merits:
        logs = trial.model.to_T_xs(self.T, trial.xs[0]).lngammas()[:2]
        merits = {"capacity": math.exp(-logs[0]), "selectivity": math.exp(logs[1] - logs[0])}
        if self.uncertainty:
            powers = np.array(_POWERS[self.rank_by])
            width = np.linalg.norm(powers @ trial.model.lngamma_errors(self.T, trial.xs[0])[0, :2])
            merits["low"], merits["high"] = np.exp(powers @ logs + [-width, width]).tolist()
        return merits


@dataclass(frozen=True)
class _Extraction:
    merits: _Dilution

    def __call__(self, trial: Trial) -> Merits:
        apart = splits(trial.model, self.merits.T, pure(trial.model, 1), trial.xs[0])
        return self.merits(trial) | {"objection": None if apart else "mixes with the carrier"}


@dataclass(frozen=True)
class _Column:
    """The rules of extractive distillation. The pair boils at `boiling`, if that is known."""

    merits: _Dilution
    T: float
    P: float
    pair: tuple[Volatility, ...]
    boiling: tuple[float, ...]
    margin: float

    @property
    def liquids(self) -> list[int]:
        """Those of the pair that can be liquid in the column. A gas only dissolves."""
        gases = [n for n, each in enumerate(self.pair) if _CRITICAL * each.boils_at(atm) < self.T]
        return [index for index in (0, 1) if index not in gases]

    def __call__(self, trial: Trial) -> Merits:
        return self.merits(trial) | {"objection": next(self._objections(trial), None)}

    def _objections(self, trial: Trial) -> Iterator[str]:
        model, [liquid], [xs] = trial
        members = {int(index): model.compounds[index] for index in np.flatnonzero(xs)}
        curves = {
            n: curve for n, each in members.items() if self.pair and (curve := volatility(each))
        }
        boils = min((curve.boils_at(self.P) for curve in curves.values()), default=math.inf)
        if self.pair and len(curves) < len(members) and not liquid.has_salt:
            yield "boiling point unknown"
        if self.pair and boils < max(self.boiling) + self.margin:
            yield "boils too low"
        for index in self.liquids:
            if splits(model, self.T, pure(model, index), xs):
                yield f"splits from {model.names[index]}"
        for index in (0, 1) if curves else ():
            # A trace of entrainer is more volatile than the component, or one of that less so.
            T = self.boiling[index]
            gammas = model.to_T_xs(T, pure(model, index)).gammas()
            found = sum(xs[n] * gammas[n] * each.pressure(T) for n, each in curves.items()) > self.P
            if len(members) == 1:
                gamma = model.to_T_xs(boils, xs).gammas()[index]
                found = found or gamma * self.pair[index].pressure(boils) < self.P
            if found:
                yield f"forms an azeotrope with {model.names[index]}"
