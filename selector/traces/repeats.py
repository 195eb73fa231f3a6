"""A value that is logged faster than it is updated: it stands still and jumps, by turns."""

from __future__ import annotations

import numpy as np

from selector.figures import figure
from selector.model.alerts import Alert
from selector.model.columns import Floats, Ints

_MANY_CHANGES = 50
_LEAST_STALLED = 0.05  # of the large jumps: a rarer repeat is reported as a bad row
_SLOWEST_UPDATE_S = 0.05  # an axis may really move in steps as far apart as this


def without_repeats(
    time_s: Floats, values: Floats, column: str, notes: list[str]
) -> tuple[Floats, Floats]:
    """The times and values of the updates. `column` names the signal in a note."""
    changes = np.flatnonzero(np.diff(values)) + 1
    if len(changes) < _MANY_CHANGES:
        return time_s, values
    apart, jumps = np.diff(changes), values[changes] - values[changes - 1]
    # A slow axis also stands between its encoder's steps, but those are all of one size.
    is_large = np.abs(jumps) >= 2.5 * np.abs(jumps).min()
    if (every := int(apart.min())) > 1 and is_large.any() and not (apart % every).any():
        rows = slice(changes[0] % every, None, every)
        notes.append(
            f"The column {column} changes only every "
            f"{figure(1000 * float(time_s[every] - time_s[0]))} ms, so the rows between are "
            "passed over."
        )
        return time_s[rows], values[rows]
    # An axis that really stops slows down first, and so has no large jump on both sides of a rest.
    is_large &= np.abs(jumps) > np.abs(jumps).max() / 5
    in_moves = apart[is_large[1:] & is_large[:-1] & (jumps[1:] * jumps[:-1] > 0)]
    if len(in_moves) < _MANY_CHANGES / 2:
        return time_s, values
    in_moves = in_moves[in_moves <= 2 * np.median(in_moves)]
    update_s = float(in_moves.mean() * np.ptp(time_s)) / (len(time_s) - 1)
    if np.mean(in_moves > 1) < _LEAST_STALLED or update_s > _SLOWEST_UPDATE_S:
        return time_s, values
    notes.append(
        Alert(
            f"The column {column} stands still and jumps by turns, about every "
            f"{figure(1000 * update_s, 2)} ms. It is taken to be logged faster than it is updated, "
            "and the rows between are passed over. If the axis really moves in jerks, its loads "
            "are higher."
        )
    )
    return _updates(time_s, values, changes, float(in_moves.mean()))


def _updates(time_s: Floats, values: Floats, changes: Ints, every: float) -> tuple[Floats, Floats]:
    """Updates that come about `every` rows apart: on a steady clock if one fits, or as logged."""
    rows, rest = np.arange(len(values)), 2 * int(np.ceil(every))
    last = np.maximum.accumulate(np.where(np.isin(rows, changes), rows, 0))
    kept = (rows - last) % rest == 0  # each change, and some rows of each rest
    as_logged = time_s[kept], values[kept]

    # The clock's rate is the strongest rhythm of the changes near the one expected.
    size = 1 << int(np.ceil(np.log2(max(4 * len(values), 2**20))))
    spectrum = np.fft.fft(np.bincount(changes), size)
    near = np.arange(int(0.97 * size / every), int(min(1.03 / every, 0.98) * size))
    best = near[np.abs(spectrum[near]).argmax()]
    rate, phase = best / size, np.angle(spectrum[best]) / (2 * np.pi)
    ticks = np.round(changes * rate + phase)
    if (np.diff(ticks) < 1).any():
        return as_logged
    every_tick = np.arange(np.ceil(phase), rows[-1] * rate + phase)
    shown = np.append(0, changes)[np.searchsorted(ticks, every_tick, "right")]
    steady = np.interp((every_tick - phase) / rate, rows, time_s), values[shown]
    rough, smooth = (
        np.diff(np.diff(each) / np.diff(time)).std() for time, each in (as_logged, steady)
    )
    return steady if smooth <= rough else as_logged
