"""The shipped data. Expected figures are the makers' published ones."""

import csv
import re
import shutil
import subprocess
import sys
from collections import Counter, defaultdict
from itertools import pairwise

import numpy as np
import pytest
from built_in import CATALOG, GUIDES, PARTS, classes_of, row_of, where
from support import ROOT

from selector.catalog.load import fingerprint, load_catalog
from selector.catalog.names.reading import name_key
from selector.catalog.user import inspect_catalog
from selector.model.catalog import PRELOAD_LEVELS, Parts, has_style

MAKER_FILES = sorted((ROOT / "catalogs" / "makers").glob("*.csv"))
# Known from the makers' worked examples, which give no dimensions.
FROM_EXAMPLES = {"SEB9A", "SGL15F", "LU15AL", "LY35", "LY55", "LY65"}
# Rexroth's ball blocks that the list from its store lacks.
NOT_IN_STORE = {"FKS30", "FKN20", "FKN25", "SNS55", "SNH55", "SLH55"}


def names(wanted):
    return set(PARTS.part[wanted].tolist())


def groups(*columns):
    """The rows of each set of parts that are equal in these columns."""
    rows = defaultdict(list)
    for row, key in enumerate(zip(*columns, strict=True)):
        rows[key].append(row)
    return rows.values()


def test_there_are_2600_parts_of_ten_makers():
    assert len(CATALOG) >= 2600
    assert len(set(PARTS.maker)) >= 10


def test_every_part_is_there_once():
    keys = zip(PARTS.maker, PARTS.series, map(name_key, PARTS.part), strict=True)
    assert len(set(keys)) == len(CATALOG)


def test_every_column_is_whole_and_read_only():
    for name in Parts.__annotations__:
        column = getattr(PARTS, name)
        assert column.shape == (len(CATALOG),), name
        assert not column.flags.writeable, name


@pytest.mark.parametrize("path", sorted(ROOT.glob("catalogs/**/*.csv")), ids=lambda path: path.name)
def test_every_row_has_as_many_cells_as_its_header(path):
    with path.open(encoding="utf-8", newline="") as file:
        assert len({len(row) for row in csv.reader(file)}) == 1


@pytest.mark.parametrize("path", MAKER_FILES, ids=lambda path: path.name)
def test_a_makers_file_is_a_faultless_catalog_with_the_same_figures(path):
    assert inspect_catalog(path).findings == []
    own = load_catalog(path).parts
    in_file = np.isin(PARTS.series, own.series) & (PARTS.kind == own.kind[0])
    built_in = PARTS.take(np.flatnonzero((PARTS.maker == own.maker[0]) & in_file))
    assert not own.built_in.any()
    for name in set(Parts.__annotations__) - {"built_in", "keeps_name", "filled_in"}:
        np.testing.assert_array_equal(getattr(own, name), getattr(built_in, name), name)


def test_figures_are_in_the_units_of_their_columns():
    part = PARTS.take(np.array([row_of("HGH15CA")]))
    assert (part.C_N, part.C0_N, part.roll_Nm, part.rating_km) == (14700, 23470, 120, 50)
    assert (part.height_mm, part.width_mm, part.block_mass_kg) == (28, 34, 0.18)


def test_ratios_are_plausible():
    assert (PARTS.C0_N / PARTS.C_N > 0.5).all()
    assert (PARTS.C0_N / PARTS.C_N < 3).all()
    assert not (PARTS.body_length_mm > PARTS.length_mm).any()
    assert not (PARTS.rail_width_mm >= PARTS.width_mm).any()
    assert not (PARTS.rail_height_mm >= PARTS.height_mm).any()
    assert not (PARTS.pitch2_Nm < 2 * PARTS.pitch_Nm).any()


# A part that is rated above the next size of its type, and that size. Each is so on the page.
FALLS_AS_PRINTED = {
    "C_N": {
        ("LRXG85", "LRXG100"),  # the larger block is the shorter
        ("SR70T", "SR85T"),  # likewise
        *((f"HSR120{end}", f"HSR150{end}") for end in ("HA", "HB", "HR")),  # by 4 %; C0 rises
        ("RSR2WN", "RSR3WN"),  # by 1 %; C0 rises
        ("SPR10", "SPR13"),  # by 2 %, as in NB's other splines
    },
    "C0_N": {
        ("LRXG85", "LRXG100"),
        ("SR70T", "SR85T"),
        *((f"LM61219{end}", f"LM81517{end}") for end in ("", "N", "NAJ")),  # a shorter bushing
        *((f"{nut}60", f"{nut}70") for nut in ("SLS", "SLF", "LBF")),  # a shorter nut
        *((f"{nut}25A", f"{nut}30A") for nut in ("SSP", "SSPF")),  # by 1 %
    },
}


