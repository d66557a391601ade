import csv
import io
import json
import runpy
import shlex
import sys
from pathlib import Path

import numpy as np
import pytest

from thermo_cosmosac import equilibrium, plots
from thermo_cosmosac.cli import main
from thermo_cosmosac.errors import FileFormatError, InputError, MissingExtraError

EXAMPLES = sorted((Path(__file__).parents[2] / "examples").glob("*.py"))


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(line, status=0):
        assert main([*shlex.split(line), "--model", "2010"]) == status
        out, err = capsys.readouterr()
        return err if status else out

    return run


@pytest.fixture(scope="module")
def diagram(flasher_of):
    return equilibrium.txy(flasher_of("1-butanol", "water"), points=21)


def lines(figure):
    return {line.get_label(): line.get_xydata() for ax in figure.axes for line in ax.lines}


def test_a_gap_is_drawn_as_a_three_phase_line_with_no_bubble_curve(diagram):
    figure = plots.plot_vle(diagram)
    drawn, [line] = lines(figure), diagram.three_phase_lines
    np.testing.assert_allclose(
        drawn["three phases"], [[line.x_lean, line.T], [line.x_rich, line.T]]
    )
    x, T = drawn["bubble point"].T
    assert list(np.isnan(T)) == list((line.x_lean < x) & (x < line.x_rich))
    np.testing.assert_array_equal(drawn["dew point"], np.c_[diagram.y, diagram.T])
    [ax] = figure.axes
    assert (ax.get_ylabel(), ax.get_title()) == ("T / K", "1-butanol + water at 101.325 kPa")
    assert "1-butanol" in ax.get_xlabel()


def test_measured_points_come_from_a_dict_or_a_table(diagram, tmp_path):
    table = tmp_path / "points.csv"
    table.write_text("T (°C);x1 (mol%);y1\n95,0;0,5;0,17\n100;80;\n", encoding="utf-8")
    for measured in (table, {"T": [368.15, 373.15], "x": [0.005, 0.8], "y": [0.17, np.nan]}):
        drawn = lines(plots.plot_vle(diagram, measured))
        np.testing.assert_allclose(drawn["measured liquid"], [[0.005, 368.15], [0.8, 373.15]])
        np.testing.assert_allclose(drawn["measured vapour"][0], [0.17, 368.15])
        np.testing.assert_allclose(
            lines(plots.plot_xy(diagram, measured))["measured"][0], [0.005, 0.17]
        )
    with pytest.raises(InputError, match="need the columns x1, T; or y1, T"):
        plots.plot_vle(diagram, {"P": [1e5], "x": [0.5]})
    table.write_text("T,x1\n95,0.1\n")
    with pytest.raises(FileFormatError, match="T has no unit"):
        plots.plot_vle(diagram, table)


def test_measured_points_on_the_other_figures(model_of, flasher_of):
    pair = model_of("hexane", "methanol")
    at_one_T = plots.plot_vle(
        equilibrium.pxy(flasher_of("hexane", "benzene"), 330.0, 3), {"x": 0.5, "P": 6e4}
    )
    assert lines(at_one_T)["measured liquid"].tolist() == [[0.5, 60.0]]
    gap = plots.plot_lle(
        equilibrium.binary_lle(pair, points=3), {"T": [300.0], "x1_phase_a": [0.7]}
    )
    assert lines(gap)["measured"].tolist() == [[0.7, 300.0]]
    excess = plots.plot_excess(equilibrium.excess_curves(pair, points=3), {"x": [0.1], "HE": [300]})
    assert lines(excess)["$H^E$, measured"].tolist() == [[0.1, 300.0]]
    ternary = equilibrium.ternary_lle(model_of("water", "hexane", "benzene"), spacing=0.2)
    tie = {"x1_phase_a": [1.0], "x2_phase_a": [0.0], "x1_phase_b": [0.0], "x2_phase_b": [0.0]}
    assert lines(plots.plot_ternary(ternary, tie))["measured"].tolist() == [[0.0, 0.0], [1.0, 0.0]]


