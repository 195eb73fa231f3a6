"""An axis or machine file as nested dicts and lists."""

from __future__ import annotations

import os
import re
from collections.abc import Mapping
from typing import Any, NamedTuple, TypeAlias

from selector.axis_file.section import Given, entries
from selector.errors import InputError, quoted
from selector.files import FilePath, caps, schema
from selector.files.overwriting import declare_input
from selector.files.quantities.numerals import TWO_WAY
from selector.files.quantities.units import TwoWayFloat

Source: TypeAlias = FilePath | Mapping[str, Any]

_MOST_DOTS_IN_A_KEY = 500


class FromHere(str):
    """A path that was typed on the command line, and so is not relative to the axis file."""


class Standards(NamedTuple):
    """A firm's defaults; see standards.py."""

    name: str  # of their file
    values: dict[str, Given]  # by dotted key
    notes: tuple[str, ...]


class Document(NamedTuple):
    values: dict[str, Any]
    name: str = ""
    folder: str = ""  # that the paths in it are relative to
    encoding: str | None = None  # of it and of the files that it names
    notes: tuple[str, ...] = ()
    sheet: str | None = None  # of a workbook that holds its trace
    mass_sheet: str | None = None  # of a workbook that holds its masses
    standards: Standards | None = None


def read_document(
    source: Source, encoding: str | None = None, mass_sheet: str | None = None
) -> Document:
    """A TOML or JSON file, or a dict of the same shape."""
    if isinstance(source, Mapping):
        document = Document(dict(source), encoding=encoding)
        _check_depth(document.values, "")
    elif isinstance(source, str | os.PathLike):
        from selector.files.decoding import read_text

        name = os.fspath(source)
        text, notes = read_text(name, encoding, caps.DOCUMENT_BYTES)
        document = Document(parsed(text, name), name, os.path.dirname(name), encoding, tuple(notes))
    else:
        raise InputError("", f"{quoted(source)} is no file or dict", "Give a path, or a dict.")
    _check_format(document)
    _declare_trace(document)
    return _with_mass_tables(document._replace(mass_sheet=mass_sheet))


def with_masses(document: Document, path: object, where: str, on: object = None) -> Document:
    """With the rows of a table added to its [[mass]], where settings can reach them."""
    from selector.axis_file.mass_table import read_mass_table

    if not isinstance(path, str | os.PathLike) or not path:
        raise InputError(where, f"{quoted(path)} is no file", "Give the path of a table of masses.")
    rows, notes = read_mass_table(os.fspath(path), document.encoding, document.mass_sheet)
    masses = entries(document.values.get("mass"), where, caps.LOADS)
    masses += [row if on is None else row | {"on": on} for row in rows]
    return document._replace(
        values=document.values | {"mass": masses}, notes=(*document.notes, *notes)
    )


def _with_mass_tables(document: Document) -> Document:
    """Read the table that an axis file names as `masses`, or that each axis of a machine does."""

    def without(table: Any, on: object) -> Any:
        nonlocal document
        if not isinstance(table, Mapping) or table.get("masses") is None:
            return table
        path = table["masses"]
        if isinstance(path, str | os.PathLike) and path:
            path = os.path.join(document.folder, path)
        document = with_masses(document, path, f"{document.name}: masses".lstrip(": "), on)
        return {key: value for key, value in table.items() if key != "masses"}

    axes = document.values.get("axis")
    if isinstance(axes, list | tuple):
        axes = [
            without(a, a.get("name")) if isinstance(a, Mapping) and "file" not in a else a
            for a in axes
        ]
        return document._replace(values=document.values | {"axis": axes})
    without(document.values, None)
    return document._replace(values={k: v for k, v in document.values.items() if k != "masses"})


