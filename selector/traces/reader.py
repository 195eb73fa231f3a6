"""Reading a recorded cycle: a log of the motion, of the loads on the guides, or of both."""

from __future__ import annotations

import os
import re
from collections.abc import Callable, Hashable, Iterator, Sequence
from contextlib import suppress
from functools import lru_cache
from time import time as now
from typing import NamedTuple
from zlib import crc32

import numpy as np

from selector.errors import InputError, quoted, some_names
from selector.figures import figure
from selector.files import caps, schema
from selector.files.confinement import handed_in, is_file
from selector.files.decoding import read_bytes
from selector.files.overwriting import declare_input
from selector.files.tables.headers import HeaderReader, Heading
from selector.files.tables.layout import TableLayout
from selector.files.tables.reader import Table, read_table
from selector.mechanics.duty.motion import CAM_TURN_S
from selector.model.alerts import Alert
from selector.model.axis import Trace
from selector.model.columns import Floats
from selector.traces import log_motion, log_scopes
from selector.traces.columns import FORCES, LEFT_OUT, LOADS, MOMENTS, Channels, by_usual_name
from selector.traces.log_motion import Signal
from selector.traces.reduction import make_trace
from selector.traces.smoothing import Derived

_LARGEST = 1e12
_LARGEST_KEPT_BYTES = 33_000_000
_LARGE_BYTES, _SETTLED_S = 10_000_000, 3.0
# Many rows this far apart are likelier to be in ms, and so short a stroke to be in m.
_MANY_ROWS, _SLOWEST_S, _SHORTEST_MM = 100, 0.1, 3.0
_LIKE_A_LOAD = r"(?i)force|kraft|load|moment|^[fm]\W?[xyz]|\b(?:k?N|k?N.?m|lbf|kgf)\b"


class Options(NamedTuple):
    encoding: str | None = None
    sheet: str | None = None
    columns: tuple[tuple[str, str], ...] = ()
    sample_time_s: float | None = None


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
                log_scopes.refuse_g_code(file.read(20_000), path)
                return status.st_dev, status.st_ino, status.st_size, changed
    data = read_bytes(path, caps.TABLE_BYTES)
    log_scopes.refuse_g_code(data[:20_000], path)
    return len(data), crc32(data)


@lru_cache(maxsize=2)
def _read(path: str, options: Options, content: Hashable) -> tuple[Trace, list[str]]:
    # Once it has freed so large a block, the C library keeps the memory of the long arrays that
    # follow, where it would hand each back to the system and fault it in again.
    bytes(_LARGEST_KEPT_BYTES)
    signals, by_angle, notes = _signals(path, options)
    source = signals.get("position") or signals["speed"]
    position, time, motion = source.values, source.time_s, None
    given = signals.get("acceleration")
    if time is not None:
        log = log_motion.logged_motion(signals, path, notes)
        given = given and log_motion.given_accel(given, log, notes)
        notes += log_motion.doubts(log, is_derived=given is None, by_angle=by_angle)
        if not by_angle:
            notes.append(_source_of_accel(source, given, log.motion))
        others = [signals[name] for name in LOADS if name in signals] + ([given] if given else [])
        time, position, motion = _on_one_clock(log, source, others)
    elif given and not given.has_unit:
        log_motion.require_plausible(given, "acceleration", path)
    stroke = float(np.ptp(position))
    if stroke < schema.LENGTH.least:
        what = f"nothing moves in this trace, going by the column {quoted(source.header)}"
        remedy = "Record at least two positions, or name another column in motion.columns."
        raise InputError(path, what, remedy)
    if "position" in signals and not source.has_unit and stroke < _SHORTEST_MM:
        notes.append(
            Alert(
                f"The column {quoted(source.header)} has no unit, so it is read in mm, and the "
                f"stroke is {figure(stroke)} mm. If it is in m, put that in its header."
            )
        )

    def of(signal: Signal) -> Floats:
        if time is None or signal.time_s is None or len(signal.time_s) == len(time):
            return signal.values
        return np.interp(time, signal.time_s, signal.values)

    wrench = np.zeros((len(LOADS), len(position)))
    for row, name in zip(wrench, LOADS, strict=True):
        if name in signals:
            np.multiply(of(signals.pop(name)), 1000 if name in MOMENTS else 1, out=row)
    accel = of(given) if given else motion.accel if motion else None
    trace = make_trace(path, position, wrench, time, accel, motion)
    read_with = {"columns": dict(options.columns), "sample_time": options.sample_time_s}
    return trace._replace(by_angle=by_angle, read_with=read_with), notes


def _signals(path: str, options: Options) -> tuple[dict[str, Signal], bool, list[str]]:
    """A trace with all its loads is not refused for a column that it can do without."""
    try:
        return _Columns(path, options, by_usual_name).signals()
    except InputError as error:
        left_out = tuple((role, LEFT_OUT) for role in ("speed", "acceleration", "angle"))
        with suppress(InputError):
            fewer = options._replace(columns=(*left_out, *options.columns))
            signals, by_angle, notes = _Columns(path, fewer, None).signals()
            if signals.keys() >= set(LOADS[1:]):
                alert = Alert(
                    f"{error.where}: {error.what}. The trace is read without that column."
                )
                return signals, by_angle, [alert, *notes]
        raise


