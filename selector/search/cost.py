"""What a design costs."""

from __future__ import annotations

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from selector.mechanics.calculation import Calculation
from selector.mechanics.guides import Guides
from selector.model.catalog import Pieces, Prices
from selector.model.columns import Flags, Floats, Ints

_LONG_ENOUGH_MM = 1e-6


class Purchase(NamedTuple):
    """What some designs need, by [design]."""

    part: Ints
    column: Ints  # of the prices; see `price_column`
    rails: Ints
    blocks: Ints  # on all the rails
    rail_m: Floats  # of all the rails


def price_column(prices: Prices, guides: Guides) -> Ints:
    """The part's own, or that of its preload class where one counts and is priced apart."""
    column = guides.row
    for name, of_part in _class_columns(prices).items():
        column = np.where(guides.preload_class == name, of_part[guides.row], column)
    return column


@lru_cache(maxsize=4)
def _class_columns(prices: Prices) -> dict[str, Ints]:
    count, found = len(prices.stock), {}
    for column, (part, name) in enumerate(prices.classes, count):
        if name not in found:
            found[name] = np.arange(count)
        found[name][part] = column
    return found


def price_break(prices: Prices, part: Ints, blocks: Ints) -> Ints:
    """The highest break that the quantity reaches; -1 if it reaches none."""
    return (prices.min_quantity[:, part] <= blocks).sum(axis=0) - 1


def price_at(prices: Prices, tier: Ints | slice, bought: Purchase) -> Floats:
    """The cheapest way to buy it, at a price break or at each of a slice of them."""
    block = prices.block_price[tier, bought.column]
    per_metre = prices.rail_price_per_m[tier, bought.column]
    cost = bought.blocks * block + np.where(bought.rail_m == 0, 0.0, bought.rail_m * per_metre)
    if prices.pieces is not None:
        some = np.flatnonzero(prices.pieces.ranges[0, bought.column] >= 0)
        own = Purchase._make(column[some] for column in bought)
        cost[..., some] = np.fmin(cost[..., some], _in_pieces(prices.pieces, block[..., some], own))
    # Rounded, so that equal prices tie however they were added up.
    return np.round(cost, 9)


def _in_pieces(pieces: Pieces, block_price: Floats, bought: Purchase) -> Floats:
    """Each rail is one piece that is long enough, with loose blocks for any that it lacks."""
    needed_mm = 1000 * bought.rail_m / bought.rails - _LONG_ENOUGH_MM
    count, shortest = len(pieces.lengths_mm), np.searchsorted(pieces.lengths_mm, needed_mm)
    least = np.full(block_price.shape, np.nan)
    for ranges in pieces.ranges[:, bought.column]:
        # The first offer that is long enough is the cheapest of its range.
        wanted = ranges * count + shortest
        offer = np.searchsorted(pieces.key, wanted).clip(max=len(pieces.key) - 1)
        serves = (pieces.key[offer] >= wanted) & (pieces.key[offer] // count == ranges)
        loose = bought.blocks - pieces.blocks[ranges] * bought.rails
        cost = np.ceil(bought.rails / pieces.rails[ranges]) * pieces.price[offer]
        cost = cost + np.where(loose > 0, loose * block_price, 0.0)
        least = np.fmin(least, np.where(serves, cost, np.nan))
    return least


def price(prices: Prices, bought: Purchase, times: int = 1) -> Floats:
    """Of so many alike, at the break that they reach. NaN if unpriced or not in stock."""
    tier, available = _reached(prices, bought.part, times * bought.blocks)
    return np.where(available, times * price_at(prices, tier, bought), np.nan)


def _reached(prices: Prices, part: Ints, blocks: Ints) -> tuple[Ints, Flags]:
    tier = price_break(prices, part, blocks)
    return tier, (tier >= 0) & (blocks <= prices.stock[part])


def least_terms(prices: Prices, guides: Guides, blocks: Ints) -> tuple[Floats, Floats]:
    """No design costs less than the first figure + the second × its metres of rail."""
    tier, available = _reached(prices, guides.row, blocks)
    column = price_column(prices, guides)
    fixed = np.round(blocks * prices.block_price[tier, column], 9)
    per_metre = prices.rail_price_per_m[tier, column]
    if prices.pieces is not None:
        ranges = prices.pieces.ranges[:, column]
        rates = np.where(ranges >= 0, prices.pieces.least_per_m[ranges], np.nan)
        per_metre = np.fmin(per_metre, np.fmin.reduce(rates))
        has_sets = ((ranges >= 0) & (prices.pieces.blocks[ranges] > 0)).any(axis=0)
        fixed = np.where(has_sets, 0.0, fixed)  # a set has its blocks
    return np.where(available, fixed, np.nan), per_metre


def twin_columns(prices: Prices, guides: Guides) -> list[Floats]:
    """Guides that are equal in all of these cost the same."""
    column = price_column(prices, guides)
    by_part = [*prices.min_quantity, prices.stock]
    by_column = [*prices.block_price, *prices.rail_price_per_m]
    if prices.pieces is not None:
        by_column += list(prices.pieces.ranges.astype(float))
    return [*(each[guides.row] for each in by_part), *(each[column] for each in by_column)]


def never_dearer(prices: Prices) -> Flags:
    """By [part]: no larger quantity costs more a block or a metre than the least does."""
    part = np.array([*range(len(prices.stock)), *(part for part, _ in prices.classes)], np.intp)
    rates = np.nan_to_num(np.stack([prices.block_price, prices.rail_price_per_m]), nan=np.inf)
    holds = (rates <= rates[:, :1]).all(axis=0) | np.isinf(prices.min_quantity[:, part])
    return np.bincount(part, ~holds.all(axis=0)) == 0


def rail_metres(c: Calculation) -> Floats:
    """For a part with no length, as much as is known to be needed."""
    length = np.where(np.isnan(c.rail_length_mm), c.least_length_mm, c.rail_length_mm)
    return np.where(c.guides.is_table, 0.0, c.layouts.rails * length / 1000)


def cost_of(c: Calculation, prices: Prices) -> Floats:
    guides, rails, blocks = c.guides, c.layouts.rails, c.layouts.blocks
    columns = guides.row, price_column(prices, guides), rails, blocks, rail_metres(c)
    return price(prices, Purchase._make(np.broadcast_arrays(*columns)))
