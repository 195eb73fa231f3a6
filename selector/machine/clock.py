"""Long work that stops on time, or on Ctrl-C, wherever it has got to."""

from __future__ import annotations

import math
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait

from selector.errors import InputError, quoted

_POLL_S = 0.1
_SHORT_RUN_S = 2.0  # nobody gives up on a run sooner


class Stopped(Exception):
    """Unwinds work that nobody waits for any longer."""


class Clock:
    def __init__(
        self, seconds: float | None = None, show: Callable[[str], None] | None = None
    ) -> None:
        if seconds is not None and not (isinstance(seconds, int | float) and seconds > 0):
            raise InputError("time limit", f"{quoted(seconds)} is no time", "Give seconds above 0.")
        self._deadline = math.inf if seconds is None else time.monotonic() + seconds
        self._long_from = time.monotonic() + _SHORT_RUN_S * (seconds is None)
        self._show, self._doing = show, ""
        self.left_work_running = False

    @property
    def has_run_out(self) -> bool:
        return time.monotonic() >= self._deadline

    @property
    def may_be_cut_short(self) -> bool:
        return time.monotonic() >= self._long_from

    def check(self, doing: str = "") -> None:
        """The work calls this between its steps, and may say what it does next."""
        if self.has_run_out:
            raise Stopped
        self._doing = doing or self._doing

    def finishes(self, work: Callable[[], None]) -> bool:
        """Whether the work ended in time.

        It runs in a thread, because neither HiGHS nor one large NumPy call can be relied on to
        look at the time or to see Ctrl-C. Left behind, it ends at its next `check`.
        """
        pool = ThreadPoolExecutor(1, "machine")
        running = pool.submit(work)
        try:
            while not (running.done() or self.has_run_out):
                wait([running], min(_POLL_S, self._deadline - time.monotonic()))
                if self._show:
                    self._show(self._doing)
            if not running.done() or isinstance(running.exception(), Stopped):
                return False
            running.result()
            return True
        finally:
            self._deadline, self.left_work_running = -math.inf, not running.done()
            pool.shutdown(wait=False)
