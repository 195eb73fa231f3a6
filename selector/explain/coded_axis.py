"""An axis with the layout, rail length, preload, grade and options that an order code gives."""

from __future__ import annotations

import math
from functools import lru_cache
from typing import Any

import numpy as np

from selector.catalog.names.name_messages import details, listed
from selector.catalog.names.part_names import index_of
from selector.catalog.names.reading import Reading, name_key
from selector.errors import InputError
from selector.model.axis import MOST_BLOCKS_PER_RAIL, Axis
from selector.model.catalog import Catalog


def with_code(axis: Axis, code: Reading, catalog: Catalog) -> tuple[Axis, list[str]]:
    """What the axis says stands, unless from its standards. The notes tell what was used."""
    if code.blocks == 1 and not code.length_mm:  # SHS25V1SS is how a loose block is sold
        code = code._replace(blocks=None)
    layout, guide = axis.layout, axis.guide
    is_open = layout.blocks_per_rail is None or "layout.blocks_per_rail" in axis.defaults.keys
    if (code.blocks or 0) > MOST_BLOCKS_PER_RAIL and is_open:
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
        is_default = key.removesuffix("_mm") in axis.defaults.keys
        if own is None or is_default or _allows(own, getattr(code, field)):
            axis = axis.changed(key, value)
            used.append(words)
        else:
            overruled.append(words)
    if code.jointed and (layout.joints is None or "layout.joints" in axis.defaults.keys):
        axis = axis.changed("layout.joints", True)
        used.append("a jointed rail")
    axis = axis.changed("guide.options", code.options)
    if code.end_distances_mm and code.length_mm and axis.layout.rail_length_mm == code.length_mm:
        _check_ends(code, catalog)
        axis = axis.changed("layout.end_distances_mm", code.end_distances_mm)
        used.append("end distances of {:g}/{:g} mm".format(*code.end_distances_mm))
    notes = [f"From the order code: {listed(used)}."] if used else []
    if overruled:
        notes.append(f"The code also gives {listed(overruled)}, but the axis says otherwise.")
    return axis, notes


def options_of(axis: Axis, catalog: Catalog, row: int) -> tuple[str, ...]:
    """The options in the order code that names a part, to `check` or in `guide.parts`."""
    return axis.guide.options or _named_options(axis.guide.parts, catalog).get(row, ())


@lru_cache(maxsize=8)
def _named_options(names: tuple[str, ...], catalog: Catalog) -> dict[int, tuple[str, ...]]:
    codes = (code for code in map(index_of(catalog).read, names) if code and code.options)
    return {row: code.options for code in codes if not code.is_rail for row in code.rows}


def _check_ends(code: Reading, catalog: Catalog) -> None:
    """Refuse end distances that the maker cannot drill."""
    assert code.end_distances_mm and code.length_mm
    pitch, least = (
        float(column[code.rows[0]])
        for column in (catalog.parts.hole_pitch_mm, catalog.parts.min_end_distance_mm)
    )
    between = code.length_mm - sum(code.end_distances_mm)
    remedy = "Correct the end distances, or leave them out to have them worked out."
    if between < 0 or abs(math.remainder(between, pitch)) > 0.01:
        what = f"the code's outer holes are {between:g} mm apart, and the pitch is {pitch:g} mm"
        raise InputError("part", what, remedy)
    if min(code.end_distances_mm) < least:
        what = f"the code has an end distance under the maker's least, which is {least:g} mm"
        raise InputError("part", what, remedy)


def _allows(own: Any, value: Any) -> bool:
    """Whether the axis names this value, alone or among its choices."""
    choices = own if isinstance(own, tuple) else (own,)
    if isinstance(value, str):
        return name_key(value) in map(name_key, choices)
    return any(np.array_equal(choice, value) for choice in choices)
