"""A parsed catalog kept beside the bytecode, as Python keeps a compiled module.

A snapshot holds plain values only. It serves while every file that went into it is unchanged, and
one that cannot be read or written is passed over, since it only saves time.
"""

from __future__ import annotations

import marshal
import os
import time
import zlib
from collections.abc import Callable, Iterable
from contextlib import suppress
from typing import Any, TypeAlias

import numpy as np

from selector.model.catalog import (
    Catalog,
    OptionField,
    Parts,
    PreloadClasses,
    SeriesNotes,
    ShopNames,
    read_only,
)
from selector.model.columns import Columns

Stamp: TypeAlias = tuple[str, int, int, int]  # a path, its size, and the times of its last changes
# A file's clock may be this coarse, so a second edit within it could leave the same stamp.
SETTLING_NS = 2 * 10**9
_CHECKSUM_BYTES = 4


def stamps(paths: Iterable[str]) -> list[Stamp]:
    """A path that leads to no file, such as an editor's lock, has none."""
    found = []
    for path in paths:
        with suppress(OSError):
            status = os.stat(path)
            found.append((path, status.st_size, status.st_mtime_ns, status.st_ctime_ns))
    return found


def kept_at(path: str, sources: list[Stamp], parse: Callable[[], Catalog]) -> Catalog:
    """The snapshot of these sources, or else what `parse` makes of them, which is then kept."""
    if (catalog := _read(path, sources)) is not None:
        return catalog
    now = time.time_ns()
    catalog = parse()
    if all(abs(now - changed) >= SETTLING_NS for _, _, *times in sources for changed in times):
        with suppress(OSError):
            _write(path, sources, catalog)
    return catalog


def _read(path: str, sources: list[Stamp]) -> Catalog | None:
    try:
        with open(path, "rb") as file:
            checksum, body = file.read(_CHECKSUM_BYTES), file.read()
        if checksum != _checksum(body):
            return None
        made_from, values = marshal.loads(body)
    except (OSError, EOFError, ValueError, TypeError):
        return None
    return _from_values(*values) if made_from == sources else None


def _write(path: str, sources: list[Stamp], catalog: Catalog) -> None:
    from selector.files.safe_writing import replacing

    os.makedirs(os.path.dirname(path), exist_ok=True)
    with replacing(path) as file:
        body = marshal.dumps((sources, _as_values(catalog)))
        file.write(_checksum(body) + body)


def _checksum(body: bytes) -> bytes:
    return zlib.crc32(body).to_bytes(_CHECKSUM_BYTES)


def _as_values(catalog: Catalog) -> tuple[Any, ...]:
    notes = {each: place for place, each in enumerate(dict.fromkeys(catalog.series_notes))}
    return (
        _packed(catalog.parts),
        _packed(catalog.preloads),
        ([_plain_notes(each) for each in notes], [notes[each] for each in catalog.series_notes]),
        dict(catalog.sources),
        catalog.notes,
        {series: tuple(names) for series, names in catalog.shop_names.items()},
    )


def _from_values(
    parts: Any, preloads: Any, series_notes: Any, sources: Any, notes: Any, shop_names: Any
) -> Catalog:
    distinct, places = [_notes(*each) for each in series_notes[0]], series_notes[1]
    return Catalog(
        Parts(**_unpacked(parts)),
        PreloadClasses(**_unpacked(preloads)),
        tuple(distinct[place] for place in places),
        sources,
        notes,
        {series: ShopNames(*names) for series, names in shop_names.items()},
    )


def _plain_notes(notes: SeriesNotes) -> tuple[Any, ...]:
    """Marshal takes no named tuples."""
    return tuple(notes._replace(option_fields=())), tuple(map(tuple, notes.option_fields))


def _notes(plain: Any, option_fields: Any) -> SeriesNotes:
    return SeriesNotes(*plain)._replace(option_fields=tuple(map(OptionField._make, option_fields)))


def _packed(table: Columns) -> dict[str, Any]:
    """Each column as its distinct values, and the place of each cell among them."""
    packed = {}
    for name in type(table).__annotations__:
        column = getattr(table, name)
        # Figures are compared bit for bit, which keeps the sign of a zero.
        cells = column.view(np.int64) if column.dtype == float else column
        _, first, places = np.unique(cells, return_index=True, return_inverse=True)
        places = places.astype(np.min_scalar_type(len(first)))
        packed[name] = _plain(column[first]), _plain(places)
    return packed


def _unpacked(packed: dict[str, Any]) -> dict[str, Any]:
    return read_only(
        {name: _array(*values).take(_array(*places)) for name, (values, places) in packed.items()}
    )


def _plain(array: np.ndarray) -> tuple[str, list[str] | bytes]:
    return array.dtype.str, array.tolist() if array.dtype == object else array.tobytes()


def _array(dtype: str, cells: list[str] | bytes) -> np.ndarray:
    return np.frombuffer(cells, dtype) if isinstance(cells, bytes) else np.array(cells, dtype)
