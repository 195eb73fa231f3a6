"""Reading a recorded cycle: a log of the motion, of the loads on the guides, or of both."""

from __future__ import annotations

import os
from collections.abc import Hashable, Sequence
from contextlib import suppress
from functools import lru_cache
from time import time as now
from zlib import crc32

import numpy as np

from selector.errors import InputError, quoted
from selector.figures import figure
from selector.files import caps, schema
from selector.files.confinement import handed_in, is_file
from selector.files.decoding import read_bytes
from selector.files.overwriting import declare_input
from selector.model.alerts import Alert
from selector.model.axis import Trace
from selector.model.columns import Floats
from selector.traces import checks, scope_formats
from selector.traces.columns import LOADS, MOMENTS
from selector.traces.motion import (
    Logged,
    Signal,
    given_accel,
    logged_motion,
    require_plausible,
    with_speeds,
)
from selector.traces.reduction import make_trace
from selector.traces.signals import Options as Options
from selector.traces.signals import Signals, read_signals
from selector.traces.smoothing import Derived

_LARGEST_KEPT_BYTES = 33_000_000
_LARGE_BYTES, _SETTLED_S = 10_000_000, 3.0


def read_trace(path: str, options: Options) -> tuple[Trace, list[str]]:
    """The trace, and notes on what was assumed in reading it."""
    # A study reads its axis many times, and a long trace takes seconds.
    return _read(path, options, _identity(path) if is_file(path) else object())


def _identity(path: str) -> Hashable:
    """What changes if the file does. Its times tell that only once the clock has moved on."""
    if handed_in(path) is None:
        with suppress(OSError), open(path, "rb") as file:
            status = os.fstat(file.fileno())
            changed = status.st_mtime, status.st_ctime
            if status.st_size > _LARGE_BYTES and max(changed) < now() - _SETTLED_S:
                declare_input(path)
                scope_formats.refuse_g_code(file.read(20_000), path)
                return status.st_dev, status.st_ino, status.st_size, changed
    data = read_bytes(path, caps.TABLE_BYTES)
    scope_formats.refuse_g_code(data[:20_000], path)
    return len(data), crc32(data)


@lru_cache(maxsize=2)
def _read(path: str, options: Options, content: Hashable) -> tuple[Trace, list[str]]:
    # Once it has freed so large a block, the C library keeps the memory of the long arrays that
    # follow, where it would hand each back to the system and fault it in again.
    bytes(_LARGEST_KEPT_BYTES)
    found = read_signals(path, options)
    signals, notes = found.by_role, found.notes
    role = "position" if "position" in signals else "speed"
    source, given = signals[role], signals.get("acceleration")
    if (np.ptp(source.values) if role == "position" else np.abs(source.values).max()) < 1e-9:
        raise _nothing_moves(path, source)
    position, time, motion = source.values, source.time_s, None
    if time is None:
        if given and not given.has_unit:
            require_plausible(given, "acceleration", path)
        if not source.has_unit:
            notes.append(checks.assumed_units({role: source.header}))
        accel = given.values if given else None
    else:
        log = _checked_motion(found, role, path)
        if len(log.time_s) == len(time):  # its times may have been evened, and so are the others'
            for name, signal in signals.items():
                if signal.time_s is not None and np.array_equal(signal.time_s, time):
                    signals[name] = signal._replace(time_s=log.time_s)
            time = log.time_s
        given = given and given_accel(signals["acceleration"], log, notes)
        _check_rows(found, log, given, path)
        others = [signals[name] for name in LOADS if name in signals] + ([given] if given else [])
        notes += (alert for each in others for alert in checks.missing_stretch(each, time))
        if not found.by_angle:
            notes.append(_source_of_accel(source, given, log.motion))
        time, position, motion = _on_one_clock(log, others)
        accel = _harder(motion.accel, given.at(time)) if given else motion.accel
    if np.ptp(position) < schema.LENGTH.least:
        raise _nothing_moves(path, source)
    wrench = np.zeros((len(LOADS), len(position)))
    for row, name in zip(wrench, LOADS, strict=True):
        if name in signals:
            np.multiply(signals.pop(name).at(time), 1000 if name in MOMENTS else 1, out=row)
    trace = make_trace(path, position, wrench, time, accel, motion)
    read_with = {"columns": dict(options.columns), "sample_time": options.sample_time_s}
    return trace._replace(by_angle=found.by_angle, read_with=read_with), notes


