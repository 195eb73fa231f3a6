"""The columns of the MILP: each design at each price break, less those that cannot be optimal."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from selector.machine.menu import Menu
from selector.model.catalog import Prices
from selector.model.columns import Flags, Floats, Ints
from selector.search import ranking
from selector.search.cost import price_at

# What an unknown cost or mass counts as, so that it is chosen last.
UNKNOWN_VALUE = 1e6


class Offers(NamedTuple):
    """Arrays of [offer]."""

    axis: Ints
    design: Ints  # row of the axis's menu
    part: Ints
    tier: Ints  # price break; 0 where quantity does not matter
    blocks: Ints  # for all of the axis's quantity
    value: Floats

    def take(self, rows: Ints | Flags) -> Offers:
        return Offers._make(column[rows] for column in self)


class Supply(NamedTuple):
    """The total numbers of blocks at which each price holds, by [tier, part]."""

    least: Floats
    most: Floats


def values(menu: Menu, by: str, prices: Prices) -> Floats:
    """[tier, design], for all of the axis's quantity. NaN where there is no such offer."""
    if by == "size":
        return menu.quantity * menu.size[None]
    if by == "mass":
        return menu.quantity * np.nan_to_num(menu.mass_kg, nan=UNKNOWN_VALUE)[None]
    cost = price_at(prices, slice(None), menu.part, menu.blocks, menu.rail_m)
    return menu.quantity * (np.nan_to_num(cost, nan=UNKNOWN_VALUE) if prices.is_estimate else cost)


def supply_of(prices: Prices, by: str, *, stock: bool = True) -> Supply:
    """Breaks and stock bind only a ranking by price, as in `select`."""
    count = len(prices.stock)
    if not prices.bind(by):
        return Supply(np.zeros((1, count)), np.full((1, count), np.inf))
    least = np.ceil(prices.min_quantity)
    most = np.vstack([least[1:] - 1, np.full(count, np.inf)])
    return Supply(
        np.where(least <= 1, 0, least), np.minimum(most, prices.stock if stock else np.inf)
    )


def all_offers(menus: list[Menu], by: str, prices: Prices, supply: Supply) -> Offers:
    most_blocks = sum(int(menu.blocks.max()) * menu.quantity for menu in menus)
    found = []
    for number, menu in enumerate(menus):
        value, blocks = values(menu, by, prices), menu.blocks * menu.quantity
        possible = (supply.least[:, menu.part] <= most_blocks) & (
            blocks <= supply.most[:, menu.part]
        )
        design, tier = np.nonzero((possible & ~np.isnan(value)).T)
        axis = np.full(len(design), number)
        found.append((axis, design, menu.part[design], tier, blocks[design], value[tier, design]))
    return Offers._make(map(np.concatenate, zip(*found, strict=True)))


def pruned(offers: Offers, coupled: Flags, supply: Supply, prices: Prices, maker: Ints) -> Offers:
    """`coupled` marks the axes whose mass or stiffness matters to others: they keep every offer.

    `maker` is the same for parts that may stand in for each other.
    """
    binding = np.isfinite(supply.least) & ((supply.least > 0) | np.isfinite(supply.most))
    counted = np.count_nonzero(binding, axis=0) > 0
    # Of one part at one price, and in one number of blocks if that counts, the best will do.
    offers = offers.take(np.lexsort([offers.design, offers.value, offers.axis]))
    alike = [offers.axis, offers.part, offers.tier, offers.blocks * counted[offers.part]]
    alike.append(offers.design * coupled[offers.axis])
    offers = offers.take(ranking.firsts(ranking.same_rows(alike)))
    kept = ~_outdone(offers, len(coupled), _always_available(supply, prices, counted), maker)
    kept[offers.part[coupled[offers.axis]]] = True
    return offers.take(kept[offers.part])


def _always_available(supply: Supply, prices: Prices, counted: Flags) -> Flags:
    """The parts that can be had in any quantity, at no more than their first price."""
    if not counted.any():
        return ~counted
    listed = np.isfinite(supply.least)
    rates = np.stack([prices.block_price, prices.rail_price_per_m])
    no_dearer = ((np.diff(rates, axis=1) <= 0).all(axis=0) | ~listed[1:]).all(axis=0)
    return (
        (supply.least[0] == 0) & np.isinf(np.where(listed, supply.most, 0).max(axis=0)) & no_dearer
    )


def _outdone(offers: Offers, axes: int, may_stand_in: Flags, maker: Ints) -> Flags:
    """The parts for which one other part is as good on every axis."""
    best, first_price = np.full((2, len(maker), axes), np.inf)
    np.minimum.at(best, (offers.part, offers.axis), offers.value)
    first = offers.take(offers.tier == 0)
    np.minimum.at(first_price, (first.part, first.axis), first.value)
    left = np.unique(offers.part)
    left = left[np.argsort(np.minimum(first_price[left], 1e12).sum(axis=1), kind="stable")]
    outdone = np.zeros(len(maker), bool)
    while len(left):
        part, left = left[0], left[1:]
        if may_stand_in[part]:
            beaten = (first_price[part] <= best[left]).all(axis=1) & (maker[left] == maker[part])
            outdone[left[beaten]] = True
            left = left[~beaten]
    return outdone
