"""Correct single pairs of a model with the user's own measurements."""

import warnings
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple, TypeVar

import numpy as np

from thermo_cosmosac._support import Floats
from thermo_cosmosac.database import Database
from thermo_cosmosac.equilibrium.components import compounds_of
from thermo_cosmosac.errors import ConvergenceError, CosmoSacWarning, InputError, MissingDataError
from thermo_cosmosac.fitting.activity_curves import activity_curves, stability_margin
from thermo_cosmosac.fitting.candidates import joined
from thermo_cosmosac.fitting.pairs.consistency import Check, check_bubble_points
from thermo_cosmosac.fitting.pairs.pair_update import Pair, pairs_of, places_of, updated
from thermo_cosmosac.fitting.reading.assembly import Assembly
from thermo_cosmosac.fitting.reading.measurements import Sources, given_compounds, read_systems
from thermo_cosmosac.fitting.reading.resolver import Resolver
from thermo_cosmosac.fitting.systems import KINDS, System
from thermo_cosmosac.fitting.systems.vapors import BubblePoints
from thermo_cosmosac.models import ActivityModel
from thermo_cosmosac.models.core.origins import user_level

Model = TypeVar("Model", bound=ActivityModel)
Data = Sources | System | Iterable[System]

FAR = 10.0
"""A point that stays off by this many times a good measurement's error is flagged."""

_FAR_IN_X, _UNSTABLE = 0.05, -0.02


class Residual(NamedTuple):
    """One measured value, and what the model gave before and after. NaN where it has none."""

    system: str
    dataset: str
    quantity: str
    T: float
    x1: float
    measured: float
    before: float
    after: float


@dataclass(frozen=True)
class Calibration:
    """A calibrated model, with how well it meets the data and whether those can be trusted.

    Attributes
    ----------
    model : ActivityModel
    systems : list of System
        The measurements that were used.
    before, after : list of ndarray
        The predictions for each system, in the form of its `measured`.
    checks : list of Check
    """

    model: ActivityModel
    systems: list[System]
    before: list[Floats]
    after: list[Floats]
    checks: list[Check]

    def residuals(self) -> list[Residual]:
        """A row for each measured value, which `pandas.DataFrame` takes."""
        rows = []
        for system, *predicted in zip(self.systems, self.before, self.after, strict=True):
            values = np.reshape([system.measured, *predicted], (3, len(system), -1))
            label, x = system.abscissa
            for column, row in np.argwhere(np.isfinite(values[0]).T):
                names = system.name, system.datasets[row], system.quantities[column]
                state = float(system.T[row]), float(x[row]) if label[0] == "x" else np.nan
                rows.append(Residual(*names, *state, *values[:, row, column].tolist()))
        return rows

    def warn(self) -> None:
        """Issue a warning for each check that failed."""
        for check in self.checks:
            if check.passed is False:
                _warn(
                    f"{check.system} ({check.dataset}) fails the test of {check.test}: "
                    f"{check.detail}. The data were used; check them."
                )


def calibrate(
    model: Model,
    data: Data,
    *,
    compounds: Sequence[str] | None = None,
    database: Database | None = None,
) -> Model:
    """Correct each measured pair of a model. All other pairs stay exactly as they are.

    The model is the prior, so one point is enough: what the data leave open stays near the
    prediction, and the error bars narrow where they speak. Warns of data that fail a test.

    Parameters
    ----------
    model : ActivityModel
        Any of ours. One that was calibrated before learns from the new data too.
    data : path, mapping, System, or several
        Tables of any property, as for `read_measurements`, or the systems that it returns.
    compounds : sequence of str, optional
        Those of tables that name none. By default the model's, in its order.
    database : Database, optional
        Resolves names that are not the model's own.

    Returns
    -------
    ActivityModel
        In the same state. Its ``parameters`` hold the corrections: pass them, or the file that
        their `save` writes, to a model of any mixture that contains the pair.

    Examples
    --------
    >>> better = calibrate(model, {"P (atm)": 1, "x_azeotrope": 0.894})  # doctest: +SKIP
    """
    result = calibration_of(model, data, compounds=compounds, database=database)
    result.warn()
    return result.model


