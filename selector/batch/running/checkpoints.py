"""The finished chunks of a run, kept in a folder beside its output until that is written."""

from __future__ import annotations

import json
import os
import re
import zlib
from contextlib import suppress

from selector.batch.running.piece import Piece, Tally
from selector.errors import InputError
from selector.files import FilePath

_IDENTITY, _DRAFT = "run.json", "draft"
_CHUNK = re.compile(r"chunk-(\d+)")
_CHECKSUM_BYTES = 4


class Checkpoints:
    """Use it only while holding the output's lock.

    Nothing is synced to the disk: each file has a checksum, and a damaged one is solved again.
    """

    def __init__(self, output: FilePath) -> None:
        self._output, self._folder = os.fspath(output), f"{os.path.realpath(output)}.partial"
        self.draft = self._path(_DRAFT)  # here, a killed run leaves no stray file

    def begin(self, identity: dict[str, str], resume: bool) -> dict[int, Tally]:
        """The chunks that need not be solved again."""
        os.makedirs(self._folder, exist_ok=True)
        earlier = self._earlier_identity() if resume and self._numbers() else None
        if earlier is None:
            self._empty()
            with open(self._path(_IDENTITY), "w", encoding="ascii") as file:
                json.dump(identity, file)
            return {}
        if changed := [name for name in identity if earlier.get(name) != identity[name]]:
            what = f"cannot resume, as the {' and the '.join(changed)} changed since the run began"
            raise InputError(self._output, what, "Leave out --resume to start afresh.")
        found = ((number, self._read(number)) for number in self._numbers())
        return {number: piece.tally for number, piece in found if piece}

    def save(self, number: int, piece: Piece) -> None:
        head = f"{json.dumps(piece.tally)}\n".encode()
        with open(self.draft, "wb") as file:
            checksum = zlib.crc32(piece.data, zlib.crc32(head))
            file.writelines([checksum.to_bytes(_CHECKSUM_BYTES), head, piece.data])
        os.replace(self.draft, self._path(f"chunk-{number}"))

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
        """After a failure. The draft goes, since the disk may be full."""
        with suppress(OSError):
            os.remove(self.draft)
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
        cases, rows, passed, bad, messages = json.loads(head)
        return Piece(Tally(cases, rows, passed, bad, tuple(messages)), data)

    def _earlier_identity(self) -> dict[str, str] | None:
        try:
            with open(self._path(_IDENTITY), encoding="ascii") as file:
                return dict(json.load(file))
        except (FileNotFoundError, ValueError, TypeError):
            return None

    def _numbers(self) -> list[int]:
        names = map(_CHUNK.fullmatch, os.listdir(self._folder))
        return sorted(int(name[1]) for name in names if name)

    def _empty(self) -> None:
        """Only what a run puts here, in case the folder is someone else's."""
        for name in os.listdir(self._folder):
            if name in (_IDENTITY, _DRAFT) or _CHUNK.fullmatch(name):
                os.remove(self._path(name))

    def _path(self, name: str) -> str:
        return os.path.join(self._folder, name)