@pytest.mark.parametrize("rating", FALLS_AS_PRINTED)
def test_ratings_rise_with_size(rating):
    types = [re.sub(r"\d+", "#", name) for name in PARTS.part]
    figure = getattr(PARTS, rating)
    falls = {
        (PARTS.part[small], PARTS.part[large])
        for rows in groups(PARTS.maker, PARTS.series, types)
        for small, large in pairwise(sorted(rows, key=PARTS.size.__getitem__))
        if not GUIDES.is_table[small] and figure[large] < figure[small]
    }
    assert falls == FALLS_AS_PRINTED[rating]


def test_a_longer_slide_table_is_no_weaker():
    types = [re.sub(r"[\d-]+", "#", name) for name in PARTS.part]
    falls = {
        PARTS.part[long]
        for rows in groups(PARTS.maker, types, PARTS.width_mm, PARTS.height_mm)
        for short, long in pairwise(sorted(rows, key=PARTS.length_mm.__getitem__))
        if GUIDES.is_table[short]
        and (PARTS.C_N[long] < PARTS.C_N[short] or PARTS.C0_N[long] < PARTS.C0_N[short])
    }
    assert falls == {"CRWU40-95", "CRWU40-95R", "CRWUG40-95"}  # below the 80 mm ones, as printed


@pytest.mark.parametrize(
    ("kind", "moment", "dimension", "least", "most"),
    [
        ("profile_rail", "roll_Nm", "rail_width_mm", 0.25, 0.9),
        ("slide_table", "roll_Nm", "width_mm", 0.1, 0.4),
        ("ball_spline", "torque_static_Nm", "size", 0.1, 1),
        ("profile_rail", "pitch_Nm", "length_mm", 0.05, 0.18),
        ("slide_table", "pitch_Nm", "length_mm", 0.05, 0.18),
        ("ball_spline", "pitch_Nm", "length_mm", 0.05, 0.18),
        ("bushing", "pitch_Nm", "length_mm", 0.05, 0.18),
    ],
)
def test_a_moment_rating_is_c0_on_a_lever_that_fits_the_part(kind, moment, dimension, least, most):
    """Two rows a rail's width apart give a lever of half that; an even row of balls, a sixth."""
    parts = where((PARTS.kind == kind) & (PARTS.series != "SPR"))  # SPR's C0 is its bearing's
    lever = 1000 * getattr(parts, moment) / parts.C0_N / getattr(parts, dimension)
    assert (lever > 0).sum() > 20
    assert parts.part[(lever < least) | (lever > most)].tolist() == []


def test_yaw_and_pair_ratings_fit_the_pitch_rating():
    for ratio, least, most in [
        (PARTS.yaw_Nm / PARTS.pitch_Nm, 0.45, 1.85),
        (PARTS.pitch2_Nm / PARTS.pitch_Nm, 4, 11),
        (PARTS.yaw2_Nm / PARTS.yaw_Nm, 4, 11),
    ]:
        assert not names((ratio < least) | (ratio > most))


def test_blocks_of_one_series_size_and_length_have_the_same_ratings():
    """They differ only in the body around the balls, so a difference would be a slip."""
    ratings = np.nan_to_num([PARTS.C_N, PARTS.C0_N, PARTS.roll_Nm, PARTS.pitch_Nm, PARTS.yaw_Nm])
    unlike = {
        PARTS.series[rows[0]]
        for rows in groups(PARTS.maker, PARTS.series, PARTS.size, PARTS.length_mm)
        if not GUIDES.is_table[rows[0]] and np.ptp(ratings[:, rows], axis=1).any()
    }
    # SRS comes with and without a ball cage, and IKO rates its stainless LSB lower.
    assert unlike == {"SRS", "LSB"}


def test_every_part_has_its_envelope():
    unknown = np.isnan(PARTS.height_mm + PARTS.width_mm + PARTS.length_mm)
    assert names(unknown) == FROM_EXAMPLES | NOT_IN_STORE


def test_bolt_holes_lie_inside_the_block():
    threads = [re.findall(r"[\d.]+", thread) for thread in PARTS.bolt_thread]
    hole = np.array([max(map(float, sizes), default=0) for sizes in threads])
    # A flange's holes lie in its face.
    along = np.where(has_style(PARTS, "flanged"), PARTS.height_mm, PARTS.length_mm)
    assert not names(PARTS.bolt_across_mm + hole > PARTS.width_mm)
    assert not names(PARTS.bolt_along_mm + hole > along)
    assert not names(PARTS.bolt_along_mm >= PARTS.body_length_mm)
    # A square flange has them in its corners.
    assert not names(PARTS.bolt_circle_mm / np.sqrt(2) + hole > PARTS.width_mm)
    assert not names(PARTS.bolt_circle_mm - hole <= PARTS.size)


