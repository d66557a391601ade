"""The linear answers against flashes of perturbed models. No number of a set is pinned."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from thermo_cosmosac import make_flasher
from thermo_cosmosac.equilibrium import liquid_split
from thermo_cosmosac.equilibrium.diagrams.lle import has_gap
from thermo_cosmosac.equilibrium.uncertainty.flashes import flash_uncertainty, phase_doubts
from thermo_cosmosac.equilibrium.uncertainty.gaps import gap_margin, split_doubts
from thermo_cosmosac.equilibrium.uncertainty.response import Response, model_in
from thermo_cosmosac.equilibrium.uncertainty.results import Interval
from thermo_cosmosac.errors import InputError, MissingDataError

ATM = 101325.0
TEN = ("methanol", "ethanol", "acetone", "water", "benzene", "toluene", "hexane", "chloroform",
       "acetonitrile", "1-butanol")  # fmt: skip
HENRY, SUGAR = {"henry": {"CO2": {"methanol": 2e7}}}, {"nonvolatile": ["glucose"]}
MIXTURES = {
    "two phases": (("ethanol", "water"), {}, [0.3, 0.7], ATM),
    "ideal gas": (("acetone", "water"), {"gas": "ideal"}, [0.3, 0.7], ATM),
    "cubic gas": (("acetone", "water"), {"gas": "PR"}, [0.3, 0.7], 8e5),
    "dimers": (("acetic acid", "toluene"), {}, [0.8, 0.2], ATM),
    "three phases": (("ethanol", "water", "hexane"), {}, [0.1, 0.4, 0.5], ATM),
    "absent": (("ethanol", "water", "hexane"), {}, [0.3, 0.7, 0.0], ATM),
    "Henry": (("CO2", "methanol", "water"), HENRY, [0.29, 0.2, 0.51], ATM),
    "no vapour": (("glucose", "ethanol", "water"), SUGAR, [0.02, 0.3, 0.68], ATM),
    "eos": (("CO2", "ethanol"), {"eos": "PR"}, [0.5, 0.5], 6e6),
    "ten": (TEN, {}, [0.1] * 10, ATM),
}  # fmt: skip
SPECIFICATIONS = [
    ("P", "VF"),
    ("T", "VF"),
    ("T", "P"),
    ("P", "H"),
    ("P", "S"),
    ("T", "V"),
    ("V", "U"),
]


def outcome(state, present):
    logs = np.log([np.take(phase.zs, present) for phase in state.phases]).ravel()
    return np.r_[np.log([state.T, state.P]), state.betas, logs]


@pytest.mark.filterwarnings("ignore::thermo_cosmosac.errors.CosmoSacWarning")
@pytest.mark.parametrize("mixture", MIXTURES)
def test_the_response_is_the_slope_of_the_flash(mixture, learned, perturbed):
    IDs, options, zs, P = MIXTURES[mixture]
    flasher, present = learned(*IDs, **options), np.flatnonzero(zs)
    start = flasher.flash(zs=zs, P=P, VF=0.3)
    weights = 2e-3 * np.random.default_rng(1).normal(size=Response.of(start).betas.shape[1])
    up, down = perturbed(flasher, weights), perturbed(flasher, -weights)
    for names in SPECIFICATIONS:
        specs = {
            name: value() if callable(value := getattr(start, name)) else value for name in names
        }
        response = Response.of(flasher.flash(zs=zs, hot_start=start, **specs))
        linear = np.vstack([response.conditions, response.betas, *response.lnxs]) @ weights
        high, low = (outcome(f.flash(zs=zs, hot_start=start, **specs), present) for f in (up, down))
        np.testing.assert_allclose(linear, 0.5 * (high - low), 0.01, 2e-7, err_msg=str(names))


def test_specifications_by_mass_are_those_by_moles(learned):
    flasher = learned("ethanol", "water")
    state = flasher.flash(zs=[0.3, 0.7], P=ATM, VF=0.3)
    by_moles, by_mass = (
        flash_uncertainty(flasher.flash(zs=state.zs, P=ATM, **spec))
        for spec in ({"H": state.H()}, {"H_mass": state.H_mass()})
    )
    assert pytest.approx(by_moles.T) == by_mass.T


@pytest.mark.parametrize(
    ("IDs", "options", "given"),
    [
        (("ethanol", "water"), {}, ("T", "P")),
        (("ethanol", "water"), {}, ("P", "VF")),
        (("CO2", "ethanol"), {"eos": "PR"}, ("T", "VF")),
    ],
)
def test_nine_in_ten_drawn_models_fall_inside(IDs, options, given, learned, draws):
    flasher = learned(*IDs, **options)
    start = flasher.flash(zs=[0.2, 0.8], T=350.0, VF=0.15 if options else 0.3)
    specs = {"zs": start.zs, **{name: getattr(start, name) for name in given}}
    bars = flash_uncertainty(flasher.flash(**specs))
    states = [each.flash(**specs) for each in draws(flasher)]
    both = [state for state in states if state.phase == "VL"]
    [free] = {"T", "P", "VF"} - set(given)
    for (low, high), values in [
        (getattr(bars, free), [getattr(state, free) for state in states]),
        (bars.zs[0][0], [state.gas.zs[0] for state in both]),
        (bars.zs[1][0], [state.liquid0.zs[0] for state in both]),
        (bars.ws[1][0], [state.liquid0.ws()[0] for state in both]),
        (bars.betas_mass[0], [state.betas_mass[0] * state.gas_count for state in states]),
    ]:
        assert 0.82 < np.mean([low <= value <= high for value in values]) < 0.97
    assert [getattr(bars, name).half_width for name in given] == pytest.approx([0, 0], abs=1e-9)


@pytest.mark.parametrize(("VF", "subject"), [(0.0, "a vapour"), (1.0, "a liquid")])
@pytest.mark.parametrize("options", [{}, {"eos": "PR"}], ids=["activity", "eos"])
def test_a_phase_is_in_doubt_inside_the_interval_of_its_first_appearance(
    VF, subject, options, learned
):
    flasher, zs = learned("acetone", "methanol", **options), [0.3, 0.7]
    edge = flasher.flash(zs=zs, P=ATM, VF=VF)
    width = flash_uncertainty(edge).T.half_width * (1.0 - 2.0 * VF)

    def bars(share):
        return flash_uncertainty(flasher.flash(zs=zs, P=ATM, T=edge.T + share * width))

    assert bars(-1.2).doubts == []
    assert bars(-1.2).VF == (VF, VF)
    assert bars(-0.5).VF.half_width > 0.01
    for share, chance in ((-0.5, 0.205), (0.5, 0.795)):
        [doubt] = [each for each in bars(share).doubts if each.subject == subject]
        assert (doubt.predicted, doubt.chance) == (share > 0, pytest.approx(chance, abs=0.03))


@pytest.fixture(scope="module")
def near_critical(learned):
    """A pair that splits, and the temperatures on either side of where it ceases to."""
    flasher = learned("hexane", "methanol")
    margins = {T: gap_margin(model_in(flasher.liquid0), T) for T in np.arange(250.0, 450.0, 5.0)}
    return flasher, [min(margins, key=lambda T: abs(margins[T] - goal)) for goal in (0.4, -0.4)]


def test_the_chance_of_a_split_is_that_among_drawn_models(near_critical, draws):
    flasher, Ts = near_critical
    model, zs = model_in(flasher.liquid0), [0.45, 0.55]
    models = [model_in(each.liquid0) for each in draws(flasher)]
    for T, predicted in zip(Ts, (True, False), strict=True):
        [of_pair], [of_feed] = split_doubts(model, T), split_doubts(model, T, zs)
        [of_flash] = phase_doubts(flasher.flash(zs=zs, T=T, P=3e6))
        assert of_pair.predicted == of_feed.predicted == predicted == has_gap(model, T)
        assert (of_flash.subject, of_flash.chance) == (
            "a second liquid",
            pytest.approx(of_feed.chance, abs=0.01),
        )
        assert of_pair.chance == pytest.approx(np.mean([has_gap(m, T) for m in models]), abs=0.12)
        splits = [len(liquid_split(m, T, zs)) > 1 for m in models]
        assert of_feed.chance == pytest.approx(np.mean(splits), abs=0.12)


@pytest.mark.parametrize("options", [{}, {"eos": "PR"}], ids=["activity", "eos"])
def test_plain_cases_raise_no_doubt(options, learned):
    wet, oil = learned("hexane", "water", **options), learned("hexane", "heptane", **options)
    for flasher, specs in [
        (wet, {"T": 300.0, "zs": [0.5, 0.5]}),
        (wet, {"VF": 0.0, "zs": [0.5, 0.5]}),
        (wet, {"VF": 0.5, "zs": [0.01, 0.99]}),  # The vapour, not γ, sets hexane's activity.
        (wet, {"T": 450.0, "zs": [0.5, 0.5]}),
        (oil, {"T": 300.0, "zs": [0.5, 0.5]}),
        (oil, {"VF": 1.0, "zs": [0.5, 0.5]}),
        (oil, {"VF": 0.5, "zs": [1.0, 0.0]}),
    ]:
        assert phase_doubts(flasher.flash(P=ATM, **specs)) == []


def test_a_trace_whose_amount_is_unsure_is_no_second_liquid(learned):
    state = learned("chloroform", "DMSO").flash(zs=[0.1, 0.9], P=2e4, VF=1.0)
    assert phase_doubts(state) == []


def test_a_pure_compound_has_no_error(learned):
    bars = flash_uncertainty(learned("water").flash(P=ATM, VF=0.5))
    assert (bars.T.half_width, bars.zs, bars.doubts) == (pytest.approx(0.0), [[(1.0, 1.0)]] * 2, [])


def test_a_model_without_error_bars_says_so(unifac_of):
    IDs = ["ethanol", "water"]
    for flasher in (make_flasher(IDs, parameters="fit2026"), make_flasher(IDs, unifac_of(*IDs))):
        with pytest.raises(MissingDataError, match="no error model"):
            flash_uncertainty(flasher.flash(zs=[0.5, 0.5], T=500.0, P=ATM))
        with pytest.raises(MissingDataError, match="no error model"):
            split_doubts(model_in(flasher.liquid0), 300.0)
    with pytest.raises(InputError, match=r"result of flasher\.flash"):
        flash_uncertainty(flasher)


@given(st.lists(st.tuples(st.floats(-200, 0), st.floats(-1e3, 1e3)), min_size=1, max_size=5))
def test_the_interval_of_a_fraction_holds_it_and_stays_a_fraction(pairs):
    logs, errors = np.array(pairs).T
    xs = np.exp(logs) / np.exp(logs).sum()
    for x, (low, high) in zip(xs, Interval.of_fractions(xs, errors[:, None]), strict=True):
        assert 0.0 <= low <= x * (1 + 1e-12)
        assert x * (1 - 1e-12) <= high <= 1.0
