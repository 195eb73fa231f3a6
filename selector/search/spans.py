"""The most compact spans that pass, for all candidates together.

A wider span never raises a block's load, so SciPy's bracketing root finder gives the least rail
span for any block span. The block span is then searched by branch and bound in whole millimetres.
A longer one needs a longer rail or shaft, so it can also be too long.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from selector.mechanics.calculation import Calculation
from selector.mechanics.pattern import ROUNDING
from selector.model.columns import Flags, Floats, Ints
from selector.search import limits
from selector.search.candidates import Options, has_free_span, has_spans, placed, widest
from selector.search.limits import LOADS, SHAFTS, holds
from selector.search.problem import Candidates, Problem
from selector.search.verdicts import Sifted, doubt, shaft_margin, sift

_BRANCHES = 4
_AMPLE = 100.0  # any margin above this is as good, and the root finder needs finite values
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
    open_rows = _fits(problem, least) & ~sift(problem, least, sure=True).passes
    rows = np.flatnonzero(open_rows)
    block_span, rail_span = least.block_span_mm.copy(), least.rail_span_mm.copy()
    start = most.take(rows).replace(block_span_mm=least.block_span_mm[rows])
    shortest = _least_span(problem, start, "block_span_mm", most.block_span_mm[rows], LOADS)
    hopeful = np.isfinite(shortest)
    rows, shortest = rows[hopeful], shortest[hopeful]
    if len(rows):
        found = _search(problem, least.take(rows).replace(block_span_mm=shortest), most.take(rows))
        solved = np.isfinite(found[1])
        block_span[rows[solved]], rail_span[rows[solved]] = found[:, solved]
    return least.replace(block_span_mm=block_span, rail_span_mm=rail_span)


def _search(problem: Problem, least: Candidates, most: Candidates) -> Floats:
    """[block span, rail span] of the least footprint; the rail span is infinite if none passes."""
    guides = problem.guides.take(least.guide)
    length, width = np.nan_to_num(guides.length_mm), np.nan_to_num(guides.width_mm)
    spans = np.stack([least.block_span_mm, np.full(len(least), np.inf)])
    best = np.full(len(least), np.inf)

    def footprint(design: Ints, block_span: Floats, rail_span: Floats) -> Floats:
        along = np.nan_to_num(block_span) + length[design]
        return np.round(np.maximum(along, 1.0) * (rail_span + width[design]), 6)

    def probed(design: Ints, block_span: Floats) -> _Probes:
        trial = least.take(design).replace(block_span_mm=block_span)
        probes = _probe(problem, design, trial, most.rail_span_mm[design])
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
    left, right = probed(every, least.block_span_mm), probed(every, most.block_span_mm)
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
        shares = np.arange(1, _BRANCHES)[:, None] / _BRANCHES
        inner = probed(
            np.tile(left.design, _BRANCHES - 1),
            np.ceil(left.block_span + shares * (gap[keep] - 1)).ravel(),
        )
        left = _Probes._make(map(np.concatenate, zip(left, inner, strict=True)))
        right = _Probes._make(map(np.concatenate, zip(inner, right, strict=True)))


def _probe(problem: Problem, design: Ints, trial: Candidates, widest_mm: Floats) -> _Probes:
    bearing = _least_span(problem, trial, "rail_span_mm", widest_mm, LOADS)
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


def _least_span(problem: Problem, start: Candidates, name: str, most: Floats, stage: int) -> Floats:
    """The least whole span from `start`'s up to `most` that keeps a stage's limits, or infinity."""

    def margin(span: Floats, rows: Ints) -> Floats:
        return _margin(problem, start.take(rows.astype(np.intp)).replace(**{name: span}), stage)

    least, every = getattr(start, name), np.arange(len(start))
    span = np.where(holds(margin(least, every)), least, np.inf)
    rows = np.flatnonzero(np.isinf(span) & (most > least))
    rows = rows[holds(margin(most[rows], rows))]
    if len(rows):
        from scipy.optimize.elementwise import find_root

        root = find_root(
            lambda span, rows: margin(span, rows) - (1 - ROUNDING),
            (least[rows], most[rows]),
            args=(rows,),
            tolerances={"xatol": 0.4, "fatol": 1e-12},
        )
        whole = np.ceil(np.where(np.abs(root.f_x) <= 1e-12, root.x, np.minimum(*root.bracket)))
        span[rows] = np.minimum(whole + ~holds(margin(whole, rows)), most[rows])
    return span


def _fits(problem: Problem, candidates: Candidates) -> Flags:
    return problem.gathered(candidates, limits.fits).astype(bool)


def _margin(problem: Problem, candidates: Candidates, stage: int) -> Floats:
    def least(c: Calculation) -> Floats:
        margin = shaft_margin(c) if stage == SHAFTS else limits.margins(c, (stage,)).min(axis=0)
        return np.minimum(margin, _AMPLE)

    margin = problem.gathered(candidates, least)
    # Room for the quick duty's error, so that the spans also pass the exact calculation.
    return margin / (1 + doubt(problem, candidates)) if stage == LOADS else margin
