"""The one reader of tables: CSV, TSV, XLSX or a DataFrame, to named columns."""

from __future__ import annotations

import math
import os
from collections.abc import Callable, Iterator, Sequence
from itertools import islice
from typing import TYPE_CHECKING, Any

import numpy as np

from selector.errors import InputError, quoted
from selector.files import delimited, limits
from selector.files.column import Cells, Column, number_text
from selector.files.decoding import FilePath, decode, read_bytes
from selector.files.headers import HeaderReader, Heading
from selector.files.layout import (
    DASHES,
    Layout,
    check_columns,
    find_header,
    unknown_headers,
    with_units_row,
)

if TYPE_CHECKING:
    from selector.model.columns import Floats, Ints

__all__ = ["Column", "Heading", "Table", "read_table", "table_from_frame"]

_BLOCK_CELLS = 1 << 15  # few enough to stay in the processor's cache
_EXACT_INTEGERS = 2**53


class Table:
    def __init__(
        self,
        name: str,
        columns: dict[str, Column],
        rows: Ints,
        unknown: list[str],
        notes: list[str],
        broken: dict[int, InputError],
    ) -> None:
        self.name = name
        self.columns = columns  # by heading name, in file order
        self.rows = rows  # each one's number in the file, as a spreadsheet shows it
        self.unknown = unknown  # headers that were not understood
        self.notes = notes  # what was guessed
        self.broken = broken  # rows whose cells do not line up with the header, by index

    def __len__(self) -> int:
        return len(self.rows)

    def place(self, index: int, column: str | None = None) -> str:
        """Where a row, or its cell under the named heading, is in the file."""
        if column in self.columns:
            return self.columns[column].place(index)
        return f"{self.name} row {self.rows[index]}" + (f", column {column}" if column else "")

    def slice(self, start: int, stop: int) -> Table:
        """Some rows, as a table that can be sent to another process."""
        columns = {name: column.slice(start, stop) for name, column in self.columns.items()}
        broken = {at - start: error for at, error in self.broken.items() if start <= at < stop}
        return Table(self.name, columns, self.rows[start:stop], self.unknown, self.notes, broken)


def read_table(
    path: FilePath,
    headings: Sequence[Heading],
    *,
    required: Sequence[str] = (),
    encoding: str | None = None,
    sheet: str | None = None,
    match: Callable[[str], Heading | None] | None = None,
    keep_broken: bool = False,
) -> Table:
    """Read a CSV, TSV or XLSX file, told apart by its content.

    `match` gives the heading for an open-ended header, less its unit. With `keep_broken`, a row
    with more cells than the header is listed in `Table.broken` instead of being refused.
    """
    name, reader = os.fspath(path), HeaderReader(headings, match)
    data = read_bytes(path, limits.TABLE_BYTES)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        what = "this is an old .xls workbook, or one with a password"
        raise InputError(name, what, "Save it as .xlsx or CSV, with no password.")
    if data.startswith(b"PK\x03\x04"):
        delimiter = ""
        layout, name, notes = _sheet_layout(data, name, sheet, reader, required)
    else:
        text, notes = decode(data, encoding, name)
        del data
        layout, delimiter = _text_layout(text, name, reader, required)
        del text  # so that it is freed once its last row is read
    check_columns(layout, reader, required, name)
    table = _gather(with_units_row(layout, name), name, notes, delimiter, keep_broken)
    return _with_evidence(table, delimiter)


