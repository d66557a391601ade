import shutil
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pyscf.dft.gen_grid import MakeAngularGrid
from scipy.spatial import KDTree

from thermo_cosmosac import COSMOSAC2010, CosmoSacWarning, Database, read_cosmo
from thermo_cosmosac.database import encoding
from thermo_cosmosac.database.store import read_entry
from thermo_cosmosac.errors import FileFormatError, InputError

SAMPLE = Path(__file__).parents[1] / "data" / "stored" / "water-v1.surface"


def round_trip(surface):
    return encoding.decode(*encoding.split(encoding.encode(surface, {}), "test"))


def test_the_grid_is_that_of_pyscf():
    theirs = MakeAngularGrid(110)
    points, weights = encoding.lebedev_grid()
    distances, order = KDTree(points).query(theirs[:, :3])
    assert distances.max() < 1e-12 and len(set(order)) == len(points) == 110
    np.testing.assert_allclose(weights[order], theirs[:, 3], rtol=1e-12)


def test_storing_leaves_activity_coefficients_unchanged(reference):
    surfaces = [read_cosmo(path) for path in sorted((reference / "surfaces").iterdir())]
    exact, stored = (
        COSMOSAC2010.from_surfaces(each, parameters="published").dilution_matrix(298.15)
        for each in (surfaces, [round_trip(surface) for surface in surfaces])
    )
    assert np.abs(exact).max() > 5
    assert np.abs(stored - exact).max() < 1e-3


@given(st.integers(0, 2**32), st.floats(1e-3, 50.0), st.floats(-500.0, 500.0))
def test_any_surface_comes_back_to_within_a_step(seed, scale, shift):
    random, water = np.random.default_rng(seed), read_entry(SAMPLE).load()
    kept = np.flatnonzero(random.random(len(water.segment_areas)) < 0.7)
    areas = water.segment_areas[kept] * random.uniform(0.1, 2.0, len(kept))
    sigmas = random.normal(0.0, scale, len(kept))
    order = random.permutation(len(kept))
    surface = replace(
        water,
        coordinates=water.coordinates + shift,
        segment_atoms=water.segment_atoms[kept][order],
        segment_positions=water.segment_positions[kept][order] + shift,
        segment_areas=areas[order],
        segment_charges=(areas * sigmas)[order],
    )
    back = round_trip(surface)
    np.testing.assert_allclose(
        back.segment_positions, water.segment_positions[kept] + shift, rtol=0, atol=1e-5
    )
    np.testing.assert_allclose(back.segment_areas, areas, rtol=0, atol=6e-6)
    np.testing.assert_allclose(
        back.segment_charges / back.segment_areas, sigmas, rtol=0, atol=5.1e-7
    )


def test_what_cannot_be_stored_faithfully_is_refused():
    water = read_entry(SAMPLE).load()
    doubled = water.segment_positions.copy()
    doubled[1] = doubled[0]
    for change, reason in [
        ({"segment_positions": water.segment_positions + 0.01}, "Lebedev"),
        ({"segment_positions": doubled}, "coincide"),
        ({"segment_charges": water.segment_charges * np.nan}, "undefined"),
    ]:
        with pytest.raises(InputError, match=reason):
            encoding.encode(replace(water, **change), {})


def test_a_file_of_version_1_opens():
    entry = read_entry(SAMPLE)
    surface = entry.load()
    assert (entry.name, entry.CAS, entry.smiles) == ("water", "7732-18-5", "O")
    assert surface.elements == ("O", "H", "H") and surface.neighbours == ((1, 2), (0,), (0,))
    assert (surface.area, surface.volume) == pytest.approx((42.885, 25.29), abs=1e-2)
    # Screening charges oppose the dipole, which is about 2.5 debye for water in a conductor.
    dipole = np.linalg.norm(surface.segment_charges @ surface.segment_positions) * 4.803
    assert 2.3 < dipole < 2.7


def test_a_newer_version_is_refused():
    with pytest.raises(FileFormatError, match=r"version 2.*Upgrade thermo-cosmosac"):
        encoding.split(b"COSMO-SAC surface 2\nanything", "new.surface")


@given(st.data())
def test_any_changed_or_missing_byte_is_noticed(data):
    content = SAMPLE.read_bytes()
    place = data.draw(st.integers(0, len(content) - 1))
    changed = bytearray(content)
    changed[place] ^= data.draw(st.integers(1, 255))
    for damaged in (bytes(changed), content[:place]):
        with pytest.raises(FileFormatError, match="sample"):
            encoding.split(damaged, "sample")


def test_a_damaged_entry_is_named_and_the_others_load(tmp_path, copy_bundled):
    damaged, _ = copy_bundled(tmp_path, "ethanol", "water")
    damaged.write_bytes(damaged.read_bytes()[:-10])
    database = Database.open(tmp_path)
    assert database.find("water").load().area > 40
    for ID in ("ethanol", "CCO", "64-17-5"):
        with pytest.raises(FileFormatError, match=damaged.name):
            database.find(ID)
    with pytest.warns(CosmoSacWarning, match=damaged.name):
        assert [entry.name for entry in database] == ["water"]
    with pytest.warns(CosmoSacWarning, match=f"{damaged.name}.*instead"):
        assert database.over(Database.bundled()).find("ethanol").bundled


def test_a_renamed_entry_is_found_and_strays_are_ignored(tmp_path, copy_bundled):
    [water, ethanol] = copy_bundled(tmp_path, "water", "ethanol")
    shutil.copy(water, tmp_path / f"._{water.name}")
    (tmp_path / ".0123.tmp").write_bytes(b"half a fi")
    (tmp_path / "notes.txt").write_text("mine")
    ethanol.rename(tmp_path / "my ethanol (1).surface")
    database = Database.open(tmp_path)
    assert sorted(entry.name for entry in database) == ["ethanol", "water"]
    assert database.find("64-17-5").name == "ethanol"


def test_a_look_up_reads_no_other_file(monkeypatch):
    opened, read = [], Path.read_bytes
    monkeypatch.setattr(Path, "read_bytes", lambda path: opened.append(path.name) or read(path))
    for ID in ("ethanol", "64-17-5", "LFQSCWFLJHTTHZ-UHFFFAOYSA-N", "CCO", "EtOH"):
        Database.default().find(ID).load()
    assert {name.partition("_")[0] for name in opened} == {"ethanol"}


@pytest.mark.parametrize(
    "name", ["../../up", "CON", 'a:b*c?"<>|', "水", "=1+1", "x" * 400, "a_b.c"]
)
def test_any_name_makes_a_safe_file_and_finds_it(name, store_of):
    database = store_of({name: "CCCCCCCCCN"})
    entry = database.find(name)
    file = Path(entry.source)
    assert entry.name == name and file.parent.name == "sketches"
    assert file.name.isascii() and len(file.name) < 100 and not set(file.name) & set('<>:"|?*\\')
