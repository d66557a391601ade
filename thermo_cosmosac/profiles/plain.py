"""A sigma profile as plain data, and on a common grid."""

import dataclasses
import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from thermo_cosmosac._support import Floats
from thermo_cosmosac.errors import FileFormatError, InputError
from thermo_cosmosac.profiles.binning import LARGEST_SIGMA, sigma_grid
from thermo_cosmosac.sigma_profile import SIGMA_STEP, Averaging, SigmaProfile
from thermo_cosmosac.surface import Origin

SALT = "SALT"
"""The dispersion class of a salt."""


def areas_on_grid(profile: SigmaProfile, grid: Floats) -> Floats:
    """A profile's areas on a grid that is at least as wide, after checking that they are usable."""
    areas, bins = profile.areas, len(profile.sigmas)
    margin = (len(grid) - bins) // 2
    fits = margin >= 0 and areas.shape == (len(profile.kinds), bins)
    if not (fits and np.abs(grid[margin : margin + bins] - profile.sigmas).max() < 1e-8):
        raise InputError(
            f"The profile of {profile.name} must have one row of areas a kind, on a grid that is "
            f"symmetric about 0 with steps of {SIGMA_STEP} e/Å²."
        )
    # Other programs leave areas of -1e-15 Å² where a segment falls on a grid point.
    if not (areas.min() > -1e-9 and 0.0 < areas.sum() < math.inf and 0 < profile.volume < math.inf):
        raise InputError(
            f"The profile of {profile.name} needs a positive volume and area, and no negative bin."
        )
    padded = np.zeros((len(areas), len(grid)))
    padded[:, margin : margin + bins] = np.maximum(areas, 0.0)
    return padded


def add_profiles(name: str, profiles: Sequence[SigmaProfile]) -> SigmaProfile:
    """The profile of several molecules taken as one, such as the ions of a salt.

    The dispersion energies of Hsieh 2014 are not defined for it.
    """
    grid = max((profile.sigmas for profile in profiles), key=len)
    return SigmaProfile(
        name=name,
        sigmas=grid,
        areas=np.sum([areas_on_grid(profile, grid) for profile in profiles], axis=0),
        kinds=profiles[0].kinds,
        volume=sum(profile.volume for profile in profiles),
        averaging=profiles[0].averaging,
        dispersion_class=SALT,
        origin=profiles[0].origin,
    )


def profile_to_dict(profile: SigmaProfile) -> dict[str, Any]:
    """JSON data for a profile. Each kind has its first occupied bin, in steps from σ = 0."""
    rows = []
    for kind, areas in zip(profile.kinds, profile.areas.astype(float), strict=True):
        occupied = np.flatnonzero(areas)
        start, end = (int(occupied[0]), occupied[-1] + 1) if len(occupied) else (len(areas) // 2, 0)
        rows.append([kind, start - len(areas) // 2, areas[start:end].tolist()])
    energy = profile.dispersion_energy
    return {
        "name": profile.name,
        "volume": float(profile.volume),
        "averaging": profile.averaging and [*map(float, dataclasses.astuple(profile.averaging))],
        "dispersion_class": profile.dispersion_class,
        "dispersion_energy": None if energy is None or math.isnan(energy) else float(energy),
        "origin": list(dataclasses.astuple(profile.origin)),
        "areas": rows,
    }


def profile_from_dict(data: Mapping[str, Any]) -> SigmaProfile:
    """The inverse of `profile_to_dict`."""
    try:
        rows = data["areas"]
        largest = max(max(-start, start + len(values) - 1) for _, start, values in rows)
        grid = sigma_grid(min(largest * SIGMA_STEP, LARGEST_SIGMA))
        areas = np.zeros((len(rows), len(grid)))
        for row, (_, start, values) in zip(areas, rows, strict=True):
            row[len(grid) // 2 + start :][: len(values)] = values
        return SigmaProfile(
            name=data["name"],
            sigmas=grid,
            areas=areas,
            kinds=tuple(kind for kind, _, _ in rows),
            volume=float(data["volume"]),
            averaging=data["averaging"] and Averaging(*data["averaging"]),
            dispersion_class=data["dispersion_class"],
            dispersion_energy=data["dispersion_energy"],
            origin=Origin(*data["origin"]),
        )
    except (KeyError, TypeError, ValueError) as error:
        raise FileFormatError(f"A stored sigma profile is damaged: {error!r}") from error
