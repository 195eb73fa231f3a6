"""Many cases as columns, turned into a few axes whose numbers are arrays."""

from __future__ import annotations

import os
import re
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from selector.errors import InputError
from selector.files.axis.document import Document, laid_over, read_document
from selector.files.axis.reader import read_axis
from selector.files.axis.section import Many, SomeCasesError
from selector.files.axis.settings import SHORT_NAMES, Setting, changed, value_in
from selector.files.overwriting import declare_input
from selector.files.quantities.unit_table import BASE_UNITS
from selector.model.alerts import alerts_of
from selector.model.axis import Axis
from selector.model.columns import Floats, Ints
from selector.search.ranking import same_rows

FILE = "file"
_PATHS = (FILE, "trace")
# A key that an error may ask for, and the others that would have given it.
_STAND_INS = {
    "mass": ("weight", "force"),
    "accel": ("accel_time",),
    "speed": ("cycles_per_minute", "trace", FILE),
    "stroke": ("trace", FILE),
}


class Measured(NamedTuple):
    """The cell holds a quantity of this dimension, whose value is in the column's array."""

    dimension: str


class CaseColumn(NamedTuple):
    """One setting. Cases whose cells are of the same kinds are read together as one axis."""

    name: str  # as `--set` takes it, or FILE
    kinds: Sequence[Measured | str | None]  # a quantity, a text such as "wall", or a blank
    kind: Ints  # [case], index into `kinds`
    values: Floats | None  # [case], in base units
    header: str  # for messages
    notes: tuple[str, ...] = ()  # on how it was read

    def take(self, rows: Ints) -> CaseColumn:
        values = None if self.values is None else self.values[rows]
        return self._replace(kind=self.kind[rows], values=values)


class Group(NamedTuple):
    rows: Ints  # within the chunk
    axis: Axis  # with a case for each row, or just one if they are all alike


class Chunk(NamedTuple):
    """Some consecutive cases, with all that a worker needs to solve them."""

    names: list[str]
    inputs: dict[str, Any]  # for the output: floats in base units, or lists of text
    groups: list[Group]
    errors: dict[int, str]  # by row


