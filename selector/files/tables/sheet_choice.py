"""Which sheet of a workbook holds the table."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import NamedTuple

from selector.errors import InputError, did_you_mean, quoted, some_names
from selector.files.tables.headers import HeaderReader
from selector.files.tables.layout import TableLayout, find_header
from selector.files.tables.workbooks.opening import open_workbook
from selector.files.tables.workbooks.sheet import Sheet, fill_merged
from selector.model.alerts import Alert


class _Candidate(NamedTuple):
    title: str
    sheet: Sheet | None
    layout: TableLayout
    columns: set[str]  # the names of the headings found
    is_complete: bool


def choose_sheet(
    data: bytes,
    name: str,
    wanted: str | None,
    is_optional: bool,
    reader: HeaderReader,
    required: Sequence[str],
    verbatim: bool,
) -> tuple[TableLayout, Sheet | None, str, list[str]]:
    """The layout, cells, name and notes of the wanted sheet, or the first with the needed columns.

    If the wanted sheet `is_optional` and will not do, the only one that has the columns is taken.
    """
    workbook = open_workbook(data, name)

    def read(title: str) -> _Candidate:
        sheet = workbook.sheet(title)
        fill_merged(sheet)
        across: dict[int, dict[int, int]] = {}
        for top, left, _, right in sheet.merged:
            if right > left:
                across.setdefault(top + 1, {})[left] = right
        layout = find_header(iter(sheet.rows), reader, required, across, verbatim)
        columns = {match.heading.name for match in layout.matches.values()}
        return _Candidate(
            title, sheet, layout, columns, len(columns) > 1 and columns >= {*required}
        )

    shown = [title for title, is_shown in workbook.titles.items() if is_shown]
    notes = []
    if wanted is None:
        best, rivals = _first_complete(shown, read)
        if len(shown) <= 1:
            return best.layout, best.sheet, name, []
        what = f"{name} has several sheets, and {quoted(best.title)} was read"
        what += f", though such a table is also on {some_names(rivals)}" if rivals else ""
        notes.append((Alert if rivals else str)(f"{what}; --sheet picks another."))
    else:
        key = wanted.strip().casefold()
        named = next((read(t) for t in workbook.titles if t.strip().casefold() == key), None)
        if is_optional and not (named and named.is_complete):
            only, rivals = _first_complete(shown, read)
            if only.is_complete and not rivals:
                named = only
                what = f"{name} has no such table on a sheet {quoted(wanted)}"
                notes.append(f"{what}, so {quoted(only.title)} was read.")
        if named is None:
            what = f"there is no sheet {quoted(wanted)}"
            raise InputError(name, what, did_you_mean(wanted, workbook.titles))
        best = named
    return best.layout, best.sheet, f"{name} sheet {quoted(best.title)}", notes


def _first_complete(
    titles: Sequence[str], read: Callable[[str], _Candidate]
) -> tuple[_Candidate, list[str]]:
    """The first sheet with the needed columns, or else the nearest; and later ones much like it."""
    best = _Candidate("", None, TableLayout([], {}, 0, 0, iter(())), set(), False)
    rivals = []
    for title in titles:
        if best.is_complete:
            with suppress(InputError):  # a sheet that is not needed may be too large
                other = read(title)
                if other.is_complete and 2 * len(other.columns & best.columns) > len(best.columns):
                    rivals.append(title)
            continue
        found = read(title)
        is_nearer = len(found.layout.matches) > len(best.layout.matches)
        if found.is_complete or is_nearer or not best.layout.headers:
            best = found
    return best, rivals
