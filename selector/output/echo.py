"""The inputs as they were understood, so that a slip of unit or sign is seen."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator

from selector.axis_file.writer import axis_document, in_assembly, settings_of
from selector.figures import as_given, counted, figure
from selector.files import schema
from selector.mechanics.duty.motion import cycle
from selector.model.axis import LIFE_UNITS, Axis, Move
from selector.model.columns import Number, Vector
from selector.model.frame import Triple, direction_name
from selector.output import text
from selector.output.phrases import Pairs
from selector.rules.wording import required_amount

_MOST_LISTED = 12
_EXACTLY = ", exactly placed"


def understood(axis: Axis, most: int | None = _MOST_LISTED) -> Pairs:
    """The inputs, in the units that they were read into; of each list, the first `most`."""
    tilts = [
        f"{n} {as_given(float(a))}°"
        for n, a in (("incline", axis.incline_deg), ("bank", axis.bank_deg))
        if a
    ]
    pairs = [("Mounting", ", ".join([axis.mounting or "horizontal", *tilts]))]
    if axis.application:
        pairs.insert(0, ("Application", axis.application.name))
    if frame := axis.frame:
        ways = (direction_words(way) for way in (frame.travel, frame.normal, frame.down))
        words = "travel {}, normal {}, down {}".format(*ways)
        pairs.append(("Assembly", f"{words}, centre of the blocks at {triple(frame.origin)} mm"))
    for loads in (_masses, _forces):
        pairs += _cut(_in_both_frames(axis, loads), most)
    if axis.drive is not None:
        words = f"at y = {_said(axis.drive[0])}, z = {_said(axis.drive[1])} mm"
        if frame:
            point = triple(frame.assembly_place((0.0, *axis.drive)))
            words = f"through {point} mm in the assembly, which is {words} on the axis"
        pairs.append(("Drive", words))
    pairs += _motion(axis, most)
    document = axis_document(axis)
    if axis.require.life is not None:
        document["require"]["life"] = (
            f"{as_given(required_amount(axis))} {LIFE_UNITS[axis.require.life_unit]}"
        )
    if "gravity" in document:
        pairs.append(("Gravity", f"{_said(axis.gravity)} m/s²"))
    for section in filter(document.__contains__, settings_of(axis)):
        keys = schema.SECTIONS[section]
        settings = (_setting(key, keys[key], value) for key, value in document[section].items())
        pairs.append((section.capitalize(), "; ".join(settings)))
    return pairs


def understood_lines(axis: Axis) -> list[str]:
    title = f"As understood: {axis.name}" if axis.name else "As understood"
    return text.section(title, text.labelled(understood(axis)))


def _setting(key: str, spec: schema.Key, value: object) -> str:
    """Such as "rail span 80 to 300 mm", from a value as the axis's document has it."""
    name = key.replace("_", " ")
    if isinstance(value, bool):
        return name if value else f"{name} false"
    if isinstance(value, dict):
        items, between = list(value.values()), " to "
    else:
        items = value if isinstance(value, list) else [value]
        between = ", " if spec.vector else " or "
    words = between.join(_said(v) if isinstance(v, float) else str(v) for v in items)
    return f"{name} {words} {'' if isinstance(value, str) else spec.echoed_unit}".strip()


def _in_both_frames(axis: Axis, loads: Callable[[Axis], Iterator[tuple[str, str]]]) -> Pairs:
    if axis.frame is None:
        return list(loads(axis))
    both = zip(loads(in_assembly(axis)), loads(axis), strict=True)
    return [
        (name, own if given == own else f"{given} in the assembly, which is {own} on the axis")
        for (name, given), (_, own) in both
    ]


def _masses(axis: Axis) -> Iterator[tuple[str, str]]:
    for mass in axis.masses:
        name = "Mass" if mass.name == "mass 1" and len(axis.masses) == 1 else mass.name
        place = _placed(mass.at, mass.at_end, mass.during) + _EXACTLY * mass.exact
        yield name, f"{_said(mass.mass_kg)} kg{place}"


