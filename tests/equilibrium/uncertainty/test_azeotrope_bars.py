from itertools import product

import numpy as np
import pytest

from thermo_cosmosac import make_flasher
from thermo_cosmosac.equilibrium import azeotropes
from thermo_cosmosac.equilibrium.uncertainty.azeotropes import azeotrope_uncertainty
from thermo_cosmosac.equilibrium.uncertainty.response import Response, model_in
from thermo_cosmosac.errors import MissingDataError


def described(azeotrope):
    return [azeotrope.T, azeotrope.P, azeotrope.xs[0] if hasattr(azeotrope, "xs") else azeotrope.y]


@pytest.mark.parametrize(
    ("IDs", "options", "condition"),
    [
        (("acetone", "chloroform"), {}, {"P": 1e5}),
        (("1-butanol", "water"), {}, {"T": 350.0}),
        (("ethanol", "benzene"), {"eos": "PR"}, {"P": 1e6}),
    ],
)
def test_half_widths_are_the_norms_of_the_slopes(IDs, options, condition, learned, perturbed):
    flasher = learned(*IDs, **options)
    [bars] = azeotrope_uncertainty(flasher, **condition).intervals
    model = model_in(flasher.liquid0)
    steps = 1e-2 * np.eye(model.lngamma_errors(model.T, model.xs).shape[2])
    moved = [described(*azeotropes(perturbed(flasher, step), **condition)) for step in steps]
    widths = np.linalg.norm(np.subtract(moved, described(bars.azeotrope)), axis=0) / 1e-2
    found = [bars.T.half_width, bars.P.half_width, bars.xs[0].half_width]
    assert found == pytest.approx(widths, rel=0.02, abs=1e-6)


def test_an_azeotrope_of_three_moves_as_its_response_says(learned, perturbed):
    flasher = learned("ethanol", "water", "cyclohexane")
    result = azeotrope_uncertainty(flasher)
    [bars] = [each for each in result.intervals if len(each.azeotrope.names) == 3]
    state = flasher.flash(zs=bars.azeotrope.xs, P=bars.azeotrope.P, VF=0.0)
    errors = Response.of(state, np.ones(3, dtype=bool)).lnxs[0, 0]
    other = perturbed(flasher, 0.05 * errors / np.linalg.norm(errors))
    [moved] = [each for each in azeotropes(other) if len(each.names) == 3]
    assert (moved.xs[0] - state.zs[0]) / 0.05 == pytest.approx(bars.xs[0].half_width, rel=0.03)
    [alone] = azeotrope_uncertainty(learned("ethanol", "cyclohexane")).intervals
    [within] = [e for e in result.intervals if e.azeotrope.names == ["ethanol", "cyclohexane"]]
    assert [*within.T, *within.xs[0]] == pytest.approx([*alone.T, *alone.xs[0]], rel=1e-4)


def test_the_chance_of_an_azeotrope_is_that_among_drawn_models(learned, draws):
    """Both lose their azeotrope with water on cooling, so both verdicts come into doubt."""
    cases = {}
    for name, T in product(("ethanol", "acetone"), np.arange(250.0, 440.0, 30.0)):
        result = azeotrope_uncertainty(learned(name, "water"), T=T)
        for doubt in result.doubts:
            if doubt.subject == f"an azeotrope of {name} + water":
                assert doubt.predicted == bool(result.intervals)
                cases[doubt.predicted] = name, T, doubt.chance
    for name, T, chance in (cases[True], cases[False]):
        drawn = draws(learned(name, "water"), 1000)
        states = [each.flash(zs=[1 - 1e-6, 1e-6], T=T, VF=0.0) for each in drawn]
        assert chance == pytest.approx(np.mean([s.gas.zs[1] > 1e-6 for s in states]), abs=0.08)


@pytest.mark.parametrize(
    ("IDs", "options", "T"),
    [
        (("pentane", "octane"), {}, 330.0),
        (("hexane", "water"), {}, 330.0),
        (("pentane", "heptane", "decane"), {}, 330.0),
        (("CO2", "toluene"), {"eos": "PR"}, 350.0),  # α is 1 at the critical point too.
        (("glucose", "water"), {"nonvolatile": ("glucose",)}, 350.0),
    ],
)
def test_plain_cases_raise_no_doubt(IDs, options, T, learned):
    doubts = azeotrope_uncertainty(learned(*IDs, **options), T=T).doubts
    assert [doubt for doubt in doubts if doubt.subject.startswith("an azeotrope")] == []


def test_a_set_without_error_bars_says_so():
    with pytest.raises(MissingDataError, match="no error model"):
        azeotrope_uncertainty(make_flasher(["pentane", "octane"], parameters="fit2026"))
