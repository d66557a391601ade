import math

import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import brentq
from thermo.activity import IdealSolution, R

from thermo_cosmosac import COSMOSAC, CosmoSacWarning
from thermo_cosmosac.equilibrium import (
    Melting,
    eutectic,
    liquid_split,
    log_partition,
    melting_data,
    solubility,
)
from thermo_cosmosac.equilibrium.design.amounts import MeasuredSolubility, parts_of
from thermo_cosmosac.equilibrium.design.blends import solubility_over_blend
from thermo_cosmosac.equilibrium.design.solids import predict_solubility
from thermo_cosmosac.equilibrium.pure.melting import estimated_melting
from thermo_cosmosac.errors import InputError, MissingDataError

SOLID = Melting(400.0, 20000.0)


def ideal(melting, T):
    return math.exp(melting.Hfus / R * (1.0 / melting.Tm - 1.0 / T))


@given(A=st.floats(-8.0, 12.0), T=st.floats(250.0, 399.9))
def test_a_saturated_liquid_has_the_solids_activity_and_is_stable(margules, A, T):
    x = solubility(margules(A), T, melting=SOLID)
    assert x * math.exp(A * (1.0 - x) ** 2) == pytest.approx(ideal(SOLID, T))
    assert len(liquid_split(margules(A), T, [x, 1.0 - x])) == 1


def test_the_stable_root_jumps_across_a_gap(margules):
    """With A = 3 both liquids have an activity of 0.9433, which the solid reaches at 396.15 K."""
    assert solubility(margules(3.0), 396.0, melting=SOLID) < 0.071
    assert solubility(margules(3.0), 396.3, melting=SOLID) > 0.929


def test_a_heat_capacity_of_fusion_obeys_gibbs_helmholtz():
    solid = Melting(400.0, 20000.0, dCp=60.0)
    slope = (solid.ln_activity(300.01) - solid.ln_activity(299.99)) / 0.02
    assert R * 300.0**2 * slope == pytest.approx(20000.0 - 60.0 * 100.0)
    assert solid.ln_activity(400.0) == 0.0


def test_naphthalene_against_measurements(model_of):
    """At 25 °C it saturates benzene at x = 0.295, and freezes out with it at 269.7 K."""
    model = model_of("naphthalene", "benzene")
    assert solubility(model) == pytest.approx(0.295, abs=0.02)
    T, xs = eutectic(model)
    assert pytest.approx(269.7, abs=1.0) == T
    assert xs[0] == pytest.approx(solubility(model, T))


def test_a_mixed_solvent(model_of):
    model = model_of("naphthalene", "acetone", "hexane")
    assert solubility(model, 298.15, [1, 0]) == pytest.approx(
        solubility(model_of("naphthalene", "acetone"))
    )
    x = solubility(model, 298.15, [0.7, 0.3])
    gamma = model.to_T_xs(298.15, [x, 0.7 * (1 - x), 0.3 * (1 - x)]).gammas()[0]
    assert x * gamma == pytest.approx(ideal(melting_data("91-20-3"), 298.15))
    with pytest.warns(CosmoSacWarning, match="splits into two liquids"):
        solubility(model_of("naphthalene", "hexane", "water"), 298.15, [0.5, 0.5])


def test_an_ideal_ternary_eutectic():
    solids = [Melting(400.0, 2e4), Melting(350.0, 1.5e4), Melting(300.0, 1e4)]
    melting = {f"component {n}": solid for n, solid in enumerate(solids, 1)}
    T, xs = eutectic(IdealSolution(T=300.0, xs=[1 / 3] * 3), melting)
    assert pytest.approx(brentq(lambda T: sum(ideal(s, T) for s in solids) - 1.0, 100, 300)) == T
    assert xs == pytest.approx([ideal(solid, T) for solid in solids])


