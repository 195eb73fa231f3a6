"""The rows beneath a header, gathered into columns a block at a time."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from selector.errors import InputError
from selector.files import caps
from selector.files.tables.cells import DASHES, GAP, Block, pack
from selector.files.tables.column import Column, number_text
from selector.files.tables.header_rows import BRACKETS
from selector.files.tables.headers import Match
from selector.files.tables.layout import TableLayout
from selector.files.tables.number_format import Formatted, FormattedText, NumberFormat, formatted
from selector.files.tables.summary_rows import LAST_ROWS

if TYPE_CHECKING:
    from selector.model.columns import Floats, Ints

_BLOCK_CELLS = 1 << 13  # few enough to stay in the processor's cache
_EXACT_INTEGERS = 2**53


class Gathered(NamedTuple):
    columns: dict[str, Column]
    rows: Ints
    broken: dict[int, InputError]
    last_rows: list[list[Any]]  # whole


def gather_rows(layout: TableLayout, name: str, delimiter: str, keep_broken: bool) -> Gathered:
    """Turn the rows beneath the header into columns. A sheet has no delimiter."""
    texts: dict[int, list[Block]] = {position: [] for position in layout.matches}
    stored: dict[int, list[Floats]] = {position: [] for position in layout.matches}
    row_numbers: list[Ints] = [np.empty(0, np.intp)]
    broken: dict[int, InputError] = {}
    formats: dict[int, dict[int, NumberFormat]] = {position: {} for position in layout.matches}
    count, last_rows = 0, list[list[Any]]()
    # Cells past the last header of a sheet are remarks; in text they are a shifted row.
    width = max(position for position, header in enumerate(layout.headers) if header) + 1
    width = max(
        [width, *(position + 1 for position in (*layout.matches, *layout.unit_columns.values()))]
    )
    for block, numbers in _filled_blocks(layout, name):
        lengths = set(map(len, block))
        if max(lengths) > width and delimiter:
            for index, row in enumerate(block):
                if "".join(row[width:]).strip():
                    where = f"{name} row {numbers[index]}"
                    broken[count + index] = _too_many_cells(where, delimiter)
            if broken and not keep_broken:
                raise next(iter(broken.values()))
        if min(lengths) < width:
            block = [row + [""] * (width - len(row)) for row in block]
        by_position: list[Sequence[Any]] = list(zip(*block, strict=False))
        for position, beside in layout.unit_columns.items():
            by_position[position] = list(
                map(_with_unit, by_position[position], by_position[beside])
            )
        for position in layout.matches:
            if delimiter:
                texts[position].append(pack(by_position[position]))
            else:
                own, types = by_position[position], set(map(type, by_position[position]))
                if FormattedText in types and layout.matches[position].heading.dimensions:
                    own = [_with_shown_unit(cell, layout.matches[position]) for cell in own]
                cells, values = stored_cells(own)
                texts[position].append(cells)
                stored[position].append(values)
                if Formatted in types:
                    places = enumerate(own, count)
                    formats[position] |= {
                        at: c.number_format for at, c in places if isinstance(c, Formatted)
                    }
        row_numbers.append(np.array(numbers, np.intp))
        count, last_rows = count + len(block), (last_rows + block[-LAST_ROWS:])[-LAST_ROWS:]
    rows, columns = np.concatenate(row_numbers), {}
    for position, (heading, unit) in layout.matches.items():
        exact = None if delimiter else np.concatenate([np.empty(0), *stored[position]])
        header = " ".join(layout.headers[position].split())
        columns[heading.name] = Column(
            heading, header, unit, texts[position], exact, name, rows, formats[position]
        )
    return Gathered(columns, rows, broken, last_rows)


def _with_shown_unit(cell: Any, match: Match) -> Any:
    if not isinstance(cell, FormattedText):
        return cell
    return _with_unit(cell, cell.number_format.unit_text(match.heading.dimensions, match.unit))


def _with_unit(cell: Any, unit: Any) -> Any:
    """A cell with a unit from elsewhere, unless it has its own."""
    unit = str(unit).strip(BRACKETS)
    if not unit or unit in DASHES:
        return cell
    if isinstance(cell, str):
        return f"{cell} {unit}" if cell.strip()[-1:].isdecimal() else cell
    is_bare = type(cell) in (int, float)
    return formatted(cell, NumberFormat("General", after=unit)) if is_bare else cell


def _filled_blocks(
    layout: TableLayout, name: str
) -> Iterator[tuple[list[list[Any]], Sequence[int]]]:
    """Blocks of the rows that hold data, with their numbers."""
    size = max(_BLOCK_CELLS // len(layout.headers), 1)
    start = layout.first_row
    while True:
        block = list(islice(layout.rows, size))
        numbers: Sequence[int] = range(start, start + len(block))
        start, is_last = start + len(block), len(block) < size
        if not layout.verbatim:
            check_size(start - layout.first_row, len(layout.headers), name)
        # Only a row that starts in one of these ways needs a closer look.
        suspects = {""} if layout.verbatim else {"", " ", "\t", "\xa0", "#", "`"}
        skipped = {
            index
            for index, row in enumerate(block)
            if not row
            or row == layout.headers  # as in files joined end to end
            or (str(row[0])[:1] in suspects and _holds_no_data(row))
        }
        if skipped:
            numbers = [number for index, number in enumerate(numbers) if index not in skipped]
            block = [row for index, row in enumerate(block) if index not in skipped]
        if block:
            yield block, numbers
        if is_last:
            return


def _holds_no_data(row: list[Any]) -> bool:
    """An empty row, a comment, or the fence of a table pasted from Markdown."""
    first = str(row[0]).strip()
    if first:
        return first == "#" or first.startswith(("# ", "```"))
    return not any(str(cell).strip() for cell in row)


def stored_cells(values: Sequence[Any]) -> tuple[Block, Floats]:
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
            texts.append(text.replace(GAP, "\ufffd").encode(errors="replace").decode())
    return pack(texts), np.array(numbers)


def check_size(rows: int, columns: int, name: str) -> None:
    if rows > caps.TABLE_ROWS or rows * columns > caps.TABLE_CELLS:
        limit = f"{caps.TABLE_ROWS:,} rows or {caps.TABLE_CELLS:,} cells"
        raise InputError(name, f"the table is over the limit of {limit}", "Split it.")


def _too_many_cells(where: str, delimiter: str) -> InputError:
    remedy = (
        'Put a number or name that holds a comma in quotes ("0,5"), or use a decimal point.'
        if delimiter == ","
        else f"Put a cell that holds {delimiter!r} in quotes, or give every column a header."
    )
    return InputError(where, "the row has more cells than the header", remedy)
