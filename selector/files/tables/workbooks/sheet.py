"""A sheet's cells and what is known of their layout, whatever kind of workbook held them."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple, Protocol

from selector.errors import InputError
from selector.files import caps


class Range(NamedTuple):
    """Counted from 0, with both ends in it."""

    top: int
    left: int
    bottom: int
    right: int


class Sheet(NamedTuple):
    rows: list[list[Any]]  # from A1: numbers, dates and text
    merged: list[Range]
    hidden_rows: set[int]  # from 0
    hidden_columns: set[int]


class Workbook(Protocol):
    titles: dict[str, bool]  # whether each sheet is on show

    def sheet(self, title: str) -> Sheet: ...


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


def has_password(name: str) -> InputError:
    return InputError(name, "the workbook has a password", "Save it with none, or as CSV.")


@contextmanager
def refusing_damage(name: str, kind: str) -> Iterator[None]:
    try:
        yield
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # zip, zlib and XML each have their own, and calamine panics
        what = f"this is not a readable {kind} workbook"
        raise InputError(name, what, "Save it as .xlsx or CSV.") from error
