"""Designs that fail: the spans at which each comes nearest to passing, and the nearest of all."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from selector.mechanics.calculation import Calculation
from selector.mechanics.shafts import shaft
from selector.model.columns import Floats, Ints
from selector.rules import limits
from selector.rules.load_limits import SAG
from selector.rules.rule import GEOMETRY, LOADS, SHAFTS, holds, within
from selector.search import ranking
from selector.search.candidates import has_free_span, widest
from selector.search.problem import Candidates, Problem
from selector.search.verdicts import stage_margin

_SPANS_TRIED = 5
_HOPELESS = 0.05
_REFINED_AT_ONCE = 16
_OF_SHAFTS = np.array([limit.stage == SHAFTS for limit in limits.LIMITS])
_SAG = limits.LIMITS.index(SAG)


class Misses(NamedTuple):
    tried: Candidates  # each with its best spans
    margins: Floats  # [limit, design]; see `_rough_margins` for a shaft under many samples
    nearest: Candidates


def misses(problem: Problem, failing: Candidates) -> Misses:
    is_rough = problem.guides.on_shaft[failing.guide] & problem.has_many_samples
    margins_of = partial(_rough_margins, problem) if is_rough.any() else limits.margins
    tried, margins = _best_effort(problem, failing, margins_of)
    # A rough margin flatters, so a leader that is exact leads the others too.
    while is_rough[(order := nearest_first(problem, tried, margins))[0]]:
        rows = order[is_rough[order]][:_REFINED_AT_ONCE]
        exact, margins[:, rows] = _best_effort(problem, failing.take(rows), limits.margins)
        tried, is_rough[rows] = tried.with_spans(rows, exact), False
    return Misses(tried, margins, tried.take(order[:1]))


def _best_effort(
    problem: Problem, candidates: Candidates, margins_of: Callable[[Calculation], Floats]
) -> tuple[Candidates, Floats]:
    best = problem.gathered(candidates, margins_of)
    if not has_free_span(problem.axis.layout):
        return candidates, best
    least, most = candidates, widest(problem, candidates)
    for share in np.linspace(0, 1, _SPANS_TRIED).tolist():
        trial = most.replace(block_span_mm=widest(problem, least, share).block_span_mm)
        margins = problem.gathered(trial, margins_of)
        rows = np.flatnonzero(margins.min(axis=0) > best.min(axis=0))
        candidates, best[:, rows] = candidates.with_spans(rows, trial.take(rows)), margins[:, rows]
    return candidates, best


def _rough_margins(problem: Problem, c: Calculation) -> Floats:
    """A shaft that plainly sags too far has only that fault, and by as much as a floor shows.
    One that keeps all its limits has no bound on their margins."""
    margins = np.full((len(limits.LIMITS), len(c)), np.inf)
    margins[~_OF_SHAFTS] = limits.margins(c, (GEOMETRY, LOADS))
    floor = c.of_shafts(shaft.sag_floor_mm)
    at_most = within(c.sag_limit_mm, floor) * (1 + 1e-6)
    margins[_SAG] = np.where(holds(at_most), np.inf, at_most)
    if len(rows := np.flatnonzero(holds(at_most) & c.guides.on_shaft)):
        rows = rows[~holds(stage_margin(problem, c.take(rows), SHAFTS))]
    if len(rows):
        margins[np.ix_(_OF_SHAFTS, rows)] = limits.margins(c.take(rows), (SHAFTS,))
    return margins


def nearest_first(problem: Problem, candidates: Candidates, margins: Floats) -> Ints:
    """By how many things each misses, then by how much, then by size."""
    shortfall = np.minimum(margins, 1.0)
    # Too much load is one fault, however many limits it breaks; a hopeless miss counts as two.
    by_load = np.array([limit.is_requirement for limit in limits.LIMITS])
    faults = np.vstack([shortfall[~by_load], shortfall[by_load].min(axis=0)])
    count = (~holds(faults)).sum(axis=0) + (faults < _HOPELESS).sum(axis=0)
    keys = [count, -np.round(shortfall.min(axis=0), 9), -np.round(shortfall.sum(axis=0), 9)]
    keys += ranking.size_keys(problem, candidates.guide, candidates.blocks)
    return np.lexsort(keys[::-1])
