"""The motion of an axis file: out and back, a list of moves, or a recorded trace."""

from __future__ import annotations

import os

import numpy as np

from selector.errors import InputError, did_you_mean, quoted
from selector.files import caps
from selector.files.axis import schema
from selector.files.axis.document import Document
from selector.files.axis.section import Section
from selector.mechanics.motion import speed_for_time
from selector.model.axis import Motion, Move, given
from selector.model.columns import Number
from selector.model.part_names import name_key

# Above this speed, in m/s, inertia is too likely to decide the life to be left out unasked.
FASTEST_WITHOUT_ACCEL = 0.25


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


def read_motion(top: Section, document: Document) -> tuple[Motion, MoveNames]:
    section = top.section("motion")
    for key in ("trace", "cycles_per_minute"):
        if key in top:
            section.raw.setdefault(key, top.raw[key])
    if "trace" in section:
        top.require("move" not in top, "move", "there are both moves and a trace", "Keep one.")
        motion = _recorded(section, document)
    elif "move" in top:
        motion = Motion(_moves(top, section), section.number("cycles_per_minute"))
    else:
        motion = out_and_back(section)
    return motion, MoveNames(motion)


def out_and_back(section: Section) -> Motion:
    stroke, rate = section.number("stroke"), section.number("cycles_per_minute")
    if stroke is None:
        remedy = "Did you mean to give --stroke, or stroke under [motion]?"
        raise section.error("stroke", "the stroke is missing", remedy)
    dwell = given(section.number("dwell"), 0.0)
    if "speed" in section or rate is None:
        forward = _move("forward", stroke, section)
    else:
        seconds = 30 / rate - dwell
        section.require(seconds > 0, "dwell", "the dwell leaves no time to move", "Shorten it.")
        forward = _timed_move(stroke, seconds, section)
    forward = forward._replace(dwell_s=dwell)
    return Motion((forward, forward._replace(name="return", distance_mm=-stroke)), rate)


def _moves(top: Section, shared: Section) -> tuple[Move, ...]:
    """Speed, acceleration and dwell under [motion] serve each move that has none of its own."""
    what = "the stroke follows from the moves"
    shared.require("stroke" not in shared, "stroke", what, "Change the moves' distances instead.")
    moves = []
    for number, entry in enumerate(top.sections("move", caps.MOVES), 1):
        for keys in (("speed",), ("accel", "accel_time"), ("decel", "decel_time"), ("dwell",)):
            if not any(key in entry for key in keys):
                entry.raw |= {key: shared.raw[key] for key in keys if key in shared}
        name, distance = entry.text("name") or f"move {number}", entry.number("distance")
        if distance is None:
            raise entry.error(
                "distance", "this is missing", "Give it in mm, negative for backwards."
            )
        real = (distance == 0) | (np.abs(distance) >= schema.LENGTH.least)
        entry.require(real, "distance", "this is less than a micrometre", "Give 0 for a pause.")
        if np.any(distance):
            move = _move(name, distance, entry)
        else:
            move = Move(name, distance, 1.0, np.inf, np.inf)
        dwell, repeat = given(entry.number("dwell"), 0.0), given(entry.number("repeat"), 1.0)
        moves.append(move._replace(dwell_s=dwell, repeat=repeat))
    travel = sum(np.abs(move.distance_mm) for move in moves)
    top.require(travel > 0, "move", "nothing moves", "Give a move with a distance.")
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
        section.reading.note(
            "With only a cycle rate given, each stroke spends a third of its time accelerating, "
            "a third at speed and a third braking."
        )
        ramps = [
            (rate, seconds / 3 if rate is None and time is None else time) for rate, time in ramps
        ]
    else:
        section.reading.note("The speed is the lowest that makes the cycle rate.")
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
    return Move(name, distance, speed, accel, decel)


def _recorded(section: Section, document: Document) -> Motion:
    from selector.files.axis.trace import read_trace

    for key in section.raw:
        what = "the trace is the whole motion"
        section.require(key in ("trace", "cycles_per_minute"), key, what, "Leave this key out.")
    path = os.path.join(document.folder, section.text("trace") or "")
    trace, notes = read_trace(path, document.encoding, document.sheet)
    for note in notes:
        section.reading.note(note)
    rate = section.number("cycles_per_minute")
    if rate is None and trace.seconds is None:
        remedy = "Add a column 'time', or give cycles_per_minute under [motion]."
        raise section.error("trace", "the trace does not say how long a cycle takes", remedy)
    return Motion(cycles_per_minute=rate, trace=trace)
