"""A catalog under its owner's headers. The figures are made up, and the results derived here."""

import pytest
from support import run, run_json

import selector
from selector.errors import InputError
from selector.model.alerts import alerts_of

OWN = (
    "Artikel,tragzahl_dyn_kn,Tragzahl stat [kN],weg_m,Mx,My,Mz,wagen_m,Type",
    "AB20,20,30,100000,300,200,210,0.07,flange",
)
COLUMNS = {
    "part": "artikel",
    "C": "tragzahl_dyn_kn",
    "C0": "Tragzahl stat",
    "rating_km": "weg_m",
    "roll": "Mx",
    "pitch": "My",
    "yaw": "Mz (N·m)",
    "length": "wagen_m",
    "kind": "none",
}
FLAGS = [word for each in COLUMNS.items() for word in ("--catalog-column", "=".join(each))]
AXIS = ("--load", 8000, "--stroke", 800, "--speed", 0.2, "--load-factor", 1, "--formulas-only")
AXIS += ("--rails", 2, "--blocks-per-rail", 2, "--block-span", 250, "--rail-span", 250)


def test_each_named_column_is_read_in_its_own_unit(write):
    catalog = selector.load_catalog(write("Our parts,,", *OWN), columns=COLUMNS)
    names = ("C_N", "C0_N", "rating_km", "roll_Nm", "pitch_Nm", "yaw_Nm", "length_mm")
    figures = [getattr(catalog.parts, name)[0] for name in names]
    assert figures == pytest.approx([20_000, 30_000, 100, 300, 200, 210, 70])
    assert not catalog.notes


def test_the_flag_serves_every_command_that_takes_a_catalog(write):
    own = ("--catalog", write(*OWN), *FLAGS)
    checked = run_json("check", "AB20", *AXIS, *own)["design"]
    assert checked["life_km"] == pytest.approx((20_000 / 2000) ** 3 * 100)
    assert checked["static_safety"] == pytest.approx(30_000 / 2000)
    assert run_json("select", *AXIS, *own)["designs"][0]["part"] == "AB20"
    assert run_json("catalog", "show", "AB20", *own)["C_N"] == 20_000
    assert run_json("catalog", "check", *own[1:])["problems"] == []
    for command in ("sweep", "study", "machine"):
        assert "--catalog-column" in run(command, "--help").stdout


def test_a_name_serves_the_files_that_have_its_header(write):
    usual = write("part,C,C0,rating_km", "CD20,1000,2000,50", name="usual.csv")
    for files in ((usual, write(*OWN)), (write(*OWN), usual)):
        parts = selector.load_catalog(*files, columns=COLUMNS).parts
        assert dict(zip(parts.part, parts.C_N, strict=True)) == {"AB20": 20_000, "CD20": 1000}


def test_a_named_column_counts_before_the_usual_one(write):
    path = write("part,C,C50,C0,rating_km", "A,1000,1.26,2000,50")
    assert selector.load_catalog(path, columns={"C": "C50 (kN)"}).parts.C_N[0] == 1260


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"C": "tragzahl_din_kn"}, "no column 'tragzahl_din_kn'.*Did you mean 'tragzahl_dyn_kn'"),
        ({"rol_Nm": "Mx"}, "no column 'rol_Nm'.*Did you mean 'roll_Nm'"),
        ({"C_N": "Mx"}, "C_N is named twice"),
        ({"roll": "My"}, "'My' is named for roll_Nm too"),
        ({"C": "tragzahl_dyn_kn (mm)"}, "unit of length, not of force"),
        ({"C": "none"}, "no column 'C_N'.*'tragzahl_dyn_kn'.*--catalog-column"),
        ({"C0": "none", "width": "Tragzahl stat"}, "'kN' is no unit for width_mm"),
    ],
)
def test_a_wrong_name_is_refused(write, change, message):
    with pytest.raises(InputError, match=message):
        selector.load_catalog(write(*OWN), columns=COLUMNS | change)


