"""One axis against the whole eligible: what passes, in order."""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property

import numpy as np

from selector.model.columns import Ints
from selector.search import ranking
from selector.search.candidates import Options, buildable_options, for_one_case, has_free_span
from selector.search.problem import Candidates, Problem
from selector.search.spans import settled, tightened
from selector.search.verdicts import confirmed


class Search:
    """`order` holds the rows of `candidates` that pass, best first."""

    def __init__(self, problem: Problem, by: str = "size", options: Options | None = None) -> None:
        self.problem, self.by = problem, by
        tried, left_out = for_one_case(
            problem, buildable_options(problem) if options is None else options
        )
        self.left_out = problem.eligible.left_out | left_out
        self.candidates, (self.passes, self.life_km) = settled(problem, tried)
        rows = np.flatnonzero(self.passes)
        self.order = rows[
            ranking.ranked(problem, self.candidates.take(rows), self.life_km[rows], by)
        ]
        self._confirmed = np.zeros(len(tried), bool)

    def picked(self, pick: Callable[[Ints], Ints]) -> Ints:
        """The rows that `pick` takes from the order, once they all pass the exact calculation."""
        while True:
            rows = pick(self.order)
            fresh = rows[~self._confirmed[rows]]
            self._confirmed[fresh] = True
            if has_free_span(self.problem.axis.layout):
                tighter = tightened(self.problem, self.candidates.take(fresh))
                self.candidates = self.candidates.with_spans(fresh, tighter)
            refuted = fresh[~confirmed(self.problem, self.candidates.take(fresh))]
            if not len(refuted):
                return rows
            self.passes[refuted] = False
            self.order = self.order[self.passes[self.order]]

    @cached_property
    def family(self) -> Ints:
        return ranking.families(self.problem.guides)[self.candidates.guide]

    def alternatives(self, top: int) -> Ints:
        """The best design of each family of like parts, for the best `top` families."""
        return self.picked(lambda order: order[ranking.firsts(self.family[order])][:top])

    def best(self) -> Candidates | None:
        rows = self.picked(lambda order: order[:1])
        return self.candidates.take(rows) if len(rows) else None
