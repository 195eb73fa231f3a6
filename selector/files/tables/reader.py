"""The one reader of tables: CSV, TSV, a workbook or a DataFrame, to named columns."""

from __future__ import annotations

import math
import os
from collections.abc import Callable, Iterator, Sequence
from itertools import chain, islice
from typing import TYPE_CHECKING, Any

import numpy as np

from selector.errors import InputError, quoted, some_names
from selector.files import FilePath, caps
from selector.files.decoding import decode, read_bytes
from selector.files.quantities.numerals import decimal_marks
from selector.files.quantities.units import list_readings
from selector.files.tables import delimited
from selector.files.tables.column import Column
from selector.files.tables.header_rows import TextRow, starts_number
from selector.files.tables.headers import HeaderReader, Heading
from selector.files.tables.layout import (
    TableLayout,
    check_columns,
    find_header,
    unknown_headers,
    with_units,
    with_unused_columns,
)
from selector.files.tables.plain_rows import LONG_TEXT, gather_plain_rows
from selector.files.tables.rows import check_size, gather_rows, stored_cells
from selector.files.tables.summary_rows import summary_rows
from selector.model.alerts import Alert

if TYPE_CHECKING:
    from selector.files.tables.workbooks.sheet import Sheet
    from selector.model.columns import Ints


_ROWS_AHEAD = 2 * caps.LOADS
_WORKBOOK_STARTS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_COMMAS_CHECKED = 10_000  # cells of a column


class Table:
    def __init__(
        self,
        name: str,
        columns: dict[str, Column],
        rows: Ints,
        unknown: list[str],
        notes: list[str],
        broken: dict[int, InputError],
        preamble: Sequence[TextRow] = (),
    ) -> None:
        self.name = name
        self.columns = columns  # by heading name, in file order
        self.rows = rows  # each one's number in the file, as a spreadsheet shows it
        self.unknown = unknown  # headers that were not understood
        self.notes = notes  # what was guessed; reading a column's cells may add to them
        self.broken = broken  # rows whose cells do not line up with the header, by index
        self.preamble = preamble  # the filled rows above the header
        self.summaries: Table | None = None  # the rows of totals and averages that were left out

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
        return Table(
            self.name,
            columns,
            self.rows[start:stop],
            self.unknown,
            self.notes,
            broken,
            self.preamble,
        )

    def without(self, indices: Sequence[int]) -> Table:
        return self.only(np.delete(np.arange(len(self)), indices))

    def only(self, indices: Sequence[int] | Ints) -> Table:
        """The rows at these indices, which must rise."""
        kept = np.asarray(indices, np.intp)
        columns = {name: column.take(kept) for name, column in self.columns.items()}
        broken = {
            int(np.searchsorted(kept, at)): error for at, error in self.broken.items() if at in kept
        }
        return Table(
            self.name, columns, self.rows[kept], self.unknown, self.notes, broken, self.preamble
        )


def read_table(
    path: FilePath,
    headings: Sequence[Heading],
    *,
    required: Sequence[str] = (),
    encoding: str | None = None,
    sheet: str | None = None,
    sheet_is_optional: bool = False,
    keep_unused: bool = False,
    match: Callable[[str], Heading | None] | None = None,
    recognise: Callable[[str], Heading | None] | None = None,
    keep_broken: bool = False,
    verbatim: bool = False,
    arrange: Callable[[TableLayout, str], TableLayout] | None = None,
) -> Table:
    """Read a CSV, TSV, XLSX, XLS or ODS file, told apart by its content.

    With `sheet_is_optional`, `sheet` may be meant for another table, and yields to the only sheet
    that has the needed columns. With `keep_unused`, the columns that no heading matches are read
    too, as text, under names that start with `UNUSED`, and a comment that holds figures draws
    a warning.
    `match` gives the heading for an open-ended header, less its unit. `recognise` is asked first,
    with the whole header, and its caller reads any unit there. With `keep_broken`, a row
    with more cells than the header is listed in `Table.broken` instead of being refused.
    `verbatim` is for a file that this program wrote: it may be larger, and every row is data.
    `arrange` is given the header as it was found and the table's name, and may pick other columns.
    """
    name, reader = os.fspath(path), HeaderReader(headings, match, recognise)
    data = read_bytes(path, caps.RESULTS_BYTES if verbatim else caps.TABLE_BYTES)
    cells, delimiter, text = None, "", ""
    if data.startswith(_WORKBOOK_STARTS):
        from selector.files.tables.sheet_choice import choose_sheet

        layout, cells, name, notes = choose_sheet(
            data, name, sheet, sheet_is_optional, reader, required, verbatim
        )
    else:
        delimited.refuse_markup(data, name)
        text, notes = decode(data, encoding, name)
        del data
        layout, delimiter = _text_layout(text, name, reader, required, verbatim)
        near = delimited.comments(text, layout.first_row + 1)
        layout = layout._replace(comments=[TextRow(number, [line], {}) for number, line in near])
    if arrange:
        layout = arrange(layout, name)
    check_columns(layout, reader, required, name)
    if not verbatim:
        layout = with_units(layout, name)
    unknown, known = unknown_headers(layout), layout
    if keep_unused:
        layout = with_unused_columns(layout, is_sheet=cells is not None)
        layout, ahead = _looked_ahead(layout)
        ahead += [(n, line.split(delimiter)) for n, line in delimited.comments(text, _ROWS_AHEAD)]
        notes += _figures_in_comments(ahead, layout.first_row, name)
    quickly = None
    if len(text) > LONG_TEXT:
        is_log = bool(arrange) and not keep_broken
        quickly = gather_plain_rows(text, layout, name, delimiter, is_log=is_log)
    del text  # so that it is freed once its last row is read
    columns, rows, broken, last_rows = quickly or gather_rows(layout, name, delimiter, keep_broken)
    notes += layout.notes
    table = Table(name, columns, rows, unknown, notes, broken, layout.preamble)
    table = _with_evidence(table, delimiter)
    if not verbatim and (summaries := summary_rows(list(columns.values()), len(table), last_rows)):
        one = (
            "sums up the others, and was" if len(summaries) == 1 else "sum up the others, and were"
        )
        notes.append(f"{_some_rows(name, rows[summaries].tolist())} {one} left out.")
        whole, table = table, table.without(summaries)
        table.summaries = whole.only(summaries)
    if cells:
        notes += _hidden(cells, known, table)
    return table


