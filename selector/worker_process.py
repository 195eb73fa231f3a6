"""A process that answers pickled requests one at a time, for sweeps and for the page.

`Worker` is the parent's end, and `serve` the child's. They use a plain subprocess, because
`multiprocessing` would import the caller's script again, which fails without a `__main__` guard,
and its workers outlive a killed parent.
"""

from __future__ import annotations

import gc
import os
import pickle
import subprocess
import sys
import threading
import time
import traceback
from collections.abc import Callable
from contextlib import suppress
from queue import SimpleQueue
from typing import Any, BinaryIO, NoReturn

from selector.resources import keep_freed_memory

_PIPE_BYTES = 1 << 20
_ONE_THREAD = dict.fromkeys(
    ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"), "1"
)
_DEFAULT_ENVIRONMENT = {
    "NUMPY_MADVISE_HUGEPAGE": "0",  # large pages are slow to come by on a virtual machine
    "ARROW_DEFAULT_MEMORY_POOL": "system",  # so that PyArrow reuses what NumPy has freed
}


class WorkerEnded(Exception):
    """The process died, or was killed, before it replied."""


class Worker:
    """Runs `python -m module`, which must call `serve`. Any thread may kill or close it."""

    def __init__(self, module: str) -> None:
        self.is_new = True  # until this process is ready and has been sent a request
        self.began: float | None = None  # when it took up its present request, on `time.monotonic`
        self._module, self._is_killed, self._lock = module, False, threading.Lock()
        self._process = _start(module)

    @property
    def is_alive(self) -> bool:
        return self._process.poll() is None

    def ask(self, request: object) -> Any:
        """Send a request and wait for its reply, or raise `WorkerEnded`."""
        requests, replies = self._process.stdin, self._process.stdout
        assert requests and replies
        try:
            pickle.dump(request, requests, pickle.HIGHEST_PROTOCOL)
            requests.flush()
            if self.is_new:
                pickle.load(replies)  # its word that it is ready
                self.is_new = False
            self.began = time.monotonic()
            return pickle.load(replies)
        except (EOFError, OSError, ValueError, pickle.UnpicklingError):
            raise WorkerEnded from None
        finally:
            self.began = None

    def restart(self) -> None:
        """Replace the process with a new one, unless it was killed or closed on purpose."""
        with self._lock:
            if not self._is_killed:
                _end(self._process)
                self._process, self.is_new = _start(self._module), True

    def kill(self) -> None:
        """End the process for good, without waiting for it to go."""
        with self._lock:
            self._is_killed = True
            self._process.kill()

    def close(self) -> None:
        """End the process for good, wait for it, and close its pipes."""
        self.kill()
        _end(self._process)


def _start(module: str) -> subprocess.Popen[bytes]:
    path = os.pathsep.join(map(os.path.abspath, sys.path))
    return subprocess.Popen(
        [sys.executable, "-P", "-m", module],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        env={**_DEFAULT_ENVIRONMENT, **os.environ, **_ONE_THREAD, "PYTHONPATH": path},
        # Ctrl-C is for the parent alone, which then ends its workers.
        start_new_session=True,
        creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
    )


def _end(process: subprocess.Popen[bytes]) -> None:
    process.kill()
    with suppress(OSError), process:  # closes the pipes, and waits
        pass


def serve(prepare: Callable[[], Callable[[Any], object]]) -> NoReturn:
    """Answer the parent's requests until it ends.

    `prepare` loads what the work needs, and returns the function that answers one request.
    """
    try:
        requests, replies = _take_pipes()
        keep_freed_memory()
        gc.set_threshold(200_000)  # loading makes many objects and little garbage
        answer = prepare()
        inbox: SimpleQueue[Any] = SimpleQueue()
        threading.Thread(target=_listen, args=(requests, inbox), daemon=True).start()
        _send("ready", replies)
        while True:
            _send(answer(inbox.get()), replies)
    except (BrokenPipeError, MemoryError):
        pass  # the parent is gone, or will say what happened
    except Exception:
        traceback.print_exc()
    os._exit(1)  # an orderly exit would wait for the listener's hold on its pipe


def _take_pipes() -> tuple[BinaryIO, BinaryIO]:
    """The pipes from and to the parent. Whatever is printed afterwards goes to standard error."""
    # On Windows, a thread that waits on standard input itself can hold up the loading of a library.
    requests = os.fdopen(os.dup(sys.stdin.fileno()), "rb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), sys.stdin.fileno())
    replies, sys.stdout = sys.stdout.buffer, sys.stderr
    if sys.platform == "linux":
        import fcntl

        # A request or a reply may be megabytes, and both ends wait each time that a pipe fills.
        for pipe in (requests, replies):
            with suppress(OSError):
                fcntl.fcntl(pipe, fcntl.F_SETPIPE_SZ, _PIPE_BYTES)
    return requests, replies


def _listen(requests: BinaryIO, inbox: SimpleQueue[Any]) -> None:
    """The pipe closes however the parent ends, and this process ends with it, even in mid-job."""
    try:
        while True:
            inbox.put(pickle.load(requests))
    finally:
        os._exit(0)


def _send(reply: object, replies: BinaryIO) -> None:
    pickle.dump(reply, replies, pickle.HIGHEST_PROTOCOL)
    replies.flush()
