"""What a scope writes around its columns: a sampling period, and rows that describe them."""

from __future__ import annotations

import re
from collections.abc import Iterable
from itertools import chain, islice

from selector.errors import InputError
from selector.files import caps
from selector.files.quantities.units import known_unit
from selector.files.tables.header_rows import BRACKETS, TextRow, starts_number, text_row
from selector.files.tables.headers import HeaderReader, Heading, Match
from selector.files.tables.layout import TableLayout

_PERIOD = re.compile(
    r"(?:sampl(?:e|ing)[ _]?(?:period|time|interval|rate|frequency)|abtast(?:zeit|intervall|rate))"
    r"\W*?(?:[(\[](?P<before>[^)\]]+)[)\]])?(?:[\s:=,;]|is|of)*"
    r"(?P<number>\d+(?:[.,]\d+)?(?:e[-+]?\d+)?)[\s,;(\[]*(?P<after>[^\W\d]*)",
    re.IGNORECASE,
)
_HERTZ = {"hz": 1.0, "khz": 1e3}
_G_CODE = re.compile(r"(?im)^(?:N\d+ *)?(?:G\d+ *)*G0?[0-3] *(?:G\d+ *)*[XYZF][-+.\d]")


def sampling_period_s(rows: Iterable[TextRow]) -> float | None:
    """From a line such as 'Sampling period is 1000000 ns' or 'Sample rate [kHz]: 4'."""
    for row in rows:
        found = _PERIOD.search(" ".join(row.cells)[:500])
        # 1,000 could be one or a thousand.
        if not found or re.fullmatch(r"[1-9]\d{0,2},\d{3}", found["number"]):
            continue
        number, unit = float(found["number"].replace(",", ".")), found["before"] or found["after"]
        if 0 < number < 1e12 and unit.lower() in _HERTZ:
            return 1 / (number * _HERTZ[unit.lower()])
        if 0 < number < 1e12 and (time := known_unit(unit, ("time",))):
            return number * time.size
    return None


def without_channel_blocks(layout: TableLayout, reader: HeaderReader) -> TableLayout:
    """TwinCAT's form: labelled rows describe each channel, and its times follow the labels."""
    above = [*layout.preamble, TextRow(layout.header_row, layout.headers, {})]
    if all(row.cell(0) != "Name" for row in above):
        return layout
    seen, below = [], []
    for number, cells in enumerate(islice(layout.rows, caps.TITLE_ROWS), layout.first_row):
        seen.append(cells)
        if starts_number((row := text_row(number, cells, {})).cell(0)):
            break
        below.append(row)
    labelled = {row.cell(0): row for row in (*above, *below)}
    periods = (re.fullmatch(r"SampleTime ?\[(\w+)\]", label) for label in labelled)
    unit = next((found[1] for found in periods if found), None)
    if unit is None:
        return layout._replace(rows=chain(seen, layout.rows))
    names, matches = labelled["Name"], {}
    units = labelled.get("Unit", TextRow(0, [], {}))
    for at, header in enumerate(names.cells):
        if header == "Name":
            matches[at] = Match(Heading("time", ("time",)), unit)
        elif match := reader.read(header):
            own = units.cell(at).strip(BRACKETS)
            matches[at] = match if own in ("", "None") else match._replace(unit=own)
    first_row, rows = layout.first_row + len(below), chain(seen[len(below) :], layout.rows)
    return TableLayout(names.cells, matches, names.number, first_row, rows)


def refuse_g_code(start: bytes, name: str) -> None:
    if _G_CODE.search(start.decode("latin-1")):
        raise InputError(
            name,
            "this is G-code, which does not say how hard the axis accelerates",
            "Log the axis's position against time while the program runs, and give that log.",
        )
