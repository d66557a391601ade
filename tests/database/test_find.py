import shutil
import subprocess
import sys
import warnings

import pytest
from hypothesis import given
from hypothesis import strategies as st
from rdkit import Chem

from thermo_cosmosac import CosmoSacError, CosmoSacWarning, Database
from thermo_cosmosac.database import catalogue, names
from thermo_cosmosac.errors import InputError, MissingSurfaceError, UnknownCompoundError

pytestmark = pytest.mark.filterwarnings("error::thermo_cosmosac.CosmoSacWarning")


@pytest.mark.parametrize(
    "IDs",
    [
        ["carbon dioxide", "CO2", "CO₂", "124-38-9", "O=C=O", "C(=O)=O", "R744", "CarbonDioxide"],
        ["difluoromethane", "R32", "R-32", "r 32", "CH2F2", "methylene fluoride"],
        ["water", " WATER ", "H2O", "O", "InChI=1S/H2O/h1H2", "XLYOFNOQVPJJNP-UHFFFAOYSA-N"],
        ["ethanol", "ethyl alcohol", "C2H5OH", "OCC", "InChIKey=LFQSCWFLJHTTHZ-UHFFFAOYSA-N"],
        ["methanol", "CH3OH", "CH4O", "smiles=CO", "OC"],
        ["hexane", "n-Hexane", "CCCCCC"],
        ["1-butanol", "n-butanol", "butan-1-ol"],
        ["benzene", "c1ccccc1", "C1=CC=CC=C1"],
        ["cyclohexane", "C1CCCCC1"],
        ["carbon tetrachloride", "CCl4", "tetrachloromethane"],
        ["p-xylene", "1,4-dimethylbenzene", "P_XYLENE"],
        ["2-butanol", "C[C@H](O)CC", "C[C@@H](O)CC", "sec-butanol"],
        ["cis-2-butene", "C/C=C\\C", "(Z)-2-butene"],
        ["trans-2-butene", "C/C=C/C", "(E)-2-butene"],
        ["hydroxide", "OH-", "[OH-]"],
    ],
    ids=lambda IDs: IDs[0],
)
def test_identifiers_give_one_entry(IDs):
    assert {Database.bundled().find(ID).name for ID in IDs} == {IDs[0]}


def test_coolprop_names_mean_coolprop_compounds():
    from CoolProp.CoolProp import FluidsList, get_fluid_param_string

    for fluid in set(FluidsList()) - {"Dichloroethane", "HeavyWater"}:
        if get_fluid_param_string(fluid, "SMILES") != "N/A":
            assert get_fluid_param_string(fluid, "CAS") == catalogue.identify(fluid).CAS, fluid


@pytest.mark.parametrize(
    ("ID", "candidates"),
    [
        ("C2H6O", ["ethanol", "dimethyl ether"]),
        ("C4H10", ["butane", "isobutane"]),
        ("xylene", ["o-xylene", "m-xylene", "p-xylene"]),
        ("2-butene", ["cis-2-butene", "trans-2-butene"]),
        ("dichloroethane", ["1,1-dichloroethane", "1,2-dichloroethane"]),
    ],
)
def test_an_ambiguous_identifier_is_refused_with_its_candidates(ID, candidates, store_of):
    for database in (Database.bundled(), store_of({"ethanol": "CCO"})):
        with pytest.raises(UnknownCompoundError, match="ambiguous") as refusal:
            database.find(ID)
        assert all(candidate in str(refusal.value) for candidate in candidates)


@pytest.mark.parametrize(("ID", "name"), [("butanol", "1-butanol"), ("CO", "carbon monoxide")])
def test_a_customary_reading_is_not_silent(ID, name):
    with pytest.warns(CosmoSacWarning, match="taken as|stereoisomers"):
        assert Database.bundled().find(ID).name == name


