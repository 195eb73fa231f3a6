"""What each kind of report says, against the JSON of the same run."""

import re

import matplotlib
import numpy as np
import pytest
from report.reports import PICK_AND_PLACE, SAMPLES, VISIBLE, Report, labels

from selector import __version__
from selector.figures import at_least
from selector.output.report.charts.cycle import decimated
from selector.output.text import printable
from selector.rules.limits import LIMIT_SUBJECTS


def number(text):
    return float(text.replace(",", ""))


def worked_lives_km(report):
    return [number(km) for km in re.findall(r"L = a1.*?= ([\d,.]+) km hours", report.text)]


@pytest.mark.parametrize("name", SAMPLES)
def test_the_page_needs_nothing_else_and_runs_nothing(sample, name):
    report = sample(name)
    ids = [given["id"] for _, given in report.elements if "id" in given]
    assert len(ids) == len(set(ids))
    for tag, given in report.elements:
        assert tag not in ("script", "link", "iframe", "object", "embed", "a", "img", "base")
        assert not any(key.startswith("on") or key == "src" for key in given)
        target = given.get("href", "data:image/png")
        assert target.startswith("data:image/png") or target.removeprefix("#") in ids
    assert set(re.findall(r"url\(#?(.*?)\)", report.html)) <= set(ids)
    assert not re.search(r"https?:|@import", report.html)
    assert not re.search(r"\bnan\b|\binf\b|\bNone\b(?!\.| was)", report.text)
    assert len(report.html) < 700_000
    assert f"selector {__version__}" in report.text
    for assumption in report.json["assumptions"]:
        assert printable(assumption) in report.text


def test_a_selection_has_its_verdict_alternatives_and_order(sample):
    report = sample("select")
    best = report.json["designs"][0]
    assert f"PASS {best['maker']} {best['part']}, 2 rails × 2 blocks" in report.text
    for margin in report.json["margins"]:
        row = next(row for row in report.rows if row[0] == margin["title"])
        assert (row[1], row[3]) == ("ok", margin["message"])
    for design in report.json["designs"]:
        row = next(row for row in report.rows if design["part"] in row[0].split() and row[6:])
        assert row[4:6] == [at_least(design["life_h"]), at_least(design["static_safety"])]
        assert design["source"] in report.text
    assert worked_lives_km(report) == [pytest.approx(best["life_km"], rel=1e-4)]
    assert f"Order code {best['order_code']}" in report.text
    assert "Headroom Mass It can take" in report.text
    assert {"Trade-off front", "Required: 20,000 h", f"Chosen: THK {best['part']}"} <= set(
        labels(report.pictures("Life against size")[0])
    )


def test_every_block_load_is_that_of_the_json(sample):
    report = sample("check")
    phases = [p for block in report.json["blocks"] for p in block["phases"] + block["peaks"]]
    start = report.rows.index(["Block", "Phase", "Radial", "Lateral", "P", "P0"]) + 1
    for row, phase in zip(report.rows[start:], phases, strict=False):
        expected = [phase["radial_N"], phase["lateral_N"], phase["static_N"]]
        assert [number(row[n]) for n in (2, 3, 5)] == pytest.approx(expected, abs=0.051)
    titles = " ".join(labels(report.pictures("Load on each block")[0]))
    means = [block["mean_load_N"] for block in report.json["blocks"]]
    assert list(map(number, re.findall(r"Pm (\S+) N", titles))) == pytest.approx(means, rel=1e-3)


def test_a_failing_check_says_why_and_shows_what_would_pass(sample):
    report = sample("failing")
    assert "FAIL HIWIN MGN7C" in report.text
    failed = {row[3] for row in report.rows if row[1] == "FAILS"}
    assert failed == {m["message"] for m in report.json["margins"] if not m["passes"]}
    legend = labels(report.pictures("Life against size")[0])
    assert {"Passes", "Checked: HIWIN MGN7C"} <= set(legend)


def test_without_a_rating_no_life_is_shown(sample):
    report = sample("no rating")
    assert report.json["design"]["life_km"] is None
    assert "loads are unknown" in report.text
    assert not worked_lives_km(report)


def test_when_nothing_passes_the_nearest_miss_is_worked(sample):
    report = sample("none")
    assert "FAIL Nothing passes" in report.text
    miss = report.json["nearest_miss"]
    assert worked_lives_km(report) == [pytest.approx(miss["life_km"], rel=1e-4)]
    assert report.json["remedies"][0]["message"] in report.text
    for code, count in report.json["removed"].items():
        assert [LIMIT_SUBJECTS[code], f"{count:,}"] in report.rows


