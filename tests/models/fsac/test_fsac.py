import csv
import json
import subprocess
import sys
from collections import Counter

import numpy as np
import pytest
from chemicals.identifiers import search_chemical
from hypothesis import given
from hypothesis import strategies as st
from rdkit import Chem

from thermo_cosmosac import FSAC, CosmoSacWarning
from thermo_cosmosac.errors import FileFormatError, InputError, MissingDataError
from thermo_cosmosac.models.fsac import fragment

LVPP, PUBLISHED = FSAC.parameter_sets
ETHANOL, WATER, HEXANE = {"CH3": 1, "CH2OH": 1}, {"H2O": 1}, {"CH3": 2, "CH2": 4}
MOLECULES = {
    "CC(C)CC(C)(C)C": {"CH3": 5, "CH2": 1, "CH": 1, "C": 1},
    "CC1CCC=CC1": {"CH3": 1, "c-CH": 1, "c-CH2": 3, "c-CH=CH": 1},
    "C=CC(C)=C": {"CH2=CH": 1, "CH2=C": 1, "CH3": 1},
    "CC=CC=C(C)C": {"CH=CH": 1, "CH=C": 1, "CH3": 3},
    "c1ccc2ccccc2c1": {"ACH": 8, "AC": 2},
    "CC(C)=O": {"CH3COCH3": 1},
    "CCC(C)=O": {"CH3COCH2": 1, "CH3": 1},
    "CC(C)C(C)=O": {"CH3COCH": 1, "CH3": 2},
    "CCC(=O)CC": {"CH2COCH2": 1, "CH3": 2},
    "CCC(=O)C(C)C": {"CH2COCH": 1, "CH3": 3},
    "CC=O": {"CH3CHO": 1},
    "CCC=O": {"CH2CHO": 1, "CH3": 1},
    "CC(=O)c1ccccc1": {"CH3COAC3": 1, "ACH": 3},
    "O=C1CCCCC1": {"c-CH2COCH2": 1, "c-CH2": 3},
    "CC(=O)OCC(COC(C)=O)OC(C)=O": {"triacetin": 1},
    "O=C1CCCO1": {"GBLactone": 1},
    "COC(C)=O": {"CH3COOCH3": 1},
    "CCOC(C)=O": {"CH3COOCH2": 1, "CH3": 1},
    "CC(C)OC(C)=O": {"CH3COOCH": 1, "CH3": 2},
    "CCOC(=O)CC": {"CH2COOCH2": 1, "CH3": 2},
    "CCOC(=O)c1ccccc1C(=O)OCC": {"phthalate": 1, "CH3": 2},
    "CCOC(=O)c1ccccc1": {"CH2COOAC3": 1, "ACH": 3, "CH3": 1},
    "COC": {"CH3OCH3": 1},
    "COCCOCC": {"CH3OCH2": 1, "CH2OCH2": 1, "CH3": 1},
    "COC(C)(C)C": {"CH3OC": 1, "CH3": 3},
    "CC(C)OC(C)C": {"CHOCH": 1, "CH3": 4},
    "C1CCOC1": {"c-CH2OCH2": 1, "c-CH2": 2},
    "CCN(CC)CC": {"N(CH2)3": 1, "CH3": 3},
    "CS(C)=O": {"DMSO": 1},
    "ClCCCl": {"CH2Cl": 2},
    "ClC(Cl)(Cl)Cl": {"CCl4": 1},
    "CC(Cl)(Cl)Cl": {"CH3CCl3": 1},
    "Clc1ccccc1": {"ClAC3": 1, "ACH": 3},
    "ClC(Cl)Cl": {"CHCl3": 1},
    "CO": {"CH3OH": 1},
    "CC(O)CO": {"CH3": 1, "CHOH": 1, "CH2OH": 1},
    "O": {"H2O": 1},
}
# The rows of the authors' table of compounds that we do not follow, and why.
DISAGREEMENTS = {
    "DIMETHYL ETHER": "CH3OCH2 lacks a hydrogen",
    "BENZYL ACETATE": "six ACH on a substituted ring",
    "ETHYLCYCLOHEXANE": "seven ring carbons",
    "3,3,5-TRIMETHYLHEPTANE": "CH for the quaternary carbon",
    "FLUORENE": "one ACH too many",
    "1,2-BENZOFLUORENE": "one ACH too many",
    "2,3-BENZOFLUORENE": "one ACH too many",
    "ACENAPHTHENE": "chain CH2 in a ring, unlike their indane",
    "ALPHA-PINENE": "chain subgroups in rings, unlike their 1-methylcyclohexene",
}


