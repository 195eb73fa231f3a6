"""An axis in the shape of its file, in the units that bare numbers have."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from selector.files import schema
from selector.model.axis import LIFE_UNITS, STANDARD_GRAVITY, Axis, Move, Span
from selector.model.frame import direction_name


def axis_document(axis: Axis) -> dict[str, Any]:
    """Reading the result gives the same axis. The axis must have one case."""
    frame, placing = axis.frame, dict[str, Any]()
    if frame:
        directions = {"travel": frame.travel, "normal": frame.normal, "down": frame.down}
        placing = {key: direction_name(way) or way for key, way in directions.items()}
        drive = axis.drive and frame.assembly_place((0.0, *axis.drive))
        placing |= {"origin": frame.origin, "drive": drive}
        axis = in_assembly(axis)
    motion = axis.motion
    settings = {name: _table(name, record) for name, record in settings_of(axis).items()}
    if axis.layout.touching:
        settings["layout"]["block_span"] = "touching"
    if axis.require.strength_only:
        settings["require"]["life"] = "none"
    elif axis.require.life is not None and (unit := LIFE_UNITS[axis.require.life_unit]) != "h":
        settings["require"]["life"] = f"{settings['require']['life']:.12g} {unit}"
    document: dict[str, Any] = {
        "name": axis.name,
        "application": axis.application and axis.application.name,
        "mounting": axis.mounting,
        "incline": axis.incline_deg or None,
        "bank": axis.bank_deg or None,
        "gravity": None if axis.gravity == STANDARD_GRAVITY else axis.gravity,
        "drive": axis.drive and dict(zip("yz", axis.drive, strict=True)),
        "mass": [_table("mass", mass) for mass in axis.masses],
        "force": [_table("force", force) for force in axis.forces],
        "peak": [_table("peak", peak, always=("force", "at")) for peak in axis.peaks],
        "motion": {
            "cycles_per_minute": motion.cycles_per_minute,
            "trace": motion.trace and motion.trace.name,
            **(motion.trace.read_with if motion.trace else {}),
        },
        "move": [_move(move) for move in motion.moves],
        **settings,
    }
    document |= placing
    if motion.unstated:
        forward = document.pop("move")[0]
        given = {"stroke": forward.pop("distance"), **forward, "name": None}
        document["motion"] |= {k: v for k, v in given.items() if k not in motion.unstated}
    return _tidied(document)


def settings_of(axis: Axis) -> dict[str, Any]:
    """The axis's record for each section of single keys, under the section's name in a file."""
    records = {name: getattr(axis, name) for name in schema.PLAIN} | {"deflection": axis.gauge}
    return {name: records[name] for name in schema.SECTIONS if name in records}


def in_assembly(axis: Axis) -> Axis:
    """Its loads and its gauge as a file with a frame gives them; only for showing."""
    if (frame := axis.frame) is None:
        return axis

    def turned(load: Any) -> Any:
        ways = dict.fromkeys(("at", "at_end"), frame.assembly_place)
        ways |= dict.fromkeys(("force_N", "force_end_N", "moment_Nm"), frame.assembly_vector)
        own = {key: vector for key in ways if (vector := getattr(load, key, None))}
        return load._replace(
            **{key: tuple(np.round(np.array(ways[key](own[key])), 9)) for key in own}
        )

    return axis._replace(
        masses=tuple(map(turned, axis.masses)),
        forces=tuple(map(turned, axis.forces)),
        peaks=tuple(map(turned, axis.peaks)),
        gauge=turned(axis.gauge),
        mounting=None,
        incline_deg=0.0,
        bank_deg=0.0,
    )


def _move(move: Move) -> dict[str, Any]:
    table = {k: v for k, v in _table("move", move).items() if k not in move.unstated}
    if not move.distance_mm:
        table = {k: v for k, v in table.items() if k not in ("speed", "accel", "decel")}
    return {key: "none" if value == math.inf else value for key, value in table.items()}


def _table(section: str, record: Any, always: tuple[str, ...] = ()) -> dict[str, Any]:
    """A record's fields under their keys, less those that hold what a missing key gives."""
    keys = {spec.field or key: key for key, spec in schema.SECTIONS[section].items()}
    table = {}
    for field, value in record._asdict().items():
        if isinstance(value, Span):
            value = {"min": value.least_mm, "max": value.most_mm}
        is_given = _tidied(value) != _tidied(record._field_defaults.get(field))
        if field in keys and (is_given or keys[field] in always):
            table[keys[field]] = value
    return _tidied(table)


def _tidied(value: Any) -> Any:
    """Plain lists and floats, without the keys that hold nothing."""
    if isinstance(value, dict):
        items = ((key, _tidied(item)) for key, item in value.items())
        return {key: item for key, item in items if item not in (None, "", [], {})}
    if isinstance(value, tuple | list):
        return [_tidied(item) for item in value]
    if isinstance(value, float | np.ndarray):
        return float(f"{float(value):.12g}") + 0.0
    return value
