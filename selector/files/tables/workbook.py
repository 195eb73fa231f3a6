"""The rows of an XLSX sheet.

calamine reads the values. It gives error cells and uncalculated formulas as blanks, drops percent
formats and allocates the sheet's whole rectangle, so the sheet's XML is scanned for those first.
"""

from __future__ import annotations

import io
import re
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any
from xml.etree import ElementTree

from python_calamine import CalamineWorkbook

from selector.errors import InputError, did_you_mean, quoted
from selector.files import caps
from selector.files.tables.column import NO_RESULT

_PERCENT_FORMATS = ("9", "10")  # built in: 0% and 0.00%
_CELL = rb"<(?:\w{1,9}:)?c(\s[^<>]*)?(?<!/)>"
_CELL_END = rb"</(?:\w{1,9}:)?c>"
_REFERENCE = rb"""\sr=["']([A-Za-z]{1,9})(\d{1,12})"""
_MERGED = rb"""mergeCell ref=["']([A-Z]{1,3})(\d{1,7}):[A-Z]{1,3}(\d{1,7})"""


class Workbook:
    def __init__(self, data: bytes, name: str) -> None:
        self._data, self._name = data, name
        with self._refusing_damage():
            self._archive = zipfile.ZipFile(io.BytesIO(data))
            # zipfile never unpacks more than the stated size, and fails on an untrue one.
            if sum(item.file_size for item in self._archive.infolist()) > caps.WORKBOOK_BYTES:
                raise self._too_large(f"{caps.WORKBOOK_BYTES:,} bytes unpacked")
            if self._archive.testzip():
                raise zipfile.BadZipFile
            self._index = self._xml("xl/workbook.xml")
            links = self._xml("xl/_rels/workbook.xml.rels")
            targets = {link.get("Id"): link.get("Target", "") for link in links}
            self._members: dict[str, str] = {}
            self._visible: list[str] = []
            for sheet in self._index.iterfind(".//{*}sheet"):
                target = next(targets[v] for k, v in sheet.items() if k.endswith("}id"))
                title = sheet.attrib["name"]
                self._members[title] = target[1:] if target.startswith("/") else f"xl/{target}"
                if sheet.get("state", "visible") == "visible" and "chartsheets" not in target:
                    self._visible.append(title)

    def sheets(self, wanted: str | None) -> list[str]:
        """The sheet of that name, or else those that are on show."""
        if wanted is None:
            return self._visible
        for title in self._members:
            if title.strip().casefold() == wanted.strip().casefold():
                return [title]
        what = f"there is no sheet {quoted(wanted)}"
        raise InputError(self._name, what, did_you_mean(wanted, self._members))

    def rows(self, title: str) -> list[list[Any]]:
        """The sheet's cells from A1: numbers, and text for all else."""
        with self._refusing_damage():
            xml = self._archive.read(self._members[title])
            texts = self._scan(xml)
            sheet = CalamineWorkbook.from_filelike(io.BytesIO(self._data)).get_sheet_by_name(title)
            rows: list[list[Any]] = sheet.to_python(skip_empty_area=False)
        for (row, column), text in texts.items():
            rows.extend([] for _ in range(row + 1 - len(rows)))
            rows[row].extend([""] * (column + 1 - len(rows[row])))
            rows[row][column] = text
        _fill_merged(rows, xml)
        return rows

    def _scan(self, xml: bytes) -> dict[tuple[int, int], str]:
        """Check the sheet's extent, and give the text of the cells that calamine would lose."""
        percent_styles = self._percent_styles()
        # A library that cannot calculate stores 0 as each result, and asks for a recalculation.
        stale = any(e.get("fullCalcOnLoad") in ("1", "true") for e in self._index)
        special = percent_styles or re.search(rb"""[<:]f[\s>/]|t=["']e["']""", xml)
        texts = {}
        height = width = 1
        columns: dict[bytes, int] = {}
        reference, cell_end = re.compile(_REFERENCE), re.compile(_CELL_END)
        for cell in re.finditer(_CELL, xml):
            attributes = cell[1] or b""
            if not (place := reference.search(attributes)):
                raise InputError(
                    self._name, "its cells have no addresses", "Save it again, or as CSV."
                )
            letters, row = place[1], int(place[2])
            column = columns.get(letters) or columns.setdefault(letters, _column_number(letters))
            if row > height or column > width:
                height, width = max(height, row), max(width, column)
                if height * width > caps.SHEET_CELLS:
                    raise self._too_large(
                        f"{caps.SHEET_CELLS:,} cells a sheet, at {(letters + place[2]).decode()}"
                    )
            if special:
                end = cell_end.search(xml, cell.end())
                if end is None:
                    raise ElementTree.ParseError
                content = xml[cell.end() : end.start()]
                if text := _lost_text(attributes, content, percent_styles, stale):
                    texts[row - 1, column - 1] = text
        return texts

    def _percent_styles(self) -> set[bytes]:
        if "xl/styles.xml" not in self._archive.namelist():
            return set()
        styles = self._xml("xl/styles.xml")
        formats = set(_PERCENT_FORMATS) | {
            custom.get("numFmtId")
            for custom in styles.iterfind("{*}numFmts/{*}numFmt")
            if "%" in re.sub(r'"[^"]*"|\\.', "", custom.get("formatCode", ""))
        }
        cell_styles = enumerate(styles.iterfind("{*}cellXfs/{*}xf"))
        return {b"%d" % index for index, style in cell_styles if style.get("numFmtId") in formats}

    def _xml(self, member: str) -> ElementTree.Element:
        if self._archive.getinfo(member).file_size > caps.WORKBOOK_INDEX_BYTES:
            raise self._too_large(f"{caps.WORKBOOK_INDEX_BYTES:,} bytes for {member}")
        return ElementTree.fromstring(self._archive.read(member))

    def _too_large(self, limit: str) -> InputError:
        what = f"the workbook is over the limit of {limit}"
        return InputError(
            self._name, what, "Delete what lies outside the table, or save it as CSV."
        )

    @contextmanager
    def _refusing_damage(self) -> Iterator[None]:
        try:
            yield
        except InputError:
            raise
        except Exception as error:  # zip, zlib, XML and calamine each have their own
            raise InputError(
                self._name, "this is not a readable XLSX workbook", "Save it as .xlsx or CSV."
            ) from error


