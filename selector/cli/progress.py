"""Progress on standard error: a bar on a terminal, and a few plain lines in a log."""

from __future__ import annotations

import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress

import click

from selector import activity

_BAR_WIDTH = 24
_LINE_WIDTH = 78
_LINES = 10
_LONGEST_SILENCE_S = 300
_QUIET_S, _QUIET_IN_A_LOG_S = 2.0, 10.0


class Progress:
    def __init__(self, total: int) -> None:
        self.total, self.done = total, 0
        self._is_bar = bool(sys.stderr) and sys.stderr.isatty()
        self._first: int | None = None  # what an earlier run had done says nothing of the speed
        self._began = self._spoke = time.monotonic()

    def show(self, done: int) -> None:
        before, self.done, now = self.done, done, time.monotonic()
        if self._first is None:
            self._first, self._began = done, now
        line = f"{done:,} of {self.total:,} cases ({100 * done // self.total} %)"
        if self._first < done < self.total:
            left = (now - self._began) * (self.total - done) / (done - self._first)
            line += f", {duration(left)} left"
        is_next_step = _LINES * done // self.total > _LINES * before // self.total
        if self._is_bar:
            bar = "#" * (_BAR_WIDTH * done // self.total)
            _write("\r" + f"[{bar:-<{_BAR_WIDTH}}] {line}".ljust(_LINE_WIDTH))
        elif is_next_step or now - self._spoke > _LONGEST_SILENCE_S:
            self._spoke = now
            _write(f"{line}\n")

    def clear(self) -> None:
        if self._is_bar:
            _write(f"\r{' ' * _LINE_WIDTH}\r")


class Activity:
    """What work of unknown length is doing. Work that ends soon shows nothing."""

    def __init__(self) -> None:
        self._is_bar = bool(sys.stderr) and sys.stderr.isatty()
        self._began = time.monotonic()
        self._next_s, self._has_spoken = _QUIET_S if self._is_bar else _QUIET_IN_A_LOG_S, False

    def show(self, doing: str) -> None:
        spent = time.monotonic() - self._began
        if spent >= self._next_s:
            line, self._has_spoken = f"{duration(spent)}: {doing}", True
            _write(f"\r{line[:_LINE_WIDTH]:{_LINE_WIDTH}}" if self._is_bar else f"{line}\n")
            self._next_s = 0 if self._is_bar else spent + min(spent, _LONGEST_SILENCE_S)

    def clear(self) -> None:
        if self._is_bar and self._has_spoken:
            _write(f"\r{' ' * _LINE_WIDTH}\r")


@contextmanager
def showing_activity() -> Iterator[None]:
    """Show what the calculation says that it is doing, if that takes long."""
    shown = Activity()
    try:
        with activity.told_to(shown.show):
            yield
    finally:
        shown.clear()


def duration(seconds: float) -> str:
    if seconds < 100:
        return f"{seconds:.1f} s" if seconds < 10 else f"{seconds:.0f} s"
    return f"{seconds / 60:.0f} min" if seconds < 6000 else f"{seconds / 3600:.1f} h"


def _write(text: str) -> None:
    with suppress(OSError):  # a closed log must not stop the work
        click.echo(text, err=True, nl=False)
