"""Every wrong field is marked at once, and no other."""

import html
import random

import pytest
from web.serving import AXIS, do, work_of

TWINS = AXIS + '[[mass]]\nname = "table"\nmass = 3\nat = [1, 2, 3]\n'
MOVES = "[[mass]]\nmass = 1\n[motion]\nspeed = 0.1\n" + '[[move]]\nname = "a"\ndistance = 9\n' * 2
CAD = 'travel = "+y"\nnormal = "+z"\norigin = [0, 0, 0]\n' + AXIS.replace("mounting", "# ")
# Each of these is wrong whatever the other fields hold.
WRONG = {
    "application": "juggling",
    "gravity": "-3",
    "mass.0.mass": "heavy",
    "mass.1.mass": "",
    "mass.0.at": ["1", "2 kg", "3"],
    "mass.1.at": ["1", "2", ""],
    "motion.stroke": "",
    "motion.speed": "500",
    "motion.accel": "fast",
    "motion.dwell": "-1",
    "motion.cycles_per_minute": "3 kg",
    "require.life": "long",
    "require.deflection": "0",
    "layout.rails": ["9"],
    "layout.rail_span": "300:80",
    "conditions.reliability": "20",
    "conditions.hardness": "99",
    "guide.series": "QQ",
    "guide.max_height": "tall",
}


def marks(work, files=()):
    return do("answer", work, files)["mistake"]["each"]


def marked(text, edits=()):
    return {(mark["field"], *mark["boxes"]) for mark in marks(work_of(text, edits))}


@pytest.mark.parametrize(
    ("edits", "field", "said"),
    [
        ({"mass.0.mass": "heavy"}, "mass.0.mass", "'heavy'"),
        ({"mass.0.name": "", "mass.0.at": ["1", "2 kg", "3"]}, "mass.0.at", "'kg'"),
        ({"mass.0.name": "a.b", "mass.0.mass": "-4"}, "mass.0.mass", "negative"),
        ({"mass.0.mass": "", "mass.0.weight": "much"}, "mass.0.weight", "'much'"),
        ({"mass.0.at": ["0", "0", " "]}, "mass.0.at", "The z is blank"),
        ({"require.life": "20.000"}, "require.life", "20.000"),
        ({"motion.accel": ""}, "motion.accel", ">Acceleration</a>"),
        ({"motion.speed": "slow", "motion.accel": ""}, "motion.speed", "'slow'"),
        ({"layout.rail_span": "300:80"}, "layout.rail_span", "Swap"),
        ({"guide.series": "HG, QQ"}, "guide.series", "'QQ'"),
        ({"guide.parts": "HGH21CA"}, "guide.parts", "'HGH21CA'"),
        ({"mounting": "wall", "incline": "5"}, "incline", "horizontal"),
    ],
)
def test_one_mistake_marks_one_field(edits, field, said):
    [mark] = marks(work_of(edits=edits))
    assert mark["field"] == field and said in html.unescape(mark["html"])


def test_any_set_of_wrong_fields_is_marked_exactly():
    rng = random.Random(5)
    for count in [len(WRONG), *[2, 3, 5] * 10]:
        names = rng.sample(sorted(WRONG), count)
        found = {mark[0] for mark in marked(TWINS, {name: WRONG[name] for name in names})}
        assert found == set(names)


def test_only_the_wrong_coordinates_of_the_wrong_twin_are_marked():
    assert marked(TWINS, {"mass.1.at": ["1", "far", "3"]}) == {("mass.1.at", 1)}
    edits = {"mass.0.at": ["1 kg", "2", ""], "mass.1.at": ["", "", "3"]}
    assert marked(TWINS, edits) == {("mass.0.at", 0), ("mass.0.at", 2), ("mass.1.at", 0, 1)}


@pytest.mark.parametrize(
    ("text", "edits"),
    [
        (MOVES, {"move.1.distance": "far"}),
        (MOVES, {"motion.speed": "slow"}),
        (CAD, {"travel": "up", "mass.0.mass": "x"}),
        (AXIS, {"masses": "m.csv", "motion.stroke": "far"}),
        ("[motion]\nstroke = 5\nspeed = 0.1", {"masses": "m.csv"}),
        ("[[mass]]\nmass = 1", {"motion.trace": "t.csv", "motion.sample_time": "1 ms"}),
    ],
)
def test_a_mistake_causes_no_marks_elsewhere(text, edits):
    assert marked(text, edits) == {(name,) for name in edits if name != "motion.sample_time"}


def test_an_unknown_key_hides_no_other_mistake():
    assert marked("colour = 1\n" + AXIS, {"motion.stroke": "x"}) == {("",), ("motion.stroke",)}


def test_a_missing_load_is_marked_with_the_rest():
    assert marked("[motion]\nstroke = -1\nspeed = 0.1") == {("motion.stroke",), ("mass",)}


def test_a_new_entry_is_untouched_until_it_has_a_value():
    for edits, is_untouched in (({}, True), ({"mass.1.name": "motor"}, False)):
        [mark] = marks(work_of(AXIS + "[[mass]]\n", edits))
        assert (mark["field"], mark["is_untouched"]) == ("mass.1.mass", is_untouched)


def test_a_bad_row_of_an_upload_is_placed_at_its_chooser(tmp_path):
    (path := tmp_path / "upload").write_text("name,mass,x,y,z\nmotor,-3,0,0,0\n")
    [mark] = marks(work_of(edits={"masses": "m.csv"}), {"m.csv": path})
    assert mark["field"] == "masses" and mark["html"].startswith("m.csv row 2")
    path.write_text("name,mass,x,y,z\ntable,3,0,0,99999\n")  # named as the typed mass is
    assert do("answer", work_of(edits={"masses": "m.csv"}), {"m.csv": path})["mistake"][
        "fields"
    ] == ["masses"]


def test_all_lost_uploads_are_named_at_once():
    names = ["m.csv", "t.csv", "c1.csv", "c2.csv", "p.csv"]
    work = work_of(
        'masses = "m.csv"\n[motion]\ntrace = "t.csv"',
        uploads=dict.fromkeys(names, "gone"),
        catalogs=names[2:4],
        prices="p.csv",
    )
    said = {(mark["field"], mark["html"].partition(":")[0]) for mark in marks(work)}
    fields = ["masses", "motion.trace", "catalogs", "catalogs", "prices"]
    assert said == set(zip(fields, names, strict=True))