def test_stereoisomers_do_not_stand_in_but_mirror_images_do(store_of):
    database = store_of(
        {"trans": "C/C=C/CCCC", "chiral": "C[C@@H](Cl)[C@@H](C)Cl", "one hand": "C[C@H](F)CCCC"}
    )
    for ID in ("C/C=C\\CCCC", "CC=CCCCC"):
        with pytest.raises(MissingSurfaceError, match=r"do not stand in.*trans"):
            database.find(ID)
    assert database.find("C[C@H](Cl)[C@H](C)Cl").name == "chiral"
    for ID in ("C[C@H](Cl)[C@@H](C)Cl", "CC(Cl)C(C)Cl"):
        with pytest.raises(MissingSurfaceError, match="chiral"):
            database.find(ID)
    assert {database.find(ID).name for ID in ("C[C@@H](F)CCCC", "CC(F)CCCC")} == {"one hand"}


def test_an_open_choice_of_isomer_is_told(store_of):
    database = store_of({"heptene mix": "CC=CCCCC", "camphor": "CC1(C)C2CCC1(C)C(=O)C2"})
    with pytest.warns(CosmoSacWarning, match=r"that of C/C=C[/\\]CCCC"):
        database.find("heptene mix")
    with pytest.raises(MissingSurfaceError):
        database.find("C/C=C/CCCC")
    # Camphor's two centres are tied by the bridge, so it has only its mirror image.
    assert database.find("CC1(C)[C@@H]2CC[C@@]1(C)C(=O)C2").name == "camphor"


def test_a_tautomer_is_told(store_of):
    with pytest.warns(CosmoSacWarning, match="tautomer"):
        store_of({"pyridone": "O=c1cccc[nH]1"}).find("Oc1ccccn1")


def test_case_and_punctuation_count_in_a_smiles_and_primes_in_a_name(store_of):
    structures = {s: s for s in ("CC(C)CCF", "CCCCCF", "C=CCCCF", "c1ccccc1F", "C1CCCCC1F")}
    structures |= {"N,N-dimethylurea": "CN(C)C(N)=O", "N,N'-dimethylurea": "CNC(=O)NC"}
    database = store_of(structures)
    for name, smiles in structures.items():
        assert database.find(name).smiles == Chem.CanonSmiles(smiles)


def test_one_name_for_two_structures_is_ambiguous(store_of):
    store_of({"mine": "CCCCCF"})
    with pytest.raises(UnknownCompoundError, match="ambiguous"):
        store_of({"mine": "CCCCCCF"}).find("mine")


@pytest.mark.parametrize(
    ("ID", "error", "text"),
    [
        ("ethanoll", UnknownCompoundError, "Did you mean 'ethanol'"),
        ("64-17-6", UnknownCompoundError, "check digit"),
        ("C1CC", UnknownCompoundError, "no valid SMILES"),
        ("AAAAAAAAAAAAAA-UHFFFAOYSA-N", UnknownCompoundError, "Give its SMILES"),
        ("cholesterol", MissingSurfaceError, "cosmosac compute cholesterol$"),
        ("CCCCCCCCC(F)CN", MissingSurfaceError, r"cosmosac compute 'CCCCCCCCC\(F\)CN'$"),
        ("sodium chloride", MissingSurfaceError, "salt"),
        ("ferrocene", MissingSurfaceError, "salt|contains Fe"),
        ("nitric oxide", MissingSurfaceError, "closed-shell"),
        ("deuterium oxide", MissingSurfaceError, "unlabelled"),
        ("", InputError, "named by a text"),
        (None, InputError, "named by a text"),
    ],
)
def test_errors_name_the_cause_and_the_fix(ID, error, text):
    with pytest.raises(error, match=text):
        Database.default().find(ID)


@given(st.text(max_size=12) | st.text("CNOHcl12()=[]+-. ", max_size=8))
def test_any_text_gives_an_entry_or_our_error(text):
    warnings.simplefilter("ignore", CosmoSacWarning)
    try:
        assert Database.bundled().find(text).load().area > 0
    except CosmoSacError as error:
        assert str(error).strip()


@given(st.permutations(["C", "H2", "Cl", "H3", "C", "O"]))
def test_a_formula_may_be_in_any_order(parts):
    assert names.hill_formula("".join(parts)) == "C2H5ClO"


def test_the_users_store_lies_over_the_bundled_set(user_store, sketched):
    from thermo_cosmosac.database import compute
    from thermo_cosmosac.quantum import Molecule

    database, count = Database.default(), len(Database.bundled())
    assert database.find("ethanol").bundled
    compute([Molecule.from_smiles("CCO", "my spirit"), "CCCCCCCCC(F)CN"], user_store)
    for ID in ("ethanol", "64-17-5", "my spirit"):
        entry = database.find(ID)
        assert not entry.bundled and entry.source.startswith(str(user_store))
    assert database.find("water").bundled
    assert [entry.bundled for entry in database if entry.smiles == "CCO"] == [False]
    assert len(database) >= count + 1


