"""Speed and acceleration from logged positions or speeds, without the encoder's steps and noise.

The method is ours. Differences are taken over more and more rows, until the noise in them is small
beside their peak. Each result is a mean of the real acceleration with positive weights, on even
or uneven times, so a sudden ramp never overshoots, as it does under a fitted polynomial.

The result is then checked against the record. Wherever the logged positions bend more sharply
than it does, by more than the noise explains, the smoothing is undone.
"""

from __future__ import annotations

from typing import Literal, NamedTuple

import numpy as np

from selector.model.columns import Flags, Floats, Ints
from selector.traces.noise import FEWEST_ROWS, Noise, encoder_noise

_QUIET_SHARE = 0.1  # of the peak: a worst error below this needs no more smoothing
_QUIET_M_S2 = 0.005
_LEAST_EDGE, _EDGE_SHARE = 0.025, 0.42
_ROWS_AT_ONCE = 16_384  # to stay in the processor's cache


class Derived(NamedTuple):
    """What the rows of a log come to, in mm, m/s, m/s² and s."""

    steps_mm: Floats  # [row - 1], signed
    accel: Floats  # [row]
    unsharpened: Floats  # [row], the acceleration before the ends of its ramps are raised
    top_speed: float
    reach: int  # the rows each way that differences are taken over; 1 if it is not smoothed
    period_s: float  # the usual time between rows
    noise_mm: float  # the most that a logged position is off by
    noise_m_s2: float  # the most that noise adds to the acceleration
    is_noise_doubtful: bool  # it is more than an encoder explains
    restored: Ints  # [row], the smaller reach where the smoothing was undone, and else 0


class _Level(NamedTuple):
    """The acceleration from differences over `reach` rows each way."""

    reach: int
    accel: Floats
    peak: float
    noise: float  # the most that noise adds to it


def derived(time_s: Floats, position_mm: Floats, speed: Floats | None = None) -> Derived:
    """From the speeds if they are given, and otherwise from the positions."""
    steps, period = np.diff(position_mm), float(np.median(np.diff(time_s[:100_000])))
    if len(time_s) < 3:
        top, none = 1e-3 * abs(float(steps[0])) / period, np.zeros(2, np.intp)
        return Derived(steps, np.zeros(2), np.zeros(2), top, 1, period, 0.0, 0.0, False, none)
    noise, levels = _levels(time_s, position_mm, speed, period)
    reach, error = levels[-1].reach, levels[-1].noise
    # A difference of speeds weighs all its rows alike, and so blurs the end of a ramp more widely.
    blur = reach if speed is None else 3 * reach // 2
    accel, restored = _checked_against_record(levels, blur, time_s, period)
    if reach > 1:
        steps += np.diff(_off_by(position_mm, reach, noise.in_position))
    return Derived(
        steps_mm=steps,
        accel=accel,
        unsharpened=np.where(restored, accel, levels[-1].accel),
        top_speed=_top_speed(time_s, position_mm, reach, error * reach * period),
        reach=reach,
        period_s=period,
        noise_mm=2 * noise.in_position,
        noise_m_s2=error,
        is_noise_doubtful=noise.is_doubtful and reach > 1,
        restored=restored,
    )


def _levels(
    time_s: Floats, position_mm: Floats, speed: Floats | None, period: float
) -> tuple[Noise, list[_Level]]:
    """The noise, and ever smoother accelerations up to the first that is quiet."""
    accel = _accel(time_s, position_mm, speed, 1)
    if speed is None:
        noise = encoder_noise(time_s, position_mm, accel[1:-1] * (1000 * period**2))
    else:  # as the distance gone in a row, which is what a drive works its speed out from
        gone = speed * (1000 * period)
        # Its steps are the positions' second differences. In higher ones, a corner is a zigzag.
        noise = encoder_noise(time_s, gone, np.diff(gone))
    levels, reach = [], 1
    while True:
        if speed is None:
            error_mm = noise.in_second_difference(reach | 1) / reach**2
        else:
            error_mm = 0.3 * noise.in_second_difference() / reach**1.5
        level = _Level(reach, accel, _peak(accel), 1e-3 * error_mm / period**2)
        levels.append(level)
        reach = max(reach + 1, round(1.4 * reach))
        if level.noise <= max(_QUIET_SHARE * level.peak, _QUIET_M_S2) or 8 * reach >= len(time_s):
            return noise, levels
        accel = _accel(time_s, position_mm, speed, reach)


