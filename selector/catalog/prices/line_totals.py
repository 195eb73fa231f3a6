"""Quotes and orders, whose prices may be for the whole quantity on each line."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from typing import NamedTuple

from selector.catalog.prices import cells
from selector.catalog.prices.cells import Amount, Basis
from selector.catalog.prices.columns import PriceTable
from selector.errors import quoted
from selector.model.alerts import Alert

_ROUNDING = 0.005  # of each price, as a sheet shows it


class Ordered(NamedTuple):
    number: float
    basis: Basis | None  # where the cell has a unit, as "2.5 m" has


class Lines(NamedTuple):
    are_totals: bool = False  # each price is for its line's whole quantity
    total_rows: frozenset[int] = frozenset()  # by index, the rows that add up the others
    notes: tuple[str, ...] = ()


class _Totals(NamedTuple):
    rows: frozenset[int] = frozenset()  # by index, those in the table that add up the others
    of_lines: int | None = None  # the number of a row that is the plain sum of the prices
    of_each: bool = False  # a row is the sum of each price times its quantity


def ordered(cell: str) -> Ordered | None:
    """Read a cell under "Quantity". A blank is one, and 4,000 is four, which is the dearer reading.

    >>> [ordered(cell).number for cell in ("4", "4 pcs", "4x", "2,5 m", "4,000", "")]
    [4.0, 4.0, 4.0, 2.5, 4.0, 1.0]
    """
    found = re.fullmatch(r"([0-9]{1,9}(?:[.,][0-9]{1,9})?) ?[x×]? ?(\D*)", cell or "1")
    if found is None:
        return None
    number, basis = float(found[1].replace(",", ".")), cells.unit_of_sale(found[2])
    return Ordered(number, basis) if number and (basis or not found[2]) else None


def read_lines(
    listed: PriceTable,
    amounts: Sequence[Sequence[Amount]],
    quantities: Sequence[str],
    is_guide: Sequence[bool],
    may_be_breaks: bool,
) -> Lines:
    """Tell what a list's prices are for, by their header or else by a row of totals."""
    if len(listed.prices) != 1 or listed.rail_price:
        return Lines()
    totals = _find_totals(listed, [amount.value for amount in amounts[0]], quantities, is_guide)
    is_for, header = listed.prices[0].is_for, quoted(listed.prices[0].column.header)
    divided = f"{listed.table.name}: the prices under {header} are divided by each line's quantity"
    if is_for == "line":
        return Lines(True, totals.rows, (f"{divided}.",))
    if is_for or totals.of_each or set(quantities) <= {"", "1"}:
        return Lines(False, totals.rows)
    if totals.of_lines:
        remedy = "If each is the price of one, head them 'Unit price'."
        alert = Alert(f"{divided}, since row {totals.of_lines} is their sum. {remedy}")
        return Lines(True, totals.rows, (alert,))
    note = (
        f"{listed.table.name}: {header} is taken as the price of one. If it is for a line's whole "
        "quantity, head it 'Line total'."
    )
    return Lines(False, totals.rows, () if may_be_breaks else (note,))


def _find_totals(
    listed: PriceTable, prices: Sequence[float], quantities: Sequence[str], is_guide: Sequence[bool]
) -> _Totals:
    """Find the rows of totals by their figures, so that their label may be in any language."""
    table = listed.table
    # The table reader has taken out those with a label that it knows.
    labelled: dict[int, float] = {}
    if table.summaries is not None and listed.prices:
        amounts = cells.amounts(table.summaries.columns[listed.prices[0].column.heading.name])
        numbers = table.summaries.rows.tolist()
        labelled = {number: each.value for number, each in zip(numbers, amounts, strict=True)}
    index_of = {number: at for at, number in enumerate(table.rows.tolist())}
    found, lines, pieces, as_lines, as_each = _Totals(), 0, 0.0, 0.0, 0.0
    for number in sorted({*labelled, *index_of}):
        at = index_of.get(number)
        price = labelled[number] if at is None else prices[at]
        quantity = ordered("" if at is None else quantities[at]) or Ordered(1.0, None)
        may_be_total = at is None or (
            lines > 1 and not is_guide[at] and (not quantities[at] or quantity.number == pieces)
        )
        is_of_lines, is_of_each = (
            may_be_total and abs(price - total) <= _ROUNDING * lines
            for total in (as_lines, as_each)
        )
        # With no quantities, a third item may well cost as much as two others.
        if is_of_lines != is_of_each:
            found = _Totals(
                found.rows | ({at} if at is not None else set()),
                found.of_lines or (number if is_of_lines else None),
                found.of_each or is_of_each,
            )
        elif at is not None and not math.isnan(price):
            lines, pieces = lines + 1, pieces + quantity.number
            as_lines, as_each = as_lines + price, as_each + price * quantity.number
    return found
