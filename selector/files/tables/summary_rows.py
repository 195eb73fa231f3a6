"""Rows that sum up the others, such as a total or an average, and are no data themselves.

A label alone is not enough, since a case may well be named "average": the numbers must agree too.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from selector.files.tables.column import NO_RESULT, Column

if TYPE_CHECKING:
    from selector.model.columns import Floats

LAST_ROWS = 12  # in which any cell may be the label
_TOTAL = (
    r"(?:.* )?(?:sub-?)?totals?(?: .*)?|sum|(?:zwischen|gesamt)?summe|gesamt"
    r"|(?:.* )?(?:gesamt)?ergebnis|[合小総总][計计]|итого"
)
_TOTAL_STEMS = ("total", "summe", "ergebnis", "計", "计", "итого")
_AVERAGE = r"averages?|avg\.?|mean|mittelwert|durchschnitt|moyenne|平均值?|среднее"
# These may be cases in their own right, and are left out only beside a total or an average.
_LESSER: dict[str, Callable[[Floats], Any]] = {
    r"max\.?|maximum": np.max,
    r"min\.?|minimum": np.min,
    r"median": np.median,
    r"count|anzahl": len,
    r"st(?:andar)?d?\.? ?dev(?:iation)?\.?|std|sd": lambda values: np.std(values, ddof=1),
}


def summary_rows(
    columns: Sequence[Column], count: int, last_rows: Sequence[Sequence[Any]]
) -> list[int]:
    """Their indices. `last_rows` are whole, as the label may be in a column that is not read."""
    labels = dict(_totals_anywhere(columns))
    for index, row in enumerate(last_rows, count - len(last_rows)):
        texts = (_plain(cell) for cell in row if isinstance(cell, str) and len(cell) < 100)
        known = "|".join((_TOTAL, _AVERAGE, *_LESSER))
        if label := next((text for text in texts if re.fullmatch(known, text)), None):
            labels[index] = label
    if not labels:
        return []
    figures = {each: each.trial_values() for each in columns if each.heading.dimensions}
    is_data, start = np.ones(count, bool), 0
    found: list[int] = []
    lesser: list[int] = []
    for index, label in sorted(labels.items()):
        is_total = re.fullmatch(_TOTAL, label)
        if _sums_up(label, index, figures, is_data, start) or (
            start and _sums_up(label, index, figures, is_data, 0)
        ):
            is_data[index] = False
            (found if is_total or re.fullmatch(_AVERAGE, label) else lesser).append(index)
            start = index + 1 if is_total else start
        elif len(labels) > 1000 and not found:
            break  # these are names, and checking each against all before it would be slow
    return sorted(found + lesser) if found else []


def _totals_anywhere(columns: Sequence[Column]) -> Iterator[tuple[int, str]]:
    for column in columns:
        if not column.heading.dimensions and column.mentions(_TOTAL_STEMS):
            for index, text in enumerate(map(_plain, column.texts())):
                if len(text) < 100 and re.fullmatch(_TOTAL, text):
                    yield index, text


def _plain(text: str) -> str:
    return text.strip().rstrip(":").casefold()


def _sums_up(
    label: str, index: int, figures: Mapping[Column, Floats], is_data: Any, start: int
) -> bool:
    """Whether the row holds what its label says of the data from `start` on."""
    rows = start + np.flatnonzero(is_data[start:index])
    is_total = re.fullmatch(_TOTAL, label)
    statistic = next((f for words, f in _LESSER.items() if re.fullmatch(words, label)), np.mean)

    def agrees(values: Floats | None) -> bool:
        if values is None:
            return False
        own, others = values[index], values[rows][~np.isnan(values[rows])]
        with np.errstate(all="ignore"):
            if is_total:
                return bool(own != 0 and np.isclose(own, others.sum(), 1e-4, 0))
            return len(others) > 1 and _is_rounding(own, statistic(others))

    # The row may lack the number format that gives the others their unit.
    agreeing = [
        agrees(values) or agrees(column.stored)
        for column, values in figures.items()
        if not np.isnan(values[index])
    ]
    if not agreeing:  # formulas that were never calculated
        return len(rows) > 1 and any(column.cells[index] == NO_RESULT for column in figures)
    # Beside the sums, a row of totals may hold a mean or a maximum.
    return any(agreeing) if is_total and len(rows) > 1 else all(agreeing)


def _is_rounding(shown: float, exact: Any) -> bool:
    """A CSV file has the figure as the sheet showed it, perhaps in another unit."""
    return any(np.isclose(shown, round(float(exact), places), 5e-3, 0) for places in (0, 1, 2, 9))
