"""Long work that stops on time, or on Ctrl-C, wherever it has got to."""

from __future__ import annotations

import math
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor, wait
from time import monotonic

from selector.errors import InputError, quoted

_POLL_S = 0.1
_SHORT_RUN_S = 2.0  # nobody gives up on a run sooner


class Stopped(Exception):
    """Unwinds work that nobody waits for any longer."""


class Clock:
    """It serves one piece of work. `started` is a reading of `time.monotonic`, or else now."""

    def __init__(
        self,
        seconds: float | None = None,
        show: Callable[[str], None] | None = None,
        started: float | None = None,
    ) -> None:
        if seconds is not None and not (isinstance(seconds, int | float) and seconds > 0):
            raise InputError("time limit", f"{quoted(seconds)} is no time", "Give seconds above 0.")
        started = monotonic() if started is None else started
        self._deadline = started + (seconds or math.inf)
        self._long_from = started + _SHORT_RUN_S * (seconds is None)
        self._held_for_an_answer_s = 0.0
        self._show, self._doing = show, ""
        self._is_over = self.left_work_running = False

    def hold_back(self, seconds: float, *, for_an_answer: float = 0.0) -> None:
        """Stop sooner, for what follows the work; and sooner still once it has an answer."""
        self._deadline -= seconds
        self._held_for_an_answer_s += for_an_answer

    def note_answer(self) -> None:
        """Half of the time left still goes to the work, as a better answer matters most."""
        self._deadline -= min(self._held_for_an_answer_s, max(self.seconds_left, 0) / 2)
        self._held_for_an_answer_s = 0.0

    @property
    def seconds_left(self) -> float:
        return self._deadline - monotonic()

    @property
    def has_run_out(self) -> bool:
        return self._is_over or self.seconds_left <= 0

    @property
    def may_be_cut_short(self) -> bool:
        return monotonic() >= self._long_from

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
        pool, running = ThreadPoolExecutor(1, "machine"), Future[None]()
        try:
            running = pool.submit(work)  # Ctrl-C may come before this returns
            while not (running.done() or self.has_run_out):
                wait([running], min(_POLL_S, self.seconds_left))
                if self._show:
                    self._show(self._doing)
            if not running.done() or isinstance(running.exception(), Stopped):
                return False
            running.result()
            return True
        finally:
            self._is_over, self.left_work_running = True, not running.done()
            pool.shutdown(wait=False)
