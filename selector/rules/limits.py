"""The limits that a design must keep. The filter, "why not" and the report all read this list."""

from __future__ import annotations

from functools import reduce

import numpy as np

from selector.mechanics.calculation import Calculation
from selector.model.columns import Flags, Floats
from selector.rules.geometry_limits import GEOMETRY_LIMITS
from selector.rules.load_limits import LOAD_LIMITS
from selector.rules.rule import GEOMETRY, LOADS, SHAFTS, Limit, holds

LIMITS = (*GEOMETRY_LIMITS, *LOAD_LIMITS)
THRESHOLDS = tuple(each for limit in LIMITS for each in limit.thresholds)
OWN_RULES = tuple(dict.fromkeys(rule for limit in LIMITS for rule in limit.own_rules))
LIMIT_SUBJECTS = {limit.code: limit.subject for limit in LIMITS}


def least_margin(c: Calculation, stage: int) -> Floats:
    return reduce(np.minimum, (limit.margin(c) for limit in LIMITS if limit.stage == stage))


def margins(c: Calculation, stages: tuple[int, ...] = (GEOMETRY, LOADS, SHAFTS)) -> Floats:
    """[limit, design], for the limits of the given stages."""
    return np.stack([limit.margin(c) for limit in LIMITS if limit.stage in stages])


def margins_if_failing(c: Calculation) -> Floats:
    """[limit, design], where a margin that is slow to find may be understated if it holds."""
    border = np.ones(len(c))
    return np.stack([at.if_under(c, border) if at.if_under else at.margin(c) for at in LIMITS])


def fits(c: Calculation) -> Flags:
    """Whether each design keeps the limits that need no loads."""
    return holds(least_margin(c, GEOMETRY))


def tightest_margin(c: Calculation) -> Floats:
    """Of the requirements, by [design]."""
    least = np.full(len(c), np.inf)
    for limit in LIMITS:
        if limit.is_requirement:
            margin = limit.if_under(c, least) if limit.if_under else limit.margin(c)
            least = np.minimum(least, margin)
    return least


def failures(margin: Floats) -> list[Limit]:
    """The limits that one design fails. Off centre adds nothing if it fails as drawn."""
    failed = [limit for limit, kept in zip(LIMITS, holds(margin), strict=True) if not kept]
    return [limit for limit in failed if not any(each in failed for each in limit.repeats)]
