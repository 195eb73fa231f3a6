"""CSV in which text stays text when a spreadsheet opens it."""

from __future__ import annotations

import csv
import io
from collections.abc import Iterable

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")
# Each control character but tab and the line ends becomes its visible symbol: ESC is ␛.
_VISIBLE = (
    {code: 0x2400 + code for code in range(0x20) if chr(code) not in "\t\n\r"}
    | {0x7F: 0x2421}
    | dict.fromkeys(range(0x80, 0xA0), 0xFFFD)
)


def as_text(cell: str) -> str:
    """The cell, behind an apostrophe if it could be a formula or be taken for a guarded one."""
    return f"'{cell}" if _needs_guard(cell) else cell


def from_text(cell: str) -> str:
    """Undo `as_text`."""
    return cell[1:] if cell.startswith("'") and _needs_guard(cell) else cell


def visible(cell: str) -> str:
    """The cell with a symbol for each control character."""
    return cell.translate(_VISIBLE)


def csv_text(header: Iterable[str], rows: Iterable[Iterable[object]]) -> str:
    """A CSV table. None and NaN are empty, and floats read back exactly."""
    lines = []
    for row in (header, *rows):
        line = io.StringIO()
        # The writer quotes just the line ends that are in its terminator.
        csv.writer(line, lineterminator="\r\n").writerow(map(_cell, row))
        lines.append(line.getvalue().removesuffix("\r\n") + "\n")
    return "".join(lines)


def _needs_guard(cell: str) -> bool:
    return cell.lstrip("' ").startswith(_FORMULA_STARTS)


def _cell(value: object) -> str:
    if isinstance(value, str):
        return as_text(visible(value))
    if isinstance(value, bool):
        return "true" if value else "false"
    return "" if value is None or value != value else str(value)
