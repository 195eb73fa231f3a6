"""A firm's standards are defaults: each expected axis is the one with those keys written out."""

import json
import random

import pandas as pd
import pytest
from schema_keys import VALUES, with_key
from support import EXAMPLES, run, run_json

import selector
from selector.axis_file.document import read_document
from selector.axis_file.standards import read_standards
from selector.axis_file.writer import axis_document
from selector.batch.inputs.case_table import read_cases
from selector.batch.overview import overview
from selector.batch.running.checkpoints import Checkpoints
from selector.batch.running.piece import Order, Piece, Tally
from selector.batch.solving.solve import Job
from selector.files import schema

MASS = {"mass": [{"mass": 30, "at": [10, 0, 50]}]}
MOTION = {"stroke": 500, "speed": 0.2}
AXIS = MASS | {"motion": MOTION}
FLAGS = ("--mass", 30, "--at", "10,0,50", "--stroke", 500, "--speed", 0.2)
LOG = str(EXAMPLES / "servo-log.csv")
MOVES = [{"distance": 500, "speed": 0.2, "accel": 2}, {"distance": -500, "speed": 0.2, "accel": 2}]
FRAME = {"travel": "+x", "normal": "+z", "origin": [0, 0, 0]}
FIRM = '[require]\nstatic_safety = 9\n[guide]\npreferred = "THK SHS"\nseries = "HG, SHS"\n'


@pytest.fixture
def firm(tmp_path):
    path = tmp_path / "firm.toml"
    path.write_text(FIRM)
    return path


def understood(axis, standards=None):
    return axis_document(selector.load_axis(axis, standards=standards))


def piece(name, value):
    return with_key({}, name, value)


SETTINGS = [name for name in VALUES if name.partition(".")[0] in schema.PLAIN]


@pytest.mark.parametrize("name", SETTINGS)
def test_a_default_is_the_key_written_out_and_the_axis_overrules_it(name):
    draw = random.Random(name)
    default, own = draw.choice(VALUES[name]), draw.choice(VALUES[name])
    assert understood(AXIS, piece(name, default)) == understood(with_key(AXIS, name, default))
    axis = with_key(AXIS, name, own)
    assert understood(axis, piece(name, default)) == understood(axis)


@pytest.mark.parametrize(
    ("name", "default", "own"),
    [
        ("mounting", "wall", {"incline": 20}),
        ("incline", 20, {"mounting": "vertical"}),
        ("mounting", "wall", FRAME),
        ("motion.accel", 5, {"motion": MOTION | {"accel_time": 0.01}}),
        ("motion.decel", 1, {"motion": MOTION | {"accel": 20}}),
        ("motion.decel", 1, {"motion": {}, "move": MOVES}),
        ("motion.stroke", 100, {"motion": {}, "move": MOVES}),
        ("motion.accel", 5, {"motion": {}, "trace": LOG}),
        ("motion.cycles_per_minute", 1, {"motion": {"trace": LOG}}),
        ("motion.cycles_per_minute", 1, {"cycles_per_minute": 5}),
        ("cycles_per_minute", 1, {"motion": MOTION | {"dwell": 1}}),
        ("motion.cycles_per_minute", 1, {"motion": {}, "require": {"life": "none"}}),
        ("motion.speed", 0.1, {"motion": {"stroke": 500, "cycles_per_minute": 30}}),
        ("layout.rails", 1, {"layout": {"rail_span": 200}}),
        ("shaft.length", 700, {"layout": {"rail_length": 900}}),
        ("conditions.temperature_factor", 1, {"conditions": {"temperature": 140}}),
        ("conditions.hardness_factor", 1, {"conditions": {"hardness": 45}}),
        ("conditions.min_eccentricity", 30, {"conditions": {"formulas_only": True}}),
        ("conditions.load_factor", 1.2, {"require": {"static_safety": "impact"}}),
        ("require.static_safety", "normal", {"application": "machine_tool"}),
        ("guide.min_size", 9, {"application": "machine_tool"}),
        ("guide.preload", "none", {"application": "machine_tool"}),
        ("guide.makers", "THK", {"guide": {"parts": "HGH20CA"}}),
        ("guide.series", "SHS", {"guide": {"makers": "HIWIN"}}),
        ("guide.styles", "low", {"guide": {"kinds": "bushings"}}),
    ],
)
def test_a_default_gives_way_to_another_spelling(name, default, own):
    assert understood(AXIS | own, piece(name, default)) == understood(AXIS | own)
    notes = selector.load_axis(AXIS | own, standards=piece(name, default)).notes
    assert any("overrules" in note and name in note for note in notes)


