"""Cases from a table, a DataFrame or a folder of axis files."""

from __future__ import annotations

import os
import re
from collections.abc import Callable, Iterator, Sequence
from difflib import get_close_matches
from typing import Any

import numpy as np

from selector.axis_file.document import Document
from selector.axis_file.section import components
from selector.axis_file.settings import SHORT_NAMES, Setting, key_of
from selector.batch.inputs.cases import FILE, CaseColumn, CaseList, Measured
from selector.errors import InputError, quoted, some_names
from selector.figures import counted
from selector.files import schema
from selector.files.quantities.unit_table import Unit
from selector.files.quantities.units import known_unit, read_quantity
from selector.files.tables.column import Column
from selector.files.tables.header_rows import BRACKETS, split_unit, starts_number
from selector.files.tables.headers import Heading
from selector.files.tables.reader import Table, read_table, table_from_frame
from selector.model.alerts import Alert
from selector.model.columns import Ints
from selector.spreadsheet import from_text

_LOAD_WORDS = re.compile(r"(?i)(?<![a-z])(mass|weight|(pay)?load|force|moment|torque|kg)(?![a-z])")
_NAME = "case"
_ALIASES = {
    "load": ("weight",),
    "mass": ("payload",),
    "accel": ("acceleration",),
    "speed": ("velocity",),
}
_ROWS_AT_ONCE = 200_000


def read_cases(
    source: Any,
    base: Document,
    settings: Sequence[Setting] = (),
    *,
    sheet: str | None = None,
    halfway: Callable[[], None] = lambda: None,
) -> CaseList:
    """`source` is the path of a table or of a folder, or a DataFrame.

    `halfway` is called once a file is cut into cells, and before they are understood.
    """
    if not isinstance(source, str | os.PathLike):
        if getattr(getattr(source, "index", None), "name", None) == _NAME:
            source = source.reset_index(drop=_NAME in source.columns)
        table, folder = table_from_frame(source, _headings(), match=_dotted_heading), ""
    elif os.path.isdir(source):
        return _of_folder(os.fspath(source), base, settings)
    else:
        how: dict[str, Any] = {"encoding": base.encoding, "sheet": sheet, "keep_broken": True}
        table = read_table(source, _headings(), match=_dotted_heading, **how)
        folder = os.path.dirname(source)
        halfway()
    if not len(table) or table.columns.keys() <= {_NAME}:
        what = "no column is an input" if len(table) or not table.columns else "there are no cases"
        raise InputError(table.name, what, "'selector init cases' prints a template.")
    notes = list(_unknown_columns(table))
    errors = {row: str(error) for row, error in table.broken.items()}
    names = _names(table, notes)
    columns = [
        found
        for name in list(table.columns)
        if name != _NAME
        # Taken out as it is read, so that its text does not stay in memory.
        for found in _case_columns(table.columns.pop(name), len(table), errors)
    ]
    return CaseList(
        names,
        columns,
        base,
        settings,
        source=table.name,
        rows=table.rows,
        folder=folder,
        errors=errors,
        notes=[*table.notes, *notes],
    )


def _of_folder(folder: str, base: Document, settings: Sequence[Setting]) -> CaseList:
    files = sorted(
        n for n in os.listdir(folder) if n.lower().endswith((".toml", ".json")) and n[0] != "."
    )
    # The base may well lie among the cases, and is not one of them.
    own = base.name and os.path.realpath(os.path.join(base.folder, os.path.basename(base.name)))
    files = [name for name in files if os.path.realpath(os.path.join(folder, name)) != own]
    if not files:
        raise InputError(folder, "the folder has no axis files", "They end in .toml or .json.")
    stems = [os.path.splitext(name)[0] for name in files]
    names = stems if len(set(stems)) == len(stems) else files
    column = CaseColumn(FILE, files, np.arange(len(files)), None, FILE)
    return CaseList(np.array(names, object), [column], base, settings, folder=folder)


def _headings() -> list[Heading]:
    """A heading for each setting, under its first short name."""
    names: dict[str, list[str]] = {}
    for name, key in SHORT_NAMES.items():
        names.setdefault(key, []).append(name)
    del names["name"]
    headings = [Heading(_NAME, (), ("name", "id", "axis")), Heading(FILE)]
    for key, (name, *others) in ((key, sorted(found, key=len)) for key, found in names.items()):
        aliases = (*others, *_ALIASES.get(name, ()), *([key] if key != name else []))
        headings.append(Heading(name, key_of(name, name).dimensions, aliases))
    return headings


def _dotted_heading(header: str) -> Heading | None:
    # Over the columns x, y and z, "Force position" is where the force acts.
    if placed := re.fullmatch(
        r"(?i)(?:.*_)?(force|drive)_(?:position|location|point)\.([xyz])", header
    ):
        header = f"{placed[1]}.{placed[2]}".lower().replace("force", "force.at")
    words = header.strip().split(".")
    for name in (".".join(words), ".".join([words[0].lower(), *words[1:-1], words[-1].lower()])):
        try:
            return Heading(name, key_of(name, header).dimensions) if len(words) > 1 else None
        except InputError:
            continue
    return None


