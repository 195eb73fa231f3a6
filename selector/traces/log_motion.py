"""The motion in a trace's columns: what follows from them, and whether they agree."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from selector.errors import InputError, quoted
from selector.figures import figure
from selector.files import schema
from selector.files.quantities.unit_table import BASE_UNITS
from selector.files.quantities.units import read_unit
from selector.model.alerts import Alert
from selector.model.columns import Floats
from selector.traces.smoothing import Derived, derived, scatter, with_sharp_edges

# Drives log these with no unit, so the positions say which it is.
_USUAL_UNITS = {"speed": ("m/s", "mm/s", "m/min", "mm/min"), "accel": ("m/s²", "mm/s²", "g")}
_AGREES = 1.4  # within this factor, a column is the motion that the positions show
_GAP = 5  # times the usual step
_MANY_ROWS = 50
_MOVING = 0.1  # of the top speed
_NOISY = 0.2  # of the peak


class Signal(NamedTuple):
    """A column in its base unit, with the times of its own rows."""

    header: str
    values: Floats
    time_s: Floats | None
    has_unit: bool


class Logged(NamedTuple):
    time_s: Floats
    position_mm: Floats
    motion: Derived


def logged_motion(signals: dict[str, Signal], name: str, notes: list[str]) -> Logged:
    """From the positions, or with none, from the speeds. Both must have times."""
    source = signals.get("position") or signals["speed"]
    assert source.time_s is not None
    time, values = _without_repeats(_evened(source.time_s, source.values), source.values)
    if len(time) < len(source.values):
        notes.append(
            f"The column {quoted(source.header)} changes only every "
            f"{figure(1000 * float(time[1] - time[0]))} ms, so the rows between are passed over."
        )
    if "position" in signals:
        log = Logged(time, values, derived(time, values))
        if "speed" in signals:
            speed = np.gradient(1e-3 * np.append(0.0, np.cumsum(log.motion.steps_mm)), time)
            _in_agreement(signals["speed"], "speed", time, speed, notes)
        return log
    if not source.has_unit:
        require_plausible(source, "speed", name)
        notes.append(f"The column {quoted(source.header)} has no unit, and is read in m/s.")
    position = np.append(0.0, np.cumsum(500 * (values[1:] + values[:-1]) * np.diff(time)))
    return Logged(time, position, derived(time, position, values))


def require_plausible(signal: Signal, role: str, name: str) -> None:
    """Of a column with no unit, and nothing to tell it by."""
    most = (schema.SPEED if role == "speed" else schema.ACCEL).bare_most or 0.0
    if (top := float(np.abs(signal.values).max())) > most:
        unit = "mm/s" if role == "speed" else "mm/s²"
        raise InputError(
            f"{name} column {signal.header}",
            f"the {role} has no unit, and {figure(top)} is too much for {unit[1:]}",
            f'Put the unit in the header, or give --set motion.columns.{role}="{signal.header} '
            f'({unit})".',
        )


def given_accel(signal: Signal, log: Logged, notes: list[str]) -> Signal | None:
    """The column in m/s² along +x, unless it is gentler than the motion and unlike it."""
    scale = _in_agreement(signal, "accel", log.time_s, log.motion.accel, notes)
    top = float(np.abs(signal.values).max())
    if scale is None:
        # Rows that are far apart can miss what the column has caught.
        could_be = signal.has_unit or top <= (schema.ACCEL.bare_most or 0.0)
        if not could_be or top <= np.abs(log.motion.accel).max():
            return None
        scale = 1.0
    accel, noise = signal.values * scale, scatter(signal.values)
    if len(accel) >= _MANY_ROWS and noise < _NOISY * top / 10:
        accel = with_sharp_edges(accel, 1)
    if noise > _NOISY * top:
        notes.append(
            Alert(
                f"The column {quoted(signal.header)} is noisy, and its noise counts as "
                "acceleration. To work from the smoothed motion instead, give "
                "--set motion.columns.acceleration=none."
            )
        )
    return signal._replace(values=accel)


def _in_agreement(
    signal: Signal, dimension: str, time_s: Floats, expected: Floats, notes: list[str]
) -> float | None:
    """What the column must be multiplied by to be what was worked out, if its unit allows that."""
    assert signal.time_s is not None
    is_aligned = signal.time_s is time_s
    values = signal.values if is_aligned else np.interp(time_s, signal.time_s, signal.values)
    # Scaled by least squares. Some drives log a speed with no sign.
    unsigned = dimension == "speed" and values.min() >= 0
    along = float(values @ (np.abs(expected) if unsigned else expected))
    scale = float(expected @ expected) / along if along else np.inf
    units = (BASE_UNITS[dimension],) if signal.has_unit else _USUAL_UNITS[dimension]
    for unit in units:
        size = read_unit(unit, (dimension,), "").size
        if size / _AGREES < abs(scale) < size * _AGREES:
            if not signal.has_unit:
                notes.append(
                    f"The column {quoted(signal.header)} has no unit. In {unit} it agrees with "
                    "the rest of the trace."
                )
            return float(np.copysign(size, scale))
    notes.append(
        Alert(
            f"The column {quoted(signal.header)} does not agree with the motion in the rest of the "
            f"trace, which peaks at {figure(float(np.abs(expected).max()))} "
            f"{BASE_UNITS[dimension]}. Check the units of all its columns: a bare time is read in "
            "s, and a bare position in mm."
        )
    )
    return None


def rising(time_s: Floats) -> Floats:
    """Even times in place of those of a clock that is printed more coarsely than it samples."""
    steps = np.diff(time_s)
    if len(steps) < _MANY_ROWS or steps.min() < 0 or not 0.1 < np.mean(steps == 0) < 0.95:
        return time_s
    even = np.linspace(time_s[0], time_s[-1], len(time_s))
    return even if np.abs(even - time_s).max() <= 1.01 * steps[steps > 0].min() else time_s


def _evened(time_s: Floats, values: Floats) -> Floats:
    """Even times, if the values fit those far better: the clock was rounded, or stamped late."""
    even = np.linspace(time_s[0], time_s[-1], len(time_s))
    if len(even) < _MANY_ROWS or not 1e-9 < np.abs(even - time_s).max() < even[1] - even[0]:
        return time_s
    rough, smooth = (scatter(np.diff(values) / np.diff(time)) for time in (time_s, even))
    return even if smooth < rough / 2 else time_s


def _without_repeats(time_s: Floats, values: Floats) -> tuple[Floats, Floats]:
    """A value that is logged faster than it is updated stands still and jumps, by turns."""
    changes = np.flatnonzero(np.diff(values)) + 1
    if len(changes) < _MANY_ROWS or (every := int(np.diff(changes).min())) == 1:
        return time_s, values
    jumps = np.abs(values[changes] - values[changes - 1])
    # A slow axis also stands between its encoder's steps, but those are all of one size.
    if (np.diff(changes) % every).any() or jumps.max() < 2.5 * jumps.min():
        return time_s, values
    return time_s[changes[0] % every :: every], values[changes[0] % every :: every]


def doubts(log: Logged, *, is_derived: bool, by_angle: bool) -> Iterator[str]:
    """What the log may have missed. `is_derived` is whether no column gave the acceleration."""
    time, motion = log.time_s, log.motion

    def when(row: int) -> str:
        return f"row {row + 1} of its data" if by_angle else f"{figure(float(time[row]), 5)} s"

    steps = np.diff(time)
    speed = 1e-3 * motion.steps_mm / steps
    if len(time) >= _MANY_ROWS:
        is_moving = np.abs(speed) > _MOVING * motion.top_speed
        gaps = np.flatnonzero(steps > _GAP * np.median(steps))
        gaps = gaps[is_moving[gaps] | is_moving[gaps - 1] | is_moving[(gaps + 1) % len(steps)]]
        if len(gaps) and not by_angle:
            longest = int(gaps[steps[gaps].argmax()])
            count = "a gap" if len(gaps) == 1 else f"{len(gaps):,} gaps"
            yield Alert(
                f"The trace has {count} while the axis moves. The longest lasts "
                f"{figure(float(steps[longest]))} s, from {when(longest)}. A gap is bridged at a "
                "steady speed, so anything harder in it is missed."
            )
        few = max(len(steps) // 1000, 3)
        first, last = float(speed[:few].mean()), float(speed[-few:].mean())
        gap = abs(float(log.position_mm[-1] - log.position_mm[0]))
        is_open = gap > _MOVING * np.ptp(log.position_mm)
        if is_open or abs(first - last) > 3 * _MOVING * motion.top_speed:
            how = f"ends {figure(gap)} mm from its start" if is_open else "starts or ends in a move"
            yield Alert(
                f"The trace is not a whole cycle: it {how}. What it leaves out is taken to be no "
                "harder than what it holds."
            )
    if is_derived and not motion.is_resolved:
        yield Alert(
            "The trace's rows are too few, or too noisy, to show how high its hardest "
            f"acceleration is (at {when(int(np.abs(motion.accel).argmax()))}), so the real one "
            "may be higher. Look for a bad row there, log faster, or add a column of accelerations."
        )
