"""What parts cost: a user's price list, or the relative index."""

from __future__ import annotations

import os

from selector.files.cost_index import cost_index
from selector.model.catalog import Catalog, Prices

__all__ = ["cost_index", "load_prices"]


def load_prices(
    path: str | os.PathLike[str],
    catalog: Catalog,
    *,
    encoding: str | None = None,
    sheet: str | None = None,
) -> Prices:
    """The prices that a file gives for the catalog's parts, in one currency."""
    # Imported here: a query that uses the index should not wait for the table reader.
    from selector.files.price_list import read_price_list

    return read_price_list(path, catalog, encoding, sheet)
