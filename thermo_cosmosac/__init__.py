"""COSMO-SAC and F-SAC activity models for thermo.

Names are imported on first use, so that a program pays only for the parts that it needs.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from thermo_cosmosac._moved import forward_imports
from thermo_cosmosac.errors import CosmoSacError, CosmoSacWarning

if TYPE_CHECKING:
    from thermo_cosmosac.database import Database
    from thermo_cosmosac.equilibrium import make_flasher
    from thermo_cosmosac.formats import read_cosmo
    from thermo_cosmosac.models import (
        COSMOSAC,
        COSMOSAC2002,
        COSMOSAC2010,
        COSMOSACDHB,
        FSAC,
        COSMOSACdsp,
    )

_HOMES = {
    "COSMOSAC": "models",
    "COSMOSAC2002": "models",
    "COSMOSAC2010": "models",
    "COSMOSACdsp": "models",
    "COSMOSACDHB": "models",
    "FSAC": "models",
    "Database": "database",
    "make_flasher": "equilibrium",
    "read_cosmo": "formats",
}

__all__ = [
    "COSMOSAC",
    "COSMOSAC2002",
    "COSMOSAC2010",
    "COSMOSACDHB",
    "FSAC",
    "COSMOSACdsp",
    "CosmoSacError",
    "CosmoSacWarning",
    "Database",
    "make_flasher",
    "read_cosmo",
]

forward_imports()


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return list(__all__)
