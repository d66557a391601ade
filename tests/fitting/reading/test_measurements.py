import gzip
import hashlib
from pathlib import Path

import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI

from thermo_cosmosac import CosmoSacError, CosmoSacWarning
from thermo_cosmosac.cli.options import PROPERTIES
from thermo_cosmosac.fitting import measured_log_kow, read_measurements
from thermo_cosmosac.fitting.families import family
from thermo_cosmosac.fitting.held_out import is_held_out
from thermo_cosmosac.fitting.systems import KINDS

pytestmark = pytest.mark.filterwarnings("error::thermo_cosmosac.CosmoSacWarning")

DATA = Path(__file__).parents[2] / "data"
PAIR = ["ethanol", "water"]
WATER, ETHANOL = "XLYOFNOQVPJJNP-UHFFFAOYSA-N", "LFQSCWFLJHTTHZ-UHFFFAOYSA-N"


@pytest.fixture
def read(tmp_path):
    def read(text, **options):
        (tmp_path / "data.csv").write_text(text, encoding="utf-8")
        return read_measurements(tmp_path / "data.csv", **options)

    return read


def test_vle_in_the_users_units_and_either_order(read):
    [system] = read(
        "Component 1;Component 2;T (°C);P/kPa;x1 (mol%);y1\n"
        "ethanol;water;80;100;40;0,6\nH2O;64-17-5;85;101;90;0,55\n"
    )
    assert (system.kind, system.name) == ("vle", "ethanol + water")
    np.testing.assert_allclose(system.T, [353.15, 358.15])
    np.testing.assert_allclose(system.x, [0.4, 0.1])
    np.testing.assert_allclose(system.measured, [[1e5, 0.6], [1.01e5, 0.45]])
    expected = [[PropsSI("P", "T", T, "Q", 0, f) for f in ("Ethanol", "Water")] for T in system.T]
    np.testing.assert_allclose(system.Psats, expected, rtol=1e-6)


def test_dilution_keeps_solute_and_solvent_apart(read):
    systems = read("solute,solvent,T_K,γ∞\nethanol,water,298,4\nwater,ethanol,298,2.5\n")
    assert [system.name for system in systems] == ["ethanol + water", "water + ethanol"]
    assert systems[0].measured == pytest.approx(np.log(4))


def test_lle_phases_come_richer_first(read):
    [system] = read(
        "comp1,comp2,T,x1 I,x1 II\n1-butanol,water,298,0.02,0.49\n1-butanol,water,308,0.018,\n"
        "water,1-butanol,318,0.55,0.98\n"
    )
    np.testing.assert_allclose(system.measured, [[0.49, 0.02], [np.nan, 0.018], [0.45, 0.02]])


def test_a_table_without_names_and_with_a_stated_pressure(read):
    table = "T,P (bar),x,HE (kJ/mol)\n298.15,1,0,0\n298.15,1,0.5,0.8\n"
    [system] = read(table, compounds=["benzene", "cyclohexane"])
    assert system.kind == "he" and system.measured.tolist() == [800.0]


def test_solubility_takes_tabulated_or_given_melting_data(read):
    table = (
        "solute,solvent,T,x_solute,Tm (°C),Hfus (kJ/mol)\n"
        "naphthalene,hexane,298.15,0.12,,\nnaphthalene,hexane,360,0.9,,\n"
        "NCC(F)CCCCCCCO,water,300,0.01,126.85,8.314462618\nNCC(F)CCCCCCCO,hexane,300,0.01,,\n"
    )
    with pytest.warns(CosmoSacWarning, match="1 of solubility without melting data; 1 of .* above"):
        naphthalene, own = read(table)
    assert np.exp(naphthalene.ln_activity) == pytest.approx(0.30, abs=0.015)  # the textbook value
    assert own.ln_activity == pytest.approx(1000 * (1 / 400 - 1 / 300))


def test_vle_without_trustworthy_vapour_pressures_is_left_out(read):
    table = (
        "comp1,comp2,T,P,x1,dataset,Psat1 (kPa)\n"
        "ethanol,water,350,90000,0.5,good,\nethanol,water,350,41700,0,good,\n"
        "ethanol,water,350,9000,0.5,wrong unit,\nethanol,water,350,4170,0,wrong unit,\n"
        "NCC(F)CCCCCCCO,water,350,30000,0.2,,\nNCC(F)CCCCCCCO,water,350,20000,0.5,,0.1\n"
    )
    with pytest.warns(CosmoSacWarning, match="1 of VLE without a measured.*1 of VLE sets whose"):
        ethanol, own = read(table)
    assert ethanol.datasets.tolist() == ["good"] and own.Psats[:, 0].tolist() == [100.0]


