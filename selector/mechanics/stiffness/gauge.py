"""How far the measured point of some designs moves: on blocks, through clearance and on shafts."""

from __future__ import annotations

from collections.abc import Callable
from functools import cache, reduce

import numpy as np

from selector.mechanics.designs import Designs
from selector.mechanics.duty.duty import CHUNK, Duty
from selector.mechanics.shafts.assembly import shafts_under
from selector.mechanics.shafts.table_motion import table_motion
from selector.mechanics.stiffness import deflection
from selector.mechanics.stiffness.block_stiffness import LargestLoad, Springs
from selector.model.columns import Flags, Floats

NO_LOAD_N = 1e-6  # less is rounding, and has no direction
_SAMPLES_ON_SHAFTS = 512  # at once, since each is tried all along the travel
_UNIT_LOADS = np.eye(6, 7, 1)[..., None]  # no load, and then one of each component


def largest_load(designs: Designs, *, off_centre: bool = False) -> LargestLoad:
    """On any block through the cycle, without the peaks."""
    edges, lift_factor = deflection.edge_shares(designs.pattern), designs.guides.static_lift_factor

    def in_chunk(duty: Duty) -> Floats:
        moment, unsigned = duty.off_centre_moments() if off_centre else (duty.wrench[3:], None)
        loads = deflection.largest_loads([*duty.wrench[:3], *moment], edges, lift_factor, unsigned)
        return loads[:, duty.moving].max(axis=1, initial=0.0)

    return LargestLoad(*reduce(np.maximum, map(in_chunk, designs.duty.chunks())))


def reverses(designs: Designs) -> Flags:
    """[push, design]: which of `deflection.pushes_N` go both ways, under the loads as drawn."""
    edges, signs = (
        deflection.edge_shares(designs.pattern),
        np.array([1.0, -1.0]).reshape(2, 1, 1, 1),
    )
    each_way = designs.duty.largest(lambda load: signs * deflection.pushes_N(load, edges))
    return each_way.min(axis=0) > NO_LOAD_N


def moved_um(
    designs: Designs, springs: Springs, *, off_centre: bool = False, clearance: str = "reversing"
) -> Floats:
    """[x y z, design] at its largest; NaN without a stiffness.

    Off centre the moments are raised, and a gauge that sits on the load goes off centre too.
    `clearance` says which blocks move through theirs: those whose load is "reversing", "all" or
    "none".
    """
    guides, bending = designs.guides, designs.bending
    rates, result = np.stack(springs[:2]), np.full((3, len(designs)), np.nan)
    is_known = ~np.isnan(springs.radial_N_per_um)
    rigid = is_known & (~guides.on_shaft | designs.is_supported)
    if len(rows := np.flatnonzero(rigid)):
        result[:, rows] = _Gauge(designs.take(rows), rates[:, rows], off_centre).on_blocks()
    if len(rows := np.flatnonzero(rigid & (guides.clearance_um > 0) & (clearance != "none"))):
        gauge = _Gauge(designs.take(rows), rates[:, rows], off_centre)
        loose = gauge.through_clearance(always=clearance == "all")
        # A class's clearance is only the most that a block may have, so it never counts as a help.
        result[:, rows] = deflection.largest(np.stack([result[:, rows], loose], axis=1))
    if is_known[bending].any():
        result[:, bending] = _Gauge(
            designs.take(bending), rates[:, bending], off_centre
        ).on_shafts()
    return result


class _Gauge:
    """`rates` is each block's stiffness, [radial lateral, design]."""

    def __init__(self, designs: Designs, rates: Floats, off_centre: bool) -> None:
        self._designs, self._off_centre, cases = designs, off_centre, designs.cases
        self._point = np.stack([cases.gauge_x, cases.gauge_y, cases.gauge_z])
        self._compliance = deflection.compliance(designs.pattern, *rates)[:, None]

    def on_blocks(self) -> Floats:
        return self._farthest(self._designs.duty, lambda load, _: load[1:] * self._compliance)

    def through_clearance(self, *, always: bool) -> Floats:
        designs = self._designs
        clearance_um = designs.guides.clearance_um * (always or reverses(designs))
        by_push = deflection.through_clearance(designs.pattern, clearance_um).transpose(2, 0, 1)
        edges = deflection.edge_shares(designs.pattern)

        def motion(load: Floats, drawn: Floats) -> Floats:
            pushes = deflection.pushes_N(drawn, edges)
            ways = (pushes > NO_LOAD_N).view(np.int8) - (pushes < -NO_LOAD_N).view(np.int8)
            slack = by_push @ ways.transpose(2, 0, 1).astype(float, order="C")
            return load[1:] * self._compliance + slack.transpose(1, 2, 0)

        return self._farthest(designs.duty, motion)

    def on_shafts(self) -> Floats:
        designs = self._designs

        def bent(load: Floats) -> Floats:
            shafts = shafts_under(designs, load, own_weight=designs.axis.gauge.relative_to is None)
            motion = table_motion(shafts, designs.layouts.rail_span_mm)
            return motion + (load[1:] * self._compliance)[:, None]

        @cache
        def by_unit_load() -> tuple[Floats, Floats]:
            """The motion is linear in the load: its value with none, and [design, 5, place, 6]."""
            motion = bent(np.repeat(_UNIT_LOADS, len(designs), axis=-1))
            return motion[:, :, :1], np.moveaxis(motion[:, :, 1:] - motion[:, :, :1], -1, 0)

        def motion(load: Floats, _: Floats) -> Floats:
            if load.shape[1] <= _UNIT_LOADS.shape[1]:
                return bent(load)
            at_rest, by_load = by_unit_load()
            return at_rest + np.moveaxis(by_load @ load.transpose(2, 0, 1)[:, None], 0, -1)

        return self._farthest(designs.shaft_duty, motion, _SAMPLES_ON_SHAFTS)

    def _farthest(
        self, duty: Duty, motion: Callable[[Floats, Floats], Floats], size: int = CHUNK
    ) -> Floats:
        """`motion` gives the table's, from the load that deflects it and the load as drawn."""
        found = []
        for chunk in duty.chunks(size=size):
            load, drawn = chunk.deflecting[:, chunk.moving], chunk.wrench[:, chunk.moving]
            if load.size:
                loads = chunk.off_centre.wrenches(load) if self._off_centre else [load]
                found += [deflection.largest(self._at_point(motion(e, drawn))) for e in loads]
        return found[0] if len(found) == 1 else deflection.largest(np.stack(found, axis=1))

    def _at_point(self, motion: Floats) -> Floats:
        if self._off_centre and self._designs.axis.gauge.at is None:
            room = np.maximum(self._designs.duty.eccentricity_mm - np.abs(self._point), 0.0)
            return deflection.near_point_um(motion, self._point, room)
        return deflection.at_point_um(motion, *self._point)
