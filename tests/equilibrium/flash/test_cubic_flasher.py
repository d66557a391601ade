import json
import pickle
from functools import cache

import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI
from cubic_flashes import lowest_distance, run
from flash_checks import problems

from thermo_cosmosac import CosmoSacWarning, make_flasher
from thermo_cosmosac.equilibrium import StableFlash
from thermo_cosmosac.equilibrium.flash.cubic.bubbles import bubble_pressures
from thermo_cosmosac.errors import InputError, MissingDataError

LIQUIDS = ["ethanol", "methanol", "acetone", "hexane", "decane", "toluene", "water"]
REFRIGERANTS = "difluoromethane", "pentafluoroethane"


@cache
def flasher_of(*IDs):
    return make_flasher(IDs, eos="PR")


def flash(IDs, z, same_as=None, solution=None, **specs):
    """A state of a binary or of a whole feed, which has passed every check."""
    zs = [z, 1.0 - z] if np.isscalar(z) else z
    state = flasher_of(*IDs).flash(zs=zs, solution=solution, **specs)
    assert problems(state, specs, same_as, lowest_distance) == []
    return state


def test_random_states_are_stable_and_meet_their_specifications():
    results = [(label, each) for label, _, some in run(range(12), LIQUIDS) for each in some]
    assert [(label, specs, found) for label, (specs, _, _, found) in results if found] == []
    assert {"V", "L", "VL"} <= {state.phase for _, (_, state, *_) in results}


@pytest.mark.parametrize(
    ("IDs", "z", "specs", "name", "expected", "tolerance"),
    [
        (("butane", "hexane"), 0.3, {"P": 28e5, "VF": 0.0}, "T", 469.8, 0.004),
        (("butane", "hexane"), 0.3, {"P": 28e5, "VF": 1.0}, "T", 479.8, 0.004),
        (REFRIGERANTS, 0.6976, {"T": 338.0, "VF": 1.0}, "P", 42.6e5, 0.04),
        (("methane", "ethane"), 0.0996, {"T": 280.0, "VF": 0.0}, "P", 40.4e5, 0.04),
        (("carbon dioxide", "nitrogen"), 0.95, {"T": 250.0, "VF": 0.0}, "P", 47.4e5, 0.15),
    ],
)
def test_boundaries_are_those_of_reference_equations(IDs, z, specs, name, expected, tolerance):
    assert flash(IDs, z, **specs).value(name) == pytest.approx(expected, rel=tolerance)


@pytest.mark.parametrize(("T", "phase"), [(298.15, "LL"), (308.0, "VL")])
def test_compressed_carbon_dioxide_dissolves_in_water_as_measured(T, phase):
    state = flash(("carbon dioxide", "water"), 0.5, T=T, P=1e7)
    assert state.phase == phase
    assert state.heaviest_liquid.zs[0] == pytest.approx(0.024, rel=0.3)


@pytest.mark.parametrize(
    ("ID", "fluid", "T"), [("CO2", "CO2", 280.0), ("propane", "Propane", 300.0)]
)
def test_a_pure_fluid_boils_as_in_coolprop(ID, fluid, T):
    state = flash((ID,), [1.0], T=T, VF=0.4)
    liquid, gas = (PropsSI("Hmolar", "T", T, "Q", Q, fluid) for Q in (0, 1))
    assert pytest.approx(PropsSI("P", "T", T, "Q", 0, fluid), rel=0.015) == state.P
    assert state.gas.H() - state.liquid0.H() == pytest.approx(gas - liquid, rel=0.04)
    assert state.liquid0.rho() == pytest.approx(PropsSI("Dmolar", "T", T, "Q", 0, fluid), rel=0.06)
    for specs in ({"H": state.H()}, {"S": state.S()}, {"VF": 0.4}):
        flash((ID,), [1.0], state, P=state.P, **specs)
    with pytest.raises(InputError, match="past its critical point"):
        flash((ID,), [1.0], T=400.0, VF=0.4)


