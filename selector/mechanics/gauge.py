"""How far the measured point of a calculation's designs moves: on blocks, in play and on shafts."""

from __future__ import annotations

from collections.abc import Callable
from functools import cache
from typing import TYPE_CHECKING

import numpy as np

from selector.mechanics import deflection, shaft
from selector.mechanics.duty import Duty, off_centre_wrenches
from selector.mechanics.pattern import Levers
from selector.mechanics.stiffness import BlockLoad, Springs
from selector.model.columns import Floats, Ints, in_blocks

if TYPE_CHECKING:
    from selector.mechanics.calculation import Calculation

_SAMPLES_AT_ONCE = 4096  # of a long duty
_UNIT_LOADS = np.eye(6, 7, 1)[..., None]  # no load, and then one of each component


def block_load(c: Calculation, *, off_centre: bool = False) -> BlockLoad:
    """Through the cycle, without the peaks."""
    duty, lift_factor = c.duty, c.guides.static_lift_factor

    def largest(wrench: Floats, moment: Floats, play: Floats | None = None) -> Floats:
        found = (
            deflection.largest_block_load(
                wrench[:3, rows],
                moment[:, rows],
                c.levers,
                lift_factor,
                None if play is None else play[:, rows],
            )
            for rows in in_blocks(wrench.shape[1], _SAMPLES_AT_ONCE)
        )
        return np.max(list(found), axis=0)

    rows = _deciding(duty, lambda load: largest(load, load[3:]), off_centre)
    moments = (duty.off_centre_moment, duty.off_centre_play) if off_centre else (duty.wrench[3:],)
    return BlockLoad(*largest(*(each[:, rows] for each in (duty.wrench, *moments))))


def _deciding(duty: Duty, largest: Callable[[Floats], Floats], off_centre: bool) -> Ints | slice:
    long, samples = duty.long, duty.moving
    return long.deciding(largest, samples, off_centre=off_centre) if long else samples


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

    def longest(motion: Floats, rows: Ints | slice) -> Floats:
        if off_centre and c.axis.gauge.at is None:
            room = np.maximum(c.duty.eccentricity_mm[rows] - np.abs(point[:, rows]), 0.0)
            return deflection.largest(deflection.near_point_um(motion, point[:, rows], room))
        return deflection.largest(deflection.at_point_um(motion, *point[:, rows]))

    def of_all(
        load: Floats, duty: Duty, moved: Callable[[Floats, slice], Floats], size: int
    ) -> Floats:
        found = [
            moved(wrench, rows)
            for rows in in_blocks(load.shape[1], size)
            for wrench in (
                off_centre_wrenches(load[:, rows], duty) if off_centre else [load[:, rows]]
            )
        ]
        return found[0] if len(found) == 1 else deflection.largest(np.stack(found, axis=1))

    loose = np.flatnonzero((c.guides.play_um > 0) & (play != "none"))
    slack = play_motion(c, loose, always=play == "all") if len(loose) else None

    def on_blocks(wrench: Floats, samples: slice) -> Floats:
        motion = wrench[1:] * compliance
        um = longest(motion, slice(None))
        if slack is not None:
            # A class's play is only the most that a block may have, so it never counts as a help.
            both = [um[:, loose], longest(motion[..., loose] + slack[:, samples], loose)]
            um[:, loose] = deflection.largest(np.stack(both, axis=1))
        return um

    def bent(wrench: Floats) -> Floats:
        rows = c.bending
        shafts = c.shafts_under(wrench, own_weight=c.axis.gauge.relative_to is None)
        blocks = c.layouts.take(rows), _levers(c, rows), radial[rows], lateral[rows]
        motion = shaft.table_motion(shafts, c.layouts.rail_span_mm[rows])
        return motion + deflection.on_springs(wrench, *blocks)[:, None]

    @cache
    def by_unit_load() -> tuple[Floats, Floats]:
        """That motion is linear in the load: its value with none, and [design, 5, position, 6]."""
        motion = bent(np.repeat(_UNIT_LOADS, len(c.bending), axis=-1))
        return motion[:, :, :1], np.moveaxis(motion[:, :, 1:] - motion[:, :, :1], -1, 0)

    def on_shafts(wrench: Floats, samples: slice) -> Floats:
        if wrench.shape[1] <= _UNIT_LOADS.shape[1]:
            return longest(bent(wrench), c.bending)
        at_rest, by_load = by_unit_load()
        moved = np.moveaxis(by_load @ wrench.transpose(2, 0, 1)[:, None], 0, -1)
        return longest(at_rest + moved, c.bending)

    def length(wrench: Floats) -> Floats:
        return np.linalg.norm(on_blocks(wrench, slice(None)), axis=0)

    duty, result = c.duty, np.full((3, len(c)), np.nan)
    if (rigid := ~c.guides.on_shaft | c.is_supported).any():
        is_convex = slack is None and c.axis.gauge.relative_to is None
        load = duty.deflecting[:, _deciding(duty, length, off_centre) if is_convex else duty.moving]
        result[:, rigid] = of_all(load, duty, on_blocks, _SAMPLES_AT_ONCE)[:, rigid]
    if not np.isnan(radial[c.bending]).all():
        duty = c.shaft_duty
        load = duty.deflecting[:, duty.moving]
        result[:, c.bending] = of_all(load, duty, on_shafts, _SAMPLES_AT_ONCE // 8)
    return result


def _levers(c: Calculation, rows: Ints) -> Levers:
    return Levers._make(lever[..., rows] for lever in c.levers)
