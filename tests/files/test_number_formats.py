"""Number formats in XLSX, ODS and XLS. Expected values are derived, with 25.4 mm to the inch."""

import random
import re
import struct
import subprocess
import sys
import zipfile
from pathlib import Path

import openpyxl
import pytest

from selector.errors import InputError
from selector.files.tables.headers import Heading
from selector.files.tables.reader import read_table
from selector.model.alerts import alerts_of

HEADINGS = [Heading("part"), Heading("z", ("length",))]
DATA = Path(__file__).with_name("data")


def xlsx(folder, *cells, epoch=None):
    book = openpyxl.Workbook()
    book.epoch = epoch or book.epoch
    book.active.append(["part", "z"])
    for value, code in cells:
        book.active.append(["A", value])
        book.active.cell(book.active.max_row, 2).number_format = code
    book.save(folder / "t.xlsx")
    return folder / "t.xlsx"


def ods(folder, value, styles, shown=""):
    """One cell, in the number style named N."""
    names = {"n": "datastyle", "o": "office", "s": "style", "t": "table", "x": "text"}
    spaces = " ".join(
        f'xmlns:{k}="urn:oasis:names:tc:opendocument:xmlns:{v}:1.0"' for k, v in names.items()
    )
    part, z, name = (f"<t:table-cell><x:p>{x}</x:p></t:table-cell>" for x in ("part", "z", "A"))
    content = f"""<content {spaces}><o:automatic-styles>{styles}
        <s:style s:name="c" s:data-style-name="N"/></o:automatic-styles>
        <t:table t:name="T"><t:table-row>{part}{z}</t:table-row><t:table-row>{name}
        <t:table-cell t:style-name="c" o:value-type="float" o:value="{value}"><x:p>{shown}</x:p>
        </t:table-cell></t:table-row></t:table></content>"""
    with zipfile.ZipFile(folder / "t.ods", "w") as archive:
        archive.writestr("content.xml", content)
    return folder / "t.ods"


def read(path):
    table = read_table(path, HEADINGS)
    values, _, problems = table.columns["z"].quantities()
    return values.tolist(), problems, alerts_of(table)


@pytest.mark.parametrize(
    ("value", "code", "mm"),
    [
        (12.5625, r"# ??/16\"", 319.0875),
        (12.5, '# ?/8 "in"', 317.5),
        (12.5, '# ??/100"in"', 317.5),
        (12.5, r"#\-?/4\"", 317.5),
        (12.5, '# ? / 2 "in"', 317.5),
        (12.5, "# ?/2", 12.5),
        (1.5, '"m "0.0', 1500),
        (8, '"M"0', 8),
        (8, '"t "0', 8),  # a thickness, since a tonne is no length
        (45000, "#,##0", 45000),
        (45000, '0.0,"k"', 45000),
        (4500, '0,.0"m"', 4500),
        (1200, r'#\ ##0 "in"', 30480),
        (2, '0.00E+00 "in"', 50.8),
        (2, 'G/標準"in"', 50.8),
        ("2", '@" in"', 50.8),
        (-8, '0.0 "in";[Red]-0.0', -203.2),
        (-8, '[>=0]0 "in";-0', -203.2),
        (-8, '[<0]-0;0 "in"', -203.2),
        (-8, '0 "in";@', -203.2),
        (-2000, '0.0,"m";-0.0,', -2000),
        (0.4, '[<.5]0.0"in";0"ft"', 10.16),
        (5, '[>=1000]0.0,"m";-0"ft";0"in"', 127),  # the second section is for negative numbers
        (-900, '[>=1000]0.0,"m";0', -900),
    ],
)
def test_a_plain_format_is_read_with_no_warning(value, code, mm, tmp_path):
    assert read(xlsx(tmp_path, (value, code))) == ([pytest.approx(mm)], {}, ())