def table_from_frame(
    frame: Any,
    headings: Sequence[Heading],
    *,
    required: Sequence[str] = (),
    match: Callable[[str], Heading | None] | None = None,
    name: str = "the frame",
) -> Table:
    """The same table from a pandas DataFrame. Its rows count from 0, and NaN is a blank."""
    if not hasattr(frame, "iloc") or not hasattr(frame, "columns"):
        raise InputError(name, f"{quoted(frame)} is not a table", "Give a pandas DataFrame.")
    reader = HeaderReader(headings, match)
    headers = [str(label).strip() for label in frame.columns]
    matches = {at: found for at, found in enumerate(map(reader.read, headers)) if found}
    layout = Layout(headers, matches, 0, 0, iter(()))
    check_columns(layout, reader, required, name)
    _check_size(len(frame), len(matches), name)
    rows, columns = np.arange(len(frame)), {}
    for position, (heading, unit) in matches.items():
        series = frame.iloc[:, position]
        cells: Cells | None = None
        if series.dtype.kind == "f" or (series.dtype.kind in "iu" and heading.dimensions):
            numbers = series.to_numpy(dtype=float, na_value=math.nan)
        else:
            cells, numbers = _stored(series.astype(object).where(series.notna(), "").tolist())
        columns[heading.name] = Column(heading, headers[position], unit, cells, numbers, name, rows)
    return _with_evidence(Table(name, columns, rows, unknown_headers(layout), [], {}), "")


def _text_layout(
    text: str, name: str, reader: HeaderReader, required: Sequence[str]
) -> tuple[Layout, str]:
    """The layout under the delimiter that reveals the most known columns."""
    layouts, errors = [], []
    for delimiter in delimited.delimiters(text):
        try:
            layout = find_header(delimited.read_rows(text, delimiter, name), reader, required)
        except InputError as error:
            errors.append(error)
            continue
        if len(layout.matches) == len(layout.headers) > 1:
            return layout, delimiter
        layouts.append((layout, delimiter))
    if errors and not any(len(layout.matches) > 1 for layout, _ in layouts):
        raise errors[0]
    layout, delimiter = max(layouts, key=lambda tried: len(tried[0].matches))
    return layout, delimiter


def _sheet_layout(
    data: bytes, name: str, wanted: str | None, reader: HeaderReader, required: Sequence[str]
) -> tuple[Layout, str, list[str]]:
    """The layout of the wanted sheet, or of the first one that has the needed columns."""
    from selector.files.workbook import Workbook

    workbook = Workbook(data, name)
    titles = workbook.sheets(wanted)
    best, best_title = Layout([], {}, 0, 0, iter(())), ""
    for title in titles:
        layout = find_header(iter(workbook.rows(title)), reader, required)
        names = {match.heading.name for match in layout.matches.values()}
        complete = len(names) > 1 and names.issuperset(required)
        if complete or len(layout.matches) > len(best.matches) or not best.headers:
            best, best_title = layout, title
        if complete:
            break
    if len(titles) <= 1 and wanted is None:
        return best, name, []
    note = f"{name} has several sheets, and {quoted(best_title)} was read; --sheet picks another."
    return best, f"{name} sheet {quoted(best_title)}", [note] if wanted is None else []


def _gather(layout: Layout, name: str, notes: list[str], delimiter: str, keep: bool) -> Table:
    """Turn the rows beneath the header into columns, a block at a time."""
    texts: dict[int, list[Cells]] = {position: [] for position in layout.matches}
    stored: dict[int, list[Floats]] = {position: [] for position in layout.matches}
    row_numbers: list[Ints] = []
    broken: dict[int, InputError] = {}
    count = 0
    # Cells past the last header of a sheet are remarks; in text they are a shifted row.
    width = max(position for position, header in enumerate(layout.headers) if header) + 1
    for block, numbers in _filled_blocks(layout, name):
        if max(map(len, block), default=0) > width and delimiter:
            for index, row in enumerate(block):
                if len(row) > len(layout.headers) or (len(row) > width and row[width].strip()):
                    if not "".join(row[width:]).strip():
                        continue
                    broken[count + index] = _too_many_cells(
                        f"{name} row {numbers[index]}", delimiter
                    )
            if broken and not keep:
                raise next(iter(broken.values()))
        if min(map(len, block), default=width) < width:
            block = [row + [""] * (width - len(row)) for row in block]
        by_position = list(zip(*block, strict=False)) or [()] * width
        for position in layout.matches:
            if delimiter:
                texts[position].append(_cells(by_position[position]))
            else:
                cells, values = _stored(by_position[position])
                texts[position].append(cells)
                stored[position].append(values)
        row_numbers.append(np.array(numbers, np.intp))
        count += len(block)
    rows, columns = _joined(row_numbers), {}
    for position, (heading, unit) in layout.matches.items():
        exact = None if delimiter else _joined(stored.pop(position))
        header, cells = " ".join(layout.headers[position].split()), _joined(texts.pop(position))
        columns[heading.name] = Column(heading, header, unit, cells, exact, name, rows)
    return Table(name, columns, rows, unknown_headers(layout), notes, broken)


