"""Whether a limit of our own keeps a better design out, found by searching without those limits."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from selector.explain.describe import described
from selector.explain.own_rules import own_rule, reason
from selector.explain.results import Selection
from selector.figures import as_given
from selector.mechanics.guides import Guides
from selector.model.axis import Axis
from selector.model.design import Design
from selector.rules import limits
from selector.rules.geometry_limits import ASSUMED_COLDEST_C, ASSUMED_HOTTEST_C, nominal_size
from selector.search import ranking
from selector.search.candidates import buildable_options, has_free_span
from selector.search.eligible import eligible_for
from selector.search.problem import Candidates, Problem, joined
from selector.search.standings import Standings
from selector.search.verdicts import confirmed, sift

_BEYOND_REACH = 1e9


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
        _rival(selection, unusual, assumed_too=False)
        or _behind_our_limits(selection, axis)
        or _behind_our_limits(selection, unusual)
    )


def _behind_our_limits(selection: Selection, axis: Axis) -> Rival | None:
    """Where nothing passes, one rule that is enough is blamed alone: lifting all of them at once
    would find the part that breaks the most."""
    rival = _rival(selection, _without_our_limits(axis), assumed_too=True)
    if rival is None or selection.best is not None or len(rival.design.reasons) == 1:
        return rival
    return (
        _rival(selection, axis, assumed_too=True)
        or _rival(selection, _without_off_centre(axis), assumed_too=False)
        or _rival(selection, _without_sag_limit(axis), assumed_too=False)
        or rival
    )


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
    elif problem.axis.motion.trace:
        found, objected = _best_on_a_trace(selection, lenient)
    else:
        from selector.search.best_first import best_of_each

        best = best_of_each(lenient, by, 1)
        found, objected = best.candidates, bool(best.objected.any())
    if not len(found):
        return None
    stated = problem
    if eligible.guides is not problem.guides:
        stated = problem.with_same_loads(problem.axis, eligible)
    design, margins = described(stated, found)[0]
    if winner is not None:
        standing = (objected, *_ranked_by(design, by))
        if standing >= (bool(winner.objections), *_ranked_by(winner, by)):
            return None
    c = stated.one(found)
    missed = {margin.title for margin in margins() if not margin.passes}
    failed = [each for each in limits.LIMITS if each.title in missed]
    failed = [each for each in failed if missed.isdisjoint(each.as_drawn)]
    is_left_out = c.guides.row[0] not in problem.guides.row
    if not failed and design.objections and not objected:
        return _objected_to(problem.axis, design)
    if not failed:
        return _not_eligible(problem.axis, design, is_left_out)
    # Of several limits under one rule, the one to name is that which the winner keeps narrowly.
    spare = {margin.title: margin.margin for margin in selection.margins}
    spare["Least size"] = 0.0 if winner is None or _has_least_size(problem, winner) else math.inf
    reasons: dict[str, str] = {}
    for limit in sorted(failed, key=lambda each: spare.get(each.title, _BEYOND_REACH)):
        rule = own_rule(limit, c, 0)
        reasons.setdefault(rule.name if rule else f"the {limit.title.lower()}", reason(limit, c, 0))
    why = ", and ".join(reasons.values())
    # With no answer at all, the user will try the switch, so it must not be only half the way.
    if (
        winner is None
        and is_left_out
        and (also := _not_eligible(problem.axis, design, is_left_out))
    ):
        why += f", and {also.reason}"
    return Rival(design, " and ".join(reasons), why)


def _has_known_rivals(selection: Selection) -> bool:
    """Whether each candidate's place in the order is known without its loads."""
    layout = selection._search.problem.axis.layout
    return selection.by in ranking.MACHINE_ORDERS and not has_free_span(layout)


