"""Starting the page on this computer alone, and ending it."""

from __future__ import annotations

import errno
import hashlib
import os
import signal
import socket
import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing, contextmanager, suppress
from dataclasses import replace

import uvicorn

from selector.axis_file.standards import read_standards
from selector.errors import InputError
from selector.files import caps
from selector.files.decoding import read_bytes
from selector.output.text import printable
from selector.web.app import make_app
from selector.web.attachments import named_files
from selector.web.axis_bytes import opened
from selector.web.draft import Draft
from selector.web.jobs import example
from selector.web.uploads import Uploads
from selector.web.work import Work
from selector.web.workers import Workers

HOST = "127.0.0.1"


class _Server(uvicorn.Server):
    on_start: Callable[[], None]
    on_end: Callable[[], None]

    async def startup(self, sockets: list[socket.socket] | None = None) -> None:
        await super().startup(sockets)
        self.on_start()

    async def shutdown(self, sockets: list[socket.socket] | None = None) -> None:
        self.on_end()  # first, or it would wait for a long calculation
        await super().shutdown(sockets)


def serve(
    axis_file: str | None, port: int, on_ready: Callable[[str], None], standards: str | None = None
) -> None:
    """Until Ctrl-C. `on_ready` is given the page's address."""
    with _ending_on_hangup(), ExitStack() as held, suppress(KeyboardInterrupt):
        uploads = held.enter_context(closing(Uploads()))
        start = example() if axis_file is None else _opened(axis_file, uploads)
        if standards is not None:
            read_standards(standards)  # a fault in it is told here, where it was named
            name = os.path.basename(standards)
            token = uploads.add(read_bytes(standards, caps.DOCUMENT_BYTES))
            start = replace(start, standards=name, uploads=start.uploads | {name: token})
        with _listening(port) as listener:
            workers = held.enter_context(closing(Workers()))
            port = listener.getsockname()[1]
            memory = "example" if axis_file is None else _memory_for(axis_file)
            config = uvicorn.Config(
                make_app(port, start, memory, workers, uploads),
                http="h11",
                ws="none",
                lifespan="off",
                log_config=None,
                log_level="error",
                proxy_headers=False,
                server_header=False,
                timeout_graceful_shutdown=2,
            )
            server = _Server(config)
            server.on_start = lambda: on_ready(f"http://{HOST}:{port}/")
            server.on_end = held.close
            server.run([listener])


@contextmanager
def _ending_on_hangup() -> Iterator[None]:
    """Closing the terminal sends SIGHUP, which uvicorn does not heed. It does heed SIGTERM."""
    hangup = getattr(signal, "SIGHUP", None)
    if hangup is None or signal.getsignal(hangup) != signal.SIG_DFL:  # as under nohup
        yield
        return
    signal.signal(hangup, lambda *_: signal.raise_signal(signal.SIGTERM))
    try:
        yield
    finally:
        signal.signal(hangup, signal.SIG_DFL)


def _memory_for(axis_file: str) -> str:
    """The name under which the browser keeps the work on this file, from one start to the next."""
    return "file-" + hashlib.sha256(os.fsencode(os.path.realpath(axis_file))).hexdigest()[:16]


def _listening(port: int) -> socket.socket:
    try:
        listener = socket.create_server((HOST, port))
    except OSError as error:
        what = f"this system does not allow port {port}"
        remedy = "Give another with --port, or --port 0 for any that is free."
        if error.errno == errno.EADDRINUSE:
            what = f"port {port} is in use"
            remedy += f" If the page is running already, it is at http://{HOST}:{port}/"
        raise InputError("", what, remedy) from None
    # Otherwise the second piece of a reply waits some 40 ms for the first to be acknowledged.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener


def _opened(path: str, uploads: Uploads) -> Work:
    """The files that it names come with it, as the command line and no request asked for them."""
    work, notes = opened(read_bytes(path, caps.DOCUMENT_BYTES), path)
    for note in notes:
        print(f"Note: {printable(note)}", file=sys.stderr)
    tokens = {}
    for _, name in named_files(work, Draft(work.text)):
        with suppress(InputError):  # the page asks for it
            beside = os.path.join(os.path.dirname(path), name)
            tokens[name] = uploads.add(read_bytes(beside, caps.TABLE_BYTES))
    return replace(work, uploads=tokens)
