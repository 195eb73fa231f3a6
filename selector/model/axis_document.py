"""An axis in the shape of its file, in the units that bare numbers have."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from selector.model.axis import ORIGIN, STANDARD_GRAVITY, Axis, Move, Span
from selector.model.frame import direction_name

LIFE_UNITS = {"hours": "h", "distance": "km", "cycles": "cycles", "days": "days", "years": "years"}
_UNIT_SUFFIXES = ("_mm", "_kg", "_Nm", "_N", "_um", "_s")
_USUAL = {"moment": list(ORIGIN), "shape": "constant", "dwell": 0, "repeat": 1, "exact": False}


def axis_document(axis: Axis) -> dict[str, Any]:
    """Reading the result gives the same axis. The axis must have one case."""
    frame, placing = axis.frame, dict[str, Any]()
    if frame:
        directions = {"travel": frame.travel, "normal": frame.normal, "down": frame.down}
        placing = {key: direction_name(way) or way for key, way in directions.items()}
        drive = axis.drive and frame.assembly_place((0.0, *axis.drive))
        placing |= {"origin": frame.origin, "drive": drive}
        axis = in_assembly(axis)
    layout, require, motion = _table(axis.layout), _table(axis.require), axis.motion
    if layout.pop("touching", False):
        layout["block_span"] = "touching"
    unit = LIFE_UNITS[require.pop("life_unit")]
    if "life" in require and unit != "h":
        require["life"] = f"{require['life']:.12g} {unit}"
    if require.pop("strength_only"):
        require["life"] = "none"
    document: dict[str, Any] = {
        "name": axis.name,
        "application": axis.application and axis.application.name,
        "mounting": axis.mounting,
        "incline": axis.incline_deg or None,
        "bank": axis.bank_deg or None,
        "gravity": None if axis.gravity == STANDARD_GRAVITY else axis.gravity,
        "drive": axis.drive and dict(zip("yz", axis.drive, strict=True)),
        "mass": [_table(mass) for mass in axis.masses],
        "force": [_table(force) for force in axis.forces],
        "peak": [_table(peak) for peak in axis.peaks],
        "motion": {
            "cycles_per_minute": motion.cycles_per_minute,
            "trace": motion.trace and motion.trace.name,
            **(motion.trace.read_with if motion.trace else {}),
        },
        "move": [_move(move) for move in motion.moves],
        "layout": layout,
        "conditions": {k: v for k, v in _table(axis.conditions).items() if v is not False},
        "require": require,
        "deflection": _table(axis.gauge) | {"is_tool": None},
        "shaft": {k: v for k, v in _table(axis.shaft).items() if v is not False},
        "guide": _table(axis.guide),
    }
    document |= placing
    if motion.unstated:
        forward = document.pop("move")[0]
        given = {"stroke": forward.pop("distance"), **forward, "name": None}
        document["motion"] |= {k: v for k, v in given.items() if k not in motion.unstated}
    return _tidied(document)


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
    table = {k: v for k, v in _table(move).items() if k not in ("unstated", *move.unstated)}
    if not move.distance_mm:
        table = {k: v for k, v in table.items() if k not in ("speed", "accel", "decel")}
    return {key: "none" if value == math.inf else value for key, value in table.items()}


def _table(values: Any) -> dict[str, Any]:
    table = {}
    for field, value in values._asdict().items():
        key = next(
            (field.removesuffix(end) for end in _UNIT_SUFFIXES if field.endswith(end)), field
        )
        if isinstance(value, Span):
            value = {"min": value.least_mm, "max": value.most_mm}
        table[key] = _tidied(value)
    return _tidied({k: v for k, v in table.items() if k not in _USUAL or v != _USUAL[k]})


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
