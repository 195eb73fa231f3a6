"""Open and Save: from the bytes of an axis file to the page's work, and back."""

from __future__ import annotations

import re
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

import tomlkit

from selector.axis_file.document import parsed
from selector.errors import InputError
from selector.files import caps, schema
from selector.files.decoding import decode
from selector.web.work import Work

_BYTE_ORDER_MARK = "\ufeff"
_UNICODE = ("utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be")
_CODE_PAGES = ("cp1252", "cp932", "gbk", "cp1251")  # those that `decode` can guess


def opened(content: bytes, name: str, encoding: str | None = None) -> tuple[Work, list[str]]:
    """A new document, and notes on what was guessed. JSON becomes TOML.

    `encoding` is used only if the file is not UTF-8, since it was given for another document.
    """
    if len(content) > caps.DOCUMENT_BYTES:
        what = f"the file is over the limit of {caps.DOCUMENT_BYTES:,} bytes"
        raise InputError(name, what, "Is it an axis file?")
    with suppress(UnicodeError):
        if "\0" not in content.decode():
            encoding = None
    text, notes = decode(content, encoding, name)
    values = parsed(text, name)
    if isinstance(values.get("axis"), list):
        remedy = "The page takes one axis at a time; run this with 'selector machine'."
        raise InputError(name, "this is a machine file", remedy)
    if text.lstrip().startswith("{"):
        text = tomlkit.dumps(_without_nulls(values))
        parsed(text, name.removesuffix(".json"))
    file_encoding, has_mark = _encoding_of(content, text, encoding)
    return Work(
        text,
        name=re.sub(r"(?i)\.(toml|json|txt)$", "", re.split(r"[/\\]", name)[-1]) + ".toml",
        encoding=encoding if encoding and not has_mark else "",
        file_encoding=file_encoding,
        has_byte_order_mark=has_mark,
    ), notes


def require_axis(values: Mapping[str, Any], name: str) -> None:
    """Refuse a file with nothing of an axis in it. One with mistakes opens, to be mended."""
    if not values:
        raise InputError(name, "this file is empty", "Choose an axis file.")
    has_section = any(isinstance(values.get(key), dict | list) for key in schema.SECTIONS)
    if not has_section and not (values.keys() <= schema.TOP.keys() and values.keys() - {"name"}):
        what = "this is not an axis file, as it has no masses, motion or requirements"
        raise InputError(name, what, "Choose another.")


def saved(text: str, work: Work) -> bytes:
    """The bytes of `text`, encoded as the file was when it was opened.

    If the command line could not read that back, with the work's Text encoding, it is UTF-8; and
    failing that, UTF-8 with a byte-order mark, which outranks any encoding that is given.
    """
    own = _BYTE_ORDER_MARK * work.has_byte_order_mark + text
    for each, encoding in ((own, work.file_encoding), (text, "utf-8")):
        with suppress(ValueError, LookupError):
            content = each.encode(encoding)
            if decode(content, work.encoding.strip() or None, "")[0] == text:
                return content
    return text.encode("utf-8-sig")


def _encoding_of(content: bytes, text: str, given: str | None) -> tuple[str, bool]:
    """The encoding that turns `text` into `content`, and whether a byte-order mark leads it."""
    for encoding in (*_UNICODE, *filter(None, [given]), *_CODE_PAGES):
        for has_mark in (False, True):
            with suppress(ValueError, LookupError):
                if (_BYTE_ORDER_MARK * has_mark + text).encode(encoding) == content:
                    return encoding, has_mark
    return "utf-8", False


def _without_nulls(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _without_nulls(item) for key, item in value.items() if item is not None}
    if isinstance(value, list):
        return ["null" if item is None else _without_nulls(item) for item in value]
    return value
