"""Names as they are typed in a plant mean the right compound, or are refused."""

import pytest
from hypothesis import given
from hypothesis import strategies as st
from rdkit import Chem

from thermo_cosmosac import CosmoSacWarning, Database
from thermo_cosmosac.database import catalogue, compute, listed, names
from thermo_cosmosac.database.graphs import graph_of
from thermo_cosmosac.database.requests import named
from thermo_cosmosac.errors import InputError, UnknownCompoundError
from thermo_cosmosac.quantum import Molecule
from tools import bundle

pytestmark = pytest.mark.filterwarnings("error::thermo_cosmosac.CosmoSacWarning")


@pytest.mark.parametrize(
    ("IDs", "verdict"),
    [
        ("petroleum ether;Petrol;white spirit;heavy naphtha;C7+;64742-49-0", "mixture"),
        ("natural gas;LPG;air;hexanes;Heptanes;mixed xylenes;R410A;soybean oil", "mixture"),
        ("polyethylene glycol;PEG;PEG-400;polystyrene;poly(vinyl alcohol);PVC;starch", "polymer"),
        ("25322-68-3;9003-53-6;nylon 6;Tween 80", "polymer"),
        ("formalin;hydrochloric acid;30% MEA;aqueous ammonia", "solution"),
        ("aldehyde;ketone", "class of compounds"),
        ("picoline", "2-methylpyridine; 3-methylpyridine"),
        ("TEA;tea", "triethylamine; triethanolamine"),
        ("DME", "dimethyl ether; 1,2-dimethoxyethane"),
        ("GABA", "no abbreviation that we know"),
    ],
)
def test_what_is_not_one_compound_is_refused(IDs, verdict):
    for ID in IDs.split(";"):
        with pytest.raises(UnknownCompoundError, match=verdict):
            Database.bundled().find(ID)


@pytest.mark.parametrize(
    ("IDs", "smiles"),
    [
        ("PG;MPG;monopropylene glycol;propane-1,2-diol", "CC(O)CO"),
        ("AMP", "CC(C)(N)CO"),
        ("PC", "CC1COC(=O)O1"),
        ("PO", "CC1CO1"),
        ("smiles=PC", "CP"),
        ("P=O", "O=P"),
        ("butyl cellosolve;Butyl Glycol;EGBE", "CCCCOCCO"),
        ("sulphur dioxide", "O=S=O"),
        ("dimethyl sulphoxide;methylsulfinylmethane", "CS(C)=O"),
        ("glacial acetic acid;acetic acid, glacial;HAc", "CC(=O)O"),
        ("t-butanol;tertiary butyl alcohol;TBA", "CC(C)(C)O"),
        ("paraxylene;para-xylene;PX", "Cc1ccc(C)cc1"),
        ("γ-Butyrolactone;g-butyrolactone", "O=C1CCCO1"),
        ("i-butane;iC4;iso-butane", "CC(C)C"),
        ("1,2‑dichloroethane;EDC", "ClCCCl"),
        ("Freon 22;HCFC-22;refrigerant 22", "FC(F)Cl"),
        ("monochlorobenzene", "Clc1ccccc1"),
    ],
)
def test_plant_names(IDs, smiles):
    for ID in IDs.split(";"):
        assert Chem.CanonSmiles(catalogue.identify(ID).smiles) == Chem.CanonSmiles(smiles), ID


@pytest.mark.parametrize(
    ("ID", "name"),
    [("ether", "diethyl ether"), ("25265-71-8", "dipropylene glycol"), ("marsh gas", "methane")],
)
def test_a_name_without_evidence_says_what_it_was_taken_for(ID, name):
    with pytest.warns(CosmoSacWarning, match=f"taken as {name}"):
        assert catalogue.identify(ID).name == name


def test_each_alias_has_one_meaning_and_hides_no_name():
    own = {
        names.fold(c.name) for c in (*listed.bundled_list(), *bundle.read_list(bundle.WAITING_LIST))
    }
    aliases, doubtful = listed.rows_of("aliases.csv"), listed.rows_of("doubtful.csv")
    texts = [row["aliases"] for row in aliases] + [row["names"] for row in doubtful]
    folded = list(map(names.fold, ";".join(texts).split(";")))
    assert sorted(folded) == sorted(set(folded) - own)
    assert {names.fold(row["name"]) for row in aliases} <= own


@given(st.sampled_from(listed.bundled_list()), st.integers(1, 1000))
def test_our_graphs_agree_with_rdkit(compound, seed):
    parsed = Chem.MolFromSmiles(compound.smiles)
    [shuffled] = Chem.MolToRandomSmilesVect(parsed, 1, seed, kekuleSmiles=seed % 2)
    alike = catalogue.by_bonds(graph_of(shuffled))
    assert compound in alike and {c.inchikey[:14] for c in alike} == {compound.inchikey[:14]}


@pytest.mark.parametrize("name", ["ethanol", "Ethyl alcohol", "THF", "cholesterol"])
def test_compute_refuses_another_structures_name(name, save, sketched):
    outcomes = compute(save(f"name,SMILES\n{name},OF\nmy own,OF\n", "list.csv"))
    assert [outcome.status for outcome in outcomes] == ["failed", "computed"]
    assert "belongs to" in outcomes[0].reason
    with pytest.raises(InputError, match="belongs to"):
        named(["OF"], name)
    with pytest.raises(InputError, match="belongs to"):
        compute(Molecule.from_smiles("OF", name))


def test_compute_refuses_the_other_stereoisomers_name(save, sketched):
    with pytest.raises(InputError, match="belongs to cis-2-butene"):
        compute(save("name,SMILES\ncis-2-butene,C/C=C/C\n", "list.csv"))


def test_a_store_with_a_wrong_name_warns_and_yields_to_the_true_compound(store_of):
    store = store_of({"ethanol": "OF"})
    for database, ID, smiles in [
        (store.over(Database.bundled()), "ethanol", "CCO"),
        (store, "ethanol", "OF"),
        (store, "smiles=OF", "OF"),
    ]:
        with pytest.warns(CosmoSacWarning, match="named 'ethanol'.*holds OF"):
            assert database.find(ID).smiles == smiles