def _checked_against_record(
    levels: list[_Level], blur: int, time_s: Floats, period: float
) -> tuple[Floats, Ints]:
    """The smoothest acceleration, less smoothed where it misses the record, and by what reach."""
    *finer, smoothest = levels
    accel = with_sharp_edges(smoothest.accel, blur)
    restored = np.zeros(len(accel), np.intp)
    bounds = None
    for reach, fine, peak, noise in reversed(finer):
        if peak <= noise:
            continue
        high, low = bounds = bounds or extremes(accel, 2 * smoothest.reach)
        rows = np.flatnonzero((fine - noise > high) | (fine + noise < low))
        # Noise counts for more between rows that are unusually close.
        before = time_s[rows] - time_s[np.maximum(rows - reach, 0)]
        after = time_s[np.minimum(rows + reach, len(accel) - 1)] - time_s[rows]
        margin = noise * np.maximum((reach * period) ** 2 / (before * after + 1e-30), 1)
        is_missed: Flags = np.zeros(len(accel), bool)
        is_missed[rows] = (fine[rows] - margin > high[rows]) | (fine[rows] + margin < low[rows])
        if is_missed.any():
            is_near = around(np.maximum, is_missed.astype(float), 3 * reach, "edge") > 0
            rows = np.flatnonzero(is_near & (np.abs(fine) > np.abs(accel)))
            accel[rows], restored[rows], bounds = fine[rows], reach, None
    return accel, restored


def _off_by(position_mm: Floats, reach: int, noise_mm: float) -> Floats:
    """What takes the noise out of each position, since wavering at a standstill is not travel.

    Where a mean misses the record by more than the noise, the logged positions stand.
    """
    off = around(np.add, position_mm, reach // 2, "edge") / (reach | 1) - position_mm
    off[around(np.maximum, np.abs(off), reach, "edge") > noise_mm] = 0.0
    return off


def extremes(values: Floats, reach: int) -> tuple[Floats, Floats]:
    """The highest and the lowest value within `reach` rows of each row."""
    return around(np.maximum, values, reach, "edge"), around(np.minimum, values, reach, "edge")


def _accel(time_s: Floats, position_mm: Floats, speed: Floats | None, reach: int) -> Floats:
    if speed is None:
        mean = _mean_speeds(time_s, position_mm, reach)
        gained = mean[reach:] - mean[:-reach]
        gained *= 2
    else:
        gained = speed[2 * reach :] - speed[: -2 * reach]
    gained /= time_s[2 * reach :] - time_s[: -2 * reach]
    if reach > 1:
        gained = around(np.add, gained, reach // 2, "symmetric")
        gained /= reach | 1
    return np.pad(gained, reach, mode="edge")


def around(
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


def with_sharp_edges(accel: Floats, reach: int) -> Floats:
    """Undo what a mean does to the life, which goes with the cube of the load.

    A row at the end of a ramp is partly at the highest acceleration near it and partly at the
    lowest. It gets the cubic mean of the two, so no peak grows.
    """
    high, low = extremes(accel, reach)
    # A smooth swing changes a third as much over a third of the rows, and is left as it is.
    rows = np.flatnonzero(high - low > _LEAST_EDGE * _peak(accel))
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
    if len(time_s) >= FEWEST_ROWS and 2 * reach <= at < len(speeds) - 2 * reach:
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
