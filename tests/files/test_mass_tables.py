"""What a table of masses may hide. Expected masses are the sums of the rows written here."""

import json
import random

import openpyxl
import pytest
from support import run, run_json

import selector
from selector.model.alerts import alerts_of

MOTION = {"stroke": 300, "speed": 0.5, "accel": 5}
FLAGS = ["--stroke", "300", "--speed", "0.5", "--accel", "5"]
HEADER = ["name", "mass", "x", "y", "z"]


def alerts(folder, text):
    (folder / "m.csv").write_text(text, encoding="utf-8")
    return alerts_of(selector.load_axis({"masses": str(folder / "m.csv"), "motion": MOTION}))


def with_column(header, cells, first=False):
    rows = [[*HEADER], *([f"p{n}", f"{3**n}", "0", "0", "50"] for n in range(len(cells)))]
    for row, cell in zip(rows, [header, *cells], strict=True):
        row.insert(0 if first else 2, str(cell))
    return "\n".join(map(",".join, rows))


@pytest.mark.parametrize("header", ["Default/QTY.", "Q'ty", "Quantité", "Anzahl Teile", "数量"])
@pytest.mark.parametrize("cell", ["4", "4.00", "4x", "4 pcs"])
def test_a_quantity_under_any_of_its_names_is_refused(header, cell, tmp_path):
    with pytest.raises(
        selector.InputError, match=f"row 2, column {header}: a quantity of '{cell}'"
    ):
        alerts(tmp_path, with_column(header, [cell, 1]))


@pytest.mark.parametrize(
    ("header", "cells", "first"),
    [
        ("N", [4, 1], False),
        ("No.", [4, 1], True),
        ("No.", [1, 2], False),
        ("Used", [1, 2, 3], True),
        ("Item", [2, 2], True),
        ("", [1, 4], False),
        ("per slide", ["x2", "AR", ""], False),
    ],
)
def test_other_small_whole_numbers_may_be_a_quantity(header, cells, first, tmp_path):
    (alert,) = alerts(tmp_path, with_column(header, cells, first))
    assert f"column {header or 3}: " in alert
    assert "may be a quantity" in alert


def test_a_repeated_count_is_never_passed_over(tmp_path):
    rng = random.Random(2)
    for _ in range(40):
        counts = [1, 1, rng.randint(2, 50), *rng.choices(range(1, 9), k=rng.randrange(4))]
        rng.shuffle(counts)
        header = rng.choice(["Pos", "ID", "#", "Level", "darab", "K", ""])
        text = with_column(header, counts, first=rng.random() < 0.5)
        assert any("may be a quantity" in alert for alert in alerts(tmp_path, text)), text


@pytest.mark.parametrize(
    ("header", "cells", "first"),
    [
        ("ITEM NO.", [1, 2], True),
        ("Pos.", [10, 20, 30], True),
        ("Item", [2, 3, 1], False),
        ("#", [1, 2], True),
        ("", [0, 1, 2], True),
        ("Default/QTY.", [1, 1], False),
        ("Material", [6061, 304], False),
        ("Density", [2.7, 8], False),
        ("Joint Origin X", [0, "0.0E-01"], False),
        ("Parent", ["slide", "slide"], False),
    ],
)
def test_a_column_that_is_plainly_no_quantity_draws_no_warning(header, cells, first, tmp_path):
    assert alerts(tmp_path, with_column(header, cells, first)) == ()


@pytest.mark.parametrize(
    ("name", "count"),
    [("Motor (x4)", 1), ("4x Motor", 1), ("motor x2", 1), ("Plate 20 x 30", 0), ("Bolt M6 x8", 0)],
)
def test_a_count_in_a_name(name, count, tmp_path):
    assert len(alerts(tmp_path, f"name,mass,x,y,z\n{name},6,0,0,50")) == count


@pytest.mark.parametrize("row", ["Motor,0.00,0,0,225", "Motor,0,,,", "Motor plane,0,0,0,225"])
def test_a_part_with_no_mass_is_named(row, tmp_path):
    (alert,) = alerts(tmp_path, f"name,mass,x,y,z\n{row}\nPlate,3,0,0,20\nSketch1,0,,,")
    assert "1 part with a mass of 0" in alert
    assert "'Motor" in alert


@pytest.mark.parametrize("header", ["Joint Origin Z", "joint_origin_xyz", "Joint Origin Yaw"])
def test_centres_in_link_frames_are_refused(header, tmp_path):
    with pytest.raises(selector.InputError, match=r"row 3, .* link frames"):
        alerts(tmp_path, with_column(header, [0, 0.4]))


@pytest.mark.parametrize(
    ("header", "cells"), [("Link Name", "ab"), ("Parent", "ab"), ("Translation X", [0, 120.5])]
)
def test_other_signs_of_several_frames_are_warned_of(header, cells, tmp_path):
    assert "frames of their own" in alerts(tmp_path, with_column(header, cells))[0]


