"""Solving chunks on this machine, in this process or in workers."""

from __future__ import annotations

import os
import pickle
from collections.abc import Callable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from contextlib import AbstractContextManager, contextmanager, nullcontext, suppress
from functools import partial
from itertools import islice
from queue import SimpleQueue
from typing import TYPE_CHECKING

from selector.errors import InputError
from selector.resources import core_count
from selector.worker_process import Worker, WorkerEnded

if TYPE_CHECKING:  # so that workers can be started before this process loads the search
    from selector.batch.inputs.cases import Chunk
    from selector.batch.running.piece import Backend, Order, Piece

_FEWEST_CHUNKS_TO_SHARE = 3
_TRIES = 2
_LARGE_TABLE_BYTES = 1_000_000
_MOST_STARTED_EARLY = 8
_WORKER_MODULE = "selector.batch.running.worker"


def backend_for(workers: int | None, scheduler: str | None) -> Backend:
    if scheduler is None:
        return LocalCores(workers)
    if workers is not None:
        raise InputError("--workers", "a cluster has its own workers", "Give it or --scheduler.")
    from selector.batch.running.cluster import Cluster

    return Cluster(scheduler)


def head_start(backend: Backend, source: str) -> AbstractContextManager[Callable[[], None]]:
    """Start local workers at once if the table is too large to be solved without them.

    One core is left to this process. The context gives a function that starts the last worker.
    """
    is_large = os.path.isfile(source) and os.path.getsize(source) > _LARGE_TABLE_BYTES
    if is_large and isinstance(backend, LocalCores):
        return backend.starting_early()
    return nullcontext(lambda: None)


class LocalCores:
    def __init__(self, workers: int | None) -> None:
        self._wanted = workers
        self._ready: list[Worker] = []

    @contextmanager
    def starting_early(self) -> Iterator[Callable[[], None]]:
        """Workers load their libraries on the idle cores while this process reads the cases."""
        size = min(self._wanted or core_count(), _MOST_STARTED_EARLY)

        def start(count: int) -> None:
            while len(self._ready) < count and size > 1:
                self._ready.append(Worker(_WORKER_MODULE))

        try:
            start(size - 1)
            yield partial(start, size)
        finally:
            while self._ready:
                self._ready.pop().close()

    def pieces(
        self, order: Order, chunks: Iterator[tuple[int, Chunk]], count: int
    ) -> Iterator[tuple[int, Piece]]:
        usual = core_count() if count >= _FEWEST_CHUNKS_TO_SHARE else 1
        size = min(self._wanted or usual, count)
        if size > 1:
            workers = [self._take_worker() for _ in range(size)]
            yield from _shared_out(order, chunks, workers)
        else:
            from selector.batch.running.piece import work

            yield from ((number, work(chunk, order)) for number, chunk in chunks)

    def _take_worker(self) -> Worker:
        return self._ready.pop() if self._ready else Worker(_WORKER_MODULE)


def _shared_out(
    order: Order, chunks: Iterator[tuple[int, Chunk]], workers: list[Worker]
) -> Iterator[tuple[int, Piece]]:
    pickled = pickle.dumps(order, pickle.HIGHEST_PROTOCOL)
    idle: SimpleQueue[Worker] = SimpleQueue()
    for worker in workers:
        idle.put(worker)

    def on_a_worker(number: int, chunk: Chunk) -> tuple[int, Piece]:
        worker = idle.get()
        try:
            return number, _solve(worker, pickled, chunk)
        finally:
            idle.put(worker)

    threads = ThreadPoolExecutor(len(workers))
    running: set[Future[tuple[int, Piece]]] = set()
    done: set[Future[tuple[int, Piece]]] = set()
    try:
        while True:
            # One in reserve for each worker, so that none waits while this thread writes.
            for task in islice(chunks, 2 * len(workers) - len(running)):
                running.add(threads.submit(on_a_worker, *task))
            for worker in () if running else workers:
                worker.kill()  # so that it exits while the last pieces are written
            yield from (future.result() for future in done)
            if not running:
                return
            # On Windows, Ctrl-C does not interrupt a wait that has no end.
            done, running = wait(running, timeout=0.5, return_when=FIRST_COMPLETED)
    finally:
        for worker in workers:
            worker.kill()
        threads.shutdown(cancel_futures=True)
        for worker in workers:
            worker.close()


def _solve(worker: Worker, pickled_order: bytes, chunk: Chunk) -> Piece:
    """Solve a chunk on a worker, and once more on a new process if that one dies."""
    for attempt in range(_TRIES):
        if attempt:
            worker.restart()
        with suppress(WorkerEnded):
            return worker.ask((pickled_order if worker.is_new else None, chunk))
    what = "a worker process died twice on the same cases, perhaps for want of memory"
    raise InputError("", what, "Try fewer --workers; --resume keeps what is finished.")
