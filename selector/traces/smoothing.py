"""Speed and acceleration from logged positions or speeds, without the encoder's steps and noise.

The method is ours. Differences are taken over more and more rows, until their scatter is small
beside their peak. Each result is a mean of the real acceleration with positive weights, on even
or uneven times, so a sudden ramp never overshoots, as it does under a fitted polynomial.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import Literal, NamedTuple

import numpy as np

from selector.model.columns import Floats

_QUIET_SHARE = 0.025  # of the peak: scatter below this needs no more smoothing
_QUIET_M_S2 = 0.002
_WORST_OVER_SCATTER = 3.0  # how far noise may reach, over the scatter that is measured
_BEYOND_DOUBT = 5.0
_FEWEST_ROWS = 24  # in fewer, noise cannot be told from motion
_ODD_ROWS = 8  # so many zigzags may be real blows or bad rows, and are not taken for noise
_HELD_SHARE = 0.75  # a peak that keeps less than this under twice the smoothing is barely seen
_EDGE_SHARE = 0.42
_MOST_NOISE_MM = 0.02
_ROWS_AT_ONCE = 16_384  # to stay in the processor's cache


class Derived(NamedTuple):
    """What the rows of a log come to, in mm, m/s, m/s² and s."""

    steps_mm: Floats  # [row - 1], signed
    accel: Floats  # [row]
    top_speed: float
    smoothed_s: float  # the time that a row's acceleration is a mean over; 0 if not smoothed
    noise_mm: float
    is_resolved: bool  # the hardest acceleration lasts long enough for its height to be seen


class _Level(NamedTuple):
    """The acceleration from differences over `reach` rows each way."""

    reach: int
    accel: Floats
    peak: float
    scatter: float

    @property
    def sure_peak(self) -> float:
        return self.peak - _BEYOND_DOUBT * self.scatter


def derived(time_s: Floats, position_mm: Floats, speed: Floats | None = None) -> Derived:
    """From the speeds if they are given, and otherwise from the positions."""
    steps = np.diff(position_mm)
    if len(time_s) < 3:
        top = 1e-3 * float(np.abs(steps[0]) / np.ptp(time_s))
        return Derived(steps, np.zeros(len(time_s)), top, 0.0, 0.0, is_resolved=False)
    level = _chosen(_levels(time_s, position_mm, speed))
    reach, period = level.reach, float(np.median(np.diff(time_s[:100_000])))
    if reach > 1:
        # Steps to and fro at a standstill are not travel.
        noise = _around(np.add, position_mm, reach // 2, "edge") / (reach | 1) - position_mm
        steps += np.diff(np.clip(noise, -_MOST_NOISE_MM, _MOST_NOISE_MM))
    is_resolved = 4 * reach < len(time_s) and (
        level.peak < 100 * _QUIET_M_S2
        or _peak(_accel(time_s, position_mm, speed, 2 * reach)) >= _HELD_SHARE * level.peak
    )
    speed_noise = _WORST_OVER_SCATTER * level.scatter * reach * period
    return Derived(
        steps_mm=steps,
        accel=with_sharp_edges(level.accel, reach),
        top_speed=_top_speed(time_s, position_mm, reach, speed_noise),
        smoothed_s=2 * reach * period * (reach > 1),
        noise_mm=min(1000 * speed_noise * reach * period, _MOST_NOISE_MM),
        is_resolved=is_resolved,
    )


def _levels(time_s: Floats, position_mm: Floats, speed: Floats | None) -> Iterator[_Level]:
    reach = 1
    least_scatter = 0.0 if speed is None else scatter(np.diff(speed) / np.diff(time_s)) / 2
    while reach == 1 or 8 * reach < len(time_s):
        accel = _accel(time_s, position_mm, speed, reach)
        if reach == 1:  # lone steps between level rows zigzag only in their differences
            least_scatter = max(least_scatter, scatter(np.diff(accel)) / 2)
        level = _Level(reach, accel, _peak(accel), max(scatter(accel, reach), least_scatter))
        yield level
        # Steps can beat with the rows so that few zigzags show. Noise falls no faster than this.
        reach = max(reach + 1, round(1.5 * reach))
        least_scatter = level.scatter * (level.reach / reach) ** (2.5 if speed is None else 2)


def _chosen(levels: Iterator[_Level]) -> _Level:
    """The first quiet level, unless a noisier one shows a higher peak beyond doubt."""
    surest = None
    for level in levels:
        if surest is None or level.sure_peak > surest.sure_peak:
            surest = level
        if level.scatter <= max(_QUIET_SHARE * level.peak, _QUIET_M_S2):
            return surest if surest.sure_peak > level.peak else level
    assert surest is not None
    return surest


def _accel(time_s: Floats, position_mm: Floats, speed: Floats | None, reach: int) -> Floats:
    if speed is None:
        mean = _mean_speeds(time_s, position_mm, reach)
        gained = mean[reach:] - mean[:-reach]
        gained *= 2
    else:
        gained = speed[2 * reach :] - speed[: -2 * reach]
    gained /= time_s[2 * reach :] - time_s[: -2 * reach]
    if reach > 1:
        gained = _around(np.add, gained, reach // 2, "symmetric")
        gained /= reach | 1
    return np.pad(gained, reach, mode="edge")


def _around(
    join: np.ufunc, values: Floats, reach: int, ends: Literal["edge", "symmetric"]
) -> Floats:
    """Each row joined with `reach` rows each way. Loading SciPy's filters takes longer."""
    padded, result = np.pad(values, reach, mode=ends), np.empty(len(values))
    at_once = max(_ROWS_AT_ONCE, 4 * reach)
    for start in range(0, len(values), at_once):
        runs, total = padded[start : start + at_once + 2 * reach], result[start : start + at_once]
        total[:], done = runs[: len(total)], 1
        # Runs of 2, 4, 8 … rows make up the rest of the window, as its binary digits say.
        for digit in range(reach.bit_length()):
            runs = join(runs[: -(1 << digit)], runs[1 << digit :])
            if reach >> digit & 1:
                join(total, runs[done : done + len(total)], out=total)
                done += 2 << digit
    return result


