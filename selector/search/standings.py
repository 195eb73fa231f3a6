"""How every candidate of one case stands: the search, taken to its end."""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property

import numpy as np

from selector.model.columns import Flags, Ints
from selector.search import ranking
from selector.search.candidates import (
    Options,
    buildable_options,
    for_one_case,
    has_free_span,
    twins,
)
from selector.search.problem import Candidates, Problem
from selector.search.spans import solve_spans_with_objections, tighten_spans
from selector.search.verdicts import confirmed


class Standings:
    """`order` holds the rows of `candidates` that pass, best first."""

    def __init__(self, problem: Problem, by: str = "size", options: Options | None = None) -> None:
        self.problem, self.by = problem, by
        tried, left_out = for_one_case(
            problem, buildable_options(problem) if options is None else options
        )
        self.left_out = problem.eligible.left_out | left_out
        first = _first_twin(problem, tried)
        rows = np.flatnonzero(first == np.arange(len(tried)))
        rows = rows[worth_judging(problem, tried.take(rows))]
        found, (passes, life_km), objected = solve_spans_with_objections(problem, tried.take(rows))
        self.passes: Flags = np.zeros(len(tried), bool)
        self.objected, self.life_km = self.passes.copy(), np.full(len(tried), np.nan)
        for column, values in zip(
            (self.passes, self.objected, self.life_km), (passes, objected, life_km), strict=True
        ):
            column[rows] = values
            column[:] = column[first]
        self.candidates = tried.with_spans(
            np.arange(len(tried)), tried.with_spans(rows, found).take(first)
        )
        self.order = self.in_order(by, self.passes)
        self._confirmed = np.zeros(len(tried), bool)

    def in_order(self, by: str, among: Flags) -> Ints:
        rows = np.flatnonzero(among)
        designs, life_km = self.candidates.take(rows), self.life_km[rows]
        return rows[ranking.ranked(self.problem, designs, life_km, by, self.objected[rows])]

    def picked(self, pick: Callable[[Ints], Ints]) -> Ints:
        """The rows that `pick` takes from the order, once the exact calculation bears them out."""
        while True:
            rows = pick(self.order)
            fresh = rows[~self._confirmed[rows]]
            self._confirmed[fresh] = True
            sound = fresh[~self.objected[fresh]]
            doubted = sound[~self._holds_exactly(self.problem.sound(), sound)]
            self.objected[doubted] = True
            others = fresh[self.objected[fresh]]
            refuted = others[~self._holds_exactly(self.problem, others)]
            if not len(doubted) + len(refuted):
                return rows
            self.passes[refuted] = False
            self.order = self.in_order(self.by, self.passes)

    def _holds_exactly(self, problem: Problem, rows: Ints) -> Flags:
        if has_free_span(problem.axis.layout):
            tighter = tighten_spans(problem, self.candidates.take(rows))
            self.candidates = self.candidates.with_spans(rows, tighter)
        return confirmed(problem, self.candidates.take(rows))

    @cached_property
    def family(self) -> Ints:
        return ranking.families(self.problem.guides)[self.candidates.guide]

    def alternatives(self, top: int) -> Ints:
        """The best design of each family of like parts, for the best `top` families."""
        return self.picked(lambda order: order[ranking.firsts(self.family[order])][:top])

    def best(self) -> Candidates | None:
        rows = self.picked(lambda order: order[:1])
        return self.candidates.take(rows) if len(rows) else None


def worth_judging(problem: Problem, tried: Candidates) -> Flags:
    """With fixed spans and a short duty, bounds on the designs cost more than they save."""
    if not (problem.has_many_samples or has_free_span(problem.axis.layout)):
        return np.ones(len(tried), bool)
    from selector.search.best_first import hopeful

    return hopeful(problem, Options(tried.guide, tried.rails, tried.blocks_per_rail))[0]


def _first_twin(problem: Problem, tried: Candidates) -> Ints:
    """For each candidate, the row of the first that differs from it in name alone."""
    layout = tried.rails * 10 + tried.blocks_per_rail
    _, first, group = np.unique(
        twins(problem)[tried.guide] * 100 + layout, return_index=True, return_inverse=True
    )
    return first[group]