def test_every_part_that_is_bolted_on_has_its_bolts():
    bolted = GUIDES.is_rail | GUIDES.is_table
    for style in ("flanged", "housed", "block"):
        bolted = bolted | has_style(PARTS, style)
    pattern = (PARTS.bolt_across_mm + PARTS.bolt_along_mm > 0) | (PARTS.bolt_circle_mm > 0)
    one_hole = {"SH3", "SH4", "SH5"}
    assert names(bolted != pattern) == FROM_EXAMPLES | NOT_IN_STORE | one_hole
    hole_not_printed = names(np.char.startswith(PARTS.part.astype(str), "MXH"))
    hole_not_printed |= {"LRXHC20", "LRXH20", "LRXHG20"}
    no_thread = names(bolted != (PARTS.bolt_thread != ""))
    assert no_thread == FROM_EXAMPLES | NOT_IN_STORE | hole_not_printed


def test_every_rail_has_its_bolt():
    second_hand = np.isin(PARTS.series, ["BSHP", "BSHP-low"])  # the sources show no rail holes
    misprinted = {"MSA20TE"}
    no_bolt_named = {"SRS5WM", "SRS5WGM", "SRS5WN", "SRS5WGN", "RSR5WM", "RSR5WN"}
    blank = names(GUIDES.is_rail & ~second_hand & (PARTS.rail_bolt == ""))
    assert blank == FROM_EXAMPLES | misprinted | no_bolt_named


def test_every_rail_spline_and_table_has_a_limit_to_its_travel():
    assert not names(~GUIDES.is_bushing & ~GUIDES.is_table & np.isnan(GUIDES.longest_rail_mm))
    assert not names(GUIDES.is_table & ~(PARTS.max_stroke_mm <= PARTS.length_mm))


def test_only_series_that_print_it_are_rated_for_100_km():
    assert set(PARTS.rating_km) == {50, 100}
    printed = "RSHP BSHP BSHP-low RG QR CRWU CRWUG LLM LZM SRG SRN SRW VRT VRU"
    assert set(PARTS.series[PARTS.rating_km == 100]) == set(printed.split())


def test_an_open_bushing_is_weak_towards_its_opening_and_holds_no_moment():
    parts = where(GUIDES.is_open)
    assert set(parts.maker) == {"THK", "IKO", "NB", "NBS", "INA", "SKF"}
    # The lowest share of C in any of the documents is 0.44.
    assert min(parts.lift_factor.min(), parts.static_lift_factor.min()) > 1 / 0.44
    assert np.isnan([parts.pitch_coefficient, parts.yaw_coefficient, parts.ball_rows]).all()


def test_every_source_is_a_known_document():
    of_classes = {key for keys in CATALOG.preloads.source for key in keys.split("+")}
    assert set(PARTS.source) | of_classes == set(CATALOG.sources)


def test_doubtful_ratings_carry_a_caveat():
    above_sister = (PARTS.series == "QR") | ((PARTS.series == "QH") & (PARTS.size == 20))
    assert names(PARTS.sister_C_N < PARTS.C_N) == names(above_sister)
    no_rating_distance = np.isin(PARTS.maker, ["INA", "SKF"]) & GUIDES.is_bushing
    no_longer_listed = (PARTS.series == "RSR") & (PARTS.source == "thk2006")
    on_a_bearing, misprinted = PARTS.series == "SPR", PARTS.part == "MSA20TE"
    doubtful = above_sister | no_rating_distance | no_longer_listed | on_a_bearing | misprinted
    three_rows = GUIDES.is_open & np.array(["three rows" in text for text in PARTS.caveat])
    assert {"LM13-OP", "SM12OP", "KBO1232"} <= names(three_rows)
    np.testing.assert_array_equal(PARTS.caveat != "", doubtful | three_rows)


@pytest.mark.parametrize(
    ("part", "drag"),
    [
        ("HGH15CA", 2 * 1.18),  # printed for one end seal
        ("QHH15CA", 1.2),  # printed for the block
        ("SHW12HRM", 1.8),  # the larger of UU and SS
        ("SRS9WM", 0.95),
        ("RSHP FNS25", 30),
        ("RSHP FNS30", np.nan),
    ],
)
def test_seal_drag_is_that_of_a_whole_block(part, drag):
    assert PARTS.seal_drag_N[row_of(part)] == pytest.approx(drag, nan_ok=True)


def test_every_seal_drag_goes_back_to_a_printed_figure():
    with (ROOT / "catalogs" / "seal-drag.csv").open(encoding="utf-8") as file:
        printed = {
            (row["series"], row["source"], float(row["max_resistance_N"]) * seals)
            for row in csv.DictReader(file)
            for seals in [2 if row["basis"] == "per end seal" else 1]
        }
    known = PARTS.take(np.flatnonzero(~np.isnan(PARTS.seal_drag_N)))
    assert set(zip(known.series, known.source, known.seal_drag_N, strict=True)) <= printed