@pytest.mark.parametrize(
    ("name", "default", "own"),
    [
        ("require.static_safety", 9, {"application": "machine_tool"}),
        ("conditions.load_factor", 3, {"require": {"static_safety": "impact"}}),
        ("conditions.min_eccentricity", 30, {"conditions": {"formulas_only": False}}),
        ("guide.styles", "low", {"guide": {"kinds": "rail"}}),
        ("motion.accel", 5, {"motion": {"stroke": 500, "speed": 2}}),
    ],
)
def test_a_stricter_or_unrelated_default_stays(name, default, own):
    expected = understood(with_key(AXIS | own, name, default))
    assert understood(AXIS | own, piece(name, default)) == expected


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("[[mass]]\nmass = 5", "mass: this belongs to one axis"),
        ('trace = "a.csv"', "trace: this belongs to one axis"),
        ("[require]\nstatic_safty = 3", "static_safety"),
        ("[motion]\nacel = 3", "Did you mean 'accel'"),
        ('[motion]\nspeed = "3 kg"', "motion.speed"),
        ('[guide]\nstyles = "round"', "guide.styles"),
        ("require = 3", "require"),
        ("[guide", "not valid TOML"),
    ],
)
def test_a_fault_is_laid_at_the_standards_even_where_they_give_way(firm, text, words):
    firm.write_text(text)
    result = run("select", *FLAGS, "--standards", firm)
    said = " ".join(result.stderr.split())
    assert result.exit_code == 2 and "firm.toml" in said and words in said


def test_select_and_check_use_and_name_them(firm, monkeypatch):
    monkeypatch.setenv("SELECTOR_STANDARDS", str(firm))
    found, sheet = run_json("select", *FLAGS), run_json("check", "HGH20CA", *FLAGS)
    assert found["designs"][0]["series"] == "SHS"
    assert [each["code"] for each in sheet["design"]["objections"]] == ["not_preferred"]
    for answer in (found, sheet):
        assert answer["standards"] == "firm.toml"
        assert answer["inputs"]["require"] == {"static_safety": 9}
        assert "firm.toml give require.static_safety" in " ".join(answer["assumptions"])
    assert "firm.toml" in run("check", "HGH20CA", *FLAGS).output.splitlines()[0]
    for flags in (("--standards", ""), ("--set", "require.static_safety=")):
        assert "require" not in run_json("check", "HGH20CA", *FLAGS, *flags)["inputs"]


def test_an_order_code_and_a_named_part_overrule_them():
    standards = {"guide": {"preload": "Z0"}, "layout": {"rail_length": 900}}
    axis = selector.load_axis(AXIS, standards=standards)
    coded, bare = (selector.check(n, axis).design for n in ("HGH20CA2R1000ZBH", "HGH20CA"))
    assert (coded.preload_class, coded.rail_length_mm) == ("ZB", 1000)
    assert (bare.preload_class, bare.rail_length_mm) == ("Z0", 900)
    assert selector.check("LM30", axis).design.kind == "bushing"


@pytest.mark.parametrize(("stroke", "part"), [(2500, "HGH25CA"), (300, "HGH20CA")])
def test_a_standard_size_raises_the_applications_and_never_lowers_it(stroke, part):
    axis = AXIS | {"application": "automation", "motion": MOTION | {"stroke": stroke}}
    standards = {"guide": {"min_size": 20, "series": "HG", "styles": "square"}}
    assert selector.select(selector.load_axis(axis, standards=standards), top=1).best.part == part


def test_an_idle_default_draws_no_warning():
    axis = selector.load_axis(AXIS, standards={"shaft": {"max_sag": 0.1}})
    assert "no_effect" not in [
        each.code for each in selector.check("HGH20CA", axis).design.warnings
    ]


def test_a_sweep_has_them_under_its_cells_and_its_files(firm, tmp_path):
    firm.write_text(FIRM + "[motion]\naccel = 5\n")
    (tmp_path / "own.json").write_text(json.dumps(AXIS))
    table, out = tmp_path / "cases.csv", tmp_path / "out.csv"
    table.write_text("file,accel_time,static_safety\nown.json,,\nown.json,0.1,400\n")
    result = run("sweep", table, "--standards", firm, "-o", out, "--workers", 1)
    assert "firm.toml" in result.stderr
    rows = pd.read_csv(out)
    assert list(rows.series) == ["SHS", "SHS"]
    assert 9 <= rows.static_safety[0] < 400 <= rows.static_safety[1]


