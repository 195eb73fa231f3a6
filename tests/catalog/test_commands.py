import csv
import io

import pytest
from support import EXAMPLES, run, run_json

from selector.catalog.load import load_catalog

MINE = EXAMPLES / "my-catalog.csv"


def listed(*arguments):
    return {part["unique_name"]: part for part in run_json("catalog", "list", *arguments)["parts"]}


def test_list_filters():
    assert len(listed()) == len(load_catalog())
    makers = {part["maker"] for part in listed("--maker", "rexroth,nsk").values()}
    assert makers == {"Bosch Rexroth", "NSK"}
    assert set(listed("hgh 20")) == {"HGH20CA", "HGH20HA"}
    assert set(listed("LM?", "--kind", "bushing", "--max-height", "1 cm")) == {"LM3", "LM4", "LM5"}
    assert set(listed("--series", "rsr", "--max-width", "6")) == {"RSR2N"}
    assert listed("--series", "HG", "--rolling-element", "roller") == {}


def test_list_gives_ratings_on_one_basis_and_null_for_the_unknown():
    parts = listed()
    # The makers' conversions: 1.26 for balls and 1.23 for rollers.
    assert parts["HGH15CA"]["C_100km_N"] == pytest.approx(14700 / 1.26, rel=1e-3)
    assert parts["MX25"]["C_100km_N"] == pytest.approx(parts["MX25"]["C_N"] / 1.23, rel=1e-3)
    assert parts["FNS25"]["C_100km_N"] == 30300
    assert parts["LY35"]["height_mm"] is None


def test_a_catalog_replaces_the_built_in_one_unless_that_is_named():
    assert len(listed("--catalog", MINE)) == 4
    assert len(listed("--catalog", MINE, "--catalog", "builtin")) == len(load_catalog()) + 4


def test_a_listing_as_csv_is_a_catalog_again(tmp_path):
    path = tmp_path / "listed.csv"
    path.write_text(run("catalog", "list", "HGH15", "--format", "csv").stdout, encoding="utf-8")
    assert listed("--catalog", path)["HGH15CA"]["C_N"] == 14700


def test_show_names_the_document_the_classes_and_the_caveat():
    text = run("catalog", "show", "qrh 25 ca").stdout
    assert all(words in text for words in ("G99TE20-1808", "Caveat:", "ZB", "100 km"))
    sheet = run_json("catalog", "show", "HGH15CA")
    medium = sheet["preload_classes"][1]
    assert (sheet["format"], medium["name"], medium["stiffness_N_per_um"]) == (1, "ZA", 460)
    assert "HIWIN Compact" in medium["source_documents"][1]


def test_notes_go_to_standard_error():
    result = run("catalog", "show", "LM8UU", "--format", "csv")
    assert "taken as LM8" in result.stderr
    assert [row["part"] for row in csv.DictReader(io.StringIO(result.stdout))] == ["LM8"]


def test_check_reports_every_problem_at_once(write):
    path = write(
        "Model,C,Co,rating_km,size,colour",
        "A,14.7,23500,50,15,red",
        "B,1000,x,75000,,",
        "a,1000,9000,50,,",
        "C,1,5,2000,50,15,red",
    )
    result = run("catalog", "check", path, "--format", "csv")
    rows = csv.DictReader(io.StringIO(result.stdout))
    assert result.exit_code == 2
    assert [(row["severity"], row["row"], row["column"]) for row in rows] == [
        ("warning", "", ""),
        ("error", "2", "C"),
        ("error", "3", "Co"),
        ("error", "3", "rating_km"),
        ("error", "4", "Model"),
        ("warning", "4", "Co"),
        ("error", "5", ""),
    ]
    assert "row 2, column C: 14.7 N is too small" in run("catalog", "check", path).stdout


def test_check_passes_a_file_with_only_warnings(write):
    path = write("part,C,C0,rating_km,height,width,length,mass", "A,1000,2000,50,28,34,60,180")
    document = run_json("catalog", "check", path)
    assert document["passes"]
    assert "solid steel" in document["problems"][0]["message"]


