"""Every pair of thermo's specifications gives the state or a clear refusal."""

import warnings
from itertools import combinations

import numpy as np
import pytest
from flash_checks import problems
from flash_speed import SOLVENTS

from thermo_cosmosac import CosmoSacWarning, make_flasher
from thermo_cosmosac.errors import InputError

ATM = 101325.0
NAMES = ["T", "P", "VF", "V", "H", "S", "U", "G", "A"]
MET = {("T", "P"), *((first, second) for first in "TP" for second in ("VF", *"VHSU"))}
MET |= {("V", second) for second in "HSU"}
STATES = {
    "dissolved gas": (("water", "nitrogen"), {"henry": ("nitrogen",)}, [0.5, 0.5], 300.0, 2e5),
    "boiling": (("acetone", "water"), {}, [0.4, 0.6], 345.0, ATM),
    "cubic gas": (("acetone", "water"), {"gas": "PR"}, [0.4, 0.6], 430.0, 10e5),
    "three phases": (("hexane", "water", "octane"), {}, [0.4, 0.3, 0.3], 348.0, ATM),
}


@pytest.mark.parametrize("case", STATES)
def test_each_pair_finds_the_state_or_is_refused(case, flasher_of):
    IDs, options, zs, T, P = STATES[case]
    flasher = flasher_of(*IDs, **options)
    origin = flasher.flash(zs, T, P)
    assert origin.phase == ("VLL" if case == "three phases" else "VL")
    for pair in combinations(NAMES, 2):
        specs = {name: origin.value(name) for name in pair}
        if pair in MET:
            state = flasher.flash(zs, **specs)
            assert pytest.approx((T, P, origin.VF), rel=1e-5) == (state.T, state.P, state.VF), pair
        else:
            with pytest.raises(InputError, match=r"two specifications|either T or P"):
                flasher.flash(zs, **specs)


@pytest.mark.parametrize(
    ("IDs", "zs", "specs"),
    [
        (("water",), [1.0], {"T": 300.0, "VF": 1e-4}),
        (("hexane", "water"), [0.5, 0.5], {"P": ATM, "VF": 0.3}),
        (("ethanol", "water"), [0.5, 0.5], {"T": 500.0, "P": 1e3}),
    ],
)
@pytest.mark.parametrize("name", "HSU")
def test_a_closed_vessel(IDs, zs, specs, name, flasher_of):
    origin = flasher_of(*IDs).flash(zs, **specs)
    state = flasher_of(*IDs).flash(zs, V=origin.V(), **{name: origin.value(name)})
    assert pytest.approx((origin.T, origin.P, origin.VF), rel=1e-5) == (state.T, state.P, state.VF)


def test_other_bases_and_positions_of_the_arguments(flasher_of):
    flasher, zs = flasher_of("acetone", "water"), [0.4, 0.6]
    origin = flasher.flash(zs, 345.0, ATM)
    for pair in (("P", "H_mass"), ("rho_mass", "U_mass"), ("T", "rho"), ("P", "H_reactive")):
        state = flasher.flash(zs, **{name: origin.value(name) for name in pair})
        assert pytest.approx((345.0, ATM), rel=1e-6) == (state.T, state.P)
    assert pytest.approx(345.0) == flasher.flash(zs, None, ATM, None, None, None, origin.H()).T
    moving = flasher.flash(zs, P=ATM, H=origin.H(), spec_fun=lambda state: origin.H() - state.T)
    assert moving.H() + moving.T == pytest.approx(origin.H(), rel=1e-6)


@pytest.mark.parametrize(
    ("specs", "message"),
    [
        ({"T": 300.0}, "two specifications.*Got T=300"),
        ({"T": 300.0, "P": ATM, "H": 0.0}, "two specifications"),
        ({"P": ATM, "H": 0.0, "H_mass": 0.0}, "two specifications"),
        ({"T": 300.0, "SF": 0.5}, "no solids"),
        ({"T": 300.0, "V": -1.0}, "above 0 m³/mol"),
        ({"P": ATM, "S": "hot"}, "finite number"),
        ({"V": 1e-7, "U": -3e4}, "no state with V = 1e-07"),
    ],
)
def test_refusals(specs, message, flasher_of):
    with pytest.raises(InputError, match=message):
        flasher_of("acetone", "water").flash([0.4, 0.6], **specs)


@pytest.mark.parametrize("name", "HU")
def test_a_pair_that_leaves_the_pressure_open_is_refused(name, flasher_of):
    flasher = flasher_of("acetone", "water", gas="ideal")
    value = flasher.flash([0.4, 0.6], 400.0, ATM).value(name)
    with pytest.raises(InputError, match="not fix the pressure"):
        flasher.flash([0.4, 0.6], T=400.0, **{name: value})


@pytest.mark.parametrize("gas", [None, "ideal", "PR"])
@pytest.mark.parametrize("factor", [1.0, 20.0])
def test_a_vessel_full_of_liquid_is_at_its_bubble_point_and_warns(factor, gas, flasher_of):
    flasher, zs = flasher_of("acetone", "water", gas=gas), [0.4, 0.6]
    bubble = flasher.flash(zs, T=300.0, VF=0.0)
    origin = flasher.flash(zs, 300.0, factor * bubble.P)
    with pytest.warns(CosmoSacWarning, match="all but fills"):
        state = flasher.flash(zs, V=origin.V(), U=origin.U())
    assert pytest.approx((300.0, bubble.P), rel=0.02) == (state.T, state.P)
    assert pytest.approx((origin.V(), origin.U()), rel=1e-6) == (state.V(), state.U())
    with pytest.raises(InputError, match="fits into that volume"):
        flasher.flash(zs, V=0.99 * origin.V(), U=origin.U())


@pytest.mark.parametrize("count", [10, 30])
def test_many_components_are_stable_and_leak_no_warning(count):
    flasher = make_flasher(["water", *SOLVENTS[: count - 1]], "2010")
    zs = np.random.default_rng(count).dirichlet(np.full(count, 0.2))
    zs = (0.6 * zs + 0.4 * np.eye(count)[0]).tolist()
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        warnings.simplefilter("ignore", CosmoSacWarning)
        cold, boiling = flasher.flash(zs, T=300.0, P=ATM), flasher.flash(zs, P=ATM, VF=0.2)
        again = flasher.flash(zs, P=ATM, H=boiling.H())
    assert (cold.phase, problems(cold, {})) == ("LL", [])
    assert problems(again, {}, boiling) == []
