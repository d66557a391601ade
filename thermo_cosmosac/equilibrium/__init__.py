"""Phase equilibria through thermo: flashers, diagrams, solubility and screening."""

from thermo_cosmosac.equilibrium.build import make_flasher
from thermo_cosmosac.equilibrium.flasher import StableFlash

__all__ = ["StableFlash", "make_flasher"]