def _filled_blocks(layout: Layout, name: str) -> Iterator[tuple[list[list[Any]], Sequence[int]]]:
    """Blocks of the rows that hold data, with their numbers; at least one block."""
    size = max(_BLOCK_CELLS // len(layout.headers), 1)
    start = layout.first_row
    while True:
        block = list(islice(layout.rows, size))
        numbers: Sequence[int] = range(start, start + len(block))
        start, is_last = start + len(block), len(block) < size
        _check_size(start - layout.first_row, len(layout.headers), name)
        # Only a row that starts in one of these ways needs a closer look.
        suspects = ("", " ", "\t", "\xa0", "#", layout.headers[0][:1])
        skipped = {
            index
            for index, row in enumerate(block)
            if not row or (str(row[0])[:1] in suspects and _holds_no_data(row, layout.headers))
        }
        if skipped:
            numbers = [number for index, number in enumerate(numbers) if index not in skipped]
            block = [row for index, row in enumerate(block) if index not in skipped]
        yield block, numbers
        if is_last:
            return


def _holds_no_data(row: list[Any], headers: list[str]) -> bool:
    """An empty row, a comment, or the header again, as in joined files."""
    first = str(row[0]).strip()
    if first:
        return first == "#" or first.startswith("# ") or row == headers
    return row == headers or not any(str(cell).strip() for cell in row)


def _cells(texts: Sequence[str]) -> Cells:
    joined = "".join(texts)
    if not joined.isascii() or " " in joined or not joined.isprintable():
        texts = [text.strip() for text in texts]
    if ("-" in joined or not joined.isascii()) and not DASHES.isdisjoint(texts):
        texts = ["" if text in DASHES else text for text in texts]
    return np.array(texts, np.dtypes.StringDType())


def _stored(values: Sequence[Any]) -> tuple[Cells, Floats]:
    """The text of a workbook's or a frame's cells, and the value of those that are numbers."""
    texts, numbers = [], []
    for value in values:
        whole = isinstance(value, int | np.integer) and not isinstance(value, bool)
        if isinstance(value, float | np.floating) or (whole and abs(value) < _EXACT_INTEGERS):
            numbers.append(float(value))
            texts.append(number_text(float(value)))
        else:
            numbers.append(math.nan)
            text = str(value).lower() if isinstance(value, bool | np.bool_) else str(value)
            texts.append(text if text.isascii() else text.encode(errors="replace").decode())
    return _cells(texts), np.array(numbers)


def _joined(blocks: list[Any]) -> Any:
    return blocks[0] if len(blocks) == 1 else np.concatenate(blocks)


def _with_evidence(table: Table, delimiter: str) -> Table:
    columns = list(table.columns.values())
    for column in columns:
        column.place_among(columns, delimiter)
    return table


def _check_size(rows: int, columns: int, name: str) -> None:
    if rows > limits.TABLE_ROWS or rows * columns > limits.TABLE_CELLS:
        limit = f"{limits.TABLE_ROWS:,} rows or {limits.TABLE_CELLS:,} cells"
        raise InputError(name, f"the table is over the limit of {limit}", "Split it.")


def _too_many_cells(where: str, delimiter: str) -> InputError:
    remedy = (
        'Put a number or name that holds a comma in quotes ("0,5"), or use a decimal point.'
        if delimiter == ","
        else f"Put a cell that holds {delimiter!r} in quotes, or give every column a header."
    )
    return InputError(where, "the row has more cells than the header", remedy)