@pytest.fixture
def book(tmp_path):
    """Writes a workbook of the given sheets, and an axis and a machine file that name it."""

    def write(**sheets):
        workbook = openpyxl.Workbook()
        workbook.remove(workbook.active)
        for title, rows in sheets.items():
            sheet = workbook.create_sheet(title)
            for row in rows:
                sheet.append(row)
        workbook.save(tmp_path / "m.xlsx")
        axis = {"masses": "m.xlsx", "motion": MOTION}
        placed = axis | {"name": "X", "travel": "+x", "normal": "+z", "origin": [0, 0, 0]}
        (tmp_path / "axis.json").write_text(json.dumps(axis))
        (tmp_path / "machine.json").write_text(json.dumps({"axis": [placed]}))
        return tmp_path / "m.xlsx"

    return write


LIGHT, HEAVY = ([HEADER, ["slide", kg, 0, 0, 50]] for kg in (3, 80))
CASES = [["case", "stroke"], ["a", 200]]


def test_the_sheet_flag_picks_the_masses(book, tmp_path):
    path = book(Light=LIGHT, Heavy=HEAVY)
    for source in ([tmp_path / "axis.json"], [*FLAGS, "--set", f"masses={path}"]):
        found = run_json("check", "HGH20CA", *source, "--sheet", "heavy")
        assert (found["inputs"]["mass"][0]["mass"], found["alerts"]) == (80, [])
        assert "also on 'Heavy'" in run_json("check", "HGH20CA", *source)["alerts"][0]
    assert "80 kg in all" in str(run_json("machine", tmp_path / "machine.json", "--sheet", "Heavy"))
    assert "Did you mean 'Heavy'" in run("select", tmp_path / "axis.json", "--sheet", "Hevy").output


def test_the_sheet_flag_may_be_meant_for_another_table(book, tmp_path):
    path = book(Cases=CASES, Heavy=HEAVY)
    base, output = tmp_path / "axis.json", tmp_path / "out.csv"
    said = run("sweep", path, "--base", base, "--sheet", "Cases", "-o", output).output
    assert "1 ok" in said
    found = run_json("check", "HGH20CA", base, "--sheet", "Prices")
    assert (found["inputs"]["mass"][0]["mass"], found["alerts"]) == (80, [])


def test_a_sheets_last_column_needs_no_header_to_be_a_quantity(book):
    path = book(One=[HEADER, ["motor", 6, 0, 0, 50, 4]])
    axis = selector.load_axis({"masses": str(path), "motion": MOTION})
    assert "column 6: '4' may be a quantity" in alerts_of(axis)[0]


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("Total mass", [2.5, 3]),
        ("Ext. weight (kg)", [1, 7.5]),
        ("Gesamtgewicht", [1, "7.5 kg"]),
        ("x_end", ["", 500.5]),
        ("during", ["", "forward"]),
        ("Remark", ["", "in inches"]),
        ("Remark", ["coordinates in m", ""]),
    ],
)
def test_an_unused_column_that_changes_a_load_is_warned_of(header, cells, tmp_path):
    (alert,) = alerts(tmp_path, with_column(header, cells))
    assert f"column {header}: " in alert
    assert "is not read" in alert


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("Total mass g", [1000, 3000]),  # the rows weigh 1 and 3 kg
        ("Total weight lb", [2.2, 6.6]),
        ("Mass share", [0.25, 0.75]),
        ("Mass moment of inertia", [0.012, 0.4]),
        ("Remark", ["made in Italy", "weighed in kg"]),
    ],
)
def test_an_unused_column_that_changes_nothing_is_not(header, cells, tmp_path):
    assert not alerts(tmp_path, with_column(header, cells))


@pytest.mark.parametrize("title", ["Units: MKS", "Unit system: CGS", "SI units", "# Units: MMGS"])
def test_a_system_of_units_in_the_title_is_warned_of(title, tmp_path):
    (alert,) = alerts(tmp_path, f"{title}\nname,mass,x,y,z\narm,10,4,2,3")
    assert "was not applied" in alert


def test_a_total_that_agrees_only_in_a_place_still_shows_a_missing_part(tmp_path):
    rows = "name,mass,x,y,z\narm,10,40,0,50\nmotor,5,20,0,70\nTotal,50,60,0,120"
    (alert,) = alerts(tmp_path, rows)
    assert "total of 50 kg, which is more than its rows add up to, 15 kg" in alert


@pytest.mark.parametrize("suffix", ["csv", "xlsx"])
def test_a_part_that_is_skipped_as_a_comment_draws_a_warning(suffix, tmp_path):
    rows = [HEADER, ["plate", 5, 0, 0, 20], ["# 2 motor", 30, 0, 100, 90], ["# checked on", 12]]
    path, book = tmp_path / f"m.{suffix}", openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    book.save(path)
    if suffix == "csv":
        path.write_text("\n".join(",".join(map(str, row)) for row in rows))
    (alert,) = alerts_of(selector.load_axis({"masses": str(path), "motion": MOTION}))
    assert "row 3 starts with '# '" in alert
