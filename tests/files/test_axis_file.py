"""Reading an axis: as engineers type it, with flags over it, and when it is wrong."""

import copy
import json
import subprocess
import sys
import tomllib

import openpyxl
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from samples import MAIN_QUERY, main_axis
from support import EXAMPLES, run, run_json

import selector
from selector.axis_file.writer import axis_document
from selector.files import schema
from selector.output.axis_toml import axis_toml

PICK = EXAMPLES / "pick-and-place.toml"
G = 9.80665


def inputs(*arguments):
    return run_json("check", "HGH20CA", *arguments)["inputs"]


def test_mixed_units_are_echoed_in_base_units():
    read = inputs(
        *(
            "--load",
            "20 lbs",
            "--at",
            '1/2 in;−10;2"',
            "--stroke",
            '60"',
            "--speed",
            "3 000 mm/min",
        ),
        *("--accel", "1G", "--life", "20k h", "--force", "2 kN,0,-150 kgf"),
        *(
            "--set",
            "conditions.temperature=140 °F",
            "--set",
            "force.moment=1 lbf·ft,1 kgf-m,500 N·mm",
        ),
    )
    assert read["mass"][0]["mass"] == pytest.approx(20 * 0.45359237)
    assert read["mass"][0]["at"] == pytest.approx([12.7, -10, 50.8])
    assert read["force"][0]["force"] == pytest.approx([2000, 0, -150 * G])
    assert read["force"][0]["moment"] == pytest.approx([1.35581795, G, 0.5])
    assert [read["move"][0][key] for key in ("distance", "speed", "accel")] == pytest.approx(
        [1524, 0.05, G]
    )
    assert (read["require"]["life"], read["conditions"]["temperature"]) == pytest.approx(
        (20_000, 60)
    )


def test_g_is_grams_for_a_mass_and_a_weighed_mass_is_said_to_be():
    assert inputs("--mass", "600 g", *MAIN_QUERY[2:])["mass"][0]["mass"] == pytest.approx(0.6)
    sheet = run_json("check", "HGH20CA", "--load", "30 kg", *MAIN_QUERY[2:])
    assert sheet["inputs"]["mass"][0]["mass"] == 30
    assert any("is weighed" in line for line in sheet["assumptions"])


@pytest.mark.parametrize(
    ("life", "hours"),
    # Derived: 1.4 m a cycle of 3 s, 16 h a day, 250 days a year.
    [("1680 km", 1000), ("1.2M cycles", 1000), ("10 days", 160), ("5 years", 20_000)],
)
def test_a_life_in_other_units(life, hours):
    def margin(required):
        axis = main_axis(
            require={"life": required}, conditions={"hours_per_day": 16, "days_per_year": 250}
        )
        return selector.check("HGH20CA", axis).margins[0].margin

    assert margin(life) == pytest.approx(margin(hours))


def test_flags_override_the_file_and_keep_the_rest():
    read = inputs(
        PICK,
        "--stroke",
        300,
        "--set",
        "mass.work.mass=20",
        "--set",
        "mass.1.z=5",
        "--block-span",
        "160:300",
    )
    assert [(mass["mass"], mass["at"]) for mass in read["mass"]] == [
        (30, [15, -20, 5]),
        (20, [80, 50, 100]),
    ]
    assert (read["move"][0]["distance"], read["move"][0]["accel"]) == (300, 8)
    assert read["layout"]["block_span"] == {"min": 160, "max": 300}


def test_a_flag_never_drops_a_load():
    result = run("select", PICK, "--mass", 5)
    assert result.exit_code == 2 and "--set mass.NAME.mass=" in result.stderr
    both = inputs("--load", 98.0665, *MAIN_QUERY)["mass"]
    assert [(mass["mass"], mass["at"]) for mass in both] == [
        (45, [30, 0, 60]),
        (pytest.approx(10), [30, 0, 60]),
    ]
    assert run("select", "--mass", 1, *MAIN_QUERY).exit_code == 2


def test_a_moves_name_matches_in_any_case():
    assert inputs(*MAIN_QUERY, "--set", "mass.during=Forward")["mass"][0]["during"] == ["forward"]


def test_set_with_no_value_takes_a_key_out():
    assert "require" not in inputs(
        PICK, "--set", "require.life=", "--set", "require.static_safety="
    )


def test_sheet_picks_a_traces_sheet(tmp_path):
    book = openpyxl.Workbook()
    for title, fz in (("light", -400), ("heavy", -4000)):
        sheet = book.create_sheet(title)
        sheet.append(["time", "position", "Fy", "Fz", "Mx", "My", "Mz"])
        sheet.append([0, 0, 0, fz, 0, 0, 0])
        sheet.append([1, 200, 0, fz, 0, 0, 0])
    book.save(tmp_path / "t.xlsx")
    flags = ("check", "HGH20CA", "--set", f"motion.trace={tmp_path / 't.xlsx'}", "--sheet")
    loads = [run_json(*flags, title)["design"]["mean_load_N"] for title in ("light", "heavy")]
    assert loads == pytest.approx([100, 1000])


