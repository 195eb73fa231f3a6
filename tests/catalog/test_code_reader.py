"""Codes are the makers' printed examples or shops' spellings, taken apart by the makers' keys."""

import random
import subprocess
import sys

import pytest
from support import run, run_json

from selector.catalog.load import load_catalog
from selector.catalog.names.lookup import read_part
from selector.catalog.names.order_code import order_code
from selector.catalog.names.part_names import index_of, shortest_name
from selector.errors import InputError

CATALOG = load_catalog()
AXIS = ("--mass", 20, "--stroke", 300, "--speed", 0.2, "--rail-span", 200, "--block-span", 200)


def said(code):
    found, _ = read_part(CATALOG, code, "part")
    name = shortest_name(CATALOG, found.rows[0])
    return name, found.blocks, found.length_mm, found.preload, found.accuracy, found.rails


@pytest.mark.parametrize(
    ("code", "expected"),
    [
        ("HGH20CA2R1000ZAH", ("HGH20CA", 2, 1000, "ZA", "H", None)),
        ("SHS25LV2SSC1+1200LP-II", ("SHS25LV", 2, 1200, "C1", "P", 2)),
        ("SSR15XW1UU+340LY", ("SSR15XW", 1, 340, "normal", "normal", None)),
        ("HSR25A2UUC0M+1200LPM", ("HSR25AM", 2, 1200, "C0", "P", None)),
        ("MGN9C1R335Z0CM", ("MGN9C", 1, 335, "Z0", "C", None)),
        ("HGH25CAZA", ("HGH25CA", None, None, "ZA", None, None)),
        ("HGH25CAZOC", ("HGH25CA", None, None, "Z0", "C", None)),
        ("MGN12H-400", ("MGN12H", None, 400, None, None, None)),
        ("MGN12H 400 mm", ("MGN12H", None, 400, None, None, None)),
        ("MGN-12-H-Z1-HM", ("MGN12H", None, None, "Z1", "H", None)),
        ("HIWIN HGH25CA Z0", ("HGH25CA", None, None, "Z0", None, None)),
        ("LWL9C2R200BT1P", ("LWL9B", 2, 200, "T1", "P", None)),
        ("NH301200ANC2-01P53", ("NH30AN", 2, 1200, "Z3", "P5", None)),
        ("R185132310", ("FNS35", None, None, "C2", "H", None)),
        ("R1651 213 20", ("BSHP FNS25", None, None, "C1", "H", None)),
    ],
)
def test_a_code_gives_its_part_count_length_preload_and_grade(code, expected):
    assert said(code) == expected


@pytest.mark.parametrize(
    ("typed", "name"),
    [
        ("LWLF14-B", "LWLF14B"),
        ("LMK12UU", "LMK12"),
        ("SC8UU", "SC8"),
        ("SCS8UU", "SC8"),
        ("SBR16UU", "SBR16"),
        ("LM13UU-OP", "LM13-OP"),
        ("LM13OPUU", "LM13-OP"),
        ("LM8LUU", "LM8L"),
        ("\u041dG\u041d25\u0421\u0410", "HGH25CA"),  # Cyrillic, but for the G
        ("ＭＧＮ－１２Ｈ", "MGN12H"),
    ],
)
def test_shops_spellings(typed, name):
    assert said(typed) == (name, None, None, None, None, None)


def test_every_code_that_we_print_reads_back():
    """Every part once, and so every series in many classes, grades and layouts."""
    draw, tried = random.Random(16), set()
    for row, series in enumerate(CATALOG.series_notes):
        classes = CATALOG.preloads.name[CATALOG.preloads.part == row].tolist()
        if not (series.order_code and classes):
            continue
        preload = draw.choice(classes)
        grade = draw.choice(dict(series.accuracy_by_class).get(preload, series.accuracy_classes))
        rails, blocks = draw.randint(1, 4), draw.randint(1, 12)
        length, jointed = draw.choice([25, 100, 335, 1200, 12000]), draw.random() < 0.2
        code, _ = order_code(
            CATALOG,
            row,
            rails=rails,
            blocks_per_rail=blocks,
            rail_length_mm=length,
            preload_class=preload,
            accuracy=grade,
            jointed=jointed,
        )
        found, _ = read_part(CATALOG, code, "part")
        assert (found.rows, found.unknown) == ((row,), ()), code
        assert (found.preload, found.accuracy) == (preload, grade), code
        template = series.order_code
        if "{length" in template:
            assert (found.blocks, found.length_mm) == (blocks, length), code
        if "matched}" in template or "{rails}" in template:
            assert (found.rails or 1) == (rails if rails <= (series.most_matched_rails or 4) else 1)
        assert found.jointed == (jointed and "jointed" in dict(series.spellings)), code
        tried.add(template)
    assert tried == {series.order_code for series in CATALOG.series_notes} - {""}


