"""How far a bent shaft slopes under a rigid bushing, against what the bushing can follow."""

from __future__ import annotations

import numpy as np

from selector.figures import as_given, at_most
from selector.mechanics.calculation import Calculation
from selector.mechanics.life import ratio
from selector.mechanics.shafts import shaft
from selector.model.columns import Flags, Floats
from selector.rules.rule import holds

# How far a shaft may rise along the length of a rigid bushing: the limit of Sferax, a maker.
MOST_RISE_MM = 0.01
# Ours. A desktop printer on 8 mm rods is beyond that limit, so a light load is allowed a multiple.
LIGHT_KG, LIGHT_MULTIPLE = 5.0, 5.0


def allowed_rad(c: Calculation) -> Floats:
    """Sferax's limit, or infinity for a guide that is no rigid bushing."""
    length = c.guides.length_mm
    return np.where(c.guides.is_rigid & (length > 0), MOST_RISE_MM / length, np.inf)


def multiple(c: Calculation) -> Floats:
    """Of Sferax's limit, from which a design draws the objection."""
    return np.where(holds(ratio(LIGHT_KG, c.cases.carried_kg)), LIGHT_MULTIPLE, 1.0)


def _margin(c: Calculation, times: Floats | float) -> Floats:
    margin, rows = np.full(len(c), np.inf), c.bending
    if c.guides.is_rigid[rows].any():
        allowed = (times * allowed_rad(c))[rows]
        margin[rows] = ratio(allowed, shaft.block_slope_against(c.pinching_shafts, allowed))
    return margin


def is_pinched(c: Calculation) -> Flags:
    return ~holds(_margin(c, 1.0))


def margin(c: Calculation) -> Floats:
    """The objection's. It is exact only as far as it takes to tell which side of 1 it lies."""
    return _margin(c, multiple(c))


def sentence(c: Calculation, i: int) -> str:
    own = c.pinching_shafts.take(np.flatnonzero(c.bending == i))
    length = c.guides.length_mm[i]
    rise = shaft.block_slope_rad(own)[0] * length
    then = "The end balls are then overloaded and the life is shorter: use"
    if rise <= multiple(c)[i] * MOST_RISE_MM:
        then = (
            f"Under a load of up to {LIGHT_KG:g} kg we accept {LIGHT_MULTIPLE:g} times that, but "
            "the life may be shorter. To avoid it, use"
        )
    return (
        f"The bent shaft slopes by {at_most(rise, 2)} mm along a bushing's {as_given(length)} mm, "
        f"and Sferax allows a rigid bushing {MOST_RISE_MM} mm. {then} a thicker or supported "
        "shaft, or self-aligning bushings."
    )