def _unknown_columns(table: Table) -> Iterator[str]:
    """A misspelt column would silently leave every case at the base's value."""
    for header in table.unknown:
        name, where = (
            header.split("(")[0].split("[")[0].strip().lower(),
            f"{table.name} column {header}",
        )
        if "." in name and name.partition(".")[0] in schema.SECTIONS:
            key_of(name, where)
        if near := get_close_matches(name.replace(" ", "_"), SHORT_NAMES, n=1, cutoff=0.8):
            raise InputError(
                where, "unknown column", f"Did you mean {quoted(near[0])}? If not, rename it."
            )
        if _LOAD_WORDS.search(header):
            yield Alert(
                f"{where} is not used, though it seems to hold a load. Add it to another column, "
                "or name it after the key that it sets."
            )
    if table.unknown:
        yield f"Columns not used: {some_names(table.unknown)}."


def _names(table: Table, notes: list[str]) -> Any:
    """A case with no name takes its number."""
    texts = table.columns[_NAME].texts() if _NAME in table.columns else [""] * len(table)
    names = texts
    if not all(texts) or table.columns[_NAME].mentions("'"):
        names = [from_text(text) or str(n) for n, text in enumerate(texts, 1)]
    if repeats := len(names) - len(set(names)):
        first = {name: row for row, name in reversed(list(enumerate(names)))}
        twice = [name for row, name in enumerate(names) if row != first[name]]
        notes.append(f"{counted(repeats, 'case')} with an earlier name: {some_names(twice)}.")
    return np.array(names, np.dtypes.StringDType())


def _case_columns(column: Column, count: int, errors: dict[int, str]) -> Iterator[CaseColumn]:
    name, dimensions = column.heading.name, column.heading.dimensions
    if not dimensions:
        texts = column.texts()
        numbers = {text: number for number, text in enumerate(dict.fromkeys(texts))}
        kind = _packed(list(map(numbers.__getitem__, texts)), len(numbers))
        yield CaseColumn(name, [text or None for text in numbers], kind, None, column.header)
    elif key_of(name, name).vector:
        yield from _vector_columns(column, errors)
    else:
        yield _quantity_column(column, count, errors)


def _packed(kind: Any, kinds: int) -> Ints:
    return np.asarray(kind, np.min_scalar_type(kinds))


def _quantity_column(column: Column, count: int, errors: dict[int, str]) -> CaseColumn:
    key = key_of(column.heading.name, column.header)
    kinds: dict[Measured | str | None, int] = {Measured(d): n for n, d in enumerate(key.dimensions)}
    blank = kinds.setdefault(None, len(kinds))
    values, kind = np.empty(count), np.empty(count, np.intp)
    for start in range(0, count, _ROWS_AT_ONCE):
        rows = slice(start, start + _ROWS_AT_ONCE)
        some = column.slice(rows.start, rows.stop)
        values[rows], dimension, problems = some.quantities()
        kind[rows] = np.where(dimension < 0, blank, dimension)
        # Only a unit makes an extreme value credible, so such a cell is read as typed.
        extreme = np.flatnonzero(values[rows] > key.bare_most).tolist() if key.bare_most else []
        for row in (*problems, *extreme):
            text = some.normalised(row)
            if row not in problems or text.casefold() in key.words or ":" in text:
                kind[start + row] = kinds.setdefault(text, len(kinds))
            else:
                _refuse_change_of_unit(some, row, text)
                errors.setdefault(start + row, str(problems[row]))
    return CaseColumn(
        column.heading.name, list(kinds), _packed(kind, len(kinds)), values, column.header
    )


def _refuse_change_of_unit(column: Column, row: int, text: str) -> None:
    """A second header or row of units would leave other rows misread, and not just itself."""
    dimensions = column.heading.dimensions
    if starts_number(text) or dimensions == ("number",):
        return
    unit = known_unit(split_unit(text)[1] or text.strip(BRACKETS), dimensions)
    own = known_unit(column.unit, dimensions) if column.unit else Unit(dimensions[0], 1.0)
    if unit not in (None, own):
        raise InputError(
            column.place(row),
            f"{quoted(text)} gives the column another unit part of the way down",
            "Put the unit in each cell, or give each part of the table a file of its own.",
        )


def _vector_columns(column: Column, errors: dict[int, str]) -> Iterator[CaseColumn]:
    """A column of "30,0,60" becomes one for each of x, y and z."""
    name, dimensions, texts = column.heading.name, column.heading.dimensions, column.texts()
    values, kind = np.full((3, len(texts)), np.nan), np.full((3, len(texts)), len(dimensions))
    for row, text in enumerate(texts):
        try:
            items = column.list_items(row, components(text, column.place(row))) if text else ()
            for part, item in enumerate(items):
                value, dimension, _ = read_quantity(
                    item, dimensions, column.place(row), unit=column.unit
                )
                values[part, row], kind[part, row] = value, dimensions.index(dimension)
        except InputError as error:
            errors.setdefault(row, str(error))
    kinds = [*map(Measured, dimensions), None]
    for part, letter in enumerate("xyz"):
        key = letter if name == "at" else f"{SHORT_NAMES.get(name, name)}.{letter}"
        yield CaseColumn(key, kinds, _packed(kind[part], len(kinds)), values[part], column.header)
