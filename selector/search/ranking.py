"""The order of designs, and which of them are real alternatives.

Designs go by their tier, then by the figure asked for, then by size. The order by size is: the
section, the number of blocks, an ordinary block before a special one, and the block's length.
"""

from __future__ import annotations

from functools import lru_cache

import numpy as np

from selector.errors import InputError, did_you_mean, quoted
from selector.mechanics.calculation import Calculation
from selector.mechanics.guides import Guides
from selector.mechanics.life import ratio
from selector.model.axis import MOST_BLOCKS_PER_RAIL, MOST_RAILS
from selector.model.columns import Flags, Floats, Ints
from selector.model.rating_basis import rating_at_100_km
from selector.search import cost
from selector.search.problem import Candidates, Problem

MACHINE_ORDERS = ("size", "cost", "mass")
ORDERS = (*MACHINE_ORDERS, "life", "stiffness")
# Added to the nominal size of a part with no dimensions, to rank it after all that have them.
UNSIZED_MM2 = 1e7
UNKNOWN = 2.0**99  # the key of an unknown cost, mass or deflection
# Tiers add up, and a lower one wins in every order.
SOUND, LAST_RESORT, OBJECTED = 0, 1, 2
_LAST_BITS = 2**20 - 1
_MOST_BLOCKS = MOST_RAILS * MOST_BLOCKS_PER_RAIL
_GOLDEN = np.uint64(0x9E3779B97F4A7C15)


def check_order(by: str, orders: tuple[str, ...] = ORDERS) -> None:
    if by not in orders:
        raise InputError("by", f"cannot rank by {quoted(by)}", did_you_mean(str(by), orders))


def tier(problem: Problem, guide: Ints, objected: Flags | bool = False) -> Ints:
    """An objection weighs more than being the last resort, as rollers are for most builders."""
    return OBJECTED * objected + LAST_RESORT * problem.guides.is_last_resort[guide]


def size_of(guides: Guides) -> Floats:
    """Height × width. Parts with no dimensions follow, by nominal size and then rating."""
    unsized = UNSIZED_MM2 + np.nan_to_num(guides.size, nan=1e4) + 1e-9 * rating_at_100_km(guides)
    return np.where(np.isnan(guides.cross_section_mm2), unsized, guides.cross_section_mm2)


def size_keys(problem: Problem, guide: Ints, blocks: Ints) -> list[Floats | Ints]:
    """The leading keys of the order by size, which no load can change."""
    guides = problem.guides
    length = np.nan_to_num(guides.length_mm, nan=np.inf)
    return [size_of(guides)[guide], blocks, guides.is_special[guide] * 1, length[guide]]


def size_rank(problem: Problem, guide: Ints, blocks: Ints) -> Ints:
    """`size_keys` as one whole number, which designs share if they tie."""
    return _size_ranks(problem.guides)[blocks, guide]


@lru_cache(maxsize=4)
def _size_ranks(guides: Guides) -> Ints:
    """[blocks, guide]."""
    size, length = size_of(guides), np.nan_to_num(guides.length_mm, nan=np.inf)
    alike = same_rows([length, guides.is_special, size])
    # The numbers of one size run from `first` to `first + lengths`, and so again for each count.
    section = same_rows([size])
    first, last = np.full(len(size), len(size)), np.zeros(len(size), np.intp)
    np.minimum.at(first, section, alike)
    np.maximum.at(last, section, alike)
    first, lengths = first[section], (last - first + 1)[section]
    return (
        (_MOST_BLOCKS + 1) * first + np.arange(_MOST_BLOCKS + 1)[:, None] * lengths + alike - first
    )


def objective(problem: Problem, candidates: Candidates, by: str) -> Floats:
    """Cost, mass or deflection; NaN where it is unknown."""
    if by == "stiffness":
        moved = problem.gathered(candidates, lambda c: np.linalg.norm(c.deflection_um, axis=0))
        return _tying(np.round(moved, 9))
    if by == "cost":
        return problem.gathered(candidates, lambda c: cost.cost_of(c, problem.prices))
    return np.round(problem.gathered(candidates, lambda c: c.mass_kg), 9)


def least_terms(problem: Problem, guide: Ints, c: Calculation, by: str) -> tuple[Floats, Floats]:
    """No design's `key` is less than the first figure + the second × the length of its rail."""
    guides, rails, blocks = c.guides, c.layouts.rails, c.layouts.blocks
    if by == "cost":
        fixed, per_metre = cost.least_terms(problem.prices, guides, blocks)
    elif by == "mass":
        fixed, per_metre = c.moving_mass_kg, guides.rail_mass_kg_per_m
    elif by == "stiffness":
        fixed = np.where(np.isnan(guides.most_stiffness_N_per_um), np.nan, 0.0)
        per_metre = np.zeros(len(c))
    else:
        fixed, per_metre = size_rank(problem, guide, blocks).astype(np.float64), np.zeros(len(c))
    per_mm = np.where(guides.is_table, 0.0, per_metre * rails / 1000)
    unknown = np.isnan(fixed + per_mm)
    return np.where(unknown, UNKNOWN, fixed), np.where(unknown, 0.0, per_mm)