def test_the_authors_program(reference):
    with (reference / "fsac_ln_gamma.csv").open() as stream:
        rows = list(csv.reader(stream))[1:]
    assert len(rows) == 40
    for row in rows:
        T, x, *expected = map(float, row[2:])
        assert FSAC.from_IDs(row[:2], T, [x, 1 - x]).lngammas() == pytest.approx(expected, abs=2e-4)


def test_published_set_is_the_later_one_rounded_but_for_its_refits():
    assert (len(PUBLISHED.groups), len(PUBLISHED.subgroups), PUBLISHED.bonds) == (21, 43, ())
    later = {group.name: group for group in LVPP.groups}
    rounded = {n: (round(g[1], 2), round(g[2], 2), round(g[3], 4)) for n, g in later.items()}
    assert [g.name for g in PUBLISHED.groups if g[1:4] != rounded[g.name]] == ["CH3COOCH3"]
    refitted = [
        s.name for s in PUBLISHED.subgroups if abs(s.area - LVPP.subgroup(s.name).area) > 0.005
    ]
    assert refitted == ["CH3CHO", "CH2CHO"]


def test_published_set_has_no_hydrogen_bonds():
    with pytest.raises(MissingDataError, match="'published' has no subgroup 'H2O'"):
        FSAC.from_subgroups(300, None, [HEXANE, WATER], parameters="published")
    model = FSAC.from_IDs(["benzene", "decane"], xs=[0, 1], parameters="published")
    assert model.lngammas() == pytest.approx(FSAC.from_IDs(model.names, xs=[0, 1]).lngammas(), 0.05)


def test_subgroups_by_name_or_number_make_the_same_model():
    by_number = FSAC.from_subgroups(330, [0.2, 0.8], [{115: 1, 1: 1, 2: 0}, {np.int64(16): 1}])
    assert by_number == FSAC.from_subgroups(330, [0.2, 0.8], [ETHANOL, {"h2o": 1.0}])
    assert by_number.chemgroups == [ETHANOL, WATER]
    assert by_number.gammas() == FSAC.from_IDs(["CCO", "7732-18-5"], 330, [0.2, 0.8]).gammas()


def test_subgroup_counts_need_no_rdkit():
    code = """
import sys
sys.modules["rdkit"] = None
from thermo_cosmosac import FSAC, CosmoSacError
print(FSAC.from_subgroups(300, None, [{"CH3OH": 1}, {"H2O": 1}]).names)
try:
    FSAC.from_IDs(["methanol", "water"])
except CosmoSacError as error:
    print(error)
"""
    output = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout
    assert "component 2" in output
    assert "thermo-cosmosac[fsac]" in output


@pytest.mark.parametrize(
    "counts", [{}, {"C": 1}, {"CH3": -1}, {"CH3": "two"}, {"CH3": float("nan")}, "hexane"]
)
def test_bad_counts(counts):
    with pytest.raises(InputError):
        FSAC.from_subgroups(300, None, [HEXANE, counts])


def test_missing_bond_is_refused_by_name_and_can_be_supplied(tmp_path):
    IDs = ["water", "chloroform"]
    with pytest.raises(MissingDataError, match=r"acceptor H2O \(water\) with donor CHCl3"):
        FSAC.from_IDs(IDs)
    weak, strong = (LVPP.derive(bonds=[*LVPP.bonds, ("H2O", "CHCl3", E)]) for E in (0, 2))
    strong.save(tmp_path / "mine.json")
    model = FSAC.from_IDs(IDs, parameters=tmp_path / "mine.json")
    assert model.parameters == strong
    assert model.GE() < FSAC.from_IDs(IDs, parameters=weak).GE()
    assert FSAC.from_json(json.loads(json.dumps(model.as_json()))) == model


