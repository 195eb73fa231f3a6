"""A header that takes two rows, and the cells that span several of its columns."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from selector.files import caps
from selector.files.quantities.units import known_unit
from selector.files.tables.headers import HeaderReader, Match

BRACKETS = "()[]（） "


class Span(NamedTuple):
    text: str
    columns: range
    is_merged: (
        bool  # or else it is taken to reach the next filled cell, as a CSV file shows a merge
    )


class TextRow(NamedTuple):
    number: int  # from 1
    cells: list[str]
    merged: Mapping[int, int]  # the last column of each merged cell, by its first

    def cell(self, position: int) -> str:
        return self.cells[position] if position < len(self.cells) else ""

    def has_numbers(self) -> bool:
        return any(starts_number(cell) for cell in self.cells)

    def spans(self, width: int) -> Iterator[Span]:
        filled = [position for position, cell in enumerate(self.cells[:width]) if cell]
        for first, stop in zip(filled, [*filled[1:], width], strict=False):
            if self.merged:
                stop = min(self.merged.get(first, first) + 1, stop)
            yield Span(self.cells[first], range(first, stop), first in self.merged)


def text_row(number: int, row: Sequence[Any], merged: Mapping[int, Mapping[int, int]]) -> TextRow:
    cells = [str(cell).strip() for cell in row[: caps.TABLE_COLUMNS + 1]]
    return TextRow(number, cells, merged.get(number, {}))


def starts_number(cell: str) -> bool:
    """The units 1/min and [1] are no numbers."""
    return bool(re.match(r"[-+−.]?\d(?!/[a-z])", cell))


def split_unit(text: str) -> tuple[str, str]:
    """A label, and what may be its unit: 'Load ratings (lbf)', 'Lengths in mm'."""
    text = " ".join(text.split())[:200]
    found = re.fullmatch(
        r"(.+?) ?[(\[（](?:in (?=\w))?([^(\[（]+)[)\]）][ *:.]*", text
    ) or re.fullmatch(r"(.+?)(?:,? in |[,:=] ?| / )(\S+?)[*:.]?", text)
    return (found[1], found[2].strip()) if found else (text, "")


class Stacked(NamedTuple):
    """Two rows, read as one header."""

    headers: list[str]
    matches: dict[int, Match]
    units: TextRow  # what is left of the lower row: it stands under a name, so it is its unit


def with_row_below(header: TextRow, below: TextRow, reader: HeaderReader) -> Stacked | None:
    """None unless the row below goes on with the names. It is usually the first row of data."""
    if below.has_numbers():
        return None
    stacked = _stacked(header, below, reader, upper_is_header=True)
    is_data = any(
        stacked.units.cell(position) and not heading.dimensions
        for position, (heading, _) in stacked.matches.items()
    )
    adds = any(
        below.cell(at) not in ("", header.cell(at), stacked.units.cell(at))
        for at in stacked.matches
    )
    return stacked if adds and not is_data else None


def with_row_above(header: TextRow, above: TextRow, reader: HeaderReader) -> Stacked | None:
    """None unless the row above changes or adds a name. It is usually a title."""
    if above.has_numbers():
        return None
    stacked = _stacked(above, header, reader, upper_is_header=False)
    own = {at: found.heading for at, found in enumerate(map(reader.read, header.cells)) if found}
    return stacked if own != {at: found.heading for at, found in stacked.matches.items()} else None


def _stacked(
    upper: TextRow, lower: TextRow, reader: HeaderReader, upper_is_header: bool
) -> Stacked:
    width = max(len(upper.cells), len(lower.cells))
    spans = list(upper.spans(width))
    first = next((at for at, cell in enumerate(lower.cells) if cell), 0)
    if len(spans) == 1 and spans[0].columns.start <= first and not upper_is_header:
        spans = [spans[0]._replace(columns=spans[0].columns[:1])]  # a title is no group
    groups = {at: split_unit(span.text)[0] for span in spans for at in span.columns}
    named = {found.heading for found in map(reader.read, lower.cells) if found}
    stacked = Stacked([], {}, TextRow(lower.number, [""] * width, lower.merged))
    for at in range(width):
        top, bottom = upper.cell(at), lower.cell(at)
        own = reader.read(top)
        is_unit = own and known_unit(bottom.strip(BRACKETS), own.heading.dimensions)
        header, match = bottom or top, None
        if bottom and not is_unit:
            header, match = _joined(groups.get(at, ""), bottom, reader)
        if (
            own
            and not match
            and (upper_is_header or (own.heading not in named and (is_unit or not bottom)))
        ):
            header, match = top, own
            stacked.units.cells[at] = bottom
        elif own and match and own.heading == match.heading and own.unit and not match.unit:
            match = own
        stacked.headers.append(header)
        if match:
            stacked.matches[at] = match
    return stacked


def _joined(group: str, name: str, reader: HeaderReader) -> tuple[str, Match | None]:
    """'Rail' over 'width' is the rail's width, and 'Force' over 'x' is force.x."""
    alone = reader.read(name)
    if group and group != split_unit(name)[0]:
        is_part = not alone or re.match(r"(?i)[xyz]\b", name)
        for label in dict.fromkeys((group, group.split()[-1])):
            dotted = f"{label.lower().replace(' ', '_')}.{name}"
            if match := reader.read(f"{label} {name}") or (is_part and reader.read(dotted)):
                return f"{group} {name}", match
    return name, alone
