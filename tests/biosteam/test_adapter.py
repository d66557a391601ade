"""With the real thermosteam. It patches thermo's classes, so give it an environment of its own."""

import pickle

import numpy as np
import pytest

tmo = pytest.importorskip("thermosteam", reason="needs thermosteam, which needs Python 3.12")

from thermo_cosmosac import COSMOSAC, COSMOSAC2010, make_flasher  # noqa: E402
from thermo_cosmosac.biosteam import CosmoSacActivityCoefficients as Gamma  # noqa: E402
from thermo_cosmosac.equilibrium import liquid_split  # noqa: E402
from thermo_cosmosac.errors import CosmoSacError, InputError  # noqa: E402

IDS = ["Ethanol", "Water", "Acetone", "Toluene"]


@pytest.fixture(scope="module")
def chemicals():
    return tmo.Chemicals(IDS)


@pytest.fixture(scope="module")
def flasher(chemicals):
    return make_flasher(
        IDS, gas="ideal", vapor_pressures={each.ID: each.Psat for each in chemicals}
    )


def stream(chemicals, zs, **options):
    thermo = tmo.Thermo(chemicals, **{"Gamma": Gamma, **options})
    return tmo.Stream(None, flow=np.array(zs), thermo=thermo)


@pytest.mark.parametrize("zs", [[0.4, 0.6, 0.0, 0.0], [0.3, 0.4, 0.3, 0.0], [0.5, 0.0, 0.2, 0.3]])
def test_its_flash_agrees_with_ours(zs, chemicals, flasher):
    bubble, half, dew = (flasher.flash(zs=zs, P=101325.0, VF=VF) for VF in (0.0, 0.5, 1.0))
    feed = stream(chemicals, zs)
    assert abs(feed.bubble_point_at_P(101325.0).T - bubble.T) < 1e-3
    assert abs(feed.dew_point_at_P(101325.0).T - dew.T) < 1e-3
    feed.vle(T=half.T, P=101325.0)
    np.testing.assert_allclose(feed.imol["g"].to_array(), 0.5 * np.array(half.gas.zs), atol=1e-4)
    feed.vle(V=0.5, P=101325.0)
    assert abs(feed.T - half.T) < 1e-2


def test_its_decanter_agrees_with_ours(chemicals):
    zs = [0.0, 0.5, 0.1, 0.4]
    feed = stream(chemicals, zs)
    feed.lle(T=300.0)
    theirs = sorted(feed.imol[phase].to_array().tolist() for phase in "lL")
    ours = liquid_split(COSMOSAC.from_IDs(IDS), 300.0, zs)
    np.testing.assert_allclose(theirs, sorted(list(b * np.array(xs)) for b, xs in ours), atol=1e-4)


def test_its_heat_of_mixing_is_ours(chemicals):
    zs = np.array([0.3, 0.5, 0.2, 0.0])
    mixture = tmo.mixture.GibbsExcessMixture.from_chemicals(chemicals, Gamma)
    model = COSMOSAC.from_IDs(IDS, T=320.0, xs=zs)
    assert mixture.HE(zs, 320.0, 1e5) == pytest.approx(model.HE(), rel=1e-4)
    assert mixture.CnE(zs, 320.0, 1e5) == pytest.approx(model.CpE(), rel=1e-3)


def test_other_models_names_and_chemicals_without_a_structure(chemicals):
    ash, spirit = (tmo.Chemical(ID, search_db=False, MW=1.0) for ID in ("MyAsh", "MySpirit"))
    model = COSMOSAC2010.from_IDs(["water", "acetone", "ethanol"], T=330.0, xs=[0.75, 0.0, 0.25])
    wanted = [model.gammas()[2], 1.0, model.gammas()[0]]
    for source in (model, "2010"):
        chosen = Gamma.using(source, IDs={"MySpirit": "ethanol"}, ideal=["MyAsh"])
        gamma = chosen([spirit, ash, chemicals.Water])
        assert gamma([0.2, 0.2, 0.6], 330.0) == pytest.approx(wanted)
    with pytest.raises(CosmoSacError, match=r"using\(ideal="):
        Gamma([ash, chemicals.Water])
    with pytest.raises(InputError, match="lacks Toluene"):
        Gamma.using(model)([chemicals.Toluene, chemicals.Water])


def test_a_package_pickles(chemicals):
    thermo = pickle.loads(pickle.dumps(tmo.Thermo(chemicals, Gamma=Gamma)))
    assert thermo.Gamma is Gamma
