"""A quick way through a long text table whose rows are all plain: no quotes, comments or gaps.

It gives what `gather_rows` would, or gives up. The rows are cut up by PyArrow.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from csv import field_size_limit
from itertools import pairwise
from typing import Any

import numpy as np

from selector.files import caps
from selector.files.quantities.numerals import decimal_marks
from selector.files.tables.cells import GAP, Block, arrow_floats, tidied
from selector.files.tables.column import Column
from selector.files.tables.layout import TableLayout
from selector.files.tables.rows import Gathered, check_size
from selector.files.tables.summary_rows import LAST_ROWS
from selector.model.columns import in_threads

LONG_TEXT = 2_000_000  # characters, from which it repays loading PyArrow
_BLOCK_CHARACTERS = 1 << 21
_SAMPLE = 1 << 16


class _NotPlain(Exception):
    pass


def gather_plain_rows(
    text: str, layout: TableLayout, name: str, delimiter: str, *, is_log: bool
) -> Gathered | None:
    """A log must hold nothing but plain numbers, and its text is not kept."""
    try:
        body = _Body(text, layout, name, delimiter)
        numbers, blocks = (body.numbers(), {}) if is_log else ({}, body.blocks())
    except _NotPlain:
        return None
    rows, columns = np.arange(body.count) + layout.first_row, {}
    for at, (heading, unit) in layout.matches.items():
        header = " ".join(layout.headers[at].split())
        cells = blocks.get(at), numbers.get(at)
        columns[heading.name] = Column(heading, header, unit, *cells, name, rows)
    return Gathered(columns, rows, {}, [] if is_log else body.last_rows())


class _Body:
    """The lines beneath the header."""

    def __init__(self, text: str, layout: TableLayout, name: str, delimiter: str) -> None:
        self.text, self.layout, self.delimiter, self.start = text, layout, delimiter, 0
        for _ in range(layout.first_row - 1):
            line = text[self.start : text.find("\n", self.start) + 1]
            _need(line and not line.count('"') % 2 and "\r" not in line[:-2])  # one line, one row
            self.start += len(line)
        ending = re.search(r"(?:\r?\nEOF)?\s*\Z", text[-100:])
        self.end = len(text) - len(ending[0] if ending else "")
        self.width = max(at for at, header in enumerate(layout.headers) if header) + 1
        _need(0 < self.start < self.end and self.width <= caps.TABLE_COLUMNS)
        _need(not layout.unit_columns and text.find('"', self.start) < 0)
        lines = text[self.start : self.start + _SAMPLE].splitlines()[:-1]
        self.sample = [line.split(delimiter) for line in lines]
        _need({len(row) for row in self.sample} == {self.width})
        self.count = text.count("\n", self.start, self.end) + 1
        if not layout.verbatim:
            check_size(self.count, len(layout.headers), name)

    def numbers(self) -> dict[int, Any]:
        matches = self.layout.matches
        marks = decimal_marks(GAP.join(row[at] for row in self.sample for at in matches))
        marks |= {"."} if self.delimiter == "," else set()
        _need(len(marks) == 1 and all(heading.dimensions for heading, _ in matches.values()))
        found = {at: np.empty(self.count) for at in matches}
        for rows, at, cells in self._cells("float64", marks.pop()):
            found[at][rows] = arrow_floats(cells)
        _need(all(np.isfinite(column).all() for column in found.values()))
        return found

    def blocks(self) -> dict[int, list[Block]]:
        # A row that starts so may be one to skip: a blank, a comment or the header again.
        mark, first = self.delimiter, re.escape(self.layout.headers[0])
        odd_start = rf"\n(?:[\s#`{mark}]|{first}[{mark}])"
        _need(not re.compile(odd_start).search(self.text, self.start - 1, self.end))
        _need(not self.text[self.end :].strip() and max(self.layout.matches) < self.width > 1)
        found: dict[int, list[Block]] = {at: [] for at in self.layout.matches}
        for _, at, cells in self._cells("string", "."):
            _, offsets, data = cells.buffers()
            ends = np.frombuffer(offsets, np.int32, len(cells) + 1)
            _need(np.diff(ends).max() <= field_size_limit())
            joined = np.insert(np.frombuffer(data, np.uint8, ends[-1]), ends[1:-1], ord(GAP))
            found[at].append(tidied(Block(joined.tobytes().decode(), len(cells))))
        return found

    def last_rows(self) -> list[list[Any]]:
        start = self.end
        for _ in range(min(LAST_ROWS, self.count)):
            start = self.text.rfind("\n", 0, start)
        return [line.split(self.delimiter) for line in self.text[start + 1 : self.end].split("\n")]

    def _cells(self, kind: str, decimal_mark: str) -> Iterator[tuple[slice, int, Any]]:
        """Some rows, the place of a column, and its cells there as a PyArrow array."""
        import pyarrow
        from pyarrow import csv

        wanted = [str(at) for at in self.layout.matches]
        options = (
            csv.ReadOptions(
                column_names=list(map(str, range(self.width))),
                use_threads=False,
                block_size=8 * _BLOCK_CHARACTERS,
            ),
            csv.ParseOptions(delimiter=self.delimiter, ignore_empty_lines=False),
            csv.ConvertOptions(
                include_columns=wanted,
                column_types=dict.fromkeys(wanted, kind),
                null_values=[],
                decimal_point=decimal_mark,
            ),
        )
        cuts, done = [self.start], 0
        size = _BLOCK_CHARACTERS // (1 if kind == "string" else 4)  # numbers stay in the cache
        while cuts[-1] < self.end:
            cuts.append(self.text.find("\n", cuts[-1] + size, self.end) + 1 or self.end)

        def read(ends: tuple[int, int]) -> Any:
            _need(self.text[ends[0]] != "\ufeff")  # PyArrow would drop it
            try:
                source = pyarrow.BufferReader(self.text[slice(*ends)].encode())
                # PyArrow's own pool would keep its memory to the end of the process.
                return csv.read_csv(source, *options, pyarrow.system_memory_pool())
            except pyarrow.ArrowInvalid:
                raise _NotPlain from None

        # While a sweep's cases are read, its workers start up on the other cores.
        for table in (map if kind == "string" else in_threads)(read, pairwise(cuts)):
            for batch in table.to_batches():
                rows = slice(done, done := done + len(batch))
                _need(done <= self.count)  # or some lines end in a lone carriage return
                for at, cells in zip(self.layout.matches, batch.columns, strict=True):
                    yield rows, at, cells
        _need(done == self.count)


def _need(holds: object) -> None:
    if not holds:
        raise _NotPlain
