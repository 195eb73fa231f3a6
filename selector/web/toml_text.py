"""Changing a TOML text so that it holds new values, and nothing else in it moves.

tomlkit edits one table at a time here. Given a whole file, it would gather the entries of a list
such as [[mass]] in one place, and change the line endings.
"""

from __future__ import annotations

import json
import re
from collections import Counter
from collections.abc import Container, Iterator, Mapping
from contextlib import suppress
from typing import Any, NamedTuple

import tomlkit
from tomlkit.exceptions import TOMLKitError

from selector.axis_file.document import parsed
from selector.errors import InputError

_LINE = re.compile(r"[^\r\n]*(?:\r\n?|\n)")
_LINE_END = re.compile(r"\r\n?|\n")
_HEADER = re.compile(r"\s*\[.*\]\s*(#.*)?\s*")


class _Piece(NamedTuple):
    """A header with its keys, or the keys above the first. A list entry keeps its tables."""

    section: str  # empty above the first header
    lead: str  # the blank lines and the comment just above the header
    body: str


def rewritten(text: str, new: dict[str, Any], removed: Container[tuple[str, int]] = ()) -> str:
    """`text` with the values `new`. `removed` names entries that have gone, such as ("mass", 0).

    The result is read back. If the layout could not be kept, the values are written afresh.
    """
    ending = found[0] if (found := _LINE_END.search(text)) else "\n"
    lacks_ending = bool(text) and not text.endswith(("\r", "\n"))
    with suppress(TOMLKitError, ValueError, TypeError, LookupError):
        pieces = _pieces(text + ending * lacks_ending)
        result = "".join(_edited(pieces, parsed(text, ""), new, removed, ending))
        if _spelt(parsed(result, "")) == _spelt(new):
            return result.removesuffix(ending) if lacks_ending else result
    return _LINE_END.sub(ending, tomlkit.dumps(new))


def _spelt(values: Mapping[str, Any]) -> str:
    """The values as text, in which nan is equal to itself and the order of keys does not count."""
    return json.dumps(values, sort_keys=True, default=str)


def _pieces(text: str) -> list[_Piece]:
    pieces: list[_Piece] = []
    section, lead = "", ""
    lines: list[str] = []
    for line in _LINE.findall(text):
        # A line within a list or a string may look like a header too.
        if _HEADER.fullmatch(line) and (header := _values(line)):
            [(name, table)] = header.items()
            above = _values("".join(lines))
            if above is not None and not (name == section and _is_within(table, above[name])):
                end = len(lines)
                while end and lines[end - 1].lstrip().startswith("#"):
                    end -= 1
                while end and lines[end - 1].isspace():
                    end -= 1
                pieces.append(_Piece(section, lead, "".join(lines[:end])))
                section, lead, lines = name, "".join(lines[end:]), []
        lines.append(line)
    return [*pieces, _Piece(section, lead, "".join(lines))]


def _is_within(table: Any, above: Any) -> bool:
    """Whether a header's table belongs to the list entry, or to the inner table, above it."""
    return isinstance(table, dict) and any(isinstance(above, list) or key in above for key in table)


def _values(text: str) -> dict[str, Any] | None:
    with suppress(InputError):
        return parsed(text, "")
    return None


def _edited(
    pieces: list[_Piece],
    old: dict[str, Any],
    new: dict[str, Any],
    removed: Container[tuple[str, int]],
    ending: str,
) -> Iterator[str]:
    added = {key: value for key, value in new.items() if key not in old and _has_header(value)}
    count = Counter(piece.section for piece in pieces)
    seen: Counter[str] = Counter()
    kept: Counter[str] = Counter()
    for section, lead, body in pieces:
        seen[section] += 1
        if not section:
            elsewhere = (old.keys() - parsed(body, "").keys()) | added.keys()
            top = {key: value for key, value in new.items() if key not in elsewhere}
            yield _with_values(body, "", top, ending)
        elif section not in new or (section, seen[section] - 1) in removed:
            yield _comments(lead, body)
        elif isinstance(new[section], list):
            if not isinstance(old[section], list):
                body = body.replace("[", "[[", 1).replace("]", "]]", 1)
            yield lead + _with_values(body, section, new[section][kept[section]], ending)
            kept[section] += 1
            if seen[section] == count[section]:
                yield from _headed(section, new[section][kept[section] :], ending)
        else:
            bodies = [piece.body for piece in pieces if piece.section == section]
            if (share := _shares(bodies, section, new[section])[seen[section] - 1]) is None:
                yield _comments(lead, body)
            else:
                edited = _with_values(body, section, share, ending)
                yield lead + edited + f"[{section}]{ending}" * (not _values(edited))
    for section, value in added.items():
        yield from _headed(section, value, ending)


