"""Objections, applications and the bare minimum. Expected figures are derived here."""

import shlex
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from samples import main_axis, random_axis
from support import run, run_json

import selector

G = 9.80665
CHOICE = {"rails": [1, 2], "blocks_per_rail": [1, 2]}
SPANS = {"rail_span": 200, "block_span": 200}
SLOW = {"stroke": 400, "speed": 0.05, "accel": "none"}


def loaded(kg, at=(0, 0, 30), **sections):
    return {"mass": [{"mass": kg, "at": list(at)}], "motion": SLOW} | sections


def codes(design):
    return [objection.code for objection in design.objections]


def in_layout(axis, rails, blocks):
    """The best design in one layout, where the axis leaves the choice."""
    layouts = selector.select(axis).by_layout
    return next(d for d in layouts if (d.rails, d.blocks_per_rail) == (rails, blocks))


@pytest.mark.parametrize(("kg", "objects"), [(5, False), (5.1, True)])
@pytest.mark.parametrize("layout", [(1, 1), (1, 2), (2, 1)])
def test_few_blocks_above_five_kilograms(kg, objects, layout):
    axis = loaded(kg, guide={"parts": ["HGH25CA"]})
    assert codes(in_layout(axis, *layout)) == ["few_blocks"] * objects
    assert codes(in_layout(axis, 2, 2)) == []


def test_a_force_counts_as_a_load_that_wants_four_blocks():
    axis = loaded(1, force=[{"force": [0, 0, -300]}], guide={"parts": ["HGH25CA"]})
    assert codes(in_layout(axis, 1, 1)) == ["few_blocks"]


def test_a_given_layout_draws_no_objection_but_what_is_left_open_does():
    one = loaded(40, layout={"rails": 1, "blocks_per_rail": 1}, guide={"parts": ["HGH25CA"]})
    assert codes(selector.select(one).best) == []
    one_rail = one | {"layout": {"rails": 1}}
    assert codes(in_layout(one_rail, 1, 1)) == ["few_blocks"]
    assert selector.select(one_rail).best.blocks_per_rail == 2


def test_one_short_bushing_on_a_shaft_but_not_a_long_one():
    def of(part, **more):
        return codes(in_layout(loaded(2, guide={"parts": [part]}, **more), 2, 1))

    assert (of("LM20"), of("LM20L")) == (["one_bushing"], [])
    assert of("LM20", conditions={"min_eccentricity": 0}) == []  # then it takes no moment


@pytest.mark.parametrize(("kg", "objects"), [(0.1, False), (0.11, True)])
def test_micro_unless_the_part_is_named(kg, objects):
    motion = {"stroke": 60, "speed": 0.05}
    axis = loaded(kg, (0, 0, 5), motion=motion, layout=SPANS | {"block_span": 60})
    found = selector.select(axis | {"guide": {"series": ["LWL"], "max_height": 6}}).best
    assert codes(found) == ["micro"] * objects
    assert codes(selector.check(found.part, axis).design) == []


@pytest.mark.parametrize(("kg", "least_height"), [(5, 8), (6, 10), (51, 13), (201, 20)])
def test_heavier_loads_want_taller_blocks_however_seldom_they_move(kg, least_height):
    axis = loaded(kg, (0, 0, 0), layout=SPANS, require={"life": 1}, guide={"kinds": ["rail"]})
    assert least_height <= selector.select(axis).best.height_mm < least_height + 2


def test_the_handling_push_is_half_the_weight_in_its_worst_direction():
    """On 2 × 2, a unit push at height z adds z/2b along x, 1/4 + z/2r along y and 1/4 along z."""
    kg, z = 200, 300
    worst = np.linalg.norm([z / 400, 1 / 4 + z / 400, 1 / 4])
    safety = 23_470 / (kg * G / 4 + kg * G / 2 * worst)  # HIWIN's C0 of HGH15CA
    for share, objects in ((0.999, False), (1.001, True)):
        axis = loaded(kg, (0, 0, z), layout=SPANS, require={"static_safety": safety * share})
        design = selector.check("HGH15CA", axis).design
        assert design.passes and codes(design) == ["handling"] * objects


@pytest.mark.parametrize("seed", range(8))
def test_a_design_without_the_objection_takes_the_push_in_any_direction(seed):
    random = np.random.default_rng(seed)
    kg, at = random.uniform(0.2, 30), random.normal(0, 60, 3).tolist()
    mounting = random.choice(["horizontal", "wall", "vertical"])
    axis = loaded(kg, at, mounting=str(mounting), require={"life": 1})
    best = selector.select(axis).best
    ways = random.normal(size=(30, 3))
    pushes = max(50, kg * G / 2) * ways / np.linalg.norm(ways, axis=1, keepdims=True)
    layout = {"rails": best.rails, "blocks_per_rail": best.blocks_per_rail}
    pushed = axis | {"layout": layout, "peak": [{"force": p, "at": at} for p in pushes.tolist()]}
    assert selector.check(f"{best.maker} {best.part}", pushed).design.static_safety >= 2


