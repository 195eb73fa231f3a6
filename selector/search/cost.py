"""What a design costs."""

from __future__ import annotations

import numpy as np

from selector.mechanics.calculation import Calculation
from selector.mechanics.guides import Guides
from selector.model.catalog import Prices
from selector.model.columns import Floats, Ints


def price_break(prices: Prices, part: Ints, blocks: Ints) -> Ints:
    """The highest break that the quantity reaches; -1 if it reaches none."""
    return (prices.min_quantity[:, part] <= blocks).sum(axis=0) - 1


def price_at(
    prices: Prices, tier: Ints | slice, part: Ints, blocks: Ints, rail_m: Floats
) -> Floats:
    """Of so many blocks and metres of rail, at a price break or at each of a slice of them."""
    rails = np.where(rail_m == 0, 0.0, rail_m * prices.rail_price_per_m[tier, part])
    # Rounded, so that equal prices tie however they were added up.
    return np.round(blocks * prices.block_price[tier, part] + rails, 9)


def price(prices: Prices, part: Ints, blocks: Ints, rail_m: Floats) -> Floats:
    """At the break that the quantity reaches. NaN if unpriced or not in stock."""
    tier = price_break(prices, part, blocks)
    available = (tier >= 0) & (blocks <= prices.stock[part])
    return np.where(available, price_at(prices, tier, part, blocks, rail_m), np.nan)


def least_terms(prices: Prices, guides: Guides, blocks: Ints) -> tuple[Floats, Floats]:
    """No design costs less than the first figure + the second × its metres of rail."""
    fixed = price(prices, guides.row, blocks, np.zeros(len(blocks)))
    return fixed, prices.rail_price_per_m[price_break(prices, guides.row, blocks), guides.row]


def twin_columns(prices: Prices, guides: Guides) -> list[Floats]:
    """Guides that are equal in all of these cost the same."""
    tables = (prices.min_quantity, prices.block_price, prices.rail_price_per_m, prices.stock[None])
    return [column[guides.row] for table in tables for column in table]


def rail_metres(c: Calculation) -> Floats:
    """For a part with no length, as much as is known to be needed."""
    length = np.where(np.isnan(c.rail_length_mm), c.least_length_mm, c.rail_length_mm)
    return np.where(c.guides.is_table, 0.0, c.layouts.rails * length / 1000)


def cost_of(c: Calculation, prices: Prices) -> Floats:
    return price(prices, c.guides.row, c.layouts.rails * c.layouts.blocks_per_rail, rail_metres(c))