def test_a_named_store_stands_alone_and_says_how_to_add_to_it(tmp_path, copy_bundled):
    copy_bundled(tmp_path, "water")
    database = Database.open(tmp_path)
    assert len(database) == 1
    with pytest.raises(MissingSurfaceError, match="It is bundled"):
        database.find("ethanol")
    with pytest.raises(MissingSurfaceError, match="cosmosac compute cholesterol --store"):
        database.find("cholesterol")
    with pytest.raises(InputError, match="no folder"):
        Database.open(tmp_path / "nowhere")


def test_files_with_only_a_name_are_found_by_any_identifier(reference, tmp_path):
    database = Database.open(reference / "surfaces")
    for ID in ("Acetic acid", "64-19-7", "ethanoic acid", "CC(=O)O", "OC(C)=O", "CH3COOH"):
        assert database.find(ID).name == "acetic_acid"
    assert database.find("R32").name == "difluoromethane"
    for name, source in [("xylene", "water"), ("METHYL_ALCOHOL", "methanol")]:
        shutil.copy(reference / "surfaces" / f"{source}.cosmo", tmp_path / f"{name}.cosmo")
    assert Database.open(tmp_path).find("methanol").name == "METHYL_ALCOHOL"
    with pytest.raises(MissingSurfaceError):
        Database.open(tmp_path).find("o-xylene")


def test_a_folder_over_the_bundled_set_answers_to_every_identifier(reference):
    database = Database.open(reference / "surfaces").over(Database.bundled())
    assert not any(database.find(ID).bundled for ID in ("64-17-5", "ethyl alcohol", "CCO", "H2O"))
    assert database.find("toluene").bundled


def test_a_folder_may_hold_both_stored_and_foreign_files(reference, tmp_path, copy_bundled):
    copy_bundled(tmp_path, "toluene")
    shutil.copy(reference / "surfaces" / "water.cosmo", tmp_path)
    assert [entry.name for entry in Database.open(tmp_path)] == ["toluene", "water"]


def test_formulas_among_the_aliases_are_those_of_their_compounds():
    for ID in ("H2O", "CO2", "N2", "CH4", "H2S", "CH3OH", "CHCl3", "C2H5OH", "CH3COCH3", "HCN"):
        assert names.hill_formula(Database.bundled().find(ID).formula) == names.hill_formula(ID)


def test_the_delaware_and_vt_collections_resolve(nist):
    for folder in ("UD", "VT2005"):
        database = Database.open(nist / folder)
        found = [database.find(ID).CAS for ID in ("water", "C[C@H](O)CC", "R32", "p-xylene", "OCC")]
        assert found == ["7732-18-5", "78-92-2", "75-10-5", "106-42-3", "64-17-5"]


def test_search():
    search = lambda text: {entry.name for entry in Database.bundled().search(text)}  # noqa: E731
    named = {entry.name for entry in Database.bundled() if "xylene" in entry.name}
    assert search("Xylene") == named > {"o-xylene", "m-xylene", "p-xylene"}
    assert search("C2H6O") == {"ethanol", "dimethyl ether"}
    assert search("R32") == search("75-10-5") == search("FCF") == {"difluoromethane"}
    assert search("no such thing") == set()


def test_common_look_ups_need_neither_rdkit_nor_the_large_table():
    program = """
import sys
sys.modules["rdkit"] = sys.modules["pyscf"] = None
from chemicals.identifiers import get_pubchem_db
from thermo_cosmosac import CosmoSacError, Database
for ID in ["ethanol", "H2O", "CO2", "C3H8", "R32", "n-hexane", "CCO", "C1=CC=CC=C1", "isopropanol"]:
    Database.default().find(ID).load()
assert not get_pubchem_db().finished_loading
try:
    Database.default().find("C(O)(C)CCCCCF")
except CosmoSacError as error:
    print(error)
"""
    result = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert "thermo-cosmosac[quantum]" in result.stdout, result.stderr
