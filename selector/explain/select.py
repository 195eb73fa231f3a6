"""`select`: rank the designs that pass, and explain the answer."""

from __future__ import annotations

from collections import Counter

import numpy as np

from selector.catalog.applications import is_special_block, is_standard_rail
from selector.catalog.names.part_names import shortest_name
from selector.explain import assumptions
from selector.explain.describe import Margin, described
from selector.explain.headroom import headroom
from selector.explain.installation import installation_of
from selector.explain.no_effect import with_idle_keys
from selector.explain.results import Selection
from selector.explain.saving import saving
from selector.explain.steps import with_steps
from selector.explain.trade_offs import front
from selector.model.axis import block_counts, rail_counts
from selector.model.columns import Ints
from selector.model.design import Design
from selector.rules import limits
from selector.rules.rule import holds
from selector.search import ranking
from selector.search.misses import misses
from selector.search.problem import Candidates, Problem, joined
from selector.search.standings import Standings

DEFAULT_TOP = 10
_STRONGEST_TRIED = 12
_LEAST_STANDARD_SIZE = 15


def select_from(problem: Problem, by: str, top: int | None, pareto: bool) -> Selection:
    """`top` is ten by default, but a trade-off front is given whole."""
    search = Standings(problem, by)
    if pareto:
        rows = search.picked(lambda order: front(search, order)[:top])
    else:
        rows = search.alternatives(top or DEFAULT_TOP)
    if not len(rows):
        return _nothing_passes(search, pareto)
    layout = search.candidates.rails * 10 + search.candidates.blocks_per_rail
    by_layout = search.picked(lambda order: order[ranking.firsts(layout[order])])
    guides = problem.guides
    kind = (guides.is_bushing + 2 * guides.on_shaft + 4 * guides.is_table)[search.candidates.guide]
    by_kind = search.picked(lambda order: order[ranking.firsts(kind[order])])
    cheapest = search.picked(lambda _: _cheapest(search))
    bare = search.picked(lambda _: _bare_minimum(search))
    standard = search.picked(lambda _: _standard_rail(search))
    candidates, family = search.candidates, search.family
    named = np.concatenate([rows, by_layout, by_kind, cheapest, bare, standard])
    shown = list(dict.fromkeys(named.tolist()))
    smaller = _next_smaller(search, int(rows[0]))
    variants = [
        _variants(search, row, (family == family[row]) & (layout == layout[row])) for row in shown
    ]
    found = described(problem, joined([candidates.take(np.array(shown)), smaller]), [*variants, ()])
    design_at = {row: one.design for row, one in zip(shown, found, strict=False)}
    design_at[shown[0]] = _in_full(found[0].design, search, candidates.take(rows[:1]))

    def designs(some: Ints) -> tuple[Design, ...]:
        return tuple(design_at[row] for row in some.tolist())

    best, winner = found[0], candidates.take(rows[:1])
    calculation, left_out = problem.one(winner), _left_out(search, pareto)
    return Selection(
        designs=designs(rows),
        bare_minimum=next(iter(designs(bare)), None),
        cheapest=next(iter(designs(cheapest)), None),
        by_kind=designs(by_kind),
        standard_rail=next(iter(designs(standard)), None),
        saving=saving(search, int(rows[0])) if by in ranking.MACHINE_ORDERS else None,
        evaluated=len(candidates),
        feasible=int(search.passes.sum()),
        by=by,
        margins=best.margins(),
        by_layout=designs(by_layout),
        next_smaller=found[-1].design if len(smaller) and not found[-1].design.passes else None,
        nearest_miss=None,
        removed={},
        remedies=(),
        headroom=headroom(problem, winner, best.design),
        left_out=left_out,
        installation=installation_of(calculation, problem.catalog),
        advice=tuple(assumptions.advice(problem, calculation, best.design)),
        assumptions=(
            *_assumptions(search, left_out),
            *assumptions.of_design(problem, calculation),
            *(assumptions.of_cost(problem) if pareto or by == "cost" else ()),
        ),
        _search=search,
        _subject=winner,
        _is_front=pareto,
    )


def _in_full(design: Design, search: Standings, candidate: Candidates) -> Design:
    """With the warnings that take further calculations, which only the leading design gets."""
    problem = search.problem
    return with_steps(with_idle_keys(design, problem, candidate), problem, candidate, search)


def _cheapest(search: Standings) -> Ints:
    """The cheapest of those with no objection, if its cost is known."""
    rows = search.in_order("cost", search.passes & ~search.objected)[:1]
    return rows[~np.isnan(ranking.objective(search.problem, search.candidates.take(rows), "cost"))]


def _standard_rail(search: Standings) -> Ints:
    """What a builder would take, for an axis that names no application to say so."""
    problem, axis = search.problem, search.problem.axis
    if axis.application or axis.conditions.formulas_only:
        return search.order[:0]
    guides, guide, parts = problem.guides, search.candidates.guide, problem.catalog.parts
    is_standard = is_standard_rail(parts)[guides.row] & (guides.size >= _LEAST_STANDARD_SIZE)
    sound = (is_standard & ~guides.is_roller)[guide] & search.passes & ~search.objected
    ordinary = sound & ~is_special_block(parts)[guides.row[guide]]
    return search.in_order("size", ordinary if ordinary.any() else sound)[:1]