@pytest.mark.parametrize(
    ("code", "on_it", "not_on_it"),
    [
        ("HGR20", {"HGH20CA", "HGW20CC", "QHH20CA"}, {"EGH20CA", "HGH25CA"}),
        ("MGNR12R150HM", {"MGN12C", "MGN12H"}, {"MGW12H"}),
        ("SHS25+1000L", {"SHS25V", "SHS25LC"}, {"HSR25A"}),
        ("SRS12W+500L", {"SRS12WM"}, {"SRS12M"}),
        ("LWE20R1000", {"ME20", "LWE20"}, {"MH20"}),
        ("SBR16-1000", {"SBR16"}, {"LM16"}),
    ],
)
def test_a_rails_code_gives_its_blocks(code, on_it, not_on_it):
    found = index_of(CATALOG).read(code)
    names = set(CATALOG.parts.part[list(found.rows)])
    assert found.is_rail
    assert on_it <= names
    assert not names & not_on_it


def test_a_rail_is_not_checked_but_may_choose_the_parts():
    assert "These blocks run on it: 'MGN12C', 'MGN12H'" in run("check", "MGNR12", *AXIS).stderr
    designs = run_json("select", "--set", "guide.parts=HGR20", *AXIS)["designs"]
    assert {design["part"][3:5] for design in designs} == {"20"}


@pytest.mark.parametrize(
    ("code", "suffix"),
    [("HGW25CC2R1600ZAPII+DD/X9", "X9"), ("2LT20UU+700LHK", "K"), ("HGH25CA-CAP", "CAP")],
)
def test_an_unknown_suffix_is_named_at_the_top(code, suffix):
    assert f"the suffix '{suffix}' is not known" in run_json("check", code, *AXIS)["alerts"][0]


@pytest.mark.parametrize(
    ("code", "suffix"), [("SBR16LUU", "L"), ("LM8UU-OP", "OP"), ("LBS15L", "L")]
)
def test_a_suffix_that_may_make_another_part_is_refused(code, suffix):
    with pytest.raises(InputError, match=f"suffix '{suffix}' is not known"):
        read_part(CATALOG, code, "part")


@pytest.mark.parametrize(
    ("typed", "hint"),
    [
        ("MGN9X1R335Z0CM", r"Did you mean 'MGN9[^']*'( or 'MGN9[^']*')*\?$"),
        ("HGH21CA", "HGH in the sizes 15, 20, 25, 30, 35, 45, 55 and 65, and not in 21"),
        ("LM81", "and not in 81"),
    ],
)
def test_a_hint_never_changes_the_size(typed, hint):
    with pytest.raises(InputError, match=hint):
        read_part(CATALOG, typed, "part")


def test_check_uses_the_code_and_says_so():
    sheet = run_json("check", "HGH20CA3R1000ZAH", *AXIS)
    design = sheet["design"]
    assert (design["blocks_per_rail"], design["rail_length_mm"]) == (3, 1000)
    assert (design["preload_class"], design["order_code"]) == ("ZA", "HGH20CA3R1000ZAHII")
    assert any(each.startswith("From the order code: 3 blocks") for each in sheet["assumptions"])
    assert "fit" in run_json("check", "HGH20CA2R400ZAH", *AXIS)["design"]["failed"]