def _mean_speeds(time_s: Floats, position_mm: Floats, reach: int) -> Floats:
    mean = position_mm[reach:] - position_mm[:-reach]
    mean /= time_s[reach:] - time_s[:-reach]
    mean *= 1e-3
    return mean


def _peak(values: Floats) -> float:
    return float(max(values.max(), -values.min()))


def scatter(values: Floats, reach: int = 1) -> float:
    """The size of the larger zigzags: up, down and up again, `reach` rows at a time.

    A machine's own ramps and swings take more rows than that.
    """
    if len(values) < _FEWEST_ROWS:
        return 0.0
    lag = min(reach, 2)
    values = values[:: reach // lag]
    change = np.subtract(values[lag:], values[:-lag]).astype(np.float32)
    first, second, third = change[: -2 * lag], -change[lag:-lag], change[2 * lag :]
    size = np.maximum(
        np.minimum(np.minimum(first, second), third), -np.maximum(np.maximum(first, second), third)
    )
    count = int(np.count_nonzero(size > 1e-6 * _peak(values)))
    return _nth_largest(size, 1 + min(_ODD_ROWS, count // 10)) if count else 0.0


def _nth_largest(values: Floats, n: int) -> float:
    """A sample sets a bar first, since NumPy is slow to partition a million values that tie."""
    sample = values[:: len(values) // (100 * n) + 1]
    bar = np.sort(sample)[-n]
    above = values[values > bar]
    return float(np.partition(above, -n)[-n] if len(above) >= n else bar)


def with_sharp_edges(accel: Floats, reach: int) -> Floats:
    """Undo what a mean does to the life, which goes with the cube of the load.

    A row at the end of a ramp is partly at the highest acceleration near it and partly at the
    lowest. It gets the cubic mean of the two, so no peak grows.
    """
    high, low = (_around(pick, accel, reach, "edge") for pick in (np.maximum, np.minimum))
    # A smooth swing changes a third as much over a third of the rows, and is left as it is.
    rows = np.flatnonzero(high - low > _QUIET_SHARE * _peak(accel))
    before, after = np.maximum(rows - 2 * reach, 0), np.minimum(rows + 2 * reach, len(accel) - 1)
    widely = np.maximum(np.maximum(high[before], high[rows]), high[after])
    widely -= np.minimum(np.minimum(low[before], low[rows]), low[after])
    rows = rows[high[rows] - low[rows] > _EDGE_SHARE * widely]
    high, low, sharp = high[rows], low[rows], accel.copy()
    share = (accel[rows] - low) / (high - low)
    high, low = high**3 * share, low**3 * (1 - share)
    sharp[rows] = np.copysign(np.cbrt(np.abs(high) + np.abs(low)), high + low)
    return sharp


def _top_speed(time_s: Floats, position_mm: Floats, reach: int, noise: float) -> float:
    """Less its noise, which would tip a speed of just 1 m/s into the next band of load factors."""
    speeds = np.abs(_mean_speeds(time_s, position_mm, reach))
    at = int(speeds.argmax())
    top = float(speeds[at])
    if len(time_s) >= _FEWEST_ROWS and 2 * reach <= at < len(speeds) - 2 * reach:
        # A mean cuts the tip off a triangular move. It is where the two flanks meet.
        rows = at + reach * np.array([-2, -1, 1, 2])
        t, v = (time_s[rows] + time_s[rows + reach]) / 2, speeds[rows]
        rising, falling = (v[1] - v[0]) / (t[1] - t[0]), (v[2] - v[3]) / (t[3] - t[2])
        if min(rising, falling) * (t[2] - t[1]) > 4 * noise:
            sharpness = rising * falling / (rising + falling)
            tip = sharpness * (v[1] / rising + v[2] / falling + t[2] - t[1])
            most_cut = sharpness * (t[2] - t[1]) * (1 + 1 / reach) / 4
            if top < tip <= top + most_cut + noise:  # or else the move has a flat top
                top = float(tip)
    return float(f"{max(top - noise, 0.9 * top):.4g}")
