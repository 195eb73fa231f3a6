"""A column's text, packed a block to a string: a fraction of the memory of a string a cell."""

from __future__ import annotations

import sys
from collections.abc import Sequence
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np

from selector.model.columns import Floats, in_chunks

SMALL_BLOCK = 1024  # cells
GAP = "\0"  # between cells; a text file that holds one is refused
DASHES = frozenset(("-", "--", "---", "–", "—", "−", "―", "－", "ー"))


class Block(NamedTuple):
    text: str
    size: int  # in cells, at least one

    def cells(self) -> list[str]:
        return self.text.split(GAP)


def pack(cells: Sequence[str]) -> Block:
    return tidied(Block(GAP.join(cells), len(cells)))


def tidied(block: Block) -> Block:
    """The cells stripped, with plain spaces, and with a dash made blank."""
    text, edged = block.text, f"{GAP}{block.text}{GAP}"
    is_ascii = text.isascii()
    is_padded = " " in text and (f" {GAP}" in edged or f"{GAP} " in edged)
    if not is_ascii or is_padded or "\t" in text or "\n" in text or "\r" in text:
        text = GAP.join([cell.strip() for cell in block.cells()])
        edged = text + GAP
    if not is_ascii or ("-" in text and f"-{GAP}" in edged):
        text = GAP.join(["" if cell in DASHES else cell for cell in text.split(GAP)])
    return Block(text.replace("\xa0", " "), block.size)


def in_parts(block: Block, size: int) -> list[Block]:
    cells = block.cells()
    return [Block(GAP.join(cells[rows]), len(cells[rows])) for rows in in_chunks(block.size, size)]


def floats(block: Block) -> Floats:
    """Raises ValueError unless every cell is blank or a number with a decimal point."""
    if block.size > SMALL_BLOCK and "pyarrow" in sys.modules:  # many times as quick, once loaded
        from pyarrow import BufferReader, csv, system_memory_pool

        with suppress(ValueError):
            (column,) = csv.read_csv(
                BufferReader(block.text.replace(GAP, "\n").encode() + b"\n"),
                csv.ReadOptions(column_names=["cell"], use_threads=False),
                csv.ParseOptions(quote_char=False, ignore_empty_lines=False),
                csv.ConvertOptions(column_types={"cell": "float64"}, null_values=[]),
                system_memory_pool(),
            ).columns
            if len(column) == block.size:
                return np.concatenate([arrow_floats(each) for each in column.chunks])
    cells = block.cells()
    return np.array(cells if all(cells) else [cell or "nan" for cell in cells], float)


def arrow_floats(array: Any) -> Floats:
    """PyArrow's own way to NumPy would load pandas."""
    return np.frombuffer(array.buffers()[1], float, len(array))


def cut(blocks: Sequence[Block], start: int, stop: int) -> list[Block]:
    """The blocks that hold just the cells from `start` up to `stop`."""
    kept = []
    for block in blocks:
        if start <= 0 and block.size <= stop:
            kept.append(block)
        elif max(start, 0) < min(stop, block.size):
            cells = block.cells()[max(start, 0) : stop]
            kept.append(Block(GAP.join(cells), len(cells)))
        start, stop = start - block.size, stop - block.size
    return kept
