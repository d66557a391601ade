"""Hydrogen-bond centres: where lone pairs and donor bonds meet the surface (Chen 2017).

The paper gives the angles and leaves the construction to a supplement. This construction is ours.
"""

import math
from dataclasses import dataclass, field

import numpy as np

from thermo_cosmosac._support import Floats
from thermo_cosmosac.profiles.averaging import HSIEH, average_sigmas
from thermo_cosmosac.profiles.binning import bin_profile
from thermo_cosmosac.sigma_profile import Averaging, SigmaProfile
from thermo_cosmosac.surface import Surface

DIRECTIONAL_KINDS = ("NHB", "HB")
"""The kinds of surface in COSMO-SAC(DHB): away from all centres, and near one."""

_HALF_TETRAHEDRAL = math.radians(54.75)
_TRIGONAL = math.radians(60.0)
_STAGGERED = math.radians(70.5)
_PLANAR = 0.55
"""N is planar if its three unit bonds sum to less than this. Tetrahedral bonds sum to 1."""
_STRAIGHT = 0.1
"""Two bonds are in line if the sine of their angle is less than this."""


@dataclass(frozen=True, eq=False)
class BondCentre:
    """A point on a surface at which a hydrogen bond forms.

    Attributes
    ----------
    atom : int
        The atom whose sphere it lies on, counted from 0.
    donor : bool
        True on a hydrogen, False on a lone pair.
    direction : ndarray, shape (3,)
        The unit vector from the atom to the centre.
    position : ndarray, shape (3,)
        In Å.
    """

    atom: int
    donor: bool
    direction: Floats = field(repr=False)
    position: Floats


def hydrogen_bond_centres(surface: Surface) -> list[BondCentre]:
    """The centres on every N, O and F atom, and on the hydrogens bonded to them."""
    return [
        BondCentre(atom, element == "H", unit, surface.coordinates[atom] + radius * unit)
        for atom, (element, radius) in enumerate(zip(surface.elements, surface.radii, strict=True))
        for unit in _directions(surface, atom)
    ]


def directional_profile(
    surface: Surface, averaging: Averaging = HSIEH, r_cut: float = 1.5934
) -> SigmaProfile:
    """The two sigma profiles of COSMO-SAC(DHB). HB segments lie within `r_cut` Å of a centre."""
    near = np.zeros(len(surface.segment_areas), dtype=bool)
    for centre in hydrogen_bond_centres(surface):
        near |= ((surface.segment_positions - centre.position) ** 2).sum(axis=1) < r_cut**2
    sigmas = average_sigmas(surface, averaging)
    return bin_profile(surface, averaging, sigmas, DIRECTIONAL_KINDS, near.astype(np.int64))


def _directions(surface: Surface, atom: int) -> list[Floats]:
    element, neighbours = surface.elements[atom], surface.neighbours[atom]
    if element == "H":
        hosts = [other for other in neighbours if surface.elements[other] in ("N", "O", "F")]
        return [-_bond(surface, atom, host) for host in hosts]
    if element not in ("N", "O", "F") or not 0 < len(neighbours) < 4:
        return []
    bonds = [_bond(surface, atom, other) for other in neighbours]
    if len(bonds) == 1:
        return _terminal_oxygen(surface, atom) if element == "O" else [-bonds[0]]
    away = -np.sum(bonds, axis=0)
    if len(bonds) == 2:
        normal = np.cross(bonds[0], bonds[1])
        if np.linalg.norm(normal) < _STRAIGHT:
            return []
        return _fork(away, normal, _HALF_TETRAHEDRAL) if element == "O" else [_unit(away)]
    if sum(_is_terminal_oxygen(surface, other) for other in neighbours) >= 2:
        return []
    if np.linalg.norm(away) > _PLANAR:
        return [_unit(away)]
    normal = _unit(np.cross(bonds[1] - bonds[0], bonds[2] - bonds[0]))
    return [normal, -normal]


def _terminal_oxygen(surface: Surface, atom: int) -> list[Floats]:
    """The bond's own direction, and lone pairs where the neighbour's other bonds place them."""
    (host,) = surface.neighbours[atom]
    axis = _bond(surface, host, atom)
    others = [_bond(surface, host, other) for other in surface.neighbours[host] if other != atom]
    sideways = [bond - (bond @ axis) * axis for bond in others]
    sideways = [_unit(side) for side in sideways if np.linalg.norm(side) > _STRAIGHT]
    if not sideways:
        return [axis]
    if surface.elements[host] in ("S", "P") or len(sideways) > 2:
        # A bond without a plane: each lone pair lies opposite one bond of the neighbour.
        return [*(_fork(axis, side, _STAGGERED)[1] for side in sideways), axis]
    return [*_fork(axis, sideways[0] - sum(sideways[1:]), _TRIGONAL), axis]


def _is_terminal_oxygen(surface: Surface, atom: int) -> bool:
    return surface.elements[atom] == "O" and len(surface.neighbours[atom]) == 1


def _fork(axis: Floats, side: Floats, angle: float) -> list[Floats]:
    """The two directions at an angle from an axis, towards and away from one side."""
    along, across = math.cos(angle) * _unit(axis), math.sin(angle) * _unit(side)
    return [along + across, along - across]


def _bond(surface: Surface, start: int, end: int) -> Floats:
    return _unit(surface.coordinates[end] - surface.coordinates[start])


def _unit(vector: Floats) -> Floats:
    return vector / np.linalg.norm(vector)