def _lost_text(attributes: bytes, content: bytes, percent_styles: set[bytes], stale: bool) -> str:
    found = re.search(rb"[<:]v(?:\s[^<>]*)?>([^<]+)<", content)
    value = found[1].decode() if found else ""
    named = dict(re.findall(rb"""\s([st])=["'](\w+)""", attributes))
    kind = named.get(b"t", b"n")
    if kind == b"e":
        return value or "#VALUE!"
    is_formula = re.search(rb"[<:]f[\s>/]", content)
    if is_formula and ((not value and kind != b"str") or (stale and value in ("", "0"))):
        return NO_RESULT
    if value and kind == b"n" and named.get(b"s") in percent_styles:
        return f"{float(value) * 100:.15g}%"
    return ""


def _fill_merged(rows: list[list[Any]], xml: bytes) -> None:
    """A cell merged down several rows holds for each of them."""
    budget = caps.SHEET_CELLS  # true ranges never overlap
    for letters, first, last in re.findall(_MERGED, xml):
        column = _column_number(letters) - 1
        span = rows[int(first) - 1 : int(last)][:budget]
        budget -= len(span)
        for row in span[1:]:
            if column < min(len(row), len(span[0])):
                row[column] = span[0][column]
        if not budget:
            return


def _column_number(letters: bytes) -> int:
    number = 0
    for letter in letters.upper():
        number = number * 26 + letter - ord("A") + 1
    return number
