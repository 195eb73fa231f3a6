"""A trace's table as signals: each column's numbers, with the times of its own rows."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from selector.errors import InputError, quoted, some_names
from selector.figures import figure
from selector.files.quantities.units import read_unit
from selector.files.tables.headers import HeaderReader, Heading
from selector.files.tables.layout import TableLayout
from selector.files.tables.reader import Table, read_table
from selector.mechanics.duty.motion import CAM_TURN_S
from selector.model.alerts import Alert
from selector.model.columns import Floats, Ints
from selector.traces import clocks, scope_formats, signal_lines
from selector.traces.columns import FORCES, LEFT_OUT, LOADS, Channels, by_usual_name
from selector.traces.motion import Signal

_LARGEST = 1e12
# Rows this far apart are likelier to be in ms. A trace of loads may well have a few such rows.
_SLOWEST_S, _MANY_ROWS = 0.1, 100
_LONGEST_MM = 20_000
_SPARSE = 0.1  # with this share of its cells empty, a column of loads has rows of its own
_LIKE_A_LOAD = r"(?i)force|kraft|load|moment|^[fm]\W?[xyz]|\b(?:k?N|k?N.?m|lbf|kgf)\b"


class Options(NamedTuple):
    encoding: str | None = None
    sheet: str | None = None
    columns: tuple[tuple[str, str], ...] = ()
    sample_time_s: float | None = None


class Signals(NamedTuple):
    by_role: dict[str, Signal]  # by quantity, such as "position" or "Fz"
    by_angle: bool  # a cam's angles stand for the times
    bare_time: str | None  # the header of a time column that has no unit
    notes: list[str]


def read_signals(path: str, options: Options) -> Signals:
    """A trace with all its loads is not refused for a column that it can do without."""
    try:
        return _Columns(path, options, by_usual_name).signals()
    except InputError as error:
        left_out = tuple((role, LEFT_OUT) for role in ("speed", "acceleration", "angle"))
        with suppress(InputError):
            fewer = options._replace(columns=(*left_out, *options.columns))
            found = _Columns(path, fewer, None).signals()
            if found.by_role.keys() >= set(LOADS[1:]):
                alert = Alert(
                    f"{error.where}: {error.what}. The trace is read without that column."
                )
                return found._replace(notes=[alert, *found.notes])
        raise


class _Columns:
    """A trace's table, as numbers against time."""

    def __init__(
        self, path: str, options: Options, match: Callable[[str], Heading | None] | None
    ) -> None:
        self._options, self._channels = options, Channels(dict(options.columns))
        self._period_s: float | None = None
        self._notes: list[str] = []
        self._known_clocks: set[str] = set()  # the headings of times whose form shows their unit
        self._bare_time: str | None = None
        self._has_decimals = False  # some column showed that 1.250 is not 1250
        self._table: Table = read_table(
            path,
            self._channels.headings,
            encoding=options.encoding,
            sheet=options.sheet,
            match=match,
            arrange=self._arranged,
        )

    def _arranged(self, layout: TableLayout, name: str) -> TableLayout:
        self._period_s = scope_formats.sampling_period_s([*layout.preamble, *layout.comments])
        reader = HeaderReader(self._channels.headings, by_usual_name)
        layout = scope_formats.without_channel_blocks(layout, reader)
        layout = signal_lines.as_columns(layout, reader, name, self._notes)
        topics = {  # ROS starts its names with a slash
            at: match
            for at, header in enumerate(layout.headers)
            if header.startswith("/") and (match := reader.read(header[1:]))
        }
        return self._channels.pick(layout._replace(matches=topics | layout.matches), name)

    def signals(self) -> Signals:
        table, found = self._table, self._channels.found
        if len(table) < 2:
            what, remedy = "nothing moves in this trace", "Record at least two positions."
            raise InputError(table.name, what, remedy)
        roles = [role for role in found if not role.startswith(("time", "angle"))]
        roles.sort(key=lambda role: role != "position")  # its numbers may settle the others'
        if self._options.sample_time_s is None and all(found[role].clock for role in roles):
            signals, by_angle = self._on_own_clocks(roles), False
        else:
            signals, by_angle = self._on_one_clock(roles)
        for column in table.columns.values():  # they refer to each other, and may be large
            column.place_among((), "", table.notes)
        notes = [*table.notes, *self._notes, *self._left_out()]
        return Signals(signals, by_angle, self._bare_time, notes)

    def _has_unit(self, name: str) -> bool:
        return bool(self._table.columns[name].unit or self._channels.found[name].scale)

    def _on_one_clock(self, roles: list[str]) -> tuple[dict[str, Signal], bool]:
        """Signals that are timed by a sampling period, by a cam's angle, or not at all."""
        found, period = self._channels.found, self._options.sample_time_s
        if period is None and (period := self._period_s):
            self._notes.append(f"The rows are {figure(1000 * period)} ms apart, as the file says.")
        elif period is not None and any(found[role].clock for role in roles):
            self._notes.append("motion.sample_time takes the place of the trace's own times.")
        time = self._cam_times() if period is None else None
        count = len(self._values("position" if "position" in found else "speed"))
        if period is not None:
            time = np.arange(count, dtype=np.float64) * period
        signals = {role: self._signal(role, self._values(role, count), time) for role in roles}
        if time is None and ("position" not in signals or signals.keys().isdisjoint(LOADS)):
            otherwise = (
                ' If the rows are evenly spaced, give --set motion.sample_time="1 ms". A cam '
                "table needs a column 'angle'."
            )
            raise self._channels.lacking(
                self._table.name, "time", "the trace has no times", otherwise
            )
        by_angle = period is None and time is not None
        return self._whole_turn(signals) if by_angle else signals, by_angle

    def _on_own_clocks(self, roles: list[str]) -> dict[str, Signal]:
        """Each signal at the times of the rows where it has a value."""
        signals: dict[str, Signal] = {}
        stamps: dict[str, Floats] = {}  # by heading, for every row
        whole: dict[str, Floats] = {}  # the checked times of a signal that fills its column
        for role in roles:
            clock, values = self._channels.found[role].clock, self._numbers(role)
            assert clock is not None
            if clock not in stamps:
                stamps[clock] = self._stamps(clock)
            count = len(stamps[clock])
            if not (is_empty := np.isnan(values))[count:].all():
                what = "this row has no time or position"
                raise InputError(self._table.place(count), what, "Mend it, or remove the row.")
            empty = int(np.count_nonzero(is_empty[:count]))
            if empty > count - 2 and role not in (*LOADS, roles[0]):
                self._table.unknown.append(self._channels.found[role].header)
            elif count - 2 >= empty > (role in LOADS) * max(_SPARSE * count, 2):
                rows = np.flatnonzero(~is_empty)
                time = self._times(clock, stamps[clock][rows], rows)
                signals[role] = self._signal(role, self._checked(role, values[rows], rows), time)
                self._notes.append(
                    f"The column {quoted(signals[role].header)} has values in {len(rows):,} of "
                    f"the {count:,} rows, and is read at the times of those."
                )
            else:
                if clock not in whole:
                    whole[clock] = self._times(clock, stamps[clock], range(count))
                signals[role] = self._signal(
                    role, self._checked(role, values[:count]), whole[clock]
                )
        times = {id(s.time_s): s.time_s for s in signals.values() if s.time_s is not None}
        start = min(time[0] for time in times.values())
        for time in times.values():
            time -= start
        return signals

    def _signal(self, role: str, values: Floats, time: Floats | None) -> Signal:
        return Signal(self._channels.found[role].header, values, time, self._has_unit(role))

    def _stamps(self, name: str) -> Floats:
        """A time column in s, up to its last filled row."""
        column = self._table.columns[name]
        if clocks.second_of_day(column.slice(0, 1).texts()[0]) is None:
            stamps = _without_empty_end(self._numbers(name))
            dated = None if self._has_unit(name) else clocks.seconds_since_1970(stamps)
            if dated is None:
                return self._checked(name, stamps)
        else:
            cells = column.texts()
            dated = clocks.seconds_on_the_clock(cells)
            for row in np.flatnonzero(np.isnan(dated)).tolist():
                if cells[row] not in ("", "EOF"):
                    what = f"{quoted(cells[row])} is not a time of day, as the others are"
                    raise InputError(column.place(row), what, "Mend it, or remove the row.")
        self._known_clocks.add(name)
        return self._checked(name, _without_empty_end(dated))

    def _times(self, name: str, stamps: Floats, rows: Sequence[int] | Ints) -> Floats:
        """The times of one signal, which stand in these rows of the table."""
        time = clocks.rising(stamps)
        if (stalls := np.flatnonzero(np.diff(time) < 1e-9)).size:
            place = self._table.place(int(rows[stalls[0] + 1]), name)
            raise InputError(
                place, "the time does not rise", "Sort the rows, one for each instant."
            )
        if name in self._known_clocks or self._has_unit(name) or self._bare_time:
            return time
        found, step = self._channels.found, float(np.ptp(time)) / (len(time) - 1)
        header = self._bare_time = found[name].header
        is_few = len(time) < _MANY_ROWS and not found.keys().isdisjoint(LOADS)
        if step > 0.999 * _SLOWEST_S and not is_few and not found.keys() >= set(LOADS[1:]):
            raise InputError(
                self._table.name,
                f"the column {quoted(header)} has no unit, and its rows could be {figure(step)} s "
                f"or {figure(step)} ms apart",
                f'Put the unit in its header, or give --set motion.columns.time="{header} (ms)".',
            )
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
        """A column with a value in each of `count` rows, or in each up to its last."""
        values = _without_empty_end(self._numbers(name), count or 2)
        if count is not None and len(values) > count:
            what = "this row has no time or position"
            raise InputError(self._table.place(count), what, "Mend it, or remove the row.")
        return self._checked(name, values)

    def _numbers(self, name: str) -> Floats:
        """A column in its base unit, with NaN for an empty cell. Some end with a line 'EOF'."""
        column, notes = self._table.columns[name], self._table.notes
        values, _, problems = column.quantities()
        if problems and column.cells[-1] == "EOF":
            problems.pop(len(self._table) - 1)
        if scale := self._channels.found[name].scale:
            values *= scale
        # Where nothing shows the decimal mark, 40,125 has been read as thousands.
        is_far = (
            name == "position" and np.fmax.reduce(values) - np.fmin.reduce(values) > _LONGEST_MM
        )
        is_in_doubt = problems or is_far or self._has_decimals
        if is_in_doubt and (decimals := self._with_three_places(name)) is not None:
            # What the table noted on this column's cells is about the other reading.
            notes[:] = [note for note in notes if f", column {column.header}:" not in note]
            return decimals
        if problems:
            error = problems[min(problems)]
            even = ' If the rows are evenly spaced, give --set motion.sample_time="1 ms".'
            raise InputError(error.where, error.what, error.remedy + even * name.startswith("time"))
        return values

    def _with_three_places(self, name: str) -> Floats | None:
        """A logger prints a fixed number of places, so a column of the like of 40.125 has three.

        Whole numbers with their thousands marked would look the same, but for their size.
        """
        column, channel = self._table.columns[name], self._channels.found[name]
        cells = [cell.replace("EOF", "") for cell in column.texts()]
        forms = (re.compile(rf"(?:[-+]?\d{{1,3}}[{mark}]\d{{3}})?") for mark in ".,")
        if not any(all(map(form.fullmatch, cells)) for form in forms):
            return None
        unit = read_unit(column.unit, column.heading.dimensions, column.header)
        values: Floats = np.array([float(cell.replace(",", ".") or "nan") for cell in cells])
        values *= channel.scale or unit.size
        if name == "position" and 1000 * (np.nanmax(values) - np.nanmin(values)) > _LONGEST_MM:
            self._has_decimals = self._has_unit(name)
        if not self._has_decimals:
            cell = next(filter(None, cells))
            self._notes.append(
                Alert(
                    f"In the column {quoted(channel.header)}, {cell} and the like are read as "
                    "decimals. If the mark parts thousands, export the log without it."
                )
            )
        return values

    def _checked(self, name: str, values: Floats, rows: Ints | None = None) -> Floats:
        if not -_LARGEST < values.min() <= values.max() < _LARGEST:
            bad = int(np.flatnonzero(~(np.abs(values) < _LARGEST))[0])
            is_empty = np.isnan(values[bad])
            what = "the cell is empty" if is_empty else "the value is implausibly large"
            place = self._table.place(bad if rows is None else int(rows[bad]), name)
            raise InputError(place, what, "Mend it, or remove the row.")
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


def _without_empty_end(values: Floats, fewest: int = 2) -> Floats:
    """A scope's slower channels end early."""
    if not np.isnan(values[-1]):
        return values
    return values[: max(int(np.flatnonzero(~np.isnan(values)).max(initial=1)) + 1, fewest)]