def calibration_of(
    model: ActivityModel,
    data: Data,
    *,
    compounds: Sequence[str] | None = None,
    database: Database | None = None,
) -> Calibration:
    """As `calibrate`, with the residuals and the results of all tests in place of warnings."""
    if not isinstance(model, ActivityModel):
        raise InputError(
            f"Only our own models can be calibrated, as from COSMOSAC.from_IDs, not {model!r}."
        )
    given = given_compounds(compounds) or model.names[: 3 * (model.N <= 3)]
    resolver = Resolver(database or Database.default(), given, compounds_of(model))
    systems, better = _usable(model, read_for_calibration(data, resolver)), model
    for group in _groups(model, systems):
        try:
            better = updated(better, group)
        except ConvergenceError as error:
            names = ", ".join(dict.fromkeys(system.name for system in group))
            raise ConvergenceError(f"{error} Check the data of {names} for conflicts.") from None
    before, after = ([s.predict(_part(each, s)) for s in systems] for each in (model, better))
    checks = [check for system in systems for check in _checks(system, model, better)]
    return Calibration(better, systems, before, after, checks)


def read_for_calibration(data: Data, resolver: Resolver) -> list[System]:
    """The systems of any data. Pure end points stay, and so do the sets in which they are off."""
    several = isinstance(data, Iterable) and not (isinstance(data, str) or hasattr(data, "items"))
    items = list(data) if several else [data]  # type: ignore[arg-type]
    systems = [each for each in items if isinstance(each, System)]
    tables = [each for each in items if not isinstance(each, System)]
    return systems + read_systems(tables, resolver, Assembly(KINDS, end_points=True))  # type: ignore[arg-type]


def _usable(model: ActivityModel, systems: list[System]) -> list[System]:
    usable, reasons = [], {}
    for system in filter(len, systems):
        if (places := places_of(system, model)) is None:
            lacking = (c for c in system.compounds if not any(map(c.is_same, model.compounds)))
            reasons[system.name] = f"The model has no {next(lacking).name}."
        elif pairs_of(system, places):
            try:
                system.misfit(_part(model, system))
                usable.append(system)
            except MissingDataError as error:
                reasons[system.name] = str(error)
    why = " ".join(list(dict.fromkeys(reasons.values()))[:3])
    if not usable:
        raise InputError(f"There are no measurements to calibrate with. {why}".strip())
    if reasons:
        _warn(f"Measurements of {len(reasons)} mixtures are not used. {why}")
    return usable


def _groups(model: ActivityModel, systems: list[System]) -> list[list[System]]:
    """Systems that share a pair, directly or through others, are solved together."""
    groups: list[tuple[set[Pair], list[System]]] = []
    for system in systems:
        pairs, members = pairs_of(system, places_of(system, model) or ()), [system]
        for group in [group for group in groups if group[0] & pairs]:
            groups.remove(group)
            pairs, members = pairs | group[0], group[1] + members
        groups.append((pairs, members))
    return [members for _, members in groups]


def _part(model: ActivityModel, system: System) -> ActivityModel:
    return joined([model], places_of(system, model) or ())


def _checks(system: System, before: ActivityModel, after: ActivityModel) -> Iterator[Check]:
    if isinstance(system, BubblePoints):
        yield from check_bubble_points(system, before)
    model = _part(after, system)
    failures = {
        "the fit": (_far(system, model), "stay far from the calibrated model"),
        "one liquid": (_splitting(system, model), "lie where the calibrated liquid splits"),
    }
    for test, (rows, detail) in failures.items():
        for dataset in dict.fromkeys(system.datasets[rows]):
            own = system.datasets == dataset
            label, values = system.abscissa
            where = f"the first at {label} = {values[rows & own][0]:.4g}"
            count = f"{(rows & own).sum()} of {own.sum()} points"
            yield Check(system.name, dataset, test, False, f"{count} {detail}, {where}")


def _far(system: System, model: ActivityModel) -> np.ndarray:
    """The points that a model misses widely, or has no solution for."""
    misfit = np.abs(system.misfit(model)).reshape(len(system), -1)
    far = np.asarray((misfit > FAR).any(axis=1) | np.isnan(misfit).all(axis=1))
    if isinstance(system, BubblePoints):
        return far & (system.xs.max(axis=1) < 1.0)  # The ends have a test of their own.
    if system.table == "lle":
        predicted = system.predict(model)
        far |= np.isnan(predicted[:, 0])
        if system.kind != "lle":
            far |= (np.abs(predicted - system.measured) > _FAR_IN_X).any(axis=1)
    return far


def _splitting(system: System, model: ActivityModel) -> np.ndarray:
    """The points of a binary that were taken as one liquid, but are not."""
    if system.kind not in ("vle", "he", "azeotrope"):
        return np.zeros(len(system), dtype=bool)
    xs = system.measured[:, 0] if system.kind == "azeotrope" else system.abscissa[1]
    pairs = zip(activity_curves(model, system.T), xs, strict=True)
    return np.array(
        [0.0 < x < 1.0 and stability_margin(curve, x) < _UNSTABLE for curve, x in pairs]
    )


def _warn(message: str) -> None:
    warnings.warn(message, CosmoSacWarning, stacklevel=user_level())