def test_the_axis_overrules_the_code():
    told = ("--blocks-per-rail", 2, "--set", "guide.preload=ZB")
    sheet = run_json("check", "HGH20CA3R1000ZAH", *AXIS, *told)
    assert sheet["design"]["order_code"] == "HGH20CA2R1000ZBHII"
    assert "3 blocks a rail and preload ZA, but the axis says" in " ".join(sheet["assumptions"])


def test_a_loose_blocks_code_gives_no_count():
    assert run_json("check", "SHS25V1SS", *AXIS)["design"]["blocks_per_rail"] == 2


def test_a_code_among_the_parts_brings_its_preload_unless_the_axis_names_one():
    def found(*flags):
        parts = ("--set", "guide.parts=HGH20CA2R1000ZAH,HGH25CA")
        designs = run_json("select", *AXIS, *parts, *flags)["designs"]
        return {(design["part"], design["preload_class"]) for design in designs}

    assert found() == {("HGH20CA", "ZA"), ("HGH25CA", None)}
    assert found("--set", "guide.preload=ZB") == {("HGH20CA", "ZB"), ("HGH25CA", "ZB")}


def test_a_sweeps_column_takes_codes(write, tmp_path):
    cases = write("case,part", "a,HGH20CA2R1000ZAH/E2", "b,SHS25V1SS")
    result = run("sweep", cases, *AXIS, "-o", tmp_path / "out.csv")
    assert all(part in (tmp_path / "out.csv").read_text() for part in ('"HGH20CA"', '"SHS25V"'))
    assert "option E2" in result.output.partition("Assumptions")[0]


def test_any_text_is_read_or_refused():
    draw = random.Random(3)
    pieces = [
        "HGH20CA",
        "LM8",
        "UU",
        "R",
        "2",
        "1000",
        "-",
        " ",
        "*",
        "²",
        "٣",
        "IKO",
        "(",
        "Z0",
        "{",
    ]
    for _ in range(300):
        text = "".join(draw.choices(pieces, k=draw.randint(0, 9)))
        found = index_of(CATALOG).read(text)
        assert found is None or found.rows


def test_a_query_that_names_a_part_does_not_load_the_reader():
    axis = {"mass": [{"mass": 5}], "motion": {"stroke": 100, "speed": 0.1}}
    axis["guide"] = {"parts": "LM20UU"}
    script = f"import sys, selector; selector.select({axis}); "
    script += "assert 'selector.catalog.names.code_reader' not in sys.modules"
    subprocess.run([sys.executable, "-c", script], check=True)


@pytest.mark.parametrize(
    ("code", "mm"),
    [
        ('MGN12H 12"', 304),  # 304.8, rounded down
        ("MGN12H-4in", 101),
        ("MGN12H 15 3/4 in", 400),
        ("MGN12H-40cm", 400),
        ("MGN12H 1m", 1000),
        ("MGN12H L=1,2 m", 1200),
        ("MGN12H 2 ft", 609),
        ("MGN12H-1,000mm", 1000),
    ],
)
def test_a_length_with_a_unit_is_no_count_of_blocks(code, mm):
    assert said(code) == ("MGN12H", None, mm, None, None, None)


@pytest.mark.parametrize(
    ("code", "expected"),
    [
        ("MGN12H 150 CM", ("MGN12H", None, 150, None, "C", None)),
        ("HSR8R 2 M", ("HSR8RM", 2, None, None, None, None)),
        ("LWL9C1R100BHS2", ("LWL9B", 1, 100, None, "H", None)),
        ("NAH25AN", ("NH25AN", None, None, None, None, None)),
        ("NAS15AL", ("NS15AL", None, None, None, None, None)),
    ],
)
def test_letters_that_could_be_taken_for_something_else(code, expected):
    assert said(code) == expected


def test_a_code_gives_no_more_blocks_than_a_flag_could():
    refused = run("check", "HGH20CA12R4000ZAH", *AXIS)
    assert refused.exit_code == 2
    assert "--blocks-per-rail" in refused.stderr
    design = run_json("check", "HGH20CA12R4000ZAH", *AXIS, "--blocks-per-rail", 2)["design"]
    assert design["blocks_per_rail"] == 2