def test_a_blank_friction_is_nbs_highest_and_says_so():
    rows = [row_of(name) for name in ("LM8", "LT20", "LY35", "HGH15CA")]
    assert PARTS.friction[rows].tolist() == [0.003, 0.006, 0.006, 0.004]
    assert ["friction" in text for text in PARTS.filled_in[rows]] == [True, True, True, False]


@pytest.mark.parametrize(
    ("part", "classes"),
    [
        ("HGH20CA", "Z0 ZA ZB"),
        ("SHS15C", "normal C1"),
        ("SHS20C", "normal C1 C0"),
        ("SHW27CA", "normal C1"),
        ("SHW35CA", "normal C1 C0"),
        ("SRG15A", "normal C1 C0"),
        ("ME25", "TC standard T1 T2"),
        ("LM8", ""),
    ],
)
def test_preload_classes(part, classes):
    assert classes_of(part).name.tolist() == classes.split()


def test_classes_run_from_light_to_heavy():
    classes = CATALOG.preloads
    same_part = np.diff(classes.part) == 0
    assert same_part.sum() == len(classes.part) - len(set(classes.part))
    assert not (np.diff(classes.preload_N)[same_part] < 0).any()
    assert classes_of("HGH15CA").preload_N.tolist() == [294, 1029, 1764]
    assert np.isnan(classes_of("SHS20C").preload_N).all()


def test_every_class_has_a_level_that_fits_its_clearance():
    classes = CATALOG.preloads
    assert set(classes.level) == set(PRELOAD_LEVELS)
    preloaded = ~np.isin(classes.level, ["clearance", "none"])
    assert not (classes.clearance_max_um[preloaded] > 0).any()
    assert not (classes.preload_N[~preloaded] > 0).any()


def test_only_rexroth_and_nsk_have_a_standard_class():
    standard = CATALOG.preloads.take(np.flatnonzero(CATALOG.preloads.standard))
    assert Counter(zip(PARTS.maker[standard.part], standard.name, strict=True)) == {
        ("Bosch Rexroth", "C2"): 24,
        ("NSK", "Z1"): 1,
        ("NSK", "Z3"): 3,
    }


@pytest.mark.parametrize(
    ("maker", "kinds", "km_and_months"),
    [
        ("NB", ["profile_rail", "bushing", "ball_spline", "slide_table"], (1000, 6)),
        ("THK", ["profile_rail", "ball_spline"], (100, 6)),
        ("THK", ["bushing", "slide_table"], (100, None)),
        ("IKO", ["profile_rail", "bushing", "ball_spline", "slide_table"], (None, 6)),
        ("PMI", ["profile_rail"], (None, None)),
    ],
)
def test_relubrication_is_the_makers_advice(maker, kinds, km_and_months):
    rows = np.flatnonzero((PARTS.maker == maker) & np.isin(PARTS.kind, kinds))
    notes = [CATALOG.series_notes[row] for row in rows]
    assert {(each.relubricate_km, each.relubricate_months) for each in notes} == {km_and_months}


def test_the_fingerprint_follows_the_figures(write):
    def of(rating):
        return fingerprint(load_catalog(write("part,C,C0,rating_km", f"A,{rating},2000,50")))

    assert of("1000") == of("1 kN") != of("1001") != fingerprint(CATALOG)


def test_loading_it_imports_nothing_slow():
    script = (
        "import sys, numpy; before = set(sys.modules)\n"
        "from selector.catalog.load import load_catalog\n"
        "from selector.catalog.cost_index import cost_index\n"
        "cost_index(load_catalog()); print(*set(sys.modules) - before)"
    )
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, check=True, cwd=ROOT)
    slow = {"pandas", "pathlib", "hashlib", "importlib.resources", "selector.files.tables"}
    assert not slow & set(done.stdout.decode().split())


def test_data_inside_the_package_is_found_and_a_spoilt_cost_index_is_named(tmp_path):
    shutil.copytree(ROOT / "selector", tmp_path / "selector")
    data = shutil.copytree(ROOT / "catalogs", tmp_path / "selector" / "catalogs")
    (data / "cost-index.csv").write_text("kind;block_a\nbushing;0,3\n")
    script = (
        "from selector.catalog.load import load_catalog\n"
        "from selector.catalog.cost_index import cost_index\n"
        "print(len(load_catalog())); cost_index(load_catalog())"
    )
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, cwd=tmp_path)
    assert done.stdout.split() == [str(len(CATALOG)).encode()]
    assert b"cost-index.csv: the cost index cannot be read" in done.stderr