def _bare_minimum(search: Standings) -> Ints:
    """The design that would rank first but for its objections."""
    order = search.order
    rivals = np.zeros(len(search.passes), bool)
    rivals[order[ranking.firsts(search.objected[order] * 1)]] = True
    rows = np.flatnonzero(rivals)
    designs, life_km = search.candidates.take(rows), search.life_km[rows]
    first = rows[ranking.ranked(search.problem, designs, life_km, search.by)[:1]]
    return first[first != order[:1]]


def _variants(search: Standings, row: int, alike: np.ndarray) -> tuple[str, ...]:
    problem, parts = search.problem, search.problem.guides.row[search.candidates.guide]
    alike = alike & search.passes & (search.objected == search.objected[row])
    others = dict.fromkeys(parts[alike & (parts != parts[row])].tolist())
    return tuple(shortest_name(problem.catalog, part) for part in others)


def _next_smaller(search: Standings, winner: int) -> Candidates:
    """The nearest try in the next size down, of the winner's kind if there is one.

    Among many makers the very next cross-section is often a weak part that only has a housing or
    a flange, and its failure says nothing. So the strongest of the smaller ones are tried too.
    """
    problem, candidates = search.problem, search.candidates
    kind = problem.guides.kind
    size = ranking.size_of(problem.guides)[candidates.guide]
    tier = ranking.tier(problem, candidates.guide)
    smaller = (size < size[winner]) & (tier <= tier[winner])
    same_kind = smaller & (kind == kind[candidates.guide[winner]])[candidates.guide]
    among = same_kind if same_kind.any() else smaller
    rows = np.flatnonzero(among & (size == size[among].max(initial=0)))
    if not len(rows) or search.passes[rows].any():
        return candidates.take(rows[:0])
    among &= ~search.passes & (candidates.rails == candidates.rails[winner])
    among &= candidates.blocks_per_rail == candidates.blocks_per_rail[winner]
    among[rows] = False
    others = np.flatnonzero(among)
    others = others[np.argsort(-problem.guides.C0_N[candidates.guide[others]], kind="stable")]
    strongest = others[ranking.firsts(search.family[others])][:_STRONGEST_TRIED]
    return misses(problem, candidates.take(np.concatenate([rows, strongest]))).nearest


def _nothing_passes(search: Standings, pareto: bool) -> Selection:
    from selector.explain.remedies import remedies

    problem, left_out = search.problem, _left_out(search, pareto)
    tried = search.candidates.take(np.flatnonzero(~search.passes))
    by_price = _is_by_price(search, pareto)
    if by_price:
        tried = tried.take(np.flatnonzero(~np.isnan(ranking.objective(problem, tried, "cost"))))
    margins = np.empty((len(limits.LIMITS), 0))
    miss: Candidates | None = None
    design: Design | None = None
    standing: tuple[Margin, ...] = ()
    about_miss: tuple[str, ...] = ()
    if len(tried):
        tried, margins, miss = misses(problem, tried)
        nearest_miss = described(problem, miss)[0]
        design, standing = (
            _in_full(nearest_miss.design, search, miss),
            nearest_miss.margins(),
        )
        about_miss = tuple(assumptions.of_design(problem, problem.one(miss)))
    # A candidate that only the exact calculation refuted has no failing margin here.
    first_failed = (~holds(margins)).argmax(axis=0)
    first_failed = np.where(holds(margins).all(axis=0), margins.argmin(axis=0), first_failed)
    removed = Counter(limits.LIMITS[index].code for index in np.sort(first_failed).tolist())
    return Selection(
        designs=(),
        bare_minimum=None,
        cheapest=None,
        by_kind=(),
        standard_rail=None,
        saving=None,
        evaluated=len(search.candidates),
        feasible=int(search.passes.sum()),
        by=search.by,
        margins=standing,
        by_layout=(),
        next_smaller=None,
        nearest_miss=design,
        removed=dict(removed),
        remedies=remedies(problem, "cost" if by_price else search.by, tried, margins),
        headroom=None,
        installation=None,
        left_out=left_out,
        advice=(),
        assumptions=(*_assumptions(search, left_out), *about_miss),
        _search=search,
        _subject=miss,
        _is_front=pareto,
    )


def _is_by_price(search: Standings, pareto: bool) -> bool:
    return search.problem.prices.bind("cost" if pareto else search.by)


def _left_out(search: Standings, pareto: bool) -> dict[str, int]:
    problem, candidates = search.problem, search.candidates
    guides, left_out = problem.guides, problem.eligible.without_stiffness(problem.axis)
    if _is_by_price(search, pareto):
        passing = candidates.take(np.flatnonzero(search.passes))
        priced = ~np.isnan(ranking.objective(problem, passing, "cost"))
        parts = guides.row[passing.guide]
        reason = "they pass, but are unpriced or not in stock in that quantity"
        left_out[reason] = len(set(parts.tolist()) - set(parts[priced].tolist()))
    return search.left_out | {reason: count for reason, count in left_out.items() if count}


def _assumptions(search: Standings, left_out: dict[str, int]) -> list[str]:
    problem = search.problem
    along, across = (counts(problem.axis.layout)[-1] > 1 for counts in (block_counts, rail_counts))
    return [
        *assumptions.of_axis(problem),
        *assumptions.of_search(problem, left_out),
        *assumptions.of_spans(problem, along=along, across=across),
    ]
