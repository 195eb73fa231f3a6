"""An application chooses as its builders do. Expected sizes are those of docs/method.md."""

import json

import pandas as pd
import pytest
from support import run

import selector
from selector.catalog.applications import is_special_block, is_standard_rail
from selector.catalog.shipped import shipped_records

PARTS = selector.load_catalog().parts
FOUR = {"rails": 2, "blocks_per_rail": 2, "rail_span": 200, "block_span": 200}


def axis(application, kg=1, stroke=400, **sections):
    motion = {"stroke": stroke, "speed": 0.2, "accel": 1}
    named = {"application": application} if application else {}
    return {"mass": [{"mass": kg, "at": [0, 0, 30]}], "motion": motion} | named | sections


def column(design, name):
    is_it = (PARTS.part == design.part) & (PARTS.series == design.series)
    return getattr(PARTS, name)[is_it][0]


def screen(flags):
    return " ".join(run("select", *flags.split()).output.split("In detail")[0].split())


@pytest.mark.parametrize(
    ("stroke", "below", "size"),
    [(200, 7, 9), (500, 9, 12), (800, 12, 15), (1250, 15, 20), (2400, 20, 25)],
)
def test_a_rails_least_size_follows_the_stroke(stroke, below, size):
    rails = {"kinds": ["rail"], "makers": ["HIWIN"]}
    for mm, least in ((stroke - 1, below), (stroke, size)):
        own = axis("printer", 0.2, mm, guide=rails | {"series": ["MGN", "HG"]})
        assert column(selector.select(own).best, "size") == least


def test_the_stroke_holds_no_bushing_no_named_part_and_no_size_of_the_users():
    def size(**guide):
        return column(selector.select(axis("printer", 0.2, 900, guide=guide)).best, "size")

    assert size(kinds=["bushing"]) < 15 and size(parts=["MGN9H"]) == 9
    assert size(kinds=["rail"], min_size=9) == 9


@pytest.mark.parametrize("by", ["size", "cost", "mass"])
@pytest.mark.parametrize(("kg", "stroke"), [(0.5, 60), (12, 300), (60, 1500), (400, 3000)])
def test_automation_gets_standard_ball_rails(kg, stroke, by):
    for design in selector.select(axis("automation", kg, stroke), by=by).designs:
        assert design.kind == "profile_rail" and design.height_mm >= 24
        assert column(design, "size") >= 15 and column(design, "rolling_element") == "ball"
        assert column(design, "style") not in ("miniature", "wide") and design.series != "MV"


@pytest.mark.parametrize(
    ("guide", "kind"),
    [
        ({"kinds": ["bushing"]}, "bushing"),
        ({"series": ["MGN"]}, "profile_rail"),
        ({"min_size": 12}, "profile_rail"),
    ],
)
def test_what_the_user_asks_for_wins_over_standard_rails(guide, kind):
    best = selector.select(axis("automation", stroke=150, guide=guide)).best
    assert (best.kind, column(best, "size")) == (kind, 12)


def test_precision_takes_bushings_only_if_asked_or_by_the_formulas_alone():
    def kinds(**sections):
        found = selector.select(axis("precision", 12, 200, layout=FOUR, **sections), by="cost")
        return [design.kind for design in (found.best, *found.by_kind)]

    assert kinds()[0] == "profile_rail" and "bushing" not in kinds()
    assert kinds(guide={"kinds": ["rail", "bushing", "spline", "table"]})[0] == "bushing"
    assert kinds(conditions={"formulas_only": True})[0] == "bushing"


def test_a_rival_of_a_kind_that_is_left_out_comes_with_that_switch_too():
    said = screen("--application precision --mass 2.5 --stroke 6 --cpm 600 --by cost")
    assert "its size is 6" in said
    assert "not a profile rail, ball spline or slide table (--kind allows others)" in said


def test_the_formulas_alone_are_not_offered_as_the_off_centre_rule_alone():
    said = screen(
        "--application automation --mass 20 --stroke 300 --speed 1 --accel 5 --max-height 16"
    )
    assert "off-centre rule and the application's way of choosing off" in said


def test_a_miniature_that_is_too_long_says_why_it_is_not_jointed():
    def reasons(**layout):
        return selector.check("MGN15H", axis(None, 1, 3000, layout=layout)).design.reasons

    assert "layout.joints=true allows it" in reasons()[0] and not reasons(joints=True)
    assert "allows it" not in reasons(joints=False)[0]


def test_the_formulas_alone_know_nothing_of_builders():
    only = {"conditions": {"formulas_only": True}}
    found = selector.select(axis("automation", stroke=900, guide={"kinds": ["rail"]}, **only))
    assert column(found.best, "size") == 12 and column(found.best, "bolt_along_mm") == 0
    assert selector.select(axis(None, **only)).standard_rail is None


