"""Like options tied into bundles, with the figures that the bounds read of them.

Of an option's figures less is always better, so the least of each over a bundle bounds them all.
"""

from __future__ import annotations

from typing import Any

import numpy as np

from selector.model.columns import Flags, Floats, Ints
from selector.rules.rule import Threshold
from selector.search import ranking
from selector.search.bounds.figures import (
    FINE,
    HUGE,
    each_case,
    each_option,
    limit_thresholds,
    objection_thresholds,
    option_figures,
    single,
)
from selector.search.candidates import Options
from selector.search.problem import Problem

PLACES = 32  # in a bundle
_USUAL_RAIL_MM = 1000
# Options that an objection keeps to loads under this, in kg, would weaken the others' bounds.
_LIGHT = 10


class Bundles:
    """They serve any of the problem's cases, with or without the objections.

    `members` is [bundle, place], with the rows of `options`, or -1 in a spare place. `figures` are
    [bundle, term, place] and `least` [term, bundle]. A threshold's are minus the most it allows.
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
        allowed += objected
        figures |= {f"threshold {number}": -each[rows] for number, each in enumerate(allowed)}
        tables = {n: single(f, len(rows)).reshape(-1, *places.shape) for n, f in figures.items()}
        self.figures: dict[str, Any] = {n: t.swapaxes(0, 1).copy() for n, t in tables.items()}
        self.figures["is spare"] = (self.members < 0)[:, None]
        self.least = {name: _over_places(table) for name, table in tables.items()}


def _over_places(table: Floats) -> Floats:
    """The least. NumPy is slow along a short side of an array."""
    return np.fmin.reduce(table.transpose(2, 0, 1).copy())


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
