"""The sheets of an Excel 97-2003 workbook.

calamine reads the values. The records are scanned for what it drops: number formats, error cells
and hidden rows. They are laid out in Microsoft's [MS-XLS], and their container in [MS-CFB].
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from struct import iter_unpack, pack, unpack, unpack_from

from selector.errors import InputError
from selector.files import caps
from selector.files.tables.number_format import (
    BUILT_IN,
    NumberFormat,
    as_shown,
    format_of,
    says_more,
)
from selector.files.tables.workbooks.sheet import (
    LARGEST_DATE,
    OwnCells,
    Range,
    Sheet,
    address,
    calamine_rows,
    check_extent,
    refusing_damage,
    too_large,
)

_BOF, _EOF, _PASSWORD, _SHEET, _FORMAT, _STYLE = 0x809, 0x0A, 0x2F, 0x85, 0x41E, 0xE0
_ROW, _COLUMNS, _MERGED = 0x208, 0x7D, 0xE5
_NUMBER, _RK, _RKS, _FORMULA, _ERROR, _TEXTS = 0x203, 0x27E, 0xBD, 0x06, 0x205, (0xFD, 0x204)
_ERRORS = {0: "#NULL!", 7: "#DIV/0!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!", 42: "#N/A"}
_LAST_SECTOR = 0xFFFFFFFA
_SHORT_STREAM_BYTES, _SHORT_SECTOR_BYTES = 4096, 64


class Xls:
    def __init__(self, data: bytes, name: str) -> None:
        self._data, self._name = data, name
        self.titles: dict[str, bool] = {}
        self._starts: dict[str, int] = {}
        if len(data) > caps.WORKBOOK_BYTES:
            raise too_large(name, f"{caps.WORKBOOK_BYTES:,} bytes")
        with refusing_damage(name, "XLS"):
            self._stream = _workbook_stream(data, name)
            self._codes = self._read_index()
            # calamine reads every sheet as it opens the file, so each must be within the limit.
            self._scans = {title: self._scan(start) for title, start in self._starts.items()}

    def sheet(self, title: str) -> Sheet:
        sheet, own, bad_date = self._scans[title]
        if bad_date:
            what = f"cell {bad_date} is formatted as a date, and is far too large for one"
            raise InputError(self._name, what, "Clear the cell, or save the file as .xlsx.")
        with refusing_damage(self._name, "XLS"):
            return sheet._replace(rows=calamine_rows(self._data, title, own))

    def _read_index(self) -> dict[int, str]:
        """Note the sheets, and give the formats that add to a number's meaning, by style."""
        codes, styles = dict(BUILT_IN), []
        for kind, body in _records(self._stream, 0):
            if kind == _BOF and body[:2] != b"\0\6":
                raise InputError(
                    self._name,
                    "this is a workbook of Excel 95 or earlier",
                    "Save it as .xlsx or CSV.",
                )
            if kind == _PASSWORD:
                raise _has_password(self._name)
            if kind == _SHEET:
                start, state, sort, length = unpack_from("<IBBB", body)
                if sort == 0:  # not a chart or a macro
                    title = _text(body[7:], length)
                    self.titles[title], self._starts[title] = not state & 3, start
            elif kind == _FORMAT:
                number, length = unpack_from("<HH", body)
                codes[number] = _text(body[4:], length)
            elif kind == _STYLE:
                styles.append(unpack_from("<H", body, 2)[0])
        used = (codes.get(number, "") for number in styles)
        return {style: code for style, code in enumerate(used) if says_more(code)}

    def _scan(self, start: int) -> tuple[Sheet, OwnCells, str]:
        """The sheet without its rows, the cells that calamine would lose, and one it fails on."""
        sheet, bad_date = Sheet([], [], set(), set()), ""
        own: OwnCells = {}
        height = width = 1
        for kind, body in _records(self._stream, start):
            if kind == _ROW and body[12] & 0x20:
                sheet.hidden_rows.add(unpack_from("<H", body)[0])
            elif kind == _COLUMNS and body[8] & 1:
                first, last = unpack_from("<HH", body)
                sheet.hidden_columns.update(range(first, min(last + 1, caps.TABLE_COLUMNS)))
            elif kind == _MERGED:
                ranges = iter_unpack("<4H", body[2:])
                sheet.merged.extend(
                    Range(top, left, bottom, right) for top, bottom, left, right in ranges
                )
            for row, column, style, value in _cells(kind, body):
                if row >= height or column >= width:
                    height, width = max(height, row + 1), max(width, column + 1)
                    check_extent(height, width, self._name, address(row, column))
                if isinstance(value, str):
                    own[row, column] = value
                elif code := self._codes.get(style):
                    if value is None:
                        own[row, column] = NumberFormat(code)
                    elif not format_of(value, code).is_date:
                        own[row, column] = as_shown(value, code)
                    elif not abs(value) <= LARGEST_DATE:
                        bad_date = address(row, column)
        return sheet, own, bad_date