@pytest.mark.parametrize("by", ["size", "cost", "mass", "life", "stiffness"])
def test_every_ball_guide_comes_before_any_roller(by):
    own = axis("router", 900, layout=FOUR, guide={"makers": ["HIWIN"], "max_height": 45})
    designs = [d for d in selector.select(own, by=by, top=500).designs if not d.objections]
    elements = [column(design, "rolling_element") for design in designs]
    assert elements == sorted(elements) and set(elements) == {"ball", "roller"}


def test_rollers_win_if_asked_for_or_on_a_machine_tool():
    def element(application, **guide):
        own = axis(application, 900, layout=FOUR, guide={"makers": ["HIWIN"]} | guide)
        return column(selector.select(own, by="life").best, "rolling_element")

    assert element("router") == "ball"
    assert element("router", rolling_element=["ball", "roller"]) == "roller"
    assert element("machine_tool") == element(None) == "roller"


def test_rollers_win_with_no_objection_where_no_ball_guide_passes():
    flags = "--application automation --mass 550 --stroke 400 --speed 0.2 --accel 1 --cpm 20"
    flags += " --maker iko --max-height 24 --rail-span 300 --block-span 300"
    assert "Nothing passes" in screen(flags + " --set guide.rolling_element=ball")
    said = screen(flags)
    assert "It has rollers, since no ball guide passes" in said and "Objection" not in said


def test_short_and_special_blocks_are_told_by_the_catalog():
    """From HIWIN's and THK's tables of block types."""
    special = dict(zip(PARTS.part, is_special_block(PARTS), strict=True))
    assert all(special[name] for name in ("QEH15SA", "EGH15SA", "QEH15CA", "SR15V", "SRS9XS"))
    assert not any(special[name] for name in ("EGH15CA", "HGH20HA", "MGN9C", "SR15W", "LM12"))
    standard = dict(zip(PARTS.part, is_standard_rail(PARTS), strict=True))
    assert [standard[n] for n in ("EGH15CA", "MGN15C", "WEH17CA", "MV20")] == [1, 0, 0, 0]
    known = set(zip(PARTS.maker, PARTS.series, strict=True))
    for row in shipped_records("main-series.csv"):
        listed = f"{row['series']} {row['not_standard']}".split()
        assert {(row["maker"], series) for series in listed} <= known


def test_the_ordinary_block_leads_its_section_and_no_more():
    def best(application, *parts):
        return selector.select(axis(application, layout=FOUR, guide={"parts": parts})).best.part

    assert best(None, "QEH15SA", "EGH15CA") == "QEH15SA"
    assert best("automation", "QEH15SA", "EGH15CA") == "EGH15CA"
    assert best("automation", "QEH15SA", "EGH20CA") == "QEH15SA"


@pytest.mark.parametrize("by", ["size", "cost", "mass"])
def test_a_sweep_and_a_machine_choose_as_select_does(by, tmp_path):
    cases = pd.DataFrame({"mass.mass": [2, 300, 1200, 2500], "stroke": [150, 900, 1300, 2500]})
    swept = selector.sweep(cases, base=axis("automation", layout=FOUR), by=by, workers=1)
    for (kg, stroke), part in zip(cases.values.tolist(), swept.part, strict=True):
        own = axis("automation", kg, stroke, layout=FOUR)
        assert selector.select(own, by=by).best.part == part
        (tmp_path / "x.json").write_text(json.dumps(own))
        machine = selector.select_machine({"axis": [{"file": str(tmp_path / "x.json")}]}, by=by)
        assert machine.axes[0].part == part


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("--mass 25 --stroke 1400", "at least 20 is required for so long a stroke"),
        ("--mass 20 --stroke 2400", "at least 25 is required for so long a stroke"),
        ("--mass 20 --stroke 2400 --by cost", "at least 25 is required for so long a stroke"),
        ("--mass 60 --stroke 300 --series EG", "an ordinary block before a short or special one"),
        ("--mass 1500 --stroke 700 --maker hiwin --by life --max-height 55", "balls before"),
    ],
)
def test_the_first_screen_names_what_the_application_passes_over(flags, words):
    assert words in screen(f"{flags} --speed 0.5 --accel 2 --cpm 2 --application automation")


def test_with_no_application_the_choices_have_a_standard_rail_and_no_outsize_kind():
    flags = "--mass 120 --at 0,0,150 --stroke 3000 --speed 0.4 --accel 2 --cpm 1 --rail-span 1800"
    said = screen(flags)
    assert "Standard rail" in said and "Bushing" in said and "Ball spline" not in said
    found = selector.select(axis(None, 8), by="cost")
    standard = found.standard_rail
    assert (standard.height_mm, standard.width_mm, standard.objections) == (24, 34, ())
    assert column(standard, "bolt_along_mm") > 0
    assert "ball_spline" in [design.kind for design in found.by_kind]
