"""Uploaded files. Each is known by the digest of its content, and kept until the server ends."""

from __future__ import annotations

import hashlib
import secrets
import tempfile
from collections.abc import AsyncIterator, Mapping
from contextlib import suppress
from pathlib import Path

from selector.files import caps

_MOST_BYTES = 4 * caps.TABLE_BYTES  # beyond either of these, the oldest go
_MOST_FILES = 1000


class Uploads:
    def __init__(self) -> None:
        self._folder = tempfile.TemporaryDirectory(prefix="selector-", ignore_cleanup_errors=True)
        self._kept: dict[str, tuple[Path, int]] = {}

    def add(self, content: bytes) -> str:
        """The token by which a page refers to it."""
        path = self._new_path()
        path.write_bytes(content)
        return self._keep(path, hashlib.sha256(content).hexdigest())

    async def receive(self, blocks: AsyncIterator[bytes]) -> str:
        path, digest = self._new_path(), hashlib.sha256()
        try:
            with path.open("xb") as file:
                async for block in blocks:
                    file.write(block)
                    digest.update(block)
        except BaseException:
            path.unlink(missing_ok=True)
            raise
        return self._keep(path, digest.hexdigest())

    def paths(self, tokens: Mapping[str, str]) -> dict[str, Path]:
        """By the user's names. A token is only looked up: it never becomes part of a path."""
        return {name: self._kept[token][0] for name, token in tokens.items() if token in self._kept}

    def close(self) -> None:
        self._folder.cleanup()

    def _new_path(self) -> Path:
        return Path(self._folder.name, secrets.token_hex(16))

    def _keep(self, path: Path, token: str) -> str:
        kept = self._kept
        if token in kept:
            path.unlink()
        kept[token] = kept.pop(token) if token in kept else (path, path.stat().st_size)
        while len(kept) > _MOST_FILES or sum(size for _, size in kept.values()) > _MOST_BYTES:
            with suppress(OSError):  # Windows refuses while a worker reads it
                kept.pop(next(iter(kept)))[0].unlink()
        return token
