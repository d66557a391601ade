import copy
import gzip
import json
import pickle
import subprocess
import sys
from itertools import permutations
from pathlib import Path

import numpy as np
import pytest
import stable_flashes
from CoolProp.CoolProp import PropsSI
from flash_checks import problems
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import brentq
from thermo import EquilibriumState, EquilibriumStream, FlashVL, FlashVLN

from thermo_cosmosac import COSMOSAC2010, make_flasher
from thermo_cosmosac.equilibrium import StableFlash, azeotropes
from thermo_cosmosac.errors import FileFormatError, InputError
from thermo_cosmosac.models import MODELS

ATM = 101325.0
STORED = Path(__file__).parents[2] / "data" / "stored" / "flasher-v1.json.gz"


def checked(flasher, zs, same_as=None, **specs):
    state = flasher.flash(zs=zs, **specs)
    assert problems(state, specs, same_as) == []
    return state


@pytest.mark.parametrize(
    ("size", "count", "model", "gas"),
    [(2, 8, "2010", "ideal"), (3, 4, None, None), (2, 2, None, "PR"), (7, 1, None, None)],
)
def test_random_mixtures_under_all_specifications(size, count, model, gas):
    liquids = stable_flashes.bundled_liquids()
    systems = list(stable_flashes.run(size, range(count), liquids, model=model, gas=gas))
    assert [(label, r[0], r[3]) for label, results in systems for r in results if r[3]] == []
    assert {r[0] for _, results in systems for r in results} == {
        "T-P",
        "P-VF",
        "T-VF",
        "P-H",
        "P-S",
        "V-U",
    }


def test_the_checker_rejects_what_thermo_returns(flasher_of):
    ours = flasher_of("hexane", "water")
    theirs = FlashVL(ours.constants, ours.correlations, ours.gas, ours.liquid0)
    specs = {"T": 300.0, "P": 1e7}
    assert "more stable" in problems(theirs.flash(zs=[0.5, 0.5], **specs), specs)[0]


@pytest.mark.parametrize("with_unifac", [False, True])
def test_hexane_and_water_boil_where_their_vapour_pressures_add_up(
    with_unifac, flasher_of, unifac_of
):
    IDs = ("hexane", "water")
    flasher = make_flasher(IDs, unifac_of(*IDs) if with_unifac else COSMOSAC2010, gas="ideal")
    for T in (325.0, 330.0, 334.0):
        assert checked(flasher, [0.5, 0.5], T=T, P=ATM).phase == "LL"
    expected = brentq(
        lambda T: sum(PropsSI("P", "T", T, "Q", 0, ID.title()) for ID in IDs) - ATM, 320, 350
    )
    assert expected == pytest.approx(334.5, abs=0.1)
    for VF in (0.0, 0.3):
        state = checked(flasher, [0.5, 0.5], P=ATM, VF=VF)
        assert state.phase == "VLL"
        # Dortmund UNIFAC dissolves a few per cent of water in hexane, which lowers its pressure.
        assert pytest.approx(expected, abs=0.7 if with_unifac else 0.05) == state.T
    assert checked(flasher, [0.5, 0.5], T=330.0, VF=0.0).phase == "VLL"


def test_heating_passes_through_the_three_phase_point(flasher_of):
    flasher, zs = flasher_of("hexane", "water"), [0.5, 0.5]
    cold, hot = (flasher.flash(T=T, P=ATM, zs=zs).H() for T in (320.0, 380.0))
    states = [checked(flasher, zs, P=ATM, H=H) for H in np.linspace(cold, hot, 7)]
    assert list(dict.fromkeys(state.phase for state in states)) == ["LL", "VLL", "VL", "V"]
    assert np.ptp([state.T for state in states if state.phase == "VLL"]) < 1e-5


def test_the_order_of_components_does_not_matter(flasher_of):
    feed = {"water": 0.225, "acetone": 0.55, "dichloromethane": 0.225}
    results = []
    for IDs in permutations(feed):
        state = checked(flasher_of(*IDs), [feed[ID] for ID in IDs], T=298.15, P=ATM)
        results.append([[p.beta, *(p.zs[IDs.index(ID)] for ID in feed)] for p in state.phases])
    assert np.ptp(results, axis=0).max() < 1e-7


