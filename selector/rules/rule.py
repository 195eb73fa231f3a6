"""What limits and objections are made of.

A margin is allowed / actual: 1 is on the limit, and less fails. Life's margin is in terms of
load, like the others, so that margins can be compared.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from selector.mechanics.calculation import Calculation, ratio
from selector.mechanics.layout import ROUNDING
from selector.model.columns import Flags, Floats

# What a limit needs worked out, from the cheapest to the dearest.
GEOMETRY, LOADS, SHAFTS = range(3)


class Limit(NamedTuple):
    code: str
    title: str
    stage: int
    margin: Callable[[Calculation], Floats]
    sentence: Callable[[Calculation, int], str]  # the figure beside its limit, for one design
    is_requirement: bool = False  # a matter of degree, worth showing for a design that passes
    # A quicker margin, which is exact only where it is under the given one.
    if_under: Callable[[Calculation, Floats], Floats] | None = None
    as_drawn: tuple[str, ...] = ()  # titles of the limits that this one repeats off centre
    is_of_load: bool = False  # the margin is a factor on a block's load


class Threshold(NamedTuple):
    """A figure of the case alone, and the most of it that the guide and its layout alone allow.

    Such a rule is known for every pair of case and option without calculating any of them.
    """

    demand: Callable[[Calculation], Floats]
    most: Callable[[Calculation], Floats]

    def margin(self, c: Calculation) -> Floats:
        most = self.most(c)
        return most if np.isinf(most).all() else ratio(most, self.demand(c))


def holds(margin: Floats, least: Floats | float = 1.0) -> Flags:
    """NaN never holds."""
    return margin >= least - ROUNDING


def unless(fails: Flags) -> Floats:
    return np.where(fails, 0.0, np.inf)


def within(allowed: Floats | float, actual: Floats, unknown: float = np.inf) -> Floats:
    """allowed / actual, with the margin `unknown` where a figure is missing."""
    margin = ratio(allowed, actual)
    return np.where(np.isnan(margin), unknown, margin)
