"""No key is accepted and ignored, and none is said to have no effect that has one."""

import random
import re
from functools import cache

import pytest
from mechanics.bench import BUSHING, SPLINE, TABLE, catalog_of, part_with
from schema_keys import KEYS, VALUES, with_key
from support import EXAMPLES

import selector
from selector.axis_file import machine as machine_file
from selector.files import schema
from selector.search.problem import Problem

LOG = str(EXAMPLES / "servo-log.csv")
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
    "a log": (SHORT, PLAIN | {"motion": {"trace": LOG}, "force": [{"force": [0, 0, -50]}]}),
}


@pytest.fixture(autouse=True)
def without_headroom(monkeypatch):
    """It takes most of a check's time."""
    monkeypatch.setattr("selector.explain.check.headroom", lambda *_: None)


def check(setting, axis):
    return selector.check("TEST", axis, catalog=catalog_of(part_with(SETTINGS[setting][0])))


def results(sheet):
    """All that a check finds, less what only repeats an input."""
    found = sheet.to_dict()
    warnings = [warning for warning in sheet.design.warnings if warning.code != "no_effect"]
    design = found["design"] | {"warnings": warnings}
    fitting = sheet.installation._replace(base="")
    return design, sheet.margins, found["loads"], found["blocks"], found["shaft"], fitting


def named(design):
    """The keys that the warning `no_effect` names, without the number of a list's entry."""
    messages = [warning.message for warning in design.warnings if warning.code == "no_effect"]
    lists = [re.match("(.*) ha(s|ve) no effect", message)[1] for message in messages]
    return [name.replace(".1.", ".") for names in lists for name in re.split(", | and ", names)]


@cache
def plain_results(setting):
    return results(check(setting, SETTINGS[setting][1]))


def test_every_key_has_values_to_try():
    """Give a new key's record `tries`, if none follow from its kind and range."""
    assert [name for name, values in VALUES.items() if not values] == []
    assert [name for name, spec in KEYS.items() if spec.tested and name not in VALUES] == []


def counts_or_is_named(setting, name, value):
    try:
        sheet = check(setting, with_key(SETTINGS[setting][1], name, value))
    except selector.InputError:
        return True
    is_noted = re.search(
        rf"\b{name.split('.')[-1]} [a-z ]*has no effect", " ".join(sheet.assumptions)
    )
    return results(sheet) != plain_results(setting) or name in named(sheet.design) or is_noted


# These can change nothing by being slack: two filters, and the switch for objections.
MAY_BE_SLACK = ("guide.stiffness", "guide.min_size", "conditions.formulas_only")
# The test part has no brand.
MAY_BE_SLACK += ("conditions.cost_tiers",)


@pytest.mark.parametrize("setting", SETTINGS)
def test_a_key_counts_or_is_named(setting):
    axis = SETTINGS[setting][1]
    lacking = tuple(f"{section}." for section in schema.LISTS if not axis.get(section))
    lacking += ("mass.",) * (axis.get("gravity") == 0)  # a load that is nil is not named
    assert [
        name
        for name, values in VALUES.items()
        if not name.startswith((*lacking, *MAY_BE_SLACK))
        and not any(counts_or_is_named(setting, name, value) for value in values)
    ] == []


@pytest.mark.parametrize("setting", SETTINGS)
def test_leaving_out_a_named_key_changes_no_figure(setting):
    """Each key of the schema is given in turn, beside two others drawn at random."""
    draw, tried = random.Random(setting), set()
    tested = [name for name in VALUES if KEYS[name].tested]
    for first in VALUES:
        axis = SETTINGS[setting][1]
        for name in (*draw.sample(tested, 2), first):
            axis = with_key(axis, name, draw.choice(VALUES[name]))
        try:
            sheet = check(setting, axis)
        except selector.InputError:
            continue
        for name in set(named(sheet.design)) - tried:
            tried.add(name)
            assert results(check(setting, with_key(axis, name, None))) == results(sheet), name
    assert tried


@pytest.mark.parametrize("setting", ["rail", "spline", "moments alone"])
def test_a_records_default_is_the_calculations_and_is_never_named(setting):
    for name in (name for name in VALUES if KEYS[name].default is not None):
        axis = SETTINGS[setting][1]
        sheet = check(setting, with_key(axis, name, KEYS[name].default))
        assert results(sheet) == results(check(setting, with_key(axis, name, None))), name
        assert name not in named(sheet.design)


@pytest.mark.parametrize(
    ("setting", "name", "value", "is_named"),
    [
        ("rail", "shaft.length", 900, True),
        ("rail", "conditions.hardness", 62, False),  # as hard as usual
        ("rail", "conditions.temperature", 30, False),
        ("rail", "layout.joints", True, False),
        ("rail", "guide.max_height", 500, False),
        ("moves", "drive.z", 40, False),
        ("bushings", "shaft.max_sag", 50, False),  # slack
        ("bushings", "shaft.max_twist", 1, True),
        ("bushings", "layout.rail_length", 900, True),
        ("bushings", "conditions.base", "aluminium", True),
        ("one stiff block", "layout.rail_span", "80:300", True),
        ("one stiff block", "layout.block_span", "touching", True),
        ("moments alone", "mounting", "wall", True),
        ("moments alone", "drive.z", 40, True),
        ("moments alone", "force.at", [0, 0, 90], True),
        ("weightless", "conditions.hardness", 45, True),
    ],
)
def test_only_a_key_that_can_do_nothing_is_named(setting, name, value, is_named):
    design = check(setting, with_key(SETTINGS[setting][1], name, value)).design
    assert (name in named(design)) == is_named


