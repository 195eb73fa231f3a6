"""What a log may have missed or garbled: each is a warning at the top, or a refusal."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from selector.errors import InputError, quoted
from selector.figures import figure
from selector.files import schema
from selector.model.alerts import Alert
from selector.model.columns import Flags, Floats, Ints
from selector.traces.motion import Logged, Signal
from selector.traces.smoothing import Derived

_FEWEST_ROWS = 8
_BESIDE: Ints = np.array([-1, 0, 1])
_GAP = 5  # times the usual step
_LONG_PAUSE_S = 10.0
_MOVING = 0.1  # of the top speed
# A peak that keeps less than this under twice the smoothing lasts under three rows.
_HELD_SHARE = 0.745
_TWICE_AS_SMOOTH = np.array([1, 3, 4, 3, 1]) / 12
# The variance of a peak in rows². A ramp of n rows gives about n²/12 + 1/6, and a step up to 1/4.
_LEAST_SPREAD = 0.36
_SHORTEST_RAMP_S = 0.005  # that a ramp between two rows is supposed to take
_SLIGHT_M_S, _BRISK_M_S, _SLIGHT_M_S2 = 0.002, 0.05, 0.2
_ROWS_IN_A_RAMP, _GOOD_HERTZ = 6, 250
# Beyond these, a motion is likelier to have been read in the wrong unit.
_STROKES_MM, _SPEEDS_M_S = (3.0, 20_000.0), (0.002, 20.0)


def _when(time_s: Floats, row: int, by_angle: bool = False) -> str:
    return f"row {row + 1} of its data" if by_angle else f"{figure(float(time_s[row]), 5)} s"


def jump(log: Logged, header: str, name: str) -> InputError | None:
    """A position that wraps round, is set to zero or has a bad row: no axis moves like that."""
    time, steps = log.time_s, np.diff(log.position_mm)
    if len(steps) < _FEWEST_ROWS:
        return None
    spans = np.diff(time)
    speed = steps / spans
    is_sudden = np.abs(speed) > 1000 * schema.ACCEL.most * spans
    rows = np.flatnonzero(
        (is_sudden & (np.abs(steps) > 2)) | (np.abs(steps) > 0.75 * np.ptp(log.position_mm))
    )
    before, after = speed[np.abs(rows - 1)], speed[np.minimum(rows + 1, len(steps) - 1)]
    stands_alone = np.abs(speed[rows]) > 3 * np.minimum(np.abs(before), np.abs(after))
    wraps = (speed[rows] * before < 0) & (speed[rows] * after < 0)
    found = np.flatnonzero(stands_alone & (wraps | is_sudden[rows]))
    if not len(found):
        return None
    at, row = found[0], int(rows[found[0]])
    usual = (before[at] + after[at]) / 2 if wraps[at] else min(before[at], after[at], key=abs)
    size = abs(steps[row] - spans[row] * usual)
    return InputError(
        f"{name} column {header}",
        f"the position jumps by {figure(size)} mm from one row to the next, at {_when(time, row)}",
        "If it wraps round (a modulo axis), log the absolute position. If the axis was homed "
        "there, or the row is bad, cut that part out.",
    )


def implausible_units(log: Logged, bare: dict[str, str], name: str) -> InputError | None:
    """`bare` holds the headers of the time and the position, if they have no unit."""
    stroke, speed = float(np.ptp(log.position_mm)), log.motion.top_speed
    if "position" in bare and not _STROKES_MM[0] <= stroke <= _STROKES_MM[1]:
        role, unit = "position", "m" if stroke < _STROKES_MM[0] else "um"
        found = f"in mm the stroke would be {figure(stroke)} mm"
    elif bare and not _SPEEDS_M_S[0] <= speed <= _SPEEDS_M_S[1]:
        role, read_in, unit = ("time", "s", "ms") if "time" in bare else ("position", "mm", "mm")
        found = f"in {read_in} the top speed would be {figure(1000 * speed)} mm/s"
    else:
        return None
    return InputError(
        name,
        f"the column {quoted(bare[role])} has no unit, and {found}",
        f'Put the unit in its header, or give --set motion.columns.{role}="{bare[role]} ({unit})".',
    )


def assumed_units(bare: dict[str, str]) -> Alert:
    """`bare` holds the headers of the columns that have no unit, by quantity."""
    units = {"time": "s", "position": "mm", "speed": "m/s"}
    read = " and ".join(
        f"{quoted(header)} is read in {units[role]}" for role, header in bare.items()
    )
    role, header = list(bare.items())[-1]
    return Alert(
        f"The trace does not give {'its units' if len(bare) > 1 else 'a unit'}, so {read}. Put "
        f'the unit in the header, or give --set motion.columns.{role}="{header} ({units[role]})".'
    )


def unseen_peaks(motion: Derived) -> Ints:
    """The rows where the acceleration peaks too briefly for its height to be seen.

    Such a ramp may lie wholly between two rows. It is left out if it could not be the hardest.
    """
    if len(motion.accel) < _FEWEST_ROWS:
        return np.array([np.abs(motion.accel).argmax()])
    accel = motion.unsharpened.copy()  # raised ends would make a brief peak look longer
    accel[: motion.reach] = accel[-motion.reach :] = 0.0  # those rows only repeat their neighbour
    size = np.abs(accel)
    top = float(size.max())
    gained = 2 * motion.reach * motion.period_s  # the speed in a peak, over its height
    least = 0.9 * top * min(_SHORTEST_RAMP_S / gained, 1)
    least = max(least, 2 * motion.noise_m_s2, min(_SLIGHT_M_S / gained, _SLIGHT_M_S2))
    rows = np.flatnonzero(size > least)
    way = np.sign(accel[rows])
    rows = rows[size[rows] >= np.maximum(way * accel[rows - 1], way * accel[rows + 1])]
    reach = np.where(motion.restored[rows], motion.restored[rows], motion.reach)
    near = accel.take(rows + np.arange(-4, 5)[:, None] * reach, mode="clip")
    return rows[_is_brief(near / near[4])]


def _is_brief(near: Floats) -> Flags:
    """Whether a peak lasts under three rows. `near` is [nine rows round it, peak], as shares."""
    # A stop may run straight into a gentler start back. Only what stands above that counts.
    base = np.maximum(near[1], near[-2]).clip(0)
    base[base > _HELD_SHARE] = 0.0
    near = np.where(near > 0, (near - base).clip(0) / (1 - base), near)
    # A row at the end of a long ramp is borne out by the others.
    held = [_TWICE_AS_SMOOTH @ near[shift : shift + 5] for shift in range(5)]
    return np.max(held, axis=0) < _HELD_SHARE


def too_few_rows(log: Logged, unseen: Ints, name: str) -> InputError | None:
    """A refusal if the log cannot show the ramps of its ordinary moves, as against a blow."""
    motion, size = log.motion, np.abs(log.motion.accel)
    if not len(unseen) or motion.reach > 1 or motion.top_speed < _BRISK_M_S:
        return None
    # A ramp of two rows shows most of its height, and only draws a warning.
    offsets = np.arange(-2, 3)
    shares = motion.unsharpened.take(unseen[:, None] + offsets, mode="clip")
    shares = np.maximum(shares * np.sign(shares[:, 2:3]), 1e-12)
    shares /= shares.sum(axis=1, keepdims=True)
    sudden = unseen[shares @ offsets**2 - (shares @ offsets) ** 2 < _LEAST_SPREAD]
    in_unseen = np.unique(np.clip(sudden[:, None] + _BESIDE, 0, len(size) - 1))
    most = 0.8 if motion.period_s < _SHORTEST_RAMP_S else 0.25
    if len(size) >= _FEWEST_ROWS and size[in_unseen].sum() < most * size.sum():
        return None
    hardest = _when(log.time_s, int(unseen[size[unseen].argmax()]))
    return InputError(
        name,
        f"at {figure(1 / motion.period_s)} Hz the rows are too few to show the ramps, so the "
        f"acceleration is not known (as at {hardest})",
        f"{_rate_needed(motion)} Or give the stroke, speed and acceleration in place of the log.",
    )


def _rate_needed(motion: Derived) -> str:
    """A ramp whose height is not seen lasts under three rows."""
    ramp_s = 3 * motion.period_s
    hertz = max(2 * _ROWS_IN_A_RAMP / ramp_s, _GOOD_HERTZ)
    return (
        f"Log at {figure(hertz, 2)} Hz or more: a ramp needs {_ROWS_IN_A_RAMP} rows, and here it "
        f"takes under {figure(1000 * ramp_s, 2)} ms."
    )


def doubts(log: Logged, unseen: Ints, *, by_angle: bool) -> Iterator[Alert]:
    time, motion = log.time_s, log.motion
    if len(time) >= _FEWEST_ROWS:
        speed = 1e-3 * motion.steps_mm / np.diff(time)
        if not by_angle:
            yield from _gaps(time, speed, motion)
        few = max(len(speed) // 1000, motion.reach)
        first, last = float(speed[:few].mean()), float(speed[-few:].mean())
        gap = abs(float(log.position_mm[-1] - log.position_mm[0]))
        is_open = gap > _MOVING * np.ptp(log.position_mm)
        if is_open or abs(first - last) > 3 * _MOVING * motion.top_speed:
            how = f"ends {figure(gap)} mm from its start" if is_open else "starts or ends in a move"
            yield Alert(
                f"The trace is not a whole cycle: it {how}. What it leaves out is taken to be no "
                "harder than what it holds."
            )
    if motion.is_noise_doubtful:
        yield Alert(
            f"The trace scatters by up to {figure(motion.noise_mm / 2, 2)} mm from row to row, "
            "which is more than an encoder's noise. That is smoothed away, as a noisy sensor or an "
            "unsteady clock. If the axis really shakes so, its loads are higher."
        )
    if len(unseen):
        row = int(unseen[np.abs(motion.accel[unseen]).argmax()])
        is_noisy = motion.reach > 1 and motion.restored[row] != 1
        remedy = "Log with a finer encoder." if is_noisy else _rate_needed(motion)
        yield Alert(
            f"The trace's rows are too {'noisy' if is_noisy else 'few'} to show how hard it "
            f"accelerates at {_when(time, row, by_angle)}, so the real peak may be higher. Look "
            f"for a bad row there. {'Or give more rows.' if by_angle else remedy}"
        )


def _gaps(time_s: Floats, speed: Floats, motion: Derived) -> Iterator[Alert]:
    steps = np.diff(time_s)
    gaps = np.flatnonzero(steps > _GAP * motion.period_s)
    beside = np.abs(speed.take(gaps[:, None] + _BESIDE, mode="wrap"))
    is_moving = (beside > _MOVING * motion.top_speed).any(axis=1)
    if len(moving := gaps[is_moving]):
        longest = int(moving[steps[moving].argmax()])
        count = "a gap" if len(moving) == 1 else f"{len(moving):,} gaps"
        yield Alert(
            f"The trace has {count} while the axis moves. The longest lasts "
            f"{figure(float(steps[longest]))} s, from {_when(time_s, longest)}. A gap is bridged "
            "at a steady speed, so anything harder in it is missed."
        )
    pauses = gaps[~is_moving & (steps[gaps] > _LONG_PAUSE_S)]
    if (paused := float(steps[pauses].sum())) > _MOVING * np.ptp(time_s):
        yield Alert(
            f"The trace has no rows for {figure(paused)} s of its {figure(float(np.ptp(time_s)))} "
            f"s, first from {_when(time_s, int(pauses[0]))}. That counts as a pause, which "
            "lengthens the life in hours. If the axis ran on, cut the log there or give --cpm."
        )


def missing_stretch(signal: Signal, time_s: Floats) -> Iterator[Alert]:
    """A load or an acceleration that has rows of its own must have them all through the log."""
    if signal.time_s is None or np.array_equal(signal.time_s, time_s):
        return
    edges = np.concatenate([time_s[:1], signal.time_s, time_s[-1:]])
    steps = np.diff(edges)
    if (longest := float(steps.max())) > _GAP * np.median(steps):
        yield Alert(
            f"The column {quoted(signal.header)} has no values for {figure(longest)} s, from "
            f"{_when(edges, int(steps.argmax()))}, so anything harder in that time is missed."
        )
