"""The rows of a long duty that hold the peak of a load, found without trying them all.

Rows are tied into boxes, and those into larger boxes. A convex figure f changes by at most
Σ slope × half width from the middle of a box, so a box that cannot beat the best row is left shut.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from selector.model.columns import Flags, Floats, Ints, in_chunks

# From a wrench of [6, sample, 1] to [..., sample, design].
Figure: TypeAlias = "Callable[[Floats], Floats]"
_Widened: TypeAlias = "Callable[[Floats, Floats], Sequence[Floats]]"

_IN_A_BOX = 32  # neighbouring rows
_RUNS_AT_ONCE = 1000  # to stay in the processor's cache
_FIRST_OPENED = 8  # boxes
_AT_ONCE = 8192  # rows or boxes
_LEVELS = 8  # of each of five components, in the grid that sorts scattered rows
_SAMPLED_RUNS = 512
_SCATTERED = 1.3  # the width of a box of neighbours, over the standard deviation of all the rows
_FAR = 1e9  # N or N·mm, where a figure's slope is read
_STEPS = _FAR * np.hstack([np.eye(6), -np.eye(6), np.zeros((6, 1))])[..., None]
_ROUNDING = 1e-12


class _Boxes(NamedTuple):
    members: Ints  # rows, or smaller boxes, in the order of their boxes
    starts: Ints  # of each box among those, and then their end
    low: Floats  # [6, box, 1]
    high: Floats

    def inside(self, boxes: Ints) -> Ints:
        sizes = self.starts[boxes + 1] - self.starts[boxes]
        firsts = np.repeat(self.starts[boxes] - (sizes.cumsum() - sizes), sizes)
        return self.members[firsts + np.arange(len(firsts))]


class Outermost(NamedTuple):
    """Some rows of a wrench, in boxes if they are many."""

    load: Callable[[Ints | slice], Floats]  # the wrench at any of them
    levels: tuple[_Boxes, ...] = ()  # the smallest boxes first

    @property
    def sizes(self) -> Floats:
        """[6, box, 1]: the largest size of each load, in each of the largest boxes."""
        return np.maximum(-self.levels[-1].low, self.levels[-1].high)

    def shifted(self, change: Floats) -> Outermost:
        """With the same load added to every row."""
        levels = (b._replace(low=b.low + change, high=b.high + change) for b in self.levels)
        return Outermost(lambda rows: self.load(rows) + change, tuple(levels))


def in_boxes(load: Callable[[Ints | slice], Floats], wrench: Floats | None = None) -> Outermost:
    """`load` gives the wrench at some rows, so the whole of it need not be kept."""
    wrench = load(slice(None)) if wrench is None else wrench
    count = wrench.shape[1]
    first = np.arange(0, count, count // _SAMPLED_RUNS + 1)
    runs = wrench[1:, np.minimum(first[:, None] + np.arange(_IN_A_BOX), count - 1), 0]
    widths = np.ptp(runs, axis=2).mean(axis=1) / (runs.std(axis=(1, 2)) + 1e-9)
    # A smooth load's rows are like their neighbours. Others are sorted, so that they are.
    is_scattered = widths.mean() > _SCATTERED * np.mean(widths > 1e-3)
    if is_scattered:
        small = _boxed(wrench, wrench, _cells(wrench, runs))
    else:
        starts = np.append(np.arange(0, count, _IN_A_BOX), count)
        small = _Boxes(np.arange(count, dtype=np.int32), starts, *_of_runs(wrench))
    coarse = _cells((small.low + small.high) / 2, runs) >> 5
    return Outermost(load, (small, _boxed(small.low, small.high, coarse)))


def _of_runs(wrench: Floats) -> Floats:
    """The least and the most of each run of neighbours. It is far quicker than `reduceat`."""
    count = wrench.shape[1]
    ends = np.empty((2, 6, -(-count // _IN_A_BOX)))
    for row, low, high in zip(wrench[..., 0], *ends, strict=True):
        for runs in in_chunks(len(low), _RUNS_AT_ONCE):
            part = row[runs.start * _IN_A_BOX : runs.stop * _IN_A_BOX]
            if missing := -len(part) % _IN_A_BOX:
                part = np.pad(part, (0, missing), "edge")
            across = part.reshape(-1, _IN_A_BOX).T.copy()
            low[runs], high[runs] = across.min(axis=0), across.max(axis=0)
    return ends[..., None]


def _boxed(low: Floats, high: Floats, cells: Any) -> _Boxes:
    """A box for each cell that holds something."""
    members, cells = np.argsort(cells, kind="stable"), cells.astype(np.intp, copy=False)
    sizes = np.bincount(cells)
    ends = np.full((2, 6, len(sizes)), np.array([np.inf, -np.inf])[:, None, None])
    for least, most, lowest, highest in zip(low[..., 0], high[..., 0], *ends, strict=True):
        np.minimum.at(lowest, cells, least)
        np.maximum.at(highest, cells, most)
    filled = np.flatnonzero(sizes)
    return _Boxes(members, np.append(0, sizes[filled].cumsum()), *ends.take(filled, 2)[..., None])


def _cells(wrench: Floats, typical: Floats) -> Any:
    """Each row's cell of a grid, in Morton's order. Less the last five bits, it is coarser."""
    cells, level = np.zeros(wrench.shape[1], np.uint16), np.empty(wrench.shape[1], np.float32)
    for bit, (row, some) in enumerate(zip(wrench[1:, :, 0], typical, strict=True)):
        np.subtract(row, some.min(), out=level, casting="same_kind")
        level *= _LEVELS / max(float(np.ptp(some)), 1e-9)
        digits = np.clip(level, 0, _LEVELS - 1, out=level).astype(np.uint16)
        cells |= (digits * 0b100010001 & 0b10000100001) << bit  # its three bits, five apart
    return cells


class Search:
    """For the `count` rows that are hardest by a convex figure, or by each of several.

    If it is the size of a vector, `planes` may group the components that act square to each other.
    """

    def __init__(self, figure: Figure, count: int = 1, planes: Any = ([1] * 6,)) -> None:
        self.figure, self._count, self._planes = figure, count, np.array(planes)[:, None, :, None]
        self.best: Any = None  # [figure, place, design], so far

    @cached_property
    def _slopes(self) -> Floats:
        """[plane, figure, component, design]."""
        far = _stacked(self.figure(_STEPS))
        return self._planes * (np.maximum(far[:, :6], far[:, 6:12]) + np.abs(far[:, 12:])) / _FAR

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
        widened: _Widened | None = None,
    ) -> Floats:
        """[6, sample, design]: the hardest of the rows, unless an earlier search found harder.

        Where a row counts as more than it is, `of_rows` gives its figure, and `widened` makes a
        box hold whatever its rows may count as.
        """
        found = []
        if rows.levels:
            opened = self._opened(rows.levels, np.arange(rows.levels[-1].low.shape[1]), widened)
            found = [self._tried(rows.load(some), of_rows) for some in opened]
        if not found:
            found.append(self._tried(rows.load(slice(1 if rows.levels else None)), of_rows))
        values, loads = (np.concatenate(each, axis=-2) for each in zip(*found, strict=True))
        leaders = self._leaders(values)
        return np.take_along_axis(loads, leaders[None], axis=2).reshape(6, -1, values.shape[2])

    def _tried(self, load: Floats, of_rows: Figure | None) -> tuple[Floats, Floats]:
        """The leaders' figures and loads."""
        values = _stacked((of_rows or self.figure)(load))
        leaders = self._leaders(values)
        values = np.take_along_axis(values, leaders, axis=1)
        rivals = values if self.best is None else np.hstack([self.best, values])
        self.best = np.take_along_axis(rivals, self._leaders(rivals), axis=1)
        return values, load[:, leaders, 0]

    def _opened(
        self, levels: Sequence[_Boxes], boxes: Ints, widened: _Widened | None
    ) -> Iterator[Ints]:
        """The rows in some of the largest boxes, likeliest first, while any could beat the best."""
        level = levels[-1]
        ends = level.low.take(boxes, axis=1), level.high.take(boxes, axis=1)
        low, high = widened(*ends) if widened else ends
        half = (high - low) / 2
        change = half[..., 0].T @ self._slopes
        change = np.linalg.norm(change, axis=0) if len(change) > 1 else change[0]
        ceiling = _stacked(self.figure(low + half)) + change
        size, is_shut = _FIRST_OPENED, np.ones(len(boxes), bool)
        while len(left := np.flatnonzero(is_shut & self._may_count(ceiling))):
            if len(left) > size:
                lead = ceiling[:, left] - ceiling.max(axis=1, keepdims=True)
                lead /= np.ptp(ceiling, axis=1, keepdims=True) + _ROUNDING
                left = left[np.argpartition(-np.fmax.reduce(lead, (0, 2)), size)[:size]]
            inside = level.inside(boxes[left])
            for some in (inside[rows] for rows in in_chunks(len(inside), _AT_ONCE)):
                yield from self._opened(levels[:-1], some, widened) if levels[1:] else [some]
            size, is_shut[left] = 3 * size, False


def _stacked(figures: Floats) -> Floats:
    """[figure, sample, design]."""
    return figures.reshape(-1, *figures.shape[-2:])
