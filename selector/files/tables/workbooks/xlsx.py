"""The sheets of an XLSX workbook.

calamine reads the values. It gives error cells and uncalculated formulas as blanks, drops number
formats and allocates the sheet's whole rectangle, so the sheet's XML is scanned for those first.
"""

from __future__ import annotations

import io
import re
import zipfile
from collections.abc import Iterator
from typing import Any, TypeAlias
from xml.etree import ElementTree

from selector.errors import InputError
from selector.files import caps
from selector.files.tables.column import NO_RESULT
from selector.files.tables.number_format import (
    BAD_DATE,
    BUILT_IN,
    Cell,
    NumberFormat,
    as_shown,
    formatted_text,
    says_more,
)
from selector.files.tables.workbooks.sheet import (
    Range,
    Sheet,
    check_extent,
    refusing_damage,
    too_large,
)

_CELL = rb"<(?:\w{1,9}:)?c(\s[^<>]*)?(?<!/)>"
_CELL_END = re.compile(rb"</(?:\w{1,9}:)?c>")
_REFERENCE = re.compile(rb"""\sr=["']([A-Za-z]{1,9})(\d{1,12})""")
_STYLE = re.compile(rb"""\ss=["'](\d+)""")
_KIND = re.compile(rb"""\st=["'](\w+)""")
_VALUE = re.compile(rb"[<:]v(?:\s[^<>]*)?>([^<]+)<")
_FORMULA = re.compile(rb"[<:]f[\s>/]")
_MERGED = rb"""mergeCell ref=["']([A-Z]{1,3})(\d{1,7}):([A-Z]{1,3})(\d{1,7})"""
# What stands in for the cells that calamine would misread, by row and column.
_OwnCells: TypeAlias = dict[tuple[int, int], Cell | NumberFormat]


class Xlsx:
    def __init__(self, data: bytes, archive: zipfile.ZipFile, name: str) -> None:
        self._data, self._archive, self._name = data, archive, name
        self._index = self._xml("xl/workbook.xml")
        links = self._xml("xl/_rels/workbook.xml.rels")
        targets = {link.get("Id"): link.get("Target", "") for link in links}
        self._members: dict[str, str] = {}
        self.titles: dict[str, bool] = {}
        for sheet in self._index.iterfind(".//{*}sheet"):
            target = next(targets[v] for k, v in sheet.items() if k.endswith("}id"))
            title, is_shown = sheet.attrib["name"], sheet.get("state", "visible") == "visible"
            self._members[title] = target[1:] if target.startswith("/") else f"xl/{target}"
            self.titles[title] = is_shown and "chartsheets" not in target

    def sheet(self, title: str) -> Sheet:
        with refusing_damage(self._name, "XLSX"):
            xml = self._archive.read(self._members[title])
            own, bad_dates = self._scan(xml)
            data = self._without(bad_dates, xml, self._members[title]) if bad_dates else self._data
            merged = [
                Range(
                    int(top) - 1,
                    _column_number(left) - 1,
                    int(bottom) - 1,
                    _column_number(right) - 1,
                )
                for left, top, right, bottom in re.findall(_MERGED, xml)
            ]
            return Sheet(_calamine_rows(data, title, own), merged, *_hidden(xml))

    def _scan(self, xml: bytes) -> tuple[_OwnCells, list[slice]]:
        """The cells that calamine would lose, and where the contents of those it fails on are."""
        codes = self._telling_formats()
        # A library that cannot calculate stores 0 as each result, and asks for a recalculation.
        stale = any(e.get("fullCalcOnLoad") in ("1", "true") for e in self._index)
        from_1904 = any(e.get("date1904") in ("1", "true") for e in self._index)
        has_formulas = re.search(rb"""[<:]f[\s>/]|t=["']e["']""", xml)
        own: _OwnCells = {}
        bad_dates = []
        for row, column, cell in self._cells(xml):
            style = _STYLE.search(cell[1]) if codes else None
            code = codes.get(style[1] if style else b"0", "")
            if code or has_formulas:
                end = _CELL_END.search(xml, cell.end())
                if end is None:
                    raise ElementTree.ParseError
                content = slice(cell.end(), end.start())
                lost = _lost_cell(cell[1], xml[content], code, stale, from_1904)
                if lost is not None:
                    own[row - 1, column - 1] = lost
                    if lost == BAD_DATE:
                        bad_dates.append(content)
        return own, bad_dates

    def _cells(self, xml: bytes) -> Iterator[tuple[int, int, re.Match[bytes]]]:
        """Each filled cell's row, column and start tag, while the sheet is within its limit."""
        height = width = 1
        columns: dict[bytes, int] = {}
        for cell in re.finditer(_CELL, xml):
            if not (place := _REFERENCE.search(cell[1] or b"")):
                raise InputError(
                    self._name, "its cells have no addresses", "Save it again, or as CSV."
                )
            letters, row = place[1], int(place[2])
            column = columns.get(letters) or columns.setdefault(letters, _column_number(letters))
            if row > height or column > width:
                height, width = max(height, row), max(width, column)
                check_extent(height, width, self._name, (letters + place[2]).decode())
            yield row, column, cell

    def _telling_formats(self) -> dict[bytes, str]:
        """By the number of a cell's style, the formats that add to what a number means."""
        if "xl/styles.xml" not in self._archive.namelist():
            return {}
        styles = self._xml("xl/styles.xml")
        codes = {str(number): code for number, code in BUILT_IN.items()} | {
            custom.get("numFmtId", ""): custom.get("formatCode", "")
            for custom in styles.iterfind("{*}numFmts/{*}numFmt")
        }
        used = (
            codes.get(style.get("numFmtId", ""), "")
            for style in styles.iterfind("{*}cellXfs/{*}xf")
        )
        return {b"%d" % index: code for index, code in enumerate(used) if says_more(code)}

    def _without(self, contents: list[slice], xml: bytes, member: str) -> bytes:
        """The workbook with some cells of one sheet emptied."""
        mended, packed = bytearray(xml), io.BytesIO()
        for content in contents:
            mended[content] = b" " * (content.stop - content.start)
        with zipfile.ZipFile(packed, "w") as archive:
            for name in dict.fromkeys(self._archive.namelist()):
                archive.writestr(
                    name, bytes(mended) if name == member else self._archive.read(name)
                )
        return packed.getvalue()

    def _xml(self, member: str) -> ElementTree.Element:
        if self._archive.getinfo(member).file_size > caps.WORKBOOK_INDEX_BYTES:
            raise too_large(self._name, f"{caps.WORKBOOK_INDEX_BYTES:,} bytes for {member}")
        return ElementTree.fromstring(self._archive.read(member))


