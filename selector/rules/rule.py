"""What limits and objections are made of.

A margin is allowed / actual: 1 is on the limit, and less fails. Life's margin is in terms of
load, like the others, so that margins can be compared.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from selector.mechanics.calculation import Calculation
from selector.mechanics.cases import Cases
from selector.mechanics.guides import Guides
from selector.mechanics.life import ratio
from selector.model.axis import Axis
from selector.model.columns import ROUNDING, Flags, Floats

# What a limit needs worked out, from the cheapest to the most expensive.
GEOMETRY, LOADS, SHAFTS = range(3)
BEYOND_REACH = 1e9  # a limit that is lifted


class Threshold(NamedTuple):
    """A figure of the case alone, and the most of it that the guide and its layout alone allow.

    Such a rule is known for every pair of case and option without calculating any of them.
    """

    demand: Callable[[Calculation], Floats]
    most: Callable[[Calculation], Floats]

    def margin(self, c: Calculation) -> Floats:
        most = self.most(c)
        return most if np.isinf(most).all() else ratio(most, self.demand(c))


class OwnRule(NamedTuple):
    """What makes a limit ours for some designs, and not the user's or a maker's."""

    name: str  # `{application}` stands for the name of the axis's
    switch: str  # how the user lifts it
    applies: Callable[[Calculation, int], object]
    # How the search lifts it, to tell whether it keeps a better design out: a more lenient axis,
    # or columns of the guides to replace.
    lifted_axis: Callable[[Axis], Axis] | None = None
    lifted_figures: Callable[[Guides, Cases], dict[str, Floats]] | None = None


class Limit(NamedTuple):
    code: str  # in the JSON; several limits may share one
    title: str  # only ever shown
    subject: str  # of its code, to complete "decided by …"
    stage: int
    margin: Callable[[Calculation], Floats]
    sentence: Callable[[Calculation, int], str]  # the figure beside its limit, for one design
    is_requirement: bool = False  # a matter of degree, worth showing for a design that passes
    is_of_load: bool = False  # the margin is a factor on a block's load
    # A quicker margin, which is exact only where it is under the given one.
    if_under: Callable[[Calculation, Floats], Floats] | None = None
    repeats: tuple[Limit, ...] = ()  # the limits that this one tries again off centre
    own_rules: tuple[OwnRule, ...] = ()
    thresholds: tuple[Threshold, ...] = ()  # what the bounds can tell of it

    def own_rule(self, c: Calculation, i: int) -> OwnRule | None:
        """What makes the limit ours for one design, if anything does."""
        usual = c.axis.application
        for rule in self.own_rules:
            if rule.applies(c, i):
                return rule._replace(name=rule.name.format(application=usual and usual.name))
        return None

    def reason(self, c: Calculation, i: int) -> str:
        """Why one design fails it, with the switch if the limit is ours."""
        rule = self.own_rule(c, i)
        return self.sentence(c, i) + (f" ({rule.switch})" if rule else "")


def application_default(flag: str, is_used: Callable[[Calculation, int], object]) -> OwnRule:
    """A limit that the axis's application sets, unless the user does with this flag."""
    return OwnRule(
        "the application '{application}'",
        f"{flag} overrides this default",
        lambda c, i: c.axis.application and is_used(c, i),
    )


def holds(margin: Floats, least: Floats | float = 1.0) -> Flags:
    """NaN never holds."""
    return margin >= least - ROUNDING


def unless(fails: Flags) -> Floats:
    return np.where(fails, 0.0, np.inf)


def within(allowed: Floats | float, actual: Floats, unknown: float = np.inf) -> Floats:
    """allowed / actual, with the margin `unknown` where a figure is missing."""
    margin = ratio(allowed, actual)
    return np.where(np.isnan(margin), unknown, margin)