def test_the_denominator_never_changes_the_number(tmp_path):
    rng = random.Random(3)
    inches = [rng.randrange(-640, 640) / 64 for _ in range(60)]
    codes = [
        f"{rng.choice(['# ', '0-', ''])}{'?' * rng.randint(1, 3)}/{rng.randint(2, 128)}"
        + rng.choice([r"\"", ' "in"', r"\ \i\n"])
        for _ in inches
    ]
    values = read(xlsx(tmp_path, *zip(inches, codes, strict=True)))[0]
    assert values == pytest.approx([25.4 * each for each in inches])


@pytest.mark.parametrize(
    ("code", "shown"),
    [
        ("0.0,", "45."),
        ("0,.0", "45."),
        ('"L="0,', "45."),
        ('0.000,,"k"', "0.045."),
        ('0"."000', "another number"),
        ('0",000"', "another number"),
    ],
)
def test_a_format_that_shows_another_number_is_warned_of(code, shown, tmp_path):
    values, _, (alert,) = read(xlsx(tmp_path, (45000, code), (46000, code)))
    assert values == [45000, 46000]
    assert re.search(f"row 2.*read as 45000 mm.*shows {re.escape(shown)}", alert)


@pytest.mark.parametrize("code", ['0"."000" m"', '#"\' "?/12\\"', '0" ft "00" in"'])
def test_a_unit_after_text_among_the_digits_is_refused(code, tmp_path):
    assert "text among the digits" in str(read(xlsx(tmp_path, (5.5, code)))[1][0])


@pytest.mark.parametrize("code", [27, 31, 36, 50, 56, 58, 71, 81, '[$-411]ggge"年"', 'm"月"d"日"'])
def test_an_asian_date_is_no_number(code, tmp_path):
    is_built_in = isinstance(code, int)
    path = xlsx(tmp_path, (46024, "d-mmm" if is_built_in else code))  # which is number 16
    with zipfile.ZipFile(path) as old, zipfile.ZipFile(tmp_path / "u.xlsx", "w") as new:
        for name in old.namelist():
            text = old.read(name).decode()
            new.writestr(name, text.replace('numFmtId="16"', f'numFmtId="{code}"'))
    assert "'2026-01-02' is a date" in str(read(tmp_path / "u.xlsx")[1][0])


@pytest.mark.parametrize("epoch", [None, openpyxl.utils.datetime.MAC_EPOCH])
def test_dates_and_times_read_as_calamine_reads_them(epoch, tmp_path):
    from python_calamine import CalamineWorkbook

    rng = random.Random(5)
    codes = ("yyyy-mm-dd hh:mm", "hh:mm:ss.000", "[h]:mm:ss")
    days = [rng.choice([0, 1, 45000]) + rng.randrange(86_400_000) / 86_400_000 for _ in range(30)]
    path = xlsx(tmp_path, *((d, c) for d in (*days, 45000) for c in codes), epoch=epoch)
    _, *rows = CalamineWorkbook.from_path(str(path)).get_sheet_by_index(0).to_python()
    assert read_table(path, HEADINGS).columns["z"].texts() == [str(row[1]) for row in rows]


def style(name, parts, *rules):
    maps = "".join(
        f'<s:map s:condition="value(){test}" s:apply-style-name="{other}"/>'
        for test, other in rules
    )
    return f'<n:number-style s:name="{name}">{parts}{maps}</n:number-style>'


BARE, INCHES = "<n:number/>", "<n:number/><n:text> in</n:text>"
THOUSANDS = '<n:number n:display-factor="1000"/>'
SIGNED = style("P", INCHES) + style("M", BARE)
METRES = style("P", f"{THOUSANDS}<n:text>m</n:text>") + style("N", INCHES, ("&gt;=1E+3", "P"))


