"""Sorting a surface's area by charge density and by kind of hydrogen bond."""

import math

import numpy as np

from thermo_cosmosac._support import Floats, Ints
from thermo_cosmosac.errors import InputError
from thermo_cosmosac.formats.sigma_files import MULLINS
from thermo_cosmosac.profiles.averaging import HSIEH, average_sigmas
from thermo_cosmosac.profiles.dispersion import dispersion_class, dispersion_energy
from thermo_cosmosac.sigma_profile import SIGMA_STEP, Averaging, SigmaProfile
from thermo_cosmosac.surface import Surface

SPLIT_KINDS = ("NHB", "OH", "OT")
"""The kinds of surface in COSMO-SAC 2010: non-bonding, hydroxyl, and other bonding."""

LARGEST_SIGMA = 1.0
"""No surface has a larger averaged charge density, in e/Å²."""


def sigma_grid(largest: float = 0.0) -> Floats:
    """The usual 51 charge densities in e/Å², extended on both sides until it covers `largest`."""
    half = max(25, math.ceil(largest / SIGMA_STEP - 1e-9))
    return SIGMA_STEP * np.arange(-half, half + 1, dtype=np.float64)


def bin_areas(
    name: str, sigmas: Floats, areas: Floats, rows: Ints, row_count: int
) -> tuple[Floats, Floats]:
    """Share each area between the two nearest grid points of its row, keeping area and charge."""
    largest = np.abs(sigmas).max()
    if not largest < LARGEST_SIGMA:
        raise InputError(
            f"{name} has a charge density of {largest:.3g} e/Å², which no molecule has. "
            "Check that its charges are in e and its areas in Å²."
        )
    grid = sigma_grid(largest)
    places = (sigmas - grid[0]) / SIGMA_STEP
    left = np.clip(places.astype(int), 0, len(grid) - 2)
    to_right = areas * np.clip(places - left, 0.0, 1.0)
    slots, size = rows * len(grid) + left, row_count * len(grid)
    binned = np.bincount(slots, areas - to_right, size)
    binned += np.bincount(slots + 1, to_right, size)
    return grid, binned.reshape(row_count, -1).astype(float)


def bin_profile(
    surface: Surface,
    averaging: Averaging,
    sigmas: Floats,
    kinds: tuple[str, ...],
    segment_kinds: Ints,
) -> SigmaProfile:
    """The profile of a surface whose segments are averaged and classified.

    Parameters
    ----------
    surface : Surface
    averaging : Averaging
        The recipe that gave `sigmas`.
    sigmas : ndarray, shape (segments,)
        Averaged charge densities, in e/Å².
    kinds : tuple of str
        The names of the profile's rows.
    segment_kinds : ndarray, shape (segments,)
        The row that each segment belongs to.
    """
    grid, areas = bin_areas(surface.name, sigmas, surface.segment_areas, segment_kinds, len(kinds))
    return SigmaProfile(
        name=surface.name,
        sigmas=grid,
        areas=areas,
        kinds=kinds,
        volume=surface.volume,
        averaging=averaging,
        dispersion_class=dispersion_class(surface),
        dispersion_energy=dispersion_energy(surface),
        origin=surface.origin,
    )


def single_profile(surface: Surface, averaging: Averaging = MULLINS) -> SigmaProfile:
    """The unsplit sigma profile of COSMO-SAC 2002."""
    sigmas = average_sigmas(surface, averaging)
    return bin_profile(surface, averaging, sigmas, ("all",), np.zeros(len(sigmas), dtype=np.int64))


def split_profile(
    surface: Surface, averaging: Averaging = HSIEH, sigma_0: float = 0.007
) -> SigmaProfile:
    """The three sigma profiles of COSMO-SAC 2010: NHB, OH and OT (Bell 2020).

    A segment can bond if it lies on N, O or F and is positive, or on a hydrogen of one of those and
    is negative. It does so with the probability 1 − exp(−σ² / 2 σ₀²), with `sigma_0` in e/Å².
    """
    sigmas = average_sigmas(surface, averaging)
    on_hydrogen = np.array([element == "H" for element in surface.elements])[surface.segment_atoms]
    atom_kinds = np.array([_atom_kind(surface, atom) for atom in range(len(surface.elements))])
    polarised = np.where(on_hydrogen, sigmas < 0.0, sigmas > 0.0)
    segment_kinds = np.where(polarised, atom_kinds[surface.segment_atoms], 0)
    profile = bin_profile(surface, averaging, sigmas, SPLIT_KINDS, segment_kinds)
    idle = profile.areas[1:] * np.exp(-0.5 * (profile.sigmas / sigma_0) ** 2)
    profile.areas[1:] -= idle
    profile.areas[0] += idle.sum(axis=0)
    return profile


def _atom_kind(surface: Surface, atom: int) -> int:
    """The index in `SPLIT_KINDS` of the bonds that an atom can take part in."""
    element = surface.elements[atom]
    bonded = {surface.elements[other] for other in surface.neighbours[atom]}
    if (element == "H" and "O" in bonded) or (element == "O" and "H" in bonded):
        return SPLIT_KINDS.index("OH")
    if element in ("N", "O", "F") or (element == "H" and bonded & {"N", "F"}):
        return SPLIT_KINDS.index("OT")
    return SPLIT_KINDS.index("NHB")
