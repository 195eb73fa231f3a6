import math

import numpy as np
import openpyxl
import pytest

from selector.catalog.load import load_catalog
from selector.catalog.names.lookup import find_part
from selector.catalog.nb_coefficients import expanded
from selector.catalog.shipped import shipped_records
from selector.errors import InputError

NEEDED = "part,C,C0,rating_km"


def test_blanks_take_defaults_and_say_so(write):
    catalog = load_catalog(write(f"{NEEDED},lift_factor", "007,1000,2000,100,1.5", name="mine.csv"))
    parts = catalog.parts
    assert (parts.part, parts.maker, parts.series, parts.source) == ("007", "", "", "mine.csv")
    assert (parts.kind, parts.rolling_element, parts.friction) == ("profile_rail", "ball", 0.006)
    assert (parts.minor_share, parts.static_lateral_factor, parts.static_lift_factor) == (1, 1, 1.5)
    assert "profile rail, ball, minor share 1, lateral factor 1, static" in parts.filled_in[0]
    assert not parts.built_in[0]
    assert catalog.notes == ()
    assert len(catalog.preloads.part) == 0


@pytest.mark.parametrize(
    ("encoding", "lines"),
    [
        (
            "utf-8-sig",
            ["Model,Dynamic load rating (kN),Co [kN],Basis,MR (kN·m)", "A,14.7,23.5,50,0.12"],
        ),
        (
            "utf-16",
            ["Our parts", "", "PART\tC_N\tC0_N\tRATING_KM\tRoll", "A\t14700\t23500\t50\t120"],
        ),
        ("cp1252", ["Model;C;Co;rating_km;MR", ";kN;kN;km;N·m", "A;14,7;23,5;50;120"]),
        ("utf-8", [f"{NEEDED},MR,MP", 'A,"14,700",23.5 kN,50 km,120000 N·mm,-']),
    ],
)
def test_ordinary_files_read_alike(write, encoding, lines):
    parts = load_catalog(write(*lines, encoding=encoding)).parts
    figures = [parts.C_N[0], parts.C0_N[0], parts.rating_km[0], parts.roll_Nm[0]]
    assert figures == pytest.approx([14700, 23500, 50, 120])


def test_a_workbooks_sheet_is_chosen_by_name(tmp_path):
    book = openpyxl.Workbook()
    for title, rating in (("old", 1000), ("new", 1500)):
        sheet = book.create_sheet(title)
        sheet.append(NEEDED.split(","))
        sheet.append([2020, rating, 2000, 50])
    book.save(tmp_path / "parts.xlsx")
    parts = load_catalog(tmp_path / "parts.xlsx", sheet="new").parts
    assert (parts.part, parts.C_N) == ("2020", 1500)


def test_kinds_and_rolling_elements_take_ordinary_spellings(write):
    rows = ["A,1000,2000,50,Linear Bushing,Balls", "B,1000,2000,50,slide-table,crossed roller"]
    parts = load_catalog(write(f"{NEEDED},kind,rolling element", *rows)).parts
    assert parts.kind.tolist() == ["bushing", "slide_table"]
    assert parts.rolling_element.tolist() == ["ball", "roller"]
    assert parts.friction.tolist() == [0.003, 0.003]


@pytest.mark.parametrize(
    ("header", "row", "message"),
    [
        ("part,C,C0", "A,1000,2000", "no column 'rating_km'.*never guessed"),
        (NEEDED, "A,1000,2000,", "row 2, column rating_km: .*blank.*never guessed"),
        (NEEDED, "A,1000,2000,50000", "50,000 km is an unusual distance.*Give its unit"),
        (NEEDED, "A,0,2000,50", "column C: 0 is not above zero"),
        (NEEDED, "A,1000,-5,50", "column C0: -5 is negative"),
        (NEEDED, "A,1e300,2000,50", "out of range"),
        (NEEDED, "A,nan,2000,50", "not a number"),
        (NEEDED, ",1000,2000,50", "column part: .*blank"),
        (NEEDED, "", "no parts"),
        (NEEDED, "A 1,1000,2000,50\na1,900,2000,50", "row 3.*duplicate of row 2"),
        (f"{NEEDED},minor_share", "A,1000,2000,50,1.5", "Give 0 to 1"),
        (f"{NEEDED},kind", "A,1000,2000,50,bushng", "Did you mean 'bushing'"),
        (f"{NEEDED},temp_min_C,temp_max_C", "A,1000,2000,50,80,-20", "above the highest"),
        (f"{NEEDED},Mx,My,Mz", "A,1000,2000,50,9,8,7", "pitch or the yaw"),
        (f"{NEEDED},size", "A,14.7,23.5,50,15", "size 15. Did you mean 14.7 kN"),
        (f"{NEEDED},size", "A,208,303,50,65", "Did you mean 208 kN"),
        (NEEDED, "A,14.7,23.5,50", "Did you mean 14.7 kN"),
        (NEEDED, "A,64600,93.9,50", "column C0: .*Did you mean 93.9 kN"),
        ("part,C (kN),C0 (kN),rating_km", "A,14700,23500,50", "Did you mean 14,700 N"),
        (f"{NEEDED},MR", "A,14700,23500,50,0.12", "Did you mean kN·m"),
        (f"{NEEDED},MP", "A,14700,23500,50,100000", "Did you mean N·mm"),
        (f"{NEEDED},MP (kN·m)", "A,14700,23500,50,100", "Did you mean N·m"),
    ],
)
def test_bad_files_are_refused(write, header, row, message):
    with pytest.raises(InputError, match=message):
        load_catalog(write(header, row))