def key(problem: Problem, designs: Candidates, by: str, life_km: Floats | None = None) -> Floats:
    """What an order goes by, least first. It is infinite for what a price list leaves out."""
    if by == "size":
        return size_rank(problem, designs.guide, designs.blocks).astype(np.float64)
    if by == "life":
        assert life_km is not None
        return _without_last_bits(ratio(1.0, _tying(life_km)))
    figure = objective(problem, designs, by)
    unknown = np.inf if problem.prices.bind(by) else UNKNOWN
    return _without_last_bits(np.where(np.isnan(figure), unknown, figure))


def with_tie(key: Floats, rank: Ints) -> Floats:
    """A key with the size rank in its last bits, so that one number orders by both."""
    last_bits = np.minimum(rank, _LAST_BITS) * np.isfinite(key)  # or infinity would become NaN
    return (key.view(np.int64) | last_bits).view(np.float64)


def _without_last_bits(figure: Floats) -> Floats:
    return (np.add(figure, 0.0).view(np.int64) & ~_LAST_BITS).view(np.float64)


def _tying(figure: Floats) -> Floats:
    """Single precision, so that figures which differ only by rounding tie."""
    return np.minimum(figure, 1e38).astype(np.float32).astype(np.float64)


def ranked(
    problem: Problem, designs: Candidates, life_km: Floats, by: str, objected: Flags | bool = False
) -> Ints:
    """The rows of passing designs by case, then best first; those `objected` to come last.

    An unknown figure ranks last, except that a price list leaves the unpriced out.
    """
    first = key(problem, designs, by, life_km)
    keys = [designs.case, tier(problem, designs.guide, objected), first]
    keys += [] if by == "size" else [key(problem, designs, "size")]
    keys += [-_tying(life_km), designs.rails * len(problem.guides.row) + designs.guide]
    order = np.lexsort(keys[::-1])
    return order[np.isfinite(first[order])] if by == "cost" else order


@lru_cache(maxsize=4)
def families(guides: Guides) -> Ints:
    """A number that guides share if they have the same ratings and envelope."""
    alike = [guides.C_N, guides.C0_N, guides.rating_km, guides.exponent, guides.on_shaft]
    alike += [guides.is_open, guides.height_mm, guides.width_mm, guides.length_mm]
    alike.append(np.where(np.isnan(guides.cross_section_mm2), guides.row, 0))
    return first_alike(alike)


def first_alike(columns: list[np.ndarray]) -> Ints:
    """For each row, the first that equals it in every column, NaN included."""
    # Sorting by a hash is far quicker than by every column, and the match is then checked.
    hashed = np.zeros(len(columns[0]), np.uint64)
    for column in columns:
        hashed ^= _bits(column)
        hashed *= _GOLDEN
        hashed ^= hashed >> 29
    _, alike, group = np.unique(hashed, return_index=True, return_inverse=True)
    alike = alike[group]
    later = np.flatnonzero(alike != np.arange(len(alike)))
    own, other = (
        np.array([column[rows] for column in columns], float) for rows in (later, alike[later])
    )
    unlike = later[((own != other) & ~(np.isnan(own) & np.isnan(other))).any(axis=0)]
    alike[unlike] = unlike
    return alike


def _bits(figures: np.ndarray) -> np.ndarray:
    """Equal for equal figures: for every NaN, and for both zeros."""
    return np.fmax(figures + 0.0, -np.inf).view(np.uint64)


def place_in_case(case: Ints) -> Ints:
    """0 for each case's first row, 1 for its second, and so on; `case` must be sorted."""
    starts = np.flatnonzero(np.diff(case, prepend=-1))
    return np.arange(len(case)) - np.repeat(starts, np.diff(starts, append=len(case)))


def same_rows(columns: list[np.ndarray]) -> Ints:
    """A number that rows share if they are equal in every column, NaN included."""
    table = np.stack(columns).astype(float)
    table[np.isnan(table)] = -np.inf
    order = np.lexsort(table)
    starts = (table[:, order[1:]] != table[:, order[:-1]]).any(axis=0)
    numbers = np.zeros(len(order), np.intp)
    numbers[order[1:]] = np.cumsum(starts)
    return numbers


def firsts(group: Ints) -> Ints:
    """Where each group first appears, in order."""
    order = np.argsort(group, kind="stable")
    return np.sort(order[np.diff(group[order], prepend=-1) != 0])


def unbeaten(size: Floats, cost: Floats, life_km: Floats) -> Flags:
    """The designs that no other matches in all three and beats in one. Of equals, the first."""
    life = _tying(life_km)
    left = np.lexsort([-life, cost, size])
    front = np.zeros(len(size), bool)
    while len(left):
        best, left = left[0], left[1:]
        front[best] = True
        left = left[(cost[left] < cost[best]) | (life[left] > life[best])]
    return front
