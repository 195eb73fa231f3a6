"""Designs by their rows among the search's candidates, which is how a click names one."""

from __future__ import annotations

import numpy as np

from selector.catalog.names.part_names import index_of
from selector.explain.check import worksheet
from selector.explain.results import Worksheet
from selector.model.design import Design
from selector.search.misses import misses
from selector.search.standings import Standings
from selector.web.work import unreadable


def row_of(search: Standings, design: Design) -> int:
    problem, candidates = search.problem, search.candidates
    part = index_of(problem.catalog).row_of(design.maker, design.series, design.part)
    guides = problem.guides
    is_part = (guides.row == part) & (guides.preload_class == (design.preload_class or ""))
    is_laid = (candidates.rails == design.rails) & (
        candidates.blocks_per_rail == design.blocks_per_rail
    )
    return int(np.flatnonzero(is_part[candidates.guide] & is_laid)[0])


def worksheet_at(search: Standings, row: int) -> Worksheet:
    """With the spans that the search gives it."""
    if not 0 <= row < len(search.candidates):
        raise unreadable()
    rows = np.array([row])
    if search.passes[row]:
        search.picked(lambda _: rows)
    candidate = search.candidates.take(rows)
    if not search.passes[row]:
        candidate = misses(search.problem, candidate).nearest
    return worksheet(search.problem, candidate, [])