def test_a_long_cycle_keeps_the_phase_that_decides(sample):
    report = sample("crowded")
    assert "The tables show 36 of 61 phases" in report.text
    assert sum(row[1] == "crash (step 13)" for row in report.rows) == 24
    assert "decides, in 'crash (step 13)'" in report.text
    assert "part 13 14 kg at" in report.text


def test_thinning_a_trace_keeps_its_peaks():
    x, y = np.arange(1_000_003.0), np.zeros(1_000_003)
    y[[777_777, 1_000_001]] = 9, -4
    kept_x, kept_y = decimated(x, y, 400)
    assert len(kept_x) <= 802
    assert (kept_x[kept_y.argmax()], kept_x[kept_y.argmin()]) == (777_777, 1_000_001)
    assert (kept_x[0], kept_x[-1]) == (x[0], x[-1])


@pytest.mark.parametrize(
    ("name", "title"), [("trace", "Speed, m/s"), ("untimed trace", "Position, mm")]
)
def test_a_trace_has_speeds_only_if_it_has_times(sample, name, title):
    assert title in labels(sample(name).pictures("Motion over the cycle")[0])


def test_the_map_has_each_winner_in_its_place(sample):
    report = sample("strip")
    cases, texts = report.json["cases"], report.pictures("Which guide wins where")[0].iter("text")
    cells = [text.text for text in texts if "7px" in text.get("style")]
    for mark, case in zip(cells, cases, strict=True):
        assert f" {mark} {case['maker']} {case['part']}, 2 × 2 (" in report.text
    assert "One point in full: mass.work.mass 25 kg" in report.text
    assert worked_lives_km(report) == [pytest.approx(cases[4]["life_km"], rel=1e-4)]


def test_a_map_counts_the_points_where_nothing_passes(sample):
    report = sample("map")
    barren = sum(case["status"] == "none" for case in report.json["cases"])
    assert f"× nothing passes ({barren})" in report.text
    assert "×" in labels(report.pictures("Which guide wins where")[0])


def test_further_inputs_make_stated_slices(sample):
    report = sample("slices")
    texts = labels(report.pictures("Which guide wins where")[0])
    assert {"wall", "inverted", "life 5,000 h", "life 40,000 h"} <= set(texts)
    assert "6 of 8 slices" in report.text


def test_a_study_with_no_winner_works_a_nearest_miss(sample):
    assert re.search("FAIL .* passes at 0 of 2 points.* Nearest miss:", sample("barren study").text)


def test_tolerances_work_the_design_that_bears_them(sample):
    report = sample("tolerance")
    best = report.json["cases"][0]
    row = next(row for row in report.rows if best["part"] in row[0])
    assert row[-1] == f"{at_least(100 * best['pass_share'], 4)} %"
    assert "Without tolerances THK SRS9XM" in report.text
    assert worked_lives_km(report) == [pytest.approx(best["life_km"], rel=1e-4)]
    assert ["Point", "Design", "Passes in"] in sample("tolerance grid").rows


def test_a_machine_works_each_axis_as_it_was_chosen(sample):
    report = sample("machine")
    axes = report.json["axes"]
    assert worked_lives_km(report) == pytest.approx([axis["life_km"] for axis in axes], rel=1e-4)
    assert len(report.pictures("From the end")) == len(axes)
    bars = labels(report.pictures("Each axis's share of the tool deflection")[0])
    for axis in axes:
        assert f"worst static safety of all poses, {at_least(axis['static_safety'])}" in report.text
        assert f"--show-axis {axis['name']}" in report.text
        share = report.json["deflection_by_axis_um"][axis["name"]]["cut along Y"][1]
        assert f"{share:.1f}" in bars
        assert any(row[1] == axis["name"] and row[3] == f"{share:.1f}" for row in report.rows)


def test_an_infeasible_machine_gives_its_causes(sample):
    report = sample("infeasible")
    assert "FAIL Moving-gantry router: infeasible" in report.text
    assert report.json["causes"][0]["message"] in report.text


@pytest.mark.parametrize(
    ("name", "places"),
    [
        ("hostile select", "axis mass force peak move"),
        ("hostile study", "axis mass force peak move"),
        ("hostile machine", "machine axis mass cut"),
    ],
)
def test_user_text_is_shown_as_typed(sample, name, places):
    report = sample(name)
    for place in places.split():
        assert place + VISIBLE in report.text
    for place in ("maker", "part", "source"):
        assert place + VISIBLE.removesuffix("\\x1b") in report.text
    assert not re.search("<script|]]>|\x1b", report.html)


def test_the_same_input_gives_the_same_file_whatever_matplotlib_is_set_to(sample, tmp_path):
    with matplotlib.rc_context({"font.size": 30, "text.usetex": True}):
        again = Report(tmp_path / "again.htm", "select", PICK_AND_PLACE)
        assert matplotlib.rcParams["font.size"] == 30
    assert again.html == sample("select").html
