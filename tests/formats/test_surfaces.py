import re
import tracemalloc
from dataclasses import replace

import numpy as np
import pytest

from tests.formats import layouts
from tests.formats.layouts import BOHR, CHLORIDE, LAYOUTS, WATER, assert_is
from thermo_cosmosac import CosmoSacWarning, read_cosmo
from thermo_cosmosac.errors import FileFormatError
from thermo_cosmosac.formats import UnsuitableSurfaceError, read_sigma, write_cosmo
from thermo_cosmosac.profiles import split_profile
from thermo_cosmosac.surface import BUNDLED_ORIGIN, Origin

every_layout = pytest.mark.parametrize("layout", LAYOUTS)


def text_of(layout, cavity=WATER):
    return LAYOUTS[layout][0](cavity)


@every_layout
def test_layout_is_recognised_by_content_and_converted(save, layout):
    surface = read_cosmo(save(text_of(layout)))
    assert_is(surface, WATER)
    assert surface.origin == Origin(*LAYOUTS[layout][1])


@every_layout
def test_one_atom_ion(save, layout):
    surface = read_cosmo(save(text_of(layout, CHLORIDE)))
    assert_is(surface, CHLORIDE)
    assert surface.charge == -1


@every_layout
def test_segments_without_area_are_left_out(save, layout):
    padded = replace(
        WATER,
        atoms=np.r_[0, WATER.atoms],
        positions=np.r_[WATER.positions[:1], WATER.positions],
        charges=np.r_[0, WATER.charges],
        areas=np.r_[0, WATER.areas],
    )
    assert_is(read_cosmo(save(text_of(layout, padded))), WATER)


@every_layout
@pytest.mark.parametrize(
    "encode",
    [
        lambda text: text.replace("\n", "\r\n").encode(),
        lambda text: text.replace("\n", "\r").encode(),
        lambda text: text.encode("utf-8-sig"),
        lambda text: text.encode("utf-16"),
        lambda text: text.encode("utf-16-be"),
        lambda text: (text + "\n\n  \n").encode(),
        lambda text: re.sub(r"(?<=\d)E(?=[-+])", "D", text).encode(),
    ],
    ids=["crlf", "cr", "bom", "utf16", "utf16-unmarked", "blank-lines", "fortran"],
)
def test_how_a_file_was_saved_changes_nothing(save, layout, encode):
    assert_is(read_cosmo(save(encode(text_of(layout)), "Lösung 水/é.cosmo")), WATER)


def test_latin_1_in_a_comment(save):
    text = text_of("turbomole").replace("[A]", "[Å], größer")
    assert_is(read_cosmo(save(text.encode("latin-1"))), WATER)


def test_columns_joined_by_a_minus_sign(save):
    head, table = text_of("gaussian").split("#\n")
    assert_is(read_cosmo(save(head + "#\n" + re.sub(" +-", "-", table))), WATER)


@every_layout
@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"positions": WATER.positions * BOHR}, "spheres"),
        ({"volume": WATER.volume / BOHR**3}, "volume"),
        ({"areas": WATER.areas / BOHR**2}, "volume"),
        ({"charges": WATER.charges + 0.4 / len(WATER.areas)}, "whole number"),
        ({"charges": -WATER.charges}, "reversed sign"),
    ],
    ids=["positions", "volume", "areas", "total-charge", "sign"],
)
def test_wrong_units_and_signs_are_caught(save, layout, change, message):
    with pytest.raises(FileFormatError, match=message):
        read_cosmo(save(text_of(layout, replace(WATER, **change))))


def test_areas_must_add_up(save):
    with pytest.raises(FileFormatError, match=r"add up to 42\.83 Å², but it states"):
        read_cosmo(save(re.sub(r"area=  \S+", "area= 42.83", text_of("turbomole"))))


def test_xtb_is_refused_unless_allowed(save):
    path = save(layouts.xtb(WATER))
    with pytest.raises(UnsuitableSurfaceError, match="reversed sign, inflated areas and no volume"):
        read_cosmo(path)
    with pytest.warns(CosmoSacWarning, match="xtb"):
        surface = read_cosmo(path, allow_unsuitable=True)
    assert_is(replace(surface, volume=WATER.volume), WATER)
    assert surface.volume == pytest.approx(WATER.volume, rel=0.01)


