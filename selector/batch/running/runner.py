"""Cutting cases into chunks, and having them solved here or on a cluster."""

from __future__ import annotations

from collections.abc import Generator, Sequence
from contextlib import suppress

import pyarrow as pa

from selector.api import check_count
from selector.batch.inputs.cases import CaseList, Chunk
from selector.batch.running.local import backend_for
from selector.batch.running.piece import Backend, Order, Piece, table_of
from selector.batch.solving.solve import Job
from selector.catalog.load import fingerprint
from selector.errors import InputError
from selector.mechanics.duty.sampling import quick_is_exact
from selector.search.candidates import has_free_span

# A chunk has a fixed cost of some thousand cases, and its memory grows with its size.
FEWEST_CASES, MOST_CASES = 2_000, 12_500
_CHUNKS_WANTED = 8
_UNLIKE_CASES = 64  # each read by itself, and perhaps solved so too
_MOST_ROWS = 100_000
_CANDIDATES_A_PART = 4


def chunk_size(cases: CaseList, job: Job) -> int:
    """It never depends on the workers, so a run can be resumed with any number of them."""
    size = min(max(-(-len(cases) // _CHUNKS_WANTED), FEWEST_CASES), MOST_CASES)
    if size == MOST_CASES and _is_quick(cases):
        size *= 2
    # Cases are solved together only if their text cells, such as a file's name, are the same.
    if max((len(column.kinds) for column in cases.columns), default=0) > max(len(cases) / 4, 16):
        size = _UNLIKE_CASES
    candidates = _CANDIDATES_A_PART * len(job.catalog)
    rows_a_case = candidates if job.every_candidate else min(job.top, candidates)
    return max(min(size, _MOST_ROWS // max(rows_a_case, 1)), 1)


def _is_quick(cases: CaseList) -> bool:
    """Whether the first case is of the plain sort, of which a chunk takes under a second."""
    with suppress(InputError):
        axis = cases.axis(0)
        return not has_free_span(axis.layout) and quick_is_exact(axis, travelling=False)
    return False


def chunk_count(cases: CaseList, job: Job) -> int:
    return max(-(-len(cases) // chunk_size(cases, job)), 1)


def pieces(
    cases: CaseList, order: Order, numbers: Sequence[int], backend: Backend, read: dict[int, Chunk]
) -> Generator[tuple[int, Piece]]:
    """The numbered chunks, solved, as they finish. Closing it stops the workers.

    `read` holds chunks that are read already, and gives each up as it is used.
    """
    size = chunk_size(cases, order.job)
    chunks = (
        (n, read.pop(n) if n in read else cases.chunk(n * size, (n + 1) * size)) for n in numbers
    )
    if numbers:
        yield from backend.pieces(order, chunks, len(numbers))


def solved(
    cases: CaseList, job: Job, *, workers: int | None = None, scheduler: str | None = None
) -> pa.Table:
    """Every result, in memory and in input order."""
    check_count(workers, "workers")
    order, numbers = Order(job, fingerprint(job.catalog)), range(chunk_count(cases, job))
    done = dict(pieces(cases, order, numbers, backend_for(workers, scheduler), {}))
    return pa.concat_tables(table_of(done.pop(number)) for number in numbers)
