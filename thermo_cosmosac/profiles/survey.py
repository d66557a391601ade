"""What the recommended model reads from a surface, before any fitted value enters."""

from collections import Counter
from dataclasses import dataclass
from weakref import WeakKeyDictionary

import numpy as np

from thermo_cosmosac._support import Floats
from thermo_cosmosac.errors import MissingDataError
from thermo_cosmosac.profiles.atom_types import ACCEPTORS, DONORS, atom_types
from thermo_cosmosac.profiles.averaging import average_sigmas
from thermo_cosmosac.sigma_profile import Averaging
from thermo_cosmosac.surface import Surface

SIGMA_UNIT = 0.01
"""A typical charge density of a polar surface, in e/Å², by which others are measured."""

WIDE = Averaging(radius=2.2, decay=1.0)
"""An averaging that sees a group's dipole and not its lone pairs."""

SITE_AREA = 1.0
"""A site has the mean charge density of its atom's most polar patch of this size, in Å²."""

POLARISABILITIES = {
    "H": 0.4, "B": 1.5, "C": 1.3, "N": 1.1, "O": 0.7, "F": 0.35, "Si": 3.5, "P": 2.5, "S": 3.0,
    "Cl": 2.3, "Br": 3.3, "I": 5.4, "He": 0.2, "Ne": 0.4, "Ar": 1.64, "Kr": 2.5, "Xe": 4.0,
}  # fmt: skip
"""Round values of what an atom adds to a molecule's polarisability, in Å³."""

_BURIED = 0.01  # Å²
_SURVEYS: "WeakKeyDictionary[Surface, dict[Averaging, Survey]]" = WeakKeyDictionary()


@dataclass(frozen=True, eq=False)
class Survey:
    """A surface, averaged at two ranges and sorted by atom type.

    Attributes
    ----------
    types : list of str
        Of each atom.
    local, wide : ndarray, shape (segments,)
        Averaged charge densities, in e/Å².
    sites : list of (str, float)
        The type and the charge density of each atom that can form hydrogen bonds.
    traits : dict of str to float
        Dimensionless measures of the whole molecule: the share of its area on each type of heavy
        atom with its hydrogens, and ``polarity``, ``basicity``, ``polarisability``, ``rings`` and
        ``smallness``.
    """

    types: list[str]
    local: Floats
    wide: Floats
    sites: list[tuple[str, float]]
    traits: dict[str, float]


def survey(surface: Surface, averaging: Averaging) -> Survey:
    """Survey a surface. The result is kept while the surface lives, since a fit asks often."""
    known = _SURVEYS.setdefault(surface, {})
    if averaging not in known:
        types = atom_types(surface)
        local, wide = average_sigmas(surface, averaging), average_sigmas(surface, WIDE)
        traits = _area_shares(surface, types) | _bulk_traits(surface, local, wide)
        known[averaging] = Survey(types, local, wide, _sites(surface, types, local), traits)
    return known[averaging]


def _sites(surface: Surface, types: list[str], sigmas: Floats) -> list[tuple[str, float]]:
    sites = []
    for atom, kind in enumerate(types):
        if kind in DONORS + ACCEPTORS:
            own = np.flatnonzero(surface.segment_atoms == atom)
            own = own[np.argsort(sigmas[own] if kind in DONORS else -sigmas[own])]
            areas = surface.segment_areas[own]
            if areas.sum() > _BURIED:
                patch = np.clip(SITE_AREA - (areas.cumsum() - areas), 0.0, areas)
                sites.append((kind, float(np.average(sigmas[own], weights=patch))))
    return sites


def _area_shares(surface: Surface, types: list[str]) -> dict[str, float]:
    areas = np.bincount(surface.segment_atoms, surface.segment_areas, len(types)) / surface.area
    shares: Counter[str] = Counter()
    for atom, (element, bonded) in enumerate(
        zip(surface.elements, surface.neighbours, strict=True)
    ):
        kind = types[bonded[0] if element == "H" and bonded else atom]
        shares["C_unsaturated" if kind in ("C_sp", "C_sp2") else kind] += areas[atom].item()
    return dict(shares)


def _bulk_traits(surface: Surface, local: Floats, wide: Floats) -> dict[str, float]:
    if foreign := sorted(set(surface.elements) - POLARISABILITIES.keys()):
        raise MissingDataError(
            f"The COSMOSAC model has no values for {', '.join(foreign)}, which {surface.name} "
            "contains. Use COSMOSAC2010 (--model 2010), which takes any element."
        )
    shares = surface.segment_areas / surface.area
    polarisability = sum(POLARISABILITIES[element] for element in surface.elements)
    rings = max(sum(map(len, surface.neighbours)) // 2 - len(surface.elements) + 1, 0)
    return {
        "polarity": float(np.sqrt(shares @ wide**2) / SIGMA_UNIT),
        "basicity": float(5.0 * shares @ np.maximum(local / SIGMA_UNIT - 0.8, 0.0)),
        "polarisability": 10.0 * polarisability / surface.volume,
        "rings": 100.0 * rings / surface.area,
        "smallness": 150.0 / (surface.volume + 50.0),
    }
