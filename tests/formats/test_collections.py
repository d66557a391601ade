import pickle
import sys
import zipfile

import pytest

from tests.formats import layouts
from tests.formats.layouts import CHLORIDE, WATER, assert_is
from thermo_cosmosac import COSMOSAC2010, Database
from thermo_cosmosac.database.collections import open_collection
from thermo_cosmosac.errors import FileFormatError
from thermo_cosmosac.formats import folders
from thermo_cosmosac.surface import Surface

KEY = "XLYOFNOQVPJJNP-UHFFFAOYSA-N"
COMPLIST = f"ID FORMULA CAS# NAME SMILES INCHI INCHIKEY\n1 H2O 7732-18-5 WATER O InChI=1S {KEY}\n"


@pytest.fixture(params=["folder", "zip"])
def pack(request, save, tmp_path):
    """Put files into a folder, or into a ZIP."""

    def write(files):
        if request.param == "folder":
            for name, text in files.items():
                save(text, f"set/{name}")
            return tmp_path / "set"
        with zipfile.ZipFile(tmp_path / "set.zip", "w", zipfile.ZIP_DEFLATED) as archive:
            for name, text in files.items():
                archive.writestr(f"top/{name}", text)
        return tmp_path / "set.zip"

    return write


def test_plain_collection_needs_no_index(pack, reference):
    path = pack(
        {
            "water.cosmo": layouts.turbomole(WATER),
            "water.sigma": (reference / "sigma3/water.sigma").read_text(),
            "64-17-5.sigma": (reference / "sigma3/ethanol.sigma").read_text(),
            "logs/by_content.out": layouts.gamess(WATER),
            "orca.cpcm": layouts.cpcm(layouts.uncorrected(WATER)),
            "orca.cpcm_corr": layouts.cpcm_corr(WATER),
            "broken.cosmo": "",
            "README.md": "Notes",
            "numbers.txt": "-1 2\n",
            "._water.cosmo": "\0",
            "__MACOSX/water.cosmo": "\0",
        }
    )
    entries = {entry.name: entry for entry in open_collection(path)}
    assert entries.keys() == {"water", "ethanol", "by_content", "orca", "broken"}
    assert entries["ethanol"].CAS == "64-17-5"
    for name in ("water", "by_content", "orca"):
        assert_is(entries[name].load(), WATER)
    assert_is(pickle.loads(pickle.dumps(entries["water"])).load(), WATER)
    with pytest.raises(FileFormatError, match=r"broken\.cosmo"):
        entries["broken"].load()


def test_delaware(pack, reference):
    sigma3 = (reference / "sigma3/water.sigma").read_text()
    files = {
        "complist.txt": COMPLIST,
        f"sigma/{KEY}.sigma": (reference / "sigma1/water.sigma").read_text(),
        f"sigma3/{KEY}.sigma": sigma3.replace('"CAS": "?"', f'"standard_INCHIKEY": "{KEY}"'),
    }
    [entry] = open_collection(pack(files))
    assert (entry.name, entry.CAS, entry.smiles, entry.inchikey) == ("WATER", "7732-18-5", "O", KEY)
    assert (len(entry.load().kinds), entry.load().origin.program) == (3, "DMol3")
    database = Database.open(pack(files | {f"cosmo/{KEY}.cosmo": layouts.dmol3_old(WATER)}))
    assert isinstance(database.find("7732-18-5").load(), Surface)


def test_vt2005(pack):
    files = {
        "Sigma_Profile_Database_Index_v2.txt": layouts.VT_INDEX,
        "Sigma_Profiles_v2/VT2005-0007-PROF.txt": layouts.VT_PROFILE,
    }
    entry = Database.open(pack(files)).find("107-06-2")
    assert (entry.name, entry.load().volume) == ("1,2-DICHLOROETHANE", 103.5)


def test_lvpp_is_found_by_name_and_by_cas_number(pack, reference):
    acid = (reference / "surfaces/acetic_acid.cosmo").read_text()
    database = Database.open(pack({"WATER.cosmo": layouts.nwchem(WATER), "ACETIC_ACID.gout": acid}))
    IDs = ["7732-18-5", "acetic acid"]
    model = COSMOSAC2010.from_IDs(IDs, database=database, parameters="published")
    assert model.names == ["WATER", "ACETIC_ACID"]


def test_chaos(pack, monkeypatch):
    path = pack({"1.json": layouts.chaos(WATER), "2.json": layouts.chaos(CHLORIDE, "[Cl-]")})
    water, chloride = open_collection(path)
    assert (water.inchikey, chloride.charge) == (KEY, -1)
    assert_is(Database.open(path).find("water").load(), WATER)
    monkeypatch.setitem(sys.modules, "rdkit.Chem", None)
    assert [entry.smiles for entry in open_collection(path)] == ["O", "[Cl-]"]


def test_collection_without_usable_files(pack):
    with pytest.raises(FileFormatError, match="no COSMO or sigma files"):
        open_collection(pack({"README.md": "Notes"}))


def archive(tmp_path, name="water.cosmo", method=zipfile.ZIP_STORED):
    with zipfile.ZipFile(tmp_path / "a.zip", "w", method) as file:
        file.writestr(name, layouts.gaussian(WATER))
    return tmp_path / "a.zip"


def test_archive_is_read_in_place(tmp_path):
    path = archive(tmp_path, "../up/water.cosmo")
    [entry] = open_collection(path)
    assert_is(entry.load(), WATER)
    assert entry.source == str(path / "up" / "water.cosmo")
    assert list(tmp_path.iterdir()) == [path]


def test_damaged_archives(tmp_path, save):
    data = archive(tmp_path).read_bytes()
    with pytest.raises(FileFormatError, match="whole ZIP"):
        open_collection(save(data[:-50], "cut.zip"))
    with pytest.raises(FileFormatError, match="CRC"):
        open_collection(save(data.replace(b"1.72000", b"1.72001"), "flipped.zip"))[0].load()
    with pytest.raises(FileFormatError, match="unusual compression"):
        open_collection(archive(tmp_path, method=zipfile.ZIP_BZIP2))


def test_archives_are_refused_by_their_unpacked_size(tmp_path, monkeypatch):
    with zipfile.ZipFile(tmp_path / "big.zip", "w") as file:
        file.writestr("water.cosmo", "")
        file.infolist()[0].file_size = 2_000_000_000
    with pytest.raises(FileFormatError, match="limit is 100 MB"):
        open_collection(tmp_path / "big.zip")
    monkeypatch.setattr(folders, "MAX_ARCHIVE_BYTES", 1000)
    with pytest.raises(FileFormatError, match=r"a\.zip, unpacked, is too large"):
        open_collection(archive(tmp_path))
