"""Reducing a long recording to a summary that a whole catalog can be searched with.

The summary only decides which designs to look at. Every design that is reported is calculated
again on all the rows.
"""

from __future__ import annotations

from itertools import product

import numpy as np

from selector.model.axis import Recording, Trace
from selector.model.columns import Floats, Ints

_KEPT_WHOLE = 1500
_SPLITS = 4
_RANDOM_DIRECTIONS = 400
_ROWS_AT_ONCE = 8192
# Eight points with these signs have zero mean and unit covariance in seven dimensions.
_HADAMARD = np.kron(np.kron([[1, 1], [1, -1]], [[1, 1], [1, -1]]), [[1, 1], [1, -1]])[1:]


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
    )


def _halves(steps: Floats) -> Floats:
    return (np.append(steps, 0.0) + np.append(0.0, steps)) / 2


def _summary(rows: Recording) -> Recording:
    """Stand-ins for the mean load, then the extreme rows for the peaks."""
    values = np.vstack([rows.wrench, rows.position_mm])
    points, distance = _stand_ins(values, rows.distance_mm)
    extremes = _extreme_rows(values)
    points = np.hstack([points, values[:, extremes]])
    all_distance = np.append(distance, np.zeros(len(extremes)))
    return Recording(points[6], points[:6], all_distance, stand_ins=len(distance))


def _stand_ins(values: Floats, distance: Floats) -> tuple[Floats, Floats]:
    """For each cluster of like rows, eight points with the same mean and covariance."""
    values, distance = values[:, distance > 0], distance[distance > 0]
    scale = np.sqrt(np.average(values**2, axis=1, weights=distance))[:, None] + 1e-300
    values = values / scale
    cell = _cells(values, distance)
    weight = np.bincount(cell, distance)
    mean = _cell_means(values, distance, cell)
    spread = values - mean[:, cell]
    covariance = np.stack([_cell_means(spread * row, distance, cell) for row in spread])
    sizes, axes = np.linalg.eigh(covariance.transpose(2, 0, 1))
    points = mean.T[:, :, None] + (axes * np.sqrt(np.maximum(sizes, 0))[:, None]) @ _HADAMARD
    count = _HADAMARD.shape[1]
    return np.hstack(list(points)) * scale, np.repeat(weight / count, count)


def _cells(values: Floats, distance: Floats) -> Ints:
    # Life goes with the cube of the load, so rare large rows get cells of their own.
    middle = np.average(values[:6], axis=1, weights=distance)[:, None]
    remoteness = np.sqrt(((values[:6] - middle) ** 2).sum(axis=0))
    cell = _renumbered(np.log2(np.maximum(remoteness, 0.5) * 2).astype(np.intp))
    guide_loads = values[1:6]
    for _ in range(_SPLITS):
        spread = guide_loads - _cell_means(guide_loads, distance, cell)[:, cell]
        widest = _cell_means(spread**2, distance, cell).argmax(axis=0)
        cell = _renumbered(2 * cell + (spread[widest[cell], np.arange(len(cell))] > 1e-12))
    return cell


def _renumbered(cell: Ints) -> Ints:
    return (np.cumsum(np.bincount(cell) > 0) - 1)[cell]


def _cell_means(values: Floats, distance: Floats, cell: Ints) -> Floats:
    weight = np.bincount(cell, distance)
    return np.stack([np.bincount(cell, row * distance) / weight for row in values])


def _extreme_rows(values: Floats) -> Ints:
    """The rows that reach farthest in many directions.

    A block's load is convex in the wrench, so its peak is at a corner of the rows' convex hull.
    """
    loads = values[1:6] - values[1:6].mean(axis=1, keepdims=True)
    loads = (loads / (np.abs(loads).max(axis=1, keepdims=True) + 1e-300)).astype(np.float32)
    lattice = np.array(list(product((-1.0, 0.0, 1.0), repeat=5)))
    scattered = np.random.default_rng(0).normal(size=(_RANDOM_DIRECTIONS, 5))
    directions = np.vstack([lattice, scattered]).astype(np.float32)
    farthest = np.full(len(directions), -np.inf)
    rows = np.zeros(len(directions), np.intp)
    for start in range(0, loads.shape[1], _ROWS_AT_ONCE):
        reach = directions @ loads[:, start : start + _ROWS_AT_ONCE]
        best = reach.argmax(axis=1)
        value = reach[np.arange(len(best)), best]
        rows = np.where(value > farthest, start + best, rows)
        farthest = np.maximum(value, farthest)
    return np.unique(np.concatenate([rows, values.argmin(axis=1), values.argmax(axis=1)]))
