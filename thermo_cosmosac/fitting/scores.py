"""How far models are from measurements, by the measures of the COSMO-SAC papers."""

import math
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from thermo_cosmosac._support import Floats
from thermo_cosmosac.errors import CosmoSacError, InputError, MissingExtraError
from thermo_cosmosac.fitting.candidates import Candidate
from thermo_cosmosac.fitting.families import family
from thermo_cosmosac.fitting.systems import System


@dataclass(frozen=True)
class Measure:
    """One way to score a property.

    `errors` takes measured and predicted values and gives a number for each point, NaN where
    there is none. A system's error is their mean; and the score is the mean over systems. The
    two flags put a root mean square in place of either mean.
    """

    kind: str
    name: str
    errors: Callable[[Floats, Floats], Floats]
    rms_of_points: bool = False
    rms_of_systems: bool = False


def _absolute(measured: Floats, predicted: Floats) -> Floats:
    return np.abs(predicted - measured)


MEASURES = (
    Measure("idac", "ln γ∞, MAE", _absolute),
    Measure("idac", "ln γ∞, RMS", _absolute, True, True),
    Measure("vle", "bubble P, AARD/%", lambda m, p: 100 * np.abs(p[:, 0] / m[:, 0] - 1)),
    Measure("vle", "vapour y, AAD/%", lambda m, p: 100 * np.abs(p[:, 1] - m[:, 1])),
    Measure("lle", "LLE x, RMS", _absolute, True),
    Measure("lle", "LLE gaps found/%", lambda m, p: 100.0 * ~np.isnan(p[:, 0])),
    Measure("he", "HE, MAE/(J/mol)", _absolute),
    Measure("sle", "log10 solubility, MAE", lambda m, p: np.abs(np.log10(p / m))),
    Measure("kow", "log Kow, MAE", _absolute),
    Measure("kow", "log Kow, RMS", _absolute, True, True),
)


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
    """

    systems: list[System]
    predictions: dict[str, list[Floats | None]]
    gaps: dict[str, Counter[str]]

    def scores(self, by: str = "all") -> list[Score]:
        """Score every model on the points that all of them predict.

        `by` is ``"all"``; ``"family"``, under which a system counts for the family of each of
        its compounds; ``"pair"`` of families; or ``"system"``.
        """
        if by not in GROUPINGS:
            raise InputError(f"Scores are grouped by one of {', '.join(GROUPINGS)}, not {by!r}.")
        scores: list[Score] = []
        for measure in MEASURES:
            groups: dict[str, list[int]] = {}
            errors = {}
            for index, system in enumerate(self.systems):
                if system.kind == measure.kind and _is_measured(measure, system):
                    errors[index] = self._system_errors(measure, index)
                    for group in GROUPINGS[by](system):
                        groups.setdefault(group, []).append(index)
            for group, members in sorted(groups.items()):
                table = np.array([errors[index] for index in members])
                scores.extend(self._summarise(measure, group, members, table))
        return scores

    def common(self, kind: str) -> list[int]:
        """The positions of the systems of a property that every model covers."""
        return [
            index
            for index, system in enumerate(self.systems)
            if system.kind == kind and all(p[index] is not None for p in self.predictions.values())
        ]

    def _system_errors(self, measure: Measure, index: int) -> Floats:
        predicted = [arrays[index] for arrays in self.predictions.values()]
        measured = self.systems[index].measured
        errors = np.array([measure.errors(measured, p).ravel() for p in predicted if p is not None])
        shared = ~np.isnan(errors).any(axis=0)
        if len(errors) < len(predicted) or not shared.any():
            return np.full(len(predicted), np.nan)
        return np.array([_mean(row[shared], measure.rms_of_points) for row in errors])

    def _summarise(
        self, measure: Measure, group: str, members: list[int], table: Floats
    ) -> Iterator[Score]:
        table = table[~np.isnan(table).any(axis=1)]
        for column, (label, arrays) in zip(table.T, self.predictions.items(), strict=True):
            mean = _mean(column, measure.rms_of_systems) if len(column) else math.nan
            median = float(np.median(column)) if len(column) else math.nan
            covered = sum(arrays[index] is not None for index in members)
            yield Score(
                measure.kind,
                measure.name,
                group,
                label,
                mean,
                median,
                len(column),
                covered,
                len(members),
            )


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
        arrays = result.predictions[candidate.label] = []
        gaps = result.gaps[candidate.label] = Counter()
        for system in result.systems:
            try:
                arrays.append(system.predict(candidate.build(system.compounds)))
            except MissingExtraError:
                raise
            except (CosmoSacError, OverflowError) as error:
                arrays.append(None)
                gaps[str(error)] += 1
    return result


def _mean(values: Floats, rms: bool) -> float:
    return float(np.sqrt(np.mean(values**2)) if rms else np.mean(values))


def _is_measured(measure: Measure, system: System) -> bool:
    return not np.isnan(measure.errors(system.measured, system.measured)).all()


def _families(system: System) -> list[str]:
    compounds = system.compounds[: 1 if system.kind == "kow" else 2]
    return [family(compound.smiles) for compound in compounds]


def _pair_of_families(system: System) -> str:
    families = _families(system)
    return " in ".join(families) if system.kind in ("idac", "sle") else " + ".join(sorted(families))
