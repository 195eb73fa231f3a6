"""A calculation's shafts, and the samples of its duty that they are worked out under."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from selector.mechanics.cases import DEFAULT_SUPPORT
from selector.mechanics.duty.duty import hardest, raising
from selector.mechanics.outermost import Figure, Search
from selector.mechanics.shafts import shaft
from selector.mechanics.shafts.beam import BENDING, DEFLECTION, SLOPE, Carriage
from selector.model.columns import Flags, Floats

if TYPE_CHECKING:
    from selector.mechanics.calculation import Calculation

# The search for the sag refines its grid, where a runner-up may come out ahead.
_LEADERS = 12
_PLANES = (0, 1, 0, 0, 0, 1), (0, 0, 1, 1, 1, 0)  # what of the wrench acts in each


def shafts_under(c: Calculation, wrench: Floats, *, own_weight: bool = True) -> shaft.Shafts:
    """Those of the `bending` designs."""
    rows = c.bending
    layouts, cases = c.layouts.take(rows), c.cases.take(rows)
    length, diameter = c.rail_length_mm[rows], c.guides.size[rows]
    span = layouts.block_span_mm
    reach = np.fmax(c.carriage_mm[rows], span) / 2
    spaced = (layouts.blocks_per_rail > 1) & ~c.levers.close[rows]
    carriage = Carriage(layouts.blocks_per_rail, span / length, reach / length, spaced)
    roll_share = c.levers.across[rows] * layouts.blocks_per_rail
    gravity = np.stack([cases.gravity_y, cases.gravity_z]) * own_weight
    load = shaft.shaft_loads(wrench, layouts.rails, roll_share, length, diameter, gravity)
    support = c.axis.shaft.support or DEFAULT_SUPPORT
    guides = c.guides.take(rows)
    section = [guides.second_moment_mm4, guides.section_modulus_mm3]
    section += [guides.polar_moment_mm4, guides.polar_modulus_mm3]
    return shaft.Shafts(support, carriage, length, diameter, *load, np.stack(section))


def stress_where_needed(c: Calculation, may_decide: Callable[[Floats], Flags]) -> Floats:
    """In MPa, of the `bending` designs: a quick ceiling, or the stress where that `may_decide`."""
    long = c.shaft_duty.long
    if long and long.is_boxed:
        # The ceiling grows with the size of every load, so no box need be opened.
        most = shaft.stress_ceiling_MPa(_under(c, np.hstack([p.sizes for p in long.parts])))
    else:
        most = shaft.stress_ceiling_MPa(c.peak_shafts)
    wanted = may_decide(most)
    return (
        shaft.unless_known(shaft.stress_MPa, c.peak_shafts, most, wanted) if wanted.any() else most
    )


def _under(c: Calculation, load: Floats) -> shaft.Shafts:
    return shafts_under(c, np.broadcast_to(load, (*load.shape[:2], len(c.bending))))


def shafts_through(
    c: Calculation,
    *,
    peaks: bool = False,
    off_centre: bool = False,
    steepest_at: Callable[[shaft.Shafts], shaft.Places] | None = None,
) -> shaft.Shafts:
    """An exact duty may be long, and is cut down to the samples that are hardest on them.

    That goes by the sag, stress and twist, or else by the slope at the places `steepest_at` gives.
    """
    duty, long = c.shaft_duty, c.shaft_duty.long
    raised = raising(duty).on_shafts if off_centre else np.asarray
    wrench = duty.wrench[:, duty.real if peaks else duty.moving, : 1 if long else None]
    under = partial(_under, c)

    def hardness(derivative: int) -> Figure:
        like = under(wrench[:, :1])
        of_shafts = shaft.hardness(like, derivative, steepest_at(like) if steepest_at else None)
        return lambda load: of_shafts(under(load))

    if long and long.is_boxed:
        # The peaks count for the stress alone, and the others for the sag and the twist.
        derivative = SLOPE if steepest_at else BENDING if peaks else DEFLECTION
        search = Search(hardness(derivative), _LEADERS if derivative == DEFLECTION else 1, _PLANES)
        found = long.hardest(
            search,
            peaks=peaks,
            off_centre=off_centre,
            of_rows=lambda load: search.figure(raised(load)),
        )
        if derivative == DEFLECTION and not off_centre:
            twisting = hardest(duty, lambda load: np.abs(load[3]))[..., :1]
            found.append(np.broadcast_to(twisting, (*twisting.shape[:2], len(c.bending))))
        return under(raised(np.hstack(found)))
    wrench = raised(wrench)
    is_cut = duty.wrench.shape[1] != c.short_duty.wrench.shape[1]
    if steepest_at and (is_cut or long):
        wrench = np.take_along_axis(wrench, hardness(SLOPE)(wrench).argmax(axis=1)[None], axis=1)
    elif is_cut:
        wrench = np.take_along_axis(wrench, shaft.hardest_samples(under(wrench))[None], axis=1)
    return under(wrench)
