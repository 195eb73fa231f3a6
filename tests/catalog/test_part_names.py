import pytest
from support import run, run_json

from selector.catalog.load import load_catalog
from selector.catalog.names.lookup import find_part
from selector.catalog.names.part_filter import matching
from selector.catalog.names.part_names import shortest_name
from selector.catalog.names.reading import name_key
from selector.catalog.shipped import shipped_records
from selector.errors import InputError

CATALOG = load_catalog()


@pytest.mark.parametrize(
    ("typed", "part", "has_note"),
    [
        ("hgh 15 ca", "HGH15CA", False),
        ("ＨＧＨ１５\u00a0CA", "HGH15CA", False),
        ("sm8S", "SM8s", False),
        ("SM8", "SM8", False),
        ("MGN9H", "MGN9H", False),
        ("mgn9h–o", "MGN9H-O", False),
        ("LM8UU", "LM8", True),
        ("lm8luu", "LM8L", True),
        ("LME 12-UU", "LME12", True),
    ],
)
def test_a_part_is_found_however_it_is_typed(typed, part, has_note):
    row, note = find_part(CATALOG, typed, "part")
    assert (CATALOG.parts.part[row], bool(note)) == (part, has_note)


def test_hyphens_keep_names_apart():
    assert name_key("SYBS6-13") != name_key("SYBS61-3")


@pytest.mark.parametrize(
    ("typed", "remedy"), [("HGH15AC", "Did you mean 'HGH15CA'"), ("", "catalog list")]
)
def test_an_unknown_part_gets_a_remedy(typed, remedy):
    with pytest.raises(InputError, match=remedy):
        find_part(CATALOG, typed, "part")


@pytest.mark.parametrize(
    ("column", "names", "found"),
    [
        ("maker", ["rexroth", "nsk"], {"Bosch Rexroth", "NSK"}),
        ("series", ["mgn"], {"MGN"}),
        ("kind", ["Bushings", "ball spline"], {"bushing", "ball_spline"}),
        ("rolling_element", [], {"ball", "roller"}),
    ],
)
def test_filters(column, names, found):
    assert set(getattr(CATALOG.parts, column)[matching(CATALOG.parts, column, names, "")]) == found


def test_a_misspelt_maker_gets_a_suggestion():
    with pytest.raises(InputError, match=r"--maker: .*'hiwn'.*Did you mean 'HIWIN'"):
        matching(CATALOG.parts, "maker", ["hiwn"], "--maker")


def identity(catalog, name):
    row = find_part(catalog, name, "part")[0]
    return catalog.parts.maker[row], catalog.parts.series[row], catalog.parts.part[row]


def test_every_released_name_keeps_its_meaning():
    for released in shipped_records("released-names.csv"):
        meant = released["maker"], released["series"], released["part"]
        assert identity(CATALOG, released["part"]) == meant
        if CATALOG.parts.kind[find_part(CATALOG, meant[2], "")[0]] == "bushing":
            assert identity(CATALOG, released["part"] + "UU") == meant


def test_every_part_is_found_by_its_shortest_name():
    for row in range(len(CATALOG)):
        assert find_part(CATALOG, shortest_name(CATALOG, row), "")[0] == row


@pytest.mark.parametrize(
    ("typed", "meant", "shortest"),
    [
        ("IKO LM122130", ("IKO", "LM", "LM122130"), "LM122130"),
        ("Rexroth FNS25", ("Bosch Rexroth", "RSHP", "FNS25"), "FNS25"),
        ("bosch rexroth bshp FNS 25", ("Bosch Rexroth", "BSHP", "FNS25"), "BSHP FNS25"),
        ("THK:SLS25", ("THK", "SLS", "SLS25"), "THK SLS25"),
        ("KBK12UU (NB)", ("NB", "KBK", "KBK12"), "NB KBK12"),
    ],
)
def test_a_maker_or_series_qualifies_a_name(typed, meant, shortest):
    assert identity(CATALOG, typed) == meant
    assert shortest_name(CATALOG, find_part(CATALOG, typed, "")[0]) == shortest