@pytest.mark.parametrize(
    "change",
    [
        {"bonds": [("H2O", "H2O")]},
        {"bonds": [("H2O", "H2O", float("nan"))]},
        {"bonds": [("H2O", "NH3", 1.0)]},
        {"bonds": 5},
        {"a_eff": 7.25},
        {"counted_once": ["benzene"]},
    ],
)
def test_bad_parameters(change):
    with pytest.raises(InputError):
        LVPP.derive(**change)
    data = LVPP.to_dict()
    with pytest.raises(FileFormatError):
        LVPP.from_dict(data | {"values": data["values"] | change})


def test_stored_model_of_version_1(reference):
    data = json.loads((reference.parent / "stored" / "fsac-model-v1.json").read_text())
    model = FSAC.from_json(data)
    assert model.parameters == LVPP  # A named set never changes.
    assert model == FSAC.from_IDs(["ethanol", "water"], 350.0, [0.3, 0.7])


def test_sites_repeat_with_their_group_except_on_aromatic_rings():
    authors = LVPP.derive(counted_once=[group.name for group in LVPP.groups])

    def same(solute):
        models = (
            FSAC.from_subgroups(300, None, [solute, WATER], parameters=p) for p in (LVPP, authors)
        )
        return next(models).GE() == next(models).GE()

    assert same({"ACH": 6})
    assert not same({"CH2OH": 2})


def test_negative_neutral_area_is_summed_over_the_molecule_first(recwarn):
    FSAC.from_subgroups(300, None, [{"CH2CHO": 1, "CH3": 1}], parameters="published")
    assert not recwarn
    with pytest.warns(CosmoSacWarning, match=r"by 6\.2 Å²"):
        FSAC.from_subgroups(300, None, [{"CH3CHO": 1}], parameters="published")


@pytest.mark.parametrize(("smiles", "counts"), MOLECULES.items())
def test_fragmentation(smiles, counts):
    assert fragment(smiles) == counts


def test_the_examples_use_every_subgroup():
    assert set().union(*MOLECULES.values()) == {subgroup.name for subgroup in LVPP.subgroups}


@given(st.sampled_from(list(MOLECULES)), st.integers(1, 10**6))
def test_fragmentation_ignores_the_order_of_atoms(smiles, seed):
    [shuffled] = Chem.MolToRandomSmilesVect(Chem.MolFromSmiles(smiles), 1, seed)
    assert fragment(shuffled) == MOLECULES[smiles]


def test_long_chain():
    assert fragment("C" * 1500) == {"CH3": 2, "CH2": 1498}


@pytest.mark.parametrize(
    ("smiles", "message"),
    [
        ("CCC#N", "C3, N4"),
        ("CC(=O)O", "C2, O3, O4"),
        ("Oc1ccccc1", "O1"),
        ("ClCCl", "Cl3"),
        ("C", "C1"),
        ("CC[CH2]", "C3"),
        ("CC(C)(C)O", "O5"),
        ("CCO.O", "single neutral"),
        ("CC[O-]", "single neutral"),
    ],
)
def test_uncovered_molecules_are_refused_with_their_atoms(smiles, message):
    with pytest.raises(MissingDataError, match=message):
        fragment(smiles)


@pytest.mark.parametrize("smiles", ["", "C1CC", "CCO ethanol"])
def test_invalid_smiles(smiles):
    with pytest.raises(InputError):
        fragment(smiles)


def test_the_authors_assignments(shared):
    numbers = {subgroup.number: subgroup.name for subgroup in LVPP.subgroups} | {10: "AC"}
    compared, different = 0, set()
    with (shared / "reference/fsac/FSAC1-comps.csv").open() as stream:
        rows = list(csv.reader(stream))[1:]
    for row in rows:
        cells = [int(cell) for cell in row[7:] if cell.strip()]
        if cells and all(number in numbers for number in cells[::2]):
            theirs = Counter()
            for number, count in zip(cells[::2], cells[1::2], strict=True):
                theirs[numbers[number]] += count
            smiles = search_chemical("water" if row[1] == "WATER" else row[2]).smiles
            compared += 1
            try:
                if fragment(smiles) != theirs:
                    different.add(row[1])
            except MissingDataError:
                different.add(row[1])
    assert (compared, different) == (218, DISAGREEMENTS.keys())