@pytest.mark.parametrize(
    "text",
    [
        layouts.cpcm(WATER, screening=0.987),
        text_of("turbomole").replace("infinity", "78.4"),
        text_of("pyscf").replace("fepsi = 1.00", "fepsi = 0.987"),
        text_of("dmol3_old").replace("infinity", "78.54"),
        text_of("dmol3_new").replace("1.0000)", "0.9810)"),
        text_of("gamess").replace("INFTY", "32.6"),
        text_of("mopac").replace("99.0\n", ".0\n", 1),
    ],
    ids=["orca", "turbomole", "pyscf", "dmol3_old", "dmol3_new", "gamess", "mopac"],
)
def test_solvation_jobs_are_refused_unless_allowed(save, text):
    with pytest.raises(UnsuitableSurfaceError, match="ordinary solvation job"):
        read_cosmo(save(text))
    with pytest.warns(CosmoSacWarning, match="solvation"):
        assert_is(read_cosmo(save(text), allow_unsuitable=True), WATER)


def test_van_der_waals_radii_are_refused_but_read_back_once_accepted(save, tmp_path):
    scale = 1.52 / 1.72
    small = replace(
        WATER,
        coordinates=WATER.coordinates * scale,
        positions=WATER.positions * scale,
        radii=WATER.radii * scale,
    )
    path = save(layouts.gaussian(small))
    with pytest.raises(UnsuitableSurfaceError, match=r"O 1\.52"):
        read_cosmo(path)
    with pytest.warns(CosmoSacWarning):
        write_cosmo(tmp_path / "ours.cosmo", read_cosmo(path, allow_unsuitable=True))
    assert_is(read_cosmo(tmp_path / "ours.cosmo"), small)


def test_isodensity_segments_may_leave_their_spheres(save, tmp_path):
    arms = WATER.positions - WATER.coordinates[WATER.atoms]
    cavity = replace(WATER, positions=WATER.positions + 0.1 * arms)
    with pytest.raises(FileFormatError, match="spheres"):
        read_cosmo(save(layouts.turbomole(cavity)))
    surface = read_cosmo(save(layouts.turbomole(cavity).replace(":1.0", ":isocav 1.0")))
    write_cosmo(tmp_path / "ours.cosmo", surface)
    assert_is(read_cosmo(tmp_path / "ours.cosmo"), cavity)


def test_cpcm_takes_the_corrected_charges_beside_it(save):
    path = save(layouts.cpcm(layouts.uncorrected(WATER)), "job.cpcm")
    assert read_cosmo(path).segment_charges.sum() == pytest.approx(-0.02, abs=1e-6)
    corrections = save(layouts.cpcm_corr(WATER), "job.cpcm_corr")
    assert_is(read_cosmo(path), WATER)
    assert read_cosmo(path).origin.corrected
    with pytest.raises(FileFormatError, match=r"Read job\.cpcm"):
        read_cosmo(corrections)
    save(layouts.cpcm_corr(replace(WATER, charges=WATER.charges[::-1])), "job.cpcm_corr")
    with pytest.raises(FileFormatError, match="another job"):
        read_cosmo(path)


def test_old_cpcm_gets_its_elements_from_an_xyz_or_else_from_its_radii(save):
    path = save(layouts.cpcm(WATER, named=False), "job.cpcm")
    with pytest.warns(CosmoSacWarning, match="taken from their radii"):
        assert_is(read_cosmo(path), WATER)
    save(layouts.xyz(WATER), "job.xyz")
    assert_is(read_cosmo(path), WATER)
    save(layouts.xyz(replace(WATER, coordinates=2 * WATER.coordinates)), "job.xyz")
    with pytest.raises(FileFormatError, match="another job"):
        read_cosmo(path)


def test_old_cpcm_does_not_guess_between_oxygen_and_fluorine(save):
    ion = replace(CHLORIDE, radii=np.array([1.72]), positions=CHLORIDE.positions * 1.72 / 2.05)
    with pytest.raises(FileFormatError, match=r"ion\.xyz"):
        read_cosmo(save(layouts.cpcm(ion, named=False), "ion.cpcm"))