def test_names_stay_text_and_axes_can_be_given():
    figure = plots.plot_solubility([r"$\bad$", "water"], [300.0], [0.1])
    assert plots.plot_solubility(["a", "b"], [310.0], [0.2], ax=figure.axes[0]) is figure
    plots.plot_solubility([r"$\bad$", "water"], [300.0], [0.1]).savefig(io.BytesIO())


def test_a_plot_names_the_extra_that_it_needs(diagram, monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib.figure", None)
    with pytest.raises(MissingExtraError, match=r"thermo-cosmosac\[plot\]"):
        plots.plot_vle(diagram)


def test_flash_prints_the_state_in_every_format(run, flasher_of):
    line = "flash ethanol water -z 0.4 0.6 -T 82C -P 1atm"
    state = flasher_of("ethanol", "water").flash(T=355.15, P=101325.0, zs=[0.4, 0.6])
    text = run(line)
    assert "ethanol: COOLPROP; water: COOLPROP" in text
    assert f"vapour   {state.VF:.5g}" in text
    result = json.loads(run(f"{line} --format json"))
    assert (result["H"], result["rows"][0]["ethanol"]) == pytest.approx(
        (state.H(), state.gas.zs[0])
    )
    rows = list(csv.DictReader(io.StringIO(run(f"{line} --format csv"))))
    assert [float(row["fraction"]) for row in rows] == pytest.approx(state.betas)
    again = run(f"flash ethanol water -z 0.4 0.6 -P 1atm -H {state.H()} --format json")
    assert json.loads(again)["T"] == pytest.approx(355.15)


def test_flash_options(run):
    assert "liquid 2" in run("flash hexane water -P 1atm --VF 0.1")
    text = run(
        "flash nitrogen ethanol water -T 25C -P 10bar --gas PR --henry nitrogen:ethanol=2800bar "
        "--psat water=IAPWS_PSAT --psat ethanol=10.3,1650,-42"
    )
    assert "nitrogen: Henry; ethanol: ANTOINE; water: IAPWS_PSAT" in text
    assert "PRMIX" in text


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ("txy 1-butanol water", "Three phases"),
        ("pxy acetone chloroform -T 50C --xy", "maximum-boiling"),
        ("azeotrope hexane water -P 1atm", "heterogeneous  334."),
        ("azeotrope acetone chloroform methanol", "saddle         homogeneous"),
        ("lle hexane methanol -T 0C 120C --points 5", "Critical point  upper"),
        ("lle water hexane nitromethane -T 25C", "Three liquids"),
        ("solubility naphthalene acetone hexane -x 0.8 0.2 -T 10C 25C", "g/kg solvent"),
        ("profile water acetone", "area OH"),
        ("excess hexane water --points 5", "Not stable"),
        ("screen benzene cyclohexane --database small --top 2", "by selectivity"),
        ("screen benzene -T 0C --database small", "by solubility"),
        ("screen acetone water --extract --all --database small", "mixes with the carrier"),
    ],
)
def test_commands_print_plot_and_export(run, line, expected, store_of):
    store = store_of("benzene", "cyclohexane", "acetone", "water", "methanol", "chloroform")
    line = line.replace("small", shlex.quote(str(store)))
    assert expected in run(f"{line} --plot figure.svg")
    assert "<svg" in Path("figure.svg").read_text(encoding="utf-8")
    table = list(csv.DictReader(io.StringIO(run(f"{line} --format csv"))))
    result = json.loads(run(f"{line} --format json"))
    rows = result["rows"] if isinstance(result, dict) else result
    assert table
    assert [{k: "" if v is None else str(v) for k, v in row.items()} for row in rows] == table


