"""The atoms, bonds and charged surface segments of one molecule."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import scipy
from chemicals.elements import periodic_table

from thermo_cosmosac._support import Floats, Ints
from thermo_cosmosac.errors import InputError

BOHR = 0.52917721067
"""One bohr in Å (CODATA 2014, as in the reference implementation of Bell 2020)."""

BOND_TOLERANCE = 1.15
"""Atoms are bonded below this multiple of the sum of their covalent radii."""


@dataclass(frozen=True)
class Origin:
    """How a surface was made. It decides which parameters suit the surface.

    Attributes
    ----------
    program : str
        The quantum program, such as ``"DMol3"``; empty when unknown.
    method : str
        Functional and basis, such as ``"b3lyp/6-31+G(d,p)"``; empty when unknown.
    corrected : bool or None
        Whether the charges are corrected for outlying charge; None when unknown.
    """

    program: str = ""
    method: str = ""
    corrected: bool | None = None

    def __str__(self) -> str:
        return " ".join(filter(None, [self.program, self.method])) or "unknown"


BUNDLED_ORIGIN = Origin("PySCF", "b3lyp/6-31+G(d,p)", corrected=True)
"""The origin of the bundled surfaces, and of those that ``cosmosac compute`` makes."""


@dataclass(frozen=True, eq=False)
class Surface:
    """A molecule in a conductor: its atoms, and the screening charge on its cavity.

    Attributes
    ----------
    name : str
    elements : tuple of str
        The symbol of each atom.
    coordinates : ndarray, shape (atoms, 3)
        Atom positions, in Å.
    radii : ndarray, shape (atoms,)
        The radius of each atom's cavity sphere, in Å.
    segment_atoms : ndarray, shape (segments,)
        The atom that each segment lies on, counted from 0.
    segment_positions : ndarray, shape (segments, 3)
        In Å.
    segment_areas : ndarray, shape (segments,)
        In Å².
    segment_charges : ndarray, shape (segments,)
        Screening charges in e: positive over lone pairs, summing to minus the molecule's charge.
    volume : float
        The cavity's volume, in Å³.
    origin : Origin
    """

    name: str
    elements: tuple[str, ...] = field(repr=False)
    coordinates: Floats = field(repr=False)
    radii: Floats = field(repr=False)
    segment_atoms: Ints = field(repr=False)
    segment_positions: Floats = field(repr=False)
    segment_areas: Floats = field(repr=False)
    segment_charges: Floats = field(repr=False)
    volume: float
    origin: Origin = Origin()

    @property
    def area(self) -> float:
        """The cavity's area, in Å²."""
        return float(self.segment_areas.sum())

    @property
    def charge(self) -> int:
        """The molecule's charge, in e."""
        return round(-float(self.segment_charges.sum()))

    @cached_property
    def neighbours(self) -> tuple[tuple[int, ...], ...]:
        """For each atom, the atoms bonded to it."""
        return find_neighbours(self.elements, self.coordinates)


@dataclass(frozen=True, eq=False)
class Salt:
    """One formula unit of a salt. Its surface is that of its ions, which do not touch.

    Attributes
    ----------
    name : str
    ions : tuple of Surface
        Each ion as often as the formula has it. Their charges sum to 0.
    """

    name: str
    ions: tuple[Surface, ...]

    def __post_init__(self) -> None:
        charges = [ion.charge for ion in self.ions]
        if not charges or 0 in charges or sum(charges) != 0:
            raise InputError(
                f"The salt {self.name} needs ions whose charges sum to 0, but has {charges}."
            )

    charge = 0

    @property
    def elements(self) -> tuple[str, ...]:
        """The symbol of each atom."""
        return tuple(symbol for ion in self.ions for symbol in ion.elements)

    @property
    def area(self) -> float:
        """The area of all the ions' cavities, in Å²."""
        return sum(ion.area for ion in self.ions)

    @property
    def volume(self) -> float:
        """Their volume, in Å³."""
        return sum(ion.volume for ion in self.ions)

    @property
    def origin(self) -> Origin:
        """How the first ion's surface was made."""
        return self.ions[0].origin


def find_neighbours(elements: tuple[str, ...], coordinates: Floats) -> tuple[tuple[int, ...], ...]:
    """List the atoms bonded to each atom, from the covalent radii of Cordero 2008.

    A diatomic molecule is always bonded, as in Bell 2020.
    """
    if len(elements) == 2:
        return (1,), (0,)
    reach = BOND_TOLERANCE * np.array([_covalent_radius(symbol) for symbol in elements])
    if len(elements) < 500:  # SciPy's tree takes longer to load than all pairs take to measure.
        first, second = np.triu_indices(len(elements), 1)
    else:
        tree = scipy.spatial.KDTree(coordinates)
        first, second = tree.query_pairs(2 * reach.max(), output_type="ndarray").T
    distances = np.linalg.norm(coordinates[first] - coordinates[second], axis=1)
    bonded = distances < reach[first] + reach[second]
    neighbours: list[list[int]] = [[] for _ in elements]
    for i, j in zip(first[bonded].tolist(), second[bonded].tolist(), strict=True):
        neighbours[i].append(j)
        neighbours[j].append(i)
    return tuple(tuple(sorted(atoms)) for atoms in neighbours)


def _covalent_radius(symbol: str) -> float:
    # `chemicals` lacks titanium, which Cordero puts at 1.60 Å, and the elements past curium.
    return periodic_table[symbol].rcov or 1.60
