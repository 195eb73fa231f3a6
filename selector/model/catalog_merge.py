"""Several catalogs as one."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import compress
from typing import Any

import numpy as np

from selector.model.catalog import Catalog, Parts, PreloadClasses, read_only
from selector.model.columns import Columns, Flags
from selector.model.part_names import name_key, some_names


def merged(catalogs: Sequence[Catalog]) -> Catalog:
    """Where two have a part of one name, the later one's stands."""
    if len(catalogs) == 1:
        return catalogs[0]
    parts = _stacked([catalog.parts for catalog in catalogs])
    last_row = {name_key(name): row for row, name in enumerate(parts["part"])}
    kept = np.zeros(len(parts["part"]), dtype=bool)
    kept[list(last_row.values())] = True

    starts = np.cumsum([0, *map(len, catalogs[:-1])])
    classes = _stacked(
        [
            catalog.preloads.replace(part=catalog.preloads.part + start)
            for catalog, start in zip(catalogs, starts, strict=True)
        ]
    )
    class_kept = kept[classes["part"]]
    classes["part"] = (np.cumsum(kept, dtype=np.intp) - 1)[classes["part"]]

    notes = [note for catalog in catalogs for note in catalog.notes]
    for whose, what in (
        (parts["built_in"], "Your own figures replace the built-in ones"),
        (~parts["built_in"], "A later file's figures replace an earlier file's"),
    ):
        if replaced := parts["part"][whose & ~kept].tolist():
            notes.append(f"{what} for {some_names(replaced)}.")
    series_notes = (each for catalog in catalogs for each in catalog.series_notes)
    return Catalog(
        Parts(**read_only(_only(parts, kept))),
        PreloadClasses(**read_only(_only(classes, class_kept))),
        tuple(compress(series_notes, kept)),
        {key: title for catalog in catalogs for key, title in catalog.sources.items()},
        tuple(notes),
    )


def _stacked(tables: Sequence[Columns]) -> dict[str, Any]:
    names = type(tables[0]).__annotations__
    return {name: np.concatenate([getattr(table, name) for table in tables]) for name in names}


def _only(columns: dict[str, Any], rows: Flags) -> dict[str, Any]:
    return {name: column[rows] for name, column in columns.items()}
