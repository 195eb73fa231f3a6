"""Bolts, bent shafts, alignment and supply. Limits are the makers', and loads are derived here."""

import numpy as np
import pandas as pd
import pytest
import tomlkit
from support import run

import selector
from selector.search.candidates import buildable_options, for_one_case
from selector.search.problem import Problem
from selector.search.standings import Standings
from selector.search.verdicts import sift

SLOW = {"stroke": 400, "speed": 0.05, "accel": "none"}
FOUR = {"rails": 2, "blocks_per_rail": 2, "rail_span": 200, "block_span": 200}
FORMULAS_ONLY = {"conditions": {"formulas_only": True}}


def codes(cautions):
    return [caution.code for caution in cautions]


def loaded(kg, at=(0, 0, 30), motion=SLOW, **sections):
    return {"mass": [{"mass": kg, "at": list(at)}], "motion": motion, "layout": FOUR} | sections


def pulled(newtons, **sections):
    return {"force": [{"force": [0, 0, newtons]}], "motion": SLOW, "layout": FOUR} | sections


def gantry(span, **sections):
    return loaded(20, layout=FOUR | {"rail_span": span}, **sections)


@pytest.mark.parametrize(("base", "held"), [("steel", 18_800), ("aluminium", 9_400)])
def test_bolts_lift_from_what_four_blocks_hold(base, held):
    """Rexroth gives 18,800 N for a standard block of size 25."""
    for newtons, lifts in ((4 * held, False), (4 * held + 1, True)):
        design = selector.check("HGH25CA", pulled(newtons, conditions={"base": base})).design
        assert ("bolts_lift" in codes(design.objections)) == lifts
        assert ("bolts_lift" in codes(design.warnings)) == lifts


LIFTED = loaded(20, peak=[{"force": [0, 0, 60_000]}], guide={"kinds": ["profile_rail"]})
PINCHED = loaded(12, motion=SLOW | {"stroke": 500}, guide={"kinds": ["bushing"], "makers": ["THK"]})
WIDE = gantry(2400, guide={"makers": ["HIWIN"]})
DROPPED = loaded(2, guide={"series": ["RSR", "SHS"]})
CONDEMNED = {
    "bolts_lift": LIFTED,
    "shaft_slope": PINCHED | {"shaft": {"support": "simple"}},
    "alignment": WIDE,
    "doubtful_supply": DROPPED,
}


@pytest.mark.parametrize("code", CONDEMNED)
def test_every_command_passes_over_the_smallest_design_if_it_is_condemned(code, tmp_path):
    axis = CONDEMNED[code]
    bare = selector.select(axis | FORMULAS_ONLY).best
    assert not bare.objections
    assert code in codes(selector.check(bare.unique_name, axis).design.objections)
    best = selector.select(axis).best
    assert not best.objections and code not in codes(best.warnings)
    assert selector.sweep(pd.DataFrame({"temperature": [20]}), base=axis).part.tolist() == [
        best.part
    ]
    (tmp_path / "x.toml").write_text(tomlkit.dumps(axis))
    (machine := tmp_path / "machine.toml").write_text('[[axis]]\nname = "x"\nfile = "x.toml"')
    (chosen,) = selector.select_machine(machine, by="size").axes
    assert not chosen.objections
    assert chosen.height_mm * chosen.width_mm == best.height_mm * best.width_mm


@pytest.mark.parametrize(
    ("part", "flags", "words"),
    [
        ("HGH25CA", ["--force", "0,0,80000"], "is lifted with"),
        ("LM12", ["--mass", "12"], "bent shaft slopes"),
        ("RSR12VM", ["--mass", "1"], "still made"),
    ],
)
def test_people_are_told_once(part, flags, words):
    text = run("check", part, *flags, "--stroke", "400", "--speed", "0.05").stdout
    text = " ".join(text.split())
    assert text.count(words) == 1 and "Objection" in text


def rods(kg):
    """A force across upright shafts, whose own weight does not bend them."""
    return {
        "mounting": "vertical",
        "force": [{"force": [0, 0, -9.80665 * kg], "at": [0, 0, 0]}],
        "motion": SLOW,
        "layout": {"rails": 2, "blocks_per_rail": 1, "rail_span": 100},
        "shaft": {"length": 500},
    }


@pytest.mark.parametrize(("part", "diameter", "length"), [("LM8", 8, 24), ("LM16", 16, 37)])
def test_a_light_load_is_allowed_five_times_the_slope(part, diameter, length):
    """Under a load P on a simple beam, the slope is at most P·L²/(18√3·E·I)."""
    per_kg = 9.80665 / 2 * 500**2 / (18 * 3**0.5 * 206_000 * np.pi / 64 * diameter**4) * length
    for kg in (0.3, 0.6, 2.0, 2.4, 4.9, 5.1, 6.0, 20.0):
        design = selector.check(part, rods(kg)).design
        assert ("shaft_slope" in codes(design.warnings)) == (kg * per_kg > 0.01)
        assert ("shaft_slope" in codes(design.objections)) == (
            kg * per_kg > (0.05 if kg <= 5 else 0.01)
        )


