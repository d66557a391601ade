"""Surfaces and profiles, from and to the files of other programs."""

from thermo_cosmosac.formats._checks import UnsuitableSurfaceError
from thermo_cosmosac.formats.reading import read_cosmo, read_file, read_sigma
from thermo_cosmosac.formats.sigma_files import write_sigma
from thermo_cosmosac.formats.turbomole import write_cosmo

__all__ = [
    "UnsuitableSurfaceError",
    "read_cosmo",
    "read_file",
    "read_sigma",
    "write_cosmo",
    "write_sigma",
]
