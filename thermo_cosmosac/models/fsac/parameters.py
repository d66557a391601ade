"""The form of an F-SAC parameter set: groups, subgroups and hydrogen-bond energies."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from numbers import Real
from typing import Any, ClassVar, NamedTuple

from thermo_cosmosac.errors import InputError, MissingDataError
from thermo_cosmosac.models.core.parameters import Parameters


class Group(NamedTuple):
    """The charged surface that all subgroups of a group share.

    Areas are in Å² and `sigma_plus` in e/Å². Each acceptor site takes one a_eff of `q_plus`, and
    each donor site one of `q_minus`.
    """

    name: str
    q_plus: float
    q_minus: float
    sigma_plus: float
    acceptors: int = 0
    donors: int = 0

    @property
    def sigma_minus(self) -> float:
        """The charge density on `q_minus` that makes the group neutral, in e/Å²."""
        return -self.sigma_plus * self.q_plus / self.q_minus if self.q_minus else 0.0


class Subgroup(NamedTuple):
    """A piece of a molecule, with the authors' number for it, its volume in Å³ and area in Å²."""

    name: str
    number: int
    group: str
    volume: float
    area: float


class Bond(NamedTuple):
    """The energy of a hydrogen bond between two groups, in kcal/mol."""

    acceptor: str
    donor: str
    energy: float


_TABLES: dict[str, Any] = {"groups": Group, "subgroups": Subgroup, "bonds": Bond}


@dataclass(frozen=True, kw_only=True)
class FSACParameters(Parameters):
    """A parameter set of F-SAC. The rows of its tables may be given as plain lists.

    Attributes
    ----------
    groups : tuple of Group
    subgroups : tuple of Subgroup
    bonds : tuple of Bond
    a_eff : float
        The area of a contact between segments, in Å².
    c_ES : float
        The misfit coefficient α′/2, in kcal Å⁴/(mol e²).
    q0 : float
        The standard area of the combinatorial term, in Å².
    exponent : float
        The power of the volumes in its Flory-Huggins part.
    counted_once : tuple of str
        The groups whose sites count once in a molecule, however often the group occurs. In the
        authors' program that holds for every group.
    """

    groups: tuple[Group, ...]
    subgroups: tuple[Subgroup, ...]
    bonds: tuple[Bond, ...] = ()
    a_eff: float = math.pi * 1.07**2
    c_ES: float = 8544.6 / 2
    q0: float = 50.0
    exponent: float = 0.75
    counted_once: tuple[str, ...] = ()

    form: ClassVar[str] = "fsac"
    positive: ClassVar[tuple[str, ...]] = ("a_eff", "q0", "exponent")

    def __post_init__(self) -> None:
        super().__post_init__()
        for table in (*_TABLES, "counted_once"):
            if not isinstance(getattr(self, table), list | tuple):
                raise InputError(f"{table} must be a list, not {getattr(self, table)!r}.")
        for table, kind in _TABLES.items():
            object.__setattr__(self, table, tuple(_row(kind, row) for row in getattr(self, table)))
        object.__setattr__(self, "counted_once", tuple(map(str, self.counted_once)))
        for group in self.groups:
            spare = (
                group.q_plus - group.acceptors * self.a_eff,
                group.q_minus - group.donors * self.a_eff,
            )
            if min(*spare, group.acceptors, group.donors) < 0:
                raise InputError(
                    f"The group {group.name} needs charged areas of at least a_eff for each site."
                )
        used = {subgroup.group for subgroup in self.subgroups} | set(self.counted_once)
        used.update(name for bond in self.bonds for name in (bond.acceptor, bond.donor))
        if unknown := used - {group.name for group in self.groups}:
            raise InputError(f"The table of groups lacks {', '.join(sorted(unknown))}.")

    def values(self) -> dict[str, Any]:
        """The values by name, with each table as a list of lists."""
        tables = {table: [list(row) for row in getattr(self, table)] for table in _TABLES}
        return super().values() | tables | {"counted_once": list(self.counted_once)}

    def subgroup(self, key: str | int) -> Subgroup:
        """A subgroup by its name, in any letter case, or by its number."""
        found = self._subgroups.get(str(key).casefold())
        if found is None:
            raise MissingDataError(
                f"The F-SAC set {self.name!r} has no subgroup {key!r}. It has: "
                f"{', '.join(subgroup.name for subgroup in self.subgroups)}."
            )
        return found

    @cached_property
    def _subgroups(self) -> Mapping[str, Subgroup]:
        return {
            key: subgroup
            for subgroup in self.subgroups
            for key in (str(subgroup.number), subgroup.name.casefold())
        }


def _row(kind: Any, values: Any) -> Any:
    """One row of a table, with each value checked and of its declared type."""
    types = kind.__annotations__.values()
    try:
        row = kind(*values)
    except TypeError:
        row = None
    if row is None or not all(map(_fits, row, types)):
        raise InputError(f"A {kind.__name__} is ({', '.join(kind._fields)}), not {values!r}.")
    return kind(*(convert(value) for convert, value in zip(types, row, strict=True)))


def _fits(value: Any, wanted: type) -> bool:
    if wanted is str:
        return isinstance(value, str)
    return isinstance(value, Real) and abs(float(value)) < 1e9 and wanted(value) == value