def test_the_drives_place_counts_under_a_motion_log(monkeypatch):
    """The log's accelerations push the mass along the travel, 250 mm from the drive."""
    doc = {"mass": [{"mass": 40, "at": [0, 0, 50]}], "motion": {"trace": LOG}}
    centred, raised = (selector.load_axis(doc | {"drive": {"z": z}}) for z in (0, 300))
    monkeypatch.setattr("selector.traces.reader.read_trace", None)  # it is not read again
    sheets = [selector.check("HGH15CA", axis) for axis in (centred, raised)]
    assert sheets[1].design.life_km < sheets[0].design.life_km / 10
    assert not named(sheets[1].design) and "no effect" not in " ".join(sheets[1].assumptions)


def test_select_names_the_idle_keys_of_its_best_design():
    axis = PLAIN | {"shaft": {"length": 900}, "guide": {"kinds": "profile_rail"}}
    assert named(selector.select(axis).best) == ["shaft.length"]
    too_low = selector.select(with_key(axis, "guide.max_height", 2))
    assert "shaft.length" in named(too_low.nearest_miss)


def test_a_query_with_no_such_key_calculates_nothing_again(monkeypatch):
    monkeypatch.setattr(Problem, "afresh", None)
    axis = {"mass": [MASS], "motion": PLAIN["motion"], "mounting": "horizontal"}
    assert selector.check("HGH20CA", axis).design.passes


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
    ({"tool": {"on": "X"}}, {}, "[tool] has no effect"),
    ({"work": {"on": "X"}}, {}, "[work] has no effect"),
    ({"peak": [{"name": "bump"}]}, {}, "'bump' has no effect"),
    ({"cost": {"per_part_number": 5}}, {}, "cost.per_part_number counts only"),
    ({"guide": {"parts": "HGH25CA"}}, {}, "guide.parts has no effect"),
    ({"shaft": {"length": 500}}, {}, "shaft.length has no effect"),
    ({"conditions": {"ball_rows_straddle": True}}, {}, "ball_rows_straddle has no effect"),
    ({}, {"range": [-400, 0]}, "axis.X.range has no effect"),
    (
        {},
        {"drive": [0, 50, 50]},
        "drive has no effect",
    ),
    ({"poses": "as_drawn"}, {"rails_move": True}, "axis.X.rails_move has no effect"),
    ({}, {"layout": ONE | {"rail_span": 200}}, "layout.rail_span has no effect"),
]


@pytest.mark.parametrize(("top", "own", "words"), IDLE_IN_A_MACHINE)
def test_a_machine_names_its_idle_keys(top, own, words):
    result = selector.select_machine(MACHINE | top | {"axis": [AXIS | own]})
    warnings = [warning.message for axis in result.axes for warning in axis.warnings]
    assert words in " ".join([*result.assumptions, *warnings])


@pytest.mark.parametrize(
    ("top", "own"),
    [
        ({"tool": {"on": "X", "at": [0, 0, 90]}}, {}),  # the deflection is measured there
        ({}, {"drive": [0, 50, 50]}),
        ({}, {"rails_move": True, "range": [-400, 0]}),
    ],
)
def test_a_machine_does_not_name_a_key_that_counts(top, own):
    axis = AXIS | {"motion": AXIS["motion"] | {"accel": 5}}
    machines = (MACHINE | {"axis": [axis]}, MACHINE | top | {"axis": [axis | own]})
    plain, result = map(selector.select_machine, machines)
    assert result.axes[0].deflection_um != plain.axes[0].deflection_um
    assert not named(result.axes[0]) and "no effect" not in " ".join(result.assumptions)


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


def test_a_key_that_changes_only_the_headroom_is_not_named(monkeypatch):
    monkeypatch.undo()
    # The load is on the drive's line, so only its life off centre is finite.
    axis = {
        "mounting": "vertical",
        "mass": [{"mass": 5, "at": [0, 0, 0]}],
        "peak": [{"force": [500, 0, 0], "at": [0, 0, 50]}],
        "motion": {"stroke": 300, "speed": 0.1, "accel": "none"},
        "layout": {"rails": 2, "blocks_per_rail": 1},
        "require": {"life": "5 years"},
    }
    keys = {"conditions": {"load_factor": 1.5, "reliability": 95}, "shaft": {"length": 900}}
    plain, keyed = (selector.check("HGH15CA", each) for each in (axis, axis | keys))
    assert keyed.headroom.payload.factor < plain.headroom.payload.factor
    assert named(keyed.design) == ["shaft.length"]
