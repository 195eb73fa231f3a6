"""A file that appears whole or not at all, and that one run at a time may write."""

from __future__ import annotations

import os
import shutil
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import BinaryIO

from selector.errors import InputError
from selector.files import FilePath
from selector.files.overwriting import declare_output


def check_writable(path: FilePath) -> None:
    name, real = os.fspath(path), os.path.realpath(path)
    if os.path.exists(real) and not os.path.isfile(real):
        raise InputError(name, "this is a folder or a device", "Name a file.")
    if not os.path.isdir(os.path.dirname(real)):
        raise InputError(name, "its folder does not exist", "Make it, or check the path.")
    declare_output(path)
    with writing(name, "Choose another place, or close the program that has it open."):
        with suppress(FileNotFoundError):
            open(real, "r+b").close()
        # Not by `tempfile`, which on Windows retries for ever in a folder that refuses writes.
        probe = _draft_beside(real)
        open(probe, "xb").close()
        os.remove(probe)


def _draft_beside(path: str) -> str:
    return os.path.join(os.path.dirname(path), f".selector-{os.urandom(6).hex()}.tmp")


def check_report_path(path: str) -> None:
    # A link is written through, so what it leads to must be a page too.
    if not all(name.lower().endswith((".html", ".htm")) for name in (path, os.path.realpath(path))):
        raise InputError(path, "a report is an HTML file", "Give a name that ends in .html.")
    check_writable(path)


@contextmanager
def writing(name: str, remedy: str) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(name, f"cannot be written ({error.strerror or error})", remedy) from None


@contextmanager
def replacing(path: FilePath, draft: str | None = None) -> Iterator[BinaryIO]:
    """A draft, which takes the file's place once it is all on the disk."""
    real = os.path.realpath(path)
    draft = draft or _draft_beside(real)
    declare_output(path)
    try:
        with open(draft, "wb") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        with suppress(OSError):
            shutil.copymode(real, draft)
        os.replace(draft, real)
    finally:
        with suppress(OSError):
            os.remove(draft)


@contextmanager
def locked(path: FilePath) -> Iterator[None]:
    """The system holds the lock for the process, so no way of ending leaves it held."""
    name, lock = os.fspath(path), f"{os.path.realpath(path)}.lock"
    declare_output(lock)
    while True:
        with writing(name, "Choose another name or place."):
            descriptor = os.open(lock, os.O_RDWR | os.O_CREAT, 0o666)
        try:
            _take(descriptor, name)
            # The last holder may have removed the file since it was opened here.
            if _is_at(descriptor, lock):
                try:
                    yield
                finally:
                    with suppress(OSError):  # Windows keeps an open file
                        os.remove(lock)
                return
        finally:
            os.close(descriptor)
            if sys.platform == "win32":
                with suppress(OSError):
                    os.remove(lock)


def _take(descriptor: int, name: str) -> None:
    try:
        if sys.platform == "win32":
            import msvcrt

            msvcrt.locking(descriptor, msvcrt.LK_NBLCK, 1)
        else:
            import fcntl

            fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except (BlockingIOError, PermissionError):
        what = "another sweep is writing this file"
        raise InputError(name, what, "Wait for it, or name another output.") from None
    except OSError as error:
        what = f"cannot be locked ({error.strerror})"
        raise InputError(name, what, "Write to a local disk.") from None


def _is_at(descriptor: int, path: str) -> bool:
    try:
        return os.path.samestat(os.fstat(descriptor), os.stat(path))
    except FileNotFoundError:
        return False
