import dataclasses
import os
import subprocess
import sys

import numpy as np
import pytest
import thermo
from CoolProp.CoolProp import PropsSI
from scipy.integrate import quad

from thermo_cosmosac import COSMOSAC2010, CosmoSacWarning, Database, make_flasher
from thermo_cosmosac.compound import Compound
from thermo_cosmosac.equilibrium import (
    liquid_split,
    pure,
    solubility,
    vapor_pressure,
)
from thermo_cosmosac.equilibrium.pure.packages import load_package
from thermo_cosmosac.equilibrium.pure.tabulated import boiling_point
from thermo_cosmosac.errors import MissingDataError

ANTOINE = (9.0, 1170.0, -49.0)


@pytest.fixture(scope="module")
def unknown():
    """Water and a compound that no table has, with the surface of hexane."""
    hexane, water = (Database.bundled().find(ID).load() for ID in ("hexane", "water"))
    surfaces = [dataclasses.replace(hexane, name="novelane"), water]
    return COSMOSAC2010.from_surfaces(surfaces, CASs=[None, "7732-18-5"])


@pytest.mark.parametrize("CAS", ["7732-18-5", "64-17-5", "110-54-3", "60-29-7", "124-38-9"])
def test_the_series_follows_coolprop(CAS):
    curve = vapor_pressure(CAS)
    assert curve.method == "COOLPROP"
    Ts = np.linspace(*curve.T_limits["COOLPROP"], 40)[1:-1]
    np.testing.assert_allclose(
        [curve(T) for T in Ts], PropsSI("P", "T", Ts, "Q", 0, CAS), rtol=1e-8
    )
    T, derivative = Ts[20], curve.T_dependent_property_derivative
    assert derivative(T) == pytest.approx((curve(T + 0.01) - curve(T - 0.01)) / 0.02, rel=1e-6)
    assert derivative(T, 2) == pytest.approx((derivative(T + 0.01) - derivative(T - 0.01)) / 0.02)


def test_every_coolprop_curve_has_a_smooth_heat_of_vaporisation():
    for CAS in pure._coolprop_fluids().keys() & {entry.CAS for entry in Database.bundled()}:
        curve = vapor_pressure(CAS)
        low, high = curve.T_limits["COOLPROP"]
        Ts = np.linspace(low, low + 0.7 * (high - low), 300)
        heats = [T * T * curve.T_dependent_property_derivative(T) / curve(T) for T in Ts]
        steps = np.diff(heats) / np.diff(Ts)  # the gas's heat capacity less the liquid's, in R
        assert np.abs(steps).max() < 50.0, CAS
        assert np.abs(np.diff(steps)).max() < 10.0, CAS


def test_other_compounds_come_from_chemicals():
    curve = vapor_pressure("67-66-3")  # chloroform boils at 334.3 K
    assert curve.method != "COOLPROP"
    assert curve(334.3) == pytest.approx(101325.0, rel=0.01)


@pytest.mark.parametrize(("CAS", "Tb"), [("76-05-1", 345.5), ("102-76-1", 532.0)])
def test_a_fit_that_misses_a_confirmed_boiling_point_is_passed_over(CAS, Tb):
    """thermo's first choices for trifluoroacetic acid and triacetin are far too low and high."""
    assert vapor_pressure(CAS)(Tb) == pytest.approx(101325.0, rel=0.2)


def test_a_wide_fit_outranks_a_doubtful_boiling_point():
    curve = vapor_pressure("110-15-6")  # succinic acid, which decomposes at its tabulated Tb
    assert pure.misses_boiling_point(curve, 5.0)
    assert curve.method.startswith("DIPPR")


def test_the_choice_can_be_overridden_and_stays_in_one_flasher():
    own = thermo.VaporPressure()
    own.add_method(lambda T: 10.0 ** (ANTOINE[0] - ANTOINE[1] / (T + ANTOINE[2])))
    for choice in (ANTOINE, own):
        flasher = make_flasher(["EtOH", "water"], vapor_pressures={"64-17-5": choice})
        expected = ANTOINE[1] / (ANTOINE[0] - 5.0) - ANTOINE[2]
        assert pytest.approx(expected) == flasher.flash(P=1e5, VF=0.0, zs=[1.0, 0.0]).T
    chosen = make_flasher(["ethanol", "water"], vapor_pressures={"Water": "iapws_psat"})
    assert [curve.method for curve in chosen.liquid0.VaporPressures] == ["COOLPROP", "IAPWS_PSAT"]
    assert make_flasher(["water"]).correlations.VaporPressures[0].method == "COOLPROP"


def test_doubtful_vapour_pressures_warn(flasher_of):
    with pytest.warns(CosmoSacWarning, match="estimate by corresponding states"):
        make_flasher(["2-methyl-2-pentene"])
    with pytest.warns(CosmoSacWarning, match="water is extrapolated far from the range"):
        flasher_of("water").flash(T=220.0, P=1e5)