def test_gamess_without_its_table_says_how_to_get_one(save):
    text = re.sub(r" NPS=.*?=====", "", text_of("gamess"), flags=re.DOTALL)
    with pytest.raises(FileFormatError, match=r"cosprt\.patch"):
        read_cosmo(save(text))


def test_gamess_names_pople_bases(save):
    keys = "GBASIS=N31 NGAUSS=6 NDFUNC=1 NPFUNC=1 DIFFSP=.TRUE. $END $DFT DFTTYP=B3LYP"
    assert read_cosmo(save(layouts.gamess(WATER, keys=keys))).origin.method == "b3lyp/6-31+G(d,p)"


def test_chaos_warns_of_an_unconverged_geometry(save):
    with pytest.warns(CosmoSacWarning, match="not converged"):
        assert read_cosmo(save(layouts.chaos(WATER, converged=False))).name == "O"


@pytest.mark.parametrize("name", ["water", "<script>\n$segment_information", "Wässer"])
def test_our_files_keep_name_and_origin(save, tmp_path, name):
    surface = replace(read_cosmo(save(text_of("gaussian"))), name=name, origin=BUNDLED_ORIGIN)
    write_cosmo(tmp_path / "ours.cosmo", surface)
    again = read_cosmo(tmp_path / "ours.cosmo")
    assert_is(again, WATER)
    assert (again.name, again.origin) == (name, BUNDLED_ORIGIN)


def test_our_files_are_turbomole_files_without_their_comment(save, tmp_path):
    write_cosmo(tmp_path / "ours.cosmo", read_cosmo(save(text_of("turbomole"))))
    plain = read_cosmo(save(re.sub(r"#.*\n", "", (tmp_path / "ours.cosmo").read_text())))
    assert_is(plain, WATER)
    assert str(plain.origin) == "Turbomole bp86/def2-TZVP"


@pytest.mark.parametrize("name", ["chloride-v1.cosmo", "chloride-v1.sigma"])
def test_files_of_version_1_open_and_newer_ones_are_refused(reference, save, name):
    path = reference.parent / "stored" / name
    read = read_cosmo if path.suffix == ".cosmo" else read_sigma
    content = read(path)
    assert (content.name, content.origin) == ("chloride", BUNDLED_ORIGIN)
    assert (content.area, content.volume) == pytest.approx((CHLORIDE.area, CHLORIDE.volume), 1e-5)
    with pytest.raises(FileFormatError, match="Upgrade"):
        read(save(path.read_text().replace('"version": 1', '"version": 2')))


def test_each_reader_names_the_other(reference):
    with pytest.raises(FileFormatError, match="read_sigma"):
        read_cosmo(reference / "sigma3/water.sigma")
    with pytest.raises(FileFormatError, match="read_cosmo"):
        read_sigma(reference / "surfaces/water.cosmo")


@pytest.mark.parametrize(
    ("content", "message"),
    [(b"", "missing"), (b"hello", "no layout"), (bytes(range(256)) * 4, "binary")],
)
def test_other_files_are_refused(save, content, message):
    with pytest.raises(FileFormatError, match=message):
        read_cosmo(save(content))


def test_limits(save):
    with pytest.raises(FileFormatError, match="limit is 200,000"):
        read_cosmo(save(text_of("turbomole").replace("nps= 214", "nps= 200001")))
    with pytest.raises(FileFormatError, match="limit is 200,000"):
        read_cosmo(save(text_of("bagel") + "1\n" * 200_000))
    path = save("")
    with path.open("wb") as stream:
        stream.truncate(100_000_001)
    with pytest.raises(FileFormatError, match="limit is 100 MB"):
        read_cosmo(path)


def test_memory_grows_linearly_to_50000_segments(save):
    peaks = []
    for count in (1, 100, 500):  # The first compiles the averaging.
        cavity = layouts.spheres(count, 100, 0.0)
        path = save(layouts.turbomole(cavity))
        tracemalloc.start()
        profile = split_profile(read_cosmo(path))
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
        assert profile.area == pytest.approx(cavity.area)
    assert peaks[2] < 6 * peaks[1]
