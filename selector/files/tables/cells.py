"""A column's text, packed a block to a string: a fraction of the memory of a string a cell."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

GAP = "\0"  # between cells; a text file that holds one is refused
DASHES = frozenset(("-", "--", "---", "–", "—", "−", "―", "－", "ー"))


class Block(NamedTuple):
    text: str
    size: int  # in cells, at least one

    def cells(self) -> list[str]:
        return self.text.split(GAP)


def pack(cells: Sequence[str]) -> Block:
    """The cells stripped, with plain spaces, and with a dash made blank."""
    text = GAP.join(cells)
    is_ascii = text.isascii()
    if not is_ascii or " " in text or "\t" in text or "\n" in text or "\r" in text:
        cells = [cell.strip() for cell in cells]
        text = GAP.join(cells)
    if (not is_ascii or "-" in text) and not DASHES.isdisjoint(cells):
        text = GAP.join("" if cell in DASHES else cell for cell in cells)
    return Block(text.replace("\xa0", " "), len(cells))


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
