import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI

from thermo_cosmosac import CosmoSacWarning, make_flasher
from thermo_cosmosac.compound import Compound
from thermo_cosmosac.equilibrium.components import look_up
from thermo_cosmosac.equilibrium.pure.cubic import cubic_constants
from thermo_cosmosac.equilibrium.pure.vapor_pressures import vapor_pressure_of
from thermo_cosmosac.errors import MissingDataError


@pytest.mark.parametrize("fluid", ["CO2", "methane", "water", "ethanol", "toluene"])
def test_the_vapour_pressure_is_coolprops(fluid):
    constants = cubic_constants(look_up(fluid))
    Ts = constants.Tc * np.array([0.75, 0.85, 0.97])
    assert not constants.estimated
    assert constants.Psat(Ts) == pytest.approx(PropsSI("P", "T", Ts, "Q", 0, fluid), rel=0.03)


def test_an_estimated_critical_point_follows_its_measured_neighbour():
    """Joback's table gives gamma-caprolactone 591 K, but gamma-butyrolactone has 731 K."""
    compound = look_up("695-06-7")
    larger, smaller = cubic_constants(compound), cubic_constants(look_up("96-48-0"))
    assert larger.estimated
    assert larger.Tc == pytest.approx(smaller.Tc, rel=0.05)
    assert 1.2 < larger.b / smaller.b < 1.6
    assert larger.Psat(400.0) == pytest.approx(vapor_pressure_of(compound)(400.0), rel=0.03)


def test_a_critical_point_that_does_not_suit_the_vapour_pressure_is_reported():
    with pytest.warns(CosmoSacWarning, match="misses the vapour pressure of ethanol"):
        make_flasher(["ethanol"], eos="PR", critical={"ethanol": (420.0, 2e7)})


def test_an_unknown_critical_point_is_asked_for():
    with pytest.raises(MissingDataError, match="critical="):
        cubic_constants(Compound("mine"))