class CaseList:
    """Each case is `base`, then its own file, then `settings`, then its cells."""

    def __init__(
        self,
        names: Any,  # an array of text
        columns: Sequence[CaseColumn],
        base: Document,
        settings: Sequence[Setting] = (),
        *,
        source: str = "",  # the table, and its row for each case, for messages
        rows: Ints | None = None,
        folder: str = "",
        errors: Mapping[int, str] | None = None,
        notes: Sequence[str] = (),
    ) -> None:
        self.names, self.columns, self.base, self.settings = names, columns, base, settings
        self.source, self.rows, self.folder = source, rows, folder
        self._rows_at = source if rows is None else f"{source} row "
        self.echoed = {column.name: _echo(column) for column in columns}
        self.errors, self.notes = (
            errors or {},
            [*notes, *(note for column in columns for note in column.notes)],
        )
        self.case_alerts: dict[str, None] = {}  # of the cases that `chunk` has read so far
        # A bad row's files are never read, and are the user's all the same.
        for column in (column for column in columns if column.name in _PATHS):
            for path in filter(None, column.kinds):
                declare_input(os.path.join(folder, str(path)))

    def __len__(self) -> int:
        return len(self.names)

    def chunk(self, start: int, stop: int) -> Chunk:
        rows = np.arange(start, min(stop, len(self)))
        errors = (
            {row - start: self.errors[row] for row in rows.tolist() if row in self.errors}
            if self.errors
            else {}
        )
        rows = np.delete(rows, list(errors))
        kinds = (column.kind[rows] for column in self.columns)
        shape = same_rows(
            [np.zeros(len(rows)), *(kind for kind in kinds if (kind[1:] != kind[:1]).any())]
        )
        order = np.argsort(shape, kind="stable")
        groups = []
        for alike in (
            np.split(rows[order], np.flatnonzero(np.diff(shape[order])) + 1) if len(rows) else ()
        ):
            for some, outcome in self._read(alike):
                if isinstance(outcome, Axis):
                    self.case_alerts |= dict.fromkeys(alerts_of(outcome))
                    groups.append(Group(some - start, outcome))
                else:
                    errors |= dict.fromkeys((some - start).tolist(), outcome)
        inputs = {
            name: echo[start:stop] if echo.dtype.kind == "f" else echo[start:stop].tolist()
            for name, echo in self.echoed.items()
        }
        return Chunk(self.names[start:stop].tolist(), inputs, groups, errors)

    def axis(self, row: int) -> Axis:
        """One case, in plain numbers."""
        return read_axis(self.document(row))

    def _read(self, rows: Ints) -> Iterator[tuple[Ints, Axis | str]]:
        """Rows that are refused together are read one by one, for a message of their own."""
        alone: list[int] = []
        while len(rows) > 1:
            try:
                yield rows, read_axis(self.document(rows))
                rows = rows[:0]
            except InputError as error:
                if not isinstance(error, SomeCasesError) and (
                    blank := self._blank_behind(error, int(rows[0]))
                ):
                    yield from (
                        (row, self._blank_message(blank, row[0], error)) for row in rows[:, None]
                    )
                    rows = rows[:0]
                    break
                if not (isinstance(error, SomeCasesError) or error.where.startswith(self._rows_at)):
                    yield rows, str(error)  # the fault is in what they share
                    rows = rows[:0]
                    break
                bad = error.cases if isinstance(error, SomeCasesError) else np.ones(len(rows), bool)
                alone += rows[bad].tolist()
                rows = rows[~bad]
        for row in (*alone, *rows.tolist()):
            try:
                yield np.array([row]), self.axis(row)
            except InputError as error:
                blank = self._blank_behind(error, row)
                yield (
                    np.array([row]),
                    self._blank_message(blank, row, error) if blank else str(error),
                )

    def _blank_behind(self, error: InputError, row: int) -> CaseColumn | None:
        """The column whose blank cell leaves out what the error asks for."""
        if self.rows is None:
            return None
        asked = re.search(r"there is no (\w+) for this|$", error.what)
        key = (asked and asked[1]) or re.split(r"[. ]", error.where)[-1]
        blanks = [column for column in self.columns if column.kinds[column.kind[row]] is None]
        for wanted in (key, *_STAND_INS.get(key, ())):
            for column in blanks:
                dotted = SHORT_NAMES.get(column.name, column.name)
                if re.sub(r"\.[xyz]$", "", dotted).split(".")[-1] == wanted:
                    return (
                        None
                        if self._is_given(column.name, row) or self._is_given(key, row)
                        else column
                    )
        return None

    def _is_given(self, name: str, row: int) -> bool:
        try:
            return name != FILE and value_in(self.document(row), name, "") is not None
        except InputError:  # the fault is another, then
            return True

    def _blank_message(self, column: CaseColumn, row: int, error: InputError) -> str:
        assert self.rows is not None
        is_vague = re.search("missing|there is no|has no load", error.what)
        what = f"the cell is blank, and {'the case needs it' if is_vague else error.what}"
        remedy = "Fill it in, or give a value for all cases with a flag or in --base."
        return str(
            InputError(f"{self.source} row {self.rows[row]}, column {column.header}", what, remedy)
        )

    def document(self, rows: Ints | int) -> Document:
        """The axis file of one case, or of several whose cells are of the same kinds."""
        first = rows if isinstance(rows, int) else int(rows[0])
        place = (
            self.source if self.rows is None else f"{self.source} row {self.rows[first]}, column"
        )
        document, settings = self.base, []
        for column in self.columns:
            kind = column.kinds[column.kind[first]]
            value: object = kind
            if isinstance(kind, Measured) and column.values is not None:
                value = Many(column.values[rows], kind.dimension)
            if kind is not None and column.name == FILE:
                own = read_document(os.path.join(self.folder, str(kind)), self.base.encoding)
                document = own._replace(values=laid_over(_anchored(self.base), own.values))
            elif kind is not None:
                if column.name == "trace" and self.rows is not None:  # relative to the table
                    value = os.path.abspath(os.path.join(self.folder, str(kind)))
                settings.append(Setting(column.name, value, f"{place} {column.header}".strip()))
        return changed(changed(document, self.settings), settings)


def _anchored(document: Document) -> dict[str, Any]:
    """Its values, with a path to its trace that holds from another file's folder too."""

    def anchor(table: Any) -> Any:
        if not (isinstance(table, Mapping) and isinstance(table.get("trace"), str)):
            return table
        return {**table, "trace": os.path.abspath(os.path.join(document.folder, table["trace"]))}

    return anchor({k: anchor(v) if k == "motion" else v for k, v in document.values.items()})


def _echo(column: CaseColumn) -> Any:
    """Numbers if the column holds only one sort of quantity, and otherwise text."""
    present = [column.kinds[kind] for kind in np.flatnonzero(np.bincount(column.kind)).tolist()]
    if column.values is not None and all(kind in (None, column.kinds[0]) for kind in present):
        return column.values
    words = [kind if isinstance(kind, str) else "" for kind in column.kinds]
    texts = np.array(words, object)[column.kind]
    for number, kind in enumerate(column.kinds):
        if isinstance(kind, Measured) and column.values is not None:
            rows = np.flatnonzero(column.kind == number)
            unit = BASE_UNITS[kind.dimension]
            texts[rows] = [f"{value:.12g} {unit}".strip() for value in column.values[rows].tolist()]
    return texts
