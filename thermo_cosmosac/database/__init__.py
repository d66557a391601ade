"""From a name to a surface: the bundled set, the user's store, and folders of other files."""

from thermo_cosmosac.database.computing import Outcome, compute
from thermo_cosmosac.database.entry import Entry
from thermo_cosmosac.database.layers import Database

__all__ = ["Database", "Entry", "Outcome", "compute"]
