"""The most compact spans that pass, for all candidates together.

A wider span never raises a block's load, so the least rail span for any block span is a root, which
SciPy finds. The block span is then searched by branch and bound. A longer one needs a longer rail
or shaft, so it can also be too long.
"""

from __future__ import annotations

from functools import partial
from typing import NamedTuple

import numpy as np

from selector.mechanics.life import ratio
from selector.model.columns import Flags, Floats, Ints, Number
from selector.rules import alignment, objections
from selector.rules.rule import GEOMETRY, LOADS, SHAFTS, holds
from selector.search.candidates import Options, has_free_span, has_spans, placed, widest
from selector.search.problem import Candidates, Problem
from selector.search.verdicts import Sifted, doubt, sift, stage_margin

# Halving tries the fewest spans, but each round has a fixed cost. Up to this many intervals, it is
# quicker to cut each in four.
_FEW_INTERVALS = 250


class _Probes(NamedTuple):
    """What is known of some designs, each at one block span."""

    design: Ints
    block_span: Floats
    # The least rail span that bears the loads lies between these two.
    rail_span_from: Floats
    rail_span_to: Floats
    fits: Flags
    shaft_margin: Floats  # at the widest rail span that could still win


def solve_spans(
    problem: Problem, candidates: Candidates, longest_mm: Number = np.inf
) -> tuple[Candidates, Sifted]:
    """The candidates with their free spans chosen, and which of them pass.

    One whose block span is sure to come out above `longest_mm` may be given up, and fail.
    """
    if has_free_span(problem.axis.layout) and len(candidates):
        longest_mm = np.broadcast_to(longest_mm, len(candidates))
        candidates = _most_compact(problem, candidates, longest_mm)
    return candidates, sift(problem, candidates)


def at_least_spans(problem: Problem, case: Ints, options: Options) -> Candidates:
    """Each option in the case beside it, at its least spans. One that can have none is dropped."""
    tried = placed(problem, case, options)
    return tried.take(np.flatnonzero(has_spans(problem, tried)))


def solve_spans_with_objections(
    problem: Problem, least: Candidates
) -> tuple[Candidates, Sifted, Flags]:
    """The candidates with their free spans chosen, which pass, and which draw an objection.

    A free span is widened where that removes the objection.
    """
    candidates, (passes, life_km) = solve_spans(problem, least)
    objected, on_shaft = np.zeros(len(least), bool), problem.guides.on_shaft[least.guide]
    for stage in (GEOMETRY, LOADS, SHAFTS):  # each is cheaper than the next, and leaves it fewer
        rows = np.flatnonzero(passes & ~objected & (on_shaft | (stage != SHAFTS)))
        some = candidates.take(rows)
        margin = problem.gathered(some, partial(objections.least_margin, stages=(stage,)))
        objected[rows] = ~holds(margin, 1 - doubt(problem, some))
    if has_free_span(problem.axis.layout):
        rows = np.flatnonzero(objected)
        wider, sound = solve_spans(problem.sound(), least.take(rows))
        mended = np.flatnonzero(sound.passes)
        candidates = candidates.with_spans(rows[mended], wider.take(mended))
        life_km[rows[mended]], objected[rows[mended]] = sound.life_km[mended], False
    return candidates, Sifted(passes, life_km), objected


def tighten_spans(problem: Problem, candidates: Candidates) -> Candidates:
    """Solve the spans of passing candidates again, with the exact calculation.

    Under a varying load, the search uses few samples and leaves room for their error. This takes
    that room back, except for a trace, whose exact calculation is too slow to repeat.
    """
    axis = problem.axis
    if not (has_free_span(axis.layout) and doubt(problem, candidates).any()) or axis.motion.trace:
        return candidates
    options = Options(candidates.guide, candidates.rails, candidates.blocks_per_rail)
    exact, (passes, _) = solve_spans(problem.exactly(), placed(problem, candidates.case, options))
    rows = np.flatnonzero(passes)
    return candidates.with_spans(rows, exact.take(rows))


def _most_compact(problem: Problem, least: Candidates, longest_mm: Floats) -> Candidates:
    """The spans of the least footprint that passes. A design with none keeps its least spans."""
    most = widest(problem, least)
    if problem.wants_sound:  # the search below takes only a long block span to break GEOMETRY
        aligned = problem.gathered(least, alignment.widest_span_mm)
        most = most.replace(rail_span_mm=np.minimum(most.rail_span_mm, aligned))
    rows = np.flatnonzero(_fits(problem, least))
    rows = rows[~sift(problem, least.take(rows), sure=True).passes]
    # No block span can pass that is too short even at the widest rail span.
    start = most.take(rows).replace(block_span_mm=least.block_span_mm[rows])
    longest = np.clip(np.ceil(longest_mm[rows]), start.block_span_mm, most.block_span_mm[rows])
    shortest = _least_span(problem, start, "block_span_mm", longest, LOADS)
    may_pass = np.isfinite(shortest)
    rows, shortest = rows[may_pass], shortest[may_pass]
    if not len(rows):
        return least
    found = _FootprintSearch(
        problem, least.take(rows).replace(block_span_mm=shortest), most.take(rows)
    ).run(longest_mm[rows])
    solved = np.isfinite(found[1])
    block_span, rail_span = found[:, solved]
    return least.with_spans(
        rows[solved], least.replace(block_span_mm=block_span, rail_span_mm=rail_span)
    )


