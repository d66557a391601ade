"""Non-volatile components, salts, the choice of a route, and what a flasher warns of."""

import json
import runpy
from pathlib import Path

import pytest
from flash_checks import problems
from fluids.constants import R, atm
from thermo import IdealSolution

from thermo_cosmosac import COSMOSAC2010, CosmoSacWarning, make_flasher
from thermo_cosmosac.cli import main
from thermo_cosmosac.equilibrium import binary_lle, liquid_split, pxy, swap_model, ternary_lle
from thermo_cosmosac.equilibrium.flash.cubic.flasher import CubicFlash
from thermo_cosmosac.errors import InputError

SYRUP = ["glucose", "water"]


@pytest.mark.parametrize("gas", [None, "ideal", "PR"])
def test_a_solute_raises_the_boiling_point_by_the_ebullioscopic_constant(gas):
    ideal = IdealSolution(T=300.0, xs=[0.5, 0.5])
    flasher = make_flasher(SYRUP, ideal, nonvolatile=["glucose"], gas=gas)
    pure, sweet = (flasher.flash(P=atm, VF=0.0, zs=[x, 1.0 - x]) for x in (0.0, 0.002))
    assert pytest.approx(0.002 * R * 373.12**2 / 40650.0, rel=0.025) == sweet.T - pure.T
    assert sweet.gas.zs[0] < 1e-50


def test_an_evaporator(flasher_of):
    flasher, zs = flasher_of(*SYRUP, nonvolatile="glucose"), [0.02, 0.98]
    bubble = flasher.flash(P=atm, VF=0.0, zs=zs)
    specs = {"P": atm, "H": bubble.H() + 0.5 * 40650.0}
    state = flasher.flash(zs=zs, **specs)
    assert problems(state, specs) == []
    assert pytest.approx(0.5, abs=0.01) == state.VF
    syrup = flasher.flash(T=298.15, P=atm, zs=[0.0244, 0.9756])  # 20% by mass
    assert [syrup.rho_mass(), syrup.Cp_mass()] == pytest.approx([1078.0, 3750.0], rel=0.04)
    assert flasher.flash(T=700.0, P=1e3, zs=[1.0, 0.0]).phase == "L"
    assert set(pxy(flasher, 330.0, 5).y.round(12)) == {0.0}


@pytest.mark.parametrize(
    ("zs", "VF", "why"),
    [
        ([0.05, 0.95], 1.0, "no dew point.*below 0.95"),
        ([0.05, 0.95], 0.96, "below 0.95"),
        ([1.0, 0.0], 0.0, "Nothing in it can boil"),
        ([0.05, 0.95], 0.95 - 1e-9, "too firmly"),
    ],
)
def test_a_vapour_fraction_out_of_reach_says_why(zs, VF, why, flasher_of):
    with pytest.raises(InputError, match=f"non-volatile glucose.*{why}"):
        flasher_of(*SYRUP, nonvolatile="glucose").flash(P=atm, VF=VF, zs=zs)


def test_a_salt_stays_in_the_liquid_unasked(flasher_of):
    flasher = flasher_of("ethanol", "water", "[bmim][BF4]")
    state = flasher.flash(P=atm, VF=0.4, zs=[0.4, 0.4, 0.2])
    specs = {"P": atm, "S": state.S()}
    assert problems(flasher.flash(zs=state.zs, **specs), specs, state) == []
    assert state.gas.zs[2] < 1e-50
    salt = flasher.flash(T=298.15, P=atm, zs=[0.0, 0.0, 1.0])
    assert [salt.rho_mass(), salt.Cp()] == pytest.approx([1201.0, 365.0], rel=0.05)


def test_the_example_breaks_the_azeotrope(capsys):
    runpy.run_path(str(Path(__file__).parents[3] / "examples" / "12_ionic_liquid.py"))
    rows = [list(map(float, line.split())) for line in capsys.readouterr().out.splitlines()[1:]]
    assert min(alpha for salt, *_, alpha in rows if not salt) < 1.0
    assert min(alpha for salt, *_, alpha in rows if salt) > 1.1


def test_salts_that_need_a_long_range_term_warn():
    with pytest.warns(CosmoSacWarning, match="dilute in water.*long-range"):
        state = make_flasher(["[bmim][PF6]", "water"]).flash(T=298.15, P=atm, zs=[0.2, 0.8])
    assert state.phase == "LL"


@pytest.mark.parametrize(
    "use",
    [
        make_flasher,
        lambda model: liquid_split(model, 298.15, [0.03, 0.03, 0.94]),
        ternary_lle,
        lambda model: binary_lle(COSMOSAC2010.from_IDs(model.names[1:])),
        lambda model: swap_model(make_flasher(["ethanol", "hexane", "water"]), model),
    ],
)
def test_a_free_ion_is_refused(use, model_of):
    with pytest.raises(InputError, match=r"is an ion.*Name the salt"):
        use(model_of("choline", "chloride", "water"))


