"""The quick predictions of the scores must be what a user's flasher or function gives."""

import json

import numpy as np
import pytest
import thermo

from thermo_cosmosac import COSMOSAC, make_flasher
from thermo_cosmosac.cli import main
from thermo_cosmosac.equilibrium import liquid_split, solubility
from thermo_cosmosac.equilibrium.design.amounts import MeasuredSolubility
from thermo_cosmosac.fitting import Candidate, read_measurements, validate
from thermo_cosmosac.fitting.pure_data import constants_of

pytestmark = pytest.mark.filterwarnings("ignore::thermo_cosmosac.CosmoSacWarning")


def predicted(IDs, table, model=COSMOSAC, **options):
    [system] = read_measurements(table, compounds=IDs, **options)
    return system.predict(Candidate(model).build(system.compounds))


@pytest.mark.parametrize(
    ("IDs", "T", "zs", "P", "options"),
    [
        (["acetic acid", "water"], 380.0, [0.6, 0.4], 1e5, {}),
        (["acetone", "hexane", "ethanol"], 380.0, [0.2, 0.3, 0.5], 4e5, {}),
        (["carbon dioxide", "ethanol"], 333.0, [0.3, 0.7], 6e6, {"eos": "PR"}),
        (["carbon dioxide", "ethanol", "toluene"], 333.0, [0.3, 0.3, 0.4], 6e6, {"eos": "PR"}),
    ],
)
def test_bubble_points_are_those_of_a_flasher(IDs, T, zs, P, options):
    [found] = predicted(IDs, {"T": T, "P": P, "x1": zs[0], "x2": zs[1]})
    state = make_flasher(IDs, **options).flash(T=T, VF=0, zs=zs)
    assert found == pytest.approx([state.P, *state.gas.zs[:-1]], rel=5e-3)


def test_the_ideal_gas_is_still_there():
    IDs, point = ["acetic acid", "water"], {"T": 380.0, "P": 1e5, "x1": 0.6}
    state = make_flasher(IDs, gas="ideal").flash(T=380.0, VF=0, zs=[0.6, 0.4])
    assert predicted(IDs, point, gas="ideal")[0] == pytest.approx([state.P, state.gas.zs[0]])


def test_plain_peng_robinson_has_equal_fugacities_in_thermo():
    [system] = read_measurements(
        {"T": 320.0, "P": 5e6, "x1": 0.25}, compounds=["methane", "hexane"]
    )
    [[P, y]] = system.predict(Candidate("pr").build(system.compounds))
    pure = list(map(constants_of, system.compounds))
    options = {"Tcs": [c.Tc for c in pure], "Pcs": [c.Pc for c in pure], "omegas": [0.0, 0.0]}
    options |= {"alpha_coeffs": [c[2:5] for c in pure], "cs": [0.0, 0.0], "T": 320.0, "P": P}
    liquid, gas = (thermo.PRMIXTranslatedConsistent(zs=[z, 1 - z], **options) for z in (0.25, y))
    in_gas = getattr(gas, "fugacities_g", None) or gas.fugacities_l
    assert liquid.fugacities_l == pytest.approx(in_gas, rel=1e-6)


@pytest.mark.parametrize(("solute", "options"), [("benzene", {}), ("methane", {"eos": "PR"})])
def test_henry_constants_are_the_limit_of_a_flashers_fugacity(solute, options):
    [found] = predicted([solute, "water"], {"T": 310.0, "Henry (bar)": 1.0})
    liquid = make_flasher([solute, "water"], **options).liquid0.to(T=310.0, P=6e3, zs=[1e-9, 1.0])
    assert found == pytest.approx(np.log(liquid.fugacities()[0] / 1e-9), abs=5e-3)


@pytest.mark.parametrize("IDs", [("water", "ethanol", "toluene"), ("hexane", "benzene", "DMSO")])
def test_tie_lines_are_the_flashes_of_their_midpoints(IDs):
    z = np.linspace(0.0, 0.72, 13)
    ends = {"x1 a": 0.95 * (1 - z), "x2 a": z, "x1 b": 0.05 * (1 - z), "x2 b": z}
    model, counts = COSMOSAC.from_IDs(IDs), set()
    for found, middle in zip(predicted(IDs, {"T": 298.15} | ends), z, strict=True):
        liquids = liquid_split(model, 298.15, [(1 - middle) / 2, middle, (1 - middle) / 2])
        assert found == pytest.approx([*liquids[0].xs, *liquids[-1].xs], abs=1e-4)
        counts.add(len(liquids))
    assert counts == {1, 2}


def test_solubilities_are_those_of_the_public_function():
    IDs = ["benzoic acid", "ethanol", "water"]
    table = {"T": [298.0, 310.0], "x1_solute_free": [1.0, 0.4], "x_solute": [0.18, 0.07]}
    model = COSMOSAC.from_IDs(IDs)
    found = predicted(IDs, table, kinds=["sle"])
    assert found[1] == pytest.approx(solubility(model, 310.0, [0.4, 0.6]), rel=2e-3)
    known = MeasuredSolubility("ethanol", 0.18, 298.0)
    expected = solubility(model, 310.0, [0.4, 0.6], measured=known)
    assert predicted(IDs, table, kinds=["sle-blend"]) == pytest.approx([expected])


def test_intervals_are_scored_for_the_models_that_have_them():
    model = COSMOSAC.from_IDs(["ethanol", "hexane"], 300.0, [0, 1])
    value, width = model.lngammas()[0], model.lngammas_uncertainty()[0]
    table = {"T": 300.0, "ln γ∞": value + width * np.array([-1.1, -0.9, 0.0, 0.9])}
    systems = read_measurements(table, compounds=model.names)
    scores = validate([Candidate(COSMOSAC), Candidate("dortmund")], systems).scores()
    assert [(s.model, s.mean) for s in scores[4:]] == [
        ("COSMOSAC", 75.0),
        ("COSMOSAC", pytest.approx(width)),
    ]


def test_the_command_sets_each_model_beside_those_that_apply(save, capsys):
    table = save(
        "comp1,comp2,T,P (bar),x1\nethanol,water,350,0.9,0.5\nhexane,benzene,340,0.9,0.5\n"
        "methane,hexane,320,50,0.25\nmethane,hexane,320,200,0.99\n",
        "vle.csv",
    )
    argv = ["validate", str(table), "--model", "cosmosac", "--model", "dortmund", "--by", "water"]
    assert main([*argv, "--format", "json", "--plot", str(table.with_suffix(".svg"))]) == 0
    rows = json.loads(capsys.readouterr().out)

    def column(measure, *names):
        return [tuple(map(row.get, names)) for row in rows if row["measure"] == measure]

    assert column("bubble P, AARD/%", "group", "model", "systems") == [
        ("all", "COSMOSAC", 2), ("all", "Dortmund UNIFAC", 2),
        ("with water", "COSMOSAC", 1), ("with water", "Dortmund UNIFAC", 1),
    ]  # fmt: skip
    unsolved = column("EOS bubble unsolved/%", "model", "mean")
    assert unsolved == [("COSMOSAC", 50.0), ("Peng-Robinson, kij = 0", 50.0)]
    assert all(50.0 < mean < 75.0 for (mean,) in column("EOS bubble P, AARD/%", "mean"))
