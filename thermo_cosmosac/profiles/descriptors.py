"""What the network reads from a surface: numbers for each heavy atom, and for the whole.

A released network depends on every detail here. Other descriptors need another function.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np

from thermo_cosmosac._support import Floats
from thermo_cosmosac.profiles.atom_types import ACCEPTORS, DONORS
from thermo_cosmosac.profiles.survey import SIGMA_UNIT, Survey, survey
from thermo_cosmosac.sigma_profile import Averaging
from thermo_cosmosac.surface import Surface

LOCAL = Averaging(radius=0.5, decay=1.0)

HEAVY_TYPES = (
    "C_sp3", "C_sp2", "C_sp", *ACCEPTORS, "N_planar", "F", "Cl", "Br", "I", "S", "P", "Si", "B",
    "N", "O", "H", "other",
)  # fmt: skip
"""The types of the atoms that carry the hydrogens. The last stands for the noble gases."""

_HYDROGEN_TYPES = ("H_alkyl", "H_aryl", *DONORS)
_TRAITS = ("polarity", "basicity", "polarisability", "rings", "smallness")
_ELEMENTS = np.array([[kind.split("_")[0] == e for e in "CNO"] for kind in HEAVY_TYPES])
_STEP = 0.4
_CENTRES = _STEP * np.arange(-6, 8)  # of the smooth bins, in `SIGMA_UNIT`
_HYDROGEN_BINS = 9
_ATOM_AREA = 15.0  # Å²
_BURIED_WEIGHT = 2.0  # Å²; an atom without any surface still counts


@dataclass(frozen=True, eq=False)
class Descriptors:
    """The input of the network for a molecule or an ion.

    Attributes
    ----------
    atoms : ndarray, shape (heavy atoms, features)
        Of each with its hydrogens, then of the atoms one and two bonds away. The first columns
        mark `HEAVY_TYPES`.
    weights : ndarray, shape (heavy atoms,)
        For the mean over atoms: about their areas, in Å².
    whole : ndarray, shape (features,)
        The sigma profile and the traits of the whole surface.
    area, volume : float
    """

    atoms: Floats
    weights: Floats
    whole: Floats
    area: float
    volume: float

    @classmethod
    def of(cls, surface: Surface) -> Self:
        """Describe a surface. The result depends on neither its position nor its numbering."""
        found = survey(surface, LOCAL)
        owners = _owners(surface)
        heavy, groups = np.unique(owners, return_inverse=True)
        bonds = np.zeros((len(heavy), len(heavy)))
        for group, atom in enumerate(heavy.tolist()):
            bonds[group, groups[list(surface.neighbours[atom])]] = 1.0
        np.fill_diagonal(bonds, 0.0)

        kinds, hydrogens = _types(found.types, owners, groups)
        areas, profiles, moments = _charges(surface, found, owners, groups)
        degrees = bonds.sum(axis=1)
        shared = np.column_stack(
            [
                kinds,
                kinds @ _ELEMENTS,
                hydrogens.sum(axis=1) / 2,
                degrees / 2,
                _rings(bonds),
                moments,
            ]
        )
        own = [hydrogens, areas / _ATOM_AREA, profiles[:, 0], profiles[:, 1, :_HYDROGEN_BINS]]
        charge = np.sign(surface.charge) * np.ones(len(heavy))
        second = bonds @ bonds - np.diag(degrees)
        atoms = np.column_stack(
            [
                shared,
                *own,
                degrees[:, None] == range(5),
                charge,
                charge**2,
                bonds @ shared / 2,
                second @ shared / 3,
            ]
        )

        dipole = surface.segment_charges @ (
            surface.segment_positions
            - np.average(surface.segment_positions, axis=0, weights=surface.segment_areas)
        )
        whole = np.r_[
            np.sqrt(profiles.sum(axis=(0, 1)) * _ATOM_AREA / surface.area + 0.01),
            [found.traits[name] for name in _TRAITS],
            np.linalg.norm(dipole) / np.sqrt(surface.area) * 10.0,
            abs(surface.charge),
        ]
        weights = areas.sum(axis=1) + _BURIED_WEIGHT
        return cls(atoms, weights, whole, surface.area, surface.volume)


def size_features(area: float, volume: float) -> Floats:
    """Size and compactness, of a molecule or of a salt's formula unit. They level off far out."""
    return np.array([2.0 * np.tanh(0.5 * np.log(area / 150.0)), 3.0 * np.log(volume / area)])


def _owners(surface: Surface) -> np.ndarray:
    """For a hydrogen the atom that it is on, and for any other atom itself."""
    elements = surface.elements
    return np.array(
        [
            bonded[0] if elements[atom] == "H" and bonded and elements[bonded[0]] != "H" else atom
            for atom, bonded in enumerate(surface.neighbours)
        ]
    )


def _types(types: list[str], owners: np.ndarray, groups: np.ndarray) -> tuple[Floats, Floats]:
    """Each heavy atom's type, and the number of its hydrogens of each type."""
    kinds = np.zeros((groups.max() + 1, len(HEAVY_TYPES)))
    hydrogens = np.zeros((len(kinds), len(_HYDROGEN_TYPES)))
    for atom, (kind, owner, group) in enumerate(
        zip(types, owners.tolist(), groups.tolist(), strict=True)
    ):
        if owner != atom:
            hydrogens[group, _HYDROGEN_TYPES.index(kind)] += 1.0 if kind in DONORS else 0.5
        else:
            kind = "H" if kind in _HYDROGEN_TYPES else kind
            kinds[group, HEAVY_TYPES.index(kind) if kind in HEAVY_TYPES else -1] = 1.0
    return kinds, hydrogens


def _charges(
    surface: Surface, found: Survey, owners: np.ndarray, groups: np.ndarray
) -> tuple[Floats, Floats, Floats]:
    """Areas and profiles of each heavy atom and of its hydrogens, and two moments of the wide σ."""
    count, segment_areas = groups.max() + 1, surface.segment_areas
    slots = (2 * groups + (owners != np.arange(len(owners))))[surface.segment_atoms]
    places = (found.local / SIGMA_UNIT - _CENTRES[0]).clip(0.0, np.ptp(_CENTRES) - 1e-9) / _STEP
    left = places.astype(int)
    cells, to_right = slots * len(_CENTRES) + left, segment_areas * (places - left)
    size = 2 * count * len(_CENTRES)
    profiles = np.bincount(cells, segment_areas - to_right, size) + np.bincount(
        cells + 1, to_right, size
    )
    profiles = profiles.reshape(count, 2, -1)
    areas, wide = profiles.sum(axis=2), found.wide / SIGMA_UNIT
    moments = np.transpose(
        [np.bincount(slots // 2, segment_areas * wide**n, count) for n in (1, 2)]
    )
    return (
        areas,
        2.0 * profiles / _ATOM_AREA,
        2.0 * moments / (areas.sum(axis=1) + _BURIED_WEIGHT)[:, None],
    )


def _rings(bonds: Floats) -> Floats:
    """Whether each atom is in a ring, and whether in one of at most five atoms."""
    marks = np.zeros((len(bonds), 2))
    neighbours = [set(np.flatnonzero(row).tolist()) for row in bonds]
    for first, second in np.argwhere(np.triu(bonds)).tolist():
        front, seen, size = neighbours[first] - {second}, {first}, 2
        while front and second not in front:
            seen |= front
            front, size = set().union(*(neighbours[atom] for atom in front)) - seen, size + 1
        if front:
            marks[[first, second]] = np.maximum(marks[[first, second]], [1.0, size <= 5])
    return marks
