"""The most compact spans that pass, for all candidates together.

A wider span never raises a block's load, so SciPy's bracketing root finder gives the least rail
span for any block span. The block span is then searched by branch and bound in whole millimetres.
A longer one needs a longer rail or shaft, so it can also be too long.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from selector.mechanics.calculation import ratio
from selector.mechanics.pattern import ROUNDING
from selector.model.columns import Flags, Floats, Ints
from selector.search import limits, objections
from selector.search.candidates import Options, has_free_span, has_spans, placed, widest
from selector.search.limits import GEOMETRY, LOADS, SHAFTS, holds
from selector.search.problem import Candidates, Problem
from selector.search.verdicts import Sifted, doubt, sift, stage_margin

_MANY = 300
_WIDE_MM = 200.0  # a narrower bracket is halved in fewer steps than the root finder needs
_BEST_EFFORT_STEPS = 5


class _Probes(NamedTuple):
    """What is known at some block spans."""

    design: Ints
    block_span: Floats
    bearing_rail_span: Floats  # the least that bears the load; infinite if none does
    rail_span: Floats  # the least that passes every limit
    fits: Flags
    shaft_margin: Floats  # at the widest rail span


def settled(problem: Problem, candidates: Candidates) -> tuple[Candidates, Sifted]:
    """The candidates with their free spans chosen, and which of them pass."""
    if has_free_span(problem.axis.layout) and len(candidates):
        candidates = _most_compact(problem, candidates)
    return candidates, sift(problem, candidates)


def settled_options(problem: Problem, case: Ints, options: Options) -> tuple[Candidates, Sifted]:
    """The same for each option in the case beside it, less those that can have no spans."""
    tried = placed(problem, case, options)
    return settled(problem, tried.take(np.flatnonzero(has_spans(problem, tried))))


def judged(problem: Problem, least: Candidates) -> tuple[Candidates, Sifted, Flags]:
    """As `settled`, and which draw an objection. A free span is widened where that answers one."""
    candidates, (passes, life_km) = settled(problem, least)
    rows, objected = np.flatnonzero(passes), np.zeros(len(least), bool)
    margin = problem.gathered(candidates.take(rows), objections.least_margin)
    objected[rows] = ~holds(margin, 1 - doubt(problem, candidates.take(rows)))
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


def best_effort(problem: Problem, candidates: Candidates) -> tuple[Candidates, Floats]:
    """For candidates that fail: the spans at which each comes nearest, and its margins there."""
    best = problem.gathered(candidates, limits.margins)
    if not has_free_span(problem.axis.layout):
        return candidates, best
    least, most = candidates, widest(problem, candidates)
    for share in np.linspace(0, 1, _BEST_EFFORT_STEPS).tolist():
        trial = most.replace(block_span_mm=widest(problem, least, share).block_span_mm)
        margins = problem.gathered(trial, limits.margins)
        better = margins.min(axis=0) > best.min(axis=0)
        best = np.where(better, margins, best)
        candidates = candidates.replace(
            block_span_mm=np.where(better, trial.block_span_mm, candidates.block_span_mm),
            rail_span_mm=np.where(better, trial.rail_span_mm, candidates.rail_span_mm),
        )
    return candidates, best


def _most_compact(problem: Problem, least: Candidates) -> Candidates:
    most = widest(problem, least)
    rows = np.flatnonzero(_fits(problem, least))
    rows = rows[~sift(problem, least.take(rows), sure=True).passes]
    start = most.take(rows).replace(block_span_mm=least.block_span_mm[rows])
    shortest = _least_span(problem, start, "block_span_mm", most.block_span_mm[rows], LOADS)
    hopeful = np.isfinite(shortest)
    rows, shortest = rows[hopeful], shortest[hopeful]
    if not len(rows):
        return least
    found = _search(problem, least.take(rows).replace(block_span_mm=shortest), most.take(rows))
    solved = np.isfinite(found[1])
    block_span, rail_span = found[:, solved]
    return least.with_spans(
        rows[solved], least.replace(block_span_mm=block_span, rail_span_mm=rail_span)
    )


def _search(problem: Problem, least: Candidates, most: Candidates) -> Floats:
    """[block span, rail span] of the least footprint; the rail span is infinite if none passes."""
    guides = problem.guides.take(least.guide)
    length, width = np.nan_to_num(guides.length_mm), np.nan_to_num(guides.width_mm)
    spans = np.stack([least.block_span_mm, np.full(len(least), np.inf)])
    best = np.full(len(least), np.inf)

    def footprint(design: Ints, block_span: Floats, rail_span: Floats) -> Floats:
        along = np.nan_to_num(block_span) + length[design]
        return np.round(np.maximum(along, 1.0) * (rail_span + width[design]), 6)

    def probed(design: Ints, block_span: Floats, narrowest: Floats, bearing: Floats) -> _Probes:
        """The rail span that bears the load is known to lie from `narrowest` to `bearing`."""
        trial = least.take(design).replace(block_span_mm=block_span, rail_span_mm=narrowest)
        bearing = _least_span(problem, trial, "rail_span_mm", bearing, LOADS, most_holds=True)
        probes = _probe(problem, design, trial, bearing, most.rail_span_mm[design])
        area = footprint(design, block_span, probes.rail_span)
        order = np.lexsort([block_span, area, design])
        order = order[np.diff(design[order], prepend=-1) != 0]
        own = design[order]
        shorter = (area[order] == best[own]) & (block_span[order] < spans[0, own])
        order = order[(area[order] < best[own]) | shorter]
        best[design[order]] = area[order]
        spans[:, design[order]] = block_span[order], probes.rail_span[order]
        return probes

    every = np.arange(len(least))
    right = probed(every, most.block_span_mm, least.rail_span_mm, most.rail_span_mm)
    left = probed(every, least.block_span_mm, right.bearing_rail_span, most.rail_span_mm)
    while True:
        floor = footprint(left.design, left.block_span + 1, right.bearing_rail_span)
        with np.errstate(invalid="ignore", divide="ignore"):
            # Sag goes with at most the cube of the span, which bounds it between two probes.
            swing = (right.block_span / left.block_span) ** 1.5
            may_hold = np.maximum(left.shaft_margin, right.shaft_margin) * swing >= 1
        gap = right.block_span - left.block_span
        keep = (gap > 1) & left.fits & may_hold & np.isfinite(floor) & (floor <= best[left.design])
        if not keep.any():
            return spans
        left, right = (_Probes._make(column[keep] for column in ends) for ends in (left, right))
        # Halving tries the fewest spans, but each round has a fixed cost.
        branches = 2 if len(left.design) > _MANY else 4
        shares = np.arange(1, branches)[:, None] / branches
        rows = np.tile(np.arange(len(left.design)), branches - 1)
        block_span = np.ceil(left.block_span + shares * (gap[keep] - 1)).ravel()
        bracket = right.bearing_rail_span[rows], left.bearing_rail_span[rows]
        inner = probed(left.design[rows], block_span, *bracket)
        left = _Probes._make(map(np.concatenate, zip(left, inner, strict=True)))
        right = _Probes._make(map(np.concatenate, zip(inner, right, strict=True)))


def _probe(
    problem: Problem, design: Ints, trial: Candidates, bearing: Floats, widest_mm: Floats
) -> _Probes:
    fits = _fits(problem, trial)
    rail_span = np.where(fits, bearing, np.inf)
    shaft_margin = np.full(len(trial), np.inf)
    rows = np.flatnonzero(problem.guides.on_shaft[trial.guide])
    if len(rows):
        wide = trial.take(rows).replace(rail_span_mm=widest_mm[rows])
        shaft_margin[rows] = _margin(problem, wide, SHAFTS)
        rail_span[~holds(shaft_margin)] = np.inf
        rows = rows[rail_span[rows] < widest_mm[rows]]
        bent = trial.take(rows).replace(rail_span_mm=rail_span[rows])
        rail_span[rows] = _least_span(problem, bent, "rail_span_mm", widest_mm[rows], SHAFTS)
    return _Probes(design, trial.block_span_mm, bearing, rail_span, fits, shaft_margin)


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
    low, high, rows = getattr(start, name) - 1, most.copy(), np.arange(len(start))
    if not most_holds:
        high[~holds(margin(most, rows))] = np.inf
    rows = np.flatnonzero(np.isfinite(high) & (high - low > 1))
    trial = low[rows] + 1  # the least often serves
    while len(rows):
        serves = holds(margin(trial, rows))
        high[rows[serves]], low[rows[~serves]] = trial[serves], trial[~serves]
        rows = rows[high[rows] - low[rows] > 1]
        if len(wide := rows[high[rows] - low[rows] > _WIDE_MM]):
            from scipy.optimize.elementwise import find_root

            # A block's load goes nearly in a straight line with one over the span.
            root = find_root(
                lambda inverse, rows: ratio(1.0, margin(1 / inverse, rows)) - 1 / (1 - ROUNDING),
                (1 / high[wide], 1 / low[wide]),
                args=(wide,),
                tolerances={"xrtol": 0.01, "fatol": 0.0},
            )
            ends, found = 1 / np.array(root.bracket), root.success & (root.f_x != 0)
            high[wide[found]] = np.minimum(np.ceil(ends.max(axis=0)), high[wide])[found]
            low[wide[found]] = np.maximum(np.floor(ends.min(axis=0)), low[wide])[found]
            rows = rows[high[rows] - low[rows] > 1]
        trial = np.floor((low[rows] + high[rows]) / 2)
    return high


def _fits(problem: Problem, candidates: Candidates) -> Flags:
    return holds(problem.gathered(candidates, lambda c: stage_margin(problem, c, GEOMETRY)))


def _margin(problem: Problem, candidates: Candidates, stage: int) -> Floats:
    margin = problem.gathered(candidates, lambda c: stage_margin(problem, c, stage))
    # Room for the quick duty's error, so that the spans also pass the exact calculation.
    return margin / (1 + doubt(problem, candidates)) if stage == LOADS else margin
