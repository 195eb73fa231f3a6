"""`--replaces` and `--lasted`. Expected values are derived by hand, or are the makers' own."""

import csv
import io
import math
import random
import subprocess
import sys

import pytest
from support import EXAMPLES, run, run_json

import selector
from selector.catalog.names.lookup import find_part
from selector.catalog.shared_rails import Ordered, keeps_rail
from selector.catalog.shipped import shipped_records

SLIDE, CODE = EXAMPLES / "transfer-slide.toml", "HGH25CA2R1240ZAH"
C, PRELOAD_ZA = 27_100, 0.07 * 27_100  # HIWIN's figures for HGH20CA, for 50 km


def axis(load_N=2000, **sections):
    """Each of four blocks bears `load_N`. It runs 1 m a cycle, 1.2 km/h and 3,000 h a year."""
    return {
        "force": [{"force": [0, 0, -4 * load_N], "at": [0, 0, 0]}],
        "motion": {"stroke": 500, "speed": 1, "accel": 10, "cycles_per_minute": 20},
        "layout": {"rail_span": 300, "block_span": 250},
        "conditions": {"load_factor": 1.5, "hours_per_day": 12, "days_per_year": 250},
        "require": {"life": "5000 km"},
    } | sections


def life_km(factor, load_N=2000, preload_N=0):
    load = factor * load_N
    if load < 2**1.5 * preload_N:
        load = preload_N * (1 + load / (2**1.5 * preload_N)) ** 1.5
    return 50 * (C / load) ** 3


def lasted(km, code="HGH20CA", **sections):
    return selector.check(code, axis(**sections), lasted=f"{km:.9f} km")


def by_part(found):
    return {design.part: design for design in found.designs}


def test_the_implied_factor_inverts_the_life_formula_with_and_without_a_preload():
    draw = random.Random(25)
    for code, preload in [("HGH20CA", 0), ("HGH20CAZAH", PRELOAD_ZA)] * 4:
        factor, load = draw.uniform(1, 9), draw.uniform(200, 1500)
        sheet = lasted(life_km(factor, load, preload), code, load_N=load)
        assert sheet.implied_load_factor == pytest.approx(factor, rel=1e-6)


@pytest.mark.parametrize(
    "life", ["1800 km", "1500 h", "1.8 million cycles", "125 days", "6 months", "0.5 years"]
)
def test_every_unit_of_life_gives_the_same_factor(life):
    sheet = selector.check("HGH20CA", axis(), lasted=life)
    assert sheet.implied_load_factor == pytest.approx(C / 2000 * (50 / 1800) ** (1 / 3))
    assert bool(sheet.alerts) == ("days" in life)  # they may be days of work or of the calendar


def test_a_stricter_reliability_does_not_lower_the_factor():
    strict = {"load_factor": 1.5, "reliability": 0.99}
    assert lasted(life_km(3), conditions=strict).implied_load_factor == pytest.approx(3)


def test_running_time_that_is_assumed_is_a_warning():
    vague = axis(conditions={}, motion={"stroke": 500, "speed": 1, "accel": 10})
    for result in (
        selector.check("HGH20CA", vague, lasted="2 months"),
        selector.select(vague, replaces="HGH20CA", lasted="2 months"),
    ):
        assert "24 h a day, 365 days a year, without pause" in result.alerts[0]
    assert not selector.check("HGH20CA", vague, lasted="5000 km").alerts


def test_a_preload_that_an_application_chose_is_a_warning():
    assert "preload is taken as" in lasted(2000, application="machine_tool").alerts[0]


@pytest.mark.parametrize(
    ("km", "code", "finding", "implied", "sized_on"),
    [
        (life_km(1.1), "HGH20CA", "longer", 1.1, 1.5),
        (life_km(2.341), "HGH20CA", "load", 2.341, 2.35),
        (life_km(5.005), "HGH20CA", "beyond_tables", 5.005, 5.01),
        (1.01 * 50 / 0.07**3, "HGH20CAZAH", "preload", None, 1.5),
    ],
)
def test_the_new_guide_is_never_sized_on_a_kinder_factor(km, code, finding, implied, sized_on):
    found = selector.select(axis(require={"life": "100 km"}), replaces=code, lasted=f"{km} km")
    assert found.service_life.finding == finding
    assert found.implied_load_factor == pytest.approx(implied)
    assert found.retrofit.load_factor == sized_on
    assert bool(found.alerts) == (finding == "beyond_tables")
    # Z0 has 2 % of C, which this load overcomes.
    assert by_part(found)["HGH20CA"].life_km == pytest.approx(life_km(sized_on))


