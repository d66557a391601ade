"""Error bars, feeds by mass and the user's units, in the commands and figures."""

import csv
import io
import json
import shlex
from pathlib import Path

import numpy as np
import pytest

from thermo_cosmosac import COSMOSAC, equilibrium, make_flasher, plots
from thermo_cosmosac.cli import main
from thermo_cosmosac.equilibrium.uncertainty.flashes import flash_uncertainty

ETHANOL, WATER = 46.068, 18.015  # g/mol


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(line, format="table"):
        assert main([*shlex.split(line), "--format", format]) == 0
        out, run.err = capsys.readouterr()
        if format == "csv":
            return list(csv.DictReader(io.StringIO(out)))
        return json.loads(out) if format == "json" else out

    return run


@pytest.fixture(scope="module")
def flasher():
    return make_flasher(["ethanol", "water"])


def test_gamma_has_error_bars_and_takes_masses(run):
    x = 30 / ETHANOL / (30 / ETHANOL + 70 / WATER)
    model = COSMOSAC.from_IDs(["ethanol", "water"], T=350.0, xs=[x, 1 - x])
    row, _ = run("gamma ethanol water -T 350 -w 30 70 --uncertainty", "json")
    gamma, width = model.gammas()[0], model.lngammas_uncertainty()[0]
    found = [row[key] for key in ("w", "x", "half-width", "90% low", "90% high")]
    assert found == pytest.approx([0.3, x, width, *(gamma * np.exp([-width, width]))], rel=1e-4)


def test_a_feed_by_mass_is_answered_by_mass_and_by_moles(run, flasher):
    line = "flash ethanol water -P 1barg --VF 0.3 --uncertainty --mass"
    result = run(f"{line} 120 280", "json")
    moles = np.array([120 / ETHANOL, 280 / WATER])
    state = flasher.flash(zs=moles / moles.sum(), P=201325.0, VF=0.3)
    bars = flash_uncertainty(state)
    rows = {(r["basis"], r["value"]): r for r in result["rows"] if r["phase"] == "vapour"}
    for key, expected in {
        ("mass", "predicted"): (state.betas_mass[0], state.gas.ws()[0]),
        ("moles", "predicted"): (0.3, state.gas.zs[0]),
        ("mass", "90% low"): (bars.betas_mass[0].low, bars.ws[0][0].low),
        ("moles", "90% high"): (0.3, bars.zs[0][0].high),
    }.items():
        assert (rows[key]["fraction"], rows[key]["ethanol"]) == pytest.approx(expected, rel=1e-4)
    assert result["uncertainty"]["T"] == pytest.approx(bars.T)
    low, high = (T - 273.15 for T in result["uncertainty"]["T"])
    assert f"(90%: {low:.2f} to {high:.2f} °C)" in run(f"{line} 0.3 0.7 --units C")
    assert not run.err
    run(f"{line} 0.3 0.6")
    assert "sum to 0.9, not 1" in run.err


def test_the_liquids_of_a_feed_by_mass_hold_its_mass(run):
    rows = [r for r in run("lle water acetone toluene -w 4 3 3", "json") if r["basis"] == "mass"]
    held = [sum(row["fraction"] * row[name] for row in rows) for name in ("water", "toluene")]
    assert (len(rows), held) == (2, pytest.approx([0.4, 0.3]))


def test_a_mixed_solvent_may_be_given_by_mass(run):
    line = "solubility naphthalene ethanol water"
    [by_mass], [by_moles] = run(f"{line} -w {ETHANOL} {WATER}", "json"), run(line, "json")
    assert by_mass["x_solute"] == pytest.approx(by_moles["x_solute"], rel=1e-3)


def test_doubts_are_told_unasked_in_every_format(run, flasher):
    T = flasher.flash(zs=[0.5, 0.5], P=1e5, VF=0.0).T - 0.01
    line, words = f"flash ethanol water -T {T} -P 1bar", "a vapour is not predicted, but may exist"
    assert f"In doubt  {words}" in run(line)
    assert run(line, "json")["doubts"][0]["chance"] == pytest.approx(0.5, abs=0.05)
    assert len(run(line, "csv")) == 1
    assert words in run.err
    assert "doubts" not in run(f"{line} --parameters fit2026", "json")


def test_lle_tells_the_temperatures_at_which_a_split_is_in_doubt(run):
    result = run("lle hexane methanol -T 250 450 --points 41", "json")
    Tc = result["critical_points"][0]["T"]
    ends = {d["predicted"]: d["subject"].split()[3::2][:2] for d in result["doubts"]}
    assert Tc - 5.0 < float(ends[True][-1]) < Tc < float(ends[False][0]) < Tc + 5.0


