"""Many cases as columns, turned into a few axes whose numbers are arrays."""

from __future__ import annotations

import os
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from selector.axis_file.document import Document, laid_over, read_document
from selector.axis_file.reader import read_axis
from selector.axis_file.section import Many, SomeCasesError
from selector.axis_file.settings import Setting, changed
from selector.batch.inputs.blank_cells import blank_behind, blank_message
from selector.errors import InputError
from selector.files.overwriting import declare_input
from selector.files.quantities.unit_table import BASE_UNITS
from selector.model.alerts import alerts_of
from selector.model.axis import Axis
from selector.model.columns import Floats, Ints
from selector.search.ranking import same_rows

FILE = "file"
_PATHS = (FILE, "trace")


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
                if not (isinstance(error, SomeCasesError) or error.where.startswith(self._rows_at)):
                    yield from self._refused(rows, error)  # the fault is in what they share
                    rows = rows[:0]
                    break
                bad = error.cases if isinstance(error, SomeCasesError) else np.ones(len(rows), bool)
                alone += rows[bad].tolist()
                rows = rows[~bad]
        for row in (*alone, *rows.tolist()):
            try:
                yield np.array([row]), self.axis(row)
            except InputError as error:
                yield from self._refused(np.array([row]), error)

    def _refused(self, rows: Ints, error: InputError) -> Iterator[tuple[Ints, str]]:
        """The message for rows of the same kinds, which names a blank cell if that is the cause."""
        first = int(rows[0])
        blanks = {c.name: c.header for c in self.columns if c.kinds[c.kind[first]] is None}
        name = blank_behind(error, list(blanks), lambda: self.document(first))
        if name is None or self.rows is None:
            yield rows, str(error)
            return
        for row in rows[:, None]:
            place = f"{self.source} row {self.rows[row[0]]}, column {blanks[name]}"
            yield row, blank_message(place, error)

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
                path = os.path.join(self.folder, str(kind))
                own = read_document(path, self.base.encoding, self.base.mass_sheet)
                values = laid_over(_anchored(self.base), own.values)
                document = own._replace(values=values, standards=self.base.standards)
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
