"""The form against the schema, and the file that it keeps."""

import random
import re
import tomllib

import pytest
from support import EXAMPLES, run
from web.serving import do, saved_bytes, work_of

import selector
from selector.files import schema
from selector.web import form
from selector.web.draft import Draft, name_of

KEYS = [("", key) for key in schema.TOP if key not in schema.SECTIONS]
KEYS += [(section, key) for section, keys in schema.SECTIONS.items() for key in keys]
ONE_OF_EACH = "".join(f"[[{section}]]\n" for section in schema.LISTS)
AXIS_FILES = [
    path
    for path in EXAMPLES.rglob("*.toml")
    if "[[axis]]" not in path.read_text("utf-8") and path.stem not in ("base", "standards")
]
COMMENTED = """\
# Feeder, revision C
name = "Feeder"  # as on the drawing

[[mass]]  # weighed
name = "carriage"
mass = "26 lb"   # with its cable
at = "1, 0, 2 in"

[motion]
stroke = "2 ft"
speed = 0.2

[layout]
block_span = { min = 80, max = 300 }

[notes]
checked = 2024-05-01
"""


def saved(text, edits=()):
    return saved_bytes(work_of(text, edits)).decode()


def fields_in(text):
    return set(re.findall(r'data-field="([^"]+)"', do("form", work_of(text))["form"]))


def test_every_key_can_be_reached():
    names = {name_of((section, 0, key)) for section, key in KEYS}
    older_spellings = {"trace", "cycles_per_minute"}
    assert names - fields_in(ONE_OF_EACH) == older_spellings
    assert older_spellings <= fields_in('trace = "a.csv"\ncycles_per_minute = 3')


def test_every_key_has_a_label_and_every_section_a_panel():
    labels = [schema.SECTIONS.get(section, schema.TOP)[key].label for section, key in KEYS]
    assert all(label.text and label.help for label in labels)
    assert set(schema.SECTIONS) <= set(schema.GROUPS)


def test_a_new_key_and_a_new_section_appear_by_themselves(monkeypatch):
    monkeypatch.setitem(schema.SECTIONS, "seals", {"lip_gap": schema.LENGTH, "kinds": schema.OTHER})
    monkeypatch.setitem(schema.SECTIONS["mass"], "swing", schema.POINT)
    page = do("form", work_of())["form"]
    assert re.search(r"Seals.*Lip gap.*>mm<", page, re.S) and "Swing z, mm" in page
    edits = {"seals.lip_gap": "2", "seals.kinds": '["a", "b"]', "mass.0.swing": ["1", "0", "2 in"]}
    values = tomllib.loads(saved(None, edits))
    assert values["seals"] == {"lip_gap": 2, "kinds": ["a", "b"]}
    assert values["mass"][0]["swing"] == [1, 0, "2 in"]


@pytest.mark.parametrize("path", AXIS_FILES, ids=lambda path: path.stem)
def test_typing_what_the_form_shows_gives_the_same_axis(path):
    given = Draft(path.read_text("utf-8"))
    empty = "".join(f"[[{name}]]\n" * len(given.tables(name)) for name in schema.LISTS)
    edits = {name_of(at): field.shown(given.value(at)) for field, at in form.places(given)}
    assert selector.load_axis(tomllib.loads(saved(empty, edits))) == selector.load_axis(
        given.values
    )
    assert saved(given.text, edits) == given.text


def test_an_edit_changes_its_own_line_and_nothing_else():
    edits = {"mass.0.mass": "30 lb", "motion.stroke": "2 ft", "name": "Feeder 2"}
    expected = COMMENTED.replace("26 lb", "30 lb").replace('"Feeder"', '"Feeder 2"')
    assert saved(COMMENTED, edits) == expected


def test_removing_an_entry_keeps_the_comments_around_it():
    text = COMMENTED.replace("[motion]", "[[mass]]\nmass = 2\n\n# From the cam chart\n[motion]")
    for entry, left in ((1, 1), (0, 0)):
        text = do("remove", work_of(text), section="mass", entry=entry)["work"]["text"]
        assert len(tomllib.loads(text).get("mass", [])) == left
        assert "# From the cam chart\n[motion]" in text and "# as on the drawing" in text


def test_an_unknown_key_stays_until_it_is_removed():
    assert "notes = " in do("form", work_of(COMMENTED))["form"]
    assert "[notes]" in saved(COMMENTED, {"name": "Another"})
    text = do("remove_stray", work_of(COMMENTED), place=["", 0, "notes"])["work"]["text"]
    assert text.strip() == COMMENTED[: COMMENTED.index("[notes]")].strip()


@pytest.mark.parametrize(
    "text",
    [
        'mass = [{ mass = 1 }, { mass = 2 }]\nmotion.stroke = 5\nmotion.speed = 1\nname = "a"',
        "[mass]\nmass = 1\n[layout.rail_span]\nmin = 1\nmax = 9\n[motion]\n[layout]\nrails = 2",
        "[[mass]]\nmass = 1\n[motion]\nstroke = 5\n[[mass]]\nmass = 2",
        run("init", "axis").stdout,
    ],
    ids=["inline", "one table", "interleaved", "template"],
)
def test_random_changes_are_what_a_plain_dict_would_hold(text):
    rng, draft, meant = random.Random(17), Draft(text), tomllib.loads(text)
    masses = meant["mass"] if isinstance(meant["mass"], list) else [meant["mass"]]
    tables = {key: meant.get(key, {}) for key in ("motion", "layout", "guide")}
    for number in range(40):
        step = rng.random()
        if step < 0.15:
            draft, masses = draft.with_entry("mass"), [*masses, {}]
        elif step < 0.3 and masses:
            entry = rng.randrange(len(masses))
            draft = draft.without_entries("mass", [entry])
            del masses[entry]
        else:
            open_to = {f"mass.{entry}.mass": table for entry, table in enumerate(masses)}
            for name in ("motion.stroke", "layout.rail_span", "guide.max_height"):
                open_to[name] = tables[name.partition(".")[0]]
            name, typed = rng.choice(sorted(open_to)), rng.choice(["", f"{number} in"])
            draft, key = draft.edited({name: typed}), name.rpartition(".")[2]
            open_to[name].pop(key, None)
            open_to[name] |= {key: typed} if typed else {}
        assert draft.tables("mass") == masses
        assert {key: draft.values.get(key, {}) for key in tables} == tables
    assert draft.values.get("name") == meant.get("name")
    assert set(re.findall("(?m)^#.*", text)) <= set(draft.text.splitlines())


def test_the_first_moves_are_the_stroke_out_and_back():
    values = tomllib.loads(do("add", work_of(COMMENTED), section="move")["work"]["text"])
    assert [move["distance"] for move in values["move"]] == ["2 ft", "-2 ft"]
    assert values["motion"] == {"speed": 0.2}
