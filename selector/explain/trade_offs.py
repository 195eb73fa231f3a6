"""Size against life for every candidate of a search, and the trade-off front among them."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from selector.catalog.names.part_names import shortest_name, with_maker
from selector.explain.describe import figures
from selector.model.columns import Flags, Floats, Ints
from selector.search import ranking
from selector.search.candidates import has_free_span
from selector.search.misses import misses
from selector.search.problem import Candidates
from selector.search.standings import Standings


class TradeOffs(NamedTuple):
    """What the chart of life against size shows. Arrays run over the search's candidates."""

    size_mm2: Floats  # height × width; NaN if unknown
    life_km: Floats  # NaN if unknown
    passes: Flags
    objected: Flags
    order: Ints  # the rows that pass, best first
    front: Ints
    km_per_life_unit: float  # of the unit in which the life is required


def trade_offs(search: Standings) -> TradeOffs:
    problem, life_km = search.problem, np.empty(0)
    if len(search.candidates):
        shown = with_shown_spans(search)
        life_km = problem.gathered(shown, lambda c: figures(c, problem, ["life_km"])["life_km"])
    return TradeOffs(
        size_mm2=problem.guides.cross_section_mm2[search.candidates.guide],
        life_km=life_km,
        passes=search.passes,
        objected=search.objected,
        order=search.order,
        front=front(search, search.order) if len(search.order) else search.order,
        km_per_life_unit=float(problem.cases.km_per_life_unit[0]),
    )


def with_shown_spans(search: Standings) -> Candidates:
    """The candidates, each failing one with the free spans at which it comes nearest to passing.

    A point of the chart and its worksheet both take their spans from here, so that they agree.
    """
    failing = np.flatnonzero(~search.passes)
    if not (len(failing) and has_free_span(search.problem.axis.layout)):
        return search.candidates
    nearest = misses(search.problem, search.candidates.take(failing)).tried
    return search.candidates.with_spans(failing, nearest)


def candidate_name(search: Standings, row: int) -> str:
    """Its part, preload class and layout, without the cost of calculating it."""
    problem, candidates = search.problem, search.candidates
    guides, guide = problem.guides, candidates.guide[row]
    name = with_maker(guides.maker[guide], shortest_name(problem.catalog, int(guides.row[guide])))
    layout = f"{candidates.rails[row]} × {candidates.blocks_per_rail[row]}"
    return f"{name} {guides.preload_class[guide]}".rstrip() + f", {layout}"


def front(search: Standings, order: Ints) -> Ints:
    """Those of the rows that no other beats on size, cost and life together."""
    tier = ranking.tier(search.problem, search.candidates.guide[order], search.objected[order])
    order = order[tier == tier[:1]]  # the rows are in order, so the first has the lowest
    problem, candidates = search.problem, search.candidates.take(order)
    cost = ranking.objective(problem, candidates, "cost")
    if not problem.prices.is_estimate:
        order, cost = order[~np.isnan(cost)], cost[~np.isnan(cost)]
    size = ranking.size_of(problem.guides)[search.candidates.guide[order]]
    return order[ranking.unbeaten(size, np.nan_to_num(cost, nan=np.inf), search.life_km[order])]
