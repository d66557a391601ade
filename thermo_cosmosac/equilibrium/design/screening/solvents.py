"""Solvents for one compound: to dissolve it, or to crystallise it by cooling or antisolvent."""

import math
import warnings
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from thermo_cosmosac._support import Floats
from thermo_cosmosac.equilibrium.checks import positive
from thermo_cosmosac.equilibrium.design.amounts import grams_per_kilogram, molar_mass
from thermo_cosmosac.equilibrium.design.blends import crystal_yield
from thermo_cosmosac.equilibrium.design.saturation import solution
from thermo_cosmosac.equilibrium.design.screening.candidates import (
    EVERYDAY,
    Choice,
    Liquid,
    choose,
)
from thermo_cosmosac.equilibrium.design.screening.job import Job, Merits
from thermo_cosmosac.equilibrium.design.screening.results import Candidate, Screening
from thermo_cosmosac.equilibrium.design.screening.trials import Trial, pure, splits
from thermo_cosmosac.equilibrium.design.solid_activity import Point, Solid
from thermo_cosmosac.equilibrium.design.solids import Measurements, MeltingChoice, solid_of
from thermo_cosmosac.equilibrium.diagrams.lle import liquid_split
from thermo_cosmosac.equilibrium.pure.melting import melting_point_of
from thermo_cosmosac.errors import CosmoSacWarning, InputError, MissingDataError

_MIN_LOADING = 20.0  # g/kg
_POOR = 0.3  # the most that an antisolvent dissolves, over what the solvent does
_MOST_PAIRS = 100_000  # some minutes of work
_STEPS = (0.125, 0.25, 0.5, 1.0)  # of the largest amount of antisolvent


def screen_solvents(
    solute: str,
    T: float = 298.15,
    *,
    melting: MeltingChoice = None,
    measured: Measurements = None,
    **options: Any,
) -> Screening:
    """Rank solvents by the solubility of a solid, or by the capacity for a liquid or a gas.

    Parameters
    ----------
    solute : str
    T : float
        In K.
    melting, measured : optional
        What is known of a solid, as in `solubility`.
    **options
        ``candidates``
            Names, blends such as ``"choline chloride + 2 urea"``, a table of them, `Salts`, or
            the lists ``"common"``, ``"everyday"``, ``"salts"``, ``"eutectics"`` and ``"all"``. The
            default is ``"common"``, a few hundred solvents, or all of a `database` that is given.
        ``Tb_min``, ``Tb_max``, ``Tm_max``, ``T_flash_min``
            Limits in K on the tabulated boiling, melting and flash points.
        ``liquids_only=True``
            Keep only compounds whose tabulated melting and normal boiling points lie around T.
        ``uncertainty=False``
            Give each candidate the 90% interval of its merit.
        ``model``, ``parameters``, ``database``
            As in `make_flasher`.
        ``executor``
            A `concurrent.futures.Executor` that shares out the work.
        ``progress``
            Called with the number of candidates done, and their total.
    """
    T, job, solid = positive(T, "T", "K"), Job([solute], **options), None
    if melting is not None or measured or (melting_point_of(job.compounds[0]) or math.inf) > T:
        try:
            solid = _solid(job, melting, measured)
        except MissingDataError as error:
            if measured:
                raise
            warnings.warn(f"{error} The ranking is by capacity.", CosmoSacWarning, stacklevel=2)
    if solid is None or (solid.melting.Tm <= T and not solid.points):
        return job.run(_Dissolving(T, None, job.uncertainty), "capacity", [T])
    solid.check_solid_at(T)
    result = job.run(_Dissolving(T, solid, job.uncertainty), "solubility", [T])
    return replace(result, basis=solid.basis)


