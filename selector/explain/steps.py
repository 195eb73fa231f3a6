"""Warnings that a step in the makers' rules decides the answer.

The load factor jumps from one band of speed to the next, and blocks in close contact carry far less
than spaced ones. Where the axis is near such a step, its other side is tried.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from selector.catalog.names.part_names import shortest_name
from selector.figures import as_given
from selector.mechanics import factors
from selector.mechanics.cases import load_factor_at
from selector.mechanics.guides import CLOSE_PITCH
from selector.model.axis import Span
from selector.model.columns import ROUNDING, Flags, Floats
from selector.model.design import Caution, Design
from selector.search import ranking
from selector.search.problem import Candidates, Problem, joined
from selector.search.standings import Standings
from selector.search.verdicts import confirmed, sift

SPEED_STEP, CONTACT_STEP = "speed_step", "contact_step"
_NEAR = 1.1  # a step is near within this factor
_FAILS, _OBJECTED, _SOUND = range(3)
_WOULD = ("would fail", "would pass, with an objection", "would pass")


def with_steps(
    design: Design, problem: Problem, candidate: Candidates, search: Standings | None = None
) -> Design:
    """The design, with a warning for each near step that changes its verdict.

    With the `search` that it won or came nearest in, a step that changes the size that wins, or
    whether anything passes, is named too.
    """
    if problem.axis.conditions.formulas_only:
        return design
    own = _FAILS if not design.passes else _OBJECTED if design.objections else _SOUND
    found = [*_of_speed(problem, candidate, own, search), *_of_contact(problem, candidate, own)]
    if search is not None and not any(each.code == CONTACT_STEP for each in found):
        found += _of_others_in_contact(search, candidate, own)
    return replace(design, warnings=(*found, *design.warnings))


def _verdict(problem: Problem, candidate: Candidates) -> int:
    def passes(held_to: Problem) -> bool:
        return bool(sift(held_to, candidate).passes[0] and confirmed(held_to, candidate)[0])

    return _SOUND if passes(problem.sound()) else _OBJECTED if passes(problem) else _FAILS


def _would(verdict: int, own: int) -> str:
    return "would draw no objection" if (own, verdict) == (_OBJECTED, _SOUND) else _WOULD[verdict]


def _name(problem: Problem, candidate: Candidates) -> str:
    part = shortest_name(problem.catalog, int(problem.guides.row[candidate.guide[0]]))
    return f"{part} ({candidate.rails[0]} × {candidate.blocks_per_rail[0]})"


def _is_smaller(problem: Problem, some: Candidates, than: Candidates) -> Flags:
    """In section and in nominal size, as makers' blocks of one size differ a little."""
    sizes = np.stack([problem.guides.cross_section_mm2, problem.guides.class_size])
    return np.asarray((sizes[:, some.guide] < sizes[:, than.guide]).all(axis=0))


def _of_speed(
    problem: Problem, candidate: Candidates, own: int, search: Standings | None
) -> Iterator[Caution]:
    axis, speed, now = problem.axis, problem.cases.top_speed[0], problem.cases.load_factor[0]
    table = axis.conditions.load_factor
    edges, _ = factors.LOAD_FACTORS[
        table if isinstance(table, str) else factors.DEFAULT_LOAD_FACTORS
    ]
    edge = next((edge for edge in edges if edge / _NEAR <= speed <= edge * _NEAR + ROUNDING), None)
    if edge is None or axis.require.strength_only:
        return
    below, above = (float(load_factor_at(axis, each)) for each in (edge, edge * _NEAR))
    is_above = now == above
    if below == above or (own == _FAILS and not is_above):
        return
    other = axis.changed("conditions.load_factor", below if is_above else above)
    across = problem.with_same_loads(other, problem.eligible)
    if search is None or not is_above:
        verdict = _verdict(across, candidate)
        if verdict == own:
            return
        outcome = f"this design {_would(verdict, own)}"
    if search is not None:
        from selector.search.best_first import best_of_each

        best = best_of_each(across, search.by, 1)
        verdict = _FAILS if not len(best.candidates) else _SOUND - int(best.objected[0])
        pair = (best.candidates, candidate) if is_above else (candidate, best.candidates)
        if verdict == _FAILS:
            if own == _FAILS:
                return
            outcome = "nothing would pass"
        elif verdict != own:
            outcome = f"{_name(problem, best.candidates)} {_would(verdict, own)}"
        elif search.by in ranking.MACHINE_ORDERS and _is_smaller(problem, *pair)[0]:
            needed = "do" if is_above else "be needed"
            outcome = f"{_name(problem, best.candidates)} would {needed}"
        else:
            return
    step = f"The load factor steps from {below:g} to {above:g} above {edge:g} m/s"
    if is_above:
        message = f"{step}, and the axis is just over that. With the factor for {edge:g} m/s or "
        yield Caution(SPEED_STEP, f"{message}less, {outcome}.")
    else:
        yield Caution(SPEED_STEP, f"{step}, where {outcome}. Keep to {edge:g} m/s or less.")


