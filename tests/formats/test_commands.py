import json
import shutil
from dataclasses import replace
from html.parser import HTMLParser

import numpy as np
import pytest

from tests.formats import layouts
from tests.formats.layouts import CHLORIDE, WATER, assert_is
from thermo_cosmosac import Database, read_cosmo
from thermo_cosmosac.cli import main
from thermo_cosmosac.formats import read_sigma, write_cosmo
from thermo_cosmosac.plots.surface_view import view_surface


def cosmosac(*arguments):
    return main([str(argument) for argument in arguments])


@pytest.mark.parametrize(("options", "folder"), [([], "sigma3"), (["--to", "sigma1"], "sigma1")])
def test_convert_gives_the_profiles_of_nists_converter(reference, tmp_path, options, folder):
    assert cosmosac("convert", reference / "surfaces", tmp_path, *options) == 0
    for path in (reference / folder).iterdir():
        assert np.allclose(np.loadtxt(tmp_path / path.name), np.loadtxt(path), rtol=0, atol=1e-8)


def test_convert_one_file_and_lose_none(save, tmp_path, capsys):
    source, target = save(layouts.gamess(WATER), "water.gout"), tmp_path / "new/water.cosmo"
    assert cosmosac("convert", source, target) == 0
    assert_is(read_cosmo(target), WATER)
    assert cosmosac("convert", source, target) == 1
    assert "--overwrite" in capsys.readouterr().err
    assert cosmosac("convert", source, target, "--overwrite") == 0
    assert cosmosac("convert", target, target, "--overwrite") == 1
    assert cosmosac("convert", source, tmp_path / "water.pdf") == 1
    assert cosmosac("convert", source, tmp_path) == 0
    assert cosmosac("convert", tmp_path / "water.sigma", tmp_path / "back.cosmo") == 1
    assert "cannot be turned into cosmo" in capsys.readouterr().err


def test_convert_goes_on_past_a_bad_file_and_keeps_namesakes_apart(save, tmp_path, capsys):
    save(layouts.xtb(WATER), "in/a/water.cosmo")
    save(layouts.bagel(WATER), "in/b/water.cosmo")
    source = shutil.make_archive(tmp_path / "in", "zip", tmp_path / "in")
    assert cosmosac("convert", source, tmp_path / "out") == 1
    assert "Wrote 1 of 2" in capsys.readouterr().err
    assert cosmosac("convert", source, tmp_path / "all", "--allow-unsuitable") == 0
    programs = {read_sigma(path).origin.program for path in tmp_path.glob("all/*/*.sigma")}
    assert programs == {"xtb", "BAGEL"}


def test_convert_a_compound(reference, tmp_path):
    database = ["--database", reference / "surfaces"]
    assert cosmosac("convert", "water", tmp_path, *database) == 0
    assert read_sigma(tmp_path / "water.sigma").area == pytest.approx(WATER.area)


def test_view_has_the_surface_its_atoms_and_its_centres(save):
    figure = view_surface(read_cosmo(save(layouts.gaussian(WATER))))
    traces = {trace.name: trace for trace in figure.data}
    mesh = traces["surface"]
    points = np.column_stack([mesh.x, mesh.y, mesh.z])
    a, b, c = points[mesh.i], points[mesh.j], points[mesh.k]
    area = np.linalg.norm(np.cross(b - a, c - a), axis=1).sum() / 2
    assert area == pytest.approx(WATER.area, rel=0.1)
    nearest = np.linalg.norm(points[:, None] - WATER.coordinates, axis=2).argmin(axis=1)
    assert (nearest[mesh.intensity.argmax()], nearest[mesh.intensity.argmin()] > 0) == (0, True)
    assert traces["atoms"].text == ("O1", "H2", "H3")
    assert len(traces["hydrogen-bond donors"].x) == len(traces["hydrogen-bond acceptors"].x) == 2
    assert hasattr(figure, "_repr_mimebundle_")  # How Jupyter shows it.


def test_view_of_one_atom(save):
    assert view_surface(read_cosmo(save(layouts.gaussian(CHLORIDE)))).data[0].intensity.min() > 0


def test_page_is_offline_and_a_name_stays_text(save, tmp_path, monkeypatch):
    name = "</title></script><script>alert(1)</script><img src=x>"
    write_cosmo(tmp_path / "a.cosmo", replace(read_cosmo(save(layouts.gaussian(WATER))), name=name))
    monkeypatch.chdir(tmp_path)
    assert cosmosac("view", "a.cosmo") == 0
    attributes, texts, parser = [], [], HTMLParser()
    parser.handle_starttag = lambda tag, pairs: attributes.extend(dict(pairs))
    parser.handle_data = texts.append
    page = (tmp_path / "a.html").read_text(encoding="utf-8")
    parser.feed(page)
    assert not {"src", "href"} & set(attributes)
    assert name in texts
    assert "<script>alert" not in page
    assert '"showSendToCloud": false' in page


def test_view_refuses_a_profile_and_a_wrong_suffix(reference, tmp_path, capsys):
    assert cosmosac("view", reference / "sigma3/water.sigma", "-o", tmp_path / "a.html") == 1
    assert "no geometry" in capsys.readouterr().err
    assert cosmosac("view", reference / "surfaces/water.cosmo", "-o", tmp_path / "a.cosmo") == 1
    assert not list(tmp_path.iterdir())


def test_files_stand_for_compounds_and_are_known_by_their_atoms(tmp_path, capsys):
    files = [tmp_path / "ethanol.cosmo", tmp_path / "water.cosmo"]
    for file in files:
        write_cosmo(file, Database.bundled().find(file.stem).load())
    boiling, states = ["-P", "1atm", "--VF", "0", "--format", "json"], []
    for compounds in (files, ["ethanol", "water"]):
        assert cosmosac("flash", *compounds, *boiling) == 0
        states.append(json.loads(capsys.readouterr().out))
    assert states[0]["T"] == pytest.approx(states[1]["T"], abs=0.01)

    misnamed = files[0].rename(tmp_path / "methanol.cosmo")
    assert cosmosac("flash", misnamed, "water", *boiling) == 0
    printed = capsys.readouterr()
    assert "named as methanol, but holds C2H6O. It is taken as ethanol" in printed.err
    assert json.loads(printed.out)["T"] == pytest.approx(states[1]["T"], abs=0.01)
