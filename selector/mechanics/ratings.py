"""The factors on a part's ratings. The calculation, the bounds and the worksheet read this list.

A factor is the product of up to three parts. The bounds see the case's part and the guide's, which
may be of any size. The design's part is never above 1, so a bound that ignores it stays safe.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from math import prod
from typing import Any, NamedTuple

import numpy as np

from selector.mechanics import factors
from selector.mechanics.guides import Guides
from selector.mechanics.layout import Pattern
from selector.model.axis import Axis, given
from selector.model.columns import Number


class RatingFactor(NamedTuple):
    key: str  # among the worksheet's `factors`
    symbol: str
    meaning: str
    of_case: Callable[[Axis], Number] = lambda axis: 1.0
    # These two may read the axis's flags and words, but not its numbers, which differ by case.
    of_guide: Callable[[Axis, Guides], Number] = lambda axis, guides: 1.0
    of_design: Callable[[Axis, Guides, Pattern], Number] = lambda axis, guides, pattern: 1.0
    is_static: bool = True  # it acts on C0 as well as on C
    is_always_shown: bool = False  # in the worksheet's formulas, even where it is 1

    def lowering(self, axis: Axis, guides: Guides, pattern: Pattern) -> Number:
        """The design's part, which may only lower a rating."""
        return np.minimum(self.of_design(axis, guides, pattern), 1.0)


def _hardness(axis: Axis) -> Number:
    hardness = axis.conditions.hardness
    tabled = 1.0 if hardness is None else factors.hardness_factor(hardness)
    return given(axis.conditions.hardness_factor, tabled)


def _temperature(axis: Axis) -> Number:
    celsius = axis.conditions.temperature
    tabled = 1.0 if celsius is None else factors.temperature_factor(celsius)
    return given(axis.conditions.temperature_factor, tabled)


def _close_contact(axis: Axis, guides: Guides, pattern: Pattern) -> Number:
    is_given = axis.conditions.contact_factor is not None
    return 1.0 if is_given else factors.contact_factor(pattern.close_blocks)


def _ball_rows(axis: Axis, guides: Guides) -> Number:
    return guides.straddle_factor if axis.conditions.ball_rows_straddle else 1.0


RATING_FACTORS = (
    RatingFactor("hardness_factor", "fH", "hardness factor", _hardness, is_always_shown=True),
    RatingFactor(
        "temperature_factor", "fT", "temperature factor", _temperature, is_always_shown=True
    ),
    RatingFactor(
        "contact_factor",
        "fc",
        "contact factor",
        of_case=lambda axis: given(axis.conditions.contact_factor, 1.0),
        of_design=_close_contact,
        is_always_shown=True,
    ),
    RatingFactor(
        "ball_rows_factor", "fr", "ball rows factor", of_guide=_ball_rows, is_static=False
    ),
)


def on_rating(values: Iterable[Number], *, static: bool) -> Any:
    """The product of those that act on C0, or on C. `values` are in the order of the list."""
    each = zip(RATING_FACTORS, values, strict=True)
    return prod(value for factor, value in each if factor.is_static or not static)
