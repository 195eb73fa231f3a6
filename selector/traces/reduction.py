"""A recording, and what a long one is reduced to so that a whole catalog can be searched with it.

The summary only decides which designs to look at. Every design that is reported is calculated
again on all the rows.
"""

from __future__ import annotations

from concurrent.futures import ThreadPoolExecutor
from functools import cache
from itertools import product
from typing import TYPE_CHECKING

import numpy as np

from selector.mechanics.duty.reversals import recorded_short_run_mm
from selector.mechanics.wrench import shifted_along_x
from selector.model.axis import Recording, Trace
from selector.model.columns import Floats, Ints

if TYPE_CHECKING:
    from selector.traces.smoothing import Derived

_KEPT_WHOLE = 1500
_FIRST_DRAW, _STAND_INS, _SPLITS = 65_536, 1024, 10
_RANDOM_DIRECTIONS = 400
_ROWS_AT_ONCE = 512
_OUTERMOST = 70_000  # rows, beyond which the extremes of a summary are not sought
# Each level of acceleration over the one before, and the least level over the largest.
_FINE_LEVELS, _COARSE_LEVELS, _LEAST_LEVEL = 1.005, 1.15, 1e-3


def make_trace(
    name: str,
    position_mm: Floats,
    wrench: Floats,
    time_s: Floats | None,
    accel: Floats | None,
    motion: Derived | None,
) -> Trace:
    """Each row stands for half the travel, and half the time, to each of its neighbours."""
    steps = np.diff(position_mm) if motion is None else motion.steps_mm
    rows = Recording(position_mm - position_mm.min(), wrench, _halves(np.abs(steps)), accel=accel)
    spent = rows.distance_mm if time_s is None else _halves(np.diff(time_s))
    has_loads, is_long = bool(wrench.any()), len(position_mm) > _KEPT_WHOLE
    trace = Trace(
        name=name,
        rows=rows,
        summary=_summary(rows, has_loads) if is_long else rows,
        direction=np.sign(_halves(steps)),
        time_share=spent / spent.sum(),
        stroke_mm=float(rows.position_mm.max()),
        seconds=None if time_s is None else float(time_s[-1] - time_s[0]),
        top_speed=None if motion is None else motion.top_speed,
        top_accel=None if accel is None else float(np.abs(accel).max()),
        short_run_mm=recorded_short_run_mm(steps, 0.0 if motion is None else motion.noise_mm),
        has_loads=has_loads,
    )
    is_only_motion = is_long and accel is not None and not has_loads
    return trace._replace(by_accel=_by_accel(trace)) if is_only_motion else trace


def _halves(steps: Floats) -> Floats:
    halves = np.append(steps, 0.0)
    halves[1:] += steps
    halves /= 2
    return halves


def _by_accel(trace: Trace) -> Trace:
    """The same travel and time at levels of acceleration, for loads that follow from that alone.

    Each row is shared between the levels on either side of it. A block's load is convex in the
    acceleration, so this cannot lower the mean load, and the outer levels are real rows.
    """
    accel, parts = trace.rows.accel, []
    assert accel is not None
    for way in (-1.0, 0.0, 1.0):
        if (rows := trace.direction == way).any():
            amounts = trace.rows.distance_mm[rows], trace.time_share[rows]
            shared = _on_levels(accel[rows], amounts, _FINE_LEVELS)
            parts.append(np.vstack([shared, np.full(shared.shape[1], way)]))
    level, distance, time_share, direction = np.hstack(parts)

    def recording(accel: Floats, distance: Floats) -> Recording:
        return Recording(np.zeros_like(accel), np.zeros((6, len(accel))), distance, accel=accel)

    return trace._replace(
        rows=recording(level, distance),
        summary=recording(*_on_levels(level, (distance,), _COARSE_LEVELS)),
        direction=direction,
        time_share=time_share,
    )


def _on_levels(accel: Floats, amounts: tuple[Floats, ...], step: float) -> Floats:
    """[the level and each amount, level], of the levels that some row is next to."""
    least, most = accel.min(), accel.max()
    sizes = max(most, -least) * step ** -np.arange(np.log(_LEAST_LEVEL) / -np.log(step))
    levels = np.unique(np.clip([*-sizes, 0.0, *sizes, least, most], least, most))
    place = np.interp(accel, levels, np.arange(len(levels), dtype=float))
    below = place.astype(np.intp)
    place -= below

    def shared(amount: Floats | None) -> Floats:
        upper = np.bincount(below, place if amount is None else place * amount, len(levels))
        return np.bincount(below, amount, len(levels)) - upper + np.append(0.0, upper[:-1])

    return np.stack([levels, *map(shared, amounts)])[:, shared(None) > 0]


def _summary(rows: Recording, has_loads: bool) -> Recording:
    """Stand-ins for the mean load, then the extreme rows for the peaks."""
    inertia = [] if rows.accel is None else [rows.accel]
    # A slide table's loads travel a quarter of the stroke each way, and peak in other rows.
    offset = (rows.position_mm - rows.position_mm.max() / 2) / 2
    loads = [*rows.wrench[1:], *inertia] if has_loads else [offset, *inertia]
    sets = [loads]
    if has_loads:
        sets.append([*map(np.asarray, shifted_along_x(list(rows.wrench), offset)[1:]), *inertia])
    with ThreadPoolExecutor(1) as other_core:
        found = other_core.map(_extreme_rows, sets)
        drawn, distance = _stand_ins(loads, rows.distance_mm)
        extremes = list(found)
    extremes += [np.array([row.argmin(), row.argmax()]) for row in (rows.wrench[0], offset)]
    kept = np.append(drawn, np.unique(np.concatenate(extremes)))
    return Recording(
        rows.position_mm[kept],
        rows.wrench[:, kept],
        np.pad(distance, (0, len(kept) - len(drawn))),
        stand_ins=len(drawn),
        accel=None if rows.accel is None else rows.accel[kept],
    )


