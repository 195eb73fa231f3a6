"""How far the measured point of a calculation's designs moves: on blocks, in play and on shafts."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING

import numpy as np

from selector.mechanics import deflection, shaft
from selector.mechanics.duty import Duty, off_centre_wrenches
from selector.mechanics.pattern import Levers
from selector.mechanics.stiffness import BlockLoad, Springs
from selector.model.columns import Floats, Ints

if TYPE_CHECKING:
    from selector.mechanics.calculation import Calculation


def block_load(c: Calculation, *, off_centre: bool = False) -> BlockLoad:
    """Through the cycle, without the peaks."""
    duty, rows = c.duty, c.duty.moving
    moment = (duty.off_centre_moment if off_centre else duty.wrench[3:])[:, rows]
    play = duty.off_centre_play[:, rows] if off_centre else None
    force, lift_factor = duty.wrench[:3, rows], c.guides.static_lift_factor
    return deflection.largest_block_load(force, moment, c.levers, lift_factor, play)


def play_motion(c: Calculation, rows: Ints, *, always: bool = False) -> Floats:
    """What play adds to the motion of some of the designs, under the loads as drawn."""
    wrench = c.duty.wrench[:, c.duty.moving][..., rows]
    return deflection.through_play(
        wrench, c.layouts.take(rows), _levers(c, rows), c.guides.play_um[rows], always=always
    )


def moved_um(
    c: Calculation, springs: Springs, *, off_centre: bool = False, play: str = "reversing"
) -> Floats:
    """[x y z, design] at its largest; NaN without a stiffness.

    Off centre the moments are raised, and a gauge that sits on the load goes off centre too.
    `play` says which blocks move through theirs: those whose load is "reversing", "all" or "none".
    """
    radial, lateral = springs.radial_N_per_um, springs.lateral_N_per_um
    if np.isnan(radial).all():
        return np.full((3, len(c)), np.nan)
    compliance = deflection.compliance(c.layouts, c.levers, radial, lateral)[:, None]
    point = np.stack([c.cases.gauge_x, c.cases.gauge_y, c.cases.gauge_z])

    def wrenches(duty: Duty) -> Iterator[Floats]:
        load = duty.deflecting[:, duty.moving]
        return off_centre_wrenches(load, duty.eccentricity_mm) if off_centre else iter([load])

    def longest(motion: Floats, rows: Ints | slice) -> Floats:
        if off_centre and c.axis.gauge.at is None:
            room = np.maximum(c.duty.eccentricity_mm[rows] - np.abs(point[:, rows]), 0.0)
            return deflection.largest(deflection.near_point_um(motion, point[:, rows], room))
        return deflection.largest(deflection.at_point_um(motion, *point[:, rows]))

    def of_all(duty: Duty, moved: Callable[[Floats], Floats]) -> Floats:
        found = [moved(wrench) for wrench in wrenches(duty)]
        return found[0] if len(found) == 1 else deflection.largest(np.stack(found, axis=1))

    loose = np.flatnonzero((c.guides.play_um > 0) & (play != "none"))
    slack = play_motion(c, loose, always=play == "all") if len(loose) else None

    def on_blocks(wrench: Floats) -> Floats:
        motion = wrench[1:] * compliance
        um = longest(motion, slice(None))
        if slack is not None:
            # A class's play is only the most that a block may have, so it never counts as a help.
            both = [um[:, loose], longest(motion[..., loose] + slack, loose)]
            um[:, loose] = deflection.largest(np.stack(both, axis=1))
        return um

    def on_shafts(wrench: Floats) -> Floats:
        rows = c.bending
        shafts = c.shafts_under(wrench, own_weight=c.axis.gauge.relative_to is None)
        bent = shaft.table_motion(shafts, c.layouts.rail_span_mm[rows])
        blocks = c.layouts.take(rows), _levers(c, rows), radial[rows], lateral[rows]
        return longest(bent + deflection.on_springs(wrench, *blocks)[:, None], rows)

    result = of_all(c.duty, on_blocks)
    result[:, c.guides.on_shaft & ~c.is_supported] = np.nan
    if not np.isnan(radial[c.bending]).all():
        result[:, c.bending] = of_all(c.shaft_duty, on_shafts)
    return result


def _levers(c: Calculation, rows: Ints) -> Levers:
    return Levers._make(lever[..., rows] for lever in c.levers)
