"""A local worker process: an order and then chunks come in, and pieces go out."""

from __future__ import annotations

import gc
import os
import pickle
import sys
import threading
import traceback
from contextlib import suppress
from importlib import import_module
from queue import SimpleQueue
from typing import Any

_PIPE_BYTES = 1 << 20


class _WithoutPandas:
    """pyarrow imports pandas if it can, which takes longer than all the other imports together."""

    def find_spec(self, name: str, path: object, target: object = None) -> None:
        if name == "pandas":
            raise ModuleNotFoundError(name)


def _listen(inbox: SimpleQueue[Any]) -> None:
    """The pipe closes however the parent ends, and this process ends with it, even in mid-chunk."""
    try:
        with suppress(EOFError, pickle.UnpicklingError):
            while True:
                inbox.put(pickle.load(sys.stdin.buffer))
    finally:
        os._exit(0)


def _widen_pipes() -> None:
    """A chunk and its results are megabytes, and both ends wait each time that a pipe fills."""
    if sys.platform == "linux":
        import fcntl

        for stream in (sys.stdin, sys.stdout):
            with suppress(OSError):
                fcntl.fcntl(stream, fcntl.F_SETPIPE_SZ, _PIPE_BYTES)


def _serve() -> None:
    _widen_pipes()
    sys.meta_path.insert(0, _WithoutPandas())
    gc.set_threshold(200_000)
    replies, sys.stdout = sys.stdout.buffer, sys.stderr
    from selector.batch.running.piece import work

    # PyArrow would load these with the first results. Now the cases are still being read.
    for name in ("numpy.ma", "pyarrow.compute"):
        import_module(name)

    inbox: SimpleQueue[Any] = SimpleQueue()
    threading.Thread(target=_listen, args=(inbox,), daemon=True).start()
    order = inbox.get()
    while True:
        pickle.dump(work(inbox.get(), order), replies, pickle.HIGHEST_PROTOCOL)
        replies.flush()


if __name__ == "__main__":
    try:
        _serve()
    except (BrokenPipeError, MemoryError):
        pass  # the parent is gone, or will say what happened
    except Exception:
        traceback.print_exc()
    os._exit(1)  # an orderly exit would wait for the listener's hold on standard input
