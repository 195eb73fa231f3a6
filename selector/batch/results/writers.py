"""Tables of results as CSV, Parquet or XLSX files, or as a DataFrame."""

from __future__ import annotations

import os
from collections.abc import Iterable
from contextlib import suppress
from itertools import chain
from typing import TYPE_CHECKING, BinaryIO

import pyarrow as pa
import pyarrow.csv

from selector.errors import InputError
from selector.files import FilePath
from selector.files.safe_writing import check_writable, replacing, writing
from selector.spreadsheet import as_text, csv_text, visible

if TYPE_CHECKING:
    import pandas as pd

CSV, PARQUET, XLSX = ".csv", ".parquet", ".xlsx"
SHEET_ROWS = 1_048_575  # beneath the header
# Every text that `as_text` or `visible` would change matches this.
_SUSPECT = r"^[' ]*[-=+@]|[\x00-\x1f\x7f-\x9f]"
_ROWS_AT_ONCE = 50_000


def suffix_of(path: FilePath) -> str:
    suffix = os.path.splitext(path)[1].lower()
    if suffix not in (CSV, PARQUET, XLSX):
        what = "the name does not tell the format"
        raise InputError(os.fspath(path), what, f"End it in {CSV}, {PARQUET} or {XLSX}.")
    return suffix


def check_output(path: FilePath) -> None:
    """Refuse, before any work is done, a file that could not be written."""
    suffix_of(path)
    check_writable(path)


def check_rows(path: FilePath, rows: int) -> None:
    if rows > SHEET_ROWS and suffix_of(path) == XLSX:
        what = f"a sheet holds {SHEET_ROWS:,} rows, and there are {rows:,} or more"
        raise InputError(os.fspath(path), what, f"Write {PARQUET} or {CSV} instead.")


def write_table(table: pa.Table, path: FilePath) -> None:
    suffix = suffix_of(path)
    check_rows(path, len(table))
    starts = range(0, max(len(table), 1), _ROWS_AT_ONCE)
    with writing(os.fspath(path), "Check the path and the disk."), replacing(path) as file:
        slices = (table.slice(start, _ROWS_AT_ONCE) for start in starts)
        write_tables(slices, len(table), file, suffix)


def write_tables(tables: Iterable[pa.Table], row_count: int, file: BinaryIO, suffix: str) -> None:
    """One or more tables of one schema, end to end, holding one at a time."""
    if suffix == CSV:
        write_csv_parts(map(csv_bytes, tables), file)
        return
    tables = iter(tables)
    first = next(tables)
    if suffix == XLSX:
        from selector.batch.results.xlsx import write_workbook

        write_workbook(first.column_names, chain([first], tables), row_count, file)
    else:
        from pyarrow.parquet import ParquetWriter

        with ParquetWriter(file, first.schema) as writer:
            for table in chain([first], tables):
                writer.write_table(table)


def write_csv_parts(parts: Iterable[bytes], file: BinaryIO) -> None:
    """Each part has the header, which is written once."""
    for number, part in enumerate(parts):
        file.write(memoryview(part)[part.index(b"\n") + 1 if number else 0 :])


def csv_bytes(table: pa.Table) -> bytes:
    """Floats read back exactly, and no text can be taken for a formula."""
    guarded = [_guarded(each) if _is_text(each.type) else _whole(each) for each in table.columns]
    sink = pa.BufferOutputStream()
    sink.write(csv_text((" ".join(name.split()) for name in table.column_names), []).encode())
    options = pyarrow.csv.WriteOptions(include_header=False, batch_size=4096)
    pyarrow.csv.write_csv(pa.table(guarded, table.column_names), sink, options)
    return sink.getvalue().to_pybytes()


def _whole(column: pa.ChunkedArray) -> pa.ChunkedArray:
    """Whole numbers are written twice as fast as floats, and look the same."""
    if pa.types.is_floating(column.type):
        with suppress(pa.ArrowInvalid):
            return column.cast(pa.int32())
    return column


def _is_text(kind: pa.DataType) -> bool:
    return pa.types.is_string(kind) or pa.types.is_large_string(kind)


def _guarded(column: pa.ChunkedArray) -> pa.ChunkedArray:
    import pyarrow.compute as pc  # slow to load, and a sweep's own process has no use for it

    texts = pc.unique(column).drop_null()
    if not pc.any(pc.match_substring_regex(texts, _SUSPECT)).as_py():
        return column
    safe = pa.array([as_text(visible(text)) for text in texts.to_pylist()], column.type)
    return safe.take(pc.index_in(column, texts))


def to_frame(table: pa.Table) -> pd.DataFrame:
    """Counts and flags keep their types where some rows have none."""
    import pandas as pd

    return table.to_pandas(
        types_mapper={pa.int64(): pd.Int64Dtype(), pa.bool_(): pd.BooleanDtype()}.get
    )
