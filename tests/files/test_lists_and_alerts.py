"""Units in lists, and the warnings that stand above an answer. 1 in is 25.4 mm."""

import pandas as pd
import pytest
from support import run, run_json

import selector
from selector.model.alerts import alerts_of

MOTION = {"stroke": 300, "speed": 0.2}
FLAGS = ("--mass", 5, "--stroke", 300, "--speed", 0.2, "--series", "MGN")
LIFE = "[[mass]]\nmass = 5\n[motion]\nstroke = 300\nspeed = 0.2\n[require]\nlife = 20.000\n"


def checked(at=(0, 0, 0), **layout):
    axis = {"mass": {"mass": 5, "at": at}, "motion": MOTION, "layout": layout}
    return selector.check("HGH20CA", axis)


@pytest.mark.parametrize(
    ("at", "expected", "said"),
    [
        ("1,0,2 in", [25.4, 0, 50.8], "note"),
        ("(1; -1/2; 2) in", [25.4, -12.7, 50.8], "note"),
        ("1,0,2in", [1, 0, 50.8], "alert"),
        ("1 in,0,2", [25.4, 0, 2], "alert"),
        ("1 cm,3,2 in", [10, 3, 50.8], "alert"),
        ([1, 0, "2 in"], [1, 0, 50.8], "alert"),
        ("0,0,2in", [0, 0, 50.8], ""),
        ("1,0,2mm", [1, 0, 2], ""),
    ],
)
def test_a_unit_after_a_point(at, expected, said):
    sheet = checked(at)
    assert sheet.to_dict()["inputs"]["mass"][0]["at"] == pytest.approx(expected)
    assert any("for every item" in note for note in sheet.assumptions) == (said == "note")
    assert len(sheet.alerts) == (said == "alert")


@pytest.mark.parametrize(
    ("span", "least", "alerts"),
    [("4:12 in", 101.6, 0), ("4:12in", 4, 1), ({"min": 4, "max": "12 in"}, 4, 1)],
)
def test_a_unit_after_a_range(span, least, alerts):
    sheet = checked(block_span=span)
    read = sheet.to_dict()["inputs"]["layout"]["block_span"]
    assert (read, len(sheet.alerts)) == (pytest.approx({"min": least, "max": 304.8}), alerts)


@pytest.mark.parametrize(
    ("values", "strokes", "alerts"),
    [
        ("12,24,36 in", [304.8, 609.6, 914.4], 0),
        ("12:36:12 in", [304.8, 609.6, 914.4], 0),
        ("12in:36:12", [304.8, 609.6, 914.4], 1),
        ("12,24,36in", [12, 24, 914.4], 1),
        ([12, "36 in"], [12, 914.4], 1),
    ],
)
def test_a_unit_after_the_values_of_a_study(values, strokes, alerts):
    axis = {"mass": {"mass": 5}, "motion": MOTION, "guide": {"parts": "MGN12H"}}
    frame = selector.study(axis, vary={"stroke": values})
    assert (frame.in_stroke.tolist(), len(frame.attrs["alerts"])) == (
        pytest.approx(strokes),
        alerts,
    )


def swept(cases, **base):
    return selector.sweep(pd.DataFrame(cases), base={"guide": {"parts": "HGH20CA"}} | base)


def test_a_unit_after_a_list_in_a_cell():
    cells = {"mass": [5, 5], "at": ["1,0,2 in", "1,0,2in"], "block_span": ["4:12 in"] * 2}
    frame = swept(cells, motion=MOTION)
    assert frame.in_x.tolist() == [25.4, 1]
    assert frame.block_span_mm.min() >= 101.6
    assert len(frame.attrs["alerts"]) == 1


@pytest.mark.parametrize(
    ("group", "column"),
    [
        ("Load position", "in_x"),
        ("Force", "in_force.x"),
        ("Cutting force position", "in_force.at.x"),
    ],
)
def test_a_group_says_what_x_y_and_z_are(group, column, tmp_path):
    (tmp_path / "c.csv").write_text(f"case,mass,{group},,,stroke\n,,x,y,z,\na,1,40,20,80,600\n")
    base = {"motion": MOTION, "force": {"force": [0, 0, -1]}, "guide": {"parts": "HGH20CA"}}
    frame = selector.sweep(tmp_path / "c.csv", base=base)
    assert (frame[column][0], frame.status[0]) == (40, "ok")


@pytest.mark.parametrize("column", ["mass", "stroke", "speed"])
@pytest.mark.parametrize("base", [{}, {"mass": {"at": [0, 0, 5]}}])
def test_a_blank_cell_that_is_needed_is_named(column, base):
    cells = {"mass": [5] * 3, "z": [9] * 3, "stroke": [300] * 3, "speed": [0.2] * 3}
    frame = swept(cells | {column: [None, cells[column][0], None]}, **base)
    assert frame.status.tolist() == ["error", "ok", "error"]
    for row in (0, 2):
        assert f"row {row}, column {column}: the cell is blank" in frame.message[row]