def laid_over(under: Mapping[str, Any], over: Mapping[str, Any]) -> dict[str, Any]:
    """A file over the base, key by key; but its motion and its lists of loads come whole."""
    merged = dict(under)
    if over.keys() & {"motion", "move", "trace"}:
        for key in ("motion", "move", "trace", "cycles_per_minute"):
            merged.pop(key, None)
    for key, value in over.items():
        both = isinstance(value, Mapping) and isinstance(merged.get(key), Mapping)
        merged[key] = (
            {**merged[key], **value} if both and key not in ("mass", "force", "peak") else value
        )
    return merged


def parsed(text: str, name: str) -> dict[str, Any]:
    is_json = name.lower().endswith(".json") or text.lstrip().startswith("{")
    try:
        values = _json(text, name) if is_json else _toml(text, name)
    except RecursionError:
        raise _too_deep(name) from None
    except InputError:
        raise
    except ValueError as error:
        what = f"this is not valid {'JSON' if is_json else 'TOML'}: {error}"
        raise InputError(name, what, _syntax_remedy(text, str(error), is_json)) from None
    if not isinstance(values, dict):
        raise InputError(name, "this is not a table of keys", "'selector init' prints a template.")
    _check_depth(values, name)
    return values


def _syntax_remedy(text: str, error: str, is_json: bool) -> str:
    number = re.search(r"line (\d+)", error)
    lines = re.split(r"\r\n?|\n", text)
    line = lines[min(int(number[1]), len(lines)) - 1] if number else lines[-1]
    if re.search(r'"[^"]*\\', line) and re.search(r"(?i)escape|hex|unterminated|illegal", error):
        other = (
            "double each backslash" if is_json else "put it in single quotes ('C:\\data\\t.csv')"
        )
        return f"A backslash in double quotes starts an escape. Write the path with /, or {other}."
    if is_json:
        return "Mend that place."
    return 'Mend that line. Text, and a number with a unit or a comma, need quotes: "30 kg".'


def _toml(text: str, name: str) -> object:
    import tomllib

    # The parser's time and memory grow with the square of a dotted key's length.
    if any(piece.count(".") > _MOST_DOTS_IN_A_KEY for piece in re.split(r"[=,\n]", text)):
        raise _too_deep(name)
    # Pasted text brings non-breaking spaces and typographic minus signs.
    return tomllib.loads(
        re.sub(r"\r\n?", "\n", text).replace("\xa0", " ").replace("−", "-"), parse_float=_float
    )


def _json(text: str, name: str) -> object:
    import json

    def without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        table: dict[str, Any] = {}
        for key, value in pairs:
            if key in table:
                raise InputError(name, f"{quoted(key)} is given twice", "Keep one, or use a list.")
            table[key] = value
        return table

    return json.loads(text, object_pairs_hook=without_repeats, parse_float=_float)


def _float(text: str) -> float:
    if not re.fullmatch(f"[-+]?{TWO_WAY}", text):
        return float(text)
    number = TwoWayFloat(text)
    number.written = text
    return number


def _declare_trace(document: Document) -> None:
    """It is the user's file even where a flag names another, and it is never read."""
    for table in (document.values, document.values.get("motion")):
        if isinstance(table, Mapping) and isinstance(table.get("trace"), str):
            declare_input(os.path.join(document.folder, table["trace"]))


def _check_depth(value: object, name: str, depth: int = 0) -> None:
    if isinstance(value, Mapping | list | tuple):
        if depth >= caps.DOCUMENT_DEPTH:
            raise _too_deep(name)
        for item in value.values() if isinstance(value, Mapping) else value:
            _check_depth(item, name, depth + 1)


def _too_deep(name: str) -> InputError:
    what = f"this is nested more than {caps.DOCUMENT_DEPTH} deep"
    return InputError(name, what, "'selector init' prints a template.")


def _check_format(document: Document) -> None:
    said = quoted(document.values.get("format", schema.FORMAT))[1:-1]
    if said.removesuffix(".0") != str(schema.FORMAT):
        what = f"this file is in format {said}, and this release reads format {schema.FORMAT}"
        raise InputError(document.name or "format", what, "Use a later release of selector.")
