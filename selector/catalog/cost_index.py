"""The relative cost of parts, for when there is no price list."""

from __future__ import annotations

from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np

from selector.catalog.shipped import shipped_path, shipped_records
from selector.errors import InputError
from selector.model.catalog import ESTIMATE, KINDS, Catalog, Prices, has_style

_FILE = "cost-index.csv"


class _Terms(NamedTuple):
    kind: str
    rolling_element: str  # empty for any
    style: str
    size_below: float
    block_a: float
    block_b: float
    rail_a: float
    rail_b: float


@lru_cache(maxsize=4)
def cost_index(catalog: Catalog) -> Prices:
    """a + b·s² for a block and for a metre of rail, where an HGH15CA block is 1.

    s is the rail width, or else the nominal size; for a slide table, its height, and for a
    bushing, its shaft's diameter. Each part takes a and b from the first row of
    catalogs/cost-index.csv that describes it.
    """
    parts = catalog.parts
    of_kind = {kind: parts.kind == kind for kind in KINDS}
    nominal = np.where(of_kind["slide_table"], parts.height_mm, parts.size)
    s = np.where(np.isnan(parts.rail_width_mm), nominal, parts.rail_width_mm)
    block, rail = np.full((2, 1, len(catalog)), np.nan)
    # Under a supported shaft, the rail width is that of the support's foot.
    s = np.where(of_kind["bushing"] & ~np.isnan(nominal), nominal, s)
    for terms in reversed(_terms()):
        rows = np.flatnonzero(of_kind.get(terms.kind, False))
        if terms.rolling_element:
            rows = rows[parts.rolling_element[rows] == terms.rolling_element]
        if terms.style:
            rows = rows[has_style(parts.take(rows), terms.style)]
        rows = rows[np.fmin(parts.size[rows], s[rows]) < terms.size_below]
        block[0, rows] = terms.block_a + terms.block_b * s[rows] ** 2
        rail[0, rows] = terms.rail_a + terms.rail_b * s[rows] ** 2
    min_quantity = np.where(np.isnan(block), np.inf, 1.0)
    return Prices(min_quantity, block, rail, np.full(len(catalog), np.inf), ESTIMATE)


@cache
def _terms() -> list[_Terms]:
    try:
        return [
            _Terms(
                row["kind"],
                row["rolling_element"],
                row["style"],
                float(row["size_below"] or "inf"),
                *(float(row[name]) for name in ("block_a", "block_b", "rail_a", "rail_b")),
            )
            for row in shipped_records(_FILE)
        ]
    except (KeyError, ValueError) as error:  # users are invited to edit this file
        remedy = "Keep its columns, and save it as UTF-8 with commas and decimal points."
        raise InputError(shipped_path(_FILE), "the cost index cannot be read", remedy) from error
