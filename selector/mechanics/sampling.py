"""Where in the cycle the load is sampled, and what it is there."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from selector.mechanics import motion, wrench
from selector.model.axis import Axis, Move
from selector.model.columns import Floats, Number

RECORDED = "recorded"
# How far a load worked out from the quick samples may lie from that from the exact ones.
QUICK_ERROR = 0.005
QUICK_TRACE_ERROR = 0.03
# Simpson intervals a phase, by (the loads are curved, the samples are the exact ones).
_INTERVALS = {(False, False): 16, (False, True): 64, (True, False): 32, (True, True): 512}
# A move that runs on more often than this is sampled at this many of its starts.
_MOST_STARTS = 32


class Samples(NamedTuple):
    """One phase of one move, or one peak; each number is [row, case] or broadcasts to it."""

    move: str
    phase: str
    wrench: wrench.Wrench
    along_stroke: Number
    along_move: Number
    distance_mm: Number = 0.0
    seconds: Number = 0.0
    direction: Number = 0.0
    rows: int = 1


def loads_vary(axis: Axis) -> bool:
    moves = any(mass.at_end is not None for mass in axis.masses)
    return moves or _curved(axis) or any(f.at_end or f.force_end_N for f in axis.forces)


def _curved(axis: Axis) -> bool:
    return any(f.shape != "constant" or (f.at_end and f.force_end_N) for f in axis.forces)


def quick_is_exact(axis: Axis, travelling: bool) -> bool:
    trace = axis.motion.trace
    if trace is not None:
        return trace.summary is trace.rows
    return not (travelling or loads_vary(axis))


def quick_error(axis: Axis, travelling: bool) -> float:
    """The share by which a load from the quick samples may differ from the exact one."""
    if quick_is_exact(axis, travelling):
        return 0.0
    return QUICK_ERROR if axis.motion.trace is None else QUICK_TRACE_ERROR


def sample_count(axis: Axis, *, exact: bool, travelling: bool) -> int:
    """At most how many samples there are, to size the work before doing it."""
    trace = axis.motion.trace
    if trace is not None:
        return len((trace.rows if exact else trace.summary).position_mm) * (1 + 2 * len(axis.peaks))
    nodes = len(_rule(axis, exact, travelling)[0])
    moves = axis.motion.moves
    starts = sum(_start_count(runs) for runs in motion.runs(moves)) if nodes > 1 else len(moves)
    return starts * (3 + 2 * len(axis.peaks)) * (nodes + 1)


def sample(
    axis: Axis, stroke: Number, *, exact: bool, travelling: bool
) -> tuple[list[Samples], list[Samples]]:
    """The samples of the cycle, and those of the peaks."""
    if axis.motion.trace is not None:
        in_cycle = [_recorded_samples(axis, exact)]
        places = [_recorded_places(axis, exact)] if axis.peaks else []
    else:
        rule = _rule(axis, exact, travelling)
        in_cycle = list(_move_samples(axis, stroke, rule, dwells=exact))
        places = list(_places_in_moves(axis, stroke, rule)) if axis.peaks else []
    return in_cycle, list(_peak_samples(axis, places))


def _rule(axis: Axis, exact: bool, travelling: bool) -> tuple[Floats, Floats]:
    """Places along a phase and their weights. Simpson's rule has the ends, where ramps peak."""
    if not (travelling or loads_vary(axis)):
        return np.full((1, 1), 0.5), np.ones((1, 1))
    intervals = _INTERVALS[_curved(axis), exact]
    weights = np.where(np.arange(intervals + 1) % 2, 4.0, 2.0)
    weights[[0, -1]] = 1.0
    return np.linspace(0, 1, intervals + 1)[:, None], (weights / weights.sum())[:, None]


class _Grid(NamedTuple):
    """A rule laid over every run of one move; each number is [row, case] or broadcasts to it."""

    move: Move
    start_mm: Number
    nodes: Floats
    weights: Floats

    def shares(self, stroke: Number, gone_mm: Number) -> tuple[Number, Number]:
        """How far along the stroke and along the move the table is."""
        distance = self.move.distance_mm
        along_stroke = (self.start_mm + np.sign(distance) * gone_mm) / stroke
        return along_stroke, gone_mm / np.maximum(np.abs(distance), 1e-300)


def _start_count(runs: Number) -> int:
    return min(int(np.ceil(np.max(runs))), _MOST_STARTS)


