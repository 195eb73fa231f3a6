"""How far the measured point of a calculation's designs moves: on blocks, in play and on shafts."""

from __future__ import annotations

from collections.abc import Callable
from functools import cache
from typing import TYPE_CHECKING

import numpy as np

from selector.mechanics import deflection, shaft
from selector.mechanics.duty import Duty, hardest
from selector.mechanics.off_centre import Raising
from selector.mechanics.outermost import Figure
from selector.mechanics.pattern import Levers
from selector.mechanics.stiffness import BlockLoad, Springs
from selector.model.columns import Floats, Ints, in_blocks

if TYPE_CHECKING:
    from selector.mechanics.calculation import Calculation

_SAMPLES_AT_ONCE = 4096  # of a long duty
_UNIT_LOADS = np.eye(6, 7, 1)[..., None]  # no load, and then one of each component


def block_load(c: Calculation, *, off_centre: bool = False) -> BlockLoad:
    """Through the cycle, without the peaks."""

    def figure(wrench: Floats, moment: Floats | None = None, play: Floats | None = None) -> Floats:
        moment = wrench[3:] if moment is None else moment
        return deflection.block_loads(wrench, moment, c.levers, c.guides.static_lift_factor, play)

    wrench = hardest(c.duty, figure, off_centre=off_centre)
    raised = _raising(c.duty).moments(wrench) if off_centre else ()
    return BlockLoad(*figure(wrench, *raised).max(axis=1))


def _raising(duty: Duty, rows: Ints | slice = slice(None)) -> Raising:
    return Raising(duty.eccentricity_mm[rows], duty.most_raised[..., rows])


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

    def at_gauge(motion: Floats, rows: Ints | slice) -> Floats:
        if off_centre and c.axis.gauge.at is None:
            room = np.maximum(c.duty.eccentricity_mm[rows] - np.abs(point[:, rows]), 0.0)
            return deflection.near_point_um(motion, point[:, rows], room)
        return deflection.at_point_um(motion, *point[:, rows])

    def longest(
        load: Floats, motion: Callable[[Floats, slice], Floats], rows: Ints | slice, size: int
    ) -> Floats:
        raising = _raising(c.duty, rows)
        found = [
            deflection.largest(at_gauge(motion(wrench, some), rows))
            for some in in_blocks(load.shape[1], size)
            for wrench in (raising.wrenches(load[:, some]) if off_centre else [load[:, some]])
        ]
        return found[0] if len(found) == 1 else deflection.largest(np.stack(found, axis=1))

    @cache
    def gains() -> tuple[Floats, Floats]:
        """[design and x y z, component]: the motion for each unit of a load, and of its size."""
        unit = np.eye(5)[..., None] * compliance
        signed = deflection.at_point_um(unit, *point)
        both = signed, np.abs(at_gauge(unit, slice(None))) - np.abs(signed)
        signed, more = (each.transpose(0, 2, 1).reshape(-1, 5) for each in both)
        return signed, more

    def length_on_blocks(wrench: Floats) -> Floats:
        signed, more = gains()
        um = signed @ wrench[1:, :, 0]
        if more.any():
            um = np.abs(um, out=um) + more @ np.abs(wrench[1:, :, 0])
        um = um.reshape(3, len(c), -1)
        return np.sqrt(np.einsum("xds,xds->ds", um, um)).T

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
            return bent(wrench)
        at_rest, by_load = by_unit_load()
        return at_rest + np.moveaxis(by_load @ wrench.transpose(2, 0, 1)[:, None], 0, -1)

    def length_on_shafts(wrench: Floats) -> Floats:
        motion = on_shafts(np.broadcast_to(wrench, (*wrench.shape[:2], len(c.bending))), slice(0))
        return np.linalg.norm(at_gauge(motion, c.bending), axis=0).max(axis=0)

    def deciding(duty: Duty, length: Figure) -> Floats:
        if c.axis.gauge.relative_to is None:
            return hardest(duty, length, off_centre=off_centre)
        return duty.deflecting[:, duty.moving]

    duty, result = c.duty, np.full((3, len(c)), np.nan)
    if (rigid := ~c.guides.on_shaft | c.is_supported).any():
        load = deciding(duty, length_on_blocks)
        um = longest(load, lambda wrench, _: wrench[1:] * compliance, slice(None), _SAMPLES_AT_ONCE)
        if len(loose := np.flatnonzero((c.guides.play_um > 0) & (play != "none"))):
            slack = play_motion(c, loose, always=play == "all")

            def in_play(wrench: Floats, samples: slice) -> Floats:
                return wrench[1:] * compliance[..., loose] + slack[:, samples]

            # A class's play is only the most that a block may have, so it never counts as a help.
            load = duty.deflecting[:, duty.moving][..., loose]
            both = um[:, loose], longest(load, in_play, loose, _SAMPLES_AT_ONCE)
            um[:, loose] = deflection.largest(np.stack(both, axis=1))
        result[:, rigid] = um[:, rigid]
    if not np.isnan(radial[c.bending]).all():
        duty = c.shaft_duty
        is_boxed = duty.long and duty.long.is_boxed
        load = deciding(duty, length_on_shafts) if is_boxed else duty.deflecting[:, duty.moving]
        result[:, c.bending] = longest(load, on_shafts, c.bending, _SAMPLES_AT_ONCE // 8)
    return result


def _levers(c: Calculation, rows: Ints) -> Levers:
    return Levers._make(lever[..., rows] for lever in c.levers)