@pytest.mark.parametrize(("safety", "objects"), [(5.01, False), (4.99, True)])
def test_overhead_wants_a_static_safety_of_five(safety, objects):
    kg = 4 * 23_470 / safety / G
    axis = loaded(kg, (0, 0, 0), mounting="inverted", layout=SPANS, require={"life": 1})
    design = selector.check("HGH15CA", axis).design
    assert design.passes and codes(design) == ["overhead"] * objects


@pytest.mark.parametrize(
    ("stroke", "share", "objects"), [(122, 0.124, False), (122, 0.126, True), (123, 0.9, False)]
)
def test_a_short_stroke_must_last_with_the_load_factor_doubled(stroke, share, objects):
    """HGH15CA is 61.4 mm long, and twice the factor leaves an eighth of the life."""
    life_km = 50 * (14_700 / (1.2 * 400 * G / 4)) ** 3
    axis = loaded(400, (0, 0, 0), layout=SPANS, conditions={"min_eccentricity": 0})
    axis |= {"motion": SLOW | {"stroke": stroke}, "require": {"life": f"{share * life_km} km"}}
    design = selector.check("HGH15CA", axis).design
    assert design.passes and codes(design) == ["short_stroke"] * objects


def test_a_slide_table_wins_a_short_stroke_that_would_wear_out_a_block():
    axis = loaded(0.25, (0, 0, 34), motion={"stroke": 28, "cycles_per_minute": 550})
    assert selector.select(axis).best.kind == "slide_table"


@pytest.mark.parametrize(("share", "objects"), [(0.99, False), (1.01, True)])
def test_a_doubted_rating_must_last_on_the_sister_series(share, objects):
    life_km = 100 * (27_700 / (1.2 * 1000 * G / 4)) ** (10 / 3)  # HIWIN's C of RGH25CA
    axis = loaded(1000, (0, 0, 0), layout=SPANS, conditions={"min_eccentricity": 0})
    design = selector.check("QRH25CA", axis | {"require": {"life": f"{share * life_km} km"}}).design
    assert design.passes and codes(design) == ["doubtful_rating"] * objects


def test_where_every_design_draws_one_the_best_comes_with_it_and_the_command_succeeds():
    flags = ("--mass", 20, "--stroke", 400, "--speed", 0.05, "--rail-span", 200)
    flags += ("--block-span", 200, "--series", "LY")
    assert run("select", *flags).exit_code == 0
    found = run_json("select", *flags)
    assert [each["code"] for each in found["designs"][0]["objections"]] == ["unsized"]
    assert found["bare_minimum"] is None and found["cheapest"] is None


@pytest.mark.parametrize("seed", range(4))
def test_objections_change_the_order_and_never_the_verdict(seed):
    same_loads = {"min_eccentricity": 5, "cost_tiers": False}
    plain = random_axis(seed, conditions=same_loads | {"formulas_only": True})
    for by in ("size", "cost"):
        bare = selector.select(plain, by=by)
        found = selector.select(random_axis(seed, conditions=same_loads), by=by)
        assert found.feasible == bare.feasible and not codes(bare.best)
        assert hash(found.bare_minimum or found.best) == hash(bare.best)


def test_a_free_span_is_widened_to_answer_an_objection():
    layout = {"block_span": "50:400", "rail_span": "20:300"}
    axis = loaded(1, (0, 0, 900), layout=layout, guide={"parts": ["MGN7C"]})
    found, bare = (
        selector.select(axis | {"conditions": {"formulas_only": only, "min_eccentricity": 4}}).best
        for only in (False, True)
    )
    assert codes(found) == [] and found.rail_span_mm > bare.rail_span_mm


def test_the_formulas_alone_give_the_makers_own_answer():
    """NB's selection example for TOPBALL: TK20."""
    flags = "--series TK --load 668 --stroke 0.2m --speed '30 m/min' --accel none --life 15000 "
    flags += "--load-factor 1.5 --rails 2 --blocks-per-rail 2 --formulas-only"
    assert run_json("select", *shlex.split(flags))["designs"][0]["part"] == "TK20"


def test_an_exact_load_stays_where_it_is_while_the_others_go_off_centre():
    """One block: P = F + E·M, with roll and pitch each e × the weight, and e = 4 mm × ∛8."""
    pull = {"force": [0, 0, -2000], "at": [0, 0, 0]}
    axis = loaded(8, (0, 0, 0), layout={"rails": 1, "blocks_per_rail": 1})

    def off_centre_safety(force):
        sheet = selector.check("HGH15CA", axis | {"force": [force], "require": {"life": "none"}})
        return 2 * next(margin.margin for margin in sheet.margins if margin.code == "off_centre")

    per_mm = 23_470 / 120_000 + 23_470 / 100_000  # HIWIN's C0 over its roll and pitch ratings
    total = 2000 + 8 * G
    exact = 23_470 / (total + 8 * 8 * G * per_mm)
    assert off_centre_safety(pull | {"exact": True}) == pytest.approx(exact)
    assert off_centre_safety(pull) < exact / 4