def test_a_retrograde_gas_has_two_dew_points_and_no_bubble_point():
    IDs, z, T = ("methane", "butane"), 0.85, 300.0
    low, high = (flash(IDs, z, solution=which, T=T, VF=1.0).P for which in ("low", "high"))
    assert pytest.approx(low) == flash(IDs, z, T=T, VF=1.0).P
    Ps = [0.99 * low, 1.01 * low, 0.99 * high, 1.01 * high]
    assert [flash(IDs, z, T=T, P=P).phase_count for P in Ps] == [1, 2, 2, 1]
    first, second = (flash(IDs, z, solution=which, T=T, VF=0.97).P for which in ("low", "high"))
    assert low < first < second < high
    with pytest.raises(InputError, match=r"VF runs from 0\.\d+ to 1\.000"):
        flash(IDs, z, T=T, VF=0.0)
    with pytest.raises(InputError, match="'high' or 'low'"):
        flash(IDs, z, solution="upper", T=T, VF=1.0)


def test_dew_points_are_found_up_to_the_highest_temperature_that_has_one():
    IDs, z = ("methane", "butane"), 0.85
    hottest = max((flash(IDs, z, P=P, VF=1.0) for P in (5e6, 6e6, 7e6, 8e6)), key=lambda s: s.T)
    found = [flash(IDs, z, solution=which, T=hottest.T, VF=1.0).P for which in ("low", "high")]
    assert min(abs(P / hottest.P - 1.0) for P in found) < 1e-4
    assert found[0] < found[1] < 1.5 * found[0]


@pytest.mark.parametrize("T", [250.0, 338.0, 342.0])
@pytest.mark.parametrize("VF", [0.0, 0.3, 1.0])
def test_a_blend_that_boils_within_a_sliver_is_not_missed(T, VF):
    state = flash(REFRIGERANTS, 0.6976, T=T, VF=VF)
    flash(REFRIGERANTS, 0.6976, state, P=state.P, VF=VF)
    if 0.0 < VF < 1.0:
        flash(REFRIGERANTS, 0.6976, state, P=state.P, T=T)
        flash(REFRIGERANTS, 0.6976, state, P=state.P, H=state.H())


def test_three_phases():
    IDs, zs = ("methane", "decane", "water"), [0.4, 0.3, 0.3]
    state = flash(IDs, zs, T=350.0, P=5e6)
    assert state.phase == "VLL"
    for specs in ({"H": state.H()}, {"S": state.S()}, {"V": state.V()}):
        flash(IDs, zs, state, P=5e6, **specs)
    flash(IDs, zs, state, T=350.0, VF=state.VF)
    flash(IDs, zs, state, V=state.V(), U=state.U())
    assert flash(IDs, zs, T=350.0, VF=0.0).phase == "VLL"


def test_two_liquids_of_a_binary_boil_at_one_temperature():
    states = [flash(("hexane", "water"), 0.5, P=1e6, VF=VF) for VF in (0.0, 0.2, 0.5)]
    assert {state.phase for state in states} == {"VLL"}
    assert np.ptp([state.T for state in states]) < 1e-5
    flash(("hexane", "water"), 0.5, states[1], P=1e6, H=states[1].H())


def test_liquids_on_the_verge_of_splitting_have_a_bubble_point():
    IDs, one, two = ("ethanol", "water", "cyclohexane"), [0.6, 0.04, 0.36], [0.35, 0.25, 0.4]
    for _ in range(12):
        zs = np.add(one, two) / 2.0
        one, two = (zs, two) if flash(IDs, zs, P=1e5, VF=0.0).phase == "VL" else (one, zs)
    assert flash(IDs, two, P=1e5, VF=0.0).phase == "VLL"


def test_a_near_critical_liquid_beside_water_has_a_bubble_point():
    IDs, zs = ("methane", "propane", "water"), [0.14, 0.36, 0.5]
    state = flash(IDs, zs, T=325.0, VF=0.0)
    assert state.phase == "VLL"
    assert flash(IDs, zs, T=325.0, P=1.02 * state.P).phase_count == 2


def test_the_search_does_not_start_where_hydrogen_would_boil():
    state = flash(("hydrogen", "1-butanol"), 0.98, T=350.0, P=5e5)
    flash(("hydrogen", "1-butanol"), 0.98, state, P=5e5, H=state.H())


