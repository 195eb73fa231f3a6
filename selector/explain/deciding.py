"""Whether a limit of our own keeps a better design out, found by searching without those limits."""

from __future__ import annotations

import math
from functools import partial, reduce
from typing import NamedTuple

import numpy as np

from selector.catalog.applications import is_standard_rail
from selector.catalog.names.name_messages import listed
from selector.explain.describe import described
from selector.explain.results import Selection
from selector.figures import as_given
from selector.mechanics.calculation import Calculation
from selector.mechanics.guides import Guides
from selector.model.axis import Axis
from selector.model.columns import Floats
from selector.model.design import Design
from selector.rules import limits
from selector.rules.geometry_limits import LEAST_SIZE
from selector.rules.rule import BEYOND_REACH, Limit, holds
from selector.search import ranking
from selector.search.candidates import has_free_span
from selector.search.eligible import eligible_for
from selector.search.problem import Candidates, Problem, joined
from selector.search.verdicts import confirmed, sift

_NEXT_SIZE = 1.2  # about how much larger each nominal size is than the last
_LIFTINGS = [rule.lifted_axis for rule in limits.OWN_RULES if rule.lifted_axis]


class Rival(NamedTuple):
    """A design that would rank first, as it stands against the axis that the user gave."""

    design: Design
    rule: str  # what keeps it out, such as "our off-centre rule"
    reason: str


def kept_out(selection: Selection) -> Rival | None:
    """The design that only our own limits, or a least size, keep from beating the best.

    The application is lifted apart from the other limits first, so that it is blamed only for
    what it does alone.
    """
    axis = selection._search.problem.axis
    if axis.application is None and axis.guide.min_size is None:
        return _behind_our_limits(selection, axis)
    unusual = axis.changed("application", None).changed("guide.min_size", None)
    return (
        _too_small_for_the_stroke(selection, axis)
        or _rival(selection, unusual, assumed_too=False)
        or _behind_our_limits(selection, axis)
        or _behind_our_limits(selection, unusual)
    )


def _too_small_for_the_stroke(selection: Selection, axis: Axis) -> Rival | None:
    """Where the stroke sets the best rail's size, that says more than a kind that is left out."""
    usual, cases, best = axis.practice, selection._search.problem.cases, selection.best
    if usual is None or best is None or best.kind != "profile_rail":
        return None
    is_by_stroke = cases.min_rail_size[0] > max(cases.min_size[0], axis.standard_rails_from)
    if not is_by_stroke or _spare(selection, LEAST_SIZE) > 0:
        return None
    any_stroke = axis.changed("application", usual._replace(rail_size_by_stroke=()))
    return _rival(selection, any_stroke, assumed_too=False)


def _behind_our_limits(selection: Selection, axis: Axis) -> Rival | None:
    """Where nothing passes, one rule that is enough is blamed alone: lifting all of them at once
    would find the part that breaks the most."""
    lenient = reduce(lambda axis, lifted: lifted(axis), _LIFTINGS, axis)
    rival = _rival(selection, lenient, assumed_too=True)
    if rival is None or selection.best is not None or len(rival.design.reasons) == 1:
        return rival
    alone = (_rival(selection, lifted(axis), assumed_too=False) for lifted in _LIFTINGS)
    return _rival(selection, axis, assumed_too=True) or next(filter(None, alone), rival)


def _rival(selection: Selection, axis: Axis, *, assumed_too: bool) -> Rival | None:
    """The best design for a more lenient axis, if it beats the selection's own."""
    problem, by, winner = selection._search.problem, selection.by, selection.best
    eligible = eligible_for(axis, problem.catalog, by)
    guides = _without_assumed_limits(eligible.guides, problem) if assumed_too else eligible.guides
    lenient = problem.with_same_loads(axis, eligible._replace(guides=guides))
    if (
        guides is problem.guides
        and winner
        and not winner.objections
        and _has_known_rivals(selection)
    ):
        found, objected = _best_of_the_failed(selection, lenient), False
    else:
        from selector.search.best_first import best_of_each

        best = best_of_each(lenient, by, 1)
        found, objected = best.candidates, bool(best.objected.any())
    if not len(found):
        return None
    stated = problem
    if eligible.guides is not problem.guides:
        stated = problem.with_same_loads(problem.axis, eligible)
    design, _, failed = described(stated, found)[0]
    if winner is not None:
        standing = (objected, *_ranked_by(design, by))
        if standing >= (bool(winner.objections), *_ranked_by(winner, by)):
            return None
    c = stated.one(found)
    if not failed and design.objections and not objected:
        return _objected_to(problem.axis, design)
    if not failed:
        return _not_chosen(selection, design, c)
    # Of several limits under one rule, the one to name is that which the winner keeps narrowly.
    reasons: dict[str, str] = {}
    for limit in sorted(failed, key=partial(_spare, selection)):
        rule = limit.own_rule(c, 0)
        reasons.setdefault(rule.name if rule else f"the {limit.title.lower()}", limit.reason(c, 0))
    why = ", and ".join(reasons.values())
    # The user may try the switch, above all with no answer, so it must not be only half the way.
    is_left_out = winner is None and c.guides.row[0] not in problem.guides.row
    is_left_out |= design.kind not in (problem.axis.usual_kinds or (design.kind,))
    if is_left_out and (also := _not_chosen(selection, design, c)):
        why += f", and {also.reason}"
    return Rival(design, " and ".join(reasons), why)