def _cells(kind: int, body: bytes) -> Iterator[tuple[int, int, int, float | str | None]]:
    """Row, column and style, with the number, the name of the error, or None for anything else."""
    if kind not in (_NUMBER, _RK, _RKS, _FORMULA, _ERROR, *_TEXTS):
        return
    row, column, style = unpack_from("<3H", body)
    if kind in (_RK, _RKS):
        packed = iter_unpack("<Hi", body[4:] if kind == _RK else body[4:-2])
        for offset, (style, number) in enumerate(packed):
            yield row, column + offset, style, _unpacked(number)
    elif kind == _NUMBER or (kind == _FORMULA and body[12:14] != b"\xff\xff"):
        yield row, column, style, unpack_from("<d", body, 6)[0]
    elif (kind == _FORMULA and body[6] == 2) or (kind == _ERROR and body[7]):
        yield row, column, style, _ERRORS.get(body[8 if kind == _FORMULA else 6], "#VALUE!")
    else:
        yield row, column, style, None


def _unpacked(number: int) -> float:
    """An RkNumber: a whole number or the top of a float, perhaps in hundredths."""
    value = float(number >> 2) if number & 2 else unpack("<d", pack("<ii", 0, number & ~3))[0]
    return value / 100 if number & 1 else value


def _text(body: bytes, length: int) -> str:
    if body[0] & 1:
        return body[1 : 1 + 2 * length].decode("utf-16-le", "replace")
    return body[1 : 1 + length].decode("latin-1")


def _records(stream: bytes, start: int) -> Iterator[tuple[int, bytes]]:
    """Those of one part of the stream, without any chart that lies within it."""
    depth = 0
    while True:
        kind, size = unpack_from("<HH", stream, start)
        depth += (kind == _BOF) - (kind == _EOF)
        if depth <= 0:
            return
        if depth == 1:
            yield kind, stream[start + 4 : start + 4 + size]
        start += 4 + size


def _workbook_stream(data: bytes, name: str) -> bytes:
    size = 1 << min(data[30], 12)
    sectors = memoryview(data)[size:]
    directory, _, _, short_table, _, more, more_count = unpack_from("<7I", data, 48)
    index = list(unpack_from("<109I", data, 76))
    for _ in range(min(more_count, len(data) // size**2 + 1)):
        *numbers, more = unpack_from(f"<{size // 4}I", sectors, more * size)
        index += numbers
    table = _numbers(b"".join(sectors[n * size : (n + 1) * size] for n in dict.fromkeys(index)))
    entries = [
        (title[: max(length - 2, 0)].decode("utf-16-le", "replace").casefold(), start, stream_bytes)
        for title, length, start, stream_bytes in iter_unpack(
            "<64sH50xII4x", _chain(sectors, size, table, directory)
        )
    ]
    streams = {title: place for title, *place in reversed(entries)}
    if "encryptedpackage" in streams:  # an XLSX file, in this container
        raise _has_password(name)
    start, stream_bytes = streams.get("workbook") or streams["book"]
    if stream_bytes < _SHORT_STREAM_BYTES:
        short_sectors = memoryview(_chain(sectors, size, table, entries[0][1]))
        table = _numbers(_chain(sectors, size, table, short_table))
        sectors, size = short_sectors, _SHORT_SECTOR_BYTES
    return _chain(sectors, size, table, start)[:stream_bytes]


def _chain(sectors: memoryview, size: int, table: Sequence[int], number: int) -> bytes:
    """The sectors of one stream; the table gives the one that follows each."""
    pieces = {}
    while number < _LAST_SECTOR:
        if number in pieces:
            raise ValueError("the chain runs in a circle")
        pieces[number] = sectors[number * size : (number + 1) * size]
        number = table[number]
    return b"".join(pieces.values())


def _numbers(data: bytes) -> Sequence[int]:
    return unpack_from(f"<{len(data) // 4}I", data)


def _has_password(name: str) -> InputError:
    return InputError(name, "the workbook has a password", "Save it with none, or as CSV.")
