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
# Simpson intervals a phase, by (the loads are curved, the samples are the exact ones).
_INTERVALS = {(False, False): 16, (False, True): 64, (True, False): 32, (True, True): 512}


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


def sample_count(axis: Axis, *, exact: bool, travelling: bool) -> int:
    """At most how many samples there are, to size the work before doing it."""
    trace = axis.motion.trace
    if trace is not None:
        summary = len(trace.summary.position_mm)
        return (len(trace.rows.position_mm) if exact else summary) + 2 * len(axis.peaks) * summary
    nodes = len(_rule(axis, exact, travelling)[0])
    return len(axis.motion.moves) * (3 + 2 * len(axis.peaks)) * (nodes + 1)


def sample(
    axis: Axis, stroke: Number, *, exact: bool, travelling: bool
) -> tuple[list[Samples], list[Samples]]:
    """The samples of the cycle, and those of the peaks."""
    if axis.motion.trace is not None:
        in_cycle = [_recorded_samples(axis, exact)]
        places = [_recorded_extremes(axis)] if axis.peaks else []
    else:
        rule = _rule(axis, exact, travelling)
        in_cycle = list(_move_samples(axis, stroke, rule, dwells=exact))
        places = list(_places_in_moves(axis, stroke, rule[0])) if axis.peaks else []
    return in_cycle, list(_peak_samples(axis, places))


def _rule(axis: Axis, exact: bool, travelling: bool) -> tuple[Floats, Floats]:
    """Places along a phase and their weights. Simpson's rule has the ends, where ramps peak."""
    if not (travelling or loads_vary(axis)):
        return np.full((1, 1), 0.5), np.ones((1, 1))
    intervals = _INTERVALS[_curved(axis), exact]
    weights = np.where(np.arange(intervals + 1) % 2, 4.0, 2.0)
    weights[[0, -1]] = 1.0
    return np.linspace(0, 1, intervals + 1)[:, None], (weights / weights.sum())[:, None]


def _shares(move: Move, start: Number, stroke: Number, gone_mm: Number) -> tuple[Number, Number]:
    """How far along the stroke and along the move the table is."""
    along_stroke = (start + np.sign(move.distance_mm) * gone_mm) / stroke
    return along_stroke, gone_mm / np.maximum(np.abs(move.distance_mm), 1e-300)


def _move_samples(
    axis: Axis, stroke: Number, rule: tuple[Floats, Floats], dwells: bool
) -> Iterator[Samples]:
    nodes, weights = rule
    for move, start in zip(axis.motion.moves, motion.stops(axis.motion.moves), strict=False):
        for phase in motion.phases(move):
            place = _shares(move, start, stroke, phase.start_mm + nodes * phase.distance_mm)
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
            place = _shares(move, start, stroke, np.abs(move.distance_mm))
            load = wrench.applied(axis, move.name, 0.0, *place)
            yield Samples(move.name, "dwell", load, *place, seconds=move.dwell_s * move.repeat)


def _places_in_moves(axis: Axis, stroke: Number, nodes: Floats) -> Iterator[Samples]:
    for move, start in zip(axis.motion.moves, motion.stops(axis.motion.moves), strict=False):
        place = _shares(move, start, stroke, nodes * np.abs(move.distance_mm))
        yield Samples(move.name, "", [0.0] * 6, *place, rows=len(nodes))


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


def _recorded_extremes(axis: Axis) -> Samples:
    trace = axis.motion.trace
    assert trace is not None
    real = slice(trace.summary.stand_ins, None)
    along = trace.summary.position_mm[real, None] / trace.stroke_mm
    recorded = [row[real, None] * axis.motion.trace_scale for row in trace.summary.wrench]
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
