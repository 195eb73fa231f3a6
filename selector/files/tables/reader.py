"""The one reader of tables: CSV, TSV, XLSX or a DataFrame, to named columns."""

from __future__ import annotations

import math
import os
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from selector.errors import InputError, quoted
from selector.files import FilePath, caps
from selector.files.decoding import decode, read_bytes
from selector.files.tables import delimited
from selector.files.tables.column import Column
from selector.files.tables.headers import HeaderReader, Heading
from selector.files.tables.layout import (
    TableLayout,
    check_columns,
    find_header,
    unknown_headers,
    with_units_row,
)
from selector.files.tables.rows import check_size, gather_rows, stored_cells

if TYPE_CHECKING:
    from selector.model.columns import Ints


_TOTALS = frozenset(("total", "totals", "grand total", "sum", "summe", "合計", "合计"))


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
        """Some rows, which keep the whole table's decimal marks."""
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
    data = read_bytes(path, caps.TABLE_BYTES)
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
    columns, rows, broken = gather_rows(with_units_row(layout, name), name, delimiter, keep_broken)
    table = Table(name, columns, rows, unknown_headers(layout), notes, broken)
    return _without_totals(_with_evidence(table, delimiter))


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
    layout = TableLayout(headers, matches, 0, 0, iter(()))
    check_columns(layout, reader, required, name)
    check_size(len(frame), len(matches), name)
    rows, columns = np.arange(len(frame)), {}
    for position, (heading, unit) in matches.items():
        series = frame.iloc[:, position]
        blocks = None
        if series.dtype.kind == "f" or (series.dtype.kind in "iu" and heading.dimensions):
            numbers = series.to_numpy(dtype=float, na_value=math.nan)
        else:
            block, numbers = stored_cells(series.astype(object).where(series.notna(), "").tolist())
            blocks = [block] if len(rows) else []
        columns[heading.name] = Column(
            heading, headers[position], unit, blocks, numbers, name, rows
        )
    return _with_evidence(Table(name, columns, rows, unknown_headers(layout), [], {}), "")


def _text_layout(
    text: str, name: str, reader: HeaderReader, required: Sequence[str]
) -> tuple[TableLayout, str]:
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
) -> tuple[TableLayout, str, list[str]]:
    """The layout of the wanted sheet, or of the first one that has the needed columns."""
    from selector.files.tables.workbook import Workbook

    workbook = Workbook(data, name)
    titles = workbook.sheets(wanted)
    best, best_title = TableLayout([], {}, 0, 0, iter(())), ""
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


def _without_totals(table: Table) -> Table:
    """Drop a last row that is labelled as a total, and is one."""
    last = len(table) - 1
    columns = table.columns.values()
    labels = (column.last_text() for column in columns if not column.heading.dimensions)
    if last < 2 or _TOTALS.isdisjoint(label.rstrip(":").casefold() for label in labels):
        return table
    for values in (column.quantities()[0] for column in columns if column.heading.dimensions):
        total = sum(np.nan_to_num(values[:last]).tolist())
        if total and math.isclose(values[last], total):
            table.notes.append(f"{table.place(last)} holds totals, and was left out.")
            return table.slice(0, last)
    return table


def _with_evidence(table: Table, delimiter: str) -> Table:
    columns = list(table.columns.values())
    for column in columns:
        column.place_among(columns, delimiter)
    return table