def test_a_fault_in_the_base_is_not_laid_on_a_blank_cell():
    frame = swept({"mass": [5, 5], "stroke": [None, 300]}, motion={"stroke": -3, "speed": 0.2})
    assert frame.message[0].startswith("motion.stroke: -3 mm is negative")


@pytest.fixture
def life_file(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "a.toml").write_text(LIFE + '[guide]\nparts = "MGN12H"\n')
    (tmp_path / "m.toml").write_text('[[axis]]\nfile = "a.toml"\n')
    (tmp_path / "c.csv").write_text("case,mass\na,1\n")


@pytest.mark.parametrize(
    "command",
    ["select a.toml", "check MGN12H a.toml", "machine m.toml", "study a.toml --vary mass=1,2"],
)
def test_a_warning_stands_first_in_every_form_of_the_answer(command, life_file, tmp_path):
    text = run(*command.split(), "--report", "r.html").stdout
    assert text.startswith("Warning: check your input\n  - a.toml: require.life: 20.000 is read as")
    assert text.count("20.000") == 1
    page = (tmp_path / "r.html").read_text("utf-8")
    assert page.index("20.000 is read as 20 h") < page.index('class="verdict')
    assert "write 20000" in run_json(*command.split())["alerts"][0]
    assert "20.000" in run(*command.split(), "--format", "csv").stderr


def test_a_sweep_warns_above_its_summary(life_file):
    said = run("sweep", "c.csv", "--base", "a.toml", "-o", "o.csv").stderr
    assert said.index("20.000 is read as 20 h") < said.index("1 ok")


def test_a_number_with_one_reading_or_one_that_is_overridden_gets_no_warning(life_file, tmp_path):
    assert run_json("check", "MGN12H", "a.toml", "--life", 9000)["alerts"] == []
    plain = LIFE.replace("20.000", "20000.000").replace("300", "300.000")
    (tmp_path / "a.toml").write_text(plain + "[conditions]\nhours_per_day = 8.000\n")
    assert run_json("check", "MGN12H", "a.toml")["alerts"] == []


def test_months_are_a_life():
    lives = [
        run_json("check", "MGN12H", *FLAGS[:-2], "--life", life)
        for life in ("18 months", "1.5 years")
    ]
    assert lives[0]["inputs"] == lives[1]["inputs"]


def test_a_force_without_a_place_is_told_its_own_flag():
    result = run("select", *FLAGS, "--mounting", "vertical", "--at", "0,0,9", "--force", "0,0,9")
    assert "--force-at X,Y,Z" in result.stderr


@pytest.mark.parametrize("path", [r"C:\Users\me\t.csv", r"D:\logs\t.csv", r"C:\temp\new.csv"])
def test_a_windows_path_in_double_quotes_gets_its_remedy(path, tmp_path):
    (tmp_path / "a.toml").write_text(f'[motion]\ntrace = "{path}"\n')
    with pytest.raises(selector.InputError, match="with /, or put it in single quotes"):
        selector.load_axis(tmp_path / "a.toml")


def with_drive(text):
    motion = {"stroke": 300, "speed": 0.5, "accel": 5}
    return selector.load_axis({"mass": [{"mass": 9}], "motion": motion, "drive": {"y": text}})


@pytest.mark.parametrize("text", ["-1200,1200", "-120,120", "-33,33 mm", "500,1000", "100,200"])
def test_two_numbers_are_refused_where_one_is_wanted(text):
    with pytest.raises(selector.InputError, match=r"drive.y: .* or the list .* takes one number"):
        with_drive(text)


@pytest.mark.parametrize(
    "text", ["10, 20", "10;20", "1in,2in", "0.5,1.5", "[1,2]", "1,2,3", "5,-5"]
)
def test_a_plain_list_is_named_where_one_number_is_wanted(text):
    with pytest.raises(selector.InputError, match="one number, and no list"):
        with_drive(text)


@pytest.mark.parametrize(
    "text", ["10,20", "20,25 mm", "12,24", "5,10", "0,100", "-5,5", "1200,600"]
)
def test_a_decimal_that_may_be_two_numbers_is_warned_of(text):
    (alert,) = alerts_of(with_drive(text))
    assert "not as the list" in alert


@pytest.mark.parametrize(
    "text", ["12,5", "12,50", "1,50", "0,250 m", "1,200", "20,05", "-31,4159", "1.200,50", "10,5"]
)
def test_an_ordinary_comma_draws_no_warning(text):
    assert alerts_of(with_drive(text)) == ()


def test_semicolons_leave_the_commas_to_the_numbers():
    axis = {"mass": [{"mass": 9, "at": "10,50;-50,50;20,25"}], "motion": MOTION}
    found = selector.check("HGH20CA", axis)
    assert (found.to_dict()["inputs"]["mass"][0]["at"], found.alerts) == ([10.5, -50.5, 20.25], ())


@pytest.mark.parametrize("tolerance", ["at=10,20", "mass=5,10%"])
def test_a_list_is_refused_as_a_tolerance(tolerance):
    flags = ["--mass", "9", "--stroke", "300", "--speed", "0.5", "--tolerance", tolerance]
    assert "takes one number" in run("study", *flags).output
