"""Each case's outcome, read back from the output of a sweep."""

from __future__ import annotations

import math
import os
from collections import Counter
from typing import Any, NamedTuple

import pyarrow as pa

from selector.batch.running.piece import FINGERPRINT, VERSION
from selector.batch.solving.solve import ERROR, NONE, OK
from selector.errors import InputError, quoted
from selector.files.overwriting import declare_input
from selector.files.tables.cells import DASHES
from selector.files.tables.column import Column
from selector.files.tables.headers import Heading
from selector.files.tables.reader import Table, read_table, table_from_frame
from selector.spreadsheet import as_text, from_text, visible

_NEEDED = ("case", "status", "maker", "part", "rails", "blocks_per_rail", "cost", "margin")
_NUMBERS = ("rank", "rails", "blocks_per_rail", "cost", "margin")
_WANTED = (
    *_NEEDED,
    "rank",
    "message",
    "series",
    "preload_class",
    "cost_unit",
    VERSION,
    FINGERPRINT,
)
_HEADINGS = [Heading(name, ("number",) if name in _NUMBERS else ()) for name in _WANTED]
_REMEDY = "Give a file that 'selector sweep' wrote, without --all."


class Outcome(NamedTuple):
    case: str
    status: str
    design: str  # empty unless one passes
    cost: float | None
    margin: float | None
    message: str
    series: str = ""  # one maker may use a name in two series


class Winners(NamedTuple):
    outcomes: dict[tuple[str, int], Outcome]  # by name, and how many before it have that name
    cost_unit: str
    version: str
    fingerprint: str
    notes: list[str]  # on how it was read


def read_winners(source: Any, label: str, encoding: str | None = None) -> Winners:
    """`source` is a path or a DataFrame, which `label` then names in messages."""
    try:
        table = _table(source, label, encoding)
    except InputError as error:
        if not error.what.startswith(("there is no column", "no column")):
            raise
        raise InputError(
            os.fspath(source) if _is_path(source) else label, error.what, _REMEDY
        ) from None
    columns = {name: _cells(table.columns.get(name), len(table), name) for name in _WANTED}
    if odd := set(columns["status"]) - {OK, NONE, ERROR}:
        raise InputError(table.name, f"{quoted(min(odd))} is not a status", _REMEDY)
    unit, version, fingerprint = (
        next(filter(None, columns[name]), "") for name in ("cost_unit", VERSION, FINGERPRINT)
    )
    # A file turned over to decimal commas may have them in its version too.
    return Winners(_outcomes(columns), unit, version.replace(",", "."), fingerprint, table.notes)


def _is_path(source: Any) -> bool:
    return isinstance(source, str | os.PathLike)


def _table(source: Any, label: str, encoding: str | None) -> Table:
    if not _is_path(source):
        if not (hasattr(source, "iloc") and hasattr(source, "columns")):
            raise InputError(label, f"{quoted(source)} is no table", "Give a path or a DataFrame.")
        frame = source.loc[:, source.columns.isin(_WANTED) & ~source.columns.duplicated()]
    elif (frame := _parquet_frame(label := os.fspath(source))) is None:
        return read_table(source, _HEADINGS, required=_NEEDED, encoding=encoding, verbatim=True)
    return table_from_frame(frame, _HEADINGS, required=_NEEDED, name=label, verbatim=True)


def _parquet_frame(path: str) -> Any:
    """None if the file is of another kind."""
    if not os.path.isfile(path):
        return None
    declare_input(path)
    try:
        # Given the name, pyarrow would take one with a colon for a URI.
        with open(path, "rb") as file:
            if file.read(4) != b"PAR1":
                return None
            from pyarrow.parquet import ParquetFile

            parquet = ParquetFile(file)
            names = [name for name in _WANTED if name in parquet.schema_arrow.names]
            return parquet.read(names).to_pandas()
    except (pa.ArrowException, OSError, UnicodeError) as error:
        reason = getattr(error, "strerror", None) or "it is not a whole Parquet file"
        raise InputError(path, f"cannot be read ({reason})", _REMEDY) from None


def _outcomes(columns: dict[str, list[Any]]) -> dict[tuple[str, int], Outcome]:
    outcomes, seen = {}, Counter[str]()
    names = (*_NEEDED, "rank", "message", "preload_class", "series")
    for row in zip(*(columns[name] for name in names), strict=True):
        case, status, maker, part, rails, blocks, cost, margin, rank, message, preload, series = row
        if rank is None or rank == 1:
            words = (*map(_unguarded, (maker, part, preload)), f"{rails or 0:g}×{blocks or 0:g}")
            design = " ".join(filter(None, words)) if status == OK else ""
            name = _unguarded(case)
            outcome = Outcome(case, status, design, cost, margin, message, _unguarded(series))
            outcomes[name, seen[name]] = outcome
            seen[name] += 1
    return outcomes


def _unguarded(name: str) -> str:
    """A frame read from our CSV still has its apostrophes, and one from `sweep` has none."""
    name = name.lstrip("'") if as_text(name) != name else name
    return "" if name in DASHES else name  # as the table reader has it where there is no guard


def _cells(column: Column | None, count: int, name: str) -> list[Any]:
    """A column as floats or None, or else as text, whichever format it was read from."""
    if column is None:
        return [None if name in _NUMBERS else ""] * count
    if name not in _NUMBERS:
        cells = column.texts()
        texts = {cell: visible(from_text(cell)) for cell in set(cells)}
        return [texts[cell] for cell in cells]
    values, _, problems = column.quantities()
    for index, error in problems.items():
        if column.cells[index] != "inf":  # the margin of a design that carries nothing
            raise error
        values[index] = math.inf
    return [None if math.isnan(value) else value for value in values.tolist()]
