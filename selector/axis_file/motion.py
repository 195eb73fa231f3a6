"""The motion of an axis file: out and back, a list of moves, or a recorded trace."""

from __future__ import annotations

import os

import numpy as np

from selector.axis_file.document import Document, FromHere
from selector.axis_file.section import Given, Many, Section
from selector.catalog.names.reading import name_key
from selector.errors import InputError, did_you_mean, quoted
from selector.figures import as_given
from selector.files import caps, schema
from selector.files.quantities.units import read_quantity
from selector.mechanics.duty.motion import speed_for_time, with_least_ramps
from selector.model.alerts import Alert
from selector.model.axis import Motion, Move, given
from selector.model.columns import Number

# Above this speed, in m/s, inertia is too likely to decide the life to be left out unasked.
FASTEST_WITHOUT_ACCEL = 0.25
# The notes by which an axis says that its speed was worked out from its cycle rate.
_IN_THIRDS = (
    "With only a cycle rate given, each stroke spends a third of its time accelerating, "
    "a third at speed and a third braking."
)
_LOWEST_SPEED = "The speed is the lowest that makes the cycle rate."
SPEED_FROM_RATE_NOTES = frozenset({_IN_THIRDS, _LOWEST_SPEED})
# In mm and m/s, for strength alone: the loads need some motion to be sampled along.
_TOKEN_STROKE, _TOKEN_SPEED = 0.001, 0.001
# A travel with no unit may be meant in metres if it is this short, and over this soon at its speed.
_DOUBTFUL_MM, _DOUBTFUL_S = 10.0, 0.025
_SHARED_KEYS = (("speed",), ("accel", "accel_time"), ("decel", "decel_time"), ("dwell",))


class MoveNames:
    """The moves that `during` and `relative_to` may name."""

    def __init__(self, motion: Motion) -> None:
        self._names = dict.fromkeys(move.name for move in motion.moves)
        self._spellings: dict[str, list[str]] = {}
        for name in self._names:
            self._spellings.setdefault(name_key(name), []).append(name)

    def __contains__(self, name: object) -> bool:
        return isinstance(name, str) and name in self._names

    def check(self, name: str, where: str) -> str:
        """The move's own name, whatever the case and spacing of `name`."""
        if name not in self and len(alike := self._spellings.get(name_key(name), [])) == 1:
            return alike[0]
        if name not in self:
            remedy = did_you_mean(name, self._names) if self._names else "A trace has no moves."
            raise InputError(where, f"there is no move {quoted(name)}", remedy)
        return name


def read_motion(top: Section, document: Document, strength_only: bool) -> tuple[Motion, MoveNames]:
    section = top.section("motion")
    for key in ("trace", "cycles_per_minute"):
        if key in top and key in section and not isinstance(section.raw[key], Given):
            section.reading.note(f"{key} at the top of the file has no effect beside motion.{key}.")
        if key in top:
            section.raw.setdefault(key, top.raw[key])
    for key in schema.RECORDED:
        what, remedy = "this is for a trace, and there is none", "Give --trace, or leave it out."
        section.require(key not in section or "trace" in section, key, what, remedy)
    if "trace" in section:
        top.require("move" not in top, "move", "there are both moves and a trace", "Keep one.")
        motion = _recorded(section, document)
    elif "move" in top:
        motion = with_least_ramps(Motion(_moves(top, section), section.number("cycles_per_minute")))
    else:
        motion = out_and_back(section, strength_only)
    return motion, MoveNames(motion)


def out_and_back(section: Section, strength_only: bool = False) -> Motion:
    stroke, rate = section.number("stroke"), section.number("cycles_per_minute")
    if strength_only and rate is None and (stroke is None or "speed" not in section):
        return _partly_given(section)
    if stroke is None:
        remedy = "Did you mean to give --stroke, or stroke under [motion]?"
        raise section.error("stroke", "the stroke is missing", remedy)
    dwell = given(section.number("dwell"), 0.0)
    if "speed" in section or rate is None:
        forward = _move("forward", stroke, section)
        _doubt_metres(section, "stroke", forward)
    else:
        seconds = 30 / rate - dwell
        section.require(seconds > 0, "dwell", "the dwell leaves no time to move", "Shorten it.")
        forward = _timed_move(stroke, seconds, section)
    forward = forward._replace(dwell_s=dwell)
    return with_least_ramps(Motion(_and_back(forward), rate))


