"""A sweep to a file, which loses nothing however it is stopped."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import closing
from functools import reduce
from typing import NamedTuple

from selector.batch.inputs.cases import CaseList
from selector.batch.overview import overview
from selector.batch.results import writers
from selector.batch.running.checkpoints import Checkpoints
from selector.batch.running.piece import Backend, Order, Piece, Tally, table_of
from selector.batch.running.runner import chunk_count, pieces
from selector.batch.solving.solve import Job
from selector.errors import InputError
from selector.files.catalog.load import fingerprint
from selector.files.overwriting import declare_output
from selector.files.safe_writing import locked, replacing, writing

_REMEDY = "Make room or check the disk, then run again with --resume."


class Summary(NamedTuple):
    tally: Tally
    resumed: int  # cases that an earlier run had finished
    fingerprint: str
    alerts: tuple[str, ...]
    assumptions: list[str]


def sweep_to_file(
    cases: CaseList,
    job: Job,
    output: str,
    backend: Backend,
    *,
    resume: bool,
    progress: Callable[[int], None],
) -> Summary:
    """`progress` is told how many cases are safe on the disk: at the start, and after a chunk."""
    suffix, count = writers.suffix_of(output), chunk_count(cases, job)
    writers.check_rows(output, len(cases))
    order = Order(job, fingerprint(job.catalog), as_csv=suffix == writers.CSV)
    with locked(output), writing(output, _REMEDY):
        found, store = overview(cases, order), Checkpoints(output)
        declare_output(output)  # now that every file of the cases has been read
        try:
            tallies = store.begin(found.identity, resume)
            resumed = _total(tallies).cases
            left = [number for number in range(count) if number not in tallies]

            def in_order(finishing: Iterator[tuple[int, Piece]]) -> Iterator[Piece]:
                """Each piece is saved as it finishes, and handed on when its turn has come."""
                so_far, fresh = _total(tallies), {}
                _check_usable(so_far, cases, output, store)
                progress(resumed)
                for turn in range(count):
                    while turn not in tallies:
                        number, piece = next(finishing)
                        store.save(number, piece)
                        tallies[number], so_far = piece.tally, so_far.plus(piece.tally)
                        _check_usable(so_far, cases, output, store)
                        progress(so_far.cases)
                        fresh = {number: piece}
                    yield fresh.pop(turn) if turn in fresh else store.load(turn)

            with (
                closing(pieces(cases, order, left, backend)) as finishing,
                replacing(output, store.draft) as file,
            ):
                if suffix == writers.CSV:  # written while later chunks are solved
                    writers.write_csv_parts((piece.data for piece in in_order(finishing)), file)
                else:
                    rows = sum(piece.tally.rows for piece in in_order(finishing))
                    kept = map(table_of, map(store.load, range(count)))
                    writers.write_tables(kept, rows, file, suffix)
        except BaseException:
            store.keep_if_any()
            raise
        store.remove()
    return Summary(_total(tallies), resumed, order.fingerprint, found.alerts, found.assumptions)


def _total(tallies: dict[int, Tally]) -> Tally:
    return reduce(Tally.plus, (tallies[number] for number in sorted(tallies)), Tally())


def _check_usable(tally: Tally, cases: CaseList, output: str, store: Checkpoints) -> None:
    """Refuse a run that resuming could not help."""
    try:
        writers.check_rows(output, tally.rows)
        # One message for all is a fault in the base or the flags, and not in the rows.
        if tally.bad == len(cases) > 1 and len(tally.messages) == 1:
            raise InputError("", "every case has the same fault", tally.messages[0])
    except InputError:
        store.remove()
        raise
