"""``cosmosac screen`` and ``cosmosac solubility``, with their figures."""

import csv
import io
import shlex
import sys

import numpy as np
import pytest

from thermo_cosmosac import COSMOSAC, plots
from thermo_cosmosac.cli import main
from thermo_cosmosac.equilibrium import (
    MeasuredSolubility,
    Salts,
    predict_solubility,
    screen_entrainers,
    screen_solvents,
)
from thermo_cosmosac.errors import InputError


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(line, status=0):
        assert main(shlex.split(line)) == status
        out, err = capsys.readouterr()
        return err if status else out

    return run


@pytest.fixture
def rows(run):
    return lambda line: list(csv.DictReader(io.StringIO(run(f"{line} --format csv"))))


def test_solubility_says_what_it_rests_on(run, rows):
    text = run("solubility ibuprofen ethanol")
    assert all(part in text for part in ("melting data", "(COSMOPharm)", "90% high"))
    assert "J/mol (estimated)" in run("solubility aspirin ethanol --Tm 135C")
    [row] = rows("solubility aspirin acetone --measured ethanol=250g/kg@30C --uncertainty")
    found = predict_solubility(
        COSMOSAC.from_IDs(["aspirin", "acetone"]),
        measured=MeasuredSolubility("ethanol", 250.0, 303.15, "g/kg"),
    )
    assert [float(row["x_solute"]), float(row["90% low"])] == pytest.approx([found.x, found.low])
    assert row["from"] == "measured solubility"


def test_screen_says_why(run, rows):
    line = "screen water ethanol --candidates glycerol acetone hexadecane urea"
    assert "boils too low" in run(line)
    assert [row["compound"] for row in rows(line)] == ["glycerol"]
    assert {row["compound"]: row["left out"] for row in rows(f"{line} --why")} == {
        "glycerol": "",
        "acetone": "boils too low",
        "hexadecane": "splits from water",
        "urea": "solid",
    }
    assert [row["compound"] for row in rows(f"{line} --no-rules --Tb-max 100C")] == ["acetone"]


@pytest.mark.parametrize(
    ("line", "column"),
    [
        ("solubility paracetamol acetone water --blend", "yield"),
        ("screen paracetamol --candidates ethanol --antisolvent heptane water", "antisolvent"),
        ("screen paracetamol -T 60C --cool-to 5C --candidates ethanol --uncertainty", "90% low"),
        ("screen thiophene heptane --extract --cations bmim emim --anions BF4 SCN", "product"),
    ],
)
def test_each_kind_prints_and_plots(line, column, rows, tmp_path):
    assert rows(f"{line} --plot figure.svg")[0][column]
    assert (tmp_path / "figure.svg").stat().st_size > 5000


def test_a_terminal_gets_a_progress_bar(capsys, monkeypatch):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    assert main(["screen", "acetone", "--candidates", "everyday"]) == 0
    assert "##         ] 25 of 35" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("solubility aspirin water --measured ethanol", "SOLVENT=AMOUNT"),
        ("solubility aspirin water --measured ethanol=250", "State its unit"),
        ("solubility aspirin water --blend", "3 components"),
        ("solubility aspirin water --model 2010 --uncertainty", "no error model"),
        ("screen water ethanol --cool-to 5C", "for one solid"),
        ("screen aspirin -P 1bar", "rules for entrainers"),
        ("screen aspirin --max-ratio 2", "needs --antisolvent"),
        ("screen water --cations BF4 --anions Cl", "a cation and then an anion"),
    ],
)
def test_options_that_make_no_sense_are_refused(line, message, run):
    assert message in run(line, status=1)


def test_the_heat_map_has_each_salt_in_its_cell():
    salts = Salts(["emim", "omim"], ["OAc", "NTf2", "DCA"])
    result = screen_entrainers("water", "ethanol", 351.0, candidates=salts)
    ax = plots.plot_salts(result).axes[0]
    anions, cations = (
        [t.get_text() for t in axis.get_ticklabels()] for axis in (ax.xaxis, ax.yaxis)
    )
    values = ax.images[0].get_array()
    for salt in (*result.candidates, *result.set_aside):
        cell = anions.index(salt.ions[1]), cations.index(salt.ions[0])
        assert values[cell[::-1]] == salt.selectivity
        assert np.all(ax.lines[0].get_xydata() == cell, axis=1).any() == bool(salt.objection)
    with pytest.raises(InputError, match="screening of salts"):
        plots.plot_salts(screen_solvents("acetone", candidates=["water"]))
