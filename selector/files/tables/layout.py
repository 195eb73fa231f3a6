"""Where a table starts among a file's rows, and what its columns are."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from itertools import chain, islice
from typing import Any, NamedTuple

from selector.errors import InputError, did_you_mean, quoted
from selector.files import caps
from selector.files.quantities.units import known_unit, read_unit
from selector.files.tables.cells import DASHES
from selector.files.tables.headers import HeaderReader, Match, names_its_unit

_UNIT_ONE = ("1", ("number",))  # the unit of a plain number, written [1]
_ROWS_SEARCHED = 10_000  # empty ones too


class TableLayout(NamedTuple):
    headers: list[str]
    matches: dict[int, Match]  # by position
    header_row: int  # from 1
    first_row: int
    rows: Iterator[list[Any]]  # from `first_row` on


def find_header(
    rows: Iterator[list[Any]], reader: HeaderReader, required: Sequence[str]
) -> TableLayout:
    """The row that names the most expected columns; with none, the first filled row."""
    seen: list[list[Any]] = []
    best: tuple[list[str], dict[int, Match], int] = ([], {}, 0)
    filled = 0
    for row in islice(rows, _ROWS_SEARCHED):
        seen.append(row)
        cells = [str(cell).strip() for cell in row]
        if not any(cells) or cells[0].startswith("# "):
            continue
        found = enumerate(map(reader.read, cells[: caps.TABLE_COLUMNS]))
        matches = {position: match for position, match in found if match}
        names = _names(matches)
        if len(names) > len(_names(best[1])) or not best[0]:
            best = (cells, matches, len(seen))
        filled += 1
        # A title block may name a column or two ("Maker, THK"), but is mostly other words.
        convincing = len(names) > 1 and 2 * len(names) > sum(map(bool, cells))
        if filled == caps.TITLE_ROWS or (convincing and names.issuperset(required)):
            break
    headers, matches, number = best
    return TableLayout(headers, matches, number, number + 1, chain(seen[number:], rows))


def with_units_row(layout: TableLayout, name: str) -> TableLayout:
    """The layout with the units of the row beneath the header, if that is what it holds."""
    seen: list[list[Any]] = []
    for row in islice(layout.rows, _ROWS_SEARCHED):
        seen.append(row)
        if any(str(cell).strip() for cell in row):
            break
    units = _units_in(seen[-1], layout) if seen else {}
    if not units:
        return layout._replace(rows=chain(seen, layout.rows))
    matches = dict(layout.matches)
    for position, unit in units.items():
        (heading, own), header = matches[position], layout.headers[position]
        where = f"{name} row {layout.header_row + len(seen)}, column {header}"
        below = read_unit(unit, heading.dimensions, where)
        stated = own or names_its_unit(header, heading)
        if stated and below != read_unit(own, heading.dimensions, where):
            what = f"the unit {quoted(unit)} contradicts the header"
            raise InputError(where, what, "Give the unit in one place.")
        matches[position] = Match(heading, unit)
    return layout._replace(matches=matches, first_row=layout.first_row + len(seen))


def check_columns(
    layout: TableLayout, reader: HeaderReader, required: Sequence[str], name: str
) -> None:
    """Refuse a header that lacks a column, repeats one or gives one an unknown unit."""
    if not layout.headers:
        raise InputError(name, "the table is empty", "Give a header row, and rows beneath it.")
    where = f"{name} row {layout.header_row}" if layout.header_row else name
    if any(layout.headers[caps.TABLE_COLUMNS :]):
        what = f"the table is over the limit of {caps.TABLE_COLUMNS:,} columns"
        raise InputError(where, what, "Delete those that are not needed.")
    headers: dict[str, str] = {}
    for position, (heading, unit) in layout.matches.items():
        header = layout.headers[position]
        if heading.name in headers:
            both = f"{quoted(headers[heading.name])} and {quoted(header)}"
            raise InputError(where, f"the columns {both} both give {heading.name}", "Keep one.")
        headers[heading.name] = header
        if unit:
            read_unit(unit, heading.dimensions, f"{where}, column {header}")
    unknown = unknown_headers(layout)
    if missing := [column for column in required if column not in headers]:
        remedy = f"The header needs {', '.join(required)}."
        near = did_you_mean(missing[0], unknown, remedy)
        what = f"there is no column {' or '.join(map(quoted, missing))}"
        raise InputError(where, what, near if near == remedy else f"{remedy} {_rename(near)}")
    if not headers:
        names = [heading.name for heading in reader.headings]
        what = f"no column is known, from {quoted(unknown[0] if unknown else '')} on"
        raise InputError(where, what, f"The header row takes {', '.join(names[:12])}.")


def unknown_headers(layout: TableLayout) -> list[str]:
    return [text for at, text in enumerate(layout.headers) if text and at not in layout.matches]


def _rename(suggestion: str) -> str:
    return suggestion.replace("Did you mean", "Should you rename")


def _names(matches: dict[int, Match]) -> set[str]:
    return {match.heading.name for match in matches.values()}


def _units_in(row: list[Any], layout: TableLayout) -> dict[int, str]:
    """The units by position, if the row has a unit and no number under the quantities."""
    units = {}
    for position, (heading, _) in layout.matches.items():
        cell = str(row[position]).strip() if position < len(row) else ""
        text = cell.strip("()[]（） ")
        # A header merged over both rows repeats itself.
        if not heading.dimensions or not text or text in DASHES or cell == layout.headers[position]:
            continue
        if re.match(r"[-+.]?\d(?!/[a-z])", text) and (text, heading.dimensions) != _UNIT_ONE:
            return {}
        units[position] = text
    dimensions = {position: layout.matches[position].heading.dimensions for position in units}
    known = sum(bool(known_unit(text, dimensions[at])) for at, text in units.items())
    if not known or 2 * known < len(units):
        return {}
    return {at: text for at, text in units.items() if dimensions[at] != ("number",)}
