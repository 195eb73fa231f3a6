"""Workbooks. Expected values are those written into each one."""

import datetime
import random
import zipfile
from pathlib import Path

import openpyxl
import pytest

from selector.errors import InputError
from selector.files.tables.headers import Heading
from selector.files.tables.reader import read_table
from selector.model.alerts import alerts_of

HEADINGS = [
    Heading("part"),
    Heading("C", ("force",)),
    Heading("C0", ("force",)),
    Heading("mass", ("mass",)),
    Heading("share", ("share",)),
    Heading("price", ("money",)),
]
LBF = 0.45359237 * 9.80665


@pytest.fixture
def book():
    return openpyxl.Workbook()


@pytest.fixture
def read(book, tmp_path):
    def fill_and_read(*rows, **options):
        for row in rows:
            book.active.append(row)
        book.save(tmp_path / "t.xlsx")
        return read_table(tmp_path / "t.xlsx", HEADINGS, required=["part"], **options)

    return fill_and_read


def test_numbers_stay_exact_and_part_numbers_text(read):
    table = read(["Guides"], [], [None, "Part", "C"], [None, None, "kN"], [None, 2020, 1.125])
    assert table.columns["part"].texts() == ["2020"]
    assert table.columns["C"].quantities()[0].tolist() == [1125]
    assert table.place(0, "C").endswith("t.xlsx row 5, column C")


def test_a_percent_format_is_not_applied_twice(book, read):
    for row in (["part", "share (%)"], ["A", 0.07], ["B", 7]):
        book.active.append(row)
    book.active["B2"].number_format = "0.0%"
    assert read().columns["share"].quantities()[0].tolist() == [0.07, 0.07]


def test_errors_formulas_and_dates_are_problems(read):
    date = datetime.date(2024, 1, 2)
    table = read(["part", "C"], ["A", "#DIV/0!"], ["B", date], ["C", True], [None, "=1+1"])
    problems = table.columns["C"].quantities()[2]
    assert list(problems) == [0, 1, 2, 3]
    assert "#DIV/0!" in str(problems[0])
    assert "no saved result" in str(problems[3])


def test_a_merged_cell_holds_for_its_rows(book, read):
    for row in (["part", "C"], ["A", 5], ["B"]):
        book.active.append(row)
    book.active.merge_cells("B2:B3")
    assert read().columns["C"].quantities()[0].tolist() == [5, 5]


def test_sheets(book, read):
    book.active.append(["Read me"])
    for title in ("Blocks", "Bushings"):
        sheet = book.create_sheet(title)
        sheet.append(["part", "C"])
        sheet.append([title[:2], 1])
    first = read()
    assert first.columns["part"].texts() == ["Bl"]
    assert "'Blocks' was read" in first.notes[0]
    assert read(sheet="bushings").columns["part"].texts() == ["Bu"]
    with pytest.raises(InputError, match="Did you mean 'Blocks'"):
        read(sheet="Bloks")


def test_a_truncated_workbook_is_refused(read, tmp_path):
    read(["part"], ["A"])
    path = tmp_path / "t.xlsx"
    path.write_bytes(path.read_bytes()[:-200])
    with pytest.raises(InputError, match="not a readable XLSX"):
        read_table(path, HEADINGS)


def values(table, name):
    return table.columns[name].quantities()[0].tolist()


def formatted(book, read, column, value, code):
    book.active.append(["part", column])
    book.active.append(["A", value])
    book.active["B2"].number_format = code
    return read()


@pytest.mark.parametrize(
    ("value", "code", "kilograms"),
    [
        (1.2, '0.0 "t"', 1200),
        (1.2, r"0.0\ \t", 1200),
        (100, 'General" lb"', 45.359237),
        (500, '#,##0 "g";[Red]-#,##0', 0.5),
        (1200, '0.0," t"', 1200),  # the comma shows it in thousands: 1.2 t
        (1200, '[>=1000]0.0," t";0" kg"', 1200),
        (900, '[>=1000]0.0," t";0" kg"', 900),
        (2, '"lb "0', 0.90718474),
        (2, '0 "t max"', 2000),
        (2, '"m="0.0', 2),
        (2, "0.00E+00", 2),
        (2, '_(* #,##0_);_(* (#,##0);_(* "-"_);_(@_)', 2),
    ],
)
def test_a_unit_in_the_number_format_counts(book, read, value, code, kilograms):
    table = formatted(book, read, "mass", value, code)
    assert values(table, "mass") == [pytest.approx(kilograms)]
    assert values(table.slice(0, 1), "mass") == values(table, "mass")


@pytest.mark.parametrize(
    ("column", "code"), [("mass", '0 "tons"'), ("mass", '0 "mm"'), ("mass", '0 "kg/m"')]
)
def test_a_format_with_a_unit_that_will_not_do_is_a_problem(book, read, column, code):
    problems = formatted(book, read, column, 2, code).columns[column].quantities()[2]
    assert "the cell is shown with" in str(problems[0])


@pytest.mark.parametrize(
    ("code", "text"), [("0.00 [$€-407]", "€"), ('"$"#,##0.00', "$"), ('0 "Kč"', "Kč")]
)
def test_a_currency_in_the_format_is_left_to_the_caller(book, read, code, text):
    table = formatted(book, read, "price", 35, code)
    shown = table.columns["price"].formats[0]
    assert (values(table, "price"), shown.text, shown.code) == ([35], text, code)


