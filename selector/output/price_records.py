"""The rows of a price list as plain values, for JSON and CSV. An unknown value is None."""

from __future__ import annotations

from selector.catalog.names.part_names import shortest_name
from selector.catalog.prices.rows import SET, PriceRow
from selector.model.catalog import Catalog
from selector.model.design import plain
from selector.output.catalog_records import Record

PRICE_ROW_KEYS = (
    *("row", "text", "taken_for", "parts", "price", "price_per_m", "length_mm", "blocks_per_rail"),
    *("rails", "preload_class", "accuracy", "min_quantity", "stock", "unknown", "why"),
)


def price_row_record(catalog: Catalog, row: PriceRow) -> Record:
    is_set = row.taken_for == SET
    values = (
        *(row.number, row.text, row.taken_for, [shortest_name(catalog, p) for p in row.parts]),
        *(row.price, row.per_metre, row.length_mm),
        *((row.blocks, row.rails) if is_set else (None, None)),
        *(row.preload, row.accuracy, row.from_quantity if row.is_priced else None, row.stock),
        *(row.unknown, row.why or (row.doubt if row.is_priced else "") or None),
    )
    return dict(zip(PRICE_ROW_KEYS, map(plain, values), strict=True))