def test_a_liquefied_gas_between_two_other_phases_is_found():
    flasher = make_flasher(["carbon dioxide", "ethanol"], eos="PR", parameters="fit2026")
    for P in np.linspace(7.7e6, 8.1e6, 9):
        state = flasher.flash(T=313.0, P=P, zs=[0.8, 0.2])
        assert problems(state, {}, None, lowest_distance) == []


def test_an_absent_component_changes_nothing():
    state = flash(("methane", "decane", "water"), [0.4, 0.6, 0.0], T=350.0, VF=0.0)
    assert pytest.approx(flash(("methane", "decane"), 0.4, T=350.0, VF=0.0).P) == state.P


def test_hot_hydrogen_is_a_gas_and_warms_on_expansion():
    state = flash(("hydrogen",), [1.0], T=300.0, P=2e7)
    assert state.phase == "V"
    assert state.Z() == pytest.approx(PropsSI("Z", "T", 300.0, "P", 2e7, "Hydrogen"), rel=0.02)
    assert 303.0 < flash(("hydrogen",), [1.0], P=1e5, H=state.H()).T < 310.0
    with pytest.warns(CosmoSacWarning, match="only above 60 K"):
        flash(("hydrogen",), [1.0], P=1e5, VF=0.5)


def test_bubble_pressures_are_the_flashers():
    IDs, Ts, xs = ("methane", "butane"), [300.0, 300.0, 380.0, 300.0], [0.0, 0.6, 0.2, 0.9]
    Ps, ys = bubble_pressures(flasher_of(*IDs).gas.mixture, Ts, np.c_[xs, np.subtract(1.0, xs)])
    for T, x, P, y in list(zip(Ts, xs, Ps, ys, strict=True))[:3]:
        state = flash(IDs, x, T=T, VF=0.0)
        assert (P, y[0]) == pytest.approx((state.P, state.gas.zs[0]), rel=1e-6)
    assert np.isnan([Ps[3], *ys[3]]).all()


def test_a_flasher_built_by_hand_has_the_same_solvers():
    ours = flasher_of("methane", "butane")
    assert type(StableFlash(ours.constants, ours.correlations, ours.liquids, ours.gas)) is type(
        ours
    )


def test_the_flasher_and_its_results_are_stored_whole():
    flasher, specs = flasher_of("carbon dioxide", "water"), {"T": 350.0, "P": 5e6, "zs": [0.5, 0.5]}
    state = flasher.flash(**specs)
    expected = state.H(), state.betas
    text = json.dumps(flasher.as_json())
    for copy in (pickle.loads(pickle.dumps(flasher)), StableFlash.from_json(json.loads(text))):
        assert type(copy) is type(flasher)
        assert (copy.flash(**specs).H(), copy.flash(**specs).betas) == expected
    for copy in (
        pickle.loads(pickle.dumps(state)),
        type(state).from_json(json.loads(json.dumps(state.as_json()))),
    ):
        assert (copy.gas.Cp(), copy.liquid0.V()) == pytest.approx(
            (state.gas.Cp(), state.liquid0.V())
        )


def test_what_deserves_a_warning_or_an_error():
    with pytest.warns(CosmoSacWarning, match="critical point of triacetin.* is an estimate"):
        make_flasher(["carbon dioxide", "triacetin"], eos="PR")
    with pytest.warns(CosmoSacWarning, match="no dimers of acetic acid"):
        make_flasher(["carbon dioxide", "acetic acid"], eos="PR")
    own = make_flasher(["ethanol", "water"], eos="PR", critical={"ethanol": (520.0, 6.5e6)})
    assert own.gas.mixture.rows[0][:2] == [520.0, 6.5e6]
    with pytest.raises(InputError, match=r"must be \(Tc, Pc\)"):
        make_flasher(["ethanol", "water"], eos="PR", critical={"ethanol": 520.0})
    with pytest.raises(InputError, match="Choose 'PR'"):
        make_flasher(["ethanol", "water"], eos="SRK")
    with pytest.raises((InputError, MissingDataError), match="eos"):
        make_flasher(["carbon dioxide", "[bmim][BF4]"], eos="PR")