def test_a_life_that_no_factor_explains_sizes_nothing():
    sheet = lasted(life_km(11))
    assert (sheet.implied_load_factor, sheet.service_life.finding) == (None, "unexplained")
    assert "on paper only" in sheet.service_life.summary
    with pytest.raises(selector.InputError, match="no load factor up to 10"):
        selector.select(axis(), replaces="HGH20CA", lasted=f"{life_km(11)} km")


def test_the_suspects_have_this_axis_own_figures():
    short = {"stroke": 100, "speed": 1, "accel": 10, "cycles_per_minute": 100}
    said = dict(lasted(4050, "HGH20CAZAH", load_N=1000, motion=short).service_life.suspects)
    share = 1 - (life_km(1.5, 1000, PRELOAD_ZA) / life_km(1.5, 1000)) ** (1 / 3)
    assert f"{100 * share:.0f} % of the mean load" in said["preload"]
    assert "40 greasings" in said["greasing"]  # HIWIN: every 100 km
    assert "parallel within 20 µm" in said["alignment"]  # HIWIN's table, size 20 in ZA
    assert "short_stroke" in said
    assert "short_stroke" not in dict(lasted(4050).service_life.suspects)


def test_a_class_that_was_not_given_is_suspected_where_it_would_explain_the_life():
    km = 1.05 * life_km(1.5, 1000, 0.12 * C)  # ZB has 12 % of C
    assert "Class ZB would alone" in dict(lasted(km, load_N=1000).service_life.suspects)["preload"]


def test_only_drop_ins_are_tried_in_every_class_and_on_the_old_layout():
    found = selector.select(axis(load_N=500), replaces="HGH20CA3R1000ZAH", top=50)
    assert not found.alerts
    designs = by_part(found)
    assert designs.keys() >= {"HGH20CA", "QHH20CA", "SHS20V", "NH20AN"}
    assert not designs.keys() & {"HGH20HA", "HGW20CC", "SRG20V"}
    held = {(d.blocks_per_rail, d.block_span_mm, d.rail_length_mm) for d in found.designs}
    assert held == {(3, 250, 1000)}
    assert designs["HGH20CA"].passing_classes == "Z0 ZA ZB"
    assert [designs[name].keeps_rail for name in ("QHH20CA", "CGH20CA", "SHS20V")] == [
        True,
        False,
        False,
    ]
    assert designs["SHS20V"].stroke_lost_mm == 79 - 77.5
    assert found.retrofit.on_old_rail.maker == "HIWIN"


def test_default_spans_are_those_of_the_old_part():
    found = selector.select(axis(load_N=500, layout={}), replaces="HGH20CA")
    assert {(d.block_span_mm, d.rail_span_mm) for d in found.designs} == {(2 * 77.5, 3 * 44)}
    assert len(found.alerts) == 2


def test_blocks_that_touched_leave_no_room_for_longer_ones():
    touching = axis(load_N=300, layout={"rail_span": 300, "block_span": "touching"})
    found = selector.select(touching, replaces="HGH20CA", top=50)
    assert {design.block_span_mm for design in found.designs} == {77.5}
    assert max(design.length_mm for design in found.designs) == 77.5


def test_a_longer_block_costs_stroke_and_fails_where_the_rail_has_no_room():
    thk = axis(load_N=500, guide={"parts": ["SHS20V", "HSR25R"]})
    roomy = selector.select(thk, replaces="HGH20CA2R829ZAH")  # 500 + 250 + 79
    assert "1.5 mm longer" in dict(roomy.retrofit.notes)["stroke"]
    assert selector.select(thk, replaces="HGH20CA2R828ZAH").nearest_miss.failed == ("fit",)


def test_a_rail_that_is_too_short_is_not_kept():
    longer = axis(layout={"rail_span": 300, "block_span": 250, "rail_length": 1200})
    assert selector.select(longer, replaces="HGH20CA2R1000ZAH").retrofit.on_old_rail is None