def test_with_only_a_force_at_is_its_place():
    assert inputs("--force", "0,0,-100", *MAIN_QUERY[2:])["force"][0]["at"] == [30, 0, 60]


def test_a_flag_is_refused_where_the_moves_would_ignore_it(tmp_path):
    moves = [{"distance": way * 100, "speed": 0.1} for way in (1, -1)]
    path = tmp_path / "a.json"
    path.write_text(json.dumps(main_axis(motion=None, move=moves)))
    for flag in ("--speed", "--stroke"):
        assert run("select", path, flag, 0.2).exit_code == 2
    assert inputs(path, "--accel", 3)["move"][1]["accel"] == 3


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("newline", ["\n", "\r\n"])
def test_files_as_windows_saves_them(encoding, newline, tmp_path):
    text = PICK.read_text("utf-8").replace("accel = 8", 'accel = "8 m/s²"')
    (tmp_path / "a.toml").write_text(text, encoding, newline=newline)
    assert inputs(tmp_path / "a.toml") == inputs(PICK)


@pytest.mark.parametrize(
    "path", [*sorted((EXAMPLES / "published").glob("*.toml")), PICK], ids=lambda p: p.stem
)
def test_an_axis_written_out_reads_back_the_same(path):
    axis = selector.load_axis(path)
    again = selector.load_axis(tomllib.loads("\n".join(axis_toml(axis, []))))
    for read in (first := axis_document(axis), second := axis_document(again)):
        read.pop("mounting", None)
    assert first == second


def without(*flags):
    pairs = zip(MAIN_QUERY[::2], MAIN_QUERY[1::2], strict=True)
    return [word for pair in pairs if pair[0] not in flags for word in pair]


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ([*without("--mass"), "--mass", -45], "--mass: -45 kg is negative. Did you mean 45 kg?"),
        ([*without("--mass"), "--mass", "nan"], "--mass: 'nan' is not a number"),
        ([*without("--mass"), "--mass", "45 kgg"], "--mass: unknown unit 'kgg'. Did you mean 'kg'"),
        (without("--stroke"), "motion.stroke: the stroke is missing. Did you mean"),
        (without("--accel"), "motion.accel: above 0.25 m/s"),
        (without("--speed"), "motion.speed: the speed is missing"),
        (without("--mass", "--at"), "the axis has no load"),
        ([*without("--speed"), "--speed", 500], "Did you mean '500 mm/s'"),
        ([*without("--accel"), "--accel", 3000], "Did you mean '3000 mm/s²'"),
        ([*without("--at"), "--at", "0,0,500m"], "Did you mean 500 mm?"),
        ([*without("--at"), "--at", "0,0"], "three values"),
        ([*without("--at"), "--mounting", "wall"], "--at X,Y,Z"),
        ([*MAIN_QUERY, "--block-span", 0.2], "Did you mean '0.2 m'?"),
        ([*MAIN_QUERY, "--block-span", "100,200"], "Did you mean the range 100:200?"),
        ([*MAIN_QUERY, "--force-at", "1,2,3"], "--force-at: there is no force for this"),
        ([EXAMPLES / "router.toml"], "Did you mean 'selector machine'?"),
        ([*MAIN_QUERY, "--block-span", "300:80"], "min is above max"),
        ([*MAIN_QUERY, "--block-span", "tuching"], "Did you mean 'touching'?"),
        ([*MAIN_QUERY, "--mounting", "vertcal"], "Did you mean 'vertical'?"),
        ([*MAIN_QUERY, "--rails", "5"], "--rails: '5' is not a whole number from 1 to 4"),
        ([*MAIN_QUERY, "--maker", "hiwn"], "Did you mean 'HIWIN'?"),
        ([*MAIN_QUERY, "--set", "conditions.temprature=90"], "Did you mean 'temperature'"),
        ([*MAIN_QUERY, "--set", "temperature"], "is not KEY=VALUE"),
        ([*MAIN_QUERY, "--set", "mass.during=forwards"], "Did you mean 'forward'?"),
        ([*MAIN_QUERY, "--set", "conditions.hardness=30"], "hardness_factor"),
        ([*MAIN_QUERY, "--set", "guide.preload=ZQ"], "no part is made in preload class"),
        ([*MAIN_QUERY, "--mounting", "wall", "--set", "incline=10"], "only a horizontal axis"),
        (["nowhere.toml"], "nowhere.toml"),
    ],
)
def test_bad_flags_get_one_message(flags, message):
    result = run("select", *flags)
    assert (result.exit_code, result.stdout, result.stderr.count("\n")) == (2, "", 1)
    assert message in result.stderr


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (
            "stroke = 700",
            "strok = 700",
            "a.toml: motion.strok: unknown key. Did you mean 'stroke'?",
        ),
        ('mass = "15 kg"', "mass = nan", "a.toml: mass.work.mass:"),
        ('mass = "15 kg"', "mass = 15 kg", "need quotes"),
        ('mass = "15 kg"', "mass = true", "is not a number"),
        ('mass = "15 kg"', "mass = 15\nweight = 3", "both given"),
        ("format = 1", "format = 2", "format 2"),
        ("format = 1", "stroke = 5", "under [motion]"),
        ("dwell = 0.5", 'mounting = "wall"', "at the top of the file"),
        ("[layout]", "[layuot]", "Did you mean 'layout'?"),
    ],
)
def test_bad_files_get_one_message(old, new, message, tmp_path):
    (tmp_path / "a.toml").write_text(PICK.read_text("utf-8").replace(old, new), "utf-8")
    result = run("select", tmp_path / "a.toml")
    assert (result.exit_code, result.stdout, result.stderr.count("\n")) == (2, "", 1)
    assert message in result.stderr


