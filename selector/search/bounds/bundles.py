"""Like options tied into bundles, with the figures that the bounds read of them.

A bundle has the most hopeful of each of its members' figures, so what rules it out rules out all.
"""

from __future__ import annotations

import numpy as np

from selector.model.columns import Flags, Floats, Ints
from selector.rules.rule import Threshold
from selector.search import ranking
from selector.search.bounds.figures import (
    FINE,
    HUGE,
    OptionFigures,
    as_table,
    each_case,
    each_option,
    limit_thresholds,
    objection_thresholds,
    option_figures,
)
from selector.search.candidates import Options
from selector.search.problem import Problem

PLACES = 32  # in a bundle
_USUAL_RAIL_MM = 1000
# Options that an objection keeps to loads under this, in kg, would weaken the others' bounds.
_LIGHT = 10


class Bundles:
    """They serve any of the problem's cases, with or without the objections.

    `members` is [bundle, place], with the rows of `options`, or -1 in a spare place. The arrays of
    `figures` are [bundle, term, place], and those of `best` are [term, bundle].
    """

    def __init__(self, problem: Problem, options: Options, by: str) -> None:
        self.options, self.by = options, by
        cases, every = each_case(problem, options), each_option(problem, options)

        def most(rule: Threshold) -> Floats:
            allowed = np.nan_to_num(rule.most(every), nan=np.inf)
            return allowed + FINE * np.abs(np.clip(allowed, -HUGE, HUGE))

        allowed = list(map(most, limit_thresholds(problem)))
        may_serve = np.ones(len(every), bool)
        for rule, each in zip(limit_thresholds(problem), allowed, strict=True):
            may_serve &= each >= np.min(rule.demand(cases))
        may_serve[0] |= not may_serve.any()  # the arrays need a row; its thresholds rule it out
        rows = np.flatnonzero(may_serve)
        objected = list(map(most, objection_thresholds()))
        light = [each[rows] < _LIGHT for each in objected]
        places = _bundled(problem, options.take(rows), by, light)
        self.members = np.where(places < 0, -1, rows[places])
        self.on_shaft = every.guides.on_shaft[self.members[:, 0]]
        rows = np.where(places < 0, self.members[:, :1], self.members).ravel()
        with np.errstate(all="ignore"):
            figures = option_figures(problem, options.take(rows), by)
        figures = figures._replace(
            most_allowed=[each[rows] for each in allowed + objected],
            is_spare=(self.members < 0).ravel(),
        )
        tables = {
            name: None if each is None else as_table(each, len(rows)).reshape(-1, *places.shape)
            for name, each in figures._asdict().items()
        }
        self.figures = OptionFigures._make(
            None if table is None else table.swapaxes(0, 1).copy() for table in tables.values()
        )
        self.best = OptionFigures._make(map(_best_of_members, tables, tables.values()))


def _best_of_members(name: str, table: Floats | None) -> Floats | None:
    if table is None:
        return None
    pick = np.fmax if name.startswith("most_") else np.fmin
    return pick.reduce(table.transpose(2, 0, 1).copy())  # NumPy is slow along a short side


def _bundled(problem: Problem, options: Options, by: str, light: list[Flags]) -> Ints:
    """[bundle, place] of options that are built alike and rank near each other."""
    c = each_option(problem, options)
    guides, layouts, near = c.guides, c.layouts, c.guides.cross_section_mm2
    if by in ("cost", "mass"):
        fixed, per_mm = ranking.least_terms(problem, options.guide, c, by)
        near = fixed + per_mm * (_USUAL_RAIL_MM + np.nan_to_num(guides.length_mm))
    build = (guides.on_shaft, guides.is_table, guides.is_open, guides.is_roller, guides.jointable)
    lane = sum(flag << bit for bit, flag in enumerate(reversed((*build, *light))))
    lane = (lane * 10 + layouts.rails) * 10 + layouts.blocks_per_rail
    order = np.lexsort([guides.C0_N, near, lane])
    place = ranking.place_in_case(lane[order]) % PLACES
    bundle = np.cumsum(place == 0) - 1
    members = np.full((np.count_nonzero(place == 0), PLACES), -1)
    members[bundle, place] = order
    return members