def _source_of_accel(source: Signal, given: Signal | None, motion: Derived) -> str:
    if given:
        return f"The acceleration is that of the column {quoted(given.header)}."
    over = f", smoothed over {figure(1000 * motion.smoothed_s, 2)} ms" * bool(motion.smoothed_s)
    return f"The acceleration is worked out from the column {quoted(source.header)}{over}."


def _on_one_clock(
    log: log_motion.Logged, source: Signal, others: Sequence[Signal]
) -> tuple[Floats, Floats, Derived]:
    """Every instant of every column is kept, so that no peak falls between two rows."""
    clocks = {id(each.time_s): each.time_s for each in others if each.time_s is not None}
    if len(log.time_s) == len(source.values):
        clocks.pop(id(source.time_s), None)
    if not clocks:
        return log
    time = np.unique(np.round(np.concatenate([log.time_s, *clocks.values()]), 9))
    gone = np.interp(time, log.time_s, np.append(0.0, np.cumsum(log.motion.steps_mm)))
    accel = np.interp(time, log.time_s, log.motion.accel)
    motion = log.motion._replace(steps_mm=np.diff(gone), accel=accel)
    return time, np.interp(time, log.time_s, log.position_mm), motion


class _Columns:
    """A trace's table, as numbers against time."""

    def __init__(
        self, path: str, options: Options, match: Callable[[str], Heading | None] | None
    ) -> None:
        self._options, self._channels = options, Channels(dict(options.columns))
        self._period_s: float | None = None
        self._notes: list[str] = []
        self._times_of_day: set[str] = set()  # the headings of such columns
        self._table: Table = read_table(
            path,
            self._channels.headings,
            encoding=options.encoding,
            sheet=options.sheet,
            match=match,
            arrange=self._arranged,
        )

    def _arranged(self, layout: TableLayout, name: str) -> TableLayout:
        self._period_s = log_scopes.sampling_period_s([*layout.preamble, *layout.comments])
        reader = HeaderReader(self._channels.headings, by_usual_name)
        return self._channels.pick(log_scopes.without_channel_blocks(layout, reader), name)

    def signals(self) -> tuple[dict[str, Signal], bool, list[str]]:
        """The columns by quantity, whether angles stand for the times, and the notes."""
        table, found = self._table, self._channels.found
        if len(table) < 2:
            what, remedy = "nothing moves in this trace", "Record at least two positions."
            raise InputError(table.name, what, remedy)
        roles = [role for role in found if not role.startswith(("time", "angle"))]
        clocks, by_angle = self._clocks({found[role].clock for role in roles})
        signals = {}
        for role in roles:
            time = clocks[found[role].clock]
            values = self._values(role, None if time is None else len(time))
            signals[role] = Signal(found[role].header, values, time, self._has_unit(role))
        if by_angle:
            signals = self._whole_turn(signals)
        is_whole = any(role in signals for role in LOADS) and "position" in signals
        if clocks.get(None, 0) is None and not is_whole:
            otherwise = (
                ' If the rows are evenly spaced, give --set motion.sample_time="1 ms". A cam '
                "table needs a column 'angle'."
            )
            raise self._channels.lacking(table.name, "time", "the trace has no times", otherwise)
        for column in table.columns.values():  # they refer to each other, and may be large
            column.place_among((), "", table.notes)
        return signals, by_angle, [*table.notes, *self._notes, *self._left_out()]

    def _has_unit(self, name: str) -> bool:
        return bool(self._table.columns[name].unit or self._channels.found[name].scale)

    def _clocks(self, names: set[str | None]) -> tuple[dict[str | None, Floats | None], bool]:
        period = self._options.sample_time_s
        if period is None and None in names and (period := self._period_s):
            self._notes.append(f"The rows are {figure(1000 * period)} ms apart, as the file says.")
        if period is not None:
            if None not in names:
                self._notes.append("motion.sample_time takes the place of the trace's own times.")
            source = "position" if "position" in self._channels.found else "speed"
            even: Floats = np.arange(len(self._values(source)), dtype=np.float64) * period
            return dict.fromkeys(names, even), False
        if None in names:
            time = self._cam_times()
            return {None: time}, time is not None
        clocks: dict[str | None, Floats | None] = {}
        times = {name: self._times(name) for name in sorted(filter(None, names))}
        for name, time in times.items():
            clocks[name] = next(same for same in times.values() if np.array_equal(same, time))
        start = min(time[0] for time in times.values())
        for time in times.values():
            time -= start
        return clocks, False

    def _times(self, name: str) -> Floats:
        time = log_motion.rising(self._values(name))
        if (stalls := np.flatnonzero(np.diff(time) < 1e-9)).size:
            place = self._table.place(int(stalls[0]) + 1, name)
            raise InputError(
                place, "the time does not rise", "Sort the rows, one for each instant."
            )
        step = float(np.ptp(time)) / (len(time) - 1)
        is_bare = name not in self._times_of_day and not self._has_unit(name)
        if is_bare and len(time) >= _MANY_ROWS and step > 0.999 * _SLOWEST_S:
            header = self._channels.found[name].header
            what = f"has no unit, and its rows could be {figure(step)} s or {figure(step)} ms apart"
            remedy = (
                f'Put the unit in its header, or give --set motion.columns.time="{header} (ms)".'
            )
            if not self._channels.found.keys() >= set(LOADS[1:]):
                raise InputError(self._table.name, f"the column {quoted(header)} {what}", remedy)
            self._notes.append(Alert(f"The column {quoted(header)} {what}. It is read in s."))
        return time

    def _cam_times(self) -> Floats | None:
        if not self._channels.found.keys() >= {"angle", "position"}:
            return None
        angle = self._values("angle")
        if not (stalls := np.flatnonzero(np.diff(angle) < 1e-9)).size:
            return (angle - angle[0]) * (CAM_TURN_S / 360)
        if self._channels.found.keys().isdisjoint(LOADS):
            place = self._table.place(int(stalls[0]) + 1, "angle")
            raise InputError(place, "the angle does not rise", "Sort the rows, from 0° to 360°.")
        self._table.unknown.append(self._channels.found["angle"].header)
        return None

    def _whole_turn(self, signals: dict[str, Signal]) -> dict[str, Signal]:
        """A cam's own speeds and accelerations are by the degree, so only its lift is read."""
        self._table.unknown += [
            signals.pop(role).header for role in ("speed", "acceleration") if role in signals
        ]
        time, lift = signals["position"].time_s, signals["position"].values
        assert time is not None
        left = CAM_TURN_S - float(time[-1])
        is_back = abs(lift[-1] - lift[0]) <= 2 * np.abs(np.diff(lift)).max()
        if 1e-9 < left < 1.5 * (time[-1] - time[-2]) and is_back:  # 360° is 0° again
            time = np.append(time, CAM_TURN_S)
            return {
                role: each._replace(values=np.append(each.values, each.values[0]), time_s=time)
                for role, each in signals.items()
            }
        if abs(left) > 0.02 * CAM_TURN_S:
            span = figure(360 * float(time[-1]) / CAM_TURN_S)
            self._notes.append(Alert(f"The cam table spans {span}°, and a cycle is taken as 360°."))
        return signals

    def _values(self, name: str, count: int | None = None) -> Floats:
        """A scope's slower channels end early, and some end with a line 'EOF'."""
        table = self._table
        values, _, problems = table.columns[name].quantities()
        if problems and table.columns[name].cells[-1] == "EOF":
            problems.pop(len(table) - 1)
        if problems and name.startswith("time"):
            seconds = log_scopes.seconds_on_the_clock(table.columns[name].texts())
            if seconds is not None:
                self._times_of_day.add(name)
                return seconds
        if problems:
            error = problems[min(problems)]
            even = ' If the rows are evenly spaced, give --set motion.sample_time="1 ms".'
            raise InputError(error.where, error.what, error.remedy + even * name.startswith("time"))
        if np.isnan(values[-1]):
            filled = int(np.flatnonzero(~np.isnan(values)).max(initial=1)) + 1
            values = values[: max(filled, count or 2)]
        if count is not None and len(values) > count:
            what = "this row has no time or position"
            raise InputError(table.place(count), what, "Mend it, or remove the row.")
        if scale := self._channels.found[name].scale:
            values *= scale
        if not -_LARGEST < values.min() <= values.max() < _LARGEST:
            bad = np.flatnonzero(~(np.abs(values) < _LARGEST))
            what = (
                "the cell is empty"
                if np.isnan(values[bad[0]])
                else "the value is implausibly large"
            )
            raise InputError(table.place(int(bad[0]), name), what, "Mend it, or remove the row.")
        return values

    def _left_out(self) -> Iterator[str]:
        """A load column that is missing or misspelt must not become a load of zero unseen."""
        found = self._channels.found
        yield from self._channels.doubts
        unused = [header for header in self._table.unknown if header != "Name"]
        missing = [name for name in LOADS[1:] if name not in found]
        has_loads = not found.keys().isdisjoint(LOADS)
        suspects = any(re.search(_LIKE_A_LOAD, header) for header in self._table.unknown)
        if missing and (has_loads or suspects):
            yield Alert(
                f"The trace has no column {', '.join(missing)}, so "
                f"{'that load counts' if len(missing) == 1 else 'those loads count'} as zero."
                + f" These columns are not used: {some_names(unused)}. If one is a load on the "
                "guides, name it in motion.columns." * bool(unused)
            )
        elif unused:
            yield f"Trace columns not used: {some_names(unused)}."
        if has_loads and FORCES[0] not in found:
            yield "The trace has no column Fx, so the thrust leaves out its axial load."
