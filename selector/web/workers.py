"""The processes that do the jobs. A heavy one holds up no other, and can be ended."""

from __future__ import annotations

import asyncio
import time
from collections.abc import Awaitable, Callable
from typing import Any

from selector.errors import InputError
from selector.worker_process import Worker, WorkerEnded

MOST_WORKERS = 4
LONGEST_JOB_S = 120.0
# A job that nobody waits for may run this long, as ending it means starting a new process.
_ABANDONED_S = 1.0
_POLL_S = 0.1
_WORKER_MODULE = "selector.web.worker"


class Workers:
    def __init__(self) -> None:
        # A stack: the one that was used last has its answer cached, and is taken first.
        self._idle = [Worker(_WORKER_MODULE), Worker(_WORKER_MODULE)]
        self._busy: set[Worker] = set()
        self._room = asyncio.Semaphore(MOST_WORKERS)
        self._is_closed = False

    async def run(self, order: object, is_abandoned: Callable[[], Awaitable[bool]]) -> Any:
        async with self._room:
            if self._is_closed or await is_abandoned():
                raise InputError("", "the calculation was stopped")
            worker = self._take_worker()
            reply = None
            try:
                reply = await _reply_of(worker, order, is_abandoned)
            finally:
                self._busy.discard(worker)
                if reply is None or self._is_closed:
                    worker.close()
                else:
                    self._idle.append(worker)
        if reply is None:
            raise InputError("", "the calculation was stopped", "Try again.")
        return reply

    def close(self) -> None:
        self._is_closed = True
        while self._idle or self._busy:
            (self._idle or self._busy).pop().close()

    def _take_worker(self) -> Worker:
        """An idle worker. Another is kept ready, so that no request waits for one to start."""
        self._idle = [worker for worker in self._idle if worker.is_alive]
        worker = self._idle.pop() if self._idle else Worker(_WORKER_MODULE)
        self._busy.add(worker)
        if not self._idle and len(self._busy) < MOST_WORKERS:
            self._idle.append(Worker(_WORKER_MODULE))
        return worker


async def _reply_of(
    worker: Worker, order: object, is_abandoned: Callable[[], Awaitable[bool]]
) -> dict[str, Any] | None:
    """The worker's reply, or None if it died or nobody waits for it any longer."""

    def ask() -> dict[str, Any] | None:
        try:
            return worker.ask(order)
        except WorkerEnded:
            return None

    reply = asyncio.ensure_future(asyncio.to_thread(ask))
    while not (await asyncio.wait([reply], timeout=_POLL_S))[0]:
        now = time.monotonic()
        taken_s = now - (worker.began or now)
        if taken_s > LONGEST_JOB_S:
            what = f"this took more than {LONGEST_JOB_S:g} seconds, and was stopped"
            raise InputError("", what, "Save the axis, and run it with 'selector select'.")
        if taken_s > _ABANDONED_S and await is_abandoned():
            return None
    return reply.result()