def test_a_merged_unit_or_group_serves_just_its_own_columns(book, read):
    for row in (
        [None, "Ratings (kN)", None, "Block (g)"],
        ["part", "C", "C0", "mass"],
        ["A", 1, 2, 3],
    ):
        book.active.append(row)
    book.active.merge_cells("B1:C1")
    table = read()
    assert [values(table, name) for name in ("C", "C0", "mass")] == [[1000], [2000], [0.003]]


def test_hidden_rows_and_columns_are_read_and_noted(book, read):
    book.active.row_dimensions[3].hidden = book.active.column_dimensions["B"].hidden = True
    table = read(["part", "C"], ["A", 1], ["B", 2])
    assert values(table, "C") == [1, 2]
    assert "row 3 is hidden" in table.notes[0]
    assert "hidden columns" in table.notes[1]


@pytest.mark.parametrize("code", ["yyyy-mm-dd", "[h]:mm"])
def test_an_impossible_date_spoils_only_its_own_cell(book, read, code, capfd):
    table = formatted(book, read, "logged", -1e12, code)
    assert table.columns["part"].texts() == ["A"]
    assert capfd.readouterr().err == ""


def test_totals_that_were_never_calculated_are_left_out(read):
    assert len(read(["part", "C"], ["A", 1], ["B", 2], ["Total", "=SUM(B2:B3)"])) == 2


# The XLS file was written by xlwt, and holds the same cells as this.
XLS = Path(__file__).with_name("data") / "guides.xls"
ODS = """<document-content {spaces}><office:automatic-styles>
<number:number-style style:name="N1"><number:number/><number:text> t</number:text>
</number:number-style>
<style:style style:name="tonnes" style:data-style-name="N1"/>
<style:style style:name="off"><style:table-properties table:display="false"/></style:style>
</office:automatic-styles><table:table table:name="Guides">
<table:table-column table:number-columns-repeated="3"/>
<table:table-column table:default-cell-style-name="tonnes"/>
<row><cell>part</cell><cell>C</cell><cell>C0</cell><cell>mass</cell><cell>share</cell></row>
<row><table:table-cell/><table:table-cell table:number-columns-spanned="2"><text:p>kN</text:p>
</table:table-cell><table:covered-table-cell/></row>
<row><cell>A</cell><float "14.7"/><float "23"/><float "1.2"/>
<table:table-cell office:value-type="percentage" office:value="0.07"/></row>
<table:table-row table:visibility="collapse"><cell>B</cell><float "100"><text:p>100 lbf</text:p>
</table:table-cell><float "0.3333333333333333"/><cell>#DIV/0!</cell><float "0.5"/></row>
<table:table-row table:number-rows-repeated="1048572">
<table:table-cell table:number-columns-repeated="16384"/></row>{more}
</table:table><table:table table:name="Old" table:style-name="off"><row><cell>part</cell></row>
</table:table></document-content>"""


def write_ods(path, more=""):
    names = {"number": "datastyle"} | {name: name for name in ("office", "style", "table", "text")}
    spaces = (
        f'xmlns:{k}="urn:oasis:names:tc:opendocument:xmlns:{v}:1.0"' for k, v in names.items()
    )
    content = ODS.format(spaces=" ".join(spaces), more=more)
    for short, whole in {
        "<cell>": "<table:table-cell><text:p>",
        "</cell>": "</text:p></table:table-cell>",
        "<row>": "<table:table-row>",
        "</row>": "</table:table-row>",
        "<float ": '<table:table-cell office:value-type="float" office:value=',
    }.items():
        content = content.replace(short, whole)
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("content.xml", content)
    return path


@pytest.mark.parametrize("kind", ["xls", "ods"])
def test_other_workbooks_keep_formats_merges_errors_and_hidden_rows(kind, tmp_path):
    table = read_table(XLS if kind == "xls" else write_ods(tmp_path / "t.ods"), HEADINGS)
    assert values(table, "C") == pytest.approx([14700, 100 * LBF])
    assert values(table, "C0") == pytest.approx([23000, 1000 / 3])
    assert values(table, "share") == [0.07, 0.5]
    masses, _, problems = table.columns["mass"].quantities()
    assert masses[0] == 1200
    assert "#DIV/0!" in str(problems[1])
    assert "row 4 is hidden" in table.notes[0]
    assert "several sheets" not in " ".join(table.notes)


def test_an_ods_cell_in_the_far_corner_is_refused(tmp_path):
    far = '<row><table:table-cell table:number-columns-repeated="9999"/><cell>x</cell></row>'
    with pytest.raises(InputError, match="over the limit"):
        read_table(write_ods(tmp_path / "t.ods", far), HEADINGS)


def test_a_cut_off_xls_file_is_refused(tmp_path):
    data = XLS.read_bytes()
    for size in random.Random(1).sample(range(8, len(data) - 512), 20):
        (tmp_path / "t.xls").write_bytes(data[:size])
        with pytest.raises(InputError, match="not a readable XLS"):
            read_table(tmp_path / "t.xls", HEADINGS)


def test_a_number_stored_as_text_takes_its_formats_unit(book, read):
    assert values(formatted(book, read, "mass", "1.2", '0.0 "t"'), "mass") == [1200]


@pytest.mark.parametrize(("last", "alerts"), [(["C", 5], 1), (["Total", 3], 0)])
def test_a_row_without_the_format_of_the_others(book, read, last, alerts):
    for row in (["part", "mass"], ["A", 1], ["B", 2], last):
        book.active.append(row)
    book.active["B2"].number_format = book.active["B3"].number_format = '0 "t"'
    table = read()
    assert values(table, "mass") == [1000, 2000, 5][: 2 + alerts]
    assert len(alerts_of(table)) == alerts
