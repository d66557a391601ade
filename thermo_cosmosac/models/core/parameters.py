"""What all parameter sets share: a name, a citation, an origin, and a file format."""

import dataclasses
import json
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from numbers import Real
from pathlib import Path
from typing import Any, ClassVar, Self, TypeVar

from thermo_cosmosac._support import StrPath, write_atomically
from thermo_cosmosac.errors import FileFormatError, InputError
from thermo_cosmosac.models.core.corrections import PairCorrection
from thermo_cosmosac.surface import Origin
from thermo_cosmosac.text import read_text

FORMAT_VERSION = 2
"""Version 2 adds `network` and `corrections`. A set without them is still written as version 1."""

_LABELS = ("name", "citation", "origins", "network", "corrections")

Bounds = Mapping[str, tuple[float, float]]


@dataclass(frozen=True, kw_only=True)
class Parameters:
    """A frozen set of named values. Each model has a subclass with its own fields.

    Attributes
    ----------
    name : str
    citation : str
    origins : tuple of Origin
        The surfaces that the set was made for.
    network : str
        The name, or else the file, of the weights of a learned term; empty for none.
    corrections : tuple of PairCorrection
        What `thermo_cosmosac.fitting.calibrate` has added for single pairs.
    """

    name: str
    citation: str = ""
    origins: tuple[Origin, ...] = ()
    network: str = ""
    corrections: tuple[PairCorrection, ...] = dataclasses.field(default=(), repr=False)

    form: ClassVar[str] = ""
    """The name of the equations that the values belong to, as written in files."""

    positive: ClassVar[tuple[str, ...]] = ()
    """The fields that must be above 0."""

    bounds: ClassVar[Bounds] = {}
    """The fields that a fit varies unless told otherwise, each with its physical range."""

    def __post_init__(self) -> None:
        if not (isinstance(self.origins, tuple) and all(type(o) is Origin for o in self.origins)):
            raise InputError(f"origins must be a tuple of Origin objects, not {self.origins!r}.")
        for field in dataclasses.fields(self):
            value = getattr(self, field.name)
            if field.type is float:
                if not isinstance(value, Real) or not math.isfinite(value):
                    raise InputError(f"The parameter {field.name} must be a number, not {value!r}.")
                if field.name in self.positive and value <= 0:
                    raise InputError(f"The parameter {field.name} must be above 0, not {value!r}.")
                object.__setattr__(self, field.name, float(value))
            elif field.type is bool:
                if value not in (True, False):
                    raise InputError(f"{field.name} must be true or false, not {value!r}.")
                object.__setattr__(self, field.name, bool(value))

    def values(self) -> dict[str, Any]:
        """The values by name, without the set's labels, network and corrections."""
        names = [field.name for field in dataclasses.fields(self)]
        return {name: getattr(self, name) for name in names if name not in _LABELS}

    def derive(self, name: str | None = None, **changes: Any) -> Self:
        """A new set with some values, or the `citation` or `origins`, changed."""
        known = self.values()
        unknown = [key for key in changes if key not in known and key not in _LABELS]
        if unknown:
            raise InputError(
                f"The {self.form} model has no parameter {unknown[0]!r}. "
                f"It has: {', '.join(known)}."
            )
        source = self.name.removesuffix(" (changed)")
        if name is None and source == self.name:
            changes.setdefault("citation", f"Derived from {self.name}. {self.citation}".strip())
        return dataclasses.replace(self, name=name or f"{source} (changed)", **changes)

    def to_dict(self) -> dict[str, Any]:
        """The set as plain data, which `from_dict` reads."""
        added = {"network": self.network, "corrections": [c.to_dict() for c in self.corrections]}
        return {
            "version": FORMAT_VERSION if any(added.values()) else 1,
            "form": self.form,
            "name": self.name,
            "citation": self.citation,
            "origins": [dataclasses.asdict(origin) for origin in self.origins],
            "values": self.values(),
            **(added if any(added.values()) else {}),
        }

    @classmethod
    def from_dict(cls, data: Mapping[str, Any], source: str = "The parameter set") -> Self:
        """Rebuild a set from `to_dict`. Errors name `source`."""
        try:
            check_version(data["version"], FORMAT_VERSION, source)
            if data["form"] != cls.form:
                raise FileFormatError(
                    f"{source} is for the {data['form']} model, not for the {cls.form} model."
                )
            return cls(
                name=str(data["name"]),
                citation=str(data["citation"]),
                origins=tuple(_read_origin(**origin) for origin in data["origins"]),
                network=str(data.get("network", "")),
                corrections=tuple(map(PairCorrection.from_dict, data.get("corrections", ()))),
                **data["values"],
            )
        except FileFormatError:
            raise
        except KeyError as error:
            raise FileFormatError(f"{source} lacks the entry {error}.") from error
        except (TypeError, OverflowError, ValueError) as error:
            raise FileFormatError(f"{source} is not a valid parameter set: {error}") from error

    def save(self, path: StrPath) -> None:
        """Write the set as JSON."""
        write_atomically(path, json.dumps(self.to_dict(), indent=2, ensure_ascii=False) + "\n")

    @classmethod
    def load(cls, path: StrPath) -> Self:
        """Read a set that `save` wrote."""
        text = read_text(path)
        try:
            data = json.loads(text)
        except (ValueError, RecursionError) as error:
            raise FileFormatError(f"{path} is not a parameter file in JSON: {error}") from error
        return cls.from_dict(data, str(path))


def _read_origin(program: str = "", method: str = "", corrected: bool | None = None) -> Origin:
    return Origin(str(program), str(method), corrected)


def check_version(version: int, newest: int, source: str) -> None:
    """Refuse stored data from a later release."""
    if not isinstance(version, int | float):
        raise FileFormatError(f"{source} has the version {version!r}, which is not a number.")
    if version > newest:
        raise FileFormatError(
            f"{source} has format version {version}, but this release reads up to {newest}. "
            "Upgrade thermo-cosmosac to open it."
        )


AnySet = TypeVar("AnySet", bound=Parameters)
ParameterChoice = Parameters | Mapping[str, Any] | StrPath | None


def find_parameters(sets: Sequence[AnySet], choice: ParameterChoice) -> AnySet:
    """Turn a name, a file, plain data or a set into a set of the same form as `sets`.

    None means the first of `sets`. A name may leave out the part up to its colon.
    """
    form = type(sets[0])
    if choice is None:
        return sets[0]
    if isinstance(choice, form):
        return choice
    if isinstance(choice, Parameters):
        raise InputError(
            f"The set {choice.name!r} is for the {choice.form} model, not the {form.form} model."
        )
    if isinstance(choice, Mapping):
        return form.from_dict(choice)
    wanted = str(choice).casefold()
    for candidate in sets:
        if wanted in (candidate.name.casefold(), candidate.name.casefold().rpartition(":")[2]):
            return candidate
    if Path(str(choice)).is_file():
        return form.load(str(choice))
    raise InputError(
        f"{str(choice)!r} is neither a file nor a parameter set of the {form.form} model. "
        f"The sets are: {'; '.join(candidate.name for candidate in sets)}."
    )
