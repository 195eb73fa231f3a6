"""Open, Save and uploads: a file is read before it is accepted, and saved as it came."""

import itertools
import json
import math
import random
import tomllib

import pytest
from support import run_json
from web.serving import AXIS, choose, do, saved_bytes, work_of

from selector.web.draft import Draft

PICTURE = b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR" + bytes(range(256))
MASSES = "name,mass,x,y,z\nspindle,7,0,0,50\n"
PRICES = "part,block_price,rail_price_per_m,currency\nHGH20CA,45,60,USD\n"
AWKWARD = """\
# Tür, revision C
name = "Größe"

[[mass]]
name = "carriage"
mass = 26.0
at = [
    30.0,  # from the drawing
    0,     # on the centre line
    1.125, # measured
]

[motion]
stroke = 700
speed = 0.2

# Added later
[[mass]]
name = "gripper"
mass = 2

[guide]
series = [
    "HG",  # in stock
    "EG",  # on order
]"""


def log_of(stroke_mm):
    """One smooth cycle out and back, in 2 s."""
    rows = ((n / 250, stroke_mm / 2 * (1 - math.cos(math.pi * n / 250))) for n in range(501))
    return "time,position\n" + "".join(f"{time},{place:.6f}\n" for time, place in rows)


LOG = log_of(200)


def written(folder, name, content):
    folder.mkdir(exist_ok=True)
    (folder / name).write_bytes(content if isinstance(content, bytes) else content.encode())
    return folder / name


