import pytest

from thermo_cosmosac import COSMOSAC, CosmoSacWarning
from thermo_cosmosac.equilibrium import binary_lle, liquid_split, ternary_lle
from thermo_cosmosac.errors import InputError


def test_liquids_are_never_charged_and_a_salt_in_water_warns_once():
    ions = COSMOSAC.from_IDs(["choline", "chloride", "water"])
    for split in (lambda: liquid_split(ions, 300.0, [0.1, 0.1, 0.8]), lambda: ternary_lle(ions)):
        with pytest.raises(InputError, match="is an ion"):
            split()
    salt = COSMOSAC.from_IDs(["[bmim][PF6]", "water"])
    with pytest.warns(CosmoSacWarning) as caught:
        binary_lle(salt, 290.0, 310.0, 3)
    assert sum("Debye" in str(warning.message) for warning in caught) == 1