@pytest.mark.parametrize("row", ["A,1000,1000,50,150", "A,59,76,50,3", "A,265,402,50,"])
def test_small_parts_are_no_slips(write, row):
    assert load_catalog(write(f"{NEEDED},size", row)).notes == ()


def test_odd_ratios_and_unknown_columns_are_notes(write):
    notes = load_catalog(write(f"{NEEDED},MR,colour", "A,1000,1000000,50,20,red")).notes
    assert ["1,000 times C" in notes[0], "20 N·m" in notes[1], "'colour'" in notes[2]] == [True] * 3


def test_a_users_part_replaces_the_built_in_one(write):
    catalog = load_catalog(write(NEEDED, "fns 25,1000,2000,50", "NEW,900,1500,50"), "builtin")
    row, _ = find_part(catalog, "FNS25", "")
    assert len(catalog) == len(catalog.series_notes) == len(load_catalog()) + 1
    assert (catalog.parts.C_N[row], catalog.parts.built_in[row]) == (1000, False)
    assert row not in catalog.preloads.part
    assert catalog.notes == ("Your own figures replace the built-in ones for 'FNS25'.",)
    # The other parts have moved up a row, and their classes and notes with them.
    other, _ = find_part(catalog, "HGH15CA", "")
    assert catalog.preloads.preload_N[catalog.preloads.part == other].tolist() == [294, 1029, 1764]
    assert catalog.series_notes[other].relubricate_km == 100


# Expected coefficients are NB's published ones.
@pytest.mark.parametrize(
    ("name", "kind", "element", "pitch", "lateral"),
    [
        ("SEBS 9B", "profile_rail", "ball", 0.326, 1),
        ("SEB9A", "profile_rail", "ball", 0.332, 0.84),
        ("SEBS9A", "profile_rail", "ball", 0.332, 0.84),
        ("SEBS7WAD", "profile_rail", "ball", 0.326, 0.84),
        ("SGL15E", "profile_rail", "ball", 0.257, 1),
        ("SGL20HTEX", "profile_rail", "ball", 0.122, 1),
        ("SPB16", "ball_spline", "ball", 0.243, 1),
        ("SPB16KP", "ball_spline", "ball", 0.243, 1),
        ("gm20", "bushing", "ball", 0.275, 1),
        ("TRF12UU", "bushing", "ball", 0.0392, 1),
        ("SVT1025", "slide_table", "roller", 0.267, 1),
        ("SYBS6-13", "slide_table", "ball", 0.835, 1),
    ],
)
def test_nb_parts_get_their_coefficients_by_number(write, name, kind, element, pitch, lateral):
    parts = load_catalog(write(NEEDED, f"{name},1000,2000,50")).parts
    assert (parts.kind, parts.rolling_element, parts.E_pitch) == (kind, element, pitch)
    assert parts.lateral_factor == parts.static_lateral_factor == lateral
    assert "NB's moment coefficient table" in parts.filled_in[0]


def test_a_parts_own_figures_come_before_nbs(write):
    header = f"maker,{NEEDED},MR,E_pitch,lateral_factor"
    parts = load_catalog(write(header, "nb,SEB9A,1920,2530,50,11.5,0.3,1")).parts
    assert math.isnan(parts.E_roll[0])
    assert (parts.E_pitch, parts.E_yaw, parts.lateral_factor) == (0.3, 0.278, 1)


def test_a_like_number_of_another_maker_or_kind_gets_nothing(write):
    rows = ["Acme,GM20,1000,2000,50,", ",TK20,1000,2000,50,rail"]
    catalog = load_catalog(write(f"maker,{NEEDED},kind", *rows))
    assert np.isnan(catalog.parts.E_pitch).all()
    assert "NB's TK20 is a bushing" in catalog.notes[0]


def test_nbs_bushing_cannot_be_called_a_rail(write):
    with pytest.raises(InputError, match="GM20 is a bushing"):
        load_catalog(write(f"maker,{NEEDED},kind", "NB,GM20,1000,2000,50,rail"))


def test_nbs_table_is_whole_and_no_number_is_in_it_twice():
    rows = shipped_records("nb-moment-coefficients.csv")
    names = [name.casefold() for row in rows for name in expanded(row["part_as_printed"])]
    assert len(rows) == 395
    assert len(names) == len(set(names))
