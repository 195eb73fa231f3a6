"""Each case's outcome, read back from the output of a sweep."""

from __future__ import annotations

import os
from collections import Counter
from typing import Any, NamedTuple

import pyarrow as pa

from selector.batch.results import writers
from selector.batch.running.piece import FINGERPRINT, VERSION
from selector.batch.solving.solve import ERROR, NONE, OK
from selector.errors import InputError, quoted
from selector.files import caps
from selector.files.decoding import read_bytes
from selector.files.tables.column import number_text
from selector.spreadsheet import as_text, from_text, visible

_NEEDED = ("case", "status", "maker", "part", "rails", "blocks_per_rail", "cost", "margin")
_NUMBERS = ("rank", "rails", "blocks_per_rail", "cost", "margin")
_WANTED = (*_NEEDED, "rank", "message", "preload_class", "cost_unit", VERSION, FINGERPRINT)
_REMEDY = "Give a file as 'selector sweep' wrote it, without --all."


class Outcome(NamedTuple):
    case: str
    status: str
    design: str  # empty unless one passes
    cost: float | None
    margin: float | None
    message: str


class Winners(NamedTuple):
    outcomes: dict[tuple[str, int], Outcome]  # by name, and how many before it have that name
    cost_unit: str
    version: str
    fingerprint: str


def read_winners(source: Any, label: str) -> Winners:
    """`source` is a path or a DataFrame, which `label` then names in messages."""
    if isinstance(source, str | os.PathLike):
        label, cells = os.fspath(source), _of_file(os.fspath(source))
    elif hasattr(source, "iloc") and hasattr(source, "columns"):
        kept = source.loc[:, source.columns.isin(_WANTED) & ~source.columns.duplicated()]
        cells = kept.astype(object).where(kept.notna(), None).to_dict("list")
    else:
        raise InputError(label, f"{quoted(source)} is no table", "Give a path or a DataFrame.")
    if missing := [name for name in _NEEDED if name not in cells]:
        raise InputError(label, f"there is no column {quoted(missing[0])}", _REMEDY)
    blank = [None] * len(cells["case"])
    columns = {name: _typed(cells.pop(name, blank), name, label) for name in _WANTED}
    if odd := set(columns["status"]) - {OK, NONE, ERROR}:
        raise InputError(label, f"{quoted(min(odd))} is not a status", _REMEDY)
    stamps = (next(filter(None, columns[name]), "") for name in ("cost_unit", VERSION, FINGERPRINT))
    return Winners(_outcomes(columns), *stamps)


def _outcomes(columns: dict[str, list[Any]]) -> dict[tuple[str, int], Outcome]:
    outcomes, seen = {}, Counter[str]()
    names = (*_NEEDED, "rank", "message", "preload_class")
    for row in zip(*(columns[name] for name in names), strict=True):
        case, status, maker, part, rails, blocks, cost, margin, rank, message, preload = row
        if rank is None or rank == 1:
            words = (maker, part, preload, f"{rails or 0:g}×{blocks or 0:g}")
            design = " ".join(filter(None, words)) if status == OK else ""
            name = _unguarded(case)
            outcomes[name, seen[name]] = Outcome(case, status, design, cost, margin, message)
            seen[name] += 1
    return outcomes


def _unguarded(name: str) -> str:
    """A frame read from our CSV still has its apostrophes, and one from `sweep` has none."""
    return name.lstrip("'") if as_text(name) != name else name


def _typed(cells: list[Any], name: str, label: str) -> list[Any]:
    """The same values whatever the format: floats or None, or else text."""
    if name not in _NUMBERS:
        texts = {cell: _text(cell) for cell in set(cells)}
        return [texts[cell] for cell in cells]
    try:
        return [None if cell is None or cell == "" else float(cell) for cell in cells]
    except (ValueError, TypeError):
        raise InputError(label, f"column {name} holds more than numbers", _REMEDY) from None


def _text(cell: object) -> str:
    if isinstance(cell, float):
        return number_text(cell)
    return "" if cell is None else visible(str(cell))


def _of_file(path: str) -> dict[str, list[Any]]:
    suffix = writers.suffix_of(path)
    if not os.path.isfile(path):
        raise InputError(path, "no such file", "Check the name and the folder.")
    if suffix == writers.XLSX:
        return _of_workbook(path)
    try:
        return _of_csv(path) if suffix == writers.CSV else _of_parquet(path)
    except (pa.ArrowException, OSError, UnicodeError):
        raise InputError(path, f"this is not a readable {suffix} file", _REMEDY) from None


def _of_csv(path: str) -> dict[str, list[Any]]:
    from pyarrow import csv

    parsing = csv.ParseOptions(newlines_in_values=True)
    with open(path, "rb") as file:
        header = file.readline(1 << 20).decode("utf-8-sig").strip().replace('"', "").split(",")
        names = [name for name in _WANTED if name in header]
        if not names:
            return {}
        # All as text, or a case named 007 would be 7 and one named NA a blank.
        texts = csv.ConvertOptions(
            include_columns=names, column_types=dict.fromkeys(names, pa.string())
        )
    columns = csv.read_csv(path, parse_options=parsing, convert_options=texts).to_pydict()
    return {name: list(map(from_text, cells)) for name, cells in columns.items()}


def _of_parquet(path: str) -> dict[str, list[Any]]:
    from pyarrow.parquet import ParquetFile

    with ParquetFile(path) as file:
        return file.read([name for name in _WANTED if name in file.schema_arrow.names]).to_pydict()


def _of_workbook(path: str) -> dict[str, list[Any]]:
    from selector.files.tables.workbook import Workbook

    workbook = Workbook(read_bytes(path, caps.TABLE_BYTES), path)
    for title in workbook.sheets(None):
        header, *rows = workbook.rows(title) or [[]]
        if "case" in header:
            places = {name: header.index(name) for name in _WANTED if name in header}
            return {name: [row[at] for row in rows] for name, at in places.items()}
    return {}
