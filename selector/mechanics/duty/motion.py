"""Moves as phases of distance, time and acceleration."""

from __future__ import annotations

from functools import reduce
from typing import Any, NamedTuple

import numpy as np

from selector.model.axis import Motion, Move
from selector.model.columns import Number

# With a third of the time in each phase, the top speed is 1.5 times the mean.
TOP_OVER_MEAN_SPEED = 1.5
# An acceleration that is not given is left out below this, in m/s², as the makers' own examples
# leave it out. It is 2 % of g, which the least load factor covers (ours).
NEGLIGIBLE_ACCEL = 0.2
CAM_TURN_S = 0.1  # that a cam table's rows are timed for; any would do
_TINY = 1e-300


class Phase(NamedTuple):
    name: str
    start_mm: Number  # from the start of its move, unsigned
    distance_mm: Number
    seconds: Number
    accel: Number  # along +x


class Cycle(NamedTuple):
    """What a whole cycle comes to."""

    stroke_mm: Number
    travel_mm: Number
    gap_mm: Number  # how far from their start the moves end
    least_seconds: Number  # with no pause but the dwells
    seconds: Number
    top_speed: Number
    top_accel: Number


def top_speed(move: Move) -> Number:
    """The move's speed, or the tip of the triangle if the move is too short to reach it."""
    lag = 1 / move.accel + 1 / move.decel
    return np.minimum(move.speed, np.sqrt(2e-3 * np.abs(move.distance_mm) / (lag + _TINY)))


def phases(move: Move) -> list[Phase]:
    """Accelerating, steady and braking; just the steady one where inertia is neglected."""
    length, way, speed = np.abs(move.distance_mm), np.sign(move.distance_mm), top_speed(move)
    up_s, down_s = speed / move.accel, speed / move.decel
    up_mm, down_mm = 500 * speed * up_s, 500 * speed * down_s
    steady_mm = np.maximum(length - up_mm - down_mm, 0.0)
    steady = Phase("steady", up_mm, steady_mm, steady_mm / (1000 * speed + _TINY), 0.0)
    if not has_inertia(move):
        return [steady]
    return [
        Phase("accelerating", 0.0, up_mm, up_s, way * _finite(move.accel)),
        steady,
        Phase("braking", length - down_mm, down_mm, down_s, -way * _finite(move.decel)),
    ]


def least_seconds(move: Move) -> Number:
    """A ramp that is not stated takes no time, as a slower cycle would add hours of life."""
    sudden: dict[str, Any] = dict.fromkeys(move.unstated, np.inf)
    move = move._replace(**sudden)
    speed = top_speed(move)
    ramps_s = speed * (1 / move.accel + 1 / move.decel)
    return np.abs(move.distance_mm) / (1000 * speed + _TINY) + ramps_s / 2


def has_inertia(move: Move) -> bool:
    return bool(np.isfinite(np.minimum(move.accel, move.decel)).any())


def lacks_inertia(moves: tuple[Move, ...]) -> Number:
    """1 in the cases where some move neither accelerates nor brakes, and else 0."""
    lacks = (np.isinf(np.minimum(m.accel, m.decel)) & (m.distance_mm != 0) for m in moves)
    return np.minimum(sum(lacks), 1.0)


def _finite(accel: Number) -> Number:
    return np.where(np.isfinite(accel), accel, 0.0)


def runs(moves: tuple[Move, ...]) -> list[Number]:
    """How many times each move runs on from where it stopped.

    Moves that come back to their start when taken once each repeat over the same ground. Any
    others can only repeat end to end, as an indexing table's steps do.
    """
    gap = np.abs(sum(move.distance_mm for move in moves))
    is_open = gap > 1e-9 * sum(np.abs(move.distance_mm) for move in moves)
    return [np.where(is_open, np.maximum(move.repeat, 1.0), 1.0) for move in moves]


def stops(moves: tuple[Move, ...]) -> list[Number]:
    """Where each move starts and the last one ends, from the near end of the stroke."""
    places: list[Number] = [0.0]
    for move, times in zip(moves, runs(moves), strict=True):
        places.append(places[-1] + times * move.distance_mm)
    nearest = reduce(np.minimum, places)
    return [place - nearest for place in places]


