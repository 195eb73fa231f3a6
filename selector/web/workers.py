"""The processes that do the jobs. A heavy one holds up no other, and can be ended."""

from __future__ import annotations

import asyncio
import os
import pickle
import subprocess
import sys
import time
from collections.abc import Awaitable, Callable
from contextlib import suppress
from typing import Any

from selector.errors import InputError

MOST_WORKERS = 4
LONGEST_JOB_S = 120.0
# A job that nobody waits for may run this long, as ending it means starting a new process.
_ABANDONED_S = 1.0
_POLL_S = 0.1


class _Worker:
    def __init__(self) -> None:
        self.began: float | None = None  # the present job, once the process is ready for it
        self._is_ready = False
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-m", "selector.web.worker"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=os.environ | {"PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path))},
            # Ctrl-C is for the server alone, which then ends its workers.
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        )

    @property
    def is_alive(self) -> bool:
        return self._process.poll() is None

    def ask(self, order: object) -> dict[str, Any] | None:
        """None if the process ended first."""
        orders, replies = self._process.stdin, self._process.stdout
        assert orders and replies
        try:
            self._is_ready = self._is_ready or bool(pickle.load(replies))
            self.began = time.monotonic()
            pickle.dump(order, orders)
            orders.flush()
            return pickle.load(replies)
        except (EOFError, OSError, ValueError, pickle.UnpicklingError):
            return None
        finally:
            self.began = None

    def end(self) -> None:
        self._process.kill()
        self._process.wait()
        for stream in filter(None, (self._process.stdin, self._process.stdout)):
            with suppress(OSError):
                stream.close()


class Workers:
    def __init__(self) -> None:
        self._idle = [_Worker(), _Worker()]  # the last was used last, and has its answer cached
        self._busy: set[_Worker] = set()
        self._room = asyncio.Semaphore(MOST_WORKERS)
        self._is_closed = False

    async def run(self, order: object, is_abandoned: Callable[[], Awaitable[bool]]) -> Any:
        async with self._room:
            if self._is_closed or await is_abandoned():
                raise InputError("", "the calculation was stopped")
            worker = self._taken()
            reply = None
            try:
                reply = await _awaited(worker, order, is_abandoned)
            finally:
                self._busy.discard(worker)
                if reply is None or self._is_closed:
                    worker.end()
                else:
                    self._idle.append(worker)
        if reply is None:
            raise InputError("", "the calculation was stopped", "Try again.")
        return reply

    def close(self) -> None:
        self._is_closed = True
        while self._idle or self._busy:
            (self._idle or self._busy).pop().end()

    def _taken(self) -> _Worker:
        """Another is kept ready, so that the next request does not wait for one to start."""
        self._idle = [worker for worker in self._idle if worker.is_alive]
        worker = self._idle.pop() if self._idle else _Worker()
        self._busy.add(worker)
        if not self._idle and len(self._busy) < MOST_WORKERS:
            self._idle.append(_Worker())
        return worker


async def _awaited(
    worker: _Worker, order: object, is_abandoned: Callable[[], Awaitable[bool]]
) -> dict[str, Any] | None:
    reply = asyncio.ensure_future(asyncio.to_thread(worker.ask, order))
    while not (await asyncio.wait([reply], timeout=_POLL_S))[0]:
        now = time.monotonic()
        taken_s = now - (worker.began or now)
        if taken_s > LONGEST_JOB_S:
            what = f"this took more than {LONGEST_JOB_S:g} seconds, and was stopped"
            raise InputError("", what, "Save the axis, and run it with 'selector select'.")
        if taken_s > _ABANDONED_S and await is_abandoned():
            return None
    return reply.result()
