"""Rows that were priced as a guide, and may yet be an accessory under words that are not known."""

from __future__ import annotations

from collections import defaultdict
from statistics import median

from selector.catalog.cost_index import cost_index
from selector.catalog.prices.rows import BLOCK, PriceRow
from selector.model.catalog import Catalog

_FAR_CHEAPER = 1 / 3  # ours: grades and preloads of one maker's block differ by much less
_CHEAPER_THAN_ITSELF = 0.6  # ours


def with_doubts(rows: list[PriceRow], catalog: Catalog) -> list[PriceRow]:
    """Doubt each block that has more than a plain code, and is far cheaper than its fellows.

    Blocks of one maker and kind are compared, each by its price over its cost index. A row
    that does not call itself a block is also held against the other rows of its own part.
    """
    parts, index = catalog.parts, cost_index(catalog).block_price[0]
    groups: dict[tuple[str, str], dict[int, float]] = defaultdict(dict)
    dearest: dict[tuple[object, ...], float] = defaultdict(float)
    for at, row in enumerate(rows):
        if row.taken_for == BLOCK and row.from_quantity == 1 and index[part := row.parts[0]] > 0:
            groups[parts.maker[part], parts.kind[part]][at] = row.price / index[part]
            dearest[_article(row)] = max(dearest[_article(row)], row.price)
    rows = list(rows)
    for levels in groups.values():
        # The dearer half, since a list may have as many accessories as blocks.
        usual = median(sorted(levels.values())[len(levels) // 2 :])
        for at, level in levels.items():
            if not (row := rows[at]).is_obscure or row.doubt:
                continue
            if level < _FAR_CHEAPER * usual:
                rows[at] = row._replace(doubt="it is far cheaper than the other blocks")
            elif not row.says_block and row.price < _CHEAPER_THAN_ITSELF * dearest[_article(row)]:
                rows[at] = row._replace(doubt="another row has this block at a far higher price")
    return rows


def _article(row: PriceRow) -> tuple[object, ...]:
    return row.parts, row.preload, row.accuracy