@pytest.mark.parametrize("spec", ["H", "S", "U", "V"])
@pytest.mark.parametrize("fixed", ["T", "P"])
def test_a_two_phase_state_is_found_again_with_unifac(fixed, spec, unifac_of):
    flasher = make_flasher(["ethanol", "water"], unifac_of("ethanol", "water"))
    origin = flasher.flash(T=355.0, P=ATM, zs=[0.4, 0.6])
    state = flasher.flash(zs=[0.4, 0.6], **{name: origin.value(name) for name in (fixed, spec)})
    assert 0.0 < origin.VF < 1.0
    assert pytest.approx((355.0, ATM, origin.VF), rel=1e-7) == (state.T, state.P, state.VF)


def test_agrees_with_thermo_where_that_is_right(flasher_of):
    ours = flasher_of("acetone", "methanol")
    theirs = FlashVL(ours.constants, ours.correlations, ours.gas, ours.liquid0)
    T = ours.flash(P=ATM, VF=0.5, zs=[0.25, 0.75]).T
    for specs in ({"P": ATM, "VF": 0.0}, {"T": 330.0, "VF": 1.0}, {"T": T, "P": ATM}):
        a, b = (flasher.flash(zs=[0.25, 0.75], **specs) for flasher in (ours, theirs))
        assert [a.T, a.P, a.VF, *a.gas.zs] == pytest.approx([b.T, b.P, b.VF, *b.gas.zs], rel=1e-5)


def test_three_liquids(flasher_of):
    flasher = flasher_of("water", "hexane", "nitromethane")
    assert checked(flasher, [0.3, 0.3, 0.4], T=290.0, P=ATM).liquid_count == 3


def test_a_liquid_that_lies_between_two_components_is_found(flasher_of):
    flasher = flasher_of("2,4,4-trimethyl-1-pentene", "water", "1,2-dimethoxyethane")
    checked(flasher, [0.365, 0.525, 0.11], T=270.0, P=ATM)


@pytest.mark.parametrize("A", [-12.0, -4.0, 1.999, 2.01, 12.0])
def test_strong_attraction_and_nearly_critical_liquids(A, margules):
    flasher = make_flasher(["benzene", "toluene"], margules(A))
    assert checked(flasher, [0.49, 0.51], T=300.0, P=ATM).liquid_count == 1 + (A > 2.0)
    for VF in (0.0, 0.4, 1.0):
        checked(flasher, [0.3, 0.7], P=ATM, VF=VF)


@given(trace=st.sampled_from([0.0, 1e-30, 1e-12, 1e-9, 1e-6]), VF=st.floats(0.01, 0.99))
def test_an_almost_pure_feed_boils_at_its_boiling_point(flasher_of, trace, VF):
    state = checked(flasher_of("ethanol", "water"), [trace, 1.0 - trace], P=ATM, VF=VF)
    assert pytest.approx(PropsSI("T", "P", ATM, "Q", 0, "water"), abs=1e-3) == state.T


@pytest.mark.parametrize("VF", [1e-300, 1e-11, 1e-7, 1.0 - 1e-7, 1.0 - 1e-11])
def test_a_trace_of_a_phase_lies_at_the_boundary(VF, flasher_of):
    flasher = flasher_of("acetone", "methanol")
    state = checked(flasher, [0.3, 0.7], P=ATM, VF=VF)
    assert pytest.approx(flasher.flash(P=ATM, VF=round(VF), zs=[0.3, 0.7]).T) == state.T


@pytest.mark.parametrize("A", [-9.0, -2.0, 1.9])
def test_a_feed_at_or_beside_an_azeotrope(A, margules):
    flasher = make_flasher(["benzene", "toluene"], margules(A))
    [azeotrope] = azeotropes(flasher)
    for offset in (0.0, 1e-7, 1e-6, 1e-5, 1e-4, 1e-3):
        zs = [azeotrope.y + offset, 1.0 - azeotrope.y - offset]
        state = checked(flasher, zs, P=ATM, VF=0.7)
        assert pytest.approx(azeotrope.T, abs=0.01) == state.T
        checked(flasher, zs, state, P=ATM, H=state.H())


def test_one_component(flasher_of):
    flasher = flasher_of("water")
    origin = flasher.flash(P=ATM, VF=0.25)
    assert pytest.approx(0.25) == flasher.flash(P=ATM, H=origin.H()).VF


