"""The sheets of an OpenDocument spreadsheet, as laid out in OASIS's ODF 1.3, part 3.

Its cells have no addresses, so finding their formats takes a walk over all of them. That gives the
values too, and calamine is not needed.
"""

from __future__ import annotations

import re
import zipfile
from collections.abc import Iterator
from typing import Any
from xml.etree.ElementTree import Element, fromstring, iterparse

from selector.files import caps
from selector.files.tables.column import NO_RESULT
from selector.files.tables.number_format import Cell, as_shown, formatted_text
from selector.files.tables.workbooks.sheet import (
    Range,
    Sheet,
    address,
    check_extent,
    has_password,
    too_large,
)

_TABLE, _OFFICE, _STYLE, _NUMBER, _TEXT = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}"
    for name in ("table", "office", "style", "datastyle", "text")
)
_CALC_TYPE = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}value-type"
_FRACTION_GAP = (
    "{urn:org:documentfoundation:names:experimental:office:xmlns:loext:1.0}"
    "integer-fraction-delimiter"
)
_NUMERIC = ("float", "currency", "percentage")
_DEEPEST_STYLE = 10


class Ods:
    def __init__(self, archive: zipfile.ZipFile, name: str) -> None:
        self._name, self._styles = name, _Styles()
        self.titles: dict[str, bool] = {}
        self._sheets: dict[str, Sheet] = {}
        self._cells = 0
        if b"encryption-data" in self._small(archive, "META-INF/manifest.xml"):
            raise has_password(name)
        if styles := self._small(archive, "styles.xml"):
            self._styles.add(fromstring(styles))
        with archive.open("content.xml") as content:
            self._read(element for _, element in iterparse(content))

    def sheet(self, title: str) -> Sheet:
        return self._sheets[title]

    def _small(self, archive: zipfile.ZipFile, member: str) -> bytes:
        if member not in archive.namelist():
            return b""
        if archive.getinfo(member).file_size > caps.WORKBOOK_INDEX_BYTES:
            raise too_large(self._name, f"{caps.WORKBOOK_INDEX_BYTES:,} bytes for {member}")
        return archive.read(member)

    def _read(self, elements: Iterator[Element]) -> None:
        """The elements come as they end, so a table follows its own rows."""
        sheet, height = Sheet([], [], set(), set()), 0
        column_styles: list[str] = []
        for element in elements:
            if element.tag == f"{_OFFICE}automatic-styles":
                self._styles.add(element)
            elif element.tag == f"{_TABLE}table-column":
                first = len(column_styles)
                count = min(_count(element, "columns-repeated"), caps.TABLE_COLUMNS - first)
                column_styles += [element.get(f"{_TABLE}default-cell-style-name", "")] * count
                if _is_hidden(element):
                    sheet.hidden_columns.update(range(first, first + count))
            elif element.tag == f"{_TABLE}table-row":
                self._add_row(sheet, element, height, column_styles)
                height += _count(element, "rows-repeated")
                element.clear()
            elif element.tag == f"{_TABLE}table":
                title = element.get(f"{_TABLE}name", "")
                width = max(map(len, sheet.rows), default=0)
                check_extent(
                    len(sheet.rows), width, self._name, address(len(sheet.rows) - 1, width - 1)
                )
                for row in sheet.rows:
                    row.extend([""] * (width - len(row)))
                self._cells += len(sheet.rows) * width
                self._sheets[title] = sheet
                self.titles[title] = self._styles.is_shown(element.get(f"{_TABLE}style-name", ""))
                sheet, height, column_styles = Sheet([], [], set(), set()), 0, []

    def _add_row(self, sheet: Sheet, row: Element, top: int, column_styles: list[str]) -> None:
        """Empty cells and rows may repeat to the sheet's very end, and are only counted."""
        cells: list[Any] = []
        left, bottom = 0, top + _count(row, "rows-repeated")
        for cell in row:
            count = _count(cell, "columns-repeated")
            down, across = _count(cell, "rows-spanned"), _count(cell, "columns-spanned")
            if down > 1 or across > 1:
                sheet.merged.append(Range(top, left, top + down - 1, left + across - 1))
            if cell.tag == f"{_TABLE}table-cell" and (value := _value(cell)) != "":
                # The sheets before this one are held too.
                height = bottom + self._cells // (left + count)
                check_extent(
                    height, left + count, self._name, address(bottom - 1, left + count - 1)
                )
                cells += [""] * (left - len(cells))
                style = cell.get(f"{_TABLE}style-name") or row.get(
                    f"{_TABLE}default-cell-style-name"
                )
                for column in range(left, left + count):
                    own = style or (column_styles[column] if column < len(column_styles) else "")
                    cells.append(self._shown(value, cell, own))
            left += count
        if cells:
            sheet.rows.extend([] for _ in range(top - len(sheet.rows)))
            sheet.rows.extend(list(cells) for _ in range(top, bottom))
            if _is_hidden(row):
                sheet.hidden_rows.update(range(top, bottom))

    def _shown(self, value: float | str, cell: Element, style: str) -> Cell:
        if isinstance(value, str):
            return formatted_text(value, self._styles.code(style))
        if isinstance(value, bool):
            return value
        if cell.get(f"{_OFFICE}value-type") == "percentage":
            return as_shown(value, "0%")
        code = self._styles.code(style)
        if not code and (currency := cell.get(f"{_OFFICE}currency")):
            code = f"0[${currency}]"
        elif not code and (shown := re.fullmatch(r"[-−\d.,/ ]*\d(\D+\d?)", _text(cell))):
            code = "0" + _literal(shown[1])  # a writer with no styles still stores what is shown
        return as_shown(value, code) if code else value