@pytest.mark.parametrize("ending", ["\n", "\r\n"], ids=["LF", "CRLF"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_save_changes_the_edited_bytes_and_no_others(tmp_path, ending, encoding):
    def encoded(text):
        return text.replace("\n", ending).encode(encoding)

    work = choose(work_of(), written(tmp_path, "a.toml", encoded(AWKWARD)))["work"]
    assert saved_bytes(work) == encoded(AWKWARD)
    work["edits"] = {
        "mass.0.at": ["30", "5 in", "1.1250"],
        "mass.1.mass": "3",
        "motion.accel": "4",
        "guide.series": "HG",
    }
    meant = AWKWARD.replace("0,     #", '"5 in",     #').replace("mass = 2\n", "mass = 3\n")
    meant = meant.replace("0.2\n", "0.2\naccel = 4\n").replace('    "EG",  # on order\n', "")
    assert saved_bytes(work) == encoded(meant)


def test_a_new_entry_follows_the_last_of_its_kind_and_leaves_no_trace():
    added = Draft(AWKWARD).with_entry("mass").edited({"mass.2.mass": "1"})
    assert added.text == AWKWARD.replace("[guide]", "[[mass]]\nmass = 1\n\n[guide]")
    assert added.without_entries("mass", [2]).text == AWKWARD


@pytest.mark.parametrize("odd", ["nan", "[1, -nan]", "inf", "1979-05-27"])
def test_a_value_that_is_no_figure_does_not_cost_the_comments(odd):
    text = AWKWARD.replace("0.2", odd)
    assert Draft(text).edited({"mass.1.mass": "3"}).text == text.replace("= 2\n", "= 3\n")


@pytest.mark.parametrize("key", ["rail_span", "block_span", "rail_length"])
@pytest.mark.parametrize(
    ("typed", "value"), [("90", 90), ("", None), ("{min = 1, max = 2}", {"min": 1, "max": 2})]
)
def test_a_section_in_several_pieces_keeps_its_comments_in_any_order(key, typed, value):
    tables = [
        "# rails\n[layout.rail_span]\nmin = 5\nmax = 6\n",
        "# blocks\n[layout.block_span]\nmin = 7\nmax = 8\n",
        "# layout\n[layout]\nrails = 2  # two\n",
        "# motion\n[motion]\nspeed = 1  # slow\n",
    ]
    for order in (o for n in range(1, 5) for o in itertools.permutations(tables, n)):
        text = "\n".join(order)
        meant = tomllib.loads(text)
        if value is None:
            meant.get("layout", {}).pop(key, None)
        else:
            meant.setdefault("layout", {})[key] = value
        edited = Draft(text).edited({f"layout.{key}": typed}).text
        assert tomllib.loads(edited) == meant
        assert all(line in edited for line in text.splitlines() if "#" in line), (text, edited)


def test_random_edits_leave_every_other_line_where_it_was():
    rng = random.Random(23)
    tables = [
        "[[mass]]  # first\nmass = 1\n",
        "[motion]\n# fast\nstroke\xa0= 2\nspeed = 1\n",
        '[[force]]\nname = """\n[not a header]\n"""\nforce = [\n[1]\n]\n',
        "[layout]\nrails = 3\n",
        "# second\n[[mass]]\nmass = 4\n",
        "[layout.rail_span]\nmin = 5\nmax = 6\n",
    ]
    for _ in range(30):
        rng.shuffle(tables)
        text = "\n".join(table.replace("\n", rng.choice(["\n", "\r\n"])) for table in tables)
        text = text.replace("\r\n", "\n") if rng.random() < 0.3 else text
        heavier = [table["mass"] for table in Draft(text).tables("mass")].index(4)
        edits = {f"mass.{heavier}.mass": "7", "layout.rail_span": "{min = 5, max = 8}"}
        edited = Draft(text).edited(edits | {"layout.rails": ["2"]}).text
        meant = text.replace("= 4", "= 7").replace("= 6", "= 8").replace("= 3", "= [2]")
        assert edited.splitlines() == meant.splitlines()


@pytest.mark.parametrize("encoding", ["cp1250", "shift-jis", "utf-16"])
def test_the_saved_file_reads_back_with_the_text_encoding(tmp_path, encoding):
    work = work_of(edits={"name": "Oś Łódź", "guide.series": "HG"}, encoding=encoding)
    path = written(tmp_path, "a.toml", saved_bytes(work))
    assert "Oś Łódź" in json.dumps(
        run_json("select", path, "--encoding", encoding), ensure_ascii=False
    )
    assert "Oś Łódź" in choose(work, path)["work"]["text"]


def test_a_guessed_encoding_is_told_and_can_be_overruled(tmp_path):
    text = 'name = "{}"\n' + AXIS
    path = written(tmp_path, "a.toml", text.format("Größe Tür").encode("cp1252"))
    reply = choose(work_of(), path)
    assert "Größe Tür" in reply["work"]["text"] and "Windows-1252" in reply["note"]
    for encoding in ("cp1250", "utf-8"):  # the setting is not forced on a file in UTF-8
        path.write_bytes(text.format("Oś Łódź").encode(encoding))
        reply = choose(work_of(encoding="cp1250"), path)
        assert "Oś Łódź" in reply["work"]["text"] and not reply["note"]
        assert saved_bytes(reply["work"]) == path.read_bytes()


def test_json_opens_and_is_saved_as_toml(tmp_path):
    values = {"mass": [{"mass": "3 lb", "at": [1, 2, 3]}], "motion": {"stroke": 5}, "name": None}
    work = choose(work_of(), written(tmp_path, "feeder.json", json.dumps(values)))["work"]
    assert work["name"] == "feeder.toml"
    assert tomllib.loads(saved_bytes(work).decode()) | {"name": None} == values


@pytest.mark.parametrize(
    ("content", "said"),
    [
        (b"mass = = 1", "not valid TOML"),
        (b"[[axis]]", "machine file"),
        (b"#" * 2_000_001, "limit"),
        (b"", "empty"),
        (b"# notes\n", "empty"),
        (b'[project]\nname = "a"\n', "not an axis file"),
        (b'{"name": "a", "version": "1.0"}', "not an axis file"),
        (PICTURE, "not a text file"),
    ],
    ids=["syntax", "machine", "large", "empty", "comment", "TOML", "JSON", "picture"],
)
def test_a_file_that_is_no_axis_is_refused_by_name(tmp_path, content, said):
    message = choose(work_of(), written(tmp_path, "a.toml", content))["mistake"]["html"]
    assert message.startswith("a.toml") and said in message


@pytest.mark.parametrize("field", ["motion.trace", "masses", "prices", "catalogs"])
@pytest.mark.parametrize("content", [PICTURE, b"", b"colour,taste\nred,sweet\n"], ids=len)
def test_an_upload_that_cannot_be_read_is_refused(tmp_path, field, content):
    reply = choose(work_of(), written(tmp_path, "a.csv", content), field)
    assert list(reply) == ["mistake"] and reply["mistake"]["html"].startswith("a.csv")


def test_a_good_upload_is_not_refused_for_a_mistake_elsewhere(tmp_path):
    work = work_of(edits={"mass.0.mass": "heavy"})
    for field, content in (("motion.trace", LOG), ("masses", MASSES), ("prices", PRICES)):
        reply = choose(work, written(tmp_path, "a.csv", content), field)
        assert list(reply["work"]["uploads"]) == ["a.csv"]


def test_a_table_of_masses_far_from_the_assemblys_zero_is_taken(tmp_path):
    table = written(tmp_path, "m.csv", MASSES.replace("7,0", "7,15000"))
    assert "work" in choose(work_of(), table, "masses")


def test_an_opened_axis_has_none_of_the_last_ones_uploads(tmp_path):
    files = {"masses.csv": written(tmp_path, "m", MASSES), "p.csv": written(tmp_path, "p", PRICES)}
    text = 'masses = "masses.csv"\n' + AXIS
    last = work_of(text, prices="p.csv", by="cost")
    reply = choose(last, written(tmp_path, "b.toml", text), files=files)
    assert (reply["work"]["uploads"], reply["work"]["prices"]) == ({}, "")
    assert list(reply["offer"]["uploads"]) == ["p.csv"] and "p.csv" in reply["note"]


def test_two_files_of_one_name_are_both_kept(tmp_path):
    masses, log = written(tmp_path, "data.csv", MASSES), written(tmp_path / "b", "data.csv", LOG)
    work = choose(work_of(), masses, "masses")["work"]
    reply = choose(work, log, "motion.trace", {"data.csv": masses})
    values = tomllib.loads(reply["work"]["text"])
    assert (values["masses"], values["motion"]["trace"]) == ("data.csv", "data (2).csv")
    assert reply["work"]["uploads"]["data.csv"] == work["uploads"]["data.csv"]
    assert "data (2).csv" in reply["note"]


def test_a_newer_file_takes_the_place_of_its_own_field_with_its_folder(tmp_path):
    work = work_of('masses = "cad/m.csv"\n' + AXIS)
    old, new = written(tmp_path, "m.csv", MASSES), written(tmp_path / "b", "m.csv", MASSES + "\n")
    first = choose(work, old, "masses")["work"]
    second = choose(first, new, "masses", {"cad/m.csv": old})["work"]
    assert first["text"] == second["text"] == work["text"]
    assert first["uploads"]["cad/m.csv"] != second["uploads"]["cad/m.csv"]


@pytest.mark.parametrize(
    ("at", "units"),
    [
        ('["1 in", 0, "2 in"]', ["in", "in", "in"]),
        ('"0, 0, 2in"', ["in", "in", "in"]),
        ('["1 in", 0, 60]', ["in", "", ""]),
        ("[0, 0, 0]", ["", "", ""]),
    ],
)
def test_a_dragged_zero_takes_the_unit_of_the_other_coordinates(at, units):
    work = work_of(AXIS.replace("[30, 0, 60]", at), {"guide.series": "HG"})
    assert [each["unit"] for each in do("answer", work)["grips"][0]["coordinates"]] == units