def _comments(lead: str, body: str) -> str:
    """What stays of a deleted piece: comments on lines of their own may be about what follows."""
    comments = [line for line in _LINE.findall(body) if line.lstrip().startswith("#")]
    return "".join([lead, *comments]) if comments or lead.strip() else ""


def _shares(bodies: list[str], section: str, new: Mapping[str, Any]) -> list[dict[str, Any] | None]:
    """The values that each piece of a section is to hold, or None if the piece is to go.

    [layout.rail_span] may stand apart from [layout], and keeps its table. All else goes under
    [layout], or in the first piece if there is no such header.
    """
    headers = [_values(_LINE.findall(body)[0]) for body in bodies]
    main = headers.index({section: {}}) if {section: {}} in headers else 0
    rest = dict(new)
    shares: list[dict[str, Any] | None] = []
    for number, body in enumerate(bodies):
        tables = [key for key in parsed(body, "")[section] if _has_header(rest.get(key))]
        shares.append(rest if number == main else {key: rest.pop(key) for key in tables} or None)
    return shares


def _has_header(value: object) -> bool:
    return isinstance(value[0] if isinstance(value, list) and value else value, Mapping)


def _headed(section: str, value: Any, ending: str) -> Iterator[str]:
    header = f"[[{section}]]" if isinstance(value, list) else f"[{section}]"
    for table in value if isinstance(value, list) else [value]:
        yield ending + _with_values(header + ending, section, table, ending)


def _with_values(body: str, section: str, new: Mapping[str, Any], ending: str) -> str:
    """One piece with the values `new`."""

    def table_in(root: Any) -> Any:
        table = root[section] if section else root
        return table[0] if isinstance(table, list) else table

    own = table_in(parsed(body, ""))
    if _is_same(own, new):
        return body
    plain = _LINE_END.sub("\n", body)
    try:
        document = tomlkit.parse(plain)
    except TOMLKitError:  # pasted spaces and minus signs, which our reader forgives
        document = tomlkit.parse(plain.replace("\xa0", " ").replace("−", "-"))
    _change_table(table_in(document), own, new)
    return tomlkit.dumps(document).replace("\n", ending)


def _change_table(table: Any, old: Mapping[str, Any], new: Mapping[str, Any]) -> None:
    for key in old.keys() - new.keys():
        del table[key]
    for key, value in new.items():
        _change(table, key, old.get(key), value)


def _change(holder: Any, key: str | int, old: Any, new: Any) -> None:
    """Tables and lists are changed item by item, which keeps the comments within them."""
    if _is_same(old, new):
        return
    if isinstance(old, dict) and isinstance(new, dict):
        _change_table(holder[key], old, new)
    elif isinstance(old, list) and isinstance(new, list):
        _change_list(holder[key], old, new)
    else:
        holder[key] = _inline(new)


def _change_list(items: Any, old: list[Any], new: list[Any]) -> None:
    if len(old) == len(new):
        for index, pair in enumerate(zip(old, new, strict=True)):
            _change(items, index, *pair)
        return
    for index in reversed(range(len(old))):
        if old[index] not in new:
            del items[index]
    for index, value in enumerate(new):
        if index == len(items) or items[index] != value:
            items.insert(index, _inline(value))
    while len(items) > len(new):
        del items[-1]


def _inline(value: Any) -> Any:
    if isinstance(value, list):
        items = tomlkit.array()
        items.extend(map(_inline, value))
        return items
    if isinstance(value, dict):
        table = tomlkit.inline_table()
        table.update({key: _inline(item) for key, item in value.items()})
        return table
    return value


def _is_same(old: object, new: object) -> bool:
    """By their spelling, since Python holds true equal to 1."""
    return repr(old) == repr(new)
