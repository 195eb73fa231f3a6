"""Which guides to try in which layouts, and at what spans."""

from __future__ import annotations

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from selector.mechanics.guides import Guides
from selector.mechanics.layout import (
    CLEAR_PITCH,
    DEFAULT_RAIL_PITCH,
    is_lone_shaft,
    is_several_tables,
)
from selector.model.axis import Layout, Span, block_counts, rail_counts
from selector.model.catalog import Parts, Prices
from selector.model.columns import ROUNDING, Flags, Floats, Ints, Number
from selector.search.cost import twin_columns
from selector.search.problem import Candidates, Problem
from selector.search.ranking import families, first_alike

NO_DIMENSIONS = "no dimensions in the catalog; give block_span and rail_span to try them"
NO_ROOM = "too large to keep its blocks clear of each other within the range of spans"
# Figures that no limit, objection or order reads.
_BESIDE_THE_POINT = ("bolt_", "body_length", "friction", "seal_drag", "keeps_name", "built_in")


class Options(NamedTuple):
    """Guides in layouts, before any case gives them spans."""

    guide: Ints
    rails: Ints
    blocks_per_rail: Ints

    @property
    def blocks(self) -> Ints:
        return self.rails * self.blocks_per_rail

    def take(self, rows: Ints | slice) -> Options:
        return Options(self.guide[rows], self.rails[rows], self.blocks_per_rail[rows])


def has_free_span(layout: Layout) -> bool:
    return isinstance(layout.block_span, Span) or isinstance(layout.rail_span, Span)


def all_options(problem: Problem) -> Options:
    """Every guide in every layout allowed."""
    layout = problem.axis.layout
    every = np.arange(len(problem.guides.row))
    grid = np.meshgrid(every, rail_counts(layout), block_counts(layout), indexing="ij")
    return Options(*(axis.ravel().astype(np.intp) for axis in grid))


def buildable_options(problem: Problem) -> Options:
    """Less those that no load or span could make pass."""
    options = all_options(problem)
    guides = problem.guides.take(options.guide)
    lone = is_lone_shaft(guides, options.rails)
    several = is_several_tables(guides, options.blocks)
    return options.take(np.flatnonzero(~lone & ~several))


def twins(problem: Problem) -> Ints:
    """For each guide, the first whose every figure and price it shares, so never ranks before."""
    return _twins(problem.guides, problem.prices)


@lru_cache(maxsize=4)
def _twins(guides: Guides, prices: Prices) -> Ints:
    kinds = {**Parts.__annotations__, **Guides.__annotations__}
    names = [name for name, kind in kinds.items() if kind in ("Floats", "Flags")]
    figures = [getattr(guides, name) for name in names if not name.startswith(_BESIDE_THE_POINT)]
    return first_alike([*figures, families(guides), *twin_columns(prices, guides)])


def distinct_options(problem: Problem) -> Options:
    """The buildable options, less those of a guide with an earlier twin."""
    options = buildable_options(problem)
    return options.take(np.flatnonzero(twins(problem)[options.guide] == options.guide))


def placed(problem: Problem, case: Ints, options: Options) -> Candidates:
    """Each option for the case beside it. A free span starts at its least."""
    layout, guides = problem.axis.layout, problem.guides.take(options.guide)
    gaps_along, gaps_across = options.blocks_per_rail - 1, options.rails - 1
    along = guides.length_mm * gaps_along
    across = guides.width_mm * gaps_across
    usual = np.maximum(DEFAULT_RAIL_PITCH * guides.narrowest_style_mm * gaps_across, across)
    block_span: Number = along
    if not layout.touching:
        block_span = _span(layout.block_span, case, CLEAR_PITCH * along, CLEAR_PITCH * along)
    rail_span = _span(layout.rail_span, case, usual, across)
    return Candidates(
        case=case,
        guide=options.guide,
        rails=options.rails,
        blocks_per_rail=options.blocks_per_rail,
        rail_span_mm=np.where(gaps_across, rail_span, 0.0),
        block_span_mm=np.where(gaps_along, block_span, 0.0),
    )


def _span(span: Number | Span | None, case: Ints, default: Floats, least: Floats) -> Number:
    if span is None:
        return np.round(default, 6)
    if not isinstance(span, Span):
        return _of_cases(span, case)
    wanted = np.maximum(_of_cases(span.least_mm, case), least)
    whole, most = np.ceil(wanted - ROUNDING), _of_cases(span.most_mm, case)
    # A range too narrow to hold a whole millimetre keeps its own end.
    return np.where(whole <= most, whole, np.where(wanted <= most + ROUNDING, most, np.nan))


def widest(problem: Problem, candidates: Candidates, share: float = 1.0) -> Candidates:
    """The same candidates with each free span at its most, or that share of the way there."""
    spans = {}
    for name, span in (
        ("block_span_mm", problem.axis.layout.block_span),
        ("rail_span_mm", problem.axis.layout.rail_span),
    ):
        if isinstance(span, Span):
            least = getattr(candidates, name)
            most = np.floor(_of_cases(span.most_mm, candidates.case) + ROUNDING)
            spans[name] = least + (least > 0) * np.ceil(share * np.maximum(most - least, 0.0))
    return candidates.replace(**spans)


def _of_cases(value: Number, case: Ints) -> Number:
    return value[case] if isinstance(value, np.ndarray) and value.ndim else value


def has_spans(problem: Problem, candidates: Candidates) -> Flags:
    """False for want of dimensions, or of room in a range."""
    along = problem.axis.layout.touching | ~np.isnan(candidates.block_span_mm)
    return along & ~np.isnan(candidates.rail_span_mm)


def for_one_case(problem: Problem, options: Options) -> tuple[Candidates, dict[str, int]]:
    """The candidates of an axis with one case, and the parts left out, by the reason."""
    candidates = placed(problem, np.zeros(len(options.guide), np.intp), options)
    usable = has_spans(problem, candidates)
    guides = problem.guides.take(candidates.guide)
    sized = ~np.isnan(guides.length_mm + guides.width_mm)
    left_out = {
        NO_DIMENSIONS: len(set(guides.row[~usable & ~sized].tolist())),
        NO_ROOM: len(set(guides.row[~usable & sized].tolist()) - set(guides.row[usable].tolist())),
    }
    counted = {why: count for why, count in left_out.items() if count}
    return candidates.take(np.flatnonzero(usable)), counted
