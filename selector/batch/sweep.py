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
from selector.catalog.load import fingerprint
from selector.errors import InputError
from selector.files.overwriting import declare_output
from selector.files.safe_writing import locked, replacing, writing

_REMEDY = "Make room or check the disk, then run again with --resume."
_Numbered = Iterator[tuple[int, Piece]]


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
            earlier = _total(tallies)
            _check_usable(earlier, cases, output, store)
            progress(earlier.cases)
            left = [number for number in range(count) if number not in tallies]

            def saved(finishing: _Numbered) -> _Numbered:
                so_far = earlier
                for number, piece in finishing:
                    store.save(number, piece)
                    tallies[number], so_far = piece.tally, so_far.plus(piece.tally)
                    _check_usable(so_far, cases, output, store)
                    progress(so_far.cases)
                    yield number, piece

            with (
                closing(pieces(cases, order, left, backend, found.first_chunks)) as finishing,
                replacing(output, store.draft) as file,
            ):
                if suffix == writers.CSV:  # written while later chunks are solved
                    in_order = _in_order(saved(finishing), set(tallies), count, store)
                    writers.write_csv_parts((piece.data for piece in in_order), file)
                else:
                    rows = earlier.rows + sum(piece.tally.rows for _, piece in saved(finishing))
                    kept = map(table_of, map(store.load, range(count)))
                    writers.write_tables(kept, rows, file, suffix)
        except BaseException:
            store.keep_if_any()
            raise
        store.remove()
    total = _total(tallies)
    return Summary(total, earlier.cases, order.fingerprint, found.alerts, found.assumptions)


def _in_order(
    saved: _Numbered, stored: set[int], count: int, store: Checkpoints
) -> Iterator[Piece]:
    """Every piece as soon as its turn has come. One that came early is read back from the disk."""
    for turn in range(count):
        if turn in stored:
            yield store.load(turn)
            continue
        for number, piece in saved:
            if number == turn:
                yield piece
                break
            stored.add(number)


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
