"""How far the measured point of a calculation's designs moves: on blocks, in play and on shafts."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import cache, partial, reduce
from itertools import product
from typing import TYPE_CHECKING, Any

import numpy as np

from selector.mechanics.alike import once
from selector.mechanics.duty.duty import Duty, hardest, raising
from selector.mechanics.outermost import Figure
from selector.mechanics.shafts.assembly import shafts_under
from selector.mechanics.shafts.table_motion import table_motion
from selector.mechanics.stiffness import deflection
from selector.mechanics.stiffness.block_stiffness import BlockLoad, Springs
from selector.model.columns import Flags, Floats, Ints, in_chunks

if TYPE_CHECKING:
    from selector.mechanics.calculation import Calculation

_SAMPLES_AT_ONCE = 4096  # of a long duty
NO_LOAD_N = 1e-6  # less is rounding, and has no direction
_UNIT_LOADS = np.eye(6, 7, 1)[..., None]  # no load, and then one of each component


def block_load(c: Calculation, *, off_centre: bool = False) -> BlockLoad:
    """Through the cycle, without the peaks."""

    def largest(c: Calculation, _: object) -> Floats:
        def figure(load: Floats, moment: Any = None, play: Floats | None = None) -> Floats:
            moment = load[3:] if moment is None else moment
            return deflection.block_loads(load, moment, c.levers, c.guides.static_lift_factor, play)

        load = hardest(c.duty, figure, off_centre=off_centre)
        return figure(load, *(raising(c.duty).moments(load) if off_centre else ())).max(axis=1)

    return BlockLoad(*once(c, ("block", off_centre), largest, c.guides.static_lift_factor))


def reverses(c: Calculation) -> Flags:
    """[push, design]: which of `deflection.pushes_N` go both ways, under the loads as drawn."""

    def least_of_both_ways(c: Calculation, _: object) -> Floats:
        signs = np.array([1.0, -1.0])[:, None, None, None]
        return c.largest(lambda load: signs * deflection.pushes_N(load, c.levers)).min(axis=0)

    return once(c, ("reverses", False), least_of_both_ways) > NO_LOAD_N


def moved_um(
    c: Calculation, springs: Springs, *, off_centre: bool = False, play: str = "reversing"
) -> Floats:
    """[x y z, design] at its largest; NaN without a stiffness.

    Off centre the moments are raised, and a gauge that sits on the load goes off centre too.
    `play` says which blocks move through theirs: those whose load is "reversing", "all" or "none".
    """
    rates, result = np.stack(springs[:2]), np.full((3, len(c)), np.nan)
    is_known = ~np.isnan(springs.radial_N_per_um)
    rigid = is_known & (~c.guides.on_shaft | c.is_supported)
    if len(rows := np.flatnonzero(rigid)):
        result[:, rows] = _Gauge(c.take(rows), rates[:, rows], off_centre).on_blocks()
    if len(rows := np.flatnonzero(rigid & (c.guides.play_um > 0) & (play != "none"))):

        def in_play(some: Calculation, among: Ints) -> Floats:
            return _Gauge(some, rates[:, rows[among]], off_centre).in_play(always=play == "all")

        inputs = *rates[:, rows], c.guides.play_um[rows]
        loose = once(c.take(rows), (f"play of {play}", off_centre), in_play, *inputs)
        # A class's play is only the most that a block may have, so it never counts as a help.
        result[:, rows] = deflection.largest(np.stack([result[:, rows], loose], axis=1))
    if is_known[c.bending].any():
        result[:, c.bending] = _Gauge(
            c.take(c.bending), rates[:, c.bending], off_centre
        ).on_shafts()
    return result


class _Gauge:
    """`rates` is each block's stiffness, [radial lateral, design]."""

    def __init__(self, c: Calculation, rates: Floats, off_centre: bool) -> None:
        self._c, self._rates, self._off_centre = c, rates, off_centre
        self._point = np.stack([c.cases.gauge_x, c.cases.gauge_y, c.cases.gauge_z])
        self._compliance = deflection.compliance(c.layouts, c.levers, *rates)[:, None]

    def on_blocks(self) -> Floats:
        c, off_centre, (radial, lateral) = self._c, self._off_centre, self._rates
        if not self._can_search(c.duty):
            load = c.duty.deflecting[:, c.duty.moving]
        else:  # the hardest sample is the same for any stiffness, if both change alike

            def search(some: Calculation, rows: Ints) -> Floats:
                length = _Gauge(some, np.stack([ratio[rows] ** 0, ratio[rows]]), off_centre)._length
                return hardest(some.duty, length(), off_centre=off_centre)

            ratio = np.round(np.divide(lateral, radial, np.ones(len(c)), where=radial < np.inf), 12)
            load = once(c, ("moved", off_centre), search, ratio, *self._point)
        return self._longest(load, lambda wrench, _: wrench[1:] * self._compliance)

    def in_play(self, *, always: bool) -> Floats:
        c, duty = self._c, self._c.duty
        play_um = c.guides.play_um * (always or reverses(c))
        by_way = deflection.through_play(c.layouts, c.levers, play_um)

        def motion(drawn: Floats, wrench: Floats, samples: slice) -> Floats:
            pushes = deflection.pushes_N(drawn[:, samples], c.levers)
            ways = (pushes > NO_LOAD_N).view(np.int8) - (pushes < -NO_LOAD_N).view(np.int8)
            slack = by_way.transpose(2, 0, 1) @ ways.transpose(2, 0, 1).astype(float, order="C")
            return wrench[1:] * self._compliance + slack.transpose(1, 2, 0)

        def length(drawn: Floats) -> Floats:
            moved = (self._at(motion(drawn, load, slice(None))) for load in self._loads(drawn))
            return reduce(np.maximum, (np.linalg.norm(um, axis=0) for um in moved))

        real = slice(None), duty.moving, slice(1 if duty.long else None)
        load, drawn = duty.deflecting[real], duty.wrench[real]
        if self._can_search(duty) and duty.long and duty.long.is_boxed:
            slack = np.einsum("mpd,wp->mwd", by_way, list(product((-1, 1), repeat=len(by_way[0]))))
            most, elastic = np.linalg.norm(self._at(slack), axis=0).max(axis=0), self._length()
            load = drawn = hardest(
                duty, lambda load: elastic(load) + most, off_centre=self._off_centre, of_rows=length
            )
        return self._longest(load, partial(motion, drawn))

    def on_shafts(self) -> Floats:
        c, duty = self._c, self._c.shaft_duty

        def bent(wrench: Floats) -> Floats:
            shafts = shafts_under(c, wrench, own_weight=c.axis.gauge.relative_to is None)
            motion = table_motion(shafts, c.layouts.rail_span_mm)
            return motion + (wrench[1:] * self._compliance)[:, None]

        @cache
        def by_unit_load() -> tuple[Floats, Floats]:
            """The motion is linear in the load: its value with none, and [design, 5, place, 6]."""
            motion = bent(np.repeat(_UNIT_LOADS, len(c), axis=-1))
            return motion[:, :, :1], np.moveaxis(motion[:, :, 1:] - motion[:, :, :1], -1, 0)

        def motion(wrench: Floats, _: object = None) -> Floats:
            if wrench.shape[1] <= _UNIT_LOADS.shape[1] and wrench.shape[2] == len(c):
                return bent(wrench)
            at_rest, by_load = by_unit_load()
            return at_rest + np.moveaxis(by_load @ wrench.transpose(2, 0, 1)[:, None], 0, -1)

        def length(wrench: Floats) -> Floats:
            return np.linalg.norm(self._at(motion(wrench)), axis=0).max(axis=0)

        load = duty.deflecting[:, duty.moving]
        if self._can_search(duty) and duty.long and duty.long.is_boxed:
            load = hardest(duty, length, off_centre=self._off_centre)
        return self._longest(load, motion, _SAMPLES_AT_ONCE // 8)

    def _can_search(self, duty: Duty) -> bool:
        return duty.long is not None and self._c.axis.gauge.relative_to is None

    def _loads(self, drawn: Floats) -> Iterable[Floats]:
        return raising(self._c.duty).wrenches(drawn) if self._off_centre else [drawn]

    def _at(self, motion: Floats) -> Floats:
        if self._off_centre and self._c.axis.gauge.at is None:
            room = np.maximum(self._c.duty.eccentricity_mm - np.abs(self._point), 0.0)
            return deflection.near_point_um(motion, self._point, room)
        return deflection.at_point_um(motion, *self._point)

    def _longest(
        self, load: Floats, motion: Callable[[Floats, slice], Floats], size: int = _SAMPLES_AT_ONCE
    ) -> Floats:
        found = [
            deflection.largest(self._at(motion(wrench, some)))
            for some in in_chunks(load.shape[1], size)
            for wrench in self._loads(load[:, some])
        ]
        return found[0] if len(found) == 1 else deflection.largest(np.stack(found, axis=1))

    def _length(self) -> Figure:
        """Of the motion on the blocks' springs, by matrix products."""
        unit = np.eye(5)[..., None] * self._compliance
        signed = deflection.at_point_um(unit, *self._point)
        by_size = np.abs(self._at(unit)) - np.abs(signed)
        signed, by_size = (each.transpose(0, 2, 1).reshape(-1, 5) for each in (signed, by_size))

        def length(wrench: Floats) -> Floats:
            um = signed @ wrench[1:, :, 0]
            if by_size.any():
                um = np.abs(um, out=um) + by_size @ np.abs(wrench[1:, :, 0])
            um = um.reshape(3, len(self._c), -1)
            return np.sqrt(np.einsum("xds,xds->ds", um, um)).T

        return length
