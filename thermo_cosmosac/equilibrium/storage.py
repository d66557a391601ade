"""The names by which thermo's JSON knows our classes."""

from collections.abc import Callable
from typing import TypeVar

from thermo.serialize import object_lookups

Class = TypeVar("Class", bound=type)


def stored_as(name: str) -> Callable[[Class], Class]:
    """Register a class with thermo's ``from_json``, under a name that outlives a move."""

    def register(cls: Class) -> Class:
        path = f"thermo_cosmosac.{name}"
        cls.__full_path__, object_lookups[path] = path, cls  # type: ignore[attr-defined]
        return cls

    return register
