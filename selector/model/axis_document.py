"""An axis in the shape of its file, in the units that bare numbers have."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from selector.model.axis import ORIGIN, STANDARD_GRAVITY, Axis, Move, Span

LIFE_UNITS = {"hours": "h", "distance": "km", "cycles": "cycles", "days": "days", "years": "years"}
_UNIT_SUFFIXES = ("_mm", "_kg", "_Nm", "_N", "_um", "_s")
_USUAL = {"moment": list(ORIGIN), "shape": "constant", "dwell": 0, "repeat": 1}


def axis_document(axis: Axis) -> dict[str, Any]:
    """Reading the result gives the same axis. The axis must have one case."""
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
        },
        "move": [_move(move) for move in motion.moves],
        "layout": layout,
        "conditions": {k: v for k, v in _table(axis.conditions).items() if v is not False},
        "require": require,
        "deflection": _table(axis.gauge) | {"is_tool": None},
        "shaft": {k: v for k, v in _table(axis.shaft).items() if v is not False},
        "guide": _table(axis.guide),
    }
    if motion.unstated:
        forward = document.pop("move")[0]
        given = {"stroke": forward.pop("distance"), **forward, "name": None}
        document["motion"] |= {k: v for k, v in given.items() if k not in motion.unstated}
    return _tidied(document)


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