def _spare(selection: Selection, limit: Limit) -> float:
    """The margin of the best design or of the nearest miss, where that is a matter of degree."""
    problem, subject = selection._search.problem, selection._subject
    if subject is None:
        return 0.0 if limit is LEAST_SIZE else BEYOND_REACH
    margin = limit.margin(problem.one(subject))
    if limit is LEAST_SIZE:
        return 0.0 if selection.best is None or margin[0] < _NEXT_SIZE else math.inf
    counts = limit.is_requirement or not holds(margin)[0]
    return min(float(margin[0]), BEYOND_REACH) if counts else BEYOND_REACH


def _has_known_rivals(selection: Selection) -> bool:
    """Whether each candidate's place in the order is known without its loads."""
    layout = selection._search.problem.axis.layout
    return selection.by in ranking.MACHINE_ORDERS and not has_free_span(layout)


def _best_of_the_failed(selection: Selection, lenient: Problem) -> Candidates:
    """Quicker than a new search: only the failures that rank before the best are tried again."""
    search, by = selection._search, selection.by
    assert selection._subject is not None
    failed = search.candidates.take(np.flatnonzero(~search.passes))
    designs = joined([failed, selection._subject])
    keys, tier = ranking.key(search.problem, designs, by), ranking.tier(lenient, designs.guide)
    ahead = np.flatnonzero(np.where(tier == tier[-1], keys < keys[-1], tier < tier[-1]))
    rivals = failed.take(ahead)
    passes, life_km = sift(lenient.sound(), rivals)
    rivals = rivals.take(np.flatnonzero(passes))
    for row in ranking.ranked(lenient, rivals, life_km[passes], by)[:, None]:
        if confirmed(lenient.sound(), rivals.take(row))[0]:
            return rivals.take(row)
    return rivals.take(ahead[:0])


def _without_assumed_limits(guides: Guides, problem: Problem) -> Guides:
    """`guides` itself where the axis reaches none of them, since the search caches by it."""
    lifted: dict[str, Floats] = {}
    for rule in limits.OWN_RULES:
        if rule.lifted_figures:
            lifted |= rule.lifted_figures(guides, problem.cases)
    return guides.replace(**lifted) if lifted else guides


def _ranked_by(design: Design, by: str) -> tuple[float, ...]:
    """What the order goes by, least first."""
    if by == "size":
        section = (design.height_mm or math.inf) * (design.width_mm or math.inf)
        return section, design.rails * design.blocks_per_rail, design.length_mm or math.inf
    figure = {
        "cost": design.cost,
        "mass": design.mass_kg,
        "life": design.life_km and -design.life_km,
        "stiffness": design.deflection_um and math.hypot(*design.deflection_um),
    }[by]
    return (math.inf if figure is None else float(f"{figure:.6g}"),)


def _objected_to(axis: Axis, design: Design) -> Rival | None:
    """It keeps every limit, but the application's static safety raises the bar for a push."""
    usual = axis.application
    if usual is None or "handling" not in [objection.code for objection in design.objections]:
        return None
    why = (
        f"a push by hand would leave it short of a static safety of "
        f"{as_given(design.required_static_safety or 0.0)} (--static-safety overrides this default)"
    )
    return Rival(design, f"the application '{usual.name}'", why)


def _not_chosen(selection: Selection, design: Design, c: Calculation) -> Rival | None:
    """The application keeps the part or its class from the search, or ranks it after the best."""
    problem = selection._search.problem
    axis, guides, parts, row = problem.axis, problem.guides, problem.catalog.parts, c.guides.row[0]
    usual, is_part = axis.application, guides.row == row
    if usual is None:
        return None
    best = selection._search.candidates.guide[selection._search.order[:1]]
    is_level = (
        selection.by == "size" and ranking.size_of(c.guides)[0] in ranking.size_of(guides)[best]
    )
    if axis.usual_kinds and design.kind not in axis.usual_kinds:
        kinds = listed([kind.replace("_", " ") for kind in axis.usual_kinds], "or")
        why = f"it is not a {kinds} (--kind allows others)"
    elif axis.standard_rails_from and c.guides.is_rail[0] and not is_standard_rail(parts)[row]:
        why = "it is not a standard rail (--set guide.min_size allows others)"
    elif guides.is_last_resort[is_part].any() and not guides.is_last_resort[best].any():
        why = (
            "builders take balls before rollers (--set guide.rolling_element=roller asks for them)"
        )
    elif is_level and guides.is_special[is_part].any() and not guides.is_special[best].any():
        why = "builders take an ordinary block before a short or special one"
        why += " (--formulas-only turns this rule off)"
    else:
        levels = " or ".join(usual.preload)
        lacks = "only without" if is_part.any() else "it is not made with"
        why = f"{lacks} a {levels} preload (--set guide.preload=any allows that)"
    return Rival(design, f"the application '{usual.name}'", why)
