import csv
import datetime
import gzip
import io

import numpy as np
import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from thermo_cosmosac.cli.output import print_table
from thermo_cosmosac.errors import CosmoSacWarning, FileFormatError, InputError
from thermo_cosmosac.tables.reader import format_csv, read_table, read_tables
from thermo_cosmosac.tables.units import parse_pressure, parse_temperature, typed_unit

COLUMNS = {"name": ["compound"], "T": ["temperature"], "P": ["pressure"], "x1": []}
NAMES = ["1,2-dichloroéthane", "water"]
PLAIN = 'name,T,P,x1\n"1,2-dichloroéthane",298.65,101325,0.25\nwater,303.15,50000,1\n'
GERMAN = "Name;T (°C);p/kPa;x1\n1,2-dichloroéthane;25,5;101,325;0,25\nwater;30;50;1\n"


def check(path):
    table = read_table(path, COLUMNS, required=COLUMNS)
    assert table.texts("name") == NAMES
    assert table.temperatures("T") == pytest.approx([298.65, 303.15])
    assert table.pressures("P") == pytest.approx([101325, 50000])
    assert table.numbers("x1") == pytest.approx([0.25, 1])


def workbook(path, *sheets):
    book = openpyxl.Workbook()
    for rows in sheets:
        sheet = book.create_sheet()
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
@pytest.mark.parametrize("text", [PLAIN, GERMAN, GERMAN.replace(";", "\t")])
def test_encodings_and_delimiters(save, text, encoding):
    check(save(text.replace("\n", "\r\n").encode(encoding)))


@pytest.mark.parametrize(
    "text",
    [
        "Temperature, pressure and so on\n\n" + PLAIN.replace("\nwater", "\n,,,\n\n# note\nwater"),
        "sep=;\n" + GERMAN.replace("\n", ";;\n"),
        PLAIN.replace("name,T,P,x1", " COMPOUND , Temperature [K], pressure in Pa,X_1"),
        GERMAN.replace("T (°C);p/kPa", "t_degC;P, kPa"),
        GERMAN.replace("T (°C);p/kPa;x1", "T;P;x1\n;[°C];kPa;-"),
        GERMAN.replace("p/kPa", "P").replace("101,325", "101.325,0").replace(";50;", ";50 000;"),
        PLAIN.replace("x1", "x1 (mol%)").replace("0.25", "25").replace(",1\n", ",100\n"),
        PLAIN.replace("0.25", "25 %").replace("101325", "1.01325D+05"),
        GERMAN.replace("(°C)", "（℃）").replace("25,5", "２５，５") + "Total;55,5;151,325;1,25\n",
        PLAIN.encode().replace(b"water", b"water\xa0"),
        gzip.compress(PLAIN.encode(), mtime=0),
        PLAIN.replace("x1\n", "x1\n,-,-,-\n"),
        PLAIN.replace("\nwater", "\nname,T,P,x1\nwater"),
    ],
)
def test_tables_as_people_lay_them_out(save, text):
    check(save(text))


def test_other_code_pages_are_not_guessed_silently(save):
    with pytest.warns(CosmoSacWarning, match="UTF-8"):
        read_table(save("name\nбензол\n".encode("cp1251")), COLUMNS)


def test_workbook(tmp_path):
    rows = [["Data"], [], [None, "Name", "T/°C", "P (kPa)", "x1"]]
    rows += [[None, NAMES[0], 25.5, 101.325, "0,25"], [], [None, "water", 30, 50, 1]]
    with pytest.warns(CosmoSacWarning, match="skipped.*sheet 'Sheet1' has no header"):
        check(workbook(tmp_path / "data.xlsx", [["Cover"]], rows))


def test_every_sheet_is_read_or_named(tmp_path):
    path = workbook(tmp_path / "data.xlsx", *([["T", "P"], [T, 1]] for T in (300, 310, 320)))
    book = openpyxl.load_workbook(path)
    book["Sheet3"].sheet_state = "hidden"
    book.save(path)
    with pytest.warns(CosmoSacWarning, match="'Sheet3' is hidden"):
        assert [table.numbers("T")[0] for table in read_tables(path, COLUMNS)] == [300, 310]
    with pytest.warns(CosmoSacWarning) as caught:
        read_table(path, COLUMNS)
    assert ["Sheet2" in str(warning.message) for warning in caught] == [False, True]