def test_an_unknown_part_gets_the_nearest():
    result = run("check", "HGH20XA", *MAIN_QUERY)
    assert result.exit_code == 2 and "Did you mean 'HGH20" in result.stderr


TOO_MUCH = {
    "large.toml": lambda: "# " + "x" * 3_000_000,
    "deep.toml": lambda: "a = " + "[" * 500_000 + "]" * 500_000,
    "dotted.toml": lambda: "a" + ".a" * 900_000 + " = 1",
    "deep.json": lambda: '{"a":' * 200_000 + "1" + "}" * 200_000,
    "digits.toml": lambda: "gravity = " + "9" * 1_000_000,
    "masses.json": lambda: json.dumps(main_axis(mass=[{"mass": 1}] * 100_000)),
    "moves.json": lambda: json.dumps(
        main_axis(motion={"speed": 0.1}, move=[{"distance": 1}] * 50_000)
    ),
    "axes.json": lambda: json.dumps({"axis": [{"file": "a.toml"}] * 50_000}),
}


@pytest.mark.parametrize("name", TOO_MUCH)
def test_past_a_limit_the_refusal_is_quick_and_small(name, tmp_path):
    resource = pytest.importorskip("resource")
    (tmp_path / name).write_text(TOO_MUCH[name]())

    def capped():
        resource.setrlimit(resource.RLIMIT_DATA, (400_000_000,) * 2)
        resource.setrlimit(resource.RLIMIT_CPU, (10, 10))

    command = [
        sys.executable,
        "-m",
        "selector",
        "machine" if name == "axes.json" else "select",
        name,
    ]
    done = subprocess.run(command, cwd=tmp_path, preexec_fn=capped, capture_output=True, text=True)
    assert (done.returncode, done.stderr.count("\n")) == (2, 1)
    assert name in done.stderr


SCALARS = (
    st.none()
    | st.booleans()
    | st.floats()
    | st.integers()
    | st.text(max_size=8)
    | st.sampled_from(
        [0, 1e-9, 0.001, 1, 360, 9999, "none", "touching", "1:2", "2,3", "3 g", "X", "+x", "return"]
    )
)
ANYTHING = st.recursive(
    SCALARS,
    lambda inner: (
        st.lists(inner, max_size=3)
        | st.dictionaries(st.sampled_from(["min", "max", "y", "name", "mass"]), inner, max_size=2)
    ),
    max_leaves=4,
)
SEEDED = settings(
    derandomize=True,
    deadline=None,
    database=None,
    max_examples=400,
    suppress_health_check=list(HealthCheck),
)
PLACES = [(section, key) for section, keys in schema.SECTIONS.items() for key in keys]
PLACES += [(None, key) for key in schema.TOP]
FULL = tomllib.loads(PICK.read_text("utf-8")) | {"force": [{"force": [1, 2, 3], "at": [4, 5, 6]}]}


@SEEDED
@given(
    st.lists(st.tuples(st.sampled_from(PLACES), ANYTHING), min_size=1, max_size=2),
    st.sampled_from(["MGN12H", "LT10X", "SVT3130"]),
)
def test_any_value_anywhere_gives_a_result_or_our_error(changes, part):
    document = copy.deepcopy(FULL)
    for (section, key), value in sorted(changes, key=lambda change: change[0][0] is None):
        table = (
            document
            if section is None
            else document.setdefault(section, [{}] if section == "move" else {})
        )
        (table[0] if isinstance(table, list) else table)[key] = value
    try:
        design = selector.check(part, document).to_dict()["design"]
    except selector.InputError as error:
        assert error.what
    else:
        assert json.dumps(design, allow_nan=False)
        assert design["passes"] == (not design["failed"])


@SEEDED
@given(st.data())
def test_any_value_in_a_machine_gives_a_machine_or_our_error(data):
    document = tomllib.loads((EXAMPLES / "router.toml").read_text("utf-8"))
    tables = [document, document["tool"], document["require"], document["axis"][1]["motion"]]
    tables += [document[key][1] for key in ("axis", "mass", "operation")]
    table = data.draw(st.sampled_from(tables))
    table[data.draw(st.sampled_from([*table, "range", "drive", "quantity", "file", "guide"]))] = (
        data.draw(ANYTHING)
    )
    try:
        assert selector.load_machine(document).axes
    except selector.InputError as error:
        assert error.what