def test_equivalents_share_the_section_and_compare_lives_on_one_basis():
    document = run_json("catalog", "equivalents", "HGH25CA")
    found = {each["unique_name"]: each for each in document["equivalents"]}
    sections = {(p["height_mm"], p["width_mm"], p["rail_width_mm"]) for p in found.values()}
    assert sections == {(40, 48, 23)}
    assert {each["maker"] for each in found.values()} >= {"THK", "IKO", "Bosch Rexroth"}
    # Derived from the life formula and the printed ratings.
    assert found["HSR25R"]["relative_life"] == pytest.approx((27600 / 34900) ** 3)
    load = document["load_N"]
    lives = 100 * (30300 / load) ** (10 / 3), 50 * (34900 / load) ** 3
    assert found["SNH25"]["relative_life"] == pytest.approx(lives[0] / lives[1])
    notes = " ".join(document["notes"])
    assert "Bolt patterns" in notes
    assert "3,490 N" in notes


def test_a_bushings_equivalents_share_its_shaft():
    found = run_json("catalog", "equivalents", "LM8UU")["equivalents"]
    drop_ins = {each["part"]: each["drop_in"] for each in found}
    assert (drop_ins["SM8"], drop_ins["SM8W"]) == (True, False)  # 24 and 45 mm long
    assert {each["rail_width_mm"] for each in found} == {8}


BOLTED = (
    "maker,part,C,C0,rating_km,height,width,length,rail_width,hole_pitch,"
    "bolt_across,bolt_along,thread,rail_bolt"
)


def bolted(write, *rows):
    cells = (row.split(",", 1) for row in rows)
    lines = (f"{name},{name},9000,15000,50,{rest}" for name, rest in cells)
    return "--catalog", write(BOLTED, *lines)


def test_drop_ins_come_first_and_the_others_say_what_differs(write):
    mine = bolted(
        write,
        "OLD,28,34,60,15,60,26,26,M4,M4",
        "PATTERN,28,34,60,15,60,26,34,M4,M4",
        "THREAD,28,34,61,15,60,26,26,4.5,M4",
        "PITCH,28,34,62,15,30,26,26,M4,M4",
        "BLANK,28,34,63,15,60,,,,",
        "RAILBOLT,28,34,64,15,60,26,26,m4,5",
        "THINBOLT,28,34,62.5,15,60,26,26,m4,3",
        "BOTH,28,34,70,15,60,26,26,M4x5/3.4,M4x16",
        "TALL,30,34,60,15,60,26,26,M4,M4",
    )
    found = run_json("catalog", "equivalents", "OLD", *mine)["equivalents"]
    assert [(each["part"], each["drop_in"], each["differs"]) for each in found] == [
        ("BOTH", True, []),
        ("RAILBOLT", True, ["rail bolts M5, not M4"]),
        ("PATTERN", False, ["bolt pattern 26 × 34 mm, not 26 × 26"]),
        ("THREAD", False, ["holes Ø4.5, not M4"]),
        ("PITCH", False, ["rail hole pitch 30 mm, not 60"]),
        ("THINBOLT", False, ["rail bolts M3, not M4"]),
        ("BLANK", False, ["the bolt pattern cannot be compared"]),
    ]
    assert "of which 2 are drop-ins" in " ".join(
        run("catalog", "equivalents", "OLD", *mine).stdout.split()
    )


def test_the_makers_interchangeable_blocks_are_drop_ins():
    """By the makers' tables, these have 4 × M6 on 35 × 35 mm, and the long ones on 35 × 50."""
    found = run_json("catalog", "equivalents", "HGH25CA")["equivalents"]
    drop_ins = {each["part"] for each in found if each["drop_in"]}
    assert drop_ins >= {"HSR25R", "SHS25R", "NH25AN", "MSA25S"}
    assert not drop_ins & {"HSR25LR", "NH25BN"}


