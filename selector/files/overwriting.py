"""The one guard against an output that is also an input.

Every file that is read, or named to be read, is reported here, and so is every file that is to be
written. Files are compared by identity, so another spelling, a link or a hard link is no way round.
"""

from __future__ import annotations

import os
import stat
import sys
from collections.abc import Hashable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from typing import NamedTuple

from selector.errors import InputError
from selector.files import FilePath


class _Files(NamedTuple):
    """Names by identity."""

    inputs: dict[Hashable, str]
    outputs: dict[Hashable, str]


_FILES: ContextVar[_Files | None] = ContextVar("files", default=None)


@contextmanager
def guarding_inputs() -> Iterator[None]:
    """For the length of one command. Its standard output counts too, if that is a file."""
    files = _Files({}, {})
    with suppress(OSError, ValueError):  # a stream need not have a descriptor
        if identity := _identity(sys.stdout.fileno()):
            files.outputs[identity] = "standard output"
    token = _FILES.set(files)
    try:
        yield
    finally:
        _FILES.reset(token)


def declare_input(path: FilePath) -> None:
    if (files := _FILES.get()) and (identity := _identity(path)):
        files.inputs.setdefault(identity, os.fspath(path))
        _refuse_both(files, identity)


def declare_output(path: FilePath) -> None:
    """Call it again before writing: a sweep goes on after a case whose file was refused."""
    if (files := _FILES.get()) and (identity := _identity(path)):
        files.outputs.setdefault(identity, os.fspath(path))
        _refuse_both(files, identity)


def _refuse_both(files: _Files, identity: Hashable) -> None:
    if identity in files.inputs and identity in files.outputs:
        output, read = files.outputs[identity], files.inputs[identity]
        what = "this is one of the inputs" + (f" ({read})" if read != output else "")
        raise InputError(output, what, "Name another output.")


def _identity(file: FilePath | int) -> Hashable:
    """None for what writing cannot destroy: a file that is not there, a pipe or a terminal."""
    try:
        status = os.stat(file)
    except (OSError, ValueError):
        return None
    if not stat.S_ISREG(status.st_mode):
        return None
    if status.st_ino:
        return status.st_dev, status.st_ino
    # Some network drives number no files.
    return None if isinstance(file, int) else os.path.normcase(os.path.realpath(file))
