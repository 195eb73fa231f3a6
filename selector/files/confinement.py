"""Reading for someone who may not name files of this computer, such as a request to the page.

Every reader gets its bytes from `decoding.read_bytes`, which asks here first. So a key that names
a file, whichever key it is, can reach only what was handed in.
"""

from __future__ import annotations

import os
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar

from selector.errors import InputError
from selector.files import FilePath

NOT_HANDED_IN = "this file has not been uploaded"
_HANDED_IN: ContextVar[Mapping[str, bytes] | None] = ContextVar("handed_in", default=None)


@contextmanager
def confined_to(files: Mapping[str, bytes]) -> Iterator[None]:
    """Within this, the readers know these files, by these names, and no others."""
    token = _HANDED_IN.set(files)
    try:
        yield
    finally:
        _HANDED_IN.reset(token)


def handed_in(path: FilePath) -> bytes | None:
    """The file of that name; None if the readers are not confined, and may use the disk."""
    files, name = _HANDED_IN.get(), os.fspath(path)
    if files is None:
        return None
    if name not in files:
        raise InputError(name, NOT_HANDED_IN, "Choose it on the page.")
    return files[name]


def is_file(path: FilePath) -> bool:
    return handed_in(path) is not None or os.path.isfile(path)