def test_azeotropes_of_three_are_classed_and_bounded(run):
    rows = run("azeotrope ethanol water cyclohexane --uncertainty", "json")
    best, low, high = rows[:3]
    assert (best["stability"], best["liquid"]) == ("unstable node", "heterogeneous")
    assert best["T/K"] == pytest.approx(335.5, abs=2.0)  # measured
    assert all(low[key] < best[key] < high[key] for key in ("T/K", "y1", "y2", "y3"))
    assert best["x3_phase_a"] < best["y3"] < best["x3_phase_b"]
    assert [row["stability"] for row in rows[3::3]] == ["saddle"] * (len(rows) // 3 - 1)
    assert "Azeotrope   none" in run("azeotrope pentane hexane octane decane")


@pytest.mark.parametrize(
    ("line", "in_table", "in_figure"),
    [
        ("txy ethanol water -P 0barg --units F", "1  1  173.1", ["T / °F", "at 0 barg"]),
        ("pxy ethanol water -T 100C --units psig", "0  0  100.00  0.01", ["P / psig", "100 °C"]),
        ("azeotrope hexane water -P 760mmHg", "P/mmHg", ["at 760 mmHg", "T / K"]),
        ("lle hexane water -T 50F 70F --points 2", "T/°F", ["T / °F"]),
        ("lle hexane water benzene -T 30C", "30.00 °C", ["at 30 °C"]),
        ("excess hexane benzene -T 30C", "gamma1", ["at 30 °C"]),
        ("solubility naphthalene hexane -T 10C 25C", "T/°C", ["T / °C"]),
        ("solubility naphthalene ethanol water --blend -T 77F", "77.00 °F", ["at 77 °F"]),
        ("profile water -T 30C", "sigma", ["at 30 °C"]),
    ],
)
def test_tables_and_figures_keep_the_users_units(run, line, in_table, in_figure):
    text = run(f"{line} --model 2010 --plot figure.svg")
    assert " ".join(in_table.split()) in " ".join(text.split())
    assert all(each in Path("figure.svg").read_text(encoding="utf-8") for each in in_figure)


def test_half_widths_are_converted_as_differences_and_files_stay_in_si(run):
    line = "txy ethanol water -P 1barg --points 3 --uncertainty --units F"
    [row] = [row for row in run(line, "csv") if row["x1"] == "0.5"]
    [cells] = [each.split() for each in run(line).splitlines() if each.split()[:1] == ["0.5"]]
    T, width = float(row["T/K"]), float(row["half-width T/K"])
    assert float(row["P/Pa"]) == pytest.approx(201325.0)
    assert [float(cells[n]) for n in (2, 3, 5)] == pytest.approx(
        [1.8 * T - 459.67, 1.0, 1.8 * width], abs=0.006
    )


def test_a_table_with_error_bars_can_be_drawn_again(run, capsys):
    main(shlex.split("txy ethanol water --points 5 --uncertainty --format csv"))
    Path("data.csv").write_text(capsys.readouterr().out, encoding="utf-8")
    run("txy ethanol water --points 5 --data data.csv --plot figure.svg")
    assert "measured" in Path("figure.svg").read_text(encoding="utf-8")


def test_the_bands_are_the_intervals_of_the_bubble_and_dew_points(flasher):
    diagram = equilibrium.txy(flasher, 1e5, 11, uncertainty=True)
    [ax] = plots.plot_vle(diagram, {"x": [0.5], "T": [353.15]}, units={"T": "C"}).axes
    [row] = np.flatnonzero(diagram.x == 0.2)
    for band, z, VF in zip(ax.collections, (0.2, diagram.y[row]), (0.0, 1.0), strict=True):
        x, T = band.get_paths()[0].vertices.T
        expected = flash_uncertainty(flasher.flash(zs=[z, 1 - z], P=1e5, VF=VF)).T
        assert np.unique(T[x == z]) + 273.15 == pytest.approx(expected, abs=0.05)
    assert ax.lines[-1].get_ydata() == pytest.approx([80.0])


def test_a_critical_point_is_listed_and_marked(run):
    text = run("pxy CO2 toluene -T 80C --eos PR --units bar --uncertainty --plot figure.svg")
    assert "Critical point     80.00 °C" in text
    assert "critical point, 1" in Path("figure.svg").read_text(encoding="utf-8")
