import csv
import io

import pytest
from support import EXAMPLES, run, run_json

from selector.files.catalog.load import load_catalog

MINE = EXAMPLES / "my-catalog.csv"


def listed(*arguments):
    return {part["part"]: part for part in run_json("catalog", "list", *arguments)["parts"]}


def test_list_filters():
    assert len(listed()) == len(load_catalog())
    assert len(listed("--maker", "rexroth,nsk")) == 28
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
        "B,1000,x,75,,",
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
    found = {each["part"]: each for each in document["equivalents"]}
    sections = {(p["height_mm"], p["width_mm"], p["rail_width_mm"]) for p in found.values()}
    assert sections == {(40, 48, 23)}
    assert {each["maker"] for each in found.values()} == {"THK", "IKO", "Bosch Rexroth"}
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
    assert found[0]["part"] == "SM8"
    assert {each["rail_width_mm"] for each in found} == {8}


def test_with_no_equivalent_the_nearest_are_shown():
    makers = EXAMPLES.parent / "catalogs" / "makers"
    two = ["--catalog", makers / "thk-rails.csv", "--catalog", makers / "hiwin-rails.csv"]
    document = run_json("catalog", "equivalents", "RSR2N", *two)
    assert document["equivalents"] == []
    # HIWIN makes three blocks of size 5, its smallest.
    assert [each["rail_width_mm"] for each in document["nearest"]] == [5, 5, 5, 7, 7]
    assert run("catalog", "equivalents", "RSR2N", *two).stdout.startswith("No other maker's part")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["show", "HGH21CA"], "Did you mean"),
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