def _grids(axis: Axis, rule: tuple[Floats, Floats]) -> Iterator[_Grid]:
    moves, (nodes, weights) = axis.motion.moves, rule
    for move, start, runs in zip(moves, motion.stops(moves), motion.runs(moves), strict=False):
        count = _start_count(runs) if len(nodes) > 1 else 1
        if count == 1:
            yield _Grid(move, start, nodes, weights)
            continue
        # Evenly from the first run to the last. Each end stands for its own run and half a step.
        shares = np.repeat(np.linspace(0, 1, count), len(nodes))[:, None]
        step = (runs - 1) / (count - 1)
        stands_for = np.where((shares == 0) | (shares == 1), (1 + step) / 2, step) / runs
        starts = start + shares * (runs - 1) * move.distance_mm
        tiled = (count, 1)
        yield _Grid(move, starts, np.tile(nodes, tiled), np.tile(weights, tiled) * stands_for)


def _move_samples(
    axis: Axis, stroke: Number, rule: tuple[Floats, Floats], dwells: bool
) -> Iterator[Samples]:
    for grid in _grids(axis, rule):
        move, start, nodes, weights = grid
        for phase in motion.phases(move):
            place = grid.shares(stroke, phase.start_mm + nodes * phase.distance_mm)
            yield Samples(
                move.name,
                phase.name,
                wrench.applied(axis, move.name, phase.accel, *place),
                *place,
                distance_mm=weights * phase.distance_mm * move.repeat,
                seconds=weights * phase.seconds * move.repeat,
                direction=np.sign(move.distance_mm),
                rows=len(nodes),
            )
        # A steady load is the same in a dwell, which then matters only for the thrust.
        if (dwells or len(nodes) > 1) and np.any(move.dwell_s):
            place = grid.shares(stroke, np.abs(move.distance_mm))
            load = wrench.applied(axis, move.name, 0.0, *place)
            seconds, rows = move.dwell_s * move.repeat, 1
            if np.ndim(start) == 2:
                seconds, rows = seconds * weights, len(nodes)
            yield Samples(move.name, "dwell", load, *place, seconds=seconds, rows=rows)


def _places_in_moves(axis: Axis, stroke: Number, rule: tuple[Floats, Floats]) -> Iterator[Samples]:
    for grid in _grids(axis, rule):
        place = grid.shares(stroke, grid.nodes * np.abs(grid.move.distance_mm))
        yield Samples(grid.move.name, "", [0.0] * 6, *place, rows=len(grid.nodes))


def _recorded_samples(axis: Axis, exact: bool) -> Samples:
    trace = axis.motion.trace
    assert trace is not None
    rows = trace.rows if exact else trace.summary
    along = rows.position_mm[:, None] / trace.stroke_mm
    recorded = [row[:, None] * axis.motion.trace_scale for row in rows.wrench]
    return Samples(
        RECORDED,
        RECORDED,
        wrench.added(recorded, wrench.applied(axis, RECORDED, 0.0, along, along)),
        along,
        along,
        distance_mm=rows.distance_mm[:, None],
        seconds=trace.time_share[:, None] if exact else 0.0,
        direction=trace.direction[:, None] if exact else 0.0,
        rows=len(along),
    )


def _recorded_places(axis: Axis, exact: bool) -> Samples:
    """The rows that a peak may fall on. With the peak added, any row could be the worst."""
    trace = axis.motion.trace
    assert trace is not None
    rows = trace.rows if exact else trace.summary
    real = slice(rows.stand_ins, None)
    along = rows.position_mm[real, None] / trace.stroke_mm
    recorded = [row[real, None] * axis.motion.trace_scale for row in rows.wrench]
    return Samples(RECORDED, "", recorded, along, along, rows=len(along))


def _peak_samples(axis: Axis, places: list[Samples]) -> Iterator[Samples]:
    """Each peak on top of each move's weights and forces."""
    for peak in axis.peaks:
        ways = {"": 0.0} if peak.accel is None else {" +x": peak.accel, " -x": -peak.accel}
        for place in places:
            if peak.during is None or place.move in peak.during:
                for way, accel in ways.items():
                    load = wrench.applied(
                        axis, place.move, accel, place.along_stroke, place.along_move
                    )
                    load = wrench.added(
                        wrench.added(load, place.wrench), wrench.of_peak(axis, peak)
                    )
                    yield place._replace(phase=f"peak: {peak.name}{way}", wrench=load)
