"""Workbooks. Expected values are those written into each one."""

import datetime

import openpyxl
import pytest

from selector.errors import InputError
from selector.files.tables.headers import Heading
from selector.files.tables.reader import read_table

HEADINGS = [Heading("part"), Heading("C", ("force",)), Heading("share", ("share",))]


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