@pytest.mark.parametrize(
    ("old", "new", "keeps"),
    [
        (("HGH20CA", "ZA"), ("QHH20CA", "Z0"), True),
        (("HGH20CA", "ZA"), ("HGH20CA", "ZB"), False),
        (("HGH20CA", "ZA"), ("HGH20CA", "ZA", "SP"), False),
        (("HGH20CA", "ZB"), ("HGH20CA", "ZA"), None),
        (("HGH20CA",), ("CGH20CA",), False),
        (("HGH20CA",), ("HSR20R",), False),
        (("HSR20R",), ("HSR20R",), None),
        (("LWHS20B",), ("MHS20",), None),
        (("NH20AN", "ZZ"), ("NH20AN", "ZZ"), True),
        (("NH20AN", "ZZ"), ("NH20AN", "Z1"), False),
        (("LM20",), ("SM20",), True),
    ],
)
def test_a_rail_is_kept_only_where_the_maker_says_so(old, new, keeps):
    catalog = selector.load_catalog()
    pair = (Ordered(find_part(catalog, name, "")[0], *more) for name, *more in (old, new))
    assert keeps_rail(catalog.parts, *pair).keeps is keeps


def test_the_shared_rails_name_real_series_classes_and_sources():
    catalog = selector.load_catalog()
    parts, preloads = catalog.parts, catalog.preloads
    for row in shipped_records("shared-rails.csv"):
        assert row["source"] in catalog.sources
        for series in row["series"].split():
            own = (parts.maker == row["maker"]) & (parts.series == series)
            assert own.any()
            assert set(row["loose_classes"].split()) <= set(preloads.name[own[preloads.part]])


def test_equivalents_include_the_same_makers():
    found = {each.part: each for each in selector.equivalents("HGH20CA").equivalents}
    assert found["QHH20CA"].drop_in and found["QHH20CA"].keeps_rail
    assert "HGH20CA" not in found


def test_each_design_stands_up_to_check_on_the_factor_used():
    found = selector.select(SLIDE, replaces=CODE, lasted="4 years")
    assert found.designs and not found.alerts
    for design in found.designs:
        again = run_json(
            *("check", design.unique_name, SLIDE, "--rail-length", 1240),
            *("--load-factor", found.retrofit.load_factor),
            *("--set", f"guide.preload={design.preload_class}"),
        )["design"]
        assert again["passes"] and math.isclose(again["life_km"], design.life_km)


def test_remedies_say_when_they_give_up_the_holes():
    found = selector.select(axis(require={"life": "500000 km"}), replaces="HGH20CA")
    remedies = {remedy.key: remedy.message for remedy in found.remedies}
    assert found.best is None and "guide.preload" not in remedies
    assert "new holes" in remedies["guide.parts"]


def test_every_format_carries_the_retrofit(tmp_path):
    report = tmp_path / "report.html"
    command = ("select", SLIDE, "--replaces", CODE, "--lasted", "4 years")
    text = run(*command, "--report", report).stdout
    for words in ("In place of HIWIN HGH25CA ZA", "What to suspect"):
        assert words in text and words in report.read_text("utf-8")
    document = run_json(*command)
    check = ("check", CODE, SLIDE, "--lasted", "4 years")
    assert document["implied_load_factor"] == run_json(*check)["implied_load_factor"] > 1.5
    rows = list(csv.DictReader(io.StringIO(run(*command, "--format", "csv").stdout)))
    assert [row["keeps_rail_reason"] for row in rows] == [
        design["keeps_rail_reason"] for design in document["designs"]
    ]
    assert "What to suspect" in run(*check, "--report", report).stdout
    assert "What to suspect" in report.read_text("utf-8")


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--lasted", "4 years"], "no old guide"),
        (["--replaces", CODE, "--lasted", "14"], "has no unit"),
        (["--replaces", CODE, "--lasted", "3 kg"], "lasted"),
        (["--replaces", CODE, "--lasted", "-3 h"], "lasted"),
        (["--replaces", "XYZ99"], "replaces"),
        (["--replaces", CODE, "--rail-span", "100:300"], "already built"),
        (["--replaces", CODE, "--rails", "2,3"], "already built"),
        (["--replaces", CODE, "--set", "guide.parts=HGH15CA"], "none of these fits"),
    ],
)
def test_bad_input_is_refused(flags, message):
    result = run("select", SLIDE, *flags)
    assert result.exit_code == 2 and message in " ".join(result.stderr.split())


def test_a_life_needs_a_motion():
    with pytest.raises(selector.InputError, match="no stroke or no speed"):
        lasted(100, motion={}, require={"life": "none"})


