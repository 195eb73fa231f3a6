"""What a worker is told, and what it hands back for each chunk."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple, Protocol

import pyarrow as pa

from selector.batch.inputs.cases import Chunk
from selector.batch.results.writers import csv_bytes
from selector.batch.solving.solve import ERROR, PASSED, Job, solve
from selector.version import __version__

VERSION, FINGERPRINT = "selector_version", "catalog_fingerprint"
ERRORS_SHOWN = 3


class Order(NamedTuple):
    job: Job
    fingerprint: str  # of the catalog
    as_csv: bool = False  # formatting is slow enough to be worth sharing out


class Tally(NamedTuple):
    cases: int = 0
    rows: int = 0
    passed: int = 0
    bad: int = 0
    messages: tuple[str, ...] = ()  # the first few different errors
    objected: int = 0  # rows

    def plus(self, other: Tally) -> Tally:
        return Tally(
            self.cases + other.cases,
            self.rows + other.rows,
            self.passed + other.passed,
            self.bad + other.bad,
            tuple(dict.fromkeys((*self.messages, *other.messages)))[:ERRORS_SHOWN],
            self.objected + other.objected,
        )


class Piece(NamedTuple):
    tally: Tally
    data: bytes  # CSV with its header, or an Arrow stream


class Backend(Protocol):
    def pieces(
        self, order: Order, chunks: Iterator[tuple[int, Chunk]], count: int
    ) -> Iterator[tuple[int, Piece]]:
        """A piece for each of `count` numbered chunks, as they finish. Few are held at once."""


def work(chunk: Chunk, order: Order) -> Piece:
    table = solve(chunk, order.job)
    tally = _tally(table, len(chunk.names))
    stamps = {VERSION: __version__, FINGERPRINT: order.fingerprint}
    for name, text in stamps.items():
        table = table.append_column(name, pa.repeat(text, len(table)))
    if order.as_csv:
        return Piece(tally, csv_bytes(table))
    table, sink = table.replace_schema_metadata(stamps), pa.BufferOutputStream()
    options = pa.ipc.IpcWriteOptions(compression="lz4", use_threads=False)
    with pa.ipc.new_stream(sink, table.schema, options=options) as stream:
        stream.write_table(table)
    return Piece(tally, sink.getvalue().to_pybytes())


def table_of(piece: Piece) -> pa.Table:
    return pa.ipc.open_stream(piece.data).read_all()


def _tally(table: pa.Table, cases: int) -> Tally:
    import pyarrow.compute as pc

    messages = table["message"].filter(pc.equal(table["status"], ERROR))
    shown = tuple(pc.unique(messages)[:ERRORS_SHOWN].to_pylist())
    objected = len(table["objections"].drop_null()) if "objections" in table.column_names else 0
    passed = int(table.schema.metadata[PASSED])
    return Tally(cases, len(table), passed, len(messages), shown, objected)
