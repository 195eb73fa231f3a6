"""Which candidates pass, found stage by stage so that expensive work is done only for survivors."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from selector.mechanics.calculation import Calculation
from selector.mechanics.duty import sampling
from selector.mechanics.life import ratio
from selector.mechanics.shafts import shaft
from selector.model.columns import Flags, Floats, Ints
from selector.rules import limits, objections
from selector.rules.rule import GEOMETRY, LOADS, SHAFTS, holds
from selector.search.problem import Candidates, Problem


class Sifted(NamedTuple):
    passes: Flags
    life_km: Floats  # of those that pass


def doubt(problem: Problem, candidates: Candidates) -> Floats:
    """How far each candidate's quick margins may lie from its exact ones."""
    by_kind = [sampling.quick_error(problem.axis, travelling) for travelling in (False, True)]
    by_design = np.where(problem.guides.is_table[candidates.guide], by_kind[1], by_kind[0])
    return by_design * (not problem.always_exact)


def sift(problem: Problem, candidates: Candidates, *, sure: bool = False) -> Sifted:
    """Where the quick duty is not exact, doubtful candidates stay in for `confirmed` to judge,
    unless `sure` is set."""
    life_km = np.full(len(candidates), np.nan)
    least = 1 + doubt(problem, candidates) * (1 if sure else -1)

    def may_be_stiff_enough(c: Calculation, rows: Ints) -> Flags:
        least = c.of_shafts(shaft.sag_floor_mm, "off_centre")
        return ~(least > c.sag_limit_mm * (1 + 1e-6))

    def bears(c: Calculation, rows: Ints) -> Flags:
        life_km[rows] = c.life_km
        return holds(stage_margin(problem, c, LOADS), least[rows])

    def keeps(stage: int) -> Callable[[Calculation, Ints], Flags]:
        return lambda c, rows: holds(stage_margin(problem, c, stage))

    def those_failing(test: Callable[[Calculation, Ints], Flags], among: Flags) -> Flags:
        rows, failing = np.flatnonzero(among), np.zeros(len(candidates), bool)
        for some, calculation in problem.calculations(candidates.take(rows)):
            failing[rows[some]] = ~test(calculation, rows[some])
        return failing

    on_shaft = problem.guides.on_shaft[candidates.guide]
    passes = ~those_failing(keeps(GEOMETRY), np.ones(len(candidates), bool))
    if problem.has_many_samples:  # or else the loads cost less than this floor does
        passes &= ~those_failing(may_be_stiff_enough, passes & on_shaft)
    passes &= ~those_failing(bears, passes)
    passes &= ~those_failing(keeps(SHAFTS), passes & on_shaft)
    return Sifted(passes, life_km)


def stage_margin(problem: Problem, c: Calculation, stage: int) -> Floats:
    """The least margin of one stage's limits, and of its objections where those count."""
    sound = objections.least_margin(c, (stage,)) if problem.wants_sound else np.full(len(c), np.inf)
    if stage == SHAFTS:
        return _shaft_margin(c, sound)
    return np.minimum(limits.least_margin(c, stage), sound)


def _shaft_margin(c: Calculation, margin: Floats) -> Floats:
    """`margin`, lowered to the shafts' least, or to that of a bound which settles the verdict."""
    rows = c.bending
    if not holds(margin[rows]).any():
        return margin
    limit = c.sag_limit_mm[rows]
    least = ratio(limit, shaft.sag_floor_mm(c.off_centre_shafts)) * (1 + 1e-6)
    least = np.minimum(np.where(holds(least), np.inf, least), margin[rows])
    as_drawn = shaft.differ(c.moving_shafts, c.off_centre_shafts)
    for shafts, counts in ((c.off_centre_shafts, True), (c.moving_shafts, as_drawn)):
        sag, is_open = shaft.sag_ceiling_mm(shafts), holds(least) & counts
        unsure = np.flatnonzero(is_open & (sag > limit))
        sag[unsure] = shaft.sag_mm(shafts.take(unsure), limit[unsure])
        least = np.where(is_open, np.minimum(least, ratio(limit, sag)), least)
    is_open = holds(least)
    stress = c.stress_where_needed(lambda most: is_open & (most > shaft.BENDING_LIMIT_MPA))
    least = np.where(is_open, np.minimum(least, ratio(shaft.BENDING_LIMIT_MPA, stress)), least)
    margin[rows] = least
    return margin


def confirmed(problem: Problem, candidates: Candidates) -> Flags:
    """Which of the candidates that `sift` let through pass the exact calculation."""
    passes = np.ones(len(candidates), bool)
    rows = np.flatnonzero(doubt(problem, candidates))
    if len(rows):

        def least(c: Calculation) -> Floats:
            return np.min([stage_margin(problem, c, stage) for stage in (LOADS, SHAFTS)], axis=0)

        passes[rows] = holds(problem.gathered(candidates.take(rows), least, exact=True))
    return passes
