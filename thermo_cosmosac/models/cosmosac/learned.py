"""The learned term of `COSMOSAC`: heads of `Distances`, at places that a network has read.

The strengths of the coordinates are fixed, and all else is in each compound's `Reading`. So a
stored model needs no weights.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Self

import numpy as np

from thermo_cosmosac._support import Floats
from thermo_cosmosac.models.core.distances import SHAPES, Distances
from thermo_cosmosac.models.core.uncertainty import Ensemble

_ANGLES = np.pi * np.arange(6) / 6
_HALF = np.zeros((SHAPES, 8))
_HALF[:2, :6] = np.cos(_ANGLES), 3.0 * np.sin(_ANGLES)
_HALF[:3, 6:] = [[1.0, 0.0], [1.0, 0.0], [0.5, 5.0]]

FAN = np.hstack([_HALF, -_HALF])
"""The strength of each coordinate: six blends of 1 and t, one close to T0/T, and t², in both signs.
Sums of them with positive factors reach any parabola in t."""


@dataclass(frozen=True, eq=False)
class Reading:
    """What a network has read from one compound.

    Attributes
    ----------
    network : str
        As in the parameter set.
    heads : ndarray, shape (members, heads, coordinates + 1)
        The coordinates in each head, then the size. The last head of each member counts only in
        the mixing rule of an equation of state.
    trust : float
        The share of the term that is kept: 1, falling to 0 far from the training compounds.
    scale, floor : float
        See `Ensemble`.
    """

    network: str
    heads: Floats = field(repr=False)
    trust: float
    scale: float
    floor: float

    def to_dict(self) -> dict[str, Any]:
        """The reading as JSON data."""
        return vars(self) | {"heads": self.heads.tolist()}

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> Self:
        """The inverse of `to_dict`."""
        heads = np.array(data["heads"], dtype=float)
        numbers = [float(data[name]) for name in ("trust", "scale", "floor")]
        if heads.shape[2:] != (FAN.shape[1] + 1,) or not np.isfinite([heads.sum(), *numbers]).all():
            raise ValueError("the network's reading is not a block of finite numbers")
        return cls(str(data["network"]), heads, *numbers)


def activity_term(readings: Sequence[Reading]) -> Distances:
    """The mean of the members' terms."""
    return _term(readings, slice(-1))


def cubic_term(readings: Sequence[Reading]) -> Distances:
    """What they add to that in a mixing rule."""
    return _term(readings, slice(-1, None))


def ensemble(readings: Sequence[Reading]) -> Ensemble:
    """The error model."""
    floors = np.array([reading.floor for reading in readings])
    return Ensemble(activity_term(readings), len(readings[0].heads), readings[0].scale, floors)


def _term(readings: Sequence[Reading], which: slice) -> Distances:
    heads = np.array([reading.heads[:, which] for reading in readings])
    members, heads = heads.shape[1], heads.reshape(len(heads), -1, heads.shape[-1]).mT
    sizes, trusts = heads[:, -1], np.array([[reading.trust] for reading in readings])
    series = np.repeat(FAN[:, :, None] / members, heads.shape[2], axis=2)
    return Distances(heads[:, :-1], sizes, trusts * sizes, series)