def test_a_compound_without_data_still_splits_and_says_what_the_rest_needs(unknown, model_of):
    assert liquid_split(unknown, 300.0, [0.5, 0.5])[0].xs == pytest.approx(
        liquid_split(model_of("hexane", "water"), 300.0, [0.5, 0.5])[0].xs
    )
    with pytest.raises(MissingDataError, match=r"No vapour pressure.*novelane.*vapor_pressures="):
        make_flasher(unknown)
    with pytest.raises(MissingDataError, match=r"melting point or enthalpy.*novelane.*Melting"):
        solubility(unknown)
    with pytest.raises(MissingDataError, match="Tc of novelane"):
        make_flasher(unknown, gas="PR", vapor_pressures={"novelane": ANTOINE})


def test_it_flashes_once_it_has_a_vapour_pressure(unknown):
    flasher = make_flasher(unknown, vapor_pressures={"novelane": ANTOINE})
    assert flasher.constants.MWs[0] == pytest.approx(86.18, abs=0.01)
    state = flasher.flash(P=1e5, VF=0.2, zs=[0.5, 0.5])
    assert state.phase == "VLL"
    assert pytest.approx(0.2) == flasher.flash(P=1e5, H=state.H(), zs=[0.5, 0.5]).VF


def test_a_bare_profile_needs_a_heat_capacity_for_enthalpy(unknown):
    bare = COSMOSAC2010(unknown.profiles, parameters=unknown.parameters)
    flasher = make_flasher(bare, vapor_pressures=dict.fromkeys(bare.names, ANTOINE), gas="ideal")
    assert flasher.flash(T=300.0, P=1e5, zs=[0.5, 0.5]).phase == "LL"
    with pytest.raises(MissingDataError, match=r"heat capacity of novelane.*add_method"):
        flasher.flash(P=1e5, H=0.0, zs=[0.5, 0.5])
    for heat_capacity in flasher.correlations.HeatCapacityGases:
        heat_capacity.add_method(100.0)
    assert pytest.approx(398.15) == flasher.flash(P=1e5, H=1e4, zs=[0.5, 0.5]).T


def test_entropy_is_the_integral_of_a_heat_capacity_that_rounding_spoils():
    [Cp] = load_package(Compound("1-hexadecene", "629-73-2")).HeatCapacityGases
    entropy = Cp.T_dependent_property_integral_over_T(298.15, 400.0)
    assert entropy == pytest.approx(quad(lambda T: Cp(T) / T, 298.15, 400.0)[0], abs=1e-8)
    assert Cp(400.0) == pytest.approx(Cp.calculate(400.0, "TRCIG"), rel=5e-3)


def test_a_damaged_or_unwritable_cache_changes_nothing(tmp_path, monkeypatch):
    monkeypatch.setenv("COSMOSAC_CACHE", str(tmp_path))
    fresh = load_package(Compound("water", "7732-18-5"))
    [file] = tmp_path.rglob("*.json")
    for damage in (b"", b"{}", b"[1]", b"\xff\xfe", file.read_bytes()[:999]):
        file.write_bytes(damage)
        assert load_package(Compound("water", "7732-18-5")) == fresh
    monkeypatch.setenv("COSMOSAC_CACHE", str(file))
    assert load_package(Compound("water", "7732-18-5")) == fresh


def test_a_second_run_does_not_load_coolprop():
    expected = make_flasher(["ethanol", "water"]).flash(P=1e5, VF=0.5, zs=[0.4, 0.6]).T
    program = (
        "import sys; from thermo_cosmosac import make_flasher;"
        "T = make_flasher(['ethanol', 'water']).flash(P=1e5, VF=0.5, zs=[0.4, 0.6]).T;"
        "print(T, 'CoolProp' in sys.modules or 'matplotlib' in sys.modules)"
    )
    output = subprocess.check_output([sys.executable, "-c", program], env=os.environ, text=True)
    assert (float(output.split()[0]), output.split()[1]) == (pytest.approx(expected), "False")


@pytest.mark.parametrize(
    ("CAS", "expected"),
    [
        ("127-17-3", 438.0),  # pyruvic acid, listed at 327 K
        ("626-87-9", 473.0),  # 1,4-dibromopentane, listed at 355 K
        ("22047-25-2", None),  # acetylpyrazine, listed at 353 K
        ("871-31-8", 321.0),  # azidoethane, which another table has at 1,769 K
    ],
)
def test_a_boiling_point_under_vacuum_is_not_taken_for_the_normal_one(CAS, expected):
    assert boiling_point(CAS) == pytest.approx(expected, abs=2.0)
    assert (vapor_pressure(CAS)(360.0) < 1e4) == (expected != 321.0)