def test_the_other_modes_of_lle_and_solubility(run, model_of):
    def first(line):
        return next(csv.DictReader(io.StringIO(run(f"{line} --format csv"))))

    rich, _ = equilibrium.liquid_split(model_of("hexane", "water"), 313.15, [0.5, 0.5])
    assert float(first("lle hexane water -T 40C")["x1_phase_a"]) == pytest.approx(rich.xs[0])
    assert float(first("lle hexane water -T 40C -z .5 .5")["hexane"]) == pytest.approx(rich.xs[0])
    assert "one liquid throughout" in run("lle hexane benzene --points 2")
    model, melting = model_of("naphthalene", "benzene"), equilibrium.Melting(360.0, 2e4)
    row = first("solubility naphthalene benzene --Tm 360K --Hfus 20000")
    x = equilibrium.solubility(model, melting=melting)
    assert float(row["x_solute"]) == pytest.approx(x)
    assert float(row["g/kg solvent"]) == pytest.approx(1e3 * x / (1 - x) * 128.17 / 78.11, rel=1e-3)
    T = first("solubility naphthalene benzene --eutectic")["T/K"]
    assert float(T) == pytest.approx(equilibrium.eutectic(model).T)
    assert float(first("solubility benzene hexane water --partition")["log P"]) > 1.0


def test_a_commands_own_csv_can_be_drawn_again(run):
    for line in ("txy ethanol water --points 5", "excess acetone chloroform --points 5"):
        Path("data.csv").write_text(run(f"{line} --format csv"))
        run(f"{line} --data data.csv --plot figure.svg")
        assert "measured" in Path("figure.svg").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("flash ethanol water -T 80C", "Give -T and -P"),
        ("flash ethanol water -T 80C -P 1atm -z 1 1", "sum to 1"),
        ("flash ethanol water -T 80C -P 1furlong", "not a unit"),
        ("flash ethanol water -T 80C -P 1atm --psat EOS", "COMPOUND=METHOD"),
        ("flash nitrogen water -T 80C -P 1atm --henry nitrogen:5", "GAS:SOLVENT=H"),
        ("txy ethanol water --plot figure.doc", "End it in .png"),
        ("txy ethanol water --plot missing/figure.png", "missing/figure.png"),
        ("txy ethanol water --data points.csv", "needs --plot"),
        ("azeotrope ethanol water -T 300 -P 1atm", "either T or P"),
        ("azeotrope water", "two or more"),
        ("azeotrope water ethanol hexane acetone --plot map.png", "two or three"),
        ("flash ethanol water -T 80C -P 1atm -w 1 2 3", "needs 2 masses"),
        ("flash ethanol water -T 80C -P 1atm -w 1 -2", "none negative"),
        ("gamma ethanol water -w 0 0", "not all 0"),
        ("lle ethanol water -w nan 1", "needs 2 masses"),
        ("flash ethanol water -T 80C -P=-2barg", "above 0 Pa"),
        ("gamma ethanol water --uncertainty", "no error model"),
        ("flash ethanol water -T 80C -P 1atm --uncertainty", "no error model"),
        ("azeotrope pentane octane --uncertainty", "no error model"),
        ("azeotrope pentane hexane octane --uncertainty", "no error model"),
        ("txy ethanol water --uncertainty", "no error model"),
        ("lle water", "two or three compounds"),
        ("lle hexane water -T 25C --plot figure.png", "range of T"),
        ("solubility benzene water", "no solid at 298.15 K"),
        ("solubility naphthalene", "second component"),
        ("screen benzene --extract", "need a pair"),
    ],
)
def test_a_mistake_gets_one_message(run, line, message):
    [error] = run(line, status=1).splitlines()
    assert message in error


@pytest.mark.parametrize("script", EXAMPLES, ids=lambda path: path.stem)
def test_examples_run(script, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    runpy.run_path(str(script), run_name="__main__")
    assert any(character.isdigit() for character in capsys.readouterr().out)
