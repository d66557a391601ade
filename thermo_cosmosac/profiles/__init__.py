"""From a molecule's surface to its sigma profile."""

from thermo_cosmosac.formats.sigma_files import MULLINS
from thermo_cosmosac.profiles.averaging import HSIEH
from thermo_cosmosac.profiles.binning import single_profile, split_profile
from thermo_cosmosac.profiles.directions import directional_profile, hydrogen_bond_centres

__all__ = [
    "HSIEH",
    "MULLINS",
    "directional_profile",
    "hydrogen_bond_centres",
    "single_profile",
    "split_profile",
]