def test_with_no_equivalent_the_nearest_are_shown(write):
    mine = bolted(write, "OLD,28,34,60,15,60,26,26,M4,M4", "TALL,30,34,60,15,60,26,26,M4,M4")
    document = run_json("catalog", "equivalents", "OLD", *mine)
    assert document["equivalents"] == []
    assert [each["differs"] for each in document["nearest"]] == [["height 30 mm, not 28"]]
    assert run("catalog", "equivalents", "OLD", *mine).stdout.startswith("No other part")


def test_list_filters_by_style_and_bolts():
    assert set(listed("HG", "--maker", "hiwin", "--bolts", "32x36")) == {"HGH20CA"}
    assert set(listed("--series", "HG", "--bolts", "3.5 × 5 cm", "--thread", "m6")) == {
        "HGH25HA",
        "HGL25HA",
    }
    assert set(listed("--series", "LMK", "--bolts", "Ø32", "--thread", "4.3")) == {"LMK12"}
    assert set(listed("16", "--maker", "nbs", "--style", "open housed")) == {"SBR16", "TBR16"}
    assert set(listed("HG?15CA", "--style", "flanged,low")) == {"HGW15CA", "HGL15CA"}


def test_a_rails_code_lists_its_blocks():
    assert set(listed("MGNR12R150HM")) == {"MGN12C", "MGN12H", "MGN12C-O", "MGN12H-O"}
    assert "QHH20CA" in run("catalog", "show", "HGR20").stdout


def test_show_has_the_bolts_and_says_what_a_code_gives():
    result = run("catalog", "show", "HGH20CA2R1000ZAH")
    words = " ".join(result.output.split())
    assert "across the travel 32 mm along the travel 36 mm thread or hole M5" in words
    assert "a length of 1,000 mm, preload ZA and accuracy H" in words


def test_check_keeps_the_holes_inside_the_block(write):
    rows = (
        "WIDE,28,34,60,15,60,36,26,M4,",
        "LONG,28,34,60,15,60,26,60,1/4-20,",
        "A,28,34,60,,,26,,,",
    )
    result = run("catalog", "check", bolted(write, *rows)[1], "--format", "csv")
    found = csv.DictReader(io.StringIO(result.stdout))
    assert {(row["severity"], row["row"], row["column"]) for row in found} == {
        ("error", "2", "bolt_across"),
        ("error", "3", "bolt_along"),
        ("warning", "3", "thread"),
        ("warning", "4", "bolt_across"),
    }


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["show", "HGH20CX"], "Did you mean"),
        (["equivalents", "HGR20"], "These blocks run on it"),
        (["list", "--style", "flang"], "'flange'"),
        (["list", "--bolts", "35x"], "not a bolt pattern"),
        (["list", "--bolts", "35xy"], "not a number"),
        (["list", "--thread", "big"], "not a thread"),
        (["equivalents", "LY35"], "no height"),
        (["list", "--kind", "bushng"], "'bushing'"),
        (["list", "--max-height", "-3"], "not above zero"),
        (["check", "no-such-file.csv"], "no-such-file.csv"),
    ],
)
def test_bad_input_gets_one_message(arguments, message):
    result = run("catalog", *arguments)
    assert (result.exit_code, result.stdout) == (2, "")
    assert message in result.stderr


@pytest.mark.parametrize(
    "arguments",
    [["list"], ["show", "FNS25"], ["show", "SM30W"], ["equivalents", "MXDL45"], ["check", MINE]],
)
def test_output_fits_80_columns_and_help_has_an_example(arguments):
    assert max(map(len, run("catalog", *arguments).stdout.splitlines())) <= 80
    assert f"  selector catalog {arguments[0]} " in run("catalog", arguments[0], "--help").stdout


def test_a_name_stays_text(write):
    header = "maker,part,C,C0,rating_km,height,width,rail_width"
    mine = ("--catalog", write(header, "\x1b[2J,=A1,1000,2000,50,28,34,15"), "--catalog", "builtin")
    for arguments in (["list", "=A1"], ["show", "=A1"], ["equivalents", "HGH15CA"]):
        assert "\\x1b[2J" in run("catalog", *arguments, *mine).stdout
        assert ",'=A1," in run("catalog", *arguments, *mine, "--format", "csv").stdout
