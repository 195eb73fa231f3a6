"""Loading catalogs (the built-in one, a user's own, or several together) and their prices."""

from __future__ import annotations

from collections.abc import Iterable, Mapping

import numpy as np

from selector.catalog.builtin import builtin_catalog
from selector.errors import InputError, quoted
from selector.files import FilePath
from selector.model.catalog import Catalog, Prices

BUILTIN = "builtin"


def load_catalog(
    *sources: FilePath,
    encoding: str | None = None,
    sheet: str | None = None,
    columns: Mapping[str, str] | None = None,
) -> Catalog:
    """The parts of the given files; "builtin", or no file at all, is the built-in catalog.

    A part of the user's own replaces a built-in part, or one in an earlier file, of its name.
    `columns` names the files' own headers, as in `{"C": "Cdyn (kN)", "rating_km": "2e6 in"}`.
    """
    paths = list(dict.fromkeys(source for source in sources if source != BUILTIN))
    if columns and not paths:
        what = "there is no catalog of your own to have these columns"
        raise InputError("--catalog-column", what, "Give its file with --catalog.")
    if not paths:
        return builtin_catalog()
    # Imported here: a query on the built-in catalog should not wait for the table reader.
    from selector.catalog.merge import merged
    from selector.catalog.named_columns import NamedColumns
    from selector.catalog.user import read_user_catalog

    catalogs = [builtin_catalog()] if BUILTIN in sources else []
    named = NamedColumns(columns, files=len(paths))
    catalogs += [
        read_user_catalog(path, encoding=encoding, sheet=sheet, named=named) for path in paths
    ]
    return merged(catalogs)


def named_headers(texts: Iterable[str]) -> dict[str, str]:
    """Turn texts such as "C=Cdyn (kN)" into the `columns` of `load_catalog`."""
    columns: dict[str, str] = {}
    for text in texts:
        key, _, header = map(str.strip, text.partition("="))
        if not (key and header):
            what = f"{quoted(text)} is not KEY=HEADER"
            raise InputError("--catalog-column", what, "Write it like 'C=Cdyn (kN)'.")
        if columns.setdefault(key, header) != header:
            raise InputError("--catalog-column", f"{quoted(key)} is named twice", "Keep one.")
    return columns


def load_prices(
    path: FilePath,
    catalog: Catalog,
    *,
    encoding: str | None = None,
    sheet: str | None = None,
) -> Prices:
    """The prices that a file gives for the catalog's parts, in one currency."""
    # Imported here: a query that uses the index should not wait for the table reader.
    from selector.catalog.prices.reader import read_price_list

    return read_price_list(path, catalog, encoding, sheet).prices


def fingerprint(catalog: Catalog) -> str:
    """A short hash that changes whenever a figure or a name does."""
    import hashlib

    digest = hashlib.sha256()
    for table in (catalog.parts, catalog.preloads):
        for name in type(table).__annotations__:
            digest.update(f"({name!a}, [{', '.join(_written(getattr(table, name)))}])".encode())
    return digest.hexdigest()[:12]


def _written(column: np.ndarray) -> Iterable[str]:
    """Each cell as Python writes it. That is slow for a float, and most of them are repeats."""
    if column.dtype != float:
        return map(ascii, column.tolist())
    bits, place = np.unique(column.view(np.int64), return_inverse=True)
    return np.array(list(map(ascii, bits.view(float).tolist())), object)[place].tolist()
