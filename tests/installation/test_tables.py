"""The makers' mounting tables. Every expected figure is published, in the table named beside it."""

import numpy as np
import pytest

import selector
from selector.catalog import installation as tables
from selector.catalog.shipped import shipped_files, shipped_records

CATALOG = selector.load_catalog()
ROWS = [
    (n, row) for n in shipped_files("installation") for row in shipped_records("installation", n)
]


def fitted(part, span=500, length=None, **sections):
    axis = {
        "mass": [{"mass": 0.1, "at": [0, 0, 0]}],
        "motion": {"stroke": 10, "speed": 0.1},
        "layout": {"rail_span": span} | ({"rail_length": length} if length else {}),
    }
    return selector.check(part, axis | sections).installation


@pytest.mark.parametrize(
    ("part", "preload", "span", "parallelism", "level"),
    [
        ("HGH25CA", "ZA", 500, 22, 85),  # HIWIN, tables 2-1-21 and 2-1-22
        ("HGH25CA", "ZA", 250, 22, 42.5),
        ("HGH25CA", None, 500, 30, 130),  # Z0, as in the order code
        ("WEH17CA", "ZB", 500, 9, None),  # a dash in table 2-3-16
        ("MGN12H", "Z1", 200, 5, 12),  # tables 2-4-8 and 2-4-9, for 200 mm
        ("RGH35CA", "ZB", 1000, 7, 120),  # tables 2-9-23 and 2-9-24
        ("SHS30C", "C1", 500, 30, 110),  # THK, A1-450 and A1-453
        ("SVS45R", "C0", 500, 18, 98),
        ("SRS9XN", None, 200, 4, 35),
        ("SRG25C", "normal", 500, 9, 150),  # THK's own example, A1-401
        ("SRW70LR", "normal", 500, 13, 100),  # likewise
        ("NH30AN", "Z3", 500, 25, 330),  # NSK, table 13
        ("MSB20S", "F1", 500, 18, 50),  # PMI, B1-76
        ("ME20", None, 500, 30, None),  # IKO, table 20, which has no level
    ],
)
def test_tolerances_between_the_rails(part, preload, span, parallelism, level):
    block = fitted(part, span, guide={"preload": preload} if preload else {})
    assert (block.parallelism_um, block.level_um) == (parallelism, level)


def test_the_grades_tolerance_on_height_comes_off_the_level_where_the_maker_says_so():
    # Rexroth: 1.7e-4 of the span in class C2, less 40 µm in grade H and 20 µm in grade P.
    roller = {"series": "RSHP"}
    assert fitted("FNS25", 1000, guide=roller).level_um == 130
    assert fitted("FNS25", 1000, guide=roller | {"accuracy": "P"}).level_um == 150
    # HIWIN's CG: 2.8e-4 of 300 mm is less than the 100 µm of grade C.
    block = fitted("CGH25CA", 300)
    assert block.level_um == 0 and "leaves nothing" in block.notes[0]


@pytest.mark.parametrize(
    ("part", "base", "bolt", "torque"),
    [
        ("HGH25CA", None, "M6", 13.73),  # HIWIN, 1,373 N·cm
        ("HGH25CA", "iron", "M6", 13.73),
        ("HGH25CA", "Cast iron", "M6", 9.21),
        ("HGH25CA", "aluminium", "M6", 6.86),
        ("SHS45C", "aluminum", "M12", 58.8),  # THK 2006, A-350
        ("ML9", None, "M3", 1.1),  # IKO, table 22, stainless
        ("ME15", None, "M3", 1.8),  # class 12.9
        ("ME15", "aluminium", "M3", None),  # IKO says only to use less
        ("NH30AN", None, "M8", None),
    ],
)
def test_torques(part, base, bolt, torque):
    block = fitted(part, conditions={"base": base} if base else {})
    assert (block.rail_bolt, block.bolt_torque_Nm) == (bolt, torque)


@pytest.mark.parametrize(
    ("part", "grade", "length", "um"),
    [
        ("HGH25CA", "P", 1100, 9),  # HIWIN, table 2-1-11
        ("HGH25CA", "P", 1101, 11),
        ("HGH25CA", "P", 4001, None),
        ("MGN9H", "H", 315, 11),  # table 2-4-5
        ("SHS25C", "SP", 1000, 4),  # THK, table 14
        ("SRS9XN", "P", 700, 5),  # table 32
        ("NH30AN", "P4", 800, 4.5),  # NSK, table 4
        ("ME20", "P", 800, None),
    ],
)
def test_running_parallelism(part, grade, length, um):
    assert fitted(part, length=length, guide={"accuracy": grade}).running_parallelism_um == um


def test_what_bolts_hold():
    def held(part, **sections):
        block = fitted(part, **sections)
        return block.holds_sideways_N, block.holds_lifting_N, block.holds_basis

    # Rexroth, pages 166 and 167.
    assert held("FNS25", guide={"series": "RSHP"}) == (1400, 18_800, "published")
    assert held("FLS45", guide={"series": "RSHP"}) == (7900, 104_800, "published")
    # Derived: by size, then by the bolt's section, and half into aluminium.
    assert held("HGH25HA") == (1400, 18_800, "estimated")
    assert held("EGH30CA") == (2800 * 36 / 64, 37_000 * 36 / 64, "estimated")
    assert held("MGN9H") == (350, 4700, "estimated")
    assert held("HGH25CA", conditions={"base": "aluminium"}) == (700, 9400, "estimated")
    assert held("LM20") == (None, None, None)


def test_every_row_is_whole_and_names_what_the_catalog_has():
    parts, preloads = CATALOG.parts, CATALOG.preloads
    for name, row in ROWS:
        assert row["source"] in CATALOG.sources
        kind = "ball_spline" if name == "longest-by-grade.csv" else "profile_rail"
        own = (parts.maker == row["maker"]) & (parts.kind == kind)
        assert set(row["series"].split()) <= set(parts.series[own]), row
        assert set(row.get("classes", "").split()) <= set(preloads.name[own[preloads.part]]), row
        grades = {
            g for at in np.flatnonzero(own) for g in CATALOG.series_notes[at].accuracy_classes
        }
        assert set(row.get("grades", "").split()) <= grades, row
        keys = row.get("up_to_mm") or row.get("bolts") or row["sizes"]
        for column in (c for c in row if c.endswith(("_um", "_Nm", "_N", "bolt_mm", "longest_mm"))):
            lengths = {0, len(keys.split())} | ({1} if name == "tolerances.csv" else set())
            assert len(row[column].split()) in lengths, (row, column)


def test_every_thk_spline_has_its_longest_shaft_in_each_grade():
    parts = CATALOG.parts
    for row in np.flatnonzero((parts.maker == "THK") & (parts.kind == "ball_spline")):
        part = tables.Series("THK", parts.series[row], parts.size[row])
        high, precision = (tables.longest_in_grade(part, grade) for grade in "HP")
        assert parts.max_rail_length_mm[row] >= high >= precision


def test_a_longer_rail_never_runs_truer():
    """The search for spans and the bounds on it rest on this."""
    for row in shipped_records("installation", "running-parallelism.csv"):
        lengths, um = (np.array(row[c].split(), float) for c in ("up_to_mm", "parallelism_um"))
        assert (np.diff(lengths) > 0).all() and (np.diff(um) >= 0).all()


@pytest.mark.parametrize(
    ("bolt", "mm"),
    [("M6", 6), ("m2.5x8", 2.5), ("1/4-20", None), ("M", None), ("M²", None), ("M0", None)],
)
def test_a_users_bolt_may_be_any_text(bolt, mm):
    assert tables.thread_mm(bolt) == mm
