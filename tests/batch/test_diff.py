import math
import sys
from itertools import product

import pandas as pd
import pyarrow as pa
import pytest
from support import EXAMPLES, run, run_json

import selector
from selector.batch.results.writers import write_table

NAMES = ["=A1", "-5", "007", "7", "NA", "'=A1", "1e3", "true", "a\x1b[2J", 'a,"b"\nc', "_x0041_"]
FORMATS = ("csv", "parquet", "xlsx")
PASSING = {
    "status": "ok",
    "message": None,
    "maker": "HIWIN",
    "part": "HGH15CA",
    "rails": 2,
    "blocks_per_rail": 2,
    "cost": 100.0,
    "cost_unit": "EUR",
    "margin": 2.0,
    "selector_version": "1.0",
    "catalog_fingerprint": "00e1",
}
NONE = dict.fromkeys(PASSING) | {"status": "none"}
ERROR = NONE | {"status": "error", "message": "row 2: bad"}


def results(*rows):
    return pd.DataFrame([{"case": "a"} | PASSING | row for row in rows])


def saved(frame, path):
    write_table(pa.Table.from_pandas(frame), path)
    return path


@pytest.mark.parametrize(
    ("old", "new", "change"),
    [
        ({}, {"part": "HGH20CA"}, "winner_changed"),
        ({}, {"rails": 1, "cost": 50.0}, "winner_changed cost_moved"),
        ({"preload_class": "Z0"}, {"preload_class": "ZA"}, "winner_changed"),
        ({}, NONE, "no_longer_passes"),
        (NONE, {}, "newly_passes"),
        (ERROR, {}, "newly_passes"),
        ({}, ERROR, "now_error"),
        (ERROR, NONE, "no_longer_error"),
        ({}, {"cost": 105.1}, "cost_moved"),
        ({}, {"cost": None, "cost_unit": None}, "cost_moved"),
        ({}, {"margin": 1.89}, "margin_moved"),
        ({"margin": math.inf}, {}, "margin_moved"),
        ({}, {"cost": 105.0, "margin": 1.9}, None),
        ({"margin": math.inf}, {"margin": math.inf}, None),
        (ERROR, ERROR | {"message": "row 3: bad"}, None),
    ],
)
def test_each_kind_of_change(old, new, change):
    found = selector.diff(results(old), results(new))
    assert found.change.tolist() == ([change] if change else [])


def test_cases_are_matched_by_name_and_then_by_order():
    old = results({"case": "gone"}, {"case": "b"}, {}, {"part": "X"})
    new = results({}, {"part": "Y"}, {"case": "new"}, {"case": "b"})
    found = selector.diff(old, new)
    changes = dict(zip(found.case, found.change, strict=True))
    assert changes == {"a": "winner_changed", "new": "added", "gone": "removed"}
    assert (found.old_design[0], found.new_design[0]) == ("HIWIN X 2×2", "HIWIN Y 2×2")


def test_only_the_best_of_a_top_list_counts():
    top = results({"rank": 1}, {"rank": 2, "part": "X"}, NONE | {"case": "b"})
    assert selector.diff(top, results({}, NONE | {"case": "b"})).empty


def test_other_units_versions_and_catalogs_are_noted_and_are_no_change():
    other = {"cost": 1.0, "cost_unit": "USD", "selector_version": "2", "catalog_fingerprint": "f"}
    found = selector.diff(results({}), results(other))
    assert found.empty
    version, catalog, costs = found.attrs["notes"]
    assert ("1.0 to 2" in version, "00e1 to f" in catalog, "not compared" in costs) == (True,) * 3


def test_awkward_names_match_in_any_mix_of_formats(tmp_path):
    rows = [{"case": name, "part": name, "margin": math.inf} for name in NAMES]
    frames = results(*rows), results(*rows[:1], *rows[:0:-1])
    old, new = (
        [frame, *(saved(frame, tmp_path / f"{n}.{suffix}") for suffix in FORMATS)]
        for n, frame in enumerate(frames)
    )
    for pair in product(old, new):
        assert selector.diff(*pair, threshold=0).case.tolist() == []


def test_real_sweeps_in_each_format_do_not_differ(tmp_path):
    for suffix, top in zip(FORMATS, (1, 2, 3), strict=True):
        inputs = (EXAMPLES / "cases.csv", "--base", EXAMPLES / "base.toml", "--top", top)
        run("sweep", *inputs, "-o", tmp_path / f"o.{suffix}")
    for suffix in FORMATS:
        result = run("diff", tmp_path / "o.csv", tmp_path / f"o.{suffix}", "--threshold", 0)
        assert (result.exit_code, result.stdout) == (0, "No change in 7 cases.\n")


def test_the_command_in_each_format(tmp_path):
    name = {"case": "=\x1b[2J"}
    old = saved(results(name | {"margin": math.inf}, {}), tmp_path / "old.csv")
    new = saved(results(name | ERROR, {"cost": 108.0}), tmp_path / "new.parquet")
    table = run("diff", old, new)
    assert table.exit_code == 1
    assert "2 of 2 cases changed" in table.stdout
    assert "=␛[2J  row 2: bad" in table.stdout
    assert "a  100 → 108" in table.stdout
    document = run_json("diff", old, new, "--threshold", "10%")
    assert (document["format"], document["counts"]) == (1, {"now_error": 1})
    assert "\n'=␛[2J,now_error,ok,error," in run("diff", old, new, "--format", "csv").stdout


@pytest.mark.parametrize("suffix", FORMATS)
@pytest.mark.parametrize("content", [None, b"", b"\xff\x00junk", b"case,mass\na,1\n"])
def test_what_is_no_output_of_a_sweep_is_refused(suffix, content, tmp_path):
    path = tmp_path / f"bad.{suffix}"
    if content is not None:
        path.write_bytes(content)
    result = run("diff", path, path)
    assert result.exit_code == 2
    assert f"bad.{suffix}: " in result.stderr


@pytest.mark.parametrize("threshold", [5, "-1%", "much", math.nan])
def test_a_threshold_that_is_no_share_is_refused(threshold):
    with pytest.raises(selector.InputError, match="threshold"):
        selector.diff(results({}), results({}), threshold=threshold)


def test_results_saved_again_by_a_spreadsheet_do_not_differ(tmp_path):
    frame = results({"case": "Größe", "cost": 1250.5}, {"case": "b", "margin": 1.125})
    frame.to_csv(tmp_path / "again.csv", sep=";", decimal=",", index=False, encoding="cp1252")
    assert selector.diff(frame, tmp_path / "again.csv", threshold=0).empty


@pytest.mark.parametrize("suffix", FORMATS)
def test_any_name_that_a_sweep_can_write_is_read(suffix, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    frame = results({"case": "# 1"}, {"case": "-"}, {"case": "Total", "cost": 200.0})
    name = f"night-02{'-' if sys.platform == 'win32' else ':'}30.{suffix}"
    assert selector.diff(frame, saved(frame, name), threshold=0).empty


def test_two_series_of_one_name_are_different_winners(tmp_path):
    header = "case,status,maker,series,part,rails,blocks_per_rail,cost,margin"
    for series in ("RSHP", "BSHP"):
        row = f"a,ok,Bosch Rexroth,{series},FNS25,2,2,10,1.5"
        (tmp_path / f"{series}.csv").write_text(f"{header}\n{row}\n")
    (change,) = run_json("diff", tmp_path / "RSHP.csv", tmp_path / "BSHP.csv")["changes"]
    assert change["change"] == "winner_changed"
    assert change["new_design"] == "Bosch Rexroth FNS25 2×2 (BSHP)"
