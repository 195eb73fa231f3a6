"""No key is accepted and ignored: it changes the result, or is refused, or the answer names it."""

import copy
import re
from functools import cache

import pytest
from mechanics.bench import BUSHING, SPLINE, TABLE, catalog_of, part_with

import selector
from selector.axis_file import machine as machine_file
from selector.files import schema

# A value for every key, far enough out that it decides something wherever the key can.
VALUES = {
    "": {
        "mounting": "wall",
        "incline": 20,
        "bank": 20,
        "gravity": 3,
        "cycles_per_minute": 2,
        "application": "machine_tool",
        "masses": "none.csv",
        "down": "-y",
        "origin": [1, 2, 3],
        "normal": "+z",
        "travel": "+x",
        "trace": "none.csv",
    },
    "drive": {"y": 70, "x": 70, "z": 70},
    "mass": {
        "mass": 7,
        "weight": 300,
        "at": [70, 50, 90],
        "at_end": [90, 70, 50],
        "during": "forward",
        "exact": True,
    },
    "force": {
        "force": [0, 40, -70],
        "moment": [2, 3, 4],
        "at": [70, 50, 90],
        "at_end": [90, 70, 50],
        "force_end": [0, 90, -90],
        "shape": "sine",
        "exact": True,
        "during": "forward",
    },
    "peak": {
        "force": [0, 400, -700],
        "moment": [20, 30, 40],
        "at": [70, 50, 90],
        "accel": 90,
        "during": "return",
    },
    "motion": {
        "stroke": 321,
        "speed": 0.15,
        "accel": 7,
        "accel_time": 0.01,
        "decel": 7,
        "decel_time": 0.01,
        "dwell": 3,
        "cycles_per_minute": 2,
        "trace": "none.csv",
        "columns": {"time": "t"},
        "sample_time": "1 ms",
    },
    "move": {
        "distance": 321,
        "speed": 0.15,
        "accel": 7,
        "accel_time": 0.01,
        "decel": 7,
        "decel_time": 0.01,
        "dwell": 3,
        "repeat": 3,
    },
    "layout": {
        "rails": 3,
        "blocks_per_rail": 3,
        "rail_span": 333,
        "block_span": 333,
        "overtravel": 555,
        "joints": False,
        "rail_length": 1234,
    },
    "conditions": {
        "load_factor": 3,
        "temperature": 150,
        "hardness": 45,
        "temperature_factor": 0.6,
        "hardness_factor": 0.6,
        "reliability": 99,
        "mean_load_fraction": 0.3,
        "contact_factor": 0.6,
        "min_eccentricity": 300,
        "ball_rows_straddle": True,
        "formulas_only": True,
        "base": "aluminium",
        "hours_per_day": 8,
        "days_per_year": 200,
    },
    "require": {
        "life": "77 km",
        "static_safety": 7,
        "deflection": 1,
        "rating_ratio": 900,
        "running_parallelism": 5,
    },
    "deflection": {"at": [200, 200, 200], "relative_to": "return"},
    "shaft": {
        "support": "cantilever",
        "length": 1234,
        "max_sag": 0.01,
        "max_twist": 0.01,
        "bending_alone": True,
    },
    "guide": {
        "makers": "THK",
        "series": "HSR",
        "kinds": "bushing",
        "parts": "HSR20A",
        "rolling_element": "roller",
        "preload": "Z1",
        "accuracy": "H",
        "stiffness": "published",
        "max_height": 5,
        "max_width": 5,
        "max_length": 5,
        "min_size": 90,
    },
}
LABELS = ("name", "format")
# Keys of which the answer speaks in other words.
OTHER_WORDS = {"preload": ("class Z1",), "formulas_only": ("formulas",)}

MASS = {"mass": 5, "at": [10, 20, 30]}
ONE = {"rails": 1, "blocks_per_rail": 1}
SHORT = {"max_rail_length_mm": 300}
PLAIN = {
    "mass": [MASS],
    "force": [{"force": [0, 0, -50], "at": [5, 5, 5], "during": "return"}],
    "peak": [{"force": [0, 0, -500], "at": [5, 5, 5]}],
    "motion": {"stroke": 400, "speed": 0.2},
    "layout": {"rails": 2, "blocks_per_rail": 2},
}
OWN = {"speed": 0.2, "accel": 2, "decel": 2, "dwell": 1}
MOVES = [{"name": "forward", "distance": 400, **OWN}, {"name": "return", "distance": -400, **OWN}]
MOMENT = {"moment": [1, 2, 3]}
# The part, and the axis that each key is added to.
SETTINGS = {
    "rail": (SHORT, PLAIN),
    "one stiff block": (
        SHORT | {"stiffness_N_per_um": 50, "preload_N": 90},
        PLAIN | {"layout": ONE},
    ),
    "bushings": (BUSHING | {"ball_rows": 4}, PLAIN | {"shaft": {"length": 900}}),
    "open bushings": (BUSHING | SHORT | {"style": "open", "ball_rows": 4}, PLAIN),
    "spline": (SPLINE, PLAIN | {"layout": ONE}),
    "table": (TABLE, PLAIN | {"layout": ONE}),
    "moments alone": (
        SHORT,
        PLAIN | {"mass": [], "force": [MOMENT], "peak": [MOMENT], "deflection": {"at": [50, 0, 0]}},
    ),
    "weightless": (SHORT, PLAIN | {"gravity": 0, "conditions": {"hardness_factor": 0.9}}),
    "moves": (SHORT, PLAIN | {"motion": {"cycles_per_minute": 3}, "move": MOVES}),
    "a pause": (SHORT, PLAIN | {"motion": {}, "move": [{"distance": 0, "dwell": 1}, *MOVES]}),
    "strength alone": (SHORT, PLAIN | {"require": {"life": "none"}, "motion": {"stroke": 400}}),
}


