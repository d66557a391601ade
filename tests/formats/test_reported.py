"""Output of NWChem 7.3 and MOPAC 23.2, and the kinds of trouble that it stands for."""

import shutil
from pathlib import Path

import pytest

from tests.formats import layouts
from tests.formats.layouts import WATER
from thermo_cosmosac import COSMOSAC, COSMOSAC2010, CosmoSacWarning, Database
from thermo_cosmosac.errors import FileFormatError
from thermo_cosmosac.formats import read_cosmo
from thermo_cosmosac.formats.document import Document
from thermo_cosmosac.profiles import split_profile

REPORTED = Path(__file__).parents[1] / "data" / "reported"


def test_tagged_atoms_are_read_as_their_elements(save):
    path = REPORTED / "nwchem_water_tagged_atoms.cosmo"
    tagged, plain = read_cosmo(path), read_cosmo(REPORTED / "nwchem_water.cosmo")
    assert tagged.elements == plain.elements == ("O", "H", "H")
    assert tagged.neighbours == plain.neighbours
    text = path.read_text().replace(" O1 ", " O ").replace(" H2 ", " H ").replace(" H3 ", " H ")
    assert (split_profile(tagged).areas == split_profile(read_cosmo(save(text))).areas).all()


def test_the_kinds_of_tag():
    tags = {"Cl12": "Cl", "C_ar": "C", "HW1": "H", "ow": "O", "Na+": "Na", "nitrogen2": "N"}
    tags |= {"C(Fragment=1)": "C", "SI3": "Si"}
    assert {tag: Document("file", "").element(tag) for tag in tags} == tags
    for ghost in ("Bq", "bqH1", "X1", "1C", ""):
        with pytest.raises(FileFormatError, match="not an element"):
            Document("file", "").element(ghost)


@pytest.mark.parametrize(
    ("name", "advice"),
    [("mopac_water.out", r"mopac_water\.cos"), ("nwchem_no_cosmo_file.out", "do_cosmo_file")],
)
def test_a_log_points_to_the_surface_file(name, advice):
    with pytest.raises(FileFormatError, match=f"is the log of .*{advice}"):
        read_cosmo(REPORTED / name)


def test_logs_in_a_folder_are_not_compounds(tmp_path):
    for name in ("mopac_water.out", "mopac_water.cos", "nwchem_no_cosmo_file.out"):
        shutil.copy(REPORTED / name, tmp_path)
    database = Database.open(tmp_path)
    assert len(database) == 1 and database.find("water").source.endswith(".cos")


@pytest.mark.parametrize("model", [COSMOSAC, COSMOSAC2010])
def test_corrected_with_uncorrected_charges_warn(model, save):
    files = [
        save(layouts.orca6(WATER), "new.orcacosmo"),
        save(layouts.orca5(WATER), "old.orcacosmo"),
    ]
    with pytest.warns(CosmoSacWarning) as told:
        model.from_files(files)
    assert any("new are corrected for outlying" in str(each.message) for each in told)
