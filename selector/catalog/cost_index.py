"""The relative cost of parts, for when there is no price list."""

from __future__ import annotations

from collections.abc import Callable
from functools import cache, lru_cache
from typing import NamedTuple, TypeVar

import numpy as np

from selector.catalog.shipped import shipped_path, shipped_records
from selector.errors import InputError
from selector.model.axis import Axis
from selector.model.catalog import ESTIMATE, KINDS, Catalog, Prices, has_style
from selector.model.columns import Floats

USD_PER_UNIT = 35.0  # an HGH15CA block in a US shop, in 2026
# What a design's cost rests on.
LISTED, TIERED, UNTIERED, GUESSED = "price_list", "tier", "no_tier", "guess"
# Nine public prices in ten are within about this factor of the estimate; see docs/validation.md.
OUT_BY = {TIERED: 3, UNTIERED: 7}
LARGEST_PRICED_SIZE = 25

_Row = TypeVar("_Row")


class _Terms(NamedTuple):
    kind: str
    rolling_element: str  # empty for any
    style: str
    size_below: float
    block_a: float
    block_b: float
    rail_a: float
    rail_b: float


def counts_tiers(axis: Axis) -> bool:
    """Whether the estimate allows for the brand. The makers' formulas alone do not."""
    conditions = axis.conditions
    return not conditions.formulas_only if conditions.cost_tiers is None else conditions.cost_tiers


def estimate_basis(catalog: Catalog, row: int, tiers: bool) -> str:
    """TIERED or UNTIERED, or GUESSED for a kind or size of which no public price is known."""
    parts = catalog.parts
    is_ball_rail = parts.kind[row] == "profile_rail" and parts.rolling_element[row] != "roller"
    if not (is_ball_rail or parts.kind[row] == "bushing") or parts.size[row] > LARGEST_PRICED_SIZE:
        return GUESSED
    return TIERED if tiers and not np.isnan(_tier_factors(catalog)[row]) else UNTIERED


@lru_cache(maxsize=4)
def cost_index(catalog: Catalog, tiers: bool = True) -> Prices:
    """a + b·s² for a block and for a metre of rail, where an HGH15CA block is 1.

    s is the rail width, or else the nominal size; for a slide table, its height, and for a
    bushing, its shaft's diameter. Each part takes a and b from the first row of
    catalogs/cost-index.csv that describes it. With `tiers`, both are times its brand's factor.
    """
    parts = catalog.parts
    of_kind = {kind: parts.kind == kind for kind in KINDS}
    nominal = np.where(of_kind["slide_table"], parts.height_mm, parts.size)
    s = np.where(np.isnan(parts.rail_width_mm), nominal, parts.rail_width_mm)
    block, rail = np.full((2, 1, len(catalog)), np.nan)
    # Under a supported shaft, the rail width is that of the support's foot.
    s = np.where(of_kind["bushing"] & ~np.isnan(nominal), nominal, s)
    for terms in reversed(_terms()):
        rows = np.flatnonzero(of_kind.get(terms.kind, False))
        if terms.rolling_element:
            rows = rows[parts.rolling_element[rows] == terms.rolling_element]
        if terms.style:
            rows = rows[has_style(parts.take(rows), terms.style)]
        rows = rows[np.fmin(parts.size[rows], s[rows]) < terms.size_below]
        block[0, rows] = terms.block_a + terms.block_b * s[rows] ** 2
        rail[0, rows] = terms.rail_a + terms.rail_b * s[rows] ** 2
    factor = np.nan_to_num(_tier_factors(catalog), nan=1.0) if tiers else 1.0
    min_quantity, stock = np.where(np.isnan(block), np.inf, 1.0), np.full(len(catalog), np.inf)
    return Prices(min_quantity, block * factor, rail * factor, stock, ESTIMATE)


@lru_cache(maxsize=4)
def _tier_factors(catalog: Catalog) -> Floats:
    """By [part]: the factor of its series, or else of its maker. NaN if neither has a tier."""

    def tier(row: dict[str, str]) -> tuple[tuple[str, str], float]:
        if not 0 < (factor := float(row["factor"])) < np.inf:
            raise ValueError(factor)
        return (row["maker"].casefold(), row["series"].casefold()), factor

    factors = dict(_read("cost-tiers.csv", tier))

    @cache
    def factor_of(maker: str, series: str) -> float:
        of_maker = factors.get((maker.casefold(), ""), np.nan)
        return factors.get((maker.casefold(), series.casefold()), of_maker)

    return np.array(list(map(factor_of, catalog.parts.maker, catalog.parts.series)), float)


@cache
def _terms() -> list[_Terms]:
    def terms(row: dict[str, str]) -> _Terms:
        return _Terms(
            row["kind"],
            row["rolling_element"],
            row["style"],
            float(row["size_below"] or "inf"),
            *(float(row[name]) for name in ("block_a", "block_b", "rail_a", "rail_b")),
        )

    return _read("cost-index.csv", terms)


def _read(name: str, read_row: Callable[[dict[str, str]], _Row]) -> list[_Row]:
    try:
        return list(map(read_row, shipped_records(name)))
    except (KeyError, ValueError) as error:  # users are invited to edit these files
        remedy = "Keep its columns, and save it as UTF-8 with commas and decimal points."
        raise InputError(shipped_path(name), "the cost index cannot be read", remedy) from error
