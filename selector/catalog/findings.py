"""Everything that is wrong with a table, so that it can be reported at once."""

from __future__ import annotations

from typing import NamedTuple

from selector.files.tables.reader import Table


class Finding(NamedTuple):
    severity: str  # "error" stops the file from being used; "warning" does not
    row: int | None  # as a spreadsheet shows it; None for the whole file
    column: str | None  # the user's own header
    where: str
    what: str
    remedy: str
    is_alert: bool = False  # a warning of what could make an answer kinder, so it stands at the top


class Findings:
    """A cell gets one finding at most: the first, since later ones would follow from it."""

    def __init__(self, table: Table) -> None:
        self.table = table
        self._whole_file: list[Finding] = []
        self._by_cell: dict[tuple[int, str | None], Finding] = {}

    def error(self, index: int | None, column: str | None, what: str, remedy: str) -> None:
        self._add("error", index, column, what, remedy)

    def warning(
        self,
        index: int | None,
        column: str | None,
        what: str,
        remedy: str,
        *,
        is_alert: bool = False,
    ) -> None:
        self._add("warning", index, column, what, remedy, is_alert)

    def in_order(self) -> list[Finding]:
        return self._whole_file + sorted(self._by_cell.values(), key=lambda each: each.row or 0)

    def _add(
        self,
        severity: str,
        index: int | None,
        column: str | None,
        what: str,
        remedy: str,
        is_alert: bool = False,
    ) -> None:
        table = self.table
        header = table.columns[column].header if column in table.columns else column
        if index is None:
            self._whole_file.append(
                Finding(severity, None, header, table.name, what, remedy, is_alert)
            )
        elif (index, column) not in self._by_cell and (index, None) not in self._by_cell:
            row, where = int(table.rows[index]), table.place(index, column)
            self._by_cell[index, column] = Finding(
                severity, row, header, where, what, remedy, is_alert
            )