def _forces(axis: Axis) -> Iterator[tuple[str, str]]:
    for force in axis.forces:
        end = f" to {triple(force.force_end_N)} N" if force.force_end_N else ""
        shape = "" if force.shape == "constant" else f", {force.shape.replace('_', ' ')}"
        place = _placed(force.at, force.at_end, force.during) + _EXACTLY * force.exact
        name = "Force" if force.name == "force 1" and len(axis.forces) == 1 else force.name
        yield name, f"{triple(force.force_N)} N{end}{_moment(force.moment_Nm)}{place}{shape}"
    for peak in axis.peaks:
        words = ["peak"]
        if peak.accel is not None:
            words.append(f"± {_said(abs(float(peak.accel)))} m/s²")
        if any(peak.force_N) or any(peak.moment_Nm):
            words.append(
                f"{triple(peak.force_N)} N{_moment(peak.moment_Nm)} at {triple(peak.at)} mm"
            )
        yield peak.name, ", ".join(words) + _during(peak.during)


def _motion(axis: Axis, most: int | None) -> Pairs:
    motion, moves = axis.motion, axis.motion.moves
    if motion.trace is not None:
        rows, stroke = counted(len(motion.trace.direction), "row"), as_given(motion.trace.stroke_mm)
        pairs = [("Trace", f"{motion.trace.name}: {rows} over {stroke} mm{_found_in_trace(axis)}")]
    elif motion.unstated:
        pairs = [("Motion", _partly_given(axis))]
    elif len(moves) == 2 and moves[1] == moves[0]._replace(
        name="return", distance_mm=-moves[0].distance_mm
    ):
        pairs = [("Motion", f"{_said(moves[0].distance_mm)} mm out and back{_profile(moves[0])}")]
    else:
        pairs = _cut([(m.name, f"{_said(m.distance_mm)} mm{_profile(m)}") for m in moves], most)
    if motion.cycles_per_minute is not None:
        pairs.append(("Rate", f"{_said(motion.cycles_per_minute)} cycles a minute"))
    return pairs


def _found_in_trace(axis: Axis) -> str:
    trace, whole = axis.motion.trace, cycle(axis.motion)
    assert trace is not None
    tops = [f"{figure(float(whole.top_speed))} m/s"] * (trace.top_speed is not None)
    tops += [f"{figure(float(whole.top_accel))} m/s²"] * (trace.top_accel is not None)
    lasting = "" if trace.seconds is None or trace.by_angle else f" in {figure(trace.seconds)} s"
    return lasting + f", at up to {' and '.join(tops)}" * bool(tops)


def _partly_given(axis: Axis) -> str:
    keys, given = schema.SECTIONS["motion"], axis_document(axis).get("motion", {})
    words = [_setting(key, keys[key], value) for key, value in given.items() if value != "none"]
    return ", ".join([*words, f"no {' or '.join(axis.motion.unstated)} given"])


def _profile(move: Move) -> str:
    words = f" at {figure(float(move.speed), 4)} m/s" if move.distance_mm else ""
    if move.accel < math.inf:
        words += f", accelerating at {figure(float(move.accel), 4)} m/s²"
    if move.decel != move.accel:
        words += (
            f", braking at {figure(float(move.decel), 4)} m/s²"
            if move.decel < math.inf
            else ", no braking load"
        )
    words += f", dwell {_said(move.dwell_s)} s" if move.dwell_s else ""
    return words + (f", {figure(float(move.repeat))} times a cycle" if move.repeat != 1 else "")


def _cut(pairs: Pairs, most: int | None) -> Pairs:
    more = 0 if most is None else len(pairs) - most
    return pairs if more <= 1 else [*pairs[:most], ("…", f"and {more:,} more, all in the JSON")]


def _placed(at: Vector, at_end: Vector | None, during: tuple[str, ...] | None) -> str:
    end = f" to {triple(at_end)}" if at_end else ""
    return f" at {triple(at)}{end} mm{_during(during)}"


def _during(moves: tuple[str, ...] | None) -> str:
    if moves and len(moves) > 4:
        return f", during {counted(len(moves), 'move')}"
    return f", during {', '.join(moves)}" if moves else ""


def _moment(moment_Nm: Vector) -> str:
    return f" and {triple(moment_Nm)} N·m" if any(moment_Nm) else ""


def direction_words(direction: Triple) -> str:
    return direction_name(direction) or triple(direction)


def triple(vector: Vector) -> str:
    return f"({', '.join(_said(round(float(value), 9)).replace(',', '') for value in vector)})"


def _said(value: Number) -> str:
    return figure(float(value), 5)