def _calamine_rows(data: bytes, title: str, own: _OwnCells) -> list[list[Any]]:
    """The values that calamine reads, with `own` for the cells whose meaning it loses.

    For a cell of text, `own` may have just its format.
    """
    from python_calamine import CalamineWorkbook

    sheet = CalamineWorkbook.from_filelike(io.BytesIO(data)).get_sheet_by_name(title)
    rows: list[list[Any]] = sheet.to_python(skip_empty_area=False)
    for (row, column), cell in own.items():
        if row >= len(rows) or column >= len(rows[row]):
            rows.extend([] for _ in range(row + 1 - len(rows)))
            rows[row].extend([""] * (column + 1 - len(rows[row])))
        if not isinstance(cell, NumberFormat):
            rows[row][column] = cell
        elif isinstance(text := rows[row][column], str):
            rows[row][column] = formatted_text(text, cell.code)
    return rows


def _lost_cell(
    attributes: bytes, content: bytes, code: str, stale: bool, from_1904: bool
) -> Cell | NumberFormat | None:
    value = found[1].decode() if (found := _VALUE.search(content)) else ""
    kind = found[1] if (found := _KIND.search(attributes)) else b"n"
    if kind == b"e":
        return value or "#VALUE!"
    if ((not value and kind != b"str") or (stale and value in ("", "0"))) and _FORMULA.search(
        content
    ):
        return NO_RESULT
    if code and kind != b"n":
        return NumberFormat(code)
    if not (value and code):
        return None
    return as_shown(float(value), code, from_1904)


def _hidden(xml: bytes) -> tuple[set[int], set[int]]:
    rows: set[int] = set()
    columns: set[int] = set()
    for mark in re.finditer(rb"""hidden=["'](?:1|true)["']""", xml):
        start = max(mark.start() - 500, 0)
        tag = xml[xml.rfind(b"<", start, mark.start()) : xml.find(b">", mark.end(), start + 1000)]
        numbers = dict(re.findall(rb"""\s(r|min|max)=["'](\d{1,7})""", tag))
        if b"r" in numbers:
            rows.add(int(numbers[b"r"]) - 1)
        elif len(numbers) == 2:
            columns.update(
                range(int(numbers[b"min"]) - 1, min(int(numbers[b"max"]), caps.TABLE_COLUMNS))
            )
    return rows, columns


def _column_number(letters: bytes) -> int:
    number = 0
    for letter in letters.upper():
        number = number * 26 + letter - ord("A") + 1
    return number
