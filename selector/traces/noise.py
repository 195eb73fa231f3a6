"""How much of a logged position is the encoder's noise, in mm.

The method is ours. Noise is what the size of one count explains, or what shows in nearly every
row. Neither grows when a cycle is repeated, so a shock is never taken for noise because it recurs.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from selector.model.columns import Floats, Ints

FEWEST_ROWS = 24  # in fewer, noise cannot be told from motion
_ENCODER_MM = 0.02  # the most noise that is put down to an encoder without a warning
_FINE_COUNT_MM = 0.005  # a larger count is believed only if its zigzags are common
_WORST_SIGMAS = 6.0  # random noise stays within this, even over a million rows
_ORDER, _MOST_LAG, _WINDOWS, _STEADY_ROWS = 6, 7, 2048, 32
_LOWER_QUARTILE = 0.3186  # of the size of a normal variable, in standard deviations


class Noise(NamedTuple):
    from_counts: float = 0.0  # the most that whole counts add to a second difference
    sigma: float = 0.0  # the standard deviation of the random part
    is_doubtful: bool = False  # it is more than an encoder explains, and may be vibration

    def in_second_difference(self, averaged: int = 1) -> float:
        """The most that noise adds to x₋ − 2x + x₊, in a mean over `averaged` rows."""
        return max(self.from_counts, _WORST_SIGMAS * self.sigma * (6 / averaged) ** 0.5)

    @property
    def in_position(self) -> float:
        """The most that a logged position is off by."""
        return max(self.from_counts / 2, _WORST_SIGMAS * self.sigma)


def encoder_noise(time_s: Floats, values: Floats, second: Floats) -> Noise:
    """`second` holds the second differences of the values, with uneven times allowed for."""
    if len(values) < FEWEST_ROWS:
        return Noise()
    steps, stroke = np.diff(values), float(np.ptp(values))
    from_counts = _from_counts(steps, second, stroke)
    # Drawn at random, so that no rhythm of the log can hide.
    rows = np.arange(len(values) - _ORDER)
    if len(rows) > 4 * _WINDOWS:
        rows = np.random.default_rng(0).integers(len(rows), size=4 * _WINDOWS)
    around = values[np.minimum(rows[:, None] + np.arange(_STEADY_ROWS), len(values) - 1)]
    moved = np.diff(around) * np.sign(around[:, -1:] - around[:, :1])
    is_still = np.ptp(around, axis=1) < 2 * _ENCODER_MM
    is_steady = moved.min(axis=1) > moved.max(axis=1) / 4
    is_fast = is_steady & (moved.mean(axis=1) > moved[is_steady].mean(axis=1).max(initial=0) / 2)
    everywhere, still, fast = (
        _sigma(time_s, values, some) for some in (rows, rows[is_still], rows[is_fast])
    )
    # Moves of a few rows each would pass for noise.
    if np.quantile(np.abs(steps[rows]), 0.9) > stroke / 40:
        everywhere = 0.0
    sigma = max(everywhere, still, fast)
    return Noise(from_counts, sigma, sigma > max(_ENCODER_MM / 3, from_counts / 2))


def _from_counts(steps: Floats, second: Floats, stroke: float) -> float:
    """Counts make the acceleration zigzag from row to row, by a few counts at most."""
    change = np.diff(second).astype(np.float32)
    turns = np.flatnonzero(change[:-1] * change[1:] < -1e-18)
    before, after = np.abs(change[turns]), np.abs(change[turns + 1])
    # The end of a ramp, with one count beside it, is no larger a zigzag than that count.
    sizes = np.minimum(np.maximum(before, after), 2 * np.minimum(before, after))
    count = _count_size(steps)
    # A made-up motion with round figures also moves in whole steps, but seldom zigzags.
    is_common = np.count_nonzero(sizes > count / 2) > np.count_nonzero(steps) / 20
    if not is_common or count > stroke / 50:
        count = min(count, _FINE_COUNT_MM, stroke / 50)
    # A position that wavers by a count each way makes zigzags of up to eight.
    largest = float(sizes.max(where=sizes < 8.5 * count, initial=0.0))
    return max(0.7 * largest, 2 * min(count, largest))


def _count_size(steps: Floats) -> float:
    """The size that the small steps are whole numbers of, by Euclid's method. 0 if there is none.

    It need only fit roughly, since a count of 20/4096 mm may be printed to three places.
    """
    sizes = np.abs(steps)
    count = float(sizes.min(where=sizes > 1e-9, initial=np.inf))
    changes = np.abs(np.diff(steps[: 100 * _WINDOWS]))
    sizes = np.append(sizes[sizes < 10 * count][: 10 * _WINDOWS], changes)
    while 1e-7 < count < np.inf:
        if len(ones := sizes[(sizes > 0.9 * count) & (sizes < 1.3 * count)]):
            count = float(ones.mean())
        in_counts = sizes[(sizes > 0.3 * count) & (sizes < 4.5 * count)] / count
        off = np.abs(in_counts - np.round(in_counts))
        if np.count_nonzero(off > 0.3) <= len(off) / 20:
            return count
        count *= float(np.median(off[off > 0.3]))
    return 0.0


def _sigma(time_s: Floats, values: Floats, rows: Ints) -> float:
    """The random noise in the quietest quarter of the windows that start at these rows.

    A divided difference of high order cancels smooth motion. Noise gives the same result from
    every row as from every second, third and so on, and a vibration does not, so the least counts.
    """
    rows, found = rows[:: len(rows) // _WINDOWS + 1], []
    for lag in range(1, _MOST_LAG + 1):
        window = rows[rows + _ORDER * lag < len(values), None] + lag * np.arange(_ORDER + 1)
        if len(window) < FEWEST_ROWS:
            break
        time = time_s[window] - time_s[window[:, :1]]
        time /= time[:, -1:]
        weights = 1 / (time[:, :, None] - time[:, None, :] + np.eye(_ORDER + 1)).prod(axis=2)
        rough = (weights * (values[window] - values[window[:, :1]])).sum(axis=1)
        found.append(np.quantile(np.abs(rough) / np.linalg.norm(weights, axis=1), 0.25))
    return float(min(found, default=0.0)) / _LOWER_QUARTILE


def scatter(values: Floats) -> float:
    """The usual size of a zigzag, up, down and up again, in the rows that change at all.

    A machine's own ramps and swings take more rows than that.
    """
    change = np.diff(values)
    first, second, third = change[:-2], -change[1:-1], change[2:]
    size = np.maximum(
        np.minimum(np.minimum(first, second), third), -np.maximum(np.maximum(first, second), third)
    )
    changing = size[second != 0]
    if len(changing) < FEWEST_ROWS:
        return 0.0
    return max(float(np.quantile(changing[:: len(changing) // 100_000 + 1], 0.98)), 0.0)