def test_it_is_a_thermo_flasher_with_thermos_results(flasher_of):
    flasher = flasher_of("hexane", "water")
    state = flasher.flash(T=300.0, P=ATM, zs=np.array([0.5, 0.5]))
    assert isinstance(flasher, FlashVLN)
    assert type(state) is EquilibriumState
    assert sorted(liquid.rho_mass() for liquid in state.liquids) == pytest.approx([653, 997], abs=2)
    stream = EquilibriumStream(flasher, P=ATM, VF=0.2, ns=[3.0, 3.0], hot_start=state)
    assert (stream.phase, stream.n) == ("VLL", 6.0)
    steam = flasher.flash(T=400.0, P=ATM, zs=[0.0, 1.0]).gas
    assert steam.k() == pytest.approx(PropsSI("L", "T", 400.0, "P", ATM, "water"), rel=0.05)


@pytest.mark.filterwarnings("ignore:The parameter set")
@pytest.mark.parametrize("name", MODELS)
def test_every_model_flashes_and_survives_pickle_and_json(name):
    flasher = make_flasher(["ethanol", "water"], name, gas="PR")
    assert type(flasher.liquid0.GibbsExcessModel) is MODELS[name]
    state = checked(flasher, [0.2, 0.8], P=ATM, VF=0.5)
    assert 350.0 < state.T < 372.0
    stored = json.loads(json.dumps(flasher.as_json()))
    for twin in pickle.loads(pickle.dumps(flasher)), StableFlash.from_json(stored):
        assert twin == flasher
        assert twin.flash(P=ATM, VF=0.5, zs=[0.2, 0.8]).H() == pytest.approx(state.H(), rel=1e-9)
    assert EquilibriumState.from_json(json.loads(json.dumps(state.as_json()))).H() == state.H()


def test_a_stored_flasher_opens_in_a_new_process_without_coolprop():
    program = (
        "import gzip, json, sys; from thermo_cosmosac.equilibrium import StableFlash;"
        "flasher = StableFlash.from_json(json.load(gzip.open(sys.argv[1])));"
        "print(flasher.flash(T=340.0, P=5e5, zs=[0.2, 0.3, 0.5]).VF, 'CoolProp' in sys.modules)"
    )
    VF, loaded = subprocess.check_output([sys.executable, "-c", program, STORED], text=True).split()
    assert (float(VF), loaded) == (pytest.approx(0.228220591, rel=1e-7), "False")


def test_a_flasher_from_a_later_version_is_refused():
    stored = json.loads(gzip.decompress(STORED.read_bytes()))
    before = copy.deepcopy(stored)
    StableFlash.from_json(stored)
    assert stored == before
    stored["pyid_0"]["json_version"] = 2
    with pytest.raises(FileFormatError, match="later version"):
        StableFlash.from_json(stored)


@pytest.mark.parametrize(
    ("specs", "message"),
    [
        ({"zs": [0.5, 0.4]}, "sum to 1"),
        ({"zs": [1.0]}, "2 mole fractions"),
        ({"zs": [1.5, -0.5]}, "none negative"),
        ({"zs": [np.nan, 0.5]}, "mole fractions"),
        ({"T": -5.0}, "above 0 K"),
        ({"P": np.inf}, "above 0 Pa"),
        ({"T": None, "VF": 1.5}, "from 0 to 1"),
        ({"VF": 0.5}, "either T or P"),
        ({"T": None, "H": np.nan}, "finite"),
        ({"T": None, "H": 1e9}, "no state with H"),
    ],
)
def test_bad_specifications(flasher_of, specs, message):
    with pytest.raises(InputError, match=message):
        flasher_of("ethanol", "water").flash(**{"zs": [0.5, 0.5], "T": 300.0, "P": ATM, **specs})


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"IDs": "ethanol"}, "list of compounds"),
        ({"IDs": ["chloride", "water"]}, "chloride is an ion"),
        ({"model": "nrtl"}, "no model 'nrtl'"),
        ({"gas": "PRR"}, "no gas 'PRR'"),
        ({"kijs": [[0, 0], [0, 0]]}, "cubic gas"),
        ({"gas": "PR", "kijs": [0.1]}, "2 by 2"),
        ({"vapor_pressures": {"hexane": "EOS"}}, "not a component"),
        ({"vapor_pressures": {"water": "STEAM"}}, "Its methods are: .*IAPWS"),
        ({"vapor_pressures": {"water": (1, 2)}}, r"\(A, B, C\)"),
        ({"henry": ["ethanol", "water"]}, "needs a solvent"),
    ],
)
def test_bad_arguments(arguments, message):
    with pytest.raises(InputError, match=message):
        make_flasher(**{"IDs": ["ethanol", "water"], "model": COSMOSAC2010, **arguments})