def screen_cooling(
    solute: str,
    T_hot: float,
    T_cold: float,
    *,
    min_loading: float = _MIN_LOADING,
    melting: MeltingChoice = None,
    measured: Measurements = None,
    **options: Any,
) -> Screening:
    """Rank solvents by the yield of a solution that is saturated at `T_hot` and cooled, in K.

    A solvent must dissolve `min_loading` g/kg when hot, and the solute must not oil out. The other
    arguments are as in `screen_solvents`.
    """
    T_hot, T_cold = positive(T_hot, "T_hot", "K"), positive(T_cold, "T_cold", "K")
    if T_cold >= T_hot:
        raise InputError(
            f"Cooling must end below {T_hot:g} K, where it starts, not at {T_cold:g} K."
        )
    job = Job([solute], **options)
    (solid := _solid(job, melting, measured)).check_solid_at(T_hot)
    judge = _Cooling(T_hot, solid, job.uncertainty, _loading(min_loading), T_cold)
    return replace(job.run(judge, "crystal_yield", [T_cold, T_hot]), basis=solid.basis)


def screen_antisolvents(
    solute: str,
    T: float = 298.15,
    *,
    antisolvents: Choice | None = None,
    max_ratio: float = 4.0,
    min_loading: float = _MIN_LOADING,
    melting: MeltingChoice = None,
    measured: Measurements = None,
    **options: Any,
) -> Screening:
    """Rank pairs of solvent and antisolvent by the yield from a solution saturated at T, in K.

    Up to `max_ratio` kg of antisolvent are added to 1 kg of solvent, which must dissolve
    `min_loading` g/kg and mix with it. `antisolvents` are by default the same as the
    `candidates`, and those the ``"everyday"`` solvents. The rest is as in `screen_solvents`.
    """
    T, max_ratio = positive(T, "T", "K"), positive(max_ratio, "max_ratio")
    job = Job([solute], EVERYDAY, **options)
    (solid := _solid(job, melting, measured)).check_solid_at(T)
    judge = _Drowning(T, solid, job.uncertainty, _loading(min_loading), max_ratio)

    def alone(choice: Choice) -> tuple[list[tuple[Liquid, Candidate]], dict[str, str]]:
        liquids, missing = choose(choice, job.database)
        cases = [(each,) for each in liquids]
        result = job.rank(cases, _Dissolving(T, solid, False), "solubility", [T], missing)
        named = {each.name: each for each in liquids}
        return [(named[each.name], each) for each in result.candidates], result.skipped

    solvents, skipped = alone(job.candidates)
    others, more = (solvents, {}) if antisolvents is None else alone(antisolvents)
    pairs = []
    for solvent, good in solvents:
        if (good.grams_per_kg or math.inf) < judge.min_loading:
            skipped[solvent.name] = "dissolves too little"
        else:
            most = _POOR * (good.solubility or 0.0)
            pairs += [(solvent, other) for other, poor in others if (poor.solubility or 0.0) < most]
            if not pairs or pairs[-1][0] is not solvent:
                skipped[solvent.name] = "has no antisolvent"
    if len(pairs) > _MOST_PAIRS:
        raise InputError(
            f"These candidates make {len(pairs)} pairs, and the limit is {_MOST_PAIRS}. Name fewer "
            "antisolvents, or take candidates='everyday' (--candidates everyday)."
        )
    result = job.rank(pairs, judge, "crystal_yield", [T], more | skipped)
    return replace(job.checked(result), basis=solid.basis)


def _solid(job: Job, melting: MeltingChoice, measured: Measurements) -> Solid:
    job.model, solid = solid_of(job.model, melting, measured, job.database)
    return solid


def _loading(grams: float) -> float:
    return grams and positive(grams, "min_loading", "g/kg")


