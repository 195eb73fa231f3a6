"""The finished chunks of a run, kept in a folder beside its output until that is written."""

from __future__ import annotations

import json
import os
import re
import zlib
from contextlib import suppress
from typing import NamedTuple

from selector.batch.running.piece import Piece, Tally
from selector.errors import InputError
from selector.files import FilePath

_IDENTITY, _DRAFTS = "run.json", ("draft", "chunk-draft")
_CHUNK = re.compile(r"chunk-(\d+)")
_CHECKSUM_BYTES = 4


class Identity(NamedTuple):
    """What a run is, as digests under the names that a user knows."""

    deciding: dict[str, str]  # all that decides the output, but for the cases
    cases: str  # as they are understood
    sources: dict[str, str]  # what the cases are made from; these only explain a change

    def changes_since(self, earlier: Identity) -> list[str]:
        changed = _differing(self.deciding, earlier.deciding)
        if self.cases == earlier.cases:
            return changed
        # The cases are hashed in chunks, whose size goes by the catalog and the options.
        changed += _differing(self.sources, earlier.sources)
        return changed or ["the cases or a file that they name"]


def _differing(new: dict[str, str], old: dict[str, str]) -> list[str]:
    return [name for name in new | old if new.get(name) != old.get(name)]


class Checkpoints:
    """Use it only while holding the output's lock.

    Nothing is synced to the disk: each file has a checksum, and a damaged one is solved again.
    """

    def __init__(self, output: FilePath) -> None:
        self._output, self._folder = os.fspath(output), f"{os.path.realpath(output)}.partial"
        # The output's draft is here too, so that a killed run leaves no stray file.
        self.draft, self._chunk_draft = map(self._path, _DRAFTS)

    def begin(self, identity: Identity, resume: bool) -> dict[int, Tally]:
        """The chunks that need not be solved again."""
        os.makedirs(self._folder, exist_ok=True)
        earlier = self._earlier_identity() if resume and self._numbers() else None
        if earlier is None:
            self._empty()
            with open(self._path(_IDENTITY), "w", encoding="ascii") as file:
                json.dump(identity._asdict(), file)
            return {}
        if changed := identity.changes_since(earlier):
            what = f"cannot resume, as {' and '.join(changed)} changed since the run began"
            remedy = "Undo the change, or leave out --resume to start afresh."
            raise InputError(self._output, what, remedy)
        found = ((number, self._read(number)) for number in self._numbers())
        return {number: piece.tally for number, piece in found if piece}

    def save(self, number: int, piece: Piece) -> None:
        head = f"{json.dumps(piece.tally)}\n".encode()
        with open(self._chunk_draft, "wb") as file:
            checksum = zlib.crc32(piece.data, zlib.crc32(head))
            file.writelines([checksum.to_bytes(_CHECKSUM_BYTES), head, piece.data])
        os.replace(self._chunk_draft, self._path(f"chunk-{number}"))

    def load(self, number: int) -> Piece:
        piece = self._read(number)
        if piece is None:
            what = "a finished chunk was damaged or removed during the run"
            raise InputError(self._folder, what, "Run again with --resume.")
        return piece

    def remove(self) -> None:
        with suppress(OSError):
            self._empty()
            os.rmdir(self._folder)

    def keep_if_any(self) -> None:
        """After a failure. A half-written chunk goes, since the disk may be full."""
        with suppress(OSError):
            os.remove(self._chunk_draft)
        with suppress(OSError):
            if not self._numbers():
                self.remove()

    def _read(self, number: int) -> Piece | None:
        try:
            with open(self._path(f"chunk-{number}"), "rb") as file:
                checksum, head, data = file.read(_CHECKSUM_BYTES), file.readline(), file.read()
        except FileNotFoundError:
            return None
        if not data or zlib.crc32(data, zlib.crc32(head)) != int.from_bytes(checksum):
            return None
        cases, rows, passed, bad, messages, *more = json.loads(head)
        return Piece(Tally(cases, rows, passed, bad, tuple(messages), *more), data)

    def _earlier_identity(self) -> Identity | None:
        try:
            with open(self._path(_IDENTITY), encoding="ascii") as file:
                return Identity(**json.load(file))
        except (FileNotFoundError, ValueError):
            return None
        except TypeError:  # whole, but of another shape
            what = "cannot resume, as another version of selector began the run"
            remedy = "Leave out --resume to start afresh, or finish the run with that version."
            raise InputError(self._output, what, remedy) from None

    def _numbers(self) -> list[int]:
        names = map(_CHUNK.fullmatch, os.listdir(self._folder))
        return sorted(int(name[1]) for name in names if name)

    def _empty(self) -> None:
        """Only what a run puts here, in case the folder is someone else's."""
        for name in os.listdir(self._folder):
            if name in (_IDENTITY, *_DRAFTS) or _CHUNK.fullmatch(name):
                os.remove(self._path(name))

    def _path(self, name: str) -> str:
        return os.path.join(self._folder, name)