@pytest.mark.parametrize("heading", ["x1", "x1 (mol%)"])
@pytest.mark.parametrize(("value", "style"), [(0.1, "0.0%"), (10, '0.0"%"'), (10, r"0\%")])
def test_a_cell_that_shows_ten_percent(tmp_path, heading, value, style):
    book = openpyxl.Workbook()
    book.active.append([heading])
    book.active.cell(2, 1, value).number_format = style
    book.save(tmp_path / "data.xlsx")
    assert read_table(tmp_path / "data.xlsx", COLUMNS).fractions("x1") == pytest.approx([0.1])


@pytest.mark.parametrize(
    ("heading", "expected"),
    {
        "HE kJ/mol": 2e3, "HE_J_mol": 2, "HE/(10^3 J/mol)": 2e3, "Hᴱ/J·mol⁻¹": 2,
        "HE [kJ mol-1]": 2e3, "10⁻³ HE/(J/mol)": 2e3, "HE×10^-2 (J/mol)": 200, "HE, J/kmol": 2e-3,
        "HE exp (cal/mol)": 8.368, "HE (kJ/mol) measured": 2e3, "HE in kJ/mol": 2e3,
        "HE/kJ/mol": 2e3, "HE (1000 J/mol)": 2e3, "HE\n10^3 J/mol": 2e3,
        "P/(10^5 Pa)": 2e5, "P barg": 301325, "Pexp/kPa": 2e3, "P (kPa(g))": 103325,
        "P_exp_kPa": 2e3, "P (exp, bar)": 2e5, "P/10³ Pa": 2e3,
        "100 x1": 0.02, "10^3x1": 2e-3, "x1·10³": 2e-3, "x1 (10^-3)": 2e-3, "x1 mol%": 0.02,
        "x1%": 0.02, "x1 exp": 2, "x1 (exp.)": 2, "Experimental x1": 2, "x1 mol/mol": 2,
    }.items(),
)  # fmt: skip
def test_units_factors_and_qualifiers_in_a_heading(save, heading, expected):
    heading, _, unit = heading.partition("\n")
    text = f"name;{heading};x1 calc\n" + f";{unit}\n" * bool(unit) + "a;2;3\n"
    table = read_table(save(text), COLUMNS | {"HE": []})
    [column] = set(table.headings) - {"name"}
    read = {"HE": table.energies, "P": table.pressures, "x1": table.numbers}[column]
    assert read(column) == pytest.approx([expected]) and table.ignored == ["x1 calc"]


@pytest.mark.parametrize("heading", ["Solvent", "Compound name", "CANDIDATES:", "List of solvents"])
def test_the_heading_of_a_list_is_no_compound(save, heading):
    columns = {"name": [], "CAS": []}
    table = read_table(save(f"{heading}\nwater\nNa\n"), columns, headerless="name")
    assert table.texts("name") == ["water", "Na"]
    table = read_table(save(f"CAS,{heading}\nn/a,a\n-,b\nN/A,c\n"), columns, headerless="name")
    assert (table.texts("name"), table.texts("CAS")) == (["a", "b", "c"], ["", "", ""])


@pytest.mark.parametrize("body", ["1,1\n" * 500_001, "," * 5_000_001], ids=["rows", "cells"])
def test_a_table_that_would_fill_the_memory_is_refused(save, body):
    with pytest.raises(FileFormatError, match="too large"):
        read_table(save("T,P\n" + body), COLUMNS)


def test_output_under_a_legacy_code_page(monkeypatch):
    def printed(format):
        monkeypatch.setattr("sys.stdout", stream := io.TextIOWrapper(io.BytesIO(), "cp1252"))
        print_table(["name"], [["γ-valerolactone"]], format)
        stream.flush()
        return stream.buffer.getvalue().split()

    assert printed("csv") == [b"\xef\xbb\xbfname", "γ-valerolactone".encode()]
    assert printed("table") == [b"name", b"gamma-valerolactone"]


def test_cas_number_that_became_a_date(tmp_path):
    path = workbook(tmp_path / "list.xlsx", [["name"], [datetime.date(1975, 5, 8)]])
    with pytest.raises(FileFormatError, match=r"line 2.*date"):
        read_table(path, COLUMNS).texts("name")


@pytest.mark.parametrize("header", ["", "Compound\n"])
def test_commas_in_a_plain_list_separate_nothing(save, header):
    path = save(header + '1,2-dichloroéthane\n\n"water"\n')
    assert read_table(path, COLUMNS, headerless="name").texts("name") == NAMES