@pytest.mark.parametrize(
    ("value", "styles", "mm", "warnings"),
    [
        (-8, SIGNED + style("N", BARE, ("&gt;=0", "P")), -203.2, 0),
        (-8, SIGNED + style("N", "<n:text>-</n:text>", ("&gt;0", "P"), ("&lt;0", "M")), -203.2, 0),
        (2000, METRES, 2000, 0),
        (-8, METRES, -203.2, 0),
        (12.5625, style("N", '<n:fraction/><n:text>"</n:text>'), 319.0875, 0),
        (45000, style("N", THOUSANDS), 45000, 1),
        (45000, style("N", '<n:number n:display-factor="100"/>'), 45000, 1),
        (1200, style("N", "<n:number><n:embedded-text>.</n:embedded-text></n:number>"), 1200, 1),
    ],
)  # fmt: skip
def test_ods_number_styles(value, styles, mm, warnings, tmp_path):
    values, _, alerts = read(ods(tmp_path, value, styles))
    assert (values, len(alerts)) == ([pytest.approx(mm)], warnings)


def test_an_ods_number_in_a_date_style_is_a_date(tmp_path):
    path = ods(tmp_path, 46024, '<n:date-style s:name="N"><n:year/></n:date-style>')
    assert "is a date" in str(read(path)[1][0])


def test_an_ods_cell_with_no_style_is_read_by_what_it_shows(tmp_path):
    assert read(ods(tmp_path, 12.5, "", '12 1/2"'))[0] == [317.5]


def test_xls_formats():
    """The file was written by xlwt. Its rows are named for their formats."""
    table = read_table(DATA / "formats.xls", HEADINGS)
    values, _, problems = table.columns["z"].quantities()
    assert values[:4].tolist() == pytest.approx([319.0875, 45000, -203.2, 50.8])
    assert table.columns["z"].texts()[4:] == ["2026-01-02", "2026-01-02 12:00:00", "#####", "true"]
    assert list(problems) == [4, 5, 6, 7]
    assert "hidden columns" in table.notes[0]
    assert "shows 45." in alerts_of(table)[0]
    with pytest.raises(InputError, match=r"over the limit.*IV65536"):
        read_table(DATA / "formats.xls", HEADINGS, sheet="Far")


def test_an_xls_file_whose_named_ranges_use_other_functions(capfd):
    """The file was saved by LibreOffice, with a name built on another that uses EDATE."""
    assert read(DATA / "named.xls")[0] == [5]
    assert capfd.readouterr() == ("", "")


def changed_xls(folder, source, old, new):
    data = (DATA / source).read_bytes()
    assert old in data
    (folder / "t.xls").write_bytes(data.replace(old, new, 1))
    return folder / "t.xls"


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        (b"\x09\x08\x10\x00\x00\x06", b"\x09\x08\x10\x00\x00\x05", "Excel 95"),  # BOF's version
        (b"\xe1\x00\x02\x00", b"\x2f\x00\x02\x00", "password"),  # the next record, as FILEPASS
        (
            "Workbook".encode("utf-16-le").ljust(64, b"\0") + b"\x12",
            "EncryptedPackage".encode("utf-16-le").ljust(64, b"\0") + b"\x22",
            "password",
        ),
    ],
    ids=["old", "xls", "xlsx"],
)
def test_an_old_or_locked_workbook_is_named(old, new, words, tmp_path):
    with pytest.raises(InputError, match=words):
        read(changed_xls(tmp_path, "guides.xls", old, new))


def test_an_xls_file_whose_short_sectors_run_in_a_circle(tmp_path):
    chain, circle = struct.pack("<4i", 1, 2, 3, 4), struct.pack("<4i", 1, 2, 3, 0)
    with pytest.raises(InputError, match="not a readable XLS") as refusal:
        read(changed_xls(tmp_path, "named.xls", chain, circle))
    assert "circle" in str(refusal.value.__cause__)


def test_xlrd_is_loaded_only_for_an_xls_file():
    code = "import sys, selector.files.tables.workbooks.opening; print('xlrd' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "False"