@dataclass(frozen=True)
class _Dissolving:
    T: float
    solid: Solid | None
    uncertainty: bool

    def __call__(self, trial: Trial) -> Merits:
        model, xs = trial.model, trial.xs[0]
        capacity = 1.0 / float(model.to_T_xs(self.T, xs).gammas()[0])
        merits: Merits = {"capacity": capacity}
        if self.solid:
            shares = xs[1:].tolist()
            x, merits["low"], merits["high"] = self.solid.solubility(
                model, self.T, shares, self.uncertainty
            )
            merits["solubility"] = x
            merits["grams_per_kg"] = grams_per_kilogram(x, model.compounds, shares)
            if len(trial.liquids[0].entries) > 1 and _is_unstable(trial, self.T, x, xs):
                merits["objection"] = "splits into two liquids"
        elif self.uncertainty:
            factor = math.exp(np.linalg.norm(model.lngamma_errors(self.T, xs)[0, 0]))
            merits["low"], merits["high"] = capacity / factor, capacity * factor
        return merits


@dataclass(frozen=True)
class _Crystallising:
    """What both ways to crystallise share. Each starts from a solution saturated at T."""

    T: float
    solid: Solid
    uncertainty: bool
    min_loading: float

    def __call__(self, trial: Trial) -> Merits:
        merits = _Dissolving(self.T, self.solid, False)(trial)
        start = Point(self.T, merits["solubility"], trial.xs[0][1:].tolist())
        end, kept, own = self._end(trial, start)
        merits = own | merits | {"crystal_yield": crystal_yield(start.x, end.x, kept)}
        if self.uncertainty:
            left = end.x / (1.0 - end.x) / (kept * start.x / (1.0 - start.x))
            factor = math.exp(self.solid.ratio_uncertainty(trial.model, start, end))
            merits["low"], merits["high"] = (max(1.0 - left * f, 0.0) for f in (factor, 1 / factor))
        if (merits["grams_per_kg"] or math.inf) < self.min_loading:
            merits["objection"] = "dissolves too little"
        return merits

    def _end(self, trial: Trial, start: Point) -> tuple[Point, float, Merits]:
        """The mother liquor, the share of its solvent that was there at the start, and more."""
        raise NotImplementedError

    def _saturated(self, trial: Trial, T: float, xs: Floats) -> Point:
        shares = xs[1:].tolist()
        return Point(T, self.solid.solubility(trial.model, T, shares).x, shares)


@dataclass(frozen=True)
class _Cooling(_Crystallising):
    T_cold: float

    def _end(self, trial: Trial, start: Point) -> tuple[Point, float, Merits]:
        model, _, [xs] = trial
        oils = splits(model, self.T, pure(model, 0), xs, most=start.x)
        return (
            self._saturated(trial, self.T_cold, xs),
            1.0,
            {"objection": "oils out"} if oils else {},
        )


@dataclass(frozen=True)
class _Drowning(_Crystallising):
    max_ratio: float

    def _end(self, trial: Trial, start: Point) -> tuple[Point, float, Merits]:
        model, [_, antisolvent], [good, poor] = trial
        masses = [molar_mass(model.compounds, xs.tolist()) for xs in trial.xs]
        if not (masses[0] and masses[1]):
            raise MissingDataError("The amount of an antisolvent needs the solvents' formulas.")
        steps = []
        for ratio in (self.max_ratio * step for step in _STEPS):
            kept = 1.0 / (1.0 + ratio * masses[0] / masses[1])
            end = self._saturated(trial, self.T, kept * good + (1.0 - kept) * poor)
            steps.append((end.x / (1.0 - end.x) / kept, ratio, kept, end))
        _, ratio, kept, end = min(steps)
        merits: Merits = {"antisolvent": antisolvent.name, "antisolvent_ratio": ratio}
        if splits(model, self.T, good, poor):
            merits["objection"] = "the solvents do not mix"
        elif not crystal_yield(start.x, end.x, kept):
            merits["objection"] = "nothing crystallises"
        elif _is_unstable(trial, self.T, end.x, np.r_[0.0, end.shares]):
            merits["objection"] = "oils out"
        return end, kept, merits


def _is_unstable(trial: Trial, T: float, x: float, solvent: Floats) -> bool:
    return len(liquid_split(trial.model, T, solution(x, solvent[1:].tolist()))) > 1
