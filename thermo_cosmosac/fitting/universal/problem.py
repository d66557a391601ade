"""The residuals of many systems as one function of the parameters, and its Jacobian."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from thermo_cosmosac._support import Floats
from thermo_cosmosac.compound import Compound
from thermo_cosmosac.errors import ConvergenceError, InputError
from thermo_cosmosac.fitting.systems import System
from thermo_cosmosac.fitting.universal.targets import TARGETS
from thermo_cosmosac.models import SigmaModel
from thermo_cosmosac.models.core.activity_model import labels_of
from thermo_cosmosac.models.core.sigma_model import Source
from thermo_cosmosac.models.core.sigma_parameters import SigmaParameters
from thermo_cosmosac.sigma_profile import SigmaProfile

Range = tuple[float, float]

_DIFFERENCE = 1e-5


class Problem:
    """Scaled residuals as a function of x, each parameter's change in quarters of its range."""

    def __init__(
        self,
        model: type[SigmaModel],
        start: SigmaParameters,
        ranges: dict[str, Range],
        systems: list[System],
        sources: dict[Compound, Source],
    ) -> None:
        self._model, self._start, self._names = model, start.derive(origins=()), list(ranges)
        self._systems, self._sources = systems, sources
        self._values = np.array([getattr(start, name) for name in ranges])
        widths = np.array([np.ptp(start.bounds.get(name, ranges[name])) for name in ranges])
        self._scales = np.where(np.isfinite(widths), widths, np.abs(self._values) + 1e-3) / 4
        low, high = (np.array(list(ranges.values())).T - self._values) / self._scales
        self.bounds = low, high
        self._shaped: dict[tuple[float, ...], dict[Compound, SigmaProfile]] = {}
        first = [self._system_residuals(system, self._start) for system in systems]
        self._measured = [~np.isnan(residuals) for residuals in first]
        ends = np.cumsum([0, *map(np.count_nonzero, self._measured)])
        self._rows = list(map(slice, ends[:-1], ends[1:]))
        self._touched = np.ones((len(ranges), len(systems)), dtype=bool)

    def parameters(self, x: Floats) -> SigmaParameters:
        """The set at x."""
        values = self._values + self._scales * x
        return self._start.derive("trial", **dict(zip(self._names, values.tolist(), strict=True)))

    def weights(self, importance: Floats) -> Floats:
        """A weight for each residual. A property's weight is shared by its systems' importance."""
        kinds, shares = np.array([system.kind for system in self._systems]), importance.copy()
        for kind in set(kinds):
            shares[kinds == kind] *= TARGETS[kind].weight / shares[kinds == kind].sum()
        counts = np.array([rows.stop - rows.start for rows in self._rows])
        return np.repeat(shares / counts.clip(1), counts)

    def residuals(self, x: Floats) -> Floats:
        """All residuals, or NaN where the parameters give no usable model."""
        try:
            return np.concatenate(self._some_residuals(x, range(len(self._systems))))
        except (ConvergenceError, InputError):
            return np.full(self._rows[-1].stop, np.nan)

    def jacobian(self, x: Floats, residuals: Floats) -> Floats:
        """Forward differences, skipping the systems that a parameter has shown not to touch."""
        slopes = np.zeros((len(x), len(residuals)))
        active = np.array([residuals[rows].any() for rows in self._rows])
        for column, touched, unit in zip(slopes, self._touched, np.eye(len(x)), strict=True):
            indices = np.flatnonzero(touched & active)
            shifted = self._some_residuals(x + _DIFFERENCE * unit, indices)
            for index, values in zip(indices, shifted, strict=True):
                column[self._rows[index]] = (values - residuals[self._rows[index]]) / _DIFFERENCE
                # At the start, a factor of 0 elsewhere may hide a parameter.
                touched[index] = column[self._rows[index]].any() or not x.any()
        return np.nan_to_num(slopes.T)  # A bubble point may vanish within a step.

    def _some_residuals(self, x: Floats, indices: Iterable[Any]) -> list[Floats]:
        parameters = self.parameters(x)
        return [
            self._system_residuals(self._systems[index], parameters)[self._measured[index]]
            for index in indices
        ]

    def _system_residuals(self, system: System, parameters: Any) -> Floats:
        profiles = self._profiles(parameters)
        components, labels = map(profiles.get, system.compounds), labels_of(system.compounds)
        model = self._model(list(components), parameters=parameters, **labels)
        target = TARGETS[system.kind]
        return target.residuals(system, model) / target.noise

    def _profiles(self, parameters: Any) -> dict[Compound, SigmaProfile]:
        """Most parameters leave the profiles as they are, so the latest few are kept."""
        if parameters.shape not in self._shaped:
            if len(self._shaped) > 2:
                del self._shaped[next(iter(self._shaped))]
            self._shaped[parameters.shape] = {
                compound: self._model.profile(source, parameters)
                for compound, source in self._sources.items()
            }
        return self._shaped[parameters.shape]
