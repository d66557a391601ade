"""From a structure to its surface, with RDKit, tblite and PySCF (the extra ``[quantum]``)."""

from thermo_cosmosac.quantum.calculation import Calculation, compute_surface
from thermo_cosmosac.quantum.molecule import Molecule, read_molecules

__all__ = ["Calculation", "Molecule", "compute_surface", "read_molecules"]
