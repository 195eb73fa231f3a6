"""A price list's rows as `Prices`: for each part and preload class, the cheapest that serves."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from selector.catalog.names.order_code import as_ordered
from selector.catalog.names.reading import name_key
from selector.catalog.prices.rows import BLOCK, RAIL, SET, PriceRow
from selector.errors import InputError, quoted
from selector.model.catalog import Catalog, Pieces, Prices

MOST_BREAKS = 100  # of one part


class _Code(NamedTuple):
    """One item of the shop's: a block in one class and grade, with its price breaks."""

    breaks: list[PriceRow]  # by rising quantity, each with its rail's price filled in
    stock: float

    @property
    def preload(self) -> str | None:
        return self.breaks[0].preload

    def at(self, quantity: float) -> PriceRow | None:
        reached = [row for row in self.breaks if row.from_quantity <= quantity]
        return reached[-1] if reached else None


class _Range(NamedTuple):
    """Pieces of rail, or sets, that differ only in length."""

    blocks: int  # on each rail
    rails: int
    offers: tuple[tuple[float, float], ...]  # the length in mm and the price, both rising


class _Column(NamedTuple):
    block_price: list[float]  # by break
    per_metre: list[float]
    ranges: list[_Range]


def prices_from(rows: Sequence[PriceRow], catalog: Catalog, unit: str, name: str) -> Prices:
    of_part: dict[int, list[PriceRow]] = defaultdict(list)
    for row in rows:
        for part in row.parts if row.is_priced else ():
            of_part[part].append(row)
    stock = np.full(len(catalog), np.inf)
    breaks: dict[int, list[float]] = {}
    columns: dict[int, _Column] = {}
    classes: list[tuple[int, str]] = []
    cheapest_class: dict[int, str] = {}
    for part, own in of_part.items():
        codes = _codes([row for row in own if row.taken_for == BLOCK])
        sets, rails = ([row for row in own if row.taken_for == what] for what in (SET, RAIL))
        if not (codes or sets):
            continue
        stock[part] = math.inf if sets else max(code.stock for code in codes)
        # Where one code runs out before another, the price changes as it does at a break.
        steps = {row.from_quantity for row in own if row.taken_for != RAIL}
        steps |= {code.stock + 1 for code in codes if code.stock < stock[part]}
        breaks[part] = sorted(steps)
        if len(steps) > MOST_BREAKS:
            what = f"{quoted(own[0].text)} is over the limit of {MOST_BREAKS} price breaks"
            raise InputError(name, what, "Remove some.")
        is_table = catalog.parts.kind[part] == "slide_table"
        columns[part] = _column(codes, sets, rails, breaks[part], stock[part], is_table)
        if not any(row.preload for row in own):
            continue
        names = catalog.preloads.name[catalog.preloads.part == part].tolist()
        for preload in names:
            # A row that names no class serves every class that no row names.
            wanted = preload if any(row.preload == preload for row in own) else None
            its_codes = [code for code in codes if code.preload == wanted]
            its_sets = [row for row in sets if row.preload == wanted]
            column = _column(its_codes, its_sets, rails, breaks[part], stock[part], is_table)
            columns[len(catalog) + len(classes)] = column
            classes.append((part, preload))
        in_stock = [code.breaks[0] for code in codes if code.stock] or sets
        cheapest = min(in_stock, key=lambda row: row.price).preload if in_stock else None
        if cheapest and cheapest != as_ordered(catalog.series_notes[part], names, None, None)[0]:
            cheapest_class[part] = cheapest

    depth, width = max(map(len, breaks.values()), default=1), len(catalog) + len(classes)
    min_quantity = np.full((depth, len(catalog)), np.inf)
    block_price, per_metre = np.full((2, depth, width), np.nan)
    for part, quantities in breaks.items():
        min_quantity[: len(quantities), part] = quantities
    for at, column in columns.items():
        block_price[: len(column.block_price), at] = column.block_price
        per_metre[: len(column.per_metre), at] = column.per_metre
    pieces = _pieces({at: column.ranges for at, column in columns.items()}, width)
    return Prices(
        min_quantity,
        block_price,
        per_metre,
        stock,
        unit,
        (),
        tuple(classes),
        pieces,
        cheapest_class,
    )


