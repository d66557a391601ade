import json

import pytest

from thermo_cosmosac import COSMOSAC, COSMOSAC2010, COSMOSACdsp
from thermo_cosmosac.cli import main
from thermo_cosmosac.models import MODELS


@pytest.fixture
def run(capsys):
    def run(line, *more):
        status = main([*line.split(), *map(str, more)])
        return status, *capsys.readouterr()

    return run


def test_gamma_prints_what_the_model_gives(run):
    model = COSMOSAC2010.from_IDs(["ethanol", "water"], 351.15, [0.4, 0.6])
    status, out, err = run("gamma ethanol water -T 78C -x 0.4 0.6 --model 2010")
    assert (status, err) == (0, "")
    for text in (
        model.parameters.name,
        "351.15 K",
        f"{model.HE():.1f}",
        f"{model.gammas()[0]:.5g}",
    ):
        assert text in out
    rows = json.loads(
        run("gamma ethanol water -T 78C -x .4 .6 --model 2010 --parts --format json")[1]
    )
    assert [row["gamma"] for row in rows] == pytest.approx(model.gammas())
    assert [row["residual"] for row in rows] == pytest.approx(model.lngamma_parts()["residual"])


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("gamma ethanl water", "ethanol"),
        ("gamma cholesterol water", "cosmosac compute"),
        ("gamma ethanol water -x 0.4", "each of the 2 components"),
        ("gamma ethanol water -x -0.1 1.1", "negative"),
        ("gamma ethanol water -x nan 1", "finite"),
        ("gamma ethanol water -x 40 60", "sum to 1"),
        ("gamma ethanol water -T 0K", "above 0"),
        ("gamma ethanol water -T 0.1K", "no finite, converged result"),
        ("gamma DMSO water --model dsp", "dispersion energy"),
        ("gamma ethanol water --parameters nothing", "neither a file"),
        ("parameters nothing", "neither a file"),
        ("parameters --model 1999", "no model"),
        ("parameters --set a_eff=7", "Name the set"),
        ("parameters published --model 2010 --set a_eff", "KEY=NUMBER"),
        ("parameters published --model 2010 --set w=1", "no parameter 'w'"),
        ("parameters published --model 2010 --set origins=1", "origins"),
    ],
)
def test_bad_input_gives_one_message(run, line, message):
    status, out, err = run(line)
    assert status != 0
    assert not out
    assert message in err
    assert "Traceback" not in err


def test_parameters_lists_every_set_and_shows_each_form(run):
    rows = json.loads(run("parameters --format json")[1])
    expected = [(name, each.name) for name, cls in MODELS.items() for each in cls.parameter_sets]
    assert [(row["model"], row["set"]) for row in rows] == expected
    assert all(row["surfaces"] and row["citation"] for row in rows)
    assert "Gaussian PM6" in run("parameters --model 2002")[1]
    for name, cls in MODELS.items():
        first = cls.parameter_sets[0]
        for format in ("table", "csv", "json"):
            assert (
                str(first.a_eff)
                in run(f"parameters --model {name} --format {format}", first.name)[1]
            )


def test_a_saved_set_can_be_shown_and_used(run, tmp_path):
    path = tmp_path / "mine.json"
    changes = "--set drop_undefined=true --set w=0.2 --set name=mine"
    assert run(f"parameters b3lyp/6-31+G(d,p) --model dsp {changes} --save", path)[0] == 0
    assert "mine" in run("parameters", path)[1]
    out = run("gamma DMSO water hexane --model dsp --format json --parameters", path)[1]
    model = COSMOSACdsp.from_IDs(
        ["DMSO", "water", "hexane"], parameters="b3lyp/6-31+G(d,p)", drop_undefined=True, w=0.2
    )
    assert [row["gamma"] for row in json.loads(out)] == model.gammas()


def test_a_calibrated_set_names_its_pairs(tmp_path, capsys):
    model = COSMOSAC.from_IDs(["ethanol", "water"])
    model.with_correction(0, 1, *model.pair_prior(0, 1)).parameters.save(tmp_path / "mine.json")
    assert main(["parameters", str(tmp_path / "mine.json")]) == 0
    assert "ethanol + water" in capsys.readouterr().out
