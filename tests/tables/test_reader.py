import csv
import datetime
import gzip
import io

import numpy as np
import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from thermo_cosmosac.errors import CosmoSacWarning, FileFormatError, InputError
from thermo_cosmosac.tables.reader import format_csv, read_table
from thermo_cosmosac.tables.units import parse_pressure, parse_temperature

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
    check(workbook(tmp_path / "data.xlsx", [["Cover"]], rows))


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
        ("name,T,P (barg)\na,300,1\n", "barg"),
        ("name,T,P barg\na,300,1\n", "no column P"),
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


@pytest.mark.parametrize("text", ["", "nan", "-300C", "1e999", "5 barg", "5mPa", "1,013 bar", "0"])
@pytest.mark.parametrize("parse", [parse_temperature, parse_pressure])
def test_bad_quantities(parse, text):
    with pytest.raises(InputError):
        parse(text)