def test_empty_cells_and_absent_columns(save):
    table = read_table(save("name,T\na,\nb,n/a\nc\n"), COLUMNS)
    assert np.isnan([table.temperatures("T"), table.numbers("P")]).all()
    assert ("T" in table, "P" in table, table.lines) == (True, False, [2, 3, 4])


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ('name,T,P\na,298.15,"101,325"\n', "line 2.*decimals or thousands"),
        ("name;T;P\na;298,15;101.325\n", "line 2.*decimals or thousands"),
        ("name,T,P\na,warm,1\n", "line 2.*not a number"),
        ("name,T,P\na,-20,1\n", "line 2.*unit"),
        ("name,T,P (furlongs)\na,300,1\n", "furlongs"),
        ("name,T,P furlongs\na,300,1\n", "no column P"),
        ("name,T,P (×10^3 Pa)\na,300,1\n", "multiply or divide"),
        ("name,T (K^-1),P\na,300,1\n", "not a unit"),
        ("name,1000/T,P\na,3,1\n", "no column T"),
        ("name,T,P\n1,2-dichloroethane,300,1\n", "line 2.*quotes"),
        ('name,T,P\n"a,300,1\nb,300,1\n', "line 2.*quotation"),
        ('name,T,P\n"a,300,1\nb,300,1', "line 2.*quotation"),
        ("name,T,temperature,P\na,1,2,3\n", "both mean T"),
        ("name,T,P\n", "no rows"),
        ("a,300,1\n", "no header"),
        (b"\xd0\xcf\x11\xe0", "xlsx or CSV"),
        (gzip.compress(PLAIN.encode(), mtime=0)[:-9], "gzip"),
        (b"PK\x03\x04cut", "xlsx"),
    ],
)
def test_doubtful_tables_are_refused(save, content, message):
    with pytest.raises(FileFormatError, match=message):
        table = read_table(save(content), COLUMNS, required=["T", "P"])
        table.temperatures("T"), table.pressures("P")


def test_formulas_stay_text_and_numbers_stay_numbers(save):
    names = ["=1+1", "+x", "-x", "@x", "<script>"]
    text = format_csv(["name", "x1"], [[name, np.float64(-0.5)] for name in names])
    assert text.splitlines()[1:3] == ["'=1+1,-0.5", "'+x,-0.5"]
    assert read_table(save(text), COLUMNS).texts("name") == names


@given(st.lists(st.text('=+-@\t\r\n", ;a1', min_size=1), min_size=1))
def test_no_written_cell_starts_a_formula(texts):
    _, cells = csv.reader(io.StringIO(format_csv(["a"], [texts]), newline=""))
    assert [cell.removeprefix("'") for cell in cells] == texts
    assert not any(cell.lstrip().startswith(tuple("=+-@")) for cell in cells)


@pytest.mark.parametrize(
    "text", ["373.15", "373.15 K", "100C", "100 °c", "212F", "671,67R", "100℃"]
)
def test_temperatures(text):
    assert parse_temperature(text) == pytest.approx(373.15)


@pytest.mark.parametrize(
    "text", ["101325", "1atm", "101.325 kPa", "1.01325bar", "760 mmHg", "760Torr", "14.69595psia"]
)
def test_pressures(text):
    assert parse_pressure(text) == pytest.approx(101325)


@pytest.mark.parametrize(
    "text", ["", "nan", "-300C", "1e999", "-2 barg", "1.2.3", "5mPa", "1,013 bar", "0"]
)
@pytest.mark.parametrize("parse", [parse_temperature, parse_pressure])
def test_bad_quantities(parse, text):
    with pytest.raises(InputError):
        parse(text)


@pytest.mark.parametrize(
    "text", ["1barg", "1 bar(g)", "100kPag", "0.1 MPa g", "14.503774psig", "1.019716 kg/cm2g"]
)
def test_gauge_pressures(text):
    assert parse_pressure(text) == pytest.approx(201325)


@pytest.mark.parametrize(
    ("text", "quantity", "symbol", "si", "shown"),
    [
        ("78c", "temperature", "°C", 373.15, 100),
        ("300", "temperature", "K", 373.15, 373.15),
        ("70 degF", "temperature", "°F", 373.15, 212),
        ("-0.5barg", "pressure", "barg", 301325.0, 2),
        ("5 kPa abs", "pressure", "kPa", 2000.0, 2),
    ],
)
def test_back_to_the_unit_that_was_typed(text, quantity, symbol, si, shown):
    unit = typed_unit(text, quantity)
    assert (unit.symbol, unit.from_si(si)) == (symbol, pytest.approx(shown))
