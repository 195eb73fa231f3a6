"""The relative cost of parts, for when there is no price list."""

from __future__ import annotations

from functools import cache

import numpy as np

from selector.files.shipped import shipped_records
from selector.model.catalog import ESTIMATE, Catalog, Prices


def cost_index(catalog: Catalog) -> Prices:
    """a + b·s² for a block and for a metre of rail, where an HGH15CA block is 1.

    s is the rail width, or else the nominal size; for a slide table, its height. Each part
    takes a and b from the first row of catalogs/cost-index.csv that describes it.
    """
    parts = catalog.parts
    nominal = np.where(parts.kind == "slide_table", parts.height_mm, parts.size)
    s = np.where(np.isnan(parts.rail_width_mm), nominal, parts.rail_width_mm)
    block, rail = np.full((2, 1, len(catalog)), np.nan)
    for terms in reversed(_terms()):
        rows = np.flatnonzero(parts.kind == terms["kind"])
        for name in ("rolling_element", "style"):
            if terms[name]:
                rows = rows[getattr(parts, name)[rows] == terms[name]]
        if terms["size_below"]:
            rows = rows[np.fmin(parts.size[rows], s[rows]) < float(terms["size_below"])]
        block[0, rows] = float(terms["block_a"]) + float(terms["block_b"]) * s[rows] ** 2
        rail[0, rows] = float(terms["rail_a"]) + float(terms["rail_b"]) * s[rows] ** 2
    min_quantity = np.where(np.isnan(block), np.inf, 1.0)
    return Prices(min_quantity, block, rail, np.full(len(catalog), np.inf), ESTIMATE)


@cache
def _terms() -> list[dict[str, str]]:
    return shipped_records("cost-index.csv")