@pytest.mark.parametrize(
    ("typed", "message"),
    [("KBK12", "'NB KBK12'.* or 'NBS KBK12'"), ("IKO LM8", "has no 'LM8', which is THK")],
)
def test_a_name_is_never_guessed_between_makers(typed, message):
    with pytest.raises(InputError, match=message):
        find_part(CATALOG, typed, "part")


def test_a_shared_released_name_mentions_the_other_part():
    assert "'BSHP FNS25'" in find_part(CATALOG, "FNS25", "")[1]
    assert find_part(CATALOG, "RSHP FNS25", "")[1] == ""


AXIS = ("--mass", 20, "--stroke", 300, "--speed", 0.2, "--rail-span", 200, "--block-span", 200)


def test_check_and_select_keep_to_the_part_that_was_named():
    for name, series in (("FNS25", "RSHP"), ("BSHP FNS25", "BSHP")):
        assert run_json("check", name, *AXIS)["design"]["series"] == series
        designs = run_json("select", "--set", f"guide.parts={name}", *AXIS)["designs"]
        assert {design["series"] for design in designs} == {series}
    assert run_json("check", "KBK20", "--maker", "nbs", *AXIS)["design"]["maker"] == "NBS"
    found = run_json("select", "--set", "guide.parts=FNS25", "--series", "BSHP", *AXIS)
    assert found["designs"][0]["series"] == "BSHP"


def test_a_study_tells_two_parts_of_one_name_apart():
    text = run("study", *AXIS, "--vary", "guide.parts=FNS25,BSHP FNS25").stdout
    assert "Bosch Rexroth FNS25" in text
    assert "Bosch Rexroth BSHP FNS25" in text


@pytest.mark.parametrize(
    ("own", "gone"),
    [
        (",,FNS25", ("Bosch Rexroth", "RSHP")),
        ("Acme,,FNS25", ("Bosch Rexroth", "RSHP")),
        ("Rexroth,BSHP,FNS25", ("Bosch Rexroth", "BSHP")),
        ("NBS,,KBK12", ("NBS", "KBK")),
        ("Acme,,KBK12", None),  # the name meant neither
    ],
)
def test_a_users_part_replaces_the_one_that_its_name_meant(write, own, gone):
    catalog = load_catalog(
        "builtin", write("maker,series,part,C,C0,rating_km", f"{own},999,999,50")
    )
    name = own.split(",")[2]

    def owners(parts):
        rows = (parts.part == name) & parts.built_in
        return set(zip(parts.maker[rows], parts.series[rows], strict=True))

    assert owners(CATALOG.parts) - owners(catalog.parts) == ({gone} if gone else set())
    assert catalog.parts.C_N[find_part(catalog, name, "")[0]] == 999
    for row in (catalog.parts.part == name).nonzero()[0]:
        assert find_part(catalog, shortest_name(catalog, row), "")[0] == row


def test_a_users_parts_may_share_a_name_if_their_makers_differ(write):
    header, rows = "maker,part,C,C0,rating_km", ["A,LM8,300,400,50", "B,LM8,500,600,50"]
    catalog = load_catalog(write(header, *rows))
    assert catalog.parts.C_N[find_part(catalog, "B LM8", "")[0]] == 500
    with pytest.raises(InputError, match="2 parts are named"):
        find_part(catalog, "LM8", "")
    with pytest.raises(InputError, match="duplicate of row 2"):
        load_catalog(write(header, *rows, ",LM8,500,600,50"))


def test_twins_of_one_name_are_listed_so_that_each_can_be_found(write):
    header = "maker,part,C,C0,rating_km,size,height,width,length,roll,pitch,yaw"
    rows = [f"{maker},X15,9000,15000,50,15,24,34,60,100,90,90" for maker in "ABC"]
    mine = ("--catalog", write(header, *rows))
    best = run_json("select", *AXIS, *mine)["designs"][0]
    assert (best["unique_name"], best["variants"]) == ("A X15", ["B X15", "C X15"])
    assert ",B:X15 C:X15," in run("select", *AXIS, *mine, "--format", "csv").stdout
    assert run_json("check", "B:X15", *AXIS, *mine)["design"]["maker"] == "B"
