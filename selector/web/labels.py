"""What the form calls each key of the schema, and what kind of field it gives it.

A key that is not listed here still gets a field, from its name and its dimensions.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Literal, NamedTuple

from selector.catalog.applications import applications
from selector.model import axis
from selector.model.catalog import KINDS, ROLLING_ELEMENTS
from selector.model.frame import DIRECTIONS

# "value" is a quantity or a vector if the schema says so, and otherwise whatever TOML can hold.
Kind = Literal["value", "text", "names", "one", "several", "pictures", "flag", "file", "table"]
THIRD, HALF, WHOLE = 2, 3, 6  # of the form's width


class Label(NamedTuple):
    text: str
    help: str
    kind: Kind = "value"
    choices: Sequence[str] = ()  # in a field that is typed in, these are suggestions
    first: bool = False  # in sight, where its group keeps the rest under "More"
    width: int = HALF
    group: str = ""  # if not that of its section
    only_if_given: bool = False  # an older spelling of another key


class Group(NamedTuple):
    title: str
    help: str = ""
    is_open: bool = False
    entry: str = ""  # what one of a list is called


# In the order of the form. "" is the top of the file.
GROUPS = {
    "": Group("Axis", is_open=True),
    "mass": Group("Masses", is_open=True, entry="mass"),
    "motion": Group("Motion", is_open=True),
    "require": Group("Requirements", is_open=True),
    "force": Group("Forces", "Cutting, pressing or spring forces on the table.", entry="force"),
    "move": Group("Moves", "A cycle of several moves, in place of one stroke.", entry="move"),
    "peak": Group("Peaks", "Rare events, which count for strength and not for life.", entry="peak"),
    "layout": Group("Layout", "Leave these empty, and the search chooses."),
    "deflection": Group("Stiffness"),
    "guide": Group("Filters", "Leave these empty to search the whole catalog."),
    "conditions": Group("Conditions"),
    "drive": Group("Drive", "Where the screw or the belt pulls."),
    "shaft": Group("Shafts", "For bushings and ball splines."),
    "cad": Group("CAD coordinates", "Give places and forces in your assembly's coordinates."),
    "files": Group("Your catalogs and prices"),
}

_XYZ = "x is along the travel, y across the rails, and z from the rails towards the table."
_FROM_CENTRE = f"Measured from the centre of the blocks: {_XYZ}"
_NAME = Label("Name", "Shown in the drawing and the report.", "text", first=True)
_DURING = Label(
    "Only during",
    "The moves in which it acts, such as forward or return. Empty means always.",
    "text",
    width=WHOLE,
)
_EXACT = Label(
    "Exactly placed", "It is never moved off centre, as for a linear motor's pull.", "flag"
)
_AT = Label("Acts at", _FROM_CENTRE, first=True)
_AT_END = Label("Place at the far end", "If it moves along the table as the axis travels.")
_FORCE = Label("Force", f"{_XYZ} Pressing the table onto the rails is -z.", first=True)
_MOMENT = Label("Moment", "About x, y and z, by the right hand.")
_RATE = Label("Cycle rate", "Cycles out and back. Without it, the axis never pauses.")
_TRACE = Label(
    "Motion log or load trace",
    "A recorded cycle as CSV or a workbook. It takes the place of the stroke and the speed.",
    "file",
)
_PROFILE = {
    "speed": Label("Speed", "The top speed, such as 0.5 m/s or 30 m/min.", first=True, width=THIRD),
    "accel": Label(
        "Acceleration", "Such as 5 m/s² or 0.5 g. 'none' neglects inertia.", first=True, width=THIRD
    ),
    "accel_time": Label("Time to reach speed", "In place of the acceleration."),
    "decel": Label("Deceleration", "The same as the acceleration, unless given."),
    "decel_time": Label("Time to stop", "In place of the deceleration."),
    "dwell": Label("Dwell", "The pause after each move."),
}
_SPAN = "A length, or a range such as 80:300 for the search to choose from."


def _direction(text: str, meaning: str) -> Label:
    said = f"{meaning} Give +x, -y and so on, or a slanting one as [1, 0, 1]."
    return Label(text, said, choices=tuple(DIRECTIONS), width=THIRD, group="cad")


def _counts(most: int) -> list[str]:
    return [str(count) for count in range(1, most + 1)]


LABELS: dict[str, dict[str, Label]] = {
    "": {
        "name": _NAME._replace(help="The title of the report."),
        "application": Label(
            "Application",
            "The kind of machine. It sets the usual margins, least size and preload.",
            "one",
            tuple(applications()),
            first=True,
        ),
        "mounting": Label(
            "Mounting",
            "How the rails lie. Choose 'not set' when CAD coordinates give it.",
            "pictures",
            axis.MOUNTINGS,
            first=True,
        ),
        "incline": Label("Incline", "Of a horizontal axis; forward is uphill.", width=THIRD),
        "bank": Label("Bank", "Of a horizontal axis; the +y rail is higher.", width=THIRD),
        "gravity": Label("Gravity", "Standard gravity, unless given.", width=THIRD),
        "format": Label("File format", "The version of the axis file's format.", width=THIRD),
        "travel": _direction("Travel", "The direction of forward."),
        "normal": _direction("Normal", "From the rails towards the table."),
        "down": _direction("Down", "The direction of gravity."),
        "origin": Label("Centre of the blocks", "In the assembly's coordinates.", group="cad"),
        "masses": Label(
            "Table of masses",
            "Name, mass, x, y and z, as CAD exports them. Its rows add to the masses above.",
            "file",
            group="cad",
        ),
        "trace": _TRACE._replace(group="motion", only_if_given=True),
        "cycles_per_minute": _RATE._replace(group="motion", only_if_given=True),
    },
    "mass": {
        "name": _NAME,
        "mass": Label("Mass", "What moves, such as 45 kg or 100 lb.", first=True),
        "at": Label("Centre of mass", _FROM_CENTRE, first=True),
        "weight": Label("Weight", "In place of the mass.", width=WHOLE),
        "at_end": _AT_END,
        "during": _DURING,
        "exact": _EXACT,
    },
    "force": {
        "name": _NAME._replace(width=WHOLE),
        "force": _FORCE,
        "at": _AT,
        "moment": _MOMENT,
        "force_end": Label("Force at the far end", "If it changes along the stroke."),
        "at_end": _AT_END,
        "shape": Label("Shape", "How it varies over each move.", "one", axis.SHAPES, width=WHOLE),
        "during": _DURING,
        "exact": _EXACT,
    },
    "peak": {
        "name": _NAME,
        "accel": Label("Acceleration", "Of an emergency stop, either way.", first=True),
        "force": _FORCE,
        "at": _AT,
        "moment": _MOMENT,
        "during": _DURING,
    },
    "motion": {
        "stroke": Label(
            "Stroke", "Out and back, such as 700 mm or 28 in.", first=True, width=THIRD
        ),
        **_PROFILE,
        "cycles_per_minute": _RATE,
        "trace": _TRACE,
        "columns": Label(
            "Columns of the log",
            'For columns that are not found by name, as: position = "Ch1 (um)", time = "T (ms)"',
            "table",
        ),
        "sample_time": Label("Sampling period", "For a log with no times, such as 1 ms."),
    },
    "move": {
        "name": _NAME._replace(help="For 'Only during' to refer to.", width=WHOLE),
        "distance": Label(
            "Distance", "Negative for backwards, and 0 for a pause.", first=True, width=THIRD
        ),
        **_PROFILE,
        "repeat": Label("Repeats", "How many times it counts in one cycle."),
    },
    "require": {
        "life": Label(
            "Life", "In h, km, cycles, days or years. 'none' sizes for strength alone.", first=True
        ),
        "static_safety": Label(
            "Static safety",
            "A number, or the service: normal, smooth or impact.",
            first=True,
        ),
        "rating_ratio": Label(
            "Rating over load", "The dynamic rating for 100 km over the largest moving load."
        ),
        "running_parallelism": Label("Running parallelism", "It picks the accuracy grade."),
        "deflection": Label(
            "Largest deflection", "Of the guides, at the point measured.", group="deflection"
        ),
    },
    "layout": {
        "rails": Label("Rails", "Tick each count to try.", "several", _counts(axis.MOST_RAILS)),
        "blocks_per_rail": Label(
            "Blocks on each rail",
            "Tick each count to try.",
            "several",
            _counts(axis.MOST_BLOCKS_PER_RAIL),
        ),
        "rail_span": Label("Rail span", f"Between the outer rails' centres. {_SPAN}"),
        "block_span": Label("Block span", f"Between the outer blocks, or 'touching'. {_SPAN}"),
        "rail_length": Label("Rail length", "Of a rail or shaft that you own or buy from stock."),
        "overtravel": Label("Overtravel", "Extra rail, both ends together."),
        "joints": Label("Jointed rails", "Whether a long rail may be made of pieces.", "flag"),
    },
    "deflection": {
        "relative_to": Label("Relative to the move", "The move whose loads are its zero.", "text"),
        "at": Label("Point measured", _FROM_CENTRE),
    },
    "guide": {
        "makers": Label("Makers", "Tick those that you would buy from.", "several"),
        "kinds": Label("Kinds", "Tick those that you would build with.", "several", KINDS),
        "rolling_element": Label("Rolling on", "Balls or rollers.", "several", ROLLING_ELEMENTS),
        "series": Label("Series", "Such as HG, SHS.", "names"),
        "parts": Label("Parts", "Names or order codes, such as HGH20CA.", "names"),
        "preload": Label(
            "Preload class", "A maker's class such as ZA, or a level such as light.", "names"
        ),
        "accuracy": Label("Accuracy grade", "A maker's grade, such as H.", "text"),
        "max_height": Label("Max. height", "Of the block on its rail.", width=THIRD),
        "max_width": Label("Max. width", "Of one block.", width=THIRD),
        "max_length": Label("Max. length", "Of one block.", width=THIRD),
        "min_size": Label("Least size", "The nominal size, such as 15."),
        "stiffness": Label(
            "Stiffness figures",
            "'published' leaves out the parts whose stiffness is our estimate.",
            "one",
            axis.STIFFNESS_CHOICES,
            group="deflection",
        ),
    },
    "conditions": {
        "hours_per_day": Label("Hours a day", "For a life in days or years.", first=True),
        "days_per_year": Label("Days a year", "For a life in years.", first=True),
        "load_factor": Label(
            "Load factor", "For shock and vibration: a number, or a maker's table.", first=True
        ),
        "temperature": Label("Temperature", "Of the guides.", first=True),
        "reliability": Label("Reliability", "The share that reach the life, as 95 %.", first=True),
        "base": Label("Base", "What the rails are bolted into.", "one", axis.BASES, first=True),
        "formulas_only": Label(
            "Makers' formulas only",
            "No objections, and loads exactly where they are given.",
            "flag",
            first=True,
        ),
        "min_eccentricity": Label(
            "Least off-centre", "A design must also pass with its load this far off.", first=True
        ),
        "hardness": Label("Hardness", "Of the raceway or the shaft."),
        "hardness_factor": Label("Hardness factor", "In place of the published one."),
        "temperature_factor": Label("Temperature factor", "In place of the published one."),
        "contact_factor": Label("Contact factor", "For blocks in close contact."),
        "mean_load_fraction": Label(
            "Mean load", "As a share of the largest, for an unknown duty, such as 70 %."
        ),
        "ball_rows_straddle": Label(
            "Ball rows straddle", "Whether two rows of a bushing's balls share the load.", "flag"
        ),
    },
    "drive": {
        "x": Label("x", "Only with CAD coordinates.", width=THIRD),
        "y": Label("y", "Across the rails, from the centre of the blocks.", width=THIRD),
        "z": Label("z", "Towards the table, from the centre of the blocks.", width=THIRD),
    },
    "shaft": {
        "support": Label("Support", "How the shafts are held.", "one", axis.SUPPORTS),
        "length": Label("Length", "Between the supports; the rail length, unless given."),
        "max_sag": Label("Largest sag", "A thousandth of the length, unless given."),
        "max_twist": Label("Largest twist", "Of a ball spline's shaft."),
        "bending_alone": Label(
            "Count bending alone",
            "Take the shafts' bending as the deflection of a design on bushings.",
            "flag",
        ),
    },
}

# How the uploads are read. These are flags, and no keys of the file.
READING = {
    "encoding": Label("Text encoding", "Of your text files, such as cp1252. It is guessed."),
    "sheet": Label("Sheet", "The sheet to read from a workbook that has several."),
}
