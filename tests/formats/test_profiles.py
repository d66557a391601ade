import json
from dataclasses import replace

import numpy as np
import pytest

from tests.formats import layouts
from thermo_cosmosac import COSMOSAC2010, CosmoSacWarning
from thermo_cosmosac.errors import FileFormatError, InputError
from thermo_cosmosac.formats import read_sigma, write_sigma
from thermo_cosmosac.sigma_profile import Averaging
from thermo_cosmosac.surface import BUNDLED_ORIGIN

INDEX = "Sigma_Profile_Database_Index_v2.txt"


def wide(profile):
    areas = np.pad(profile.areas, ((0, 0), (3, 3)), constant_values=0.25)
    return replace(profile, sigmas=np.arange(-28, 29) * 0.001, areas=areas)


def test_nist_file_with_three_profiles(reference):
    path = reference / "sigma3/water.sigma"
    profile = read_sigma(path)
    assert profile.kinds == ("NHB", "OH", "OT")
    assert np.array_equal(profile.areas.ravel(), np.loadtxt(path)[:, 1])
    assert np.allclose(profile.sigmas, np.loadtxt(path)[:51, 0])
    assert profile.volume == 25.35127962475869
    assert profile.averaging == Averaging(1.5191269449366247, 3.57)
    assert (profile.dispersion_class, profile.dispersion_energy) == ("H2O", 70.75953333333332)


@pytest.mark.parametrize("folder", ["sigma1", "sigma3"])
def test_round_trip_in_the_form_that_ccosmo_needs(reference, tmp_path, folder):
    profile = replace(read_sigma(reference / folder / "ethanol.sigma"), origin=BUNDLED_ORIGIN)
    write_sigma(tmp_path / "ours.sigma", profile)
    again = read_sigma(tmp_path / "ours.sigma")
    assert repr(again) == repr(profile)
    assert np.array_equal(again.areas, profile.areas)
    meta, _, *rows = (tmp_path / "ours.sigma").read_text().splitlines()
    assert {"volume [A^3]", "disp. flag", "disp. e/kB [K]"} <= json.loads(meta[8:]).keys()
    assert [len(row.split(" ")) for row in rows] == [2] * 51 * len(profile.kinds)


def test_wide_profile_keeps_its_area_on_51_bins_and_reads_back_whole(reference, tmp_path):
    profile, path = wide(read_sigma(reference / "sigma3/water.sigma")), tmp_path / "wide.sigma"
    with pytest.warns(CosmoSacWarning, match="end bins"):
        write_sigma(path, profile)
    rows = np.loadtxt(path)
    assert len(rows) == 153
    assert rows[[0, 1, 49, 50], 1].tolist() == [0.75, 0, 0, 0.75]
    assert rows[:, 1].sum() == pytest.approx(profile.area, rel=1e-14)
    assert np.array_equal(read_sigma(path).areas, profile.areas)
    path.write_text(path.read_text().replace("[[0.25,", "[[0.5,"))
    with pytest.raises(FileFormatError, match="differ"):
        read_sigma(path)


def test_ccosmo_reads_our_files(reference, tmp_path):
    cCOSMO = pytest.importorskip("cCOSMO")
    names = ["ethanol", "water"]
    for folder in ("sigma1", "sigma3"):
        database = cCOSMO.DirectImport()
        for name in names:
            profile = read_sigma(reference / folder / f"{name}.sigma")
            write_sigma(tmp_path / f"{name}.sigma", profile)
            database.add_profile(name, str(tmp_path))
            assert pytest.approx(profile.area) == database.get_profile(name).A_COSMO_A2
    peer, xs = cCOSMO.COSMO3(names, database), np.array([0.4, 0.6])
    theirs = peer.get_lngamma_comb(350.0, xs) + peer.get_lngamma_resid(350.0, xs)
    paths = [tmp_path / f"{name}.sigma" for name in names]
    ours = COSMOSAC2010.from_files(paths, 350.0, xs, parameters="published")
    assert ours.lngammas() == pytest.approx(theirs, abs=1e-6)


def test_other_splits_cannot_be_written(reference, tmp_path):
    profile = replace(read_sigma(reference / "sigma3/water.sigma"), kinds=("NHB", "HB"))
    with pytest.raises(InputError, match="write_cosmo"):
        write_sigma(tmp_path / "dhb.sigma", profile)


@pytest.mark.parametrize("folder", ["", "profiles/"])
def test_vt2005_takes_name_and_volume_from_its_index(save, folder):
    path = save(layouts.VT_PROFILE, f"{folder}VT2005-0007-PROF.txt")
    with pytest.raises(FileFormatError, match=INDEX):
        read_sigma(path)
    save(layouts.VT_INDEX, INDEX)
    profile = read_sigma(path)
    assert (profile.name, profile.volume) == ("1,2-DICHLOROETHANE", 103.5)
    assert profile.origin.program == "DMol3"
    assert np.allclose(profile.areas, [layouts.VT_AREAS])


def test_bare_columns_have_no_volume(save):
    with pytest.raises(FileFormatError, match="no volume"):
        read_sigma(save(layouts.VT_PROFILE))
