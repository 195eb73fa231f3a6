"""The order of designs, and which of them are real alternatives."""

from __future__ import annotations

import numpy as np

from selector.errors import InputError, did_you_mean, quoted
from selector.mechanics.guides import Guides
from selector.model.columns import Flags, Floats, Ints
from selector.model.rating_basis import rating_at_100_km
from selector.search.cost import cost_of
from selector.search.problem import Candidates, Problem

MACHINE_ORDERS = ("size", "cost", "mass")
ORDERS = (*MACHINE_ORDERS, "life")
# Added to the nominal size of a part with no dimensions, to rank it after all that have them.
UNSIZED_MM2 = 1e7


def check_order(by: str, orders: tuple[str, ...] = ORDERS) -> None:
    if by not in orders:
        raise InputError("by", f"cannot rank by {quoted(by)}", did_you_mean(str(by), orders))


def size_of(guides: Guides) -> Floats:
    """Height × width. Parts with no dimensions follow, by nominal size and then rating."""
    unsized = UNSIZED_MM2 + np.nan_to_num(guides.size, nan=1e4) + 1e-9 * rating_at_100_km(guides)
    return np.where(np.isnan(guides.cross_section_mm2), unsized, guides.cross_section_mm2)


def size_keys(problem: Problem, guide: Ints, blocks: Ints) -> list[Floats | Ints]:
    """The leading keys of the order by size, which no load can change."""
    guides = problem.guides
    return [size_of(guides)[guide], blocks, np.nan_to_num(guides.length_mm, nan=np.inf)[guide]]


def objective(problem: Problem, candidates: Candidates, by: str) -> Floats:
    """Cost or mass; NaN where it is unknown."""
    if by == "cost":
        return problem.gathered(candidates, lambda c: cost_of(c, problem.prices))
    return np.round(problem.gathered(candidates, lambda c: c.mass_kg), 9)


def ranked(problem: Problem, candidates: Candidates, life_km: Floats, by: str) -> Ints:
    """The rows of passing candidates by case, then best first.

    An unknown cost or mass ranks last, except that a price list leaves the unpriced out.
    """
    # Single precision, so that lives which differ only by rounding tie.
    longer = -np.minimum(life_km, 1e38).astype(np.float32)
    blocks = candidates.rails * candidates.blocks_per_rail
    keys: list[np.ndarray] = [
        *size_keys(problem, candidates.guide, blocks),
        longer,
        candidates.rails,
        candidates.guide,
    ]
    if by == "size" or not len(candidates):
        return np.lexsort([*keys[::-1], candidates.case])
    first = longer if by == "life" else objective(problem, candidates, by)
    order = np.lexsort([*keys[::-1], first, candidates.case])
    by_price = problem.prices.bind(by)
    return order[~np.isnan(first[order])] if by_price else order


def families(guides: Guides) -> Ints:
    """A number that guides share if they have the same ratings and envelope."""
    alike = [guides.C_N, guides.C0_N, guides.rating_km, guides.exponent, guides.on_shaft]
    alike += [guides.height_mm, guides.width_mm, guides.length_mm]
    alike.append(np.where(np.isnan(guides.cross_section_mm2), guides.row, 0))
    return same_rows(alike)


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
    life = np.minimum(life_km, 1e38).astype(np.float32)
    left = np.lexsort([-life.astype(float), cost, size])
    front = np.zeros(len(size), bool)
    while len(left):
        best, left = left[0], left[1:]
        front[best] = True
        left = left[(cost[left] < cost[best]) | (life[left] > life[best])]
    return front