class _FootprintSearch:
    """Branch and bound on the block span, for the least footprint of each design."""

    def __init__(self, problem: Problem, least: Candidates, most: Candidates) -> None:
        self.problem, self.least, self.most = problem, least, most
        guides = problem.guides.take(least.guide)
        self.length, self.width = np.nan_to_num(guides.length_mm), np.nan_to_num(guides.width_mm)
        self.on_shaft, self.may_not_fit = guides.on_shaft, ~_fits(problem, most)
        # [block span, rail span] of the best so far; the rail span is infinite while none passes.
        self.spans = np.stack([least.block_span_mm, np.full(len(least), np.inf)])
        self.best_area = np.full(len(least), np.inf)

    def run(self, longest_mm: Floats) -> Floats:
        """The best spans, shaped (2, designs). The rail span is infinite where none passes."""
        least, most, every = self.least, self.most, np.arange(len(self.least))
        shortest, narrowest = least.block_span_mm, least.rail_span_mm
        # The intervals of block span that are still open, by the probes at their two ends.
        left = self._probe(every, shortest, shortest, narrowest, most.rail_span_mm)
        right = self._probe(every, most.block_span_mm, shortest, narrowest, left.rail_span_to)
        while True:
            least_area = self._area(left.design, left.block_span + 1, right.rail_span_from)
            with np.errstate(invalid="ignore", divide="ignore"):
                # Sag goes with at most the cube of the span, which bounds it between two probes.
                swing = (right.block_span / left.block_span) ** 1.5
                may_hold = np.maximum(left.shaft_margin, right.shaft_margin) * swing >= 1
            gap = right.block_span - left.block_span
            keep = (gap > 1) & left.fits & may_hold & (least_area <= self.best_area[left.design])
            short_enough = (self.spans[0] <= longest_mm) & np.isfinite(self.best_area)
            short_enough[left.design[keep & (left.block_span < longest_mm[left.design])]] = True
            keep &= short_enough[left.design]
            self.spans[1, ~short_enough] = np.inf
            if not keep.any():
                return self.spans
            left, right = (_Probes._make(each[keep] for each in ends) for ends in (left, right))
            branches = 2 if len(left.design) > _FEW_INTERVALS else 4
            shares = np.arange(1, branches)[:, None] / branches
            rows = np.tile(np.arange(len(left.design)), branches - 1)
            block_span = np.ceil(left.block_span + shares * (gap[keep] - 1)).ravel()
            bracket = right.rail_span_from[rows], left.rail_span_to[rows]
            inner = self._probe(left.design[rows], block_span, left.block_span[rows], *bracket)
            left = _Probes._make(map(np.concatenate, zip(left, inner, strict=True)))
            right = _Probes._make(map(np.concatenate, zip(inner, right, strict=True)))

    def _overall_length(self, design: Ints, block_span: Floats) -> Floats:
        return np.maximum(np.nan_to_num(block_span) + self.length[design], 1.0)

    def _area(self, design: Ints, block_span: Floats, rail_span: Floats) -> Floats:
        """The footprint in mm², rounded so that equal ones compare equal."""
        length = self._overall_length(design, block_span)
        return np.round(length * (rail_span + self.width[design]), 6)

    def _widest_to_win(self, design: Ints, block_span: Floats) -> Floats:
        """The widest rail span that could match the best footprint so far."""
        overall_width = self.best_area[design] / self._overall_length(design, block_span)
        span = np.floor(overall_width - self.width[design] + 1e-6)
        return np.clip(span, self.least.rail_span_mm[design], self.most.rail_span_mm[design])

    def _probe(
        self, design: Ints, block_span: Floats, interval_start: Floats, low: Floats, high: Floats
    ) -> _Probes:
        """Find the least rail span at each block span, and keep any footprint that is the best yet.

        The least rail span that bears the loads is known to lie from `low` to `high`.
        `interval_start` is the shortest block span of the interval that each probe cuts.
        """
        problem, low, high = self.problem, low.copy(), high.copy()

        def at(rows: Ints, rail_span: Floats) -> Candidates:
            spans = {"block_span_mm": block_span[rows], "rail_span_mm": rail_span[rows]}
            return self.least.take(design[rows]).replace(**spans)

        fits, rows = np.ones(len(design), bool), np.flatnonzero(self.may_not_fit[design])
        fits[rows] = _fits(problem, at(rows, high))
        # A rail span that is too wide to win anywhere in the interval need not be found exactly.
        cap = self._widest_to_win(design, interval_start)
        rows = np.flatnonzero((low <= cap) & (cap < high))
        bears = holds(_margin(problem, at(rows, cap), LOADS))
        high[rows[bears]] = cap[rows[bears]]
        low[rows[~bears]] = cap[rows[~bears]] + 1
        shaft_margin, rows = np.full(len(design), np.inf), np.flatnonzero(self.on_shaft[design])
        shaft_margin[rows] = _margin(problem, at(rows, cap), SHAFTS)
        rows = np.flatnonzero(holds(shaft_margin) & (high <= cap))
        low[rows] = high[rows] = _least_span(
            problem, at(rows, low), "rail_span_mm", high[rows], LOADS, most_holds=True
        )
        cap = self._widest_to_win(design, block_span)
        rail_span = np.where(fits & holds(shaft_margin) & (high <= cap), high, np.inf)
        # Shafts may need a wider rail span than the blocks do.
        rows = np.flatnonzero(self.on_shaft[design] & np.isfinite(rail_span))
        rail_span[rows] = _least_span(
            problem, at(rows, rail_span), "rail_span_mm", cap[rows], SHAFTS
        )
        self._keep_best(design, block_span, rail_span)
        return _Probes(design, block_span, low, high, fits, shaft_margin)

    def _keep_best(self, design: Ints, block_span: Floats, rail_span: Floats) -> None:
        """Record each design's least footprint; of equal ones, that with the shorter block span."""
        area = self._area(design, block_span, rail_span)
        order = np.lexsort([block_span, area, design])
        order = order[np.diff(design[order], prepend=-1) != 0]
        own = design[order]
        shorter = (area[order] == self.best_area[own]) & (block_span[order] < self.spans[0, own])
        order = order[(area[order] < self.best_area[own]) | shorter]
        self.best_area[design[order]] = area[order]
        self.spans[:, design[order]] = block_span[order], rail_span[order]


