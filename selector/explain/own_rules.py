"""Which limits are rules of our own where a design meets them, and how the user lifts each."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from selector.mechanics.calculation import Calculation
from selector.rules.geometry_limits import is_temperature_assumed
from selector.rules.rule import Limit

NO_OBJECTIONS = "--formulas-only turns objections off"


class OwnRule(NamedTuple):
    name: str
    switch: str


def own_rule(limit: Limit, c: Calculation, i: int) -> OwnRule | None:
    """None where the limit is the user's, a maker's or a matter of fact."""
    axis, guides = c.axis, c.guides
    if limit.code == "off_centre" and axis.conditions.min_eccentricity is None:
        return OwnRule("our off-centre rule", "--formulas-only turns this rule off")
    if limit.title in ("Shaft sag", "Sag off centre") and axis.shaft.max_sag_mm is None:
        return OwnRule("our limit on sag", "--set shaft.max_sag changes the limit")
    assumed = {
        "speed": ("max_speed", np.isnan(guides.max_speed_m_s[i])),
        "accel": ("max_accel", np.isnan(guides.max_accel_m_s2[i])),
        "temperature": ("temp_max and temp_min", is_temperature_assumed(c, i)),
    }
    if limit.code in assumed and assumed[limit.code][1]:
        switch = f"give the maker's {assumed[limit.code][0]} in a file for --catalog"
        return OwnRule(f"our assumed limit on {limit.title.lower()}", switch)
    if usual := axis.application:
        is_makers = c.required_safety[i] > c.cases.required_safety[i]
        defaults = {
            "min_size": ("--set guide.min_size", axis.guide.min_size is None),
            "rating_ratio": ("--set require.rating_ratio", axis.require.rating_ratio is None),
            "static_safety": (
                "--static-safety",
                axis.require.static_safety is None and not is_makers,
            ),
        }
        if limit.code in defaults and defaults[limit.code][1]:
            switch = f"{defaults[limit.code][0]} overrides this default"
            return OwnRule(f"the application '{usual.name}'", switch)
    return None


def reason(limit: Limit, c: Calculation, i: int) -> str:
    """Why a design fails a limit, with the switch if the limit is ours."""
    rule = own_rule(limit, c, i)
    return limit.sentence(c, i) + (f" ({rule.switch})" if rule else "")