def cycle(motion: Motion) -> Cycle:
    if motion.trace is not None:
        return _recorded_cycle(motion)
    places = stops(motion.moves)
    travel: Number = 0.0
    moving_s: Number = 0.0
    accel: Number = 0.0
    for move in motion.moves:
        travel = travel + move.repeat * np.abs(move.distance_mm)
        moving_s = moving_s + move.repeat * least_seconds(move)
        accel = np.maximum(
            accel, np.maximum(_finite(move.accel), _finite(move.decel)) * (move.distance_mm != 0)
        )
    # Moves that do not come back still must: that travel counts, at their mean speed and load.
    gap = np.abs(sum(move.repeat * move.distance_mm for move in motion.moves))
    gap = np.where(gap > 1e-9 * travel, gap, 0.0)
    least_s = moving_s * (1 + gap / travel) + sum(m.repeat * m.dwell_s for m in motion.moves)
    rate = motion.cycles_per_minute
    # With no stroke given, there is taken to be room to reach the speed.
    speeds = (m.speed if "stroke" in motion.unstated else top_speed(m) for m in motion.moves)
    return Cycle(
        stroke_mm=reduce(np.maximum, places),
        travel_mm=travel + gap,
        gap_mm=gap,
        least_seconds=least_s,
        seconds=least_s if rate is None else 60 / rate,
        top_speed=reduce(np.maximum, speeds),
        top_accel=accel,
    )


def _recorded_cycle(motion: Motion) -> Cycle:
    trace, rate = motion.trace, motion.cycles_per_minute
    assert trace is not None
    recorded = float(trace.summary.distance_mm.sum())
    gap = abs(float(trace.rows.position_mm[-1] - trace.rows.position_mm[0]))
    travel, pace = recorded + gap, trace_pace(motion)
    least_s = 0.0 if trace.seconds is None else trace.seconds / pace * travel / recorded
    seconds = least_s if rate is None else 60 / rate
    speed = pace * (trace.top_speed or TOP_OVER_MEAN_SPEED * 1e-3 * travel / seconds)
    accel = (trace.top_accel or 0.0) * trace_accel_factor(motion)
    return Cycle(trace.stroke_mm, travel, gap, least_s, seconds, speed, accel)


def trace_pace(motion: Motion) -> Number:
    """How many times faster than its rows say a trace runs: a cam turns once a cycle."""
    if motion.trace is None or not motion.trace.by_angle or motion.cycles_per_minute is None:
        return 1.0
    return CAM_TURN_S * motion.cycles_per_minute / 60


def trace_accel_factor(motion: Motion) -> Number:
    return motion.trace_accel_scale * trace_pace(motion) ** 2


def with_least_ramps(motion: Motion) -> Motion:
    """Each ramp that is not stated, as gentle as the distance, the speed and the rate allow.

    Ramps of a add v/2a each to a move's time, and take v²/2a each of its distance.
    """
    if not any(move.unstated for move in motion.moves):
        return motion
    for_rate: Number = 0.0
    hurry: Number = 0.0
    if motion.cycles_per_minute is not None:
        whole = cycle(motion)
        dwells = sum(move.repeat * move.dwell_s for move in motion.moves)
        needed, allowed = whole.least_seconds - dwells, whole.seconds - dwells
        ramps = sum(m.repeat * m.speed * len(m.unstated) / 2 for m in motion.moves)
        ramps = ramps * whole.travel_mm / (whole.travel_mm - whole.gap_mm)
        is_possible = allowed > needed * (1 + 1e-6)
        for_rate = ramps / np.where(is_possible, allowed - needed, np.inf)
        hurry = np.where(is_possible, 0.0, needed / np.where(allowed > 0, allowed, needed))

    def ramped(move: Move) -> Move:
        if not move.unstated:
            return move
        metres = 1e-3 * np.abs(move.distance_mm) + _TINY
        left = np.maximum(
            metres - move.speed**2 * (1 / move.accel + 1 / move.decel) / 2, metres / 2
        )
        to_reach = move.speed**2 * len(move.unstated) / (2 * left)
        # No ramp makes a rate that the speed cannot, so each then takes a third of the time.
        in_thirds = 3 * TOP_OVER_MEAN_SPEED * (move.speed * hurry) ** 2 / metres
        least = np.maximum(np.maximum(to_reach, for_rate), in_thirds)
        counts = (least >= NEGLIGIBLE_ACCEL) & (move.distance_mm != 0)
        ramps: dict[str, Any] = dict.fromkeys(move.unstated, np.where(counts, least, np.inf)[()])
        return move._replace(**ramps)

    return motion._replace(moves=tuple(map(ramped, motion.moves)))


def speed_for_time(distance_mm: Number, seconds: Number, lag: Number, ramps_s: Number) -> Number:
    """The top speed that covers a distance in a time.

    `lag` is Σ 1/a of the ramps given by their acceleration and `ramps_s` the time of those given
    by their duration. If no speed is enough, the result makes the move triangular.
    """
    metres, left = 1e-3 * distance_mm, np.maximum(seconds - ramps_s / 2, seconds / 2)
    return 2 * metres / (left + np.sqrt(np.maximum(left**2 - 2 * lag * metres, 0.0)))