def _nothing_moves(path: str, source: Signal) -> InputError:
    what = f"nothing moves in this trace, going by the column {quoted(source.header)}"
    remedy = "Record at least two positions, or name another column in motion.columns."
    return InputError(path, what, remedy)


def _checked_motion(found: Signals, role: str, path: str) -> Logged:
    """The motion from the column of positions or of speeds, whose units must be plausible."""
    signals, notes, source = found.by_role, found.notes, found.by_role[role]

    def refuse(fault: InputError | None) -> None:
        """Recorded loads stand whatever the motion was, so their trace only draws a warning."""
        if fault and signals.keys().isdisjoint(LOADS):
            raise fault
        if fault:
            notes.append(Alert(f"{fault.where}: {fault.what}. {fault.remedy}"))

    if role == "speed" and not source.has_unit:
        require_plausible(source, role, path)
    log = logged_motion(source, role, notes)
    bare = {"time": found.bare_time} if found.bare_time else {}
    bare |= {} if source.has_unit else {role: source.header}
    speed = signals.get("speed") if role == "position" else None
    if speed and (agreed := with_speeds(log, speed, notes)):
        log, bare = agreed, {} if speed.has_unit and len(bare) == 1 else bare
    wrong_unit = None if found.by_angle else checks.implausible_units(log, bare, path)
    refuse(wrong_unit)
    if bare and not wrong_unit:
        notes.append(checks.assumed_units(bare))
    if role == "position" and not found.by_angle:
        refuse(checks.jump(log, source.header, path))
    return log


def _check_rows(found: Signals, log: Logged, given: Signal | None, path: str) -> None:
    """Too few rows are refused, unless another column shows what the positions cannot."""
    unseen = checks.unseen_peaks(log.motion)
    shows_more = given and np.abs(given.values).max() > np.abs(log.motion.accel).max()
    is_alone = not shows_more and not found.by_angle and found.by_role.keys().isdisjoint(LOADS)
    if is_alone and (fault := checks.too_few_rows(log, unseen, path)):
        raise fault
    found.notes.extend(checks.doubts(log, unseen, by_angle=found.by_angle))


def _harder(one: Floats, other: Floats) -> Floats:
    """Row by row, since a commanded or a filtered acceleration misses what really happened."""
    return np.where(np.abs(other) > np.abs(one), other, one)


def _source_of_accel(source: Signal, given: Signal | None, motion: Derived) -> str:
    smoothed_ms = 2000 * motion.reach * motion.period_s
    over = f", smoothed over up to {figure(smoothed_ms, 2)} ms" * (motion.reach > 1)
    worked_out = f"The acceleration is worked out from the column {quoted(source.header)}{over}."
    if given:
        return f"{worked_out} The column {quoted(given.header)} counts wherever it is harder."
    return worked_out


def _on_one_clock(log: Logged, others: Sequence[Signal]) -> tuple[Floats, Floats, Derived]:
    """Every instant of every column is kept, so that no peak falls between two rows."""
    clocks = {id(each.time_s): each.time_s for each in others if each.time_s is not None}
    clocks.pop(id(log.time_s), None)
    if not clocks:
        return log
    time = np.unique(np.round(np.concatenate([log.time_s, *clocks.values()]), 9))
    gone = np.interp(time, log.time_s, np.append(0.0, np.cumsum(log.motion.steps_mm)))
    accel = np.interp(time, log.time_s, log.motion.accel)
    motion = log.motion._replace(steps_mm=np.diff(gone), accel=accel)
    return time, np.interp(time, log.time_s, log.position_mm), motion
