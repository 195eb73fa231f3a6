"""A price list, read row by row, with what the user should know of how it was read."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from selector.catalog.names.part_names import shortest_name
from selector.catalog.prices.columns import PriceTable, read_price_table
from selector.catalog.prices.currency import settle_currency
from selector.catalog.prices.doubts import with_doubts
from selector.catalog.prices.offers import prices_from
from selector.catalog.prices.rows import PASSED_OVER, PriceRow, RowReader
from selector.errors import quoted, some_names
from selector.figures import counted
from selector.files import FilePath
from selector.model.alerts import Alert, Tally
from selector.model.catalog import Catalog, Prices

_ROWS_NAMED = 3


class PriceList(NamedTuple):
    name: str
    rows: list[PriceRow]
    notes: list[str]  # how many rows matched, and then what no single row shows
    prices: Prices


def read_price_list(
    path: FilePath, catalog: Catalog, encoding: str | None, sheet: str | None
) -> PriceList:
    listed = read_price_table(path, encoding, sheet)
    name, reader = listed.table.name, RowReader(listed, catalog)
    currency, rows = settle_currency(listed, list(reader.rows()))
    rows = with_doubts(rows, catalog)
    prices = prices_from(rows, catalog, currency, name)
    tally, is_whole = _tally(name, rows)
    of_list = [
        *listed.table.notes,
        *reader.lines.notes,
        *_of_columns(listed, rows, reader.rails_are_free),
    ]
    of_list += _of_doubts(name, rows)
    if railless := _without_rails(prices, catalog):
        of_list.append(
            Alert(
                f"{name} has no price for the rail or shaft of {some_names(railless)}, so a "
                f"design on {'them' if railless[1:] else 'it'} has no cost."
            )
        )
    see_rows = f"{tally} 'selector catalog check --prices FILE' lists what each was taken for."
    of_rows = (f"{name}: {note}." for note in _of_rows(rows))
    notes = (Tally(tally) if is_whole else Alert(see_rows), *of_list, *of_rows)
    return PriceList(name, rows, [tally, *of_list], replace(prices, notes=notes))


def _tally(name: str, rows: list[PriceRow]) -> tuple[str, bool]:
    """The sentence, and whether every row gave a price."""
    count = len({row.number for row in rows})
    matched = len({row.number for row in rows if row.taken_for != PASSED_OVER})
    unpriced = matched - len({row.number for row in rows if row.is_priced})
    sentence = f"{name}: {matched:,} of {counted(count, 'row')} matched the catalog"
    if unpriced:
        sentence += f", and {unpriced:,} of those {'is' if unpriced == 1 else 'are'} unpriced"
    return f"{sentence}.", matched == count and not unpriced


def _of_columns(listed: PriceTable, rows: list[PriceRow], rails_are_free: bool) -> Iterator[str]:
    name, rail = listed.table.name, listed.rail_price
    if listed.table.unknown:
        yield f"{name}: ignored the unknown columns {some_names(listed.table.unknown)}."
    if rail and rail.basis is None and any(row.per_metre > 0 for row in rows):
        header = quoted(rail.column.header)
        yield f"{name}: {header} is taken as the price of a metre, unless a cell says otherwise."
    if rails_are_free:
        yield f"{name}: every rail's price is 0, so the costs are of blocks alone."


def _of_doubts(name: str, rows: list[PriceRow]) -> Iterator[Alert]:
    doubted = list({row.number: row for row in rows if row.is_priced and row.doubt}.values())
    for row in doubted[:_ROWS_NAMED]:
        yield Alert(
            f"{name} row {row.number}: {quoted(row.text)} is priced as a {row.taken_for}, but "
            f"{row.doubt}. If it is an accessory, write 'accessory' in the row, or delete it."
        )
    if more := doubted[_ROWS_NAMED:]:
        numbers = some_names([str(row.number) for row in more]).replace("'", "")
        yield Alert(f"{name}: {counted(len(more), 'more row')} may be an accessory: {numbers}.")


def _of_rows(rows: list[PriceRow]) -> Iterator[str]:
    if sealed := _texts([row for row in rows if row.is_priced and row.seals == "UU"]):
        yield f"matched without the UU, for seals: {some_names(sealed)}"
    if suffixed := [row for row in rows if row.is_priced and row.unknown]:
        suffixes = list(dict.fromkeys(each for row in suffixed for each in row.unknown))
        names = some_names(_texts(suffixed))
        yield f"left out the unknown suffixes {some_names(suffixes)}, in {names}"
    if accessories := _texts([row for row in rows if row.is_accessory]):
        yield f"passed over as accessories: {some_names(accessories)}"
    passed_over = [row for row in rows if row.taken_for == PASSED_OVER and not row.is_accessory]
    if strangers := _texts([row for row in passed_over if row.text]):
        count = counted(len(strangers), "part")
        yield f"passed over {count} not in the catalog: {some_names(strangers)}"
    faulty = [row for row in rows if row.why and row.taken_for != PASSED_OVER]
    for row in faulty[:_ROWS_NAMED]:
        what = "is priced, but" if row.is_priced else "is unpriced:"
        yield f"row {row.number}, {quoted(row.text)}, {what} {row.why}"
    if more := len(faulty[_ROWS_NAMED:]):
        yield f"{counted(more, 'more row')} had a price that was doubtful or could not be used"


def _texts(rows: list[PriceRow]) -> list[str]:
    return list(dict.fromkeys(row.text for row in rows))


def _without_rails(prices: Prices, catalog: Catalog) -> list[str]:
    count = len(catalog)
    lacking = np.isfinite(prices.min_quantity[0])
    lacking &= np.isnan(prices.rail_price_per_m[:, :count]).all(axis=0)
    if prices.pieces is not None:
        lacking &= prices.pieces.ranges[0, :count] < 0
    return [shortest_name(catalog, part) for part in np.flatnonzero(lacking).tolist()]