@pytest.mark.parametrize(
    ("table", "reason"),
    [
        ("comp1,comp2,T,density\nwater,ethanol,300,1\n", "no property"),
        ("T,x1,HE\n300,0.5,1\n", "--compounds"),
        ("comp1,comp2,x1,HE\nwater,ethanol,0.5,1\n", "needs a column T"),
        ("comp1,comp2,T,HE\nwater,ethanol,300,1\n", "needs a column x1"),
        ("comp1,comp2,T,x1,HE\nwater,ethanol,25,0.5,1\n", r"T \(°C\)"),
        ("comp1,comp2,T,x1,P\nwater,ethanol,350,0.5,101.3\n", r"P \(kPa\)"),
        ("comp1,comp2,T,x1,HE\nwater,ethanol,300,50,1\n", "line 2.*no mole fraction"),
        ("comp1,comp2,T,x1 (wt%),HE\nwater,ethanol,300,50,1\n", "Convert it"),
        ("solute,solvent,T,solubility (g/L)\nurea,water,300,0.5\n", "Convert it"),
        ("comp1,comp2,T,x1,HE (J/g)\nwater,ethanol,300,0.5,1\n", "Use J/mol"),
        ("comp1,comp2,T,x1,HE\nwater,ethanol,300,0.5,1\nwater,ethanol,300,0.6,\n", "line 3"),
        ("comp1,comp2,T,x1,HE\nwater,ethanoll,300,0.5,1\n", "line 2.*Did you mean"),
        ("solute,solvent,T,gamma_inf\nwater,ethanol,300,-1\n", "above 0"),
    ],
)
def test_bad_tables_are_refused_with_the_fix(table, reason, read):
    with pytest.raises(CosmoSacError, match=reason):
        read(table)


@pytest.mark.parametrize(
    ("table", "reason"),
    [
        ("T,P (kPa),x1,Psat1\n323,25,0.3,29.5", r"beside P in kPa.*Psat1 \(kPa\)"),
        ("T,P (bar),x1,P2sat\n323,0.25,0.3,0.12", "Psat2 has no unit"),
        ("T,P (MPa),x1\n323,25000,0.3", r"P would be 2.5e\+10 Pa"),
        ("T (C),x1,HE\n29815,0.3,100", "T would be"),
        ("T,x_solute,Tm,Hfus\n298,0.1,353,19.0", r"Hfus \(kJ/mol\)"),
        ("T,x_solute,Tm,Hfus (kJ/mol)\n298,0.1,353,19000", "Hfus would be"),
        ("T,x_solute,Tm,Hfus (J/mol)\n298,0.1,353,19", "Hfus would be"),
        ("T,x_solute,Tm\n298,0.1,80", r"Tm \(°C\)"),
        ("T (C),x_solute,Tm\n25,0.1,169", "beside T in °C"),
        ("T,x1,HE\n298,0.3,-0.7", r"HE \(kJ/mol\)"),
        ("T,x1,HE (kJ/mol)\n298,0.3,-700", "HE would be"),
        ("T,ln gamma inf\n298,2500", "too large for a logarithm"),
        ("Kow name,log Kow\nx,135", "too large for a logarithm"),
        ("T,gamma_inf (molal)\n298,2", "Remove 'molal'"),
        ("T,Henry\n298,29", r"Henry \(bar\)"),
        ("T,x1,x2,HE\n298,0.3,0.3,100", "must be 1.*comp3"),
        ("T,x1,x2,x3,HE\n298,0.3,0.3,0.4,100", "all 3 compounds"),
        ("T,x1,x2,x3,x4,HE\n298,0.3,0.3,0.2,0.2,100", "at most three"),
        ("T,w1,HE\n298,0.3,100", "needs a column x1.*'w1'"),
        ("x_azeotrope,T\n0.9,", "its T, its P or both"),
    ],
)
def test_values_that_cannot_be_right_are_refused(table, reason, read):
    with pytest.raises(CosmoSacError, match=reason):
        read(table, compounds=PAIR)


