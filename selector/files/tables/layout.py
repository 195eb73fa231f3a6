"""Where a table starts among a file's rows, and what its columns are."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence
from itertools import chain, islice
from typing import Any, NamedTuple

from selector.errors import InputError, did_you_mean, quoted
from selector.files import caps
from selector.files.quantities.units import known_unit, read_unit
from selector.files.tables.header_rows import (
    BRACKETS,
    TextRow,
    starts_number,
    text_row,
    with_row_above,
    with_row_below,
)
from selector.files.tables.header_units import UNIT_LABEL, Units, is_units_row, partners
from selector.files.tables.headers import HeaderReader, Heading, Match

UNUSED = "unused column "  # and its position
_ROWS_SEARCHED = 10_000  # empty ones too
_ROWS_BELOW = 3  # filled ones, among which the units may stand


class TableLayout(NamedTuple):
    headers: list[str]
    matches: dict[int, Match]  # by position
    header_row: int  # from 1; the lower one if the names take two
    first_row: int
    rows: Iterator[list[Any]]  # from `first_row` on
    preamble: Sequence[TextRow] = ()  # the filled rows above `header_row`
    comments: Sequence[TextRow] = ()  # near the header
    merged: Mapping[int, Mapping[int, int]] = {}  # by row, as a TextRow has them
    units: TextRow | None = None  # that stand among the names of a second row
    unit_columns: Mapping[int, int] = {}  # for a column, the one that holds each cell's unit
    notes: Sequence[str] = ()
    verbatim: bool = False  # a file of our own: nothing but a header and data


def find_header(
    rows: Iterator[list[Any]],
    reader: HeaderReader,
    required: Sequence[str],
    merged: Mapping[int, Mapping[int, int]],
    verbatim: bool,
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
    layout = TableLayout(
        headers,
        matches,
        number,
        number + 1,
        chain(seen[number:], rows),
        merged=merged,
        verbatim=verbatim,
    )
    if verbatim or not headers or any(headers[caps.TABLE_COLUMNS :]):
        return layout
    above = [text_row(n, row, merged) for n, row in enumerate(seen[: number - 1], 1)]
    comments = [row for row in above if row.cell(0).startswith("# ")]
    preamble = [row for row in above if any(row.cells) and not row.cell(0).startswith("# ")]
    return _with_second_row(layout._replace(preamble=preamble, comments=comments), reader)


def _with_second_row(layout: TableLayout, reader: HeaderReader) -> TableLayout:
    """The layout with the names of the row above or beneath the header, if it has any."""
    number = layout.header_row
    header, following = text_row(number, layout.headers, layout.merged), next(layout.rows, [])
    below = text_row(number + 1, following, layout.merged)
    if stacked := with_row_below(header, below, reader):
        preamble = [*layout.preamble, header]
        layout = layout._replace(header_row=number + 1, first_row=number + 2, preamble=preamble)
    else:
        layout = layout._replace(rows=chain([following], layout.rows))
        if layout.preamble and layout.preamble[-1].number == number - 1:
            stacked = with_row_above(header, layout.preamble[-1], reader)
    if stacked is None:
        return layout
    return layout._replace(headers=stacked.headers, matches=stacked.matches, units=stacked.units)


def with_units(layout: TableLayout, name: str) -> TableLayout:
    """The layout with the units that stand anywhere about the header."""
    units, notes = Units(layout.headers, layout.matches, name), []
    if layout.units:
        units.take_row(layout.units)
        number = layout.header_row
        notes.append(f"{name}: rows {number - 1} and {number} are read together as the header.")
    seen, filled = _first_rows(layout)
    skipped = 0
    for count, row in enumerate(filled):
        if is_units_row(row, layout.headers, layout.matches):
            units.take_row(row)
            notes += [
                f"{name} row {each.number} is taken as part of the header."
                for each in filled[:count]
            ]
            skipped, filled = row.number + 1 - layout.first_row, filled[count + 1 :]
            break
        if row.has_numbers():
            break
    units.take_preamble(layout.preamble, layout.comments)
    unit_columns = _unit_columns(layout, filled)
    used = {*layout.matches, *unit_columns.values()}
    if not unit_columns:
        units.doubt_partners(layout.header_row)
    for at, header in enumerate(layout.headers):
        if at not in used and _unit_of(header) is not None:
            for row in [row for row in filled if row.cell(at)][:1]:
                units.doubt_cell(row, at)
    # The first column may well hold nothing but the rows' numbers.
    for at, header in enumerate(layout.headers[1:], 1):
        if not header and at not in used and any(starts_number(row.cell(at)) for row in filled):
            notes.append(f"{name}: column {at + 1} has numbers but no header, and is not read.")
    return layout._replace(
        matches=units.matches,
        first_row=layout.first_row + skipped,
        rows=chain(seen[skipped:], layout.rows),
        unit_columns=unit_columns,
        notes=[*notes, *units.notes],
    )


def _first_rows(layout: TableLayout) -> tuple[list[list[Any]], list[TextRow]]:
    """The rows taken from `layout.rows`, and the filled ones among them."""
    seen, filled = [], []
    for number, row in enumerate(islice(layout.rows, _ROWS_SEARCHED), layout.first_row):
        seen.append(row)
        if any((texts := text_row(number, row, layout.merged)).cells):
            filled.append(texts)
        if len(filled) == _ROWS_BELOW:
            break
    return seen, filled


def _unit_columns(layout: TableLayout, data: Sequence[TextRow]) -> dict[int, int]:
    """A column to the right of a quantity, headed "unit" or not at all, that holds its unit.

    One that names its quantity, as "mass unit" does, may stand anywhere.
    """
    found = {}
    named = {
        subject: at
        for at, header in enumerate(layout.headers)
        if at not in layout.matches and (subject := _unit_of(header))
    }
    own_names = {
        name.casefold().replace("_", " "): position
        for position, (heading, _) in layout.matches.items()
        for name in (heading.name, layout.headers[position])
        if heading.dimensions not in ((), ("number",), ("money",))
    }
    own = {own_names[subject]: at for subject, at in named.items() if subject in own_names}
    for position, (heading, _) in layout.matches.items():
        beside = position + 1
        is_taken = beside in layout.matches or beside in own.values()
        if is_taken or heading.dimensions in ((), ("number",), ("money",)):
            continue
        header = "".join(layout.headers[beside : beside + 1])
        last_word = re.split(r"[ _]", re.sub(r"[ .]?\d+$", "", header))[-1]
        texts = [row.cell(beside).strip(BRACKETS) for row in data if row.cell(beside)]
        has_units = any(known_unit(text, heading.dimensions) for text in texts)
        # With no unit in sight, "Unit" may be the machine's, but "mass unit" is plain.
        is_plain = header.casefold().startswith(heading.name.casefold())
        if (re.fullmatch(UNIT_LABEL, last_word) and (has_units or is_plain or not texts)) or (
            not header and has_units
        ):
            found[position] = beside
    found |= own
    # One column "unit" after x, y and z serves all three.
    for position, beside in list(found.items()):
        others = [at for at in partners(layout.matches, position) if 0 < position - at <= 2]
        if position not in own and not any(at in found for at in others):
            found |= {at: beside for at in others if not layout.matches[at].unit}
    return found


def _unit_of(header: str) -> str | None:
    """'mass' for "Mass unit" or "unit of mass", '' for "Units", and None for any other header."""
    words = re.findall(r"[^\W_]+", header.casefold())
    for label, subject in ((words[-1:], words[:-1]), (words[:1], words[1:])):
        if re.fullmatch(UNIT_LABEL, "".join(label)):
            return " ".join(subject).removeprefix("of ")
    return None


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
    used = {*layout.matches, *layout.unit_columns.values()}
    return [text for at, text in enumerate(layout.headers) if text and at not in used]


def with_unused_columns(layout: TableLayout, is_sheet: bool) -> TableLayout:
    """The layout with a heading of text for each column that has none.

    In a text file, cells past the last header are a shifted row, and no column.
    """
    used = {*layout.matches, *layout.unit_columns.values()}
    last = max(
        at for at, header in enumerate(layout.headers[: caps.TABLE_COLUMNS]) if header or is_sheet
    )
    unused = {at: Match(Heading(f"{UNUSED}{at + 1}")) for at in range(last + 1) if at not in used}
    return layout._replace(matches=layout.matches | unused)


def _rename(suggestion: str) -> str:
    return suggestion.replace("Did you mean", "Should you rename")


def _names(matches: dict[int, Match]) -> set[str]:
    return {match.heading.name for match in matches.values()}
