import csv
import io
import json
import subprocess
import sys

import numpy as np
import pytest

from thermo_cosmosac import Database
from thermo_cosmosac.cli import build_parser, main
from thermo_cosmosac.cli.output import print_table


def test_list_searches_and_says_where_entries_came_from(user_store, copy_bundled, capsys):
    copy_bundled(user_store, "p-xylene")
    assert main(["list", "xylene", "--format", "json"]) == 0
    rows = json.loads(capsys.readouterr().out)
    assert all("xylene" in row["name"] for row in rows)
    assert {row["name"]: row["source"] for row in rows if row["formula"] == "C8H10"} == {
        "m-xylene": "bundled",
        "o-xylene": "bundled",
        "p-xylene": str(user_store),
    }
    assert main(["list", "no such thing"]) == 0
    assert capsys.readouterr() == ("", "0 compounds\n")


def test_show(capsys, reference):
    assert main(["show", "H2O", "--format", "json"]) == 0
    shown = json.loads(capsys.readouterr().out)
    assert shown["area/Å²"] == Database.bundled().find("water").load().area
    assert shown["CAS"] == "7732-18-5" and shown["bundled"] and "pyscf" in shown["versions"]
    for folder in ("surfaces", "sigma3"):
        assert main(["show", "H2O", "--database", str(reference / folder)]) == 0
        assert str(reference / folder / "water") in capsys.readouterr().out


@pytest.mark.parametrize(
    "argv",
    [["show", "ethanoll"], ["list", "--database", "nowhere"], ["compute", "nowhere.csv"],
     ["compute", "CCO", "CCCO", "--name", "both"]],
)  # fmt: skip
def test_an_error_is_one_line_and_status_1(argv, capsys):
    assert main(argv) == 1
    out, err = capsys.readouterr()
    assert out == "" and err.startswith("error: ") and err.count("\n") == 1


def test_a_warning_is_one_line(capsys):
    assert main(["show", "butanol"]) == 0
    assert capsys.readouterr().err == "warning: 'butanol' has isomers, and is taken as 1-butanol.\n"


def test_every_command_has_help_and_a_wrong_line_is_status_2(capsys):
    commands = build_parser()._subparsers._group_actions[0].choices
    assert {"compute", "list", "show", "validate"} <= commands.keys()
    for command in commands:
        assert main([command, "--help"]) == 0
        assert f"usage: cosmosac {command}" in capsys.readouterr().out
    assert main([]) == main(["compute", "O", "--jobs", "0"]) == 2


def test_tables_keep_text_as_text(capsys):
    rows = [["=1+1\x1b[2J", np.float64(1 / 3)], ["b", float("nan")]]
    print_table(["name", "x"], rows)
    assert capsys.readouterr().out == "name            x\n=1+1 [2J  0.33333\nb\n"
    print_table(["name", "x"], rows, "csv")
    parsed = list(csv.reader(io.StringIO(capsys.readouterr().out)))
    assert parsed[1][0].startswith("'=") and float(parsed[1][1]) == 1 / 3 and parsed[2][1] == ""
    print_table(["name", "x"], rows, "json")
    assert json.loads(capsys.readouterr().out)[1] == {"name": "b", "x": None}


def test_a_closed_pipe_and_an_ascii_terminal_are_no_errors(monkeypatch):
    monkeypatch.setenv("PYTHONIOENCODING", "ascii")
    program = "import sys; from thermo_cosmosac.cli import main; sys.exit(main(['show', 'water']))"
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", program], **pipes) as process:
        process.stdout.close()
        assert process.stderr.read() == b"" and process.wait() == 0