def _doubt_metres(section: Section, key: str, move: Move) -> None:
    """Ask about a bare length that is far too short for its speed, unless the ramps do reach it."""
    raw, length_mm = section.value(key), np.abs(move.distance_mm)
    if isinstance(raw, Many) or read_quantity(raw, schema.LENGTH.dimensions, "")[2]:
        return
    ramps_mm = 1000 * move.speed**2 * (1 / move.accel + 1 / move.decel) / 2
    is_reached = (ramps_mm > 0) & (ramps_mm <= length_mm)
    is_brief = length_mm / 1000 < _DOUBTFUL_S * move.speed
    if length_mm < _DOUBTFUL_MM and np.all(is_brief & np.logical_not(is_reached)):
        given_as = as_given(float(move.distance_mm))
        section.reading.note(
            Alert(
                f"{section.where(key)}: {given_as} is read as {given_as} mm, which is very short "
                f"for the speed. Did you mean '{given_as} m'? If not, write '{given_as} mm'."
            )
        )


def _and_back(forward: Move) -> tuple[Move, Move]:
    return forward, forward._replace(name="return", distance_mm=-forward.distance_mm)


def _partly_given(section: Section) -> Motion:
    """Strength alone needs no stroke or speed, but whatever is given of the motion counts."""
    stroke = given(section.number("stroke"), _TOKEN_STROKE)
    if any(key in section for key in ("speed", "accel_time", "decel_time")):
        forward = _move("forward", stroke, section)
    else:
        forward = _ramped("forward", stroke, _TOKEN_SPEED, _ramps(section))
    forward = forward._replace(dwell_s=given(section.number("dwell"), 0.0))
    missing = tuple(key for key in ("stroke", "speed") if key not in section)
    return Motion(_and_back(forward), unstated=missing)


def _moves(top: Section, shared: Section) -> tuple[Move, ...]:
    """Speed, acceleration and dwell under [motion] serve each move that has none of its own."""
    what = "the stroke follows from the moves"
    shared.require("stroke" not in shared, "stroke", what, "Change the moves' distances instead.")
    moves, idle = [], [key for keys in _SHARED_KEYS for key in keys if key in shared]
    entries = top.sections("move", caps.MOVES)
    for number, entry in enumerate(entries, 1):
        own = list(entry.raw)
        for keys in _SHARED_KEYS:
            if not any(key in entry for key in keys):
                entry.raw |= {key: shared.raw[key] for key in keys if key in shared}
        name, distance = entry.text("name") or f"move {number}", entry.number("distance")
        if distance is None:
            raise entry.error(
                "distance", "this is missing", "Give it in mm, negative for backwards."
            )
        real = (distance == 0) | (np.abs(distance) >= schema.LENGTH.least)
        entry.require(real, "distance", "this is less than a micrometre", "Give 0 for a pause.")
        for keys in _SHARED_KEYS:
            if not any(key in own for key in keys) and (np.any(distance) or "dwell" in keys):
                idle = [key for key in idle if key not in keys]
        if np.any(distance):
            move = _move(name, distance, entry)
        else:
            move = Move(name, distance, 1.0, np.inf, np.inf)
            for key in own:
                if key not in ("name", "distance", "dwell", "repeat"):
                    entry.reading.note(f"move.{key} has no effect on '{name}', which is a pause.")
        dwell, repeat = given(entry.number("dwell"), 0.0), given(entry.number("repeat"), 1.0)
        moves.append(move._replace(dwell_s=dwell, repeat=repeat))
    for key in idle:
        shared.reading.note(f"motion.{key} has no effect, as every move has its own.")
    travel = sum(np.abs(move.distance_mm) for move in moves)
    top.require(travel > 0, "move", "nothing moves", "Give a move with a distance.")
    longest = int(np.argmax([np.max(np.abs(move.distance_mm)) for move in moves]))
    _doubt_metres(entries[longest], "distance", moves[longest])
    return tuple(moves)


