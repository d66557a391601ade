"""Files without identifiers are found by their atoms, whatever they are called."""

import pytest

from thermo_cosmosac import COSMOSAC2010, CosmoSacWarning, Database
from thermo_cosmosac.equilibrium.components import compounds_of
from thermo_cosmosac.errors import MissingSurfaceError
from thermo_cosmosac.formats import write_cosmo

pytestmark = pytest.mark.filterwarnings("error::thermo_cosmosac.CosmoSacWarning")


@pytest.fixture
def folder_of(tmp_path):
    def make(files):
        for name, ID in files.items():
            write_cosmo(tmp_path / f"{name}.cosmo", Database.bundled().find(ID).load())
        return Database.open(tmp_path)

    return make


def test_conformer_numbers_are_not_part_of_a_name(folder_of, tmp_path):
    database = folder_of({"methanol_c000": "methanol", "water_c0": "water", "mine-conf1": "DMF"})
    for IDs in (
        ["methanol", "water"],
        ["MeOH", "O"],
        ["methanol_c000", tmp_path / "water_c0.cosmo"],
    ):
        assert COSMOSAC2010.from_IDs(IDs, database=database).CASs == ["67-56-1", "7732-18-5"]
    assert database.find("mine").CAS == "68-12-2"
    model = COSMOSAC2010.from_files([tmp_path / "methanol_c000.cosmo", tmp_path / "water_c0.cosmo"])
    assert [compound.CAS for compound in compounds_of(model)][1] == "7732-18-5"


def test_the_lowest_conformer_is_used_and_the_others_can_be_named(folder_of):
    database = folder_of(dict.fromkeys(["ethanol_c10", "ethanol_c2", "ethanol_c3"], "ethanol"))
    for ID in ("ethanol", "CCO"):
        with pytest.warns(CosmoSacWarning, match="Using ethanol_c2.*ethanol_c10, ethanol_c3"):
            assert database.find(ID).source.endswith("ethanol_c2.cosmo")
    assert database.find("ethanol_c3").source.endswith("ethanol_c3.cosmo")


def test_files_are_matched_by_atoms_and_bonds(folder_of):
    files = {
        "OCTAFLUOROPROPANE": "R218", "N-PALMITIC_ACID": "palmitic acid", "CHOLINE+1": "choline",
        "G-VALEROLACTONE": "GVL", "job7": "ethanol", "job8": "dimethyl ether",
        "job9": "cis-2-butene", "job10": "trans-2-butene", "job11": "C[C@H](O)CC",
    }  # fmt: skip
    database = folder_of(files).over(Database.bundled())
    for name, ID in files.items():
        assert database.find(ID).name == name
        assert database.find(name).CAS == Database.bundled().find(ID).CAS
    assert database.find("1-butanol").bundled


def test_a_file_does_not_pass_for_what_it_is_called(folder_of):
    database = folder_of({"methanol": "water", "1-propanol": "2-propanol", "a": "cis-2-butene"})
    with pytest.warns(CosmoSacWarning, match="named as methanol, but holds H2O"):
        assert database.find("methanol").CAS == "7732-18-5"
        with pytest.raises(MissingSurfaceError):
            database.find("67-56-1")
    with pytest.warns(CosmoSacWarning, match="holds an isomer"):
        database.find("CCCO")
    with pytest.raises(MissingSurfaceError):
        database.find("trans-2-butene")
