"""An ensemble of small networks, which runs once for each compound when a model is built.

Two layers read each heavy atom. Their mean over the surface, with features of the whole, passes
two more layers and gives the compound's `Reading`. A salt's mean is over the atoms of all its ions.
"""

import zipfile
import zlib
from collections.abc import Mapping, Sequence
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from thermo_cosmosac._support import Floats
from thermo_cosmosac.errors import FileFormatError, MissingDataError
from thermo_cosmosac.models.core.parameters import check_version
from thermo_cosmosac.models.core.uncertainty import UNKNOWN_ERROR
from thermo_cosmosac.models.cosmosac.learned import FAN, Reading
from thermo_cosmosac.profiles.descriptors import Descriptors, size_features
from thermo_cosmosac.surface import Surface

FORMAT_VERSION = 1
LAYERS = ("atom", "atom2", "whole", "whole2", "output")
OTHER_ARRAYS = (
    "centre",
    "spread",
    "known_atoms",
    "known_wholes",
    "known_counts",
    "limits",
    "errors",
)

PLACE_UNIT, AREA_UNIT = 0.3, 100.0
"""Of the coordinates that the last layer gives, and of the sizes in Å²."""

_LIKE = 0.3  # about the distance from a compound to its nearest neighbour


class _Summary(NamedTuple):
    """Sums over the atoms of a molecule or an ion, which add up over a salt."""

    weight: float
    atoms: Floats  # of the second layer, in the shape (members, width)
    strangeness: float  # of the squared distance to the nearest atom in training
    whole: Floats


class Network:
    """Weights that ``python -m training`` wrote. Get one from `load_network`."""

    def __init__(self, name: str, arrays: Mapping[str, np.ndarray]) -> None:
        names = [*LAYERS, *(f"{layer}_bias" for layer in LAYERS), *OTHER_ARRAYS]
        self.name, self._arrays = name, {key: np.asarray(arrays[key], float) for key in names}
        self._squares = (self._arrays["known_atoms"] ** 2).sum(axis=1)
        self._summaries: WeakKeyDictionary[Surface, _Summary] = WeakKeyDictionary()

    def read(self, parts: Sequence[Surface]) -> Reading:
        """Read a molecule, or a salt from its ions. A free ion is left to the physics."""
        summaries = [self._summarise(surface) for surface in parts]
        area, volume = sum(part.area for part in parts), sum(part.volume for part in parts)
        weight = sum(each.weight for each in summaries)
        whole = np.r_[sum(each.whole for each in summaries) / area, size_features(area, volume)]
        whole = (whole - self._arrays["centre"]) / self._arrays["spread"]
        atoms = np.sum([each.atoms for each in summaries], axis=0)
        pooled = np.hstack([atoms / weight, np.tile(whole, (len(atoms), 1))])[:, None]
        hidden = _silu(self._layer("whole", pooled))
        hidden += _silu(self._layer("whole2", hidden))
        outputs = self._layer("output", np.concatenate([pooled, hidden], axis=2))
        heads = outputs.reshape(len(atoms), -1, FAN.shape[1] + 1)
        heads[..., :-1] *= PLACE_UNIT
        heads[..., -1] = area / AREA_UNIT * np.exp(2.0 * np.tanh(heads[..., -1] / 2.0))

        novelty = float(np.sqrt(sum(each.strangeness for each in summaries) / weight))
        trust = (
            0.0 if sum(part.charge for part in parts) else self._trust(novelty, area / len(parts))
        )
        scale, strangest, of_salt = self._arrays["errors"].tolist()
        known = self._arrays["known_wholes"], self._arrays["known_counts"]
        floor = strangest * unfamiliarity(whole, *known) + of_salt * (len(parts) > 1)
        floor += (1.0 - trust) * UNKNOWN_ERROR
        return Reading(self.name, heads.round(6), round(trust, 6), scale, round(floor, 6))

    def _summarise(self, surface: Surface) -> _Summary:
        """The result is kept while the surface lives: salts share ions, and a fit asks often."""
        if surface not in self._summaries:
            described = Descriptors.of(surface)
            atoms, weights = _silu(self._layer("atom", described.atoms)), described.weights
            atoms += _silu(self._layer("atom2", atoms))
            products = described.atoms @ self._arrays["known_atoms"].T
            nearest = (self._squares - 2.0 * products).min(axis=1) + (described.atoms**2).sum(
                axis=1
            )
            self._summaries[surface] = _Summary(
                weights.sum(),
                weights @ atoms,
                weights @ nearest.clip(0.0),
                surface.area * described.whole,
            )
        return self._summaries[surface]

    def _trust(self, novelty: float, area: float) -> float:
        """1 within the limits of novelty and size, and ½ at one and a half times either."""
        excess = (np.array([novelty, area]) / self._arrays["limits"] - 1.0).clip(0.0)
        return float(1.0 / (1.0 + 4.0 * excess @ excess))

    def _layer(self, name: str, inputs: Floats) -> Floats:
        return inputs @ self._arrays[name] + self._arrays[f"{name}_bias"][:, None]


def unfamiliarity(whole: Floats, known: Floats, counts: Floats) -> float:
    """(1 + n)^−¼, where n counts the measured systems of compounds with features like these."""
    likeness = np.exp(-((known - whole) ** 2).sum(axis=1) / _LIKE**2)
    return float((1.0 + likeness @ counts) ** -0.25)


def _silu(values: Floats) -> Floats:
    return 0.5 * values * (1.0 + np.tanh(0.5 * values))


def weights_file(name: str) -> Path:
    """The file that ships under a name, or else the file of that name."""
    shipped = {path.stem: path for path in Path(__file__).parent.glob("*.npz")}
    path = shipped.get(name, Path(name))
    if not path.is_file():
        raise MissingDataError(
            f"The parameter set needs the network {name!r}, which is no file and not part of this "
            "installation. Reinstall or upgrade thermo-cosmosac, or use parameters='fit2026'."
        )
    return path


@lru_cache(maxsize=4)
def load_network(name: str) -> Network:
    """The network that a parameter set names."""
    path = weights_file(name)
    try:
        with path.open("rb") as stream, np.lib.npyio.NpzFile(stream, allow_pickle=False) as arrays:
            check_version(int(arrays["version"]), FORMAT_VERSION, str(path))
            return Network(name, arrays)
    except FileFormatError:
        raise
    except (KeyError, TypeError, ValueError, EOFError, zipfile.BadZipFile, zlib.error) as error:
        raise FileFormatError(f"{path} does not hold the weights of a network: {error}") from error
