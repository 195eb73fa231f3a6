"""The page's document. The browser keeps it with its history, and sends it with every request."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import asdict, dataclass, field, fields, replace
from pathlib import Path
from typing import Any, NamedTuple

from selector.errors import InputError

MOST_UPLOADS = 50
CHOSEN = ""  # stands for the name of a file that has just been chosen, and is not yet accepted


class Upload(NamedTuple):
    token: str  # the digest of its content
    path: Path


@dataclass(frozen=True)
class Work:
    """One revision of the document: the axis, its name, its settings and its own uploads."""

    text: str = ""  # the axis file
    edits: dict[str, Any] = field(default_factory=dict)  # what was typed since, by field
    name: str = "axis.toml"
    by: str = "size"
    uploads: dict[str, str] = field(default_factory=dict)  # each file's token, by its name
    catalogs: list[str] = field(default_factory=list)
    with_builtin: bool = True
    prices: str = ""
    standards: str = ""
    encoding: str = ""
    sheet: str = ""
    file_encoding: str = "utf-8"  # that the axis file came in, and is saved in
    has_byte_order_mark: bool = False
    catalog_column: str = ""  # any number of KEY=HEADER, parted by semicolons

    @staticmethod
    def read(sent: object) -> Work:
        if not isinstance(sent, dict):
            raise unreadable()
        blank = Work()
        work = Work(
            **{f.name: expected(sent, f.name, getattr(blank, f.name)) for f in fields(Work)}
        )
        typed = (each if isinstance(each, list) else [each] for each in work.edits.values())
        texts = [*work.uploads.values(), *work.catalogs, *(t for each in typed for t in each)]
        if not all(isinstance(text, str) for text in texts):
            raise unreadable()
        if max(len(work.uploads), len(work.catalogs)) > MOST_UPLOADS:
            raise InputError("", f"the page takes {MOST_UPLOADS} files at most", "Remove some.")
        return work

    def with_text(self, text: str) -> Work:
        """For a text that has the edits in it."""
        return replace(self, text=text, edits={})

    def to_dict(self) -> dict[str, Any]:
        return asdict(self)


def expected(sent: Mapping[str, Any], key: str, default: Any) -> Any:
    """A value of the default's type."""
    value = sent.get(key, default)
    if type(value) is not type(default):
        raise unreadable()
    return value


def unreadable() -> InputError:
    return InputError("", "the page sent something that cannot be read", "Reload it.")


class UploadedFiles(Mapping[str, bytes]):
    """Contents by the user's names. The paths are the server's own, and are read on demand."""

    def __init__(self, paths: Mapping[str, Path]) -> None:
        self.paths = paths

    def __getitem__(self, name: str) -> bytes:
        return self.paths[name].read_bytes()

    def __contains__(self, name: object) -> bool:
        return name in self.paths

    def __iter__(self) -> Iterator[str]:
        return iter(self.paths)

    def __len__(self) -> int:
        return len(self.paths)