def _stand_ins(loads: list[Floats], distance: Floats) -> tuple[Ints, Floats]:
    """A stratified sample of the rows, and the travel that each stands for.

    Life goes with the cube of the load, so a large row is likelier to be drawn and stands for less.
    """
    travel_share, cube, scales = distance / distance.sum(), np.zeros(len(distance)), []
    square = np.empty(len(distance))
    for row in loads:
        np.square(row, out=square)
        scales.append(float(square @ travel_share) + 1e-200)
        cube += np.divide(square, scales[-1], out=square)
    cube *= distance > 0
    cube *= np.sqrt(cube, out=square)
    cube += cube @ travel_share / 4 + 1e-9
    importance = np.multiply(distance, cube, out=cube)
    # A first, large draw in recorded order keeps the sorting into cells cheap.
    first, times = _drawn(importance, _FIRST_DRAW)
    scaled = np.stack([row[first] for row in loads]) / np.sqrt(scales)[:, None]
    order = np.argsort(_cells(scaled, times), kind="stable")
    second, times = _drawn(times[order], _STAND_INS)
    rows = first[order[second]]
    travel = times * distance[rows] / importance[rows]
    return rows, travel * (distance.sum() / travel.sum())


def _drawn(weight: Floats, count: int) -> tuple[Ints, Floats]:
    """Rows, and how often each is drawn: once from each equal share of the weight.

    The place within a share is random, so that no rhythm of the recording can hide.
    """
    reached = np.cumsum(weight)
    draws = (np.arange(count) + np.random.default_rng(0).random(count)) * (reached[-1] / count)
    rows, times = np.unique(np.searchsorted(reached, draws), return_counts=True)
    return rows, times.astype(float)


def _cells(loads: Floats, weight: Floats) -> Ints:
    """Numbers that are close for like rows: each cell is halved, in turn, where it is widest."""
    rows = np.arange(len(weight))
    cell = np.zeros(len(weight), np.intp)
    for _ in range(_SPLITS):
        spread = loads - _cell_means(loads, weight, cell)[:, cell]
        widest = _cell_means(spread**2, weight, cell).argmax(axis=0)
        cell = _renumbered(2 * cell + (spread[widest[cell], rows] > 1e-12))
    return cell


def _renumbered(cell: Ints) -> Ints:
    return (np.cumsum(np.bincount(cell) > 0) - 1)[cell]


def _cell_means(values: Floats, weight: Floats, cell: Ints) -> Floats:
    total = np.bincount(cell, weight)
    return np.stack([np.bincount(cell, row * weight) / total for row in values])


def _extreme_rows(loads: list[Floats]) -> Ints:
    """The rows that reach farthest in many directions.

    A block's load is convex in the wrench, so its peak is at a corner of the rows' convex hull.
    """
    scaled = np.empty((len(loads), len(loads[0])), np.float32)
    for target, row in zip(scaled, loads, strict=True):
        np.subtract(row, row.mean(), out=target, casting="same_kind")
        target /= max(float(np.sqrt(target @ target / len(target))), 1e-20)
    directions = _directions(len(loads))
    farthest = np.full(len(directions), -np.inf)
    rows = np.zeros(len(directions), np.intp)
    remoteness = np.sqrt(np.einsum("lr,lr->r", scaled, scaled))
    outermost = np.argpartition(-remoteness, min(_OUTERMOST, len(remoteness) - 1))[:_OUTERMOST]
    outermost = outermost[np.argsort(-remoteness[outermost])]
    for start in range(0, len(outermost), _ROWS_AT_ONCE):
        some = outermost[start : start + _ROWS_AT_ONCE]
        # No row reaches farther in any direction than its distance from the middle.
        if not (is_open := farthest < remoteness[some[0]]).any():
            break
        reach = directions[is_open] @ scaled[:, some]
        value = reach.max(axis=1)
        gains = np.flatnonzero(value > farthest[is_open])
        ways = np.flatnonzero(is_open)[gains]
        rows[ways], farthest[ways] = some[reach[gains].argmax(axis=1)], value[gains]
    ends = [row.argmin() for row in loads] + [row.argmax() for row in loads]
    return np.union1d(rows, ends)


@cache
def _directions(dimensions: int) -> Floats:
    """Of unit length: every mix of signs, and more at random."""
    lattice = np.array([way for way in product((-1.0, 0.0, 1.0), repeat=dimensions) if any(way)])
    count = _RANDOM_DIRECTIONS if dimensions > 2 else _RANDOM_DIRECTIONS // 10
    ways = np.vstack([lattice, np.random.default_rng(0).normal(size=(count, dimensions))])
    return (ways / np.linalg.norm(ways, axis=1, keepdims=True)).astype(np.float32)
