import subprocess
import sys
from itertools import cycle

import pytest
from rdkit import Chem

from thermo_cosmosac import COSMOSAC2010, CosmoSacWarning, Database
from thermo_cosmosac.cli import main
from thermo_cosmosac.database import catalogue, compute, ions, listed, names
from thermo_cosmosac.errors import InputError, MissingSurfaceError, UnknownCompoundError
from thermo_cosmosac.formats import write_cosmo

pytestmark = pytest.mark.filterwarnings("error::thermo_cosmosac.CosmoSacWarning")

BUNDLED = Database.bundled()
CATIONS, ANIONS = BUNDLED.ions(1), BUNDLED.ions(-1)


@pytest.mark.parametrize(
    "IDs",
    [
        [
            "[bmim][BF4]", "[BMIM][BF4]", "[C4mim][BF4]", "[C₄C₁im]⁺[BF₄]⁻", "[bmim]BF4",
            "BMIM-BF4", "[BF4][bmim]", "174501-65-6",
            "1-Butyl-3-methylimidazolium tetrafluoroborate", "CCCCn1cc[n+](C)c1.F[B-](F)(F)F",
            "[B-](F)(F)(F)F.CCCC[N+]1=CN(C)C=C1", "CCCCN1C=CN(C)[CH+]1.F[B-](F)(F)F",
        ],
        [
            "[bmim][NTf2]", "[C4mim][Tf2N]", "[bmim][TFSI]", "174899-83-3",
            "1-butyl-3-methylimidazolium bis(trifluoromethanesulphonyl)amide",
            "CCCCn1cc[n+](C)c1.[O-]S(=O)(=NS(=O)(=O)C(F)(F)F)C(F)(F)F",
        ],
        ["[emim][OAc]", "[C2mim][Ac]", "emim acetate", "143314-17-4"],
        ["[emim][SCN]", "CCn1cc[n+](C)c1.[S-]C#N", "CCn1cc[n+](C)c1.S=C=[N-]"],
        ["[P66614][Cl]", "[P6,6,6,14]Cl", "trihexyl(tetradecyl)phosphonium chloride"],
        ["choline chloride", "ChCl", "[Ch][Cl]", "67-48-1", "[Cl-].OCC[N+](C)(C)C"],
    ],
    ids=lambda IDs: IDs[0],
)  # fmt: skip
def test_every_spelling_gives_one_salt(IDs):
    [entry] = {BUNDLED.find(ID) for ID in IDs}
    assert entry.name == IDs[0] and entry.bundled and entry.compound.is_salt


def test_a_salt_is_one_component_with_the_surface_of_its_ions():
    model = COSMOSAC2010.from_IDs(["thiophene", "[bmim][BF4]"])
    cation, anion = (BUNDLED.find(ion).load() for ion in ("[bmim]", "BF4-"))
    assert model.N == 2 and model.compounds[1].formula == "C8H15BF4N2"
    assert model.profiles[1].area == pytest.approx(cation.area + anion.area)


def test_charges_are_balanced():
    assert [ion.charge for ion in BUNDLED.find("[emim][SO4]").ions] == [1, 1, -2]
    assert BUNDLED.find("[emim]2[SO4]") == BUNDLED.salt("[emim]", "sulfate")


def test_each_ions_salt_is_found_again_by_its_name_and_by_a_shuffled_smiles():
    for cation, anion in zip(CATIONS, cycle(ANIONS), strict=False):
        salt = BUNDLED.salt(cation, anion)
        [shuffled] = Chem.MolToRandomSmilesVect(Chem.MolFromSmiles(salt.smiles), 1, 1)
        assert BUNDLED.find(salt.name).ions == BUNDLED.find(shuffled).ions == salt.ions


def test_enough_ions_are_bundled_and_all_are_in_the_table():
    assert len(CATIONS) >= 150 and len(ANIONS) >= 45
    table = {row["InChIKey"]: row["SMILES"] for row in listed.rows_of("ions.csv")}
    assert all(table[ion.inchikey] == ion.smiles for ion in CATIONS + ANIONS)
    assert all(Chem.MolToInchiKey(Chem.MolFromSmiles(s)) == key for key, s in table.items())


def test_the_CAS_numbers_are_valid_and_agree_with_chemicals():
    from chemicals.identifiers import get_pubchem_db

    compared = 0
    for row in listed.rows_of("salts.csv"):
        CAS = row["identifiers"].partition(";")[0]
        assert names.is_CAS(CAS)
        if record := get_pubchem_db().search_CAS(CAS):
            assert names.hill_formula(record.formula) == ions.salt_by_name(CAS).formula, CAS
            compared += 1
    assert compared > 10


@pytest.mark.parametrize(
    ("ID", "error", "text"),
    [
        ("[dmim][Cl]", UnknownCompoundError, r"\[mmim\].*\[C10mim\]"),
        ("[bmin][BF4]", UnknownCompoundError, r"Did you mean .*\[bmim\]"),
        ("[bmim][emim]", UnknownCompoundError, "no anion"),
        ("CC[n+]1ccn(C)c1.O", UnknownCompoundError, "not a salt"),
        ("[C17mim][BF4]", MissingSurfaceError, r"heptadecyl.*compute '\[C17mim\]\[BF4\]'$"),
        ("[Li][NTf2]", MissingSurfaceError, "contains Li"),
    ],
)
def test_errors_name_the_ion(ID, error, text):
    with pytest.raises(error, match=text):
        Database.default().find(ID)


def test_the_order_of_a_pair_is_checked_and_Hmim_is_not_silent():
    with pytest.raises(InputError, match="a cation and then an anion"):
        BUNDLED.salt("chloride", "choline")
    with pytest.warns(CosmoSacWarning, match="hexyl"):
        assert BUNDLED.find("[Hmim][Cl]").name == "[hmim][Cl]"


def test_compute_makes_only_the_missing_ion(sketched, save):
    outcomes = compute(["[C17mim][BF4]", save("name,SMILES\nmine,[Cl-].FCC[NH3+]\n", "salts.csv")])
    assert [o.status for o in outcomes] == ["computed", "stored"] * 2
    assert not Database.default().find("[C17mim][PF6]").bundled
    assert Database.default().find("[C15mim]Br", compute=True).ions[1].bundled
    assert len(sketched) == 3


def test_ions_may_come_from_other_programs_files(tmp_path):
    for ion, name in [("choline", "CHOLINE+1"), ("chloride", "CHLORIDE-1")]:
        write_cosmo(tmp_path / f"{name}.cosmo", BUNDLED.find(ion).load())
    salt = Database.open(tmp_path).find("choline chloride")
    assert [ion.name for ion in salt.load().ions] == ["CHOLINE+1", "CHLORIDE-1"]


def test_a_salt_need_not_have_a_surface_to_be_identified():
    assert catalogue.identify("sodium chloride").smiles == "[Na+].[Cl-]"


@pytest.mark.parametrize("words", [["view"], ["convert", "out.cosmo"]])
def test_commands_for_one_surface_name_the_ions(words, capsys):
    assert main([words[0], "choline chloride", *words[1:]]) == 1
    assert "Name 'choline' or 'chloride'" in capsys.readouterr().err


def test_salts_need_no_rdkit():
    program = """
import sys
sys.modules["rdkit"] = None
from thermo_cosmosac import Database
for ID in ["[bmim][BF4]", "174501-65-6", "[B-](F)(F)(F)F.CCCCN1C=C[N+](C)=C1", "OCC"]:
    print(Database.default().find(ID).name)
"""
    result = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert result.stdout.split() == ["[bmim][BF4]"] * 3 + ["ethanol"], result.stderr