@pytest.mark.parametrize(
    ("table", "doubt"),
    [
        ("T,P,x1,y1 calc,note\n323,25000,0.3,0.6,a", "ignored: 'y1 calc', 'note'"),
        ("T,P,x1,y1,γ1,Tm\n323,25000,0.3,0.6,1.7,160", "ignored: 'γ1', 'Tm'"),
        ("T,x1 (mol%),HE\n323,0.3,-90\n323,0.6,-50", "all of x1 is below 1%"),
        ("T,P (kPa),x1\n323,190,0.3", "too far from the vapour pressures"),
        ("T,P (kPa),x1\n323,25000,0.3", "too far from the vapour pressures"),
        ("T,P (kPa),x1,Psat1 (kPa)\n323,25,0.3,221", "over 50% off the tabulated"),
        ("T (C),x_solute,Tm,Hfus\n25,0.1,353,19000", "Tm has no unit, and is taken in K"),
    ],
)
def test_what_is_ignored_or_doubtful_is_named(table, doubt, read):
    with pytest.warns(CosmoSacWarning, match=doubt):
        assert len(read(table, compounds=PAIR)) == 1


def test_headings_with_qualifiers_and_bare_units(read):
    [he] = read("T (C),P (kPa),x1,HE kJ/mol\n25,101.3,0.1,-0.7", compounds=PAIR)
    assert (he.kind, he.measured.tolist()) == ("he", [-700.0])
    [vle] = read("T,P (kPa),x2,y1 exp,P1sat (kPa),Psat2\n323,25,0.7,0.6,29.5,12300", compounds=PAIR)
    np.testing.assert_allclose(
        [*vle.x, *vle.measured[0], *vle.Psats[0]], [0.3, 25e3, 0.6, 29500, 12300]
    )


def test_the_reported_workbooks():
    vle, he = read_measurements(DATA / "three_sheets.xlsx", compounds=PAIR)
    assert vle.T.tolist() == pytest.approx([323.15, 343.15, 343.15]) and he.measured.tolist() == [
        -700
    ]
    [vle] = read_measurements(DATA / "percent_cells.xlsx", compounds=PAIR)
    assert [*vle.x, *vle.measured[:, 1]] == pytest.approx([0.1, 0.3, 0.44, 0.58])


def test_each_row_has_its_own_property_and_number_of_compounds(read):
    systems = read(
        "comp1,comp2,comp3,T,P (bar),x1,x2,y1,HE\n"
        "ethanol,water,,350,0.9,0.5,,0.65,\n"
        "ethanol,water,,298,1,0.5,0.5,,-400\n"
        "ethanol,water,,500,50,0.5,,,\n"
        "ethanol,water,acetone,298,,0.2,0.3,,100\n"
        "acetone,ethanol,water,298,,0.1,0.2,,200\n"
        "ethanol,water,acetone,330,0.8,0.2,0.3,,\n"
    )
    found = {system.kind: system for system in systems}
    assert {kind: len(system) for kind, system in found.items()} == {
        "vle": 1, "he": 1, "high-pressure": 1, "ternary-he": 2, "ternary-vle": 1,
    }  # fmt: skip
    np.testing.assert_allclose(found["ternary-he"].xs, [[0.2, 0.3, 0.5], [0.2, 0.7, 0.1]])


def test_salts_gases_and_reacting_pairs(read):
    first, second = read(
        "solute,cation,anion,T,gamma_inf\nhexane,bmim,BF4,300,70\n"
        "hexane,CCCCn1cc[n+](C)c1,F[B-](F)(F)F,320,60\nbenzene,bmim,BF4,300,2\n"
    )
    assert (first.kind, len(first), first.held_out) == ("salts", 2, second.held_out)
    gas, liquid = read("solute,T,Hcp (M/atm)\nmethane,298.15,1.4e-3\nbenzene,298.15,0.18\n")
    assert (gas.kind, liquid.kind, liquid.name) == ("gas-henry", "henry", "benzene + water")
    assert np.exp(gas.measured) == pytest.approx(4.0e9, rel=0.01)  # IAPWS has 3.95 GPa
    with pytest.warns(CosmoSacWarning, match="1 of compounds that react"):
        assert not read("T,P (MPa),x1\n320,3,0.2", compounds=["carbon dioxide", "butylamine"])


