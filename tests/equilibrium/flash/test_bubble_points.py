import numpy as np
import pytest

from thermo_cosmosac import CosmoSacWarning, make_flasher
from thermo_cosmosac.equilibrium import bubble_points
from thermo_cosmosac.errors import InputError

ATM = 101325.0
IDS = ("acetone", "methanol", "water")


def liquids(N, count=30):
    return np.vstack([np.eye(N), np.random.default_rng(0).dirichlet(np.full(N, 0.7), count - N)])


def assert_as_flashed(flasher, xs, **given):
    found, [(name, values)] = bubble_points(flasher, xs, **given), given.items()
    for row, value in enumerate(np.broadcast_to(values, len(xs))):
        state = flasher.flash(xs[row], VF=0.0, **{name: value})
        assert found.T[row] == pytest.approx(state.T, abs=2e-4)
        assert [found.P[row], *found.ys[row]] == pytest.approx([state.P, *state.gas.zs], rel=1e-5)
        assert found.liquid_counts[row] == state.liquid_count
    assert found.Ks * xs == pytest.approx(found.ys, rel=1e-7)
    return found


@pytest.mark.filterwarnings("ignore::thermo_cosmosac.CosmoSacWarning")
@pytest.mark.parametrize(
    "given",
    [{"P": ATM}, {"P": np.geomspace(1e3, 1e6, 30)}, {"T": 340.0}, {"T": np.linspace(280, 430, 30)}],
    ids=["P", "each P", "T", "each T"],
)
@pytest.mark.parametrize(
    "IDs",
    [
        IDS,
        ("ethanol", "water", "cyclohexane"),
        ("acetic acid", "water"),
        (*IDS, "1-butanol", "toluene"),
    ],
)
def test_they_are_the_flashers(IDs, given, flasher_of):
    found = assert_as_flashed(flasher_of(*IDs), liquids(len(IDs)), **given)
    assert (found.liquid_counts.max() > 1) == bool({"cyclohexane", "toluene"} & set(IDs))


def test_any_gas_any_model_and_any_number_of_liquids(flasher_of, unifac_of):
    assert_as_flashed(flasher_of(*IDS, gas="PR"), liquids(3, 6), P=5e5)
    assert_as_flashed(flasher_of(*IDS, gas="ideal"), liquids(3, 6), T=330.0)
    assert_as_flashed(make_flasher(IDS, unifac_of(*IDS)), liquids(3, 5), P=ATM)
    assert_as_flashed(flasher_of(*IDS), liquids(3)[-1:], P=ATM)
    assert bubble_points(flasher_of(*IDS), np.empty((0, 3)), P=ATM).Ks.shape == (0, 3)


@pytest.mark.parametrize("count", [1, 5])
def test_an_absent_component_has_its_K_at_infinite_dilution(count, flasher_of):
    flasher = flasher_of(*IDS)
    dilute = flasher.flash([1e-12, 0.5, 0.5], P=ATM, VF=0.0)
    found = bubble_points(flasher, [[0.0, 0.5, 0.5]] * count, P=ATM)
    assert found.Ks[0, 0] == pytest.approx(dilute.gas.zs[0] / 1e-12, rel=1e-6)


def test_a_liquid_just_inside_a_gap_is_seen_to_split(flasher_of):
    flasher, rows = flasher_of("ethanol", "water", "cyclohexane"), []
    for ethanol in (0.05, 0.2, 0.35):
        state = flasher.flash([ethanol, 0.5 - ethanol, 0.5], P=ATM, VF=0.0)
        ends = np.array([liquid.zs for liquid in state.liquids])
        rows += [*(ends + 1e-3 * (ends[::-1] - ends))]
    assert bubble_points(flasher, rows, P=ATM).liquid_counts.tolist() == [2] * 6


def test_an_extrapolated_vapour_pressure_warns(flasher_of):
    with pytest.warns(CosmoSacWarning, match="acetone"):
        bubble_points(flasher_of(*IDS), [[0.01, 0.09, 0.9]] * 4, T=510.0)


@pytest.mark.parametrize(
    ("xs", "given", "message"),
    [
        ([[0.2, 0.3, 0.5]], {}, "either T or P"),
        ([[0.5, 0.5]], {"P": ATM}, "row of 3"),
        ([[0.2, 0.3, 0.5], [0.2, 0.3, np.nan]], {"P": ATM}, r"xs\[1\] must be"),
        ([[0.2, 0.3, 0.5]] * 3, {"P": [ATM, ATM]}, "one for each of 3"),
        ([[0.2, 0.3, 0.5]], {"T": -1.0}, "above 0"),
        ([[0.2, 0.3, 0.5]] * 3, {"P": 1e-300}, "no state"),
    ],
)
def test_bad_input(xs, given, message, flasher_of):
    with pytest.raises(InputError, match=message):
        bubble_points(flasher_of(*IDS), xs, **given)
