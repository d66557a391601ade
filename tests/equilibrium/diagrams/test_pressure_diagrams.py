from functools import cache

import numpy as np
import pytest
from cubic_flashes import lowest_distance

from thermo_cosmosac import CosmoSacWarning, make_flasher
from thermo_cosmosac.equilibrium import pxy, swap_model, txy
from thermo_cosmosac.errors import InputError, MissingDataError

CO2 = "carbon dioxide"


@cache
def flasher_of(*IDs):
    return make_flasher(IDs, eos="PR")


def diagram_of(flasher, T=None, P=None, **options):
    return pxy(flasher, T, **options) if T else txy(flasher, P, **options)


@pytest.mark.parametrize(
    ("IDs", "fixed", "critical", "lines", "pure_ends"),
    [
        ((CO2, "ethanol"), {"T": 350.0}, 1, 0, [0.0]),
        (("water", "ethanol"), {"T": 523.0}, 1, 0, [1.0]),
        ((CO2, "water"), {"T": 298.15}, 0, 1, [0.0, 1.0]),
        ((CO2, "ethane"), {"T": 300.0}, 2, 0, [0.0, 1.0]),
        (("hexane", "water"), {"P": 1e6}, 0, 1, [0.0, 1.0]),
        (("ethane", "heptane"), {"P": 6e6}, 2, 0, []),
        (("hydrogen", "hexane"), {"T": 350.0}, 0, 0, [0.0]),
    ],
)
def test_every_row_is_a_stable_tie_line(IDs, fixed, critical, lines, pure_ends):
    flasher = flasher_of(*IDs)
    diagram = diagram_of(flasher, points=21, **fixed)
    assert (len(diagram.critical_points), len(diagram.three_phase_lines)) == (critical, lines)
    assert [x for x in diagram.x[[0, -1]] if x in (0.0, 1.0)] == pure_ends
    for branch in diagram.branches:
        assert np.abs(np.diff(diagram.y[branch])).max() < 0.2
    bridged = [(line.T, line.P) for line in diagram.three_phase_lines]
    for x, y, T, P in np.c_[diagram.x, diagram.y, diagram.T, diagram.P][1::3]:
        if abs(x - y) > 2e-3 and (T, P) not in bridged:
            state = flasher.flash(T=T, P=P, zs=[0.5 * (x + y), 1.0 - 0.5 * (x + y)])
            assert (state.liquid0.zs[0], state.gas.zs[0]) == pytest.approx((x, y), abs=1e-6)
            assert lowest_distance(state) > -1e-7
    for line in diagram.three_phase_lines:
        state = flasher.flash(VF=0.0, zs=[0.5, 0.5], **fixed)
        found = state.T, state.P, *sorted(each.zs[0] for each in state.liquids), state.gas.zs[0]
        assert (line.T, line.P, line.x_lean, line.x_rich, line.y) == pytest.approx(found, rel=1e-5)
        T, P, *ends = line.gap[-1]
        state = flasher.flash(T=T, P=P, zs=[0.5, 0.5])
        assert sorted(each.zs[0] for each in state.liquids) == pytest.approx(ends, rel=1e-5)
    for point in diagram.critical_points:  # where ∂ln f/∂x touches 0
        phase = flasher.gas.to_TP_zs(point.T, point.P, [point.x, 1.0 - point.x])
        assert 1.0 + point.x / (1.0 - point.x) * phase.dlnphis_dns()[0][0] == pytest.approx(
            0, abs=2e-3
        )


def test_carbon_dioxide_and_ethanol_close_near_the_measured_critical_point():
    diagram = pxy(flasher_of(CO2, "ethanol"), 313.0)
    [point] = diagram.critical_points
    assert (point.P, point.x) == (pytest.approx(8.2e6, rel=0.04), pytest.approx(0.98, abs=0.02))
    assert set(np.linspace(0.0, 1.0, 101)[:90]) <= set(diagram.x)


