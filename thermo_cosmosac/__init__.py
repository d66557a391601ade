"""COSMO-SAC and F-SAC activity models for thermo."""

from thermo_cosmosac.errors import CosmoSacError, CosmoSacWarning

__all__ = ["CosmoSacError", "CosmoSacWarning"]