def test_an_exact_load_may_differ_from_case_to_case():
    base = loaded(8, force=[{"force": [0, 0, -1], "exact": True}])
    swept = selector.sweep(pd.DataFrame({"force.z": [-500, -9000]}), base=base, workers=1)
    for pull, part in zip((-500, -9000), swept.part, strict=True):
        force = [{"force": [0, 0, pull], "exact": True}]
        assert selector.select(base | {"force": force}).best.part == part


def test_the_styles_of_one_size_have_one_default_span():
    narrow, flanged = (selector.check(part, main_axis()).design for part in ("HGH25CA", "HGW25CC"))
    assert narrow.rail_span_mm == flanged.rail_span_mm == 3 * 48
    assert narrow.life_km == flanged.life_km


def test_a_housed_bushing_has_room_for_its_housing_and_pays_for_it():
    plain, flanged, housed = (
        selector.check(part, loaded(5)).design for part in ("LM20", "LMF20", "SBR20")
    )
    assert plain.rail_span_mm == flanged.rail_span_mm == 3 * 32
    assert housed.rail_span_mm == 3 * 48
    sleeve, unit = (
        selector.check(part, loaded(5, layout=SPANS | {"rail_length": 800})).design
        for part in ("LM20", "SC20")
    )
    assert unit.cost > sleeve.cost


def test_a_smaller_size_that_costs_more_is_no_saving_by_cost():
    axis = loaded(200, (0, 0, 150), require={"deflection": 5})
    axis["guide"] = {"parts": ["NS15AL", "LRXDG12"]}
    assert selector.select(axis).saving.part == "LRXDG12"
    assert selector.select(axis, by="cost").saving is None


def test_the_span_that_would_save_a_size_does():
    axis = loaded(1500, (0, 0, 700), motion={"stroke": 6000, "speed": 1.5, "accel": 2})
    found = selector.select(axis)
    section, _, key = found.saving.key.partition(".")
    saved = selector.select(axis | {section: {key: found.saving.value}}).best
    assert saved.height_mm * saved.width_mm < found.best.height_mm * found.best.width_mm
    assert selector.select(axis | {"layout": SPANS}).saving is None


@pytest.mark.parametrize(("share", "failed"), [(0.999, ()), (1.001, ("rating_ratio",))])
def test_an_applications_ratio_is_on_the_rating_for_100_km(share, failed):
    kg = share * 4 * 14_700 / 2 ** (1 / 3) / 7 / G
    axis = loaded(kg, (0, 0, 0), application="machine_tool", layout=SPANS, require={"life": 1})
    assert selector.check("HGH15CA", axis | {"guide": {"preload": "any"}}).design.failed == failed


def test_each_default_of_an_application_is_stated_and_can_be_overridden():
    axis = loaded(6, application="router")
    found = selector.select(axis)
    assert found.best.height_mm >= 17 and found.best.preload_class
    for key in ("require.rating_ratio", "--static-safety", "guide.min_size", "guide.preload"):
        assert sum(key in sentence for sentence in found.assumptions) == 1
    open_choice = {"min_size": 0, "preload": "any", "kinds": ["rail"]}
    undone = axis | {"guide": open_choice, "require": {"rating_ratio": 0, "static_safety": 2}}
    plain = loaded(6, guide={"kinds": ["rail"]})
    assert selector.select(undone, by="mass").best == selector.select(plain, by="mass").best


def test_a_wide_miniature_counts_at_half_its_name():
    axis = loaded(6, application="automation", guide={"series": ["LWLF"]})
    assert selector.select(axis).best.part.startswith(("LWLFC24", "LWLF24", "LWLFG24"))


def test_a_sweep_has_the_objections_and_may_vary_the_application():
    cases = pd.DataFrame({"application": [None, "router", None], "series": [None, None, "LY"]})
    base = loaded(20, layout=SPANS)
    swept = selector.sweep(cases, base=base, workers=1)
    assert swept.objections.fillna("").tolist() == ["", "", "unsized"]
    assert swept.part[1] == selector.select(base | {"application": "router"}).best.part


KINDS = [
    [cell.strip() for cell in line.split("|")]
    for line in Path(__file__).with_name("machine_kinds.txt").read_text().splitlines()
    if not line.startswith("#")
]
LEAST_HEIGHT_MM = {"printer": 8, "precision": 8, "automation": 12, "router": 17, "machine_tool": 20}


@pytest.mark.parametrize(("name", "application", "flags"), KINDS, ids=[k[0] for k in KINDS])
def test_real_kinds_of_machine_get_what_a_designer_would_build(name, application, flags):
    flags = shlex.split(flags)
    kg = float(flags[flags.index("--mass") + 1])
    plain = run_json("select", *flags, "--top", 1)
    applied = run_json("select", *flags, "--top", 1, "--application", application)
    for found in (plain, applied):
        for design in (found["designs"][0], found["cheapest"]):
            assert design["passes"] and design["objections"] == []
            assert design["height_mm"] >= 8
            if kg > 5 and design["kind"] in ("profile_rail", "bushing"):
                assert (design["rails"], design["blocks_per_rail"]) == (2, 2)
        bare = found["bare_minimum"]
        assert bare is None or (bare["passes"] and bare["objections"])
    assert applied["designs"][0]["height_mm"] >= LEAST_HEIGHT_MM[application]