def test_a_printers_bed_on_8_mm_rods_is_sound():
    motion = {"stroke": 250, "speed": 0.15, "accel": 3}
    bed = loaded(2.2, motion=motion, layout={"block_span": 70, "rail_span": 170})
    design = selector.check("LM8", bed | {"application": "printer"}).design
    assert design.passes and not design.objections and "shaft_slope" in codes(design.warnings)


@pytest.mark.parametrize(
    ("part", "span", "objects"),
    [
        ("MGN15H", 1000, False),  # HIWIN allows 10 µm
        ("MGN15H", 1001, True),
        ("HGH15CA", 2400, False),  # 25 µm
        ("RGH45CA", 2400, False),  # 17 µm
        ("RGH35CA", 2400, True),  # 14 µm
        ("LLMHS15TA", 2400, True),  # SKF prints none
    ],
)
def test_alignment_of_rails_far_apart(part, span, objects):
    design = selector.check(part, gantry(span)).design
    assert design.passes and codes(design.objections) == ["alignment"] * objects


def test_what_the_shop_can_hold_is_a_limit_in_place_of_the_objection():
    def of(part, um, span=2400, **guide):
        axis = gantry(span, conditions={"alignment": um}, guide=guide)
        return selector.check(part, axis).design

    assert of("MGN15H", 10).passes and not of("MGN15H", 10).objections
    assert of("MGN15H", 11, span=200).failed == ("alignment",)
    assert of("HGH15CA", 20).passes and not of("HGH15CA", 20, preload="ZA").passes  # 25 and 18 µm
    assert "alignment" in of("LM20", 1).failed  # no figure
    one_rail = loaded(2, layout={"rails": 1}, conditions={"alignment": 500})
    assert selector.check("MGN15H", one_rail).design.passes


@pytest.mark.parametrize("um", [12, 28, 45])
def test_the_winner_allows_what_the_shop_can_hold(um):
    axis = gantry(600, conditions={"alignment": um})
    found = selector.select(axis)
    assert found.installation.parallelism_um >= um
    assert selector.sweep(pd.DataFrame({"alignment": [um]}), base=gantry(600)).part[0] == (
        found.best.part
    )


def test_only_parts_with_the_catalogs_caveat_are_of_doubtful_supply():
    parts = selector.load_catalog().parts
    said = ["still made" in caveat for caveat in parts.caveat]
    assert (parts.last_listed > 0).tolist() == said and sum(said) == 26


LIFT = {"mounting": "vertical", "shaft": {"support": "clamped"}}


def ranges(block, rail):
    return FOUR | {"block_span": f"{block[0]}:{block[1]}", "rail_span": f"{rail[0]}:{rail[1]}"}


@pytest.mark.parametrize(
    ("part", "block", "rail", "axis"),
    [
        ("RGH20HA", (220, 260), (60, 200), loaded(20, peak=[{"moment": [3000, 0, 0]}])),
        ("LM30", (130, 260), (50, 90), loaded(12, (90, 118, 36), SLOW | {"stroke": 132})),
        ("LM25", (130, 260), (50, 90), loaded(20, (176, 66, 113), SLOW | {"stroke": 110}, **LIFT)),
        ("MGN12H", (95, 300), (950, 1100), loaded(20, peak=[{"moment": [2500, 300, 0]}])),
    ],
)
def test_free_spans_are_the_most_compact_that_are_sound(part, block, rail, axis):
    """Against every whole millimetre."""
    axis = axis | {"layout": ranges(block, rail), "guide": {"parts": [part]}}
    problem = Problem(selector.load_axis(axis), selector.load_catalog())
    one = for_one_case(problem, buildable_options(problem))[0]
    grid = np.meshgrid(np.arange(block[0], block[1] + 1.0), np.arange(rail[0], rail[1] + 1.0))
    along, across = (each.ravel() for each in grid)
    trials = one.take(np.zeros(len(along), int)).replace(block_span_mm=along, rail_span_mm=across)
    guide = problem.guides.take(one.guide)
    area = np.round((along + guide.length_mm) * (across + guide.width_mm), 6)

    def least(held_to):
        passes = sift(held_to, trials).passes
        return min(zip(area[passes], along[passes], across[passes], strict=True))[1:]

    search = Standings(problem)
    found = search.candidates.block_span_mm[0], search.candidates.rail_span_mm[0]
    assert not search.objected[0] and found == least(problem.sound())
    # A range that runs past 1 m must not hide the spans short of it. The others need widening.
    assert (found == least(problem)) == (rail[1] > 1000)


def test_a_remedy_names_the_alignment_that_would_do():
    """HIWIN allows its largest HG 80 µm."""
    found = selector.select(
        gantry(600, conditions={"alignment": 200}, guide={"series": ["HG"]})
        | {"layout": {"rails": 2}}
    )
    assert found.best is None
    assert {remedy.key: remedy.value for remedy in found.remedies}[
        "conditions.alignment"
    ] == pytest.approx(80, abs=0.11)