def test_the_levels_of_solubility(tmp_path):
    solid = "NCC(F)CCCCCCCO"
    rows = [
        ("ethanol", None, None, 298.0, 0.1), ("ethanol", None, None, 330.0, 0.3),
        ("hexane", None, None, 300.0, 0.01), ("ethanol", "water", 1.0, 298.0, 0.1),
        ("ethanol", "water", 0.5, 298.0, 0.05),
    ]  # fmt: skip
    headings = ["solvent 1", "solvent 2", "x1 solute-free", "T", "x_solute"]
    table = dict(zip(headings, zip(*rows, strict=True), strict=True)) | {"solute": solid}
    melting = {"compound": solid, "Tm": 400.0, "Hfus": 30000.0}
    assert {s.kind for s in read_measurements([table, melting])} == {"sle"}
    assert {s.kind for s in read_measurements([table, melting | {"Hfus": None}])} == {"sle-tm"}
    systems = read_measurements([table, melting], kinds=KINDS)
    assert {s.held_out for s in systems} == {is_held_out([systems[0].compounds[0].inchikey])}
    known = {
        (s.kind, s.compounds[1].name): (len(s), s.solid.points[0].x)
        for s in systems
        if s.kind in ("sle-ref", "sle-blend")
    }
    assert known == {
        ("sle-ref", "ethanol"): (2, 0.01),
        ("sle-ref", "hexane"): (1, 0.1),
        ("sle-blend", "ethanol"): (1, 0.1),
    }


def test_the_command_offers_every_kind():
    assert tuple(KINDS) == tuple(PROPERTIES)


def test_a_folder_with_a_glossary_and_the_split(tmp_path):
    keys = [f"{letter * 14}-UHFFFAOYSA-N" for letter in "ABCDEFGHIJKLMNOPQRSTUVWXYZ"]
    glossary = "".join(f"{key},C,compound {key[0]},\n" for key in keys)
    (tmp_path / "compounds.csv").write_text("inchikey,smiles,name,cas\n" + glossary)
    rows = "".join(f"{key},{WATER},300,1\n{WATER},{key},300,1\n" for key in keys)
    table = "solute,solvent,T_K,ln_gamma_inf\n" + rows
    (tmp_path / "idac.csv.gz").write_bytes(gzip.compress(table.encode()))
    (tmp_path / "about.csv").write_text(f"dataset,comp1,comp2\nx,{WATER},{ETHANOL}\n")
    found = {s: read_measurements(tmp_path, split=s) for s in ("all", "training", "held-out")}
    assert len(found["all"]) == len(found["training"]) + len(found["held-out"]) == 52

    def digest(key):
        return hashlib.sha256(" ".join(sorted([key[:14], WATER[:14]])).encode()).hexdigest()

    held = {f"compound {key[0]}" for key in keys if int(digest(key), 16) % 5 == 0}
    assert held and len(found["held-out"]) == 2 * len(held)
    assert {c.name for s in found["held-out"] for c in s.compounds} == {*held, "water"}
    assert read_measurements(tmp_path, kinds=["vle"]) == []


def test_measured_log_kow():
    systems = {system.name: system for system in measured_log_kow()}
    assert len(systems) > 400 and systems["benzene"].measured == pytest.approx(2.13)
    assert [c.name for c in systems["benzene"].compounds] == ["benzene", "water", "1-octanol"]


def test_families():
    examples = {
        "O": "water", "CC(=O)O": "carboxylic acids", "NCCO": "amino alcohols", "OCCO": "polyols",
        "COCCO": "ether alcohols", "CCO": "alcohols", "Oc1ccccc1": "phenols", "CN(C)C=O": "amides",
        "CCOC(C)=O": "esters", "CC(C)=O": "ketones", "CC=O": "aldehydes", "C1CCOC1": "ethers",
        "CCN": "amines", "c1ccncc1": "nitrogen heterocycles", "CC#N": "nitriles",
        "C[N+](=O)[O-]": "nitro compounds", "CS(C)=O": "sulfoxides and sulfones",
        "FC(F)Cl": "fluorinated", "ClCCl": "chlorinated", "Cc1ccccc1": "aromatics",
        "C=CC": "alkenes and alkynes", "C1CCCCC1": "cycloalkanes", "CCC": "alkanes",
        "O=C=O": "other", "C[N+](C)(C)C.[Cl-]": "salts",
        "CN=[N+]=[N-]": "other", None: "other",
    }  # fmt: skip
    assert {smiles: family(smiles) for smiles in examples} == examples
