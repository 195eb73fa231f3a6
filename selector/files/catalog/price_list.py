"""A user's price list: a row for each part, or for each of its price breaks."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator

import numpy as np

from selector.errors import InputError, quoted
from selector.figures import counted
from selector.files import FilePath
from selector.files.catalog.columns import PART, heading
from selector.files.quantities.currencies import currencies_in
from selector.files.tables.reader import Table, read_table
from selector.model.catalog import Catalog, Prices
from selector.model.columns import Floats
from selector.model.part_names import PartIndex, name_key, some_names
from selector.spreadsheet import from_text

MOST_BREAKS = 100  # of one part
_LARGEST = 1e12
_PRICES = ("block_price", "rail_price_per_m")
_HEADINGS = (
    PART,
    heading("block_price", "money", "block, price, unit price, price per block, block cost"),
    heading(
        "rail_price_per_m",
        "money",
        "rail, rail price, rail cost, rail price/m, rail per m, price per m, "
        "rail price per metre, rail price per meter",
    ),
    heading("currency"),
    heading("min_quantity", "number", "min qty, minimum quantity, from quantity, moq"),
    heading("stock", "number", "in stock, on hand"),
)


def read_price_list(
    path: FilePath, catalog: Catalog, encoding: str | None, sheet: str | None
) -> Prices:
    table = read_table(path, _HEADINGS, required=("part", *_PRICES), encoding=encoding, sheet=sheet)
    if not len(table):
        raise InputError(table.name, "there are no prices under the header", "Give a row a part.")
    notes = table.notes  # reading the cells may add to them
    if table.unknown:
        notes.append(f"{table.name}: ignored the unknown columns {some_names(table.unknown)}.")
    rail_header = table.columns["rail_price_per_m"].header
    if not re.search(r"(?i)(/|per)[ _]?m", rail_header + table.columns["rail_price_per_m"].unit):
        notes.append(f"{table.name}: {quoted(rail_header)} is taken as the price of a metre.")
    currency = _currency(table, notes)
    block, rail = (_figures(table, name) for name in _PRICES)
    quantity = np.fmax(_counts(table, "min_quantity"), 1)
    stock = _counts(table, "stock")
    breaks = _breaks_by_part(table, catalog, quantity, notes)
    if blank := int(np.isnan(block).sum()):
        notes.append(f"{table.name}: left out {counted(blank, 'row')} with no block price.")

    shape = (max(map(len, breaks.values()), default=1), len(catalog))
    min_quantity, stock_of = np.full(shape, np.inf), np.full(len(catalog), np.inf)
    block_price, rail_price = np.full(shape, np.nan), np.full(shape, np.nan)
    for part, indices in breaks.items():
        stock_of[part] = _stock(table, stock, indices)
        # A slide table has no rail to price, and a discount on blocks leaves the rail's price.
        per_metre = 0.0 if catalog.parts.kind[part] == "slide_table" else math.nan
        for place, index in enumerate(each for each in indices if not math.isnan(block[each])):
            per_metre = per_metre if math.isnan(rail[index]) else rail[index]
            min_quantity[place, part] = quantity[index]
            block_price[place, part], rail_price[place, part] = block[index], per_metre
    return Prices(min_quantity, block_price, rail_price, stock_of, currency, tuple(notes))


def _figures(table: Table, name: str) -> Floats:
    if name not in table.columns:
        return np.full(len(table), np.nan)
    values, _, problems = table.columns[name].quantities()
    if problems:
        raise problems[min(problems)]
    for index in np.flatnonzero((values < 0) | (values > _LARGEST)).tolist():
        what = f"{values[index]:g} is {'negative' if values[index] < 0 else 'too large'}"
        raise InputError(table.place(index, name), what, "Correct it, or leave it blank.")
    return values


def _counts(table: Table, name: str) -> Floats:
    values = _figures(table, name)
    for index in np.flatnonzero(values % 1 > 0).tolist():
        what = f"{values[index]:g} is not a whole number"
        raise InputError(table.place(index, name), what, "Count in blocks.")
    return values


def _breaks_by_part(
    table: Table, catalog: Catalog, quantity: Floats, notes: list[str]
) -> dict[int, list[int]]:
    """For each row of the catalog that is listed, its rows of the table by rising quantity."""
    names = PartIndex(catalog)
    breaks: dict[int, dict[float, int]] = {}
    strangers, renamed = [], []
    for index, name in enumerate(map(from_text, table.columns["part"].texts())):
        if not name:
            raise InputError(table.place(index, "part"), "the cell is blank", "Name the part.")
        reading = names.read(name)
        is_one = reading and len(reading.rows) == 1 and not (reading.is_rail or reading.unknown)
        found = (reading.rows[0], reading.seals) if reading and is_one else None
        if found is None:
            strangers.append(name)
            continue
        if found[1]:
            renamed.append(name)
        own = breaks.setdefault(found[0], {})
        first = own.setdefault(quantity[index], index)
        if first != index:
            what = f"{quoted(name)} is a duplicate of row {table.rows[first]}"
            remedy = "Remove one of the two, or give them different values of min_quantity."
            raise InputError(table.place(index, "part"), what, remedy)
        if len(own) > MOST_BREAKS:
            what = f"{quoted(name)} is over the limit of {MOST_BREAKS} price breaks"
            raise InputError(table.place(index, "part"), what, "Remove some.")
    if renamed := list(dict.fromkeys(renamed)):
        notes.append(f"{table.name}: matched without the UU, for seals: {some_names(renamed)}.")
    if strangers := list(dict.fromkeys(strangers)):
        count = counted(len(strangers), "part")
        notes.append(f"{table.name}: ignored {count} not in the catalog: {some_names(strangers)}.")
    return {part: [own[each] for each in sorted(own)] for part, own in breaks.items()}


def _stock(table: Table, stock: Floats, indices: list[int]) -> float:
    stated = [index for index in indices if not math.isnan(stock[index])]
    for index in stated:
        if stock[index] != stock[stated[0]]:
            what = f"the stock differs from that in row {table.rows[stated[0]]}"
            raise InputError(table.place(index, "stock"), what, "Give a part's stock once.")
    return stock[stated[0]] if stated else math.inf


def _currency(table: Table, notes: list[str]) -> str:
    """The one currency that every code and sign in the file allows."""
    possible: list[str] = []
    for where, codes in _currency_mentions(table):
        agreed = [code for code in possible or codes if code in codes]
        if not agreed:
            what = f"the list mixes two currencies, {possible[0]} and {codes[0]}"
            raise InputError(where, what, "Convert all its prices to one.")
        possible = agreed
    if not possible:
        remedy = "Add a column 'currency', with a code such as USD or EUR."
        raise InputError(table.name, "the list names no currency", remedy)
    if possible[1:]:
        notes.append(
            f"{table.name}: its currency sign is taken as {possible[0]}; "
            "a column 'currency' can name another."
        )
    return possible[0]


def _currency_mentions(table: Table) -> Iterator[tuple[str, tuple[str, ...]]]:
    for name in ("currency", *_PRICES):
        if (column := table.columns.get(name)) is None:
            continue
        if codes := currencies_in(f"{column.header} {column.unit}"):
            yield f"{table.name}, column {column.header}", codes
        seen = {""}
        for index, text in enumerate(column.texts()):
            if text not in seen:
                seen.add(text)
                unlisted = (name_key(text).upper(),) if name == "currency" else ()
                if codes := currencies_in(text) or unlisted:
                    yield column.place(index), codes
