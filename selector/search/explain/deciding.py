"""Whether a limit of our own keeps a better design out, found by searching without those limits."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from selector.mechanics.guides import Guides
from selector.model.axis import Axis
from selector.model.design import Design
from selector.search import limits
from selector.search.best_first import best_of_each
from selector.search.eligible import eligible_for
from selector.search.explain.describe import described
from selector.search.explain.own_rules import own_rule, reason
from selector.search.problem import Problem

_BEYOND_REACH = 1e9


class Rival(NamedTuple):
    """A design that would rank first, as it stands against the axis that the user gave."""

    design: Design
    rule: str  # what keeps it out, such as "our off-centre rule"
    reason: str


def kept_out(problem: Problem, by: str, winner: Design | None) -> Rival | None:
    """The design that only our own limits, or a least size, keep from beating the winner."""
    axis = _without_our_limits(problem.axis)
    eligible = eligible_for(axis, problem.catalog, by)
    lenient = eligible._replace(guides=_without_assumed_limits(eligible.guides, problem))
    found = best_of_each(problem.with_same_loads(axis, lenient), by, 1)
    if not len(found.candidates):
        return None
    as_given = problem.with_same_loads(problem.axis, eligible)
    design = described(as_given, found.candidates)[0].design
    if winner is not None:
        standing = (bool(found.objected[0]), *_ranked_by(design, by))
        if standing >= (bool(winner.objections), *_ranked_by(winner, by)):
            return None
    c = as_given.one(found.candidates)
    failed = limits.failures(limits.margins(c)[:, 0])
    if not failed:
        return _not_eligible(problem.axis, design)
    # Of several, the least size is the one to name only if the winner has no more than that.
    is_least = winner is not None and _has_least_size(problem, winner)
    limit = min(failed, key=lambda each: (each.code == "min_size") != is_least)
    rule = own_rule(limit, c, 0)
    return Rival(design, rule.name if rule else f"the {limit.title.lower()}", reason(limit, c, 0))


def _without_our_limits(axis: Axis) -> Axis:
    if axis.conditions.min_eccentricity is None:
        axis = axis.changed("conditions.min_eccentricity", 0.0)
    if axis.shaft.max_sag_mm is None:
        axis = axis.changed("shaft.max_sag_mm", _BEYOND_REACH)
    return axis.changed("application", None).changed("guide.min_size", None)


def _without_assumed_limits(guides: Guides, problem: Problem) -> Guides:
    """The same object where the axis reaches none of them, since the search keeps notes by it."""
    cases, lifted = problem.cases, {}
    for name, top in (("speed_m_s", cases.top_speed), ("accel_m_s2", cases.top_accel)):
        column = name.replace("_", "_limit_", 1)
        assumed, most = np.isnan(getattr(guides, f"max_{name}")), getattr(guides, column)
        if (assumed & (most < top[0])).any():
            lifted[column] = np.where(assumed, _BEYOND_REACH, most)
    if cases.temperature[0] > limits.ASSUMED_HOTTEST_C:
        lifted["temp_max_C"] = np.nan_to_num(guides.temp_max_C, nan=_BEYOND_REACH)
    if cases.temperature[0] < limits.ASSUMED_COLDEST_C:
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
    sizes = limits.nominal_size(guides)
    own = sizes[(guides.part == winner.part) & (guides.kind == winner.kind)]
    return bool(own.min() < 1.2 * problem.cases.min_size[0])


def _not_eligible(axis: Axis, design: Design) -> Rival | None:
    """It keeps every limit, so the application must have left it out of the search."""
    usual, guide = axis.application, axis.guide
    if usual is None:
        return None
    is_named = guide.kinds or guide.series or guide.parts
    if usual.kinds and design.kind not in usual.kinds and not is_named:
        kinds = " or ".join(kind.replace("_", " ") for kind in usual.kinds)
        why = f"it is not a {kinds} (--kind allows others)"
    else:
        levels = " or ".join(usual.preload)
        why = f"only without a {levels} preload (--set guide.preload=any allows that)"
    return Rival(design, f"the application '{usual.name}'", why)