def test_a_study_scatters_about_a_default(firm):
    firm.write_text(FIRM + "[motion]\naccel = 5\n")
    found = run_json(
        "study", *FLAGS, "--standards", firm, "--tolerance", "accel=10%", "--samples", 20
    )
    assert (found["standards"], found["cases"][0]["series"]) == ("firm.toml", "SHS")


@pytest.mark.parametrize("other", [None, {"require": {"static_safety": 8}}])
def test_a_sweep_is_not_resumed_under_other_standards(other, tmp_path):
    def identity(standards):
        base = read_document(AXIS)._replace(standards=read_standards(standards))
        cases = read_cases(pd.DataFrame({"mass": [5]}), base)
        return overview(cases, Order(Job(selector.load_catalog(), None, "size", 1), "")).identity

    first, store = {"require": {"static_safety": 9}}, Checkpoints(tmp_path / "out.csv")
    store.begin(identity(first), resume=False)
    store.save(0, Piece(Tally(), b"rows"))
    assert list(store.begin(identity(first), resume=True)) == [0]
    with pytest.raises(selector.InputError, match="the standards changed"):
        store.begin(identity(other), resume=True)


def test_a_machine_has_them_under_its_own_keys(firm, tmp_path):
    firm.write_text(
        'mounting = "wall"\ngravity = 9\n' + FIRM + "[conditions]\nmin_eccentricity = 5"
    )
    (tmp_path / "own.json").write_text(json.dumps(AXIS | {"require": {"static_safety": 3}}))
    machine = {
        "axis": [{"name": "X", **FRAME, "motion": MOTION}, {"file": "own.json"}],
        "mass": [MASS["mass"][0] | {"on": "X"}],
    }
    path = tmp_path / "machine.json"
    path.write_text(json.dumps(machine))
    placed, of_file = (each.axis for each in selector.load_machine(path, standards=firm).axes)
    assert (placed.mounting, of_file.mounting) == ("horizontal", "wall")
    assert placed.gravity == of_file.gravity == 9
    found = run_json("machine", path, "--standards", firm)
    assert found["standards"] == "firm.toml" and "firm.toml" in found["alerts"][0]
    assert [(a["series"], a["required_static_safety"]) for a in found["axes"]] == [
        ("SHS", 9),
        ("SHS", 3),
    ]
    shown = run_json("machine", path, "--standards", firm, "--formulas-only", "--show-axis", "X")
    assert shown["conditions"] == {"formulas_only": True}


@pytest.mark.parametrize(
    ("name", "column", "value"),
    [
        ("PMI", "maker", "PMI"),
        ("QH", "series", "QH"),  # its parts have twins in HG
        ("thk hsr", "series", "HSR"),
        ("HGW25HC", "part", "HGW25HC"),
    ],
)
def test_a_preferred_part_wins_in_select_and_in_a_sweep(name, column, value):
    axis = AXIS | {"guide": {"preferred": name}}
    found = selector.select(axis, top=1)
    assert getattr(found.best, column) == value and not found.best.objections
    assert "not_preferred" in [each.code for each in found.bare_minimum.objections]
    swept = selector.sweep(pd.DataFrame({"mass": [30]}), base=axis, workers=1)
    assert swept.part[0] == found.best.part


def test_an_unknown_preferred_name_is_a_warning():
    axis = AXIS | {"guide": {"preferred": ["HIWIN", "Acme"]}}
    sheet = selector.check("HGH20CA", axis)
    swept = selector.study(axis, vary={"mass": [30]}, workers=1)
    assert "'Acme'" in sheet.alerts[0] and not sheet.design.objections
    assert swept.attrs["alerts"] == list(sheet.alerts)


# HIWIN's letters: W is flanged, H is square and L is low.
@pytest.mark.parametrize(
    ("style", "start"), [("Flanged", "HGW"), ("square", "HGH"), ("low", "HGL")]
)
def test_styles_keep_to_those_blocks(style, start):
    found = selector.select(AXIS | {"guide": {"styles": style, "series": "HG, LMF"}})
    assert {design.part[:3] for design in found.designs} == {start}


def test_standards_with_no_key_are_a_warning(firm):
    def warned():
        return "hold no default" in str(run_json("select", *FLAGS, "--standards", firm)["alerts"])

    assert not warned()
    firm.write_text("")
    assert warned()