def test_a_partition_coefficient_is_the_limit_of_a_split(model_of):
    model = model_of("phenol", "toluene", "water")
    organic, aqueous = liquid_split(model, 298.15, [1e-9, 0.5, 0.5 - 1e-9])
    by_fraction = log_partition(model, basis="mole fraction")
    assert by_fraction == pytest.approx(math.log10(organic.xs[0] / aqueous.xs[0]), abs=1e-5)
    assert by_fraction - log_partition(model) == pytest.approx(math.log10(106.9 / 18.07), abs=3e-3)
    assert log_partition(model_of("phenol", "water", "toluene")) == pytest.approx(
        -log_partition(model)
    )
    dry = model.dilution_matrix(298.15, [0], [1, 2])[0]
    assert log_partition(model, purities=(1, 1), basis="mole fraction") == pytest.approx(
        (dry[1] - dry[0]) / math.log(10.0)
    )


def test_bad_solids_and_partitions(model_of):
    for call, message in [
        (lambda: solubility(model_of("benzene", "water")), "melts at 278"),
        (lambda: solubility(model_of("phenol")), "second component"),
        (lambda: solubility(model_of("phenol", "toluene", "water")), "solvent must be 2 mole"),
        (lambda: solubility(model_of("phenol", "water"), melting=(300, 1e4)), "Melting"),
        (lambda: log_partition(model_of("water", "hexane", "benzene")), "mix completely"),
        (lambda: log_partition(model_of("phenol", "toluene", "water"), basis="kg"), "basis"),
    ]:
        with pytest.raises(InputError, match=message):
            call()


def test_each_level_says_which_it_is(model_of):
    assert predict_solubility(model_of("paracetamol", "ethanol")).basis == "melting data"
    aspirin = model_of("aspirin", "ethanol")
    found = predict_solubility(aspirin)
    assert (found.basis, found.low, found.melting.is_estimated) == ("melting point", None, True)
    with pytest.warns(CosmoSacWarning, match="enthalpy of fusion .* is estimated"):
        assert solubility(aspirin) == found.x
    assert predict_solubility(aspirin, melting=450.0).x < found.x
    measured = MeasuredSolubility("acetone", 0.09)
    assert predict_solubility(aspirin, measured=measured).basis == "measured solubility"


def test_an_interval_narrows_as_more_is_known():
    model = COSMOSAC.from_IDs(["paracetamol", "1-propanol"])
    estimate = estimated_melting(model.compounds[0], 442.4)
    widths = []
    for known in (
        {"melting": estimate},
        {},
        {"measured": MeasuredSolubility("ethanol", 0.055)},
        {"measured": MeasuredSolubility("1-propanol", 0.045)},
    ):
        found = predict_solubility(model, **known)
        assert found.low < found.x < found.high
        widths.append(math.log(found.high / found.low))
    assert widths == sorted(widths, reverse=True)
    assert widths[-1] < 0.1


def test_an_interval_includes_the_models_own_and_stays_a_mole_fraction():
    model = COSMOSAC.from_IDs(["anthracene", "methanol"], xs=[0.0, 1.0])
    found = predict_solubility(model)
    assert math.log(found.x / found.low) > model.lngammas_uncertainty()[0]
    almost_melted = predict_solubility(model, found.melting.Tm - 0.5)
    assert almost_melted.low < almost_melted.x < almost_melted.high <= 1.0


def test_a_prediction_passes_through_its_measurements(model_of):
    measured = [
        MeasuredSolubility("ethanol", 0.055),
        MeasuredSolubility("EtOH", 0.085, 323.15),
        MeasuredSolubility("water", 0.0018),
        MeasuredSolubility("3 acetone + 1 water", 0.13),
    ]
    for solvents, shares, each in [
        (["ethanol"], [1], measured[0]),
        (["ethanol"], [1], measured[1]),
        (["water"], [1], measured[2]),
        (["water", "acetone"], [0.25, 0.75], measured[3]),
    ]:
        x = solubility(model_of("paracetamol", *solvents), each.T, shares, measured=measured)
        assert x == pytest.approx(each.value, rel=0.02)


def test_a_measurement_decides_on_which_side_of_a_gap_a_solution_is(margules):
    """Without it, the stable root is the rich liquid."""
    measured = MeasuredSolubility("component 2", 0.09, 396.5)
    assert solubility(margules(3.0), 396.5, melting=SOLID) > 0.9
    x = solubility(margules(3.0), 396.5, melting=SOLID, measured=measured)
    assert x == pytest.approx(0.09, rel=0.02)