def _border_mm(problem: Problem, designs: Candidates) -> Floats:
    """The block span under which each design's blocks are in close contact.

    NaN unless the axis gives the span, as no other span comes near.
    """
    layout = problem.axis.layout
    is_given = not (layout.touching or isinstance(layout.block_span, Span | None))
    gaps = np.where(is_given & (designs.blocks_per_rail > 1), designs.blocks_per_rail - 1, np.nan)
    return np.round(CLOSE_PITCH * problem.guides.length_mm[designs.guide] * gaps, 6)


def _at_span(designs: Candidates, span_mm: Floats) -> Candidates:
    return designs.replace(block_span_mm=span_mm)


def _of_contact(problem: Problem, candidate: Candidates, own: int) -> Iterator[Caution]:
    border, span = _border_mm(problem, candidate), candidate.block_span_mm[0]
    if not span / _NEAR <= border[0] <= span * _NEAR:
        return
    close = _verdict(problem, _at_span(candidate, border * (1 - 1e-6)))
    spaced, clear = _verdict(problem, _at_span(candidate, np.ceil(border))), math.ceil(border[0])
    if span < border[0] and spaced > max(own, close):
        yield _in_contact("The blocks", f"this design {_would(spaced, own)}", clear)
    elif span >= border[0] and close < min(own, spaced):
        message = (
            f"Any closer than {as_given(border[0])} mm, the blocks count as in close contact, and "
            f"this design {_would(close, own)}. Keep the block span at {clear:,} mm or more."
        )
        yield Caution(CONTACT_STEP, message)


def _of_others_in_contact(search: Standings, chosen: Candidates, own: int) -> Iterator[Caution]:
    """The best design that would beat the chosen one, if its blocks were just clear of contact."""
    problem, tried = search.problem, search.candidates
    border, span = _border_mm(problem, tried), tried.block_span_mm
    near = (span < border) & (border <= span * _NEAR) & (~search.passes | search.objected)
    if own == _SOUND:
        near &= _is_smaller(problem, tried, chosen) & (search.by in ranking.MACHINE_ORDERS)
    if not near.any():
        return
    held_to, rows = problem if own == _FAILS else problem.sound(), np.flatnonzero(near)
    rivals = _at_span(tried.take(rows), np.ceil(border[rows]))
    passes, life_km = sift(held_to, rivals, sure=True)
    passes &= ~sift(held_to, _at_span(rivals, border[rows] * (1 - 1e-6))).passes
    if not passes.any():
        return
    rivals = rivals.take(np.flatnonzero(passes))
    best = rivals.take(ranking.ranked(problem, rivals, life_km[passes], search.by)[:1])
    if not len(best):  # a price list leaves the unpriced out
        return
    order = ranking.ranked(problem, joined([chosen, best]), np.ones(2), search.by)
    if own == _SOUND and order[0] == 0:
        return
    if verdict := _verdict(problem, best):
        outcome = "it would do" if own == _SOUND else f"it {_would(verdict, own)}"
        yield _in_contact(f"The blocks of {_name(problem, best)}", outcome, best.block_span_mm[0])


def _in_contact(blocks: str, outcome: str, clear_mm: float) -> Caution:
    message = (
        f"{blocks} are just near enough to count as in close contact, where they carry far less. "
        f"With a block span of {clear_mm:,.0f} mm or more, {outcome}."
    )
    return Caution(CONTACT_STEP, message)
