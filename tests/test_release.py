"""What was written against release 0.1, or stored with it, still works."""

import argparse
import gzip
import importlib
import inspect
import json
import pickle
import subprocess
import sys
from functools import reduce
from pathlib import Path

import pytest

import thermo_cosmosac
from thermo_cosmosac.cli import build_parser
from thermo_cosmosac.equilibrium import StableFlash

RELEASE = Path(__file__).parent / "data" / "stored" / "release-0.1"
RESULTS = json.loads((RELEASE / "results.json").read_text())


def rows(file):
    return [line.split() for line in (RELEASE / file).read_text().splitlines()]


def opened(name, layout, cls):
    content = gzip.decompress((RELEASE / f"{name}.{layout}.gz").read_bytes())
    return pickle.loads(content) if layout == "pickle" else cls.from_json(json.loads(content))


@pytest.mark.parametrize("layout", ["pickle", "json"])
@pytest.mark.parametrize("name", RESULTS["models"])
def test_a_stored_model_gives_its_numbers(name, layout):
    cls, expected = getattr(thermo_cosmosac, name), RESULTS["models"][name]
    model = opened(name, layout, cls)
    assert type(model) is cls
    assert model.gammas() == pytest.approx(expected["gammas"], rel=1e-10)
    assert model.HE() == pytest.approx(expected["HE"], rel=1e-9)


@pytest.mark.parametrize("layout", ["pickle", "json"])
@pytest.mark.parametrize("name", RESULTS["flashers"])
def test_a_stored_flasher_gives_its_state_and_can_be_stored_again(name, layout):
    flasher, expected = opened(name, layout, StableFlash), RESULTS["flashers"][name]
    again = pickle.loads(pickle.dumps(flasher)), StableFlash.from_json(flasher.as_json())
    for each in (flasher, *again):
        state = each.flash(**expected["specs"])
        assert [state.VF, state.H()] == pytest.approx([expected["VF"], expected["H"]], rel=1e-6)
        assert state.gas.zs == pytest.approx(expected["ys"], rel=1e-6)
        assert state.liquid0.zs == pytest.approx(expected["xs"], rel=1e-6)


def test_a_pickled_flasher_opens_in_a_program_that_imported_nothing():
    program = "import gzip, pickle, sys; print(pickle.load(gzip.open(sys.argv[1])).N)"
    file = RELEASE / "flasher-PR-henry.pickle.gz"
    assert subprocess.check_output([sys.executable, "-c", program, file], text=True).strip() == "3"


@pytest.mark.parametrize("row", rows("names.txt"), ids=lambda row: row[0])
def test_a_public_name_takes_its_arguments(row):
    """A row has a name, how many arguments were required, and the arguments. = marks a keyword."""
    module, _, name = row[0].partition(":")
    found = reduce(getattr, name.split("."), importlib.import_module(module))
    if len(row) == 1:
        return
    required, arguments, signature = int(row[1]), row[2:], inspect.signature(found)
    positional = [each for each in arguments if each[0] not in "=*"]
    keywords = [each[1:] for each in arguments if each[0] == "="]
    assert list(signature.parameters)[: len(positional)] == positional
    signature.bind(*positional, **dict.fromkeys(keywords))
    if not keywords:
        signature.bind(*positional[:required])


def test_every_module_still_imports():
    assert all(importlib.import_module(name) for [name] in rows("modules.txt"))


def test_every_command_takes_its_flags():
    [commands] = [a for a in build_parser()._actions if isinstance(a, argparse._SubParsersAction)]
    for command, *flags in rows("flags.txt"):
        assert set(flags) <= set(commands.choices[command]._option_string_actions), command
