"""The shipped data. Expected figures are the makers' published ones."""

import csv
import shutil
import subprocess
import sys
from collections import Counter

import numpy as np
import pytest
from support import ROOT

from selector.files.catalog.load import fingerprint, load_catalog
from selector.files.catalog.user import inspect_catalog
from selector.model.catalog import Parts
from selector.model.part_names import find_part, name_key

CATALOG = load_catalog()
PARTS = CATALOG.parts
MAKER_FILES = sorted((ROOT / "catalogs" / "makers").glob("*.csv"))


def row_of(name):
    return find_part(CATALOG, name, "")[0]


def classes_of(name):
    return CATALOG.preloads.take(np.flatnonzero(CATALOG.preloads.part == row_of(name)))


def test_every_part_is_there_once():
    names = zip(PARTS.maker, PARTS.series, map(name_key, PARTS.part), strict=True)
    assert len(set(names)) == len(CATALOG)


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


def test_every_source_is_a_known_document():
    of_classes = {key for keys in CATALOG.preloads.source for key in keys.split("+")}
    assert set(PARTS.source) | of_classes == set(CATALOG.sources)


def test_doubtful_ratings_carry_a_caveat():
    doubtful = (PARTS.series == "QR") | ((PARTS.series == "QH") & (PARTS.size == 20))
    np.testing.assert_array_equal(PARTS.caveat != "", doubtful)


@pytest.mark.parametrize(
    ("part", "drag"),
    [
        ("HGH15CA", 2 * 1.18),  # printed for one end seal
        ("QHH15CA", 1.2),  # printed for the block
        ("SHW12HRM", 1.8),  # the larger of UU and SS
        ("SRS9WM", 0.95),
        ("FNS25", 30),
        ("FNS30", np.nan),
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
    ("part", "names"),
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
def test_preload_classes(part, names):
    assert classes_of(part).name.tolist() == names.split()


def test_classes_run_from_light_to_heavy():
    classes = CATALOG.preloads
    same_part = np.diff(classes.part) == 0
    assert same_part.sum() == len(classes.part) - len(set(classes.part))
    assert not (np.diff(classes.preload_N)[same_part] < 0).any()
    assert classes_of("HGH15CA").preload_N.tolist() == [294, 1029, 1764]
    assert np.isnan(classes_of("SHS20C").preload_N).all()


def test_only_rexroth_and_nsk_have_a_standard_class():
    standard = CATALOG.preloads.take(np.flatnonzero(CATALOG.preloads.standard))
    assert Counter(zip(PARTS.maker[standard.part], standard.name, strict=True)) == {
        ("Bosch Rexroth", "C2"): 24,
        ("NSK", "Z1"): 1,
        ("NSK", "Z3"): 3,
    }


def test_relubrication_is_given_for_hiwin_and_nb():
    expected = {"HIWIN": (100, None), "NB": (1000, 6)}
    for maker, notes in zip(PARTS.maker, CATALOG.series_notes, strict=True):
        assert (notes.relubricate_km, notes.relubricate_months) == expected.get(maker, (None, None))


def test_the_fingerprint_follows_the_figures(write):
    def of(rating):
        return fingerprint(load_catalog(write("part,C,C0,rating_km", f"A,{rating},2000,50")))

    assert of("1000") == of("1 kN") != of("1001") != fingerprint(CATALOG)


def test_loading_it_imports_nothing_slow():
    script = (
        "import sys, numpy; before = set(sys.modules)\n"
        "from selector.files.catalog.load import load_catalog\n"
        "from selector.files.catalog.cost_index import cost_index\n"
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
        "from selector.files.catalog.load import load_catalog\n"
        "from selector.files.catalog.cost_index import cost_index\n"
        "print(len(load_catalog())); cost_index(load_catalog())"
    )
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, cwd=tmp_path)
    assert done.stdout.split() == [str(len(CATALOG)).encode()]
    assert b"cost-index.csv: the cost index cannot be read" in done.stderr