class _Styles:
    def __init__(self) -> None:
        self._styles: dict[str, Element] = {}
        self._numbers: dict[str, Element] = {}
        self._codes: dict[str, str] = {}

    def add(self, root: Element) -> None:
        for element in root.iter():
            if name := element.get(f"{_STYLE}name"):
                (self._numbers if element.tag.startswith(_NUMBER) else self._styles)[name] = element

    def is_shown(self, table_style: str) -> bool:
        properties = self._styles.get(table_style, ())
        return all(each.get(f"{_TABLE}display") != "false" for each in properties)

    def code(self, cell_style: str) -> str:
        """The style's number format, as Excel would write it."""
        if cell_style not in self._codes:
            self._codes[cell_style] = self._whole_code(cell_style)
        return self._codes[cell_style]

    def _whole_code(self, name: str) -> str:
        for _ in range(_DEEPEST_STYLE):
            if (style := self._styles.get(name)) is None:
                break
            if (number := self._numbers.get(style.get(f"{_STYLE}data-style-name", ""))) is not None:
                rules = map(self._conditional, number.iterfind(f"{_STYLE}map"))
                return ";".join([*rules, _section(number)])
            name = style.get(f"{_STYLE}parent-style-name", "")
        return ""

    def _conditional(self, rule: Element) -> str:
        test = rule.get(f"{_STYLE}condition", "").removeprefix("value()").replace("!=", "<>")
        return f"[{test}]" + _section(self._numbers[rule.attrib[f"{_STYLE}apply-style-name"]])


def _section(style: Element) -> str:
    if style.tag in (f"{_NUMBER}date-style", f"{_NUMBER}time-style"):
        return "d"
    code = ""
    for part in style:
        kind = part.tag.removeprefix(_NUMBER)
        if kind in ("text", "currency-symbol"):
            code += _literal(part.text)
        elif kind == "fraction":
            code += f"0{_literal(part.get(_FRACTION_GAP, ' '))}?/?"
        elif kind in ("number", "scientific-number", "text-content"):
            code += "".join(f"0{_literal(embedded.text)}" for embedded in part) + "0"
            factor = float(part.get(f"{_NUMBER}display-factor", 1))
            # Excel scales only by thousands. A point among the digits marks any other scale.
            code += {1: "", 1e3: ",", 1e6: ",,", 1e9: ",,,"}.get(factor, r"\.0")
    return code


def _literal(text: str | None) -> str:
    return "".join(f"\\{letter}" for letter in text or "")


def _value(cell: Element) -> float | bool | str:
    kind = cell.get(f"{_OFFICE}value-type")
    if cell.get(_CALC_TYPE) == "error":
        return _text(cell) if _text(cell).startswith("#") else "#VALUE!"
    if kind in _NUMERIC and (value := cell.get(f"{_OFFICE}value")):
        return float(value)
    if kind == "boolean":
        return cell.get(f"{_OFFICE}boolean-value") == "true"
    if kind in ("date", "time"):  # what is shown could pass for a number
        return cell.get(f"{_OFFICE}{kind}-value", "")
    if not len(cell) and kind != "string" and cell.get(f"{_TABLE}formula"):
        return NO_RESULT
    return _text(cell) or cell.get(f"{_OFFICE}string-value", "")


def _text(cell: Element) -> str:
    """Without its comment, whose paragraphs lie a level deeper."""
    return "\n".join("".join(_pieces(paragraph)) for paragraph in cell.iterfind(f"{_TEXT}p"))


def _pieces(element: Element) -> Iterator[str]:
    is_space = element.tag in (f"{_TEXT}s", f"{_TEXT}tab", f"{_TEXT}line-break")
    yield " " if is_space else element.text or ""
    for child in element:
        yield from _pieces(child)
        yield child.tail or ""


def _count(element: Element, what: str) -> int:
    return max(int(element.get(f"{_TABLE}number-{what}", 1)), 1)


def _is_hidden(element: Element) -> bool:
    return element.get(f"{_TABLE}visibility", "visible") != "visible"