def test_an_azeotrope_boils_unchanged():
    flasher = flasher_of(CO2, "ethane")
    [azeotrope] = pxy(flasher, 250.0).azeotropes
    assert azeotrope.kind == "minimum-boiling"
    state = flasher.flash(T=250.0, VF=0.5, zs=[azeotrope.y, 1.0 - azeotrope.y])
    assert (state.P, state.gas.zs[0]) == pytest.approx((azeotrope.P, azeotrope.y), rel=1e-6)


def test_where_nothing_boils():
    with pytest.raises(InputError, match="No mixture of methane and ethane boils at 400 K"):
        pxy(flasher_of("methane", "ethane"), 400.0)
    with pytest.raises(InputError, match=r"No mixture of ethanol and water boils at 700 K.*eos"):
        pxy(make_flasher(["ethanol", "water"]), 700.0)


@pytest.mark.parametrize("gas", [None, "PR"])
@pytest.mark.parametrize(("IDs", "T"), [((CO2, "ethanol"), 313.0), (("ethanol", "water"), 523.0)])
def test_the_activity_route_gives_its_part_and_points_to_the_other(IDs, T, gas):
    with pytest.warns(CosmoSacWarning, match="eos"):
        diagram = pxy(make_flasher(IDs, gas=gas), T, points=21)
    assert diagram.x[0] == 0.0
    assert 0.1 < diagram.x[-1] < 1.0


def test_a_non_volatile_solute_only_raises_the_boiling_point():
    flasher = make_flasher(["water", "glycerol"], nonvolatile=["glycerol"])
    boiling, lowering = txy(flasher, points=11), pxy(flasher, 350.0, points=11)
    assert boiling.T[-1] == pytest.approx(373.12, abs=0.05)
    assert (np.diff(boiling.T) < 0.0).all()
    assert (np.diff(lowering.P) > 0.0).all()
    for diagram in (boiling, lowering):
        assert 0.0 < diagram.x[0] < 0.1
        assert diagram.y == pytest.approx(1.0)
        assert diagram.azeotropes == []


@pytest.mark.parametrize(
    ("IDs", "fixed", "eos"),
    [
        (("ethanol", "water"), {"P": 1e5}, None),
        (("water", "1-butanol"), {"T": 350.0}, None),
        ((CO2, "acetone"), {"T": 350.0}, "PR"),
    ],
)
def test_error_bars_are_the_changes_with_each_mode(IDs, fixed, eos):
    flasher = make_flasher(IDs, eos=eos)
    diagram = diagram_of(flasher, points=5, uncertainty=True, **fixed)
    assert np.isfinite([diagram.y_uncertainty, diagram.T_uncertainty, diagram.P_uncertainty]).all()
    model, row = flasher.liquid0.GibbsExcessModel, list(diagram.x).index(0.75 if not eos else 0.5)
    zs, here = [diagram.x[row], 1.0 - diagram.x[row]], np.c_[diagram.y, diagram.T, diagram.P][row]
    vapor, changes, dews = [here[0], 1.0 - here[0]], [], []
    for weights in 1e-3 * np.eye(model.lngamma_errors(300.0, zs).shape[2]):
        moved = swap_model(flasher, model.perturbed(weights))
        state = moved.flash(zs=vapor, VF=1.0, **fixed)
        dews.append(1e3 * (state.T - here[1] + state.P - here[2]))
        state = moved.flash(zs=zs, VF=0.0, **fixed)
        changes.append(1e3 * ([state.gas.zs[0], state.T, state.P] - here))
    found = [diagram.y_uncertainty[row], diagram.T_uncertainty[row], diagram.P_uncertainty[row]]
    assert found == pytest.approx(np.linalg.norm(changes, axis=0), rel=0.02, abs=1e-6)
    if not diagram.three_phase_lines:
        assert diagram.dew_uncertainty[row] == pytest.approx(np.linalg.norm(dews), rel=0.02)


def test_error_bars_need_an_error_model(margules):
    with pytest.raises(MissingDataError, match="NRTL has no error model"):
        txy(make_flasher(["benzene", "toluene"], margules(0.5)), points=3, uncertainty=True)
