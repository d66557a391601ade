"""F-SAC: the segment theory of COSMO-SAC, with fitted charges of functional groups."""

from thermo_cosmosac.models.fsac.fragments import fragment
from thermo_cosmosac.models.fsac.model import FSAC

__all__ = ["FSAC", "fragment"]
