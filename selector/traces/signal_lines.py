"""Logs whose every line gives one signal's name, a time and a value, as a column for each signal.

EPICS writes `name date time value` with no header. A historian's table has a header, with columns
such as `time`, `name` and `value`.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import chain, islice, pairwise
from statistics import median
from typing import Any, NamedTuple

from selector.errors import InputError, quoted
from selector.files import caps
from selector.files.tables.headers import HeaderReader
from selector.files.tables.layout import TableLayout
from selector.model.alerts import Alert
from selector.traces.clocks import second_of_day

_LINE = re.compile(
    r"(?P<name>\S+)\s+(?P<time>\d[\d./-]{7,9}[ T]\d\d?:\d\d:\d\d\S*|<undefined>)\s+(?P<value>\S+).*"
)
_LOST = re.compile(r"(\S+)\s.*\*\*\* .*")  # "*** disconnected", "*** Not connected"
_NAME = r"(?i)[_ ]*(?:(?:signal|tag|variable|channel|pv)[_ ]?(?:name)?|name|field|topic)"
_VALUE = r"(?i)[_ ]*(?:value|val|wert)"
_MOST_SIGNALS = 200


class _Reading(NamedTuple):
    row: int
    name: str
    time: Any
    value: Any


def as_columns(
    layout: TableLayout, reader: HeaderReader, name: str, notes: list[str]
) -> TableLayout:
    """The table with a column for each signal, or as it was if it is of another form."""
    head = list(islice(layout.rows, caps.TITLE_ROWS))
    layout = layout._replace(rows=chain(head, layout.rows))
    clocks = [at for at, match in layout.matches.items() if match.heading.name.startswith("time")]
    names, values = (
        [at for at, header in enumerate(layout.headers) if re.fullmatch(words, header)]
        for words in (_NAME, _VALUE)
    )
    if len(clocks) == len(names) == len(values) == 1:
        clock, readings = layout.headers[clocks[0]], _of_table(layout, *names, *clocks, *values)
    elif any(_LINE.fullmatch(_joined(row)) for row in head[:1] + head[-2:]) and not clocks:
        clock, readings = "time", _without_stale(list(_of_lines(layout, name, notes)))
    else:
        return layout
    places = {each: at for at, each in enumerate(dict.fromkeys(r.name for r in readings), 1)}
    if len(places) > _MOST_SIGNALS:
        what = f"the log has over {_MOST_SIGNALS} signals"
        raise InputError(name, what, "Keep only the lines of this axis.")
    headers = [clock, *places]
    matches = {at: match for at, match in enumerate(map(reader.read, headers)) if match}

    def rows() -> Iterator[list[Any]]:
        last = 0
        for reading in readings:
            yield from (
                [] for _ in range(reading.row - last - 1)
            )  # so that rows keep their numbers
            cells, last = [reading.time, *[""] * len(places)], reading.row
            cells[places[reading.name]] = reading.value
            yield cells

    return TableLayout(headers, matches, 0, 1, rows())


def _joined(cells: list[Any]) -> str:
    return " ".join(map(str, cells)).strip()


def _of_table(layout: TableLayout, name: int, time: int, value: int) -> list[_Reading]:
    """A column headed `unit` gives each signal its unit."""
    units = [at for at, header in enumerate(layout.headers) if header.lower() in ("unit", "units")]
    readings = []
    for number, row in enumerate(layout.rows, layout.first_row):
        cells = [*row, *[""] * len(layout.headers)]
        if signal := str(cells[name]).strip():
            unit = "".join(f" ({cells[at]})" for at in units if cells[at])
            readings.append(_Reading(number, signal + unit, cells[time], cells[value]))
    return readings


def _of_lines(layout: TableLayout, name: str, notes: list[str]) -> Iterator[_Reading]:
    """With no header, the lines that were taken for one are data too."""
    above = [(row.number, row.cells) for row in layout.preamble]
    below = enumerate(layout.rows, layout.first_row)
    has_begun, lost = False, {}
    for number, cells in chain(above, [(layout.header_row, layout.headers)], below):
        line = _joined(cells)
        if found := _LOST.fullmatch(line):
            lost[found[1]] = number
        elif found := _LINE.fullmatch(line):
            has_begun = True
            if found["time"] != "<undefined>":
                yield _Reading(number, found["name"], found["time"], found["value"])
        elif line and has_begun and not line.startswith("^C"):
            what = f"{quoted(line)} is not a name, a date, a time and a value"
            raise InputError(f"{name} row {number}", what, "Mend it, or remove the line.")
    notes += [
        Alert(f"{name} row {number}: the log lost {quoted(signal)}, so it may miss some motion.")
        for signal, number in lost.items()
    ]


def _without_stale(readings: list[_Reading]) -> list[_Reading]:
    """A monitor starts with each signal's last change, perhaps days old. That is no pause."""
    first: dict[str, list[_Reading]] = {}
    for reading in readings:
        if len(own := first.setdefault(reading.name, [])) < 20:
            own.append(reading)
    stale = set()
    for own in first.values():
        times = [second_of_day(reading.time) or 0.0 for reading in own]
        steps = [later - earlier for earlier, later in pairwise(times)]
        if len(steps) > 2 and not 0 <= steps[0] <= 5 * median(steps):
            stale.add(own[0].row)
    return [reading for reading in readings if reading.row not in stale]