def _codes(rows: list[PriceRow]) -> list[_Code]:
    """Rows of one class and grade are one code's breaks, unless two have the same quantity."""
    alike: dict[object, list[PriceRow]] = defaultdict(list)
    for row in rows:
        alike[row.preload, row.accuracy, row.unknown].append(row)
    groups: dict[object, list[PriceRow]] = defaultdict(list)
    for key, own in alike.items():
        repeats = len({row.from_quantity for row in own}) < len(own)
        seen: dict[tuple[str, float], int] = defaultdict(int)
        for row in own:
            spelling = name_key(row.text) if repeats else ""
            seen[spelling, row.from_quantity] += 1
            groups[key, spelling, seen[spelling, row.from_quantity]].append(row)
    return [_code(sorted(own, key=lambda row: row.from_quantity)) for own in groups.values()]


def _code(rows: list[PriceRow]) -> _Code:
    breaks, per_metre = [], math.nan
    for row in rows:  # a discount on blocks leaves the rail's price
        breaks.append(row._replace(per_metre=per_metre) if math.isnan(row.per_metre) else row)
        per_metre = breaks[-1].per_metre
    return _Code(
        breaks, min((row.stock for row in rows if row.stock is not None), default=math.inf)
    )


def _column(
    codes: list[_Code],
    sets: list[PriceRow],
    rails: list[PriceRow],
    quantities: list[float],
    stock: float,
    is_table: bool,
) -> _Column:
    column = _Column([], [], _ranges([*sets, *(row for row in rails if row.length_mm)]))
    for quantity in quantities:
        # The part's own stock is a limit elsewhere, which a machine may try without.
        offered = (code.at(quantity) for code in codes if code.stock >= min(quantity, stock))
        rows = [row for row in offered if row]
        column.block_price.append(_least([row.price for row in rows]))
        column.per_metre.append(0.0 if is_table else _least([r.per_metre for r in (*rows, *rails)]))
    return column


def _least(prices: list[float]) -> float:
    return min((price for price in prices if not math.isnan(price)), default=math.nan)


def _ranges(pieces: list[PriceRow]) -> list[_Range]:
    """Group the pieces, leaving out any for which a longer one of its range costs no more."""
    kept: dict[tuple[int, int], list[tuple[float, float]]] = defaultdict(list)
    for row in sorted(pieces, key=lambda row: (-(row.length_mm or 0), row.price)):
        longer = kept[row.blocks, row.rails]
        if not longer or row.price < longer[-1][1]:
            longer.append((row.length_mm or 0, row.price))
    return [_Range(*shape, tuple(reversed(offers))) for shape, offers in sorted(kept.items())]


def _pieces(by_column: dict[int, list[_Range]], width: int) -> Pieces | None:
    depth = max(map(len, by_column.values()), default=0)
    if not depth:
        return None
    numbers: dict[_Range, int] = {}
    of_column = np.full((depth, width), -1, np.intp)
    for at, own in by_column.items():
        of_column[: len(own), at] = [numbers.setdefault(each, len(numbers)) for each in own]
    length_mm, price = np.array([offer for each in numbers for offer in each.offers], float).T
    of_offer = np.repeat(np.arange(len(numbers)), [len(each.offers) for each in numbers])
    lengths_mm, place = np.unique(length_mm, return_inverse=True)
    rates = [min(1000 * cost / (mm * each.rails) for mm, cost in each.offers) for each in numbers]
    return Pieces(
        ranges=of_column,
        blocks=np.array([each.blocks for each in numbers], np.intp),
        rails=np.array([each.rails for each in numbers], np.intp),
        least_per_m=np.array(rates),
        lengths_mm=lengths_mm,
        key=of_offer * len(lengths_mm) + place,
        price=price,
    )
