"""The keys of an axis file: what each holds, and the values that can be meant."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

from selector.mechanics import factors

FORMAT = 1


class Key(NamedTuple):
    """A key with no dimensions holds text, a list or a table."""

    dimensions: tuple[str, ...] = ()
    least: float = 0.0
    most: float = 1e12
    slip: str = ""  # the likely meaning of too large a value, from {same} and {thousandth}
    bare_most: float | None = None  # above this, only a value with its unit is believed
    words: tuple[str, ...] = ()  # what may stand in place of a quantity
    vector: bool = False


_IN_MM = "Did you mean {thousandth} mm?"
OTHER = Key()
LENGTH = Key(("length",), 0.001, 100_000, _IN_MM)
OFFSET = Key(("length",), -10_000, 10_000, _IN_MM)
POINT = OFFSET._replace(vector=True)
PLACE = POINT._replace(least=-100_000, most=100_000)  # in an assembly
SPAN = Key(("length",), 1, 20_000, _IN_MM)
FORCE = Key(("force", "mass"), -1e8, 1e8, vector=True)
MOMENT = Key(("moment",), -1e8, 1e8, vector=True)
SPEED = Key(("speed",), 1e-9, 50, "Did you mean '{same} mm/s' or '{same} m/min'?", bare_most=10)
ACCEL = Key(("accel",), 1e-6, 1000, "Did you mean '{same} mm/s²'?", 300, words=("none",))
RAMP_TIME = Key(("time",), 1e-5, 1e6)
SAMPLE_TIME = Key(("time",), 1e-7, 1e4, "Did you mean '{same} ms'?", bare_most=0.099)
ANGLE = Key(("angle",), -360, 360)
RATE = Key(("rate",), 1e-9, 1e5)
FACTOR = Key(("number",), 0.01, 1)
DEFLECTION = Key(("deflection",), 1e-3, 1e6)
WEIGHED = {"mass": Key(("mass", "force"), 0, 1e7), "weight": Key(("force", "mass"), 0, 1e8)}

_PROFILE = {
    "speed": SPEED,
    "accel": ACCEL,
    "accel_time": RAMP_TIME,
    "decel": ACCEL,
    "decel_time": RAMP_TIME,
    "dwell": Key(("time",), 0, 1e9),
}
RECORDED = dict.fromkeys(("trace", "columns", "sample_time"), OTHER)
_PLACED = {"name": OTHER, "at": POINT, "during": OTHER}

SECTIONS: dict[str, Mapping[str, Key]] = {
    "drive": {"x": OFFSET, "y": OFFSET, "z": OFFSET},
    "mass": {**_PLACED, **WEIGHED, "at_end": POINT, "exact": OTHER},
    "force": {
        **_PLACED,
        "force": FORCE,
        "moment": MOMENT,
        "at_end": POINT,
        "force_end": FORCE,
        "shape": OTHER,
        "exact": OTHER,
    },
    "peak": {
        **_PLACED,
        "accel": ACCEL._replace(least=-5000, most=5000, words=()),
        "force": FORCE,
        "moment": MOMENT,
    },
    "motion": {"stroke": LENGTH, **_PROFILE, "cycles_per_minute": RATE, **RECORDED},
    "move": {
        "name": OTHER,
        "distance": LENGTH._replace(least=-LENGTH.most),
        **_PROFILE,
        "repeat": Key(("number",), 1e-12, 1e9),
    },
    "layout": {
        "rails": OTHER,
        "blocks_per_rail": OTHER,
        "rail_span": SPAN,
        "block_span": SPAN._replace(words=("touching",)),
        "overtravel": LENGTH._replace(least=0),
        "joints": OTHER,
        "rail_length": LENGTH._replace(least=1),
    },
    "conditions": {
        "load_factor": Key(("number",), 1, 10, words=tuple(factors.LOAD_FACTORS)),
        "temperature": Key(("temperature",), -273, 1000),
        "hardness": Key(("hardness",), 1, 72),
        "temperature_factor": FACTOR,
        "hardness_factor": FACTOR,
        "reliability": Key(("share",), 0.5, 100),
        "mean_load_fraction": Key(("share",), 0.01, 1, "Did you mean '{same} %'?"),
        "contact_factor": FACTOR,
        "min_eccentricity": OFFSET._replace(least=0),
        "ball_rows_straddle": OTHER,
        "formulas_only": OTHER,
        "base": OTHER,
        "hours_per_day": Key(("hours",), 0.001, 24),
        "days_per_year": Key(("days",), 0.001, 366),
    },
    "require": {
        "life": Key(("hours", "distance", "cycles", "years", "days"), 1e-6, 1e18, words=("none",)),
        "static_safety": Key(("number",), 0, 1e6, words=tuple(factors.STATIC_SAFETY)),
        "deflection": DEFLECTION,
        "running_parallelism": Key(("deflection",), 0.1, 1e4, "A bare number is in µm."),
        "rating_ratio": Key(("number",), 0, 1000),
    },
    "deflection": {"at": POINT, "relative_to": OTHER},
    "shaft": {
        "support": OTHER,
        "length": LENGTH._replace(least=1),
        "max_sag": LENGTH,
        "max_twist": Key(("twist",), 1e-4, 360),
        "bending_alone": OTHER,
    },
    "guide": {
        **dict.fromkeys(("makers", "series", "kinds", "parts", "rolling_element"), OTHER),
        "preload": OTHER,
        "accuracy": OTHER,
        "stiffness": OTHER,
        **dict.fromkeys(("max_height", "max_width", "max_length"), SPAN),
        "min_size": Key(("length",), 0, 1000),
    },
}
LISTS = ("mass", "force", "peak", "move")  # the sections that a file may have many of

FRAME = {"travel": OTHER, "normal": OTHER, "origin": PLACE, "down": OTHER}
TOP = {
    "format": OTHER,
    "name": OTHER,
    "application": OTHER,
    **FRAME,
    "masses": OTHER,
    "mounting": OTHER,
    "incline": ANGLE,
    "bank": ANGLE,
    "gravity": Key(("accel",), 0, 100, "Did you mean '{same} mm/s²'?"),
    "trace": OTHER,
    "cycles_per_minute": RATE,
    **dict.fromkeys(SECTIONS, OTHER),
}
