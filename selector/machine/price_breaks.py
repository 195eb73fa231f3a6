"""The columns of the MILP: each design at each price break, less those that cannot be chosen."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from selector.machine.totals import Totals
from selector.model.catalog import Prices
from selector.model.columns import Flags, Floats, Ints
from selector.search.cost import never_dearer


class PricedDesigns(NamedTuple):
    """Arrays of [column], by axis, then by value, then in `select`'s order."""

    axis: Ints
    design: Ints  # row of the axis's candidates
    lot: Ints  # a part at one price break: break × parts in the catalog + part
    blocks: Ints  # for all of the axis's quantity
    value: Floats

    def take(self, rows: Ints | Flags) -> PricedDesigns:
        return PricedDesigns._make(column[rows] for column in self)


class Lots(NamedTuple):
    """Arrays of [lot]. Its price holds from `least` to `most` blocks in the whole machine."""

    part: Ints
    least: Floats
    most: Floats
    is_unlimited: Flags  # its part can be had in any quantity, at no more than this price


def lots_of(prices: Prices, by: str, *, stock: bool = True) -> Lots:
    """Breaks and stock bind only a ranking by price, as in `select`."""
    part = np.arange(len(prices.stock))
    if not prices.bind(by):
        return Lots(part, np.zeros(len(part)), np.full(len(part), np.inf), np.ones(len(part), bool))
    least = np.ceil(prices.min_quantity)
    most = np.vstack([least[1:] - 1, np.full(len(part), np.inf)])
    in_stock = prices.stock if stock else np.full(len(part), np.inf)
    unlimited = (least <= 1) & np.isinf(in_stock) & never_dearer(prices)
    least, most = np.where(least <= 1, 0, least), np.minimum(most, in_stock)
    return Lots(np.tile(part, len(least)), least.ravel(), most.ravel(), unlimited.ravel())


def priced_designs(
    totals: Totals, lots: Lots, coupled: Flags, *, per_value: float, per_tier: float
) -> PricedDesigns:
    """`coupled` marks the axes whose mass or stiffness matters to others. Any other needs only
    its best design in each lot, and in each number of blocks if that counts."""
    most_blocks = sum(int(axis.blocks.max()) * axis.quantity for axis in totals.axes)
    in_reach = lots.least <= np.minimum(lots.most, most_blocks)
    counts = (lots.least > 0) | np.isfinite(lots.most)
    found = []
    for number, axis in enumerate(totals.axes):
        values = axis.values(totals.by).T
        design, price_break = np.nonzero(axis.possible[:, None] & ~np.isnan(values))
        value = per_value * values[design, price_break]
        value += per_tier * (axis.tier[design] - axis.tier[0])
        lot, blocks = price_break * len(totals.maker) + axis.part[design], axis.blocks[design]
        own = PricedDesigns(np.full(len(lot), number), design, lot, blocks * axis.quantity, value)
        order = np.argsort(value, kind="stable")
        order = order[(in_reach[lot] & (own.blocks <= lots.most[lot]))[order]]
        if not coupled[number]:
            alike = lot + len(counts) * blocks * counts[lot]
            order = order[np.sort(np.unique(alike[order], return_index=True)[1])]
        found.append(own.take(order))
    return PricedDesigns._make(map(np.concatenate, zip(*found, strict=True)))


def undominated(
    columns: PricedDesigns, lots: Lots, coupled: Flags, maker: Ints, *, keep_ties: bool
) -> PricedDesigns:
    """Less the parts for which one other part is as good on every axis.

    `maker` is the same for parts that may stand in for each other. With `keep_ties`, the other
    must also come first in `select`'s order wherever it is only as good.
    """
    parts, part = np.unique(lots.part[columns.lot], return_inverse=True)
    merit = np.arange(len(part), dtype=float) if keep_ties else columns.value
    best, unlimited = np.full((2, len(parts), len(coupled)), np.inf)
    np.minimum.at(best, (part, columns.axis), merit)
    sure = lots.is_unlimited[columns.lot]
    np.minimum.at(unlimited, (part[sure], columns.axis[sure]), merit[sure])
    kept = np.isfinite(best[:, coupled]).any(axis=1)
    left = np.argsort(np.minimum(best, 1e12).sum(axis=1), kind="stable")
    if not kept.all():
        while len(left):
            first, left = left[0], left[1:]
            kept[first] = True
            if np.isfinite(unlimited[first]).any():
                beaten = (unlimited[first] <= best[left]).all(axis=1) & ~kept[left]
                left = left[~(beaten & (maker[parts[left]] == maker[parts[first]]))]
    return columns.take(kept[part])


def worth_a_lot(
    columns: PricedDesigns, lots: Lots, coupled: Flags, per_part: float
) -> PricedDesigns:
    """For a machine that may take any parts: less the columns that make their lot a loss.

    An axis can always fall back on its cheapest part that can be had in any quantity. So in a best
    answer, the axes of one lot together pay no more than their fallbacks would cost.
    """
    sure = lots.is_unlimited[columns.lot] & ~coupled[columns.axis]
    fallback = np.full(len(coupled), np.inf)
    np.minimum.at(fallback, columns.axis[sure], columns.value[sure] + per_part)
    extra = columns.value - fallback[columns.axis]
    saving = np.zeros((len(lots.part), len(coupled)))
    np.maximum.at(saving, (columns.lot, columns.axis), -extra)
    slack = 1e-5 + 1e-9 * columns.value.max()  # so that ties stay
    return columns.take(extra <= saving.sum(axis=1)[columns.lot] + slack)


def within(columns: PricedDesigns, totals: Totals, most: float) -> PricedDesigns | None:
    """The columns that an answer of at most this value can use, or None if there can be none.

    Many a weak design could pass under some huge counterweight of a guide. With the dear guides
    gone, so are those designs, which raises their axis's least value and rules out more.
    """
    while True:
        starts = np.searchsorted(columns.axis, np.arange(len(totals.axes) + 1))
        if not np.diff(starts).all():
            return None
        least = columns.value[starts[:-1]]
        kept = columns.value - least[columns.axis] <= most - least.sum()
        designs = np.split(columns.design, starts[1:-1])
        for number, axis in enumerate(totals.axes):
            if len(axis.mass_limits.row):
                above = (totals.number[name] for name in axis.carries)
                kg = [np.nan_to_num(totals.axes[n].mass_kg[designs[n]]) for n in above]
                may_pass = axis.may_pass(*np.array([(own.min(), own.max()) for own in kg]).T)
                kept[starts[number] : starts[number + 1]] &= may_pass[designs[number]]
        if kept.all():
            return columns
        columns = columns.take(kept)