def test_scipy_is_loaded_only_for_a_life():
    code = f"import selector, sys; selector.select({str(SLIDE)!r}, replaces={CODE!r})"
    subprocess.run([sys.executable, "-c", f"{code}; assert 'scipy' not in sys.modules"], check=True)


def test_a_class_with_play_passes_but_does_not_win_unasked():
    found = selector.select(axis(load_N=500, guide={"makers": ["NSK"]}), replaces="HGH20CA")
    assert found.best.preload_class not in ("Z0", "ZT")  # NSK's classes with clearance
    assert "Z0" in found.best.passing_classes
    assert [each.code for each in found.bare_minimum.objections] == ["play"]
    asked = selector.select(axis(load_N=500, guide={"preload": "clearance"}), replaces="HGH20CA")
    assert not asked.best.objections


def test_an_old_grade_that_is_not_carried_over_is_named():
    def notes(**require):
        asked = axis(require={"life": "5000 km", **require})
        return dict(selector.select(asked, replaces="HGH20CA2R1000ZAP").retrofit.notes)

    assert "running_parallelism = 9." in notes()["accuracy"]  # HIWIN's table: grade P, 1,000 mm
    assert "accuracy" not in notes(running_parallelism=9)


def test_a_firms_standard_class_is_not_taken_for_the_old_guides(tmp_path):
    standards = tmp_path / "standards.toml"
    standards.write_text('[guide]\npreload = "ZB"\n')
    common = (SLIDE, "--lasted", "1 year", "--standards", standards)
    assert (
        run_json("select", "--replaces", "HGH25CA", *common)["retrofit"]["old"]["preload_class"]
        is None
    )
    assert "preload is taken as ZB" in run_json("check", "HGH25CA", *common)["alerts"][-1]


def test_the_winner_is_not_offered_again_as_another_choice():
    text = run("select", SLIDE, "--replaces", CODE).stdout
    assert "In place of" in text and "Standard rail" not in text


def test_a_rail_with_smaller_holes_does_not_bolt_on():
    # HIWIN's tables: the rail HGR15R takes M4 bolts, and EGR15R takes M3.
    def fitting(code):
        return selector.select(axis(load_N=200), replaces=code).retrofit.fitting_parts

    assert not {"EGH15CA", "QEH15CA"} & set(fitting("HGL15CA"))
    assert "HGL15CA" in fitting("EGH15CA")


@pytest.mark.parametrize(
    ("code", "words"),
    [
        ("HGW25CA2T1200ZAH", "'T' is a rail that is bolted from below"),
        ("HSR25A2UU+1200LHK", "'K' is a rail that is bolted from below"),
        ("MSA25S2SSF0+T1240-20/20P", "'T' is a rail that is bolted from below"),
        ("EGH15CA2U1200Z0C", "'U' is a rail that takes larger bolts"),
        ("HGH25CAZAH+HGR25T1200", "'HGR25T1200' may be a rail with other holes"),
    ],
)
def test_an_old_rail_with_other_holes_is_a_warning(code, words):
    assert words in " ".join(selector.select(axis(load_N=200), replaces=code).alerts)


def test_a_standard_rail_draws_no_warning():
    assert not selector.select(axis(load_N=200), replaces="HSR25A2UU+1200LH").alerts


def test_a_firms_standard_spans_are_a_guess_at_the_old_guides():
    standards = {"layout": {"rail_span": 900, "block_span": 600}}
    asked = selector.load_axis(axis(layout={"rail_span": 300}), standards=standards)
    for found in (
        selector.select(asked, replaces="HGH20CA"),
        selector.check("HGH20CA", asked, lasted="2000 km"),
    ):
        (guess,) = (each for each in found.alerts if "Measure" in each)
        assert "block span is given, so the standards' default of 600 mm" in guess


def test_a_class_that_overrules_the_old_code_is_a_warning():
    assert not lasted(2000, "HGH20CAZAH", guide={"preload": "medium"}).alerts
    (alert,) = lasted(2000, "HGH20CAZ0H", guide={"preload": "ZB"}).alerts
    assert "gives preload Z0, but guide.preload makes it ZB" in alert


def test_a_life_in_km_is_not_said_twice():
    summary = selector.check("HGH20CA", axis(), lasted="1800 km").service_life.summary
    assert summary.startswith("It lasted 1800 km, which is 1,500 h of running.")  # at 1.2 km/h