def test_a_measurement_carries_over_to_another_solvent_without_melting_data():
    """In ideal solutions all solvents agree, and the solubility rises with T."""
    model = IdealSolution(T=300.0, xs=[1 / 3] * 3)
    measured = MeasuredSolubility("component 3", 0.004, 300.0)
    with pytest.raises(MissingDataError, match=r"No melting point.*--measured"):
        solubility(model, 300.0, [1, 0])
    found = predict_solubility(model, 300.0, [1, 0], measured=measured)
    assert (found.x, found.melting) == (pytest.approx(0.004, rel=0.12), None)
    assert solubility(model, 320.0, [1, 0], measured=measured) > 1.5 * found.x


@pytest.mark.parametrize(
    ("value", "unit"),
    [(200.0, "g/kg"), (20.0, "g/100 g"), (100 / 6, "wt%"), (0.2 * 785.1, "mg/ml"), (0.2, "g/g")],
)
def test_units_of_solubility(value, unit, model_of):
    compounds = model_of("paracetamol", "ethanol").compounds
    moles = 200.0 / 151.163
    x = MeasuredSolubility("ethanol", value, unit=unit).mole_fraction(compounds, [1.0])
    assert x == pytest.approx(moles / (moles + 1e3 / 46.068), rel=1e-3)


def test_a_measurement_that_fits_nothing_else_is_doubted(model_of):
    with pytest.warns(CosmoSacWarning, match="x = 1e-06 .* Check its unit"):
        solubility(model_of("naphthalene", "hexane"), measured=MeasuredSolubility("toluene", 1e-6))


def test_bad_measurements_and_ions_are_refused(model_of):
    model, ionic = model_of("phenol", "toluene"), model_of("phenol", "chloride", "water")
    for call, message in [
        (lambda: MeasuredSolubility("water", 14.0), "below 1, not 14. State its unit"),
        (lambda: MeasuredSolubility("water", 14.0, unit="ppm"), "no unit"),
        (lambda: MeasuredSolubility("water", math.nan), "above 0"),
        (lambda: MeasuredSolubility("0 water + 1 ethanol", 0.1), "moles above 0"),
        (lambda: MeasuredSolubility(0.1, "water"), "A solvent is a name"),
        (lambda: solubility(model, measured=("water", 0.1)), "MeasuredSolubility"),
        (lambda: solubility(model, measured=MeasuredSolubility("phenol", 0.1)), "its own"),
        (lambda: solubility(model, measured=MeasuredSolubility("water", 0.1, 330.0)), "melts at"),
        (lambda: solubility(model, measured=MeasuredSolubility("chloride", 0.1)), "is an ion"),
        (lambda: solubility(ionic, solvent=[0.1, 0.9]), "is an ion"),
        (lambda: eutectic(ionic), "is an ion"),
        (lambda: log_partition(ionic), "is an ion"),
    ]:
        with pytest.raises(InputError, match=message):
            call()


def test_blends_are_read_without_harm_to_names():
    assert parts_of("choline chloride + 2 urea") == [("choline chloride", 1.0), ("urea", 2.0)]
    for name in ("(+)-limonene", "1,4-dioxane", "C[N+](C)(C)C.[Cl-]", "64-17-5", "2-butanone"):
        assert parts_of(name) == [(name, 1.0)]


def test_the_yield_of_an_antisolvent_closes_the_balance(model_of):
    model = model_of("benzoic acid", "methanol", "water")
    curve = solubility_over_blend(model, points=5)
    assert curve.x[3] == pytest.approx(solubility(model, solvent=[0.25, 0.75]))
    start = curve.x[0] / (1.0 - curve.x[0])  # moles in 1 of methanol, to which come 3 of water
    left = start * (1.0 - curve.yields[3])
    assert left / (left + 4.0) == pytest.approx(curve.x[3])
    assert curve.yields[[0, -1]].tolist() == [0.0, 0.0]
    immiscible = solubility_over_blend(model_of("naphthalene", "hexane", "water"), points=3)
    assert immiscible.splits.tolist() == [False, True, False]
