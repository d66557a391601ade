"""A salt is one component, whose surface is that of its ions."""

import numpy as np
import pytest

from thermo_cosmosac import COSMOSAC2010, CosmoSacWarning, Database
from thermo_cosmosac.errors import InputError, MissingSurfaceError
from thermo_cosmosac.models import MODELS, SigmaModel
from thermo_cosmosac.surface import Salt


def load(name):
    return Database.bundled().find(name).load()


@pytest.mark.parametrize("cls", [cls for cls in MODELS.values() if issubclass(cls, SigmaModel)])
def test_the_contacts_of_a_salt_are_those_of_its_ions(cls):
    ions, ethanol = (load("choline"), load("chloride")), load("ethanol")
    whole = cls.from_surfaces([ethanol, Salt("choline chloride", ions)], 350.0, [0.5, 0.5])
    options = {"drop_undefined": True} if cls is MODELS["dsp"] else {}
    apart = cls.from_surfaces([ethanol, *ions], 350.0, [1 / 3] * 3, **options)
    assert whole.lngamma_parts()["residual"][0] == pytest.approx(
        apart.lngamma_parts()["residual"][0]
    )
    assert whole.formulas == ["C2H6O", "C5H14ClNO"]
    assert apart.formulas[1:] == ["C5H14NO+", "Cl-"]
    turned = cls.from_surfaces([ethanol, Salt("the same", ions[::-1])], 350.0, [0.5, 0.5])
    np.testing.assert_allclose(turned.lngammas(), whole.lngammas(), atol=1e-9)
    assert cls.from_json(whole.as_json()).gammas() == whole.gammas()


@pytest.mark.parametrize("names", [[], ["choline"], ["choline", "chloride", "water"]])
def test_a_salt_is_neutral_and_all_ions(names):
    with pytest.raises(InputError, match="sum to 0"):
        Salt("any", tuple(map(load, names)))


@pytest.mark.parametrize(
    ("names", "xs", "reason"),
    [
        (["ammonium chloride", "methanol"], None, "inorganic"),
        (["water", "[bmim][BF4]"], [0.99, 0.01], "dilute in water"),
    ],
)
def test_a_model_warns_where_it_needs_a_long_range_term(names, xs, reason):
    with pytest.warns(CosmoSacWarning, match=f"{reason}.*long-range"):
        COSMOSAC2010.from_IDs(names, xs=xs)


def test_a_metal_salt_without_a_surface_names_that_limit_too():
    with pytest.raises(MissingSurfaceError, match=r"sodium.*long-range"):
        COSMOSAC2010.from_IDs(["NaCl", "water"])
