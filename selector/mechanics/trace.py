"""Reducing a long recording to a summary that a whole catalog can be searched with.

The summary only decides which designs to look at. Every design that is reported is calculated
again on all the rows.
"""

from __future__ import annotations

from itertools import product

import numpy as np

from selector.mechanics.reversals import recorded_short_run_mm
from selector.mechanics.wrench import shifted_along_x
from selector.model.axis import Recording, Trace
from selector.model.columns import Floats, Ints

_KEPT_WHOLE = 1500
_FIRST_DRAW, _STAND_INS, _SPLITS = 65_536, 1024, 10
_RANDOM_DIRECTIONS = 400
_ROWS_AT_ONCE = 8192


def make_trace(name: str, position_mm: Floats, wrench: Floats, time_s: Floats | None) -> Trace:
    """Each row stands for half the travel, and half the time, to each of its neighbours."""
    steps = np.diff(position_mm)
    rows = Recording(position_mm - position_mm.min(), wrench, _halves(np.abs(steps)))
    seconds = top_speed = None
    spent = rows.distance_mm
    if time_s is not None:
        seconds, spent = float(time_s[-1] - time_s[0]), _halves(np.diff(time_s))
        top_speed = 1e-3 * float(np.max(np.abs(steps) / np.diff(time_s)))
    return Trace(
        name=name,
        rows=rows,
        summary=rows if len(position_mm) <= _KEPT_WHOLE else _summary(rows),
        direction=np.sign(_halves(steps)),
        time_share=spent / spent.sum(),
        stroke_mm=float(rows.position_mm.max()),
        seconds=seconds,
        top_speed=top_speed,
        short_run_mm=recorded_short_run_mm(steps),
    )


def _halves(steps: Floats) -> Floats:
    return (np.append(steps, 0.0) + np.append(0.0, steps)) / 2


def _summary(rows: Recording) -> Recording:
    """Stand-ins for the mean load, then the extreme rows for the peaks."""
    values = np.vstack([rows.wrench, rows.position_mm])
    points, distance = _stand_ins(values, rows.distance_mm)
    # A slide table's loads travel a quarter of the stroke each way, and peak in other rows.
    offset = (rows.position_mm - rows.position_mm.max() / 2) / 2
    on_table = np.stack(shifted_along_x(list(rows.wrench), offset))
    extremes = np.union1d(_extreme_rows(values), _extreme_rows(on_table))
    points = np.hstack([points, values[:, extremes]])
    all_distance = np.append(distance, np.zeros(len(extremes)))
    return Recording(points[6], points[:6], all_distance, stand_ins=len(distance))


def _stand_ins(values: Floats, distance: Floats) -> tuple[Floats, Floats]:
    """A stratified sample of the rows, and the travel that each stands for.

    Life goes with the cube of the load, so a large row is likelier to be drawn and stands for less.
    """
    values, distance = values[:, distance > 0], distance[distance > 0]
    scale = np.sqrt(np.average(values**2, axis=1, weights=distance))[:, None] + 1e-300
    loads = (values / scale)[1:6]
    cube = (loads**2).sum(axis=0) ** 1.5
    importance = distance * (cube + np.average(cube, weights=distance) / 4 + 1e-9)
    # A first, large draw in recorded order keeps the sorting into cells cheap.
    first, times = _drawn(importance, _FIRST_DRAW)
    order = np.argsort(_cells(loads[:, first], times), kind="stable")
    second, times = _drawn(times[order], _STAND_INS)
    rows = first[order[second]]
    travel = times * distance[rows] / importance[rows]
    return values[:, rows], travel * (distance.sum() / travel.sum())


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


def _extreme_rows(values: Floats) -> Ints:
    """The rows that reach farthest in many directions.

    A block's load is convex in the wrench, so its peak is at a corner of the rows' convex hull.
    """
    loads = values[1:6] - values[1:6].mean(axis=1, keepdims=True)
    loads = (loads / (loads.std(axis=1, keepdims=True) + 1e-300)).astype(np.float32)
    lattice = np.array(list(product((-1.0, 0.0, 1.0), repeat=5)))
    scattered = np.random.default_rng(0).normal(size=(_RANDOM_DIRECTIONS, 5))
    directions = np.vstack([lattice, scattered]).astype(np.float32)
    farthest = np.full(len(directions), -np.inf)
    rows = np.zeros(len(directions), np.intp)
    lengths, remoteness = np.linalg.norm(directions, axis=1), np.linalg.norm(loads, axis=0)
    outermost_first = np.argsort(-remoteness)
    for start in range(0, loads.shape[1], _ROWS_AT_ONCE):
        some = outermost_first[start : start + _ROWS_AT_ONCE]
        # No row reaches farther in any direction than its distance from the middle.
        is_open = farthest < lengths * remoteness[some[0]]
        if not is_open.any():
            break
        reach = directions[is_open] @ loads[:, some]
        best = reach.argmax(axis=1)
        value = reach[np.arange(len(best)), best]
        rows[is_open] = np.where(value > farthest[is_open], some[best], rows[is_open])
        farthest[is_open] = np.maximum(value, farthest[is_open])
    return np.unique(np.concatenate([rows, values.argmin(axis=1), values.argmax(axis=1)]))
