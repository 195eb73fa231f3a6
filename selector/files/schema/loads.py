"""The keys that say what the axis carries and how it moves, in the order of the form."""

from __future__ import annotations

from selector.files.schema.key import (
    ACCEL,
    CHOICE,
    FILE,
    FLAG,
    FORCE,
    LENGTH,
    MOMENT,
    NAMES,
    NUMBER,
    OFFSET,
    OTHER,
    POINT,
    RAMP_TIME,
    RATE,
    SPEED,
    TABLE,
    TEXT,
    THIRD,
    WHOLE,
    Key,
)
from selector.model.axis import ORIGIN, SHAPES

_XYZ = "x is along the travel, y across the rails, and z from the rails towards the table."
FROM_CENTRE = f"Measured from the centre of the blocks: {_XYZ}"
IN_ASSEMBLY = "In your assembly's coordinates, from its origin, as CAD gives them."
_NO_FORCE = "A place serves a force, and not a moment."
_NO_THRUST = (
    "The drive's place counts for a mass or force along the travel, not for recorded loads."
)

_NAME = TEXT.called("Name", "Shown in the drawing and the report.", first=True)
_DURING = NAMES.called(
    "Only during",
    "The moves in which it acts, such as forward or return. Empty means always.",
    tries=("forward", "return"),
    width=WHOLE,
    control="text",
)
_EXACT = FLAG.called(
    "Exactly placed", "It is never moved off centre, as for a linear motor's pull."
)
_AT = POINT.called(
    "Acts at",
    FROM_CENTRE,
    help_in_cad=IN_ASSEMBLY,
    default=ORIGIN,
    tested=True,
    hint=_NO_FORCE,
    first=True,
)
_AT_END = POINT.called(
    "Place at the far end",
    "If it moves along the table as the axis travels.",
    tested=True,
    hint=_NO_FORCE,
)
_FORCE = FORCE.called(
    "Force",
    f"{_XYZ} Pressing the table onto the rails is -z.",
    help_in_cad="Along your assembly's x, y and z.",
    field="force_N",
    first=True,
)
_MOMENT = MOMENT.called(
    "Moment",
    "About x, y and z, by the right hand.",
    help_in_cad="About your assembly's x, y and z, by the right hand.",
    field="moment_Nm",
)

MASS = {
    "name": _NAME,
    "mass": Key(("mass", "force"), 0, 1e7).called(
        "Mass", "What moves, such as 45 kg or 100 lb.", tries=(2, 300), field="mass_kg", first=True
    ),
    "at": POINT.called("Centre of mass", FROM_CENTRE, help_in_cad=IN_ASSEMBLY, first=True),
    "weight": Key(("force", "mass"), 0, 1e8).called(
        "Weight", "In place of the mass.", tries=(20, 3000), width=WHOLE
    ),
    "at_end": _AT_END._replace(tested=False),
    "during": _DURING,
    "exact": _EXACT,
}

FORCES = {
    "name": _NAME.placed(width=WHOLE),
    "force": _FORCE,
    "at": _AT,
    "moment": _MOMENT,
    "force_end": FORCE.called(
        "Force at the far end", "If it changes along the stroke.", field="force_end_N"
    ),
    "at_end": _AT_END,
    "shape": CHOICE.called("Shape", "How it varies over each move.", choices=SHAPES, width=WHOLE),
    "during": _DURING,
    "exact": _EXACT,
}

PEAK = {
    "name": _NAME,
    "accel": ACCEL.called(
        "Acceleration",
        "Of an emergency stop, either way.",
        tries=(300,),
        least=-5000,
        most=5000,
        words=(),
        first=True,
    ),
    "force": _FORCE,
    "at": _AT,
    "moment": _MOMENT,
    "during": _DURING,
}

DRIVE = {
    "x": OFFSET.called("x", "Only with CAD coordinates.", help_in_cad=IN_ASSEMBLY, width=THIRD),
    "y": OFFSET.called(
        "y",
        "Across the rails, from the centre of the blocks.",
        help_in_cad=IN_ASSEMBLY,
        tested=True,
        hint=_NO_THRUST,
        default=0,
        width=THIRD,
    ),
    "z": OFFSET.called(
        "z",
        "Towards the table, from the centre of the blocks.",
        help_in_cad=IN_ASSEMBLY,
        tested=True,
        hint=_NO_THRUST,
        default=0,
        width=THIRD,
    ),
}

_PROFILE = {
    "speed": SPEED.called(
        "Speed", "The top speed, such as 0.5 m/s or 30 m/min.", first=True, width=THIRD
    ),
    "accel": ACCEL.called(
        "Acceleration", "Such as 5 m/s² or 0.5 g. 'none' neglects inertia.", first=True, width=THIRD
    ),
    "accel_time": RAMP_TIME.called("Time to reach speed", "In place of the acceleration."),
    "decel": ACCEL.called("Deceleration", "The same as the acceleration, unless given."),
    "decel_time": RAMP_TIME.called("Time to stop", "In place of the deceleration."),
    "dwell": Key(("time",), 0, 1e9).called(
        "Dwell", "The pause after each move.", tries=(4,), field="dwell_s"
    ),
}

RECORDED = {
    "trace": FILE.called(
        "Motion log or load trace",
        "A recorded cycle as CSV or a workbook. It takes the place of the stroke and the speed.",
    ),
    "columns": TABLE.called(
        "Columns of the log",
        'For columns that are not found by name, as: position = "Ch1 (um)", time = "T (ms)"',
    ),
    # Not a quantity, which a sweep would give as an array: each period needs its own reading.
    "sample_time": OTHER.called("Sampling period", "For a log with no times, such as 1 ms."),
}

MOTION = {
    "stroke": LENGTH.called(
        "Stroke", "Out and back, such as 700 mm or 28 in.", first=True, width=THIRD
    ),
    **_PROFILE,
    "cycles_per_minute": RATE.called(
        "Cycle rate", "Cycles out and back. Without it, the axis never pauses."
    ),
    **RECORDED,
}

MOVE = {
    "name": _NAME.placed(help="For 'Only during' to refer to.", width=WHOLE),
    "distance": LENGTH.called(
        "Distance",
        "Negative for backwards, and 0 for a pause.",
        tries=(40, 1500),
        field="distance_mm",
        least=-LENGTH.most,
        first=True,
        width=THIRD,
    ),
    **_PROFILE,
    "repeat": NUMBER.called(
        "Repeats", "How many times it counts in one cycle.", tries=(0.1, 9), least=1e-12, most=1e9
    ),
}
