"""A quick way through a long text table that holds nothing but plain numbers, such as a log.

It gives what `gather_rows` would, or gives up: on a blank, a unit, a comment or a doubtful mark.
"""

from __future__ import annotations

import re

import numpy as np

from selector.files import caps
from selector.files.quantities.numerals import decimal_marks
from selector.files.tables.cells import GAP
from selector.files.tables.column import Column
from selector.files.tables.layout import TableLayout
from selector.files.tables.rows import Gathered, check_size

LONG_TEXT = 2_000_000  # characters, from which it repays loading PyArrow
_BLOCK_CHARACTERS = 1 << 21
_SAMPLE = 1 << 16


def gather_plain_numbers(
    text: str, layout: TableLayout, name: str, delimiter: str
) -> Gathered | None:
    start, end = _body(text, layout.first_row)
    is_numeric = all(heading.dimensions for heading, _ in layout.matches.values())
    if not start or layout.unit_columns or not is_numeric or text.find('"', start) >= 0:
        return None
    sample = text[start : start + _SAMPLE].splitlines()[:-1]
    cells = [line.split(delimiter) for line in sample]
    width = max(at for at, header in enumerate(layout.headers) if header) + 1
    if {len(row) for row in cells} != {width} or width > caps.TABLE_COLUMNS:
        return None
    marks = decimal_marks(GAP.join(row[at] for row in cells for at in layout.matches))
    marks |= {"."} if delimiter == "," else set()
    if len(marks) != 1:
        return None
    count = text.count("\n", start, end) + 1
    check_size(count, len(layout.headers), name)

    import pyarrow
    from pyarrow import csv

    wanted = [str(at) for at in layout.matches]
    options = (
        csv.ReadOptions(
            column_names=list(map(str, range(width))),
            use_threads=False,
            block_size=8 * _BLOCK_CHARACTERS,
        ),
        csv.ParseOptions(delimiter=delimiter, ignore_empty_lines=False),
        csv.ConvertOptions(
            include_columns=wanted,
            column_types=dict.fromkeys(wanted, pyarrow.float64()),
            null_values=[],
            decimal_point=marks.pop(),
        ),
    )
    numbers, done = [np.empty(count) for _ in wanted], 0
    while start < end:
        stop = text.find("\n", start + _BLOCK_CHARACTERS, end) + 1 or end
        try:
            source = pyarrow.BufferReader(text[start:stop].encode())
            # PyArrow's own pool would keep its memory to the end of the process.
            block = csv.read_csv(source, *options, pyarrow.system_memory_pool())
        except pyarrow.ArrowInvalid:
            return None
        if done + len(block) > count:  # some lines end in a lone carriage return
            return None
        for target, column in zip(numbers, block.columns, strict=True):
            # PyArrow's own way to NumPy would load pandas.
            pieces = [np.frombuffer(each.buffers()[1], float, len(each)) for each in column.chunks]
            target[done : done + len(block)] = np.concatenate(pieces)
        start, done = stop, done + len(block)
    if done != count or not all(np.isfinite(column).all() for column in numbers):
        return None
    rows, columns = np.arange(count) + layout.first_row, {}
    for values, (at, (heading, unit)) in zip(numbers, layout.matches.items(), strict=True):
        header = " ".join(layout.headers[at].split())
        columns[heading.name] = Column(heading, header, unit, None, values, name, rows)
    return Gathered(columns, rows, {}, [])


def _body(text: str, first_row: int) -> tuple[int, int]:
    """Where the data starts and ends; 0 if the lines above it may not be one to a row."""
    start = 0
    for _ in range(first_row - 1):
        line = text[start : text.find("\n", start) + 1]
        if not line or line.count('"') % 2 or "\r" in line[:-2]:
            return 0, 0
        start += len(line)
    ending = re.search(r"(?:\r?\nEOF)?\s*\Z", text[-100:])
    return start, len(text) - len(ending[0] if ending else "")
