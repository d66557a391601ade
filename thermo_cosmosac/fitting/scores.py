"""How far models are from measurements, system by system and in the mean."""

import math
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from thermo_cosmosac._support import Floats
from thermo_cosmosac.errors import CosmoSacError, InputError, MissingExtraError
from thermo_cosmosac.fitting.candidates import Candidate
from thermo_cosmosac.fitting.families import family
from thermo_cosmosac.fitting.measures import MEASURES, Measure
from thermo_cosmosac.fitting.systems import System

Predictions = dict[str, list[Floats | None]]


@dataclass(frozen=True)
class Score:
    """One model's result on one measure.

    Attributes
    ----------
    kind, measure, model : str
        The kind of system, the name of the measure and the label of the model.
    group : str
        The family, pair of families or system that the score is for; empty for all systems.
    mean, median : float
        Over the systems that all compared models cover; NaN if there are none.
    systems : int
        How many those are.
    covered, total : int
        How many systems of the property this model covers, and how many there are.
    """

    kind: str
    measure: str
    group: str
    model: str
    mean: float
    median: float
    systems: int
    covered: int
    total: int


GROUPINGS: dict[str, Callable[[System], Iterable[str]]] = {
    "all": lambda system: [""],
    "water": lambda system: ["all", "with water"][: 1 + _has_water(system)],
    "family": lambda system: set(_families(system)),
    "pair": lambda system: [_pair_of_families(system)],
    "system": lambda system: [system.name],
}


@dataclass(frozen=True)
class Validation:
    """The predictions of several models for the same systems.

    Attributes
    ----------
    systems : list of System
    predictions : dict
        For each model's label, an array like `System.measured` for each system, or None where
        the model does not cover it.
    gaps : dict
        For each label, the reasons why systems are not covered, and how often each applied.
    half_widths : dict
        As `predictions`, for the 90% intervals of ln γ∞ of the models that have them.
    """

    systems: list[System]
    predictions: Predictions
    gaps: dict[str, Counter[str]]
    half_widths: Predictions = field(default_factory=dict)

    def scores(self, by: str = "all") -> list[Score]:
        """Score the models on the points that all of them predict.

        A model that covers no system of a property is left out of that comparison.

        `by` is ``"all"``; ``"water"``, which adds the systems with water; ``"family"``, under which
        a system counts for the family of each of its compounds; ``"pair"`` of families; or
        ``"system"``.
        """
        if by not in GROUPINGS:
            raise InputError(f"Scores are grouped by one of {', '.join(GROUPINGS)}, not {by!r}.")
        scores: list[Score] = []
        for measure in MEASURES:
            common, labels = set(self.common(measure.kind)), self.compared(measure.kind)
            if measure.of_intervals:
                labels = [label for label in labels if label in self.half_widths]
            groups: dict[str, list[int]] = {}
            errors = {}
            for index, system in enumerate(self.systems):
                if labels and system.kind == measure.kind and measure.applies_to(system):
                    if index in common:
                        errors[index] = self._system_errors(measure, index, labels)
                    for group in GROUPINGS[by](system):
                        groups.setdefault(group, []).append(index)
            for group, members in sorted(groups.items()):
                table = np.reshape([errors[n] for n in members if n in errors], (-1, len(labels)))
                scores.extend(self._summarise(measure, group, members, labels, table))
        return scores

    def compared(self, kind: str) -> list[str]:
        """The labels of the models that cover any system of a property."""
        indices = [index for index, system in enumerate(self.systems) if system.kind == kind]
        return [
            label
            for label, arrays in self.predictions.items()
            if any(arrays[index] is not None for index in indices)
        ]

    def common(self, kind: str) -> list[int]:
        """The positions of the systems of a property that every compared model covers."""
        compared = [self.predictions[label] for label in self.compared(kind)]
        return [
            index
            for index, system in enumerate(self.systems)
            if compared and system.kind == kind and all(p[index] is not None for p in compared)
        ]

    def _system_errors(self, measure: Measure, index: int, labels: list[str]) -> Floats:
        predicted: list[Any] = [self.predictions[label][index] for label in labels]
        if measure.of_intervals:
            pairs = zip(predicted, labels, strict=True)
            predicted = [np.c_[each, self.half_widths[label][index]] for each, label in pairs]
        measured = self.systems[index].measured
        errors = np.array([measure.errors(measured, each).ravel() for each in predicted])
        shared = ~np.isnan(errors).any(axis=0)
        if not shared.any():
            return np.full(len(labels), np.nan)
        return np.array([_mean(row[shared], measure.rms_of_points) for row in errors])

    def _summarise(
        self, measure: Measure, group: str, members: list[int], labels: list[str], table: Floats
    ) -> Iterator[Score]:
        table = table[~np.isnan(table).any(axis=1)]
        for column, label in zip(table.T, labels, strict=True):
            mean = _mean(column, measure.rms_of_systems) if len(column) else math.nan
            median = float(np.median(column)) if len(column) else math.nan
            covered = sum(self.predictions[label][index] is not None for index in members)
            counts = len(column), covered, len(members)
            yield Score(measure.kind, measure.name, group, label, mean, median, *counts)


def validate(
    candidates: Sequence[Candidate],
    systems: Iterable[System],
    progress: Callable[[str], None] | None = None,
) -> Validation:
    """Predict every system with every model. `progress` is called with each label at its start.

    A model does not cover a system if it lacks a surface, a group or a parameter for it, or
    fails to converge there.
    """
    labels = [candidate.label for candidate in candidates]
    if not labels or len(set(labels)) < len(labels):
        raise InputError(f"Give at least one model, and each a label of its own; got {labels}.")
    result = Validation(list(systems), {}, {})
    for candidate in candidates:
        if progress:
            progress(candidate.label)
        arrays: list[Floats | None] = [None] * len(result.systems)
        result.predictions[candidate.label], widths = arrays, arrays.copy()
        gaps = result.gaps[candidate.label] = Counter()
        for index, system in enumerate(result.systems):
            if not candidate.applies_to(system):
                continue
            try:
                model = candidate.build(system.compounds)
                arrays[index], widths[index] = system.predict(model), _half_widths(system, model)
            except MissingExtraError:
                raise
            except (CosmoSacError, OverflowError) as error:
                gaps[str(error)] += 1
        if any(each is not None for each in widths):
            result.half_widths[candidate.label] = widths
    return result


def _half_widths(system: System, model: Any) -> Floats | None:
    if system.table != "idac" or not getattr(model, "has_uncertainty", False):
        return None
    return np.linalg.norm(model.lngamma_errors(system.T, [0.0, 1.0])[:, 0], axis=1)


def _mean(values: Floats, rms: bool) -> float:
    return float(np.sqrt(np.mean(values**2)) if rms else np.mean(values))


def _has_water(system: System) -> bool:
    return any(each.smiles == "O" or each.CAS == "7732-18-5" for each in system.subjects)


def _families(system: System) -> list[str]:
    return [family(compound.smiles) for compound in system.subjects]


def _pair_of_families(system: System) -> str:
    first, *others = _families(system)
    if system.table in ("idac", "sle", "henry"):
        return f"{first} in {' + '.join(sorted(others))}"
    return " + ".join(sorted([first, *others]))