@pytest.mark.parametrize("options", [{}, {"henry": {"CO2": {"MEA": 1e8, "water": 1e8}}}])
def test_a_reacting_pair_warns_once(options):
    with pytest.warns(CosmoSacWarning) as caught:
        make_flasher(["CO2", "MEA", "water"], **options)
    assert (
        sum(
            "react" in str(each.message) and "carbon dioxide" in str(each.message)
            for each in caught
        )
        == 1
    )


def test_a_vapour_that_forms_larger_clusters_warns():
    with pytest.warns(CosmoSacWarning, match="hydrogen fluoride associates"):
        make_flasher(["hydrogen fluoride"])


def test_a_permanent_gas_gets_the_equation_of_state_and_says_so(flasher_of):
    with pytest.warns(CosmoSacWarning, match="methane is a permanent gas"):
        flasher = make_flasher(["methane", "ethane"])
    assert pytest.approx(40.4e5, rel=0.04) == flasher.flash(T=280.0, VF=0.0, zs=[0.0996, 0.9004]).P
    others = [("nitrogen", "oxygen"), ("nitrogen", "water"), ("nitrogen",)]
    kept = [flasher_of("methane", "ethane", gas="virial"), *(flasher_of(*IDs) for IDs in others)]
    assert not any(isinstance(each, CubicFlash) for each in kept)


@pytest.mark.parametrize("gas", ["virial", "ideal", "PR"])
@pytest.mark.parametrize(
    ("IDs", "z", "specs"),
    [
        (("butane", "hexane"), 0.3, {"P": 28e5, "VF": 1.0}),
        (("difluoromethane", "pentafluoroethane"), 0.6976, {"T": 338.0, "VF": 1.0}),
        (("CO2", "nitrogen"), 0.95, {"T": 250.0, "VF": 0.0}),
        (("water",), 1.0, {"T": 640.0, "P": 2.1e7}),
    ],
)
def test_near_a_critical_point_the_activity_route_says_to_use_eos(
    IDs, z, specs, gas, flasher_of, recwarn
):
    try:
        flasher_of(*IDs, gas=gas).flash(zs=[z, 1.0 - z][: len(IDs)], **specs)
        said = " ".join(str(each.message) for each in recwarn)
    except (InputError, ArithmeticError) as error:
        said = str(error)
    assert "eos='PR'" in said


@pytest.mark.filterwarnings("error::thermo_cosmosac.CosmoSacWarning")
def test_ordinary_states_do_not_warn(flasher_of):
    assert flasher_of("ethanol", "water").flash(P=15e5, VF=0.5, zs=[0.4, 0.6]).gas.Z() < 0.92
    compressed = flasher_of("nitrogen", "water", henry="nitrogen").flash(
        T=300.0, P=5e6, zs=[0.5, 0.5]
    )
    assert compressed.gas.Z() == pytest.approx(0.9966, abs=0.01)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"eos": "PR", "gas": "PR"}, "cannot take `gas`"),
        ({"eos": "PR", "nonvolatile": ["water"]}, "cannot take `nonvolatile`"),
        ({"critical": {"water": (647.0, 2.2e7)}}, "Add eos='PR'"),
        ({"nonvolatile": ["sugar"]}, "not a component"),
        ({"nonvolatile": ["water"], "vapor_pressures": {"water": "IAPWS_PSAT"}}, "non-volatile"),
    ],
)
def test_arguments_that_contradict_each_other(options, message):
    with pytest.raises(InputError, match=message):
        make_flasher(["ethanol", "water"], COSMOSAC2010, **options)


@pytest.mark.parametrize(
    ("argv", "shown"),
    [
        (
            ["glucose", "water", "-z", ".1", ".9", "--nonvolatile", "glucose"],
            "glucose: NONVOLATILE",
        ),
        (["acetic acid", "water"], "dimers of acetic acid"),
        (["butane", "hexane", "--eos", "PR", "--critical", "hexane=508K,30bar"], "Peng-Robinson"),
    ],
)
def test_the_command_says_what_it_used(argv, shown, capsys):
    assert main(["flash", *argv, "-P", "1atm", "--VF", "0"]) == 0
    assert shown in capsys.readouterr().out


def test_show_lists_pure_data_with_their_sources(capsys):
    def data(ID):
        assert main(["show", ID, "--format", "json"]) == 0
        return json.loads(capsys.readouterr().out)["pure data"]

    water, sugar, salt = map(data, ["water", "glucose", "[bmim][BF4]"])
    assert water["vapour pressure"]["source"] == "CoolProp"
    assert water["critical temperature"]["value"] == pytest.approx(647.1, abs=0.01)
    assert not any(datum["estimated"] for datum in water.values())
    assert sugar["critical temperature"]["estimated"] and sugar["boiling point"] is None
    assert salt["vapour pressure"]["value"] == 0.0 and salt["liquid volume"]["estimated"]
    assert data("chloride") == {}
    assert main(["show", "1,2-dimethoxybenzene"]) == 0
    assert "our fit to the ThermoML Archive" in capsys.readouterr().out
