"""The model of a feed with one candidate, and whether two of its liquids mix."""

import hashlib
import json
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

import numpy as np

from thermo_cosmosac._support import Floats
from thermo_cosmosac.database import Database, Entry
from thermo_cosmosac.equilibrium.design.extension import extended
from thermo_cosmosac.equilibrium.design.screening.candidates import Liquid
from thermo_cosmosac.equilibrium.diagrams.lle import has_gap, liquid_split
from thermo_cosmosac.equilibrium.pure.cache import cached
from thermo_cosmosac.models import ActivityModel
from thermo_cosmosac.models.core.parameters import ParameterChoice
from thermo_cosmosac.models.core.sigma_model import SigmaModel
from thermo_cosmosac.models.cosmosac.model import DOUBTFUL_TRUST
from thermo_cosmosac.models.cosmosac.network import weights_file

_LOGITS = np.linspace(-7.0, 7.0, 15)
_CLEARLY_STABLE = 0.25  # of the stiffness, which is 1 in an ideal solution


class Trial(NamedTuple):
    """A model of the feed and some liquids, and the mole fractions of each liquid in it."""

    model: ActivityModel
    liquids: Sequence[Liquid]
    xs: Sequence[Floats]

    @property
    def is_unfamiliar(self) -> bool:
        """Whether a member of the liquids is unlike any compound in training."""
        members = (self.model.components[index] for index in np.flatnonzero(sum(self.xs)))
        readings = filter(None, (getattr(each, "reading", None) for each in members))
        return any(reading.trust < DOUBTFUL_TRUST for reading in readings)


@dataclass(frozen=True)
class Feed:
    """The model of what is to be dissolved or separated, to which candidates are added."""

    model: ActivityModel
    parameters: ParameterChoice
    database: Database
    _components: dict[Entry, object] = field(default_factory=dict)

    def trial(self, liquids: Sequence[Liquid]) -> Trial:
        """The feed with these liquids."""
        entries = [entry for liquid in liquids for entry in liquid.entries]
        components = [self._component(entry) for entry in entries]
        model, places = extended(self.model, components, [entry.compound for entry in entries])
        ends = np.cumsum([len(liquid.entries) for liquid in liquids])
        xs = [
            np.bincount(places[end - len(liquid.entries) : end], liquid.shares, model.N).astype(
                float
            )
            for liquid, end in zip(liquids, ends, strict=True)
        ]
        return Trial(model, liquids, xs)

    def _component(self, entry: Entry) -> object:
        kind = type(self.model)
        if not issubclass(kind, SigmaModel):
            ID = entry.inchikey or entry.CAS or entry.name
            return kind.from_IDs(
                [ID], database=self.database, parameters=self.parameters
            ).components[0]
        if entry.ions:  # The model keeps the profiles of ions.
            return kind.profile(entry.load(), self.parameters)
        if entry not in self._components:
            self._components[entry] = self._profile(kind, entry)
        return self._components[entry]

    def _profile(self, kind: type[SigmaModel], entry: Entry) -> object:
        """Averaging takes most of a screening's time, so its result is kept for the next one."""
        try:
            file = Path(entry.source).stat()
        except OSError:  # a member of an archive
            return kind.profile(entry.load(), self.parameters)
        key = repr((self._recipe, entry.source, entry.name, file.st_mtime_ns, file.st_size))
        profile = cached(
            f"profiles/{hashlib.sha256(key.encode()).hexdigest()[:32]}",
            lambda: kind._encode(kind.profile(entry.load(), self.parameters)),
            kind._decode,
        )
        return kind.profile(profile, self.parameters)

    @cached_property
    def _recipe(self) -> str:
        """A hash of all that profiles depend on. A network may change under its name."""
        parameters = self.model.parameters
        text = json.dumps([type(self.model).__full_path__, parameters.to_dict()])
        network = getattr(parameters, "network", None)
        weights = weights_file(network).read_bytes() if network else b""
        return hashlib.sha256(text.encode() + weights).hexdigest()


def pure(model: ActivityModel, index: int) -> Floats:
    """The mole fractions of one component alone."""
    return np.eye(model.N)[index]


def splits(
    model: ActivityModel, T: float, first: Floats, second: Floats, most: float = 1.0
) -> bool:
    """Whether two liquids fail to mix in some proportion, with at most a share `most` of the first.

    A coarse scan of the curvature of the Gibbs energy settles nearly all cases.
    """
    shares = 1.0 / (1.0 + np.exp(-_LOGITS))
    if most < 1.0:
        shares = np.r_[shares[shares < 0.9 * most], most]
    xs, present = np.outer(shares, first) + np.outer(1.0 - shares, second), (first + second) > 0.0
    ln_activities = np.log(xs[:, present]) + model.lngammas_at(T, xs)[:, present]
    slopes = np.diff(ln_activities @ (first - second)[present])
    stiffness = (slopes / np.diff(np.log(shares / (1.0 - shares)))).min(initial=1.0)
    if stiffness < 0.0:
        return True
    if present.sum() > 2:  # A blend can also split into its own members.
        return any(len(liquid_split(model, T, row)) > 1 for row in xs[len(xs) // 4 :: 2][:5])
    pair = int(first.argmax()), int(second.argmax())
    return most == 1.0 and stiffness < _CLEARLY_STABLE and has_gap(model, T, pair)
