"""Solving chunks on this machine.

The workers are plain subprocesses. `multiprocessing` would import the caller's script again,
which fails without a `__main__` guard, and its workers outlive a killed parent.
"""

from __future__ import annotations

import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from contextlib import AbstractContextManager, contextmanager, nullcontext, suppress
from functools import partial
from itertools import islice
from queue import SimpleQueue
from typing import TYPE_CHECKING

from selector.errors import InputError

if TYPE_CHECKING:  # so that workers can be started before this process loads the search
    from selector.batch.inputs.cases import Chunk
    from selector.batch.running.piece import Backend, Order, Piece

_FEWEST_CHUNKS_TO_SHARE = 3
_TRIES = 2
_LARGE_TABLE_BYTES = 1_000_000
_MOST_STARTED_EARLY = 8
_ONE_THREAD = dict.fromkeys(
    ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"), "1"
)
# Or the C library hands each large temporary array back to the system, and faults it in again.
_KEEP_MEMORY = {
    "MALLOC_MMAP_THRESHOLD_": "32000000",
    "MALLOC_TRIM_THRESHOLD_": "128000000",
    "NUMPY_MADVISE_HUGEPAGE": "0",  # large pages are slow to come by on a virtual machine
    "ARROW_DEFAULT_MEMORY_POOL": "system",  # so that PyArrow reuses what NumPy has freed
}


def core_count() -> int:
    if sys.platform == "linux":
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def backend_for(workers: int | None, scheduler: str | None) -> Backend:
    if scheduler is None:
        return LocalCores(workers)
    if workers is not None:
        raise InputError("--workers", "a cluster has its own workers", "Give it or --scheduler.")
    from selector.batch.running.cluster import Cluster

    return Cluster(scheduler)


def head_start(backend: Backend, source: str) -> AbstractContextManager[Callable[[], None]]:
    """Start local workers at once if the table is too large to be solved without them.

    This process has a core to itself until it calls what it is given, which starts the last.
    """
    is_large = os.path.isfile(source) and os.path.getsize(source) > _LARGE_TABLE_BYTES
    if is_large and isinstance(backend, LocalCores):
        return backend.starting_early()
    return nullcontext(lambda: None)


class LocalCores:
    def __init__(self, workers: int | None) -> None:
        self._wanted = workers
        self._ready: list[_Worker] = []

    @contextmanager
    def starting_early(self) -> Iterator[Callable[[], None]]:
        """Workers load their libraries on the idle cores while this process reads the cases."""
        size = min(self._wanted or core_count(), _MOST_STARTED_EARLY)

        def start(count: int) -> None:
            while len(self._ready) < count and size > 1:
                self._ready.append(_Worker(_start()))

        try:
            start(size - 1)
            yield partial(start, size)
        finally:
            while self._ready:
                self._ready.pop().clear_away()

    def pieces(
        self, order: Order, chunks: Iterator[tuple[int, Chunk]], count: int
    ) -> Iterator[tuple[int, Piece]]:
        usual = core_count() if count >= _FEWEST_CHUNKS_TO_SHARE else 1
        size = min(self._wanted or usual, count)
        if size > 1:
            workers = [self._ready.pop() if self._ready else _Worker() for _ in range(size)]
            yield from _shared_out(order, chunks, workers)
        else:
            from selector.batch.running.piece import work

            yield from ((number, work(chunk, order)) for number, chunk in chunks)


def _shared_out(
    order: Order, chunks: Iterator[tuple[int, Chunk]], workers: list[_Worker]
) -> Iterator[tuple[int, Piece]]:
    pickled = pickle.dumps(order, pickle.HIGHEST_PROTOCOL)
    idle: SimpleQueue[_Worker] = SimpleQueue()
    for worker in workers:
        idle.put(worker)

    def on_a_worker(number: int, chunk: Chunk) -> tuple[int, Piece]:
        worker = idle.get()
        try:
            return number, worker.solve(pickled, chunk)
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
                worker.dismiss()  # they take a while to go, and the last pieces to be written
            yield from (future.result() for future in done)
            if not running:
                return
            # On Windows, Ctrl-C does not interrupt a wait that has no end.
            done, running = wait(running, timeout=0.5, return_when=FIRST_COMPLETED)
    finally:
        for worker in workers:
            worker.dismiss()
        threads.shutdown(cancel_futures=True)
        for worker in workers:
            worker.clear_away()


class _Worker:
    """A process, started when it is first needed and again if it dies."""

    def __init__(self, process: subprocess.Popen[bytes] | None = None) -> None:
        self._process = process
        self._has_order = self._dismissed = False
        self._starting = threading.Lock()

    def solve(self, order: bytes, chunk: Chunk) -> Piece:
        for _ in range(_TRIES):
            with self._starting:
                if self._dismissed:
                    break
                process = self._process = self._process or _start()
            assert process.stdin and process.stdout
            try:
                process.stdin.write(b"" if self._has_order else order)
                self._has_order = True
                pickle.dump(chunk, process.stdin, pickle.HIGHEST_PROTOCOL)
                process.stdin.flush()
                return pickle.load(process.stdout)
            except (OSError, EOFError, pickle.UnpicklingError):
                self.clear_away()
        what = "a worker process died twice on the same cases, perhaps for want of memory"
        raise InputError("", what, "Try fewer --workers; --resume keeps what is finished.")

    def dismiss(self) -> None:
        with self._starting:
            self._dismissed = True
            if process := self._process:
                process.kill()

    def clear_away(self) -> None:
        process, self._process, self._has_order = self._process, None, False
        if process:
            process.kill()
            with suppress(OSError), process:  # closes the pipes, and waits
                pass


def _start() -> subprocess.Popen[bytes]:
    path = os.pathsep.join(os.path.abspath(folder) for folder in sys.path)
    return subprocess.Popen(
        [sys.executable, "-P", "-m", "selector.batch.running.worker"],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        env={**_KEEP_MEMORY, **os.environ, **_ONE_THREAD, "PYTHONPATH": path},
        # Ctrl-C is for the parent alone.
        start_new_session=True,
        creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
    )