def _looked_ahead(layout: TableLayout) -> tuple[TableLayout, list[tuple[int, list[Any]]]]:
    """The layout with its rows still to be read, and the first of them by number."""
    ahead = list(islice(layout.rows, _ROWS_AHEAD))
    return layout._replace(rows=chain(ahead, layout.rows)), list(enumerate(ahead, layout.first_row))


def _figures_in_comments(rows: list[tuple[int, list[Any]]], first_row: int, name: str) -> list[str]:
    """A part may be named '# 2 motor', and would then be skipped."""
    return [
        Alert(
            f"{name} row {number} starts with '# ', so it was skipped as a comment, but it holds "
            "figures. Rename it to count it, or delete it."
        )
        for number, row in rows
        if number >= first_row and row and str(row[0]).startswith("# ")
        if sum(starts_number(str(cell).strip()) for cell in row[1:]) > 2
    ]


def table_from_frame(
    frame: Any,
    headings: Sequence[Heading],
    *,
    required: Sequence[str] = (),
    match: Callable[[str], Heading | None] | None = None,
    name: str = "the frame",
    verbatim: bool = False,
) -> Table:
    """Read a pandas DataFrame as a table. Its rows count from 0, and NaN is a blank."""
    if not hasattr(frame, "iloc") or not hasattr(frame, "columns"):
        raise InputError(name, f"{quoted(frame)} is not a table", "Give a pandas DataFrame.")
    reader = HeaderReader(headings, match)
    headers = [str(label).strip() for label in frame.columns]
    matches = {at: found for at, found in enumerate(map(reader.read, headers)) if found}
    layout = TableLayout(headers, matches, 0, 0, iter(()))
    check_columns(layout, reader, required, name)
    if not verbatim:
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
    text: str, name: str, reader: HeaderReader, required: Sequence[str], verbatim: bool
) -> tuple[TableLayout, str]:
    """The layout under the delimiter that reveals the most known columns."""
    layouts, errors = [], []
    for delimiter in delimited.delimiters(text):
        try:
            rows = delimited.read_rows(text, delimiter, name, verbatim)
            layout = find_header(rows, reader, required, {}, verbatim)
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


def _hidden(sheet: Sheet, layout: TableLayout, table: Table) -> Iterator[str]:
    if rows := [row for row in table.rows.tolist() if row - 1 in sheet.hidden_rows]:
        verbs = (
            "is hidden or filtered out, and was"
            if len(rows) == 1
            else "are hidden or filtered out, and were"
        )
        yield f"{_some_rows(table.name, rows)} {verbs} read like the others."
    if headers := [layout.headers[at] for at in layout.matches if at in sheet.hidden_columns]:
        yield (
            f"{table.name} has hidden columns, which were read like the others: "
            f"{some_names(headers)}."
        )


def _some_rows(name: str, numbers: list[int]) -> str:
    listed = some_names(list(map(str, numbers))).replace("'", "")
    return f"{name} row{'s' * (len(numbers) > 1)} {listed}"


def _with_evidence(table: Table, delimiter: str) -> Table:
    columns = list(table.columns.values())
    for column in columns:
        column.place_among(columns, delimiter, table.notes)
    if delimiter != ";":
        table.notes += _possible_lists(columns)
    return table


def _possible_lists(columns: Sequence[Column]) -> list[str]:
    """Warn of a cell such as 10,20, unless others show the comma to be the decimal mark."""
    warnings: dict[Column, str] = {}
    for column in columns:
        for index, text in islice(column.cells_with_commas(), _COMMAS_CHECKED):
            if readings := list_readings(text, column.heading.dimensions):
                warnings.setdefault(column, readings.warning(column.place(index)))
            elif "," in decimal_marks(text) and column.heading.dimensions != ("number",):
                return []
    return list(warnings.values())
