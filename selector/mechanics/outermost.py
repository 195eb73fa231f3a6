"""The rows of a long duty that hold the peak of a load, found without trying them all.

Rows are tied into boxes, and those into larger boxes. A convex figure f changes by at most
Σ slope × half width from the middle of a box, so a box that cannot beat the best row is left shut.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from selector.model.columns import Flags, Floats, Ints

# From a wrench of [6, sample, 1] to [..., sample, design].
Figure: TypeAlias = "Callable[[Floats], Floats]"

_IN_A_BOX = 32
_FIRST_OPENED, _MOST_OPENED = 16, 256  # boxes at once
_LEVELS = 8  # of each of five components, in the grid that sorts scattered rows
_SCATTERED = 1.3  # the width of a box of neighbours, over the standard deviation of all the rows
_FAR = 1e9  # N or N·mm, where a figure's slope is read
_STEPS = _FAR * np.hstack([np.eye(6), -np.eye(6), np.zeros((6, 1))])[..., None]
_ROUNDING = 1e-12


class _Boxes(NamedTuple):
    members: Ints  # [box, place]: rows, or smaller boxes
    low: Floats  # [6, box, 1]
    high: Floats


class Outermost(NamedTuple):
    """Some rows of a wrench, in boxes if they are many."""

    load: Callable[[Ints | slice], Floats]  # the wrench at any of them
    levels: tuple[_Boxes, ...] = ()  # the smallest boxes first

    def shifted(self, change: Floats) -> Outermost:
        """With the same load added to every row."""
        levels = (
            _Boxes(members, low + change, high + change) for members, low, high in self.levels
        )
        return Outermost(lambda rows: self.load(rows) + change, tuple(levels))


def in_boxes(load: Callable[[Ints | slice], Floats]) -> Outermost:
    """`load` gives the wrench at some rows, so it need not be kept."""
    wrench = load(slice(None))
    small = _boxed(wrench, wrench)
    return Outermost(load, (small, _boxed(small.low, small.high)))


def _boxed(low: Floats, high: Floats) -> _Boxes:
    """A smooth load's rows are like their neighbours. Others are sorted, so that they are."""
    count, step = low.shape[1], low.shape[1] // 4096 + 1
    first = np.arange(0, max(count - _IN_A_BOX, 1), 8 * step)
    runs = low[1:, np.minimum(first[:, None] + np.arange(_IN_A_BOX), count - 1), 0]
    widths = np.ptp(runs, axis=2).mean(axis=1) / (runs.std(axis=(1, 2)) + 1e-9)
    order = None
    if widths.mean() > _SCATTERED * np.mean(widths > 1e-3):
        order = np.argsort(_cells(low[1:, :, 0], runs), kind="stable")
    starts = np.arange(0, count, _IN_A_BOX)
    ends = np.empty((2, 6, len(starts), 1))
    for component, (least, most) in enumerate(zip(low[..., 0], high[..., 0], strict=True)):
        if order is not None:
            least = least.take(order)
            most = least if high is low else most.take(order)
        ends[:, component, :, 0] = (
            np.minimum.reduceat(least, starts),
            np.maximum.reduceat(most, starts),
        )
    members = np.pad(np.arange(count) if order is None else order, (0, -count % _IN_A_BOX), "edge")
    return _Boxes(members.reshape(-1, _IN_A_BOX), *ends)


def _cells(values: Floats, typical: Floats) -> Any:
    """Each row's cell of a grid, numbered in Morton's order, so that near cells stay together."""
    cells, level = np.zeros(values.shape[1], np.uint16), np.empty(values.shape[1], np.float32)
    for bit, (row, some) in enumerate(zip(values, typical, strict=True)):
        np.subtract(row, some.min(), out=level, casting="same_kind")
        level *= _LEVELS / max(float(np.ptp(some)), 1e-9)
        digits = np.clip(level, 0, _LEVELS - 1, out=level).astype(np.uint16)
        cells |= (digits * 0b100010001 & 0b10000100001) << bit  # its three bits, five apart
    return cells


class Search:
    """For the `count` rows that are hardest by a convex figure, or by each of several."""

    def __init__(self, figure: Figure, count: int = 1) -> None:
        self.figure, self._count = figure, count
        self.best: Any = None  # [figure, place, design], so far

    @cached_property
    def _slopes(self) -> Floats:
        """[figure, component, design]."""
        far = _stacked(self.figure(_STEPS))
        return (np.maximum(far[:, :6], far[:, 6:12]) + np.abs(far[:, 12:])) / _FAR

    def _may_count(self, ceiling: Floats) -> Flags:
        if self.best is None or self.best.shape[1] < self._count:
            return np.ones(ceiling.shape[1], bool)
        bar = self.best.min(axis=1, keepdims=True)
        bar += _ROUNDING * np.abs(bar)
        return np.asarray((ceiling > bar).any(axis=(0, 2)))

    def _leaders(self, values: Floats) -> Ints:
        if self._count == 1:
            return values.argmax(axis=1, keepdims=True)
        count = min(self._count, values.shape[1])
        return np.argpartition(values, -count, axis=1)[:, -count:]

    def through(
        self,
        rows: Outermost,
        of_rows: Figure | None = None,
        widened: Callable[[Floats, Floats], Sequence[Floats]] | None = None,
    ) -> Floats:
        """[6, sample, design]: the hardest of the rows, unless an earlier search found harder.

        Where a row counts as more than it is, `of_rows` gives its figure, and `widened` makes a
        box hold whatever its rows may count as.
        """
        found = []

        def try_out(load: Floats) -> None:
            values = _stacked((of_rows or self.figure)(load))
            leaders = self._leaders(values)
            values = np.take_along_axis(values, leaders, axis=1)
            found.append((values, load[:, leaders, 0]))
            if self.best is not None:
                values = np.hstack([self.best, values])
                values = np.take_along_axis(values, self._leaders(values), axis=1)
            self.best = values

        def open_up(depth: int, boxes: Ints) -> None:
            members, low, high = rows.levels[depth]
            ends = low.take(boxes, axis=1), high.take(boxes, axis=1)
            low, high = widened(*ends) if widened else ends
            half = (high - low) / 2
            ceiling = _stacked(self.figure(low + half)) + half[..., 0].T @ self._slopes
            size, is_shut = _FIRST_OPENED, np.ones(len(boxes), bool)
            while len(left := np.flatnonzero(is_shut & self._may_count(ceiling))):
                if len(left) > size:
                    lead = ceiling[:, left] - ceiling.max(axis=1, keepdims=True)
                    lead /= np.ptp(ceiling, axis=1, keepdims=True) + _ROUNDING
                    left = left[np.argpartition(-np.fmax.reduce(lead, (0, 2)), size)[:size]]
                inside = members[boxes[left]].ravel()
                if depth:
                    open_up(depth - 1, inside)
                else:
                    try_out(rows.load(inside))
                size, is_shut[left] = _MOST_OPENED, False

        if rows.levels:
            open_up(len(rows.levels) - 1, np.arange(len(rows.levels[-1].members)))
        if not found:
            try_out(rows.load(slice(1 if rows.levels else None)))
        values, loads = (np.concatenate(each, axis=-2) for each in zip(*found, strict=True))
        leaders = self._leaders(values)
        return np.take_along_axis(loads, leaders[None], axis=2).reshape(6, -1, values.shape[2])


def _stacked(figures: Floats) -> Floats:
    """[figure, sample, design]."""
    return figures.reshape(-1, *figures.shape[-2:])
