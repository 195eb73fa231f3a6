"""A sheet's cells and what is known of their layout, whatever kind of workbook held them."""

from __future__ import annotations

import io
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple, Protocol, TypeAlias

from selector.errors import InputError
from selector.files import caps
from selector.files.tables.number_format import NumberFormat, formatted_text

# What stands in for the cells that calamine would misread, by row and column.
OwnCells: TypeAlias = dict[tuple[int, int], float | str | NumberFormat]
# Days from 1900. calamine fails on a date far beyond this.
LARGEST_DATE = 1e8


class Range(NamedTuple):
    """Counted from 0, with both ends in it."""

    top: int
    left: int
    bottom: int
    right: int


class Sheet(NamedTuple):
    rows: list[list[Any]]  # from A1: numbers, and text for all else
    merged: list[Range]
    hidden_rows: set[int]  # from 0
    hidden_columns: set[int]


class Workbook(Protocol):
    titles: dict[str, bool]  # whether each sheet is on show

    def sheet(self, title: str) -> Sheet: ...


def calamine_rows(data: bytes, title: str, own: OwnCells) -> list[list[Any]]:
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


def fill_merged(sheet: Sheet) -> None:
    """A cell merged down several rows holds for each, and so does a number merged across."""
    budget = caps.SHEET_CELLS  # true ranges never overlap
    for top, left, bottom, right in sheet.merged:
        span = sheet.rows[top : bottom + 1]
        if not span or left >= len(span[0]):
            continue
        cell = span[0][left]
        stop = right + 1 if isinstance(cell, int | float) else left + 1
        for row in span:
            width = max(min(stop, len(row)) - left, 0)
            row[left : left + width] = [cell] * width
            budget -= width + 1
        if budget < 0:
            return


def check_extent(height: int, width: int, name: str, corner: str) -> None:
    """A sheet is held as a whole rectangle, however few cells are filled."""
    if height * width > caps.SHEET_CELLS:
        raise too_large(name, f"{caps.SHEET_CELLS:,} cells a sheet, at {corner}")


def address(row: int, column: int) -> str:
    letters, column = "", column + 1
    while column:
        column, letter = divmod(column - 1, 26)
        letters = chr(ord("A") + letter) + letters
    return f"{letters}{row + 1}"


def too_large(name: str, limit: str) -> InputError:
    what = f"the workbook is over the limit of {limit}"
    return InputError(name, what, "Delete what lies outside the table, or save it as CSV.")


@contextmanager
def refusing_damage(name: str, kind: str) -> Iterator[None]:
    try:
        yield
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # zip, zlib and XML each have their own, and calamine panics
        what = f"this is not a readable {kind} workbook"
        raise InputError(name, what, "Save it as .xlsx or CSV.") from error