def _ramps(section: Section) -> list[tuple[Number | None, Number | None]]:
    """The acceleration or the time of the start, and of the stop, which is alike unless given."""
    ramps = []
    for key in ("accel", "decel"):
        section.only_one(key, f"{key}_time")
        rate = np.inf if section.word(key) else section.number(key)
        ramps.append((rate, section.number(f"{key}_time")))
    start, stop = ramps
    return [start, start if stop[0] is None and stop[1] is None else stop]


def _move(name: str, distance: Number, section: Section) -> Move:
    speed = section.number("speed")
    if speed is None:
        remedy = "Did you mean to give --speed or --cpm (in a file, speed or cycles_per_minute)?"
        raise section.error("speed", "the speed is missing", remedy)
    if "accel" not in section and "accel_time" not in section:
        what = (
            f"above {FASTEST_WITHOUT_ACCEL} m/s inertia often decides the life, and no "
            "accel is given"
        )
        remedy = 'Give --accel (in a file, accel or accel_time), or "none" to neglect it.'
        section.require(speed <= FASTEST_WITHOUT_ACCEL * (1 + 1e-9), "accel", what, remedy)
    return _ramped(name, distance, speed, _ramps(section))


def _timed_move(stroke: Number, seconds: Number, section: Section) -> Move:
    ramps = _ramps(section)
    if any(rate is None and time is None for rate, time in ramps):
        section.reading.note(_IN_THIRDS)
        ramps = [
            (rate, seconds / 3 if rate is None and time is None else time) for rate, time in ramps
        ]
    else:
        section.reading.note(_LOWEST_SPEED)
    lag = sum(1 / rate for rate, _ in ramps if rate is not None)
    speed = speed_for_time(stroke, seconds, lag, sum(given(time, 0.0) for _, time in ramps))
    what = f"this rate needs more than {schema.SPEED.most:g} m/s"
    section.require(
        speed <= schema.SPEED.most, "cycles_per_minute", what, "Did you mean an hour's?"
    )
    return _ramped("forward", stroke, speed, ramps)


def _ramped(
    name: str, distance: Number, speed: Number, ramps: list[tuple[Number | None, Number | None]]
) -> Move:
    accel, decel = (given(rate, np.inf) if time is None else speed / time for rate, time in ramps)
    keys = zip(("accel", "decel"), ramps, strict=True)
    unstated = tuple(key for key, (rate, time) in keys if rate is None and time is None)
    return Move(name, distance, speed, accel, decel, unstated=unstated)


def _recorded(section: Section, document: Document) -> Motion:
    from selector.traces.columns import DIMENSIONS
    from selector.traces.reader import Options, read_trace

    for key in section.raw:
        what = "the trace is the whole motion"
        section.require(
            key in (*schema.RECORDED, "cycles_per_minute"), key, what, "Leave this key out."
        )
    folder = "" if isinstance(section.value("trace"), FromHere) else document.folder
    path = os.path.join(folder, section.text("trace") or "")
    named = section.section("columns", dict.fromkeys(DIMENSIONS, schema.OTHER))
    columns = tuple((key, text) for key in named.raw if (text := named.text(key)))
    period = None
    if "sample_time" in section:
        where = section.where("sample_time")
        period = float(section.checked(section.value("sample_time"), schema.SAMPLE_TIME, where)[0])
    trace, notes = read_trace(path, Options(document.encoding, document.sheet, columns, period))
    for note in notes:
        section.reading.note(note)
    rate = section.number("cycles_per_minute")
    if rate is None and trace.by_angle:
        remedy = "Give the cam's turns a minute with --cpm (in a file, cycles_per_minute)."
        raise section.error("trace", "a cam table does not say how fast the cam turns", remedy)
    if rate is None and trace.seconds is None:
        remedy = "Add a column 'time', or give --cpm (in a file, cycles_per_minute)."
        raise section.error("trace", "the trace does not say how long a cycle takes", remedy)
    return Motion(cycles_per_minute=rate, trace=trace)