def _least_span(
    problem: Problem,
    start: Candidates,
    name: str,
    most: Floats,
    stage: int,
    *,
    most_holds: bool = False,
) -> Floats:
    """The least whole span from `start`'s up to `most` that keeps a stage's limits, or infinity.

    `name` says which span. With `most_holds`, `most` is known to keep the limits and is not tried.
    """
    least = np.where(most_holds, most, np.inf)
    # The spans from `first` to `last` are undecided: shorter ones fail, and longer ones hold.
    first, last = getattr(start, name).copy(), most - most_holds

    def overload(inverse_span: Floats, rows: Ints) -> Floats:
        """Try the nearest undecided whole span, and return the share by which it is overloaded.

        The result is zero only once a design has no undecided span, which stops the root finder.
        """
        result, is_open = np.zeros(len(rows)), first[rows] <= last[rows]
        rows = rows[is_open]
        span = np.clip(np.round(1 / inverse_span[is_open]), first[rows], last[rows])
        margin = _margin(problem, start.take(rows).replace(**{name: span}), stage)
        passes = holds(margin)
        least[rows[passes]], last[rows[passes]] = span[passes], span[passes] - 1
        first[rows[~passes]] = span[~passes] + 1
        size = np.clip(np.nan_to_num(np.abs(ratio(1.0, margin) - 1)), 1e-9, 1e9)
        result[is_open] = np.where(passes, -size, size) * (first[rows] <= last[rows])
        return result

    rows = np.flatnonzero(first <= last)
    if len(rows):
        from scipy.optimize.elementwise import find_root

        # A load is nearly a straight line in 1 / span, so its root takes few steps. A lone rail or
        # block has a span of 0.
        ends = 1 / np.maximum([first[rows], last[rows]], 0.5)
        find_root(overload, tuple(ends), args=(rows,))
    return least


def _fits(problem: Problem, candidates: Candidates) -> Flags:
    return holds(problem.gathered(candidates, lambda c: stage_margin(problem, c, GEOMETRY)))


def _margin(problem: Problem, candidates: Candidates, stage: int) -> Floats:
    margin = problem.gathered(candidates, lambda c: stage_margin(problem, c, stage))
    # Leave room for the error of few samples, so that the spans also pass the exact calculation.
    return margin / (1 + doubt(problem, candidates)) if stage == LOADS else margin
