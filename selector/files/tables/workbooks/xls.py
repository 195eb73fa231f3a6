"""The sheets of an Excel 97-2003 workbook, read with xlrd."""

from __future__ import annotations

import io
from typing import Any

import xlrd
from xlrd.compdoc import CompDoc

from selector.errors import InputError
from selector.files import caps
from selector.files.tables.number_format import BUILT_IN, Cell, as_shown, formatted_text, says_more
from selector.files.tables.workbooks.sheet import (
    Range,
    Sheet,
    address,
    check_extent,
    has_password,
    refusing_damage,
    too_large,
)

_EXCEL_97 = 80  # xlrd's number for the format


class Xls:
    def __init__(self, data: bytes, name: str) -> None:
        self._name = name
        if len(data) > caps.WORKBOOK_BYTES:
            raise too_large(name, f"{caps.WORKBOOK_BYTES:,} bytes")
        with refusing_damage(name, "XLS"):
            self._book = book = _open(data, name)
            codes = BUILT_IN | {each.format_key: each.format_str for each in book.format_list}
            used = (codes.get(style.format_key, "") for style in book.xf_list)
            self._codes = {style: code for style, code in enumerate(used) if says_more(code)}
            # A sheet's own `visibility` would take reading all of it.
            states = zip(book.sheet_names(), book._sheet_visibility, strict=True)
            self.titles: dict[str, bool] = {title: not state & 3 for title, state in states}

    def sheet(self, title: str) -> Sheet:
        with refusing_damage(self._name, "XLS"):
            source = self._book.sheet_by_name(title)
            self._book.unload_sheet(title)
            merged = [
                Range(top, left, below - 1, beyond - 1)
                for top, below, left, beyond in source.merged_cells
            ]
            hidden = (
                {at for at, info in infos.items() if info.hidden}
                for infos in (source.rowinfo_map, source.colinfo_map)
            )
            return Sheet(self._rows(source), merged, *hidden)

    def _rows(self, source: Any) -> list[list[Any]]:
        """A rectangle from A1 to the last filled row and column. xlrd counts empty cells too."""
        height = width = 0
        for row in range(source.nrows):
            if filled := [at for at, value in enumerate(source.row_values(row)) if value != ""]:
                height, width = row + 1, max(width, filled[-1] + 1)
                check_extent(height, width, self._name, address(row, filled[-1]))
        rows = [[*map(self._cell, source.row_slice(row, 0, width))] for row in range(height)]
        return [row + [""] * (width - len(row)) for row in rows]

    def _cell(self, cell: Any) -> Cell:
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code.get(cell.value, "#VALUE!")
        if cell.ctype == xlrd.XL_CELL_BOOLEAN:
            return bool(cell.value)
        if not (code := self._codes.get(cell.xf_index)):
            return cell.value
        if isinstance(cell.value, str):
            return formatted_text(cell.value, code)
        return as_shown(cell.value, code, bool(self._book.datemode))


def _open(data: bytes, name: str) -> Any:
    """The steps of `xlrd.open_workbook`, less its reading of named ranges.

    That fails on sound workbooks whose names use a function that xlrd does not know.
    """
    remarks = io.StringIO()  # xlrd would print them
    _check_container(CompDoc(data, remarks), name)
    book = xlrd.Book()
    book.handle_name = lambda record: None
    book.biff2_8_load(
        file_contents=data,
        logfile=remarks,
        formatting_info=True,
        ragged_rows=True,
        ignore_workbook_corruption=True,  # shared sectors, which some exporters write
    )
    book.biff_version = book.getbof(xlrd.biffh.XL_WORKBOOK_GLOBALS)
    if book.biff_version < _EXCEL_97:
        what = "this is a workbook of Excel 95 or earlier"
        raise InputError(name, what, "Save it as .xlsx or CSV.")
    try:
        book.parse_globals()
    except xlrd.XLRDError as error:
        if "encrypted" in str(error):
            raise has_password(name) from None
        raise
    book._sheet_list = [None] * len(book.sheet_names())
    return book


def _check_container(container: Any, name: str) -> None:
    for stream in container.dirlist:
        title = stream.name.casefold()
        if title == "encryptedpackage":  # an XLSX file, in this container
            raise has_password(name)
        if title in ("workbook", "book") and stream.tot_size < container.min_size_std_stream:
            # xlrd would follow a damaged chain of short sectors until memory ran out.
            sector, seen = stream.first_SID, set()
            while sector >= 0:
                if sector in seen:
                    raise ValueError("the chain runs in a circle")
                seen.add(sector)
                sector = container.SSAT[sector]