def _best_of_the_failed(selection: Selection, lenient: Problem) -> Candidates:
    """Quicker than a new search: only the failures that rank before the best are tried again."""
    search, by = selection._search, selection.by
    assert selection._subject is not None
    failed = search.candidates.take(np.flatnonzero(~search.passes))
    keys = ranking.key(search.problem, joined([failed, selection._subject]), by)
    ahead = np.flatnonzero(keys[:-1] < keys[-1])
    rivals = failed.take(ahead)
    passes, life_km = sift(lenient.sound(), rivals)
    rivals = rivals.take(np.flatnonzero(passes))
    for row in ranking.ranked(lenient, rivals, life_km[passes], by)[:, None]:
        if confirmed(lenient.sound(), rivals.take(row))[0]:
            return rivals.take(row)
    return rivals.take(ahead[:0])


def _best_on_a_trace(selection: Selection, lenient: Problem) -> tuple[Candidates, bool]:
    """And whether it draws an objection. `best_of_each` would try hundreds on all the rows."""
    options, winner = buildable_options(lenient), selection._subject
    if selection.by == "size" and winner and selection.best and not selection.best.objections:
        largest = ranking.size_of(selection._search.problem.guides)[winner.guide]
        is_rival = ranking.size_of(lenient.guides)[options.guide] <= largest
        options = options.take(np.flatnonzero(is_rival))
    search = Standings(lenient, selection.by, options)
    rows = search.picked(lambda order: order[:1])
    return search.candidates.take(rows), bool(search.objected[rows].any())


def _without_our_limits(axis: Axis) -> Axis:
    return _without_sag_limit(_without_off_centre(axis))


def _without_off_centre(axis: Axis) -> Axis:
    is_ours = axis.conditions.min_eccentricity is None
    return axis.changed("conditions.min_eccentricity", 0.0) if is_ours else axis


def _without_sag_limit(axis: Axis) -> Axis:
    is_ours = axis.shaft.max_sag_mm is None
    return axis.changed("shaft.max_sag_mm", _BEYOND_REACH) if is_ours else axis


def _without_assumed_limits(guides: Guides, problem: Problem) -> Guides:
    """The same object where the axis reaches none of them, since the search keeps notes by it."""
    cases, lifted = problem.cases, {}
    for name, top in (("speed_m_s", cases.top_speed), ("accel_m_s2", cases.top_accel)):
        column = name.replace("_", "_limit_", 1)
        assumed, most = np.isnan(getattr(guides, f"max_{name}")), getattr(guides, column)
        if (assumed & (most < top[0])).any():
            lifted[column] = np.where(assumed, _BEYOND_REACH, most)
    if cases.temperature[0] > ASSUMED_HOTTEST_C:
        lifted["temp_max_C"] = np.nan_to_num(guides.temp_max_C, nan=_BEYOND_REACH)
    if cases.temperature[0] < ASSUMED_COLDEST_C:
        lifted["temp_min_C"] = np.nan_to_num(guides.temp_min_C, nan=-273.0)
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


def _has_least_size(problem: Problem, winner: Design) -> bool:
    guides = problem.guides
    sizes = nominal_size(guides)
    own = sizes[(guides.part == winner.part) & (guides.kind == winner.kind)]
    return bool(own.min() < 1.2 * problem.cases.min_size[0])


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


def _not_eligible(axis: Axis, design: Design, is_left_out: bool) -> Rival | None:
    """The application keeps it from the search: the whole part, or the part in this class."""
    usual, guide = axis.application, axis.guide
    if usual is None:
        return None
    is_named = guide.kinds or guide.series or guide.parts
    if usual.kinds and design.kind not in usual.kinds and not is_named:
        kinds = " or ".join(kind.replace("_", " ") for kind in usual.kinds)
        why = f"it is not a {kinds} (--kind allows others)"
    else:
        levels = " or ".join(usual.preload)
        lacks = "it is not made with" if is_left_out else "only without"
        why = f"{lacks} a {levels} preload (--set guide.preload=any allows that)"
    return Rival(design, f"the application '{usual.name}'", why)