def test_names_need_a_catalog():
    with pytest.raises(InputError, match="no catalog of your own"):
        selector.load_catalog(columns=COLUMNS)


@pytest.mark.parametrize(
    ("header", "cell", "columns", "km"),
    [
        ("rating_km", "2 million inches", {}, 50.8),
        ("Rating distance (in)", "2000000", {}, 50.8),
        ("dynamic_load_rating_distance_m", "100000", {}, 100),
        ("rating_km", "1000 km", {}, 1000),
        ("colour", "red", {"rating_km": "2e6 in"}, 50.8),
        ("rating_km", "", {"rating_km": "250 km"}, 250),
        ("rating_km", "100", {"rating_km": "250 km"}, 100),
    ],
)
def test_life_is_in_proportion_to_any_rating_distance(write, header, cell, columns, km):
    path = write(f"part,C,C0,length,{header}", f"AB20,10000,25000,70,{cell}")
    flags = [f"--catalog-column={key}={text}" for key, text in columns.items()]
    checked = run_json("check", "AB20", *AXIS, "--life", "1 km", "--catalog", path, *flags)
    assert checked["design"]["life_km"] == pytest.approx((10_000 / 2000) ** 3 * km)
    assert not checked["alerts"]


@pytest.mark.parametrize(
    ("header", "cells", "is_warned"),
    [
        ("", "10000,20000,500", True),
        ("", "30000,10000,50", True),
        (",Top speed", "10000,20000,50,2", True),
        (",Colour", "10000,20000,50,red", False),
    ],
)
def test_a_doubt_that_could_be_kinder_stands_at_the_top(write, header, cells, is_warned):
    catalog = selector.load_catalog(write(f"part,C,C0,rating_km{header}", f"A,{cells}"))
    assert catalog.notes and bool(alerts_of(catalog)) == is_warned


def test_a_carriages_length_is_the_blocks_unless_another_column_is(write):
    alone = write("part,C,C0,rating_km,carriage_length_m", "A,1000,2000,50,0.07")
    assert selector.load_catalog(alone).parts.length_mm[0] == 70
    both = write("part,C,C0,rating_km,carriage length,length", "A,1000,2000,50,50,75")
    assert selector.load_catalog(both).parts.length_mm[0] == 75


@pytest.mark.parametrize("header", ["dyn (N)", "dyn_N", "dyn_daN"])
def test_a_unit_that_contradicts_the_header_is_refused(header, write):
    path = write(f"part,{header},C0,rating_km", "AB20,2000,30000,50")
    with pytest.raises(InputError, match="'lbf' contradicts the header"):
        selector.load_catalog(path, columns={"C (lbf)": header})


@pytest.mark.parametrize(
    ("headers", "cells", "columns", "words"),
    [
        ("C50,C0,rating_km", "20000,30000,100", {"C": "C50"}, "its header says 50"),
        ("stat,dyn,rating_km", "30000,20000,50", {"C": "stat", "C0": "dyn"}, "the static one"),
        ("C (kgf),C0 (kgf),rating_km", "20000,30000,50", {}, "far more than any"),
        ("C,C0,rating_km,lift_factor", "20000,30000,50,0.5", {}, "give 2"),
        ("C,C0,rating_km,static_lateral_factor", "20000,30000,50,0.4", {}, "give 2.5"),
        ("C,C0,rating_km,max_speed", "20000,30000,50,120", {}, "very fast"),
        ("C,C0,rating_km,Vmax (m/s)", "20000,30000,50,0.1", {}, "unknown column"),
        ("C100,C0,rating_km", "20000,30000,100", {"C": "C100"}, None),
        ("C,C0,rating_km,max_speed,lateral_factor", "20000,30000,50,120 m/min,0.84", {}, None),
    ],
)
def test_a_figure_that_flatters_a_part_is_warned_of(headers, cells, columns, words, write):
    path = write(f"part,size,{headers}", f"AB20,20,{cells}")
    alerts = alerts_of(selector.load_catalog(path, columns=columns))
    assert [words in alert for alert in alerts] == ([True] if words else [])
