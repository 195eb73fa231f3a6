"""The most compact spans that pass, for all candidates together.

A wider span never raises a block's load, so the least rail span for any block span is a root.
A secant finds nearly all in a few steps, and SciPy's bracketing root finder narrows the others.
The block span is then searched by branch and bound. A longer one needs a longer rail or shaft, so
it can also be too long.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from selector.mechanics.calculation import ratio
from selector.mechanics.layout import ROUNDING
from selector.model.columns import Flags, Floats, Ints, Number
from selector.rules import objections
from selector.rules.rule import GEOMETRY, LOADS, SHAFTS, holds
from selector.search.candidates import Options, has_free_span, has_spans, placed, widest
from selector.search.problem import Candidates, Problem
from selector.search.verdicts import Sifted, doubt, sift, stage_margin

_MANY = 1000  # designs, which cost about as much as setting up a calculation
_MANY_SHAFTS = 200
_GUESSES = 5  # steps, after which a bracket is just cut up
_WIDE_MM = 100.0  # a narrower bracket is closed in fewer steps than the root finder needs


class _Probes(NamedTuple):
    """What is known at some block spans."""

    design: Ints
    block_span: Floats
    # The least rail span that bears the load lies between these.
    narrowest: Floats
    bearing: Floats
    fits: Flags
    shaft_margin: Floats  # at a rail span as wide as could be of use


def settled(
    problem: Problem, candidates: Candidates, longest_mm: Number = np.inf
) -> tuple[Candidates, Sifted]:
    """The candidates with their free spans chosen, and which of them pass.

    One whose block span is sure to come out above `longest_mm` may be given up, and fail.
    """
    if has_free_span(problem.axis.layout) and len(candidates):
        longest_mm = np.broadcast_to(longest_mm, len(candidates))
        candidates = _most_compact(problem, candidates, longest_mm)
    return candidates, sift(problem, candidates)


def settled_options(problem: Problem, case: Ints, options: Options) -> tuple[Candidates, Sifted]:
    """The same for each option in the case beside it, less those that can have no spans."""
    return settled(problem, with_spans(problem, case, options))


def with_spans(problem: Problem, case: Ints, options: Options) -> Candidates:
    tried = placed(problem, case, options)
    return tried.take(np.flatnonzero(has_spans(problem, tried)))


def judged(problem: Problem, least: Candidates) -> tuple[Candidates, Sifted, Flags]:
    """As `settled`, and which draw an objection. A free span is widened where that answers one."""
    candidates, (passes, life_km) = settled(problem, least)
    objected = np.zeros(len(least), bool)
    for stage in (GEOMETRY, LOADS):  # the first is cheap, and leaves few for the second
        rows = np.flatnonzero(passes & ~objected)
        some = candidates.take(rows)
        margin = problem.gathered(some, partial(objections.least_margin, stages=(stage,)))
        objected[rows] = ~holds(margin, 1 - doubt(problem, some))
    if has_free_span(problem.axis.layout):
        rows = np.flatnonzero(objected)
        wider, sound = settled(problem.sound(), least.take(rows))
        mended = np.flatnonzero(sound.passes)
        candidates = candidates.with_spans(rows[mended], wider.take(mended))
        life_km[rows[mended]], objected[rows[mended]] = sound.life_km[mended], False
    return candidates, Sifted(passes, life_km), objected


def tightened(problem: Problem, candidates: Candidates) -> Candidates:
    """Passing candidates with their spans solved again, where the quick samples needed room.

    A long trace is too slow for that, and keeps the room.
    """
    axis = problem.axis
    if not (has_free_span(axis.layout) and doubt(problem, candidates).any()) or axis.motion.trace:
        return candidates
    options = Options(candidates.guide, candidates.rails, candidates.blocks_per_rail)
    exact, (passes, _) = settled(problem.exactly(), placed(problem, candidates.case, options))
    rows = np.flatnonzero(passes)
    return candidates.with_spans(rows, exact.take(rows))


def _most_compact(problem: Problem, least: Candidates, longest_mm: Floats) -> Candidates:
    most = widest(problem, least)
    rows = np.flatnonzero(_fits(problem, least))
    rows = rows[~sift(problem, least.take(rows), sure=True).passes]
    start = most.take(rows).replace(block_span_mm=least.block_span_mm[rows])
    of_use = np.clip(np.ceil(longest_mm[rows]), start.block_span_mm, most.block_span_mm[rows])
    shortest = _least_span(problem, start, "block_span_mm", of_use, LOADS)
    hopeful = np.isfinite(shortest)
    rows, shortest = rows[hopeful], shortest[hopeful]
    if not len(rows):
        return least
    found = _Footprints(
        problem, least.take(rows).replace(block_span_mm=shortest), most.take(rows)
    ).solved(longest_mm[rows])
    solved = np.isfinite(found[1])
    block_span, rail_span = found[:, solved]
    return least.with_spans(
        rows[solved], least.replace(block_span_mm=block_span, rail_span_mm=rail_span)
    )


class _Footprints:
    """Branch and bound on the block span, for the least footprint of each design."""

    def __init__(self, problem: Problem, least: Candidates, most: Candidates) -> None:
        self.problem, self.least, self.most = problem, least, most
        guides = problem.guides.take(least.guide)
        self.length, self.width = np.nan_to_num(guides.length_mm), np.nan_to_num(guides.width_mm)
        self.on_shaft, self.may_not_fit = guides.on_shaft, ~_fits(problem, most)
        # [block span, rail span] of the best so far; the rail span is infinite while none passes.
        self.spans = np.stack([least.block_span_mm, np.full(len(least), np.inf)])
        self.best = np.full(len(least), np.inf)

    def solved(self, longest_mm: Floats) -> Floats:
        least, most, every = self.least, self.most, np.arange(len(self.least))
        shortest, widest_mm = least.block_span_mm, most.rail_span_mm
        left = self._probed(every, shortest, shortest, least.rail_span_mm, widest_mm)
        right = self._probed(every, most.block_span_mm, shortest, least.rail_span_mm, left.bearing)
        while True:
            floor = self._footprint(left.design, left.block_span + 1, right.narrowest)
            with np.errstate(invalid="ignore", divide="ignore"):
                # Sag goes with at most the cube of the span, which bounds it between two probes.
                swing = (right.block_span / left.block_span) ** 1.5
                may_hold = np.maximum(left.shaft_margin, right.shaft_margin) * swing >= 1
            gap = right.block_span - left.block_span
            keep = (gap > 1) & left.fits & may_hold & (floor <= self.best[left.design])
            hopeful = (self.spans[0] <= longest_mm) & np.isfinite(self.best)
            hopeful[left.design[keep & (left.block_span < longest_mm[left.design])]] = True
            keep &= hopeful[left.design]
            self.spans[1, ~hopeful] = np.inf
            if not keep.any():
                return self.spans
            left, right = (_Probes._make(each[keep] for each in ends) for ends in (left, right))
            # Halving tries the fewest spans, but each round has a fixed cost.
            branches = 2 if len(left.design) > _MANY // 4 else 4
            shares = np.arange(1, branches)[:, None] / branches
            rows = np.tile(np.arange(len(left.design)), branches - 1)
            block_span = np.ceil(left.block_span + shares * (gap[keep] - 1)).ravel()
            bracket = right.narrowest[rows], left.bearing[rows]
            inner = self._probed(left.design[rows], block_span, left.block_span[rows], *bracket)
            left = _Probes._make(map(np.concatenate, zip(left, inner, strict=True)))
            right = _Probes._make(map(np.concatenate, zip(inner, right, strict=True)))

    def _along(self, design: Ints, block_span: Floats) -> Floats:
        return np.maximum(np.nan_to_num(block_span) + self.length[design], 1.0)

    def _footprint(self, design: Ints, block_span: Floats, rail_span: Floats) -> Floats:
        return np.round(self._along(design, block_span) * (rail_span + self.width[design]), 6)

    def _useful(self, design: Ints, block_span: Floats) -> Floats:
        """The widest rail span that could match the best footprint so far."""
        span = np.floor(
            self.best[design] / self._along(design, block_span) - self.width[design] + 1e-6
        )
        return np.clip(span, self.least.rail_span_mm[design], self.most.rail_span_mm[design])

    def _probed(
        self, design: Ints, block_span: Floats, shortest: Floats, narrowest: Floats, bearing: Floats
    ) -> _Probes:
        """`shortest` is the start of the interval that each block span lies in."""
        problem, narrowest, bearing = self.problem, narrowest.copy(), bearing.copy()

        def at(rows: Ints, rail_span: Floats) -> Candidates:
            spans = {"block_span_mm": block_span[rows], "rail_span_mm": rail_span[rows]}
            return self.least.take(design[rows]).replace(**spans)

        fits, rows = np.ones(len(design), bool), np.flatnonzero(self.may_not_fit[design])
        fits[rows] = _fits(problem, at(rows, bearing))
        # Where no rail span that is of use to the interval bears the load, that is all to know.
        of_use = self._useful(design, shortest)
        rows = np.flatnonzero((narrowest <= of_use) & (of_use < bearing))
        bears = holds(_margin(problem, at(rows, of_use), LOADS))
        bearing[rows[bears]], narrowest[rows[~bears]] = (
            of_use[rows[bears]],
            of_use[rows[~bears]] + 1,
        )
        shaft_margin, rows = np.full(len(design), np.inf), np.flatnonzero(self.on_shaft[design])
        shaft_margin[rows] = _margin(problem, at(rows, of_use), SHAFTS)
        rows = np.flatnonzero(holds(shaft_margin) & (bearing <= of_use))
        narrowest[rows] = bearing[rows] = _least_span(
            problem, at(rows, narrowest), "rail_span_mm", bearing[rows], LOADS, most_holds=True
        )
        useful = self._useful(design, block_span)
        rail_span = np.where(fits & holds(shaft_margin) & (bearing <= useful), bearing, np.inf)
        rows = np.flatnonzero(self.on_shaft[design] & np.isfinite(rail_span))
        rail_span[rows] = _least_span(
            problem, at(rows, rail_span), "rail_span_mm", useful[rows], SHAFTS
        )
        self._keep_best(design, block_span, rail_span)
        return _Probes(design, block_span, narrowest, bearing, fits, shaft_margin)

    def _keep_best(self, design: Ints, block_span: Floats, rail_span: Floats) -> None:
        """Of equal footprints, the one with the shorter block span."""
        area = self._footprint(design, block_span, rail_span)
        order = np.lexsort([block_span, area, design])
        order = order[np.diff(design[order], prepend=-1) != 0]
        own = design[order]
        shorter = (area[order] == self.best[own]) & (block_span[order] < self.spans[0, own])
        order = order[(area[order] < self.best[own]) | shorter]
        self.best[design[order]] = area[order]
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
    """The least whole span from `start`'s up to `most` that keeps a stage's limits, or infinity."""

    def margin(span: Floats, rows: Ints) -> Floats:
        return _margin(problem, start.take(rows.astype(np.intp)).replace(**{name: span}), stage)

    # The answer is above `low`, and at most `high`.
    low, high = getattr(start, name) - 1, np.where(most_holds, most, np.inf)
    # The last two spans that were tried, and the loads there as shares of what is allowed.
    spans, used = np.full((2, 2, len(start)), np.nan)

    def try_spans(trial: Floats, rows: Ints) -> None:
        found = margin(trial.ravel(), np.tile(rows, len(trial))).reshape(trial.shape)
        serves = holds(found)
        high[rows] = np.where(serves, trial, high[rows]).min(axis=0)
        low[rows] = np.where(serves | (trial > high[rows]), low[rows], trial).max(axis=0)
        spans[:, rows] = np.vstack([spans[:, rows], trial])[-2:]
        used[:, rows] = np.vstack([used[:, rows], ratio(1.0, found)])[-2:]

    # The least often serves, so it is tried first.
    if most_holds:
        rows = np.flatnonzero(high - low > 1)
        try_spans(low[None, rows] + 1, rows)
    else:
        try_spans(np.stack([np.minimum(low + 1, most), most]), np.arange(len(start)))
    rows, step = np.flatnonzero(np.isfinite(high)), 0
    while len(rows := rows[high[rows] - low[rows] > 1]):
        first, last = low[rows] + 1, high[rows] - 1
        # A calculation has a fixed cost, so where there are few designs, more spans are tried.
        cuts = int(np.clip((_MANY_SHAFTS if stage == SHAFTS else _MANY) // len(rows), 1, 16))
        guess = _crossing(spans[:, rows], used[:, rows])
        is_sound = (guess > first - 2) & (guess < last + 2) & (step < _GUESSES)
        cuts = max(cuts, 1 if is_sound.any() else 2)
        trial = np.floor(first + np.arange(1, cuts)[:, None] / cuts * (last + 1 - first))
        if is_sound.any():
            thirds = np.floor(first + np.array([[1 / 3], [2 / 3]]) * (last + 1 - first))
            beside = np.clip(np.ceil(guess) - np.array([[1.0], [0.0]]), first, last)
            trial = np.vstack([trial, np.where(is_sound, beside, thirds)])
        try_spans(trial, rows)
        step += 1
        if step == _GUESSES and len(wide := rows[high[rows] - low[rows] > _WIDE_MM]):
            low[wide], high[wide] = _narrowed(margin, wide, low[wide], high[wide])
    return high


def _crossing(spans: Floats, used: Floats) -> Floats:
    """Where the line through two tries meets the limit; a load goes with one over the span."""
    with np.errstate(all="ignore"):
        near, far = 1 / spans
        return 1 / (near + (1 - used[0]) * (far - near) / (used[1] - used[0]))


def _narrowed(
    margin: Callable[[Floats, Ints], Floats], rows: Ints, low: Floats, high: Floats
) -> tuple[Floats, Floats]:
    """To a hundredth of the span, however the margin bends."""
    from scipy.optimize.elementwise import find_root

    root = find_root(
        lambda inverse, rows: ratio(1.0, margin(1 / inverse, rows)) - 1 / (1 - ROUNDING),
        (1 / high, 1 / low),
        args=(rows,),
        tolerances={"xrtol": 0.01, "fatol": 0.0},
    )
    ends, found = 1 / np.array(root.bracket), root.success & (root.f_x != 0)
    return (
        np.where(found, np.maximum(np.floor(ends.min(axis=0)), low), low),
        np.where(found, np.minimum(np.ceil(ends.max(axis=0)), high), high),
    )


def _fits(problem: Problem, candidates: Candidates) -> Flags:
    return holds(problem.gathered(candidates, lambda c: stage_margin(problem, c, GEOMETRY)))


def _margin(problem: Problem, candidates: Candidates, stage: int) -> Floats:
    margin = problem.gathered(candidates, lambda c: stage_margin(problem, c, stage))
    # Room for the quick duty's error, so that the spans also pass the exact calculation.
    return margin / (1 + doubt(problem, candidates)) if stage == LOADS else margin