def test_the_values_cover_the_schema():
    """A new key needs a value above, and the next test then tries it everywhere."""
    tables = {"": set(schema.TOP) - set(schema.SECTIONS), **schema.SECTIONS}
    keys = {(table, key) for table, known in tables.items() for key in known if key not in LABELS}
    assert keys == {(table, key) for table, values in VALUES.items() for key in values}


def outcome(setting, axis):
    """What the check finds, and what it says."""
    sheet = selector.check("TEST", axis, catalog=catalog_of(part_with(SETTINGS[setting][0])))
    found = sheet.to_dict()
    said = " ".join([*sheet.assumptions, *(warning.message for warning in sheet.design.warnings)])
    figures = sheet.design.to_dict() | {"warnings": None, "preload_class": None}
    return (figures, sheet.margins, found["loads"], sheet.installation._replace(base="")), said


@cache
def plain_outcome(setting):
    return outcome(setting, SETTINGS[setting][1])[0]


@pytest.mark.parametrize("table", VALUES)
@pytest.mark.parametrize("setting", SETTINGS)
def test_a_key_counts_or_is_named(setting, table, monkeypatch):
    monkeypatch.setattr("selector.explain.check.headroom", lambda *_: None)  # most of the time
    ignored = []
    for key, value in VALUES[table].items():
        axis = copy.deepcopy(SETTINGS[setting][1])
        if table in schema.LISTS and not axis.get(table):
            continue
        holder = (
            axis[table][0]
            if table in schema.LISTS
            else axis.setdefault(table, {})
            if table
            else axis
        )
        holder[key] = value
        try:
            figures, said = outcome(setting, axis)
        except selector.InputError:
            continue
        named = (rf"\b{key}\b[^:,]* (has|have) no effect", rf"\[{table}\]\] has no effect")
        is_named = re.search("|".join((*named, *OTHER_WORDS.get(key, ()))), said)
        if figures == plain_outcome(setting) and not is_named:
            ignored.append(key)
    assert ignored == []


AXIS = {
    "name": "X",
    "travel": "+x",
    "normal": "+z",
    "origin": [0, 0, 0],
    "motion": {"stroke": 400, "speed": 0.2},
    "layout": {"rails": 2, "blocks_per_rail": 2},
    "guide": {"parts": "HGH20CA"},
}
MACHINE = {"axis": [AXIS], "mass": [{"on": "X", **MASS}]}
# What is added to the machine and to its axis, and the words that must then stand in the answer.
IDLE_IN_A_MACHINE = [
    ({"tool": {"on": "X", "at": [0, 0, 90]}}, {}, "[tool] has no effect"),
    ({"work": {"on": "X"}}, {}, "[work] has no effect"),
    ({"peak": [{"name": "bump"}]}, {}, "'bump' has no effect"),
    ({"cost": {"per_part_number": 5}}, {}, "cost.per_part_number counts only"),
    ({"guide": {"parts": "HGH25CA"}}, {}, "guide.parts has no effect"),
    ({"shaft": {"length": 500}}, {}, "shaft.length has no effect"),
    ({"conditions": {"hours_per_day": 8}}, {}, "conditions.hours_per_day has no effect"),
    ({}, {"range": [-400, 0]}, "axis.X.range has no effect"),
    ({}, {"drive": [0, 50, 50]}, "drive has no effect"),
    ({"poses": "as_drawn"}, {"rails_move": True}, "axis.X.rails_move has no effect"),
    ({}, {"layout": ONE | {"rail_span": 200}}, "layout.rail_span has no effect"),
]


@pytest.mark.parametrize(("top", "own", "words"), IDLE_IN_A_MACHINE)
def test_a_machine_names_its_idle_keys(top, own, words):
    result = selector.select_machine(MACHINE | top | {"axis": [AXIS | own]})
    warnings = [warning.message for axis in result.axes for warning in axis.warnings]
    assert words in " ".join([*result.assumptions, *warnings])


def test_a_machine_of_files_names_its_idle_keys(tmp_path):
    (tmp_path / "x.toml").write_text("[[mass]]\nmass = 5\n[motion]\nstroke = 400\nspeed = 0.2\n")
    idle = {"down": "-y", "gravity": 3, "poses": "as_drawn"}
    notes = selector.load_machine(idle | {"axis": [{"file": str(tmp_path / "x.toml")}]}).notes
    assert [note.split()[0] for note in notes if "no effect" in note] == list(idle)


def test_a_machines_keys_are_all_accounted_for():
    """A new key must be tried above, or belong with those that always count."""
    always = {"name", "format", "axis", "mass", "operation", "require", "file", "quantity"}
    always |= {
        "on",
        "travel",
        "normal",
        "origin",
        "motion",
        "down",
        "gravity",
        "masses",
        "application",
    }
    tried = {key for top, own, _ in IDLE_IN_A_MACHINE for key in (*top, *own)}
    assert {*machine_file._TOP, *machine_file._AXIS} == always | tried
