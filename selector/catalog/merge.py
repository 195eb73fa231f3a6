"""Several catalogs as one."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import compress
from typing import Any

import numpy as np

from selector.catalog.names.reading import name_key
from selector.errors import some_names
from selector.model.catalog import Catalog, Parts, PreloadClasses, read_only
from selector.model.columns import Columns, Flags


def merged(catalogs: Sequence[Catalog]) -> Catalog:
    """A later catalog's part replaces the earlier one that its name meant, and takes the name."""
    if len(catalogs) == 1:
        return catalogs[0]
    parts = _stacked([catalog.parts for catalog in catalogs])
    kept = _settle_names(parts, [len(catalog) for catalog in catalogs])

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
        {key: names for catalog in catalogs for key, names in catalog.shop_names.items()},
    )


def _settle_names(parts: dict[str, Any], counts: list[int]) -> Flags:
    """The rows that are not replaced. `keeps_name` is left on one of each name at most."""
    kept, keeps_name = np.ones(sum(counts), bool), parts["keeps_name"]
    earlier: dict[str, list[int]] = {}
    start = 0
    for count in counts:
        added: dict[str, list[int]] = {}
        for row in range(start, start := start + count):
            added.setdefault(name_key(parts["part"][row]), []).append(row)
        for key, rows in added.items():
            namesakes = earlier.get(key, [])
            for row in rows if namesakes else ():
                replaced, is_same_part = _meant(parts, row, namesakes)
                kept[replaced] = False
                keeps_name[row] |= is_same_part and keeps_name[replaced].any()
            if namesakes and keeps_name[rows].any():
                keeps_name[namesakes] = False
            earlier[key] = [row for row in namesakes if kept[row]] + rows
    return kept


def _meant(parts: dict[str, Any], row: int, namesakes: list[int]) -> tuple[list[int], bool]:
    """The one that the row's maker, series and name mean, if any; and whether the series agrees."""
    for column in ("maker", "series"):
        own = name_key(parts[column][row])
        alike = [
            other
            for other in namesakes
            if own in map(name_key, (parts[column][other], *parts[column][other].split()))
        ]
        namesakes = alike or namesakes
    if namesakes[1:]:
        namesakes = [other for other in namesakes if parts["keeps_name"][other]]
    return namesakes, bool(alike) and all(
        name_key(parts["maker"][other]) == name_key(parts["maker"][row]) for other in namesakes
    )


def _stacked(tables: Sequence[Columns]) -> dict[str, Any]:
    names = type(tables[0]).__annotations__
    return {name: np.concatenate([getattr(table, name) for table in tables]) for name in names}


def _only(columns: dict[str, Any], rows: Flags) -> dict[str, Any]:
    return {name: column[rows] for name, column in columns.items()}
