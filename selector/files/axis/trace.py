"""Reading a recorded cycle."""

from __future__ import annotations

import os
from collections.abc import Hashable
from functools import lru_cache
from hashlib import sha256

import numpy as np

from selector.errors import InputError, quoted
from selector.files import caps
from selector.files.axis import schema
from selector.files.decoding import read_bytes
from selector.files.tables.headers import Heading
from selector.files.tables.reader import Table, read_table
from selector.mechanics.trace import make_trace
from selector.model.axis import Trace
from selector.model.columns import Floats

_FORCES, _MOMENTS = ("Fx", "Fy", "Fz"), ("Mx", "My", "Mz")
_HEADINGS = (
    Heading("position", ("length",), ("pos", "x", "travel")),
    Heading("time", ("time",), ("t",)),
    *(Heading(name, ("force",)) for name in _FORCES),
    *(
        Heading(name, ("moment",), (alias,))
        for name, alias in zip(_MOMENTS, ("roll", "pitch", "yaw"), strict=True)
    ),
)
_LARGEST = 1e12


def read_trace(
    path: str, encoding: str | None, sheet: str | None = None
) -> tuple[Trace, list[str]]:
    """The trace, and notes on what was assumed in reading it."""
    # A study reads its axis many times, and a long trace takes seconds.
    content = (
        sha256(read_bytes(path, caps.TABLE_BYTES)).digest() if os.path.isfile(path) else object()
    )
    return _read(path, encoding, sheet, content)


@lru_cache(maxsize=2)
def _read(
    path: str, encoding: str | None, sheet: str | None, content: Hashable
) -> tuple[Trace, list[str]]:
    # A load column that is missing or misspelt must not turn into a load of zero.
    required = ["position", *_FORCES[1:], *_MOMENTS]
    table = read_table(path, _HEADINGS, required=required, encoding=encoding, sheet=sheet)
    notes = []
    if "Fx" not in table.columns:
        notes.append("The trace has no column Fx, so the thrust leaves out its axial load.")
    if table.unknown:
        notes.append(f"Trace columns not used: {', '.join(map(quoted, table.unknown))}.")
    position = _values(table, "position")
    if len(table) < 2 or np.ptp(position) < schema.LENGTH.least:
        raise InputError(path, "nothing moves in this trace", "Record at least two positions.")
    wrench = np.stack([_values(table, name) for name in (*_FORCES, *_MOMENTS)])
    wrench[3:] *= 1000
    time = _values(table, "time") if "time" in table.columns else None
    if time is not None and (stalls := np.flatnonzero(np.diff(time) < 1e-9)).size:
        place = table.place(int(stalls[0]) + 1, "time")
        raise InputError(place, "the time does not rise", "Sort the rows, one for each instant.")
    return make_trace(path, position, wrench, time), [*table.notes, *notes]


def _values(table: Table, name: str) -> Floats:
    if name not in table.columns:
        return np.zeros(len(table))
    values, _, problems = table.columns[name].quantities()
    if problems:
        raise problems[min(problems)]
    if (bad := np.flatnonzero(~(np.abs(values) < _LARGEST))).size:
        what = "the cell is empty" if np.isnan(values[bad[0]]) else "the value is implausibly large"
        raise InputError(table.place(int(bad[0]), name), what, "Mend it, or remove the row.")
    return values
