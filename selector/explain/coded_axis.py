"""An axis with the layout, rail length, preload and grade that an order code gives."""

from __future__ import annotations

from typing import Any

import numpy as np

from selector.catalog.names.name_messages import details, listed
from selector.catalog.names.reading import Reading, name_key
from selector.errors import InputError
from selector.model.axis import MOST_BLOCKS_PER_RAIL, Axis
from selector.model.catalog import Catalog


def with_code(axis: Axis, code: Reading, catalog: Catalog) -> tuple[Axis, list[str]]:
    """What the axis says itself stands. The notes tell what was used and what was not."""
    if code.blocks == 1 and not code.length_mm:  # SHS25V1SS is how a loose block is sold
        code = code._replace(blocks=None)
    layout, guide = axis.layout, axis.guide
    if (code.blocks or 0) > MOST_BLOCKS_PER_RAIL and layout.blocks_per_rail is None:
        what = f"the code gives {code.blocks} blocks a rail, and the method holds for"
        remedy = "Give the number under one table with --blocks-per-rail."
        raise InputError("part", f"{what} at most {MOST_BLOCKS_PER_RAIL}", remedy)
    on_shaft = catalog.parts.kind[code.rows[0]] in ("bushing", "ball_spline")
    length_key = "shaft.length_mm" if on_shaft else "layout.rail_length_mm"
    length = axis.shaft.length_mm if on_shaft else layout.rail_length_mm
    # For each field of the code: the axis's key, its own value, and the value to give it.
    keys: dict[str, tuple[str, Any, Any]] = {
        "rails": ("layout.rails", layout.rails, (code.rails,)),
        "blocks": ("layout.blocks_per_rail", layout.blocks_per_rail, (code.blocks,)),
        "length_mm": (length_key, length, code.length_mm),
        "preload": ("guide.preload", guide.preload or None, (code.preload,)),
        "accuracy": ("guide.accuracy", guide.accuracy, code.accuracy),
    }
    used, overruled = [], []
    for field, words in details(code).items():
        key, own, value = keys[field]
        if own is None or _allows(own, getattr(code, field)):
            axis = axis.changed(key, value)
            used.append(words)
        else:
            overruled.append(words)
    if code.jointed and layout.joints is None:
        axis = axis.changed("layout.joints", True)
        used.append("a jointed rail")
    notes = [f"From the order code: {listed(used)}."] if used else []
    if overruled:
        notes.append(f"The code also gives {listed(overruled)}, but the axis says otherwise.")
    return axis, notes


def _allows(own: Any, value: Any) -> bool:
    """Whether the axis names this value, alone or among its choices."""
    choices = own if isinstance(own, tuple) else (own,)
    if isinstance(value, str):
        return name_key(value) in map(name_key, choices)
    return any(np.array_equal(choice, value) for choice in choices)
